//! The decompressors behind one interface, for compressed files and for the entries of a ZIP.

#[cfg(feature = "archives")]
pub(crate) mod blocks;
#[cfg(feature = "archives")]
pub(crate) mod lzma;
#[cfg(feature = "archives")]
pub(crate) mod streams;
#[cfg(feature = "archives")]
pub(crate) mod zstd;

use crate::parse::inflate::{Inflater, Stop};
use crate::source::{Feed, Reader};

/// Unpacks one stream.
pub(crate) trait Codec {
    /// As [`Inflater::fill`].
    fn fill(&mut self, packed: &mut Reader, out: &mut [u8]) -> Result<usize, Stop>;

    /// Once the stream has ended: whether it had checksums over all its content.
    #[cfg(feature = "archives")]
    fn has_checksums(&self) -> bool {
        false
    }
}

impl Codec for Inflater {
    fn fill(&mut self, packed: &mut Reader, out: &mut [u8]) -> Result<usize, Stop> {
        Inflater::fill(self, packed, out)
    }
}

/// The content of a compressed file.
pub(crate) trait Carrier: Feed {
    /// Once it has ended: whether all of it lay under checksums.
    fn has_checksums(&self) -> bool;
}

/// Why a dictionary is refused that is larger than `limit`, or than the system grants of that.
#[cfg(feature = "archives")]
pub(super) fn dictionary_too_large(limit: u64, offset: u64) -> crate::source::Fault {
    if crate::memory::at_most(limit) < limit {
        crate::source::out_of_memory(offset)
    } else {
        crate::source::reached("dictionary_bytes", limit, offset)
    }
}
