//! A Matroska file's attachments.

use super::{Resource, Visitor};
use crate::parse::video::matroska;
use crate::source::{Fault, Scan, Source};

pub(super) fn attachments(
    source: Source,
    scan: &mut Scan,
    visit: &mut Visitor,
) -> Result<(), Fault> {
    matroska::attachments(source, scan)?
        .into_iter()
        .zip(1..)
        .try_for_each(|(attachment, number)| {
            let place = format!("attachment {number} '{}'", attachment.name);
            visit(Resource {
                place,
                name: attachment.name,
                media_type: Some(attachment.mime_type),
                source: attachment.data,
            })
        })
}
