//! Which one of the markup tools a file is for. It is decided in one place so that no two of them disagree.

use crate::formats::{self, Format};
use crate::model::{Basis, Identity};
use crate::parse::text::{Form, adl, html, webvtt};
use crate::parse::xml::{self, Event};
use crate::source::Scan;
use crate::tool::Input;

/// An unfinished document with no declaration is taken for XML when it has this many elements.
const CONVINCING_ELEMENTS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Xml,
    Html,
    WebVtt,
    Adl,
}

pub(super) fn of(input: &Input) -> Option<Kind> {
    if !may_be_text(input) {
        return None;
    }
    let (head, extension) = (input.head(), input.extension());
    let form = xml::form(head);
    let text = form.outline(head);
    let markup = html::first_markup(&text);
    let is_text = || Form::of_claimed_text(head) == Some(form);
    let is_named = |format: &Format| format.has_extension(extension);
    let named_xml = !matches!(extension, "html" | "htm")
        && formats::ALL
            .iter()
            .any(|own| own.is_a(&formats::XML) && is_named(own));
    let unrecognised = firm_identities(input).next().is_none();

    if webvtt::has_signature(&text) || (is_named(&formats::WEBVTT) && unrecognised && is_text()) {
        is_text().then_some(Kind::WebVtt)
    } else if adl::has_signature(&text) && !named_xml {
        is_text().then_some(Kind::Adl)
    } else if input.identified_as(&formats::XML) {
        Some(Kind::Xml)
    } else if named_xml {
        let claimed = unrecognised && (input.is_unidentified() || is_text());
        (claimed || opens_markup(head)).then_some(Kind::Xml)
    } else if input.identified_as(&formats::HTML) {
        is_text().then_some(Kind::Html)
    } else if is_declared(&text)
        || head.starts_with(xml::EBCDIC_START)
        || markup.is_some_and(html::declares_xhtml)
    {
        Some(Kind::Xml)
    } else if markup.is_some_and(html::opens_page)
        || (is_named(&formats::HTML) && unrecognised && has_tag(&text))
    {
        is_text().then_some(Kind::Html)
    } else {
        (markup.is_some() && reads_as_xml(input)).then_some(Kind::Xml)
    }
}

/// What the identifiers found in the content, leaving out mere magic bytes.
pub(super) fn firm_identities<'a>(
    input: &Input<'a>,
) -> impl Iterator<Item = &'a Identity> + use<'a> {
    input
        .identities()
        .iter()
        .filter(|identity| identity.is_from_content() && identity.basis() != Some(Basis::Magic))
}

/// Whether no parser has taken the file, and no signature shows a format that we know not to be text.
pub(super) fn may_be_text(input: &Input) -> bool {
    firm_identities(input).all(|identity| {
        let textual =
            Format::named(identity.format()).is_none_or(|format| format.is_a(&formats::TEXT));
        textual && identity.basis() != Some(Basis::Structure)
    })
}

/// Whether the bytes themselves, however damaged later, begin as markup does.
pub(super) fn opens_markup(head: &[u8]) -> bool {
    xml::form(head)
        .outline(head)
        .trim_ascii_start()
        .starts_with(b"<")
        || head.starts_with(xml::EBCDIC_START)
}

fn is_declared(text: &[u8]) -> bool {
    text.trim_ascii_start()
        .strip_prefix(b"<?xml")
        .is_some_and(|rest| rest.trim_ascii_start().starts_with(b"version"))
}

fn has_tag(text: &[u8]) -> bool {
    memchr::memchr_iter(b'<', text).any(|at| text.get(at + 1).is_some_and(u8::is_ascii_alphabetic))
}

/// Whether the head is well-formed as far as it goes.
fn reads_as_xml(input: &Input) -> bool {
    let mut scan = Scan::new(input.limits(), false, 0);
    let (mut reader, mut elements) = (xml::Reader::new(input.head(), input.limits()), 0);
    loop {
        match reader.next(&mut scan) {
            Ok(Some(Event::Start(tag))) if tag.name.namespace.is_empty() => elements += 1,
            Ok(Some(Event::Start(_))) => elements += CONVINCING_ELEMENTS,
            Ok(Some(_)) => {}
            Ok(None) => return true,
            Err(fault) => {
                let whole = input.head().len() as u64 == input.source().len();
                let unfinished = fault.code == &xml::CUT_SHORT || fault.code == &xml::BAD_BYTES;
                // Prose can open angle brackets and never close them; a document closes some.
                let closes = !whole || memchr::memchr(b'/', input.head()).is_some();
                return unfinished && closes && elements >= CONVINCING_ELEMENTS;
            }
        }
    }
}
