//! XMP packets as the data model of ISO 16684-1: properties with simple, structure and array values.

use std::borrow::Cow;
use std::collections::HashSet;

use roxmltree::{Attribute, Node};

use super::xml_tree;
use crate::source::{Fault, Scan, codes, general};

codes! {
    MALFORMED: Warning "xmp.malformed" "An XMP packet is not well-formed XML, or holds no RDF, so it was not read.";
}

/// A tree takes up to 18 times its text in memory. Editors' histories make the only packets that are larger.
const LARGEST_PACKET: usize = 3 << 20;
/// Enough for 5,000 attributes on one element, or for 150 prefixes in a packet of the largest size.
const MOST_COMPARISONS: u64 = 1 << 25;

/// The namespaces that tools look properties up in.
pub(crate) mod ns {
    pub(crate) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    pub(crate) const XML: &str = "http://www.w3.org/XML/1998/namespace";
    pub(crate) const DC: &str = "http://purl.org/dc/elements/1.1/";
    pub(crate) const XMP: &str = "http://ns.adobe.com/xap/1.0/";
    pub(crate) const PDF: &str = "http://ns.adobe.com/pdf/1.3/";
    pub(crate) const PDFA_ID: &str = "http://www.aiim.org/pdfa/ns/id/";
}

/// One packet.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Xmp {
    /// The attributes of `<?xpacket begin=... ?>`; none when the packet has no wrapper.
    pub header: Vec<(String, String)>,
    /// The properties of every `rdf:Description`, in order, with any repeats.
    pub properties: Vec<Property>,
    /// The first way in which the RDF leaves the syntax that XMP allows.
    pub deviation: Option<String>,
}

/// A property, a field of a structure, or a qualifier.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Property {
    pub namespace: String,
    pub prefix: String,
    pub name: String,
    pub value: Value,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Value {
    pub form: Form,
    /// `xml:lang`.
    pub language: Option<String>,
    /// The other qualifiers.
    pub qualifiers: Vec<Property>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    /// Text, or the URI of `rdf:resource`.
    Simple(String),
    Struct(Vec<Property>),
    Array(ArrayKind, Vec<Value>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ArrayKind {
    Bag,
    Seq,
    Alt,
}

impl Xmp {
    /// Reads a packet in any Unicode encoding. `offset` is where it lies in the file.
    ///
    /// The fault is [`MALFORMED`], a warning, or [`general::LIMIT`].
    pub(crate) fn parse(bytes: &[u8], offset: u64, scan: &Scan) -> Result<Self, Fault> {
        if bytes.len() > LARGEST_PACKET {
            let text = format!(
                "Not read: an XMP packet of {} bytes is larger than {LARGEST_PACKET}.",
                bytes.len()
            );
            return Err(general::LIMIT.at(offset, text));
        }
        let malformed = |cause: &dyn std::fmt::Display| {
            MALFORMED.at(offset, format!("The XMP was not read: {cause}."))
        };
        let text = utf32(bytes)
            .map(Cow::Owned)
            .or_else(|| xml_tree::decode(bytes).ok());
        let text = text.ok_or_else(|| malformed(&"it is not in a Unicode encoding"))?;
        if comparisons(&text) > MOST_COMPARISONS {
            return Err(general::LIMIT.at(
                offset,
                "Not read: an XMP packet has too many attributes or namespaces.",
            ));
        }
        let document =
            xml_tree::parse(without_padding(&text)).map_err(|error| malformed(&error))?;
        let rdf = document.descendants().find(|node| is_rdf(*node, "RDF"));
        let rdf = rdf.ok_or_else(|| malformed(&"it has no rdf:RDF element"))?;

        let mut reader = Reader {
            scan,
            offset,
            deviation: None,
        };
        let (mut properties, mut subject) = (Vec::new(), None);
        for description in rdf.children().filter(Node::is_element) {
            if !is_rdf(description, "Description") {
                reader.deviate(description, "stands where rdf:Description is expected");
            }
            let about = description
                .attribute((ns::RDF, "about"))
                .filter(|about| !about.is_empty());
            if about.is_some_and(|about| *subject.get_or_insert(about) != about) {
                reader.deviate(
                    description,
                    "is about another resource than the one before it",
                );
            }
            properties.extend(reader.fields(description, 0)?);
        }
        let mut instructions = document.descendants().filter_map(|node| node.pi());
        let header = instructions
            .find(|pi| pi.target == "xpacket" && pi.value.is_some_and(|v| v.contains("begin")));
        let header = pseudo_attributes(header.and_then(|pi| pi.value).unwrap_or_default());
        Ok(Self {
            header,
            properties,
            deviation: reader.deviation,
        })
    }

    pub(crate) fn get(&self, namespace: &str, name: &str) -> Option<&Value> {
        find(&self.properties, namespace, name)
    }

    /// See [`Value::text`].
    pub(crate) fn text(&self, namespace: &str, name: &str) -> Option<&str> {
        self.get(namespace, name)?.text()
    }

    /// The text of each item of an array, or of a simple value.
    pub(crate) fn texts(&self, namespace: &str, name: &str) -> impl Iterator<Item = &str> {
        self.get(namespace, name)
            .map_or(&[][..], Value::items)
            .iter()
            .filter_map(Value::text)
    }
}

impl Value {
    fn of(form: Form) -> Self {
        Self {
            form,
            language: None,
            qualifiers: Vec::new(),
        }
    }

    /// A simple value; of an array, the `x-default` item or else the first.
    pub(crate) fn text(&self) -> Option<&str> {
        match &self.form {
            Form::Simple(text) => Some(text),
            Form::Struct(_) => None,
            Form::Array(_, items) => items
                .iter()
                .find(|item| item.language.as_deref() == Some("x-default"))
                .or(items.first())?
                .text(),
        }
    }

    /// The items of an array; any other value is its own only item.
    pub(crate) fn items(&self) -> &[Self] {
        match &self.form {
            Form::Array(_, items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// A field of a structure.
    pub(crate) fn field(&self, namespace: &str, name: &str) -> Option<&Self> {
        match &self.form {
            Form::Struct(fields) => find(fields, namespace, name),
            _ => None,
        }
    }
}

impl Property {
    fn is(&self, namespace: &str, name: &str) -> bool {
        self.name == name && self.namespace == namespace
    }
}

fn find<'a>(properties: &'a [Property], namespace: &str, name: &str) -> Option<&'a Value> {
    properties
        .iter()
        .find(|property| property.is(namespace, name))
        .map(|property| &property.value)
}

/// XMP allows UTF-32, which XML parsers need not read.
fn utf32(bytes: &[u8]) -> Option<String> {
    let unit = match bytes {
        [0, 0, ..] => u32::from_be_bytes,
        [_, _, 0, 0, ..] => u32::from_le_bytes,
        _ => return None,
    };
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| char::from_u32(unit(bytes)))
        .collect()
}

/// A bound on the steps of the tree parser that grow faster than the text.
///
/// It compares each attribute with the others of its element, and each name with every prefix in scope.
fn comparisons(text: &str) -> u64 {
    let (mut names, mut in_tag, mut pairs, mut prefixes) = (0, 0, 0, HashSet::new());
    for at in memchr::memchr2_iter(b'<', b'=', text.as_bytes()) {
        let (before, rest) = text.as_bytes().split_at(at);
        if rest[0] == b'<' {
            (names, in_tag) = (names + 1, 0);
        } else if matches!(rest[1..].trim_ascii_start(), [b'"' | b'\'', ..]) {
            (names, in_tag) = (names + 1, in_tag + 1);
            pairs += 2 * in_tag;
            let name = before
                .trim_ascii_end()
                .rsplit(|byte| byte.is_ascii_whitespace() || *byte == b'=')
                .next();
            prefixes.extend(name.and_then(|name| name.strip_prefix(b"xmlns:")));
        }
    }
    pairs + names * prefixes.len() as u64
}

/// Host formats pad a packet with zero bytes, and some leave stale bytes after its trailer.
fn without_padding(text: &str) -> &str {
    let trailer_end = text
        .rfind("<?xpacket end")
        .and_then(|start| Some(start + text[start..].find("?>")? + 2));
    text[..trailer_end.unwrap_or(text.len())].trim_matches('\0')
}

fn pseudo_attributes(mut rest: &str) -> Vec<(String, String)> {
    std::iter::from_fn(|| {
        let (name, after) = rest.split_once('=')?;
        let mut after = after.trim_start().chars();
        let quote = after.next().filter(|quote| matches!(quote, '"' | '\''))?;
        let value;
        (value, rest) = after.as_str().split_once(quote)?;
        Some((name.trim().to_owned(), value.to_owned()))
    })
    .collect()
}

fn is_rdf(node: Node, name: &str) -> bool {
    node.has_tag_name((ns::RDF, name))
}

/// Whether an attribute states a property, rather than being part of the syntax.
fn is_property(attribute: &Attribute) -> bool {
    match attribute.namespace() {
        None | Some(ns::XML) => false,
        Some(ns::RDF) => matches!(attribute.name(), "value" | "type"),
        Some(_) => true,
    }
}

/// The prefix as it is written at `position`: one namespace can be bound to several.
fn prefix_at(node: Node, position: usize) -> String {
    let written = node
        .document()
        .input_text()
        .get(position..)
        .unwrap_or_default()
        .trim_start_matches('<');
    let name = written
        .split(|c: char| c.is_whitespace() || matches!(c, '=' | '>' | '/'))
        .next()
        .unwrap_or_default();
    name.split_once(':')
        .map_or("", |(prefix, _)| prefix)
        .to_owned()
}

struct Reader<'a> {
    scan: &'a Scan<'a>,
    offset: u64,
    deviation: Option<String>,
}

impl Reader<'_> {
    fn deviate(&mut self, node: Node, how: &str) {
        self.deviation
            .get_or_insert_with(|| format!("the element {} {how}", node.tag_name().name()));
    }

    /// The properties that an element states as attributes and as child elements.
    fn fields(&mut self, node: Node, depth: usize) -> Result<Vec<Property>, Fault> {
        let attributes = node
            .attributes()
            .filter(is_property)
            .map(|attribute| Property {
                namespace: attribute.namespace().unwrap_or_default().to_owned(),
                prefix: prefix_at(node, attribute.range().start),
                name: attribute.name().to_owned(),
                value: Value::of(Form::Simple(attribute.value().to_owned())),
            });
        let mut fields: Vec<_> = attributes.collect();
        for child in node.children().filter(Node::is_element) {
            let namespace = child.tag_name().namespace().unwrap_or_default();
            if namespace.is_empty() {
                self.deviate(child, "is in no namespace");
            }
            fields.push(Property {
                namespace: namespace.to_owned(),
                prefix: prefix_at(child, child.range().start),
                name: child.tag_name().name().to_owned(),
                value: self.value(child, depth + 1)?,
            });
        }
        Ok(fields)
    }

    /// The value of a property element or of an `rdf:li`.
    fn value(&mut self, node: Node, depth: usize) -> Result<Value, Fault> {
        self.scan.check_depth(depth, self.offset)?;
        let text: String = node
            .children()
            .filter(Node::is_text)
            .filter_map(|text| text.text())
            .collect();
        let parse_type = node.attribute((ns::RDF, "parseType"));
        let inner = node.first_element_child();
        if parse_type.is_some_and(|kind| kind != "Resource") {
            self.deviate(node, "has an rdf:parseType other than Resource");
        }
        if (inner.is_some() || parse_type.is_some()) && !text.trim().is_empty() {
            self.deviate(node, "has text where only elements may be");
        }
        let mut value = match (inner, node.attribute((ns::RDF, "resource"))) {
            _ if parse_type.is_some() => qualified(self.fields(node, depth)?),
            (Some(inner), _) => self.nested(node, inner, depth)?,
            (None, Some(uri)) => Value {
                qualifiers: self.fields(node, depth)?,
                ..Value::of(Form::Simple(uri.to_owned()))
            },
            (None, None)
                if text.trim().is_empty()
                    && node.attributes().any(|attribute| is_property(&attribute)) =>
            {
                qualified(self.fields(node, depth)?)
            }
            (None, None) => Value::of(Form::Simple(text)),
        };
        value.language = node
            .attribute((ns::XML, "lang"))
            .map(str::to_owned)
            .or(value.language);
        Ok(value)
    }

    /// The value of a property element whose first child element is `inner`.
    fn nested(&mut self, node: Node, inner: Node, depth: usize) -> Result<Value, Fault> {
        let kinds = [
            ("Bag", ArrayKind::Bag),
            ("Seq", ArrayKind::Seq),
            ("Alt", ArrayKind::Alt),
        ];
        let kind = kinds.into_iter().find(|(name, _)| is_rdf(inner, name));
        let has_siblings = inner.next_sibling_element().is_some();
        if has_siblings {
            self.deviate(node, "holds several elements but has no rdf:parseType");
        }
        let Some((_, kind)) = kind else {
            let holder = if has_siblings && !is_rdf(inner, "Description") {
                node
            } else {
                inner
            };
            return self.fields(holder, depth).map(qualified);
        };
        let mut items = Vec::new();
        for item in inner.children().filter(Node::is_element) {
            if !is_rdf(item, "li") {
                self.deviate(item, "stands where rdf:li is expected");
            }
            items.push(self.value(item, depth + 1)?);
        }
        Ok(Value::of(Form::Array(kind, items)))
    }
}

/// A structure, unless one field is `rdf:value`: the others then qualify it (ISO 16684-1, 7.8).
fn qualified(mut fields: Vec<Property>) -> Value {
    let Some(index) = fields.iter().position(|field| field.is(ns::RDF, "value")) else {
        return Value::of(Form::Struct(fields));
    };
    let mut value = fields.remove(index).value;
    value.qualifiers.extend(fields);
    value
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;

    const CUSTOM: &str = "urn:custom";

    fn parse(body: &str) -> Result<Xmp, Fault> {
        let packet = format!(
            "<?xpacket begin='\u{feff}' id=\"W5M0\" bytes='9'?><x:xmpmeta xmlns:x='adobe:ns:meta/'>\
             <rdf:RDF xmlns:rdf='{}'><rdf:Description rdf:about='' xmlns:o='{CUSTOM}' xmlns:p='{CUSTOM}' p:short='a'>{body}\
             </rdf:Description></rdf:RDF></x:xmpmeta><?xpacket end='w'?>\0\0stale",
            ns::RDF
        );
        Xmp::parse(
            packet.as_bytes(),
            0,
            &Scan::new(&Limits::default(), true, 0),
        )
    }

    #[test]
    fn reads_every_form_of_value() {
        let xmp = parse(
            "<o:title><rdf:Alt><rdf:li xml:lang='de'>Haus</rdf:li><rdf:li xml:lang='x-default'>House</rdf:li></rdf:Alt></o:title>\
             <o:link rdf:resource='urn:x'/><o:one o:f='1'/><o:two rdf:parseType='Resource'><o:f>2</o:f></o:two>\
             <o:three><rdf:Description o:f='3'/></o:three>\
             <o:who rdf:parseType='Resource'><rdf:value>Ann</rdf:value><o:role>editor</o:role></o:who>",
        )
        .unwrap();
        assert_eq!(xmp.text(CUSTOM, "title"), Some("House"));
        assert_eq!(
            xmp.texts(CUSTOM, "title").collect::<Vec<_>>(),
            ["Haus", "House"]
        );
        assert_eq!(xmp.text(CUSTOM, "link"), Some("urn:x"));
        for (name, text) in [("one", "1"), ("two", "2"), ("three", "3")] {
            assert_eq!(
                xmp.get(CUSTOM, name)
                    .unwrap()
                    .field(CUSTOM, "f")
                    .unwrap()
                    .text(),
                Some(text)
            );
        }
        let who = xmp.get(CUSTOM, "who").unwrap();
        assert_eq!(
            (who.text(), who.qualifiers[0].name.as_str()),
            (Some("Ann"), "role")
        );
        assert_eq!(
            [&xmp.properties[0].prefix, &xmp.properties[1].prefix],
            ["p", "o"]
        );
        assert_eq!(xmp.header[2], ("bytes".to_owned(), "9".to_owned()));
        assert_eq!(xmp.deviation, None);
    }

    #[test]
    fn a_packet_whose_tree_would_take_quadratic_time_is_refused() {
        let attributes = |count, name: &str| {
            (0..count)
                .map(|n| format!(" {name}{n} = 'u'"))
                .collect::<String>()
        };
        let crowded = |count| format!("<o:a{}/>", attributes(count, "o:f"));
        assert!(parse(&crowded(500)).is_ok());
        assert_eq!(parse(&crowded(60_000)).unwrap_err().code, &general::LIMIT);

        let scoped = |count| {
            format!(
                "<o:a{}>{}</o:a>",
                attributes(count, "xmlns:n"),
                "<o:b xmlns:q='u'/>".repeat(9000)
            )
        };
        assert!(parse(&scoped(40)).is_ok());
        assert_eq!(parse(&scoped(3000)).unwrap_err().code, &general::LIMIT);
    }

    #[test]
    fn tells_bad_xml_from_bad_rdf_and_deep_nesting() {
        assert_eq!(parse("<o:open>").unwrap_err().code, &MALFORMED);
        assert!(
            parse("<o:a><rdf:Bag><o:b/></rdf:Bag></o:a>")
                .unwrap()
                .deviation
                .unwrap()
                .contains("rdf:li")
        );
        let deep = "<o:a rdf:parseType='Resource'>".repeat(500) + &"</o:a>".repeat(500);
        assert_eq!(parse(&deep).unwrap_err().code, &general::LIMIT);
    }
}
