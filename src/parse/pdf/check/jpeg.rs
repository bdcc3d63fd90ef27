//! JPEG data as PDF readers take it. They pass over a few stray bytes round its headers, take its
//! height from the PDF and do not wait for its end marker, so it is tidied in those ways before the
//! engine judges it.

use std::io;
use std::ops::RangeInclusive;

use super::images::Image;
use crate::model::Verdict;
use crate::parse::image::jpeg::UNREFINED;
use crate::parse::pdf::{Document, codes};
use crate::source::{Fault, Part, PartReport, ReadAt, Scan, Source};

const PREFIX: u8 = 0xff;
/// The frame headers of baseline, extended and progressive images.
const FRAMES: RangeInclusive<u8> = 0xc0..=0xc2;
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
    // A wiped end must not be made to look whole.
    let adds_end = end.is_none() && !tail.ends_with(&[0; 4]);
    let joined_part = part.clone().unpacked_from(image.site.offset);
    let examine_joined = |pieces: Vec<Source>, scan: &mut Scan| {
        let mut joined = Joined(pieces);
        if adds_end {
            joined.0.push(Source::from(END));
        }
        let len = joined.0.iter().map(Source::len).sum();
        scan.examine_part(&joined_part, Source::stored(&joined, len))
    };
    let judge = |report: PartReport, untidiness: &str| {
        // Only the end marker shows that the passes were meant to stop short of full detail.
        if adds_end && report.warns_of(&UNREFINED) {
            let what = "The JPEG picture is cut short before its last pass";
            return Err(image.fault(&codes::BAD_IMAGE, what));
        }
        if report.verdict == Verdict::Sound {
            let what = format!("The JPEG picture is whole, but {untidiness}");
            document.report(image.fault(&codes::ODD_IMAGE, &what));
        }
        Ok(())
    };

    let height = image.size(document, "Height");
    let height = height.and_then(|rows| u16::try_from(rows).ok().map(u16::to_be_bytes));
    if let Some(height) = &height
        && let (pieces, true) = tidy(data, Some(height))?
    {
        // The JPEG's own height may be the true one, so this is only a trial.
        let trial = document.with_scan(|scan| scan.aside(|scan| Ok(examine_joined(pieces, scan))));
        if let Some(report) = trial.0.filter(|report| report.verdict == Verdict::Sound) {
            return judge(report, "its header does not state its true height");
        }
    }
    let (pieces, _) = tidy(data, None)?;
    if pieces.len() == 1 && !adds_end {
        document.with_scan(|scan| scan.examine_part(&part, data));
        return Ok(());
    }
    let report = document.with_scan(|scan| examine_joined(pieces, scan));
    judge(report, "has stray bytes or lacks its end marker")
}

/// The stretches that remain when the bytes between the headers are left out, and whether `height`
/// has replaced one that is open or greater. A scanner writes the frame header before it knows how
/// long the sheet is.
fn tidy<'a>(
    data: Source<'a>,
    height: Option<&'a [u8; 2]>,
) -> Result<(Vec<Source<'a>>, bool), Fault> {
    /// From the frame header's length, which the precision follows.
    const HEIGHT_AT: u64 = 3;
    let (mut pieces, mut piece_start, mut at) = (Vec::new(), 0, 0);
    let mut is_height_replaced = false;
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
        let len = u64::from(u16::from_be_bytes([high, low]));
        if FRAMES.contains(&marker)
            && len >= HEIGHT_AT + 2
            && let Some(height) = height
            && let &[high, low] = &*data.up_to(at + HEIGHT_AT, 2)?
            && ([high, low] == [0, 0] || [high, low] > *height)
        {
            pieces.push(data.slice(piece_start, at + HEIGHT_AT - piece_start));
            pieces.push(Source::from(&height[..]));
            (piece_start, is_height_replaced) = (at + HEIGHT_AT + 2, true);
        }
        match marker {
            START => {}
            START_OF_SCAN => break,
            _ => at += len,
        }
    }
    pieces.push(data.slice(piece_start, u64::MAX));
    Ok((pieces, is_height_replaced))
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
