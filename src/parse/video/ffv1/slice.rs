//! The slices of a frame of version 3 (RFC 9043, 4.5, 4.6, 4.9 and 5).

use super::parameters::Parameters;
use super::range::{FRESH, RangeDecoder};
use crate::parse::crc::{self, CRC32};
use crate::source::{Code, Fault, Source, codes};

codes! {
    SIZES: Malformed(Lost) "ffv1.slice-sizes" "The sizes of a frame's slices do not add up to the frame.";
    CRC: Malformed(Lost) "ffv1.slice-crc" "A slice does not match its CRC.";
    ERROR_STATUS: Invalid(Lost) "ffv1.slice-error-status" "A slice is marked as holding an error, or its mark is not defined.";
    POSITION: Malformed(Lost) "ffv1.slice-position" "A slice lies outside the grid into which the picture is divided.";
    TABLE_INDEX: Malformed(Lost) "ffv1.slice-table-index" "A slice names a set of quantization tables that does not exist.";
    STRUCTURE: Invalid(Rule) "ffv1.picture-structure" "A slice gives a field order that is not defined.";
    ASPECT: Warning "ffv1.sample-aspect-ratio" "One term of a slice's sample aspect ratio is zero, and the other is not.";
    TOO_LARGE: Warning "ffv1.slice-too-large" "A slice covers more than a quarter of a picture larger than 352 by 288 pixels.";
}

const CIF_PIXELS: u64 = 352 * 288;
const SIZE_LEN: u64 = 3;
/// `error_status` and `slice_crc_parity`.
const PROTECTION_LEN: u64 = 5;

/// What is wrong with a slice, for a sentence that starts by naming it.
pub(super) type Flaw = (&'static Code, String);

pub(super) fn footer_len(parameters: &Parameters) -> u64 {
    SIZE_LEN
        + if parameters.slice_crcs {
            PROTECTION_LEN
        } else {
            0
        }
}

/// The slices with their footers, found from the last backwards; `None` if they do not fill the frame.
pub(super) fn split<'a>(
    frame: Source<'a>,
    parameters: &Parameters,
) -> Result<Option<Vec<Source<'a>>>, Fault> {
    let (mut slices, mut end) = (Vec::new(), frame.len());
    while (slices.len() as u64) < parameters.raster.0.saturating_mul(parameters.raster.1) {
        let Some(footer) = end.checked_sub(footer_len(parameters)) else {
            break;
        };
        let [high, middle, low] = frame.array(footer)?;
        let Some(start) = footer.checked_sub(u32::from_be_bytes([0, high, middle, low]).into())
        else {
            break;
        };
        slices.push(frame.slice(start, end - start));
        end = start;
    }
    slices.reverse();
    Ok((end == 0 && !slices.is_empty()).then_some(slices))
}

/// Checks the footer of a slice that has a CRC.
pub(super) fn check_protection(slice: &[u8]) -> Result<(), Flaw> {
    if !crc::holds(CRC32.checksum(slice) == 0) {
        return Err((
            &CRC,
            "does not match its CRC: that part of the picture is damaged".into(),
        ));
    }
    match slice[slice.len() - PROTECTION_LEN as usize] {
        0 => Ok(()),
        status @ (1 | 2) => Err((
            &ERROR_STATUS,
            format!("is marked as holding an error (error_status {status})"),
        )),
        status => Err((
            &ERROR_STATUS,
            format!("has the error_status {status}, which is not defined"),
        )),
    }
}

/// A rectangle of the raster of slices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Area {
    pub x: u64,
    pub y: u64,
    pub width: u64,
    pub height: u64,
}

impl Area {
    /// Its width and height in a picture of `size` pixels.
    pub(super) fn pixels(&self, raster: (u64, u64), size: (u64, u64)) -> (u64, u64) {
        let edge = |place: u64, parts: u64, len: u64| {
            (u128::from(place) * u128::from(len) / u128::from(parts)) as u64
        };
        let span =
            |start, count, parts, len| edge(start + count, parts, len) - edge(start, parts, len);
        (
            span(self.x, self.width, raster.0, size.0),
            span(self.y, self.height, raster.1, size.1),
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SliceHeader {
    /// 1 for the top field first, 2 for the bottom field first, 3 for progressive; 0 where unknown.
    pub picture_structure: u32,
    /// The width and height of a sample; a zero where unknown.
    pub sample_aspect: (u32, u32),
    pub(super) area: Area,
    /// The sets of quantization tables for luma, chroma and alpha.
    pub(super) sets: [usize; 3],
}

impl SliceHeader {
    /// What versions 0 and 1 imply.
    pub(super) const WHOLE: Self = Self {
        picture_structure: 0,
        sample_aspect: (0, 0),
        area: Area {
            x: 0,
            y: 0,
            width: 1,
            height: 1,
        },
        sets: [0; 3],
    };

    pub(super) fn read(decoder: &mut RangeDecoder, parameters: &Parameters) -> Result<Self, Flaw> {
        let mut context = FRESH;
        let mut number = || decoder.unsigned(&mut context);
        let [x, y, width, height] = [0, 0, 1, 1].map(|least| least + u64::from(number()));
        let (columns, rows) = parameters.raster;
        if x + width > columns || y + height > rows {
            let text = format!(
                "covers {width}x{height} places from {x},{y}, outside the raster of {columns}x{rows}"
            );
            return Err((&POSITION, text));
        }
        let sets = [true, true, parameters.alpha_plane]
            .map(|stated| if stated { number() as usize } else { 0 });
        if let Some(index) = sets.iter().find(|index| **index >= parameters.sets.len()) {
            return Err((
                &TABLE_INDEX,
                format!(
                    "names table set {index}, but there are {}",
                    parameters.sets.len()
                ),
            ));
        }
        Ok(Self {
            area: Area {
                x,
                y,
                width,
                height,
            },
            sets,
            picture_structure: number(),
            sample_aspect: (number(), number()),
        })
    }

    /// What is wrong with it, short of making the slice undecodable.
    pub(super) fn flaws(
        &self,
        parameters: &Parameters,
        size: (u64, u64),
    ) -> impl Iterator<Item = Flaw> {
        let (structure, (across, down)) = (self.picture_structure, self.sample_aspect);
        // FFmpeg writes an unknown ratio as 0:1.
        let half_known = (across != 0 && down == 0) || (across == 0 && down > 1);
        let (covered, places) = (
            self.area.width * self.area.height,
            parameters.raster.0 * parameters.raster.1,
        );
        let too_large = size.0.saturating_mul(size.1) > CIF_PIXELS && covered * 4 > places;
        [
            (structure > 3).then(|| {
                (
                    &STRUCTURE,
                    format!("has the picture_structure {structure}, which is not defined"),
                )
            }),
            half_known.then(|| {
                (
                    &ASPECT,
                    format!("has the sample aspect ratio {across}:{down}"),
                )
            }),
            too_large.then(|| {
                (
                    &TOO_LARGE,
                    format!("covers {covered} of the {places} places, more than a quarter"),
                )
            }),
        ]
        .into_iter()
        .flatten()
    }
}
