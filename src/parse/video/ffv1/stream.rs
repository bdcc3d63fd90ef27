//! Checks the frames of one stream, in order (RFC 9043, 4.4 and 5).

use super::content::Model;
use super::frame::{DEPENDENCE, Frame, Layout, WIDEST_DECODED};
use super::parameters::Parameters;
use super::range::{FRESH, RangeDecoder};
use super::slice::{Area, SliceHeader};
use crate::model;
use crate::source::{Fault, Scan, Source};

/// The parameters in a keyframe are far shorter than this.
const LONGEST_FRAME_HEADER: usize = 4 << 10;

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
    fn can_decode(&self, data: Source, scan: &mut Scan) -> bool {
        let is_sliced = self.parameters.as_ref().is_some_and(|it| it.version >= 3);
        let pixels = self.size.0.saturating_mul(self.size.1);
        scan.may_decode(pixels, data.absolute(0))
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
        if let Some(job) = frame.plan(None, decoder, &SliceHeader::WHOLE, parameters, scan)? {
            frame.conclude(job.decode(parameters), parameters, scan)?;
        }
        Ok(true)
    }
}
