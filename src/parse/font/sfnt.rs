//! TrueType and OpenType programs, and how PDF finds glyphs in them (ISO 32000-1, 9.6.6.4).

use std::cell::OnceCell;
use std::collections::HashMap;

use read_fonts::tables::cmap::CmapSubtable;
use read_fonts::types::{GlyphId, Tag};
use read_fonts::{FontRef, TableProvider};

use super::encoding::{self, Encoding};

/// The platform and the encoding of a `cmap` subtable.
pub(crate) type Platform = (u16, u16);

pub(crate) const MICROSOFT_SYMBOL: Platform = (3, 0);
pub(crate) const MICROSOFT_UNICODE: Platform = (3, 1);
pub(crate) const MAC_ROMAN: Platform = (1, 0);

/// Where the codes of a symbol font may lie.
const SYMBOL_PAGES: [u32; 4] = [0xf000, 0, 0xf100, 0xf200];

pub(crate) struct Sfnt {
    data: Vec<u8>,
    pub glyph_count: u32,
    pub cmaps: Vec<Platform>,
    /// Whether a subtable that PDF uses has a format that is not read, so that a glyph may be there unseen.
    pub has_unread_cmap: bool,
    units_per_em: f64,
    post_names: OnceCell<HashMap<Vec<u8>, u32>>,
}

impl Sfnt {
    pub(super) fn is_signed(data: &[u8]) -> bool {
        matches!(
            data.get(..4),
            Some(b"\0\x01\0\0" | b"true" | b"OTTO" | b"ttcf")
        )
    }

    pub(super) fn compact_outlines(data: &[u8]) -> Option<&[u8]> {
        Some(
            FontRef::from_index(data, 0)
                .ok()?
                .table_data(Tag::new(b"CFF "))?
                .as_bytes(),
        )
    }

    pub(super) fn parse(data: Vec<u8>) -> Option<Self> {
        let font = FontRef::from_index(&data, 0).ok()?;
        let units_per_em = Some(font.head().ok()?.units_per_em())
            .filter(|&units| units > 0)?
            .into();
        let glyph_count = font.maxp().ok()?.num_glyphs().into();
        let (mut cmaps, mut has_unread_cmap) = (Vec::new(), false);
        if let Ok(cmap) = font.cmap() {
            for record in cmap.encoding_records() {
                let platform = (record.platform_id() as u16, record.encoding_id());
                let subtable = record.subtable(cmap.offset_data());
                has_unread_cmap |= [MICROSOFT_SYMBOL, MICROSOFT_UNICODE, MAC_ROMAN]
                    .contains(&platform)
                    && matches!(
                        subtable,
                        Err(_) | Ok(CmapSubtable::Format2(_) | CmapSubtable::Format8(_))
                    );
                cmaps.push(platform);
            }
        }
        Some(Self {
            data,
            glyph_count,
            cmaps,
            has_unread_cmap,
            units_per_em,
            post_names: OnceCell::new(),
        })
    }

    fn font(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(&self.data, 0).ok()
    }

    fn look_up(&self, platform: Platform, code: u32) -> Option<u32> {
        let index = self.cmaps.iter().position(|listed| *listed == platform)?;
        let glyph = self
            .font()?
            .cmap()
            .ok()?
            .subtable(index as u16)
            .ok()?
            .map_codepoint(code)?
            .to_u32();
        (1..self.glyph_count).contains(&glyph).then_some(glyph)
    }

    /// The glyph of a code in a font without an encoding. Any other subtable is a reader's own guess.
    pub(crate) fn by_code(&self, code: u8) -> Option<u32> {
        let code = u32::from(code);
        if !self.cmaps.contains(&MICROSOFT_SYMBOL) {
            return self.look_up(MAC_ROMAN, code);
        }
        SYMBOL_PAGES
            .iter()
            .find_map(|page| self.look_up(MICROSOFT_SYMBOL, page + code))
    }

    pub(super) fn by_name(&self, name: &[u8]) -> Option<u32> {
        encoding::character(name)
            .and_then(|character| self.look_up(MICROSOFT_UNICODE, character.into()))
            .or_else(|| self.look_up(MAC_ROMAN, Encoding::MacRoman.code(name)?.into()))
            .or_else(|| {
                self.post_names
                    .get_or_init(|| self.read_post_names())
                    .get(name)
                    .copied()
            })
    }

    fn read_post_names(&self) -> HashMap<Vec<u8>, u32> {
        let Some(post) = self.font().and_then(|font| font.post().ok()) else {
            return HashMap::new();
        };
        let names = post
            .glyph_names()
            .map(|(glyph, name)| (name.into(), glyph.to_u32()));
        names
            .filter(|(_, glyph)| *glyph < self.glyph_count)
            .collect()
    }

    pub(super) fn width(&self, glyph: u32) -> Option<f64> {
        Some(
            f64::from(self.font()?.hmtx().ok()?.advance(GlyphId::new(glyph))?) * 1000.0
                / self.units_per_em,
        )
    }

    /// For each glyph, whether it has an outline. A subset keeps the places of the glyphs that it drops.
    pub(crate) fn outlines(&self) -> Vec<bool> {
        let Some(loca) = self.font().and_then(|font| font.loca(None).ok()) else {
            return Vec::new();
        };
        (0..self.glyph_count as usize)
            .map(|glyph| loca.get_raw(glyph + 1) > loca.get_raw(glyph))
            .collect()
    }
}
