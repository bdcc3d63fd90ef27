//! Microsoft Publisher 97 and later. The format was never published, and only its fonts and the
//! presence of pictures are read.

use encoding_rs::UTF_16LE;

use crate::parse::container::ole2::CompoundFile;
use crate::parse::document::Properties;
use crate::parse::strings;
use crate::source::{Bytes, Fault, Scan, Source};

const SIGNATURE: &[u8] = b"\xE8\xAC";

pub(crate) fn is_publication(file: &CompoundFile, scan: &mut Scan) -> bool {
    let Some(entry) = file.find("Contents") else {
        return false;
    };
    let stream = file.stream(entry, SIGNATURE.len() as u64, scan);
    let start = stream.source().up_to(0, SIGNATURE.len());
    file.find("Quill").is_some() && start.is_ok_and(|start| *start == *SIGNATURE)
}

pub(crate) fn read(file: &CompoundFile, properties: &mut Properties, scan: &mut Scan) {
    properties.application.offer(Some("Microsoft Publisher"));
    let pictures = file.find("Escher/EscherDelayStm");
    properties.has.pictures = pictures.is_some_and(|entry| entry.size > 0);
    if let Some(entry) = file.find("Quill/QuillSub/CONTENTS") {
        let text = file.stream(entry, u64::MAX, scan);
        // Without a specification, what cannot be read is not called damage.
        scan.aside(|scan| take_fonts(text.source(), properties, scan));
    }
}

/// The stream starts with an index of named chunks.
fn take_fonts(text: Source, properties: &mut Properties, scan: &Scan) -> Result<(), Fault> {
    const ROW_COUNT_AT: u64 = 0x1A;
    const ROWS_AT: u64 = 0x20;
    const ROW_LEN: usize = 24;
    let row_count = u16::from_le_bytes(text.array(ROW_COUNT_AT)?);
    let index = text.bytes(ROWS_AT, usize::from(row_count) * ROW_LEN)?;
    let Some(row) = index.chunks(ROW_LEN).find(|row| &row[2..6] == b"FONT") else {
        return Ok(());
    };
    let mut place = Bytes::little(&row[16..], 0);
    let chunk = scan.read(text, place.uint(4)?, place.uint(4)?)?;
    let mut fonts = Bytes::little(&chunk, 0);
    let (_len, count) = (fonts.u32()?, fonts.u32()? as u16);
    let _header_and_offsets = fonts.take(12 + 4 * usize::from(count))?;
    for _ in 0..count {
        let name_len = 2 * usize::from(fonts.u16()?);
        properties.add_font(&strings::terminated(fonts.take(name_len)?, UTF_16LE));
        let _number = fonts.u32()?;
    }
    Ok(())
}
