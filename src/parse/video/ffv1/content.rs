//! Decodes the samples of a slice, to learn whether they fill it exactly (RFC 9043, 3 and 4.7). None is kept.

use std::hint::select_unpredictable;

use super::golomb::{GolombDecoder, Statistics};
use super::parameters::{Parameters, TableSet};
use super::range::{Context, FRESH, RangeDecoder};

/// Samples before and after each line (3.1).
const LEFT_BORDER: usize = 2;
const BORDERS: usize = LEFT_BORDER + 1;

/// What the coder has learnt of one kind of plane: luma, chroma or alpha. It carries over to the next frame.
#[derive(Clone, Debug)]
pub(super) struct Model {
    set: usize,
    contexts: Vec<Context>,
    statistics: Vec<Statistics>,
}

impl Model {
    pub(super) fn new(parameters: &Parameters, set: usize) -> Self {
        let TableSet {
            context_count,
            initial_states,
            ..
        } = &parameters.sets[set];
        let (contexts, statistics) = match (parameters.golomb, initial_states.is_empty()) {
            (true, _) => (Vec::new(), vec![Statistics::FRESH; *context_count]),
            (false, true) => (vec![FRESH; *context_count], Vec::new()),
            (false, false) => (initial_states.clone(), Vec::new()),
        };
        Self {
            set,
            contexts,
            statistics,
        }
    }

    /// Its size in bytes.
    pub(super) fn held(&self) -> u64 {
        (size_of_val(&self.contexts[..]) + size_of_val(&self.statistics[..])) as u64
    }
}

/// How the coded samples end, against the end of the slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Exact,
    Early,
    Surplus(usize),
    DirtyPadding,
}

/// Decodes `size` pixels, from a decoder that has read the slice's header.
pub(super) fn decode(
    parameters: &Parameters,
    mut range: RangeDecoder,
    models: &mut [Model],
    size: (usize, usize),
) -> Ending {
    let sentinels = parameters.version >= 3;
    let mut decoded = || {
        if parameters.golomb {
            if sentinels {
                range.read_sentinel();
            }
            let mut golomb = GolombDecoder::new(range.rest()?);
            planes(parameters, &mut golomb, models, size)?;
            let padding = golomb.bits.take(golomb.bits.left() % 8)?;
            return Some((golomb.bits.left() / 8, padding));
        }
        planes(parameters, &mut range, models, size)?;
        range.rest()?;
        range.read_sentinel();
        // The first encoders of versions 0 and 1 wrote no sentinel.
        range
            .rest()
            .map(<[u8]>::len)
            .or((!sentinels).then_some(0))
            .map(|surplus| (surplus, 0))
    };
    match decoded() {
        None => Ending::Early,
        Some((0, 0)) => Ending::Exact,
        Some((0, _)) => Ending::DirtyPadding,
        Some((surplus, _)) => Ending::Surplus(surplus),
    }
}

/// A source of sample differences. `None` means that its data has run out.
trait Coder: Copy {
    fn start_plane(&mut self) {}

    fn end_line(&mut self) -> Option<()>;

    fn next(&mut self, model: &mut Model, context: usize, left: usize, depth: u32) -> Option<i32>;
}

impl Coder for RangeDecoder<'_> {
    fn end_line(&mut self) -> Option<()> {
        (!self.has_failed()).then_some(())
    }

    #[inline(always)]
    fn next(&mut self, model: &mut Model, context: usize, _: usize, _: u32) -> Option<i32> {
        Some(self.signed(model.contexts.get_mut(context)?))
    }
}

impl Coder for GolombDecoder<'_> {
    fn start_plane(&mut self) {
        self.reset_run_index();
    }

    fn end_line(&mut self) -> Option<()> {
        self.leave_run();
        Some(())
    }

    #[inline(always)]
    fn next(&mut self, model: &mut Model, context: usize, left: usize, depth: u32) -> Option<i32> {
        self.difference(
            model.statistics.get_mut(context)?,
            context == 0,
            left,
            depth,
        )
    }
}

fn planes(
    parameters: &Parameters,
    coder: &mut impl Coder,
    models: &mut [Model],
    size: (usize, usize),
) -> Option<()> {
    let shrink = |len: usize, shift: u32| len.div_ceil(1 << shift.min(u32::BITS - 1));
    let chroma = (
        shrink(size.0, parameters.chroma_shifts.0),
        shrink(size.1, parameters.chroma_shifts.1),
    );
    let present = [
        true,
        parameters.chroma_planes,
        parameters.chroma_planes,
        parameters.alpha_plane,
    ];
    let all = [(0, size), (1, chroma), (1, chroma), (2, size)]
        .into_iter()
        .zip(present);
    let mut planes: Vec<_> = all
        .filter(|(_, present)| *present)
        .map(|((model, size), _)| Plane::new(model, size))
        .collect();
    // The lines of RGB planes alternate; other planes follow one another.
    let together = if parameters.rgb { planes.len() } else { 1 };
    for group in planes.chunks_mut(together) {
        coder.start_plane();
        for _ in 0..group[0].height {
            for plane in &mut *group {
                plane.line(parameters, coder, &mut models[plane.model])?;
            }
        }
    }
    Some(())
}

struct Plane {
    model: usize,
    height: usize,
    above: Vec<i32>,
    /// Until a sample is decoded, its place holds the one two lines above.
    current: Vec<i32>,
}

impl Plane {
    fn new(model: usize, (width, height): (usize, usize)) -> Self {
        Self {
            model,
            height,
            above: vec![0; width + BORDERS],
            current: vec![0; width + BORDERS],
        }
    }

    fn line(
        &mut self,
        parameters: &Parameters,
        shared: &mut impl Coder,
        model: &mut Model,
    ) -> Option<()> {
        // A copy can stay in registers.
        let mut coder = *shared;
        std::mem::swap(&mut self.above, &mut self.current);
        let (end, above, current) = (
            self.above.len() - 1,
            &mut self.above[..],
            &mut self.current[..],
        );
        current[LEFT_BORDER - 1] = above[LEFT_BORDER];
        above[end] = above[end - 1];

        let depth = parameters.bit_depth + u32::from(parameters.rgb);
        // 3.3.1: these samples alone are predicted as signed numbers.
        let signed = !parameters.rgb && depth == 16 && !parameters.golomb;
        let tables = &parameters.sets[model.set].tables;
        // Most encoders leave the last two tables empty.
        let looks_further = tables[3][127] != 0 || tables[4][127] != 0;
        let quantize = |table: usize, step: i32| tables[table][usize::from(step as u8)];
        let (unused_bits, mask) = if signed {
            (16, -1)
        } else {
            (0, (1 << depth) - 1)
        };
        let (mut far_left, mut left) = (current[LEFT_BORDER - 2], current[LEFT_BORDER - 1]);
        let neighbours = above[LEFT_BORDER - 1..].array_windows();
        let places = current[LEFT_BORDER..end].iter_mut().zip(neighbours);
        for (x, (place, &[corner, top, top_right])) in (LEFT_BORDER..).zip(places) {
            let mut context = quantize(0, left - corner)
                + quantize(1, corner - top)
                + quantize(2, top - top_right);
            if looks_further {
                context += quantize(3, far_left - left) + quantize(4, *place - top);
            }
            let coded = coder.next(model, context.unsigned_abs() as usize, end - x, depth)?;
            let predicted = (left + top - corner).max(left.min(top)).min(left.max(top));
            let difference = select_unpredictable(context < 0, coded.wrapping_neg(), coded);
            *place = (predicted.wrapping_add(difference) << unused_bits >> unused_bits) & mask;
            (far_left, left) = (left, *place);
        }
        *shared = coder;
        shared.end_line()
    }
}
