//! The two summary property sets of an OLE2 file ([MS-OLEPS]; [MS-OSHARED] 2.3.3).

use encoding_rs::{Encoding, UTF_16LE};

use crate::model::DateTime;
use crate::parse::container::ole2::CompoundFile;
use crate::parse::document::Properties;
use crate::parse::{strings, windows};
use crate::source::{Bytes, Endian, Fault, Scan, Source, codes};

codes! {
    BAD_SUMMARY: Warning "office.bad-summary" "A summary of the document's properties cannot be read. The document does not depend on it.";
}

const SECTION_OFFSET_AT: usize = 44;
const MOST_PROPERTIES: u32 = 1024;
const LONGEST_TEXT: u32 = 64 << 10;
const MACINTOSH: u32 = 1;

const CODE_PAGE: u32 = 1;
const VT_I2: u32 = 2;
const VT_I4: u32 = 3;
const VT_UI4: u32 = 19;
const VT_LPSTR: u32 = 30;
const VT_LPWSTR: u32 = 31;
const VT_FILETIME: u32 = 64;

pub(crate) fn read(file: &CompoundFile, properties: &mut Properties, scan: &mut Scan) {
    type Take = fn(&Section, &mut Properties);
    for (name, take) in [
        ("\u{5}SummaryInformation", take_summary as Take),
        ("\u{5}DocumentSummaryInformation", take_document_summary),
    ] {
        let Some(entry) = file.find(name).filter(|entry| entry.size > 0) else {
            continue;
        };
        let stream = file.stream(entry, u64::MAX, scan);
        match Section::first(stream.source()) {
            Some(section) => take(&section, properties),
            None if stream.len() < entry.size => {}
            None => scan.report(BAD_SUMMARY.at(
                stream.file_offset(0),
                format!("The stream '{}' is corrupt.", &name[1..]),
            )),
        }
    }
}

fn take_summary(section: &Section, properties: &mut Properties) {
    const TITLE: u32 = 2;
    const SUBJECT: u32 = 3;
    const AUTHOR: u32 = 4;
    const COMMENTS: u32 = 6;
    const CREATED: u32 = 12;
    const SAVED: u32 = 13;
    const PAGES: u32 = 14;
    const WORDS: u32 = 15;
    const CHARACTERS: u32 = 16;
    const APPLICATION: u32 = 18;
    properties.title.offer(section.text(TITLE));
    properties.subject.offer(section.text(SUBJECT));
    properties.author.offer(section.text(AUTHOR));
    properties.description.offer(section.text(COMMENTS));
    properties.application.offer(section.text(APPLICATION));
    (properties.created, properties.modified) = (section.time(CREATED), section.time(SAVED));
    properties.pages = section.count(PAGES);
    (properties.words, properties.characters) = (section.count(WORDS), section.count(CHARACTERS));
}

fn take_document_summary(section: &Section, properties: &mut Properties) {
    const CATEGORY: u32 = 2;
    const LINES: u32 = 5;
    const PARAGRAPHS: u32 = 6;
    const SLIDES: u32 = 7;
    const VERSION: u32 = 23;
    const LANGUAGE: u32 = 28;
    properties.category.offer(section.text(CATEGORY));
    properties.language.offer(section.text(LANGUAGE));
    (properties.lines, properties.paragraphs) = (section.count(LINES), section.count(PARAGRAPHS));
    properties.pages = section
        .count(SLIDES)
        .filter(|slides| *slides > 0)
        .or(properties.pages);
    let version = section.count(VERSION).filter(|version| *version > 0);
    properties
        .application_version
        .offer(version.map(|version| format!("{}.{:04}", version >> 16, version & 0xFFFF)));
}

struct Section<'a> {
    source: Source<'a>,
    endian: Endian,
    encoding: &'static Encoding,
    /// The identifier and the offset of each property.
    index: Vec<(u32, u32)>,
}

impl<'a> Section<'a> {
    fn first(stream: Source<'a>) -> Option<Self> {
        let header = stream.array::<{ SECTION_OFFSET_AT + 4 }>(0).ok()?;
        let endian = match header {
            [0xFE, 0xFF, ..] => Endian::Little,
            [0xFF, 0xFE, ..] => Endian::Big,
            _ => return None,
        };
        let field = |at: usize| Bytes::new(&header[at..], 0, endian).u32().ok();
        let source = stream.slice(field(SECTION_OFFSET_AT)?.into(), u64::MAX);
        let mut section = Self {
            source,
            endian,
            encoding: encoding_rs::WINDOWS_1252,
            index: Vec::new(),
        };
        let rows = 1..=u64::from(section.uint(4, 4).ok()?.min(MOST_PROPERTIES.into()) as u32);
        let row = |row: u64| {
            Ok((
                section.uint(row * 8, 4)? as u32,
                section.uint(row * 8 + 4, 4)? as u32,
            ))
        };
        section.index = rows.map(row).collect::<Result<_, Fault>>().ok()?;
        let by_system = if field(4)? >> 16 == MACINTOSH {
            windows::MAC_ROMAN
        } else {
            windows::WESTERN
        };
        section.encoding = windows::encoding(
            section
                .count(CODE_PAGE)
                .map_or(by_system, |page| page as u16),
        );
        Some(section)
    }

    fn uint(&self, offset: u64, len: usize) -> Result<u64, Fault> {
        Bytes::new(&self.source.bytes(offset, len)?, 0, self.endian).uint(len)
    }

    /// A property's type, and the offset of its value.
    fn find(&self, id: u32) -> Option<(u32, u64)> {
        let offset = u64::from(self.index.iter().find(|(listed, _)| *listed == id)?.1);
        Some((self.uint(offset, 4).ok()? as u32 & 0xFFFF, offset + 4))
    }

    fn count(&self, id: u32) -> Option<u64> {
        match self.find(id)? {
            (VT_I2, offset) => self.uint(offset, 2).ok(),
            (VT_I4 | VT_UI4, offset) => self
                .uint(offset, 4)
                .ok()
                .filter(|count| i32::try_from(*count).is_ok()),
            _ => None,
        }
    }

    fn time(&self, id: u32) -> Option<DateTime> {
        let (VT_FILETIME, offset) = self.find(id)? else {
            return None;
        };
        windows::file_time(self.uint(offset + 4, 4).ok()? << 32 | self.uint(offset, 4).ok()?)
    }

    fn text(&self, id: u32) -> Option<String> {
        let (kind, offset) = self.find(id)?;
        let len = self.uint(offset, 4).ok()?.min(LONGEST_TEXT.into()) as usize;
        let (len, encoding) = match kind {
            VT_LPSTR => (len, self.encoding),
            VT_LPWSTR => (len * 2, UTF_16LE),
            _ => return None,
        };
        Some(strings::terminated(
            &self.source.up_to(offset + 4, len).ok()?,
            encoding,
        ))
    }
}
