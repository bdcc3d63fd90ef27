//! The marker segments in the main header and in the header of a tile-part (T.800, A.6 to A.9).

use std::collections::HashSet;

use super::codestream::Size;
use super::coding::{Coding, ComponentCoding, MOST_LEVELS, Order, Progression, TileCoding};
use super::marker;
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    BAD_MARKER: Malformed(Lost) "j2k.bad-marker" "Something other than a segment stands in a header of the codestream.";
    MISSING_SEGMENT: Malformed(Lost) "j2k.missing-segment" "The main header lacks a segment that is needed to decode the picture.";
    BAD_SEGMENT: Invalid(Rule) "j2k.bad-segment" "A segment of a header is out of place or repeated, or a comment in it is irregular.";
    BAD_SETTING: Invalid(Lost) "j2k.bad-segment" "A segment that is needed to decode the picture has an impossible length or value.";
}

/// The bits of a coding style (table A.13). Any higher one is an extension.
const HAS_PRECINCTS: u8 = 1;
const MARKS_HEADER_ENDS: u8 = 4;
const PART_1_STYLES: u8 = 7;
/// The side of a precinct where none is stated, as a power of two.
const LARGEST_PRECINCT: u8 = 15;
/// The bit of Rsiz that announces a CAP segment.
const HAS_CAPABILITIES: u16 = 0x4000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Main,
    FirstTilePart,
    LaterTilePart,
}

/// One header.
pub(super) struct Segments<'a> {
    pub layers: Option<u64>,
    pub levels: Option<u64>,
    size: &'a Size,
    place: Place,
    coding: &'a mut Coding,
    /// The segments that may occur once, or once for a component.
    seen: HashSet<(u16, u16)>,
}

/// Why a segment is wrong.
enum Wrong {
    Place(&'static str),
    Length,
    Value(String),
}

impl From<Fault> for Wrong {
    fn from(_past_the_end: Fault) -> Self {
        Self::Length
    }
}

fn require(condition: bool, what: impl FnOnce() -> String) -> Result<(), Wrong> {
    if condition {
        Ok(())
    } else {
        Err(Wrong::Value(what()))
    }
}

impl<'a> Segments<'a> {
    /// What the header states is added to `coding`.
    pub(super) fn new(size: &'a Size, place: Place, coding: &'a mut Coding) -> Self {
        Self {
            layers: None,
            levels: None,
            size,
            place,
            coding,
            seen: HashSet::new(),
        }
    }

    /// Reads from `position` to the marker that ends the header, and gives that marker's position.
    pub(super) fn read(
        &mut self,
        source: Source,
        mut position: u64,
        scan: &mut Scan,
    ) -> Result<u64, Fault> {
        let last = if self.place == Place::Main {
            marker::SOT
        } else {
            marker::SOD
        };
        let mut packed_headers = Vec::new();
        loop {
            let offset = source.absolute(position);
            let marker = u16::from_be_bytes(source.array(position)?);
            scan.work(1, offset)?;
            let len = match marker {
                _ if marker == last => break,
                // Reserved markers that have no segment.
                0xff30..=0xff3f => Some(0),
                marker::CAP..marker::SOT => {
                    Some(u16::from_be_bytes(source.array(position + 2)?)).filter(|len| *len >= 2)
                }
                _ => None,
            };
            let len = len.ok_or_else(|| {
                BAD_MARKER.at(offset, "A segment of the header should start here.")
            })?;
            let body = source.part(position + 2, len.into())?.slice(2, u64::MAX);
            match self.check(marker, Bytes::big(&body.up_to(0, len.into())?, 0)) {
                Err(wrong) => scan.report(self.reject(marker, wrong, offset)),
                Ok(()) if matches!(marker, marker::PPM | marker::PPT) => {
                    packed_headers.push((body.array::<1>(0)?, body.slice(1, u64::MAX)));
                }
                Ok(()) => {}
            }
            let held =
                size_of_val(&self.coding.progressions[..]) + size_of_val(&packed_headers[..]);
            scan.check_block(held as u64, offset)?;
            position += 2 + u64::from(len);
        }
        packed_headers.sort_by_key(|(number, _)| *number);
        for (_, piece) in packed_headers {
            let headers = self.coding.packed_headers.get_or_insert_default();
            scan.check_block(headers.len() as u64 + piece.len(), piece.absolute(0))?;
            piece.for_each_block(|block| headers.extend_from_slice(block))?;
        }
        if self.place == Place::Main {
            self.check_required(source.absolute(position), scan);
        }
        Ok(position)
    }

    fn check_required(&self, offset: u64, scan: &mut Scan) {
        let needs_capabilities = self.size.capabilities & HAS_CAPABILITIES != 0;
        for (marker, is_required) in [
            (marker::COD, true),
            (marker::QCD, true),
            (marker::CAP, needs_capabilities),
        ] {
            if is_required && !self.seen.contains(&(marker, 0)) {
                let text = format!("The main header has no {} segment.", marker::name(marker));
                scan.report(MISSING_SEGMENT.at(offset, text));
            }
        }
    }

    fn reject(&mut self, marker: u16, wrong: Wrong, offset: u64) -> Fault {
        use marker::*;
        self.coding.hides_packets |= matches!(marker, COD | COC | POC | PPM | PPT);
        let is_harmless = matches!(wrong, Wrong::Place(_)) || matches!(marker, COM | CRG);
        let code = if is_harmless {
            &BAD_SEGMENT
        } else {
            &BAD_SETTING
        };
        let what = match wrong {
            Wrong::Place(what) => what.into(),
            Wrong::Length => "has a length that does not fit its content".into(),
            Wrong::Value(what) => what,
        };
        code.at(offset, format!("The {} segment {what}.", name(marker)))
    }

    fn check(&mut self, marker: u16, mut body: Bytes) -> Result<(), Wrong> {
        use marker::*;
        let is_allowed = match marker {
            SIZ => false,
            CAP | TLM | PLM | PPM | CRG => self.place == Place::Main,
            PLT | PPT => self.place != Place::Main,
            COD | COC | QCD | QCC | RGN => self.place != Place::LaterTilePart,
            _ => true,
        };
        if !is_allowed {
            return Err(Wrong::Place("is not allowed in this header"));
        }
        let component = if matches!(marker, COC | QCC | RGN) {
            self.component(&mut body)?
        } else {
            0
        };
        if matches!(marker, CAP | COD | COC | QCD | QCC | CRG)
            && !self.seen.insert((marker, component))
        {
            return Err(Wrong::Place("is repeated"));
        }
        match self.read_values(marker, component, body) {
            // Part 2 allows values that Part 1 does not, and its rules for them are not known here.
            Err(_) if self.size.uses_part_2() && !matches!(marker, COM | PPM | PPT) => {
                self.coding.hides_packets |= matches!(marker, COD | COC | POC);
                Ok(())
            }
            result => result,
        }
    }

    fn read_values(&mut self, marker: u16, component: u16, mut body: Bytes) -> Result<(), Wrong> {
        use marker::*;
        match marker {
            COD => self.read_tile_coding(&mut body)?,
            COC => {
                let coding = self.read_component_coding(body.u8()?, &mut body)?;
                self.coding.components.insert(component, coding);
            }
            QCD | QCC => check_quantization(&mut body)?,
            RGN => require(body.array::<2>()?[0] == 0, || {
                "names a style of region that is not defined".into()
            })?,
            POC => self.read_progressions(&mut body)?,
            CRG => body.skip(4 * self.size.components.len())?,
            PPM | PPT => return Ok(body.skip(1)?),
            COM => return check_comment(body),
            _ => return Ok(()),
        }
        if body.is_empty() {
            Ok(())
        } else {
            Err(Wrong::Length)
        }
    }

    fn index(&self, body: &mut Bytes) -> Result<u16, Fault> {
        if self.size.components.len() > 256 {
            body.u16()
        } else {
            body.u8().map(u16::from)
        }
    }

    fn component(&self, body: &mut Bytes) -> Result<u16, Wrong> {
        let index = self.index(body)?;
        require(usize::from(index) < self.size.components.len(), || {
            format!("names component {index}, which is not there")
        })?;
        Ok(index)
    }

    fn read_tile_coding(&mut self, body: &mut Bytes) -> Result<(), Wrong> {
        let (style, order, layers, transform) = (body.u8()?, body.u8()?, body.u16()?, body.u8()?);
        self.layers = Some(layers.into());
        self.levels = body.rest().first().map(|levels| (*levels).into());
        let order = read_order(order, layers)?;
        require(transform <= 1 || self.size.uses_part_2(), || {
            "names a colour transform that is not defined".into()
        })?;
        self.coding.tile = Some(TileCoding {
            order,
            layers,
            marks_header_ends: style & MARKS_HEADER_ENDS != 0,
            component: self.read_component_coding(style, body)?,
        });
        Ok(())
    }

    /// Table A.15. The sides of a code-block are powers of two, stored less 2.
    fn read_component_coding(
        &mut self,
        style: u8,
        body: &mut Bytes,
    ) -> Result<ComponentCoding, Wrong> {
        self.coding.hides_packets |= style > PART_1_STYLES;
        let [levels, width, height, block_style, wavelet] = body.array()?;
        require(levels <= MOST_LEVELS, || {
            format!("states {levels} levels of resolution")
        })?;
        require(wavelet <= 1 || self.size.uses_part_2(), || {
            "names a wavelet that is not defined".into()
        })?;
        require(width.saturating_add(height) <= 8, || {
            "states code-blocks of more than 4096 samples".into()
        })?;
        let mut precincts = [[LARGEST_PRECINCT; 2]; _];
        if style & HAS_PRECINCTS != 0 {
            for sides in &mut precincts[..=levels.into()] {
                let exponents = body.u8()?;
                *sides = [exponents & 0xf, exponents >> 4];
            }
        }
        let coding = ComponentCoding {
            levels,
            block: [width + 2, height + 2],
            block_style,
            precincts,
        };
        require(!coding.precincts[1..].as_flattened().contains(&0), || {
            "states precincts of one sample above the lowest resolution".into()
        })?;
        Ok(coding)
    }

    fn read_progressions(&mut self, body: &mut Bytes) -> Result<(), Wrong> {
        loop {
            let (first_level, first_component, layers) =
                (body.u8()?, self.index(body)?, body.u16()?);
            let (end_level, end_component, order) = (body.u8()?, self.index(body)?, body.u8()?);
            require(
                first_level < end_level && end_level <= MOST_LEVELS + 1,
                || format!("states the resolutions {first_level} to {end_level}"),
            )?;
            // Zero stands for the highest number, which its field cannot hold.
            let end_component = match (end_component, self.size.components.len()) {
                (0, ..=256) => 256,
                (0, _) => u16::MAX,
                (end, _) => end,
            };
            self.coding.progressions.push(Progression {
                order: read_order(order, layers)?,
                layers,
                resolutions: first_level..end_level,
                components: first_component..end_component,
            });
            if body.is_empty() {
                return Ok(());
            }
        }
    }
}

fn read_order(code: u8, layers: u16) -> Result<Order, Wrong> {
    require(layers > 0, || "states no quality layers".into())?;
    Order::from_code(code)
        .ok_or_else(|| Wrong::Value("names a progression order that is not defined".into()))
}

/// Table A.28: a step for each subband, or one from which the others follow.
fn check_quantization(body: &mut Bytes) -> Result<(), Wrong> {
    let (style, len) = (body.u8()? & 0x1f, body.rest().len());
    let is_subband_count = |count: usize| count % 3 == 1 && count / 3 <= MOST_LEVELS.into();
    let fits = match style {
        0 => is_subband_count(len),
        1 => len == 2,
        2 => len.is_multiple_of(2) && is_subband_count(len / 2),
        _ => {
            return Err(Wrong::Value(format!(
                "names the quantization style {style}"
            )));
        }
    };
    if fits {
        Ok(body.skip(len)?)
    } else {
        Err(Wrong::Length)
    }
}

fn check_comment(mut body: Bytes) -> Result<(), Wrong> {
    let is_latin = |byte: &u8| matches!(byte, b'\t' | b'\n' | b'\r' | 32..=126 | 160..);
    match body.u16()? {
        _ if body.is_empty() => Err(Wrong::Length),
        0 => Ok(()),
        1 => require(body.rest().iter().all(is_latin), || {
            "holds a comment with control characters".into()
        }),
        other => Err(Wrong::Value(format!(
            "holds a comment of the undefined kind {other}"
        ))),
    }
}
