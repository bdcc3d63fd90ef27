//! The segments of embedded JBIG2 data (ITU-T T.88, 7.2 and 7.4).

use std::collections::HashSet;

use super::damaged;
use crate::parse::pdf::check::images::Image;
use crate::parse::pdf::lexer::is_space;
use crate::parse::pdf::zeros::ZeroWatch;
use crate::source::{Fault, Scan, Source, general};

const UNKNOWN_LEN: u32 = u32::MAX;
/// The size, place and operator with which each region begins. Its flags follow.
const REGION_LEN: u64 = 17;
/// No segment has more before its coded data: a generic region with twelve adaptive pixels.
const LONGEST_PREAMBLE: u64 = 42;
/// The marker that ends arithmetic data, and the row count that can follow it.
const LONGEST_ENDING: u64 = 8;
const ARITHMETIC_END: [u8; 2] = [0xff, 0xac];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Symbols,
    Text,
    Patterns,
    /// A halftone or a generic region.
    Region,
    Refinement,
    Page,
    EndOfFile,
    Other,
}

impl Kind {
    fn of(flags: u8) -> Option<Self> {
        Some(match flags & 0x3f {
            0 => Self::Symbols,
            4 | 6 | 7 => Self::Text,
            16 => Self::Patterns,
            20 | 22 | 23 | 36 | 38 | 39 => Self::Region,
            40 | 42 | 43 => Self::Refinement,
            48 => Self::Page,
            51 => Self::EndOfFile,
            49 | 50 | 52..=54 | 62 => Self::Other,
            _ => return None,
        })
    }

    /// The length of the fields that every segment of the kind has.
    fn least_len(self) -> u64 {
        match self {
            Self::Symbols => 10,
            Self::Patterns => 7,
            Self::Region | Self::Refinement => REGION_LEN + 1,
            Self::Text => REGION_LEN + 6,
            Self::Page => 19,
            Self::EndOfFile | Self::Other => 0,
        }
    }

    /// The lowest bit of the flags chooses Huffman or fax codes instead.
    fn is_arithmetic(self, data: Source) -> Result<bool, Fault> {
        let flags_at = match self {
            Self::Patterns => 0,
            Self::Symbols => 1,
            Self::Region => REGION_LEN,
            Self::Text => REGION_LEN + 1,
            Self::Refinement => return Ok(true),
            Self::Page | Self::EndOfFile | Self::Other => return Ok(false),
        };
        Ok(data.array::<1>(flags_at)?[0] & 1 == 0)
    }
}

#[derive(Default)]
pub(super) struct Found {
    pub numbers: HashSet<u32>,
    pub has_page: bool,
}

/// `shared` are the numbers of the segments that lie in another stream.
pub(super) fn walk(
    mut data: Source,
    shared: &HashSet<u32>,
    image: &Image,
    scan: &mut Scan,
) -> Result<Found, Fault> {
    let mut found = Found::default();
    while !is_padding(data)? {
        scan.work(1, image.site.offset)?;
        scan.check_entries(found.numbers.len() as u64, image.site.offset)?;
        let kind = match read_segment(&mut data, &mut found, shared, image, scan) {
            Err(fault) if fault.code == &general::ENDS_EARLY => {
                return Err(damaged(image, "is cut short"));
            }
            kind => kind?,
        };
        found.has_page |= kind == Kind::Page;
        if kind == Kind::EndOfFile {
            break;
        }
    }
    Ok(found)
}

/// Nothing, or blanks that are too few to be a segment's header.
fn is_padding(rest: Source) -> Result<bool, Fault> {
    const SHORTEST_HEADER: usize = 11;
    let bytes = rest.up_to(0, SHORTEST_HEADER)?;
    Ok(bytes.len() < SHORTEST_HEADER && bytes.iter().all(|&byte| is_space(byte)))
}

/// Takes a big-endian number from the front of `rest`.
fn take(rest: &mut Source, len: u64) -> Result<u32, Fault> {
    let bytes = rest.bytes(0, len as usize)?;
    *rest = rest.slice(len, u64::MAX);
    Ok(bytes
        .iter()
        .fold(0, |value, &byte| value << 8 | u32::from(byte)))
}

fn read_segment(
    rest: &mut Source,
    found: &mut Found,
    shared: &HashSet<u32>,
    image: &Image,
    scan: &mut Scan,
) -> Result<Kind, Fault> {
    let garbled = || damaged(image, "has a garbled segment");
    let (number, flags) = (take(rest, 4)?, take(rest, 1)? as u8);
    let kind = Kind::of(flags).ok_or_else(garbled)?;
    let first = take(rest, 1)?;
    let reference_count = match first >> 5 {
        count @ ..=4 => count,
        7 => {
            let count = (first & 0x1f) << 24 | take(rest, 3)?;
            *rest = rest.slice(u64::from(count / 8 + 1), u64::MAX);
            count
        }
        _ => return Err(garbled()),
    };
    let reference_len = match number {
        ..=256 => 1,
        257..=65_536 => 2,
        _ => 4,
    };
    let mut has_known_reference = false;
    for _ in 0..reference_count {
        scan.work(1, image.site.offset)?;
        let referred = take(rest, reference_len)?;
        has_known_reference |= found.numbers.contains(&referred) || shared.contains(&referred);
    }
    if kind == Kind::Text && reference_count > 0 && !has_known_reference {
        return Err(damaged(
            image,
            "needs a dictionary of symbols that is missing",
        ));
    }
    let page_number_len = if flags & 0x40 == 0 { 1 } else { 4 };
    take(rest, page_number_len)?;
    let len = match take(rest, 4)? {
        UNKNOWN_LEN if kind == Kind::Region => measure_region(*rest)?,
        len => len.into(),
    };
    let data = rest.part(0, len)?;
    *rest = rest.slice(len, u64::MAX);
    if len < kind.least_len() {
        return Err(garbled());
    }
    if kind.is_arithmetic(data)? && !could_be_arithmetic(data)? {
        return Err(damaged(image, "holds bytes that no encoder writes"));
    }
    found.numbers.insert(number);
    Ok(kind)
}

/// A region of unknown length ends with a marker and the number of its rows (7.2.7).
fn measure_region(rest: Source) -> Result<u64, Fault> {
    let [flags] = rest.array(REGION_LEN)?;
    let (is_fax, template, is_extended) = (flags & 1 != 0, flags >> 1 & 3, flags & 0x10 != 0);
    let (adaptive_len, marker) = match (is_fax, template, is_extended) {
        (true, ..) => (0, [0, 0]),
        (false, 0, true) => (24, ARITHMETIC_END),
        (false, 0, false) => (8, ARITHMETIC_END),
        (false, ..) => (2, ARITHMETIC_END),
    };
    let mut reader = rest.reader_at(REGION_LEN + 1 + adaptive_len);
    // Without the marker, this is a length that runs past the end.
    reader.find(&marker)?;
    Ok(reader.position() + 6)
}

/// The coder stuffs a zero bit behind each 0xFF (E.2.7), and its output is too close to random for
/// a sector of zeros.
fn could_be_arithmetic(segment: Source) -> Result<bool, Fault> {
    let coded = segment.slice(
        LONGEST_PREAMBLE,
        segment
            .len()
            .saturating_sub(LONGEST_PREAMBLE + LONGEST_ENDING),
    );
    let (mut reader, mut zeros) = (coded.reader_at(0), ZeroWatch::default());
    loop {
        let bytes = reader.peek(2)?;
        let Some(len @ 1..) = bytes.len().checked_sub(1) else {
            return Ok(true);
        };
        let marker = memchr::memchr_iter(0xff, &bytes[..len]).find(|&at| bytes[at + 1] > 0x8f);
        zeros.finds_gap(&bytes[..marker.unwrap_or(len)]);
        if zeros.has_seen_sector() {
            return Ok(false);
        }
        if let Some(at) = marker {
            return Ok(bytes[at..].starts_with(&ARITHMETIC_END));
        }
        reader.advance(len);
    }
}
