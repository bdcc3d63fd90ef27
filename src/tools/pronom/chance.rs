//! Whether a signature has matched by accident.

use crate::formats::exceptions::{NEVER_MARKUP, NEVER_TEXT, STRUCTURED_TEXT_EXTENSIONS};
use crate::formats::{self, Format, puids};
use crate::parse::pronom::{Hit, Record};
use crate::tool::Input;
use crate::tools::magic;

/// A signature of so few bytes can begin an ordinary sentence.
const WEAK_BYTES: u32 = 5;
/// One of so few can be a word, such as "WriteNow": too little to outweigh a name that says text.
const WORD_BYTES: u32 = 8;

/// Whether the file's extension is one of the format's.
pub(super) fn suits(hit: &Hit, input: &Input) -> bool {
    hit.format
        .extensions()
        .any(|extension| extension == input.extension)
}

/// An extension that agrees is taken to show that a match in a text is no accident.
pub(super) fn is_chance(hit: &Hit, input: &Input) -> bool {
    // A few bytes somewhere in a damaged movie do not make it another format.
    if !hit.anchored && begins_as_another(input, &hit.format) {
        return true;
    }
    // A handful of bytes with no control character among them is no evidence of text.
    let is_text = input.is_text() && input.source.len() > WEAK_BYTES.into();
    is_text && !suits(hit, input) && is_only_text(hit, input)
}

/// A few bytes that nothing else bears out yield to a parser: damage to the start of a file can
/// make any of them.
pub(super) fn is_mere_magic(hit: &Hit, input: &Input) -> bool {
    hit.weight <= WEAK_BYTES
        && !suits(hit, input)
        && ours(&hit.format).is_none()
        && !input.is_text()
        && magic::recognise(input).is_none()
}

fn ours(format: &Record) -> Option<&'static Format> {
    Format::named(puids::identity_of(format.name, format.mime_type).format())
}

fn begins_as_another(input: &Input, format: &Record) -> bool {
    let begun = magic::recognise(input).and_then(|identity| Format::named(identity.format()));
    begun.is_some_and(|begun| ours(format).is_none_or(|matched| !matched.is_a(begun)))
}

/// Whether a text only happens to match: one that begins `MZ` is no program.
fn is_only_text(hit: &Hit, input: &Input) -> bool {
    let puid = hit.format.puid;
    let is_markup = input.head.trim_ascii_start().starts_with(b"<");
    if NEVER_TEXT.contains(&puid) || (is_markup && NEVER_MARKUP.contains(&puid)) {
        return true;
    }
    match ours(&hit.format) {
        Some(format) if !format.can_look_like_text() => true,
        // Early artwork is PostScript.
        Some(format) if format == &formats::ILLUSTRATOR => false,
        // A PDF can be all ASCII, but a text about PDF has no objects.
        Some(format) if format.is_a(&formats::PDF) => {
            memchr::memmem::find(input.head, b" obj").is_none()
        }
        // Notes and programs quote tags, namespaces and commands. The headers of a message,
        // however, come in any order.
        _ if !hit.anchored => {
            is_named_as_text(input) && !is_markup && !hit.format.mime_type.starts_with("message/")
        }
        _ if hit.format.mime_type.starts_with("text/") => false,
        // A table with rows of equal length has the same letter at regular intervals.
        _ if hit.scattered => true,
        None if is_named_as_text(input) => hit.weight <= WORD_BYTES,
        _ => hit.weight <= WEAK_BYTES,
    }
}

fn is_named_as_text(input: &Input) -> bool {
    input.is_named(&formats::TEXT)
        || input.is_named(&formats::CSV)
        || STRUCTURED_TEXT_EXTENSIONS.contains(&input.extension)
}
