//! PowerPoint 97 to 2003: the chain of edits, and the records that they keep alive ([MS-PPT] 2.1.2,
//! 2.3).

use std::collections::BTreeMap;

use encoding_rs::UTF_16LE;

use super::{encrypted, required_stream};
use crate::parse::container::ole2::{CompoundFile, Stream};
use crate::parse::document::{Properties, Protection};
use crate::parse::strings;
use crate::source::{Bytes, Fault, Scan, codes};

codes! {
    BAD_RECORD: Malformed(Lost) "powerpoint.bad-record" "Part of the presentation's data is missing or corrupt.";
}

pub(crate) const STREAM: &str = "PowerPoint Document";

const HEADER_LEN: u64 = 8;
const CONTAINER: u16 = 0xF;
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
const PICTURE_ENTRY: u16 = 0xF007;
const PICTURES: std::ops::RangeInclusive<u16> = 0xF01A..=0xF02A;

/// Whether `bytes` start as a presentation's main stream does, or its stream of pictures.
pub(crate) fn starts_stream(bytes: &[u8]) -> bool {
    let [options, _, low, high, ..] = *bytes else {
        return false;
    };
    let (version, kind) = (u16::from(options & 0xF), u16::from_le_bytes([low, high]));
    (version == CONTAINER && kind == DOCUMENT) || (version == 0 && PICTURES.contains(&kind))
}

struct Record {
    is_container: bool,
    kind: u16,
    body: u64,
    end: u64,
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
    let mut slides = 0;
    for position in objects.into_values() {
        let record = presentation.record(position, presentation.0.len())?;
        slides += u64::from(record.kind == SLIDE);
        if scan.validate || record.kind == DOCUMENT {
            let walked = presentation.walk(&record, properties, scan);
            scan.keep(walked);
        }
    }
    properties.pages = properties.pages.or(Some(slides));
    Ok(())
}

impl Presentation<'_> {
    fn corrupt(&self, position: u64) -> Fault {
        let text =
            format!("The record at byte {position} of the presentation is missing or corrupt.");
        BAD_RECORD.at(self.0.file_offset(position), text)
    }

    /// The record at `position`, which must end by `limit`.
    fn record(&self, position: u64, limit: u64) -> Result<Record, Fault> {
        let header = self
            .0
            .source()
            .array::<{ HEADER_LEN as usize }>(position)
            .map_err(|_| self.corrupt(position))?;
        let mut bytes = Bytes::little(&header, 0);
        let (options, kind, body) = (bytes.u16()?, bytes.u16()?, position + HEADER_LEN);
        let record = Record {
            is_container: options & 0xF == CONTAINER,
            kind,
            body,
            end: body + bytes.uint(4)?,
        };
        if record.end > limit || header == [0; HEADER_LEN as usize] {
            Err(self.corrupt(position))
        } else {
            Ok(record)
        }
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

    fn walk(
        &self,
        top: &Record,
        properties: &mut Properties,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let (mut position, mut ends) = (
            if top.is_container { top.body } else { top.end },
            vec![top.end],
        );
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
                PICTURE_ENTRY => properties.has.pictures = true,
                _ => {}
            }
            position = if record.is_container {
                record.body
            } else {
                record.end
            };
            ends.extend(record.is_container.then_some(record.end));
        }
        Ok(())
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
