//! Turns the sequences of a signature into the steps that the matcher takes, and decides what to
//! test first.
//!
//! The build script shares this file, so it uses nothing else of the crate.

use super::pattern::{Fragment, Gap, Part, Sequence, Test, UNBOUNDED};
use super::tables::{self, List, WIDEST_FRAGMENT};

/// The matcher recurses once for each step.
const MOST_STEPS: usize = 500;
/// Longer keys find no faster, and similar signatures share the search for a short one.
const LONGEST_KEY: usize = 24;
/// How uncertain the distance from a step to its key may be.
const KEY_SLACK: u32 = 16;
/// A first gap up to this wide is tested before any search.
const NARROW: u32 = 256;
/// A gate is compared as one `u32`.
const GATE_BYTES: usize = 4;

#[derive(Clone)]
struct Step {
    gap: Gap,
    choices: Vec<Fragment>,
}

impl Step {
    fn literal(&self) -> Option<&[u8]> {
        match self.choices.as_slice() {
            [only] if let [Test::Literal(bytes)] = only.as_slice() => Some(bytes),
            _ => None,
        }
    }

    fn width(&self) -> Gap {
        let widths = self.choices.iter().map(|fragment| width(fragment));
        Gap {
            min: widths.clone().min().unwrap_or(0),
            max: widths.max().unwrap_or(0),
        }
    }
}

fn width(fragment: &[Test]) -> u32 {
    fragment.iter().map(Test::width).sum::<usize>() as u32
}

/// The steps of one sequence, from the end of the file that it is tied to.
#[derive(Clone)]
pub(crate) struct Plan {
    from_end: bool,
    steps: Vec<Step>,
}

impl Plan {
    pub(crate) fn new(
        Sequence {
            from_end,
            mut parts,
        }: Sequence,
    ) -> Result<Self, String> {
        if from_end {
            parts.reverse();
        }
        // A gap after the last fragment asks for nothing, as in DROID.
        let (mut steps, mut gap) = (Vec::new(), Gap::NONE);
        for part in parts {
            match part {
                Part::Gap(more) => gap = gap.plus(more),
                Part::OneOf(choices) => steps.push(Step {
                    gap: std::mem::take(&mut gap),
                    choices,
                }),
            }
        }
        if steps.is_empty() || steps.len() > MOST_STEPS {
            return Err(format!(
                "a sequence has {} fragments; it must have 1 to {MOST_STEPS}",
                steps.len()
            ));
        }
        if steps
            .iter()
            .any(|step| step.width().max as usize > WIDEST_FRAGMENT)
        {
            return Err(format!(
                "a sequence has a fragment of more than {WIDEST_FRAGMENT} bytes"
            ));
        }
        Ok(Self { from_end, steps })
    }

    fn cost(&self) -> (bool, u64) {
        (
            self.steps[0].gap.slack() > NARROW,
            self.steps
                .iter()
                .map(|step| u64::from(step.gap.slack()))
                .sum(),
        )
    }

    fn longest_run(&self) -> u32 {
        let runs = self.steps.chunk_by(|_, next| next.gap == Gap::NONE);
        runs.map(|run| run.iter().map(|step| step.width().min).sum())
            .max()
            .unwrap_or(0)
    }

    /// The literals of the steps from `first` on, each with its distance from that step, while that
    /// is within `slack`.
    fn literals(&self, first: usize, slack: u32) -> impl Iterator<Item = (Gap, &[u8])> {
        let mut end: Option<Gap> = None;
        let placed = self.steps[first..].iter().map(move |step| {
            let start = end.map_or(Gap::NONE, |end| end.plus(step.gap));
            end = Some(start.plus(step.width()));
            (start, step)
        });
        let near =
            placed.take_while(move |(start, _)| start.slack() <= slack && start.max != UNBOUNDED);
        near.filter_map(|(start, step)| Some((start, step.literal()?)))
    }

    /// The bytes to search for across the gap of a step.
    fn key(&self, step: usize) -> Option<(Gap, &[u8])> {
        if self.steps[step].gap.slack() == 0 {
            return None;
        }
        let keys = self.literals(step, KEY_SLACK).map(|(distance, bytes)| {
            let kept = bytes.len().min(LONGEST_KEY);
            (
                distance,
                if self.from_end {
                    &bytes[bytes.len() - kept..]
                } else {
                    &bytes[..kept]
                },
            )
        });
        keys.min_by_key(|(_, bytes)| std::cmp::Reverse(rarity(bytes)))
    }

    /// One byte is a poor key, as in `'@' ('article'|'book')`: the first bytes of the alternatives
    /// sharpen it.
    fn followers(&self, step: usize, distance: Gap, key: &[u8]) -> Option<Vec<u8>> {
        let applies = !self.from_end && key.len() == 1 && distance == Gap::NONE;
        let next = self
            .steps
            .get(step + 1)
            .filter(|next| applies && next.gap == Gap::NONE)?;
        let first_byte = |fragment: &Fragment| match fragment.first()? {
            Test::Literal(bytes) => bytes.first().copied(),
            _ => None,
        };
        next.choices.iter().map(first_byte).collect()
    }

    /// The literals at fixed offsets from the start of the file.
    fn anchors(&self) -> impl Iterator<Item = (u32, &[u8])> {
        let offset = self.steps[0].gap;
        let is_fixed = !self.from_end && offset.slack() == 0;
        let fixed = is_fixed.then(|| self.literals(0, 0)).into_iter().flatten();
        fixed.map(move |(distance, bytes)| (offset.plus(distance).min, bytes))
    }

    fn store(&self, block: &mut Vec<u8>) -> tables::Sequence {
        let store_step = |(index, step): (usize, &Step)| {
            let choices: Vec<_> = step
                .choices
                .iter()
                .map(|fragment| store_fragment(block, fragment))
                .collect();
            let (distance, key) = self.key(index).unwrap_or_default();
            tables::Step {
                min: step.gap.min,
                max: step.gap.max,
                choices: List::append(block, &choices),
                key: List::append(block, key),
                key_near: distance.min,
                key_far: distance.max,
                followers: List::append(
                    block,
                    &self.followers(index, distance, key).unwrap_or_default(),
                ),
            }
        };
        let steps: Vec<_> = self.steps.iter().enumerate().map(store_step).collect();
        tables::Sequence {
            from_end: self.from_end,
            steps: List::append(block, &steps),
        }
    }
}

/// Zeros fill much of many files, so they count for less.
fn rarity(bytes: &[u8]) -> usize {
    bytes
        .iter()
        .map(|byte| if *byte == 0 { 1 } else { 4 })
        .sum()
}

fn store_fragment(block: &mut Vec<u8>, fragment: &[Test]) -> tables::Fragment {
    let store_test = |test: &Test| {
        let (low, high, is_mask, negated) = match test {
            Test::Literal(bytes) => (bytes, None, false, false),
            Test::Range { low, high, negated } => (low, Some(high), false, *negated),
            Test::AllBits { mask, negated } => (mask, None, true, *negated),
        };
        let low = List::append(block, low);
        tables::Test {
            low,
            high: high.map_or(low, |high| List::append(block, high)),
            is_mask,
            negated,
        }
    };
    let tests: Vec<_> = fragment.iter().map(store_test).collect();
    tables::Fragment {
        width: width(fragment),
        tests: List::append(block, &tests),
    }
}

/// Sequences that must all match.
#[derive(Clone)]
pub(crate) struct Signature(Vec<Plan>);

impl Signature {
    pub(crate) fn new(mut plans: Vec<Plan>) -> Result<Self, String> {
        plans.sort_by_key(Plan::cost);
        if plans.is_empty() {
            Err("a signature has no byte sequence".into())
        } else {
            Ok(Self(plans))
        }
    }

    fn anchors(&self) -> impl Iterator<Item = (u32, &[u8])> {
        self.0.iter().flat_map(Plan::anchors)
    }

    pub(crate) fn first_byte(&self) -> Option<u8> {
        self.anchors()
            .find(|(offset, _)| *offset == 0)
            .map(|(_, bytes)| bytes[0])
    }

    /// How far from the start of a file a match can end.
    pub(crate) fn reach(&self) -> u32 {
        let span = |plan: &Plan| {
            plan.steps
                .iter()
                .fold(Gap::NONE, |sum, step| sum.plus(step.gap).plus(step.width()))
        };
        self.0
            .iter()
            .map(|plan| {
                if plan.from_end {
                    UNBOUNDED
                } else {
                    span(plan).max
                }
            })
            .max()
            .unwrap_or(0)
    }

    pub(crate) fn store(&self, block: &mut Vec<u8>) -> tables::Signature {
        let sequences: Vec<_> = self.0.iter().map(|plan| plan.store(block)).collect();
        tables::Signature {
            sequences: List::append(block, &sequences),
        }
    }

    pub(crate) fn store_candidate(&self, block: &mut Vec<u8>, format: u32) -> tables::Candidate {
        let gates = self
            .anchors()
            .map(|(offset, bytes)| (offset, &bytes[..bytes.len().min(GATE_BYTES)]));
        let (gate_offset, gate) = gates
            .max_by_key(|(_, bytes)| rarity(bytes))
            .unwrap_or_default();
        let (mut mask, mut value) = ([0; GATE_BYTES], [0; GATE_BYTES]);
        mask[..gate.len()].fill(u8::MAX);
        value[..gate.len()].copy_from_slice(gate);
        tables::Candidate {
            gate_offset,
            gate_mask: u32::from_le_bytes(mask),
            gate_value: u32::from_le_bytes(value),
            signature: self.store(block),
            format,
            weight: self
                .0
                .iter()
                .flat_map(|plan| &plan.steps)
                .map(|step| step.width().min)
                .sum(),
            longest_run: self.0.iter().map(Plan::longest_run).max().unwrap_or(0),
        }
    }
}
