//! The elements that describe a file, without its frames and its index.

use super::walk::Walk;
use super::{Element, ElementName, Event};
use crate::source::{Fault, Scan, Source};

/// Each element with its depth, which is 1 at the root. Of the Clusters only the first is listed.
pub(crate) fn outline<'a>(
    source: Source<'a>,
    scan: &mut Scan,
) -> Result<Vec<(usize, Element<'a>)>, Fault> {
    let (mut walk, mut found, mut depth) = (Walk::new(source), Vec::new(), 0);
    while let Some(event) = walk.next(scan)? {
        let element = *event.element();
        let is_bulk = |element: &Element| {
            matches!(element.name, Some(ElementName::Cluster | ElementName::Cues))
        };
        match event {
            Event::Close(_) => {
                depth -= 1;
                continue;
            }
            Event::Open(_) if is_bulk(&element) => walk.skip_children(),
            _ => {}
        }
        // A Cluster of unknown size cannot be skipped.
        let is_inside_bulk = walk.path().take(depth).any(is_bulk);
        if !(is_inside_bulk || is_bulk(&element) && element.repeated) {
            found.push((depth + 1, element));
            scan.check_block(size_of_val(found.as_slice()) as u64, element.offset)?;
        }
        depth += usize::from(matches!(event, Event::Open(_)));
    }
    Ok(found)
}
