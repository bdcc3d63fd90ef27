//! XMP metadata: its packets, its properties and the PDF/A identification.

mod extension;
mod info;
mod schemas;
mod values;

use std::collections::HashSet;

pub(super) use values::is_media_type;

use super::context::{Context, Role};
use super::node::Node;
use super::rules::{self, Found, Level, Target, forbid, require_name, tables, when};
use super::vocabulary::Extensions;
use super::words::shown;
use crate::parse::pdf::Document;
use crate::parse::xmp::{self, Form, Property, Xmp, ns};
use crate::source::{Fault, Scan, Source};
use values::Types;

tables! {
    @with extension, info;
    static CATALOG: Node = {
        "metadata" "6.7.2" "6.6.2.1" => has_metadata,
            "The catalogue has a metadata stream, of Type Metadata and Subtype XML.";
        "metadata-filter" "6.7.2" "" => |_, catalog| forbid(&catalog.get("Metadata"), "Filter"),
            "The catalogue's metadata stream has no filter.";
    }
    static PACKET: Packet = {
        "xmp-syntax" "6.7.9" "6.6.2.1" => syntax, "A metadata stream is well-formed XMP.";
        "xmp-bytes" "6.7.5" "6.6.2.1" => |_, packet| header_attribute(packet, "bytes"),
            "The header of an XMP packet has no attribute bytes.";
        "xmp-encoding" "6.7.5" "6.6.2.1" => |_, packet| header_attribute(packet, "encoding"),
            "The header of an XMP packet has no attribute encoding.";
        "xmp-utf-8" "" "6.6.2.1" => |_, packet| when(!packet.is_utf_8, "It is in another encoding."),
            "XMP is in UTF-8.";
    }
    static PROPERTY: Defined = {
        "xmp-property" "6.7.9" "6.6.2.3.1" => defined,
            "Each XMP property is a standard one, or is defined by an extension schema in the file.";
        "xmp-value" "6.7.9" "6.6.2.3.1" => typed, "The value of an XMP property has the type that its schema gives it.";
    }
    static MAIN: Xmp = {
        "identification" "6.7.11" "6.6.4" => identification, "The catalogue's metadata has the PDF/A identification.";
        "identified-part" "6.7.11" "6.6.4" => part, "pdfaid:part is the part of ISO 19005 that is checked.";
        "identified-level" "6.7.11" "6.6.4" => level,
            "pdfaid:conformance is the level that is checked, or a higher one.";
        "identification-prefix" "6.7.11" "6.6.4" => prefix,
            "The properties of the identification have the prefix pdfaid.";
    }
}

struct Packet {
    /// Or why it cannot be read.
    xmp: Result<Xmp, String>,
    is_utf_8: bool,
}

struct Defined<'a> {
    property: &'a Property,
    types: &'a Types<'a>,
}

/// The part and the level that a file says it conforms to.
pub(super) fn claim(source: Source, scan: &mut Scan) -> Result<Option<Target>, Fault> {
    let document = Document::open(source, scan)?;
    let catalog = document.catalog();
    let metadata = document.get(&catalog, "Metadata");
    let Some(stream) = metadata.stream() else {
        return Ok(None);
    };
    let data = document.stream_data(stream)?;
    let xmp = match document.with_scan(|scan| Xmp::parse(&data, stream.offset, scan)) {
        Err(fault) if fault.code == &xmp::MALFORMED => return Ok(None),
        other => other?,
    };
    // A part without its level is still a claim, and fails as one.
    let level = claimed_level(&xmp).unwrap_or(Level::B);
    Ok(claimed_part(&xmp).map(|part| Target {
        part,
        level: if part == 1 && level == Level::U {
            Level::B
        } else {
            level
        },
    }))
}

fn claimed_part(xmp: &Xmp) -> Option<u8> {
    xmp.text(ns::PDFA_ID, "part")?.trim().parse().ok()
}

fn claimed_level(xmp: &Xmp) -> Option<Level> {
    match xmp.text(ns::PDFA_ID, "conformance")? {
        "A" => Some(Level::A),
        "B" => Some(Level::B),
        "U" => Some(Level::U),
        _ => None,
    }
}

pub(super) fn check_document(context: &Context, catalog: &Node) {
    context.check(CATALOG, catalog);
    let stream = catalog.get("Metadata");
    if let Some((xmp, extensions)) = check_packet(context, &stream) {
        context.apply(MAIN, &xmp, stream.owner);
        info::check(context, &xmp);
        context.extensions.get_or_init(|| extensions);
    }
}

/// The metadata of a page, an image, a font program or the like. Part 1 has rules only for the catalogue's.
pub(super) fn check_component(context: &Context, holder: &Node) {
    if !context.is_part_1() {
        check_packet(context, &holder.get("Metadata"));
    }
}

fn check_packet(context: &Context, stream: &Node) -> Option<(Xmp, Extensions)> {
    let data = context
        .is_new(Role::Metadata, stream)
        .then(|| context.data(stream))??;
    let xmp = match context
        .document
        .with_scan(|scan| Xmp::parse(&data, stream.offset_or(0), scan))
    {
        Err(fault) if fault.code == &xmp::MALFORMED => Err(fault.text),
        other => Ok(context.keep(other)?),
    };
    // UTF-16 and UTF-32 have a zero byte in their first character.
    let packet = Packet {
        xmp,
        is_utf_8: str::from_utf8(&data).is_ok() && !data.iter().take(4).any(|&byte| byte == 0),
    };
    context.apply(PACKET, &packet, stream.owner);
    let xmp = packet.xmp.ok()?;
    let extensions = Extensions::read(&xmp);
    let types = Types {
        part: context.target.part,
        local: &extensions,
        main: context.extensions.get(),
    };
    extension::check(context, &xmp, &types, stream.owner);
    for property in xmp
        .properties
        .iter()
        .filter(|property| !extension::is_container(property) && property.namespace != ns::RDF)
    {
        context.apply(
            PROPERTY,
            &Defined {
                property,
                types: &types,
            },
            stream.owner,
        );
    }
    Some((xmp, extensions))
}

fn qualified(property: &Property) -> String {
    shown(format!("{}:{}", property.prefix, property.name).as_bytes())
}

fn has_metadata(_: &Context, catalog: &Node) -> Found {
    let stream = catalog.get("Metadata");
    when(stream.stream().is_none(), "It has no such stream.")
        .or_else(|| require_name(&stream, "Type", "Metadata"))
        .or_else(|| require_name(&stream, "Subtype", "XML"))
}

fn syntax(_: &Context, packet: &Packet) -> Found {
    match &packet.xmp {
        Err(reason) => Some(reason.clone()),
        Ok(Xmp {
            deviation: Some(how),
            ..
        }) => Some(format!("In its RDF, {how}.")),
        Ok(xmp) => repeated(&xmp.properties)
            .map(|property| format!("It states {} twice.", qualified(property))),
    }
}

fn repeated(properties: &[Property]) -> Option<&Property> {
    fn within(value: &xmp::Value) -> Option<&Property> {
        match &value.form {
            Form::Simple(_) => None,
            Form::Struct(fields) => repeated(fields),
            Form::Array(_, items) => items.iter().find_map(within),
        }
    }
    let mut seen = HashSet::new();
    properties.iter().find_map(|property| {
        if seen.insert((&property.namespace, &property.name)) {
            within(&property.value)
        } else {
            Some(property)
        }
    })
}

fn header_attribute(packet: &Packet, name: &str) -> Found {
    let (_, value) = packet
        .xmp
        .as_ref()
        .ok()?
        .header
        .iter()
        .find(|(key, _)| key == name)?;
    Some(format!("It has {name}='{}'.", shown(value.as_bytes())))
}

fn defined(_: &Context, Defined { property, types }: &Defined) -> Found {
    let namespace = shown(property.namespace.as_bytes());
    types
        .of(property)
        .is_none()
        .then(|| format!("{} ({namespace}) is not defined.", qualified(property)))
}

fn typed(_: &Context, Defined { property, types }: &Defined) -> Found {
    let kind = types.of(property)?;
    (!types.fits(&property.value, kind)).then(|| {
        format!(
            "{} is not a valid {}.",
            qualified(property),
            shown(kind.as_bytes())
        )
    })
}

fn is_identified(xmp: &Xmp) -> bool {
    xmp.properties
        .iter()
        .any(|property| property.namespace == ns::PDFA_ID)
}

fn identification(_: &Context, xmp: &Xmp) -> Found {
    when(!is_identified(xmp), "It has no property of that schema.")
}

fn misstated(xmp: &Xmp, name: &str, is_right: bool) -> Found {
    let stated = xmp
        .text(ns::PDFA_ID, name)
        .map_or("missing".into(), |text| {
            format!("'{}'", shown(text.as_bytes()))
        });
    (is_identified(xmp) && !is_right).then(|| format!("It is {stated}."))
}

fn part(context: &Context, xmp: &Xmp) -> Found {
    misstated(xmp, "part", claimed_part(xmp) == Some(context.target.part))
}

fn level(context: &Context, xmp: &Xmp) -> Found {
    let level = claimed_level(xmp).filter(|&level| level != Level::U || !context.is_part_1());
    misstated(xmp, "conformance", level >= Some(context.target.level))
}

fn prefix(_: &Context, xmp: &Xmp) -> Found {
    let other = xmp
        .properties
        .iter()
        .find(|property| property.namespace == ns::PDFA_ID && property.prefix != "pdfaid")?;
    Some(format!("One is written {}.", qualified(other)))
}
