//! The tile-parts of a codestream (T.800, A.4.2). They are listed first, and then read a tile at a
//! time, so that memory holds the state of one tile however the parts are interleaved.

use super::codestream::{MainHeader, cut_short};
use super::coding::{Coding, Settings};
use super::marker;
use super::packets::{Packets, check_markers};
use super::precincts::Precincts;
use super::segments::{Place, Segments};
use crate::source::{Bytes, Fault, Scan, Source, codes, general};

codes! {
    BAD_TILE_PART: Malformed(Lost) "j2k.bad-tile-part" "A part of a tile has an impossible number or length, or is not where it should be.";
    TILES_MISSING: Malformed(Lost) "j2k.tiles-missing" "A tile, or a part of one, is not in the codestream.";
    PARTS_MISCOUNTED: Invalid(Rule) "j2k.tiles-missing" "A tile has one more part than it states. Readers know this slip, and show all of it.";
    TOO_LARGE: Info "j2k.tile-too-large" "Following the packets of a tile would go past the limit block_bytes, so only stray markers were looked for.";
}

const SOT_LEN: u64 = 12;
/// Room for a line break or some padding that a host has left after the codestream.
const LONGEST_TRAILER: u64 = 256;
/// The state of a precinct takes so many bytes, and each has a packet of a byte at least.
const MOST_STATE_TO_A_BYTE: u64 = 32;

/// What the tiles have shown, for a decoder to go on from.
#[derive(Default)]
#[cfg_attr(not(feature = "decoders"), allow(dead_code))]
pub(super) struct Survey {
    /// The position after the codestream.
    pub end: u64,
    /// The packets of some tile could not be followed.
    pub has_hidden_packets: bool,

    /// Of any one tile: its precincts and code-blocks, times its layers.
    pub most_contributions: u64,
}

struct TilePart<'a> {
    tile: u16,
    bytes: Source<'a>,
    /// Its packet headers, where the main header holds them.
    packed_headers: Option<&'a [u8]>,
}

/// The parts of a tile that have come, and the number that one of them announced.
#[derive(Clone, Copy, Default)]
struct Count {
    found: u16,
    announced: u8,
}

pub(super) fn check(source: Source, header: &MainHeader, scan: &mut Scan) -> Result<Survey, Fault> {
    let (mut parts, end) = list_parts(source, header, scan)?;
    parts.sort_by_key(|part| part.tile);
    let mut survey = Survey {
        end,
        ..Survey::default()
    };
    for parts in parts.chunk_by(|part, next| part.tile == next.tile) {
        match check_tile(parts, header, &mut survey, scan) {
            Err(fault) if fault.is_damage() => {
                let (number, count) = (parts[0].tile + 1, header.size.tile_count());
                let text = format!("In tile {number} of {count}: {}", fault.text);
                scan.report(Fault { text, ..fault });
            }
            other => other?,
        }
    }
    Ok(survey)
}

/// Also gives the position after the codestream.
fn list_parts<'a>(
    source: Source<'a>,
    header: &'a MainHeader,
    scan: &mut Scan,
) -> Result<(Vec<TilePart<'a>>, u64), Fault> {
    scan.work(header.size.tile_count(), source.absolute(0))?;
    let mut counts = vec![Count::default(); header.size.tile_count() as usize];
    let packed_headers = header.coding.packed_headers.as_deref();
    let mut packed_headers = packed_headers.map(|headers| Bytes::big(headers, 0));
    let (mut parts, mut position) = (Vec::new(), header.end);
    loop {
        let offset = source.absolute(position);
        match u16::from_be_bytes(source.array(position).map_err(cut_short)?) {
            marker::EOC => break,
            marker::SOT => {}
            _ => {
                let text = "The next tile, or the end of the codestream, should stand here.";
                return Err(BAD_TILE_PART.at(offset, text));
            }
        }
        scan.work(1, offset)?;
        scan.check_block(size_of_val(&parts[..]) as u64, offset)?;
        let (tile, bytes) = read_start(source.slice(position, u64::MAX), &mut counts, scan)?;
        let packed_headers = packed_headers.as_mut().map(|headers| {
            let len = headers.u32()?;
            headers.take(len as usize)
        });
        let packed_headers = packed_headers.transpose().map_err(|_| {
            BAD_TILE_PART.at(
                offset,
                "The main header holds packet headers, but too few for this tile.",
            )
        })?;
        parts.push(TilePart {
            tile,
            bytes,
            packed_headers,
        });
        position += bytes.len();
    }
    check_counts(&counts, source.absolute(position), scan);
    Ok((parts, position + 2))
}

/// Reports the first tile with each kind of wrong count.
fn check_counts(counts: &[Count], offset: u64, scan: &mut Scan) {
    let fault_of = |count: &Count| match (count.found, u16::from(count.announced)) {
        (1.., 0) => None,
        (found @ 1.., announced) if found == announced => None,
        // Some encoders state the number of the last part, which counts from zero.
        (found, announced) if found == announced + 1 => Some(&PARTS_MISCOUNTED),
        _ => Some(&TILES_MISSING),
    };
    for code in [&TILES_MISSING, &PARTS_MISCOUNTED] {
        if let Some(index) = counts
            .iter()
            .position(|count| fault_of(count) == Some(code))
        {
            let (Count { found, announced }, number) = (counts[index], index + 1);
            let text = format!(
                "Tile {number} of {} has {found} parts, and should have {}.",
                counts.len(),
                announced.max(1)
            );
            scan.report(code.at(offset, text));
        }
    }
}

/// Reads the SOT segment at the start of `rest`, and gives the tile and the bytes of its part.
fn read_start<'a>(
    rest: Source<'a>,
    counts: &mut [Count],
    scan: &mut Scan,
) -> Result<(u16, Source<'a>), Fault> {
    let (offset, data) = (rest.absolute(0), rest.array::<10>(2).map_err(cut_short)?);
    let mut fields = Bytes::big(&data, offset);
    let (header_len, tile, len, [number, announced]) =
        (fields.u16()?, fields.u16()?, fields.u32()?, fields.array()?);
    let bad = |what: &str| {
        let (part, tile) = (u16::from(number) + 1, u32::from(tile) + 1);
        BAD_TILE_PART.at(offset, format!("Part {part} of tile {tile} {what}."))
    };
    let len = if len == 0 {
        len_to_end(rest)?
    } else {
        len.into()
    };
    let count = counts
        .get_mut(usize::from(tile))
        .ok_or_else(|| bad("is of a tile that the image does not have"))?;
    if header_len != 10 || len < SOT_LEN {
        return Err(bad(&format!(
            "states {len} bytes and a header of {header_len}"
        )));
    }
    if u16::from(number) != count.found || number == u8::MAX {
        scan.report(bad("is out of order"));
    }
    count.found = count.found.saturating_add(1);
    if announced != 0 {
        count.announced = announced;
    }
    Ok((tile, rest.part(0, len).map_err(cut_short)?))
}

/// A length of zero stands for all that is left before the marker that ends the codestream.
fn len_to_end(rest: Source) -> Result<u64, Fault> {
    let start = rest.len().saturating_sub(LONGEST_TRAILER);
    let tail = rest.up_to(start, LONGEST_TRAILER as usize)?;
    let end = memchr::memmem::rfind(&tail, &marker::EOC.to_be_bytes());
    Ok(end.map_or(rest.len(), |end| start + end as u64))
}

fn check_tile(
    parts: &[TilePart],
    header: &MainHeader,
    survey: &mut Survey,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let (size, offset) = (&header.size, parts[0].bytes.absolute(0));
    let (mut coding, mut data) = (Coding::default(), Vec::new());
    for part in parts {
        let place = if data.is_empty() {
            Place::FirstTilePart
        } else {
            Place::LaterTilePart
        };
        let header_end = Segments::new(size, place, &mut coding)
            .read(part.bytes, SOT_LEN, scan)
            .map_err(|fault| fault.cut_short(&BAD_TILE_PART, "A part ends inside its header."))?;
        data.push(part.bytes.slice(header_end + 2, u64::MAX));
        if let Some(headers) = part.packed_headers {
            coding
                .packed_headers
                .get_or_insert_default()
                .extend(headers);
        }
    }
    scan.work(size.components.len() as u64, offset)?;
    let Some(settings) = Settings::new(&header.coding, &coding, size.components.len() as u16)
    else {
        survey.has_hidden_packets = true;
        return data.into_iter().try_for_each(check_markers);
    };
    let follow = |scan: &mut Scan| {
        let precincts = Precincts::new(size, parts[0].tile, &settings, offset, scan)?;
        let blocks = if scan.deep {
            precincts.block_count()
        } else {
            0
        };
        let headers = coding.packed_headers.as_deref();
        Packets::new(&settings, precincts, &data, headers).check(scan)?;
        Ok::<_, Fault>(blocks.saturating_mul(settings.tile.layers.into()))
    };
    // A small tile that asks for so much memory is more likely damaged than a large picture.
    let len: u64 = data.iter().map(Source::len).sum();
    let is_large = len >= scan.limits.block_bytes / MOST_STATE_TO_A_BYTE;
    match follow(scan) {
        Ok(count) => survey.most_contributions = survey.most_contributions.max(count),
        Err(fault) if fault.code == &general::LIMIT && is_large => {
            // If it was the work that ran out, this fails too.
            scan.work(1, offset)?;
            let text =
                "The packets of a tile were not followed: that goes past the limit block_bytes.";
            scan.report(TOO_LARGE.at(offset, text));
            survey.has_hidden_packets = true;
            data.iter().copied().try_for_each(check_markers)?;
        }
        Err(fault) => return Err(fault),
    }
    Ok(())
}
