//! A PDF's images, font programs, colour profiles and attachments.

use super::Visitor;
use crate::parse::pdf::Document;
use crate::parse::pdf::inventory::Inventory;
use crate::source::{Fault, Scan, Source, general};

pub(super) fn resources(source: Source, scan: &mut Scan, visit: &mut Visitor) -> Result<(), Fault> {
    let document = &open(source, scan)?;
    Inventory::take(document)?.for_each_stream(document, |stream| {
        let Some(part) = stream.part(document, None) else {
            return Ok(());
        };
        match document.unwrapped(&stream.object, &stream.filters) {
            Ok(file) => visit(&part, file.source()),
            Err(fault) => {
                let text = format!("The {} could not be taken out. {fault}", part.place);
                document.report(general::UNSUPPORTED.at(fault.offset, text));
                Ok(())
            }
        }
    })
}

pub(super) fn metadata(source: Source, scan: &mut Scan) -> Result<Option<Vec<u8>>, Fault> {
    let document = open(source, scan)?;
    document
        .get(&document.catalog(), "Metadata")
        .stream()
        .map(|stream| document.stream_data(stream))
        .transpose()
}

fn open<'a, 'l>(source: Source<'a>, scan: &'a mut Scan<'l>) -> Result<Document<'a, 'l>, Fault> {
    let document = Document::open(source, scan)?;
    if document.is_locked() {
        return Err(
            general::ENCRYPTED.at(0, "The PDF is encrypted, so nothing inside it can be read.")
        );
    }
    Ok(document)
}
