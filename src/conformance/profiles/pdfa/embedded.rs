//! Embedded files.

use std::collections::HashSet;

use lopdf::Object;

use super::context::Context;
use super::metadata;
use super::node::{Held, Node};
use super::rules::{self, Found, Level, Target, require, tables, when};
use crate::conformance::Report;
use crate::parse::pdf::frame::Header;
use crate::source::{Effect, Fault, Scan, Source};

/// Files within files that are followed.
const DEEPEST: usize = 4;

tables! {
    static SPECIFICATION: Node = {
        "embedded-file" "6.1.11" "" => |_, file| Some(format!("It embeds {}.", file.get("F"))), "No file is embedded.";
        "embedded-name" "" "6.8" => |_, file| require(file, "F UF"), "An embedded file has its name in both F and UF.";
        "embedded-relationship" "" "6.8" Part3 => relationship, "An embedded file has an AFRelationship.";
    }
    static ASSOCIATION: bool = {
        "embedded-association" "" "6.8" Part3 => |_, is_listed| when(!is_listed, "No AF array lists it."),
            "An embedded file is associated with the document or with a part of it.";
    }
    static FILE: Node = {
        "embedded-type" "" "6.8" Part3 => media_type, "An embedded file has a MIME type as its Subtype.";
    }
    static CONTENT: Found = {
        "embedded-conformance" "" "6.8" Part2 => |_, failure| failure.clone(),
            "An embedded file is PDF/A-1 or PDF/A-2.";
    }
}

/// The file specifications that embed a file, wherever they are.
#[derive(Default)]
pub(super) struct Attachments {
    /// Each with whether it is written inside an AF entry.
    specifications: Vec<(Held, bool)>,
    /// The specifications, and the arrays of them, that AF entries refer to.
    associated: HashSet<u32>,
}

impl Attachments {
    /// Looks through one object, without following its references.
    pub(super) fn note(&mut self, node: &Node, is_associated: bool) {
        let is_container =
            |object: &&Object| matches!(object, Object::Array(_) | Object::Dictionary(_));
        node.items()
            .iter()
            .filter(is_container)
            .for_each(|item| self.note(&node.inner(item), is_associated));
        for (key, value) in node.dictionary().into_iter().flatten() {
            match &key[..] {
                b"AF" => {
                    let files = node.inner(value);
                    self.associated.extend(
                        files
                            .each()
                            .filter_map(|file| file.object_number())
                            .chain(files.object_number()),
                    );
                }
                b"EF" if is_specification(node) => {
                    self.specifications.push((node.hold(), is_associated))
                }
                _ => {}
            }
            if is_container(&value) {
                self.note(&node.inner(value), key == b"AF");
            }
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
                .is_some_and(|number| self.associated.contains(&number));
            context.apply(ASSOCIATION, &(is_listed || *is_inside), specification.owner);
            let files = specification.get("EF");
            for (_, file) in files
                .entries()
                .filter(|(_, file)| file.stream().is_some_and(|stream| seen.insert(stream.id)))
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

/// A resource can be named EF too.
fn is_specification(node: &Node) -> bool {
    let files = node.get("EF");
    files.is_dictionary()
        && (node.get("Type").is_one_of("Filespec F")
            || ["F", "UF", "DOS", "Mac", "Unix"]
                .iter()
                .any(|key| files.get(key).stream().is_some()))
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
        return context.apply(CONTENT, &Some("It is not a PDF file.".into()), file.owner);
    }
    let mut report = Report::default();
    let run = |scan: &mut Scan| {
        let source = Source::from(&data[..]);
        let Some(Target {
            part: part @ (1 | 2),
            ..
        }) = metadata::claim(source, scan)?
        else {
            return Ok(false);
        };
        super::check(
            Target {
                part,
                level: Level::B,
            },
            nesting + 1,
            source,
            scan,
            &mut report,
        )
        .map(|()| true)
    };
    let (has_claim, faults) = context.document.with_scan(|scan| scan.aside(run));
    let broken = report.failures.first().map(|failure| &failure.rule);
    let failure =
        broken.map(|rule| format!("It breaks clause {}: {}", rule.clause, rule.requirement));
    let failure = failure.or_else(|| {
        Some(format!(
            "It is damaged: {}",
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
                "It does not claim to be PDF/A-1 or PDF/A-2.",
            )),
            file.owner,
        ),
    }
}

fn relationship(_: &Context, specification: &Node) -> Found {
    let value = specification.get("AFRelationship");
    value
        .name()
        .is_none()
        .then(|| format!("Its AFRelationship is {value}."))
}

fn media_type(_: &Context, file: &Node) -> Found {
    let subtype = file.get("Subtype");
    (!subtype.name().is_some_and(metadata::is_media_type))
        .then(|| format!("Its Subtype is {subtype}."))
}
