//! The APPn segments: JFIF, Exif, XMP, ICC, Adobe, SPIFF, Photoshop and the multi-picture index.

use super::frame::Frame;
use super::{CUT_SHORT, sniff};
use crate::parse::icc;
use crate::parse::image::tiff::Tiff;
use crate::parse::image::{Picture, Resolution, Unit, color, exif, psd};
use crate::source::{Bytes, Endian, Fault, Scan, Source, codes, general};

codes! {
    BAD_APPLICATION: Warning "jpeg.bad-application-segment" "A JFIF, Adobe or other application segment is irregular.";
    STALE_INDEX: Warning "jpeg.stale-picture-index" "The multi-picture index lists an image that is not where it says.";
}

const XMP: &[u8] = b"http://ns.adobe.com/xap/1.0/\0";
const MP_ENTRY_TAG: u16 = 0xb002;
const MP_ENTRY_LEN: usize = 16;
/// Cameras write two or three; a panorama has some dozens.
const MOST_PICTURES: usize = 1000;

/// What the application segments say of the kind of file.
#[derive(Default)]
pub(crate) struct Applications {
    /// The major and minor version of JFIF.
    pub jfif: Option<[u8; 2]>,
    pub has_exif: bool,
    /// The JFIF segment comes before any Exif segment.
    pub is_jfif_first: bool,
    adobe_transform: Option<u8>,
    /// The profile so far, and how many of its pieces have come and are to come.
    profile: Vec<u8>,
    profile_pieces: [u8; 2],
    profile_offset: u64,
    /// The offset and length of each image in the multi-picture index (CIPA DC-007).
    pictures: Vec<(u64, u64)>,
}

impl Applications {
    pub(super) fn read(
        &mut self,
        marker: u8,
        body: Source,
        picture: &mut Picture,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let (head, offset) = (body.up_to(0, XMP.len())?, body.absolute(0));
        let after = |name: &[u8]| {
            head.starts_with(name)
                .then(|| body.slice(name.len() as u64, u64::MAX))
        };
        let number = marker & 0xf;
        let result = match number {
            0 if let Some(rest) = after(b"JFIF\0") => self.read_jfif(rest, picture, scan),
            1 if head.starts_with(exif::PREFIX) => {
                self.has_exif = true;
                picture.read_exif(body, offset, scan)
            }
            1 if let Some(rest) = after(XMP) => picture.read_xmp(rest, offset, scan),
            2 if let Some(rest) = after(b"ICC_PROFILE\0") => self.read_profile_piece(rest),
            2 if let Some(rest) = after(b"MPF\0") => self.read_index(rest, scan),
            8 if let Some(rest) = after(b"SPIFF\0") => read_spiff(rest, picture),
            13 if let Some(rest) = after(b"Photoshop 3.0\0") => {
                // The resources may go on in the next segment, so one that is cut here is no fault.
                let (resolution, _) = scan.aside(|scan| psd::resolution_in(rest, scan));
                let stated = picture
                    .resolution
                    .filter(|resolution| resolution.unit != Unit::None);
                picture.resolution = stated.or(resolution.flatten()).or(picture.resolution);
                Ok(())
            }
            14 if let Some(rest) = after(b"Adobe") => rest
                .array(6)
                .map(|[transform]| self.adobe_transform = Some(transform)),
            _ => Ok(()),
        };
        match result {
            Err(fault) if fault.code == &general::ENDS_EARLY => {
                scan.report(BAD_APPLICATION.at(
                    offset,
                    format!("The APP{number} segment is too short for its content."),
                ));
                Ok(())
            }
            other => other,
        }
    }

    fn read_jfif(
        &mut self,
        body: Source,
        picture: &mut Picture,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let data = body.array::<7>(0)?;
        let mut fields = Bytes::big(&data, body.absolute(0));
        let (version, unit, x, y) = (
            fields.array::<2>()?,
            fields.u8()?,
            fields.u16()?,
            fields.u16()?,
        );
        let known_unit = density_unit(unit);
        if version[0] != 1 || known_unit.is_none() {
            let text = format!(
                "The JFIF segment states version {}.{:02} and unit {unit}.",
                version[0], version[1]
            );
            scan.report(BAD_APPLICATION.at(body.absolute(0), text));
        }
        if self.jfif.is_none() {
            (self.jfif, self.is_jfif_first) = (Some(version), !self.has_exif);
            picture.resolution =
                known_unit.and_then(|unit| Resolution::new(x.into(), y.into(), 1, unit));
        }
        Ok(())
    }

    fn read_profile_piece(&mut self, body: Source) -> Result<(), Fault> {
        let [number, count] = body.array(0)?;
        if Some(number) == self.profile_pieces[0].checked_add(1) {
            self.profile
                .extend_from_slice(&body.up_to(2, u16::MAX.into())?);
            (self.profile_pieces, self.profile_offset) = ([number, count], body.absolute(0));
        }
        Ok(())
    }

    fn read_index(&mut self, body: Source, scan: &mut Scan) -> Result<(), Fault> {
        let (index, _) =
            scan.aside(|scan| Tiff::open(body).map(|tiff| (tiff.endian, tiff.walk().next(scan))));
        let Some((endian, Some(directory))) = index else {
            scan.report(
                BAD_APPLICATION.at(body.absolute(0), "The multi-picture index cannot be read."),
            );
            return Ok(());
        };
        let (Some(list), true) = (directory.get(MP_ENTRY_TAG), self.pictures.is_empty()) else {
            return Ok(());
        };
        for entry in list
            .value
            .up_to(0, MOST_PICTURES * MP_ENTRY_LEN)?
            .chunks_exact(MP_ENTRY_LEN)
        {
            let mut fields = Bytes::new(&entry[4..], 0, endian);
            let (len, offset) = (fields.u32()?, fields.u32()?);
            self.pictures
                .push((body.absolute(offset.into()), len.into()));
        }
        Ok(())
    }

    /// The other images of a multi-picture file whose first ends at `end`.
    ///
    /// Editors drop or move them and leave the index as it was, which harms nothing that is still in the file.
    pub(super) fn further_images<'a>(
        &self,
        source: Source<'a>,
        end: u64,
        scan: &mut Scan,
    ) -> Vec<Source<'a>> {
        // An index that still covers the first image, in a file that goes on, has not been edited.
        let is_current =
            self.pictures.first().is_some_and(|(_, len)| *len >= end) && source.len() > end;
        let mut images = Vec::new();
        for &(offset, len) in self.pictures.iter().skip(1).filter(|(_, len)| *len > 0) {
            if source.array::<4>(offset).is_ok_and(|head| sniff(&head)) {
                images.push(source.slice(offset, len));
            } else if is_current && !source.holds(offset, 4) {
                let text =
                    format!("The file is cut short: it lists a further image at byte {offset}.");
                scan.report(CUT_SHORT.at(source.len(), text));
            } else if is_current && source.array::<4>(offset) == Ok([0; 4]) && offset >= end {
                let text =
                    format!("Zeros stand where the further image at byte {offset} should start.");
                scan.report(super::NO_START.at(offset, text));
            } else {
                let text = format!(
                    "The file lists a further image at byte {offset}, but it was removed or moved."
                );
                scan.report(STALE_INDEX.at(end, text));
            }
        }
        images
    }

    /// Adds what needs all the segments, and the frame header, to the picture.
    pub(super) fn finish(&self, frame: Option<&Frame>, picture: &mut Picture, scan: &mut Scan) {
        if !self.profile.is_empty() {
            let [found, stated] = self.profile_pieces;
            if found < stated {
                let text = format!(
                    "The colour profile has {stated} pieces, but only {found} are there in order."
                );
                scan.report(icc::MALFORMED.at(self.profile_offset, text));
            }
            picture.read_unpacked_icc(&self.profile, self.profile_offset, scan);
        }
        let Some(frame) = frame else { return };
        (picture.endian, picture.compression) = (Some(Endian::Big), Some("JPEG"));
        picture.size = (frame.height > 0).then_some([frame.width, frame.height]);
        picture.bits = vec![frame.precision.into(); frame.components.len()];
        let ids: Vec<u8> = frame
            .components
            .iter()
            .map(|component| component.id)
            .collect();
        picture.color = match (ids.len(), self.adobe_transform) {
            (1, _) => Some(color::BLACK_IS_ZERO),
            (3, Some(0)) if self.jfif.is_none() => Some(color::RGB),
            (3, None) if self.jfif.is_none() && ids == b"RGB" => Some(color::RGB),
            (3, _) => Some(color::YCBCR),
            (4, Some(2)) => Some("YCCK"),
            (4, _) => Some(color::CMYK),
            _ => None,
        };
        if let ([luma, chroma, _, ..], Some(color::YCBCR | "YCCK")) =
            (&frame.components[..], picture.color)
        {
            picture.subsampling =
                Some([0, 1].map(|axis| luma.sampling[axis].div_ceil(chroma.sampling[axis])));
        }
    }
}

fn density_unit(code: u8) -> Option<Unit> {
    [Unit::None, Unit::Inch, Unit::Centimetre]
        .get(usize::from(code))
        .copied()
}

/// The header of ITU-T T.84, F.2.1. A resolution with a unit has 16 bits of fraction.
fn read_spiff(body: Source, picture: &mut Picture) -> Result<(), Fault> {
    const RESOLUTION_AT: u64 = 15;
    let data = body.array::<9>(RESOLUTION_AT)?;
    let mut fields = Bytes::big(&data, 0);
    let (unit, y, x) = (density_unit(fields.u8()?), fields.u32()?, fields.u32()?);
    picture.resolution = unit
        .and_then(|unit| Resolution::new(x, y, if unit == Unit::None { 1 } else { 1 << 16 }, unit));
    Ok(())
}
