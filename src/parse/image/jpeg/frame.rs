//! Frame and scan headers (T.81, B.2.2 and B.2.3).

use std::ops::RangeInclusive;

use super::{BAD_MARKER, BAD_SEGMENT, marker};
use crate::parse::image::show_size;
use crate::source::{Bytes, Fault, Scan, codes};

codes! {
    BAD_PROGRESSION: Invalid(Lost) "jpeg.bad-progression" "A pass of a progressive image is missing, repeated or out of order.";
    UNREFINED: Warning "jpeg.unrefined" "The scans of a progressive image stop before its full precision.";
    IGNORED_VALUES: Warning "jpeg.ignored-values" "An image that is not progressive has settings for a progressive one, which readers ignore.";
}

pub(super) const BLOCK_LEN: usize = 64;
const MOST_BLOCKS_IN_MCU: u64 = 10;
const LARGEST_SHIFT: u8 = 13;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Process {
    Sequential,
    Progressive,
    Lossless,
}

pub(super) struct Frame {
    pub process: Process,
    pub arithmetic: bool,
    pub precision: u8,
    pub width: u64,
    pub height: u64,
    pub components: Vec<Component>,
    /// A scan could not be decoded, so those that refine it cannot be either.
    pub damaged: bool,
}

pub(super) struct Component {
    pub id: u8,
    /// The sampling factors, across and down.
    pub sampling: [u64; 2],
    pub quantization_table: usize,
    /// For each block of a progressive image, a bit for each coefficient that is known not to be zero.
    pub nonzero: Vec<u64>,
    /// For each coefficient, the lowest bit that a scan has given.
    lowest_bit: [Option<u8>; BLOCK_LEN],
}

impl Component {
    fn read(body: &mut Bytes) -> Result<Self, Fault> {
        let (offset, [id, factors, table]) = (body.offset(), body.array()?);
        let sampling = [factors >> 4, factors & 0xf].map(u64::from);
        if !sampling.iter().all(|factor| (1..=4).contains(factor)) || table > 3 {
            let text = format!(
                "Component {id} has the sampling factors {} and quantization table {table}.",
                show_size(sampling)
            );
            return Err(BAD_SEGMENT.at(offset, text));
        }
        Ok(Self {
            id,
            sampling,
            quantization_table: table.into(),
            nonzero: Vec::new(),
            lowest_bit: [None; BLOCK_LEN],
        })
    }

    pub(super) fn is_scanned(&self) -> bool {
        self.lowest_bit[0].is_some()
    }

    /// Notes the bits that a scan gives, and tells whether they follow on from the earlier scans (G.1.1.1).
    fn advance(&mut self, band: RangeInclusive<usize>, high_bit: u8, low_bit: u8) -> bool {
        let after_dc = *band.start() == 0 || self.is_scanned();
        let known = &mut self.lowest_bit[band];
        let follows = known
            .iter()
            .all(|lowest| *lowest == (high_bit > 0).then_some(high_bit));
        known.fill(Some(low_bit));
        after_dc && follows
    }
}

impl Frame {
    pub(super) fn read(marker: u8, body: &mut Bytes, scan: &mut Scan) -> Result<Self, Fault> {
        const DIFFERENTIAL: u8 = 4;
        const ARITHMETIC: u8 = 8;
        let offset = body.offset();
        if marker & DIFFERENTIAL != 0 {
            return Err(BAD_MARKER.at(
                offset - 4,
                "A differential frame stands outside a hierarchical image.",
            ));
        }
        let process = match marker & 3 {
            2 => Process::Progressive,
            3 => Process::Lossless,
            _ => Process::Sequential,
        };
        let (precision, height, width, count) = (
            body.u8()?,
            body.u16()?.into(),
            body.u16()?.into(),
            body.u8()?,
        );
        let components = (0..count)
            .map(|_| Component::read(body))
            .collect::<Result<Vec<_>, _>>()?;
        if width == 0 || count == 0 {
            return Err(BAD_SEGMENT.at(
                offset,
                format!("The frame has a width of {width} and {count} components."),
            ));
        }
        let allowed = match process {
            Process::Lossless => (2..=16).contains(&precision),
            _ => precision == 8 || (precision == 12 && marker != marker::SOF0),
        };
        if !allowed {
            scan.report(BAD_SEGMENT.at(
                offset,
                format!("This kind of frame cannot have {precision} bits a sample."),
            ));
        }
        Ok(Self {
            process,
            arithmetic: marker & ARITHMETIC != 0,
            precision,
            width,
            height,
            components,
            damaged: false,
        })
    }

    /// The number of minimum coded units in a scan (A.2).
    pub(super) fn mcu_count(&self, header: &ScanHeader) -> u64 {
        let unit = if self.process == Process::Lossless {
            1
        } else {
            8
        };
        let along = |axis: usize, pixels: u64| {
            let largest = self
                .components
                .iter()
                .map(|component| component.sampling[axis])
                .max()
                .unwrap_or(1);
            match header.components[..] {
                [only] => {
                    (pixels * self.components[only.index].sampling[axis]).div_ceil(largest * unit)
                }
                _ => pixels.div_ceil(largest * unit),
            }
        };
        along(0, self.width) * along(1, self.height)
    }

    /// The component of each data unit of an MCU.
    pub(super) fn mcu_layout(&self, header: &ScanHeader) -> Vec<Selector> {
        let units = |selector: &Selector| match self.components[selector.index].sampling {
            [across, down] if header.components.len() > 1 => (across * down) as usize,
            _ => 1,
        };
        header
            .components
            .iter()
            .flat_map(|selector| std::iter::repeat_n(*selector, units(selector)))
            .collect()
    }

    pub(super) fn check_refined(&self, offset: u64, scan: &mut Scan) {
        if self
            .components
            .iter()
            .flat_map(|component| component.lowest_bit)
            .any(|lowest| lowest != Some(0))
        {
            scan.report(UNREFINED.at(
                offset,
                "The progressive scans stop short of full detail; some may be lost.",
            ));
        }
    }
}

/// A component of a scan, and its entropy tables.
#[derive(Clone, Copy)]
pub(super) struct Selector {
    pub index: usize,
    pub dc_table: usize,
    pub ac_table: usize,
}

pub(super) struct ScanHeader {
    pub components: Vec<Selector>,
    /// The coefficients that the scan gives.
    pub band: RangeInclusive<usize>,
    /// Whether it adds a bit to coefficients of an earlier scan.
    pub refines: bool,
}

impl ScanHeader {
    pub(super) fn read(mut body: Bytes, frame: &mut Frame, scan: &mut Scan) -> Result<Self, Fault> {
        let offset = body.offset();
        let bad = |what: String| BAD_SEGMENT.at(offset, format!("The scan header {what}."));
        let mut components: Vec<Selector> = Vec::new();
        for _ in 0..body.u8()? {
            let [id, tables] = body.array()?;
            // Some writers give all components one identifier; readers then take them in order.
            let unused = |index: &usize| components.iter().all(|selector| selector.index != *index);
            let index = (0..frame.components.len())
                .filter(unused)
                .find(|index| frame.components[*index].id == id);
            let index = index.ok_or_else(|| {
                bad(format!(
                    "names component {id}, which the frame does not have"
                ))
            })?;
            components.push(Selector {
                index,
                dc_table: (tables >> 4).into(),
                ac_table: (tables & 0xf).into(),
            });
        }
        let [first, last, bits] = body.array()?;
        let (count, high_bit, low_bit) = (components.len(), bits >> 4, bits & 0xf);
        if !(1..=4).contains(&count) || !body.is_empty() {
            return Err(bad(format!(
                "states {count} components, which its length or the format does not allow"
            )));
        }
        let (band, high_bit, low_bit) = match frame.process {
            Process::Progressive => {
                let band = if first == 0 {
                    last == 0
                } else {
                    first <= last && last < 64 && count == 1
                };
                if !band || low_bit > LARGEST_SHIFT || (high_bit != 0 && high_bit != low_bit + 1) {
                    return Err(bad(format!(
                        "selects coefficients {first} to {last} and bits {high_bit}, {low_bit}"
                    )));
                }
                (first.into()..=last.into(), high_bit, low_bit)
            }
            Process::Lossless if !(1..=7).contains(&first) => {
                return Err(bad(format!("names predictor {first}")));
            }
            Process::Sequential if (first, last, bits) != (0, 63, 0) => {
                let text = format!(
                    "A sequential scan selects coefficients {first} to {last}; readers take all 64."
                );
                scan.report(IGNORED_VALUES.at(offset, text));
                (0..=63, 0, 0)
            }
            _ => (0..=63, 0, 0),
        };
        let header = Self {
            components,
            band,
            refines: high_bit > 0,
        };
        if frame.mcu_layout(&header).len() as u64 > MOST_BLOCKS_IN_MCU {
            return Err(bad(format!(
                "makes units of more than {MOST_BLOCKS_IN_MCU} blocks"
            )));
        }
        for selector in &header.components {
            let component = &mut frame.components[selector.index];
            if !component.advance(header.band.clone(), high_bit, low_bit) {
                let text = format!(
                    "A scan of component {} does not follow on from the scans before it.",
                    component.id
                );
                scan.report(BAD_PROGRESSION.at(offset, text));
            }
        }
        Ok(header)
    }
}
