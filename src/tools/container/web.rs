//! WARC and ARC files. The files that were captured are the members.

use super::describe_members;
use crate::formats::{self, Format, puids};
use crate::model::{Depth, Element, Identity, ToolOutput};
use crate::parse::container::Lookahead;
use crate::parse::container::web::{Crawl, arc, warc};
use crate::source::{Fault, InPlace, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-warc",
    formats: &[&formats::WARC, &formats::ARC],
    probe,
    describe,
};

/// The web archive that starts with these bytes.
pub(super) fn format_of(start: &[u8]) -> Option<&'static Format> {
    if warc::version(start).is_some() {
        Some(&formats::WARC)
    } else {
        arc::is_start(start).then_some(&formats::ARC)
    }
}

fn probe(input: &Input) -> Option<Match> {
    let head = input.head();
    // Without its first line a WARC would pass for sound text, so its name counts as a witness.
    let mut lines = head.split(|byte| *byte == b'\n');
    let is_broken = input.is_named(&formats::WARC) && lines.any(|line| line.starts_with(b"WARC"));
    let is_packed = !input.is_text() && !input.is_unrecognised();
    format_of(head)
        .map(Match::firm)
        .or_else(|| Match::when(is_broken && !is_packed, &formats::WARC))
}

fn stated_identity(format: &Format, start: &[u8]) -> Identity {
    let version = if format == &formats::ARC {
        arc::version(start)
    } else {
        warc::version(start).map(str::to_owned)
    };
    match version {
        Some(version) => format.identity().with_version(version),
        None => format.identity(),
    }
}

/// Of a web archive inside a compressed file, which no registry is shown.
pub(super) fn identity(format: &Format, start: &[u8]) -> Identity {
    puids::with_puid(stated_identity(format, start), None)
}

pub(super) fn walk(
    format: &Format,
    input: &mut Lookahead,
    crawl: &mut Crawl,
    scan: &mut Scan,
) -> Result<(), Fault> {
    if format == &formats::ARC {
        arc::walk(input, crawl, scan)
    } else {
        warc::walk(input, crawl, scan)
    }
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let stated = |format| stated_identity(format, input.head());
    output.identity = found.shown().map(stated);
    // There is no index: the records can be counted only by reading them all.
    if !scan.validate {
        return Ok(Checked::Fully);
    }
    let (mut feed, mut crawl) = (InPlace(input.source()), Crawl::new());
    let mut records = Lookahead::new(&mut feed);
    let walked = walk(found.format, &mut records, &mut crawl, scan);
    if crawl.is_under_digests {
        scan.reached(Depth::Checksums);
    }
    if !found.is_claim && walked.as_ref().err().is_none_or(Fault::is_damage) {
        output.container().compression_method.set("stored");
        describe_crawl(crawl, output);
    }
    walked.map(|()| Checked::Fully)
}

/// Harvard's schema has no place for the counts of records and media types.
pub(super) fn describe_crawl(crawl: Crawl, output: &mut ToolOutput) {
    describe_members(crawl.census, output);
    for (list, item, tally) in [
        ("records", "recordType", crawl.record_types),
        ("captures", "mediaType", crawl.media_types),
    ] {
        let row = |(name, number): (&String, &u64)| {
            let row = Element::new(item).attribute("name", name);
            row.attribute("number", number)
        };
        let list = Element::new(list).attribute("total", tally.0.values().sum::<u64>());
        output.notes.push(list.with(tally.0.iter().map(row)));
    }
}
