//! The attributes of structure elements (ISO 32000-1, 14.7.5).

use super::super::super::pdfa::Node;
use super::super::audit::Audit;
use crate::source::Fault;

/// Visits the attribute objects that an element has for `owner`, those with precedence last.
pub(super) fn visit(
    audit: &Audit,
    element: &Node,
    class_map: &Node,
    owner: &str,
    mut action: impl FnMut(&Node) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut visit_all = |objects: &Node| {
        audit.document.work(1 + objects.items().len())?;
        let mut owned = objects
            .each()
            .filter(|object| object.get("O").is_name(owner));
        owned.try_for_each(|object| action(&object))
    };
    for class in element.get("C").each() {
        visit_all(&class_map.get(class.name().unwrap_or_default()))?;
    }
    visit_all(&element.get("A"))
}

/// The cells that a header cell is the header of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Row,
    Column,
    Both,
}

/// The attributes of a table's cell (table 349).
pub(super) struct Cell {
    pub is_header: bool,
    pub rows: usize,
    pub columns: usize,
    pub scope: Option<Scope>,
    /// Empty where it has none.
    pub id: Vec<u8>,
    /// The IDs of its header cells.
    pub headers: Vec<Vec<u8>>,
}

impl Cell {
    pub(super) fn read(
        audit: &Audit,
        element: &Node,
        class_map: &Node,
        is_header: bool,
    ) -> Result<Self, Fault> {
        let mut cell = Self {
            is_header,
            rows: 1,
            columns: 1,
            scope: None,
            id: identifier(audit, &element.get("ID"))?,
            headers: Vec::new(),
        };
        visit(audit, element, class_map, "Table", |attributes| {
            let span = |key| {
                attributes
                    .get(key)
                    .number()
                    .map(|span| (span as usize).max(1))
            };
            cell.rows = span("RowSpan").unwrap_or(cell.rows);
            cell.columns = span("ColSpan").unwrap_or(cell.columns);
            match attributes.get("Scope").name() {
                Some(b"Row") => cell.scope = Some(Scope::Row),
                Some(b"Column") => cell.scope = Some(Scope::Column),
                Some(b"Both") => cell.scope = Some(Scope::Both),
                _ => {}
            }
            let headers = attributes.get("Headers");
            if !headers.is_null() {
                cell.headers = headers
                    .each()
                    .map(|id| identifier(audit, &id))
                    .collect::<Result<_, _>>()?;
            }
            Ok(())
        })?;
        Ok(cell)
    }
}

/// A copy of an element's ID. Many elements can share a long one, so each byte is charged.
pub(super) fn identifier(audit: &Audit, id: &Node) -> Result<Vec<u8>, Fault> {
    let bytes = id.bytes().unwrap_or_default();
    audit.document.work(1 + bytes.len())?;
    Ok(bytes.to_vec())
}
