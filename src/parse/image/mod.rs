//! Still images. Each format's `read` fills a [`Picture`] as it goes, so that a fault keeps what came before it.

pub(crate) mod bmp;
mod compression;
#[cfg(feature = "decoders")]
mod decoder;
pub(crate) mod dpx;
pub(crate) mod exif;
pub(crate) mod gif;
pub(crate) mod heif;
pub(crate) mod jpeg;
pub(crate) mod jpeg2000;
mod maker_note;
pub(crate) mod measured;
mod picture;
pub(crate) mod png;
pub(crate) mod psd;
pub(crate) mod tiff;
pub(crate) mod webp;

pub(crate) use picture::{Alpha, Picture, Resolution, Unit, color};

use crate::source::{Fault, Scan, Source, codes};

codes! {
    TRAILING: Warning "image.trailing-bytes" "Bytes follow the end of the image.";
    NOT_DECODED: Unchecked "image.not-decoded" "The picture is compressed in a way that cannot be checked.";
}

/// A width and a height, as a message gives them.
fn show_size([width, height]: [u64; 2]) -> String {
    format!("{width} by {height}")
}

/// Warns of any bytes after `end`.
fn report_trailing(source: Source, end: u64, scan: &mut Scan) {
    if let Some(extra @ 1..) = source.len().checked_sub(end) {
        let text = format!("{extra} bytes follow the end of the image; readers ignore them.");
        scan.report(TRAILING.at(source.absolute(end), text));
    }
}

/// Whether the data that a picture was decoded from ends with zeros.
///
/// Zeros after the data are padding only if it does not. Otherwise they have overwritten its end,
/// and some of them were decoded in its place.
fn ends_in_zeros(data: Source) -> Result<bool, Fault> {
    const LEN: usize = 8;
    Ok(*data.up_to(data.len().saturating_sub(LEN as u64), LEN)? == [0; LEN])
}

/// Hands all of `source` to `take`, a piece at a time.
fn stream(source: Source, mut take: impl FnMut(&[u8]) -> Result<(), Fault>) -> Result<(), Fault> {
    let mut reader = source.reader_at(0);
    loop {
        let piece = reader.peek(1)?;
        let len = piece.len();
        if len == 0 {
            return Ok(());
        }
        take(piece)?;
        reader.advance(len);
    }
}
