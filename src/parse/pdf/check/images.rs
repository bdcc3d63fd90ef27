//! The data of an image, whether it is an object or lies inside a page (ISO 32000-1, 8.9).

use lopdf::Object;

use super::jbig2::SharedSegments;
use super::{fax, jpeg};
use crate::model::Depth;
use crate::parse::pdf::filters::{self, Filter, Method, Site, Wanted};
use crate::parse::pdf::inventory::image_part;

use crate::parse::pdf::streams::Whole;
use crate::parse::pdf::{Document, Value, codes};
use crate::source::{Code, Fault, Feed};

pub(super) struct Image<'i> {
    pub dictionary: &'i Object,
    pub filters: &'i [Filter],
    pub site: Site,
    /// Follows the word "In" in findings.
    pub place: String,
}

impl Image<'_> {
    pub(super) fn fault(&self, code: &'static Code, what: &str) -> Fault {
        code.at(self.site.offset, format!("In {}: {what}.", self.place))
    }

    /// `None` unless the entry is a number.
    pub(super) fn size(&self, document: &Document, key: &str) -> Option<u64> {
        document
            .get(self.dictionary, key)
            .number()
            .map(|size| size as u64)
    }

    /// Judges data that holds `rows` whole rows. Programs that miscount leave the last row
    /// unfinished, which nobody sees in a picture of some height.
    pub(super) fn check_rows(
        &self,
        document: &Document,
        rows: u64,
        height: u64,
    ) -> Result<(), Fault> {
        const LEAST_HEIGHT: u64 = 16;
        if rows >= height {
            return Ok(());
        }
        let what = format!("The data ends after {rows} of the picture's {height} rows");
        if rows + 1 < height || height < LEAST_HEIGHT {
            return Err(self.fault(&codes::BAD_IMAGE, &what));
        }
        document.report(self.fault(&codes::ODD_IMAGE, &what));
        Ok(())
    }
}

/// `open` gives the data with some filters undone. Returns the depth of the check, leaving aside
/// checksums and what the engine says of a part.
pub(super) fn check<'f>(
    document: &Document,
    image: &Image,
    jbig2: &mut SharedSegments,
    open: impl FnOnce(&[Filter], Wanted) -> Result<Box<dyn Feed + 'f>, Fault>,
) -> Result<Depth, Fault> {
    let (wrapping, Some(coding)) = filters::split_coding(image.filters) else {
        let mut samples = open(image.filters, Wanted::Length)?;
        let len = document.with_scan(|scan| samples.skip(u64::MAX, scan))?;
        return check_samples(document, image, len).map(|()| Depth::Structure);
    };
    let feed = open(wrapping, Wanted::Bytes)?;
    let whole = document.with_scan(|scan| Whole::of(feed, scan))?;
    match (coding.method(), image_part(image.place.clone(), coding)) {
        (Some(Method::Jbig2), _) => jbig2.check(document, image, whole.source()),
        (_, None) => fax::check(document, image, coding, whole.source()),
        (method, Some(mut part)) => {
            if filters::has_checksum(wrapping) {
                part = part.under_checksum();
            }
            if image.site.is_inline || !whole.is_in_place() {
                part = part.unpacked_from(image.site.offset);
            }
            part = part.only_losses_count();
            if method == Some(Method::Jpeg) {
                jpeg::examine(document, image, part, whole.source())?;
            } else {
                document.with_scan(|scan| scan.examine_part(&part, whole.source()));
            }
            Ok(Depth::Decoded)
        }
    }
}

/// Spare samples are common, and readers ignore them.
fn check_samples(document: &Document, image: &Image, len: u64) -> Result<(), Fault> {
    let (Some(width), Some(height)) = (
        image.size(document, "Width"),
        image.size(document, "Height"),
    ) else {
        let Fault { code, offset, text } = image.fault(
            &codes::BAD_IMAGE,
            "The picture's width or height is missing",
        );
        document.complain(code, offset, text);
        return Ok(());
    };
    let pixel_bits = if document
        .get(image.dictionary, "ImageMask")
        .as_bool()
        .unwrap_or(false)
    {
        1
    } else {
        let colours = least_colours(document, &document.get(image.dictionary, "ColorSpace"));
        colours.saturating_mul(image.size(document, "BitsPerComponent").unwrap_or(1))
    };
    match len.checked_div(width.saturating_mul(pixel_bits).div_ceil(8)) {
        Some(rows) => image.check_rows(document, rows, height),
        None => Ok(()),
    }
}

/// The samples in a pixel (8.6). A space that is not known here has at least one.
fn least_colours(document: &Document, space: &Value) -> u64 {
    let item = |index: usize| {
        space
            .items()
            .get(index)
            .map_or(Value::NULL, |item| document.resolve(item))
    };
    let family = item(0);
    match space.name().or(family.name()).unwrap_or_default() {
        b"DeviceRGB" | b"RGB" | b"CalRGB" | b"Lab" => 3,
        b"DeviceCMYK" | b"CMYK" => 4,
        b"ICCBased" => document.get(&item(1), "N").count().unwrap_or(1),
        b"DeviceN" => item(1).items().len() as u64,
        _ => 1,
    }
}
