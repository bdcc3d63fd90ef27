//! The compressed scanlines of an image or a frame: they inflate to the right length, and each names a filter.

use super::Header;
use crate::parse::image::compression::{State, Zlib};
use crate::parse::image::stream;
use crate::source::{Fault, Scan, Source, codes};

codes! {
    DATA_CORRUPT: Malformed(Lost) "png.data-corrupt" "The image data cannot be inflated, or fails its checksum.";
    DATA_SHORT: Malformed(Lost) "png.data-short" "The image data ends before the picture is complete.";
    DATA_TO_SPARE: Warning "png.data-to-spare" "The image data holds more than the picture needs.";
    BAD_FILTER: Malformed(Lost) "png.bad-filter" "A scanline names a filter that is not defined.";
}

const LAST_FILTER: u8 = 4;
/// The first pixel and the step of each Adam7 pass, across and down.
const PASSES: [[(u64, u64); 2]; 7] = [
    [(0, 8), (0, 8)],
    [(4, 8), (0, 8)],
    [(0, 4), (4, 8)],
    [(2, 4), (0, 4)],
    [(0, 2), (2, 4)],
    [(1, 2), (0, 2)],
    [(0, 1), (1, 2)],
];

pub(super) struct Pixels {
    zlib: Zlib,
    lines: Scanlines,
    needed: u64,
}

struct Scanlines {
    /// The lines left in each pass and the bytes in each of them; the current pass is last.
    passes: Vec<(u64, u64)>,
    /// From the start of the next piece to the next line.
    to_next_line: u64,
    bad_filter: Option<u8>,
}

impl Scanlines {
    fn take(&mut self, piece: &[u8]) {
        while self.to_next_line < piece.len() as u64
            && let Some((lines, line_len)) = self.passes.last_mut()
        {
            let filter = piece[self.to_next_line as usize];
            if filter > LAST_FILTER {
                self.bad_filter.get_or_insert(filter);
            }
            self.to_next_line += *line_len;
            *lines -= 1;
            if *lines == 0 {
                self.passes.pop();
            }
        }
        self.to_next_line = self.to_next_line.saturating_sub(piece.len() as u64);
    }
}

impl Pixels {
    pub(super) fn new(header: &Header, size: [u64; 2]) -> Self {
        let grids: &[_] = if header.interlaced {
            &PASSES
        } else {
            &[[(0, 1); 2]]
        };
        let pixel_bits = header.samples() * u64::from(header.depth);
        let passes = grids.iter().rev().filter_map(|grid| {
            let [width, lines] = [0, 1].map(|axis| {
                size[axis]
                    .saturating_sub(grid[axis].0)
                    .div_ceil(grid[axis].1)
            });
            (width > 0 && lines > 0).then(|| (lines, 1 + (width * pixel_bits).div_ceil(8)))
        });
        let passes: Vec<_> = passes.collect();
        let needed = passes
            .iter()
            .map(|(lines, len)| lines.saturating_mul(*len))
            .fold(0, u64::saturating_add);
        Self {
            zlib: Zlib::new(),
            lines: Scanlines {
                passes,
                to_next_line: 0,
                bad_filter: None,
            },
            needed,
        }
    }

    pub(super) fn feed(&mut self, data: Source, scan: &mut Scan) -> Result<(), Fault> {
        let (offset, was_sound) = (data.absolute(0), self.is_sound());
        stream(data, |piece| {
            self.zlib
                .feed(piece, offset, scan, |inflated| self.lines.take(inflated))
        })?;
        match self.lines.bad_filter {
            _ if self.is_sound() || !was_sound => Ok(()),
            Some(filter) if self.zlib.state != State::Corrupt => Err(BAD_FILTER.at(
                offset,
                format!("A scanline names the filter {filter}, which is not defined."),
            )),
            _ => Err(DATA_CORRUPT.at(offset, "The compressed image data is corrupt.")),
        }
    }

    fn is_sound(&self) -> bool {
        self.zlib.state != State::Corrupt && self.lines.bad_filter.is_none()
    }

    pub(super) fn is_complete(&self) -> bool {
        self.zlib.state == State::Ended && self.zlib.produced() >= self.needed
    }

    pub(super) fn finish(self, offset: u64) -> Result<(), Fault> {
        let (produced, needed) = (self.zlib.produced(), self.needed);
        let sizes =
            || format!("The image data inflates to {produced} bytes; the picture needs {needed}.");
        match self.zlib.state {
            State::Corrupt => Ok(()),
            _ if produced < needed => Err(DATA_SHORT.at(offset, sizes())),
            State::Running => Err(DATA_CORRUPT.at(
                offset,
                "The compressed image data ends without its checksum.",
            )),
            State::Ended if produced > needed => Err(DATA_TO_SPARE.at(offset, sizes())),
            State::Ended => Ok(()),
        }
    }
}
