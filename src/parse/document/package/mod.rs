//! Documents that are a ZIP file of XML parts.

mod epub;
mod iwork;
mod ooxml;
mod opendocument;
mod parts;
mod relationships;
mod xps;

use std::collections::HashSet;

use parts::Parts;

use super::Properties;
use crate::parse::container::zip::{Archive, Entry};
use crate::source::{Fault, Scan, codes};

codes! {
    MISSING_PART: Malformed(Lost) "package.missing-part" "A part without which the document cannot be opened is not in the package.";
    BAD_PART: Malformed(Lost) "package.bad-part" "An XML part of the document is not well-formed, or lacks an entry that is needed to open the document.";
    IRREGULAR_PART: Invalid(Rule) "package.bad-part" "An XML part of the document breaks a rule of XML, but can be read.";
    MISSING_CONTENT: Invalid(Lost) "package.missing-content" "The document refers to content, such as a picture or a sheet, that is not in the package.";
    MISSING_EXTRA: Warning "package.missing-extra" "The package lists a part that it lacks, but that holds none of the content.";
    MIMETYPE_MISPLACED: Warning "package.mimetype-misplaced" "The entry 'mimetype' is not the first, or is compressed, so some programs will not recognise the file.";
}

const MIMETYPE: &str = "mimetype";
const LONGEST_MIMETYPE: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Office {
    Word,
    WordWithMacros,
    Excel,
    PowerPoint,
    Visio,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Ooxml(Office),
    /// With its media type. OpenOffice.org 1 has the same structure.
    OpenDocument(String),
    Epub,
    /// Apple's variant of EPUB.
    IBooks,
    /// These two are measured. Their rules are not applied.
    Xps,
    IWork,
}

pub(crate) struct Package<'a> {
    pub kind: Kind,
    pub version: Option<String>,
    parts: Parts<'a>,
}

/// The entries by which a package is known.
#[derive(Default)]
struct Marks {
    mimetype: Option<Entry>,
    content_types: bool,
    root_relationships: bool,
    manifest: bool,
    container: bool,
    publication: bool,
    fixed_sequence: bool,
    iwork_xml: Option<Entry>,
    iwork_binary: bool,
    /// From the folder that the XML parts are in.
    office: Option<Office>,
}

impl Marks {
    fn of(archive: &Archive) -> Self {
        let mut marks = Self::default();
        for entry in archive.entries().map_while(Result::ok) {
            let name = parts::key(&entry.name);
            marks.content_types |= name == ooxml::CONTENT_TYPES;
            marks.root_relationships |= name == ooxml::ROOT_RELATIONSHIPS;
            marks.manifest |= name.eq_ignore_ascii_case(opendocument::MANIFEST);
            marks.container |= name.eq_ignore_ascii_case(epub::CONTAINER);
            marks.publication |= name.ends_with(".opf");
            marks.fixed_sequence |= xps::is_part(&name, ".fdseq");
            marks.iwork_binary |= name == iwork::BINARY_INDEX;
            marks.office = marks.office.or(ooxml::office_of_part(&name));
            if name == MIMETYPE {
                marks.mimetype.get_or_insert(entry);
            } else if iwork::XML_INDEXES.contains(&name.as_str()) {
                marks.iwork_xml = Some(entry);
            }
        }
        marks
    }

    fn are_of_iwork(&self, archive: &Archive, scan: &mut Scan) -> bool {
        let xml = self.iwork_xml.as_ref();
        self.iwork_binary || xml.is_some_and(|entry| iwork::is_index(archive, entry, scan))
    }
}

impl<'a> Package<'a> {
    /// `None` for any other ZIP file. With `thorough`, the content's parts are read as well as
    /// those that describe it.
    pub(crate) fn open(
        archive: Archive<'a>,
        thorough: bool,
        scan: &mut Scan,
    ) -> Result<Option<Self>, Fault> {
        let marks = Marks::of(&archive);
        let stated = marks
            .mimetype
            .as_ref()
            .and_then(|entry| archive.read_start(entry, LONGEST_MIMETYPE, scan).ok());
        let stated = stated.map(|bytes| String::from_utf8_lossy(&bytes).trim().to_owned());
        let kind = match stated.as_deref() {
            Some("application/epub+zip") => Some(Kind::Epub),
            Some("application/x-ibooks+zip") => Some(Kind::IBooks),
            Some(stated) if opendocument::is_media_type(stated) => {
                Some(Kind::OpenDocument(stated.to_owned()))
            }
            None if marks.container && marks.publication => Some(Kind::Epub),
            None if marks.fixed_sequence && marks.office.is_none() => Some(Kind::Xps),
            None if marks.are_of_iwork(&archive, scan) => Some(Kind::IWork),
            _ => None,
        };
        let has_office_remains =
            marks.office.is_some() && (marks.root_relationships || !archive.has_directory());
        if kind.is_none() && !marks.manifest && !marks.content_types && !has_office_remains {
            return Ok(None);
        }
        let mut parts = Parts::list(archive, thorough, scan)?;
        // What is wrong with the parts that tell the kind is reported when the package is read.
        let probe = |scan: &mut Scan| {
            let mut office = ooxml::office(&mut parts, scan);
            if marks.content_types || has_office_remains {
                office = office.or(marks.office);
            }
            Ok(office
                .map(Kind::Ooxml)
                .or_else(|| opendocument::listed_type(&mut parts, scan).map(Kind::OpenDocument)))
        };
        let Some(kind) = kind.or_else(|| scan.aside(probe).0?) else {
            return Ok(None);
        };
        let first = archive
            .entries()
            .next()
            .and_then(Result::ok)
            .map(|first| first.offset);
        if let Some(entry) = marks.mimetype.filter(|entry| {
            (entry.offset != 0 && Some(entry.offset) != first) || !entry.is_stored()
        }) {
            scan.report(MIMETYPE_MISPLACED.at(
                entry.offset,
                "The entry 'mimetype' should come first, and not be compressed.",
            ));
        }
        Ok(Some(Self {
            kind,
            version: None,
            parts,
        }))
    }

    pub(crate) fn read(&mut self, properties: &mut Properties, scan: &mut Scan) {
        let parts = &mut self.parts;
        match self.kind {
            Kind::Ooxml(_) => ooxml::read(parts, properties, scan),
            Kind::OpenDocument(_) => self.version = opendocument::read(parts, properties, scan),
            Kind::Epub | Kind::IBooks => self.version = epub::read(parts, properties, scan),
            Kind::Xps => xps::read(parts, properties, scan),
            Kind::IWork => iwork::read(parts, properties, scan),
        }
    }

    /// The offsets of the entries that were already unpacked and checked against their CRCs.
    pub(crate) fn into_unpacked(self) -> HashSet<u64> {
        self.parts.unpacked
    }
}

fn count(text: &str) -> Option<u64> {
    text.trim().parse().ok()
}
