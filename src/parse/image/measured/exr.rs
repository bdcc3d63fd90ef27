//! OpenEXR: the attributes in the header of the first part.

use super::span;
use crate::model::DateTime;
use crate::parse::image::{Alpha, Picture, color};
use crate::parse::riff;
use crate::source::{Bytes, Endian, Scan, Source};

const MARK: [u8; 4] = *b"v/1\x01";
/// Two names of up to 255 bytes, and a length.
const LONGEST_LABEL: usize = 516;
/// Room for a list of some thousands of channels.
const LONGEST_VALUE: usize = 256 << 10;
const COMPRESSIONS: [&str; 10] = [
    "Uncompressed",
    "RLE",
    "ZIPS",
    "ZIP",
    "PIZ",
    "PXR24",
    "B44",
    "B44A",
    "DWAA",
    "DWAB",
];
const HALF: u32 = 1;

pub(crate) fn sniff(head: &[u8]) -> bool {
    head.starts_with(&MARK)
}

pub(crate) fn read(source: Source, scan: &mut Scan) -> Option<Picture> {
    let (mut found, mut position) = (Picture::default(), 8);
    while let Some((name, value)) = attribute(source, &mut position) {
        scan.work(1 + value.len().min(LONGEST_VALUE as u64), position)
            .ok()?;
        let data = || value.up_to(0, LONGEST_VALUE).ok();
        match &name[..] {
            b"channels" => read_channels(&data()?, &mut found)?,
            b"compression" => {
                found.compression = COMPRESSIONS.get(usize::from(*data()?.first()?)).copied()
            }
            b"dataWindow" => {
                let [left, top, right, bottom] =
                    [0, 4, 8, 12].map(|at| value.array(at).ok().map(i32::from_le_bytes));
                found.size = Some([span(left?, right?)?, span(top?, bottom?)?]);
            }
            b"tiles" => {
                let [width, height] = [0, 4].map(|at| value.array(at).ok().map(u32::from_le_bytes));
                found.tile = Some([width?.into(), height?.into()]);
            }
            b"owner" => found.author = Some(riff::text(&data()?)),
            b"capDate" => found.created = DateTime::parse(&riff::text(&data()?)),
            _ => {}
        }
    }
    found.endian = Some(Endian::Little);
    found.size.is_some().then_some(found)
}

/// Passes a name, a type, a length and a value. An empty name ends the header.
fn attribute<'a>(source: Source<'a>, position: &mut u64) -> Option<(Vec<u8>, Source<'a>)> {
    let label = source.up_to(*position, LONGEST_LABEL).ok()?;
    let mut fields = Bytes::little(&label, *position);
    let (name, _kind) = (name(&mut fields)?, name(&mut fields)?);
    let len = fields.u32().ok()?.into();
    *position = fields.offset() + len;
    Some((name.to_vec(), source.part(fields.offset(), len).ok()?))
}

fn name<'a>(fields: &mut Bytes<'a>) -> Option<&'a [u8]> {
    let len = memchr::memchr(0, fields.rest()).filter(|len| *len > 0)?;
    fields.take(len + 1).ok()?.get(..len)
}

fn read_channels(list: &[u8], picture: &mut Picture) -> Option<()> {
    let (mut fields, mut names) = (Bytes::little(list, 0), Vec::new());
    picture.bits.clear();
    while let Some(name) = name(&mut fields) {
        let kind = fields.part(16).ok()?.u32().ok()?;
        picture.bits.push(if kind == HALF { 16 } else { 32 });
        names.push(name);
    }
    let has = |name: &str| names.contains(&name.as_bytes());
    picture.alpha = has("A").then_some(Alpha::Premultiplied);
    picture.color = if ["R", "G", "B"].into_iter().all(has) {
        Some(color::RGB)
    } else if has("RY") {
        Some(color::YCBCR)
    } else {
        has("Y").then_some(color::BLACK_IS_ZERO)
    };
    Some(())
}
