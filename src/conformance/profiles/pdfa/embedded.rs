//! Embedded files.

use std::collections::HashSet;

use super::context::{Context, Role};
use super::metadata::{self, Claim};
use super::node::{Held, Node};
use super::rules::{self, Found, Level, Target, is_name, is_string, require, tables, when};
use crate::conformance::Report;
use crate::parse::pdf::frame::Header;
use crate::source::{Effect, Fault, Scan, Source};

/// Files within files that are followed.
const DEEPEST: usize = 4;
/// The entries of EF that readers take a file from (ISO 32000-1, table 44).
const FILE_KEYS: [&str; 5] = ["F", "UF", "DOS", "Mac", "Unix"];

tables! {
    static SPECIFICATION: Node = {
        "embedded-file" "6.1.11" "" "" => |_, _| Some("A file is embedded (EF).".into()), "No file is embedded.";
        "embedded-name" "" "6.8" "6.9" => names, "An embedded file has its name in both F and UF.";
        "embedded-relationship" "" "6.8" "" Part3 => relationship, "An embedded file has an AFRelationship.";
        "embedded-relationship" "" "" "6.9" => relationship, "An embedded file has an AFRelationship.";
    }
    static ASSOCIATION: bool = {
        "embedded-association" "" "6.8" "" Part3 =>
            |_, is_listed| when(!is_listed, "An embedded file belongs to no part of the document: no AF lists it."),
            "An embedded file is associated with the document or with a part of it.";
    }
    static FILE: Node = {
        "embedded-type" "" "6.8" "" Part3 => media_type, "An embedded file has a MIME type as its Subtype.";
        "embedded-type" "" "" "6.9" => media_type, "An embedded file has a MIME type as its Subtype.";
    }
    static CONTENT: Found = {
        "embedded-conformance" "" "6.8" "" Part2 => |_, failure| failure.clone(),
            "An embedded file is PDF/A-1 or PDF/A-2.";
        "embedded-conformance" "" "" "6.9" Plain => |_, failure| failure.clone(),
            "An embedded file is PDF/A-1, PDF/A-2 or PDF/A-4.";
    }
}

/// The file specifications that embed a file, wherever they are.
#[derive(Default)]
pub(super) struct Attachments {
    /// Each with whether it is written inside an AF entry.
    specifications: Vec<(Held, bool)>,
}

impl Attachments {
    /// Looks at one dictionary, which is written under `key` or is an object of its own.
    pub(super) fn note(&mut self, context: &Context, key: &[u8], dictionary: &Node) {
        if is_specification(dictionary) {
            self.specifications.push((dictionary.hold(), key == b"AF"));
        }
        let files = dictionary.get("AF");
        // The catalogue, a page, a part, an XObject, an annotation or a structure element (annex E).
        if !files.is_null()
            && (dictionary
                .get("Type")
                .is_one_of("Catalog Page DPart StructTreeRoot")
                || dictionary.has("Subtype")
                || dictionary.has("S"))
        {
            associate(context, &files);
        }
    }

    pub(super) fn check(&self, context: &Context, nesting: usize) -> Result<(), Fault> {
        let mut seen = HashSet::new();
        for (held, is_inside) in &self.specifications {
            let specification = held.node(&context.document);
            context.check(SPECIFICATION, &specification);
            let is_listed = specification
                .owner
                .number
                .is_some_and(|number| context.was_met(Role::Associated, number));
            context.apply(ASSOCIATION, &(is_listed || *is_inside), specification.owner);
            let files = specification.get("EF");
            for file in FILE_KEYS
                .iter()
                .map(|key| files.get(key))
                .filter(|file| file.stream().is_some_and(|stream| seen.insert(stream.id)))
            {
                context.document.work(1)?;
                context.check(FILE, &file);
                if context.needs(CONTENT) {
                    check_content(context, &file, nesting);
                }
            }
        }
        Ok(())
    }
}

/// Notes that an array lists associated files.
pub(super) fn associate(context: &Context, files: &Node) {
    // Many objects can share one array.
    if files.as_array().is_err() || !context.is_new(Role::Associated, files) {
        return;
    }
    context.keep(context.document.work(files.items().len()));
    for number in files.each().filter_map(|file| file.object_number()) {
        context.note(Role::Associated, number);
    }
}

/// A resource can be named EF too.
pub(crate) fn is_specification(node: &Node) -> bool {
    let files = node.get("EF");
    !files.is_null()
        && (node.get("Type").is_one_of("Filespec F")
            || FILE_KEYS
                .iter()
                .any(|key| is_string(&node.get(key)) || files.get(key).stream().is_some()))
}

/// What an embedded file is checked against, if the host may embed what it claims to be.
fn embedded_target(host: Target, claim: Claim) -> Option<Target> {
    match claim {
        Claim::Known(Target {
            part: part @ (1 | 2),
            ..
        }) => Some(Target {
            part,
            level: Level::B,
        }),
        Claim::Known(target @ Target { part: 4, .. }) if host.part == 4 => Some(target),
        _ => None,
    }
}

fn check_content(context: &Context, file: &Node, nesting: usize) {
    if nesting == DEEPEST {
        return context.skip(
            CONTENT,
            &format!("Files are embedded in each other more than {DEEPEST} deep."),
        );
    }
    let Some(data) = context.data(file) else {
        return;
    };
    if Header::find(&data).is_none() {
        return context.apply(
            CONTENT,
            &Some("An embedded file is not a PDF.".into()),
            file.owner,
        );
    }
    let mut report = Report::default();
    let run = |scan: &mut Scan| {
        let source = Source::from(&data[..]);
        let Some(target) = embedded_target(context.target, metadata::claim(source, scan)?) else {
            return Ok(false);
        };
        super::check(target, nesting + 1, source, scan, &mut report).map(|()| true)
    };
    let (has_claim, faults) = context.document.with_scan(|scan| scan.aside(run));
    let failure = report.failures.first().and_then(|failure| {
        let (clause, detail) = (&failure.rule.clause, &failure.breaches.first()?.detail);
        Some(format!(
            "An embedded file breaks clause {clause} of its part of PDF/A: {detail}"
        ))
    });
    let failure = failure.or_else(|| {
        Some(format!(
            "An embedded file is damaged: {}",
            faults.iter().find(|fault| fault.is_damage())?
        ))
    });
    let unchecked = faults
        .iter()
        .find(|fault| fault.code.effect == Effect::Unchecked)
        .map(|fault| &fault.text);
    match unchecked.or(report.not_run.first().map(|skipped| &skipped.reason)) {
        Some(reason) if failure.is_none() => {
            context.skip(CONTENT, &format!("In an embedded file: {reason}"))
        }
        _ => context.apply(
            CONTENT,
            &failure.or(when(
                has_claim != Some(true),
                "An embedded PDF claims no part of PDF/A that may be embedded here.",
            )),
            file.owner,
        ),
    }
}

fn names(_: &Context, specification: &Node) -> Found {
    ["F", "UF"].iter().find_map(|key| {
        require(
            specification,
            key,
            is_string,
            "An embedded file lacks a name",
        )
    })
}

fn relationship(_: &Context, specification: &Node) -> Found {
    let wrong = "An embedded file does not say how it relates to the document";
    require(specification, "AFRelationship", is_name, wrong)
}

fn media_type(_: &Context, file: &Node) -> Found {
    let is_media_type = |subtype: &Node| subtype.name().is_some_and(metadata::is_media_type);
    require(
        file,
        "Subtype",
        is_media_type,
        "An embedded file has no MIME type",
    )
}
