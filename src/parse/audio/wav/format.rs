//! The format chunk: the name of its coding, and the values in it that contradict one another.

use crate::parse::audio::FLOAT_PCM;
use crate::parse::audio::wave_format::{self, WaveFormat};
use crate::parse::riff::Chunk;
use crate::source::{Code, Scan, codes};

codes! {
    IMPOSSIBLE: Invalid(Lost) "wav.format" "The format chunk holds impossible values, such as no channels, so the samples cannot be read.";
    DERIVED: Warning "wav.format-derived-value" "The byte rate or the block size in the format chunk does not agree with its other values.";
    EXTRA_SIZE: Invalid(Rule) "wav.format-extra-size" "The format chunk states more extra bytes (cbSize) than it holds.";
}

/// WAVEFORMATEX, up to and with `cbSize`.
const FIXED_LEN: u64 = 18;
/// `cbSize` counts no more.
pub(super) const LONGEST: usize = FIXED_LEN as usize + u16::MAX as usize;
/// The two kinds of ADPCM, and GSM, which are decoded block by block.
const IN_BLOCKS: [u16; 3] = [0x0002, 0x0011, 0x0031];

/// FITS's names, by format tag.
const ENCODINGS: [(u16, &str); 14] = [
    (wave_format::PCM, "PCM audio in integer format"),
    (0x0002, "Microsoft adaptive PCM"),
    (wave_format::FLOAT, FLOAT_PCM),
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

pub(super) fn encoding(format: &WaveFormat) -> String {
    match ENCODINGS.iter().find(|(tag, _)| *tag == format.codec()) {
        Some((_, name)) => (*name).to_owned(),
        None => format!("Format 0x{:04X}", format.codec()),
    }
}

pub(super) fn check(format: &WaveFormat, chunk: &Chunk, scan: &mut Scan) {
    let &WaveFormat {
        channels,
        sample_rate,
        bytes_per_second,
        block_align,
        bits_per_sample: bits,
        ..
    } = format;
    let mut report = |code: &'static Code, what: String| {
        scan.report(code.at(chunk.offset, format!("The format chunk states {what}.")));
    };
    if channels == 0 || sample_rate == 0 {
        report(
            &IMPOSSIBLE,
            format!("{channels} channels at {sample_rate} Hz"),
        );
    }
    if format.tag == wave_format::EXTENSIBLE && format.extension.is_none() {
        report(
            &IMPOSSIBLE,
            "the extensible format, but lacks the extension".into(),
        );
    }
    // For plain PCM, WAVEFORMATEX tells readers to ignore the field.
    let (extra, room) = (
        format.extra_len.unwrap_or(0),
        chunk.size.saturating_sub(FIXED_LEN),
    );
    if format.tag != wave_format::PCM && u64::from(extra) > room {
        report(
            &EXTRA_SIZE,
            format!("{extra} extra bytes, but holds {room}"),
        );
    }
    if block_align == 0 && IN_BLOCKS.contains(&format.codec()) {
        report(&IMPOSSIBLE, "blocks of no bytes".into());
    }
    if !format.is_uncompressed() {
        return;
    }
    let depth_exists = match format.codec() {
        wave_format::PCM => (1..=64).contains(&bits),
        wave_format::FLOAT => [16, 24, 32, 64].contains(&bits),
        _ => bits == 8,
    };
    if !depth_exists {
        report(
            &IMPOSSIBLE,
            format!("{bits} bits for each sample, which its coding cannot have"),
        );
    }
    let valid_bits = format.extension.map_or(0, |extension| extension.valid_bits);
    if valid_bits > bits {
        report(
            &IMPOSSIBLE,
            format!("{valid_bits} valid bits in samples of {bits}"),
        );
    }
    let packed = u32::from(channels) * u32::from(bits.div_ceil(8));
    if u32::from(block_align) != packed {
        // Some writers keep 20 or 24 bits in wider words without saying so.
        let is_widened = u32::from(block_align) > packed && block_align.is_multiple_of(channels);
        let what = format!(
            "blocks of {block_align} bytes, but {channels} samples of {bits} bits take {packed}"
        );
        report(if is_widened { &DERIVED } else { &IMPOSSIBLE }, what);
    }
    let byte_rate = u64::from(sample_rate) * u64::from(block_align);
    if u64::from(bytes_per_second) != byte_rate {
        report(
            &DERIVED,
            format!("{bytes_per_second} bytes a second, but its other fields give {byte_rate}"),
        );
    }
}
