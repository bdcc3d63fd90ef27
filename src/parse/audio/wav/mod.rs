//! WAVE, with Broadcast Wave (EBU Tech 3285) and the 64-bit forms RF64 (EBU Tech 3306) and BW64
//! (ITU-R BS.2088).

mod broadcast;
mod format;

use super::tags::offer;
use super::wave_format::WaveFormat;
use super::{Recording, chunked, id3v2, time_of};
use crate::parse::riff::{self, Chunk, Chunks, Form, FourCc, Info, SIZE_ELSEWHERE};
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    NOT_WAVE: Malformed(Lost) "wav.not-wave" "The file is RIFF, but not of the type WAVE.";
    NO_DS64: Malformed(Lost) "wav.ds64-missing" "An RF64 file does not start with the chunk that holds its sizes.";
    DS64_CONTRADICTED: Invalid(Rule) "wav.ds64-contradicted" "An RF64 file states two different sizes for the same thing, so programs disagree on its length.";
    MISSING: Malformed(Lost) "wav.chunk-missing" "The format chunk or the data chunk is missing.";
    REPEATED: Invalid(Rule) "wav.chunk-repeated" "A chunk that is allowed only once is repeated.";
    ORDER: Invalid(Rule) "wav.data-before-format" "The data chunk comes before the format chunk.";
    SHORT: Invalid(Rule) "wav.chunk-too-short" "A chunk is too short for the fields that it must hold.";
    PARTIAL: Warning "wav.partial-sample" "The data ends in the middle of a sample.";
    UNFINISHED: Invalid(Lost) "wav.header-unfinished" "The audio goes on after the end that the header states, so players leave some of it out.";
}

/// The fixed fields of the chunks whose contents we do not otherwise need.
const SHORTEST: [(&FourCc, u64); 8] = [
    (b"MD5 ", 16),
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
const DS64_FIXED_LEN: usize = 28;
const DS64_ROW_LEN: usize = 12;
/// A row is for a further chunk of over 4 GiB, and real files have none.
const MOST_DS64_ROWS: usize = 64;

pub(crate) fn is_wave(form: &Form) -> bool {
    form.id != *b"FORM" && form.kind == *b"WAVE"
}

pub(crate) fn is_64_bit(form: &Form) -> bool {
    matches!(&form.id, b"RF64" | b"BW64")
}

/// The samples are stepped over, unless the file has a checksum of them.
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
        let sizes = wave.read_ds64(&mut form, source, scan);
        scan.keep(sizes)
    } else {
        None
    };
    let chunks = match chunked::unsized_chunks(&mut form, *b"data", scan) {
        Some(chunks) => chunks,
        None => form.chunks(scan),
    };
    let chunks = chunks.with_large_sizes(large_sizes.unwrap_or_default());
    let checked = wave
        .read_chunks(chunks, scan, recording)
        .and_then(|()| wave.check_whole(&form, scan));
    wave.describe(recording);
    checked
}

#[derive(Default)]
struct Wave<'a> {
    format: Option<WaveFormat>,
    data: Option<Chunk<'a>>,
    /// The samples are in a `wavl` list of audio and silences.
    listed_data: bool,
    data_is_last: bool,
    /// The bytes of audio after the end that the header states.
    unstated_len: u64,
    /// From `ds64`.
    large_data_size: Option<u64>,
    md5: Option<Chunk<'a>>,
    /// From `ds64` or `fact`.
    stated_samples: Option<u64>,
    info: Info,
    seen: [bool; SINGLE.len()],
}

impl<'a> Wave<'a> {
    /// Puts the true size in `form`, and returns those of the chunks.
    fn read_ds64(
        &mut self,
        form: &mut Form,
        source: Source,
        scan: &mut Scan,
    ) -> Result<Vec<(FourCc, u64)>, Fault> {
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
        } else if form_size != 0 && form_size != form.size {
            scan.report(contradiction(
                "file",
                form_size,
                form.size,
                source.absolute(4),
            ));
        }
        // Zero is a size that was never filled in.
        self.large_data_size = Some(data_size).filter(|size| *size > 0);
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
                    &chunk.body.up_to(0, format::LONGEST)?,
                    start,
                    chunk.endian,
                ))?;
                format::check(&format, &chunk, scan);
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
            b"bext" => broadcast::read_extension(&chunk, recording)?,
            b"MD5 " => self.md5 = Some(chunk),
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
        recording.encoding = Some(format::encoding(format));
        recording.wave_tags = Some((format.tag, format.codec()));
        recording.sample_rate = Some(format.sample_rate);
        recording.channels = Some(format.channels.into());
        recording.bit_depth = format.bit_depth().map(u32::from);
        recording.block_align = Some(format.block_align.into());
        recording.bit_rate = Some(u64::from(format.bytes_per_second) * 8);
        let len = self.data.map(|data| data.body.len() + self.unstated_len);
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

    fn check_whole(&mut self, form: &Form, scan: &mut Scan) -> Result<(), Fault> {
        let end = form.trailing().absolute(0);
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
        if let Some(stated) = self.large_data_size
            && stated != data.size
        {
            scan.report(contradiction("audio", stated, data.size, data.offset));
        }
        let last = self.data_is_last.then_some(data);
        self.unstated_len = chunked::check_end(form, last, data.size == 0, &UNFINISHED, scan)?;
        if let Some(md5) = &self.md5
            && scan.validate
            && data.is_whole()
            && md5.is_whole()
        {
            let depth = broadcast::check_md5(md5, &data, scan)?;
            scan.reached(depth);
        }
        Ok(())
    }
}

fn contradiction(what: &str, large: u64, small: u64, offset: u64) -> Fault {
    let text = format!(
        "The ds64 chunk states {large} bytes for the {what}, but its header states {small}."
    );
    DS64_CONTRADICTED.at(offset, text)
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
