//! Extension schemas: how a packet describes the properties that XMP does not predefine.

use super::super::context::{Context, Table};
use super::super::node::Owner;
use super::super::rules::{self, Found, tables};
use super::super::vocabulary::{Defined, Extensions};
use super::super::words::{lists, shown};
use super::qualified;
use super::values::{Types, normal};
use crate::parse::xmp::{ArrayKind, Form, Property, Value, Xmp};

const EXTENSION: &str = "http://www.aiim.org/pdfa/ns/extension/";

/// One of the four structures that a description is made of.
struct Shape {
    namespace: &'static str,
    prefix: &'static str,
    fields: &'static str,
}

const SCHEMA_SHAPE: Shape = Shape {
    namespace: "http://www.aiim.org/pdfa/ns/schema#",
    prefix: "pdfaSchema",
    fields: "schema namespaceURI prefix property valueType",
};
const PROPERTY_SHAPE: Shape = Shape {
    namespace: "http://www.aiim.org/pdfa/ns/property#",
    prefix: "pdfaProperty",
    fields: "name valueType category description",
};
const TYPE_SHAPE: Shape = Shape {
    namespace: "http://www.aiim.org/pdfa/ns/type#",
    prefix: "pdfaType",
    fields: "type namespaceURI prefix description field",
};
const FIELD_SHAPE: Shape = Shape {
    namespace: "http://www.aiim.org/pdfa/ns/field#",
    prefix: "pdfaField",
    fields: "name valueType description",
};

tables! {
    static CONTAINER: Property = {
        "extension-container" "6.7.8" "6.6.2.3.3" "" => container,
            "Extension schemas are in the bag pdfaExtension:schemas.";
    }
    static ANY: Entry = {
        "extension-fields" "6.7.8" "6.6.2.3.2" "" => known_fields,
            "The description of an extension schema has only the fields that PDF/A defines.";
    }
    static SCHEMA: Entry = {
        "schema-name" "6.7.8" "6.6.2.3.3" "" => |_, described| described.text("schema"),
            "An XMP extension schema has the text pdfaSchema:schema.";
        "schema-namespace" "6.7.8" "6.6.2.3.3" "" => |_, described| described.text("namespaceURI"),
            "An XMP extension schema has the URI pdfaSchema:namespaceURI.";
        "schema-prefix" "6.7.8" "6.6.2.3.3" "" => |_, described| described.text("prefix"),
            "An XMP extension schema has the text pdfaSchema:prefix.";
        "schema-properties" "6.7.8" "6.6.2.3.3" "" => |_, described| described.sequence("property"),
            "An XMP extension schema's properties are in the sequence pdfaSchema:property.";
        "schema-types" "6.7.8" "6.6.2.3.3" "" => |_, described| described.sequence("valueType"),
            "An XMP extension schema's types are in the sequence pdfaSchema:valueType.";
    }
    static PROPERTY: Entry = {
        "property-name" "6.7.8" "6.6.2.3.3" "" => |_, described| described.text("name"),
            "A property in an XMP extension schema has the text pdfaProperty:name.";
        "property-type" "6.7.8" "6.6.2.3.3" "" => value_type, "A property's pdfaProperty:valueType is a defined type.";
        "property-category" "6.7.8" "6.6.2.3.3" "" => category,
            "A property's pdfaProperty:category is internal or external.";
        "property-description" "6.7.8" "6.6.2.3.3" "" => |_, described| described.text("description"),
            "A property in an XMP extension schema has the text pdfaProperty:description.";
    }
    static TYPE: Entry = {
        "type-name" "6.7.8" "6.6.2.3.3" "" => |_, described| described.text("type"),
            "A type in an XMP extension schema has the text pdfaType:type.";
        "type-namespace" "6.7.8" "6.6.2.3.3" "" => |_, described| described.text("namespaceURI"),
            "A type in an XMP extension schema has the URI pdfaType:namespaceURI.";
        "type-prefix" "6.7.8" "6.6.2.3.3" "" => |_, described| described.text("prefix"),
            "A type in an XMP extension schema has the text pdfaType:prefix.";
        "type-description" "6.7.8" "6.6.2.3.3" "" => |_, described| described.text("description"),
            "A type in an XMP extension schema has the text pdfaType:description.";
        "type-fields" "6.7.8" "6.6.2.3.3" "" => |_, described| described.sequence("field"),
            "A type's fields are in the sequence pdfaType:field.";
    }
    static FIELD: Entry = {
        "field-name" "6.7.8" "6.6.2.3.3" "" => |_, described| described.text("name"),
            "A field in an XMP extension schema has the text pdfaField:name.";
        "field-type" "6.7.8" "6.6.2.3.3" "" => value_type, "A field's pdfaField:valueType is a defined type.";
        "field-description" "6.7.8" "6.6.2.3.3" "" => |_, described| described.text("description"),
            "A field in an XMP extension schema has the text pdfaField:description.";
    }
}

impl Shape {
    fn text<'v>(&self, value: &'v Value, name: &str) -> Option<&'v str> {
        value.field(self.namespace, name)?.text()
    }

    fn items<'v>(&self, value: &'v Value, name: &str) -> &'v [Value] {
        value.field(self.namespace, name).map_or(&[], Value::items)
    }

    /// The name and the type of each property or field.
    fn declarations<'v>(
        &'v self,
        items: &'v [Value],
    ) -> impl Iterator<Item = (String, String)> + 'v {
        items.iter().filter_map(|item| {
            Some((
                self.text(item, "name")?.into(),
                self.text(item, "valueType")?.into(),
            ))
        })
    }
}

impl Extensions {
    pub(super) fn read(xmp: &Xmp) -> Self {
        let mut all = Self::default();
        for schema in xmp.get(EXTENSION, "schemas").map_or(&[][..], Value::items) {
            if let Some(namespace) = SCHEMA_SHAPE.text(schema, "namespaceURI") {
                let properties =
                    PROPERTY_SHAPE.declarations(SCHEMA_SHAPE.items(schema, "property"));
                all.properties
                    .entry(namespace.into())
                    .or_default()
                    .extend(properties);
            }
            for kind in SCHEMA_SHAPE.items(schema, "valueType") {
                let namespace = TYPE_SHAPE
                    .text(kind, "namespaceURI")
                    .unwrap_or_default()
                    .into();
                let fields = FIELD_SHAPE
                    .declarations(TYPE_SHAPE.items(kind, "field"))
                    .collect();
                all.types.extend(
                    TYPE_SHAPE
                        .text(kind, "type")
                        .map(|name| (normal(name), Defined { namespace, fields })),
                );
            }
        }
        all
    }
}

/// The description of one schema, property, type or field.
struct Entry<'a> {
    value: &'a Value,
    shape: &'a Shape,
    types: &'a Types<'a>,
}

impl Entry<'_> {
    fn fields(&self) -> &[Property] {
        if let Form::Struct(fields) = &self.value.form {
            fields
        } else {
            &[]
        }
    }

    /// Finds that a field has another prefix or another form. `None` if it is not there.
    fn field(&self, name: &str, has_form: impl Fn(&Form) -> bool) -> Option<Found> {
        let field = self
            .fields()
            .iter()
            .find(|field| field.name == name && field.namespace == self.shape.namespace)?;
        Some(if field.prefix != self.shape.prefix {
            Some(wrong_prefix(field))
        } else {
            (!has_form(&field.value.form)).then(|| {
                format!(
                    "In an XMP extension schema, {} has the wrong kind of value.",
                    qualified(field)
                )
            })
        })
    }

    fn text(&self, name: &str) -> Found {
        self.field(name, |form| matches!(form, Form::Simple(_)))
            .unwrap_or_else(|| {
                Some(format!(
                    "An XMP extension schema lacks a {}:{name}.",
                    self.shape.prefix
                ))
            })
    }

    fn sequence(&self, name: &str) -> Found {
        self.field(name, |form| matches!(form, Form::Array(ArrayKind::Seq, _)))?
    }

    fn choice(&self, name: &str, is_allowed: impl Fn(&str) -> bool) -> Found {
        let other = self
            .shape
            .text(self.value, name)
            .filter(|text| !is_allowed(text));
        self.text(name).or_else(|| {
            other.map(|text| {
                let (prefix, text) = (self.shape.prefix, shown(text.as_bytes()));
                format!(
                    "In an XMP extension schema, {prefix}:{name} is '{text}', which is not defined."
                )
            })
        })
    }
}

pub(super) fn is_container(property: &Property) -> bool {
    property.namespace == EXTENSION && property.name == "schemas"
}

pub(super) fn check(context: &Context, xmp: &Xmp, types: &Types, owner: Owner) {
    fn apply<'a>(context: &Context, table: &Table<Entry<'a>>, entry: &Entry<'a>, owner: Owner) {
        context.apply(ANY, entry, owner);
        context.apply(table, entry, owner);
    }
    let Some(container) = xmp
        .properties
        .iter()
        .find(|property| is_container(property))
    else {
        return;
    };
    context.apply(CONTAINER, container, owner);
    for schema in container.value.items() {
        apply(
            context,
            SCHEMA,
            &Entry {
                value: schema,
                shape: &SCHEMA_SHAPE,
                types,
            },
            owner,
        );
        for value in SCHEMA_SHAPE.items(schema, "property") {
            apply(
                context,
                PROPERTY,
                &Entry {
                    value,
                    shape: &PROPERTY_SHAPE,
                    types,
                },
                owner,
            );
        }
        for kind in SCHEMA_SHAPE.items(schema, "valueType") {
            apply(
                context,
                TYPE,
                &Entry {
                    value: kind,
                    shape: &TYPE_SHAPE,
                    types,
                },
                owner,
            );
            for value in TYPE_SHAPE.items(kind, "field") {
                apply(
                    context,
                    FIELD,
                    &Entry {
                        value,
                        shape: &FIELD_SHAPE,
                        types,
                    },
                    owner,
                );
            }
        }
    }
}

fn container(_: &Context, property: &Property) -> Found {
    rules::when(
        !matches!(property.value.form, Form::Array(ArrayKind::Bag, _)),
        "The XMP extension schemas are not in a bag.",
    )
    .or_else(|| (property.prefix != "pdfaExtension").then(|| wrong_prefix(property)))
}

fn wrong_prefix(property: &Property) -> String {
    format!(
        "In an XMP extension schema, {} has the wrong prefix.",
        qualified(property)
    )
}

fn known_fields(_: &Context, entry: &Entry) -> Found {
    let is_known = |field: &&Property| {
        field.namespace == entry.shape.namespace && lists(entry.shape.fields, field.name.as_bytes())
    };
    entry
        .fields()
        .iter()
        .find(|field| !is_known(field))
        .map(|field| {
            format!(
                "An XMP extension schema has the field {}, which PDF/A does not define.",
                qualified(field)
            )
        })
}

fn value_type(_: &Context, entry: &Entry) -> Found {
    entry.choice("valueType", |kind| entry.types.is_known(kind))
}

fn category(_: &Context, entry: &Entry) -> Found {
    entry.choice("category", |category| {
        matches!(category, "internal" | "external")
    })
}
