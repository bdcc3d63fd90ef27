//! The glyphs and widths of an embedded font program (ISO 32000-1, 9.9). The decoding is read-fonts's.

use std::collections::BTreeMap;

use read_fonts::ps::cff::CffFontRef;
use read_fonts::ps::type1::Type1Font;
use read_fonts::types::GlyphId;

use super::encoding::NOTDEF;
use super::sfnt::Sfnt;

/// PDF states widths in thousandths of the font size.
const PDF_UNITS: Option<f32> = Some(1000.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unreadable {
    /// The data does not begin as any kind of font program does.
    NotAFont,
    /// It is damaged, or a variant that is not read.
    Undecoded,
}

enum Outlines {
    Type1(Box<Type1Font>),
    Compact(Vec<u8>),
    Sfnt(Sfnt),
}

/// Glyphs are numbered, and glyph 0 is `.notdef`.
pub(crate) struct Program {
    outlines: Outlines,
    /// The glyphs of a Type 1 or CFF program that names them.
    pub names: BTreeMap<Vec<u8>, u32>,
    /// The glyphs of a Type 1 or CFF program by CID, which is the glyph's number unless the program says otherwise.
    pub cids: BTreeMap<u32, u32>,
    /// About the memory that it takes.
    pub weight: usize,
}

impl Program {
    /// With `as_true_type`, an OpenType program is used through its `cmap`, even if it has CFF outlines.
    pub(crate) fn parse(data: Vec<u8>, as_true_type: bool) -> Result<Self, Unreadable> {
        const ENTRY_WEIGHT: usize = 64;
        let weight = data.len();
        let program = if Sfnt::is_signed(&data) {
            match Sfnt::compact_outlines(&data) {
                Some(compact) if !as_true_type => Self::compact(compact.to_vec()),
                _ => Sfnt::parse(data)
                    .map(|sfnt| Self::of(Outlines::Sfnt(sfnt), BTreeMap::new(), BTreeMap::new())),
            }
        } else {
            match data.trim_ascii_start() {
                [1, _, 4..=u8::MAX, ..] => Self::compact(data),
                text @ ([b'%', ..] | [0x80, 1, ..]) => Self::type1(text),
                _ => return Err(Unreadable::NotAFont),
            }
        };
        let program = program.ok_or(Unreadable::Undecoded)?;
        Ok(Self {
            weight: weight + ENTRY_WEIGHT * (program.names.len() + program.cids.len()),
            ..program
        })
    }

    fn of(outlines: Outlines, names: BTreeMap<Vec<u8>, u32>, cids: BTreeMap<u32, u32>) -> Self {
        Self {
            outlines,
            names,
            cids,
            weight: 0,
        }
    }

    fn type1(data: &[u8]) -> Option<Self> {
        let font = Type1Font::new(data).ok()?;
        let names = font
            .glyph_names()
            .map(|(glyph, name)| (name.into(), glyph.to_u32()))
            .collect();
        let cids = (0..font.num_glyphs()).map(|glyph| (glyph, glyph)).collect();
        (!font.is_cid_keyed()).then(|| Self::of(Outlines::Type1(Box::new(font)), names, cids))
    }

    fn compact(data: Vec<u8>) -> Option<Self> {
        let font = CffFontRef::new_cff(&data, 0, None).ok()?;
        let (mut names, mut cids) = (BTreeMap::new(), BTreeMap::new());
        for (glyph, id) in font.charset()?.iter() {
            let glyph = glyph.to_u32();
            if font.is_cid() {
                cids.entry(id.to_u16().into()).or_insert(glyph);
            } else {
                cids.insert(glyph, glyph);
                // No name in a PDF/A file is longer, and each glyph could name the same long string.
                names.extend(
                    font.string(id)
                        .filter(|name| name.len() <= 127)
                        .map(|name| (name.to_vec(), glyph)),
                );
            }
        }
        Some(Self::of(Outlines::Compact(data), names, cids))
    }

    pub(crate) fn sfnt(&self) -> Option<&Sfnt> {
        match &self.outlines {
            Outlines::Sfnt(sfnt) => Some(sfnt),
            _ => None,
        }
    }

    pub(crate) fn by_name(&self, name: &[u8]) -> Option<u32> {
        self.sfnt()
            .map_or_else(|| self.names.get(name).copied(), |sfnt| sfnt.by_name(name))
    }

    /// The name that the program's own encoding gives a code. TrueType has no such encoding.
    pub(crate) fn built_in_name(&self, code: u8) -> Option<Vec<u8>> {
        let name = match &self.outlines {
            Outlines::Type1(font) => font.encoding()?.glyph_name(code).map(str::as_bytes),
            Outlines::Compact(data) => {
                let font = CffFontRef::new_cff(data, 0, None).ok()?;
                let encoding = font.encoding()?;
                match encoding.predefined() {
                    Some(predefined) => Some(predefined.name(code).as_bytes()),
                    None => encoding
                        .map(code)
                        .and_then(|glyph| font.string(encoding.charset().string_id(glyph)?)),
                }
            }
            Outlines::Sfnt(_) => return None,
        };
        Some(name.unwrap_or(NOTDEF).to_vec())
    }

    /// The advance of a glyph in thousandths of the font size, unless the glyph cannot be decoded.
    pub(crate) fn width(&self, glyph: u32) -> Option<f64> {
        let id = GlyphId::new(glyph);
        let advance = match &self.outlines {
            Outlines::Type1(font) => font.advance(id, PDF_UNITS).ok()??,
            Outlines::Compact(data) => {
                let font = CffFontRef::new_cff(data, 0, None).ok()?;
                let subfont = font.subfont(font.subfont_index(id)?, &[]).ok()?;
                // Without a width of its own or a `defaultWidthX`, a glyph has none (Technical Note 5176, table 23).
                font.advance(&subfont, id, &[], PDF_UNITS)
                    .ok()?
                    .unwrap_or(0.0)
            }
            Outlines::Sfnt(sfnt) => return sfnt.width(glyph),
        };
        Some(advance.into())
    }
}
