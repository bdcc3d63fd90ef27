//! Pages that are identified as HTML, and have the document type of XHTML.

use super::open;
use crate::model::Depth;
use crate::parse::text::html;
use crate::parse::xml::{self, DtdUse};
use crate::source::{Fault, Scan};
use crate::tool::Input;
use crate::tools::Checked;

/// Validates such a page as XML if its DTD is at hand, and otherwise says what is missing.
pub(crate) fn validate_page(input: &Input, scan: &mut Scan) -> Result<Checked, Fault> {
    let text = xml::form(input.head()).outline(input.head());
    if !scan.validate || !html::first_markup(&text).is_some_and(html::declares_xhtml) {
        return Ok(Checked::Nothing);
    }
    let open = || {
        let reader = open(input.source(), input).with_library(input.library);
        reader.validating()
    };
    // Browsers read these pages as HTML, so without the DTD the syntax of XML is not asked of them.
    let mut trial = open();
    let (_, faults) = scan.aside(|scan| trial.next(scan).map(drop));
    let setback = faults.into_iter().find(super::is_fault_of_library);
    match (setback, trial.dtd_use()) {
        (Some(reason), _) | (None, DtdUse::Incomplete(Some(reason))) => {
            scan.report(reason);
            Ok(Checked::Nothing)
        }
        (None, DtdUse::Applied(_)) => {
            let mut reader = open();
            while reader.next(scan)?.is_some() {}
            scan.reached(Depth::Decoded);
            super::validity::report_dtd(&reader.dtd_use(), scan);
            Ok(Checked::Fully)
        }
        _ => Ok(Checked::Nothing),
    }
}
