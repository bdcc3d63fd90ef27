//! tar: Version 7, POSIX ustar and pax, and GNU. Headers have checksums; the content of files has
//! none.

use std::ops::Range;

use super::Census;
use crate::parse::crc;
use crate::parse::strings::until_nul;
use crate::source::{Fault, Feed, Scan, codes, general};

codes! {
    BAD_HEADER: Malformed(Lost) "tar.bad-header" "An entry's header fails its checksum, or states no size.";
    CUT: Malformed(Lost) "tar.cut" "The archive ends inside an entry, or without its end marker.";
    HIDDEN_ENTRIES: Invalid(Lost) "tar.hidden-entries" "More entries follow the mark that ends the archive, and tar will not unpack them.";
    TRAILING_DATA: Warning "tar.trailing-data" "The padding after the end of the archive is not blank.";
}

pub(crate) const BLOCK: usize = 512;
type Block = [u8; BLOCK];

const NAME: Range<usize> = 0..100;
const SIZE: Range<usize> = 124..136;
const CHECKSUM: Range<usize> = 148..156;
const KIND: usize = 156;
const MAGIC: Range<usize> = 257..262;
const FOLDER: Range<usize> = 345..500;
const SPARSE_MAP_GOES_ON: usize = 482;
const SPARSE_SIZE: Range<usize> = 483..495;
const SPARSE_EXTENSION_GOES_ON: usize = 504;

/// What extension entries say of the entry after them.
#[derive(Default)]
struct Overrides {
    name: Option<String>,
    size: Option<u64>,
    sparse_size: Option<u64>,
}

pub(crate) fn is_header(bytes: &[u8]) -> bool {
    let Some(block) = bytes.first_chunk::<BLOCK>() else {
        return false;
    };
    let blanked = block[..CHECKSUM.start]
        .iter()
        .chain(&[b' '; 8])
        .chain(&block[CHECKSUM.end..]);
    // Some old systems summed signed bytes.
    let sums = || {
        let sums = blanked.fold((0, 0), |(a, b), byte| {
            (a + i64::from(*byte), b + i64::from(*byte as i8))
        });
        [sums.0, sums.1]
    };
    let has_sum = number(&block[CHECKSUM])
        .is_some_and(|stated| stated > 0 && crc::holds(sums().contains(&(stated as i64))));
    has_sum && number(&block[SIZE]).is_some() && block.contains(&0)
}

/// Whether the bytes start as a POSIX or GNU archive does, even one whose first header is damaged.
pub(crate) fn has_magic(bytes: &[u8]) -> bool {
    bytes
        .get(MAGIC.start..MAGIC.end + 3)
        .is_some_and(|magic| magic == b"ustar\x0000" || magic == b"ustar  \0")
}

/// Octal digits, or GNU's base 256.
fn number(field: &[u8]) -> Option<u64> {
    if let [0x80, rest @ ..] = field {
        return rest.iter().try_fold(0u64, |value, byte| {
            Some(value.checked_mul(256)? | u64::from(*byte))
        });
    }
    let mut digits = until_nul(field).trim_ascii().iter();
    digits.try_fold(0, |value, digit| {
        matches!(digit, b'0'..=b'7').then(|| value << 3 | u64::from(digit - b'0'))
    })
}

fn text(field: &[u8]) -> String {
    String::from_utf8_lossy(until_nul(field)).into_owned()
}

/// POSIX keeps the start of a long path in a field that GNU tar uses for other things.
fn path(header: &Block) -> String {
    let (folder, name) = (text(&header[FOLDER]), text(&header[NAME]));
    if header[MAGIC.start..].starts_with(b"ustar\0") && !folder.is_empty() {
        format!("{folder}/{name}")
    } else {
        name
    }
}

/// Adds each regular file to `census`, a cut one too.
pub(crate) fn walk(feed: &mut dyn Feed, census: &mut Census, scan: &mut Scan) -> Result<(), Fault> {
    let mut archive = Archive {
        feed,
        census,
        overrides: Overrides::default(),
    };
    let mut header = archive.block(scan)?;
    while header != [0; BLOCK] {
        if !is_header(&header) {
            let text = "An entry's header is corrupt: the entries from here on cannot be reached.";
            return Err(BAD_HEADER.at(archive.feed.offset().saturating_sub(BLOCK as u64), text));
        }
        archive.read_entry(&header, scan)?;
        header = archive.block(scan)?;
    }
    archive.check_end(scan)
}

struct Archive<'a> {
    feed: &'a mut dyn Feed,
    census: &'a mut Census,
    overrides: Overrides,
}

impl Archive<'_> {
    fn block(&mut self, scan: &mut Scan) -> Result<Block, Fault> {
        let mut block = [0; BLOCK];
        if self.feed.fill_all(&mut block, scan)? < BLOCK {
            let text = "The archive stops before the end of its end marker: it is cut short, and entries may be missing.";
            return Err(CUT.at(self.feed.offset(), text));
        }
        Ok(block)
    }

    fn read_entry(&mut self, header: &Block, scan: &mut Scan) -> Result<(), Fault> {
        let (kind, header_size) = (header[KIND], number(&header[SIZE]).unwrap_or(0));
        if matches!(kind, b'x' | b'X' | b'L') {
            return self.read_extension(kind, header_size, scan);
        }
        let overrides = if matches!(kind, b'K' | b'g') {
            Overrides::default()
        } else {
            std::mem::take(&mut self.overrides)
        };
        let name = overrides.name.unwrap_or_else(|| path(header));
        // Links, devices, folders and pipes have no data, whatever size they state.
        let size = if matches!(kind, b'1'..=b'6') {
            0
        } else {
            overrides.size.unwrap_or(header_size)
        };
        let mut sparse_size = overrides.sparse_size;
        if kind == b'S' {
            sparse_size = number(&header[SPARSE_SIZE]);
            let mut goes_on = header[SPARSE_MAP_GOES_ON] != 0;
            while goes_on {
                goes_on = self.block(scan)?[SPARSE_EXTENSION_GOES_ON] != 0;
            }
        }
        let mut passed = 0;
        if let Some(size) = sparse_size {
            // The archive holds only pieces of a sparse file, which no parser could read.
            let text = "Not checked: the member is a sparse file, which is stored in pieces.";
            let why = general::UNSUPPORTED.at(self.feed.offset(), text);
            self.census.add_unread(&name, size, &why, scan);
            self.census.pass_over(scan);
        } else if matches!(kind, 0 | b'0' | b'7') && !name.ends_with('/') {
            passed = self.add_file(&name, size, scan)?;
        } else if size > 0 && kind != b'g' {
            self.census.pass_over(scan);
        }
        self.finish_entry(&name, size, passed, scan)
    }

    /// Returns how many bytes were taken from the feed.
    fn add_file(&mut self, name: &str, size: u64, scan: &mut Scan) -> Result<u64, Fault> {
        if let Some(content) = self.feed.in_place(size) {
            self.census.add(name, size, content, scan);
            return Ok(0);
        }
        self.census
            .add_packed(name, Some(size), self.feed, size, scan)
    }

    fn finish_entry(
        &mut self,
        name: &str,
        size: u64,
        passed: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let left = size
            .checked_next_multiple_of(BLOCK as u64)
            .unwrap_or(u64::MAX)
            - passed;
        if self.feed.skip(left, scan)? < left {
            let text = format!(
                "The archive is cut short inside the entry '{name}', which should have {size} bytes."
            );
            return Err(CUT.at(self.feed.offset(), text));
        }
        Ok(())
    }

    fn read_extension(&mut self, kind: u8, size: u64, scan: &mut Scan) -> Result<(), Fault> {
        const LONGEST_NAME: usize = 4096;
        let offset = self.feed.offset();
        scan.check_block(size, offset)?;
        let mut data = vec![0; size as usize];
        let passed = self.feed.fill_all(&mut data, scan)?;
        self.finish_entry("extended header", size, passed as u64, scan)?;
        if kind == b'L' {
            self.overrides.name = Some(text(&data[..data.len().min(LONGEST_NAME)]));
        } else if self.overrides.read_pax(&data).is_none() {
            scan.report(BAD_HEADER.at(
                offset,
                "An extended header is corrupt: the next entry's name or size may be wrong.",
            ));
        }
        Ok(())
    }

    fn check_end(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        /// Old writers left rubbish in the rest of the last record. Any more is what remains of an
        /// entry.
        const RECORD_BLOCKS: u64 = 20;
        let (mut block, mut stray_blocks) = (self.block(scan)?, 0);
        if block != [0; BLOCK] {
            let text = "An entry's header is blank, with data after it: the entries from here on cannot be reached.";
            return Err(BAD_HEADER.at(self.feed.offset().saturating_sub(2 * BLOCK as u64), text));
        }
        let offset = self.feed.offset().saturating_sub(BLOCK as u64);
        loop {
            stray_blocks += u64::from(block != [0; BLOCK]);
            if stray_blocks >= RECORD_BLOCKS || is_header(&block) {
                let text = "Entries follow an end marker: a header was blanked, or archives were joined. Try tar --ignore-zeros.";
                return Err(HIDDEN_ENTRIES.at(offset, text));
            }
            block.fill(0);
            if !scan.validate || self.feed.fill_all(&mut block, scan)? == 0 {
                break;
            }
        }
        if stray_blocks > 0 {
            scan.report(TRAILING_DATA.at(offset, "The padding after the end marker is not blank."));
        }
        Ok(())
    }
}

impl Overrides {
    /// Each record is `length key=value\n`, and its length counts all of it.
    fn read_pax(&mut self, mut data: &[u8]) -> Option<()> {
        let decimal = |digits| str::from_utf8(digits).ok()?.parse::<u64>().ok();
        while data.first().is_some_and(|byte| *byte != 0) {
            let space = memchr::memchr(b' ', data)?;
            let (record, rest) =
                data.split_at_checked(decimal(&data[..space])?.try_into().ok()?)?;
            let record = record.get(space + 1..)?.strip_suffix(b"\n")?;
            let (key, value) = record.split_at(memchr::memchr(b'=', record)? + 1);
            match key {
                b"path=" | b"GNU.sparse.name=" => self.name = Some(text(value)),
                b"size=" => self.size = decimal(value),
                b"GNU.sparse.size=" | b"GNU.sparse.realsize=" => self.sparse_size = decimal(value),
                _ => {}
            }
            data = rest;
        }
        Some(())
    }
}
