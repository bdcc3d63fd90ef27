//! JPEG XL: the boxes of its container (ISO/IEC 18181-2), and the image header of its codestream
//! (ISO/IEC 18181-1, annex D).

use super::picture;
use crate::parse::bmff::Atoms;
use crate::parse::image::{Alpha, Picture, color};
use crate::source::{Endian, Scan, Source};

pub(crate) const CONTAINER_MARK: &[u8] = b"\0\0\0\x0cJXL \r\n\x87\n";
pub(crate) const CODESTREAM_MARK: &[u8] = b"\xff\x0a";
/// More than the fields that are read can take.
const HEADER_LEN: usize = 128;
/// The widths that follow from the height.
const RATIOS: [(u64, u64); 7] = [(1, 1), (12, 10), (4, 3), (3, 2), (16, 9), (5, 4), (2, 1)];
const GRAY: u64 = 1;

/// The four ways in which a field can be coded: a number to add, and so many bits.
type Choices = [(u64, usize); 4];
const SIDE: Choices = [(1, 9), (1, 13), (1, 18), (1, 30)];
const ENUMERATED: Choices = [(0, 0), (1, 0), (2, 4), (18, 6)];

pub(crate) fn read(source: Source, scan: &mut Scan) -> Option<Picture> {
    let atoms = Atoms::new(source).map_while(Result::ok);
    let mut parts = atoms.clone().filter_map(|atom| match &atom.kind {
        b"jxlc" => Some(atom.body),
        // A part of the codestream, behind its number.
        b"jxlp" => Some(atom.body.slice(4, u64::MAX)),
        _ => None,
    });
    let mut head = Vec::new();
    while head.len() < HEADER_LEN
        && let Some(part) = parts.next()
    {
        head.extend_from_slice(&part.up_to(0, HEADER_LEN).ok()?);
    }
    let mut picture = read_codestream(head.as_slice().into(), scan)?;
    for atom in atoms {
        scan.work(1, atom.offset).ok()?;
        if &atom.kind == b"xml " {
            picture.read_xmp(atom.body, atom.body_offset(), scan).ok()?;
        } else if &atom.kind == b"Exif" {
            picture.read_exif_behind_offset(atom.body, scan).ok()?;
        }
    }
    Some(picture)
}

pub(crate) fn read_codestream(source: Source, _: &mut Scan) -> Option<Picture> {
    let head = source.up_to(0, HEADER_LEN).ok()?;
    let mut header = Header {
        data: head.strip_prefix(CODESTREAM_MARK)?,
        position: 0,
    };
    let mut picture = picture(header.size()?, Some(Endian::Little))?;
    picture.compression = Some("JPEG XL");
    header.metadata(&mut picture);
    Some(picture)
}

/// Bits, from the lowest of each byte.
struct Header<'a> {
    data: &'a [u8],
    position: usize,
}

impl Header<'_> {
    fn take(&mut self, count: usize) -> Option<u64> {
        let start = self.position;
        self.position += count;
        (start..self.position).rev().try_fold(0, |value, bit| {
            Some(value << 1 | u64::from(self.data.get(bit / 8)? >> (bit % 8) & 1))
        })
    }

    fn flag(&mut self) -> Option<bool> {
        self.take(1).map(|bit| bit == 1)
    }

    fn choice(&mut self, choices: Choices) -> Option<u64> {
        let (least, bits) = choices[self.take(2)? as usize];
        Some(least + self.take(bits)?)
    }

    /// A height, then a ratio or a width.
    fn sides(&mut self, side: impl Fn(&mut Self) -> Option<u64>) -> Option<[u64; 2]> {
        let height = side(self)?;
        let width = match self.take(3)?.checked_sub(1) {
            Some(ratio) => height * RATIOS[ratio as usize].0 / RATIOS[ratio as usize].1,
            None => side(self)?,
        };
        Some([width, height])
    }

    fn size(&mut self) -> Option<[u64; 2]> {
        if self.flag()? {
            self.sides(|header| Some(8 * (header.take(5)? + 1)))
        } else {
            self.sides(|header| header.choice(SIDE))
        }
    }

    /// The orientation, and what lies between it and the depth.
    fn extra_fields(&mut self, picture: &mut Picture) -> Option<()> {
        picture.orientation = Some(self.take(3)? + 1);
        let has_display_size = self.flag()?;
        if has_display_size {
            self.size()?;
        }
        let has_preview = self.flag()?;
        if has_preview {
            let side = if self.flag()? {
                [(16, 0), (32, 0), (1, 5), (33, 9)]
            } else {
                [(1, 6), (65, 8), (321, 10), (1345, 12)]
            };
            self.sides(|header| header.choice(side))?;
        }
        picture.is_animated = self.flag()?;
        if picture.is_animated {
            let _ticks = self.choice([(100, 0), (1000, 0), (1, 10), (1, 30)])?;
            let _seconds = self.choice([(1, 0), (1001, 0), (1, 8), (1, 10)])?;
            let _loops = self.choice([(0, 0), (0, 3), (0, 16), (0, 32)])?;
            let _has_timecodes = self.flag()?;
        }
        Some(())
    }

    fn depth(&mut self) -> Option<u64> {
        let is_floating = self.flag()?;
        if !is_floating {
            return self.choice([(8, 0), (10, 0), (12, 0), (1, 6)]);
        }
        let bits = self.choice([(32, 0), (16, 0), (24, 0), (1, 6)])?;
        let _exponent_bits = self.take(4)?;
        Some(bits)
    }

    /// `None` for a channel of another kind, whose further fields are not followed.
    fn alpha(&mut self) -> Option<(u64, Alpha)> {
        let is_default = self.flag()?;
        if is_default {
            return Some((8, Alpha::Straight));
        }
        let (0, bits) = (self.choice(ENUMERATED)?, self.depth()?) else {
            return None;
        };
        let _subsampling = self.choice([(0, 0), (3, 0), (4, 0), (1, 3)])?;
        let name_len = self.choice([(0, 0), (0, 4), (16, 5), (48, 10)])?;
        self.position += 8 * name_len as usize;
        Some((
            bits,
            if self.flag()? {
                Alpha::Premultiplied
            } else {
                Alpha::Straight
            },
        ))
    }

    fn metadata(&mut self, picture: &mut Picture) -> Option<()> {
        picture.orientation = Some(1);
        let is_default = self.flag()?;
        if is_default {
            (picture.bits, picture.color) = (vec![8; 3], Some(color::RGB));
            return Some(());
        }
        if self.flag()? {
            self.extra_fields(picture)?;
        }
        let (bits, _fits_16_bits) = (self.depth()?, self.flag()?);
        let count = self.choice([(0, 0), (1, 0), (2, 4), (1, 12)])?;
        let alphas = (0..count)
            .map(|_| self.alpha())
            .collect::<Option<Vec<_>>>()?;
        let (_is_xyb, is_srgb) = (self.flag()?, self.flag()?);
        let is_gray = !is_srgb && {
            let _has_profile = self.flag()?;
            self.choice(ENUMERATED)? == GRAY
        };
        picture.color = Some(if is_gray {
            color::BLACK_IS_ZERO
        } else {
            color::RGB
        });
        picture.bits = vec![bits; if is_gray { 1 } else { 3 }];
        picture.bits.extend(alphas.iter().map(|(bits, _)| bits));
        picture.alpha = alphas.first().map(|(_, alpha)| *alpha);
        Some(())
    }
}
