//! Counting line breaks, and splitting a text into lines.

use super::Form;
use crate::model::LineBreak;
use crate::source::{Code, Fault};

/// No more of a line than this is kept.
const LONGEST_LINE: usize = 1 << 20;

/// The line breaks of a text that is given in pieces, in ASCII or a superset of it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LineBreaks {
    feeds: u64,
    returns: u64,
    pairs: u64,
    last: Option<u8>,
}

impl LineBreaks {
    pub(crate) fn feed(&mut self, bytes: &[u8]) {
        let Some((first, following)) = bytes.split_first() else {
            return;
        };
        let feeds = memchr::memchr_iter(b'\n', bytes).count();
        let returns = memchr::memchr_iter(b'\r', bytes).count();
        if feeds > 0 && returns > 0 {
            self.pairs += count_pairs(bytes, following);
        }
        self.pairs += u64::from(self.last == Some(b'\r') && *first == b'\n');
        self.feeds += feeds as u64;
        self.returns += returns as u64;
        self.last = bytes.last().copied();
    }

    /// The number of the line that the next character is on, from 1.
    pub(crate) fn line(&self) -> u64 {
        self.feeds + self.returns - self.pairs + 1
    }

    /// The number of lines, with a last one that has no break.
    pub(crate) fn line_count(&self) -> u64 {
        self.line() - u64::from(matches!(self.last, None | Some(b'\n' | b'\r')))
    }

    /// The kinds that occur, the commonest first.
    pub(crate) fn kinds(&self) -> impl Iterator<Item = LineBreak> + use<> {
        let mut counts = [
            (self.feeds - self.pairs, LineBreak::Lf),
            (self.pairs, LineBreak::CrLf),
            (self.returns - self.pairs, LineBreak::Cr),
        ];
        counts.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
        counts
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .map(|(_, kind)| kind)
    }
}

/// Sums in blocks whose count fits a byte, which the compiler does with vector instructions.
fn count_pairs(bytes: &[u8], following: &[u8]) -> u64 {
    const BLOCK: usize = 128;
    let is_pair = |(first, second): (&u8, &u8)| u8::from((*first == b'\r') & (*second == b'\n'));
    let in_block = |(first, second): (&[u8], &[u8])| {
        u64::from(first.iter().zip(second).map(is_pair).sum::<u8>())
    };
    bytes
        .chunks(BLOCK)
        .zip(following.chunks(BLOCK))
        .map(in_block)
        .sum()
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    line: u64,
    offset: u64,
}

impl Place {
    /// `text` is a clause.
    pub(super) fn fault(self, code: &'static Code, text: impl std::fmt::Display) -> Fault {
        code.at(self.offset, format!("Line {}: {text}.", self.line))
    }
}

/// Gathers the pieces that a survey gives into lines.
pub(super) struct Lines {
    form: Form,
    line: Vec<u8>,
    start: Place,
    offset: u64,
    after_return: bool,
    /// Whether a line was too long to be given whole.
    pub shortened: bool,
}

impl Lines {
    pub(super) fn new(form: Form) -> Self {
        let offset = form.mark as u64;
        Self {
            form,
            line: Vec::new(),
            start: Place { line: 1, offset },
            offset,
            after_return: false,
            shortened: false,
        }
    }

    pub(super) fn feed(&mut self, mut piece: &[u8], mut each: impl FnMut(&[u8], Place)) {
        while let Some(end) = memchr::memchr2(b'\r', b'\n', piece) {
            self.extend(&piece[..end]);
            if !(self.after_return && piece[end] == b'\n' && self.line.is_empty()) {
                each(&self.line, self.start);
                self.line.clear();
                self.start.line += 1;
            }
            self.after_return = piece[end] == b'\r';
            self.offset += self.form.units.width() as u64;
            self.start.offset = self.offset;
            piece = &piece[end + 1..];
        }
        self.extend(piece);
    }

    /// What follows the last line break, which may be nothing.
    pub(super) fn last(&self) -> (&[u8], Place) {
        (&self.line, self.start)
    }

    fn extend(&mut self, text: &[u8]) {
        let room = LONGEST_LINE - self.line.len();
        self.shortened |= text.len() > room;
        self.line.extend_from_slice(&text[..text.len().min(room)]);
        self.offset += self.form.units.stored_len(text);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pair_is_one_break_wherever_the_pieces_are_cut() {
        let text = b"one\r\ntwo\r\nthree\nfour";
        for cut in 0..text.len() {
            let mut breaks = LineBreaks::default();
            breaks.feed(&text[..cut]);
            breaks.feed(&text[cut..]);
            assert_eq!(breaks.line_count(), 4);
            assert_eq!(
                breaks.kinds().collect::<Vec<_>>(),
                [LineBreak::CrLf, LineBreak::Lf]
            );
        }
    }
}
