//! The pieces that the text of a Word 97 document is made of ([MS-DOC] 2.4.1, 2.9.38).

use std::ops::Range;

use super::word::{BAD_TABLE, CUT, Fib, PIECES};
use crate::source::{Bytes, Fault, Scan, Source};

const FORMATTING: u8 = 1;
const PIECE_TABLE: u8 = 2;
const DESCRIPTOR_LEN: usize = 8;
const ONE_BYTE_CHARACTERS: u32 = 1 << 30;
const CELL_MARK: u8 = 7;
const CHUNK: usize = 64 << 10;

#[derive(Default)]
pub(super) struct Text {
    pub has_table: bool,
    /// Where it lies in the main stream, in that stream's order.
    pub pieces: Vec<Range<u64>>,
}

/// Checks that all the text is there.
pub(super) fn check(
    fib: &Fib,
    main: Source,
    tables: Source,
    scan: &mut Scan,
) -> Result<Text, Fault> {
    let corrupt = || {
        BAD_TABLE.at(
            fib.offset,
            "The table of text pieces is corrupt: the text cannot be put in order.",
        )
    };
    let block = fib.table(PIECES, tables, scan)?;

    let table = piece_table(&block).ok_or_else(corrupt)?;
    let count = table.len().saturating_sub(4) / (4 + DESCRIPTOR_LEN);
    let (positions, descriptors) = table.split_at(table.len() - count * DESCRIPTOR_LEN);
    let mut positions = Bytes::little(positions, 0);
    let (mut start, mut text) = (positions.u32().map_err(|_| corrupt())?, Text::default());
    for [_, _, a, b, c, d, _, _] in descriptors.as_chunks::<DESCRIPTOR_LEN>().0 {
        let end = positions.u32()?;
        let (characters, place) = (
            end.checked_sub(start).ok_or_else(corrupt)?,
            u32::from_le_bytes([*a, *b, *c, *d]),
        );
        let (offset, width) = if place & ONE_BYTE_CHARACTERS == 0 {
            (place, 2)
        } else {
            ((place ^ ONE_BYTE_CHARACTERS) / 2, 1)
        };
        let piece = main.part(offset.into(), u64::from(characters) * width as u64).map_err(|_| {
            CUT.at(fib.offset, format!("The text from character {start} to {end} lies beyond the end of its stream."))
        })?;
        scan.work(piece.len(), fib.offset)?;
        text.has_table = text.has_table || has_cell_mark(piece, width)?;
        text.pieces
            .push(offset.into()..u64::from(offset) + piece.len());
        start = end;
    }
    text.pieces.sort_by_key(|piece| piece.start);
    Ok(text)
}

fn piece_table(block: &[u8]) -> Option<&[u8]> {
    let mut bytes = Bytes::little(block, 0);
    loop {
        let kind = bytes
            .u8()
            .ok()
            .filter(|kind| [FORMATTING, PIECE_TABLE].contains(kind))?;
        let len = bytes.uint(if kind == FORMATTING { 2 } else { 4 }).ok()?;
        let body = bytes.take(len as usize).ok()?;
        if kind == PIECE_TABLE {
            return Some(body);
        }
    }
}

fn has_cell_mark(piece: Source, width: usize) -> Result<bool, Fault> {
    for offset in (0..piece.len()).step_by(CHUNK) {
        let text = piece.up_to(offset, CHUNK)?;
        if memchr::memchr_iter(CELL_MARK, &text)
            .any(|at| width == 1 || (at % 2 == 0 && text.get(at + 1) == Some(&0)))
        {
            return Ok(true);
        }
    }
    Ok(false)
}
