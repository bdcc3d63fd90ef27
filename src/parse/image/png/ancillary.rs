//! The ancillary chunks other than text and animation.

use super::{Chunk, IRREGULAR, Image, Kind, text};
use crate::model::DateTime;
use crate::parse::image::{Picture, Resolution, Unit};
use crate::source::{Bytes, Fault, Scan};

/// Where a chunk that may occur once must stand (section 5.6).
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    BeforePalette,
    AfterPalette,
    BeforeData,
    Anywhere,
}

fn place(kind: &Kind) -> Option<Place> {
    Some(match kind {
        b"cHRM" | b"cICP" | b"gAMA" | b"iCCP" | b"mDCV" | b"cLLI" | b"sBIT" | b"sRGB" => {
            Place::BeforePalette
        }
        b"bKGD" | b"hIST" | b"tRNS" => Place::AfterPalette,
        b"pHYs" | b"oFFs" | b"pCAL" | b"sCAL" => Place::BeforeData,
        // The extension that first defined eXIf allowed it after the image data.
        b"tIME" | b"eXIf" => Place::Anywhere,
        _ => return None,
    })
}

pub(super) fn follows_palette(kind: &Kind) -> bool {
    place(kind) == Some(Place::AfterPalette)
}

impl Image {
    pub(super) fn read_ancillary(
        &mut self,
        chunk: &Chunk,
        scan: &mut Scan,
        picture: &mut Picture,
    ) -> Result<(), Fault> {
        let Some(place) = place(&chunk.kind) else {
            return Ok(());
        };
        if self.seen.contains(&chunk.kind) {
            return Err(chunk.misplaced("is repeated"));
        }
        self.seen.push(chunk.kind);
        if place != Place::Anywhere && self.has_data {
            scan.report(chunk.misplaced("must precede the image data"));
        } else if place == Place::BeforePalette && self.palette_len.is_some() {
            scan.report(chunk.misplaced("must precede the palette"));
        }
        let (header, colors) = (&self.header, self.palette_len.unwrap_or(0));
        match &chunk.kind {
            b"cHRM" => chunk.expect_len(32),
            b"gAMA" | b"cICP" => chunk.expect_len(4),
            b"mDCV" => chunk.expect_len(24),
            b"cLLI" => chunk.expect_len(8),
            b"oFFs" => chunk.expect_len(9),
            b"hIST" => chunk.expect_len(2 * colors),
            b"sRGB" if chunk.array::<1>()? > [3] => {
                Err(chunk.bad("names a rendering intent that is not defined"))
            }
            b"sBIT" => self.check_significant_bits(chunk),
            b"bKGD" if header.is_indexed() => match chunk.array()? {
                [index] if u64::from(index) >= colors => {
                    Err(chunk.bad(&format!("names colour {index} of {colors}")))
                }
                _ => Ok(()),
            },
            b"tRNS" if header.has_alpha() => {
                Err(chunk.misplaced("is not allowed in an image with an alpha channel"))
            }
            b"tRNS" if header.is_indexed() => match chunk.body.len() {
                len if len > colors => {
                    Err(chunk.bad(&format!("has {len} values for {colors} colours")))
                }
                _ => Ok(()),
            },
            b"bKGD" | b"tRNS" => chunk.expect_len(2 * header.channels()),
            b"pHYs" => read_density(chunk, picture),
            b"tIME" => read_time(chunk, scan, picture),
            b"iCCP" => text::read_profile(chunk, scan, picture),
            b"eXIf" => picture.read_exif(chunk.body, chunk.body.absolute(0), scan),
            _ => Ok(()),
        }
    }

    fn check_significant_bits(&self, chunk: &Chunk) -> Result<(), Fault> {
        chunk.expect_len(self.header.channels() + u64::from(self.header.has_alpha()))?;
        let depth = if self.header.is_indexed() {
            8
        } else {
            self.header.depth
        };
        match chunk
            .body
            .up_to(0, 4)?
            .iter()
            .find(|bits| !(1..=depth).contains(bits))
        {
            Some(bits) => Err(chunk.bad(&format!("states {bits} significant bits of {depth}"))),
            None => Ok(()),
        }
    }
}

fn read_density(chunk: &Chunk, picture: &mut Picture) -> Result<(), Fault> {
    let data = chunk.array::<9>()?;
    let mut fields = Bytes::big(&data, 0);
    picture.resolution = match (fields.u32()?, fields.u32()?, fields.u8()?) {
        (x, y, 0) => Resolution::new(x, y, 1, Unit::None),
        (x, y, 1) => Resolution::per_metre(x, y),
        (.., unit) => {
            return Err(chunk.bad(&format!("names the unit {unit}, which is not defined")));
        }
    };
    Ok(())
}

fn read_time(chunk: &Chunk, scan: &mut Scan, picture: &mut Picture) -> Result<(), Fault> {
    let [high, low, month, day, hour, minute, second] = chunk.array()?;
    let date = DateTime::from_date(u16::from_be_bytes([high, low]), month, day);
    picture.modified = date
        .and_then(|date| date.at(hour, minute, second))
        .map(|time| time.with_offset(0));
    if picture.modified.is_none() {
        scan.report(IRREGULAR.at(
            chunk.offset,
            "The tIME chunk states a time that does not exist.",
        ));
    }
    Ok(())
}
