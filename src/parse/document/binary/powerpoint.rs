//! PowerPoint 97 to 2003: the chain of edits, and the records that they keep alive ([MS-PPT] 2.1.2,
//! 2.3).

use std::collections::BTreeMap;

use encoding_rs::UTF_16LE;

use super::drawing::{DRAWING_GROUP, Located, Pictures, STORE_ENTRY};
use super::record::{CONTAINER, HEADER_LEN, Record};
use super::{encrypted, required_stream};
use crate::parse::container::ole2::{CompoundFile, Stream};
use crate::parse::container::zip;
use crate::parse::document::{Properties, Protection};
use crate::parse::strings;
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    BAD_RECORD: Malformed(Lost) "powerpoint.bad-record" "Part of the presentation's data is missing or corrupt.";
}

pub(crate) const STREAM: &str = "PowerPoint Document";

const PLAIN_TOKEN: u32 = 0xE391_C05F;
const ENCRYPTED_TOKEN: u32 = 0xF3D1_C4DF;
const FONT_NAME_LEN: usize = 64;

const DOCUMENT: u16 = 0x03E8;
const SLIDE: u16 = 0x03EE;
const FONT_ENTITY: u16 = 0x0FB7;
const HYPERLINK: u16 = 0x0FD7;
const USER_EDIT: u16 = 0x0FF5;
const EMBEDDED_OBJECT: u16 = 0x0FCC;
const SOUND: u16 = 0x07E6;
const PERSIST_DIRECTORY: u16 = 0x1772;
/// The theme, colour mapping, layouts, text styles, table styles and animations of later versions.
const ROUND_TRIP_FILES: [u16; 8] = [
    0x040E, 0x040F, 0x041E, 0x0423, 0x0427, 0x0428, 0x2B0B, 0x2B0D,
];
const PICTURES: std::ops::RangeInclusive<u16> = 0xF01A..=0xF02A;

/// Whether `bytes` start as a presentation's main stream does, or its stream of pictures.
pub(crate) fn starts_stream(bytes: &[u8]) -> bool {
    let [options, _, low, high, ..] = *bytes else {
        return false;
    };
    let (version, kind) = (u16::from(options & 0xF), u16::from_le_bytes([low, high]));
    (version == CONTAINER && kind == DOCUMENT) || (version == 0 && PICTURES.contains(&kind))
}

struct Presentation<'a>(Stream<'a>);

pub(crate) fn read(
    file: &CompoundFile,
    properties: &mut Properties,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let user = required_stream(file, "Current User", scan)?;
    let presentation = Presentation(required_stream(file, STREAM, scan)?);
    let corrupt = || {
        BAD_RECORD.at(
            user.file_offset(0),
            "The record that points to the latest edit is corrupt.",
        )
    };
    let pointer = user
        .source()
        .array::<8>(HEADER_LEN + 4)
        .map_err(|_| corrupt())?;
    let mut pointer = Bytes::little(&pointer, 0);
    match pointer.u32()? {
        PLAIN_TOKEN => properties.restrict_editing(false),
        ENCRYPTED_TOKEN => {
            properties.protect(Protection::Password);
            return Err(encrypted(presentation.0.file_offset(0)));
        }
        _ => return Err(corrupt()),
    }
    let objects = presentation.live_objects(pointer.uint(4)?, properties, scan)?;
    let (mut slides, mut drawing_group) = (0, None);
    for position in objects.into_values() {
        let record = presentation.record(position, presentation.0.len())?;
        slides += u64::from(record.kind == SLIDE);
        if scan.validate || record.kind == DOCUMENT {
            let walked = presentation.walk(&record, properties, scan);
            drawing_group = drawing_group.or(scan.keep(walked).flatten());
        }
    }
    properties.pages = properties.pages.or(Some(slides));
    match drawing_group {
        Some(position) if scan.validate => presentation.check_pictures(file, position, scan),
        _ => Ok(()),
    }
}

impl Presentation<'_> {
    fn corrupt(&self, position: u64) -> Fault {
        let text =
            format!("The record at byte {position} of the presentation is missing or corrupt.");
        BAD_RECORD.at(self.0.file_offset(position), text)
    }

    /// The record at `position`, which must end by `limit`.
    fn record(&self, position: u64, limit: u64) -> Result<Record, Fault> {
        let record = Record::read(self.0.source(), position)?;
        record
            .filter(|record| record.end <= limit)
            .ok_or_else(|| self.corrupt(position))
    }

    /// PowerPoint 2007 and later keep a ZIP file or XML in records that they mark as containers.
    fn holds_records(&self, record: &Record) -> Result<bool, Fault> {
        if !record.is_container || ROUND_TRIP_FILES.contains(&record.kind) {
            return Ok(false);
        }
        let start = self.0.source().slice(record.body, record.end - record.body);
        Ok(*start.up_to(0, zip::LOCAL_SIGNATURE.len())? != *zip::LOCAL_SIGNATURE)
    }

    /// The store in the drawing group at `position` points into a stream of its own.
    fn check_pictures(
        &self,
        file: &CompoundFile,
        position: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let stream = file
            .find("Pictures")
            .map(|entry| file.stream(entry, u64::MAX, scan));
        let main = Located {
            bytes: self.0.source(),
            locate: &|position| self.0.file_offset(position),
        };
        let delayed = Located {
            bytes: stream
                .as_ref()
                .map_or(Source::from(&[][..]), Stream::source),
            locate: &|position| {
                stream
                    .as_ref()
                    .map_or(0, |stream| stream.file_offset(position))
            },
        };
        Pictures::default().check_store(main, position, Some(delayed), scan)
    }

    fn body(&self, position: u64, kind: u16, scan: &mut Scan) -> Result<Vec<u8>, Fault> {
        let record = self.record(position, self.0.len())?;
        if record.kind != kind {
            return Err(self.corrupt(position));
        }
        scan.work(record.end - position, self.0.file_offset(position))?;
        Ok(scan
            .read(self.0.source(), record.body, record.end - record.body)?
            .into_owned())
    }

    /// The position of each object, by its number. A later edit replaces what an earlier one wrote.
    fn live_objects(
        &self,
        mut position: u64,
        properties: &mut Properties,
        scan: &mut Scan,
    ) -> Result<BTreeMap<u32, u64>, Fault> {
        /// An edit of this length ends with a reference to the encryption's settings.
        const ENCRYPTED_EDIT_LEN: usize = 32;
        let mut objects = BTreeMap::new();
        loop {
            let edit = self.body(position, USER_EDIT, scan)?;
            if edit.len() == ENCRYPTED_EDIT_LEN {
                properties.protect(Protection::Password);
                return Err(encrypted(self.0.file_offset(position)));
            }
            let mut fields =
                Bytes::little(edit.get(8..16).ok_or_else(|| self.corrupt(position))?, 0);
            let (previous, directory) = (fields.uint(4)?, fields.uint(4)?);
            add_objects(
                &self.body(directory, PERSIST_DIRECTORY, scan)?,
                &mut objects,
            )
            .map_err(|_| self.corrupt(directory))?;
            match previous {
                0 => return Ok(objects),
                _ if previous >= position => return Err(self.corrupt(position)),
                _ => position = previous,
            }
        }
    }

    /// Returns the position of the drawing group, if `top` holds it.
    fn walk(
        &self,
        top: &Record,
        properties: &mut Properties,
        scan: &mut Scan,
    ) -> Result<Option<u64>, Fault> {
        if !self.holds_records(top)? {
            return Ok(None);
        }
        let (mut position, mut ends, mut drawing_group) = (top.body, vec![top.end], None);
        while let Some(&end) = ends.last() {
            if end - position < HEADER_LEN {
                position = end;
                ends.pop();
                continue;
            }
            scan.work(1, position)?;
            scan.check_depth(ends.len(), position)?;
            let record = self.record(position, end)?;
            match record.kind {
                FONT_ENTITY => properties.add_font(&strings::terminated(
                    &self.0.source().up_to(record.body, FONT_NAME_LEN)?,
                    UTF_16LE,
                )),
                HYPERLINK => properties.has.hyperlinks = true,
                EMBEDDED_OBJECT | SOUND => properties.has.embedded_resources = true,
                STORE_ENTRY => properties.has.pictures = true,
                DRAWING_GROUP => drawing_group = Some(position),
                _ => {}
            }
            if self.holds_records(&record)? {
                position = record.body;
                ends.push(record.end);
            } else {
                position = record.end;
            }
        }
        Ok(drawing_group)
    }
}

/// Each run is a first number of 20 bits and a count of 12, then a position for each object
/// (2.3.5).
fn add_objects(directory: &[u8], objects: &mut BTreeMap<u32, u64>) -> Result<(), Fault> {
    let mut bytes = Bytes::little(directory, 0);
    while !bytes.is_empty() {
        let run = bytes.u32()?;
        for number in (run & 0xF_FFFF..).take((run >> 20) as usize) {
            objects.entry(number).or_insert(bytes.uint(4)?);
        }
    }
    Ok(())
}
