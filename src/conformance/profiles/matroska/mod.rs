//! Matroska with FFV1 and PCM: RFC 8794, RFC 9559 and RFC 9043.

mod context;
mod ebml;
mod rules;
mod segment;
mod tracks;

use context::Context;
use rules::{OBSTACLES, RULES, Row, Test};

use super::Profile;
use crate::conformance::{Breach, Report};
use crate::parse::video::ffv1::Depth;
use crate::parse::video::matroska::{self, ElementName, Event, Parser};
use crate::source::{Fault, Scan, Source};

pub(crate) static PROFILES: &[Profile] = &[Profile {
    name: "matroska",
    standard: "Matroska (RFC 9559) in EBML (RFC 8794), and any FFV1 (RFC 9043) or PCM track in it",
    rules: || RULES.iter().map(Row::rule).collect(),
    check,
}];

/// The profile to apply when none is named.
pub(crate) fn default_profile(_source: Source, _scan: &mut Scan) -> Option<&'static Profile> {
    PROFILES.first()
}

/// What a rule found wrong, if anything.
type Found = Result<Option<String>, Fault>;

fn check(source: Source, scan: &mut Scan, report: &mut Report) -> Result<(), Fault> {
    let mut parser = Parser::new(source, Depth::Samples);
    if matroska::header(source, scan).is_none() {
        route(matroska::refusal(source, scan), &parser, scan, report);
        return Ok(());
    }
    let mut context = Context::default();
    loop {
        let (event, faults) = scan.aside(|scan| parser.next(scan));
        faults
            .into_iter()
            .for_each(|fault| route(fault, &parser, scan, report));
        let Some(Some(event)) = event else {
            return Ok(());
        };
        for row in RULES {
            if let Some(detail) = apply(&row.test, &event, &parser, &context)? {
                let offset = Some(event.element().offset);
                report.fail(row.rule(), Breach::new(place(&parser), offset, detail));
            }
        }
        for (id, test) in OBSTACLES {
            if let Some(reason) = apply(test, &event, &parser, &context)?
                && let Some(row) = RULES.iter().find(|row| row.id == *id)
            {
                report.skip_once(row.rule(), reason);
            }
        }
        context.note(&event, &parser, scan)?;
    }
}

fn apply(test: &Test, event: &Event, parser: &Parser, context: &Context) -> Found {
    let document = &parser.document;
    match (test, event) {
        (Test::Element(test), Event::Open(element) | Event::Leaf(element)) => {
            test(element, parser, context)
        }
        (Test::Master(name, test), Event::Close(master)) if master.element.is(*name) => {
            test(master, parser, context)
        }
        (Test::AnyMaster(test), Event::Close(master)) => test(master, parser, context),
        (Test::TopLevel(test), Event::Close(master))
            if master.element.parent == Some(ElementName::Segment) =>
        {
            test(master, parser, context)
        }
        (Test::Block(test), Event::Leaf(element)) => Ok(parser
            .block
            .as_ref()
            .and_then(|block| test(block, element, document.track(block.track)?))),
        (Test::Track(test), Event::Close(master))
            if master.element.is(ElementName::Tracks) && !master.element.repeated =>
        {
            Ok(document.tracks.iter().find_map(|track| {
                test(track, document)
                    .map(|what| format!("Track {} {what}.", track.number.unwrap_or(0)))
            }))
        }
        _ => Ok(None),
    }
}

/// A fault of the parser breaks the rule that lists its code. Any other reaches the report as it is.
fn route(fault: Fault, parser: &Parser, scan: &mut Scan, report: &mut Report) {
    match RULES
        .iter()
        .find(|row| matches!(row.test, Test::Parser(codes) if codes.contains(&fault.code)))
    {
        Some(row) => report.fail(
            row.rule(),
            Breach::new(place(parser), Some(fault.offset), fault.text),
        ),
        None => scan.report(fault),
    }
}

/// The track and frame in hand, or else the path of the open elements.
fn place(parser: &Parser) -> String {
    let block = parser
        .block
        .as_ref()
        .and_then(|block| Some((block, parser.document.track(block.track)?.frames())));
    match block {
        Some((block, frames)) => format!(
            "track {}, frame {}",
            block.track,
            frames - block.frame_count()
        ),
        None => parser
            .path()
            .map(|element| format!("\\{element}"))
            .collect(),
    }
}
