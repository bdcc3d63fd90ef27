//! Follows the codes of a lossless image or alpha plane (RFC 9649, section 3), without keeping its
//! pixels, to prove that they give every pixel and nothing more.

use super::bitstream::DATA_CORRUPT;
use super::prefix_code::{Bits, PrefixCode};
use super::tables::NEIGHBOURS;
use crate::source::{Fault, Scan, Source};

const LITERALS: usize = 256;
/// Green's alphabet goes on with the lengths of copies, and then with the places in the cache.
const FIRST_CACHED: usize = LITERALS + 24;
const DISTANCES: usize = 40;
const MOST_CACHE_BITS: usize = 11;
const CACHE_MULTIPLIER: u32 = 0x1e35_a7bd;
/// A code can have no bits, so codes are charged to the work budget, a batch at a time.
const BATCH: usize = 4096;
const BATCH_WORK: u64 = 64;
/// Building five prefix codes, in steps of the work budget.
const GROUP_WORK: u64 = 64;

mod transform {
    pub(super) const SUBTRACT_GREEN: usize = 2;
    pub(super) const PALETTE: usize = 3;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Picture,
    /// The data of a transform.
    Transform,
    /// It says which group of codes each block of the picture uses, so its pixels are kept.
    GroupMap,
}

/// Green, red, blue, alpha and distance.
type Group = [PrefixCode; 5];

struct GroupMap {
    /// The side of a block, as a power of two.
    shift: usize,
    columns: usize,
    pixels: Vec<u32>,
}

fn group_number(pixel: u32) -> usize {
    (pixel >> 8 & 0xffff) as usize
}

/// The pixels of an image that is kept, with the cache of recent colours (3.6.2.3).
struct Kept {
    pixels: Vec<u32>,
    cache: Vec<u32>,
}

impl Kept {
    fn push(&mut self, pixel: u32) {
        self.pixels.push(pixel);
        let hash = u64::from(pixel.wrapping_mul(CACHE_MULTIPLIER));
        if let Some(bits) = self.cache.len().checked_ilog2() {
            self.cache[(hash >> (32 - bits)) as usize] = pixel;
        }
    }
}

/// `data` starts after the header that states the size.
pub(super) fn check(data: Source, size: [u64; 2], scan: &mut Scan) -> Result<(), Fault> {
    let mut decoder = Decoder {
        bits: Bits::new(data),
    };
    let size = decoder.pass_transforms(size.map(|side| side as usize), scan)?;
    decoder.image(size, Role::Picture, scan)?;
    decoder.bits.stream.finish(decoder.bits.unused.into(), scan)
}

struct Decoder<'a> {
    bits: Bits<'a>,
}

impl Decoder<'_> {
    fn check_inside(&self) -> Result<(), Fault> {
        self.bits.stream.check_inside(self.bits.unused.into())
    }

    /// What is read past the end is wrong only because the data is short.
    fn corrupt(&self, what: &str) -> Fault {
        self.check_inside().err().unwrap_or_else(|| {
            DATA_CORRUPT.at(
                self.bits.stream.offset(),
                format!("The compressed data is corrupt: {what}."),
            )
        })
    }

    /// Gives the size that is coded: a small palette packs several pixels into one.
    fn pass_transforms(
        &mut self,
        mut size: [usize; 2],
        scan: &mut Scan,
    ) -> Result<[usize; 2], Fault> {
        let mut seen = [false; 4];
        while self.bits.flag() {
            let kind = self.bits.take(2);
            if std::mem::replace(&mut seen[kind], true) {
                return Err(self.corrupt("a transform is repeated"));
            }
            match kind {
                transform::SUBTRACT_GREEN => {}
                transform::PALETTE => {
                    let colors = self.bits.take(8) + 1;
                    self.image([colors, 1], Role::Transform, scan)?;
                    size[0] = size[0].div_ceil(match colors {
                        ..=2 => 8,
                        3..=4 => 4,
                        5..=16 => 2,
                        _ => 1,
                    });
                }
                _ => {
                    let (_, blocks) = self.blocks(size);
                    self.image(blocks, Role::Transform, scan)?;
                }
            }
        }
        Ok(size)
    }

    /// Reads the side of a block as a power of two, and gives it with the blocks across and down.
    fn blocks(&mut self, size: [usize; 2]) -> (usize, [usize; 2]) {
        let shift = self.bits.take(3) + 2;
        (shift, size.map(|side| side.div_ceil(1 << shift)))
    }

    /// Gives the pixels of a group map, and none of any other image.
    fn image(&mut self, size: [usize; 2], role: Role, scan: &mut Scan) -> Result<Vec<u32>, Fault> {
        let cache_len = match self.bits.flag().then(|| self.bits.take(4)) {
            None => 0,
            Some(bits @ 1..=MOST_CACHE_BITS) => 1 << bits,
            Some(_) => return Err(self.corrupt("the colour cache has an impossible size")),
        };
        let mut map = None;
        if role == Role::Picture && self.bits.flag() {
            let (shift, blocks @ [columns, rows]) = self.blocks(size);
            scan.check_block(
                (columns * rows * size_of::<u32>()) as u64,
                self.bits.stream.offset(),
            )?;
            scan.work(
                (columns * rows / BATCH) as u64 * BATCH_WORK,
                self.bits.stream.offset(),
            )?;
            map = Some(GroupMap {
                shift,
                columns,
                pixels: self.image(blocks, Role::GroupMap, scan)?,
            });
        }
        let numbers = map
            .iter()
            .flat_map(|map| &map.pixels)
            .copied()
            .map(group_number);
        let groups = self.groups(numbers.max().unwrap_or(0) + 1, cache_len, scan)?;
        let mut kept = (role == Role::GroupMap).then(|| Kept {
            pixels: Vec::new(),
            cache: vec![0; cache_len],
        });
        self.pass_pixels(size, &groups, map.as_ref(), kept.as_mut(), scan)?;
        Ok(kept.map(|kept| kept.pixels).unwrap_or_default())
    }

    fn groups(
        &mut self,
        count: usize,
        cache_len: usize,
        scan: &mut Scan,
    ) -> Result<Vec<Group>, Fault> {
        let (mut groups, mut held) = (Vec::new(), 0);
        for _ in 0..count {
            let mut code = |alphabet| {
                PrefixCode::read(&mut self.bits, alphabet)
                    .ok_or_else(|| self.corrupt("a table of codes is impossible"))
            };
            let group = [
                code(FIRST_CACHED + cache_len)?,
                code(LITERALS)?,
                code(LITERALS)?,
                code(LITERALS)?,
                code(DISTANCES)?,
            ];
            held += group.iter().map(PrefixCode::bytes).sum::<u64>();
            scan.check_block(held, self.bits.stream.offset())?;
            scan.work(GROUP_WORK, self.bits.stream.offset())?;
            groups.push(group);
        }
        Ok(groups)
    }

    /// Section 3.7.2.3.
    fn pass_pixels(
        &mut self,
        [width, height]: [usize; 2],
        groups: &[Group],
        map: Option<&GroupMap>,
        mut kept: Option<&mut Kept>,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let (mut x, mut y, mut codes) = (0, 0, 0);
        while y < height {
            if codes % BATCH == 0 {
                self.check_inside()?;
                scan.work(BATCH_WORK, self.bits.stream.offset())?;
            }
            codes += 1;
            let number = map.map_or(0, |map| {
                group_number(map.pixels[(y >> map.shift) * map.columns + (x >> map.shift)])
            });
            let [greens, reds, blues, alphas, distances] = &groups[number];
            let mut len = 1;
            match greens.decode(&mut self.bits) {
                green @ ..LITERALS => {
                    let [red, blue, alpha] =
                        [reds, blues, alphas].map(|code| code.decode(&mut self.bits));
                    if let Some(kept) = &mut kept {
                        kept.push((alpha << 24 | red << 16 | green << 8 | blue) as u32);
                    }
                }
                cached @ FIRST_CACHED.. => {
                    if let Some(kept) = &mut kept {
                        kept.push(kept.cache[cached - FIRST_CACHED]);
                    }
                }
                copy => {
                    len = self.widen(copy - LITERALS);
                    let symbol = distances.decode(&mut self.bits);
                    let (distance, done) = (distance(self.widen(symbol), width), y * width + x);
                    if distance > done || done + len > width * height {
                        return Err(self
                            .corrupt("pixels are copied from or to a place outside the picture"));
                    }
                    if let Some(kept) = &mut kept {
                        (done..done + len)
                            .for_each(|place| kept.push(kept.pixels[place - distance]));
                    }
                }
            }
            x += len;
            if x >= width {
                (x, y) = (x % width, y + x / width);
            }
        }
        Ok(())
    }

    /// A length or a distance, from its symbol and further bits (3.6.2.2).
    fn widen(&mut self, symbol: usize) -> usize {
        if symbol < 4 {
            return symbol + 1;
        }
        let width = (symbol as u32 - 2) / 2;
        ((2 + symbol % 2) << width) + self.bits.take(width) + 1
    }
}

/// The first codes stand for pixels close by, and the others for plain distances.
fn distance(code: usize, width: usize) -> usize {
    match NEIGHBOURS.get(code - 1) {
        Some(&(left, up)) => (usize::from(up) * width)
            .saturating_add_signed(left.into())
            .max(1),
        None => code - NEIGHBOURS.len(),
    }
}
