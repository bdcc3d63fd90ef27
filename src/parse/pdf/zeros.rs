//! The trace that a lost sector leaves in data that has no checksum.

use super::lexer::is_space;

/// The smallest block that storage loses.
pub(crate) const SECTOR: usize = 512;

/// Looks for a sector of zeros in data that comes in pieces.
#[derive(Default)]
pub(crate) struct ZeroWatch {
    /// The zeros at the end of the pieces so far. It stays once it reaches a sector.
    run: usize,
}

impl ZeroWatch {
    /// Whether data goes on behind a sector of zeros. Zeros up to the end are padding.
    pub(crate) fn finds_gap(&mut self, mut bytes: &[u8]) -> bool {
        while !self.has_seen_sector() && !bytes.is_empty() {
            if bytes[0] != 0 {
                self.run = 0;
                bytes = &bytes[memchr::memchr(0, bytes).unwrap_or(bytes.len())..];
            }
            let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
            self.run += zeros;
            bytes = &bytes[zeros..];
        }
        !bytes.iter().all(|&byte| is_space(byte))
    }

    pub(crate) fn has_seen_sector(&self) -> bool {
        self.run >= SECTOR
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_same_however_the_data_is_split() {
        for (zeros, after, is_gap) in [(512, "Q", true), (511, "Q\0", false), (900, " \n", false)] {
            let data = [b"\0q", &vec![0; zeros][..], after.as_bytes()].concat();
            for piece_len in [1, 100, 2000] {
                let mut watch = ZeroWatch::default();
                let found = data.chunks(piece_len).any(|piece| watch.finds_gap(piece));
                assert_eq!(found, is_gap, "{zeros} {piece_len}");
            }
        }
    }
}
