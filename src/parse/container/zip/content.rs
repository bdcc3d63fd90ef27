//! The unpacked bytes of one entry, checked against its size and CRC as they pass.

use std::io;

use super::entry::{DEFLATED, Entry, LocalHeader, STORED};
use super::{BAD_DATA, ENTRY_CUT, WRONG_CRC, WRONG_SIZE};
use crate::parse::container::codec::Codec;
use crate::parse::crc;
use crate::parse::inflate::{Inflater, LARGEST_RATIO, Stop, Wrapper};
use crate::source::{Fault, Feed, Limits, Reader, Scan, Source, general};

pub(crate) struct Content<'a> {
    entry: Entry,
    packed: Source<'a>,
    /// `None` for a stored entry.
    codec: Option<(Box<dyn Codec>, Reader<'a>)>,
    crc: crc32fast::Hasher,
    delivered: u64,
}

impl<'a> Content<'a> {
    pub(super) fn new(
        source: Source<'a>,
        entry: &Entry,
        header: &LocalHeader,
        limits: &Limits,
    ) -> Result<Self, Fault> {
        let name = &entry.name;
        if entry.is_encrypted() {
            return Err(general::ENCRYPTED.at(
                entry.offset,
                format!("Not checked: the entry '{name}' is encrypted."),
            ));
        }
        let packed = source.slice(header.data_offset, entry.packed_size);
        // Some writers mark an empty entry as compressed and write no data.
        let codec = if entry.method == STORED || entry.packed_size == 0 {
            None
        } else {
            let codec = codec_of(entry, limits).ok_or_else(|| {
                let text = format!(
                    "Not checked: the compression method of the entry '{name}' ({}) is not supported.",
                    entry.method_name()
                );
                general::UNSUPPORTED.at(entry.offset, text)
            })?;
            Some((codec, packed.reader_at(0)))
        };
        Ok(Self {
            entry: entry.clone(),
            packed,
            codec,
            crc: crc32fast::Hasher::new(),
            delivered: 0,
        })
    }

    /// The content itself, where it is not compressed.
    pub(crate) fn stored(&self) -> Option<Source<'a>> {
        self.codec.is_none().then_some(self.packed)
    }

    /// The stated size, unless the data that is there could not possibly give so much.
    pub(super) fn most_bytes(&self) -> u64 {
        let ratio = match self.codec {
            None => 1,
            Some(_) if self.entry.method == DEFLATED || self.entry.open_ended => LARGEST_RATIO,
            // The other methods can expand almost without bound.
            Some(_) => u64::MAX,
        };
        let possible = self.packed.len().saturating_mul(ratio);
        if self.entry.open_ended {
            possible
        } else {
            possible.min(self.entry.size)
        }
    }

    /// One byte more than is due: a reader that asks for so many meets the end, and its checks.
    pub(crate) fn past_the_end(&self) -> u64 {
        self.most_bytes().saturating_add(1)
    }

    pub(super) fn most_inflated(&self) -> u64 {
        if self.codec.is_some() {
            self.most_bytes()
        } else {
            0
        }
    }

    /// Fills the start of `out`, which is not empty. Zero is the end, and says that the size and
    /// the CRC are right.
    fn unpack(&mut self, out: &mut [u8]) -> Result<usize, Fault> {
        let count = match &mut self.codec {
            Some((codec, reader)) => codec.fill(reader, out).map_err(|stop| self.stopped(stop))?,
            None => {
                let count = (self.packed.len() - self.delivered).min(out.len() as u64) as usize;
                self.packed
                    .read_into(self.delivered, &mut out[..count])
                    .map(|()| count)?
            }
        };
        self.crc.update(&out[..count]);
        self.delivered += count as u64;
        if count == 0 || (self.delivered > self.entry.size && !self.entry.open_ended) {
            self.check()?;
        }
        Ok(count)
    }

    /// Replaces `bytes` with the next `len`, or as many as come before the end or a fault.
    pub(crate) fn read_up_to(&mut self, len: usize, bytes: &mut Vec<u8>) -> Result<(), Fault> {
        bytes.resize(len, 0);
        let (mut filled, mut last) = (0, Ok(len));
        while filled < len && matches!(last, Ok(1..)) {
            last = self.unpack(&mut bytes[filled..]);
            filled += last.as_ref().unwrap_or(&0);
        }
        bytes.truncate(filled);
        last.map(drop)
    }

    /// Reads what is left, for the sake of the CRC.
    pub(crate) fn finish(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        self.skip(self.past_the_end().saturating_sub(self.delivered), scan)
            .map(drop)
    }

    fn is_cut(&self) -> bool {
        self.entry.open_ended || self.packed.len() < self.entry.packed_size
    }

    fn stopped(&self, stop: Stop) -> Fault {
        let (name, offset) = (&self.entry.name, self.offset());
        match stop {
            Stop::Fault(fault) => fault,
            Stop::Cut => ENTRY_CUT.at(offset, format!("The entry '{name}' is cut short.")),
            Stop::Corrupt(_) => BAD_DATA.at(
                offset,
                format!("The compressed data of the entry '{name}' is corrupt."),
            ),
        }
    }

    fn check(&self) -> Result<(), Fault> {
        let Entry {
            name,
            size,
            offset,
            crc: stated,
            ..
        } = &self.entry;
        let found = self.crc.clone().finalize();
        if self.is_cut() {
            Err(self.stopped(Stop::Cut))
        } else if self.delivered != *size {
            let bound = if self.delivered > *size {
                "at least "
            } else {
                ""
            };
            let text = format!(
                "The entry '{name}' should be {size} bytes long, but is {bound}{}.",
                self.delivered
            );
            Err(WRONG_SIZE.at(*offset, text))
        } else if !crc::holds(found == *stated) {
            let text = format!(
                "The entry '{name}' has changed since it was packed: its CRC-32 is {found:08x}, not {stated:08x}."
            );
            Err(WRONG_CRC.at(*offset, text))
        } else {
            Ok(())
        }
    }
}

fn codec_of(entry: &Entry, limits: &Limits) -> Option<Box<dyn Codec>> {
    match entry.method {
        DEFLATED => Some(Box::new(Inflater::new(Wrapper::Raw))),
        _ => rarer_codec_of(entry, limits),
    }
}

#[cfg(feature = "archives")]
fn rarer_codec_of(entry: &Entry, limits: &Limits) -> Option<Box<dyn Codec>> {
    use crate::parse::container::codec::{blocks, lzma, zstd};
    const LZMA_ENDS_WITH_MARK: u16 = 1 << 1;
    Some(match entry.method_name() {
        "deflate64" => Box::new(blocks::Deflate64::new()),
        "bzip2" => Box::new(blocks::Bzip2::new()),
        "lzma" => {
            let has_size = entry.flags & LZMA_ENDS_WITH_MARK == 0 && !entry.open_ended;
            Box::new(lzma::Lzma::in_zip(has_size.then_some(entry.size), limits))
        }
        "xz" => Box::new(lzma::Xz::new(limits)),
        "zstd" => Box::new(zstd::Zstd::new(limits)),
        _ => return None,
    })
}

#[cfg(not(feature = "archives"))]
fn rarer_codec_of(_: &Entry, _: &Limits) -> Option<Box<dyn Codec>> {
    None
}

impl Feed for Content<'_> {
    fn fill(&mut self, out: &mut [u8], _: &mut Scan) -> Result<usize, Fault> {
        self.unpack(out)
    }

    fn offset(&self) -> u64 {
        self.packed.absolute(
            self.codec
                .as_ref()
                .map_or(self.delivered, |(_, reader)| reader.position()),
        )
    }
}

/// An error holds a [`Fault`]: see [`Fault::from_decoder`].
impl io::Read for Content<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() {
            Ok(0)
        } else {
            self.unpack(out).map_err(io::Error::other)
        }
    }
}
