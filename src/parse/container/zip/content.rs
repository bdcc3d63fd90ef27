//! The unpacked bytes of one entry, checked against its size and CRC as they pass.

use std::io;

use super::entry::{DEFLATED, Entry, LocalHeader, STORED};
use super::{BAD_DATA, ENTRY_CUT, WRONG_CRC, WRONG_SIZE};
use crate::parse::inflate::{Inflater, LARGEST_RATIO, Stop, Wrapper};
use crate::source::{Fault, Feed, Reader, Scan, Source, general};

pub(crate) struct Content<'a> {
    entry: Entry,
    packed: Source<'a>,
    /// `None` for a stored entry.
    inflater: Option<(Inflater, Reader<'a>)>,
    crc: crc32fast::Hasher,
    delivered: u64,
}

impl<'a> Content<'a> {
    pub(super) fn new(
        source: Source<'a>,
        entry: &Entry,
        header: &LocalHeader,
    ) -> Result<Self, Fault> {
        let name = &entry.name;
        if entry.is_encrypted() {
            return Err(general::ENCRYPTED.at(
                entry.offset,
                format!("Not checked: the entry '{name}' is encrypted."),
            ));
        }
        let packed = source.slice(header.data_offset, entry.packed_size);
        let inflater = match entry.method {
            // Some writers mark an empty entry as compressed and write no data.
            _ if entry.packed_size == 0 => None,
            STORED => None,
            DEFLATED => Some((Inflater::new(Wrapper::Raw), packed.reader_at(0))),
            _ => {
                let text = format!(
                    "Not checked: the compression method of the entry '{name}' ({}) is not supported.",
                    entry.method_name()
                );
                return Err(general::UNSUPPORTED.at(entry.offset, text));
            }
        };
        Ok(Self {
            entry: entry.clone(),
            packed,
            inflater,
            crc: crc32fast::Hasher::new(),
            delivered: 0,
        })
    }

    /// The content itself, where it is not compressed.
    pub(crate) fn stored(&self) -> Option<Source<'a>> {
        self.inflater.is_none().then_some(self.packed)
    }

    /// The stated size, unless the data that is there could not possibly give so much.
    pub(super) fn most_bytes(&self) -> u64 {
        let possible = self
            .packed
            .len()
            .saturating_mul(if self.inflater.is_some() {
                LARGEST_RATIO
            } else {
                1
            });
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
        if self.inflater.is_some() {
            self.most_bytes()
        } else {
            0
        }
    }

    /// Fills the start of `out`, which is not empty. Zero is the end, and says that the size and
    /// the CRC are right.
    fn unpack(&mut self, out: &mut [u8]) -> Result<usize, Fault> {
        let count = match &mut self.inflater {
            Some((inflater, reader)) => inflater
                .fill(reader, out)
                .map_err(|stop| self.stopped(stop))?,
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
        } else if found != *stated {
            let text = format!(
                "The entry '{name}' has changed since it was packed: its CRC-32 is {found:08x}, not {stated:08x}."
            );
            Err(WRONG_CRC.at(*offset, text))
        } else {
            Ok(())
        }
    }
}

impl Feed for Content<'_> {
    fn fill(&mut self, out: &mut [u8], _: &mut Scan) -> Result<usize, Fault> {
        self.unpack(out)
    }

    fn offset(&self) -> u64 {
        self.packed.absolute(
            self.inflater
                .as_ref()
                .map_or(self.delivered, |(inflater, _)| inflater.consumed()),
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
