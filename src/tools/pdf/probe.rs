//! Tells a PDF, even one with a broken header, from a file that quotes or holds one.

use memchr::memmem;

use super::envelope;
use crate::formats;
use crate::parse::pdf::frame::{Header, MARKER_RANGE};
use crate::parse::pdf::indirect;
use crate::parse::pdf::lexer::{Lexer, is_eol};
use crate::rank::Strength;
use crate::tool::{Input, Match};

pub(super) fn probe(input: &Input) -> Option<Match> {
    let head = &input.head()[..input.head().len().min(2 * MARKER_RANGE)];
    if let Some(envelope) = envelope::sniff(head) {
        return Some(Match::firm(envelope));
    }
    let is_named = input.is_named(&formats::PDF);
    let is_likely = match Header::find(head) {
        Some(header) if header.offset == 0 => {
            // A sentence about PDF can begin with its header too.
            let is_header_alone = header.line.trim_ascii_end().len() <= "%PDF-1.7".len();
            return Match::when(
                is_header_alone || header.has_binary_comment || has_object(head),
                &formats::PDF,
            );
        }
        // Readers allow other bytes before the header, but an archive or a mail can hold a PDF there.
        Some(header) => {
            let (before, body) = head.split_at(header.offset as usize);
            let is_whole =
                is_named || before.trim_ascii().is_empty() || input.identified_as(&formats::PDF);
            has_object(body) && (is_whole || has_ending(input))
        }
        // Forms data has the syntax of PDF under a header of its own.
        None if head.starts_with(b"%FDF-") && !is_named => false,
        None => has_object(head) && (is_named || has_ending(input)),
    };
    is_likely.then(|| Match::new(&formats::PDF, Strength::Likely))
}

/// Whether a line begins with the header of an object.
fn has_object(head: &[u8]) -> bool {
    memmem::find(head, b"obj").is_some()
        && head
            .split(|&byte| is_eol(byte))
            .any(|line| indirect::header(&mut Lexer::new(line)).is_some())
}

fn has_ending(input: &Input) -> bool {
    // Room for `startxref`, an offset and `%%EOF`, with their line ends.
    const ENDING_LEN: usize = 64;
    let tail = input.source().up_to(
        input.source().len().saturating_sub(ENDING_LEN as u64),
        ENDING_LEN,
    );
    tail.is_ok_and(|tail| {
        memmem::find(&tail, b"startxref").is_some() && tail.trim_ascii_end().ends_with(b"%%EOF")
    })
}
