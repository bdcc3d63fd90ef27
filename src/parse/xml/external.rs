//! Tells a DTD that is a file of its own (2.8, `extSubset`) from a document.

use memchr::memmem;

/// The markup declarations with which a text begins.
pub(crate) struct Declarations {
    pub count: usize,
    /// Whether the text, as far as it was given, has nothing that a DTD cannot have.
    pub are_all: bool,
}

const KEYWORDS: [&[u8]; 4] = [b"<!ELEMENT", b"<!ATTLIST", b"<!ENTITY", b"<!NOTATION"];

/// Only the outline is followed: what lies inside a declaration is not checked.
pub(crate) fn declarations(mut text: &[u8]) -> Declarations {
    let mut count = 0;
    loop {
        text = text.trim_ascii_start();
        let rest = match text {
            [b'<', b'!', b'-', b'-', rest @ ..] => after(rest, b"-->"),
            [b'<', b'?', rest @ ..] => after(rest, b"?>"),
            // The brackets of a conditional section, and a reference to a parameter entity.
            [b'<', b'!', b'[', rest @ ..] if !rest.starts_with(b"CDATA") => after(rest, b"["),
            [b']', b']', b'>', rest @ ..] => Some(rest),
            [b'%', first, rest @ ..] if first.is_ascii_alphabetic() => after(rest, b";"),
            _ if KEYWORDS.iter().any(|keyword| text.starts_with(keyword)) => {
                count += 1;
                after_declaration(text)
            }
            _ if KEYWORDS.iter().any(|keyword| keyword.starts_with(text)) => None,
            _ => {
                return Declarations {
                    count,
                    are_all: false,
                };
            }
        };
        match rest {
            Some(rest) => text = rest,
            None => {
                return Declarations {
                    count,
                    are_all: true,
                };
            }
        }
    }
}

fn after<'t>(text: &'t [u8], end: &[u8]) -> Option<&'t [u8]> {
    Some(&text[memmem::find(text, end)? + end.len()..])
}

fn after_declaration(mut text: &[u8]) -> Option<&[u8]> {
    loop {
        let at = memchr::memchr3(b'>', b'"', b'\'', text)?;
        match text[at] {
            b'>' => return Some(&text[at + 1..]),
            quote => text = after(&text[at + 1..], &[quote])?,
        }
    }
}
