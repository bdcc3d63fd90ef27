//! What the header of JPEG 2000 data states, unjudged, for a host format that has rules of its own about it.

use super::MISSING_BOX;
use super::codestream::{self, bits};
use crate::parse::bmff::Atoms;
use crate::parse::icc;
use crate::source::{Fault, Scan, Source};

/// In the image header: each component's depth is in a box of its own.
pub(super) const DEPTHS_DIFFER: u8 = 255;
const ENUMERATED: u8 = 1;
const RESTRICTED_ICC: u8 = 2;
const ANY_ICC: u8 = 3;
/// Where `Csiz` lies in a codestream (T.800, A.5.1). The depth of the first component follows it.
const COMPONENT_COUNT_AT: u64 = 40;

/// A colour specification box.
pub(crate) struct Colour {
    pub method: u8,
    pub approximation: u8,
    /// The enumerated colour space.
    pub space: Option<u32>,
    /// The ICC profile, or why it cannot be read.
    pub profile: Option<Result<icc::Profile, String>>,
}

pub(crate) struct Outline {
    /// Whether it is a codestream with no boxes round it.
    pub is_bare: bool,
    pub channels: u16,
    /// The depth, unless the components each have their own.
    pub bits: Option<u64>,
    pub colours: Vec<Colour>,
}

impl Outline {
    pub(crate) fn read(source: Source, scan: &mut Scan) -> Result<Self, Fault> {
        if source
            .up_to(0, codestream::START.len())?
            .starts_with(codestream::START)
        {
            return Ok(Self {
                is_bare: true,
                ..Self::of(source.array(COMPONENT_COUNT_AT)?)
            });
        }
        let missing = |kind| {
            MISSING_BOX.at(
                source.absolute(0),
                format!("The JPEG 2000 data has no '{kind}' box."),
            )
        };
        let header = Atoms::new(source)
            .first(b"jp2h")?
            .ok_or_else(|| missing("jp2h"))?;
        let image = header
            .children()
            .first(b"ihdr")?
            .ok_or_else(|| missing("ihdr"))?;
        // After the height and the width.
        let mut outline = Self::of(image.body.array(8)?);
        for atom in header.children() {
            let atom = atom?;
            scan.work(1, atom.offset)?;
            scan.check_entries(outline.colours.len() as u64, atom.offset)?;
            if &atom.kind == b"bpcc" {
                outline.bits = None;
            } else if &atom.kind == b"colr" {
                let [method, _precedence, approximation] = atom.body.array(0)?;
                let space = (method == ENUMERATED)
                    .then(|| atom.body.array(3).map(u32::from_be_bytes))
                    .transpose()?;
                let profile = matches!(method, RESTRICTED_ICC | ANY_ICC).then(|| {
                    icc::Profile::parse(atom.body.slice(3, u64::MAX)).map_err(|fault| fault.text)
                });
                outline.colours.push(Colour {
                    method,
                    approximation,
                    space,
                    profile,
                });
            }
        }
        Ok(outline)
    }

    fn of([high, low, depth]: [u8; 3]) -> Self {
        let bits = (depth != DEPTHS_DIFFER).then(|| bits(depth));
        Self {
            is_bare: false,
            channels: u16::from_be_bytes([high, low]),
            bits,
            colours: Vec::new(),
        }
    }
}
