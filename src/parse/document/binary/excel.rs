//! Excel's records, BIFF2 to BIFF8 ([MS-XLS] 2.1.4, 2.4).

use std::collections::BTreeSet;

use encoding_rs::{Encoding, UTF_16LE, WINDOWS_1252};

use super::drawing::{Located, Pictures};
use super::encrypted;
use crate::parse::container::ole2::{CompoundFile, Entry, Stream};
use crate::parse::document::{Properties, Protection};
use crate::parse::{strings, windows};
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    BAD_RECORD: Malformed(Lost) "excel.bad-record" "The workbook's data is corrupt, and cannot be read past that point.";
    CUT: Malformed(Lost) "excel.cut" "The workbook is cut short.";
    MISSING_SHEET: Malformed(Lost) "excel.missing-sheet" "A sheet that the workbook lists is not where it says.";
}

const HEADER_LEN: usize = 4;
/// Without validation, only so much of the workbook's own records is read.
const LONGEST_SURVEY: u64 = 256 << 10;
/// Some writers leave an empty record here and there. So many in a row are a wiped block.
const WIPED_RUN: usize = 16;

const EOF: u16 = 0x000A;
const PROTECT: u16 = 0x0012;
const NOTE: u16 = 0x001C;
const FILE_PASS: u16 = 0x002F;
const FONT: u16 = 0x0031;
const FONT_BIFF3: u16 = 0x0231;
const CONTINUE: u16 = 0x003C;
const CODE_PAGE: u16 = 0x0042;
const IMAGE: u16 = 0x007F;
const BOUND_SHEET: u16 = 0x0085;
const WRITE_PROTECT: u16 = 0x0086;
const OBJECT: u16 = 0x005D;
const DRAWING_GROUP: u16 = 0x00EB;
const HYPERLINK: u16 = 0x01B8;
const TABLE_FEATURE: u16 = 0x0872;

/// What the record that opens a workbook or a sheet says.
#[derive(Clone, Copy)]
pub(crate) struct Opening {
    /// Of BIFF.
    pub version: u8,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A workbook, a worksheet or a Visual Basic module.
    Usual,
    Chart,
    Macros,
    Workspace,
    Unknown,
}

impl Opening {
    pub(crate) fn parse(bytes: &[u8]) -> Option<Self> {
        let mut bytes = Bytes::little(bytes, 0);
        let mut field = || bytes.u16().ok();
        let (record, len, stated, kind) = (field()?, field()?, field()?, field()?);
        let version = match (record, stated) {
            (0x0009, _) => 2,
            (0x0209, _) => 3,
            (0x0409, _) => 4,
            (0x0809, 0x0600) => 8,
            (0x0809, _) => 5,
            _ => return None,
        };
        let kind = match kind {
            0x05 | 0x06 | 0x10 => Kind::Usual,
            0x20 => Kind::Chart,
            0x40 => Kind::Macros,
            // Excel 4 gives its workbooks the number of a workspace.
            0x100 if version == 4 => Kind::Usual,
            0x100 => Kind::Workspace,
            _ => Kind::Unknown,
        };
        (4..=20).contains(&len).then_some(Self { version, kind })
    }
}

/// The BIFF version, if `bytes` start as a known kind of workbook or sheet does.
pub(crate) fn version(bytes: &[u8]) -> Option<u8> {
    let opening = Opening::parse(bytes)?;
    (opening.kind != Kind::Unknown).then_some(opening.version)
}

/// As PRONOM spells it.
pub(crate) fn version_name(version: u8) -> &'static str {
    match version {
        2 => "2",
        3 => "3",
        4 => "4",
        5 => "5/95",
        _ => "8",
    }
}

pub(crate) fn stream<'f>(file: &'f CompoundFile) -> Option<&'f Entry> {
    file.find("Workbook").or_else(|| file.find("Book"))
}

struct Workbook<'a> {
    version: u8,
    encoding: &'static Encoding,
    /// The sheets that are listed and not yet met.
    awaited: BTreeSet<u64>,
    properties: &'a mut Properties,
}

/// `locate` turns a position in `records` into an offset in the file.
pub(crate) fn read(
    records: Source,
    locate: &dyn Fn(u64) -> u64,
    properties: &mut Properties,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let corrupt = |position| {
        BAD_RECORD.at(
            locate(position),
            "The workbook's records are corrupt from this point.",
        )
    };
    let cut = |position| {
        CUT.at(
            locate(position),
            "The workbook is cut short: its last sheet does not end.",
        )
    };
    let Opening { version, .. } =
        Opening::parse(&records.up_to(0, 8)?).ok_or_else(|| corrupt(0))?;
    let mut workbook = Workbook {
        version,
        encoding: WINDOWS_1252,
        awaited: BTreeSet::new(),
        properties,
    };
    let (mut reader, mut depth) = (records.reader_at(0), 0u64);
    let (mut drawings, mut in_drawings, mut empty_run) = (Stream::new(records), false, 0);
    while scan.validate
        || (reader.position() < LONGEST_SURVEY && (depth > 0 || reader.position() == 0))
    {
        let position = reader.position();
        let ahead = reader.peek(2 * HEADER_LEN)?;
        let opens = Opening::parse(ahead).is_some();
        if depth == 0 && !opens {
            // Padding may lie between the sheets, and after the last.
            match workbook.awaited.range(position + 1..).next() {
                Some(next) if *next < records.len() => reader.set_position(*next),
                _ => break,
            }
            continue;
        }
        let [a, b, c, d] = *ahead.first_chunk().ok_or_else(|| cut(position))?;
        let (record, len) = (
            u16::from_le_bytes([a, b]),
            HEADER_LEN + usize::from(u16::from_le_bytes([c, d])),
        );
        let body = reader
            .peek(len)?
            .get(HEADER_LEN..len)
            .ok_or_else(|| cut(position))?;
        empty_run = if record == 0 && body.is_empty() {
            empty_run + 1
        } else {
            0
        };
        in_drawings = record == DRAWING_GROUP || (in_drawings && record == CONTINUE);
        match record {
            _ if in_drawings && !body.is_empty() => {
                drawings.push(position + HEADER_LEN as u64, body.len() as u64);
                scan.check_block(drawings.held_bytes(), position)?;
            }
            _ if opens => {
                workbook.awaited.remove(&position);
                depth += 1;
            }
            EOF => depth -= 1,
            _ if empty_run == WIPED_RUN => {
                return Err(corrupt(position - ((WIPED_RUN - 1) * HEADER_LEN) as u64));
            }
            FILE_PASS => {
                workbook.properties.protect(Protection::Password);
                return Err(encrypted(locate(position)));
            }
            _ => workbook.take(record, body),
        }
        scan.check_entries(workbook.awaited.len() as u64, position)?;
        reader.advance(len);
    }
    workbook.properties.restrict_editing(false);
    if scan.validate
        && let Some(position) = workbook.awaited.first()
    {
        let text = format!(
            "{} of the sheets that the workbook lists cannot be found.",
            workbook.awaited.len()
        );
        return Err(MISSING_SHEET.at(locate(*position), text));
    }
    if !scan.validate || version < 8 {
        return Ok(());
    }
    let group = Located {
        bytes: drawings.source(),
        locate: &|position| locate(drawings.file_offset(position)),
    };
    Pictures::default().check_store(group, 0, None, scan)
}

impl Workbook<'_> {
    fn take(&mut self, record: u16, body: &[u8]) {
        const PICTURE: u8 = 8;
        const VISUAL_BASIC_MODULE: u8 = 6;
        let has = &mut self.properties.has;
        match (record, body) {
            (BOUND_SHEET, [a, b, c, d, _, kind, ..])
                if self.version >= 5 && *kind != VISUAL_BASIC_MODULE =>
            {
                // Some writers leave the position out, and readers take the sheets in order.
                let position = u32::from_le_bytes([*a, *b, *c, *d]);
                if position > 0 {
                    self.awaited.insert(position.into());
                }
            }
            (CODE_PAGE, [low, high]) => {
                self.encoding = windows::encoding(u16::from_le_bytes([*low, *high]))
            }
            (FONT | FONT_BIFF3, _) => {
                if let Some(name) = self.font_name(body) {
                    self.properties.add_font(&name);
                }
            }
            (PROTECT, [1, 0]) | (WRITE_PROTECT, _) => self.properties.restrict_editing(true),
            (IMAGE, _) | (OBJECT, [_, _, _, _, PICTURE, 0, ..]) => has.pictures = true,
            (NOTE, _) => has.annotations = true,
            (HYPERLINK, _) => has.hyperlinks = true,
            (TABLE_FEATURE, _) => has.tables = true,
            _ => {}
        }
    }

    fn font_name(&self, font: &[u8]) -> Option<String> {
        let len_at = match self.version {
            2 => 4,
            3 | 4 => 6,
            _ => 14,
        };
        let (len, name) = font.get(len_at..)?.split_first()?;
        let (name, width, encoding) = match (self.version, name) {
            (8, [0, name @ ..]) => (name, 1, WINDOWS_1252),
            (8, [_, name @ ..]) => (name, 2, UTF_16LE),
            _ => (name, 1, self.encoding),
        };
        Some(strings::terminated(
            name.get(..usize::from(*len) * width)?,
            encoding,
        ))
    }
}
