//! The IHDR chunk.

use super::Chunk;
use crate::parse::image::{Alpha, Picture, color};
use crate::source::{Bytes, Endian, Fault, codes};

codes! {
    BAD_HEADER: Malformed(Lost) "png.bad-header" "The image header describes an image that PNG does not allow.";
}

const INDEXED: u8 = 3;
const COLOR_BIT: u8 = 2;
const ALPHA_BIT: u8 = 4;

pub(super) struct Header {
    pub size: [u64; 2],
    pub depth: u8,
    pub interlaced: bool,
    color_type: u8,
}

impl Header {
    pub(super) fn read(chunk: &Chunk, picture: &mut Picture) -> Result<Self, Fault> {
        let bad = |what: String| {
            BAD_HEADER.at(
                chunk.offset,
                format!("The image header (IHDR) states {what}."),
            )
        };
        let data = chunk.array::<13>().map_err(|fault| Fault {
            code: &BAD_HEADER,
            ..fault
        })?;
        let mut fields = Bytes::big(&data, 0);
        let size = [fields.u32()?, fields.u32()?].map(u64::from);
        let [depth, color_type, compression, filter, interlace] = fields.array()?;
        if !size.iter().all(|side| (1..=i32::MAX as u64).contains(side)) {
            return Err(bad(format!("a size of {} by {}", size[0], size[1])));
        }
        (picture.size, picture.endian) = (Some(size), Some(Endian::Big));
        if !matches!(
            (color_type, depth),
            (0 | INDEXED, 1 | 2 | 4) | (0 | 2 | 4 | 6, 8 | 16) | (INDEXED, 8)
        ) {
            return Err(bad(format!(
                "colour type {color_type} with {depth} bits, which is not a defined pair"
            )));
        }
        if compression != 0 || filter != 0 || interlace > 1 {
            return Err(bad(format!(
                "compression {compression}, filter {filter} and interlace {interlace}"
            )));
        }
        let header = Self {
            size,
            depth,
            color_type,
            interlaced: interlace == 1,
        };
        picture.compression = Some("Deflate");
        picture.bits = vec![depth.into(); header.samples() as usize];
        picture.alpha = header.has_alpha().then_some(Alpha::Straight);
        picture.color = Some(match color_type {
            INDEXED => color::PALETTE,
            _ if header.has_color() => color::RGB,
            _ => color::BLACK_IS_ZERO,
        });
        Ok(header)
    }

    pub(super) fn is_indexed(&self) -> bool {
        self.color_type == INDEXED
    }

    pub(super) fn has_color(&self) -> bool {
        self.color_type & COLOR_BIT != 0
    }

    pub(super) fn has_alpha(&self) -> bool {
        self.color_type & ALPHA_BIT != 0
    }

    /// The channels of a colour, without alpha.
    pub(super) fn channels(&self) -> u64 {
        if self.has_color() { 3 } else { 1 }
    }

    pub(super) fn samples(&self) -> u64 {
        if self.is_indexed() {
            1
        } else {
            self.channels() + u64::from(self.has_alpha())
        }
    }
}
