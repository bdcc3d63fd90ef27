//! The JPEG 2000 codestream (T.800, annex A): the size of its image, and its main header.

use std::ops::Range;

use super::coding::Coding;
use super::segments::{Place, Segments};
use crate::parse::image::{Picture, show_size};
use crate::source::{Bytes, Endian, Fault, Scan, Source, codes};

codes! {
    NO_START: Malformed(Lost) "j2k.no-start" "The data does not start with the markers that open a JPEG 2000 codestream.";
    CUT_SHORT: Malformed(Lost) "j2k.cut-short" "The codestream ends before the marker that closes it.";
    BAD_SIZE: Malformed(Lost) "j2k.bad-size" "The codestream states an impossible size of image, tile or sample.";
}

/// SOC, and the marker of SIZ.
pub(crate) const START: &[u8; 4] = b"\xff\x4f\xff\x51";
pub(super) const MOST_COMPONENTS: u16 = 16384;
pub(super) const DEEPEST: u64 = 38;
const MOST_TILES: u64 = 65535;

/// The bits of Rsiz that announce the extensions of later parts of the standard.
const EXTENSIONS: u16 = 0xf000;
const PART_2: u16 = 0x8000;
/// Overlapping tiles and arbitrary decompositions, which change the packets (T.801, table A.2).
const OTHER_GEOMETRY: u16 = 0x0030;

/// The bits of a depth as it is coded: less one, under a flag for signed samples.
pub(super) fn bits(depth: u8) -> u64 {
    u64::from(depth & 0x7f) + 1
}

/// The SIZ segment.
#[derive(Clone, Debug)]
pub(crate) struct Size {
    /// Rsiz: the profile, and the extensions in use.
    pub capabilities: u16,
    /// Width and height.
    pub image: [u64; 2],
    pub tile: [u64; 2],
    pub components: Vec<Component>,
    /// Where the image and the first tile start on the reference grid.
    origin: [u64; 2],
    tile_origin: [u64; 2],
    /// The tiles across and down.
    grid: [u64; 2],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Component {
    /// The distance between its samples, across and down.
    pub separation: [u8; 2],
    pub(super) depth: u8,
}

impl Component {
    pub(crate) fn bits(&self) -> u64 {
        bits(self.depth)
    }
}

impl Size {
    /// Reads the start of a codestream.
    pub(crate) fn read(source: Source) -> Result<Self, Fault> {
        let offset = source.absolute(0);
        if *source.up_to(0, START.len())? != *START {
            return Err(NO_START.at(
                offset,
                "The data does not start with the markers that open a JPEG 2000 codestream.",
            ));
        }
        let bad = |what: String| {
            BAD_SIZE.at(
                offset + 2,
                format!("The image size (SIZ) segment states {what}."),
            )
        };
        let data = source.array::<38>(4)?;
        let mut fields = Bytes::big(&data, offset + 4);
        let (len, capabilities) = (fields.u16()?, fields.u16()?);
        let mut pair = || Ok::<_, Fault>([fields.u32()?, fields.u32()?].map(u64::from));
        let (end, origin, tile, tile_origin) = (pair()?, pair()?, pair()?, pair()?);
        let count = fields.u16()?;
        if !(1..=MOST_COMPONENTS).contains(&count) || len != 38 + 3 * count {
            return Err(bad(format!("{count} components and a length of {len}")));
        }
        let table = source.bytes(42, 3 * usize::from(count))?;
        let component = |[depth, across, down]: &[u8; 3]| Component {
            depth: *depth,
            separation: [*across, *down],
        };
        let components: Vec<_> = table.as_chunks().0.iter().map(component).collect();
        if components
            .iter()
            .any(|component| component.bits() > DEEPEST || component.separation.contains(&0))
        {
            return Err(bad(format!(
                "a component of more than {DEEPEST} bits, or with no distance between samples"
            )));
        }
        let first_tile_holds_origin = |axis: usize| {
            (tile_origin[axis]..tile_origin[axis] + tile[axis]).contains(&origin[axis])
        };
        if !(0..2).all(|axis| origin[axis] < end[axis] && first_tile_holds_origin(axis)) {
            return Err(bad(format!(
                "a grid of {} and tiles of {}, with offsets that do not fit them",
                show_size(end),
                show_size(tile)
            )));
        }
        let grid = [0, 1].map(|axis| (end[axis] - tile_origin[axis]).div_ceil(tile[axis]));
        let tile_count = grid[0] * grid[1];
        if tile_count > MOST_TILES {
            return Err(bad(format!(
                "an image of {tile_count} tiles; there can be {MOST_TILES}"
            )));
        }
        Ok(Self {
            capabilities,
            image: [0, 1].map(|axis| end[axis] - origin[axis]),
            tile,
            components,
            origin,
            tile_origin,
            grid,
        })
    }

    pub(super) fn tile_count(&self) -> u64 {
        self.grid[0] * self.grid[1]
    }

    /// On the reference grid, across and down (B.3).
    pub(super) fn tile_area(&self, index: u16) -> [Range<u64>; 2] {
        let cell = [
            u64::from(index) % self.grid[0],
            u64::from(index) / self.grid[0],
        ];
        [0, 1].map(|axis| {
            let (start, origin) = (
                self.tile_origin[axis] + cell[axis] * self.tile[axis],
                self.origin[axis],
            );
            start.max(origin)..(start + self.tile[axis]).min(origin + self.image[axis])
        })
    }

    pub(super) fn needs_extensions(&self) -> bool {
        self.capabilities & EXTENSIONS != 0
    }

    /// Part 2 widens the range of many coding parameters.
    pub(super) fn uses_part_2(&self) -> bool {
        self.capabilities & PART_2 != 0
    }
}

pub(super) struct MainHeader {
    pub size: Size,
    pub coding: Coding,
    /// Where the first tile-part starts.
    pub end: u64,
}

pub(super) fn cut_short(fault: Fault) -> Fault {
    fault.cut_short(
        &CUT_SHORT,
        "The codestream is cut short: it ends before its closing marker.",
    )
}

pub(super) fn read_header(
    source: Source,
    scan: &mut Scan,
    picture: &mut Picture,
) -> Result<MainHeader, Fault> {
    let size = Size::read(source).map_err(cut_short)?;
    picture.size = picture.size.or(Some(size.image));
    picture.bits = size.components.iter().map(Component::bits).collect();
    (picture.tile, picture.endian, picture.compression) =
        (Some(size.tile), Some(Endian::Big), Some("JPEG 2000"));
    if let (Some("sYCC"), [_, chroma, ..]) = (picture.color, &size.components[..]) {
        picture.subsampling = Some(chroma.separation.map(u64::from));
    }
    let mut coding = Coding {
        hides_packets: size.uses_part_2() && size.capabilities & OTHER_GEOMETRY != 0,
        ..Coding::default()
    };
    let mut segments = Segments::new(&size, Place::Main, &mut coding);
    let end = segments.read(source, 42 + 3 * size.components.len() as u64, scan);
    (picture.quality_layers, picture.decomposition_levels) = (segments.layers, segments.levels);
    Ok(MainHeader {
        end: end.map_err(cut_short)?,
        size,
        coding,
    })
}
