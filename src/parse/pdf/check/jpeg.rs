//! JPEG data as PDF readers take it. They pass over a few stray bytes round its headers and do not
//! wait for its end marker, so it is tidied in those ways before the engine judges it.

use std::io;

use super::images::Image;
use crate::model::Verdict;
use crate::parse::pdf::{Document, codes};
use crate::source::{Fault, Part, ReadAt, Source};

const PREFIX: u8 = 0xff;
const START: u8 = 0xd8;
const START_OF_SCAN: u8 = 0xda;
const END: &[u8] = b"\xff\xd9";
/// A miscounted length or a line end. Storage loses far more at a time.
const MOST_STRAY_BYTES: usize = 16;
/// More than any program writes before the picture, unless it splits a profile very finely.
const MOST_HEADERS: usize = 64;
/// How far from the end of its stream the end marker is looked for.
const TAIL_LEN: usize = 64;

pub(super) fn examine(
    document: &Document,
    image: &Image,
    part: Part,
    data: Source,
) -> Result<(), Fault> {
    let tail_start = data.len().saturating_sub(TAIL_LEN as u64);
    let tail = data.up_to(tail_start, TAIL_LEN)?;
    let end = memchr::memmem::rfind(&tail, END).map(|at| tail_start + (at + END.len()) as u64);
    let data = data.slice(0, end.unwrap_or(u64::MAX));
    let mut pieces = without_stray_bytes(data)?;
    // A wiped end must not be made to look whole.
    if end.is_none() && !tail.ends_with(&[0; 4]) {
        pieces.push(Source::from(END));
    }
    if pieces.len() == 1 {
        document.with_scan(|scan| scan.examine_part(&part, data));
        return Ok(());
    }
    let len = pieces.iter().map(Source::len).sum();
    let (joined, part) = (Joined(pieces), part.unpacked_from(image.site.offset));
    let report = document.with_scan(|scan| scan.examine_part(&part, Source::stored(&joined, len)));
    if report.verdict == Verdict::Sound {
        let what = "The JPEG picture is whole, but has stray bytes or lacks its end marker";
        document.report(image.fault(&codes::ODD_IMAGE, what));
    }
    Ok(())
}

/// The stretches that remain when the bytes between the headers are left out.
fn without_stray_bytes(data: Source) -> Result<Vec<Source>, Fault> {
    let (mut pieces, mut piece_start, mut at) = (Vec::new(), 0, 0);
    for _ in 0..MOST_HEADERS {
        let bytes = data.up_to(at, MOST_STRAY_BYTES + 4)?;
        let mut headers = bytes.array_windows::<4>().zip(0..);
        let Some((&[_, marker, high, low], stray)) = headers
            .find(|([prefix, marker, ..], _)| *prefix == PREFIX && (0xc0..PREFIX).contains(marker))
        else {
            break;
        };
        // Further prefixes before a marker are allowed.
        if bytes[..stray as usize].iter().any(|&byte| byte != PREFIX) {
            pieces.push(data.slice(piece_start, at - piece_start));
            piece_start = at + stray;
        }
        at += stray + 2;
        match marker {
            START => {}
            START_OF_SCAN => break,
            _ => at += u64::from(u16::from_be_bytes([high, low])),
        }
    }
    pieces.push(data.slice(piece_start, u64::MAX));
    Ok(pieces)
}

struct Joined<'a>(Vec<Source<'a>>);

impl ReadAt for Joined<'_> {
    fn read_exact_at(&self, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
        for piece in &self.0 {
            let wanted = piece.slice(offset, buffer.len() as u64);
            let (front, back) = buffer.split_at_mut(wanted.len() as usize);
            wanted.read_exact_at(0, front)?;
            (offset, buffer) = (offset.saturating_sub(piece.len()), back);
        }
        Ok(())
    }
}
