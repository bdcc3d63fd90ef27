//! The resources inside a file that are files in their own right, and its XMP.

mod matroska;
mod pdf;

use crate::conformance::MagicNumber;
use crate::conformance::subject::{EBML_MAGIC, Subject};
use crate::parse::xmp::Xmp;
use crate::source::{Effect, Fault, Part, Scan, Source};

/// Its `Err` ends the search.
type Visitor<'v> = dyn FnMut(&Part, Source) -> Result<(), Fault> + 'v;

fn is_pdf(subject: &Subject) -> bool {
    subject.has_magic(&MagicNumber::new(0, "%PDF-"))
        || subject.identity().mime_type() == crate::formats::PDF.mime_type
}

/// Visits the resources directly inside a PDF or Matroska file, and returns the reasons why some may be missing.
pub(super) fn for_each(subject: &Subject, mut scan: Scan, visit: &mut Visitor) -> Vec<Fault> {
    let result = if subject.has_magic(&MagicNumber::new(0, *EBML_MAGIC)) {
        matroska::attachments(subject.source, &mut scan, visit)
    } else if is_pdf(subject) {
        pdf::resources(subject.source, &mut scan, visit)
    } else {
        Ok(())
    };
    let hindrances = scan
        .into_faults()
        .into_iter()
        .filter(|fault| matches!(fault.code.effect, Effect::Unchecked | Effect::Malformed(_)));
    hindrances.chain(result.err()).collect()
}

/// A PDF's document metadata, or the first packet in any other file. `Err` where one could not be looked for or read.
pub(super) fn xmp(subject: &Subject, mut scan: Scan) -> Result<Option<Xmp>, Fault> {
    let bytes = if is_pdf(subject) {
        pdf::metadata(subject.source, &mut scan)?
    } else {
        first_packet(subject.source, &scan)?
    };
    match bytes.map(|bytes| Xmp::parse(&bytes, 0, &scan)).transpose() {
        Err(fault) if fault.code.effect == Effect::Warning => Ok(None),
        other => other,
    }
}

fn first_packet(source: Source, scan: &Scan) -> Result<Option<Vec<u8>>, Fault> {
    const START: &[u8] = b"<?xpacket begin=";
    const END: &[u8] = b"<?xpacket end=";
    let mut reader = source.reader_at(0);
    if !reader.find(START)? {
        return Ok(None);
    }
    let start = reader.position();
    if !reader.find(END)? {
        return Ok(None);
    }
    Ok(Some(
        scan.read(source, start, reader.position() - start)?
            .into_owned(),
    ))
}
