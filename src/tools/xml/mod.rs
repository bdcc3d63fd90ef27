//! XML, and the formats built on it.

mod dialect;
mod page;
mod probe;
mod validity;

pub(super) use page::validate_page;
pub(super) use probe::is_named_xml;

use dialect::{Dialect, xml_version};
use probe::probe;

use super::text::{describe_lines, describe_text};
use crate::formats;
use crate::model::{Depth, ToolOutput};
use crate::parse::text::{self, Charset};
use crate::parse::xml::schema::{self, Needs};
use crate::parse::xml::{self, Event, Prolog, Reader, Tag};
use crate::source::{Fault, Scan, Source, general};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) static TOOLS: &[FormatTool] = &[TOOL];

const TOOL: FormatTool = FormatTool {
    name: "fits-xml",
    formats: &[
        &formats::XML,
        &formats::SVG,
        &formats::KML,
        &formats::TEI,
        &formats::XHTML,
        &formats::SMIL,
        &formats::XSD,
        &formats::GPX,
        &formats::PLIST,
        &formats::DTD,
    ],
    probe,
    describe,
};

/// With validation off, the root element is looked for this far.
const START: u64 = 64 << 10;

#[derive(Default)]
struct Facts {
    dialect: Dialect,
    /// The first schema that an element names.
    schema: Option<String>,
    /// Whether the root element is in a namespace.
    has_namespace: bool,
    needs: Needs,
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    if found.format == &formats::DTD {
        return measure_dtd(input, scan, output);
    }
    let source = if scan.validate {
        input.source()
    } else {
        input.source().slice(0, START)
    };
    let (mut reader, mut facts) = (open(source, input), Facts::default());
    if scan.validate && !found.is_claim {
        reader = reader.with_library(input.library).validating();
    }
    let mut result = walk(&mut reader, scan, &mut facts);
    // What is wrong with a DTD must not hide whether the document is well-formed.
    let setback = result.clone().err().filter(is_fault_of_library);
    if let Some(setback) = &setback {
        scan.report(setback.clone());
        (reader, facts) = (open(source, input), Facts::default());
        result = walk(&mut reader, scan, &mut facts);
    }
    let result = match result {
        Err(fault) if fault.code == &xml::CUT_SHORT && source.len() < input.source().len() => {
            Ok(())
        }
        result => result,
    };
    if found.is_claim {
        // If it is text, the tool for plain text measures it.
        return result.map(|()| Checked::Nothing);
    }

    // A page in XML's syntax need not declare the namespace, and may be damaged before its root.
    if found.format == &formats::XHTML && matches!(facts.dialect, Dialect::Other) {
        facts.dialect = Dialect::Xhtml;
    }
    let identity = facts.dialect.identity(reader.prolog());
    let is_page = found.format == &formats::HTML;
    output.identity = Some(if is_page {
        formats::HTML.identity()
    } else {
        identity.clone()
    });
    if let Dialect::Svg {
        size: [width, height],
        ..
    } = facts.dialect
    {
        output.image().image_width.offer(width);
        output.image().image_height.offer(height);
    } else {
        describe_markup(reader.prolog(), &facts, output);
        describe_characters(input, &reader, result.as_ref().err(), scan, output);
    }
    result?;
    scan.reached(Depth::Decoded);
    if !scan.validate || setback.is_some() {
        return Ok(Checked::Syntax);
    }
    Ok(validity::conclude(
        input, &reader, &facts, &identity, is_page, scan,
    ))
}

fn open<'a>(source: Source<'a>, input: &Input<'a>) -> Reader<'a> {
    Reader::new(source.reader(), input.limits())
}

fn is_fault_of_library(fault: &Fault) -> bool {
    [&xml::SCHEMA_NOT_APPLIED, &xml::SCHEMA_UNUSABLE].contains(&fault.code)
}

/// A DTD can depend on other files for the very text of its declarations, so it is only measured.
fn measure_dtd(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    let survey = text::survey(input.source(), xml::form(input.head()), scan, &mut |_| {})?;
    describe_text(&survey, scan, output);
    Ok(Checked::Nothing)
}

fn walk(reader: &mut Reader, scan: &mut Scan, facts: &mut Facts) -> Result<(), Fault> {
    while let Some(event) = reader.next(scan)? {
        let Event::Start(tag) = event else { continue };
        if tag.depth() == 1 {
            facts.dialect = Dialect::of(&tag);
            facts.has_namespace = !tag.name.namespace.is_empty();
        }
        facts.needs.note(&tag);
        if facts.schema.is_none() {
            facts.schema = schema_location(&tag).map(str::to_owned);
        }
        if !scan.validate {
            break;
        }
    }
    Ok(())
}

/// Of several, the schema of the element's own namespace.
#[inline]
fn schema_location<'r>(tag: &Tag<'r>) -> Option<&'r str> {
    let mut hints = tag
        .attributes()
        .filter(|(name, _)| name.namespace == schema::INSTANCE);
    hints.find_map(|(name, value)| match name.local {
        "noNamespaceSchemaLocation" => Some(value),
        "schemaLocation" => {
            let words: Vec<_> = value.split_ascii_whitespace().collect();
            let of_element = words.chunks(2).find(|pair| pair[0] == tag.name.namespace);
            of_element.or(words.chunks(2).next())?.last().copied()
        }
        _ => None,
    })
}

fn describe_markup(prolog: &Prolog, facts: &Facts, output: &mut ToolOutput) {
    let text = output.text();
    text.markup_basis.set("XML");
    text.markup_basis_version.set(xml_version(prolog));
    text.markup_language.offer_text(facts.schema.as_ref());
    text.markup_language.offer_text(
        prolog
            .doctype
            .as_ref()
            .and_then(|doctype| doctype.system.as_ref()),
    );
}

fn describe_characters(
    input: &Input,
    reader: &Reader,
    fault: Option<&Fault>,
    scan: &mut Scan,
    output: &mut ToolOutput,
) {
    let declared = reader.prolog().declaration.encoding.as_deref();
    let charset = &mut output.text().charset;
    match (fault, reader.charset()) {
        (Some(fault), _) if fault.code == &xml::BAD_BYTES => {}
        (Some(fault), _) if fault.code == &general::UNSUPPORTED && fault.offset == 0 => {
            return charset.offer(declared);
        }
        // One decoder serves several legacy encodings, so its name may not be the document's.
        (_, Charset::Legacy(_)) => charset.offer(declared),
        (_, read_as) => charset.set(read_as.name()),
    }
    if fault.is_none() && scan.validate {
        return describe_lines(&reader.line_breaks(), true, output);
    }
    let survey =
        |scan: &mut Scan| text::survey(input.source(), xml::form(input.head()), scan, &mut |_| {});
    if let (Some(survey), _) = scan.aside(survey) {
        describe_text(&survey, scan, output);
    }
}
