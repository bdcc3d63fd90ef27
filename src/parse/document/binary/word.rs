//! Word for Windows: the file information block (FIB) and the tables that it points to.
//!
//! [MS-DOC] 2.5 describes Word 97. Versions 2 and 6 list the same tables in the same order, in
//! narrower fields.

use std::borrow::Cow;

use encoding_rs::{UTF_16LE, WINDOWS_1252};

use super::{encrypted, required_stream, word_pictures, word_text};
use crate::model::DateTime;
use crate::parse::container::ole2::CompoundFile;
use crate::parse::document::{Properties, Protection};
use crate::parse::{strings, windows};
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    BAD_HEADER: Malformed(Lost) "word.bad-header" "The header of the Word document is corrupt.";
    CUT: Malformed(Lost) "word.cut" "The document is shorter than its header says.";
    BAD_TABLE: Malformed(Lost) "word.bad-table" "One of the internal lists that hold the document's text order, styles or formatting is missing or corrupt.";
}

pub(crate) const STREAM: &str = "WordDocument";
/// Enough for every field that is read here.
const FIB_LEN: usize = 898;
const FIRST_WORD_6: u16 = 101;
const FIRST_WORD_97: u16 = 106;

const HAS_PICTURES: u16 = 1 << 3;
const ENCRYPTED: u16 = 1 << 8;
const USES_TABLE_1: u16 = 1 << 9;
const WRITE_RESERVED: u16 = 1 << 11;

/// A table, by its place in the FIB's list and by name.
#[derive(Clone, Copy)]
pub(super) struct Table(usize, &'static str);

const STYLES: Table = Table(1, "style sheet");
const ANNOTATIONS: Table = Table(4, "list of comments");
const SECTIONS: Table = Table(6, "list of sections");
pub(super) const CHARACTER_RUNS: Table = Table(12, "index of character formatting");
const PARAGRAPH_RUNS: Table = Table(13, "index of paragraph formatting");
const FONTS: Table = Table(15, "font table");
const FIELDS: Table = Table(16, "list of fields");
const SETTINGS: Table = Table(31, "block of document properties");
const STRINGS: Table = Table(32, "list of associated strings");
pub(super) const PIECES: Table = Table(33, "table of text pieces");
pub(super) const DRAWINGS: Table = Table(50, "list of drawings");
/// This place holds a FILETIME instead of a table.
const SAVE_TIME: Table = Table(87, "time of saving");

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Version {
    Word1,
    Word2,
    Word6,
    Word97,
}

impl Version {
    /// From the first bytes of a FIB.
    pub(crate) fn of(fib: &[u8]) -> Option<Self> {
        let mut bytes = Bytes::little(fib, 0);
        match (bytes.u16().ok()?, bytes.u16().ok()?) {
            (0xA59B, ..FIRST_WORD_6) => Some(Self::Word1),
            (0xA5DB, ..FIRST_WORD_6) => Some(Self::Word2),
            // Far Eastern and Macintosh editions have magic numbers of their own.
            (0x8000.., FIRST_WORD_6..FIRST_WORD_97) => Some(Self::Word6),
            (0xA5EC | 0xA5DC, FIRST_WORD_97..0x200) => Some(Self::Word97),
            _ => None,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Word1 => "1.0",
            Self::Word2 => "2.0",
            Self::Word6 => "6.0/95",
            Self::Word97 => "97-2003",
        }
    }
}

pub(super) struct Fib<'a> {
    bytes: Cow<'a, [u8]>,
    version: Version,
    /// Where it is in the file.
    pub offset: u64,
}

impl<'a> Fib<'a> {
    fn read(main: Source<'a>, offset: u64) -> Result<Self, Fault> {
        let bytes = main.up_to(0, FIB_LEN)?;
        let corrupt = || {
            BAD_HEADER.at(
                offset,
                "The document does not start with the header of any version of Word.",
            )
        };
        Ok(Self {
            version: Version::of(&bytes).ok_or_else(corrupt)?,
            bytes,
            offset,
        })
    }

    fn uint(&self, at: usize, len: usize) -> Result<u64, Fault> {
        let field = Bytes::little(self.bytes.get(at..).unwrap_or_default(), 0).uint(len);
        field.map_err(|_| CUT.at(self.offset, "The document is cut short inside its header."))
    }

    fn has_flag(&self, flag: u16) -> Result<bool, Fault> {
        Ok(self.uint(10, 2)? as u16 & flag != 0)
    }

    /// The offset and the length of a table.
    fn place(&self, table: Table) -> Result<(u64, u64), Fault> {
        let (list, width) = match self.version {
            Version::Word1 | Version::Word2 => (0x58, 2),
            Version::Word6 => (0x58, 4),
            Version::Word97 => (0x9A, 4),
        };
        let at = list + table.0 * (4 + width);
        Ok((self.uint(at, 4)?, self.uint(at + 4, width)?))
    }

    /// As [`Self::place`] in Word 97, whose header says how many tables it lists. `None` where the
    /// document has no such table.
    pub(super) fn listed_place(&self, table: Table) -> Result<Option<(u64, u64)>, Fault> {
        const COUNT_AT: usize = 0x98;
        let (offset, len) = self.place(table)?;
        let is_listed = (table.0 as u64) < self.uint(COUNT_AT, 2)?;
        Ok((is_listed && len > 0).then_some((offset, len)))
    }

    fn part<'t>(&self, table: Table, tables: Source<'t>) -> Result<Source<'t>, Fault> {
        let (offset, len) = self.place(table)?;
        tables
            .part(if len == 0 { 0 } else { offset }, len)
            .map_err(|_| {
                let text = format!(
                    "The {} should end at byte {} of its stream, which has {}.",
                    table.1,
                    offset + len,
                    tables.len()
                );
                BAD_TABLE.at(self.offset, text)
            })
    }

    pub(super) fn table<'t>(
        &self,
        table: Table,
        tables: Source<'t>,
        scan: &Scan,
    ) -> Result<Cow<'t, [u8]>, Fault> {
        let part = self.part(table, tables)?;
        scan.read(part, 0, part.len())
    }

    /// What the header says in the clear. An encrypted document goes no further.
    fn describe(&self, properties: &mut Properties) -> Result<(), Fault> {
        properties
            .language
            .offer(windows::language(self.uint(6, 2)? as u16));
        properties.has.pictures |= self.has_flag(HAS_PICTURES)?;
        properties
            .restrict_editing(self.version >= Version::Word6 && self.has_flag(WRITE_RESERVED)?);
        if self.has_flag(ENCRYPTED)? {
            properties.protect(Protection::Password);
            return Err(encrypted(self.offset));
        }
        Ok(())
    }
}

/// Reads a document in a compound file. `version` is set as soon as it is known.
pub(crate) fn read(
    file: &CompoundFile,
    version: &mut Option<&str>,
    properties: &mut Properties,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let main = required_stream(file, STREAM, scan)?;
    let fib = Fib::read(main.source(), main.file_offset(0))?;
    *version = Some(fib.version.name());
    properties.has.embedded_resources |= file.has_children("ObjectPool");
    fib.describe(properties)?;
    if fib.version < Version::Word97 {
        return read_tables(&fib, main.source(), main.source(), properties, scan);
    }
    // The summary has this time to the minute only.
    let (low, high) = fib.place(SAVE_TIME)?;
    properties.modified = windows::file_time(high << 32 | low).or(properties.modified);
    let tables = required_stream(
        file,
        if fib.has_flag(USES_TABLE_1)? {
            "1Table"
        } else {
            "0Table"
        },
        scan,
    )?;
    read_tables(&fib, main.source(), tables.source(), properties, scan)?;
    if scan.validate {
        let text = word_text::check(&fib, main.source(), tables.source(), scan)?;
        properties.has.tables |= text.has_table;
        word_pictures::check(file, &fib, [&main, &tables], &text.pieces, scan)?;
    }
    Ok(())
}

/// Reads a document of Word 1 or 2, which is the whole file.
pub(crate) fn read_bare(
    source: Source,
    properties: &mut Properties,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let fib = Fib::read(source, 0)?;
    properties
        .application
        .offer(Some(format!("Word {}", fib.version.name())));
    fib.describe(properties)?;
    read_tables(&fib, source, source, properties, scan)
}

fn read_tables(
    fib: &Fib,
    main: Source,
    tables: Source,
    properties: &mut Properties,
    scan: &mut Scan,
) -> Result<(), Fault> {
    // Before Word 97 the tables are in the main stream, and the header states its length.
    if fib.version < Version::Word97 {
        scan.keep(check_len(fib.uint(0x20, 4)?, main, fib.offset));
    }
    if fib.version == Version::Word1 {
        return Ok(());
    }
    for table in [STYLES, SECTIONS, CHARACTER_RUNS, PARAGRAPH_RUNS, PIECES] {
        scan.keep(fib.part(table, tables));
    }
    properties.has.annotations |= !fib.part(ANNOTATIONS, tables)?.is_empty();
    take_settings(&fib.table(SETTINGS, tables, scan)?, fib.version, properties);
    take_fonts(&fib.table(FONTS, tables, scan)?, fib.version, properties);
    take_fields(&fib.table(FIELDS, tables, scan)?, properties);
    if fib.version < Version::Word97 {
        take_strings(&fib.table(STRINGS, tables, scan)?, properties);
    }
    Ok(())
}

pub(super) fn check_len(stated: u64, document: Source, offset: u64) -> Result<(), Fault> {
    let len = document.len();
    if stated > len {
        return Err(CUT.at(
            offset,
            format!("The document is cut short: it should have {stated} bytes, but has {len}."),
        ));
    }
    Ok(())
}

/// The DOP (2.7.2). The summary takes precedence: its times are in UTC.
fn take_settings(settings: &[u8], version: Version, properties: &mut Properties) {
    /// Only comments, only forms, or only tracked changes.
    const LOCKS: u64 = 1 << 20 | 1 << 25 | 1 << 30;
    let field = |at: usize, len| Bytes::little(settings.get(at..)?, 0).uint(len).ok();
    let count = |at, len| field(at, len).filter(|count| (1..=i32::MAX as u64).contains(count));
    properties.created = properties.created.or(field(20, 4).and_then(local_time));
    properties.modified = properties.modified.or(field(24, 4).and_then(local_time));
    properties.words = properties.words.or(count(38, 4));
    properties.characters = properties.characters.or(count(42, 4));
    properties.pages = properties.pages.or(count(46, 2));
    if version >= Version::Word6 {
        properties.paragraphs = properties.paragraphs.or(count(48, 4));
        properties.lines = properties.lines.or(count(56, 4));
        properties.restrict_editing(field(4, 4).is_some_and(|flags| flags & LOCKS != 0));
    }
}

/// A DTTM (2.9.65).
fn local_time(packed: u64) -> Option<DateTime> {
    let bits = |from: u32, count: u32| (packed >> from & ((1 << count) - 1)) as u16;
    DateTime::from_date(1900 + bits(20, 9), bits(16, 4) as u8, bits(11, 5) as u8)?.at(
        bits(6, 5) as u8,
        bits(0, 6) as u8,
        0,
    )
}

/// Strings that each follow a byte with their length, after a header of `skipped` bytes.
fn counted_strings(table: &[u8], skipped: usize) -> impl Iterator<Item = &[u8]> {
    let mut bytes = Bytes::little(table.get(skipped..).unwrap_or_default(), 0);
    std::iter::from_fn(move || bytes.u8().and_then(|len| bytes.take(len.into())).ok())
}

fn take_fonts(table: &[u8], version: Version, properties: &mut Properties) {
    let (header_len, name_at, encoding) = match version {
        Version::Word1 | Version::Word2 => (2, 2, WINDOWS_1252),
        Version::Word6 => (2, 5, WINDOWS_1252),
        Version::Word97 => (4, 39, UTF_16LE),
    };
    for name in counted_strings(table, header_len)
        .take(u16::MAX.into())
        .filter_map(|font| font.get(name_at..))
    {
        properties.add_font(&strings::terminated(name, encoding));
    }
}

fn take_strings(table: &[u8], properties: &mut Properties) {
    let text = |index| {
        counted_strings(table, 2)
            .nth(index)
            .map(|text| strings::terminated(text, WINDOWS_1252))
    };
    let fields = [
        (2, &mut properties.title),
        (3, &mut properties.subject),
        (5, &mut properties.description),
        (6, &mut properties.author),
    ];
    fields
        .into_iter()
        .for_each(|(index, field)| field.offer(text(index)));
}

/// A list of positions, then two bytes for each: the mark, and the field's type at its start
/// (2.9.88, 2.9.90).
fn take_fields(table: &[u8], properties: &mut Properties) {
    const START: u8 = 0x13;
    const CONTENTS: u8 = 0x0D;
    const EMBED: u8 = 0x3A;
    const FORM_FIELDS: [u8; 3] = [0x46, 0x47, 0x53];
    const HYPERLINK: u8 = 0x58;
    let count = table.len().saturating_sub(4) / 6;
    let marks = table[table.len() - 2 * count..].as_chunks().0;
    for [_, kind] in marks.iter().filter(|[mark, _]| mark & 0x1F == START) {
        properties.has.outline |= *kind == CONTENTS;
        properties.has.embedded_resources |= *kind == EMBED;
        properties.has.forms |= FORM_FIELDS.contains(kind);
        properties.has.hyperlinks |= *kind == HYPERLINK;
    }
}
