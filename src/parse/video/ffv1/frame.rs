//! Checks one frame, and decodes its slices on idle cores (RFC 9043, 4.4 and 4.5).

use std::collections::HashMap;

use super::content::{self, Ending, Model};
use super::parameters::Parameters;
use super::range::{FRESH, RangeDecoder};
use super::slice::{self, Area, Flaw, SliceHeader};
use super::stream::Depth;
use crate::source::{Fault, Scan, Source, codes, general};
use crate::threads::{self, pool};

codes! {
    NOT_INTRA: Invalid(Rule) "ffv1.not-a-keyframe" "A frame depends on another, in a stream that promises only keyframes.";
    DEPENDENCE: Malformed(Lost) "ffv1.frame-dependence" "A frame cannot be decoded, because the frame that it builds on is missing.";
    COVERAGE: Malformed(Lost) "ffv1.slice-coverage" "The slices of a frame overlap, or leave part of the picture out.";
    CONTENT: Malformed(Lost) "ffv1.slice-content" "The data of a slice ends before all its samples are decoded.";
    SURPLUS: Invalid(Rule) "ffv1.slice-surplus" "A slice holds data after its last sample.";
    RESERVED: Warning "ffv1.frame-reserved-bytes" "A frame of version 0 or 1 holds bytes after its last sample.";
}

/// Wider samples would overflow the predictor.
pub(super) const WIDEST_DECODED: u32 = 28;
/// Two lines of each of four planes.
const BYTES_PER_COLUMN: u64 = 2 * 4 * size_of::<i32>() as u64;
/// Setting up so many contexts counts as one step of work.
const CONTEXTS_PER_STEP: u64 = 256;
/// The slices that are held at once, with their models: so many, of so many bytes.
const BATCH_SLICES: usize = 32;
const BATCH_BYTES: u64 = 8 << 20;
/// Fewer bytes are decoded in the time that a thread takes to start.
const THREADS_FROM: usize = 16 << 10;

/// The slices of a frame, each with what its coder has learnt if it was decoded and later frames may need it.
pub(super) type Layout = HashMap<Area, Option<Vec<Model>>>;

/// A slice whose samples are decoded.
pub(super) struct Coded {
    index: Option<usize>,
    offset: u64,
    area: Area,
    size: (usize, usize),
    models: Vec<Model>,
}

pub(super) struct Job<'a> {
    slice: Coded,
    /// The table sets for the models that a keyframe starts with. They are made where they are used.
    fresh_sets: Vec<usize>,
    /// It has read the slice's header.
    decoder: RangeDecoder<'a>,
}

impl Job<'_> {
    pub(super) fn decode(self, parameters: &Parameters) -> (Coded, Ending) {
        let Self {
            mut slice,
            fresh_sets,
            decoder,
        } = self;
        let fresh = fresh_sets
            .into_iter()
            .map(|set| Model::new(parameters, set));
        slice.models.extend(fresh);
        let ending = content::decode(parameters, decoder, &mut slice.models, slice.size);
        if parameters.intra {
            slice.models.clear();
        }
        (slice, ending)
    }
}

/// How many of the slices, which are not none, go into the next batch.
///
/// One that a limit would refuse comes first in its batch, so that those before it are checked.
fn batch_len(slices: &[Source], scan: &Scan) -> usize {
    let (mut bytes, most) = (0, BATCH_BYTES.min(scan.limits.block_bytes));
    let fitting = slices.iter().take(BATCH_SLICES).take_while(|slice| {
        bytes += slice.len();
        bytes <= most
    });
    fitting.count().max(1)
}

pub(super) struct Frame {
    pub number: u64,
    /// Of the slice in hand.
    pub offset: u64,
    pub size: (u64, u64),
    pub depth: Depth,
    pub keyframe: bool,
    pub previous: Option<Layout>,
    pub layout: Layout,
    pub held: u64,
}

impl Frame {
    pub(super) fn report(&self, slice: Option<usize>, (code, what): Flaw, scan: &mut Scan) {
        let part = slice
            .map(|index| format!(", slice {index},"))
            .unwrap_or_default();
        scan.report(code.at(
            self.offset,
            format!("FFV1 frame {}{part} {what}.", self.number),
        ));
    }

    /// Returns whether the place of every slice is known.
    pub(super) fn check_slices(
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
        let (mut placed, mut first) = (true, 0);
        while first < slices.len() {
            let batch = &slices[first..first + batch_len(&slices[first..], scan)];
            placed = self.check_batch(batch, first, placed, parameters, scan)?;
            first += batch.len();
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

    /// Checks the slices from number `first` on, and decodes them side by side. Takes and returns
    /// whether the place of every slice so far is known.
    fn check_batch(
        &mut self,
        batch: &[Source],
        first: usize,
        mut placed: bool,
        parameters: &Parameters,
        scan: &mut Scan,
    ) -> Result<bool, Fault> {
        let read = batch.iter().map(|slice| scan.read(*slice, 0, slice.len()));
        let contents = read.collect::<Result<Vec<_>, _>>()?;
        let (mut jobs, mut within_limits) = (Vec::new(), Ok(()));
        for (index, (slice, bytes)) in (first..).zip(batch.iter().zip(&contents)) {
            self.offset = slice.absolute(0);
            match self.open_slice(bytes, index, parameters, scan) {
                // Whether this is a keyframe is in the first slice.
                Ok((header, decoder)) if placed => {
                    let planned = self.plan(Some(index), decoder, &header, parameters, scan);
                    within_limits = planned.map(|job| jobs.extend(job));
                }
                Ok(_) => {}
                Err(flaw) => {
                    placed = false;
                    self.report(Some(index), flaw, scan);
                }
            }
            if within_limits.is_err() {
                break;
            }
        }
        let is_worth_threads =
            contents.iter().map(|bytes| bytes.len()).sum::<usize>() >= THREADS_FROM;
        let threads = threads::for_pieces(if is_worth_threads { jobs.len() } else { 1 });
        let decode = |job: Job<'_>| job.decode(parameters);
        let conclude = |decoded| self.conclude(decoded, parameters, scan);
        pool::in_order(jobs.into_iter(), threads, decode, conclude)?;
        within_limits.map(|()| placed)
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

    /// Enters a slice in the layout. `None` if its samples are not to be decoded, or cannot be.
    pub(super) fn plan<'a>(
        &mut self,
        index: Option<usize>,
        decoder: RangeDecoder<'a>,
        header: &SliceHeader,
        parameters: &Parameters,
        scan: &mut Scan,
    ) -> Result<Option<Job<'a>>, Fault> {
        self.layout.insert(header.area, None);
        let before = self
            .previous
            .as_mut()
            .map(|layout| layout.remove(&header.area));
        let (models, fresh_sets) = match (self.keyframe, before) {
            (false, Some(None)) => {
                let what = "goes on from a slice that the frame before lacks";
                self.report(index, (&DEPENDENCE, what.into()), scan);
                return Ok(None);
            }
            (false, Some(Some(Some(models)))) => (models, Vec::new()),
            (true, _) if self.depth == Depth::Samples => {
                (Vec::new(), self.fresh_sets(header, parameters, scan)?)
            }
            _ => return Ok(None),
        };
        let (width, height) = header.area.pixels(parameters.raster, self.size);
        scan.check_block(width.saturating_mul(BYTES_PER_COLUMN), self.offset)?;
        scan.inflated(width.saturating_mul(height), self.offset)?;
        let slice = Coded {
            index,
            offset: self.offset,
            area: header.area,
            size: (width as usize, height as usize),
            models,
        };
        Ok(Some(Job {
            slice,
            fresh_sets,
            decoder,
        }))
    }

    /// Reports how a slice has ended, and keeps what the next frame needs of it.
    pub(super) fn conclude(
        &mut self,
        (slice, ending): (Coded, Ending),
        parameters: &Parameters,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        self.offset = slice.offset;
        let (width, height) = slice.size;
        let flaw = match ending {
            Ending::Exact => None,
            Ending::Early => {
                let what = format!("ends before its {width}x{height} pixels are decoded");
                Some((&CONTENT, what))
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
        if let Some(flaw) = flaw {
            self.report(slice.index, flaw, scan);
        }
        if !parameters.intra && ending != Ending::Early {
            self.held += slice.models.iter().map(Model::held).sum::<u64>();
            scan.check_block(self.held, self.offset)?;
            self.layout.insert(slice.area, Some(slice.models));
        }
        Ok(())
    }

    fn fresh_sets(
        &self,
        header: &SliceHeader,
        parameters: &Parameters,
        scan: &mut Scan,
    ) -> Result<Vec<usize>, Fault> {
        if parameters.bit_depth > WIDEST_DECODED {
            let text = format!(
                "FFV1 samples of {} bits are not decoded.",
                parameters.bit_depth
            );
            return Err(general::UNSUPPORTED.at(self.offset, text));
        }
        let kinds = &header.sets[..2 + usize::from(parameters.alpha_plane)];
        let contexts = kinds.iter().map(|set| parameters.sets[*set].context_count);
        scan.work(
            contexts.sum::<usize>() as u64 / CONTEXTS_PER_STEP,
            self.offset,
        )?;
        Ok(kinds.to_vec())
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
