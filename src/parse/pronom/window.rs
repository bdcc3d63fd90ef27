//! The bytes that signatures can see: some at each end of a file, read as they are needed.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memmem};

use super::tables::WIDEST_FRAGMENT;
use crate::source::Source;

const BLOCK: u64 = 64 << 10;
/// Enough for the default window at both ends, twice over.
const CACHED_BLOCKS: usize = 64;
/// Below this length, preparing a vector search costs more than it saves.
const SHORT_SEARCH: usize = 256;
/// A stretch of this length without a key is worth remembering: many signatures search for the same
/// key.
const LONG_SEARCH: u64 = 4 << 10;
/// The list is searched in order, so it must stay short.
const MOST_REMEMBERED: usize = 256;

/// What to search for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Key<'a> {
    pub bytes: &'a [u8],
    /// The next byte must be one of these, if there are any.
    pub followers: &'a [u8],
}

impl Key<'_> {
    fn width(self) -> usize {
        self.bytes.len() + usize::from(!self.followers.is_empty())
    }

    fn first_in(self, bytes: &[u8]) -> Option<usize> {
        let mut starts = memchr_iter(self.bytes[0], bytes);
        if !self.followers.is_empty() {
            starts.find(|at| {
                bytes
                    .get(at + 1)
                    .is_some_and(|next| memchr(*next, self.followers).is_some())
            })
        } else if bytes.len() < SHORT_SEARCH {
            starts.find(|at| bytes[*at..].starts_with(self.bytes))
        } else {
            memmem::find(bytes, self.bytes)
        }
    }
}

pub(super) struct Window<'a> {
    source: Source<'a>,
    /// The middle of the file, which is not searched.
    hidden: Range<u64>,
    /// Each runs on into the next block by the widest fragment.
    blocks: Vec<(u64, Vec<u8>)>,
    absent: Vec<(Key<'a>, Range<u64>)>,
}

impl<'a> Window<'a> {
    pub(super) fn new(source: Source<'a>, each_end: u64) -> Self {
        let len = source.len();
        let hidden = if len > each_end.saturating_mul(2) {
            each_end..len - each_end
        } else {
            len..len
        };
        Self {
            source,
            hidden,
            blocks: Vec::new(),
            absent: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> u64 {
        self.source.len()
    }

    pub(super) fn visible_len(&self) -> u64 {
        self.len() - (self.hidden.end - self.hidden.start)
    }

    /// The first offset from `offset` on that is not hidden.
    pub(super) fn visible_from(&self, offset: u64) -> u64 {
        if self.hidden.contains(&offset) {
            self.hidden.end
        } else {
            offset
        }
    }

    /// The bytes from `offset` on: at least the widest fragment, unless the file or this end of the
    /// window stops first.
    #[inline]
    pub(super) fn at(&mut self, offset: u64) -> &[u8] {
        let end = if offset < self.hidden.end {
            self.hidden.start
        } else {
            self.len()
        };
        if offset >= end {
            return &[];
        }
        match self.source.in_memory() {
            Some(bytes) => &bytes[offset as usize..end as usize],
            None => {
                let bytes = self
                    .block(offset / BLOCK)
                    .get((offset % BLOCK) as usize..)
                    .unwrap_or_default();
                &bytes[..(end - offset).min(bytes.len() as u64) as usize]
            }
        }
    }

    /// A block that cannot be read is empty; the store keeps the error, and the examination fails
    /// with it.
    fn block(&mut self, number: u64) -> &[u8] {
        let index = self
            .blocks
            .iter()
            .position(|(held, _)| *held == number)
            .unwrap_or_else(|| {
                if self.blocks.len() == CACHED_BLOCKS {
                    self.blocks.remove(0);
                }
                let bytes = self
                    .source
                    .up_to(number * BLOCK, BLOCK as usize + WIDEST_FRAGMENT)
                    .unwrap_or_default();
                self.blocks.push((number, bytes.into_owned()));
                self.blocks.len() - 1
            });
        &self.blocks[index].1
    }

    /// The first offset in `starts` at which `key` stands.
    pub(super) fn find(&mut self, key: Key<'a>, starts: Range<u64>) -> Option<u64> {
        if starts.end.saturating_sub(starts.start) < LONG_SEARCH {
            return self.search(key, starts);
        }
        let known = self
            .absent
            .iter()
            .filter(|(sought, stretch)| stretch.contains(&starts.start) && *sought == key);
        let from = known
            .map(|(_, stretch)| stretch.end)
            .max()
            .unwrap_or(starts.start);
        let found = self.search(key, from..starts.end);
        let until = found.unwrap_or(starts.end);
        if until.saturating_sub(from) >= LONG_SEARCH && self.absent.len() < MOST_REMEMBERED {
            self.absent.push((key, starts.start..until));
        }
        found
    }

    /// The last offset in `starts` at which `key` stands. Only forward searches are vectorised, so
    /// it is made of them.
    pub(super) fn find_last(&mut self, key: Key<'a>, mut starts: Range<u64>) -> Option<u64> {
        let mut stretch = 16u64;
        while !starts.is_empty() {
            let from = starts.end.saturating_sub(stretch).max(starts.start);
            let first = self.find(key, from..starts.end);
            if let Some(last) =
                std::iter::successors(first, |found| self.find(key, found + 1..starts.end)).last()
            {
                return Some(last);
            }
            starts.end = from;
            stretch = stretch.saturating_mul(8);
        }
        None
    }

    fn search(&mut self, key: Key, starts: Range<u64>) -> Option<u64> {
        let mut from = self.visible_from(starts.start);
        while from < starts.end {
            let bytes = self.at(from);
            let wanted = (starts.end - from).saturating_add(key.width() as u64 - 1);
            let bytes = &bytes[..wanted.min(bytes.len() as u64) as usize];
            if bytes.is_empty() {
                break;
            }
            if let Some(at) = key.first_in(bytes) {
                return Some(from + at as u64);
            }
            let searched = if bytes.len() < key.width() {
                bytes.len()
            } else {
                bytes.len() - key.width() + 1
            };
            from = self.visible_from(from + searched as u64);
        }
        None
    }
}
