//! Each image item has the properties that it needs, and its data is what its codec allows.

use std::borrow::Cow;

use super::BAD_ITEM;
use super::items::{Item, Items};
use super::properties::Properties;
use crate::model::TrackKind;
use crate::parse::bmff::{Atom, FourCc, show};
use crate::parse::image::{jpeg, show_size};
use crate::parse::video::Stream;
use crate::parse::video::codec::{self, Codec};
use crate::source::{Bytes, Fault, Scan, codes};

codes! {
    DATA_CORRUPT: Malformed(Lost) "heif.data-corrupt" "The compressed data of an image holds bytes that its codec does not allow.";
    TOO_LARGE: Info "heif.image-too-large" "The compressed data of an image is larger than the limit block_bytes, so only its outline was checked.";
}

/// Where a configuration record states the width of the length before each unit.
const HEVC_WIDTH_AT: u64 = 21;
const AVC_WIDTH_AT: u64 = 4;

/// A frame of video may be padded to a constant rate, but a still image has no cause to be.
const LOST_END: [u8; 256] = [0; 256];
const ENDS_IN_ZEROS: &str = "it ends with zeros in place of data";

fn bad(item: &Item, what: &str) -> Fault {
    BAD_ITEM.at(
        item.offset,
        format!("Item {} ('{}') {what}.", item.id, show(item.kind)),
    )
}

fn lacks(item: &Item, kind: &FourCc) -> Fault {
    bad(item, &format!("lacks the property '{}'", show(*kind)))
}

pub(super) fn check(
    item: &Item,
    items: &Items,
    properties: &Properties,
    scan: &mut Scan,
) -> Result<(), Fault> {
    if !matches!(&item.kind, b"hvc1" | b"av01" | b"avc1" | b"jpeg" | b"grid") || item.is_opaque {
        return Ok(());
    }
    if properties
        .size(item)?
        .ok_or_else(|| lacks(item, b"ispe"))?
        .contains(&0)
    {
        return Err(bad(item, "states a width or a height of 0"));
    }
    let first = *item
        .extents
        .first()
        .ok_or_else(|| bad(item, "has no data"))?;
    let (codec, kind, width_at) = match &item.kind {
        b"grid" => return check_grid(item, &data(item, scan)?, items, properties),
        // The start of the image can be kept in a property.
        b"jpeg" if item.extents.len() > 1 || properties.get(item, b"jpgC").is_some() => {
            return Ok(());
        }
        b"jpeg" => {
            scan.work(first.len(), item.offset)?;
            return jpeg::check_embedded(first, jpeg::Tables::default(), scan).map(drop);
        }
        b"hvc1" => (Codec::Hevc, b"hvcC", Some(HEVC_WIDTH_AT)),
        b"avc1" => (Codec::Avc, b"avcC", Some(AVC_WIDTH_AT)),
        _ => (Codec::Av1, b"av1C", None),
    };
    let record = properties
        .get(item, kind)
        .ok_or_else(|| lacks(item, kind))?;
    check_configuration(item, codec, record, scan)?;
    let length_bytes = match width_at {
        Some(at) => Some(usize::from(record.body.array::<1>(at)?[0] & 3) + 1),
        None => None,
    };
    let result = if data_len(item) > scan.limits.block_bytes {
        let text = format!(
            "The image of item {} is larger than the limit block_bytes, so only its outline was checked.",
            item.id
        );
        scan.report(TOO_LARGE.at(first.absolute(0), text));
        let last = item.extents[item.extents.len() - 1];
        let end = last.up_to(
            last.len().saturating_sub(LOST_END.len() as u64),
            LOST_END.len(),
        )?;
        match length_bytes {
            _ if *end == LOST_END => Err(ENDS_IN_ZEROS),
            Some(bytes) if item.extents.len() == 1 => {
                codec::check_unit_lengths(first, bytes, scan)?
            }
            _ => Ok(()),
        }
    } else {
        let data = data(item, scan)?;
        match length_bytes {
            _ if data.ends_with(&LOST_END) => Err(ENDS_IN_ZEROS),
            Some(bytes) => codec::check_units(&data, bytes),
            None => codec::check_av1_units(&data),
        }
    };
    result.map_err(|flaw| {
        DATA_CORRUPT.at(
            first.absolute(0),
            format!("The image of item {} is damaged: {flaw}.", item.id),
        )
    })
}

fn data_len(item: &Item) -> u64 {
    let lens = item.extents.iter().map(|extent| extent.len());
    lens.fold(0, u64::saturating_add)
}

/// Units may run from one extent into the next.
fn data<'a>(item: &Item<'a>, scan: &mut Scan) -> Result<Cow<'a, [u8]>, Fault> {
    let len = data_len(item);
    // Items can all point to the same data.
    scan.work(len, item.offset)?;
    scan.check_block(len, item.offset)?;
    if let [only] = item.extents[..] {
        return only.bytes(0, len as usize);
    }
    let mut joined = Vec::new();
    for extent in &item.extents {
        extent.for_each_block(|block| joined.extend_from_slice(block))?;
    }
    Ok(joined.into())
}

fn check_configuration(
    item: &Item,
    codec: Codec,
    record: &Atom,
    scan: &mut Scan,
) -> Result<(), Fault> {
    scan.work(record.body.len(), record.offset)?;
    let stream = Stream {
        codec,
        config: record.read(scan)?.into_owned(),
        ..Stream::new(TrackKind::Video, None)
    };
    codec::check_config(&stream, record.offset)
        .map_err(|_| bad(item, "has decoder settings that cannot be read"))
}

/// ISO/IEC 23008-12, 6.6.2.3: tiles of one size cover the picture.
fn check_grid(
    item: &Item,
    data: &[u8],
    items: &Items,
    properties: &Properties,
) -> Result<(), Fault> {
    let mut fields = Bytes::big(data, item.offset);
    let [_version, flags, rows, columns] = fields.array()?;
    let [columns, rows] = [columns, rows].map(|less_one| u64::from(less_one) + 1);
    let tiles = item.inputs.len() as u64;
    if rows * columns != tiles {
        return Err(bad(
            item,
            &format!("has {tiles} tiles for {rows} rows of {columns}"),
        ));
    }
    let side_len = if flags & 1 == 0 { 2 } else { 4 };
    let size = [fields.uint(side_len)?, fields.uint(side_len)?];
    match properties.size(items.get(item.inputs[0], item.offset)?)? {
        Some([width, height]) if width * columns < size[0] || height * rows < size[1] => Err(bad(
            item,
            &format!("has tiles that do not cover its {} pixels", show_size(size)),
        )),
        _ => Ok(()),
    }
}
