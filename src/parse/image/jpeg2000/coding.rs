//! What the headers say of how a tile's data is arranged (T.800, A.6).

use std::collections::BTreeMap;
use std::ops::Range;

pub(super) const MOST_LEVELS: u8 = 32;

/// The bits of the style of code-blocks (table A.19, and T.814, A.4).
pub(super) mod block_style {
    /// Later passes are stored as plain bits.
    pub(crate) const BYPASS: u8 = 0x01;
    pub(crate) const TERMINATES_EACH_PASS: u8 = 0x04;
    pub(crate) const HIGH_THROUGHPUT: u8 = 0x40;
    /// Each code-block can have either coder.
    pub(crate) const MIXED: u8 = 0x80;
}

/// The order of the packets, by what changes most slowly (table A.16).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    Layer,
    ResolutionThenLayer,
    ResolutionThenPosition,
    Position,
    Component,
}

impl Order {
    pub(super) fn from_code(code: u8) -> Option<Self> {
        use Order::*;
        let all = [
            Layer,
            ResolutionThenLayer,
            ResolutionThenPosition,
            Position,
            Component,
        ];
        all.get(usize::from(code)).copied()
    }
}

/// A range of packets, and their order.
#[derive(Clone)]
pub(super) struct Progression {
    pub order: Order,
    pub layers: u16,
    pub resolutions: Range<u8>,
    pub components: Range<u16>,
}

/// The COD segment.
#[derive(Clone, Copy)]
pub(super) struct TileCoding {
    pub order: Order,
    pub layers: u16,
    /// Every packet header ends with a marker.
    pub marks_header_ends: bool,
    pub component: ComponentCoding,
}

#[derive(Clone, Copy)]
pub(super) struct ComponentCoding {
    pub levels: u8,
    /// The sides of a code-block, as powers of two.
    pub block: [u8; 2],
    pub block_style: u8,
    /// The sides of a precinct at each resolution, as powers of two.
    pub precincts: [[u8; 2]; MOST_LEVELS as usize + 1],
}

/// What the main header states, or all the headers of one tile.
#[derive(Default)]
pub(super) struct Coding {
    pub tile: Option<TileCoding>,
    pub components: BTreeMap<u16, ComponentCoding>,
    pub progressions: Vec<Progression>,
    /// Packet headers that are kept apart from their data (PPM, PPT).
    pub packed_headers: Option<Vec<u8>>,
    /// A setting is wrong, or is an extension that changes the packets.
    pub hides_packets: bool,
}

/// The settings in force for one tile: those of its headers, and else the main header's.
pub(super) struct Settings<'a> {
    pub tile: TileCoding,
    pub components: Vec<ComponentCoding>,
    changes: &'a [Progression],
}

impl<'a> Settings<'a> {
    /// `None` where the packets cannot be followed.
    pub(super) fn new(main: &'a Coding, local: &'a Coding, component_count: u16) -> Option<Self> {
        if main.hides_packets || local.hides_packets {
            return None;
        }
        let tile = local.tile.or(main.tile)?;
        let component = |index| match (local.components.get(&index), local.tile) {
            (Some(coding), _) => *coding,
            (None, Some(_)) => tile.component,
            (None, None) => *main.components.get(&index).unwrap_or(&tile.component),
        };
        let source = if local.progressions.is_empty() {
            main
        } else {
            local
        };
        let settings = Self {
            tile,
            components: (0..component_count).map(component).collect(),
            changes: &source.progressions,
        };
        let is_mixed = |coding: &ComponentCoding| coding.block_style & block_style::MIXED != 0;
        (!settings.components.iter().any(is_mixed)).then_some(settings)
    }

    pub(super) fn progressions(&self) -> impl Iterator<Item = Progression> {
        let whole = self.changes.is_empty().then_some(Progression {
            order: self.tile.order,
            layers: self.tile.layers,
            resolutions: 0..u8::MAX,
            components: 0..u16::MAX,
        });
        self.changes.iter().cloned().chain(whole)
    }
}
