//! Delimited text (RFC 4180, with any of the usual separators).

use super::Form;
use crate::source::{Fault, codes};

codes! {
    OPEN_QUOTE: Malformed(Lost) "csv.open-quote" "A quoted field is never closed.";
}

/// Of those that are equally common, the last is taken.
const SEPARATORS: [u8; 4] = *b"|\t;,";

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Outside,
    Quoted,
    /// The last quotation mark closed a field, unless another follows at once.
    Closed,
}

/// Follows the quoted fields. Rows of unequal length are not a fault: titles and notes make them
/// common.
pub(crate) struct Quotes {
    form: Form,
    separator: Option<u8>,
    state: State,
    last: u8,
    offset: u64,
    opened: u64,
}

impl Quotes {
    pub(crate) fn new(form: Form) -> Self {
        Self {
            form,
            separator: None,
            state: State::Outside,
            last: b'\n',
            offset: form.mark as u64,
            opened: 0,
        }
    }

    pub(crate) fn feed(&mut self, piece: &[u8]) {
        let Some(last) = piece.last() else { return };
        let separator = *self
            .separator
            .get_or_insert_with(|| commonest_separator(piece));
        let mut opened = None;
        for at in memchr::memchr_iter(b'"', piece) {
            let before = at.checked_sub(1).map_or(self.last, |index| piece[index]);
            self.state = match self.state {
                State::Quoted => State::Closed,
                State::Closed if before == b'"' => State::Quoted,
                _ if before == separator || matches!(before, b'\r' | b'\n') => {
                    opened = Some(at);
                    State::Quoted
                }
                _ => State::Outside,
            };
        }
        if let Some(at) = opened {
            self.opened = self.offset + self.form.units.stored_len(&piece[..at]);
        }
        self.offset += self.form.units.stored_len(piece);
        self.last = *last;
    }

    pub(crate) fn finish(self) -> Result<(), Fault> {
        if self.state == State::Quoted {
            let text = "A quoted field is never closed: the file is cut short, or a quotation mark is out of place.";
            return Err(OPEN_QUOTE.at(self.opened, text));
        }
        Ok(())
    }
}

/// What is between quotation marks does not count.
fn commonest_separator(start: &[u8]) -> u8 {
    const SAMPLE: usize = 4 << 10;
    let unquoted = || {
        start[..start.len().min(SAMPLE)]
            .split(|byte| *byte == b'"')
            .step_by(2)
            .flatten()
    };
    SEPARATORS
        .into_iter()
        .max_by_key(|separator| unquoted().filter(|byte| *byte == separator).count())
        .unwrap_or(b',')
}
