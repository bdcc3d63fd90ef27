//! The header and the allocation table, which chains sectors into streams ([MS-CFB] 2.2, 2.3 and
//! 2.5).

use super::{BAD_CHAIN, BAD_HEADER, CUT, SIGNATURE, Stream};
use crate::source::{Bytes, Fault, Scan, Source};

const HEADER_LEN: usize = 512;
/// Where the header's own list of table sectors starts.
const HEADER_LIST: usize = 76;
const LITTLE_ENDIAN: u16 = 0xFFFE;
const SMALL_SECTOR_SHIFT: u16 = 9;
const LARGE_SECTOR_SHIFT: u16 = 12;
const MINI_SECTOR_SHIFT: u16 = 6;

pub(super) const LAST_SECTOR: u32 = 0xFFFF_FFFA;
const END_OF_CHAIN: u32 = 0xFFFF_FFFE;
pub(super) const FREE: u32 = 0xFFFF_FFFF;

pub(super) struct Sectors<'a> {
    pub source: Source<'a>,
    pub sector_len: u64,
    pub directory_start: u32,
    pub mini_table_start: u32,
    /// The sectors of the allocation table, in order.
    pub table: Vec<u32>,
    /// The sectors that list those of the table, beyond the header.
    pub table_lists: Vec<u32>,
}

impl<'a> Sectors<'a> {
    pub(super) fn read(source: Source<'a>, scan: &mut Scan) -> Result<Self, Fault> {
        if source.up_to(0, SIGNATURE.len())?.as_ref() != SIGNATURE {
            return Err(BAD_HEADER.at(
                0,
                "The file does not start with the signature of an OLE2 compound file.",
            ));
        }
        let header = source
            .array::<HEADER_LEN>(0)
            .map_err(|fault| fault.cut_short(&CUT, "The file ends inside its header."))?;
        let mut bytes = Bytes::little(&header, 0);
        let (_signature, _class, _versions) = (bytes.u64()?, bytes.take(16)?, bytes.u32()?);
        let (offset, order, shift, mini_shift) =
            (bytes.offset(), bytes.u16()?, bytes.u16()?, bytes.u16()?);
        if order != LITTLE_ENDIAN
            || ![SMALL_SECTOR_SHIFT, LARGE_SECTOR_SHIFT].contains(&shift)
            || mini_shift != MINI_SECTOR_SHIFT
        {
            let text = "The header is corrupt: it states an impossible byte order or sector size.";
            return Err(BAD_HEADER.at(offset, text));
        }
        let (_reserved, _directory_sectors) = (bytes.take(6)?, bytes.u32()?);
        let (table_len, directory_start) = (bytes.u32()?, bytes.u32()?);
        let (_transaction, _cutoff) = (bytes.u32()?, bytes.u32()?);
        let (mini_table_start, _mini_table_len, list_start) =
            (bytes.u32()?, bytes.u32()?, bytes.u32()?);

        let (table, table_lists) = (Vec::new(), Vec::new());
        let mut sectors = Self {
            source,
            sector_len: 1 << shift,
            directory_start,
            mini_table_start,
            table,
            table_lists,
        };
        let listed =
            sectors.list_table(&header[HEADER_LIST..], list_start, table_len as usize, scan);
        scan.keep(listed);
        Ok(sectors)
    }

    fn list_table(
        &mut self,
        in_header: &[u8],
        mut next: u32,
        len: usize,
        scan: &Scan,
    ) -> Result<(), Fault> {
        self.table.extend(
            numbers(in_header)
                .take(len)
                .take_while(|sector| *sector <= LAST_SECTOR),
        );
        while self.table.len() < len {
            // Every table sector is a sector of the file, which also bounds a list that runs in a
            // circle.
            if next > LAST_SECTOR
                || self.table.len().max(self.table_lists.len()) as u64 > self.count()
            {
                let text = format!(
                    "The header counts {len} sectors of the allocation table, but they are not all listed."
                );
                return Err(BAD_CHAIN.at(HEADER_LIST as u64, text));
            }
            scan.check_entries(
                self.table.len().max(self.table_lists.len()) as u64,
                self.offset(next),
            )?;
            let list = self.sector(next, "the list of allocation sectors")?;
            self.table_lists.push(next);
            let mut listed = numbers(&list);
            next = listed.next_back().unwrap_or(END_OF_CHAIN);
            self.table.extend(
                listed
                    .take(len - self.table.len())
                    .take_while(|sector| *sector <= LAST_SECTOR),
            );
        }
        Ok(())
    }

    /// Files with small sectors may have rubbish in the upper half of a stream's size (2.6.3).
    pub(super) fn has_wide_sizes(&self) -> bool {
        self.sector_len == 1 << LARGE_SECTOR_SHIFT
    }

    /// The sectors that the file holds, a partial last one included.
    pub(super) fn count(&self) -> u64 {
        self.source
            .len()
            .div_ceil(self.sector_len)
            .saturating_sub(1)
    }

    pub(super) fn offset(&self, sector: u32) -> u64 {
        (u64::from(sector) + 1) * self.sector_len
    }

    pub(super) fn sector(
        &self,
        sector: u32,
        what: &str,
    ) -> Result<std::borrow::Cow<'a, [u8]>, Fault> {
        self.require(self.offset(sector), self.sector_len, what)?;
        self.source
            .bytes(self.offset(sector), self.sector_len as usize)
    }

    pub(super) fn require(&self, offset: u64, len: u64, what: &str) -> Result<(), Fault> {
        if self.source.holds(offset, len) {
            return Ok(());
        }
        let end = self.source.len();
        Err(CUT.at(
            end,
            format!(
                "The file is cut short: it ends at byte {end}, but {what} goes on to byte {}.",
                offset + len
            ),
        ))
    }

    fn next(&self, sector: u32) -> Result<u32, Fault> {
        let position = u64::from(sector) * 4;
        let Some(holder) = self.table.get((position / self.sector_len) as usize) else {
            return Ok(FREE);
        };
        self.require(
            self.offset(*holder),
            self.sector_len,
            "the allocation table",
        )?;
        self.source
            .array(self.offset(*holder) + position % self.sector_len)
            .map(u32::from_le_bytes)
    }

    /// `len` bytes of a chain, or all of it. Damage goes to `scan`, and the part before it is
    /// returned.
    pub(super) fn stream(
        &self,
        start: u32,
        len: Option<u64>,
        what: &str,
        scan: &mut Scan,
    ) -> Stream<'a> {
        let mut stream = Stream::new(self.source);
        let result = self.follow(start, len, what, &mut stream, scan);
        scan.keep(result);
        stream
    }

    fn follow(
        &self,
        start: u32,
        len: Option<u64>,
        what: &str,
        stream: &mut Stream,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let most = len.unwrap_or(u64::MAX);
        let (mut sector, mut landmark, mut steps) = (start, FREE, 0u64);
        while stream.len() < most && !(sector == END_OF_CHAIN && len.is_none()) {
            if sector > LAST_SECTOR || sector == landmark {
                let how = if sector > LAST_SECTOR {
                    "breaks off"
                } else {
                    "runs in a circle"
                };
                let text = format!(
                    "Part of {what} is lost: its chain of sectors {how} after {} bytes.",
                    stream.len()
                );
                return Err(BAD_CHAIN.at(stream.file_offset(stream.len()), text));
            }
            let (offset, wanted) = (
                self.offset(sector),
                self.sector_len.min(most - stream.len()),
            );
            scan.work(1, offset)?;
            scan.check_block(stream.held_bytes(), offset)?;
            if offset < self.source.len() {
                stream.push(offset, wanted.min(self.source.len() - offset));
            }
            self.require(offset, wanted, what)?;
            // Brent's method: a circle leads back to the sector last noted at a power of two.
            steps += 1;
            if steps.is_power_of_two() {
                landmark = sector;
            }
            if stream.len() < most {
                sector = self.next(sector)?;
            }
        }
        Ok(())
    }
}

pub(super) fn numbers(bytes: &[u8]) -> impl DoubleEndedIterator<Item = u32> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|number| u32::from_le_bytes(*number))
}
