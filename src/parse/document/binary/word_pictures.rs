//! The pictures of a Word 97 document. Those that float are in its drawing group. Each of those in
//! the text is a special character, whose formatting says where its data lies ([MS-DOC] 1.3.5).

use std::collections::BTreeSet;
use std::ops::Range;

use super::drawing::{Located, Pictures, keep_damage};
use super::word::{BAD_TABLE, CHARACTER_RUNS, DRAWINGS, Fib};
use crate::parse::container::ole2::{CompoundFile, Stream};
use crate::parse::document::pictures::report_linked;
use crate::parse::strings;
use crate::source::{Bytes, Fault, Scan, Source, general};

const PAGE_LEN: usize = 512;
const MOST_RUNS: usize = 101;
const PICTURE_CHARACTER: u8 = 1;

const PICTURE_LOCATION: u16 = 0x6A03;
const IS_SPECIAL: u16 = 0x0855;
/// With one of these, the location is that of a form field or an embedded object.
const IS_FORM_DATA: u16 = 0x0806;
const IS_OBJECT: [u16; 2] = [0x080A, 0x0856];

/// `text` is where the pieces of the text lie in `main`, in order.
pub(super) fn check(
    file: &CompoundFile,
    fib: &Fib,
    [main, tables]: [&Stream; 2],
    text: &[Range<u64>],
    scan: &mut Scan,
) -> Result<(), Fault> {
    let mut pictures = Pictures::default();
    if let Some((start, len)) = fib.listed_place(DRAWINGS)? {
        let group = Located {
            bytes: tables.source().slice(start, len),
            locate: &|position| tables.file_offset(start + position),
        };
        let delayed = Located {
            bytes: main.source(),
            locate: &|position| main.file_offset(position),
        };
        let checked = pictures.check_store(group, 0, Some(delayed), scan);
        keep_damage(checked, scan)?;
    }
    let locations = locations(fib, main, tables.source(), text, scan)?;
    let Some(entry) = file.find("Data") else {
        if !locations.is_empty() {
            note_dropped(main.file_offset(0), scan);
        }
        return Ok(());
    };
    let stream = file.stream(entry, u64::MAX, scan);
    let data = Located {
        bytes: stream.source(),
        locate: &|position| stream.file_offset(position),
    };
    for location in locations {
        let checked = check_inline(data, location.into(), &mut pictures, scan);
        keep_damage(checked, scan)?;
    }
    Ok(())
}

/// From the pages of character formatting (2.8.5, 2.9.33).
fn locations(
    fib: &Fib,
    main: &Stream,
    tables: Source,
    text: &[Range<u64>],
    scan: &mut Scan,
) -> Result<BTreeSet<u32>, Fault> {
    const PAGE_NUMBER_BITS: u32 = 0x3F_FFFF;
    // A fast save leaves deleted text, with its formatting, in the stream.
    let is_in_text = |position: u64| {
        let after = text.partition_point(|piece| piece.start <= position);
        text[..after]
            .last()
            .is_some_and(|piece| position < piece.end)
    };
    let index = fib.table(CHARACTER_RUNS, tables, scan)?;
    let page_count = index.len().saturating_sub(4) / 8;
    let mut locations = BTreeSet::new();
    for number in index[index.len() - 4 * page_count..].as_chunks().0 {
        let start = u64::from(u32::from_le_bytes(*number) & PAGE_NUMBER_BITS) * PAGE_LEN as u64;
        let offset = main.file_offset(start);
        scan.work(MOST_RUNS as u64, offset)?;
        scan.check_entries(locations.len() as u64, offset)?;
        let page = main.source().up_to(start, PAGE_LEN)?;
        let Some(runs) = runs(&page, main.len()) else {
            let text = "A block of the text's formatting is missing or corrupt.";
            scan.report(BAD_TABLE.at(offset, text));
            continue;
        };
        for (position, formatting) in runs {
            if let Some(location) = picture_location(formatting)
                && is_in_text(position)
                && main.source().array(position)? == [PICTURE_CHARACTER]
            {
                locations.insert(location);
            }
        }
    }
    Ok(locations)
}

/// Where each run of a page starts, and its formatting. `None` if the page is wiped or is noise.
fn runs(page: &[u8], stream_len: u64) -> Option<impl Iterator<Item = (u64, &[u8])>> {
    let count = usize::from(*page.get(PAGE_LEN - 1)?);
    let start = |run: &[u8; 4]| u64::from(u32::from_le_bytes(*run));
    if count > MOST_RUNS || page == [0; PAGE_LEN] || start(page.first_chunk()?) > stream_len {
        return None;
    }
    let (starts, rest) = page.split_at(4 * (count + 1));
    let runs = starts.as_chunks::<4>().0.iter().zip(&rest[..count]);
    let formatted = runs.filter(|(_, words)| **words > 0);
    Some(formatted.filter_map(move |(run, words)| {
        let (len, formatting) = page[2 * usize::from(*words)..].split_first()?;
        Some((start(run), formatting.get(..usize::from(*len))?))
    }))
}

/// Formatting is a list of codes, whose top three bits give the length of their value (2.2.5.1).
fn picture_location(formatting: &[u8]) -> Option<u32> {
    let (mut bytes, mut location) = (Bytes::little(formatting, 0), None);
    let (mut is_special, mut is_other) = (false, false);
    while let Ok(code) = bytes.u16() {
        let len = match code >> 13 {
            0 | 1 => 1,
            2 | 4 | 5 => 2,
            7 => 3,
            3 => 4,
            _ => bytes.u8().ok()?.into(),
        };
        let mut value = bytes.part(len).ok()?;
        match code {
            PICTURE_LOCATION => location = value.u32().ok(),
            IS_SPECIAL => is_special = value.u8().ok()? & 1 != 0,
            _ if code == IS_FORM_DATA || IS_OBJECT.contains(&code) => {
                is_other |= value.u8().ok()? & 1 != 0;
            }
            _ => {}
        }
    }
    if is_special && !is_other {
        location
    } else {
        None
    }
}

/// A header, perhaps the name of a linked file, then a shape and its pictures (2.9.190, 2.9.192).
fn check_inline(
    data: Located,
    location: u64,
    pictures: &mut Pictures,
    scan: &mut Scan,
) -> Result<(), Fault> {
    const HEADER_LEN: u64 = 0x44;
    const SHAPE: u16 = 0x64;
    /// A shape, and the bitmap and TIFF files of Word 6, which have only their name.
    const LINKED: [u16; 3] = [0x66, 0x5E, 0x63];
    let offset = (data.locate)(location);
    if !data.bytes.holds(location, HEADER_LEN) {
        note_dropped(offset, scan);
        return Ok(());
    }
    let header = data.bytes.array::<8>(location)?;
    let mut fields = Bytes::little(&header, offset);
    let (len, header_len, kind) = (fields.uint(4)?, fields.uint(2)?, fields.u16()?);
    if header_len != HEADER_LEN || len < HEADER_LEN || !data.bytes.holds(location, len) {
        return Err(pictures.lost(offset));
    }
    let (start, end) = (location + HEADER_LEN, location + len);
    if kind == SHAPE {
        pictures.check_inline(data, start, end, scan)?;
    } else if LINKED.contains(&kind) && start < end {
        let [name_len] = data.bytes.array(start)?;
        let name = data.bytes.up_to(start + 1, name_len.into())?;
        if pictures.check_inline(data, start + 1 + u64::from(name_len), end, scan)? == 0 {
            report_linked(&strings::utf8_or_western(&name), offset, scan);
        }
    }
    Ok(())
}

/// Word leaves such a mark where it has dropped a picture, so this is no proof of damage.
fn note_dropped(offset: u64, scan: &mut Scan) {
    let text = "The text marks the place of a picture for which the document holds no data.";
    scan.report(general::PART_NOT_CHECKED.at(offset, text));
}
