//! The one walk over all objects. It finds each stream and what it is used as, and describes those
//! that are files in their own right as parts.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use lopdf::{Dictionary, Object};

use super::filters::{self, Filter, Method};
use super::indirect::Indirect;
use super::parser::Detail;
use super::xref::Entry;
use super::{Document, Value};
use crate::formats;
use crate::source::{Fault, Part, general};

/// The extension and the MIME type of a kind of file.
type Kind = (&'static str, &'static str);

const FONT_PROGRAMS: [(&str, Kind); 3] = [
    ("FontFile", ("pfa", "application/x-font-type1")),
    ("FontFile2", ("ttf", "font/ttf")),
    ("FontFile3", ("cff", "font/x-cff")),
];
const OPEN_TYPE: Kind = ("otf", "font/otf");
const PROFILE: Kind = ("icc", "application/vnd.iccprofile");
/// Leaves room in a part's place for the number of the object.
const LONGEST_NAME_SHOWN: usize = 200;

/// Whether a key or a name, as it is spelled, can give a stream its role. Only the objects that
/// have one need to be read in full.
#[inline]
pub(super) fn gives_role(name: &[u8]) -> bool {
    matches!(
        name,
        b"FontFile"
            | b"FontFile2"
            | b"FontFile3"
            | b"ICCBased"
            | b"DestOutputProfile"
            | b"EF"
            | b"CharProcs"
    ) || name.contains(&b'#')
}

/// Whether a font descriptor leads to a font program.
pub(super) fn has_font_program(document: &Document, descriptor: &Object) -> bool {
    FONT_PROGRAMS.iter().any(|(key, _)| {
        let extent = document
            .get(descriptor, key)
            .stream()
            .and_then(|program| program.stream);
        extent.is_some_and(|extent| extent.len > 0)
    })
}

/// What a stream is used as.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Role {
    Image,
    Font(Kind),
    Profile,
    /// With its name, which may be empty.
    Attachment(String),
    /// Labelled as an embedded file, though nothing lists it as one. Forms keep fragments of XML so.
    UnlistedFile,
    /// The instructions of a form, a pattern or a glyph.
    Drawing,
    Metadata,
    CrossReference,
    Other,
}

impl Role {
    /// Whether it is one of the things that pages are drawn from.
    pub(super) fn is_for_drawing(&self) -> bool {
        matches!(
            self,
            Self::Image | Self::Font(_) | Self::Profile | Self::Drawing
        )
    }
}

pub(crate) struct Stream {
    pub object: Rc<Indirect>,
    pub filters: Vec<Filter>,
    pub(super) role: Role,
}

/// A stream's role shows mostly in what refers to it, so all objects come before any stream.
#[derive(Default)]
pub(crate) struct Inventory {
    streams: Vec<Entry>,
    roles: HashMap<u32, Role>,
}

impl Inventory {
    pub(crate) fn take(document: &Document) -> Result<Self, Fault> {
        let mut inventory = Self::default();
        inventory.complete(document, &HashSet::new(), |_| {})?;
        Ok(inventory)
    }

    /// Takes in all objects but those numbered in `left_out`. `look_at` is shown the outline of each.
    pub(super) fn complete(
        &mut self,
        document: &Document,
        left_out: &HashSet<u32>,
        mut look_at: impl FnMut(&Indirect),
    ) -> Result<(), Fault> {
        // In the file's order, so that reads are sequential and each object stream is decoded once.
        let mut numbers: Vec<u32> = document.table.in_use().map(|entry| entry.number).collect();
        numbers.retain(|number| !left_out.contains(number));
        numbers.sort_by_key(|&number| document.table.get(number).map(|entry| entry.place));
        for entry in numbers
            .into_iter()
            .filter_map(|number| document.table.get(number))
        {
            let Some(outline) = read(document, entry, Detail::Outline)? else {
                continue;
            };
            look_at(&outline);
            if outline.stream.is_some() {
                self.streams.push(entry);
            }
            if outline.gives_role
                && let Some(whole) = read(document, entry, Detail::Full)?
            {
                self.note_roles(document, &whole.object);
            }
        }
        Ok(())
    }

    /// Takes in a stream that was left out, if it has turned out to have a role other than `role`.
    pub(super) fn add_if_used_otherwise(&mut self, entry: Entry, role: &Role) {
        if self.roles.get(&entry.number).is_some_and(|it| it != role) {
            self.streams.push(entry);
        }
    }

    /// An `Err` of `visit` ends the walk.
    pub(crate) fn for_each_stream(
        &self,
        document: &Document,
        mut visit: impl FnMut(&Stream) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        for &entry in &self.streams {
            if let Some(stream) = self.read_stream(document, entry)? {
                visit(&stream)?;
            }
        }
        Ok(())
    }

    pub(super) fn read_stream(
        &self,
        document: &Document,
        entry: Entry,
    ) -> Result<Option<Stream>, Fault> {
        let object = read(document, entry, Detail::Full)?;
        let object = object.filter(|object| object.stream.is_some());
        Ok(object.map(|object| self.stream(document, Rc::new(object))))
    }

    /// `object`, in the role that is known of it so far.
    pub(super) fn stream(&self, document: &Document, object: Rc<Indirect>) -> Stream {
        let filters = document.filters(&object);
        let role = self.roles.get(&object.id.0).cloned();
        let role = role.unwrap_or_else(|| stated_role(document, &object.object, &filters));
        Stream {
            object,
            filters,
            role,
        }
    }

    /// Direct objects nest no deeper than the parser's limit.
    pub(super) fn note_roles(&mut self, document: &Document, object: &Object) {
        match object {
            Object::Array(items) => {
                if let [Object::Name(family), profile, ..] = &items[..]
                    && family == b"ICCBased"
                {
                    self.assign(&document.resolve(profile), Role::Profile);
                }
                items
                    .iter()
                    .for_each(|item| self.note_roles(document, item));
            }
            Object::Dictionary(dictionary) => {
                self.note_entries(document, dictionary);
                dictionary
                    .iter()
                    .for_each(|(_, value)| self.note_roles(document, value));
            }
            _ => {}
        }
    }

    fn note_entries(&mut self, document: &Document, dictionary: &Dictionary) {
        let entry = |key| document.entry(dictionary, key);
        for (key, kind) in FONT_PROGRAMS {
            let program = entry(key);
            let is_open_type = document.get(&program, "Subtype").is_name("OpenType");
            self.assign(
                &program,
                Role::Font(if is_open_type { OPEN_TYPE } else { kind }),
            );
        }
        self.assign(&entry("DestOutputProfile"), Role::Profile);
        let files = entry("EF");
        if files.is_dictionary() {
            let name = entry("UF")
                .text()
                .or_else(|| entry("F").text())
                .unwrap_or_default();
            // The end of a long name holds its extension.
            let name =
                &name[name.ceil_char_boundary(name.len().saturating_sub(LONGEST_NAME_SHOWN))..];
            self.assign_all(document, &files, &Role::Attachment(name.into()));
        }
        self.assign_all(document, &entry("CharProcs"), &Role::Drawing);
    }

    fn assign(&mut self, value: &Value, role: Role) {
        self.roles
            .extend(value.stream().map(|stream| (stream.id.0, role)));
    }

    /// The members are not read: a role counts only if its object turns out to be a stream.
    fn assign_all(&mut self, document: &Document, holder: &Value, role: &Role) {
        let Some(members) = holder.dictionary() else {
            return;
        };
        if document.work(members.len()).is_ok() {
            let numbers = members
                .iter()
                .filter_map(|(_, member)| member.as_reference().ok());
            self.roles
                .extend(numbers.map(|(number, _)| (number, role.clone())));
        }
    }
}

/// Damage is reported, and the object passed over.
fn read(document: &Document, entry: Entry, detail: Detail) -> Result<Option<Indirect>, Fault> {
    document.work(1)?;
    match document.read(entry, detail) {
        Err(fault) if fault.code != &general::UNREADABLE => {
            document.report(fault);
            Ok(None)
        }
        read => read,
    }
}

fn stated_role(document: &Document, stream: &Object, filters: &[Filter]) -> Role {
    let (kind, subtype) = (
        document.get(stream, "Type"),
        document.get(stream, "Subtype"),
    );
    match (
        kind.name().unwrap_or_default(),
        subtype.name().unwrap_or_default(),
    ) {
        (b"EmbeddedFile", _) => Role::UnlistedFile,
        (_, b"Image") => Role::Image,
        // A thumbnail need not say that it is an image.
        _ if filters::split_coding(filters).1.is_some() => Role::Image,
        (b"Metadata", _) => Role::Metadata,
        (b"XRef", _) => Role::CrossReference,
        (_, b"Form") => Role::Drawing,
        _ if document.get(stream, "PatternType").integer() == Some(1) => Role::Drawing,
        _ => Role::Other,
    }
}

impl Stream {
    /// Where it is, for findings. `page` is the first that uses it.
    pub(super) fn place(&self, page: Option<u64>) -> String {
        let number = self.object.id.0;
        match (&self.role, page) {
            (Role::Image, Some(page)) => format!("page {page}, image object {number}"),
            (Role::Image, None) => format!("image in object {number}"),
            (Role::Font(_), _) => format!("font in object {number}"),
            (Role::Profile, _) => format!("colour profile in object {number}"),
            (Role::Attachment(name), _) => format!("attachment '{name}' in object {number}"),
            (Role::UnlistedFile, _) => format!("attachment '' in object {number}"),
            _ => format!("object {number}"),
        }
    }

    /// Describes the bytes of [`Document::unwrapped`], if they are a file in their own right.
    pub(crate) fn part(&self, document: &Document, page: Option<u64>) -> Option<Part> {
        match &self.role {
            Role::Image => image_part(self.place(page), filters::split_coding(&self.filters).1?),
            Role::Font(kind) => Some(part_of_kind(self.place(page), *kind)),
            Role::Profile => Some(part_of_kind(self.place(page), PROFILE)),
            Role::Attachment(name) => Some(self.file(document).named(name)),
            Role::UnlistedFile => Some(self.file(document)),
            _ => None,
        }
    }

    fn file(&self, document: &Document) -> Part {
        let part = Part::component(self.place(None));
        match document.get(&self.object.object, "Subtype").name() {
            Some(mime_type) => part.declared_as(String::from_utf8_lossy(mime_type)),
            None => part,
        }
    }
}

/// Under any other filter, an image is bare samples or fax codes, and no file.
pub(super) fn image_part(place: String, coding: &Filter) -> Option<Part> {
    let demanded = |place, kind: Kind| part_of_kind(place, kind).must_be(kind.1);
    match coding.method()? {
        Method::Jpeg => Some(demanded(place, ("jpg", formats::JPEG.mime_type))),
        Method::Jpeg2000 => Some(demanded(place, ("jp2", formats::JP2.mime_type))),
        Method::Jbig2 => Some(part_of_kind(place, ("jb2", "image/x-jbig2"))),
        _ => None,
    }
}

fn part_of_kind(place: String, (extension, mime_type): Kind) -> Part {
    Part::component(place)
        .named(format!("resource.{extension}"))
        .declared_as(mime_type)
}
