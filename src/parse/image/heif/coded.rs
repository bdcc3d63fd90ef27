//! Each image item has the properties that it needs, and its data divides into whole coded units.

use super::BAD_ITEM;
use super::items::Item;
use super::properties::Properties;
use crate::parse::bmff::show;
use crate::parse::image::jpeg;
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    DATA_CORRUPT: Malformed(Lost) "heif.data-corrupt" "The data of an image item does not divide into coded units.";
}

/// The longest header of a unit: two bytes of AV1, then a length of eight.
const LONGEST_UNIT_HEADER: usize = 10;
const FORBIDDEN_BIT: u8 = 0x80;

pub(super) fn check(item: &Item, properties: &Properties, scan: &mut Scan) -> Result<(), Fault> {
    let bad = |what: String| {
        BAD_ITEM.at(
            item.offset,
            format!("Item {} ('{}') {what}.", item.id, show(item.kind)),
        )
    };
    let required = |kind| {
        properties
            .get(item, kind)
            .ok_or_else(|| bad(format!("lacks the property '{}'", show(*kind))))
    };
    if !matches!(&item.kind, b"hvc1" | b"av01" | b"avc1" | b"jpeg" | b"grid") || item.is_opaque {
        return Ok(());
    }
    required(b"ispe")?;
    let data = match item.extents[..] {
        [] => return Err(bad("has no data".into())),
        [only] => only,
        // Units may run across extents, all of which are known to be in the file.
        _ => return Ok(()),
    };
    match &item.kind {
        b"grid" => {
            let [rows, columns] = data.array(2)?.map(|less_one| usize::from(less_one) + 1);
            if rows * columns == item.inputs.len() {
                return Ok(());
            }
            Err(bad(format!(
                "has {} tiles for {rows} rows of {columns}",
                item.inputs.len()
            )))
        }
        b"jpeg" if properties.get(item, b"jpgC").is_some() => Ok(()),
        b"jpeg" => {
            scan.work(data.len(), item.offset)?;
            jpeg::check_embedded(data, jpeg::Tables::default(), scan).map(drop)
        }
        b"av01" => required(b"av1C").and_then(|_| check_units(data, scan, av1_unit)),
        kind => {
            let (record, width_at) = if kind == b"hvc1" {
                (b"hvcC", 21)
            } else {
                (b"avcC", 4)
            };
            let width = usize::from(required(record)?.body.array::<1>(width_at)?[0] & 3) + 1;
            check_units(data, scan, |header| {
                let len = header.uint(width).ok().filter(|len| *len > 0)?;
                (header.rest().first()? & FORBIDDEN_BIT == 0).then_some(Some(len))
            })
        }
    }
}

/// The length of an open bitstream unit (AV1, 5.3), unless it takes all that is left.
fn av1_unit(header: &mut Bytes) -> Option<Option<u64>> {
    const HAS_EXTENSION: u8 = 4;
    const HAS_LENGTH: u8 = 2;
    let first = header
        .u8()
        .ok()
        .filter(|first| first & FORBIDDEN_BIT == 0 && first >> 3 != 0)?;
    header.skip((first & HAS_EXTENSION != 0).into()).ok()?;
    if first & HAS_LENGTH == 0 {
        return Some(None);
    }
    let count = header.rest().iter().position(|byte| byte & 0x80 == 0)? + 1;
    Some(Some(
        header
            .take(count)
            .ok()?
            .iter()
            .rev()
            .fold(0, |len, byte| len << 7 | u64::from(byte & 0x7f)),
    ))
}

/// `read_header` passes a unit's header, and gives the length of the rest or `None` for a header that is wrong.
fn check_units(
    data: Source,
    scan: &mut Scan,
    read_header: impl Fn(&mut Bytes) -> Option<Option<u64>>,
) -> Result<(), Fault> {
    let mut position = 0;
    while position < data.len() {
        let (offset, head) = (
            data.absolute(position),
            data.up_to(position, LONGEST_UNIT_HEADER)?,
        );
        scan.work(1, offset)?;
        let mut header = Bytes::big(&head, position);
        position = match read_header(&mut header) {
            Some(None) => data.len(),
            Some(Some(len)) if data.holds(header.offset(), len) => header.offset() + len,
            _ => {
                return Err(DATA_CORRUPT.at(
                    offset,
                    "A coded unit of an image has a wrong header or length.",
                ));
            }
        };
    }
    Ok(())
}
