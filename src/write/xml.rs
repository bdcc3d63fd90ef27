//! The one wrapper round xmlwriter. That crate escapes almost nothing, so everything is escaped before it sees it.

use std::borrow::Cow;

use xmlwriter::{Indent, Options, XmlWriter};

use crate::model::Element;

pub(crate) const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
pub(crate) const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// Builds the elements of one schema, in which most are optional: what has no value is left out.
#[derive(Clone, Copy)]
pub(crate) struct Vocabulary {
    pub prefix: &'static str,
    pub namespace: &'static str,
}

impl Vocabulary {
    pub(crate) fn element(self, name: &str) -> Element {
        Element::new([self.prefix, ":", name].concat())
    }

    /// An element that declares the prefix.
    pub(crate) fn root(
        self,
        name: &str,
        children: impl IntoIterator<Item = Option<Element>>,
    ) -> Element {
        self.element(name)
            .attribute(format!("xmlns:{}", self.prefix), self.namespace)
            .with(children.into_iter().flatten())
    }

    pub(crate) fn value(self, name: &str, value: Option<impl ToString>) -> Option<Element> {
        value.map(|value| self.element(name).text(value))
    }

    pub(crate) fn group(
        self,
        name: &str,
        children: impl IntoIterator<Item = Option<Element>>,
    ) -> Option<Element> {
        Some(self.element(name).with(children.into_iter().flatten()))
            .filter(|group| !group.children.is_empty())
    }
}

/// A whole document.
pub(crate) fn document(root: &Element) -> String {
    [DECLARATION, &fragment(root, 0)].concat()
}

/// One element as whole lines, indented as if it stood `depth` levels down.
pub(crate) fn fragment(element: &Element, depth: usize) -> String {
    let mut writer = XmlWriter::with_capacity(
        4096,
        Options {
            indent: Indent::None,
            ..Options::default()
        },
    );
    write(&mut writer, element, depth);
    [&"  ".repeat(depth), writer.end_document().as_str(), "\n"].concat()
}

/// The first line of an empty element whose content is to follow piece by piece.
pub(crate) fn start_tag(element: &Element, depth: usize) -> String {
    fragment(element, depth).trim_end_matches("/>\n").to_owned() + ">\n"
}

fn write(writer: &mut XmlWriter, element: &Element, depth: usize) {
    writer.start_element(&name(&element.name));
    for (attribute, value) in &element.attributes {
        writer.write_attribute_raw(&name(attribute), |text| {
            text.extend_from_slice(escape(value, true).as_bytes())
        });
    }
    if !element.text.is_empty() {
        writer.write_text(&escape(&element.text, false));
    }
    for child in &element.children {
        new_line(writer, depth + 1);
        write(writer, child, depth + 1);
    }
    if !element.children.is_empty() {
        new_line(writer, depth);
    }
    writer.end_element();
}

fn new_line(writer: &mut XmlWriter, depth: usize) {
    const INDENT: &str = "\n                                        ";
    writer.write_text(&INDENT[..INDENT.len().min(1 + 2 * depth)]);
}

/// Escapes text for XML or HTML. What XML 1.0 cannot hold becomes U+FFFD.
pub(crate) fn escape(text: &str, in_attribute: bool) -> Cow<'_, str> {
    // 0xEF leads U+FFFE and U+FFFF.
    if !has_byte(text, |byte| {
        matches!(byte, ..0x20 | b'&' | b'<' | b'>' | b'"' | 0xEF)
    }) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len() + 16);
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '\r' => escaped.push_str("&#13;"),
            '"' if in_attribute => escaped.push_str("&quot;"),
            '\n' if in_attribute => escaped.push_str("&#10;"),
            '\t' if in_attribute => escaped.push_str("&#9;"),
            '\n' | '\t' => escaped.push(c),
            ..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ => escaped.push(c),
        }
    }
    Cow::Owned(escaped)
}

/// With no early exit, so that it compiles to vector instructions.
fn has_byte(text: &str, test: impl Fn(u8) -> bool) -> bool {
    text.bytes().fold(false, |found, byte| found | test(byte))
}

/// A tool may name an element anything: what cannot be in a name becomes `_`.
fn name(name: &str) -> Cow<'_, str> {
    if !name.is_empty() && !has_byte(name, |byte| !byte.is_ascii_alphabetic()) {
        return Cow::Borrowed(name);
    }
    let starts =
        |c: char| c.is_ascii_alphabetic() || c == '_' || (c >= '\u{c0}' && c.is_alphabetic());
    let continues = |c: char| starts(c) || c.is_ascii_digit() || matches!(c, '-' | '.' | ':');
    if name.starts_with(starts) && name.chars().all(continues) {
        return Cow::Borrowed(name);
    }
    let lead = if name.starts_with(starts) { "" } else { "_" };
    lead.chars()
        .chain(name.chars().map(|c| if continues(c) { c } else { '_' }))
        .collect()
}
