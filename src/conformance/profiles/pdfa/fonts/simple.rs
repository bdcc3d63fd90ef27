//! Fonts with codes of one byte: Type 1, TrueType and Type 3.

use std::collections::{BTreeMap, BTreeSet};

use super::super::context::Context;
use super::super::node::Node;
use super::super::rules::{self, Found, allow, forbid, is_string, require, tables, when};
use super::super::words::shown;
use super::glyphs::{Glyph, Presence};
use super::{is_subset, program_stream};
use crate::parse::font::encoding::{self, Encoding, NOTDEF};
use crate::parse::font::program::Program;
use crate::parse::font::sfnt::{MAC_ROMAN, MICROSOFT_SYMBOL, MICROSOFT_UNICODE, Platform, Sfnt};
use crate::parse::pdf::content::Operations;
use crate::parse::pdf::lexer::{Lexer, Token, decode_name};
use crate::source::Fault;

/// In the flags of a font descriptor.
const SYMBOLIC: i64 = 1 << 2;
const NO_CHAR_SET: &str = "The descriptor of a Type 1 subset does not list its glyphs";

tables! {
    static TYPE_1: Subject = {
        "char-set" "6.3.5" "" "" => has_char_set, "A Type 1 subset has a CharSet.";
        "char-set" "" "6.2.11.4.2" "" => whole_char_set,
            "The CharSet of a Type 1 subset font lists exactly the glyphs that are embedded.";
    }
    static TRUE_TYPE: Subject = {
        "truetype-encoding" "6.3.7" "" "" => text_encoding,
            "A non-symbolic TrueType font uses MacRomanEncoding or WinAnsiEncoding, and has no Differences entry.";
        "truetype-encoding" "" "6.2.11.6" "6.2.10.6" => text_encoding,
            "A non-symbolic TrueType font uses MacRomanEncoding or WinAnsiEncoding, and any glyph name in its Differences maps to Unicode.";
        "truetype-cmap" "" "6.2.11.6" "" => text_cmap,
            "An embedded non-symbolic TrueType font has a character map (cmap) other than one for symbols.";
        "truetype-cmap" "" "" "6.2.10.6" => |_, subject| standard_cmap(subject, false),
            "An embedded non-symbolic TrueType font has a Microsoft Unicode or a Macintosh Roman character map (cmap).";
        "symbolic-encoding" "6.3.7" "6.2.11.6" "6.2.10.6" => symbol_encoding, "A symbolic TrueType font has no Encoding.";
        "symbolic-cmap" "6.3.7" "" "" => symbol_cmap,
            "An embedded symbolic TrueType font has exactly one character map (cmap).";
        "symbolic-cmap" "" "6.2.11.6" "" => symbol_cmap,
            "An embedded symbolic TrueType font has exactly one character map (cmap), or one of its maps is for Microsoft Symbol.";
        "symbolic-cmap" "" "" "6.2.10.6" => |_, subject| standard_cmap(subject, true),
            "An embedded symbolic TrueType font has a Microsoft Symbol or a Macintosh Roman character map (cmap).";
    }
}

pub(super) struct Simple {
    pub is_type_3: bool,
    is_true_type: bool,
    is_symbolic: bool,
    base: Option<Encoding>,
    differences: BTreeMap<u8, Vec<u8>>,
    /// The CharSet of a Type 1 subset.
    char_set: Option<BTreeSet<Vec<u8>>>,
}

struct Subject<'a> {
    node: &'a Node<'a>,
    font: &'a Simple,
    program: Option<&'a Program>,
}

impl Subject<'_> {
    fn is_embedded_subset(&self) -> bool {
        is_subset(self.node) && program_stream(&self.node.get("FontDescriptor")).is_some()
    }

    fn cmaps(&self) -> Option<&[Platform]> {
        Some(&self.program?.sfnt()?.cmaps)
    }
}

impl Simple {
    pub(super) fn read(
        context: &Context,
        node: &Node,
        program: Option<&Program>,
        is_new: bool,
    ) -> Result<Self, Fault> {
        let (subtype, encoding, descriptor) = (
            node.get("Subtype"),
            node.get("Encoding"),
            node.get("FontDescriptor"),
        );
        let (differences, is_type_1) = (
            encoding.get("Differences"),
            subtype.is_one_of("Type1 MMType1"),
        );
        let char_set = descriptor.get("CharSet");
        let char_set = if is_type_1 && is_subset(node) {
            char_set.bytes()
        } else {
            None
        };
        context
            .document
            .work(differences.items().len() + char_set.map_or(0, <[u8]>::len) / 8)?;
        let font = Self {
            is_type_3: subtype.is_name("Type3"),
            is_true_type: subtype.is_name("TrueType"),
            is_symbolic: descriptor
                .get("Flags")
                .integer()
                .is_some_and(|flags| flags & SYMBOLIC != 0),
            base: encoding
                .name()
                .or(encoding.get("BaseEncoding").name())
                .and_then(Encoding::named),
            differences: read_differences(&differences),
            char_set: char_set.map(read_names),
        };
        if is_new && (is_type_1 || font.is_true_type) {
            context.apply(
                if is_type_1 { TYPE_1 } else { TRUE_TYPE },
                &Subject {
                    node,
                    font: &font,
                    program,
                },
                node.owner,
            );
        }
        Ok(font)
    }

    /// `None` where the font has no encoding but that of a TrueType program, or of a program that is not there.
    fn name(&self, program: Option<&Program>, code: u8) -> Option<Vec<u8>> {
        let in_table = |encoding: Encoding| encoding.glyph_name(code).to_vec();
        let stated = self
            .differences
            .get(&code)
            .cloned()
            .or_else(|| self.base.map(in_table));
        let is_latin = !self.is_symbolic && !self.is_type_3;
        stated
            .or_else(|| program?.built_in_name(code))
            .or_else(|| is_latin.then(|| in_table(Encoding::Standard)))
    }

    /// `None` where the glyph could lie in a table that is not read.
    pub(super) fn glyph(
        &self,
        context: &Context,
        node: &Node,
        program: Option<&Program>,
        code: u8,
    ) -> Option<Glyph> {
        let name = self.name(program, code);
        let (presence, program_width) = match (program, name.as_deref()) {
            (_, name) if self.is_type_3 => procedure(context, node, name),
            (Some(program), name) => self.find(program, name, code)?,
            (None, Some(NOTDEF)) => (Presence::Notdef, None),
            (None, _) => (Presence::Unknown, None),
        };
        let index = i64::from(code).checked_sub(node.get("FirstChar").integer().unwrap_or(0));
        let stated = index.and_then(|index| node.get("Widths").at(index.try_into().ok()?).number());
        // The standard 14 fonts need state no widths.
        let unstated = || {
            if node.has("Widths") {
                node.get("FontDescriptor").get("MissingWidth").number()
            } else {
                program_width
            }
        };
        // Unembedded, Symbol has the names of its own character set.
        let is_symbol = name.is_none() && node.get("BaseFont").is_name("Symbol");
        // Part 1 takes the names of a Type 3 font's glyphs as text only from a predefined encoding (6.3.8).
        let is_mute = self.is_type_3 && context.is_part_1() && self.differences.contains_key(&code);
        Some(Glyph {
            presence,
            is_numbered: false,
            is_unlisted: self
                .char_set
                .as_ref()
                .zip(name.as_ref())
                .is_some_and(|(set, name)| !set.contains(name)),
            stated_width: stated.or_else(unstated).unwrap_or(0.0),
            program_width,
            has_implied_text: is_symbol,
            named: match name {
                Some(name) if !is_mute => encoding::listed_character(&name),
                _ => None,
            },
        })
    }

    fn find(
        &self,
        program: &Program,
        name: Option<&[u8]>,
        code: u8,
    ) -> Option<(Presence, Option<f64>)> {
        let by_code = |sfnt: &Sfnt| {
            if self.is_symbolic || name.is_none() || sfnt.cmaps == [MICROSOFT_SYMBOL] {
                sfnt.by_code(code)
            } else {
                None
            }
        };
        let by_name = name
            .filter(|name| *name != NOTDEF)
            .and_then(|name| program.by_name(name));
        Some(match by_name.or_else(|| by_code(program.sfnt()?)) {
            Some(glyph) => (Presence::Present, program.width(glyph)),
            None if program.sfnt().is_some_and(|sfnt| sfnt.has_unread_cmap) => return None,
            None if name.map_or(code == 0, |name| name == NOTDEF) => {
                (Presence::Notdef, program.width(0))
            }
            None => (Presence::Missing, None),
        })
    }
}

/// A Type 3 glyph, whose first operator states its width.
fn procedure(context: &Context, font: &Node, name: Option<&[u8]>) -> (Presence, Option<f64>) {
    let procedures = font.get("CharProcs");
    let stream = procedures.get(name.unwrap_or(NOTDEF));
    let width = context.data(&stream).and_then(|data| {
        let mut operations = Operations::new(&data, 0);
        let operator = context
            .document
            .with_scan(|scan| operations.next(scan))
            .ok()??;
        // A glyph that begins otherwise has no width.
        if !matches!(operator, b"d0" | b"d1") {
            return Some(0.0);
        }
        operations.operands.first()?.as_float_f64().ok()
    });
    match name {
        None | Some(NOTDEF) => (Presence::Notdef, width),
        _ if stream.stream().is_none() => (Presence::Missing, None),
        _ => (Presence::Present, width),
    }
}

fn read_differences(array: &Node) -> BTreeMap<u8, Vec<u8>> {
    let (mut names, mut code) = (BTreeMap::new(), 0i64);
    for item in array.each() {
        if let Some(name) = item.name() {
            // A longer name has failed the limit on names, and each code could copy it.
            names.extend(
                u8::try_from(code)
                    .ok()
                    .map(|code| (code, name[..name.len().min(1 << 10)].to_vec())),
            );
            code = code.saturating_add(1);
        }
        code = item.integer().unwrap_or(code);
    }
    names
}

fn read_names(text: &[u8]) -> BTreeSet<Vec<u8>> {
    Lexer::new(text)
        .filter_map(|token| {
            if let Token::Name(raw) = token {
                Some(decode_name(raw))
            } else {
                None
            }
        })
        .collect()
}

fn has_char_set(_: &Context, subject: &Subject) -> Found {
    if !subject.is_embedded_subset() {
        return None;
    }
    require(
        &subject.node.get("FontDescriptor"),
        "CharSet",
        is_string,
        NO_CHAR_SET,
    )
}

fn whole_char_set(_: &Context, subject: &Subject) -> Found {
    if subject.is_embedded_subset() && subject.font.char_set.is_none() {
        return allow(
            &subject.node.get("FontDescriptor"),
            "CharSet",
            is_string,
            NO_CHAR_SET,
        );
    }
    let (listed, in_program) = (
        subject.font.char_set.as_ref()?,
        &subject
            .program
            .filter(|program| program.sfnt().is_none())?
            .names,
    );
    let missing = in_program
        .keys()
        .find(|name| *name != NOTDEF && !listed.contains(*name));
    let surplus = || {
        listed
            .iter()
            .find(|name| *name != NOTDEF && !in_program.contains_key(*name))
    };
    let missing = missing.map(|name| {
        format!(
            "The CharSet of a font leaves out the embedded glyph {}.",
            shown(name)
        )
    });
    missing.or_else(|| {
        surplus().map(|name| {
            format!(
                "The CharSet of a font lists the glyph {}, which is not embedded.",
                shown(name)
            )
        })
    })
}

fn text_encoding(context: &Context, subject: &Subject) -> Found {
    let font = Some(subject.font).filter(|font| !font.is_symbolic)?;
    if !matches!(font.base, Some(Encoding::MacRoman | Encoding::WinAnsi)) {
        return Some(
            "A non-symbolic TrueType font uses neither MacRomanEncoding nor WinAnsiEncoding."
                .into(),
        );
    }
    let (encoding, wrong) = (
        subject.node.get("Encoding"),
        "A non-symbolic TrueType font changes its encoding",
    );
    if context.is_part_1() {
        return forbid(&encoding, "Differences", wrong);
    }
    if font.differences.is_empty() {
        return allow(
            &encoding,
            "Differences",
            |list| list.as_array().is_ok(),
            wrong,
        );
    }
    let unlisted = font
        .differences
        .values()
        .find(|name| *name != NOTDEF && encoding::listed_character(name).is_none());
    unlisted
        .map(|name| {
            format!(
                "A TrueType font's Differences name the glyph {}, which is not in the Adobe Glyph List.",
                shown(name)
            )
        })
        .or_else(|| {
            when(
                !subject.cmaps()?.contains(&MICROSOFT_UNICODE),
                "A TrueType font has Differences, but no Microsoft Unicode character map (cmap).",
            )
        })
}

fn text_cmap(_: &Context, subject: &Subject) -> Found {
    when(
        !subject.font.is_symbolic
            && subject
                .cmaps()?
                .iter()
                .all(|cmap| *cmap == MICROSOFT_SYMBOL),
        "A non-symbolic TrueType font has no character map (cmap) for text.",
    )
}

fn standard_cmap(subject: &Subject, of_symbols: bool) -> Found {
    let (microsoft, name) = if of_symbols {
        (MICROSOFT_SYMBOL, "Symbol")
    } else {
        (MICROSOFT_UNICODE, "Unicode")
    };
    let cmaps = subject.cmaps()?;
    let has_one = cmaps.contains(&microsoft) || cmaps.contains(&MAC_ROMAN);
    (subject.font.is_symbolic == of_symbols && !has_one).then(|| {
        format!("A TrueType font has neither a Microsoft {name} nor a Macintosh Roman character map (cmap).")
    })
}

fn symbol_encoding(_: &Context, subject: &Subject) -> Found {
    if !subject.font.is_symbolic {
        return None;
    }
    forbid(
        subject.node,
        "Encoding",
        "A symbolic TrueType font has an encoding",
    )
}

fn symbol_cmap(context: &Context, subject: &Subject) -> Found {
    if !subject.font.is_symbolic {
        return None;
    }
    let cmaps = subject.cmaps()?;
    let is_clear = cmaps.len() == 1 || (!context.is_part_1() && cmaps.contains(&MICROSOFT_SYMBOL));
    (!is_clear).then(|| format!("A symbolic TrueType font has {} character maps (cmap), so it is not clear which is used.", cmaps.len()))
}
