//! A Matroska file's attachments.

use super::Visitor;
use crate::parse::video::matroska;
use crate::source::{Fault, Part, Scan, Source};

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
            let part = Part::component(place)
                .named(attachment.name)
                .declared_as(attachment.mime_type);
            visit(&part, attachment.data)
        })
}
