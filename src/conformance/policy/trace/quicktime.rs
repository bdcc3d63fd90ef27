//! The boxes of QuickTime and MP4, from the movie down to its sample descriptions.

use super::layout::Kind::{Fixed, Gap, Number, Text, Time};
use super::layout::{self, Layout};
use super::path::{BY_CODE, Path};
use crate::conformance::policy::reading::{Found, Reading};
use crate::parse::bmff::{Atom, Atoms, FourCc};
use crate::source::{Endian, Scan, Source};

/// Of the blocks that one step leads to or past; it bounds the memory.
const MOST_BLOCKS: usize = 1 << 16;
/// The version, the flags and the count that start a table.
const TABLE_HEADER_LEN: u64 = 8;
const PICTURE_FIELDS_LEN: u64 = 78;

const FILE_TYPE: Layout = &[("MajorBrand", Text(4)), ("MajorBrandVersion", Number(4))];
/// How `mvhd` and `mdhd` start.
const TIMES: Layout = &[
    ("Version", Number(1)),
    ("Flags", Number(3)),
    ("Creation time", Time),
    ("Modification time", Time),
    ("Time scale", Number(4)),
    ("Duration", Time),
];
const TRACK_HEADER: Layout = &[
    ("Version", Number(1)),
    ("Flags", Number(3)),
    ("Creation time", Time),
    ("Modification time", Time),
    ("Track ID", Number(4)),
    ("", Gap(4)),
    ("Duration", Time),
    ("", Gap(8)),
    ("Layer", Number(2)),
    ("Alternate group", Number(2)),
    ("Volume", Number(2)),
    ("", Gap(38)),
    ("Track width", Fixed),
    ("Track height", Fixed),
];
const EDIT_LIST: Layout = &[
    ("Version", Number(1)),
    ("Flags", Number(3)),
    ("Number of entries", Number(4)),
];
const EDIT: Layout = &[
    ("Track duration", Time),
    ("Media time", Time),
    ("Media rate", Number(4)),
];
const HANDLER: Layout = &[
    ("Version", Number(1)),
    ("Flags", Number(3)),
    ("Component type", Text(4)),
    ("Component subtype", Text(4)),
];
const DESCRIPTIONS: Layout = &[
    ("Version", Number(1)),
    ("Flags", Number(3)),
    ("Count", Number(4)),
];
const PICTURE: Layout = &[
    ("", Gap(6)),
    ("Data reference index", Number(2)),
    ("Version", Number(2)),
    ("Revision level", Number(2)),
    ("Vendor", Text(4)),
    ("Temporal quality", Number(4)),
    ("Spatial quality", Number(4)),
    ("Width", Number(2)),
    ("Height", Number(2)),
    ("Horizontal resolution", Number(4)),
    ("Vertical resolution", Number(4)),
    ("Data size", Number(4)),
    ("Frame count", Number(2)),
    ("", Gap(32)),
    ("Depth", Number(2)),
    ("Color table ID", Number(2)),
];
const AUDIO: Layout = &[
    ("", Gap(6)),
    ("Data reference index", Number(2)),
    ("Version", Number(2)),
    ("Revision level", Number(2)),
    ("Vendor", Text(4)),
    ("Number of channels", Number(2)),
    ("Sample size", Number(2)),
    ("Compression ID", Number(2)),
    ("Packet size", Number(2)),
    ("Sample rate", Number(2)),
];
const TIMECODE: Layout = &[
    ("", Gap(12)),
    ("Flags (timecode)", Number(4)),
    ("Time scale", Number(4)),
    ("Frame duration", Number(4)),
    ("Number of frames", Number(1)),
];
const FIELDS: Layout = &[("fields", Number(1)), ("detail", Number(1))];
const COLOUR: Layout = &[
    ("Color parameter type", Text(4)),
    ("Primaries index", Number(2)),
    ("Transfer function index", Number(2)),
    ("Matrix index", Number(2)),
];
const PIXEL_ASPECT: Layout = &[("hSpacing", Number(4)), ("vSpacing", Number(4))];
const APERTURE: Layout = &[
    ("apertureWidth_N", Number(4)),
    ("apertureWidth_D", Number(4)),
    ("apertureHeight_N", Number(4)),
    ("apertureHeight_D", Number(4)),
    ("horizOff_N", Number(4)),
    ("horizOff_D", Number(4)),
    ("vertOff_N", Number(4)),
    ("vertOff_D", Number(4)),
];

/// Each box's code, its name and its fields.
const BOXES: [(&FourCc, &str, Layout); 22] = [
    (b"ftyp", "File Type", FILE_TYPE),
    (b"wide", "Wide", &[]),
    (b"mdat", "Data", &[]),
    (b"moov", "File header", &[]),
    (b"mvhd", "Movie header", TIMES),
    (b"udta", "User Data", &[]),
    (b"trak", "Track", &[]),
    (b"tkhd", "Track Header", TRACK_HEADER),
    (b"tapt", "Aperture Mode Dimensions", &[]),
    (b"tref", "Track Reference", &[]),
    (b"edts", "Edit", &[]),
    (b"elst", "Edit List", EDIT_LIST),
    (b"mdia", "Media", &[]),
    (b"mdhd", "Media Header", TIMES),
    (b"hdlr", "Handler Reference", HANDLER),
    (b"minf", "Media Information", &[]),
    (b"stbl", "Sample Table", &[]),
    (b"stsd", "Sample Description", DESCRIPTIONS),
    (b"fiel", "Field handling", FIELDS),
    (b"colr", "Color Parameter", COLOUR),
    (b"pasp", "Pixel Aspect Ratio", PIXEL_ASPECT),
    (b"clap", "Clean Aperture", APERTURE),
];
/// A sample description is named after its track's type of media.
const ENTRIES: [(&FourCc, &str, Layout); 3] = [
    (b"vide", "Video", PICTURE),
    (b"soun", "Audio", AUDIO),
    (b"tmcd", "TimeCode", TIMECODE),
];
const PLAIN_CONTAINERS: [&FourCc; 6] = [b"moov", b"trak", b"edts", b"mdia", b"minf", b"stbl"];

#[derive(Clone, Copy)]
struct Block<'a> {
    /// `None` for an entry of an edit list.
    code: Option<FourCc>,
    /// `None` where we do not know what MediaInfo calls it.
    name: Option<&'static str>,
    layout: Layout,
    body: Source<'a>,
    has_long_times: bool,
    /// The type of the media that it lies in.
    handler: Option<FourCc>,
}

pub(super) fn is_movie(step: &str) -> bool {
    matches!(step, "m:moov" | "File header")
}

pub(super) fn find(file: Source, path: &Path, scan: &mut Scan) -> Option<Found> {
    let (first, rest) = path.blocks.split_first()?;
    let mut blocks = pick(boxes(file, None, false, scan)?, first)?;
    for step in rest {
        let mut inner = Vec::new();
        for block in blocks {
            inner.extend(pick(block.children(scan)?, step)?);
            if inner.len() > MOST_BLOCKS {
                return None;
            }
        }
        blocks = inner;
    }
    let read = |block: &Block| match path.value {
        Some(name) => block.value(name).unwrap_or(Reading::Unmeasured),
        None => Reading::Present,
    };
    Some(Found::exactly(blocks.iter().map(read)))
}

/// The blocks that a step means. `None` where it may mean one whose name we do not know.
fn pick<'a>(mut blocks: Vec<Block<'a>>, step: &str) -> Option<Vec<Block<'a>>> {
    if let Some(code) = step.strip_prefix(BY_CODE) {
        blocks.retain(|block| block.code.is_some_and(|stated| stated == code.as_bytes()));
        return Some(blocks);
    }
    let is_known = BOXES.iter().chain(&ENTRIES).any(|row| row.1 == step);
    // Every box also has a block called Header, with its size and code.
    if step == "Header" || !is_known && blocks.iter().any(|block| block.name.is_none()) {
        return None;
    }
    blocks.retain(|block| block.name == Some(step));
    Some(blocks)
}

/// The boxes in `content`, up to any damage or padding.
fn boxes<'a>(
    content: Source<'a>,
    handler: Option<FourCc>,
    are_entries: bool,
    scan: &mut Scan,
) -> Option<Vec<Block<'a>>> {
    let mut blocks = Vec::new();
    for atom in Atoms::new(content).map_while(Result::ok) {
        scan.work(1, atom.offset).ok()?;
        if blocks.len() == MOST_BLOCKS {
            return None;
        }
        let row = if are_entries {
            ENTRIES.iter().find(|row| Some(*row.0) == handler)
        } else {
            BOXES.iter().find(|row| *row.0 == atom.kind)
        };
        blocks.push(Block {
            code: Some(atom.kind),
            name: row.map(|row| row.1),
            layout: row.map_or(&[], |row| row.2),
            body: atom.body,
            has_long_times: atom.body.array(0) == Ok([1]),
            handler: handler.or_else(|| handler_of(&atom)),
        });
    }
    Some(blocks)
}

fn handler_of(atom: &Atom) -> Option<FourCc> {
    if &atom.kind != b"mdia" {
        return None;
    }
    atom.children().first(b"hdlr").ok()??.body.array(8).ok()
}

impl Block<'_> {
    /// `None` where we do not know them.
    fn children(&self, scan: &mut Scan) -> Option<Vec<Self>> {
        let from = |start| self.body.slice(start, u64::MAX);
        match (&self.code?, self.name) {
            (_, Some("Video")) => boxes(from(PICTURE_FIELDS_LEN), self.handler, false, scan),
            (b"stsd", _) => boxes(from(TABLE_HEADER_LEN), self.handler, true, scan),
            (b"elst", _) => self.edits(scan),
            (code, _) if PLAIN_CONTAINERS.contains(&code) => {
                let blocks = boxes(self.body, self.handler, false, scan)?;
                // A compressed movie hides its boxes.
                blocks
                    .iter()
                    .all(|block| block.code != Some(*b"cmov"))
                    .then_some(blocks)
            }
            _ => None,
        }
    }

    fn edits(&self, scan: &mut Scan) -> Option<Vec<Self>> {
        let len = if self.has_long_times { 20 } else { 12 };
        let count = u64::from(u32::from_be_bytes(self.body.array(4).ok()?));
        if count > MOST_BLOCKS as u64 {
            return None;
        }
        scan.work(count, self.body.absolute(0)).ok()?;
        let edit = |index| Self {
            code: None,
            name: Some("Entry"),
            layout: EDIT,
            body: self.body.slice(TABLE_HEADER_LEN + index * len, len),
            ..*self
        };
        Some((0..count).map(edit).collect())
    }

    fn value(&self, name: &str) -> Option<Reading> {
        // A colour profile stands where the indexes would.
        let is_profile = self.code == Some(*b"colr") && self.body.array(0).ok()? != *b"ncl";
        if is_profile && name.ends_with("index") {
            return Some(Reading::Absent);
        }
        layout::read(
            self.body,
            Endian::Big,
            self.layout,
            name,
            self.has_long_times,
        )
    }
}
