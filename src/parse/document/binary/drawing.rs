//! The pictures of Word, Excel and PowerPoint 97 to 2003, which [MS-ODRAW] calls BLIPs.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::record::{HEADER_LEN, Record};
use crate::parse::document::pictures;
use crate::parse::inflate::{Inflater, Stop, Wrapper};
use crate::source::{Bytes, Fault, Scan, Source, codes, general};

codes! {
    BAD_PICTURE: Invalid(Lost) "office.bad-picture" "A picture is not where the document places it, or its data is corrupt.";
}

pub(super) const DRAWING_GROUP: u16 = 0xF000;
const STORE: u16 = 0xF001;
pub(super) const STORE_ENTRY: u16 = 0xF007;
const PICTURES: RangeInclusive<u16> = 0xF018..=0xF117;
const EMF: u16 = 0xF01A;
const WMF: u16 = 0xF01B;
const PICT: u16 = 0xF01C;
const JPEG: u16 = 0xF01D;
const PNG: u16 = 0xF01E;
const TIFF: u16 = 0xF029;
const CMYK_JPEG: u16 = 0xF02A;

const ENTRY_LEN: u64 = 36;
const IDENTIFIER_LEN: u64 = 16;
const METAFILE_HEADER_LEN: u64 = 34;
/// Writers leave a few stray bytes at the end of a list. No picture fits in so few.
const MOST_PADDING: u64 = 64;
const BYTES_PER_STEP: u64 = 8;

/// A stream, and the way from a position in it to an offset in the file.
#[derive(Clone, Copy)]
pub(super) struct Located<'a> {
    pub bytes: Source<'a>,
    pub locate: &'a dyn Fn(u64) -> u64,
}

/// Checks the pictures of one document, and numbers them in the order in which it meets them.
#[derive(Default)]
pub(super) struct Pictures {
    count: u64,
    /// The offsets in the file of those that were checked.
    seen: HashSet<u64>,
    inflater: Option<Inflater>,
}

impl Pictures {
    /// The store in the drawing group at `position` (2.2.12). Its entries hold their pictures, or
    /// point into the stream `delayed`.
    pub(super) fn check_store(
        &mut self,
        stream: Located,
        mut position: u64,
        delayed: Option<Located>,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let mut end = stream.bytes.len();
        while end.saturating_sub(position) >= HEADER_LEN {
            let offset = (stream.locate)(position);
            scan.work(1, offset)?;
            match Record::read(stream.bytes, position)? {
                Some(list) if [DRAWING_GROUP, STORE].contains(&list.kind) => {
                    (position, end) = (list.body, list.end.min(end));
                }
                Some(record) if record.end <= stream.bytes.len() => {
                    let checked = self.check_record(stream, record, delayed, scan);
                    keep_damage(checked, scan)?;
                    position = record.end;
                }
                _ if end - position < MOST_PADDING => break,
                _ => {
                    let text = "The list of pictures is corrupt: those from here on are lost.";
                    return Err(BAD_PICTURE.at(offset, text));
                }
            }
        }
        Ok(())
    }

    /// The pictures that follow the shape at `position`, up to `end` (2.2.15). Returns how many
    /// there are.
    pub(super) fn check_inline(
        &mut self,
        stream: Located,
        mut position: u64,
        end: u64,
        scan: &mut Scan,
    ) -> Result<u64, Fault> {
        const SHAPE: u16 = 0xF004;
        let mut found = 0;
        while end.saturating_sub(position) >= HEADER_LEN {
            let offset = (stream.locate)(position);
            scan.work(1, offset)?;
            position = match Record::read(stream.bytes, position)? {
                Some(record) if record.kind == SHAPE && record.end <= end => record.end,
                Some(record) if record.kind == STORE_ENTRY || PICTURES.contains(&record.kind) => {
                    found += 1;
                    self.check_record(stream, record, None, scan)?;
                    record.end
                }
                _ if found > 0 || end - position < MOST_PADDING => break,
                _ => return Err(self.lost(offset)),
            };
        }
        Ok(found)
    }

    /// Counts a picture that cannot be found.
    pub(super) fn lost(&mut self, offset: u64) -> Fault {
        self.count += 1;
        let text = format!("Picture {} is missing or corrupt.", self.count);
        BAD_PICTURE.at(offset, text)
    }

    /// A picture, or an entry that leads to one (2.2.32). Other records are passed over.
    fn check_record(
        &mut self,
        stream: Located,
        record: Record,
        delayed: Option<Located>,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        const SIZE_AT: usize = 20;
        const NOWHERE: u32 = u32::MAX;
        if PICTURES.contains(&record.kind) {
            return self.check_picture(stream, record, scan);
        }
        if record.kind != STORE_ENTRY {
            return Ok(());
        }
        let offset = (stream.locate)(record.body);
        if !stream.bytes.holds(record.body, ENTRY_LEN) {
            return Err(self.lost(offset));
        }
        let entry = stream.bytes.array::<{ ENTRY_LEN as usize }>(record.body)?;
        let mut fields = Bytes::little(&entry[SIZE_AT..], offset);
        let (size, uses, position) = (fields.u32()?, fields.u32()?, fields.u32()?);
        let (_unused, name_len) = (fields.u8()?, fields.uint(1)?);
        let inside = record.body + ENTRY_LEN + name_len;
        let (holder, position, elsewhere) = match delayed {
            _ if inside + HEADER_LEN <= record.end => (stream, inside, false),
            // The slot of a picture that was deleted.
            _ if size == 0 || uses == 0 => return Ok(()),
            Some(delayed) if position != NOWHERE => (delayed, position.into(), true),
            _ => return Ok(()),
        };
        match Record::read(holder.bytes, position)? {
            Some(found) if PICTURES.contains(&found.kind) => {
                self.check_picture(holder, found, scan)
            }
            Some(found) if found.kind == STORE_ENTRY && elsewhere => {
                self.check_record(holder, found, None, scan)
            }
            _ => Err(self.lost(offset)),
        }
    }

    /// 2.2.23 to 2.2.31.
    fn check_picture(
        &mut self,
        stream: Located,
        record: Record,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let offset = (stream.locate)(record.body);
        scan.check_entries(self.seen.len() as u64, offset)?;
        if !self.seen.insert(offset) {
            return Ok(());
        }
        if record.end > stream.bytes.len() {
            return Err(self.lost(offset));
        }
        self.count += 1;
        // An edited picture also has the identifier of its original.
        let start = record.body + IDENTIFIER_LEN * (1 + u64::from(record.instance & 1));
        let data = stream.bytes.slice(start, record.end.saturating_sub(start));
        scan.work(data.len() / BYTES_PER_STEP, offset)?;
        let extension = match record.kind {
            JPEG | CMYK_JPEG => "jpg",
            PNG => "png",
            TIFF => "tif",
            EMF | WMF | PICT => return self.check_metafile(data, record.kind, offset, scan),
            _ => return Ok(()),
        };
        let part = pictures::part(format!("picture {}", self.count), extension);
        let after_tag = data.slice(1, u64::MAX);
        scan.examine_part(&part.unpacked_from((stream.locate)(start + 1)), after_tag);
        Ok(())
    }

    /// The drawing is not read, but where it is compressed it has a checksum.
    fn check_metafile(
        &mut self,
        data: Source,
        kind: u16,
        offset: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        const COMPRESSION_AT: u64 = 32;
        const DEFLATED: u8 = 0;
        const OUTPUT_LEN: usize = 8 << 10;
        if data.len() <= METAFILE_HEADER_LEN || data.array(COMPRESSION_AT)? != [DEFLATED] {
            return Ok(());
        }
        let stated_len = u32::from_le_bytes(data.array(0)?).into();
        let inflater = self
            .inflater
            .get_or_insert_with(|| Inflater::new(Wrapper::Zlib));
        inflater.restart(Wrapper::Zlib);
        let (mut packed, mut output) = (data.reader_at(METAFILE_HEADER_LEN), [0; OUTPUT_LEN]);
        loop {
            match inflater.fill(&mut packed, &mut output) {
                Ok(0) => return Ok(()),
                Ok(count) => scan.inflated(count as u64, offset)?,
                Err(Stop::Fault(fault)) => return Err(fault),
                // Only the checksum is left off.
                Err(Stop::Cut) if (1..=inflater.produced()).contains(&stated_len) => return Ok(()),
                Err(_) => break,
            }
        }
        let number = self.count;
        // Office for the Macintosh writes, and reads, PICT data that does not inflate to its end.
        if kind == PICT {
            let text = format!("Picture {number}, a Macintosh PICT, could not be unpacked.");
            scan.report(general::PART_NOT_CHECKED.at(offset, text));
            return Ok(());
        }
        let text = format!("The compressed data of picture {number} is corrupt.");
        Err(BAD_PICTURE.at(offset, text))
    }
}

/// Damage to one picture does not stop the check of the others, but a limit does.
pub(super) fn keep_damage(checked: Result<(), Fault>, scan: &mut Scan) -> Result<(), Fault> {
    match checked {
        Err(fault) if fault.is_damage() => {
            scan.report(fault);
            Ok(())
        }
        other => other,
    }
}
