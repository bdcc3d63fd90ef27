//! PRONOM: its signature language, its registries, and the matching of both against a file.

mod compile;
mod containers;
mod droid;
pub(crate) mod installed;
mod matcher;
mod pattern;
mod plan;
mod sieve;
mod tables;
mod window;

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

pub(crate) use containers::ContainerRules;
use installed::Kind;
use matcher::Matcher;
use sieve::Sieve;
use tables::Block;

use crate::Error;
use crate::source::Source;

/// A match that begins by this offset is as good as one at a fixed offset.
const NEAR_THE_START: u64 = 16;

/// Formats and their byte signatures.
pub(crate) struct Registry {
    block: Block,
    root: tables::Registry,
    sieve: Sieve,
}

/// One format of a registry. What the registry leaves out is empty.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub puid: &'a str,
    pub name: &'a str,
    pub version: &'a str,
    pub mime_type: &'a str,
    extensions: &'a str,
    index: u32,
    outranks: tables::List<u32>,
}

impl<'a> Record<'a> {
    /// In lower case.
    pub(crate) fn extensions(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.extensions.split_whitespace()
    }
}

/// A format that a file matches.
pub(crate) struct Hit<'a> {
    pub format: Record<'a>,
    /// The bytes or entries that matched, in words.
    pub evidence: String,
    /// Whether the match is at a fixed offset or at the start, rather than somewhere in a range.
    pub anchored: bool,
    /// How much was tested: bytes, or entries.
    pub weight: u32,
    /// Whether it tested only single bytes or pairs, with gaps between.
    pub scattered: bool,
}

impl Registry {
    /// The DROID signature file that is `named`, or else that in the folder `installed`, or else the
    /// built-in registry.
    pub(crate) fn load(named: Option<&Path>, installed: Option<&Path>) -> Result<Self, Error> {
        static BUILT_IN: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/registry.bin"));
        let block = Kind::Signatures.load(named, installed)?;
        let block = block.unwrap_or(Block(Cow::Borrowed(BUILT_IN)));
        let root: tables::Registry = block.root();
        Ok(Self {
            sieve: Sieve::new(&block, root.others),
            root,
            block,
        })
    }

    pub(crate) fn format_count(&self) -> u32 {
        self.root.formats.len
    }

    /// Which registry this is, for the report.
    pub(crate) fn label(&self) -> &str {
        self.block.text(self.root.label)
    }

    fn record(&self, index: u32) -> Record<'_> {
        let (format, text) = (self.block.get(self.root.formats, index), |text| {
            self.block.text(text)
        });
        Record {
            puid: text(format.puid),
            name: text(format.name),
            version: text(format.version),
            mime_type: text(format.mime_type),
            extensions: text(format.extensions),
            index,
            outranks: format.outranks,
        }
    }

    pub(crate) fn find(&self, puid: &str) -> Option<Record<'_>> {
        self.block
            .search(self.root.formats, |format| format.puid, puid)
            .map(|index| self.record(index))
    }

    /// The one format that has `extension`, if it has no byte signature.
    pub(crate) fn claimed_by(&self, extension: &str) -> Option<Record<'_>> {
        let claim = self
            .block
            .search(self.root.claims, |claim| claim.extension, extension)?;
        Some(self.record(self.block.get(self.root.claims, claim).format))
    }

    /// The formats whose signatures match within `window` bytes of either end, and that no other
    /// match outranks.
    pub(crate) fn identify(&self, source: Source, window: u64) -> Vec<Hit<'_>> {
        let Ok([first_byte]) = source.array(0) else {
            return Vec::new();
        };
        let mut matcher = Matcher::new(&self.block, source, window);
        let mut hits: Vec<Hit> = Vec::new();
        let by_first_byte = self.block.get(self.root.by_first_byte, first_byte.into());
        let others = self.sieve.sift(&self.block, &mut matcher.window);
        for candidate in self.block.iter(by_first_byte).chain(others) {
            let open = matcher.passes_gate(&candidate)
                && hits.iter().all(|hit| hit.format.index != candidate.format);
            if open && let Some(spans) = matcher.signature(candidate.signature) {
                let anchored = candidate.gate_mask != 0
                    || spans.iter().any(|span| span.start <= NEAR_THE_START);
                hits.push(Hit {
                    format: self.record(candidate.format),
                    evidence: describe(spans),
                    anchored,
                    weight: candidate.weight,
                    scattered: candidate.longest_run <= 2,
                });
            }
        }
        self.without_outranked(hits)
    }

    /// Formats that outrank each other are both kept.
    fn without_outranked<'a>(&self, mut hits: Vec<Hit<'a>>) -> Vec<Hit<'a>> {
        let outranks =
            |a: &Record, b: &Record| self.block.iter(a.outranks).any(|index| index == b.index);
        let all: Vec<_> = hits.iter().map(|hit| hit.format).collect();
        hits.retain(|hit| {
            !all.iter()
                .any(|other| outranks(other, &hit.format) && !outranks(&hit.format, other))
        });
        hits
    }
}

fn describe(mut spans: Vec<Range<u64>>) -> String {
    spans.sort_by_key(|span| span.start);
    let spans: Vec<_> = spans
        .iter()
        .map(|span| format!("{}-{}", span.start, span.end - 1))
        .collect();
    format!("bytes {}", spans.join(", "))
}
