//! The files in a container, counted by format.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::model::{Entries, ToolOutput, UNKNOWN_BINARY};
use crate::parse::container::{tar, zip};
use crate::source::{Scan, Source};
use crate::tool::Input;

/// FITS's word, in this list alone.
const UNKNOWN: &str = "Unknown";
/// Container rules unpack no more than this of an entry.
const START_IDENTIFIED: u64 = 1 << 20;

pub(super) struct Census<'a> {
    input: &'a Input<'a>,
    counts: BTreeMap<Cow<'static, str>, u64>,
    size: u64,
    /// One budget of inflation for identifying all the archives inside this one.
    nested: Scan<'a>,
}

impl<'a> Census<'a> {
    pub(super) fn new(input: &'a Input<'a>) -> Self {
        Self {
            input,
            counts: BTreeMap::new(),
            size: 0,
            nested: input.scan(),
        }
    }

    /// `content` is `None` where it cannot be read.
    pub(super) fn add(&mut self, name: &str, size: u64, content: Option<Source>) {
        let content =
            content.filter(|content| (!content.is_empty() || size == 0) && self.affords(*content));
        let format = content.map(|content| self.input.identify_entry(name, content).format);
        *self
            .counts
            .entry(
                format
                    .filter(|format| format != UNKNOWN_BINARY)
                    .unwrap_or(UNKNOWN.into()),
            )
            .or_default() += 1;
        self.size = self.size.saturating_add(size);
    }

    /// Identifying a ZIP file unpacks parts of it, which multiplies the compression of the archive that holds it.
    fn affords(&mut self, content: Source) -> bool {
        if !content
            .array(0)
            .is_ok_and(|start| &start == zip::LOCAL_SIGNATURE)
        {
            return true;
        }
        let archive =
            zip::Archive::open(content).unwrap_or_else(|_| zip::Archive::salvage(content));
        let charged = self
            .nested
            .inflated(archive.start_bytes(START_IDENTIFIED), 0);
        self.nested.keep(charged).is_some()
    }

    pub(super) fn add_unless_folder(&mut self, entry: &zip::Entry, content: Option<Source>) {
        if !entry.is_folder() {
            self.add(&entry.name, entry.size, content);
        }
    }

    pub(super) fn add_tar_file(&mut self, file: tar::File) {
        self.add(file.name, file.size, file.content);
    }

    pub(super) fn report(self, scan: &mut Scan, output: &mut ToolOutput) {
        self.nested
            .into_faults()
            .into_iter()
            .for_each(|fault| scan.report(fault));
        let total = self.counts.values().sum();
        let formats = self
            .counts
            .into_iter()
            .map(|(format, count)| (format.into_owned(), count))
            .collect();
        let container = output.container();
        container.original_size.offer(Some(self.size));
        container.entries.set(Entries { total, formats });
    }
}
