//! The entries that every font dictionary needs (ISO 32000-1, 9.6 and 9.7).

use super::super::context::Context;
use super::super::node::Node;
use super::super::objects::UNICODE_NAME;
use super::super::rules::{self, Found, allow, is_integer, is_name, one_of, require, tables};
use super::program_stream;

const STANDARD_FONTS: &str = "Times-Roman Times-Bold Times-Italic Times-BoldItalic Helvetica Helvetica-Bold \
    Helvetica-Oblique Helvetica-BoldOblique Courier Courier-Bold Courier-Oblique Courier-BoldOblique Symbol \
    ZapfDingbats";

tables! {
    static FONT: Node = {
        "font-type" "6.3.2" "6.2.11.2" "6.2.10.2" =>
            |_, font| require(font, "Type", one_of("Font"), "A font is not labelled as one"), "A font has the Type Font.";
        "font-subtype" "6.3.2" "6.2.11.2" "6.2.10.2" => subtype, "A font has a Subtype that PDF defines.";
        "font-name" "6.3.2" "6.2.11.2" "6.2.10.2" => base_font, "A font other than Type 3 has a BaseFont.";
        "font-file-subtype" "6.3.2" "" "" => |_, font| file_subtype(font, "Type1C CIDFontType0C"),
            "The Subtype of a font program is Type1C or CIDFontType0C.";
        "font-file-subtype" "" "6.2.11.2" "6.2.10.2" => |_, font| file_subtype(font, "Type1C CIDFontType0C OpenType"),
            "The Subtype of a font program is Type1C, CIDFontType0C or OpenType.";
    }
    static SIMPLE: Node = {
        "font-first-char" "6.3.2" "6.2.11.2" "6.2.10.2" =>
            |_, font| require(font, "FirstChar", is_integer, "A font does not state its first code"),
            "A simple font, unless it is one of the standard 14 and not embedded, has a FirstChar.";
        "font-last-char" "6.3.2" "6.2.11.2" "6.2.10.2" =>
            |_, font| require(font, "LastChar", is_integer, "A font does not state its last code"),
            "A simple font, unless it is one of the standard 14 and not embedded, has a LastChar.";
        "font-widths" "6.3.2" "6.2.11.2" "6.2.10.2" => widths,
            "A simple font, unless it is one of the standard 14 and not embedded, has a width for each code from FirstChar to LastChar.";
    }
}

pub(super) fn check(context: &Context, font: &Node) {
    context.check(FONT, font);
    context.check(UNICODE_NAME, &font.get("BaseFont"));
    let subtype = font.get("Subtype");
    // A font of the standard 14 that is embedded needs all the entries of any other (table 111).
    let is_standard = subtype.is_name("Type1")
        && font.get("BaseFont").is_one_of(STANDARD_FONTS)
        && program_stream(&font.get("FontDescriptor")).is_none();
    if subtype.is_one_of("Type1 MMType1 TrueType Type3") && !is_standard {
        context.check(SIMPLE, font);
    }
}

fn subtype(_: &Context, font: &Node) -> Found {
    let defined = one_of("Type1 MMType1 TrueType Type3 Type0 CIDFontType0 CIDFontType2");
    require(
        font,
        "Subtype",
        defined,
        "A font is of a type that PDF does not define",
    )
}

fn base_font(_: &Context, font: &Node) -> Found {
    if font.get("Subtype").is_name("Type3") {
        return None;
    }
    require(font, "BaseFont", is_name, "A font has no name")
}

fn file_subtype(font: &Node, allowed: &str) -> Found {
    let descriptor = font.get("FontDescriptor");
    let program = program_stream(&descriptor)?;
    let wrong = "A font program is not of a type that is allowed";
    if descriptor.get("FontFile3").object_number() == program.object_number() {
        return require(&program, "Subtype", one_of(allowed), wrong);
    }
    allow(&program, "Subtype", one_of(allowed), wrong)
}

fn widths(_: &Context, font: &Node) -> Found {
    let is_array = |widths: &Node| widths.as_array().is_ok();
    require(font, "Widths", is_array, "A font has no array of widths").or_else(|| {
        let (first, last) = (
            font.get("FirstChar").number()?,
            font.get("LastChar").number()?,
        );
        let count = font.get("Widths").items().len();
        (count as f64 != last - first + 1.0)
            .then(|| format!("A font has {count} widths for the codes {first} to {last}."))
    })
}
