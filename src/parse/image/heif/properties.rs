//! The properties of items (`iprp`), and the picture that those of the primary item describe.

use super::items::{Item, Items};
use super::{BAD_ITEM, id_len, missing};
use crate::parse::bmff::{Atom, FourCc};
use crate::parse::image::{Alpha, Picture, color};
use crate::source::{Bytes, Endian, Fault, Scan};

/// An index has 15 bits, and one item's list has 8 for its length.
const MOST_PROPERTIES: usize = 1 << 15;
const MOST_OF_AN_ITEM: usize = 255;
/// TIFF's orientation after so many quarter turns anticlockwise, without and with a mirroring of left and right after them.
const ORIENTATIONS: [[u64; 4]; 2] = [[1, 8, 3, 6], [2, 7, 4, 5]];

const ALPHA_KINDS: [&[u8]; 2] = [
    b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha\0",
    b"urn:mpeg:hevc:2015:auxid:1\0",
];

pub(super) struct Properties<'a>(Vec<Atom<'a>>);

impl<'a> Properties<'a> {
    pub(super) fn read(
        holder: &Atom<'a>,
        items: &mut Items,
        scan: &mut Scan,
    ) -> Result<Self, Fault> {
        let list = holder
            .children()
            .first(b"ipco")?
            .ok_or_else(|| missing(b"ipco", holder.offset))?;
        let properties = Self(
            list.children()
                .take(MOST_PROPERTIES)
                .collect::<Result<_, _>>()?,
        );
        for atom in holder.children() {
            let atom = atom?;
            if &atom.kind == b"ipma" {
                properties.associate(&atom, items, scan)?;
            }
        }
        Ok(properties)
    }

    fn associate(&self, table: &Atom, items: &mut Items, scan: &mut Scan) -> Result<(), Fault> {
        let data = table.read(scan)?;
        let mut fields = Bytes::big(&data, table.body_offset());
        let [version, _, _, flags] = fields.array()?;
        let index_len = 1 + usize::from(flags & 1);
        for _ in 0..fields.u32()? {
            let item = items.get_mut(fields.uint(id_len(version > 0))?, table.offset)?;
            for _ in 0..fields.u8()? {
                // The high bit marks the property as essential, and 0 stands for none.
                let number = fields.uint(index_len)? as u16 & (u16::MAX >> (17 - 8 * index_len));
                if usize::from(number) > self.0.len() {
                    let text = format!(
                        "Item {} has property {number}, but there are {}.",
                        item.id,
                        self.0.len()
                    );
                    return Err(BAD_ITEM.at(table.offset, text));
                }
                if number > 0 && item.properties.len() < MOST_OF_AN_ITEM {
                    item.properties.push(number - 1);
                }
            }
        }
        Ok(())
    }

    fn of(&self, item: &Item) -> impl Iterator<Item = &Atom<'a>> {
        item.properties
            .iter()
            .map(|index| &self.0[usize::from(*index)])
    }

    pub(super) fn get(&self, item: &Item, kind: &FourCc) -> Option<&Atom<'a>> {
        self.of(item).find(|property| &property.kind == kind)
    }

    pub(super) fn describe(
        &self,
        items: &Items,
        primary: &Item,
        scan: &mut Scan,
        picture: &mut Picture,
    ) -> Result<(), Fault> {
        // A grid has the size and orientation; its tiles have the coding.
        let coded = primary
            .inputs
            .first()
            .map_or(Ok(primary), |id| items.get(*id, primary.offset))?;
        picture.endian = Some(Endian::Big);
        picture.size = self.cropped_size(primary)?.or(self.size(primary)?);
        if &primary.kind == b"grid" {
            picture.tile = self.size(coded)?;
        }
        picture.compression = match &coded.kind {
            b"hvc1" => Some("HEVC"),
            b"av01" => Some("AV1"),
            b"avc1" => Some("AVC"),
            b"vvc1" => Some("VVC"),
            b"jpeg" => Some("JPEG"),
            b"j2k1" => Some("JPEG 2000"),
            b"unci" => Some("Uncompressed"),
            _ => None,
        };
        self.describe_samples(coded, picture)?;
        if items
            .all()
            .any(|item| item.auxiliary_of == Some(primary.id) && self.is_alpha(item))
        {
            picture.alpha = Some(Alpha::Straight);
            picture.bits.extend(picture.bits.first().copied());
        }
        picture.orientation = Some(self.orientation(primary)?);
        for property in self
            .of(primary)
            .chain(self.of(coded))
            .filter(|property| &property.kind == b"colr")
        {
            match &property.body.array(0)? {
                b"prof" | b"rICC" => picture.read_icc(property.body.slice(4, u64::MAX), scan),
                // Matrix coefficients of 0 leave the samples as red, green and blue.
                b"nclx"
                    if property.body.array(8)? == [0, 0] && picture.color == Some(color::YCBCR) =>
                {
                    (picture.color, picture.subsampling) = (Some(color::RGB), None);
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn size(&self, item: &Item) -> Result<Option<[u64; 2]>, Fault> {
        let Some(extents) = self.get(item, b"ispe") else {
            return Ok(None);
        };
        Ok(Some(
            [extents.body.array(4)?, extents.body.array(8)?]
                .map(|side| u32::from_be_bytes(side).into()),
        ))
    }

    /// Codecs need sides that are even, so a picture that has others is padded and cropped again.
    fn cropped_size(&self, item: &Item) -> Result<Option<[u64; 2]>, Fault> {
        let Some(aperture) = self.get(item, b"clap") else {
            return Ok(None);
        };
        let data = aperture.body.array::<16>(0)?;
        let mut fields = Bytes::big(&data, 0);
        let mut side = || Ok::<_, Fault>(fields.u32()?.checked_div(fields.u32()?).map(u64::from));
        Ok(side()?.zip(side()?).map(Into::into))
    }

    fn is_alpha(&self, item: &Item) -> bool {
        let kind = self
            .get(item, b"auxC")
            .and_then(|property| property.body.up_to(4, 64).ok());
        kind.is_some_and(|kind| ALPHA_KINDS.iter().any(|alpha| kind.starts_with(alpha)))
    }

    /// From the decoder's configuration record.
    fn describe_samples(&self, item: &Item, picture: &mut Picture) -> Result<(), Fault> {
        let (depth, subsampling) = if let Some(record) = self.get(item, b"hvcC") {
            let [chroma, depth] = record.body.array(16)?;
            (
                8 + (depth & 7),
                [None, Some([2, 2]), Some([2, 1]), Some([1, 1])][usize::from(chroma & 3)],
            )
        } else if let Some(record) = self.get(item, b"av1C") {
            let [flags] = record.body.array(2)?;
            let [high, twelve, monochrome, across, down] =
                [6, 5, 4, 3, 2].map(|bit| flags >> bit & 1);
            (
                8 + 2 * high * (1 + twelve),
                (monochrome == 0).then(|| [across, down].map(|halved| 1 << halved)),
            )
        } else {
            return Ok(());
        };
        picture.bits = vec![depth.into(); if subsampling.is_some() { 3 } else { 1 }];
        picture.color = Some(if subsampling.is_some() {
            color::YCBCR
        } else {
            color::BLACK_IS_ZERO
        });
        picture.subsampling = subsampling;
        Ok(())
    }

    /// Readers of HEIF follow these properties and ignore Exif's orientation.
    fn orientation(&self, item: &Item) -> Result<u64, Fault> {
        let (mut turns, mut mirrored) = (0, false);
        for property in self.of(item) {
            match &property.kind {
                b"irot" => {
                    let quarters = usize::from(property.body.array::<1>(0)?[0] & 3);
                    turns += if mirrored { 4 - quarters } else { quarters };
                }
                // Exchanging top and bottom is exchanging left and right after half a turn.
                b"imir" => {
                    mirrored = !mirrored;
                    turns += if property.body.array::<1>(0)?[0] & 1 == 0 {
                        2
                    } else {
                        0
                    };
                }
                _ => {}
            }
        }
        Ok(ORIENTATIONS[usize::from(mirrored)][turns % 4])
    }
}
