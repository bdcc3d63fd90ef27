//! The sample tables of a track (ISO/IEC 14496-12, 8.6 and 8.7), read as they are needed and never held.

use super::boxes::Children;
use super::media::{Media, Samples};
use super::track::Track;
use super::{SURPLUS, TABLE};
use crate::parse::bmff::{Atom, show};
use crate::source::{Bytes, Fault, Reader, Scan, Source};

/// Rows of unsigned numbers.
pub(super) struct Table<'a> {
    reader: Reader<'a>,
    /// Rows not yet read.
    pub left: u64,
}

impl<'a> Table<'a> {
    /// The table in a full box that starts with its number of rows.
    pub(super) fn counted(atom: &Atom<'a>, row_len: u64) -> Result<Self, Fault> {
        let rows = u32::from_be_bytes(atom.body.array(4)?).into();
        Self::new(atom, atom.body.slice(8, u64::MAX), rows, row_len)
    }

    /// `data` is the part of `atom` from the first row on.
    pub(super) fn new(
        atom: &Atom,
        data: Source<'a>,
        rows: u64,
        row_len: u64,
    ) -> Result<Self, Fault> {
        if !data.holds(0, rows * row_len) {
            let text = format!(
                "The '{}' box states {rows} rows, but has room for {}.",
                show(atom.kind),
                data.len() / row_len
            );
            return Err(TABLE.at(atom.offset, text));
        }
        Ok(Self {
            reader: data.reader_at(0),
            left: rows,
        })
    }

    /// Starts the next row, if there is one.
    pub(super) fn next_row(&mut self) -> bool {
        self.left
            .checked_sub(1)
            .inspect(|left| self.left = *left)
            .is_some()
    }

    #[inline]
    pub(super) fn number(&mut self, len: usize) -> Result<u64, Fault> {
        let number = Bytes::big(self.reader.peek(len)?, 0).uint(len)?;
        self.reader.advance(len);
        Ok(number)
    }

    fn row<const N: usize>(&mut self) -> Result<Option<[u64; N]>, Fault> {
        let mut row = [0; N];
        if !self.next_row() {
            return Ok(None);
        }
        for field in &mut row {
            *field = self.number(4)?;
        }
        Ok(Some(row))
    }
}

/// The length of each sample, from `stsz` or `stz2`.
enum Sizes<'a> {
    Constant(u64),
    /// With the bytes of a row.
    Listed(Table<'a>, usize),
    /// Two to a byte, with the second of the byte last read.
    Halves(Table<'a>, Option<u64>),
}

impl<'a> Sizes<'a> {
    /// With the number of samples.
    fn read(tables: &Children<'a>) -> Result<(Self, u64), Fault> {
        let atom = tables
            .get(b"stz2")
            .map_or_else(|| tables.need(b"stsz"), Ok)?;
        let (size, count) = (
            u32::from_be_bytes(atom.body.array(4)?),
            u32::from_be_bytes(atom.body.array(8)?).into(),
        );
        let table = |rows, row_len| Table::new(&atom, atom.body.slice(12, u64::MAX), rows, row_len);
        let sizes = match (&atom.kind, size) {
            (b"stsz", 0) => Self::Listed(table(count, 4)?, 4),
            (b"stsz", _) => Self::Constant(size.into()),
            (_, 4) => Self::Halves(table(u64::div_ceil(count, 2), 1)?, None),
            (_, 8 | 16) => Self::Listed(table(count, u64::from(size / 8))?, size as usize / 8),
            _ => {
                return Err(TABLE.at(
                    atom.offset,
                    format!("Sample sizes of {size} bits are not allowed."),
                ));
            }
        };
        Ok((sizes, count))
    }

    /// The length of the next sample, and how many of the next `wanted` are known to share it.
    fn next(&mut self, wanted: u64) -> Result<(u64, u64), Fault> {
        Ok(match self {
            Self::Constant(len) => (*len, wanted),
            Self::Listed(table, row_len) => (table.number(*row_len)?, 1),
            Self::Halves(_, second @ Some(_)) => (second.take().unwrap_or(0), 1),
            Self::Halves(table, second) => {
                let both = table.number(1)?;
                *second = Some(both & 0xf);
                (both >> 4, 1)
            }
        })
    }
}

/// Counts the track's samples, their time and their bytes, and checks the tables against each other.
pub(super) fn read(
    tables: &Children,
    track: &mut Track,
    media: &mut Media,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let (sizes, count) = Sizes::read(tables)?;
    let stts = tables.need(b"stts")?;
    let mut times = Table::counted(&stts, 8)?;
    while let Some([samples, ticks]) = times.row()? {
        track.timing.add(samples, ticks);
    }
    let timed = track.timing.samples;
    compare(&stts, timed, count, track.id, scan);
    track.timing.samples = count;
    if scan.validate {
        let checked = check_optional_tables(tables, count, track.id, scan);
        scan.keep(checked);
    }
    let stsc = tables.need(b"stsc")?;
    let placed = Chunks {
        stsc,
        sizes,
        left: count,
    }
    .place_all(tables, track, media, scan)?;
    compare(&stsc, placed, count, track.id, scan);
    // A surplus in one table is a slip of the writer. Where both others have it, sizes are lost.
    if timed.min(placed) > count {
        let text = format!(
            "Track {} has {} samples, but the sizes of only {count}.",
            track.id,
            timed.min(placed)
        );
        scan.report(TABLE.at(stts.offset, text));
    }
    Ok(())
}

fn compare(table: &Atom, described: u64, count: u64, track: u32, scan: &mut Scan) {
    if described != count {
        let code = if described < count { &TABLE } else { &SURPLUS };
        let text = format!(
            "Track {track} has {count} samples, but '{}' describes {described}.",
            show(table.kind)
        );
        scan.report(code.at(table.offset, text));
    }
}

fn check_optional_tables(
    tables: &Children,
    count: u64,
    track: u32,
    scan: &mut Scan,
) -> Result<(), Fault> {
    if let Some(ctts) = tables.get(b"ctts") {
        let (mut offsets, mut described) = (Table::counted(&ctts, 8)?, 0u64);
        while let Some([samples, _]) = offsets.row()? {
            described = described.saturating_add(samples);
        }
        // Players show the frames past the end of this table in the order that they are stored.
        compare(&ctts, described.max(count), count, track, scan);
    }
    let Some(stss) = tables.get(b"stss") else {
        return Ok(());
    };
    let (mut keys, mut last) = (Table::counted(&stss, 4)?, 0);
    while let Some([key]) = keys.row()? {
        if key < last {
            return Err(TABLE.at(
                stss.offset,
                format!("Track {track} lists key frame {key} after key frame {last}."),
            ));
        }
        last = key;
    }
    compare(&stss, last.max(count), count, track, scan);
    Ok(())
}

/// The walk over a track's chunks.
struct Chunks<'a> {
    stsc: Atom<'a>,
    sizes: Sizes<'a>,
    /// Samples that have no place yet.
    left: u64,
}

impl Chunks<'_> {
    /// Returns how many samples the chunks say that they hold.
    fn place_all(
        mut self,
        tables: &Children,
        track: &mut Track,
        media: &mut Media,
        scan: &mut Scan,
    ) -> Result<u64, Fault> {
        let (offsets, offset_len) = match tables.get(b"co64") {
            Some(co64) => (co64, 8),
            None => (tables.need(b"stco")?, 4),
        };
        let (mut offsets, mut runs) = (
            Table::counted(&offsets, offset_len)?,
            Table::counted(&self.stsc, 12)?,
        );
        let (mut current, mut next, mut stated) = (None, runs.row::<3>()?, 0u64);
        let chunks = offsets.left;
        for chunk in 1..=chunks {
            if let Some([_, samples, description]) = next.filter(|[first, ..]| *first == chunk) {
                current = Some((samples, description));
                next = runs.row::<3>()?;
            }
            let in_order = next.is_none_or(|[first, ..]| first > chunk);
            let (Some((samples, description)), true) = (current, in_order) else {
                return Err(
                    self.fault(track, format!("its rows are out of order at chunk {chunk}"))
                );
            };
            if !(1..=track.descriptions).contains(&description) {
                return Err(self.fault(
                    track,
                    format!("chunk {chunk} has description {description}, which is missing"),
                ));
            }
            stated = stated.saturating_add(samples);
            let whole = Samples {
                offset: offsets.number(offset_len as usize)?,
                count: samples,
                len: 0,
                described: description == 1,
            };
            self.place_chunk(whole, track, media, scan)?;
        }
        // Some writers end the table with a row for the chunk after the last.
        if let Some([first, ..]) = next
            && first > chunks + 1
            && chunks > 0
        {
            return Err(self.fault(
                track,
                format!("it describes chunk {first}, but there are only {chunks}"),
            ));
        }
        Ok(stated)
    }

    fn place_chunk(
        &mut self,
        chunk: Samples,
        track: &mut Track,
        media: &mut Media,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let (mut offset, mut wanted) = (chunk.offset, chunk.count.min(self.left));
        self.left -= wanted;
        if let (Sizes::Constant(1), Some(packing)) = (&self.sizes, track.packing) {
            let packets = Samples {
                count: wanted / packing.samples,
                len: packing.bytes,
                // These packets are units of storage, which need not be frames.
                described: false,
                ..chunk
            };
            return media.place(track, packets, scan).map(drop);
        }
        while wanted > 0 {
            let (len, count) = self.sizes.next(wanted)?;
            offset = media.place(
                track,
                Samples {
                    offset,
                    count,
                    len,
                    ..chunk
                },
                scan,
            )?;
            wanted -= count;
        }
        Ok(())
    }

    fn fault(&self, track: &Track, cause: String) -> Fault {
        TABLE.at(
            self.stsc.offset,
            format!(
                "The table of chunks of track {} is damaged: {cause}.",
                track.id
            ),
        )
    }
}
