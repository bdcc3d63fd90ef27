//! JPEG 2000 files (ITU-T T.800, annex I): JP2, and JPX and JPH as far as they are built of the same boxes.

pub(crate) mod codestream;
mod coding;
#[cfg(feature = "decoders")]
mod decode;
mod header;
mod marker;
pub(crate) mod outline;
mod packet_header;
mod packets;
mod precincts;
mod segments;
mod tiles;

use self::codestream::MainHeader;
use self::header::ImageHeader;
use super::picture::LARGEST_METADATA;
use super::{Picture, report_trailing};
use crate::parse::bmff::{Atom, Atoms, FileType, FourCc, show};
use crate::parse::text::looks_like_text;
use crate::parse::xml;
use crate::source::{Fault, Scan, Source, codes, general};

codes! {
    BAD_SIGNATURE: Malformed(Lost) "jp2.bad-signature" "The signature box that starts a JPEG 2000 file is missing or changed.";
    MISSING_BOX: Malformed(Lost) "jp2.missing-box" "A box that the file must have is not there.";
    MISPLACED: Invalid(Rule) "jp2.misplaced-box" "A box is repeated or out of order.";
    BAD_BOX: Invalid(Rule) "jp2.bad-box" "A box has a length or a value that JPEG 2000 does not allow.";
    MISMATCH: Invalid(Rule) "jp2.header-mismatch" "The image header box and the codestream describe different images.";
}

const SIGNATURE: &[u8; 12] = b"\0\0\0\x0cjP  \r\n\x87\n";
const XMP_UUID: &[u8; 16] = b"\xbe\x7a\xcf\xcb\x97\xa9\x42\xe8\x9c\x71\x99\x94\x91\xe3\xaf\xac";
const EXIF_UUID: &[u8; 16] = b"JpgTiffExif->JP2";
/// Photoshop's.
const OTHER_EXIF_UUID: &[u8; 16] =
    b"\x05\x37\xcd\xab\x9d\x0c\x44\x31\xa7\x2a\xfa\x56\x1f\x2a\x11\x3e";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Jp2,
    /// With the extensions of T.801.
    Jpx,
    /// With the high-throughput coder of T.814.
    Jph,
    Codestream,
}

impl Family {
    /// The family that the start of a file shows, even where its signature is damaged.
    pub(crate) fn sniff(head: &[u8]) -> Option<Self> {
        if head.starts_with(codestream::START) {
            return Some(Self::Codestream);
        }
        let is_signed = head.starts_with(&SIGNATURE[..8]);
        // Three letters tell the brands apart, and are all that PRONOM reads.
        let family = match head.get(16..23) {
            Some(b"ftypjp2") => Self::Jp2,
            Some(b"ftypjpx") => Self::Jpx,
            Some(b"ftypjph") => Self::Jph,
            Some(b"ftypmjp" | b"ftypmj2" | b"ftypjpm") => return None,
            _ => return is_signed.then_some(Self::Jp2),
        };
        (!looks_like_text(head)).then_some(family)
    }

    fn brand(self) -> &'static FourCc {
        match self {
            Self::Jpx => b"jpx ",
            Self::Jph => b"jph ",
            Self::Jp2 | Self::Codestream => b"jp2 ",
        }
    }
}

pub(crate) fn read(
    source: Source,
    family: Family,
    scan: &mut Scan,
    picture: &mut Picture,
) -> Result<(), Fault> {
    if family == Family::Codestream {
        let header = codestream::read_header(source, scan, picture)?;
        if scan.validate {
            report_trailing(source, check_data(source, &header, scan)?, scan);
        }
        return Ok(());
    }
    let head = source.up_to(0, 24)?;
    if !head.starts_with(SIGNATURE) {
        let fault = BAD_SIGNATURE.at(
            0,
            "The file does not start with the signature of JPEG 2000.",
        );
        Family::sniff(&head).ok_or_else(|| fault.clone())?;
        scan.report(fault);
    }
    let mut file = File {
        family,
        has_type: false,
        header: None,
        codestreams: 0,
        has_rights: false,
        is_fragmented: false,
    };
    let mut atoms = Atoms::new(source.slice(SIGNATURE.len() as u64, u64::MAX));
    while let Some(atom) = atoms.next() {
        let atom = atom?;
        scan.work(1, atom.offset)?;
        let result = file.read_box(&atom, scan, picture);
        keep_damage(result, &atom, scan)?;
        // Writers of PDF count the line break after a stream in its length.
        if matches!(&*atoms.rest().up_to(0, 3)?, b"\n" | b"\r" | b"\r\n") {
            report_trailing(source, source.len() - atoms.rest().len(), scan);
            break;
        }
    }
    file.finish(source.len())
}

/// Checks the tiles of a codestream, and gives the position after it.
fn check_data(source: Source, header: &MainHeader, scan: &mut Scan) -> Result<u64, Fault> {
    let survey = tiles::check(source, header, scan)?;
    #[cfg(feature = "decoders")]
    if scan.deep && !scan.is_damaged() {
        decode::decode(source.slice(0, survey.end), &header.size, &survey, scan)?;
    }
    Ok(survey.end)
}

/// Records damage in a box, so that the next is still read.
fn keep_damage(result: Result<(), Fault>, atom: &Atom, scan: &mut Scan) -> Result<(), Fault> {
    match result {
        Err(fault) if fault.is_damage() => {
            scan.report(fault.cut_short(
                &BAD_BOX,
                format!("The '{}' box is too short.", show(atom.kind)),
            ));
            Ok(())
        }
        other => other,
    }
}

fn bad(atom: &Atom, what: &str) -> Fault {
    BAD_BOX.at(
        atom.offset,
        format!("The '{}' box {what}.", show(atom.kind)),
    )
}

fn misplaced(atom: &Atom, what: &str) -> Fault {
    MISPLACED.at(
        atom.offset,
        format!("The '{}' box {what}.", show(atom.kind)),
    )
}

fn expect_len(atom: &Atom, len: u64) -> Result<(), Fault> {
    if atom.body.len() == len {
        Ok(())
    } else {
        Err(bad(
            atom,
            &format!("holds {} bytes, not {len}", atom.body.len()),
        ))
    }
}

struct File {
    family: Family,
    has_type: bool,
    header: Option<ImageHeader>,
    codestreams: u64,
    has_rights: bool,
    is_fragmented: bool,
}

impl File {
    fn read_box(
        &mut self,
        atom: &Atom,
        scan: &mut Scan,
        picture: &mut Picture,
    ) -> Result<(), Fault> {
        match &atom.kind {
            b"ftyp" if atom.offset == SIGNATURE.len() as u64 => self.check_type(atom),
            b"jp2h" if self.header.is_none() => {
                if self.codestreams > 0 && self.family != Family::Jpx {
                    scan.report(misplaced(atom, "must precede the codestream"));
                }
                self.header
                    .insert(ImageHeader::default())
                    .read(atom, self.family, scan, picture)
            }
            b"jP  " | b"ftyp" | b"jp2h" => Err(misplaced(atom, "is repeated or out of place")),
            b"jp2c" => self.read_codestream(atom, scan, picture),
            b"xml " => read_xml(atom, scan, picture),
            b"jp2i" => {
                self.has_rights = true;
                Ok(())
            }
            b"ftbl" if self.family == Family::Jpx => {
                self.is_fragmented = true;
                scan.report(general::UNSUPPORTED.at(
                    atom.offset,
                    "Not checked: a codestream is kept in fragments.",
                ));
                Ok(())
            }
            b"uuid" => match atom.uuid.as_ref() {
                Some(XMP_UUID) => picture.read_xmp(atom.body, atom.body_offset(), scan),
                Some(EXIF_UUID | OTHER_EXIF_UUID) => {
                    picture.read_exif(atom.body, atom.body_offset(), scan)
                }
                _ => Ok(()),
            },
            // Some scanning lines wrote this box after the header, rather than in it.
            b"res " if picture.resolution.is_none() => {
                scan.aside(|_| header::read_resolution(atom, picture));
                Ok(())
            }
            b"uinf" => check_uuid_info(atom),
            _ => Ok(()),
        }
    }

    fn check_type(&mut self, atom: &Atom) -> Result<(), Fault> {
        self.has_type = true;
        let (brands, expected) = (FileType::read(atom)?, self.family.brand());
        let listed = brands.compatible.contains(expected)
            || (self.family == Family::Jpx && !brands.compatible.is_empty());
        if &brands.major != expected && &brands.major != b"jpxb" {
            return Err(bad(
                atom,
                &format!("names the brand '{}'", show(brands.major)),
            ));
        }
        if !listed || !atom.body.len().is_multiple_of(4) {
            return Err(bad(
                atom,
                &format!(
                    "does not list '{}' among its compatible brands",
                    show(*expected)
                ),
            ));
        }
        if brands.minor_version != 0 && self.family != Family::Jpx {
            return Err(bad(
                atom,
                &format!("states the minor version {}, not 0", brands.minor_version),
            ));
        }
        Ok(())
    }

    fn read_codestream(
        &mut self,
        atom: &Atom,
        scan: &mut Scan,
        picture: &mut Picture,
    ) -> Result<(), Fault> {
        self.codestreams += 1;
        let is_first = self.codestreams == 1;
        if !is_first && !scan.validate {
            return Ok(());
        }
        let mut other = Picture::default();
        let header =
            codestream::read_header(atom.body, scan, if is_first { picture } else { &mut other })?;
        if self.family == Family::Jp2 && header.size.needs_extensions() {
            scan.report(bad(
                atom,
                "holds a codestream with extensions that JP2 does not allow",
            ));
        }
        // In JPX a codestream can have a header of its own.
        if is_first
            && self.family != Family::Jpx
            && let Some(stated) = &self.header
        {
            scan.keep(stated.check_against(&header.size, atom.offset));
        }
        if scan.validate {
            let end = check_data(atom.body, &header, scan)?;
            if end < atom.body.len() {
                return Err(bad(
                    atom,
                    &format!("holds {} bytes after its codestream", atom.body.len() - end),
                ));
            }
        }
        Ok(())
    }

    fn finish(&self, end: u64) -> Result<(), Fault> {
        let missing = match &self.header {
            _ if !self.has_type => "file type box after its signature",
            None if self.family != Family::Jpx => "header box",
            _ if self.codestreams == 0 && !self.is_fragmented => "codestream, and so no picture",
            Some(header) if header.announces_rights && !self.has_rights => {
                return Err(BAD_BOX.at(end, "The image header announces a box of rights information, but the file has none."));
            }
            _ => return Ok(()),
        };
        Err(MISSING_BOX.at(end, format!("The file has no {missing}.")))
    }
}

fn read_xml(atom: &Atom, scan: &mut Scan, picture: &mut Picture) -> Result<(), Fault> {
    // An XMP packet names itself in its first lines.
    const OPENING_LEN: usize = 1 << 10;
    if memchr::memmem::find(&atom.body.up_to(0, OPENING_LEN)?, b"<x:xmpmeta").is_some() {
        picture.read_xmp(atom.body, atom.body_offset(), scan)?;
    }
    if !scan.validate {
        return Ok(());
    }
    let (_, faults) = scan.aside(|scan| {
        let mut reader = xml::Reader::new(atom.body.reader_at(0), scan.limits);
        while reader.next(scan)?.is_some() {}
        Ok(())
    });
    for fault in faults {
        if fault.is_damage() {
            return Err(bad(
                atom,
                &format!(
                    "does not hold well-formed XML ({})",
                    fault.text.trim_end_matches('.')
                ),
            ));
        } else if [&general::LIMIT, &general::UNREADABLE].contains(&fault.code) {
            scan.report(Fault {
                offset: atom.offset,
                ..fault
            });
        }
    }
    Ok(())
}

/// A list of UUIDs, and the URL that explains them (I.7.3).
fn check_uuid_info(info: &Atom) -> Result<(), Fault> {
    let (mut lists, mut urls) = (0_u64, 0_u64);
    for atom in info.children() {
        let atom = atom?;
        if &atom.kind == b"ulst" {
            lists += 1;
            expect_len(
                &atom,
                2 + 16 * u64::from(u16::from_be_bytes(atom.body.array(0)?)),
            )?;
        } else if &atom.kind == b"url " {
            urls += 1;
            let data = atom.body.up_to(0, LARGEST_METADATA)?;
            if !matches!(&*data, [0, 0, 0, 0, url @ .., 0] if str::from_utf8(url).is_ok()) {
                return Err(bad(
                    &atom,
                    "does not hold a version and flags of 0, then UTF-8 text that ends with NUL",
                ));
            }
        }
    }
    if (lists, urls) == (1, 1) {
        Ok(())
    } else {
        Err(bad(info, "must hold one list of UUIDs and one URL"))
    }
}
