//! The graphics state, as far as rules depend on it, and the dictionaries that set it.

use std::hash::{Hash, Hasher};

use super::super::context::Context;
use super::super::node::{Held, Node};
use super::super::rules::{self, Found, allow, forbid, one_of, require, tables, when};
use super::super::words::{lists, shown};

use super::{Graphics, Resources};
use crate::source::Fault;

const PLAIN_MODES: &str = "Normal Compatible";
const OTHER_MODES: &str = "Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight SoftLight Difference \
                           Exclusion Hue Saturation Color Luminosity";
/// An opacity this near to 1 is 1, written by a program that rounds.
const OPACITY_TOLERANCE: f64 = 1e-6;
const COLLECTED_HALFTONE: i64 = 5;

tables! {
    static PARAMETERS: Node = {
        "transfer-function" "6.2.8" "6.2.5" "6.2.5" => |_, state| forbid(state, "TR", "A graphics state sets a transfer function"),
            "A graphics state sets no transfer function (TR).";
        "transfer-function-2" "6.2.8" "6.2.5" "6.2.5" =>
            |_, state| allow(state, "TR2", one_of("Default"), "A graphics state sets a transfer function"),
            "If a graphics state sets a transfer function with TR2, its value is Default.";
        "halftone-phase" "" "6.2.5" "" => |_, state| forbid(state, "HTP", "A graphics state sets a halftone phase"),
            "A graphics state sets no halftone phase (HTP).";
        "halftone-origin" "" "" "6.2.5" => |_, state| forbid(state, "HTO", "A graphics state sets a halftone origin"),
            "A graphics state sets no halftone origin (HTO).";
        "soft-mask" "6.4" "" "" => |_, state| allow(state, "SMask", one_of("None"), "A graphics state has a soft mask"),
            "A graphics state has no soft mask.";
        "blend-mode" "6.4" "" "" => |_, state| allow(state, "BM", one_of(PLAIN_MODES), "A graphics state blends colours"),
            "The blend mode is Normal or Compatible.";
        "blend-mode" "" "6.2.10" "6.2.9" => blend_mode, "The blend mode is one that PDF defines.";
        "stroke-opacity" "6.4" "" "" => |_, state| opaque(state, "CA", "A stroke"), "Strokes are opaque.";
        "fill-opacity" "6.4" "" "" => |_, state| opaque(state, "ca", "A fill"), "Fills are opaque.";
    }
    pub(super) static INTENT: Node = {
        "rendering-intent" "6.2.9" "6.2.6" "" => rendering_intent, "A rendering intent is one of the four standard ones.";
    }
    static HALFTONE: Halftone = {
        "halftone-type" "" "6.2.5" "6.2.5" => halftone_type, "A halftone is of type 1 or 5.";
        "halftone-name" "" "6.2.5" "6.2.5" => |_, halftone| forbid(halftone.node, "HalftoneName", "A halftone is named"),
            "A halftone has no name.";
        "halftone-transfer" "" "6.2.5" "6.2.5" => halftone_transfer,
            "A halftone for a spot colour has a TransferFunction, and a halftone for a process colour has none.";
    }
    pub(super) static OVERPRINT: Ink = {
        "overprint-mode" "" "6.2.4.2" "6.2.4.2" => overprint_mode, "ICC-based CMYK is not overprinted in overprint mode 1.";
    }
}

/// How fills, or strokes, are painted.
#[derive(Clone, Copy, Default, Hash)]
pub(super) struct Ink {
    pub is_icc_cmyk: bool,
    /// No colour has been chosen, and the page has no calibrated DefaultGray to stand for the initial black.
    pub is_initial_gray: bool,
    pub has_transparent_pattern: bool,
    pub is_translucent: bool,
    overprints: bool,
    keeps_zero_tints: bool,
}

/// A font that has been selected. It is read only when text is shown in it.
#[derive(Clone)]
pub(super) struct Selected {
    pub font: Held,
    pub identity: u64,
}

impl Selected {
    pub(super) fn new(context: &Context, font: &Node) -> Option<Self> {
        font.is_dictionary().then(|| Self {
            font: font.hold(),
            identity: context.identity(font),
        })
    }
}

impl Hash for Selected {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.identity.hash(hasher);
    }
}

#[derive(Clone, Default, Hash)]
pub(super) struct State {
    pub fill: Ink,
    pub stroke: Ink,
    pub font: Option<Selected>,
    pub text_mode: i64,
    /// In an uncoloured pattern or glyph, where the operators that set colour are ignored.
    pub is_colour_fixed: bool,
    /// Whether marked content around the stream has an `ActualText`.
    pub has_actual_text: bool,
    blends: bool,
    has_soft_mask: bool,
}

impl State {
    pub(super) fn initial(resources: &Resources) -> Self {
        let ink = Ink {
            is_initial_gray: !resources.calibrates_gray(),
            ..Ink::default()
        };
        Self {
            fill: ink,
            stroke: ink,
            ..Self::default()
        }
    }

    pub(super) fn fix_colour(&mut self) {
        (
            self.is_colour_fixed,
            self.fill.is_initial_gray,
            self.stroke.is_initial_gray,
        ) = (true, false, false);
    }

    /// Whether even opaque paint is mixed with what lies under it.
    pub(super) fn composites(&self) -> bool {
        self.blends || self.has_soft_mask
    }
}

struct Halftone<'a> {
    node: &'a Node<'a>,
    /// Its key in a halftone of type 5.
    colourant: Option<&'a [u8]>,
}

impl Graphics<'_, '_, '_> {
    /// Checks a graphics state parameter dictionary, and sets what it holds.
    pub(super) fn set_parameters(
        &mut self,
        set: &Node,
        resources: &Resources,
        state: &mut State,
    ) -> Result<(), Fault> {
        let context = self.context;
        if self.parameters.insert(context.identity(set)) {
            context.check(PARAMETERS, set);
            context.check(INTENT, &set.get("RI"));
            check_halftone(context, &set.get("HT"))?;
        }
        let flag = |key| set.get(key).as_bool().ok();
        for (ink, opacity, overprints) in [
            (&mut state.fill, "ca", flag("op").or(flag("OP"))),
            (&mut state.stroke, "CA", flag("OP")),
        ] {
            if set.has(opacity) {
                ink.is_translucent = is_translucent(set, opacity);
            }
            ink.overprints = overprints.unwrap_or(ink.overprints);
            ink.keeps_zero_tints = set
                .get("OPM")
                .number()
                .map_or(ink.keeps_zero_tints, |mode| mode != 0.0);
        }
        if set.has("BM") {
            state.blends = blends(set);
        }
        if let Some(font) = Selected::new(context, &set.get("Font").at(0)) {
            state.font = Some(font);
        }
        let mask = set.get("SMask");
        if !mask.is_null() {
            state.has_soft_mask = mask.is_dictionary();
            // A mask gives only opacities, so the black that it starts with is never shown.
            let group = mask.get("G");
            group
                .stream()
                .map(|_| self.form(&group, resources, State::default()))
                .transpose()?;
        }
        Ok(())
    }
}

fn check_halftone(context: &Context, node: &Node) -> Result<(), Fault> {
    if node.is_null() || node.is_name("Default") {
        return Ok(());
    }
    context.apply(
        HALFTONE,
        &Halftone {
            node,
            colourant: None,
        },
        node.owner,
    );
    if node.get("HalftoneType").integer() == Some(COLLECTED_HALFTONE) {
        context.document.work(node.entries().count())?;
        for (key, part) in node
            .entries()
            .filter(|(key, part)| part.dictionary().is_some() && key != b"TransferFunction")
        {
            context.apply(
                HALFTONE,
                &Halftone {
                    node: &part,
                    colourant: Some(key),
                },
                part.owner,
            );
        }
    }
    Ok(())
}

fn is_one(opacity: &Node) -> bool {
    opacity
        .number()
        .is_some_and(|opacity| (opacity - 1.0).abs() < OPACITY_TOLERANCE)
}

/// Whether the entry `key` is a number other than 1.
pub(in super::super) fn is_translucent(holder: &Node, key: &str) -> bool {
    let opacity = holder.get(key);
    opacity.number().is_some() && !is_one(&opacity)
}

/// Finds that the entry `key` is there, and is anything but the number 1.
pub(in super::super) fn opaque(holder: &Node, key: &str, subject: &str) -> Found {
    let opacity = holder.get(key);
    let how = if opacity.number().is_some() {
        "is not opaque"
    } else {
        "has an opacity that is not a number"
    };
    allow(holder, key, is_one, &format!("{subject} {how}"))
}

/// Whether a dictionary names a blend mode that mixes colours.
pub(in super::super) fn blends(holder: &Node) -> bool {
    holder
        .get("BM")
        .each()
        .next()
        .is_some_and(|mode| !mode.is_one_of(PLAIN_MODES))
}

pub(in super::super) fn blend_mode(_: &Context, holder: &Node) -> Found {
    let modes = holder.get("BM");
    let unknown = modes
        .each()
        .find(|mode| !mode.is_one_of(PLAIN_MODES) && !mode.is_one_of(OTHER_MODES))?;
    Some(format!(
        "A blend mode is {unknown}, which PDF does not define."
    ))
}

fn rendering_intent(_: &Context, intent: &Node) -> Found {
    let is_standard =
        intent.is_one_of("RelativeColorimetric AbsoluteColorimetric Perceptual Saturation");
    (!intent.is_null() && !is_standard)
        .then(|| format!("A rendering intent is {intent}, which is not a standard one."))
}

fn halftone_type(_: &Context, halftone: &Halftone) -> Found {
    let is_allowed = |kind: &Node| matches!(kind.integer(), Some(1 | COLLECTED_HALFTONE));
    require(
        halftone.node,
        "HalftoneType",
        is_allowed,
        "A halftone is not of type 1 or 5",
    )
}

fn halftone_transfer(_: &Context, halftone: &Halftone) -> Found {
    match halftone.colourant {
        Some(b"Default") => None,
        Some(name) if !lists("Cyan Magenta Yellow Black", name) => {
            (!halftone.node.has("TransferFunction")).then(|| {
                format!(
                    "The halftone for the spot colour {} has no TransferFunction.",
                    shown(name)
                )
            })
        }
        _ => forbid(
            halftone.node,
            "TransferFunction",
            "A halftone for a process colour has a transfer function",
        ),
    }
}

fn overprint_mode(_: &Context, ink: &Ink) -> Found {
    when(
        ink.is_icc_cmyk && ink.overprints && ink.keeps_zero_tints,
        "ICC-based CMYK is overprinted in overprint mode 1.",
    )
}
