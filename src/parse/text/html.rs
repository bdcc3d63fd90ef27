//! What an HTML document says of itself before its body.

use html5gum::{DefaultEmitter, Doctype, StartTag, Token, Tokenizer};

use super::{Charset, Decoded, Decoder, Form};
use crate::source::{Fault, Source, codes};

codes! {
    NOT_VALIDATED: Unchecked "html.not-validated" "The rules of HTML are not applied.";
    WRONG_CHARSET: Warning "html.wrong-charset" "A page is not in the encoding that it declares.";
}

/// How far into the file the head is looked for.
const SEARCHED: usize = 64 << 10;
/// Elements with which only HTML begins.
const OPENERS: [&str; 3] = ["html", "head", "frameset"];

#[derive(Debug, Default)]
pub(crate) struct Head {
    pub version: Option<&'static str>,
    pub charset: Option<String>,
    pub title: Option<String>,
    pub generator: Option<String>,
}

/// The markup from the first tag or document type on, past white space, comments and processing
/// instructions.
pub(crate) fn first_markup(mut text: &[u8]) -> Option<&[u8]> {
    loop {
        text = text.trim_ascii_start();
        let end: &[u8] = match text {
            [b'<', b'!', b'-', b'-', ..] => b"-->",
            [b'<', b'?', ..] => b"?>",
            [b'<', ..] => return Some(text),
            _ => return None,
        };
        text = &text[memchr::memmem::find(text, end)? + end.len()..];
    }
}

/// Whether `markup` begins with the document type or the first element of a page.
pub(crate) fn opens_page(markup: &[u8]) -> bool {
    let mut words = markup
        .split(|byte| byte.is_ascii_whitespace() || *byte == b'>')
        .filter(|word| !word.is_empty());
    let first = words
        .next()
        .and_then(|word| word.strip_prefix(b"<"))
        .unwrap_or_default();
    if first.eq_ignore_ascii_case(b"!doctype") {
        return words
            .next()
            .is_some_and(|root| root.eq_ignore_ascii_case(b"html"));
    }
    OPENERS
        .iter()
        .any(|name| first.eq_ignore_ascii_case(name.as_bytes()))
}

/// Whether `markup` begins with one of XHTML's document types.
pub(crate) fn declares_xhtml(markup: &[u8]) -> bool {
    doctype_holds(markup, b"//DTD XHTML")
}

/// Whether it begins with the document type of HTML 2 to 4, which are built on SGML.
pub(crate) fn declares_sgml(markup: &[u8]) -> bool {
    doctype_holds(markup, b"//DTD HTML")
}

fn doctype_holds(markup: &[u8], words: &[u8]) -> bool {
    let first = markup
        .split(|byte| *byte == b'>')
        .next()
        .unwrap_or_default();
    first.starts_with(b"<!") && memchr::memmem::find(first, words).is_some()
}

/// Reads the head in `charset`, up to any bytes that do not fit it.
pub(crate) fn read_head(source: Source, form: Form, charset: Charset) -> Result<Head, Fault> {
    let (mut decoder, mut text) = (Decoder::new(source.reader()), String::new());
    decoder.head()?;
    decoder.begin(charset, form.mark);
    while decoder.read(&mut text)? == Decoded::More && text.len() < SEARCHED {}

    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let (mut head, mut in_title) = (Head::default(), false);
    for token in Tokenizer::new_with_emitter(text.as_str(), emitter).flatten() {
        match token {
            Token::Doctype(doctype) => head.version = head.version.or(version(&doctype)),
            Token::StartTag(tag) => match tag.name.as_slice() {
                b"meta" => head.read_meta(&tag),
                b"title" => in_title = head.title.is_none(),
                b"body" | b"frameset" | b"svg" => break,
                _ => {}
            },
            Token::String(text) if in_title => head
                .title
                .get_or_insert_default()
                .push_str(&String::from_utf8_lossy(&text)),
            Token::EndTag(_) => in_title = false,
            _ => {}
        }
    }
    head.title = head
        .title
        .map(|title| title.split_ascii_whitespace().collect::<Vec<_>>().join(" "));
    Ok(head)
}

impl Head {
    fn read_meta(&mut self, tag: &StartTag<()>) {
        let value = |name: &str| {
            tag.attributes
                .get(name.as_bytes())
                .map(|bytes| String::from_utf8_lossy(bytes).into_owned())
        };
        let is = |name, wanted| value(name).is_some_and(|given| given.eq_ignore_ascii_case(wanted));
        if self.charset.is_none() {
            self.charset = value("charset");
        }
        if self.charset.is_none() && is("http-equiv", "content-type") {
            self.charset = value("content").and_then(|content| charset_parameter(&content));
        }
        if self.generator.is_none() && is("name", "generator") {
            self.generator = value("content");
        }
    }
}

fn charset_parameter(content_type: &str) -> Option<String> {
    const NAME: &str = "charset";
    let after = &content_type[content_type.to_ascii_lowercase().find(NAME)? + NAME.len()..];
    let mut words = after
        .trim_start()
        .strip_prefix('=')?
        .split([' ', ';', '"', '\'']);
    words.find(|word| !word.is_empty()).map(str::to_owned)
}

fn version(doctype: &Doctype<()>) -> Option<&'static str> {
    let Some(public) = &doctype.public_identifier else {
        return (doctype.name.as_slice() == b"html").then_some("5");
    };
    let public = String::from_utf8_lossy(public).to_ascii_uppercase();
    let number = public.split_once("HTML ")?.1.split([' ', '/']).next()?;
    ["2.0", "3.0", "3.2", "4.0", "4.01"]
        .into_iter()
        .find(|known| *known == number)
}
