//! The entries of a package by name, and their XML.

use std::collections::{BTreeMap, HashSet};

use percent_encoding::percent_decode_str;

use super::{BAD_PART, IRREGULAR_PART, MISSING_CONTENT, MISSING_EXTRA, MISSING_PART};
use crate::model::Impact;
use crate::parse::container::zip::{Archive, Entry};
use crate::parse::document::pictures;
use crate::parse::xml::{self, Event, Name, Tag};
use crate::source::{Code, Effect, Fault, Part, Scan, codes, general};

codes! {
    REPEATED_PART: Warning "package.repeated-part" "Two entries of the package have the same name, and programs differ in which they read.";
}

const LONGEST_TEXT: usize = 64 << 10;

pub(super) enum Field<'r> {
    Start(Tag<'r>),
    /// An element that has ended, with the text since the last tag.
    Text(Name<'r>, &'r str),
}

/// What the lack of a part costs.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Document,
    Content,
    Nothing,
}

pub(super) struct Parts<'a> {
    archive: Archive<'a>,
    by_key: BTreeMap<String, Entry>,
    pub thorough: bool,
    pub unpacked: HashSet<u64>,
}

/// Office ignores letter case and takes either slash.
pub(super) fn key(name: &str) -> String {
    let mut key = name.trim_start_matches(['/', '\\']).replace('\\', "/");
    key.make_ascii_lowercase();
    key
}

/// The name of the part that a relative reference in the part `base` leads to; `None` if it leads
/// outside or nowhere.
pub(super) fn resolve(base: &str, reference: &str) -> Option<String> {
    let path = reference
        .split('#')
        .next()
        .filter(|path| !path.is_empty())?;
    if path
        .split('/')
        .next()
        .is_some_and(|first| first.contains(':'))
    {
        return None;
    }
    let folder = if path.starts_with('/') {
        ""
    } else {
        base.rsplit_once('/').map_or("", |(folder, _)| folder)
    };
    let mut steps = Vec::new();
    for step in folder.split('/').chain(path.split(['/', '\\'])) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    Some(steps.join("/"))
}

impl<'a> Parts<'a> {
    pub(super) fn list(
        archive: Archive<'a>,
        thorough: bool,
        scan: &mut Scan,
    ) -> Result<Self, Fault> {
        let (mut by_key, mut held) = (BTreeMap::<_, Entry>::new(), 0);
        for entry in archive
            .entries()
            .map_while(Result::ok)
            .filter(|entry| !entry.is_folder())
        {
            held += size_of::<(String, Entry)>() + 2 * entry.name.len();
            scan.check_block(held as u64, entry.offset)?;
            let first = by_key
                .entry(key(&entry.name))
                .or_insert_with(|| entry.clone());
            if first.offset != entry.offset && first.name == entry.name {
                scan.report(REPEATED_PART.at(
                    entry.offset,
                    format!("The package has two parts named '{}'.", entry.name),
                ));
            }
        }
        Ok(Self {
            archive,
            by_key,
            thorough,
            unpacked: HashSet::new(),
        })
    }

    pub(super) fn keys(&self) -> Vec<String> {
        self.by_key.keys().cloned().collect()
    }

    pub(super) fn entry(&self, name: &str) -> Option<&Entry> {
        self.by_key.get(&key(name)).or_else(|| {
            self.by_key
                .get(&key(&percent_decode_str(name).decode_utf8_lossy()))
        })
    }

    pub(super) fn offset(&self, name: &str) -> u64 {
        self.entry(name).map_or(0, |entry| entry.offset)
    }

    /// Whether a part is there. In a cut file, whose loss is already known, its lack is not
    /// reported.
    pub(super) fn require(&self, name: &str, need: Need, scan: &mut Scan) -> bool {
        let present = self.entry(name).is_some();
        if !present && self.archive.has_directory() {
            let (code, cost) = match need {
                Need::Document => (&MISSING_PART, "the document cannot be opened without it"),
                Need::Content => (&MISSING_CONTENT, "what it held is lost"),
                Need::Nothing => (&MISSING_EXTRA, "the content does not depend on it"),
            };
            scan.report(code.at(0, format!("The part '{name}' is missing: {cost}.")));
        }
        present
    }

    /// Reports that a part, though well-formed, does not say what it must.
    pub(super) fn reject(&self, name: &str, lack: &str, scan: &mut Scan) {
        scan.report(BAD_PART.at(self.offset(name), format!("The part '{name}' {lack}.")));
    }

    /// Validates a picture, if it is there, and only once however often it is used.
    pub(super) fn check_picture(&mut self, name: &str, scan: &mut Scan) {
        let Some(entry) = self.entry(name).cloned() else {
            return;
        };
        if !self.thorough || !self.unpacked.insert(entry.offset) {
            return;
        }
        let extension = entry.name.rsplit('.').next().unwrap_or_default();
        // A reader shows an SVG picture that is well-formed, whatever its DTD says.
        if extension.eq_ignore_ascii_case("svg") && self.starts_as_markup(&entry, scan) {
            self.events(name, &general::PART_IRREGULAR, scan, &mut |_| {});
            return;
        }
        let part = pictures::part(format!("the picture '{}'", entry.name), extension);
        let checked = self.examine(&entry, &part.under_checksum(), scan);
        scan.keep(checked);
    }

    fn starts_as_markup(&self, entry: &Entry, scan: &mut Scan) -> bool {
        const FIRST_TAG_WITHIN: usize = 64;
        let start = self.archive.read_start(entry, FIRST_TAG_WITHIN, scan);
        start.is_ok_and(|start| {
            let text = start.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&start);
            text.trim_ascii_start().starts_with(b"<")
        })
    }

    fn examine(&self, entry: &Entry, part: &Part, scan: &mut Scan) -> Result<(), Fault> {
        let mut content = self.archive.content(entry, scan)?;
        if let Some(stored) = content.stored() {
            content.finish(scan)?;
            scan.examine_part(part, stored);
            return Ok(());
        }
        let most = content.past_the_end();
        scan.examine_packed_part(part, &mut content, most).end
    }

    /// Parses a part, if it is there. True when all of it was read and is well-formed; faults go to
    /// `scan`.
    pub(super) fn tags(&mut self, name: &str, scan: &mut Scan, mut visit: impl FnMut(Tag)) -> bool {
        self.events(name, &IRREGULAR_PART, scan, &mut |event| {
            if let Event::Start(tag) = event {
                visit(tag);
            }
        })
    }

    /// As [`Self::tags`], with the text of the elements.
    pub(super) fn fields(
        &mut self,
        name: &str,
        scan: &mut Scan,
        mut visit: impl FnMut(Field),
    ) -> bool {
        let mut text = String::new();
        self.events(name, &IRREGULAR_PART, scan, &mut |event| {
            match event {
                Event::Text(piece) => {
                    return text
                        .push_str(&piece[..piece.floor_char_boundary(LONGEST_TEXT - text.len())]);
                }
                Event::Start(tag) => visit(Field::Start(tag)),
                Event::End(name) => visit(Field::Text(name, &text)),
            }
            text.clear();
        })
    }

    /// `irregular` is the code for a broken rule that costs no content.
    fn events(
        &mut self,
        name: &str,
        irregular: &'static Code,
        scan: &mut Scan,
        visit: &mut dyn FnMut(Event),
    ) -> bool {
        let Some(entry) = self
            .entry(name)
            .filter(|entry| self.thorough || entry.size <= scan.limits.block_bytes)
        else {
            return false;
        };
        let (whole, faults) = scan.aside(|scan| {
            // Many references can lead to one part, so even reading a stored one is charged.
            scan.inflated(
                if entry.is_stored() {
                    entry.size.min(self.archive.len())
                } else {
                    0
                },
                entry.offset,
            )?;
            let mut reader = xml::Reader::new(self.archive.content(entry, scan)?, scan.limits);
            while let Some(event) = reader.next(scan)? {
                visit(event);
            }
            Ok(())
        });
        for fault in faults {
            match fault.code.effect {
                _ if fault.code.id.starts_with("zip.") => scan.report(fault),
                Effect::Unchecked => scan.report(Fault {
                    offset: entry.offset,
                    ..fault
                }),
                Effect::Invalid(Impact::Rule) => {
                    let text = format!("The part '{}' breaks a rule. {fault}", entry.name);
                    scan.report(irregular.at(entry.offset, text));
                }
                Effect::Invalid(_) | Effect::Malformed(_) => {
                    scan.report(BAD_PART.at(
                        entry.offset,
                        format!("The part '{}' is damaged. {fault}", entry.name),
                    ));
                }
                Effect::Info | Effect::Warning | Effect::Unvalidated => {}
            }
        }
        let offset = entry.offset;
        self.unpacked.extend(whole.map(|()| offset));
        whole.is_some()
    }
}
