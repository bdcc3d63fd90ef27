//! WAVE, with Broadcast Wave (EBU Tech 3285) and the 64-bit forms RF64 (EBU Tech 3306) and BW64
//! (ITU-R BS.2088).

use super::tags::{self, offer};
use super::wave_format::{self, WaveFormat};
use super::{Recording, id3v2, time_of};
use crate::model::DateTime;
use crate::parse::riff::{self, Chunk, Chunks, Form, FourCc, Info, SIZE_ELSEWHERE};
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    NOT_WAVE: Malformed(Lost) "wav.not-wave" "The file is RIFF, but not of the type WAVE.";
    NO_DS64: Malformed(Lost) "wav.ds64-missing" "An RF64 file does not start with the chunk that holds its sizes.";
    MISSING: Malformed(Lost) "wav.chunk-missing" "The format chunk or the data chunk is missing.";
    REPEATED: Invalid(Rule) "wav.chunk-repeated" "A chunk that is allowed only once is repeated.";
    ORDER: Invalid(Rule) "wav.data-before-format" "The data chunk comes before the format chunk.";
    SHORT: Invalid(Rule) "wav.chunk-too-short" "A chunk is too short for the fields that it must hold.";
    FORMAT: Invalid(Lost) "wav.format" "The format chunk holds impossible values, such as no channels, so the samples cannot be read.";
    DERIVED: Warning "wav.format-derived-value" "The byte rate or the block size in the format chunk does not agree with its other values.";
    PARTIAL: Warning "wav.partial-sample" "The data ends in the middle of a sample.";
    UNFINISHED: Invalid(Lost) "wav.header-unfinished" "The audio goes on after the end that the header states, so players leave some of it out.";
}

/// The fixed fields of the chunks whose contents we do not otherwise need.
const SHORTEST: [(&FourCc, u64); 7] = [
    (b"bext", 602),
    (b"fact", 4),
    (b"cue ", 4),
    (b"plst", 4),
    (b"smpl", 36),
    (b"inst", 7),
    (b"mext", 12),
];
/// A count, and then so many bytes for each.
const COUNTED: [(&FourCc, u64); 2] = [(b"cue ", 24), (b"plst", 12)];
const SINGLE: [&FourCc; 5] = [b"fmt ", b"data", b"ds64", b"fact", b"bext"];
/// `cbSize` counts no more than this after the 18 bytes of WAVEFORMATEX.
const LONGEST_FORMAT: usize = 18 + u16::MAX as usize;
const DS64_FIXED_LEN: usize = 28;
const DS64_ROW_LEN: usize = 12;
const MOST_DS64_ROWS: usize = 64;
/// Less than this after the form is taken for padding.
const LEAST_STRAY_AUDIO: u64 = 4 << 10;

/// FITS's names, by format tag.
const ENCODINGS: [(u16, &str); 14] = [
    (wave_format::PCM, "PCM audio in integer format"),
    (0x0002, "Microsoft adaptive PCM"),
    (
        wave_format::FLOAT,
        "PCM audio in IEEE floating-point format",
    ),
    (wave_format::A_LAW, "Microsoft ALAW"),
    (wave_format::MU_LAW, "Microsoft MULAW"),
    (0x0011, "Intel DVI ADPCM"),
    (0x0020, "Yamaha ADPCM"),
    (0x0022, "DSP Group TrueSpeech"),
    (0x0031, "Microsoft GSM610"),
    (0x0050, "Microsoft MPEG"),
    (0x0055, "ISO/MPEG Layer3"),
    (0x0092, "Dolby AC3 SPDIF"),
    (0x2000, "AC-3"),
    (0x2001, "DTS"),
];

pub(crate) fn is_wave(form: &Form) -> bool {
    form.id != *b"FORM" && form.kind == *b"WAVE"
}

pub(crate) fn is_64_bit(form: &Form) -> bool {
    matches!(&form.id, b"RF64" | b"BW64")
}

/// The samples are stepped over: nothing in them can be checked.
pub(crate) fn read(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let mut form = Form::read(source)?;
    if !is_wave(&form) {
        return Err(NOT_WAVE.at(
            source.absolute(8),
            format!("The file's type is '{}', not WAVE.", riff::show(form.kind)),
        ));
    }
    let mut wave = Wave::default();
    let large_sizes = if is_64_bit(&form) {
        scan.keep(wave.read_ds64(&mut form, source))
    } else {
        None
    };
    let chunks = form
        .chunks(scan)
        .with_large_sizes(large_sizes.unwrap_or_default());
    let walked = wave.read_chunks(chunks, scan, recording);
    wave.describe(recording);
    walked?;
    wave.check_whole(&form, scan)
}

#[derive(Default)]
struct Wave<'a> {
    format: Option<WaveFormat>,
    data: Option<Chunk<'a>>,
    /// The samples are in a `wavl` list of audio and silences.
    listed_data: bool,
    data_is_last: bool,
    /// From `ds64` or `fact`.
    stated_samples: Option<u64>,
    info: Info,
    seen: [bool; SINGLE.len()],
}

impl<'a> Wave<'a> {
    /// Puts the true size in `form`, and returns those of the chunks.
    fn read_ds64(&mut self, form: &mut Form, source: Source) -> Result<Vec<(FourCc, u64)>, Fault> {
        let start = source.up_to(12, 8 + DS64_FIXED_LEN + MOST_DS64_ROWS * DS64_ROW_LEN)?;
        let mut bytes = Bytes::little(&start, source.absolute(12));
        if bytes.array()? != *b"ds64" {
            return Err(NO_DS64.at(
                source.absolute(12),
                "The file is RF64, but its first chunk is not ds64.",
            ));
        }
        let len = bytes.u32()? as usize;
        let mut body = bytes.part(len.min(bytes.rest().len()))?;
        let (form_size, data_size, samples) = (body.u64()?, body.u64()?, body.u64()?);
        if form.size == SIZE_ELSEWHERE {
            form.size = form_size;
        }
        self.stated_samples = Some(samples).filter(|samples| *samples > 0);
        let rows = (body.u32().unwrap_or(0) as usize).min(MOST_DS64_ROWS);
        [Ok((*b"data", data_size))]
            .into_iter()
            .chain((0..rows).map(|_| Ok((body.array()?, body.u64()?))))
            .collect()
    }

    fn read_chunks(
        &mut self,
        mut chunks: Chunks<'a>,
        scan: &mut Scan,
        recording: &mut Recording,
    ) -> Result<(), Fault> {
        while let Some(chunk) = chunks.next(scan)? {
            self.data_is_last = chunk.id == *b"data";
            let single = SINGLE.iter().position(|id| **id == chunk.id);
            if single.is_some_and(|index| std::mem::replace(&mut self.seen[index], true)) {
                scan.report(REPEATED.at(
                    chunk.offset,
                    format!("The '{}' chunk occurs again.", riff::show(chunk.id)),
                ));
                continue;
            }
            let read = check_length(&chunk).and_then(|()| self.read_chunk(chunk, scan, recording));
            scan.keep(read);
        }
        Ok(())
    }

    fn read_chunk(
        &mut self,
        chunk: Chunk<'a>,
        scan: &mut Scan,
        recording: &mut Recording,
    ) -> Result<(), Fault> {
        let start = chunk.body.absolute(0);
        match &chunk.id {
            b"data" => self.data = Some(chunk),
            b"fmt " => {
                let format = WaveFormat::read(Bytes::new(
                    &chunk.body.up_to(0, LONGEST_FORMAT)?,
                    start,
                    chunk.endian,
                ))?;
                format_faults(&format, chunk.offset).for_each(|fault| scan.report(fault));
                (self.format, recording.byte_order) = (Some(format), Some(chunk.endian));
                if let Some(data) = self.data {
                    return Err(ORDER.at(
                        data.offset,
                        "The data chunk comes before the format chunk that describes it.",
                    ));
                }
            }
            b"fact" => {
                let samples = Bytes::new(&chunk.body.array::<4>(0)?, start, chunk.endian).u32()?;
                self.stated_samples = self.stated_samples.or(Some(samples.into()));
            }
            b"bext" => read_broadcast_extension(&chunk, recording)?,
            b"id3 " | b"ID3 " => {
                drop(scan.aside(|scan| id3v2::read_leading(chunk.body, scan, &mut recording.tags)))
            }
            b"LIST" => {
                let (kind, mut chunks) = chunk.list()?;
                self.listed_data |= kind == *b"wavl";
                match &kind {
                    b"INFO" => self.info.read(chunks, scan)?,
                    b"adtl" | b"wavl" => while chunks.next(scan)?.is_some() {},
                    _ => {}
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn describe(&self, recording: &mut Recording) {
        let tags = &mut recording.tags;
        for (id, field) in [
            (b"INAM", &mut tags.title),
            (b"ISFT", &mut tags.software),
            (b"ICOP", &mut tags.copyright),
        ] {
            offer(field, self.info.get(id).unwrap_or_default().to_owned());
        }
        recording.offset = self.data.map(|data| data.body.absolute(0));
        let Some(format) = &self.format else { return };
        let named = ENCODINGS
            .iter()
            .find(|(tag, _)| *tag == format.codec())
            .map(|(_, name)| (*name).to_owned());
        recording.encoding = named.or_else(|| Some(format!("Format 0x{:04X}", format.codec())));
        recording.sample_rate = Some(format.sample_rate);
        recording.channels = Some(format.channels.into());
        recording.bit_depth = format.bit_depth().map(u32::from);
        recording.block_align = Some(format.block_align.into());
        recording.bit_rate = Some(u64::from(format.bytes_per_second) * 8);
        let len = self.data.map(|data| data.body.len());
        if format.is_uncompressed() {
            recording.word_size = format
                .block_align
                .checked_div(format.channels)
                .map(u32::from);
            recording.samples = len.and_then(|len| len.checked_div(format.block_align.into()));
        } else {
            recording.samples = self.stated_samples.filter(|samples| *samples > 0);
            if recording.samples.is_none() {
                recording.duration = len.and_then(|len| time_of(len, format.bytes_per_second));
            }
        }
    }

    fn check_whole(&self, form: &Form, scan: &mut Scan) -> Result<(), Fault> {
        let trailing = form.trailing();
        let end = trailing.absolute(0);
        for (what, present) in [
            ("format", self.format.is_some()),
            ("data", self.data.is_some() || self.listed_data),
        ] {
            if !present {
                scan.report(MISSING.at(
                    end,
                    format!("The file has no {what} chunk that can be read."),
                ));
            }
        }
        let Some(data) = self.data else { return Ok(()) };
        let align = self
            .format
            .as_ref()
            .filter(|format| format.is_uncompressed())
            .map_or(0, |format| format.block_align);
        if let Some(extra @ 1..) = data.size.checked_rem(align.into())
            && data.is_whole()
        {
            scan.report(PARTIAL.at(
                data.offset,
                format!("The data ends {extra} bytes into a sample of {align} bytes."),
            ));
        }
        // A recorder that stops dead leaves the sizes as they were at its start, or at their last
        // update.
        let stray = trailing.len()
            >= if data.size == 0 {
                align.max(2).into()
            } else {
                LEAST_STRAY_AUDIO
            };
        if self.data_is_last && stray && !is_metadata(trailing, form, scan)? {
            let text = format!(
                "The header accounts for {} bytes of audio, but {} more follow, which players leave out.",
                data.size,
                trailing.len()
            );
            return Err(UNFINISHED.at(end, text));
        }
        form.report_trailing(scan);
        Ok(())
    }
}

/// Whether what follows the form is a tag, or a chunk that the form's size leaves out.
fn is_metadata(trailing: Source, form: &Form, scan: &mut Scan) -> Result<bool, Fault> {
    let (chunk, _) = scan.aside(|scan| Chunks::new(trailing, form.endian).next(scan));
    Ok(chunk.flatten().is_some_and(|chunk| chunk.is_whole())
        || tags::starts_tag(&trailing.up_to(0, 16)?))
}

fn check_length(chunk: &Chunk) -> Result<(), Fault> {
    let listed = |table: &[(&FourCc, u64)]| {
        table
            .iter()
            .find(|(id, _)| **id == chunk.id)
            .map(|(_, len)| *len)
    };
    let mut least = listed(&SHORTEST).unwrap_or(0);
    if let Some(each) = listed(&COUNTED)
        && chunk.body.len() >= least
    {
        least += each * Bytes::new(&chunk.body.array::<4>(0)?, 0, chunk.endian).uint(4)?;
    }
    if chunk.size < least {
        let text = format!(
            "The '{}' chunk has {} bytes, but its fields take {least}.",
            riff::show(chunk.id),
            chunk.size
        );
        return Err(SHORT.at(chunk.offset, text));
    }
    Ok(())
}

fn format_faults(format: &WaveFormat, offset: u64) -> impl Iterator<Item = Fault> {
    let &WaveFormat {
        channels,
        sample_rate,
        bytes_per_second,
        block_align,
        bits_per_sample: bits,
        ..
    } = format;
    let plain = format.is_uncompressed();
    let packed = u32::from(channels) * u32::from(bits.div_ceil(8));
    let byte_rate = u64::from(sample_rate) * u64::from(block_align);
    let valid_bits = format.extension.map_or(0, |extension| extension.valid_bits);
    let depth_exists = match format.codec() {
        wave_format::PCM => (1..=64).contains(&bits),
        wave_format::FLOAT => [16, 24, 32, 64].contains(&bits),
        _ => !plain || bits == 8,
    };
    // Some writers keep 20 or 24 bits in wider words without saying so.
    let align_code = if u32::from(block_align) > packed && block_align.is_multiple_of(channels) {
        &DERIVED
    } else {
        &FORMAT
    };
    [
        (channels == 0 || sample_rate == 0).then(|| (&FORMAT, format!("{channels} channels at {sample_rate} Hz"))),
        (!depth_exists).then(|| (&FORMAT, format!("{bits} bits for each sample, which its coding cannot have"))),
        (plain && valid_bits > bits).then(|| (&FORMAT, format!("{valid_bits} valid bits in samples of {bits}"))),
        (format.tag == wave_format::EXTENSIBLE && format.extension.is_none())
            .then(|| (&FORMAT, "the extensible format, but lacks the extension".into())),
        (plain && u32::from(block_align) != packed).then(|| {
            (align_code, format!("blocks of {block_align} bytes, but {channels} samples of {bits} bits take {packed}"))
        }),
        (plain && u64::from(bytes_per_second) != byte_rate)
            .then(|| (&DERIVED, format!("{bytes_per_second} bytes a second, but its other fields give {byte_rate}"))),
    ]
    .into_iter()
    .flatten()
    .map(move |(code, what)| code.at(offset, format!("The format chunk states {what}.")))
}

fn read_broadcast_extension(chunk: &Chunk, recording: &mut Recording) -> Result<(), Fault> {
    /// After the description, the originator and its reference.
    const DATE_OFFSET: u64 = 256 + 32 + 32;
    let fields = chunk.body.array::<26>(DATE_OFFSET)?;
    let mut bytes = Bytes::little(&fields, chunk.body.absolute(DATE_OFFSET));
    let (date, time) = (
        three_numbers(bytes.take(10)?),
        three_numbers(bytes.take(8)?),
    );
    recording.time_reference = Some(bytes.u64()?);
    let narrow = |number: u16| u8::try_from(number).ok();
    let day =
        date.and_then(|[year, month, day]| DateTime::from_date(year, narrow(month)?, narrow(day)?));
    let moment = day.zip(time).and_then(|(day, [hour, minute, second])| {
        day.at(narrow(hour)?, narrow(minute)?, narrow(second)?)
    });
    recording.tags.created = moment.or(day);
    Ok(())
}

/// A date or a time; any character may separate its parts.
fn three_numbers(field: &[u8]) -> Option<[u16; 3]> {
    let parts = str::from_utf8(field)
        .ok()?
        .split(|c: char| !c.is_ascii_digit());
    parts
        .map(|part| part.parse().ok())
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()
}
