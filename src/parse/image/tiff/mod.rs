//! TIFF 6.0 and BigTIFF: the header, and a walk over every directory. Values are read only when asked for.

mod entry;
mod fax;
mod fields;
mod layout;
mod pixels;
mod primary;
mod samples;
mod strip;
pub(crate) mod tag;

use std::collections::HashSet;

pub(super) use entry::signed_fraction;
pub(crate) use entry::{Entry, FieldType};
pub(crate) use fields::check_entries;
pub(crate) use layout::{compression, photometric};
pub(crate) use primary::{Kind, check_image, compression_name, read};

use crate::source::{Bytes, Endian, Fault, Scan, Source, codes};

codes! {
    BAD_HEADER: Malformed(Lost) "tiff.bad-header" "The file does not start with a TIFF or BigTIFF header.";
    DIRECTORY_OUTSIDE: Malformed(Lost) "tiff.directory-outside" "A directory lies wholly or partly outside the file.";
    DIRECTORY_LOOP: Malformed(Lost) "tiff.directory-loop" "The list of pages leads back to an earlier page, so any later pages cannot be found.";
}

const CLASSIC_MAGIC: u16 = 42;
const BIG_MAGIC: u16 = 43;
/// Tags are 16 bits wide, and each may occur once.
const MOST_ENTRIES: u64 = 1 << 16;

/// A TIFF file, or a block with the same structure. Offsets count from its header.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tiff<'a> {
    pub source: Source<'a>,
    pub endian: Endian,
    /// BigTIFF: counts and offsets have 64 bits.
    pub big: bool,
    pub first_directory: u64,
}

/// How a directory is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// In the chain that the header starts.
    Page,
    /// Through `SubIFDs`, or in a chain that starts there.
    SubImage,
    Exif,
    Gps,
    Interoperability,
}

#[derive(Clone, Debug)]
pub(crate) struct Directory<'a> {
    pub offset: u64,
    pub role: Role,
    /// The place in the main chain, from 0, of this directory or of the one that it hangs from.
    pub page: u64,
    /// In the order of the file, with any repeats.
    pub entries: Vec<Entry<'a>>,
    /// The offset of the next directory, or 0.
    pub next: u64,
}

impl<'a> Tiff<'a> {
    /// Reads the header.
    pub(crate) fn open(source: Source<'a>) -> Result<Self, Fault> {
        let head = source.up_to(0, 2)?;
        let endian = match &*head {
            b"II" => Endian::Little,
            b"MM" => Endian::Big,
            _ => {
                let text = format!(
                    "The byte order mark is '{}'; TIFF has 'II' or 'MM'.",
                    head.escape_ascii()
                );
                return Err(BAD_HEADER.at(source.absolute(0), text));
            }
        };
        Self::open_as(source, endian)
    }

    /// A file whose byte order mark is lost, if the magic number and a directory with an image's size follow it.
    pub(crate) fn recover(source: Source<'a>, scan: &mut Scan) -> Option<Self> {
        let tiff = [Endian::Little, Endian::Big]
            .into_iter()
            .find_map(|endian| Self::open_as(source, endian).ok())?;
        let first = scan.aside(|scan| Ok(tiff.walk().next(scan))).0??;
        first
            .uint(tag::IMAGE_WIDTH)
            .and(first.uint(tag::IMAGE_LENGTH))
            .map(|_| tiff)
    }

    fn open_as(source: Source<'a>, endian: Endian) -> Result<Self, Fault> {
        let (start, head) = (source.absolute(0), source.up_to(2, 14)?);
        let mut header = Bytes::new(&head, start + 2, endian);
        let big = match header.u16()? {
            CLASSIC_MAGIC => false,
            BIG_MAGIC if (header.u16()?, header.u16()?) == (8, 0) => true,
            BIG_MAGIC => {
                return Err(BAD_HEADER.at(
                    start + 4,
                    "The BigTIFF header does not state offsets of 8 bytes.",
                ));
            }
            magic => {
                return Err(BAD_HEADER.at(
                    start + 2,
                    format!("The magic number is {magic}; TIFF has 42 or 43."),
                ));
            }
        };
        Ok(Self {
            source,
            endian,
            big,
            first_directory: header.uint(if big { 8 } else { 4 })?,
        })
    }

    pub(crate) fn header_len(&self) -> u64 {
        2 * self.offset_len() as u64
    }

    fn offset_len(&self) -> usize {
        if self.big { 8 } else { 4 }
    }

    /// Every directory: each page, then those that hang from it, then the next page.
    pub(crate) fn walk(&self) -> Walk<'a> {
        let first = Link {
            offset: self.first_directory,
            role: Role::Page,
            page: 0,
            from: 4,
        };
        Walk {
            tiff: *self,
            pending: vec![first],
            seen: HashSet::new(),
        }
    }

    fn directory(&self, link: Link, scan: &mut Scan) -> Result<Directory<'a>, Fault> {
        let Link {
            offset,
            role,
            page,
            from,
        } = link;
        let outside = || {
            let (len, what) = (self.source.len(), role.name());
            let text = format!(
                "The {what} at offset {offset} does not fit between the header and the end, at {len}."
            );
            DIRECTORY_OUTSIDE.at(
                self.source
                    .absolute(if offset < len { offset } else { from }),
                text,
            )
        };
        let (count_len, offset_len) = (if self.big { 8 } else { 2 }, self.offset_len());
        if offset < self.header_len() || !self.source.holds(offset, count_len as u64) {
            return Err(outside());
        }
        let count =
            Bytes::new(&self.source.bytes(offset, count_len)?, 0, self.endian).uint(count_len)?;
        let (start, entry_len) = (offset + count_len as u64, 4 + 2 * offset_len);
        if count > MOST_ENTRIES || !self.source.holds(start, count * entry_len as u64) {
            return Err(outside());
        }
        scan.work(count + 1, self.source.absolute(offset))?;
        let data = self
            .source
            .up_to(start, count as usize * entry_len + offset_len)?;
        let mut table = Bytes::new(&data, start, self.endian);
        let entries = (0..count)
            .map(|_| Entry::read(self, &mut table))
            .collect::<Result<_, _>>()?;
        let next = scan
            .keep(table.uint(offset_len).map_err(|_| outside()))
            .unwrap_or(0);
        Ok(Directory {
            offset,
            role,
            page,
            entries,
            next,
        })
    }
}

impl Role {
    /// Whether the directory describes an image.
    pub(crate) fn is_image(self) -> bool {
        matches!(self, Self::Page | Self::SubImage)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Page => "image directory",
            Self::SubImage => "sub-image directory",
            Self::Exif => "Exif directory",
            Self::Gps => "GPS directory",
            Self::Interoperability => "interoperability directory",
        }
    }

    /// The role of the directories that `tag` points to from here.
    fn child(self, tag: u16) -> Option<Self> {
        match (self, tag) {
            (Self::Page | Self::SubImage, tag::SUB_IFDS) => Some(Self::SubImage),
            (Self::Page | Self::SubImage, tag::EXIF_IFD) => Some(Self::Exif),
            (Self::Page | Self::SubImage, tag::GPS_IFD) => Some(Self::Gps),
            (Self::Exif, tag::INTEROPERABILITY_IFD) => Some(Self::Interoperability),
            _ => None,
        }
    }
}

impl<'a> Directory<'a> {
    pub(crate) fn get(&self, tag: u16) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.tag == tag)
    }

    /// The first value of a tag, when it is there and is an unsigned integer.
    pub(crate) fn uint(&self, tag: u16) -> Option<u64> {
        self.get(tag)?.uint()
    }
}

/// A pointer to a directory.
#[derive(Clone, Copy, Debug)]
struct Link {
    offset: u64,
    role: Role,
    page: u64,
    /// Where the structure that holds the pointer lies.
    from: u64,
}

/// Gives one directory at a time, so that a file of many pages takes little memory.
#[derive(Debug)]
pub(crate) struct Walk<'a> {
    tiff: Tiff<'a>,
    pending: Vec<Link>,
    seen: HashSet<u64>,
}

impl<'a> Walk<'a> {
    /// The next directory. One that cannot be read is reported and passed over; a limit ends the walk.
    pub(crate) fn next(&mut self, scan: &mut Scan) -> Option<Directory<'a>> {
        while let Some(link) = self.pending.pop() {
            match self.visit(link, scan) {
                Ok(None) => {}
                Ok(found) => return found,
                Err(fault) => {
                    if !fault.is_damage() {
                        self.pending.clear();
                    }
                    scan.report(fault);
                }
            }
        }
        None
    }

    fn visit(&mut self, link: Link, scan: &mut Scan) -> Result<Option<Directory<'a>>, Fault> {
        let at = self.tiff.source.absolute(link.from);
        scan.work(1, at)?;
        if !self.seen.insert(link.offset) {
            // Pages share an Exif directory, and sub-images are both listed and chained.
            let text = format!(
                "The chain of directories comes back to the one at offset {}.",
                link.offset
            );
            return if link.role == Role::Page {
                Err(DIRECTORY_LOOP.at(at, text))
            } else {
                Ok(None)
            };
        }
        let directory = self.tiff.directory(link, scan)?;
        if directory.next != 0 && link.role.is_image() {
            let page = link.page + u64::from(link.role == Role::Page);
            self.pending.push(Link {
                offset: directory.next,
                page,
                from: link.offset,
                ..link
            });
        }
        let children = self.pending.len();
        for entry in &directory.entries {
            let Some(role) = link.role.child(entry.tag) else {
                continue;
            };
            for offset in entry.uints().map_while(Result::ok) {
                scan.work(1, at)?;
                scan.check_entries((self.seen.len() + self.pending.len()) as u64, at)?;
                self.pending.extend((offset != 0).then_some(Link {
                    offset,
                    role,
                    page: link.page,
                    from: entry.offset,
                }));
            }
        }
        scan.check_entries(self.seen.len() as u64, at)?;
        self.pending[children..].reverse();
        Ok(Some(directory))
    }
}
