//! The tags that say what the samples are must agree with each other and with the compression.
//! Readers refuse an image whose tags do not.

use super::layout::{Layout, bad, compression, photometric};
use super::{Directory, tag};
use crate::source::{Fault, Scan};

/// Numbers from here on are for private use (TIFF 6.0, section 2).
const FIRST_PRIVATE: u64 = 32768;
const LAST_PHOTOMETRIC: u64 = 10;
const UNUSED_PHOTOMETRIC: u64 = 7;
const FLOATING_POINT: u64 = 3;
/// After the four of TIFF 6.0 come two of complex numbers.
const LAST_SAMPLE_FORMAT: u64 = 6;
const LAST_EXTRA_MEANING: u64 = 2;
/// CorelDRAW's number for alpha, which readers know.
const COREL_ALPHA: u64 = 999;

mod predictor {
    pub(super) const NONE: u64 = 1;
    pub(super) const HORIZONTAL: u64 = 2;
    pub(super) const FLOATING_POINT: u64 = 3;
}

/// The tags that have one value, and no clear meaning with several.
const SINGLE: [u16; 7] = [
    tag::IMAGE_WIDTH,
    tag::IMAGE_LENGTH,
    tag::SAMPLES_PER_PIXEL,
    tag::ROWS_PER_STRIP,
    tag::PLANAR_CONFIGURATION,
    tag::TILE_WIDTH,
    tag::TILE_LENGTH,
];

pub(super) fn check(directory: &Directory, layout: &Layout, scan: &mut Scan) {
    for check in [
        check_counts,
        check_colors,
        check_sample_format,
        check_compression,
    ] {
        scan.keep(check(directory, layout));
    }
}

fn count(directory: &Directory, number: u16) -> u64 {
    directory.get(number).map_or(0, |entry| entry.count)
}

/// The values of a tag that has one for each sample.
fn values(directory: &Directory, number: u16, layout: &Layout) -> Vec<u64> {
    directory
        .get(number)
        .map(|entry| entry.first_uints(layout.bits.len()))
        .unwrap_or_default()
}

fn check_counts(directory: &Directory, layout: &Layout) -> Result<(), Fault> {
    if let Some(number) = SINGLE
        .into_iter()
        .find(|number| count(directory, *number) > 1)
    {
        return Err(bad(
            directory,
            number,
            "has several values, and must have one",
        ));
    }
    let samples = layout.bits.len() as u64;
    for number in [tag::BITS_PER_SAMPLE, tag::SAMPLE_FORMAT] {
        // One value is taken to stand for all.
        let count = count(directory, number);
        if (2..samples).contains(&count) {
            return Err(bad(
                directory,
                number,
                &format!("has {count} values for {samples} samples"),
            ));
        }
    }
    Ok(())
}

fn check_colors(directory: &Directory, layout: &Layout) -> Result<(), Fault> {
    let (name, needed) = match directory.uint(tag::PHOTOMETRIC_INTERPRETATION) {
        Some(code)
            if code == UNUSED_PHOTOMETRIC
                || (LAST_PHOTOMETRIC + 1..FIRST_PRIVATE).contains(&code) =>
        {
            let what = format!("has the value {code}, which names no colour space");
            return Err(bad(directory, tag::PHOTOMETRIC_INTERPRETATION, &what));
        }
        Some(photometric::RGB) => ("RGB", 3),
        // Writers of the first kind of JPEG called gray images YCbCr too.
        Some(photometric::YCBCR) if layout.compression != compression::OLD_JPEG => ("YCbCr", 3),
        _ => ("the colour", 1),
    };
    let (samples, extra) = (
        layout.bits.len() as u64,
        count(directory, tag::EXTRA_SAMPLES),
    );
    if samples < needed {
        let what = format!("is less than the {needed} that {name} needs");
        return Err(bad(directory, tag::SAMPLES_PER_PIXEL, &what));
    }
    if extra > samples - needed {
        let what = format!(
            "lists {extra} extra samples, but a pixel has {samples} and {name} needs {needed}"
        );
        return Err(bad(directory, tag::EXTRA_SAMPLES, &what));
    }
    let meanings = values(directory, tag::EXTRA_SAMPLES, layout);
    match meanings
        .iter()
        .find(|meaning| !matches!(**meaning, 0..=LAST_EXTRA_MEANING | COREL_ALPHA))
    {
        Some(meaning) => Err(undefined(directory, tag::EXTRA_SAMPLES, *meaning)),
        None => Ok(()),
    }
}

fn undefined(directory: &Directory, number: u16, value: u64) -> Fault {
    bad(
        directory,
        number,
        &format!("has the value {value}, which is not defined"),
    )
}

fn check_sample_format(directory: &Directory, layout: &Layout) -> Result<(), Fault> {
    for (format, bits) in values(directory, tag::SAMPLE_FORMAT, layout)
        .into_iter()
        .zip(&layout.bits)
    {
        if !(1..=LAST_SAMPLE_FORMAT).contains(&format) {
            return Err(undefined(directory, tag::SAMPLE_FORMAT, format));
        }
        if format == FLOATING_POINT && !matches!(bits, 16 | 24 | 32 | 64 | 128) {
            let what = format!("states floating-point samples, which cannot have {bits} bits");
            return Err(bad(directory, tag::SAMPLE_FORMAT, &what));
        }
    }
    Ok(())
}

fn check_compression(directory: &Directory, layout: &Layout) -> Result<(), Fault> {
    use compression::*;
    match layout.compression {
        MODIFIED_HUFFMAN | GROUP_3 | GROUP_4 if layout.bits.iter().any(|bits| *bits != 1) => {
            let what = "names a fax compression, which is only for samples of 1 bit";
            Err(bad(directory, tag::COMPRESSION, what))
        }
        // The other schemes ignore the predictor.
        LZW | DEFLATE | OLD_DEFLATE | LZMA | ZSTANDARD => {
            check_predictor(directory, layout.bits[0])
        }
        _ => Ok(()),
    }
}

/// TIFF 6.0, section 14, and Technical Note 3. DNG has private predictors.
fn check_predictor(directory: &Directory, bits: u64) -> Result<(), Fault> {
    let is_floating = directory.uint(tag::SAMPLE_FORMAT) == Some(FLOATING_POINT);
    let what = match directory.uint(tag::PREDICTOR).unwrap_or(predictor::NONE) {
        predictor::HORIZONTAL if !matches!(bits, 8 | 16 | 32 | 64) => {
            format!("asks for differences, which readers cannot undo for samples of {bits} bits")
        }
        predictor::FLOATING_POINT if !is_floating => {
            "is that of floating-point samples, but these are whole numbers".into()
        }
        predictor::NONE..=predictor::FLOATING_POINT | FIRST_PRIVATE.. => return Ok(()),
        other => return Err(undefined(directory, tag::PREDICTOR, other)),
    };
    Err(bad(directory, tag::PREDICTOR, &what))
}
