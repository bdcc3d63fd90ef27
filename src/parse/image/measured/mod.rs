//! Formats of which only the header is read. Each reader gives `None` where the bytes are not
//! plausibly of its format, so it also serves as the probe.

pub(crate) mod exr;
pub(crate) mod icon;
pub(crate) mod jxl;
pub(crate) mod metafile;
pub(crate) mod pcx;
pub(crate) mod textual;
pub(crate) mod tga;

use super::Picture;
use crate::source::Endian;

/// `None` for a picture without pixels.
fn picture(size: [u64; 2], endian: Option<Endian>) -> Option<Picture> {
    (!size.contains(&0)).then(|| Picture {
        size: Some(size),
        endian,
        ..Picture::default()
    })
}

/// The number of pixels from `first` to `last`, with both.
fn span(first: impl Into<i64>, last: impl Into<i64>) -> Option<u64> {
    (last.into() - first.into() + 1).try_into().ok()
}
