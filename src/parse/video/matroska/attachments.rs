//! The files attached to a Segment (RFC 9559, section 21).

use super::walk::Walk;
use super::{ElementName, Event};
use crate::source::{Fault, Scan, Source};

#[derive(Clone, Debug)]
pub(crate) struct Attachment<'a> {
    pub name: String,
    pub mime_type: String,
    pub data: Source<'a>,
}

/// Lists the attachments that are all there. The other top-level elements are stepped over.
pub(crate) fn attachments<'a>(
    source: Source<'a>,
    scan: &mut Scan,
) -> Result<Vec<Attachment<'a>>, Fault> {
    let (mut walk, mut found, mut held) = (Walk::new(source), Vec::new(), 0);
    let (mut name, mut mime_type, mut data) = (String::new(), String::new(), None);
    while let Some(event) = walk.next(scan)? {
        match event {
            Event::Open(element)
                if !matches!(
                    element.name,
                    Some(
                        ElementName::Segment | ElementName::Attachments | ElementName::AttachedFile
                    )
                ) =>
            {
                walk.skip_children();
            }
            Event::Leaf(element) if element.is(ElementName::FileName) => name = element.text()?,
            Event::Leaf(element) if element.is(ElementName::FileMediaType) => {
                mime_type = element.text()?
            }
            Event::Leaf(element) if element.is(ElementName::FileData) => data = Some(element.body),
            Event::Close(master) if master.element.is(ElementName::AttachedFile) => {
                let (name, mime_type) = (std::mem::take(&mut name), std::mem::take(&mut mime_type));
                held += size_of::<Attachment>() + name.len() + mime_type.len();
                scan.check_block(held as u64, master.element.offset)?;
                found.extend(data.take().map(|data| Attachment {
                    name,
                    mime_type,
                    data,
                }));
            }
            _ => {}
        }
    }
    Ok(found)
}
