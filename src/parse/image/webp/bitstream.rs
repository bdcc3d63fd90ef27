//! The bytes of one compressed stream, and whether its codes have used all of them and no more.

use std::borrow::Cow;

use crate::parse::image::ends_in_zeros;
use crate::source::{Fault, Scan, Source, codes};

codes! {
    DATA_CORRUPT: Malformed(Lost) "webp.data-corrupt" "The compressed data holds a code that cannot be decoded.";
    DATA_SHORT: Malformed(Lost) "webp.data-short" "The compressed data ends before the picture is complete.";
    DATA_LEFT_OVER: Malformed(Lost) "webp.data-left-over" "Compressed data is left when the picture is complete: a sign of corruption.";
    PADDING: Warning "webp.padding" "Spare zeros follow the compressed data.";
}

const PIECE_LEN: usize = 64 << 10;

/// The bytes by which a stream may differ from what its codes take.
#[derive(Clone, Copy)]
pub(super) struct Slack {
    pub missing: u64,
    pub spare: u64,
}

pub(super) struct Bitstream<'a> {
    source: Source<'a>,
    slack: Slack,
    piece: Cow<'a, [u8]>,
    piece_start: u64,
    next: usize,
    fault: Option<Fault>,
}

impl<'a> Bitstream<'a> {
    pub(super) fn new(source: Source<'a>, slack: Slack) -> Self {
        Self {
            source,
            slack,
            piece: Cow::Borrowed(&[]),
            piece_start: 0,
            next: 0,
            fault: None,
        }
    }

    /// The next four bytes. Zeros follow the end, so that the decoders' inner loops cannot fail.
    #[inline]
    pub(super) fn word(&mut self) -> [u8; 4] {
        match self.piece.get(self.next..).and_then(<[u8]>::first_chunk) {
            Some(word) => {
                self.next += 4;
                *word
            }
            None => self.word_of_next_piece(),
        }
    }

    #[cold]
    fn word_of_next_piece(&mut self) -> [u8; 4] {
        self.piece_start += self.next as u64;
        self.piece = self
            .source
            .up_to(self.piece_start, PIECE_LEN)
            .unwrap_or_else(|fault| {
                self.fault = Some(fault);
                Cow::Borrowed(&[])
            });
        self.next = 4;
        std::array::from_fn(|index| self.piece.get(index).copied().unwrap_or(0))
    }

    /// The bytes that the codes have taken, when `unused_bits` have been read ahead.
    fn used(&self, unused_bits: u64) -> u64 {
        (self.piece_start + self.next as u64).saturating_sub(unused_bits / 8)
    }

    pub(super) fn offset(&self) -> u64 {
        self.source.absolute(self.used(0).min(self.source.len()))
    }

    /// Whether the codes so far lay inside the data.
    pub(super) fn check_inside(&self, unused_bits: u64) -> Result<(), Fault> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }

        if self.used(unused_bits) > self.source.len() + self.slack.missing {
            let text = "The compressed data ends before the picture is complete.";
            return Err(DATA_SHORT.at(self.offset(), text));
        }
        Ok(())
    }

    /// For when the picture is complete. Any bytes decode to something, so it is mostly here that
    /// damage shows.
    pub(super) fn finish(&self, unused_bits: u64, scan: &mut Scan) -> Result<(), Fault> {
        self.check_inside(unused_bits)?;
        let used = self.used(unused_bits);
        let spare = self.source.slice(used, u64::MAX);
        if spare.len() <= self.slack.spare {
            return Ok(());
        }
        let mut is_padding = !ends_in_zeros(self.source.slice(0, used))?;
        spare
            .slice(self.slack.spare, u64::MAX)
            .for_each_block(|block| is_padding &= block.iter().all(|byte| *byte == 0))?;
        let (offset, len) = (spare.absolute(0), spare.len());
        if is_padding {
            scan.report(PADDING.at(
                offset,
                format!("{len} spare bytes follow the compressed data."),
            ));
            return Ok(());
        }
        let text = format!(
            "{len} bytes of compressed data are left over, so some before them are corrupt."
        );
        Err(DATA_LEFT_OVER.at(offset, text))
    }
}
