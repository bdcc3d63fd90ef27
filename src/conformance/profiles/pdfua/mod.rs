//! PDF/UA-1, ISO 14289-1: the requirements for accessible PDF that a program can test.
//!
//! The structure tree is read first, since content and annotations are judged by their place in it.

mod annotations;
mod audit;
mod borrowed;
mod catalog;
mod content;
mod files;
mod metadata;
mod rules;
mod structure;

use std::rc::Rc;

use audit::Audit;
use content::Walker;

use super::Profile;
use crate::conformance::Report;
use crate::parse::pdf::{Document, Value};
use crate::source::{Fault, Scan, Source};

pub(crate) static PROFILE: Profile = Profile {
    name: "pdfua-1",
    standard: "the machine-checkable rules of PDF/UA-1 (ISO 14289-1:2014)",
    rules: || {
        let listed = rules::ALL.iter().map(|requirement| requirement.rule());
        listed.chain(borrowed::rules()).collect()
    },
    check,
};

const SCOPE: &str = "This report covers only what a machine can check. A person must still judge \
    whether the tags, the reading order, the languages and the alternative texts are right.";

fn check(source: Source, scan: &mut Scan, report: &mut Report) -> Result<(), Fault> {
    report.notes.push(SCOPE.into());
    let mut as_pdfa = Report::default();
    let document = Document::open(source, scan)?;
    walk(&Audit::new(&document, report))?;
    if document.is_locked() {
        return Ok(());
    }
    let ended = super::pdfa::check_lent(document, &mut as_pdfa);
    borrowed::take(as_pdfa, report);
    ended
}

fn walk(audit: &Audit) -> Result<(), Fault> {
    let document = audit.document;
    catalog::check_file(audit);
    let root = audit.node(document.catalog());
    if document.is_locked() || !root.is_dictionary() {
        return Ok(());
    }
    catalog::check(audit, &root);
    metadata::check(audit, &root);
    let tree = structure::check(audit, &root)?;
    annotations::check_fields(audit, &tree, &root.get("AcroForm"))?;
    files::check(audit)?;
    let mut walker = Walker::new(audit, &tree);
    for (page, number) in document.pages().zip(1..) {
        audit.page.set(Some(number));
        let node = audit.node(Value::Indirect(Rc::clone(&page.node)));
        walker.page(&page, &node)?;
        annotations::check_page(audit, &tree, &page, &node)?;
    }
    Ok(())
}
