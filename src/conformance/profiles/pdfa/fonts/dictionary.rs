//! The entries that every font dictionary needs (ISO 32000-1, 9.6 and 9.7).

use super::super::context::Context;
use super::super::node::Node;
use super::super::objects::UNICODE_NAME;
use super::super::rules::{self, Found, allow_names, require, require_name, tables};
use super::program_stream;

const STANDARD_FONTS: &str = "Times-Roman Times-Bold Times-Italic Times-BoldItalic Helvetica Helvetica-Bold \
    Helvetica-Oblique Helvetica-BoldOblique Courier Courier-Bold Courier-Oblique Courier-BoldOblique Symbol \
    ZapfDingbats";

tables! {
    static FONT: Node = {
        "font-type" "6.3.2" "6.2.11.2" => |_, font| require_name(font, "Type", "Font"), "A font has the Type Font.";
        "font-subtype" "6.3.2" "6.2.11.2" => subtype, "A font has a Subtype that PDF defines.";
        "font-name" "6.3.2" "6.2.11.2" => base_font, "A font other than Type 3 has a BaseFont.";
        "font-file-subtype" "6.3.2" "" => |_, font| file_subtype(font, "Type1C CIDFontType0C"),
            "The Subtype of a font program is Type1C or CIDFontType0C.";
        "font-file-subtype" "" "6.2.11.2" => |_, font| file_subtype(font, "Type1C CIDFontType0C OpenType"),
            "The Subtype of a font program is Type1C, CIDFontType0C or OpenType.";
    }
    static SIMPLE: Node = {
        "font-first-char" "6.3.2" "6.2.11.2" => |_, font| require(font, "FirstChar"),
            "A simple font, other than the standard 14, has a FirstChar.";
        "font-last-char" "6.3.2" "6.2.11.2" => |_, font| require(font, "LastChar"),
            "A simple font, other than the standard 14, has a LastChar.";
        "font-widths" "6.3.2" "6.2.11.2" => widths,
            "A simple font, other than the standard 14, has a width for each code from FirstChar to LastChar.";
    }
}

pub(super) fn check(context: &Context, font: &Node) {
    context.check(FONT, font);
    context.check(UNICODE_NAME, &font.get("BaseFont"));
    let subtype = font.get("Subtype");
    let is_standard = subtype.is_name("Type1") && font.get("BaseFont").is_one_of(STANDARD_FONTS);
    if subtype.is_one_of("Type1 MMType1 TrueType Type3") && !is_standard {
        context.check(SIMPLE, font);
    }
}

fn subtype(_: &Context, font: &Node) -> Found {
    require_name(
        font,
        "Subtype",
        "Type1 MMType1 TrueType Type3 Type0 CIDFontType0 CIDFontType2",
    )
}

fn base_font(_: &Context, font: &Node) -> Found {
    let name = font.get("BaseFont");
    (name.name().is_none() && !font.get("Subtype").is_name("Type3"))
        .then(|| format!("Its BaseFont is {name}."))
}

fn file_subtype(font: &Node, allowed: &str) -> Found {
    allow_names(
        &program_stream(&font.get("FontDescriptor"))?,
        "Subtype",
        allowed,
    )
}

fn widths(_: &Context, font: &Node) -> Found {
    require(font, "Widths").or_else(|| {
        let (first, last) = (
            font.get("FirstChar").number()?,
            font.get("LastChar").number()?,
        );
        let count = font.get("Widths").items().len();
        (count as f64 != last - first + 1.0)
            .then(|| format!("It has {count} widths for the codes {first} to {last}."))
    })
}
