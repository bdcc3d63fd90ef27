//! PDF/A, ISO 19005 parts 1 to 4.
//!
//! Each module walks one chapter of the file, and applies its tables of rules to what it meets.

mod actions;
mod annotations;
mod catalog;
mod context;
mod embedded;
mod file;
mod fonts;
mod graphics;
mod metadata;
mod node;
mod objects;
mod pages;
mod rules;
mod signatures;
mod structure;
mod vocabulary;
mod words;

pub(super) use embedded::is_specification;
pub(super) use node::{Held, Node, Owner};
pub(super) use structure::{FIRST_TYPES, LATER_TYPES};
pub(super) use words::{lists, shown};

use context::Context;
use metadata::Claim;
use objects::Objects;
use rules::{Level, Target};

use super::Profile;
use crate::conformance::{Report, Rule};
use crate::parse::pdf::check::{self, Checker};
use crate::parse::pdf::resources::Resources;
use crate::parse::pdf::{Document, codes};
use crate::source::{Fault, Scan, Source, general};

macro_rules! profiles {
    ($($name:literal $part:literal $level:ident $standard:literal;)*) => {
        pub(crate) static PROFILES: &[Profile] = &[$(Profile {
            name: $name,
            standard: $standard,
            rules: || rules_of(Target { part: $part, level: Level::$level }),
            check: |source, scan, report| check(Target { part: $part, level: Level::$level }, 0, source, scan, report),
        }),*];
    };
}

profiles! {
    "pdfa-1a" 1 A "PDF/A-1a (ISO 19005-1:2005, level A)";
    "pdfa-1b" 1 B "PDF/A-1b (ISO 19005-1:2005, level B)";
    "pdfa-2a" 2 A "PDF/A-2a (ISO 19005-2:2011, level A)";
    "pdfa-2b" 2 B "PDF/A-2b (ISO 19005-2:2011, level B)";
    "pdfa-2u" 2 U "PDF/A-2u (ISO 19005-2:2011, level U)";
    "pdfa-3a" 3 A "PDF/A-3a (ISO 19005-3:2012, level A)";
    "pdfa-3b" 3 B "PDF/A-3b (ISO 19005-3:2012, level B)";
    "pdfa-3u" 3 U "PDF/A-3u (ISO 19005-3:2012, level U)";
    "pdfa-4" 4 Plain "PDF/A-4 (ISO 19005-4:2020)";
    "pdfa-4e" 4 E "PDF/A-4e (ISO 19005-4:2020, annex B)";
    "pdfa-4f" 4 F "PDF/A-4f (ISO 19005-4:2020, annex A)";
}

/// The profile that the file claims. A claim that cannot be tested is reported as unchecked.
pub(crate) fn default_profile(source: Source, scan: &mut Scan) -> Option<&'static Profile> {
    let claim = metadata::claim(source, scan);
    match scan.keep(claim)? {
        Claim::None => None,
        Claim::Known(target) => {
            let name = format!("pdfa-{target}");
            PROFILES.iter().find(|profile| profile.name == name)
        }
        Claim::Unknown(reason) => {
            let text = format!(
                "The file claims to be PDF/A, but {reason}. Name a configuration to check it."
            );
            scan.report(general::UNSUPPORTED.at(0, text));
            None
        }
    }
}

/// In the order of their clauses.
fn rules_of(target: Target) -> Vec<Rule> {
    let chapters = [
        file::requirements(),
        objects::requirements(),
        graphics::requirements(),
        fonts::requirements(),
        pages::requirements(),
        annotations::requirements(),
        actions::requirements(),
        signatures::requirements(),
        metadata::requirements(),
        structure::requirements(),
        embedded::requirements(),
        catalog::requirements(),
    ];
    let mut rules: Vec<_> = chapters
        .concat()
        .into_iter()
        .filter_map(|requirement| requirement.rule(target))
        .collect();
    rules.sort_by_cached_key(|rule| {
        rule.clause
            .split('.')
            .map(|number| number.parse().ok())
            .collect::<Vec<Option<u8>>>()
    });
    rules
}

/// The level whose rules about fonts, forms and layers PDF/UA-1 repeats.
const LENT: Target = Target {
    part: 2,
    level: Level::U,
};

/// Includes every rule that [`check_lent`] applies.
pub(super) fn lent_rules() -> Vec<Rule> {
    rules_of(LENT)
}

/// Looks for damage, and checks the catalogue and the pages as PDF/A-2u, for another standard.
pub(super) fn check_lent<'a>(
    document: Document<'a, '_>,
    report: &'a mut Report,
) -> Result<(), Fault> {
    let context = Context::new(document, LENT, report);
    check::check_root(&context.document);
    let mut soundness = Checker::new(&context.document)?;
    let root = context.trailer("Root");
    let mut walked = Ok(());
    if root.is_dictionary() {
        walked = catalog::check(&context, &root)
            .and_then(|()| pages::check(&context, &root, Default::default(), &mut soundness, drop));
    }
    soundness.finish(&context.document, &Resources::default())?;
    walked
}

/// `nesting` counts the files that this one is embedded in.
fn check(
    target: Target,
    nesting: usize,
    source: Source,
    scan: &mut Scan,
    report: &mut Report,
) -> Result<(), Fault> {
    let (ended, faults) = scan.aside(|scan| Ok(walk(target, nesting, source, scan, report)));
    // Each part has its own rule for the version in the header, and allows some that do not exist yet.
    for fault in faults {
        if fault.code != &codes::BAD_VERSION {
            scan.report(fault);
        }
    }
    ended.unwrap_or(Ok(()))
}

fn walk(
    target: Target,
    nesting: usize,
    source: Source,
    scan: &mut Scan,
    report: &mut Report,
) -> Result<(), Fault> {
    let context = Context::new(Document::open(source, scan)?, target, report);
    let document = &context.document;
    file::check(&context);
    if document.is_locked() {
        return Ok(());
    }
    check::check_root(document);
    objects::check_trailers(&context);
    let (mut soundness, mut objects) = (Checker::new(document)?, Objects::default());
    let root = context.trailer("Root");
    let mut walked = Ok(());
    if root.is_dictionary() {
        walked = walk_catalog(&context, &root, &mut soundness, &mut objects);
    }
    // The objects that are left can break rules, however that walk has ended.
    soundness.finish(document, &Resources::default())?;
    let attachments = objects.finish(&context)?;
    walked?;
    attachments.check(&context, nesting)
}

fn walk_catalog(
    context: &Context,
    root: &Node,
    soundness: &mut Checker,
    objects: &mut Objects,
) -> Result<(), Fault> {
    // First, since other metadata may use the schemas that the catalogue's defines.
    metadata::check_document(context, root);
    catalog::check(context, root)?;
    let actual_texts = structure::check(context, root)?;
    pages::check(context, root, actual_texts, soundness, |object| {
        objects.check(context, object)
    })
}
