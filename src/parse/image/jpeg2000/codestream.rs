//! The JPEG 2000 codestream (T.800, annex A): its main header and its tile-parts.

use super::segments::{Place, Segments, marker};
use crate::parse::image::Picture;
use crate::source::{Bytes, Endian, Fault, Scan, Source, codes};

codes! {
    NO_START: Malformed(Lost) "j2k.no-start" "The codestream does not start with the SOC and SIZ markers.";
    CUT_SHORT: Malformed(Lost) "j2k.cut-short" "The codestream ends before its EOC marker.";
    BAD_SIZE: Malformed(Lost) "j2k.bad-size" "The SIZ segment describes an image or tiles that cannot be.";
    BAD_TILE_PART: Malformed(Lost) "j2k.bad-tile-part" "A tile-part has an impossible number or length, or is not where it should be.";
    TILES_MISSING: Malformed(Lost) "j2k.tiles-missing" "A tile, or a part of one, is not in the codestream.";
    DATA_CORRUPT: Malformed(Lost) "j2k.data-corrupt" "The coded data holds bytes that no encoder can write.";
}

/// SOC, and the marker of SIZ.
pub(crate) const START: &[u8; 4] = b"\xff\x4f\xff\x51";
pub(super) const MOST_COMPONENTS: u16 = 16384;
pub(super) const DEEPEST: u64 = 38;
const MOST_TILES: u64 = 65535;
const SOT_LEN: u64 = 12;
/// The bits of Rsiz that announce the extensions of later parts of the standard.
const EXTENSIONS: u16 = 0xf000;
const PART_2: u16 = 0x8000;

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
    tile_count: u64,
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
                "The codestream does not start with the markers FF4F and FF51.",
            ));
        }
        let bad = |what: String| BAD_SIZE.at(offset + 2, format!("The SIZ segment states {what}."));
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
                "an image from {origin:?} to {end:?}, in tiles of {tile:?} from {tile_origin:?}"
            )));
        }
        let tile_count = (0..2)
            .map(|axis| (end[axis] - tile_origin[axis]).div_ceil(tile[axis]))
            .product();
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
            tile_count,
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
    /// Where the first tile-part starts.
    end: u64,
}

fn cut_short(fault: Fault) -> Fault {
    fault.cut_short(
        &CUT_SHORT,
        "The codestream is cut short: it ends before its EOC marker.",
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
    let mut segments = Segments::new(&size, Place::Main);
    let end = segments.read(source, 42 + 3 * size.components.len() as u64, scan);
    (picture.quality_layers, picture.decomposition_levels) = (segments.layers, segments.levels);
    Ok(MainHeader {
        end: end.map_err(cut_short)?,
        size,
    })
}

/// The parts of a tile that have come, and the number that one of them announced.
#[derive(Clone, Copy, Default)]
struct Tile {
    found: u16,
    announced: u8,
}

/// Walks the tile-parts, and gives the position after EOC.
pub(super) fn check_tiles(
    source: Source,
    header: &MainHeader,
    scan: &mut Scan,
) -> Result<u64, Fault> {
    scan.work(header.size.tile_count, source.absolute(0))?;
    let (mut tiles, mut position) = (
        vec![Tile::default(); header.size.tile_count as usize],
        header.end,
    );
    loop {
        let offset = source.absolute(position);
        match u16::from_be_bytes(source.array(position).map_err(cut_short)?) {
            marker::EOC => break,
            marker::SOT => {
                position = check_tile_part(source, position, &header.size, &mut tiles, scan)?
            }
            other => {
                return Err(BAD_TILE_PART.at(
                    offset,
                    format!("A tile-part or EOC should start here, not {other:04X}."),
                ));
            }
        }
    }
    let is_incomplete = |tile: &Tile| {
        tile.found == 0 || (tile.announced != 0 && tile.found != u16::from(tile.announced))
    };
    if let Some(index) = tiles.iter().position(is_incomplete) {
        let (Tile { found, announced }, count) = (tiles[index], tiles.len());
        let text = format!(
            "Tile {index} of {count} has {found} parts, where {} are called for.",
            announced.max(1)
        );
        scan.report(TILES_MISSING.at(source.absolute(position), text));
    }
    Ok(position + 2)
}

/// Gives the position after the tile-part.
fn check_tile_part(
    source: Source,
    start: u64,
    size: &Size,
    tiles: &mut [Tile],
    scan: &mut Scan,
) -> Result<u64, Fault> {
    let offset = source.absolute(start);
    scan.work(1, offset)?;
    let data = source.array::<10>(start + 2).map_err(cut_short)?;
    let mut fields = Bytes::big(&data, offset);
    let (header_len, index, len, [number, count]) =
        (fields.u16()?, fields.u16()?, fields.u32()?, fields.array()?);
    let bad =
        |what: String| BAD_TILE_PART.at(offset, format!("Part {number} of tile {index} {what}."));
    // A length of zero stands for all that is left before EOC.
    let len = if len == 0 {
        (source.len() - start).saturating_sub(2)
    } else {
        len.into()
    };
    let tile = tiles
        .get_mut(usize::from(index))
        .ok_or_else(|| bad("is of a tile that the image does not have".into()))?;
    if header_len != 10 || len < SOT_LEN {
        return Err(bad(format!(
            "states {len} bytes and a header of {header_len}"
        )));
    }
    if u16::from(number) != tile.found || number == u8::MAX {
        scan.report(bad(format!("comes where part {} should", tile.found)));
    }
    *tile = Tile {
        found: tile.found.saturating_add(1),
        announced: if count == 0 { tile.announced } else { count },
    };
    let part = source.part(start, len).map_err(cut_short)?;
    let place = if number == 0 {
        Place::FirstTilePart
    } else {
        Place::LaterTilePart
    };
    let header_end = Segments::new(size, place)
        .read(part, SOT_LEN, scan)
        .map_err(|fault| {
            fault.cut_short(
                &BAD_TILE_PART,
                format!("Part {number} of tile {index} ends inside its header."),
            )
        })?;
    let checked = check_packets(part.slice(header_end + 2, u64::MAX));
    scan.keep(checked);
    Ok(start + len)
}

/// The coders never write a byte above 0x8F after 0xFF (A.1.1), so only packet markers can look like markers.
fn check_packets(data: Source) -> Result<(), Fault> {
    const SOP_LEN: usize = 6;
    let mut reader = data.reader_at(0);
    loop {
        let piece = reader.peek(2)?;
        let Some(last) = piece.len().checked_sub(1).filter(|last| *last > 0) else {
            return Ok(());
        };
        let mut resume = 0;
        for index in
            memchr::memchr_iter(0xff, &piece[..last]).filter(|index| piece[index + 1] > 0x8f)
        {
            match u16::from_be_bytes([0xff, piece[index + 1]]) {
                _ if index < resume => {}
                marker::SOP => resume = index + SOP_LEN,
                marker::EPH => {}
                found => {
                    let text = format!(
                        "The coded data holds the bytes {found:04X}, so it has been overwritten or shifted."
                    );
                    return Err(
                        DATA_CORRUPT.at(data.absolute(reader.position() + index as u64), text)
                    );
                }
            }
        }
        reader.advance(last.max(resume));
    }
}
