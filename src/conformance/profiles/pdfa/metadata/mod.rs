//! XMP metadata: its packets, its properties and the PDF/A identification.

mod extension;
mod identification;
mod info;
mod schemas;
mod values;

use std::collections::HashSet;

pub(super) use identification::{Claim, claim};
pub(super) use values::is_media_type;

use super::context::{Context, Role};
use super::node::Node;
use super::rules::{self, Found, forbid, one_of, require, tables, when};
use super::vocabulary::Extensions;
use super::words::shown;

use crate::parse::xmp::{self, Form, Property, Xmp, ns};

use values::Types;

tables! {
    @with extension, identification, info;
    static CATALOG: Node = {
        "metadata" "6.7.2" "6.6.2.1" "6.7.2.1" => has_metadata,
            "The catalogue has a metadata stream, of Type Metadata and Subtype XML.";
        "metadata-filter" "6.7.2" "" "" =>
            |_, catalog| forbid(&catalog.get("Metadata"), "Filter", "The catalogue's metadata is not plain text"),
            "The catalogue's metadata stream has no filter.";
    }
    static PACKET: Packet = {
        "xmp-syntax" "6.7.9" "6.6.2.1" "6.7.2.1" => syntax, "A metadata stream is well-formed XMP.";
        "xmp-bytes" "6.7.5" "6.6.2.1" "6.7.2.1" => |_, packet| header_attribute(packet, "bytes"),
            "The header of an XMP packet has no attribute bytes.";
        "xmp-encoding" "6.7.5" "6.6.2.1" "6.7.2.1" => |_, packet| header_attribute(packet, "encoding"),
            "The header of an XMP packet has no attribute encoding.";
        "xmp-utf-8" "" "6.6.2.1" "6.7.2.1" => |_, packet| when(!packet.is_utf_8, "XMP metadata is not in UTF-8."),
            "XMP is in UTF-8.";
    }
    static PROPERTY: Defined = {
        "xmp-property" "6.7.9" "6.6.2.3.1" "" => defined,
            "Each XMP property is a standard one, or is defined by an extension schema in the file.";
        "xmp-value" "6.7.9" "6.6.2.3.1" "" => typed, "The value of an XMP property has the type that its schema gives it.";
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

pub(super) fn check_document(context: &Context, catalog: &Node) {
    context.check(CATALOG, catalog);
    let stream = catalog.get("Metadata");
    if let Some((xmp, extensions)) = check_packet(context, &stream) {
        context.apply(identification::IDENTIFICATION, &xmp, stream.owner);
        info::check(context, &xmp);
        context.extensions.get_or_init(|| extensions);
    }
}

/// The metadata of any dictionary but the catalogue. Part 1 has no rules for it.
pub(super) fn check_component(context: &Context, holder: &Node) {
    let stream = holder.get("Metadata");
    if context.is_part_1() || stream.stream().is_none() || holder.get("Type").is_name("Catalog") {
        return;
    }
    // In a dictionary that only lists things by name, such as resources, it could be anything.
    let has_fixed_keys = holder.stream().is_some() || holder.get("Type").name().is_some();
    if has_fixed_keys
        || stream.get("Type").is_name("Metadata")
        || stream.get("Subtype").is_name("XML")
    {
        check_packet(context, &stream);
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
    let (stream, wrong) = (
        catalog.get("Metadata"),
        "The catalogue's metadata is not labelled as XMP",
    );
    when(
        stream.stream().is_none(),
        "The catalogue has no metadata stream.",
    )
    .or_else(|| require(&stream, "Type", one_of("Metadata"), wrong))
    .or_else(|| require(&stream, "Subtype", one_of("XML"), wrong))
}

fn syntax(_: &Context, packet: &Packet) -> Found {
    match &packet.xmp {
        Err(reason) => Some(reason.clone()),
        Ok(Xmp {
            deviation: Some(how),
            ..
        }) => Some(format!("In XMP metadata, {how}.")),
        Ok(xmp) => repeated(&xmp.properties)
            .map(|property| format!("XMP metadata states {} twice.", qualified(property))),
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
    Some(format!(
        "The header of an XMP packet has the attribute {name}='{}'.",
        shown(value.as_bytes())
    ))
}

fn defined(_: &Context, Defined { property, types }: &Defined) -> Found {
    let namespace = shown(property.namespace.as_bytes());
    types.of(property).is_none().then(|| {
        format!(
            "No schema defines the XMP property {} ({namespace}).",
            qualified(property)
        )
    })
}

fn typed(_: &Context, Defined { property, types }: &Defined) -> Found {
    let kind = types.of(property)?;
    (!types.fits(&property.value, kind)).then(|| {
        format!(
            "The XMP property {} is not a valid {}.",
            qualified(property),
            shown(kind.as_bytes())
        )
    })
}
