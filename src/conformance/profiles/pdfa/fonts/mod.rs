//! The fonts that text is shown in, and each character that is shown.

mod composite;
mod dictionary;
mod glyphs;
mod simple;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use super::context::{Context, Role};

use super::node::{Held, Node};
use super::rules::{self, Found, tables};
use crate::parse::font::cmap::{CMap, Code};
use crate::parse::font::program::{Program, Unreadable};
use crate::source::Fault;
use composite::Composite;
use glyphs::Character;
use simple::Simple;

/// The memory that fonts may take before they are dropped, to be read again when they are next used.
const CACHE_BYTES: usize = 32 << 20;
/// A font's own tables, without its program and CMaps.
const FONT_BYTES: usize = 8 << 10;
const PROGRAM_KEYS: [&str; 3] = ["FontFile", "FontFile2", "FontFile3"];

tables! {
    @with composite, dictionary, glyphs, simple;
    static RENDERED: Font = {
        "font-embedded" "6.3.4" "6.2.11.4.1" "6.2.10.4.1" => embedded, "A font that is rendered is embedded.";
        "cid-to-gid-map" "6.3.3.2" "" "" => |context, font| font.with_descendant(context, composite::glyph_map),
            "A TrueType CIDFont that is rendered has a CIDToGIDMap.";
    }
}

/// How text is shown.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    pub is_rendered: bool,
    pub has_actual_text: bool,
}

#[derive(Clone)]
enum Embedding {
    Absent,
    NotAFont,
    /// A program that PDF does not allow for this type of font (ISO 32000-1, table 126).
    OtherKind,
    /// It is there, but could not be decoded.
    Unread,
    Read(Rc<Program>),
}

impl Embedding {
    fn program(&self) -> Option<&Program> {
        match self {
            Self::Read(program) => Some(program),
            _ => None,
        }
    }
}

enum Kind {
    Simple(Simple),
    Composite(Box<Composite>),
}

pub(super) struct Font {
    held: Held,
    /// For messages.
    name: String,
    kind: Kind,
    embedding: Embedding,
    to_unicode: Option<CMap>,
    was_rendered: Cell<bool>,
    /// For each code, a bit for each [`Usage`] that it has been checked in.
    checked_bytes: [Cell<u8>; 256],
    checked_codes: RefCell<HashMap<Code, u8>>,
}

#[derive(Default)]
pub(super) struct Fonts {
    fonts: HashMap<u64, Rc<Font>>,
    /// By stream, and by whether it is used as TrueType.
    programs: HashMap<(Option<u32>, bool), Embedding>,
    weight: usize,
}

impl Fonts {
    pub(super) fn get(
        &mut self,
        context: &Context,
        held: &Held,
        identity: u64,
    ) -> Result<Rc<Font>, Fault> {
        if let Some(font) = self.fonts.get(&identity) {
            return Ok(Rc::clone(font));
        }
        if self.weight > CACHE_BYTES {
            *self = Self::default();
        }
        let font = Rc::new(self.read(context, held)?);
        self.fonts.insert(identity, Rc::clone(&font));
        Ok(font)
    }

    fn read(&mut self, context: &Context, held: &Held) -> Result<Font, Fault> {
        let node = held.node(&context.document);
        let descendants = node.get("DescendantFonts");
        let descendant = if node.get("Subtype").is_name("Type0") {
            descendants.each().next()
        } else {
            None
        };
        // The dictionary that describes the glyphs.
        let inner = descendant.as_ref().unwrap_or(&node);
        let embedding = self.embedding(context, inner);
        let is_new = context.is_new(Role::Font, &node);
        if is_new {
            std::iter::once(&node)
                .chain(&descendant)
                .for_each(|font| dictionary::check(context, font));
        }
        let kind = match &descendant {
            Some(descendant) => Kind::Composite(Box::new(Composite::read(
                context, &node, descendant, &embedding, is_new,
            )?)),
            None => Kind::Simple(Simple::read(context, &node, embedding.program(), is_new)?),
        };
        let to_unicode = context
            .needs(glyphs::TEXT)
            .then(|| composite::read_cmap(context, &node.get("ToUnicode"), false, 0));
        let to_unicode = to_unicode.flatten();
        let tables = if let Kind::Composite(composite) = &kind {
            composite.weight()
        } else {
            0
        };
        self.weight += FONT_BYTES + tables + to_unicode.as_ref().map_or(0, CMap::weight);
        context.document.work(tables / 64)?;
        Ok(Font {
            held: held.clone(),
            name: if node.has("BaseFont") {
                node.get("BaseFont").to_string()
            } else {
                "(unnamed)".into()
            },
            kind,
            embedding,
            to_unicode,
            was_rendered: Cell::new(false),
            checked_bytes: std::array::from_fn(|_| Cell::new(0)),
            checked_codes: RefCell::default(),
        })
    }

    fn embedding(&mut self, context: &Context, font: &Node) -> Embedding {
        let descriptor = font.get("FontDescriptor");
        let Some(stream) = program_stream(&descriptor) else {
            return Embedding::Absent;
        };
        let as_true_type = font.get("Subtype").is_one_of("TrueType CIDFontType2");
        let other_key = if as_true_type {
            "FontFile"
        } else {
            "FontFile2"
        };
        if descriptor.get(other_key).object_number() == stream.object_number() {
            return Embedding::OtherKind;
        }
        let read = || match context
            .data(&stream)
            .map(|data| Program::parse(data, as_true_type))
        {
            Some(Ok(program)) if program.sfnt().is_some() != as_true_type => Embedding::OtherKind,
            Some(Ok(program)) => {
                self.weight += program.weight;
                Embedding::Read(Rc::new(program))
            }
            Some(Err(Unreadable::NotAFont)) => Embedding::NotAFont,
            Some(Err(Unreadable::Undecoded)) | None => Embedding::Unread,
        };
        let embedding = self
            .programs
            .entry((stream.object_number(), as_true_type))
            .or_insert_with(read)
            .clone();
        if matches!(embedding, Embedding::Unread) {
            let reason = format!(
                "The program of the font {} could not be decoded.",
                font.get("BaseFont")
            );
            glyphs::skip_program_rules(context, &reason);
        }
        embedding
    }
}

fn program_stream<'n>(descriptor: &'n Node) -> Option<Node<'n>> {
    PROGRAM_KEYS
        .iter()
        .map(|key| descriptor.get(key))
        .find(|file| file.stream().is_some())
}

/// Whether a font's name has the tag of a subset: six capitals and a plus sign.
fn is_subset(font: &Node) -> bool {
    let name = font.get("BaseFont");
    let tag = name
        .name()
        .and_then(|name| name.get(..7)?.strip_suffix(b"+"));
    tag.is_some_and(|tag| tag.iter().all(u8::is_ascii_uppercase))
}

impl Font {
    pub(super) fn is_type_3(&self) -> bool {
        matches!(&self.kind, Kind::Simple(simple) if simple.is_type_3)
    }

    /// Checks each character of a string that has not yet been shown in this way.
    pub(super) fn show(
        &self,
        context: &Context,
        mut text: &[u8],
        usage: Usage,
    ) -> Result<(), Fault> {
        if usage.is_rendered && !self.was_rendered.replace(true) {
            context.apply(RENDERED, self, self.held.node(&context.document).owner);
        }
        let bit = 1 << (u8::from(usage.is_rendered) + 2 * u8::from(usage.has_actual_text));
        while let Some(&byte) = text.first() {
            let code = match &self.kind {
                Kind::Simple(_) => Code {
                    value: byte.into(),
                    len: 1,
                },
                Kind::Composite(composite) => composite.cmap.first_code(text),
            };
            text = &text[code.len.into()..];
            if self.note(code, bit) {
                context.document.work(1)?;
                self.check(context, code, usage);
            }
        }
        Ok(())
    }

    /// Sets a code's bit, and returns whether it was clear.
    fn note(&self, code: Code, bit: u8) -> bool {
        if code.len == 1 {
            let bits = &self.checked_bytes[code.value as usize];
            return bits.replace(bits.get() | bit) & bit == 0;
        }
        let mut codes = self.checked_codes.borrow_mut();
        let bits = codes.entry(code).or_default();
        std::mem::replace(bits, *bits | bit) & bit == 0
    }

    fn check(&self, context: &Context, code: Code, usage: Usage) {
        let (node, program) = (self.held.node(&context.document), self.embedding.program());
        let glyph = match &self.kind {
            Kind::Simple(simple) => simple.glyph(context, &node, program, code.value as u8),
            Kind::Composite(composite) => composite.glyph(program, code),
        };
        let Some(glyph) = glyph else {
            let reason = format!(
                "The font {} maps its codes through a table that could not be read.",
                self.name
            );
            return glyphs::skip_program_rules(context, &reason);
        };
        let text = self
            .to_unicode
            .as_ref()
            .and_then(|map| map.text(code.value))
            .or(glyph.named.map(String::from));
        let is_garbled = self.to_unicode.as_ref().is_some_and(|map| map.is_garbled);
        Character {
            font: &self.name,
            rests_on_garbled_map: is_garbled && glyph.named.is_none(),
            code,
            usage,
            glyph,
            text,
        }
        .check(context, node.owner);
    }

    fn with_descendant(&self, context: &Context, test: fn(&Node) -> Found) -> Found {
        self.held
            .node(&context.document)
            .get("DescendantFonts")
            .each()
            .next()
            .and_then(|font| test(&font))
    }
}

fn embedded(_: &Context, font: &Font) -> Found {
    match font.embedding {
        Embedding::Absent if !font.is_type_3() => {
            Some(format!("The font {} is not embedded.", font.name))
        }
        Embedding::NotAFont => Some(format!(
            "What is embedded for the font {} is not a font program.",
            font.name
        )),
        Embedding::OtherKind => Some(format!(
            "The program that is embedded for the font {} is of another type than the font.",
            font.name
        )),
        _ => None,
    }
}
