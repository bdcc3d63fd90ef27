//! Rules out, with few searches, most of the signatures that do not fix a file's first byte.
//!
//! Every file is tried against all of those, and many of them begin by looking for the same bytes.

use std::collections::HashMap;

use memchr::memmem::Finder;

use super::pattern::UNBOUNDED;
use super::tables::{Block, Candidate, List};
use super::window::Window;

/// Bytes that a signature needs, and the distances from one end of the file at which they can lie.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Need<'a> {
    key: &'a [u8],
    from_end: bool,
    nearest: u64,
    farthest: u64,
}

impl<'a> Need<'a> {
    /// `None` for a signature that has a gate, or that starts with no bounded search.
    fn of(block: &'a Block, candidate: &Candidate) -> Option<Self> {
        let sequence = block.get(candidate.signature.sequences, 0);
        let step = block.get(sequence.steps, 0);
        (candidate.gate_mask == 0 && step.key.len > 0 && step.max != UNBOUNDED).then(|| Self {
            key: block.bytes(step.key),
            from_end: sequence.from_end,
            nearest: u64::from(step.min) + u64::from(step.key_near),
            farthest: u64::from(step.max) + u64::from(step.key_far),
        })
    }
}

struct Search {
    finder: Finder<'static>,
    from_end: bool,
    nearest: u64,
    farthest: u64,
    /// The places in the list of the candidates that need it to succeed.
    candidates: Vec<u32>,
}

impl Search {
    /// False only if all the bytes are at hand, and the key is not among them.
    fn may_succeed(&self, window: &mut Window) -> bool {
        let (len, reach) = (
            window.len(),
            self.farthest + self.finder.needle().len() as u64,
        );
        let (start, end) = if self.from_end {
            (len.saturating_sub(reach), len.saturating_sub(self.nearest))
        } else {
            (self.nearest.min(len), reach.min(len))
        };
        let bytes = window.at(start).get(..(end - start) as usize);
        bytes.is_none_or(|bytes| self.finder.find(bytes).is_some())
    }
}

pub(super) struct Sieve {
    list: List<Candidate>,
    searches: Vec<Search>,
    /// The places of the candidates that no search can rule out.
    always: Vec<u32>,
}

impl Sieve {
    pub(super) fn new(block: &Block, list: List<Candidate>) -> Self {
        let (mut needing, mut always) = (HashMap::<_, Vec<u32>>::new(), Vec::new());
        for (place, candidate) in (0..).zip(block.iter(list)) {
            match Need::of(block, &candidate) {
                Some(need) => needing.entry(need).or_default().push(place),
                None => always.push(place),
            }
        }
        let search = |(need, candidates): (Need, _)| Search {
            finder: Finder::new(need.key).into_owned(),
            from_end: need.from_end,
            nearest: need.nearest,
            farthest: need.farthest,
            candidates,
        };
        let mut searches = Vec::from_iter(needing.into_iter().map(search));
        // The same order in every run, and from the start of the file onwards.
        searches.sort_by_key(|search| (search.from_end, search.farthest, search.candidates[0]));
        Self {
            list,
            searches,
            always,
        }
    }

    /// The candidates that may match, in the order of their list.
    pub(super) fn sift<'b>(
        &self,
        block: &'b Block,
        window: &mut Window,
    ) -> impl Iterator<Item = Candidate> + use<'b> {
        let mut places = self.always.clone();
        for search in &self.searches {
            if search.may_succeed(window) {
                places.extend(&search.candidates);
            }
        }
        places.sort();
        let list = self.list;
        places.into_iter().map(move |place| block.get(list, place))
    }
}
