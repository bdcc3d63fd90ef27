//! Tells a PDF, even one with a broken header, from a file that quotes or holds one.

use memchr::memmem;

use crate::formats::{self, Format};
use crate::parse::pdf::frame::{Header, MARKER_RANGE};
use crate::parse::pdf::indirect;
use crate::parse::pdf::lexer::{Lexer, is_eol};
use crate::tool::Input;

pub(super) fn accepts(input: &Input) -> bool {
    is_pdf(input) || input.claims(&formats::PDF)
}

pub(super) fn is_pdf(input: &Input) -> bool {
    let head = &input.head()[..input.head().len().min(2 * MARKER_RANGE)];
    let is_named = formats::PDF.has_extension(input.extension());
    match Header::find(head) {
        Some(header) if header.offset == 0 => {
            header.line.trim_ascii_end().len() <= "%PDF-1.7".len()
                || header.has_binary_comment
                || has_object(head)
        }
        Some(header) => {
            let (before, body) = head.split_at(header.offset as usize);
            let is_whole =
                is_named || before.trim_ascii().is_empty() || input.identified_as(&formats::PDF);
            has_object(body) && !is_something_else(input) && (is_whole || has_ending(input))
        }
        // Forms data has the syntax of PDF under a header of its own.
        None if head.starts_with(b"%FDF-") && !is_named => false,
        None => has_object(head) && !is_something_else(input) && (is_named || has_ending(input)),
    }
}

/// Whether a line begins with the header of an object.
fn has_object(head: &[u8]) -> bool {
    memmem::find(head, b"obj").is_some()
        && head
            .split(|&byte| is_eol(byte))
            .any(|line| indirect::header(&mut Lexer::new(line)).is_some())
}

fn has_ending(input: &Input) -> bool {
    const ENDING_LEN: usize = 64;
    let tail = input.source().up_to(
        input.source().len().saturating_sub(ENDING_LEN as u64),
        ENDING_LEN,
    );
    tail.is_ok_and(|tail| {
        memmem::find(&tail, b"startxref").is_some() && tail.trim_ascii_end().ends_with(b"%%EOF")
    })
}

/// Whether the bytes have shown another format, such as an archive whose first entry is a PDF.
fn is_something_else(input: &Input) -> bool {
    let mut found = input
        .identities()
        .iter()
        .filter(|identity| identity.is_from_content());
    found.any(|identity| {
        let is_pdf =
            Format::named(identity.format()).is_some_and(|format| format.is_a(&formats::PDF));
        !is_pdf
            && identity.mime_type() != formats::PDF.mime_type
            && identity.format() != formats::TEXT.name
    })
}
