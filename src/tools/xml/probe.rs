//! Whether a text is XML, however damaged further in.

use crate::formats;
use crate::parse::text::html;
use crate::parse::xml::{self, Event};
use crate::rank::Strength;
use crate::source::Scan;
use crate::tool::{Input, Match};

/// An unfinished document with no declaration is taken for XML when it has this many elements.
const CONVINCING_ELEMENTS: usize = 3;
/// The first declaration of a DTD is looked for this far.
const DTD_START: usize = 64 << 10;

pub(super) fn probe(input: &Input) -> Option<Match> {
    let head = input.head();
    let text = xml::form(head).outline(head);
    let is_ebcdic = head.starts_with(xml::EBCDIC_START);
    let opens_markup = text.trim_ascii_start().starts_with(b"<") || is_ebcdic;
    let likely = |format| Some(Match::new(format, Strength::Likely));
    let claim = Some(Match::claim(&formats::XML, Strength::Likely));

    if is_dtd(input) {
        return likely(&formats::DTD);
    }
    let markup = html::first_markup(&text);
    // Pages in the HTML that predates XML, and the entities that documents include, may begin with
    // an XML declaration too.
    let is_no_document = markup.is_some_and(html::declares_sgml) || input.extension() == "ent";
    if is_no_document && !is_named_xml(input) {
        return None;
    }
    let is_page = input.is_named(&formats::XHTML) && markup.is_some_and(html::opens_page);
    if is_page && is_declared(&text) && !input.identified_as(&formats::HTML) {
        return likely(&formats::XHTML);
    }
    if input.identified_as(&formats::XML) {
        // A signature can match past the start of a file that does not begin as XML must.
        return if opens_markup {
            likely(&formats::XML)
        } else {
            claim
        };
    }
    if is_named_xml(input) {
        return match opens_markup {
            // HTML 5 has an XML syntax, so a registry's "HTML" is no rival.
            true if input.identified_as(&formats::HTML) => likely(&formats::HTML),
            true => likely(&formats::XML),
            false if input.is_unrecognised() && input.claimed_text_form.is_some() => claim,
            false => None,
        };
    }
    if is_declared(&text) || is_ebcdic || markup.is_some_and(html::declares_xhtml) {
        return likely(&formats::XML);
    }
    // Any other reading of the markup, such as HTML's, is better than this one.
    (markup.is_some() && reads_as_xml(input)).then(|| Match::new(&formats::XML, Strength::Text))
}

/// Whether the extension promises XML, or a format that is built on it.
pub(crate) fn is_named_xml(input: &Input) -> bool {
    formats::claimed_by(input.extension()).is_some_and(|format| format.is_a(&formats::XML))
}

fn is_dtd(input: &Input) -> bool {
    let Some(form) = input.text_form else {
        return false;
    };
    let is_named = input.is_named(&formats::DTD);
    let survey = |bytes: &[u8]| xml::declarations(&form.outline(bytes));
    let mut found = survey(input.head());
    // Published DTDs open with pages of comments.
    if found.are_all && found.count == 0 && input.source().len() > input.head().len() as u64 {
        found = survey(&input.source().up_to(0, DTD_START).unwrap_or_default());
    }
    // The DTDs of SGML have more syntax than those of XML, so the name is allowed to vouch for one.
    found.count > 0 && (found.are_all || is_named)
}

fn is_declared(text: &[u8]) -> bool {
    text.trim_ascii_start()
        .strip_prefix(b"<?xml")
        .is_some_and(|rest| rest.trim_ascii_start().starts_with(b"version"))
}

/// Whether the head is well-formed as far as it goes.
fn reads_as_xml(input: &Input) -> bool {
    let mut scan = Scan::new(input.limits(), false, 0);
    let (mut reader, mut elements) = (xml::Reader::new(input.head(), input.limits()), 0);
    // Prose can open angle brackets and never close them, and never declares a namespace.
    let mut is_unlike_prose = false;
    loop {
        match reader.next(&mut scan) {
            Ok(Some(Event::Start(tag))) if tag.name.namespace.is_empty() => elements += 1,
            Ok(Some(Event::Start(_))) => {
                elements += CONVINCING_ELEMENTS;
                is_unlike_prose = true;
            }
            Ok(Some(Event::End(_))) => is_unlike_prose = true,
            Ok(Some(Event::Text(_))) => {}
            Ok(None) => return true,
            Err(fault) => {
                let unfinished = fault.code == &xml::CUT_SHORT || fault.code == &xml::BAD_BYTES;
                return unfinished && is_unlike_prose && elements >= CONVINCING_ELEMENTS;
            }
        }
    }
}
