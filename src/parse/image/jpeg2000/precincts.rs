//! How a tile divides into precincts and code-blocks (T.800, B.5 to B.7), and the order in which
//! their packets come (B.12).

use std::ops::Range;

use super::codestream::Size;
use super::coding::{Order, Progression, Settings};
use super::packet_header::Node;
use crate::source::{Fault, Scan};

/// Across and down.
type Area = [Range<u64>; 2];

/// One component of a tile, at one resolution.
struct Resolution {
    component: u16,
    /// From 0, the smallest.
    number: u8,
    area: Area,
    /// The distance between its samples on the reference grid.
    scale: [u64; 2],
    /// The sides of its precincts and code-blocks, as powers of two.
    precinct: [u8; 2],
    block: [u8; 2],
}

impl Resolution {
    fn precinct_cells(&self) -> Area {
        [0, 1].map(|axis| cells(&self.area[axis], self.precinct[axis]))
    }
}

/// The cells of a grid that a range touches. Their side is two to the power `exponent`.
fn cells(range: &Range<u64>, exponent: u8) -> Range<u64> {
    if range.is_empty() {
        return 0..0;
    }
    range.start >> exponent..range.end.div_ceil(1 << exponent)
}

fn len(range: &Range<u64>) -> u64 {
    range.end - range.start
}

pub(super) struct Precinct {
    /// The layer of its next packet.
    pub next_layer: u16,
    /// The state of its code-blocks, held only from its first data to its last packet.
    pub nodes: Box<[Node]>,
    resolution: u32,
    cell: [u32; 2],
}

pub(super) struct Precincts {
    /// By component, then resolution, then row and column.
    pub all: Vec<Precinct>,
    resolutions: Vec<Resolution>,
    corner: [u64; 2],
}

impl Precincts {
    pub(super) fn new(
        size: &Size,
        tile: u16,
        settings: &Settings,
        offset: u64,
        scan: &mut Scan,
    ) -> Result<Self, Fault> {
        let area = size.tile_area(tile);
        let mut resolutions = Vec::new();
        for (component, coding) in (0..).zip(&settings.components) {
            scan.work(u64::from(coding.levels) + 1, offset)?;
            let separation = size.components[usize::from(component)].separation;
            for number in 0..=coding.levels {
                let scale = separation.map(|step| u64::from(step) << (coding.levels - number));
                let precinct = coding.precincts[usize::from(number)];
                resolutions.push(Resolution {
                    component,
                    number,
                    area: [0, 1].map(|axis| {
                        area[axis].start.div_ceil(scale[axis])..area[axis].end.div_ceil(scale[axis])
                    }),
                    scale,
                    precinct,
                    // Above the smallest resolution, a precinct covers half its size in each band.
                    block: [0, 1]
                        .map(|axis| coding.block[axis].min(precinct[axis] - u8::from(number > 0))),
                });
            }
        }
        let count = resolutions
            .iter()
            .map(Resolution::precinct_cells)
            .map(|[columns, rows]| len(&columns) * len(&rows))
            .fold(0, u64::saturating_add);
        scan.check_block(count.saturating_mul(size_of::<Precinct>() as u64), offset)?;
        scan.work(count, offset)?;
        let mut all = Vec::with_capacity(count as usize);
        for (index, resolution) in (0..).zip(&resolutions) {
            let [columns, rows] = resolution.precinct_cells();
            all.extend((0..len(&columns) * len(&rows)).map(|place| {
                Precinct {
                    next_layer: 0,
                    nodes: Box::default(),
                    resolution: index,
                    cell: [
                        columns.start + place % len(&columns),
                        rows.start + place / len(&columns),
                    ]
                    .map(|cell| cell as u32),
                }
            }));
        }
        Ok(Self {
            all,
            resolutions,
            corner: area.map(|range| range.start),
        })
    }

    fn resolution(&self, index: usize) -> &Resolution {
        &self.resolutions[self.all[index].resolution as usize]
    }

    pub(super) fn component(&self, index: usize) -> usize {
        self.resolution(index).component.into()
    }

    /// The code-blocks across and down that a precinct has in each of its bands.
    pub(super) fn bands(&self, index: usize) -> [[usize; 2]; 3] {
        let resolution = self.resolution(index);
        let blocks = |axis: usize, is_high: bool| {
            let (whole, side) = (&resolution.area[axis], 1 << resolution.precinct[axis]);
            let first = u64::from(self.all[index].cell[axis]) * side;
            // The low band has the samples at even places, and the high band those at odd ones.
            let [start, end] = [first.max(whole.start), (first + side).min(whole.end)].map(
                |edge| match resolution.number {
                    0 => edge,
                    _ => (edge + u64::from(!is_high)) / 2,
                },
            );
            len(&cells(&(start..end), resolution.block[axis])) as usize
        };
        let band = |[across, down]: [bool; 2]| [blocks(0, across), blocks(1, down)];
        match resolution.number {
            0 => [band([false, false]), [0; 2], [0; 2]],
            _ => [[true, false], [false, true], [true, true]].map(band),
        }
    }

    /// The code-blocks of the tile, with one more for each precinct.
    pub(super) fn block_count(&self) -> u64 {
        let blocks = (0..self.all.len())
            .flat_map(|index| self.bands(index))
            .map(|[columns, rows]| (columns * rows) as u64);
        blocks.sum::<u64>() + self.all.len() as u64
    }

    /// The precincts that a progression covers, in its order.
    pub(super) fn in_order(&self, progression: &Progression) -> Vec<usize> {
        let is_covered = |index: &usize| {
            let resolution = self.resolution(*index);
            progression.resolutions.contains(&resolution.number)
                && progression.components.contains(&resolution.component)
        };
        let mut covered: Vec<_> = (0..self.all.len()).filter(is_covered).collect();
        covered.sort_by_cached_key(|index| {
            let resolution = self.resolution(*index);
            let (number, component) = (resolution.number.into(), resolution.component.into());
            // A precinct that starts outside the tile counts from the tile's edge.
            let [x, y] = [0, 1].map(|axis| {
                let start = u64::from(self.all[*index].cell[axis]) << resolution.precinct[axis];
                (start * resolution.scale[axis]).max(self.corner[axis]) as u32
            });
            match progression.order {
                Order::Layer | Order::ResolutionThenLayer => [number, component, 0, 0],
                Order::ResolutionThenPosition => [number, y, x, component],
                Order::Position => [y, x, component, number],
                Order::Component => [component, y, x, number],
            }
        });
        covered
    }

    /// How many of the first of `ordered` take turns, layer by layer, before the rest begin.
    pub(super) fn group_len(&self, ordered: &[usize], order: Order) -> usize {
        let number = |index: &usize| self.resolution(*index).number;
        match order {
            Order::Layer => ordered.len(),
            Order::ResolutionThenLayer => {
                ordered.partition_point(|index| number(index) == number(&ordered[0]))
            }
            _ => 1,
        }
    }
}
