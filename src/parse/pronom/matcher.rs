//! Matches compiled signatures against a window.
//!
//! A sequence is matched step by step, from the end of the file that it is tied to. Each step
//! remembers the distances at which it has failed, so that a gap is searched once however many ways
//! lead to it.

use std::ops::Range;

use super::pattern::UNBOUNDED;
use super::tables::{Block, Candidate, Fragment, Sequence, Signature, Step, Test};
use super::window::{Key, Window};
use crate::source::Source;

/// How often one sequence may match in part and then fail: the bound on chains of alternatives,
/// which have no memory.
const FALSE_STARTS: u64 = 1 << 18;
/// A window of many megabytes is allowed one more for each so many bytes.
const BYTES_PER_FALSE_START: u64 = 16;

pub(super) struct Matcher<'a> {
    block: &'a Block,
    pub window: Window<'a>,
    /// For each step of the current sequence, distances at which it does not lead to a match.
    failed: Vec<Range<u64>>,
    /// A step with an unbounded gap, and a distance from which it has failed: no earlier step can
    /// succeed beyond that.
    dead_end: (u32, u64),
    false_starts_left: u64,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(block: &'a Block, source: Source<'a>, window: u64) -> Self {
        Self {
            block,
            window: Window::new(source, window),
            failed: Vec::new(),
            dead_end: (0, 0),
            false_starts_left: 0,
        }
    }

    #[inline]
    pub(super) fn passes_gate(&mut self, candidate: &Candidate) -> bool {
        // Too near the end for the whole gate, the signature itself decides.
        let bytes = self.window.at(candidate.gate_offset.into());
        let matches = |word: &[u8; 4]| {
            u32::from_le_bytes(*word) & candidate.gate_mask == candidate.gate_value
        };
        bytes.first_chunk().map_or(!bytes.is_empty(), matches)
    }

    /// The bytes that each sequence spans, if all match.
    pub(super) fn signature(&mut self, signature: Signature) -> Option<Vec<Range<u64>>> {
        self.block
            .iter(signature.sequences)
            .map(|sequence| self.sequence(sequence))
            .collect()
    }

    fn sequence(&mut self, sequence: Sequence) -> Option<Range<u64>> {
        self.failed.clear();
        self.dead_end = (0, 0);
        self.false_starts_left = FALSE_STARTS + self.window.visible_len() / BYTES_PER_FALSE_START;
        let span = self.step(sequence, 0, 0)?;
        let len = self.window.len();
        Some(if sequence.from_end {
            len - span.end..len - span.start
        } else {
            span
        })
    }

    /// Matches the steps from `index` on, whose first gap begins at distance `after`.
    fn step(&mut self, sequence: Sequence, index: u32, after: u64) -> Option<Range<u64>> {
        if index == sequence.steps.len {
            return Some(after..after);
        }
        let step = self.block.get(sequence.steps, index);
        let beyond = if step.max == UNBOUNDED {
            u64::MAX
        } else {
            after + u64::from(step.max) + 1
        };
        let distances = after + u64::from(step.min)..beyond.min(self.window.len());
        if index == 0 || step.min == step.max {
            return self.across(sequence, index, &step, distances);
        }
        if self.failed.is_empty() {
            self.failed.resize(sequence.steps.len as usize, 0..0);
        }
        let failed = self.failed[index as usize].clone();
        let found = self
            .across(
                sequence,
                index,
                &step,
                distances.start..distances.end.min(failed.start),
            )
            .or_else(|| {
                self.across(
                    sequence,
                    index,
                    &step,
                    distances.start.max(failed.end)..distances.end,
                )
            });
        let touches = distances.start <= failed.end && failed.start <= distances.end;
        self.failed[index as usize] = if touches {
            distances.start.min(failed.start)..distances.end.max(failed.end)
        } else {
            distances
        };
        if step.max == UNBOUNDED {
            self.dead_end = (index, after);
        }
        found
    }

    /// Tries a step at each of `distances` that its key allows, the nearest first.
    fn across(
        &mut self,
        sequence: Sequence,
        index: u32,
        step: &Step,
        mut distances: Range<u64>,
    ) -> Option<Range<u64>> {
        while !distances.is_empty() {
            let likely = self.next_likely(sequence.from_end, step, &distances)?;
            distances.start = likely.end;
            for distance in likely {
                for fragment in self.block.iter(step.choices) {
                    if !self.fragment(sequence.from_end, fragment, distance) {
                        continue;
                    }
                    if let Some(rest) =
                        self.step(sequence, index + 1, distance + u64::from(fragment.width))
                    {
                        return Some(distance..rest.end);
                    }
                    self.false_starts_left = self.false_starts_left.checked_sub(1)?;
                }
            }
            if index < self.dead_end.0 {
                distances.end = distances.end.min(self.dead_end.1);
            }
        }
        None
    }

    /// The nearest of `distances` that are worth a try; never an empty range.
    fn next_likely(
        &mut self,
        from_end: bool,
        step: &Step,
        distances: &Range<u64>,
    ) -> Option<Range<u64>> {
        if step.key.len == 0 {
            // The window is the same from either end.
            let next = self.window.visible_from(distances.start);
            return (next < distances.end).then_some(next..next + 1);
        }
        let key = Key {
            bytes: self.block.bytes(step.key),
            followers: self.block.bytes(step.followers),
        };
        let (near, far) = (u64::from(step.key_near), u64::from(step.key_far));
        let places = (self.window.len() + 1).checked_sub(key.bytes.len() as u64)?;
        let wanted = (distances.start + near).min(places)..(distances.end + far).min(places);
        let found = if from_end {
            let offset = self
                .window
                .find_last(key, places - wanted.end..places - wanted.start)?;
            places - 1 - offset
        } else {
            self.window.find(key, wanted)?
        };
        Some(found.saturating_sub(far).max(distances.start)..(found - near + 1).min(distances.end))
    }

    fn fragment(&mut self, from_end: bool, fragment: Fragment, distance: u64) -> bool {
        let width = u64::from(fragment.width);
        let offset = if from_end {
            self.window.len().checked_sub(distance + width)
        } else {
            Some(distance)
        };
        let mut bytes = offset.map_or(&[][..], |offset| self.window.at(offset));
        self.block.iter(fragment.tests).all(|test| {
            bytes
                .split_off(..test.low.len as usize)
                .is_some_and(|tested| passes(self.block, test, tested))
        })
    }
}

fn passes(block: &Block, test: Test, bytes: &[u8]) -> bool {
    let (low, high) = (block.bytes(test.low), block.bytes(test.high));
    let holds = if test.is_mask {
        bytes
            .iter()
            .zip(low)
            .all(|(byte, mask)| byte & mask == *mask)
    } else {
        // The first byte nearly always decides, and saves a call.
        (low[0]..=high[0]).contains(&bytes[0]) && (low..=high).contains(&bytes)
    };
    holds != test.negated
}

#[cfg(test)]
mod tests {
    use std::io;

    use super::super::pattern::{self, Gap, Part};
    use super::super::plan::{self, Plan};
    use super::*;
    use crate::source::ReadAt;

    fn matches_in(pattern: &str, from_end: bool, source: Source, window: u64) -> bool {
        let sequence =
            pattern::Sequence::new(from_end, Gap::NONE, pattern::parse(pattern).unwrap());
        let mut bytes = Vec::new();
        let signature = plan::Signature::new(vec![Plan::new(sequence).unwrap()])
            .unwrap()
            .store(&mut bytes);
        Matcher::new(&Block(bytes.into()), source, window)
            .signature(signature)
            .is_some()
    }

    fn matches(pattern: &str, bytes: &[u8]) -> bool {
        matches_in(pattern, false, bytes.into(), u64::MAX)
    }

    #[test]
    fn each_kind_of_test_accepts_and_refuses() {
        let cases: &[(&str, &[u8], &[u8])] = &[
            ("'ab' 00", b"ab\0", b"ab"),
            ("61 ?? 62", b"a-b", b"ab"),
            ("61 {2-3} 62", b"a---b", b"a----b"),
            ("61 {2-*} 62", b"a----b", b"a-b"),
            ("(0D0A|0D) 0A", b"\r\n", b"\r\r"),
            ("[0100:0201]", b"\x01\xFF", b"\x02\x02"),
            ("['6'-'7']", b"7", b"8"),
            ("[!0102]", b"\x01\x03", b"\x01\x02"),
            ("[!30:39]", b"a", b"5"),
            ("[&81]", b"\x83", b"\x80"),
            ("[!&01]", b"\x02", b"\x03"),
        ];
        for (pattern, accepted, refused) in cases {
            assert!(
                matches(pattern, accepted) && !matches(pattern, refused),
                "{pattern}"
            );
        }
    }

    /// Tries every way, from the start of `bytes`. Only literals occur.
    fn exhaustive(parts: &[Part], bytes: &[u8], from_end: bool) -> bool {
        let Some((part, rest)) = (if from_end {
            parts.split_last()
        } else {
            parts.split_first()
        }) else {
            return true;
        };
        let after = |count: usize| {
            if from_end {
                &bytes[..bytes.len() - count]
            } else {
                &bytes[count..]
            }
        };
        match part {
            Part::Gap(gap) => (gap.min as usize..=bytes.len().min(gap.max as usize))
                .any(|count| exhaustive(rest, after(count), from_end)),
            Part::OneOf(choices) => choices.iter().any(|choice| {
                let [pattern::Test::Literal(literal)] = choice.as_slice() else {
                    unreachable!()
                };
                let here = if from_end {
                    bytes.ends_with(literal)
                } else {
                    bytes.starts_with(literal)
                };
                here && exhaustive(rest, after(literal.len()), from_end)
            }),
        }
    }

    #[test]
    fn agrees_with_an_exhaustive_search() {
        const GAPS: [&str; 7] = ["", "", "{1}", "{0-2}", "{1-20}", "*", "{2-*}"];
        const FRAGMENTS: [&str; 7] = [
            "'a'",
            "'b'",
            "'ab'",
            "'aac'",
            "('a'|'bca')",
            "('abab'|'a'|'c')",
            "('b'|'cc')",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        let mut matched = 0;
        for round in 0..20_000 {
            let from_end = round % 2 == 1;
            let step = |_| {
                let (gap, fragment) = (
                    random.choice(GAPS).unwrap(),
                    random.choice(FRAGMENTS).unwrap(),
                );
                if from_end {
                    format!("{fragment} {gap} ")
                } else {
                    format!("{gap} {fragment} ")
                }
            };
            let pattern: String = (0..1 + round % 5).map(step).collect();
            let bytes: Vec<u8> = (0..random.usize(..40))
                .map(|_| random.u8(b'a'..=b'c'))
                .collect();
            let expected = exhaustive(&pattern::parse(&pattern).unwrap(), &bytes, from_end);
            let found = matches_in(&pattern, from_end, bytes.as_slice().into(), u64::MAX);
            assert_eq!(
                found,
                expected,
                "{pattern} from the end: {from_end}, in {}",
                bytes.escape_ascii()
            );
            matched += usize::from(found);
        }
        assert!((4_000..16_000).contains(&matched), "{matched}");
    }

    #[test]
    fn patterns_that_invite_backtracking_end() {
        let bytes = vec![b'a'; 5_000];
        assert!(!matches(&("'a' {0-900} ".repeat(12) + "('b'|'c')"), &bytes));
        assert!(!matches(&("* 'a' ".repeat(12) + "('b'|'c')"), &bytes));
        assert!(!matches(&("('a'|'aa') ".repeat(200) + "'b'"), &bytes));
    }

    impl ReadAt for Vec<u8> {
        fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
            buffer.copy_from_slice(&self[offset as usize..][..buffer.len()]);
            Ok(())
        }
    }

    #[test]
    fn a_mark_is_found_across_blocks_and_only_inside_the_window() {
        const LEN: usize = 400_000;
        const WINDOW: usize = 140_000;
        let edges = [
            65_536,
            65_536 + 4096,
            131_072,
            WINDOW,
            LEN - WINDOW,
            LEN - 4,
        ];
        for offset in edges.into_iter().flat_map(|edge| edge - 5..=edge) {
            let mut bytes = vec![0; LEN];
            bytes[offset..][..4].copy_from_slice(b"mark");
            let visible = offset + 4 <= WINDOW || offset >= LEN - WINDOW;
            for source in [Source::from(&bytes[..]), Source::stored(&bytes, LEN as u64)] {
                assert_eq!(
                    matches_in("* 'mark'", false, source, WINDOW as u64),
                    visible,
                    "{offset}"
                );
                assert_eq!(
                    matches_in("'mark' *", true, source, WINDOW as u64),
                    visible,
                    "{offset}"
                );
            }
        }
    }
}
