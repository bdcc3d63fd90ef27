//! Microsoft Office before 2007: the streams inside an OLE2 file, and the bare files that came
//! before it.

mod drawing;
pub(crate) mod early_word;
pub(crate) mod excel;
pub(crate) mod powerpoint;
pub(crate) mod publisher;
mod record;
pub(crate) mod summary;
pub(crate) mod word;
mod word_pictures;
mod word_text;

use crate::parse::container::ole2::{CompoundFile, Stream};
use crate::source::{Fault, Scan, codes, general};

codes! {
    MISSING_STREAM: Malformed(Lost) "office.missing-stream" "A stream that the document needs is not in the file.";
}

fn required_stream<'a>(
    file: &CompoundFile<'a>,
    name: &str,
    scan: &mut Scan,
) -> Result<Stream<'a>, Fault> {
    let missing = || MISSING_STREAM.at(0, format!("The document's stream '{name}' is missing."));
    Ok(file.stream(file.find(name).ok_or_else(missing)?, u64::MAX, scan))
}

pub(crate) fn encrypted(offset: u64) -> Fault {
    general::ENCRYPTED
        .at(offset, "Not checked: the document is encrypted, and cannot be read without its password or licence.")
}
