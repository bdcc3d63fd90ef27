//! The JP2 header box and the boxes in it (T.800, I.5.3).

use super::codestream::{DEEPEST, MOST_COMPONENTS, Size, bits};
use super::outline::DEPTHS_DIFFER;
use super::{Family, MISMATCH, MISSING_BOX, bad, expect_len, keep_damage, misplaced};
use crate::model::Rational;
use crate::parse::bmff::{Atom, FourCc, show};
use crate::parse::icc::{self, Profile};
use crate::parse::image::{Alpha, Picture, Resolution, Unit, color, show_size};
use crate::source::{Bytes, Endian, Fault, Scan};

const WAVELET: u8 = 7;
const ONCE_ONLY: [&FourCc; 6] = [b"ihdr", b"bpcc", b"pclr", b"cmap", b"cdef", b"res "];

#[derive(Default)]
pub(super) struct ImageHeader {
    pub announces_rights: bool,
    size: Option<[u64; 2]>,
    /// For each component, as the codestream codes it.
    depths: Vec<u8>,
}

impl ImageHeader {
    pub(super) fn read(
        &mut self,
        header: &Atom,
        family: Family,
        scan: &mut Scan,
        picture: &mut Picture,
    ) -> Result<(), Fault> {
        let (mut seen, mut previous): (Vec<FourCc>, _) = (Vec::new(), None);
        for atom in header.children() {
            let atom = atom?;
            scan.work(1, atom.offset)?;
            let (is_color, is_repeat) = (&atom.kind == b"colr", seen.contains(&atom.kind));
            if previous.is_none() && &atom.kind != b"ihdr" {
                scan.report(misplaced(
                    &atom,
                    "stands first in the header, where the image header must",
                ));
            } else if is_repeat && !(is_color && previous == Some(atom.kind)) {
                scan.report(misplaced(
                    &atom,
                    "is repeated, or apart from the others of its type",
                ));
            } else if !is_repeat && (is_color || ONCE_ONLY.contains(&&atom.kind)) {
                seen.push(atom.kind);
            }
            previous = Some(atom.kind);
            let result = match &atom.kind {
                _ if is_repeat && !is_color => Ok(()),
                b"ihdr" => self.read_image(&atom, family, picture),
                b"bpcc" => self.read_depths(&atom, scan),
                b"colr" => read_color(&atom, family, !is_repeat, scan, picture),
                b"pclr" => check_palette(&atom),
                b"cmap" => check_mapping(&atom, self.depths.len(), scan),
                b"cdef" => read_channels(&atom, family, scan, picture),
                b"res " => read_resolution(&atom, picture),
                _ => Ok(()),
            };
            keep_damage(result, &atom, scan)?;
        }
        let has = |kind: &FourCc| seen.contains(kind);
        let required = [
            (b"ihdr", true),
            (b"colr", family == Family::Jp2),
            (b"bpcc", self.depths.contains(&DEPTHS_DIFFER)),
            (b"cmap", has(b"pclr")),
            (b"pclr", has(b"cmap") && family != Family::Jpx),
        ];
        match required
            .into_iter()
            .find(|(kind, is_required)| *is_required && !has(kind))
        {
            Some((kind, _)) => Err(MISSING_BOX.at(
                header.offset,
                format!("The header has no '{}' box.", show(*kind)),
            )),
            None => Ok(()),
        }
    }

    fn read_image(
        &mut self,
        atom: &Atom,
        family: Family,
        picture: &mut Picture,
    ) -> Result<(), Fault> {
        let data = atom.body.array::<14>(0)?;
        let mut fields = Bytes::big(&data, 0);
        let (height, width, components) =
            (fields.u32()?.into(), fields.u32()?.into(), fields.u16()?);
        let [depth, compression, unknown_color, rights] = fields.array()?;
        (self.size, self.announces_rights) = (Some([width, height]), rights == 1);
        self.depths = vec![depth; components.min(MOST_COMPONENTS).into()];
        (picture.size, picture.endian) = (self.size, Some(Endian::Big));
        picture.compression = (compression == WAVELET).then_some("JPEG 2000");
        if depth != DEPTHS_DIFFER {
            picture.bits = self.depths.iter().copied().map(bits).collect();
        }
        let is_deep = depth != DEPTHS_DIFFER && bits(depth) > DEEPEST;
        if width == 0 || height == 0 || !(1..=MOST_COMPONENTS).contains(&components) || is_deep {
            return Err(bad(
                atom,
                &format!("states {width} by {height} pixels of {components} components"),
            ));
        }
        if (compression != WAVELET && family != Family::Jpx) || unknown_color > 1 || rights > 1 {
            return Err(bad(
                atom,
                &format!(
                    "states compression {compression} and the flags {unknown_color}, {rights}"
                ),
            ));
        }
        expect_len(atom, 14)
    }

    fn read_depths(&mut self, atom: &Atom, scan: &Scan) -> Result<(), Fault> {
        expect_len(atom, self.depths.len() as u64)?;
        if self.depths.contains(&DEPTHS_DIFFER) {
            self.depths = atom.read(scan)?.into_owned();
        }
        Ok(())
    }

    pub(super) fn check_against(&self, coded: &Size, offset: u64) -> Result<(), Fault> {
        let Some(size) = self.size else { return Ok(()) };
        let text = if size != coded.image {
            format!(
                "The header states {} pixels, but the codestream has {}.",
                show_size(size),
                show_size(coded.image)
            )
        } else if !self
            .depths
            .iter()
            .eq(coded.components.iter().map(|component| &component.depth))
        {
            "The header and the codestream disagree on the number, depth or sign of the components."
                .into()
        } else {
            return Ok(());
        };
        Err(MISMATCH.at(offset, text))
    }
}

fn read_color(
    atom: &Atom,
    family: Family,
    is_first: bool,
    scan: &mut Scan,
    picture: &mut Picture,
) -> Result<(), Fault> {
    let ([method, precedence, approximation], rest) =
        (atom.body.array(0)?, atom.body.slice(3, u64::MAX));
    let is_jp2 = family == Family::Jp2;
    let name = match method {
        1 => {
            let code = u32::from_be_bytes(rest.array(0)?);
            if is_jp2 && (!(16..=18).contains(&code) || rest.len() != 4) {
                scan.report(bad(
                    atom,
                    &format!("names the colour space {code}; JP2 has only 16, 17 and 18"),
                ));
            }
            enumerated_name(code)
        }
        2 | 3 => {
            let profile = Profile::parse(rest).map_err(|fault| {
                if fault.code == &icc::MALFORMED {
                    bad(atom, "announces an ICC profile, but holds none")
                } else {
                    fault
                }
            })?;
            if method == 2 {
                scan.keep(check_restricted(atom, &profile, rest.len()));
            }
            let name = match &profile.color_space {
                b"GRAY" => Some("Grayscale"),
                b"RGB " => Some(color::RGB),
                b"CMYK" => Some(color::CMYK),
                _ => None,
            };
            picture.icc.get_or_insert(profile);
            name
        }
        _ => None,
    };
    if is_first {
        picture.color = name;
    }
    if is_jp2 && (!matches!(method, 1 | 2) || precedence != 0 || approximation != 0) {
        let what = format!(
            "has method {method}, precedence {precedence} and approximation {approximation}"
        );
        return Err(bad(
            atom,
            &(what + "; JP2 allows method 1 or 2, and 0 for the others"),
        ));
    }
    Ok(())
}

/// JP2 takes only the profiles of monochrome and matrix input and display devices (I.3.2).
fn check_restricted(atom: &Atom, profile: &Profile, len: u64) -> Result<(), Fault> {
    if u64::from(profile.size) != len {
        return Err(bad(
            atom,
            &format!(
                "holds {len} bytes of an ICC profile that states {}",
                profile.size
            ),
        ));
    }
    if !matches!(&profile.class, b"scnr" | b"mntr") || profile.has_lookup_table {
        return Err(bad(
            atom,
            "holds an ICC profile that is not the simple input or display kind that JP2 allows",
        ));
    }
    Ok(())
}

/// T.800, table I.10, and T.801, table M.25.
fn enumerated_name(code: u32) -> Option<&'static str> {
    Some(match code {
        0 => color::WHITE_IS_ZERO,
        1 | 3 | 4 => color::YCBCR,
        12 => color::CMYK,
        13 => "YCCK",
        14 => color::LAB,
        15 => color::BLACK_IS_ZERO,
        16 => "sRGB",
        17 => "Grayscale",
        18 => "sYCC",
        20 => "e-sRGB",
        21 => "ROMM-RGB",
        24 => "e-sYCC",
        _ => return None,
    })
}

fn check_palette(atom: &Atom) -> Result<(), Fault> {
    let [high, low, columns] = atom.body.array(0)?;
    let (entries, depths) = (
        u16::from_be_bytes([high, low]),
        atom.body.bytes(3, columns.into())?,
    );
    if !(1..=1024).contains(&entries)
        || columns == 0
        || depths.iter().any(|depth| bits(*depth) > DEEPEST)
    {
        return Err(bad(
            atom,
            &format!("states {entries} entries of {columns} columns, or too great a depth"),
        ));
    }
    let entry_len: u64 = depths.iter().map(|depth| bits(*depth).div_ceil(8)).sum();
    expect_len(
        atom,
        3 + u64::from(columns) + u64::from(entries) * entry_len,
    )
}

fn check_mapping(atom: &Atom, components: usize, scan: &Scan) -> Result<(), Fault> {
    let is_defined = |[high, low, kind, column]: &[u8; 4]| {
        usize::from(u16::from_be_bytes([*high, *low])) < components
            && matches!((kind, column), (0, 0) | (1, _))
    };
    match atom.read(scan)?.as_chunks() {
        (mappings, []) if mappings.iter().all(is_defined) => Ok(()),
        _ => Err(bad(
            atom,
            "maps a component that is not there, or maps one in a way that is not defined",
        )),
    }
}

fn read_channels(
    atom: &Atom,
    family: Family,
    scan: &Scan,
    picture: &mut Picture,
) -> Result<(), Fault> {
    let data = atom.read(scan)?;
    let mut fields = Bytes::big(&data, atom.body_offset());
    let count = fields.u16()?;
    expect_len(atom, 2 + 6 * u64::from(count.max(1)))?;
    for _ in 0..count {
        let (_channel, kind, _color) = (fields.u16()?, fields.u16()?, fields.u16()?);
        picture.alpha = picture.alpha.or(match kind {
            0 => None,
            1 => Some(Alpha::Straight),
            2 => Some(Alpha::Premultiplied),
            _ if kind == u16::MAX || family != Family::Jp2 => Some(Alpha::Unspecified),
            _ => {
                return Err(bad(
                    atom,
                    &format!("names the channel type {kind}, which is not defined"),
                ));
            }
        });
    }
    Ok(())
}

/// The resolution of capture, or else that for display.
pub(super) fn read_resolution(resolution: &Atom, picture: &mut Picture) -> Result<(), Fault> {
    let (mut capture, mut display) = (None, None);
    for atom in resolution.children() {
        let atom = atom?;
        let slot = match &atom.kind {
            b"resc" => &mut capture,
            b"resd" => &mut display,
            _ => continue,
        };
        if slot.replace(grid_points(&atom)?).is_some() {
            return Err(misplaced(&atom, "is repeated"));
        }
    }
    picture.resolution = capture
        .or(display)
        .ok_or_else(|| bad(resolution, "holds no resolution"))?;
    Ok(())
}

/// Two fractions and two powers of ten, of points to a metre; the vertical comes first.
fn grid_points(atom: &Atom) -> Result<Option<Resolution>, Fault> {
    expect_len(atom, 10)?;
    let data = atom.body.array::<10>(0)?;
    let mut fields = Bytes::big(&data, 0);
    let terms = [fields.u16()?, fields.u16()?, fields.u16()?, fields.u16()?];
    if terms.contains(&0) {
        return Err(bad(atom, "has a numerator or denominator of 0"));
    }
    let [y, x] = [0, 1].map(|axis| {
        let per_metre = f64::from(terms[2 * axis]) / f64::from(terms[2 * axis + 1]);
        Rational::from_f64(per_metre * 10_f64.powi(i32::from(data[8 + axis].cast_signed()) - 2))
    });
    Ok(x.zip(y).map(|(x, y)| Resolution {
        x,
        y,
        unit: Unit::Centimetre,
    }))
}
