//! The header, the encryption and the entries of the catalogue.

use super::super::pdfa::{Node, Owner, shown};
use super::audit::Audit;
use super::rules;
use crate::parse::xml::{Event, Reader};
use crate::source::{Fault, Scan};

/// Bit 10 of the permissions (ISO 32000-1, table 22).
const MAY_EXTRACT_FOR_ACCESSIBILITY: i64 = 1 << 9;

/// What can be checked without a password.
pub(super) fn check_file(audit: &Audit) {
    let document = audit.document;
    let wrong_header = match &document.header {
        None => Some("The file has no PDF header.".into()),
        Some(header) if header.offset > 0 => {
            Some(format!("The header begins at byte {}.", header.offset))
        }
        Some(header) => match header.line.strip_prefix(b"%PDF-1.") {
            Some([b'0'..=b'7']) => None,
            _ => Some(format!(
                "The first line is '{}', which PDF/UA-1 does not allow.",
                shown(&header.line)
            )),
        },
    };
    if let Some(detail) = wrong_header {
        audit.fail(&rules::HEADER, Owner::default(), detail);
    }
    if let Some(security) = &document.security
        && security.permissions.unwrap_or(0) & MAY_EXTRACT_FOR_ACCESSIBILITY == 0
    {
        let detail = "The encryption does not permit assistive technology to read the content.";
        audit.fail(&rules::ENCRYPTION, Owner::default(), detail);
    }
}

pub(super) fn check(audit: &Audit, catalog: &Node) {
    let is_set = |dictionary, key| catalog.get(dictionary).get(key).as_bool().unwrap_or(false);
    let fail = |requirement, detail| audit.fail(requirement, catalog.owner, detail);
    if !is_set("MarkInfo", "Marked") {
        fail(
            &rules::MARKED,
            "The file does not say that it is tagged (Marked).",
        );
    }
    if is_set("MarkInfo", "Suspects") {
        fail(
            &rules::SUSPECTS,
            "The file says that its tags may be wrong (Suspects).",
        );
    }
    if !is_set("ViewerPreferences", "DisplayDocTitle") {
        let detail = "The file does not ask viewers to show its title (DisplayDocTitle).";
        fail(&rules::TITLE_SHOWN, detail);
    }
    if !audit.check_language(catalog) && catalog.get("Outlines").get("First").is_dictionary() {
        let detail = "The file has bookmarks, but its catalogue states no language.";
        fail(&rules::BOOKMARK_LANGUAGE, detail);
    }
    check_xml_form(audit, &catalog.get("AcroForm").get("XFA"));
}

fn check_xml_form(audit: &Audit, packets: &Node) {
    let Some(data) = audit
        .keep(audit.data(packets, 0))
        .filter(|data| !data.is_empty())
    else {
        return;
    };
    // Flaws in the form's XML are not damage to the PDF.
    let read = |scan: &mut Scan| scan.aside(|scan| is_dynamic(&data, scan)).0;
    match audit.document.with_scan(read) {
        Some(false) => {}
        Some(true) => {
            let detail = "The file is a dynamic XML form (XFA): its dynamicRender is 'required'.";
            audit.fail(&rules::DYNAMIC_FORM, packets.owner, detail);
        }
        None => audit.skip(
            &rules::DYNAMIC_FORM,
            "The XML form (XFA) could not be read.",
        ),
    }
}

/// Whether the configuration of an XFA form requires that its pages are laid out anew.
fn is_dynamic(data: &[u8], scan: &mut Scan) -> Result<bool, Fault> {
    let mut reader = Reader::new(data, scan.limits);
    let (mut open_configs, mut setting) = (0_usize, None::<String>);
    while let Some(event) = reader.next(scan)? {
        match event {
            Event::Start(tag) if tag.name.local == "config" => open_configs += 1,
            Event::End(name) if name.local == "config" => open_configs -= 1,
            Event::Start(tag) if open_configs > 0 && tag.name.local == "dynamicRender" => {
                setting = Some(String::new());
            }
            Event::Start(_) => {}
            Event::Text(text) => setting
                .iter_mut()
                .for_each(|setting| setting.push_str(text)),
            Event::End(_) => {
                if setting
                    .take()
                    .is_some_and(|setting| setting.trim() == "required")
                {
                    return Ok(true);
                }
            }
        }
    }
    Ok(false)
}
