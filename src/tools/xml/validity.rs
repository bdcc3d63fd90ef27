//! Which grammars a well-formed document was held to, and what that makes of its verdict.

use super::dialect::Dialect;
use super::{Facts, open};
use crate::model::Identity;
use crate::parse::xml::{self, DtdUse, Reader, schema};
use crate::source::{Scan, general};
use crate::tool::Input;
use crate::tools::Checked;

/// Applies the document's schemas, and says how much has then been checked.
///
/// A finding that a DTD or a schema was not applied keeps the document from being called valid.
pub(super) fn conclude(
    input: &Input,
    reader: &Reader,
    facts: &Facts,
    identity: &Identity,
    is_page: bool,
    scan: &mut Scan,
) -> Checked {
    let dtd_use = reader.dtd_use();
    let has_dtd = matches!(dtd_use, DtdUse::Applied(_));
    report_dtd(&dtd_use, scan);
    // The DTD could supply text and attributes, so no schema can be applied without it.
    if matches!(dtd_use, DtdUse::Incomplete(_)) {
        return Checked::Syntax;
    }

    // A schema that merely shares the namespace may be of another version than the DTD.
    let mut has_schema = false;
    if !has_dtd || facts.needs.names_any() {
        let reader = open(input.source(), input).with_library(input.library);
        let result = schema::validate(&facts.needs, input.library, reader, scan);
        let Some(is_applied) = scan.keep(result) else {
            return Checked::Syntax;
        };
        has_schema = is_applied;
    }

    let is_plain = matches!(facts.dialect, Dialect::Other) && !is_page;
    match (dtd_use, &facts.dialect) {
        _ if reader.prolog().names_model || (facts.schema.is_some() && !has_schema) => {
            unapplied("the schema that it names", scan)
        }
        _ if has_dtd || has_schema => Checked::Fully,
        // Vocabularies with namespaces, such as RDF and SVG, use a DTD only to abbreviate.
        (
            DtdUse::WithoutElements {
                has_internal_subset: true,
            },
            _,
        ) if is_plain && !facts.has_namespace => {
            let text = "The document is not valid, because its DTD declares none of its elements.";
            scan.report(xml::DTD_WITHOUT_ELEMENTS.at(0, text));
            Checked::Fully
        }
        _ if is_page => unapplied("the rules of HTML", scan),
        (_, Dialect::Xhtml) => unapplied("the rules of XHTML", scan),
        (DtdUse::WithoutElements { .. }, _) => {
            unapplied("its DTD, which declares no elements", scan)
        }
        (_, Dialect::Other | Dialect::Rdf) => Checked::Fully,
        _ => {
            let text = format!(
                "The file was checked as XML; the further rules of {} were not applied.",
                identity.format()
            );
            scan.report(general::CARRIER_ONLY.at(0, text));
            Checked::Fully
        }
    }
}

/// Names the file that served as the DTD, or what is missing of it.
pub(super) fn report_dtd(dtd_use: &DtdUse, scan: &mut Scan) {
    match dtd_use {
        DtdUse::Incomplete(Some(missing)) => scan.report(missing.clone()),
        DtdUse::Incomplete(None) => _ = unapplied("its DTD", scan),
        DtdUse::Applied(Some(file)) => {
            let text = format!("The document was checked against {file}.");
            scan.report(xml::SCHEMA_APPLIED.at(0, text));
        }
        _ => {}
    }
}

fn unapplied(rules: &str, scan: &mut Scan) -> Checked {
    let text = format!("The document was not validated against {rules}.");
    scan.report(xml::SCHEMA_NOT_APPLIED.at(0, text));
    Checked::Syntax
}
