//! The two kinds of index: `idx1`, and OpenDML's `indx` with its `ix##` chunks.

use super::{INDEX, INDEXED_MISSING, is_frame, stream_number};
use crate::parse::riff::{Chunk, FourCc, show};
use crate::source::{Bytes, Fault, Reader, Scan, Source};

const CHUNK_HEADER_LEN: u64 = 8;
const OLD_ENTRY_LEN: usize = 16;
const NEW_HEADER_LEN: usize = 24;
const INDEX_OF_INDEXES: u8 = 0;
const INDEX_OF_CHUNKS: u8 = 1;
const NOT_A_KEY_FRAME: u32 = 1 << 31;

/// Follows entries to their chunks. The first wrong entry ends the check of an index.
pub(super) struct Checker<'a> {
    file: Source<'a>,
    reader: Reader<'a>,
    /// The frames that the old and the new index list, for each stream.
    listed: Vec<[u64; 2]>,
}

/// What starts an OpenDML index.
struct NewHeader {
    entry_len: usize,
    kind: u8,
    entries: u32,
    id: FourCc,
    base: u64,
}

impl NewHeader {
    fn read(body: Source) -> Result<Self, Fault> {
        let header = body.array::<NEW_HEADER_LEN>(0)?;
        let mut header = Bytes::little(&header, body.absolute(0));
        let (longs, [_, kind]) = (header.u16()?, header.array()?);
        Ok(Self {
            entry_len: 4 * usize::from(longs),
            kind,
            entries: header.u32()?,
            id: header.array()?,
            base: header.u64()?,
        })
    }
}

impl<'a> Checker<'a> {
    pub(super) fn new(file: Source<'a>, streams: usize) -> Self {
        Self {
            file,
            reader: file.reader_at(0),
            listed: vec![[0; 2]; streams],
        }
    }

    pub(super) fn entries(&self, stream: usize) -> u64 {
        self.listed[stream][0].max(self.listed[stream][1])
    }

    pub(super) fn check_old(
        &mut self,
        idx1: &Chunk,
        movie_start: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let (mut entries, mut base) = (idx1.body.reader_at(0), None);
        for _ in 0..idx1.body.len() / OLD_ENTRY_LEN as u64 {
            let at = idx1.body.absolute(entries.position());
            let mut entry = Bytes::little(entries.peek(OLD_ENTRY_LEN)?, at);
            let (id, _flags, offset, size) = (
                entry.array()?,
                entry.u32()?,
                u64::from(entry.u32()?),
                entry.u32()?,
            );
            entries.advance(OLD_ENTRY_LEN);
            scan.work(1, at)?;
            let Some(listed) = stream_number(id).and_then(|number| self.listed.get_mut(number))
            else {
                continue;
            };
            listed[0] += u64::from(is_frame(id));
            if size > 0 {
                // Offsets count from the list of data, or in some files from the start of the file.
                let is_absolute =
                    |checker: &mut Self| checker.check_chunk(id, offset, size, at).is_ok();
                let base =
                    *base.get_or_insert_with(|| if is_absolute(self) { 0 } else { movie_start });
                self.check_chunk(id, base + offset, size, at)?;
            }
        }
        Ok(())
    }

    pub(super) fn check_new(
        &mut self,
        indx: &Chunk,
        stream: usize,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let header = NewHeader::read(indx.body)?;
        if header.kind != INDEX_OF_INDEXES {
            return self.check_chunks(indx.body, stream, scan);
        }
        each_entry(indx.body, &header, scan, |mut entry, scan| {
            let (at, offset) = (entry.offset(), entry.u64()?);
            let (_, size) = self.chunk_header(offset, at)?;
            self.check_chunks(
                self.file.slice(offset + CHUNK_HEADER_LEN, size.into()),
                stream,
                scan,
            )
        })
    }

    fn check_chunks(&mut self, index: Source, stream: usize, scan: &mut Scan) -> Result<(), Fault> {
        let header = NewHeader::read(index)?;
        if header.kind != INDEX_OF_CHUNKS {
            return Err(INDEX.at(
                index.absolute(0),
                format!("Stream {stream} has no index of chunks where one should be."),
            ));
        }
        each_entry(index, &header, scan, |mut entry, _| {
            let (at, offset, size) = (
                entry.offset(),
                entry.u32()?,
                entry.u32()? & !NOT_A_KEY_FRAME,
            );
            self.listed[stream][1] += 1;
            // These entries point at the data, behind the chunk's header.
            let start = header
                .base
                .saturating_add(offset.into())
                .saturating_sub(CHUNK_HEADER_LEN);
            if size > 0 {
                self.check_chunk(header.id, start, size, at)
            } else {
                Ok(())
            }
        })
    }

    fn chunk_header(&mut self, offset: u64, entry: u64) -> Result<(FourCc, u32), Fault> {
        if !self.file.holds(offset, CHUNK_HEADER_LEN) {
            let text = format!(
                "The index points to byte {offset}, but the file ends at byte {}.",
                self.file.len()
            );
            return Err(INDEXED_MISSING.at(entry, text));
        }
        self.reader.set_position(offset);
        let mut header = Bytes::little(self.reader.peek(CHUNK_HEADER_LEN as usize)?, offset);
        Ok((header.array()?, header.u32()?))
    }

    /// Only the stream's number is compared, since writers mix `db` and `dc`.
    fn check_chunk(&mut self, id: FourCc, offset: u64, size: u32, entry: u64) -> Result<(), Fault> {
        let (found, found_size) = self.chunk_header(offset, entry)?;
        if found[..2] == id[..2] && found_size == size {
            return Ok(());
        }
        let text = format!(
            "The index has a '{}' chunk of {size} bytes at byte {offset}, but '{}' of {found_size} bytes is there.",
            show(id),
            show(found)
        );
        Err(INDEX.at(entry, text))
    }
}

fn each_entry(
    index: Source,
    header: &NewHeader,
    scan: &mut Scan,
    mut check: impl FnMut(Bytes, &mut Scan) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut entries = index.reader_at(NEW_HEADER_LEN as u64);
    for _ in 0..header.entries {
        let at = index.absolute(entries.position());
        scan.work(1, at)?;
        check(
            Bytes::little(entries.peek(header.entry_len)?, at).part(header.entry_len)?,
            scan,
        )?;
        entries.advance(header.entry_len);
    }
    Ok(())
}
