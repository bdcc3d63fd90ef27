//! The marker segments in the main header and in the header of a tile-part (T.800, A.6 to A.9).

use std::collections::HashSet;

use super::codestream::Size;
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    BAD_MARKER: Malformed(Lost) "j2k.bad-marker" "Bytes that should be a marker segment of a header are not one.";
    MISSING_SEGMENT: Malformed(Lost) "j2k.missing-segment" "The main header lacks its COD, QCD or CAP segment.";
    BAD_SEGMENT: Invalid(Rule) "j2k.bad-segment" "A marker segment is out of place, or has a length or value that is not allowed.";
}

pub(super) mod marker {
    pub(crate) const CAP: u16 = 0xff50;
    pub(crate) const SIZ: u16 = 0xff51;
    pub(crate) const COD: u16 = 0xff52;
    pub(crate) const COC: u16 = 0xff53;
    pub(crate) const TLM: u16 = 0xff55;
    pub(crate) const PLM: u16 = 0xff57;
    pub(crate) const PLT: u16 = 0xff58;
    pub(crate) const QCD: u16 = 0xff5c;
    pub(crate) const QCC: u16 = 0xff5d;
    pub(crate) const RGN: u16 = 0xff5e;
    pub(crate) const POC: u16 = 0xff5f;
    pub(crate) const PPM: u16 = 0xff60;
    pub(crate) const PPT: u16 = 0xff61;
    pub(crate) const CRG: u16 = 0xff63;
    pub(crate) const COM: u16 = 0xff64;
    pub(crate) const SOT: u16 = 0xff90;
    pub(crate) const SOP: u16 = 0xff91;
    pub(crate) const EPH: u16 = 0xff92;
    pub(crate) const SOD: u16 = 0xff93;
    pub(crate) const EOC: u16 = 0xffd9;
}

const MOST_LEVELS: u8 = 32;
const LAST_PROGRESSION: u8 = 4;
const HAS_PRECINCTS: u8 = 1;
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
    /// The segments that may occur once, or once for a component.
    seen: HashSet<(u16, u64)>,
}

/// Why a segment is wrong.
enum Wrong {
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
    pub(super) fn new(size: &'a Size, place: Place) -> Self {
        Self {
            layers: None,
            levels: None,
            size,
            place,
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
        loop {
            let (offset, marker) = (
                source.absolute(position),
                u16::from_be_bytes(source.array(position)?),
            );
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
                BAD_MARKER.at(
                    offset,
                    format!("The bytes {marker:04X} do not start a segment."),
                )
            })?;
            let body = source.bytes(position + 2, len.into())?;
            if let Err(wrong) = self.check(marker, Bytes::big(body.get(2..).unwrap_or_default(), 0))
            {
                let what = match wrong {
                    Wrong::Length => {
                        format!("has a length of {len}, which does not fit its content")
                    }
                    Wrong::Value(what) => what,
                };
                scan.report(BAD_SEGMENT.at(offset, format!("The segment {marker:04X} {what}.")));
            }
            position += 2 + u64::from(len);
        }
        if self.place == Place::Main {
            let needs_cap = self.size.capabilities & HAS_CAPABILITIES != 0;
            let required = [
                (marker::COD, "COD"),
                (marker::QCD, "QCD"),
                (marker::CAP, "CAP"),
            ];
            for (_, name) in required[..2 + usize::from(needs_cap)]
                .iter()
                .filter(|(own, _)| !self.seen.contains(&(*own, 0)))
            {
                scan.report(MISSING_SEGMENT.at(
                    source.absolute(position),
                    format!("The main header has no {name} segment."),
                ));
            }
        }
        Ok(position)
    }

    fn check(&mut self, marker: u16, mut body: Bytes) -> Result<(), Wrong> {
        use marker::*;
        let allowed = match marker {
            SIZ => false,
            CAP | TLM | PLM | PPM | CRG => self.place == Place::Main,
            PLT | PPT => self.place != Place::Main,
            COD | COC | QCD | QCC | RGN => self.place != Place::LaterTilePart,
            _ => true,
        };
        require(allowed, || "is not allowed in this header".into())?;
        let component = if matches!(marker, COC | QCC | RGN) {
            self.component(&mut body)?
        } else {
            0
        };
        if matches!(marker, CAP | COD | COC | QCD | QCC | CRG) {
            require(self.seen.insert((marker, component)), || {
                "is repeated".into()
            })?;
        }
        match marker {
            COD => self.check_coding(&mut body)?,
            _ if self.size.uses_part_2() && marker != COM => return Ok(()),
            COC => check_component_coding(body.u8()?, &mut body)?,
            QCD | QCC => check_quantization(&mut body)?,
            RGN => require(body.array::<2>()?[0] == 0, || {
                "names a style of region that is not defined".into()
            })?,
            POC => self.check_progressions(&mut body)?,
            CRG => body.skip(4 * self.size.components.len())?,
            COM => return check_comment(body),
            _ => return Ok(()),
        }
        if body.is_empty() || self.size.uses_part_2() {
            Ok(())
        } else {
            Err(Wrong::Length)
        }
    }

    fn index_len(&self) -> usize {
        if self.size.components.len() > 256 {
            2
        } else {
            1
        }
    }

    fn component(&self, body: &mut Bytes) -> Result<u64, Wrong> {
        let index = body.uint(self.index_len())?;
        require(index < self.size.components.len() as u64, || {
            format!("names component {index}, which is not there")
        })?;
        Ok(index)
    }

    fn check_coding(&mut self, body: &mut Bytes) -> Result<(), Wrong> {
        let (style, order, layers, transform) = (body.u8()?, body.u8()?, body.u16()?, body.u8()?);
        (self.layers, self.levels) = (
            Some(layers.into()),
            body.rest().first().map(|levels| (*levels).into()),
        );
        require(order <= LAST_PROGRESSION && layers > 0, || {
            format!("states progression {order} and {layers} layers")
        })?;
        if self.size.uses_part_2() {
            return Ok(());
        }
        require(transform <= 1, || {
            format!("names the component transform {transform}")
        })?;
        check_component_coding(style, body)
    }

    fn check_progressions(&self, body: &mut Bytes) -> Result<(), Wrong> {
        loop {
            let (first_level, _first_component, layers) =
                (body.u8()?, body.uint(self.index_len())?, body.u16()?);
            let (end_level, _end_component, order) =
                (body.u8()?, body.uint(self.index_len())?, body.u8()?);
            let is_sound = first_level < end_level
                && end_level <= MOST_LEVELS + 1
                && layers > 0
                && order <= LAST_PROGRESSION;
            require(is_sound, || {
                format!(
                    "states progression {order}, {layers} layers and levels {first_level} to {end_level}"
                )
            })?;
            if body.is_empty() {
                return Ok(());
            }
        }
    }
}

/// Table A.15. The sides of a code-block are powers of two, stored less 2.
fn check_component_coding(style: u8, body: &mut Bytes) -> Result<(), Wrong> {
    let [levels, width, height, _block_style, wavelet] = body.array()?;
    require(levels <= MOST_LEVELS && wavelet <= 1, || {
        format!("states {levels} levels of wavelet {wavelet}")
    })?;
    require(width.saturating_add(height) <= 8, || {
        "states code-blocks of more than 4096 samples".into()
    })?;
    if style & HAS_PRECINCTS != 0 {
        let above_lowest = &body.take(usize::from(levels) + 1)?[1..];
        let is_sound = above_lowest
            .iter()
            .all(|exponents| exponents >> 4 != 0 && exponents & 0xf != 0);
        require(is_sound, || {
            "states precincts of one sample above the lowest resolution".into()
        })?;
    }
    Ok(())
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
