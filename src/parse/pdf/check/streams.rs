//! The data of a stream, by what it is used as.

use md5::{Digest, Md5};

use super::content::{Content, PageStreams};
use super::images::{self, Image};
use super::jbig2::SharedSegments;
use crate::model::Depth;
use crate::parse::font::check::{self as font, Flaw};
use crate::parse::pdf::filters::{self, Filter, Wanted};
use crate::parse::pdf::indirect::{BYTES_PER_STEP, Indirect};
use crate::parse::pdf::inventory::{Role, Stream};
use crate::parse::pdf::resources::Resources;
use crate::parse::pdf::zeros::ZeroWatch;
use crate::parse::pdf::{Document, codes};
use crate::source::{Fault, Feed, Scan, Source, general};

/// Data with no checksum can change unseen, unless it is an image that is decoded.
fn guarded_depth(stream: &Indirect, filters: &[Filter]) -> Depth {
    let is_empty = stream.stream.is_some_and(|extent| extent.len == 0);
    if filters::has_checksum(filters) || is_empty {
        Depth::Checksums
    } else {
        Depth::Structure
    }
}

pub(super) struct Streams<'s, 'a, 'limits> {
    pub document: &'s Document<'a, 'limits>,
    pub resources: &'s Resources,
    pub page_streams: &'s PageStreams,
    pub jbig2: &'s mut SharedSegments,
}

impl Streams<'_, '_, '_> {
    pub(super) fn check(&mut self, stream: &Stream) -> Result<(), Fault> {
        let (
            document,
            Stream {
                object,
                filters,
                role,
            },
        ) = (self.document, stream);
        for filter in filters {
            filter.checked_method(object.site())?;
        }
        check_is_here(document, stream)?;
        if document.is_sealed(object, filters) {
            return Ok(());
        }
        let guarded = guarded_depth(object, filters);
        let depth = match role {
            _ if self.page_streams.contains(object.id.0) => guarded,
            Role::Image => self.check_image(stream)?.max(guarded),
            Role::Drawing => self.check_drawing(object).map(|()| guarded)?,
            Role::Font(_) => check_font(document, stream).map(|()| guarded)?,
            Role::Attachment(_) => return check_attachment(document, stream),
            // These two are not the document's content, so they do not bound its depth.
            Role::Metadata => return check_metadata(document, stream),
            Role::CrossReference => return check_filters(document, stream),
            Role::Profile | Role::UnlistedFile | Role::Other => {
                check_filters(document, stream).map(|()| guarded)?
            }
        };
        document.with_scan(|scan| scan.reached(depth));
        Ok(())
    }

    fn check_image(&mut self, stream: &Stream) -> Result<Depth, Fault> {
        let (
            document,
            Stream {
                object, filters, ..
            },
        ) = (self.document, stream);
        let page = self.resources.image_pages.get(&object.id.0).copied();
        let image = Image {
            dictionary: &object.object,
            filters,
            site: object.site(),
            place: stream.place(page),
        };
        images::check(document, &image, self.jbig2, |wrapping, wanted| {
            document.feed(object, wrapping, wanted)
        })
    }

    fn check_drawing(&self, drawing: &Indirect) -> Result<(), Fault> {
        let mut content = Content::new(self.document, None);
        content.read(drawing)?;
        content.finish()?;
        // Without that flag, a missing resource belongs to a drawing that no page uses.
        if self.resources.has_null_references {
            content.check_resources(&drawing.object);
        }
        Ok(())
    }
}

/// A stream's `F` names a file that holds the data in its place (ISO 32000-1, table 5).
fn check_is_here(document: &Document, stream: &Stream) -> Result<(), Fault> {
    let (object, file) = (&stream.object, document.get(&stream.object.object, "F"));
    // Some programs put an attachment's own name there.
    let is_attached = matches!(stream.role, Role::Attachment(_))
        && object.stream.is_some_and(|extent| extent.len > 0);
    if is_attached || !(file.as_str().is_ok() || file.is_dictionary()) {
        return Ok(());
    }
    let text = format!(
        "Not checked: the data of stream {} lies in another file.",
        object.id.0
    );
    Err(general::UNSUPPORTED.at(object.offset, text))
}

fn check_filters(document: &Document, stream: &Stream) -> Result<(), Fault> {
    let (wrapping, _) = filters::split_coding(&stream.filters);
    if !wrapping.is_empty() {
        let mut feed = document.feed(&stream.object, wrapping, Wanted::Length)?;
        document.with_scan(|scan| feed.skip(u64::MAX, scan))?;
    }
    Ok(())
}

fn check_metadata(document: &Document, stream: &Stream) -> Result<(), Fault> {
    if filters::has_checksum(&stream.filters) {
        return check_filters(document, stream);
    }
    let (mut zeros, mut has_gap) = (ZeroWatch::default(), false);
    let text = document.unwrapped(&stream.object, &stream.filters)?;
    text.source()
        .for_each_block(|block| has_gap |= zeros.finds_gap(block))?;
    if has_gap {
        return Err(stream
            .object
            .site()
            .damaged("a run of zeros stands in place of part of it"));
    }
    Ok(())
}

fn check_font(document: &Document, stream: &Stream) -> Result<(), Fault> {
    let (wrapping, _) = filters::split_coding(&stream.filters);
    let mut feed = document.feed(&stream.object, wrapping, Wanted::Bytes)?;
    let offset = stream.object.site().offset;
    // Of a program too large for memory, only the filters are checked.
    let Some(data) = document.with_scan(|scan| hold(&mut *feed, scan))? else {
        return Ok(());
    };
    let (code, what) = match font::check(&data, filters::has_checksum(&stream.filters)) {
        Ok(()) => return Ok(()),
        Err(Flaw::Broken(what)) => (&codes::BAD_FONT, what),
        Err(Flaw::Odd(what)) => (&codes::ODD_FONT, what),
    };
    document.report(code.at(offset, format!("The {} {what}.", stream.place(None))));
    Ok(())
}

/// Reads all of `feed`. `None` if that is more than `block_bytes`.
fn hold(feed: &mut dyn Feed, scan: &mut Scan) -> Result<Option<Vec<u8>>, Fault> {
    let (mut data, mut piece) = (Vec::new(), [0; 16 << 10]);
    while data.len() as u64 <= scan.limits.block_bytes {
        let count = feed.fill(&mut piece, scan)?;
        if count == 0 {
            return Ok(Some(data));
        }
        // Streams can overlap. A filter charges for what it reads, but plain data has none.
        if feed.in_place(0).is_some() {
            scan.work(count as u64 / BYTES_PER_STEP, feed.offset())?;
        }
        data.extend_from_slice(&piece[..count]);
    }
    feed.skip(u64::MAX, scan).map(|_| None)
}

fn check_attachment(document: &Document, stream: &Stream) -> Result<(), Fault> {
    let Some(mut part) = stream.part(document, None) else {
        return Ok(());
    };
    let file = document.unwrapped(&stream.object, &stream.filters)?;
    let is_guarded = filters::has_checksum(&stream.filters);
    let offset = stream.object.site().offset;
    let matches_md5 = matches_stated_md5(document, &stream.object, file.source())?;
    if matches_md5 == Some(false) {
        // If the checksum of the compressed data holds, the MD5 was wrong from the start.
        let code = if is_guarded {
            &codes::ODD_ENTRY
        } else {
            &codes::ATTACHMENT_CHANGED
        };
        let text = format!(
            "The {} does not match the MD5 checksum stated for it.",
            part.place
        );
        document.report(code.at(offset, text));
    }
    if is_guarded || matches_md5 == Some(true) {
        part = part.under_checksum();
    }
    if !file.is_in_place() {
        part = part.unpacked_from(offset);
    }
    document.with_scan(|scan| scan.examine_part(&part, file.source()));
    Ok(())
}

/// `None` if the attachment's parameters state no MD5 (ISO 32000-1, table 46).
fn matches_stated_md5(
    document: &Document,
    attachment: &Indirect,
    data: Source,
) -> Result<Option<bool>, Fault> {
    let parameters = document.get(&attachment.object, "Params");
    let stated = document.get(&parameters, "CheckSum");
    let Some(stated) = stated
        .as_str()
        .ok()
        .filter(|digest| digest.len() == Md5::output_size())
    else {
        return Ok(None);
    };
    let mut md5 = Md5::new();
    data.for_each_block(|block| md5.update(block))?;
    Ok(Some(md5.finalize()[..] == *stated))
}
