//! The folders and files that one volume descriptor leads to.

use super::record::{Record, RockRidge};
use super::{BAD_DIRECTORY, CUT, Descriptor, ORDERS_DIFFER, SECTOR, Volume};
use crate::parse::container::Census;
use crate::parse::container::occupied::Occupied;
use crate::parse::strings;
use crate::source::{Fault, Scan, general};

/// What identifying a file costs, so that a million entries for the same bytes are not free.
const STEPS_PER_RECORD: u64 = 20;

pub(super) struct Tree<'a, 'b> {
    volume: &'b Volume<'a>,
    descriptor: &'b Descriptor,
    /// `None` for a tree that lists the same files again under other names.
    census: Option<&'b mut Census>,
    rock_ridge_skip: Option<usize>,
    folders: Occupied,
    files: Occupied,
    count: u64,
}

/// A file's content so far.
#[derive(Clone, Copy)]
struct Extent {
    start: u64,
    len: u64,
    /// Whether the content is just these bytes of the image.
    is_plain: bool,
}

impl<'a, 'b> Tree<'a, 'b> {
    pub(super) fn walk(
        volume: &'b Volume<'a>,
        descriptor: &'b Descriptor,
        census: Option<&'b mut Census>,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let mut tree = Self {
            volume,
            descriptor,
            census,
            rock_ridge_skip: volume.rock_ridge_skip(descriptor),
            folders: Occupied::default(),
            files: Occupied::default(),
            count: 0,
        };
        tree.enter(descriptor.root, "", 0, scan)
    }

    /// Damage costs only the folder that has it.
    fn enter(
        &mut self,
        start: u64,
        path: &str,
        depth: usize,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        scan.check_depth(depth, start)?;
        match self.read_folder(start, path, depth, scan) {
            Err(fault) if fault.is_damage() => scan.report(fault),
            other => other?,
        }
        Ok(())
    }

    /// `path` is empty or ends in a slash.
    fn read_folder(
        &mut self,
        start: u64,
        path: &str,
        depth: usize,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let volume = self.volume;
        let corrupt =
            |offset, what: &str| BAD_DIRECTORY.at(offset, format!("The folder '/{path}' {what}."));
        let unreadable = |offset| corrupt(offset, "is corrupt: files in it cannot be reached");
        let cut = || {
            let text = format!("The image is cut short: the folder '/{path}' lies past its end.");
            CUT.at(volume.source.len(), text)
        };
        if !volume.source.holds(start, volume.block_len) {
            return Err(cut());
        }
        let len = volume.folder_len(start).ok_or_else(|| unreadable(start))?;
        if !volume.source.holds(start, len) {
            return Err(cut());
        }
        if !self.folders.claim(start, len) {
            let what = "leads back to a folder that is already listed, so its own files are lost";
            return Err(corrupt(start, what));
        }
        let (mut unfinished, mut blank) = (None, None);
        let listing = volume.source.slice(start, len);
        for at in (0..len).step_by(SECTOR) {
            let (sector, offset) = (listing.up_to(at, SECTOR)?, start + at);
            // Writers may reserve blank sectors at the end, but leave none between records.
            match (sector[0], blank) {
                (0, None) => blank = Some(offset),
                (1.., Some(blank)) => return Err(unreadable(blank)),
                _ => {}
            }
            let mut rest = &sector[..];
            while let [record_len @ 1..=u8::MAX, ..] = *rest {
                let record = Record::parse(rest, volume.block_len);
                let record = record.ok_or_else(|| unreadable(offset))?;
                self.count += 1;
                scan.check_entries(self.count, offset)?;
                scan.work(STEPS_PER_RECORD, offset)?;
                if !record.orders_agree {
                    let text = format!(
                        "In the folder '/{path}', the two copies of a file's place or size differ."
                    );
                    scan.report(ORDERS_DIFFER.at(offset, text));
                }
                self.read_record(&record, &mut unfinished, path, depth, scan)?;
                rest = &rest[record_len.into()..];
            }
        }
        match unfinished {
            Some(_) => Err(unreadable(start)),
            None => Ok(()),
        }
    }

    fn read_record(
        &mut self,
        record: &Record,
        unfinished: &mut Option<Extent>,
        path: &str,
        depth: usize,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        if record.is_current_folder() || record.is_parent_folder() {
            return Ok(());
        }
        let added = match self.rock_ridge_skip {
            Some(skip) => record.rock_ridge(skip, self.volume, scan)?,
            None => RockRidge::default(),
        };
        if added.is_passed_over {
            return Ok(());
        }
        let name = match &added.name[..] {
            [] => record.name(self.descriptor.is_joliet),
            name => strings::utf8_or_latin1(name).into_owned(),
        };
        if record.is_folder() || added.moved_to.is_some() {
            let start = added.moved_to.unwrap_or(record.start);
            return self.enter(start, &folder_path(path, &name), depth + 1, scan);
        }
        let (path, source) = (format!("{path}{name}"), self.volume.source);
        let is_there = record.len == 0 || source.holds(record.start, record.len);
        // The second tree would mostly repeat what the first has shown.
        if !is_there && (self.census.is_some() || !scan.is_damaged()) {
            let text = format!("The image is cut short: the file '{path}' runs past its end.");
            scan.report(CUT.at(source.len(), text));
        }
        let mut extent = unfinished.take().unwrap_or(Extent {
            start: record.start,
            len: 0,
            is_plain: !added.is_compressed,
        });
        extent.is_plain &= !record.is_interleaved && extent.start + extent.len == record.start;
        extent.len += record.len;
        if record.goes_on() {
            *unfinished = Some(extent);
        } else if !record.is_associated() {
            self.add_file(&path, extent, scan)?;
        }
        Ok(())
    }

    fn add_file(&mut self, path: &str, extent: Extent, scan: &mut Scan) -> Result<(), Fault> {
        let Some(census) = &mut self.census else {
            return Ok(());
        };
        if !extent.is_plain {
            let text = "Not checked: the image holds the file compressed, or in scattered pieces.";
            let why = general::UNSUPPORTED.at(extent.start, text);
            census.add_unread(path, extent.len, &why, scan);
            return Ok(());
        }
        let content = self.volume.source.slice(extent.start, extent.len);
        // Hard links share their bytes, which multiplies the image as compression would.
        if !self.files.claim(extent.start, content.len()) {
            scan.inflated(content.len(), extent.start)?;
        }
        census.add(path, extent.len, content, scan);
        Ok(())
    }
}

/// Each level and each file gets a copy, so the path is cut at the most that a file system allows.
fn folder_path(parent: &str, name: &str) -> String {
    const LONGEST: usize = 4096;
    let mut path = format!("{parent}{name}");
    path.truncate(path.floor_char_boundary(LONGEST));
    path + "/"
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_path_stops_growing() {
        let deep = (0..50).fold(String::new(), |path, _| {
            super::folder_path(&path, &"é".repeat(250))
        });
        assert!(deep.len() <= 4097 && deep.ends_with('/'));
        assert_eq!(super::folder_path("a/", "b"), "a/b/");
    }
}
