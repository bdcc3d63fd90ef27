//! Fonts with codes of one byte: Type 1, TrueType and Type 3.

use std::collections::{BTreeMap, BTreeSet};

use super::super::context::Context;
use super::super::node::Node;
use super::super::rules::{self, Found, tables, when};
use super::super::words::shown;
use super::glyphs::{Glyph, Presence};
use super::{is_subset, program_stream};
use crate::parse::font::encoding::{self, Encoding, NOTDEF};
use crate::parse::font::program::Program;
use crate::parse::font::sfnt::{MICROSOFT_SYMBOL, MICROSOFT_UNICODE, Platform, Sfnt};
use crate::parse::pdf::content::Operations;
use crate::parse::pdf::lexer::{Lexer, Token, decode_name};
use crate::source::Fault;

/// In the flags of a font descriptor.
const SYMBOLIC: i64 = 1 << 2;

tables! {
    static TYPE_1: Subject = {
        "char-set" "6.3.5" "" => has_char_set, "A Type 1 subset has a CharSet.";
        "char-set" "" "6.2.11.4.2" => whole_char_set,
            "The CharSet of a Type 1 subset font lists exactly the glyphs that are embedded.";
    }
    static TRUE_TYPE: Subject = {
        "truetype-encoding" "6.3.7" "" => text_encoding,
            "A non-symbolic TrueType font uses MacRomanEncoding or WinAnsiEncoding, and has no Differences entry.";
        "truetype-encoding" "" "6.2.11.6" => text_encoding,
            "A non-symbolic TrueType font uses MacRomanEncoding or WinAnsiEncoding, and any glyph name in its Differences maps to Unicode.";
        "truetype-cmap" "" "6.2.11.6" => text_cmap,
            "An embedded non-symbolic TrueType font has a character map (cmap) other than one for symbols.";
        "symbolic-encoding" "6.3.7" "6.2.11.6" => symbol_encoding, "A symbolic TrueType font has no Encoding.";
        "symbolic-cmap" "6.3.7" "" => symbol_cmap,
            "An embedded symbolic TrueType font has exactly one character map (cmap).";
        "symbolic-cmap" "" "6.2.11.6" => symbol_cmap,
            "An embedded symbolic TrueType font has exactly one character map (cmap), or one of its maps is for Microsoft Symbol.";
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
            named: name.and_then(|name| encoding::listed_character(&name)),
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
        if !matches!(operator, b"d0" | b"d1") {
            return None;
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
    let is_embedded = program_stream(&subject.node.get("FontDescriptor")).is_some();
    when(
        is_embedded && is_subset(subject.node) && subject.font.char_set.is_none(),
        "Its descriptor has none.",
    )
}

fn whole_char_set(_: &Context, subject: &Subject) -> Found {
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
    let missing = missing.map(|name| format!("It leaves out {}.", shown(name)));
    missing.or_else(|| {
        surplus().map(|name| format!("It lists {}, which the program lacks.", shown(name)))
    })
}

fn text_encoding(context: &Context, subject: &Subject) -> Found {
    let font = Some(subject.font).filter(|font| !font.is_symbolic)?;
    if !matches!(font.base, Some(Encoding::MacRoman | Encoding::WinAnsi)) {
        return Some("It has neither encoding.".into());
    }
    if context.is_part_1() || font.differences.is_empty() {
        return when(
            subject.node.get("Encoding").has("Differences") && context.is_part_1(),
            "It has Differences.",
        );
    }
    let unlisted = font
        .differences
        .values()
        .find(|name| *name != NOTDEF && encoding::listed_character(name).is_none());
    unlisted
        .map(|name| {
            format!(
                "The Adobe Glyph List does not have the name {}.",
                shown(name)
            )
        })
        .or_else(|| {
            when(
                !subject.cmaps()?.contains(&MICROSOFT_UNICODE),
                "It has Differences, but no Microsoft Unicode cmap.",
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
        "It has none.",
    )
}

fn symbol_encoding(_: &Context, subject: &Subject) -> Found {
    if !subject.font.is_symbolic {
        return None;
    }
    rules::forbid(subject.node, "Encoding")
}

fn symbol_cmap(context: &Context, subject: &Subject) -> Found {
    if !subject.font.is_symbolic {
        return None;
    }
    let cmaps = subject.cmaps()?;
    let is_clear = cmaps.len() == 1 || (!context.is_part_1() && cmaps.contains(&MICROSOFT_SYMBOL));
    (!is_clear).then(|| format!("It has {}.", cmaps.len()))
}
