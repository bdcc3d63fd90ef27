//! Checks the frames of one stream, in order (RFC 9043, 4.4 and 5).

use std::collections::HashMap;

use super::content::{self, Ending, Model};
use super::parameters::Parameters;
use super::range::{Context, FRESH, RangeDecoder};
use super::slice::{self, Area, Flaw, SliceHeader};
use crate::model;
use crate::source::{Fault, Scan, Source, codes, general};

codes! {
    NOT_INTRA: Invalid(Rule) "ffv1.not-a-keyframe" "A frame depends on another, in a stream that promises only keyframes.";
    DEPENDENCE: Malformed(Lost) "ffv1.frame-dependence" "A frame cannot be decoded, because the frame that it builds on is missing.";
    COVERAGE: Malformed(Lost) "ffv1.slice-coverage" "The slices of a frame overlap, or leave part of the picture out.";
    CONTENT: Malformed(Lost) "ffv1.slice-content" "The data of a slice ends before all its samples are decoded.";
    SURPLUS: Invalid(Rule) "ffv1.slice-surplus" "A slice holds data after its last sample.";
    RESERVED: Warning "ffv1.frame-reserved-bytes" "A frame of version 0 or 1 holds bytes after its last sample.";
}

/// The parameters in a keyframe are far shorter than this.
const LONGEST_FRAME_HEADER: usize = 4 << 10;
/// Wider samples would overflow the predictor.
const WIDEST_DECODED: u32 = 28;
/// Two lines of each of four planes.
const BYTES_PER_COLUMN: u64 = 2 * 4 * size_of::<i32>() as u64;
/// Setting up so many contexts counts as one step of work.
const CONTEXTS_PER_STEP: u64 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    /// CRCs and headers, at the speed of a checksum.
    Slices,
    /// Those, and every sample is decoded.
    Samples,
}

impl Depth {
    pub(crate) fn wanted_by(scan: &Scan) -> Self {
        if scan.deep {
            Self::Samples
        } else {
            Self::Slices
        }
    }
}

/// The slices of a frame, each with what its coder has learnt if it was decoded and later frames may need it.
type Layout = HashMap<Area, Option<Vec<Model>>>;

#[derive(Debug)]
pub(crate) struct Stream {
    size: (u64, u64),
    depth: Depth,
    /// From the configuration record, or else from the last keyframe.
    parameters: Option<Parameters>,
    /// `None` after a damaged frame, against which the next cannot be judged.
    previous: Option<Layout>,
    frames: u64,
}

impl Stream {
    /// `record` is the configuration record, or empty, and lies at `offset`. `size` is the picture's, in pixels.
    pub(crate) fn new(
        record: &[u8],
        offset: u64,
        size: (u64, u64),
        depth: Depth,
        scan: &mut Scan,
    ) -> Result<Self, Fault> {
        let mut stream = Self {
            size,
            depth,
            parameters: None,
            previous: Some(Layout::new()),
            frames: 0,
        };
        if !record.is_empty() {
            stream.adopt(Parameters::from_record(record, offset)?, offset, scan)?;
        }
        Ok(stream)
    }

    /// How deep the check of its frames goes.
    pub(crate) fn depth_reached(&self) -> model::Depth {
        match &self.parameters {
            Some(_) if self.depth == Depth::Samples => model::Depth::Decoded,
            Some(parameters) if parameters.slice_crcs => model::Depth::Checksums,
            _ => model::Depth::Structure,
        }
    }

    /// The bytes that it may hold between frames.
    pub(crate) fn held(&self) -> u64 {
        let sets = self
            .parameters
            .iter()
            .flat_map(|parameters| &parameters.sets);
        let tables: usize = sets
            .map(|set| size_of_val(set) + size_of_val(&set.initial_states[..]))
            .sum();
        let models = self
            .previous
            .iter()
            .flat_map(Layout::values)
            .flatten()
            .flatten();
        tables as u64 + models.map(Model::held).sum::<u64>()
    }

    fn adopt(
        &mut self,
        mut parameters: Parameters,
        offset: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        parameters.check_raster(self.size, offset)?;
        // A deep examination settles for less. The conformance checker says that it could not decode.
        if scan.deep && parameters.bit_depth > WIDEST_DECODED {
            self.depth = Depth::Slices;
        }
        let places = parameters.raster.0.saturating_mul(parameters.raster.1);
        scan.check_block(
            places.saturating_mul(2 * size_of::<(Area, Option<Vec<Model>>, Source)>() as u64),
            offset,
        )?;
        parameters
            .remarks
            .drain(..)
            .for_each(|remark| scan.report(remark));
        self.parameters = Some(parameters);
        Ok(())
    }

    /// Reports what is wrong with the next frame. Frames are numbered from zero.
    pub(crate) fn check_frame(&mut self, data: Source, scan: &mut Scan) -> Result<(), Fault> {
        if scan.deep && self.depth == Depth::Samples && !self.can_decode(data, scan) {
            (self.depth, self.previous) = (Depth::Slices, None);
        }
        let mut frame = Frame {
            number: self.frames,
            offset: data.absolute(0),
            size: self.size,
            depth: self.depth,
            keyframe: false,
            previous: self.previous.take(),
            layout: Layout::new(),
            held: 0,
        };
        self.frames += 1;
        let intact = match &self.parameters {
            Some(parameters) if parameters.version >= 3 => {
                frame.check_slices(data, parameters, scan)?
            }
            _ => self.check_unsliced(&mut frame, data, scan)?,
        };
        self.previous = intact.then_some(frame.layout);
        Ok(())
    }

    /// Hours of black go past the limit on inflation, and a frame without slices is held whole.
    fn can_decode(&self, data: Source, scan: &Scan) -> bool {
        let is_sliced = self.parameters.as_ref().is_some_and(|it| it.version >= 3);
        let pixels = self.size.0.saturating_mul(self.size.1);
        scan.check_inflation(pixels, 0).is_ok()
            && (is_sliced || data.len() <= scan.limits.block_bytes)
    }

    /// A frame of version 0 or 1 is one slice with no header or footer, and each keyframe restates the parameters.
    fn check_unsliced(
        &mut self,
        frame: &mut Frame,
        data: Source,
        scan: &mut Scan,
    ) -> Result<bool, Fault> {
        let bytes = match self.depth {
            Depth::Slices => data.up_to(0, LONGEST_FRAME_HEADER)?,
            Depth::Samples => scan.read(data, 0, data.len())?,
        };
        let mut decoder = RangeDecoder::new(&bytes);
        frame.keyframe = decoder.bit(&mut { FRESH[0] });
        if frame.keyframe {
            self.parameters = None;
            let read = Parameters::read(&mut decoder, false, frame.offset);
            if let Err(fault) =
                read.and_then(|parameters| self.adopt(parameters, frame.offset, scan))
            {
                scan.report(Fault {
                    text: format!("Frame {}: {}", frame.number, fault.text),
                    ..fault
                });
            }
        } else if self.parameters.is_none() && frame.previous.is_some() {
            frame.report(
                None,
                (
                    &DEPENDENCE,
                    "is not a keyframe, and none comes before it".into(),
                ),
                scan,
            );
        }
        let Some(parameters) = &self.parameters else {
            return Ok(false);
        };
        frame.depth = self.depth;
        let decoder = decoder.with_transitions(&parameters.transitions);
        let flaw = frame.check_content(decoder, &SliceHeader::WHOLE, parameters, scan)?;
        flaw.into_iter()
            .for_each(|flaw| frame.report(None, flaw, scan));
        Ok(true)
    }
}

struct Frame {
    number: u64,
    /// Of the slice in hand.
    offset: u64,
    size: (u64, u64),
    depth: Depth,
    keyframe: bool,
    previous: Option<Layout>,
    layout: Layout,
    held: u64,
}

impl Frame {
    fn report(&self, slice: Option<usize>, (code, what): Flaw, scan: &mut Scan) {
        let part = slice
            .map(|index| format!(", slice {index},"))
            .unwrap_or_default();
        scan.report(code.at(
            self.offset,
            format!("FFV1 frame {}{part} {what}.", self.number),
        ));
    }

    /// Returns whether the place of every slice is known.
    fn check_slices(
        &mut self,
        data: Source,
        parameters: &Parameters,
        scan: &mut Scan,
    ) -> Result<bool, Fault> {
        scan.work(parameters.raster.0 * parameters.raster.1, self.offset)?;
        let Some(slices) = slice::split(data, parameters)? else {
            self.report(
                None,
                (
                    &slice::SIZES,
                    format!(
                        "has {} bytes, which its slices do not add up to",
                        data.len()
                    ),
                ),
                scan,
            );
            return Ok(false);
        };
        let mut placed = true;
        for (index, slice) in slices.iter().enumerate() {
            self.offset = slice.absolute(0);
            let bytes = scan.read(*slice, 0, slice.len())?;
            let flaw = match self.open_slice(&bytes, index, parameters, scan) {
                // Whether this is a keyframe is in the first slice.
                Ok((header, decoder)) if placed => {
                    self.check_content(decoder, &header, parameters, scan)?
                }
                Ok(_) => None,
                Err(flaw) => {
                    placed = false;
                    Some(flaw)
                }
            };
            flaw.into_iter()
                .for_each(|flaw| self.report(Some(index), flaw, scan));
        }
        if placed && (self.layout.len() != slices.len() || !self.is_tiled(parameters.raster)) {
            self.offset = data.absolute(0);
            self.report(
                None,
                (
                    &COVERAGE,
                    "has slices that overlap or leave part of the picture out".into(),
                ),
                scan,
            );
        }
        Ok(placed)
    }

    /// Checks the footer and the header of a slice.
    fn open_slice<'a>(
        &mut self,
        bytes: &'a [u8],
        index: usize,
        parameters: &'a Parameters,
        scan: &mut Scan,
    ) -> Result<(SliceHeader, RangeDecoder<'a>), Flaw> {
        if parameters.slice_crcs {
            slice::check_protection(bytes)?;
        }
        let mut decoder =
            RangeDecoder::new(&bytes[..bytes.len() - slice::footer_len(parameters) as usize]);
        if index == 0 {
            self.keyframe = decoder.bit(&mut { FRESH[0] });
            if parameters.intra && !self.keyframe {
                return Err((
                    &NOT_INTRA,
                    "is not of a keyframe, though the stream promises only keyframes".into(),
                ));
            }
        }
        let mut decoder = decoder.with_transitions(&parameters.transitions);
        let header = SliceHeader::read(&mut decoder, parameters)?;
        header
            .flaws(parameters, self.size)
            .for_each(|flaw| self.report(Some(index), flaw, scan));
        Ok((header, decoder))
    }

    fn check_content(
        &mut self,
        decoder: RangeDecoder,
        header: &SliceHeader,
        parameters: &Parameters,
        scan: &mut Scan,
    ) -> Result<Option<Flaw>, Fault> {
        self.layout.insert(header.area, None);
        let mut models = match (
            self.keyframe,
            self.previous
                .as_mut()
                .map(|layout| layout.remove(&header.area)),
        ) {
            (false, Some(None)) => {
                return Ok(Some((
                    &DEPENDENCE,
                    "goes on from a slice that the frame before lacks".into(),
                )));
            }
            (false, Some(Some(Some(models)))) => models,
            (true, _) if self.depth == Depth::Samples => {
                self.fresh_models(header, parameters, scan)?
            }
            _ => return Ok(None),
        };
        let (width, height) = header.area.pixels(parameters.raster, self.size);
        scan.check_block(width.saturating_mul(BYTES_PER_COLUMN), self.offset)?;
        scan.inflated(width.saturating_mul(height), self.offset)?;
        let flaw = match content::decode(
            parameters,
            decoder,
            &mut models,
            (width as usize, height as usize),
        ) {
            Ending::Exact => None,
            Ending::Early => {
                return Ok(Some((
                    &CONTENT,
                    format!("ends before its {width}x{height} pixels are decoded"),
                )));
            }
            Ending::DirtyPadding => {
                Some((&SURPLUS, "is padded with bits that are not zero".into()))
            }
            Ending::Surplus(count) => {
                let code = if parameters.version >= 3 {
                    &SURPLUS
                } else {
                    &RESERVED
                };
                Some((code, format!("has {count} bytes after its last sample")))
            }
        };
        if !parameters.intra {
            self.held += models.iter().map(Model::held).sum::<u64>();
            scan.check_block(self.held, self.offset)?;
            self.layout.insert(header.area, Some(models));
        }
        Ok(flaw)
    }

    fn fresh_models(
        &self,
        header: &SliceHeader,
        parameters: &Parameters,
        scan: &mut Scan,
    ) -> Result<Vec<Model>, Fault> {
        if parameters.bit_depth > WIDEST_DECODED {
            let text = format!(
                "FFV1 samples of {} bits are not decoded.",
                parameters.bit_depth
            );
            return Err(general::UNSUPPORTED.at(self.offset, text));
        }
        let kinds = &header.sets[..2 + usize::from(parameters.alpha_plane)];
        let models: Vec<_> = kinds
            .iter()
            .map(|set| Model::new(parameters, *set))
            .collect();
        let contexts = models.iter().map(Model::held).sum::<u64>() / size_of::<Context>() as u64;
        scan.work(contexts / CONTEXTS_PER_STEP, self.offset)
            .map(|()| models)
    }

    /// Whether each place of the raster is in exactly one slice.
    fn is_tiled(&self, (columns, rows): (u64, u64)) -> bool {
        let mut covered = vec![false; (columns * rows) as usize];
        let mut places = self.layout.keys().flat_map(|area| {
            (area.y..area.y + area.height)
                .flat_map(move |y| (area.x..area.x + area.width).map(move |x| y * columns + x))
        });
        places.all(|place| !std::mem::replace(&mut covered[place as usize], true))
            && !covered.contains(&false)
    }
}
