//! How every object in the file is written, whether or not a page uses it.

use std::collections::HashSet;
use std::rc::Rc;

use lopdf::Object;

use super::context::Context;
use super::embedded::Attachments;
use super::metadata;
use super::node::Node;
use super::rules::{self, Found, forbid, tables, when};
use super::words::{lists, shown};
use crate::parse::pdf::Value;
use crate::parse::pdf::filters::Filter;
use crate::parse::pdf::indirect::Indirect;
use crate::parse::pdf::lexer::Quirks;
use crate::source::Fault;

const PDF_1_4_FILTERS: &str =
    "FlateDecode DCTDecode ASCIIHexDecode ASCII85Decode RunLengthDecode CCITTFaxDecode JBIG2Decode";

tables! {
    pub(super) static VALUES: Extremes = {
        "hex-length" "6.1.6" "6.1.6" "6.1.5" => hex_length, "A hexadecimal string has an even number of digits.";
        "hex-digits" "6.1.6" "6.1.6" "6.1.5" => hex_digits, "A hexadecimal string holds only digits and white space.";
        "integer-range" "6.1.12" "6.1.13" "" => integer_range, "An integer lies between -2,147,483,648 and 2,147,483,647.";
        "real-range" "6.1.12" "" "" => |_, all| real_range(all, 32767.0), "A real number lies within ±32,767.";
        "real-range" "" "6.1.13" "" => |_, all| real_range(all, 3.403e38), "A real number lies within ±3.403e38.";
        "real-precision" "" "6.1.13" "" => real_precision,
            "A real number is either zero or at least 1.175e-38 away from zero.";
        "string-length" "6.1.12" "" "" => |_, all| at_most("A string", all.string, 65535, "bytes"),
            "A string has at most 65,535 bytes.";
        "string-length" "" "6.1.13" "" => |_, all| at_most("A string", all.string, 32767, "bytes"),
            "A string has at most 32,767 bytes.";
        "name-length" "6.1.12" "6.1.13" "" => |_, all| at_most("A name", all.name, 127, "bytes"), "A name has at most 127 bytes.";
        "array-length" "6.1.12" "" "" => |_, all| at_most("An array", all.array, 8191, "items"), "An array has at most 8,191 items.";
        "dictionary-size" "6.1.12" "" "" => |_, all| at_most("A dictionary", all.dictionary, 4095, "entries"),
            "A dictionary has at most 4,095 entries.";
    }
    static OBJECT: Node = {
        "object-spacing" "6.1.8" "6.1.9" "6.1.8" => object_spacing,
            "An object begins on a new line with its two numbers and the keyword obj, separated by single spaces. A line break follows obj, and endobj is on a line of its own.";
    }
    static STREAM: Node = {
        "stream-length" "6.1.7" "6.1.7.1" "6.1.6.1" => stream_length,
            "The Length that a stream states is the true number of its bytes.";
        "stream-keywords" "6.1.7" "6.1.7.1" "" => stream_keywords,
            "The keyword stream is followed by a line break (LF or CR LF), and the keyword endstream starts a new line.";
        "external-stream" "6.1.7" "6.1.7.1" "6.1.6.1" =>
            |_, stream| forbid(stream, "F FFilter FDecodeParms", "A stream takes its data from another file"),
            "No stream takes its data from another file.";
        "stream-filter" "6.1.10" "" "" => stream_filter, "A stream uses only the filters of PDF 1.4, and not LZW.";
        "stream-filter" "" "6.1.7.2" "6.1.6.2" => stream_filter,
            "A stream uses only standard filters. LZW is not allowed, and Crypt only if it is set to Identity (no encryption).";
    }
    pub(super) static UNICODE_NAME: Node = {
        "name-encoding" "" "6.1.8" "6.1.7" => name_encoding, "The name of a font, a colourant or a structure type is UTF-8.";
    }
}

/// The largest and the oddest of the values in an object or a content stream.
#[derive(Default)]
pub(super) struct Extremes {
    pub quirks: Quirks,
    wide_integer: Option<i64>,
    largest_real: f64,
    tiny_real: Option<f64>,
    string: usize,
    name: usize,
    array: usize,
    dictionary: usize,
}

impl Extremes {
    pub(super) fn note(&mut self, object: &Object) {
        const SMALLEST_REAL: f64 = 1.175e-38;
        match object {
            &Object::Integer(number) if i32::try_from(number).is_err() => {
                self.wide_integer = Some(number)
            }
            &Object::Real(number) if number != 0.0 && number.abs() < SMALLEST_REAL => {
                self.tiny_real = Some(number)
            }
            &Object::Real(number) if number.abs() > self.largest_real.abs() => {
                self.largest_real = number
            }
            Object::String(bytes, _) => self.string = self.string.max(bytes.len()),
            Object::Name(name) => self.name = self.name.max(name.len()),
            Object::Array(items) => {
                self.array = self.array.max(items.len());
                items.iter().for_each(|item| self.note(item));
            }
            Object::Dictionary(entries) => {
                self.dictionary = self.dictionary.max(entries.len());
                for (key, value) in entries {
                    self.name = self.name.max(key.len());
                    self.note(value);
                }
            }
            _ => {}
        }
    }
}

/// Checks each object once: when a page has led to it, or else at the end.
#[derive(Default)]
pub(super) struct Objects {
    done: HashSet<u32>,
    attachments: Attachments,
}

impl Objects {
    pub(super) fn check(&mut self, context: &Context, object: Rc<Indirect>) {
        if !self.done.insert(object.id.0) {
            return;
        }
        let (quirks, node) = (object.quirks, context.node(Value::Indirect(object)));
        check_values(context, &node, quirks);
        context.check(OBJECT, &node);
        if node.stream().is_some() {
            context.check(STREAM, &node);
        }
        node.visit_written(b"", &mut |key, inner| {
            if inner.dictionary().is_some() {
                self.attachments.note(context, key, inner);
                metadata::check_component(context, inner);
            }
        });
    }

    /// Checks the objects that are left, and returns the embedded files that were met.
    pub(super) fn finish(mut self, context: &Context) -> Result<Attachments, Fault> {
        let document = &context.document;
        let mut entries: Vec<_> = document.table.in_use().collect();
        entries.retain(|entry| !self.done.contains(&entry.number));
        // In the file's order, so that each object stream is decoded once.
        entries.sort_by_key(|entry| entry.place);
        for entry in entries {
            document.work(1)?;
            if let Some(object) = document.object((entry.number, entry.generation)) {
                self.check(context, object);
            }
        }
        Ok(self.attachments)
    }
}

pub(super) fn check_trailers(context: &Context) {
    let document = &context.document;
    let trailer = Object::Dictionary(document.sections.trailer.clone());
    let trailer = context.node(Value::Direct(&trailer));
    check_values(context, &trailer, Quirks::default());
    for &quirks in &document.sections.quirks {
        context.apply(
            VALUES,
            &Extremes {
                quirks,
                ..Extremes::default()
            },
            trailer.owner,
        );
    }
}

fn check_values(context: &Context, node: &Node, quirks: Quirks) {
    let mut extremes = Extremes {
        quirks,
        ..Extremes::default()
    };
    extremes.note(node);
    context.apply(VALUES, &extremes, node.owner);
}

fn hex_length(_: &Context, all: &Extremes) -> Found {
    when(
        all.quirks.odd_hex,
        "A hexadecimal string has an odd number of digits.",
    )
}

fn hex_digits(_: &Context, all: &Extremes) -> Found {
    when(
        all.quirks.bad_hex,
        "A hexadecimal string holds characters that are not digits.",
    )
}

fn integer_range(_: &Context, all: &Extremes) -> Found {
    Some(match all.wide_integer? {
        // The lexer stops counting there.
        i64::MIN | i64::MAX => "An integer has 19 digits or more, which is out of range.".into(),
        number => format!("The integer {number} is out of range."),
    })
}

fn real_range(all: &Extremes, largest: f64) -> Found {
    (all.largest_real.abs() > largest)
        .then(|| format!("The real number {:?} is out of range.", all.largest_real))
}

fn real_precision(_: &Context, all: &Extremes) -> Found {
    all.tiny_real
        .map(|number| format!("The real number {number:e} is too near to zero."))
}

fn at_most(subject: &str, found: usize, limit: usize, unit: &str) -> Found {
    (found > limit).then(|| format!("{subject} has {found} {unit}, which is more than {limit}."))
}

fn object_spacing(_: &Context, object: &Node) -> Found {
    when(
        !object.indirect()?.strict_spacing,
        "An object has the wrong spaces or line breaks around its number, obj or endobj.",
    )
}

fn stream_length(_: &Context, stream: &Node) -> Found {
    let extent = stream.stream()?.stream?;
    (extent.declared_len != Some(extent.measured_len)).then(|| {
        format!(
            "The Length of a stream is {}, but it holds {} bytes.",
            stream.get("Length"),
            extent.measured_len
        )
    })
}

fn stream_keywords(_: &Context, stream: &Node) -> Found {
    let extent = stream.stream()?.stream?;
    when(
        !extent.strict_start,
        "No LF or CR LF follows the keyword stream.",
    )
    .or(when(
        !extent.strict_end,
        "No end of line comes before endstream.",
    ))
}

fn stream_filter(context: &Context, stream: &Node) -> Found {
    let is_allowed = |filter: &Filter| match &filter.name[..] {
        b"JPXDecode" => !context.is_part_1(),
        b"Crypt" => {
            let name = filter
                .parameters
                .as_ref()
                .and_then(|parameters| parameters.get(b"Name").ok());
            !context.is_part_1()
                && name.is_none_or(|name| name.as_name().is_ok_and(|name| name == b"Identity"))
        }
        name => lists(PDF_1_4_FILTERS, name),
    };
    let filter = context
        .document
        .filters(stream.stream()?)
        .into_iter()
        .find(|filter| !is_allowed(filter))?;
    Some(format!(
        "A stream uses the filter {}, which is not allowed.",
        shown(&filter.name)
    ))
}

fn name_encoding(_: &Context, name: &Node) -> Found {
    str::from_utf8(name.name()?)
        .is_err()
        .then(|| format!("The name {name} is not UTF-8."))
}
