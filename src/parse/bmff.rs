//! The boxes of ISO base media files (ISO/IEC 14496-12, 4.2), which QuickTime, HEIF and JPEG 2000 share.

use std::borrow::Cow;

use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    CUT_SHORT: Malformed(Lost) "box.cut-short" "A box runs past the end of the file, or of the box that holds it.";
    BAD_SIZE: Malformed(Lost) "box.bad-size" "A box states a size smaller than its own header.";
}

/// A four-character code.
pub(crate) type FourCc = [u8; 4];
type Uuid = [u8; 16];

const SHORTEST_HEADER: u64 = 8;
const LONGEST_HEADER: usize = 32;
const SIZE_TO_END: u32 = 0;
const SIZE_IS_64_BIT: u32 = 1;
/// Real files list a handful.
const MOST_BRANDS: usize = 256;

/// A code as text, with any byte that is not printable escaped.
pub(crate) fn show(code: FourCc) -> String {
    code.escape_ascii().to_string()
}

/// One box, under QuickTime's name for it. Its content has not been read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Atom<'a> {
    pub kind: FourCc,
    /// The extended type of a `uuid` box.
    pub uuid: Option<Uuid>,
    /// Where the header starts in the file.
    pub offset: u64,
    /// What follows the header, as far as it is present.
    pub body: Source<'a>,
    /// The size field is zero: the box takes all that is left.
    pub runs_to_end: bool,
    /// How many bytes of the stated size are not there.
    pub missing: u64,
}

/// The version and flags that start a full box, and what follows them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FullAtom<'a> {
    pub version: u8,
    pub flags: u32,
    pub body: Source<'a>,
}

impl<'a> Atom<'a> {
    /// The boxes that the body consists of.
    pub(crate) fn children(&self) -> Atoms<'a> {
        Atoms::new(self.body)
    }

    pub(crate) fn full(&self) -> Result<FullAtom<'a>, Fault> {
        let word = u32::from_be_bytes(self.body.array(0)?);
        Ok(FullAtom {
            version: (word >> 24) as u8,
            flags: word & 0x00ff_ffff,
            body: self.body.slice(4, u64::MAX),
        })
    }

    /// The whole body, under the limit on blocks.
    pub(crate) fn read(&self, scan: &Scan) -> Result<Cow<'a, [u8]>, Fault> {
        scan.read(self.body, 0, self.body.len())
    }

    /// Where the body starts in the file.
    pub(crate) fn body_offset(&self) -> u64 {
        self.body.absolute(0)
    }
}

/// The boxes that lie one after another in a source. Only their headers are read.
///
/// A box that is cut short is given with the part that is there, and the fault comes next. Nothing follows a fault.
#[derive(Clone, Debug)]
pub(crate) struct Atoms<'a> {
    rest: Source<'a>,
    pending: Option<Fault>,
}

impl<'a> Atoms<'a> {
    pub(crate) fn new(source: Source<'a>) -> Self {
        Self {
            rest: source,
            pending: None,
        }
    }

    /// The bytes not yet walked, for a caller that allows padding after the last box.
    pub(crate) fn rest(&self) -> Source<'a> {
        self.rest
    }

    /// The next box of a kind, or the fault met on the way to it.
    pub(crate) fn first(mut self, kind: &FourCc) -> Result<Option<Atom<'a>>, Fault> {
        self.find(|atom| atom.as_ref().map_or(true, |atom| atom.kind == *kind))
            .transpose()
    }

    fn step(&mut self) -> Result<Atom<'a>, Fault> {
        let rest = self.rest;
        self.rest = rest.slice(rest.len(), 0);
        let offset = rest.absolute(0);
        let head = rest.up_to(0, LONGEST_HEADER)?;
        let mut header = Bytes::big(&head, offset);
        let (size, kind, uuid) = read_header(&mut header).map_err(|fault| {
            let text = format!(
                "The last {} bytes, from byte {offset}, are too few to be a box.",
                rest.len()
            );
            fault.cut_short(&CUT_SHORT, text)
        })?;
        let header_len = header.offset() - offset;
        let len = size.unwrap_or(rest.len());
        if len < header_len {
            let text = format!(
                "The '{}' box states a size of {len} bytes, which is less than its header.",
                show(kind)
            );
            return Err(BAD_SIZE.at(offset, text));
        }
        let missing = len.saturating_sub(rest.len());
        if missing > 0 {
            let text = format!(
                "The '{}' box states {len} bytes, but only {} are there.",
                show(kind),
                rest.len()
            );
            self.pending = Some(CUT_SHORT.at(offset, text));
        }
        self.rest = rest.slice(len, u64::MAX);
        Ok(Atom {
            kind,
            uuid,
            offset,
            body: rest.slice(header_len, len - header_len),
            runs_to_end: size.is_none(),
            missing,
        })
    }
}

impl<'a> Iterator for Atoms<'a> {
    type Item = Result<Atom<'a>, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.pending.take() {
            Some(fault) => Some(Err(fault)),
            None => (!self.rest.is_empty()).then(|| self.step()),
        }
    }
}

/// The size, unless the box runs to the end; the type; and the extended type.
fn read_header(header: &mut Bytes) -> Result<(Option<u64>, FourCc, Option<Uuid>), Fault> {
    let (size, kind) = (header.u32()?, header.array()?);
    let size = match size {
        SIZE_TO_END => None,
        SIZE_IS_64_BIT => Some(header.u64()?),
        size => Some(size.into()),
    };
    Ok((
        size,
        kind,
        (&kind == b"uuid").then(|| header.array()).transpose()?,
    ))
}

/// The brands in a `ftyp` box.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FileType {
    pub major: FourCc,
    pub minor_version: u32,
    pub compatible: Vec<FourCc>,
}

impl FileType {
    pub(crate) fn read(ftyp: &Atom) -> Result<Self, Fault> {
        let data = ftyp
            .body
            .up_to(0, SHORTEST_HEADER as usize + MOST_BRANDS * 4)?;
        let mut body = Bytes::big(&data, ftyp.body_offset());
        Ok(Self {
            major: body.array()?,
            minor_version: body.u32()?,
            compatible: body.rest().as_chunks().0.to_vec(),
        })
    }

    /// The brands of a file that starts with `head`: from its first box, or the one after a JPEG 2000 signature.
    pub(crate) fn sniff(head: &[u8]) -> Option<Self> {
        let first = Atoms::new(head.into())
            .take(2)
            .map_while(Result::ok)
            .find(|atom| &atom.kind != b"jP  ")?;
        (&first.kind == b"ftyp").then(|| Self::read(&first).ok())?
    }

    /// The major brand, then the compatible ones.
    pub(crate) fn brands(&self) -> impl Iterator<Item = &FourCc> {
        std::iter::once(&self.major).chain(&self.compatible)
    }

    pub(crate) fn has(&self, brand: &FourCc) -> bool {
        self.brands().any(|listed| listed == brand)
    }
}

#[cfg(test)]
mod tests {
    use super::{Atoms, BAD_SIZE, CUT_SHORT, FileType};

    #[test]
    fn walks_every_form_of_header() {
        let file = [
            b"\0\0\0\x0cmvhd\x01\0\0\x07".as_slice(),
            b"\0\0\0\x01wide\0\0\0\0\0\0\0\x12ab",
            b"\0\0\0\x19uuid0123456789abcdefc",
            b"\0\0\0\0mdatxyz",
        ]
        .concat();
        let atoms: Vec<_> = Atoms::new(file.as_slice().into())
            .map(Result::unwrap)
            .collect();
        let seen: Vec<_> = atoms
            .iter()
            .map(|atom| (atom.offset, atom.body.len(), atom.runs_to_end))
            .collect();
        assert_eq!(
            seen,
            [(0, 4, false), (12, 2, false), (30, 1, false), (55, 3, true)]
        );
        assert_eq!(
            atoms[0].full().map(|full| (full.version, full.flags)),
            Ok((1, 7))
        );
        assert_eq!(atoms[2].uuid, Some(*b"0123456789abcdef"));
    }

    #[test]
    fn a_cut_box_comes_before_its_fault() {
        let mut atoms = Atoms::new(b"\0\0\0\x10moovab".as_slice().into());
        assert_eq!(
            atoms
                .next()
                .unwrap()
                .map(|atom| (atom.body.len(), atom.missing)),
            Ok((2, 6))
        );
        assert_eq!(atoms.next().unwrap().unwrap_err().code, &CUT_SHORT);
        assert!(atoms.next().is_none());
    }

    #[test]
    fn a_size_inside_the_header_ends_the_walk() {
        let mut atoms = Atoms::new(b"\0\0\0\x04free\0\0\0\x08free".as_slice().into());
        assert_eq!(atoms.next().unwrap().unwrap_err().code, &BAD_SIZE);
        assert!(atoms.next().is_none());
    }

    #[test]
    fn finds_brands_behind_a_jpeg_2000_signature() {
        let brands =
            FileType::sniff(b"\0\0\0\x0cjP  \r\n\x87\n\0\0\0\x14ftypjpx \0\0\0\0jp2 ").unwrap();
        assert!(&brands.major == b"jpx " && brands.has(b"jp2 ") && !brands.has(b"mjp2"));
        assert_eq!(
            FileType::sniff(b"\0\0\0\x08free\0\0\0\x10ftypisom\0\0\0\0"),
            None
        );
    }
}
