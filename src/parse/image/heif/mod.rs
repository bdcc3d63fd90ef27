//! HEIF (ISO/IEC 23008-12) and AVIF: the items of the `meta` box, their properties, and the framing of their data.

mod coded;
mod items;
mod properties;

use self::items::Items;
use self::properties::Properties;
use super::Picture;
use crate::parse::bmff::{Atom, Atoms, FileType, FourCc, show};
use crate::parse::text::looks_like_text;
use crate::source::{Bytes, Fault, Scan, Source, codes, general};

codes! {
    MISSING_BOX: Malformed(Lost) "heif.missing-box" "A box that an image file must have is not there.";
    BAD_ITEM: Malformed(Lost) "heif.bad-item" "An item is named but not defined, or lacks its data or a property that it needs.";
    DATA_OUTSIDE: Malformed(Lost) "heif.data-outside" "The data of an item lies wholly or partly outside the file.";
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Heif,
    Avif,
}

impl Family {
    pub(crate) fn sniff(head: &[u8]) -> Option<Self> {
        const HEIF: [&FourCc; 9] = [
            b"mif1", b"mif2", b"msf1", b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx",
        ];
        let brands = FileType::sniff(head)?;
        if looks_like_text(head) {
            return None;
        }
        match &brands.major {
            b"avif" | b"avis" => Some(Self::Avif),
            major if !HEIF.contains(&major) => None,
            _ => Some(if brands.has(b"avif") {
                Self::Avif
            } else {
                Self::Heif
            }),
        }
    }
}

fn missing(kind: &FourCc, offset: u64) -> Fault {
    MISSING_BOX.at(offset, format!("The file has no '{}' box.", show(*kind)))
}

pub(crate) fn read(source: Source, scan: &mut Scan, picture: &mut Picture) -> Result<(), Fault> {
    if FileType::sniff(&source.up_to(0, 1 << 10)?).is_none() {
        return Err(MISSING_BOX.at(0, "The file does not start with a 'ftyp' box."));
    }
    let (mut meta, mut is_sequence) = (None, false);
    for atom in Atoms::new(source) {
        let Some(atom) = scan.keep(atom) else { break };
        scan.work(1, atom.offset)?;
        match &atom.kind {
            b"meta" => meta = meta.or(Some(atom)),
            b"moov" => is_sequence = true,
            _ => {}
        }
    }
    if is_sequence {
        scan.report(general::UNSUPPORTED.at(0, "Not checked: the tracks of an image sequence."));
    }
    match meta {
        Some(meta) => read_meta(source, &meta, scan, picture),
        None if is_sequence => Ok(()),
        None => Err(missing(b"meta", source.len())),
    }
}

fn read_meta(
    source: Source,
    meta: &Atom,
    scan: &mut Scan,
    picture: &mut Picture,
) -> Result<(), Fault> {
    let children = Atoms::new(meta.full()?.body);
    scan.keep(children.clone().try_for_each(|atom| atom.map(drop)));
    let required = |kind| {
        children
            .clone()
            .first(kind)?
            .ok_or_else(|| missing(kind, meta.offset))
    };
    let handler = required(b"hdlr")?;
    if handler.body.array(8)? != *b"pict" {
        return Err(MISSING_BOX.at(handler.offset, "The 'meta' box is not that of pictures."));
    }
    let primary = required(b"pitm")?.full()?;
    let primary =
        Bytes::big(&primary.body.up_to(0, 4)?, meta.offset).uint(id_len(primary.version > 0))?;

    let mut items = Items::read(&required(b"iinf")?, scan)?;
    let inline_data = children.clone().first(b"idat")?.map(|atom| atom.body);
    items.locate(&required(b"iloc")?, source, inline_data, scan)?;
    if let Some(references) = children.clone().first(b"iref")? {
        items.link(&references, scan)?;
    }
    let properties = Properties::read(&required(b"iprp")?, &mut items, scan)?;
    properties.describe(&items, items.get(primary, meta.offset)?, scan, picture)?;
    items.read_metadata(scan, picture)?;
    if scan.validate {
        for item in items.all() {
            match coded::check(item, &items, &properties, scan) {
                Err(fault) if fault.is_damage() => scan.report(fault),
                other => other?,
            }
        }
    }
    Ok(())
}

/// The bytes of an item's identifier.
fn id_len(is_wide: bool) -> usize {
    if is_wide { 4 } else { 2 }
}
