//! A PDF's images, font programs, colour profiles and attachments.

use std::collections::BTreeMap;

use lopdf::{Dictionary, Object, ObjectId};

use super::{Resource, Visitor};
use crate::parse::pdf::indirect::Indirect;
use crate::parse::pdf::{Document, Value, filters};
use crate::source::{Fault, Scan, Source, general};

/// The extension and MIME type of a kind of resource.
type Format = (&'static str, &'static str);

/// The filters whose data is a file format. Under any other, an image is bare samples.
const IMAGE_FILTERS: [(&[u8], Format); 3] = [
    (b"DCTDecode", ("jpg", "image/jpeg")),
    (b"JPXDecode", ("jp2", "image/jp2")),
    (b"JBIG2Decode", ("jb2", "image/x-jbig2")),
];
const FONT_PROGRAMS: [(&str, Format); 3] = [
    ("FontFile", ("pfa", "application/x-font-type1")),
    ("FontFile2", ("ttf", "font/ttf")),
    ("FontFile3", ("cff", "font/x-cff")),
];
const OPEN_TYPE: Format = ("otf", "font/otf");
const PROFILE: Format = ("icc", "application/vnd.iccprofile");

/// What a stream is used as.
enum Role {
    Known(&'static str, Format),
    /// With its name.
    Attachment(Option<String>),
}

/// A stream's role shows mostly in what refers to it, so all objects are gone through before any is visited.
struct Survey<'d, 'a, 'l> {
    document: &'d Document<'a, 'l>,
    roles: BTreeMap<ObjectId, Role>,
}

pub(super) fn resources(source: Source, scan: &mut Scan, visit: &mut Visitor) -> Result<(), Fault> {
    let document = &open(source, scan)?;
    let mut survey = Survey {
        document,
        roles: BTreeMap::new(),
    };
    for entry in document.table.in_use() {
        document.work(1)?;
        if let Some(indirect) = document.object((entry.number, entry.generation)) {
            survey.stream(&indirect);
            survey.references(&indirect.object);
        }
    }
    for (id, role) in survey.roles {
        if let Some(stream) = document.object(id) {
            offer(document, &stream, role, visit)?;
        }
    }
    Ok(())
}

pub(super) fn metadata(source: Source, scan: &mut Scan) -> Result<Option<Vec<u8>>, Fault> {
    let document = open(source, scan)?;
    document
        .get(&document.catalog(), "Metadata")
        .stream()
        .map(|stream| document.stream_data(stream))
        .transpose()
}

fn open<'a, 'l>(source: Source<'a>, scan: &'a mut Scan<'l>) -> Result<Document<'a, 'l>, Fault> {
    let document = Document::open(source, scan)?;
    if document.is_locked() {
        return Err(
            general::ENCRYPTED.at(0, "The PDF is encrypted, so nothing inside it can be read.")
        );
    }
    Ok(document)
}

impl Survey<'_, '_, '_> {
    /// The roles that a stream states itself.
    fn stream(&mut self, stream: &Indirect) {
        if stream.stream.is_none() {
            return;
        }
        let image =
            image_format(&self.document.filters(stream)).map(|format| Role::Known("image", format));
        if let Some(role) = stream
            .has_type(b"EmbeddedFile")
            .then_some(Role::Attachment(None))
            .or(image)
        {
            self.roles.entry(stream.id).or_insert(role);
        }
    }

    /// Direct objects nest no deeper than the parser's limit.
    fn references(&mut self, object: &Object) {
        match object {
            Object::Array(items) => {
                if let [Object::Name(family), profile, ..] = &items[..]
                    && family == b"ICCBased"
                {
                    self.assign(
                        &self.document.resolve(profile),
                        Role::Known("colour profile", PROFILE),
                    );
                }
                items.iter().for_each(|item| self.references(item));
            }
            Object::Dictionary(dictionary) => {
                self.dictionary(dictionary);
                dictionary
                    .iter()
                    .for_each(|(_, value)| self.references(value));
            }
            _ => {}
        }
    }

    fn dictionary(&mut self, dictionary: &Dictionary) {
        let document = self.document;
        for (key, format) in FONT_PROGRAMS {
            let program = document.entry(dictionary, key);
            let is_open_type = document.get(&program, "Subtype").is_name("OpenType");
            self.assign(
                &program,
                Role::Known("font", if is_open_type { OPEN_TYPE } else { format }),
            );
        }
        self.assign(
            &document.entry(dictionary, "DestOutputProfile"),
            Role::Known("colour profile", PROFILE),
        );
        for (_, file) in document
            .entry(dictionary, "EF")
            .dictionary()
            .into_iter()
            .flatten()
        {
            let name = document
                .entry(dictionary, "UF")
                .text()
                .or_else(|| document.entry(dictionary, "F").text());
            self.assign(&document.resolve(file), Role::Attachment(name));
        }
    }

    fn assign(&mut self, value: &Value, role: Role) {
        self.roles
            .extend(value.stream().map(|stream| (stream.id, role)));
    }
}

fn image_format(filters: &[filters::Filter]) -> Option<Format> {
    IMAGE_FILTERS
        .iter()
        .find(|(name, _)| filters.last().is_some_and(|last| last.name == *name))
        .map(|(_, format)| *format)
}

fn offer(
    document: &Document,
    stream: &Indirect,
    role: Role,
    visit: &mut Visitor,
) -> Result<(), Fault> {
    let number = stream.id.0;
    let (place, name, media_type) = match role {
        Role::Known(what, (extension, media_type)) => (
            format!("{what} in object {number}"),
            format!("resource.{extension}"),
            Some(media_type.to_owned()),
        ),
        Role::Attachment(name) => {
            let name = name.unwrap_or_default();
            let media_type = document
                .get(&stream.object, "Subtype")
                .name()
                .map(|own| String::from_utf8_lossy(own).into_owned());
            (
                format!("attachment '{name}' in object {number}"),
                name,
                media_type,
            )
        }
    };
    let filters = document.filters(stream);
    let wrapping = &filters[..filters.len() - usize::from(image_format(&filters).is_some())];
    // Data that needs no decoding is lent where it lies, whatever its size.
    if let Some(source) = document
        .clear_data(stream, &filters)
        .filter(|_| wrapping.is_empty())
    {
        return visit(Resource {
            place,
            name,
            media_type,
            source,
        });
    }
    let decoded = document.encoded_data(stream, &filters).and_then(|data| {
        document.with_scan(|scan| {
            filters::decode(data.into_owned(), wrapping, number, stream.offset, scan)
        })
    });
    match decoded {
        Ok(bytes) => visit(Resource {
            place,
            name,
            media_type,
            source: Source::from(&bytes[..]),
        }),
        Err(fault) => {
            document.report(general::UNSUPPORTED.at(
                fault.offset,
                format!("The {place} could not be taken out. {fault}"),
            ));
            Ok(())
        }
    }
}
