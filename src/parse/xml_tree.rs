//! Small XML documents as trees: configuration, policies, stored reports, XMP and office parts.
//!
//! roxmltree takes 8 to 18 times the input in memory and far more with a DTD, so input is capped
//! and DTDs are not read.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use roxmltree::{Document, Node, ParsingOptions};

use crate::Error;
use crate::model::Element;

/// The largest settings file that is read.
const LARGEST_FILE: u64 = 64 << 20;
/// The deepest tree that is copied; copying and writing recurse.
const DEEPEST: usize = 200;

/// Reads a text file that a user gave as a setting, in whatever encoding it marks. A pipe will do.
pub(crate) fn read_text(path: &Path) -> Result<String, Error> {
    decode(&read_bytes(path)?)
        .map(Cow::into_owned)
        .map_err(|error| error.in_file(path))
}

/// As [`read_text`], before decoding.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let read = || {
        let mut bytes = Vec::new();
        std::fs::File::open(path)?
            .take(LARGEST_FILE + 1)
            .read_to_end(&mut bytes)?;
        if bytes.len() as u64 > LARGEST_FILE {
            return Err(Error::invalid(format!(
                "the file is larger than the limit of {} MiB",
                LARGEST_FILE >> 20
            )));
        }
        Ok(bytes)
    };
    read().map_err(|error| error.in_file(path))
}

/// Decodes by the byte-order mark, else the zero bytes of UTF-16, else the XML declaration, else as
/// UTF-8.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
        _ => (
            declared_encoding(bytes).map_or(UTF_8, Encoding::output_encoding),
            0,
        ),
    });
    encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .ok_or_else(|| {
            let lossy = encoding.decode_without_bom_handling(&bytes[mark..]).0;
            let line = lossy
                .split('\u{fffd}')
                .next()
                .map_or(0, |before| before.matches('\n').count())
                + 1;
            Error::invalid(format!(
                "the text is not {}; save the file as UTF-8",
                encoding.name()
            ))
            .at_line(line as u64)
        })
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes
        .trim_ascii_start()
        .strip_prefix(b"<?xml")?
        .split(|byte| *byte == b'>')
        .next()?;
    let after = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    Encoding::for_label_no_replacement(after.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)?)
}

/// Parses text, forgiving blank lines before the declaration. An error names the line.
pub(crate) fn parse(text: &str) -> Result<Document<'_>, Error> {
    let trimmed = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let text = if trimmed.starts_with("<?xml") {
        trimmed
    } else {
        text
    };
    // With no entity declared, a document type declaration costs nothing.
    let options = ParsingOptions {
        allow_dtd: !text.contains("<!ENTITY"),
        ..ParsingOptions::default()
    };
    Document::parse_with_options(text, options).map_err(|error| {
        let cut_short = matches!(
            error,
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream
        );
        let line = if cut_short {
            text.lines().count() as u64
        } else {
            error.pos().row.into()
        };
        Error::invalid(format!("not well-formed XML: {error}")).at_line(line)
    })
}

/// An error about a node, with its line.
pub(crate) fn error_at(node: Node, cause: impl std::fmt::Display) -> Error {
    Error::invalid(cause).at_line(node.document().text_pos_at(node.range().start).row)
}

/// The child elements of a local name.
pub(crate) fn children<'a, 'x>(
    node: Node<'a, 'x>,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children()
        .filter(move |child| child.is_element() && child.tag_name().name() == name)
}

/// Copies a subtree so that it can stand alone inside a document whose default namespace is
/// `ambient`.
pub(crate) fn to_element(node: Node, ambient: &str) -> Result<Element, Error> {
    copy(node, ambient, &mut Vec::new(), 0)
}

/// Elements of the ambient namespace lose their prefix; every other prefix is declared where it is
/// first needed.
fn copy<'a>(
    node: Node<'a, '_>,
    ambient: &'a str,
    declared: &mut Vec<(&'a str, &'a str)>,
    depth: usize,
) -> Result<Element, Error> {
    if depth > DEEPEST {
        return Err(error_at(
            node,
            format!("elements are nested more than {DEEPEST} deep"),
        ));
    }
    let outer = declared.len();
    let mut element = Element::new("");
    let mut qualify = |element: &mut Element, prefix: &'a str, uri: &'a str, local: &str| {
        let bound = declared
            .iter()
            .rfind(|(known, _)| *known == prefix)
            .map(|(_, uri)| *uri);
        if prefix != "xml" && bound.or(prefix.is_empty().then_some(ambient)) != Some(uri) {
            declared.push((prefix, uri));
            element.set(
                if prefix.is_empty() {
                    "xmlns".into()
                } else {
                    format!("xmlns:{prefix}")
                },
                uri.to_owned(),
            );
        }
        if prefix.is_empty() {
            local.to_owned()
        } else {
            format!("{prefix}:{local}")
        }
    };
    let prefix_of = |uri: &str| {
        node.namespaces()
            .filter(|space| space.uri() == uri)
            .find_map(|space| space.name())
    };
    let uri = node.tag_name().namespace().unwrap_or_default();
    let prefix = if uri == ambient || node.default_namespace() == Some(uri) {
        ""
    } else {
        prefix_of(uri).unwrap_or_default()
    };
    element.name = qualify(&mut element, prefix, uri, node.tag_name().name()).into();
    for attribute in node.attributes() {
        let name = match attribute.namespace() {
            Some(uri) => qualify(
                &mut element,
                prefix_of(uri).unwrap_or("xml"),
                uri,
                attribute.name(),
            ),
            None => attribute.name().to_owned(),
        };
        element
            .attributes
            .push((name.into(), attribute.value().to_owned().into()));
    }
    for child in node.children() {
        if child.is_element() {
            element
                .children
                .push(copy(child, ambient, declared, depth + 1)?);
        } else if child.is_text() {
            element.text.push_str(child.text().unwrap_or_default());
        }
    }
    if !element.children.is_empty() {
        element.text = element.text.trim().to_owned();
    }
    declared.truncate(outer);
    Ok(element)
}
