//! What the items are (`iinf`), where their data lies (`iloc`), and what they are made from (`iref`).

use std::collections::BTreeMap;

use super::{BAD_ITEM, DATA_OUTSIDE, id_len};
use crate::parse::bmff::{Atom, Atoms, FourCc};
use crate::parse::image::Picture;
use crate::source::{Bytes, Fault, Scan, Source, general};

const XMP_TYPE: &[u8] = b"application/rdf+xml";
/// What an item, and one of its extents, take in memory.
const ITEM_BYTES: u64 = 256;
const EXTENT_BYTES: u64 = 64;

#[derive(Default)]
pub(super) struct Item<'a> {
    pub id: u64,
    pub kind: FourCc,
    /// Where it is defined.
    pub offset: u64,
    pub extents: Vec<Source<'a>>,
    /// Its data is protected, or kept in another file or item.
    pub is_opaque: bool,
    /// The items that it is derived from, such as the tiles of a grid.
    pub inputs: Vec<u64>,
    /// The image that it gives a further plane to.
    pub auxiliary_of: Option<u64>,
    /// Indexes into the list of properties.
    pub properties: Vec<u16>,
    is_xmp: bool,
}

pub(super) struct Items<'a>(BTreeMap<u64, Item<'a>>);

fn undefined(id: u64, offset: u64) -> Fault {
    BAD_ITEM.at(
        offset,
        format!("Item {id} is named, but the file does not define it."),
    )
}

impl<'a> Items<'a> {
    pub(super) fn read(list: &Atom, scan: &mut Scan) -> Result<Self, Fault> {
        let (list, mut items) = (list.full()?, BTreeMap::new());
        for atom in Atoms::new(list.body.slice(id_len(list.version > 0) as u64, u64::MAX)) {
            let (offset, entry) = atom.and_then(|atom| Ok((atom.offset, atom.full()?)))?;
            scan.check_block(items.len() as u64 * ITEM_BYTES, offset)?;
            let data = entry.body.up_to(0, 256)?;
            let mut fields = Bytes::big(&data, offset);
            let (id, protection) = (fields.uint(id_len(entry.version > 2))?, fields.u16()?);
            let kind = if entry.version < 2 {
                *b"mime"
            } else {
                fields.array()?
            };
            let is_xmp =
                &kind == b"mime" && fields.rest().split(|byte| *byte == 0).nth(1) == Some(XMP_TYPE);
            if protection != 0 {
                scan.report(
                    general::ENCRYPTED.at(offset, format!("Not checked: item {id} is protected.")),
                );
            }
            items.insert(
                id,
                Item {
                    id,
                    kind,
                    offset,
                    is_xmp,
                    is_opaque: protection != 0,
                    ..Item::default()
                },
            );
        }
        Ok(Self(items))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Item<'a>> {
        self.0.values()
    }

    pub(super) fn get(&self, id: u64, offset: u64) -> Result<&Item<'a>, Fault> {
        self.0.get(&id).ok_or_else(|| undefined(id, offset))
    }

    pub(super) fn get_mut(&mut self, id: u64, offset: u64) -> Result<&mut Item<'a>, Fault> {
        self.0.get_mut(&id).ok_or_else(|| undefined(id, offset))
    }

    /// ISO/IEC 14496-12, 8.11.3.
    pub(super) fn locate(
        &mut self,
        table: &Atom,
        file: Source<'a>,
        inline: Option<Source<'a>>,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let data = table.read(scan)?;
        let mut fields = Bytes::big(&data, table.body_offset());
        let ([version, ..], widths) = (fields.array::<4>()?, fields.u16()?);
        let [offset_len, length_len, base_len, index_len] =
            [12, 8, 4, 0].map(|shift| usize::from(widths >> shift & 0xf));
        let mut held = 0;
        for _ in 0..fields.uint(id_len(version > 1))? {
            let at = fields.offset();
            let item = self.get_mut(fields.uint(id_len(version > 1))?, at)?;
            let method = if version > 0 { fields.u16()? & 0xf } else { 0 };
            let (other_file, base, count) = (fields.u16()?, fields.uint(base_len)?, fields.u16()?);
            let store = match (other_file, method) {
                (0, 0) => Some(file),
                (0, 1) => Some(inline.unwrap_or(file.slice(0, 0))),
                _ => None,
            };
            held += u64::from(count) * EXTENT_BYTES;
            scan.check_block(held, at)?;
            for _ in 0..count {
                fields.skip(if version > 0 { index_len } else { 0 })?;
                let (start, len) = (
                    base.saturating_add(fields.uint(offset_len)?),
                    fields.uint(length_len)?,
                );
                let Some(store) = store else { continue };
                if !store.holds(start, len.max(1)) {
                    let text = format!(
                        "Item {} has {len} bytes at offset {start}, which are not all there.",
                        item.id
                    );
                    scan.report(DATA_OUTSIDE.at(store.absolute(start.min(store.len())), text));
                    item.is_opaque = true;
                }
                item.extents
                    .push(store.slice(start, if len == 0 { u64::MAX } else { len }));
            }
            if store.is_none() {
                item.is_opaque = true;
                scan.report(general::UNSUPPORTED.at(
                    at,
                    format!("Not checked: item {} keeps its data elsewhere.", item.id),
                ));
            }
        }
        Ok(())
    }

    pub(super) fn link(&mut self, references: &Atom, scan: &mut Scan) -> Result<(), Fault> {
        let references = references.full()?;
        scan.check_block(references.body.len() * 4, references.body.absolute(0))?;
        let width = id_len(references.version > 0);
        for atom in Atoms::new(references.body) {
            let atom = atom?;
            let data = atom.read(scan)?;
            let mut fields = Bytes::big(&data, atom.body_offset());
            let from = fields.uint(width)?;
            for _ in 0..fields.u16()? {
                let to = fields.uint(width)?;
                if &atom.kind == b"dimg" {
                    self.get(to, atom.offset)?;
                    self.get_mut(from, atom.offset)?.inputs.push(to);
                } else if &atom.kind == b"auxl" {
                    self.get_mut(from, atom.offset)?
                        .auxiliary_of
                        .get_or_insert(to);
                }
            }
        }
        Ok(())
    }

    pub(super) fn read_metadata(
        &self,
        scan: &mut Scan,
        picture: &mut Picture,
    ) -> Result<(), Fault> {
        let data = |wanted: fn(&Item) -> bool| {
            self.all()
                .find(|item| wanted(item) && !item.is_opaque)?
                .extents
                .first()
                .copied()
        };
        if let Some(packet) = data(|item| item.is_xmp) {
            picture.read_xmp(packet, packet.absolute(0), scan)?;
        }
        if let Some(item) = data(|item| &item.kind == b"Exif") {
            picture.read_exif_behind_offset(item, scan)?;
        }
        Ok(())
    }
}
