//! Validation against XML Schema 1.0.
//!
//! Any element may name a further schema, and all must be compiled together. So a first pass over
//! the document gathers its [`Needs`], and a second validates it.

mod document;
mod needs;
mod plan;
#[cfg(feature = "xsd")]
mod xsd;

pub(super) use document::Shelf;
pub(crate) use needs::{INSTANCE, Needs};

use super::{Library, NAMESPACE_NOT_VALIDATED, Reader, SCHEMA_APPLIED, SCHEMA_NOT_APPLIED};
use crate::source::{Fault, Scan};
use plan::Plan;

/// Validates a well-formed document, which `reader` reads afresh. False if no schema applies to it.
///
/// The fault is never damage: it says why the document could not be validated to its end.
pub(crate) fn validate(
    needs: &Needs,
    library: &Library,
    reader: Reader,
    scan: &mut Scan,
) -> Result<bool, Fault> {
    let plan = Plan::new(needs, library)?;
    let root = needs.root_namespace();
    if !plan.covers(root) {
        let mut lacking: Vec<_> = needs.named().filter(|name| !plan.covers(name)).collect();
        if lacking.is_empty() && needs.names_any() {
            lacking.push(root);
        }
        for namespace in &lacking {
            scan.report(needs.missing(namespace));
        }
        return Ok(!lacking.is_empty());
    }
    if needs.is_too_varied() {
        let text = "The document was not validated: it has too many namespaces or schemas, or \
                    their names are too long.";
        return Err(SCHEMA_NOT_APPLIED.at(0, text));
    }
    apply(&plan, needs, reader, scan)?;
    let text = format!("The document was checked against {}.", plan.describe());
    scan.report(SCHEMA_APPLIED.at(0, text));
    for namespace in needs.used().filter(|name| plan.lacks(name, needs)) {
        scan.report(if needs.is_named(namespace) {
            needs.missing(namespace)
        } else {
            let text = format!(
                "What belongs to the namespace {namespace} was not validated: the document names \
                 no schema for it, and none is at hand."
            );
            NAMESPACE_NOT_VALIDATED.at(0, text)
        });
    }
    Ok(true)
}

#[cfg(feature = "xsd")]
use xsd::apply;

#[cfg(not(feature = "xsd"))]
fn apply(_: &Plan, _: &Needs, _: Reader, _: &mut Scan) -> Result<(), Fault> {
    let text = "The document was not validated: this program was built without XML Schema.";
    Err(SCHEMA_NOT_APPLIED.at(0, text))
}
