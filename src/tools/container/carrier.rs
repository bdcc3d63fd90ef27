//! What every compressed file shares. The file keeps the compressor's identity; its content is
//! named beside that, and the verdict covers both.

use super::{describe_members, web};
use crate::formats;
use crate::model::{Depth, Element, Identity, ToolOutput};
use crate::parse::container::codec::Carrier;
use crate::parse::container::web::Crawl;
use crate::parse::container::{Census, Lookahead, lookahead, tar};
use crate::source::{Fault, Feed, Scan};
use crate::tool::Input;
use crate::tools::Checked;

/// Unpacks `carrier` once. `stored_name` is the name that it keeps for its content.
pub(super) fn describe(
    input: &Input,
    stored_name: Option<&str>,
    carrier: &mut dyn Carrier,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    // Nothing says what is inside, or how much, short of unpacking all of it.
    if !scan.validate {
        return Ok(Checked::Fully);
    }
    let stem = input.name().rsplit_once('.').map(|(stem, _)| stem);
    let name = stored_name.or(stem).unwrap_or_default();
    let mut feed = Lookahead::new(carrier);
    let start = feed.peek(lookahead::CAPACITY, scan).to_vec();

    let (mut census, mut crawl) = (Census::under_checksum(), None);
    let (content, walked) = if tar::is_header(&start) {
        let walked = tar::walk(&mut feed, &mut census, scan);
        (formats::TAR.identity(), walked)
    } else if let Some(format) = web::format_of(&start) {
        let walked = web::walk(format, &mut feed, crawl.insert(Crawl::new()), scan);
        (web::identity(format, &start), walked)
    } else {
        census.add_sole_content(name, &start, &mut feed, scan)
    };
    // The checksum comes last, wherever the content's reader has stopped.
    let rest = feed.skip(u64::MAX, scan);
    scan.keep(rest);

    let is_under_digests = crawl.as_ref().is_some_and(|crawl| crawl.is_under_digests);
    scan.reached(
        match (carrier.has_checksums() || is_under_digests, &crawl) {
            (false, _) => Depth::Structure,
            (true, Some(_)) => Depth::Checksums,
            // There is no content but the members, so theirs is the depth.
            (true, None) => Depth::Decoded,
        },
    );
    if walked.is_ok() || !start.is_empty() {
        output.notes.push(content_note(&content));
    }
    // Past a limit the figures would describe only the start.
    if walked.as_ref().err().is_none_or(Fault::is_damage) {
        match crawl {
            Some(crawl) => web::describe_crawl(crawl, output),
            None => describe_members(census, output),
        }
    }
    walked.map(|()| Checked::Fully)
}

/// Harvard's schema has no place for it: a second identity would read as a conflict.
fn content_note(content: &Identity) -> Element {
    Element::new("content")
        .attribute("format", content.format())
        .attribute("mimetype", content.mime_type())
        .optional("version", content.version().value())
        .optional("puid", content.puid())
}
