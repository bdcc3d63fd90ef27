//! Matches container rules against the entries of a ZIP or OLE2 file.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

use super::installed::Kind;
use super::matcher::Matcher;
use super::tables::{self, Block, List, Member, Rule};
use super::{Hit, Registry};
use crate::Error;
use crate::parse::container::{ole2, zip};
use crate::source::{Scan, Source};

/// How much of a compressed entry is unpacked for a signature that has no bound of its own.
const MOST_UNPACKED: u32 = 1 << 20;

/// Which entries make a container which format.
pub(crate) struct ContainerRules {
    block: Block,
    root: tables::ContainerRules,
}

impl ContainerRules {
    /// The DROID container signature file that is `named`, or else that in the folder `installed`,
    /// or else the built-in rules.
    pub(crate) fn load(named: Option<&Path>, installed: Option<&Path>) -> Result<Self, Error> {
        static BUILT_IN: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/container-rules.bin"));
        let block = Kind::Containers.load(named, installed)?;
        let block = block.unwrap_or(Block(Cow::Borrowed(BUILT_IN)));
        Ok(Self {
            root: block.root(),
            block,
        })
    }

    /// Which rules these are, for the report.
    pub(crate) fn label(&self) -> &str {
        self.block.text(self.root.label)
    }

    /// The PUID of each rule.
    pub(crate) fn puids(&self) -> impl Iterator<Item = &str> {
        let rules = self
            .block
            .iter(self.root.zip)
            .chain(self.block.iter(self.root.ole2));
        rules.map(|rule| self.block.text(rule.puid))
    }

    /// The formats of `registry` that the entries show, and that no other match outranks. Damage
    /// hides what it touches.
    pub(crate) fn identify<'r>(
        &self,
        registry: &'r Registry,
        source: Source,
        scan: &mut Scan,
    ) -> Vec<Hit<'r>> {
        let start = source.up_to(0, ole2::SIGNATURE.len()).unwrap_or_default();
        let hits = if start.starts_with(zip::LOCAL_SIGNATURE) {
            let archive =
                zip::Archive::open(source).unwrap_or_else(|_| zip::Archive::salvage(source));
            let entries = archive
                .entries()
                .map_while(Result::ok)
                .map(|entry| (entry.name.clone(), entry));
            self.apply(self.root.zip, registry, entries, |entry, reach| {
                Content::Unpacked(
                    archive
                        .read_start(entry, reach.min(MOST_UNPACKED) as usize, scan)
                        .unwrap_or_default(),
                )
            })
        } else if start.starts_with(ole2::SIGNATURE)
            && let Ok(file) = ole2::CompoundFile::open(source, scan)
        {
            let entries = file
                .entries()
                .iter()
                .map(|entry| (file.path(entry).replace(char::is_control, ""), entry));
            self.apply(self.root.ole2, registry, entries, |entry, reach| {
                Content::Stream(file.stream(entry, reach.into(), scan))
            })
        } else {
            return Vec::new();
        };
        registry.without_outranked(hits)
    }

    /// `open` gives at least so many bytes from the start of an entry. It is called at most once
    /// for each.
    fn apply<'r, 's, E>(
        &self,
        rules: List<Rule>,
        registry: &'r Registry,
        entries: impl Iterator<Item = (String, E)>,
        mut open: impl FnMut(&E, u32) -> Content<'s>,
    ) -> Vec<Hit<'r>> {
        let path = |member: Member| plain(self.block.text(member.path));
        let mut slots: HashMap<&str, Slot<E>> = HashMap::new();
        for member in self
            .block
            .iter(rules)
            .flat_map(|rule| self.block.iter(rule.members))
        {
            let slot = slots.entry(path(member)).or_insert(Slot {
                reach: 0,
                entry: None,
                content: None,
            });
            slot.reach = slot.reach.max(member.reach);
        }
        for (name, entry) in entries {
            if let Some(slot) = slots.get_mut(plain(&name)) {
                slot.entry.get_or_insert(entry);
            }
        }

        let mut holds = |member: Member| {
            let Some(Slot {
                reach,
                entry: Some(entry),
                content,
            }) = slots.get_mut(path(member))
            else {
                return false;
            };
            member.signatures.len == 0 || {
                let source = content.get_or_insert_with(|| open(entry, *reach)).source();
                let mut matcher = Matcher::new(&self.block, source, MOST_UNPACKED.into());
                self.block
                    .iter(member.signatures)
                    .any(|signature| matcher.signature(signature).is_some())
            }
        };
        let matched = self
            .block
            .iter(rules)
            .filter(|rule| self.block.iter(rule.members).all(&mut holds));
        let hits = matched.filter_map(|rule| {
            let mut paths: Vec<_> = self.block.iter(rule.members).map(path).collect();
            paths.dedup();
            let evidence = format!(
                "{} {}",
                if paths.len() == 1 { "entry" } else { "entries" },
                paths.join(", ")
            );
            let format = registry.find(self.block.text(rule.puid))?;
            Some(Hit {
                format,
                evidence,
                anchored: true,
                weight: rule.members.len,
                scattered: false,
            })
        });
        hits.take(if self.root.ordered { 1 } else { usize::MAX })
            .collect()
    }
}

/// Rules name a folder with or without its closing slash.
fn plain(path: &str) -> &str {
    path.trim().trim_end_matches('/')
}

/// A path that some rule names.
struct Slot<'s, E> {
    reach: u32,
    entry: Option<E>,
    content: Option<Content<'s>>,
}

enum Content<'s> {
    Unpacked(Cow<'s, [u8]>),
    Stream(ole2::Stream<'s>),
}

impl Content<'_> {
    fn source(&self) -> Source<'_> {
        match self {
            Self::Unpacked(bytes) => Source::from(&**bytes),
            Self::Stream(stream) => stream.source(),
        }
    }
}
