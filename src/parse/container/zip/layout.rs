//! The directory against the local headers: everything that can be checked without unpacking.

use super::entry::{Entry, LocalHeader};
use super::{Archive, Content, ENTRY_CUT, agreement};
use crate::model::Depth;
use crate::parse::container::occupied::Occupied;
use crate::source::{Fault, Scan, codes};

codes! {
    WRONG_COUNT: Invalid(Rule) "zip.wrong-count" "The directory does not hold as many entries as the end record says.";
    END_DISAGREES: Invalid(Rule) "zip.end-disagrees" "The records that end the archive contradict each other, and some programs cannot open it.";
    BAD_FIELD: Invalid(Rule) "zip.bad-field" "The directory says something impossible of an entry, and some programs cannot open the archive.";
    OVERLAP: Malformed(Lost) "zip.overlap" "Two entries, or an entry and the directory, share bytes.";
    GAP: Invalid(Rule) "zip.gap" "Bytes lie between the directory and the end record, and some programs cannot open the archive.";
    COMMENT_CUT: Malformed(Lost) "zip.comment-cut" "The file ends inside the archive's comment.";
    TRAILING_DATA: Warning "zip.trailing-data" "Bytes follow the end of the archive.";
    PREFIXED: Info "zip.prefixed" "Other data precedes the archive, as in a self-extracting one.";
    UNSAFE_PATH: Warning "zip.unsafe-path" "An entry's path leads out of the folder that it would be unpacked in.";
}

/// What the entries add up to. Folders are not counted.
#[derive(Default)]
pub(crate) struct Layout {
    pub size: u64,
    pub encrypted: bool,
    /// False when entries overlap or would inflate past the limit, as those of a bomb do.
    pub safe_to_unpack: bool,
    /// The largest compressed entry's size and method.
    largest_packed: Option<(u64, &'static str)>,
}

impl Layout {
    pub(crate) fn method(&self) -> &'static str {
        self.largest_packed.map_or("stored", |(_, method)| method)
    }

    fn add(&mut self, entry: &Entry) {
        self.size = self.size.saturating_add(entry.size);
        self.encrypted |= entry.is_encrypted();
        if !entry.is_stored() && !entry.is_folder() {
            self.largest_packed = self
                .largest_packed
                .max(Some((entry.size, entry.method_name())));
        }
    }
}

impl Archive<'_> {
    /// Walks the directory, and the local headers too when validating.
    pub(crate) fn survey(&self, scan: &mut Scan) -> Result<Layout, Fault> {
        let mut layout = Layout {
            safe_to_unpack: true,
            ..Layout::default()
        };
        let (mut occupied, mut count, mut inflated) = (Occupied::default(), 0u64, 0u64);
        if let Some(directory) = self.directory {
            occupied.claim(
                directory.start,
                directory.archive_end.saturating_sub(directory.start),
            );
        }
        for entry in self.entries() {
            let Some(entry) = scan.keep(entry) else { break };
            count += 1;
            scan.check_entries(count, entry.offset)?;
            layout.add(&entry);
            check_path(&entry, scan);
            if let Some(flaw) = entry.flaw {
                let text = format!("In the directory, the entry '{}' {flaw}.", entry.name);
                scan.report(BAD_FIELD.at(entry.offset, text));
            }
            let header = scan.validate.then(|| LocalHeader::of(self.source, &entry));
            let Some(header) = header.and_then(|header| scan.keep(header)) else {
                continue;
            };
            let len = self.check_entry(&entry, &header, scan);
            if !occupied.claim(entry.offset, len) {
                let text = format!(
                    "The entry '{}' shares bytes with another, or with the directory.",
                    entry.name
                );
                scan.report(OVERLAP.at(entry.offset, text));
                layout.safe_to_unpack = false;
            }
            let content = Content::new(self.source, &entry, &header, scan.limits);
            inflated =
                inflated.saturating_add(content.map_or(0, |content| content.most_inflated()));
        }
        self.check_end(count, scan);
        layout.safe_to_unpack &= scan.keep(scan.check_inflation(inflated, 0)).is_some();
        Ok(layout)
    }

    /// Returns the length of the header and the data.
    fn check_entry(&self, entry: &Entry, header: &LocalHeader, scan: &mut Scan) -> u64 {
        let (name, end) = (
            &entry.name,
            header.data_offset.saturating_add(entry.packed_size),
        );
        if end > self.source.len() {
            scan.report(ENTRY_CUT.at(
                self.source.len(),
                format!("The entry '{name}' is cut short."),
            ));
        } else if self.has_directory() {
            scan.keep(agreement::check(self.source, entry, &header.entry, end));
        }
        end - entry.offset
    }

    fn check_end(&self, count: u64, scan: &mut Scan) {
        let Some(directory) = self.directory else {
            return;
        };
        let (stated, len) = (directory.stated_entries, self.source.len());
        // Writers from before ZIP64 let the count wrap round, or stick at its highest value.
        if ![count, count & 0xFFFF, count.min(0xFFFF)].contains(&stated) {
            let text = format!("The directory should list {stated} entries, but lists {count}.");
            scan.report(WRONG_COUNT.at(directory.start, text));
        }
        if let Some(subject) = directory.contradiction {
            let text = format!("The records that end the archive disagree on {subject}.");
            scan.report(END_DISAGREES.at(directory.end, text));
        }
        if directory.gap > 0 {
            let text = format!(
                "{} stray bytes follow the directory, so some programs cannot open the archive.",
                directory.gap
            );
            scan.report(GAP.at(directory.end, text));
        }
        if directory.archive_end > len {
            scan.report(COMMENT_CUT.at(len, "The file is cut short inside the archive's comment."));
        } else if directory.archive_end < len {
            let text = format!(
                "{} bytes follow the end of the archive.",
                len - directory.archive_end
            );
            scan.report(TRAILING_DATA.at(directory.archive_end, text));
        }
        if directory.prefix > 0 {
            // No checksum covers the program of a self-extracting archive.
            scan.reached(Depth::Structure);
            scan.report(PREFIXED.at(
                0,
                format!(
                    "{} bytes of other data precede the archive.",
                    directory.prefix
                ),
            ));
        }
    }
}

fn check_path(entry: &Entry, scan: &mut Scan) {
    let name = &entry.name;
    if (name.len() > 1 && name.starts_with(['/', '\\']))
        || name.split(['/', '\\']).any(|step| step == "..")
    {
        scan.report(UNSAFE_PATH.at(
            entry.offset,
            format!("The path '{name}' leads out of the folder: unpack with care."),
        ));
    }
}
