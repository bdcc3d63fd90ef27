//! The rules about one character: its glyph, its width and its Unicode value.

use super::super::context::Context;
use super::super::node::Owner;
use super::super::rules::{self, Found, tables};
use super::super::words::is_private_use;
use super::Usage;
use crate::parse::font::cmap::Code;

/// In thousandths of the font size.
const WIDTH_TOLERANCE: f64 = 1.0;

tables! {
    static GLYPH: Character = {
        "glyph-present" "6.3.5" "6.2.11.4.1" "6.2.10.4.1" => present, "An embedded font has every glyph that is rendered.";
        "glyph-listed" "6.3.5" "" "" => listed, "The CharSet or CIDSet of a subset lists every glyph that is used.";
        "notdef" "" "6.2.11.8" "6.2.10.9" => notdef, "No text, visible or not, uses the glyph for a missing character (.notdef).";
    }
    static WIDTH: Character = {
        "glyph-width" "6.3.6" "6.2.11.5" "6.2.10.5" => width,
            "A glyph that is drawn has the same width in the font dictionary as in the embedded font.";
    }
    pub(super) static TEXT: Character = {
        "unicode-map" "6.3.8" "6.2.11.7.2" "" Unicode => mapped, "Every character that is shown maps to Unicode.";
        "unicode-value" "" "6.2.11.7.2" "" Unicode => value, "No character maps to U+0000, U+FEFF or U+FFFE.";
        "unicode-value" "" "" "6.2.10.7" => value, "No character maps to U+0000, U+FEFF or U+FFFE.";
        "private-use" "" "6.2.11.7.3" "" LevelA => private_use,
            "A character from a private use area of Unicode comes with replacement text (ActualText).";
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Presence {
    Present,
    /// The code asks for `.notdef`, which every font has.
    Notdef,
    Missing,
    /// There is no program to look in.
    Unknown,
}

/// What a font makes of a code.
pub(super) struct Glyph {
    pub presence: Presence,
    /// Whether a missing glyph shows `.notdef` for certain: a reader has other ways to find one by name.
    pub is_numbered: bool,
    /// A subset's CharSet or CIDSet leaves it out.
    pub is_unlisted: bool,
    pub stated_width: f64,
    pub program_width: Option<f64>,
    /// Whether the character set or collection of the font gives its Unicode value.
    pub has_implied_text: bool,
    /// What the Adobe Glyph List makes of its name.
    pub named: Option<char>,
}

pub(super) struct Character<'a> {
    pub font: &'a str,
    pub code: Code,
    pub usage: Usage,
    pub glyph: Glyph,
    /// From the ToUnicode CMap, or else from the name of the glyph.
    pub text: Option<String>,
    /// Whether the ToUnicode CMap is garbled, and the name of the glyph does not make up for it.
    pub rests_on_garbled_map: bool,
}

impl Character<'_> {
    pub(super) fn check(&self, context: &Context, owner: Owner) {
        context.apply(GLYPH, self, owner);
        context.apply(TEXT, self, owner);
        if self.usage.is_rendered {
            context.apply(WIDTH, self, owner);
            if let Some(reason) = self.finding(
                self.glyph.presence == Presence::Present && self.glyph.program_width.is_none(),
                "has a glyph that could not be decoded",
            ) {
                context.skip(WIDTH, &reason);
            }
        }
    }

    fn finding(&self, is_broken: bool, what: &str) -> Found {
        let digits = 2 * usize::from(self.code.len);
        is_broken.then(|| {
            format!(
                "The code <{:0digits$X}> of the font {} {what}.",
                self.code.value, self.font
            )
        })
    }

    fn find_in_text(&self, is_wrong: fn(char) -> bool, why: &str) -> Found {
        let character = self
            .text
            .as_ref()?
            .chars()
            .find(|&character| is_wrong(character))?;
        self.finding(
            true,
            &format!("maps to U+{:04X}, {why}", u32::from(character)),
        )
    }
}

pub(super) fn skip_program_rules(context: &Context, reason: &str) {
    context.skip(GLYPH, reason);
    context.skip(WIDTH, reason);
}

fn present(_: &Context, character: &Character) -> Found {
    character.finding(
        character.usage.is_rendered && character.glyph.presence == Presence::Missing,
        "has no glyph",
    )
}

fn listed(_: &Context, character: &Character) -> Found {
    character.finding(
        character.glyph.is_unlisted && character.glyph.presence == Presence::Present,
        "is missing from the list of the subset's glyphs (CharSet or CIDSet)",
    )
}

fn notdef(_: &Context, character: &Character) -> Found {
    let Glyph {
        presence,
        is_numbered,
        ..
    } = character.glyph;
    let falls_back = presence == Presence::Missing && (is_numbered || character.usage.is_rendered);
    character.finding(
        presence == Presence::Notdef || falls_back,
        "shows the glyph for a missing character (.notdef)",
    )
}

fn width(_: &Context, character: &Character) -> Found {
    let (stated, in_program) = (character.glyph.stated_width, character.glyph.program_width?);
    let what = format!("is {stated} wide in the dictionary and {in_program:.1} in the program");
    character.finding((stated - in_program).abs() > WIDTH_TOLERANCE, &what)
}

fn mapped(_: &Context, character: &Character) -> Found {
    if character.glyph.has_implied_text {
        return None;
    }
    let garbled = "has no sure Unicode value: the font's ToUnicode CMap is garbled";
    let absent = "has no Unicode value: neither a ToUnicode CMap nor the encoding gives one";
    character
        .finding(character.rests_on_garbled_map, garbled)
        .or_else(|| character.finding(character.text.is_none(), absent))
}

fn value(_: &Context, character: &Character) -> Found {
    character.find_in_text(
        |character| matches!(character, '\0' | '\u{feff}' | '\u{fffe}'),
        "which stands for no text",
    )
}

fn private_use(_: &Context, character: &Character) -> Found {
    if character.usage.has_actual_text {
        return None;
    }
    character.find_in_text(
        is_private_use,
        "which is for private use, and has no ActualText",
    )
}
