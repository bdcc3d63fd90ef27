//! A table laid out as a grid: whether it is regular, and whether its cells have headers.

use std::collections::HashSet;

use super::super::super::pdfa::{Owner, shown};
use super::super::audit::Audit;
use super::super::rules::{self, Requirement};
use super::attributes::{Cell, Scope};
use super::tree::{Element, Tree};
use crate::source::Fault;

/// Why the cells do not make a rectangle.
type Irregularity = (&'static Requirement, Owner, String);

struct Grid<'t> {
    width: usize,
    /// Row by row, the index in `cells` of the cell that covers each place.
    places: Vec<Option<u32>>,
    cells: Vec<(&'t Cell, Owner)>,
}

pub(super) fn check(audit: &Audit, tree: &Tree, table: &Element) -> Result<(), Fault> {
    let document = audit.document;
    let mut rows = Vec::new();
    for kid in tree.kids(table) {
        document.work(1 + kid.kids.len())?;
        if kid.is("TR") {
            rows.push(kid);
        } else if kid.is("THead TBody TFoot") {
            rows.extend(tree.kids(kid).filter(|row| row.is("TR")));
        }
    }
    document.work(rows.iter().map(|row| row.kids.len()).sum())?;
    let Some(first) = rows.first() else {
        return Ok(());
    };
    let width = cells(tree, first).fold(0, |sum, (cell, _)| cell.columns.saturating_add(sum));
    let size = width.saturating_mul(rows.len());
    let bytes = size.saturating_mul(size_of::<Option<u32>>()) as u64;
    document.with_scan(|scan| scan.check_block(bytes, table.owner.offset.unwrap_or(0)))?;
    document.work(size)?;
    let mut grid = Grid {
        width,
        places: vec![None; size],
        cells: Vec::new(),
    };
    match grid.fill(tree, &rows) {
        Ok(()) => grid.check_headers(audit),
        Err((requirement, owner, detail)) => {
            audit.fail(requirement, owner, detail);
            Ok(())
        }
    }
}

fn cells<'t>(tree: &'t Tree, row: &'t Element) -> impl Iterator<Item = (&'t Cell, Owner)> {
    tree.kids(row)
        .filter_map(|kid| Some((kid.cell.as_deref()?, kid.owner)))
}

impl<'t> Grid<'t> {
    fn row(&self, row: usize) -> &[Option<u32>] {
        &self.places[row * self.width..][..self.width]
    }

    fn fill(&mut self, tree: &'t Tree, rows: &[&'t Element]) -> Result<(), Irregularity> {
        let width = self.width;
        // Rows at the end that no cell reaches are empty, and mislead nobody.
        let mut height = 0;
        for (row, element) in rows.iter().enumerate() {
            let (number, mut column) = (row + 1, 0);
            for (cell, owner) in cells(tree, element) {
                column += self.row(row)[column..]
                    .iter()
                    .take_while(|place| place.is_some())
                    .count();
                if cell.columns > width - column {
                    let detail = format!(
                        "Row {number} of a table spans more columns than the {width} of the first."
                    );
                    return Err((&rules::TABLE_ROWS, element.owner, detail));
                }
                if cell.rows > rows.len() - row {
                    let detail =
                        format!("A cell in row {number} of a table reaches below the last row.");
                    return Err((&rules::TABLE_COLUMNS, owner, detail));
                }
                if !self.place(cell, owner, row, column) {
                    let detail = format!("A cell in row {number} of a table overlaps another.");
                    return Err((&rules::TABLE_OVERLAP, owner, detail));
                }
                column += cell.columns;
                height = height.max(row + cell.rows);
            }
        }
        for (row, element) in rows[..height].iter().enumerate() {
            let (number, filled) = (row + 1, self.row(row).iter().flatten().count());
            if filled < width {
                let detail =
                    format!("Row {number} of a table spans only {filled} of its {width} columns.");
                return Err((&rules::TABLE_ROWS, element.owner, detail));
            }
        }
        Ok(())
    }

    /// Returns whether all the places that the cell covers were free.
    fn place(&mut self, cell: &'t Cell, owner: Owner, row: usize, column: usize) -> bool {
        let index = self.cells.len() as u32;
        self.cells.push((cell, owner));
        (row..row + cell.rows).all(|row| {
            let places = &mut self.places[row * self.width + column..][..cell.columns];
            places
                .iter_mut()
                .all(|place| place.replace(index).is_none())
        })
    }

    fn check_headers(&self, audit: &Audit) -> Result<(), Fault> {
        let headers = || {
            self.cells
                .iter()
                .map(|(cell, _)| *cell)
                .filter(|cell| cell.is_header)
        };
        if headers().all(|header| header.scope.is_some()) {
            return Ok(());
        }
        // A cell can be listed many times.
        let named = self
            .cells
            .iter()
            .flat_map(|(cell, _)| cell.headers.iter().chain([&cell.id]));
        for id in named {
            audit.document.work(1 + id.len() / size_of::<u64>())?;
        }
        let ids: HashSet<_> = headers()
            .map(|header| &header.id)
            .filter(|id| !id.is_empty())
            .collect();
        let mut is_in_scope = vec![false; self.cells.len()];
        for row in self.places.chunks(self.width) {
            self.mark_scope(row.iter(), Scope::Row, &mut is_in_scope);
        }
        for column in 0..self.width {
            let places = self.places[column..].iter().step_by(self.width);
            self.mark_scope(places, Scope::Column, &mut is_in_scope);
        }
        for (&(cell, owner), is_in_scope) in self.cells.iter().zip(is_in_scope) {
            if cell.is_header || is_in_scope {
                continue;
            }
            let detail = match cell.headers.iter().find(|id| !ids.contains(id)) {
                Some(id) => {
                    let id = shown(id);
                    format!("A data cell names the header '{id}', which its table does not have.")
                }
                None if cell.headers.is_empty() => {
                    "A data cell names no header, and no header cell's Scope reaches it.".into()
                }
                None => continue,
            };
            audit.fail(&rules::CELL_HEADERS, owner, detail);
        }
        Ok(())
    }

    /// Along one row or column, marks each cell for which one of the nearest headers has a scope.
    fn mark_scope<'p>(
        &self,
        places: impl Iterator<Item = &'p Option<u32>>,
        direction: Scope,
        is_in_scope: &mut [bool],
    ) {
        let (mut follows_header, mut is_reached) = (false, false);
        for &index in places.flatten() {
            let (cell, _) = self.cells[index as usize];
            if cell.is_header {
                let has_scope = cell.scope == Some(direction) || cell.scope == Some(Scope::Both);
                is_reached = has_scope || (follows_header && is_reached);
            }
            is_in_scope[index as usize] |= is_reached;
            follows_header = cell.is_header;
        }
    }
}
