//! The tables and the glyphs of a TrueType or OpenType program.

use super::{CUT_SHORT, DAMAGED_GLYPHS, Flaw, compact, number};
use crate::parse::font::sfnt::Sfnt;
use crate::parse::pdf::zeros::ZeroWatch;

const HEADER_LEN: usize = 12;
const RECORD_LEN: usize = 16;
/// A length may count the padding of the last table, which was then left out.
const PADDING: usize = 3;

#[derive(Clone, Copy)]
struct Table<'a> {
    /// As much as there is.
    data: &'a [u8],
    is_cut: bool,
    checksum: u32,
}

impl Table<'_> {
    fn matches_checksum(&self) -> bool {
        let (words, rest) = self.data.as_chunks::<4>();
        let mut last = [0; 4];
        last[..rest.len()].copy_from_slice(rest);
        let words = words
            .iter()
            .chain([&last])
            .map(|word| u32::from_be_bytes(*word));
        words.fold(0, u32::wrapping_add) == self.checksum
    }
}

struct Font<'a> {
    data: &'a [u8],
    records: &'a [[u8; RECORD_LEN]],
}

impl<'a> Font<'a> {
    fn read(data: &'a [u8]) -> Option<Self> {
        // Of a collection, readers use the first font.
        let start = if data.starts_with(b"ttcf") {
            number(data, HEADER_LEN, 4)?
        } else {
            0
        };
        let directory = data.get(start..)?;
        let records = directory
            .get(HEADER_LEN..)?
            .as_chunks()
            .0
            .get(..number(directory, 4, 2)?)?;
        Some(Self { data, records })
    }

    fn table(&self, tag: &[u8; 4]) -> Option<Table<'a>> {
        let record = self.records.iter().find(|record| record.starts_with(tag))?;
        let (offset, len) = (number(record, 8, 4)?, number(record, 12, 4)?);
        let rest = self.data.get(offset..).unwrap_or_default();
        Some(Table {
            data: &rest[..len.min(rest.len())],
            is_cut: len > rest.len() + PADDING,
            checksum: number(record, 4, 4)? as u32,
        })
    }

    /// A table without which readers refuse the font.
    fn needed(&self, tag: &[u8; 4]) -> Result<Table<'a>, Flaw> {
        match self.table(tag) {
            Some(table) if table.is_cut => Err(CUT_SHORT),
            Some(table) => Ok(table),
            None => Err(Flaw::Broken(
                "lacks a table without which it cannot be drawn",
            )),
        }
    }

    /// Whether the program that wrote the font took care over checksums.
    fn has_true_checksums(&self) -> bool {
        let tables = [b"maxp", b"hhea", b"hmtx"].map(|tag| self.table(tag));
        tables
            .iter()
            .flatten()
            .filter(|table| table.matches_checksum())
            .count()
            >= 2
    }
}

/// Some programs write a version of their own, so a table's name counts as well.
pub(super) fn is_one(data: &[u8]) -> bool {
    Sfnt::is_signed(data) || Font::read(data).is_some_and(|font| font.table(b"maxp").is_some())
}

pub(super) fn check(data: &[u8], is_guarded: bool) -> Result<(), Flaw> {
    let font = Font::read(data).ok_or(CUT_SHORT)?;
    if let Some(outlines) = font.table(b"CFF ") {
        return compact::check(outlines.data);
    }
    let (head, maxp) = (font.needed(b"head")?, font.needed(b"maxp")?);
    let (Some(glyphs), Some(_)) = (font.table(b"glyf"), font.table(b"loca")) else {
        // The invisible text over a scan needs none.
        return Err(Flaw::Odd("has no outlines"));
    };
    let places = font.needed(b"loca")?;
    let (entry_len, unit) = match number(head.data, 50, 2).ok_or(CUT_SHORT)? {
        0 => (2, 2),
        _ => (4, 1),
    };
    let glyph_count = number(maxp.data, 4, 2).ok_or(CUT_SHORT)?;
    let offsets = (0..=glyph_count)
        .map_while(|glyph| Some(number(places.data, glyph * entry_len, entry_len)? * unit));
    if glyphs.is_cut
        && offsets
            .clone()
            .any(|offset| offset > glyphs.data.len() + PADDING)
    {
        return Err(CUT_SHORT);
    }
    if glyphs.matches_checksum() && places.matches_checksum() {
        return check_hints(&font);
    }
    // A wrong checksum alone is common. With glyphs that cannot be read, it is damage.
    let has_true_checksums = font.has_true_checksums();
    let is_wiped = has_true_checksums && !is_guarded && ZeroWatch::default().finds_gap(glyphs.data);
    match (
        !is_wiped && has_whole_glyphs(glyphs.data, offsets),
        has_true_checksums,
    ) {
        (false, false) if is_guarded => Err(Flaw::Odd("has glyphs that cannot be drawn")),
        (false, _) => Err(DAMAGED_GLYPHS),
        (true, true) => Err(Flaw::Odd("has outlines that do not match their checksum")),
        (true, false) => check_hints(&font),
    }
}

/// The instructions that fit the glyphs to a screen. No program of them has a sector of zeros.
fn check_hints(font: &Font) -> Result<(), Flaw> {
    let tables = [b"fpgm", b"prep"]
        .into_iter()
        .filter_map(|tag| font.table(tag));
    let changed = Vec::from_iter(tables.filter(|table| !table.matches_checksum()));
    if changed
        .iter()
        .any(|table| ZeroWatch::default().finds_gap(table.data))
    {
        Err(Flaw::Broken("is partly wiped"))
    } else if !changed.is_empty() && font.has_true_checksums() {
        Err(Flaw::Odd("has hints that do not match their checksum"))
    } else {
        Ok(())
    }
}

/// Some subsets give the glyphs that they drop the offset zero, so offsets out of order are passed.
fn has_whole_glyphs(glyphs: &[u8], offsets: impl Iterator<Item = usize> + Clone) -> bool {
    let mut reached = 0;
    offsets.clone().zip(offsets.skip(1)).all(|(start, end)| {
        if start < reached || end <= start {
            return true;
        }
        reached = end;
        glyphs
            .get(start..end.min(glyphs.len()))
            .and_then(outline_fits)
            == Some(true)
    })
}

/// Whether the points that a glyph announces lie inside it. `None` also means that they do not.
fn outline_fits(glyph: &[u8]) -> Option<bool> {
    const GLYPH_HEADER_LEN: usize = 10;
    const COMPOSITE: usize = 0xffff;
    const REPEAT: u8 = 0x08;
    let contours = number(glyph, 0, 2).unwrap_or(0);
    if contours == 0 || contours == COMPOSITE {
        return Some(true);
    }
    let (mut at, mut point_count) = (GLYPH_HEADER_LEN, 0);
    for _ in 0..contours {
        let through_here = number(glyph, at, 2)? + 1;
        if through_here < point_count {
            return Some(false);
        }
        (at, point_count) = (at + 2, through_here);
    }
    at += 2 + number(glyph, at, 2)?;
    let (mut points, mut coordinates_len) = (0, 0);
    while points < point_count {
        let flags = *glyph.get(at)?;
        let repeat_len = usize::from(flags & REPEAT != 0);
        let times = (1 + number(glyph, at + 1, repeat_len)?).min(point_count - points);
        // For each axis, one flag makes the coordinate a byte, and else another leaves it out.
        let len = |short: u8, same: u8| match (flags & short, flags & same) {
            (0, 0) => 2,
            (0, _) => 0,
            _ => 1,
        };
        coordinates_len += times * (len(0x02, 0x10) + len(0x04, 0x20));
        (at, points) = (at + 1 + repeat_len, points + times);
    }
    Some(at + coordinates_len <= glyph.len())
}
