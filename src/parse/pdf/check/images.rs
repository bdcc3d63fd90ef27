//! Images whose data is a file format of its own. They go to the engine as parts.

use crate::formats;
use crate::parse::pdf::Document;
use crate::parse::pdf::filters::{self, Filter};
use crate::parse::pdf::indirect::Indirect;
use crate::source::{Fault, Part, Source};

/// `page` is the first that uses the image.
pub(super) fn check_image(
    document: &Document,
    image: &Indirect,
    chain: &[Filter],
    page: Option<u64>,
) -> Result<(), Fault> {
    let Some((_, wrapping)) = chain.split_last().filter(|(last, _)| last.is_jpeg()) else {
        return Ok(());
    };
    if document.with_scan(|scan| scan.examiner.is_none()) {
        return Ok(());
    }
    let number = image.id.0;
    let place = match page {
        Some(page) => format!("page {page}, image object {number}"),
        None => format!("image object {number}"),
    };
    let part = Part::component(place).must_be(formats::JPEG.mime_type);
    match document.clear_data(image, chain) {
        Some(data) if wrapping.is_empty() => {
            document.with_scan(|scan| scan.examine_part(&part, data));
        }
        None if document.is_locked() => {}
        _ => {
            let encoded = document.encoded_data(image, chain)?.into_owned();
            let data = document
                .with_scan(|scan| filters::decode(encoded, wrapping, number, image.offset, scan))?;
            let part = part.unpacked_from(image.offset);
            document.with_scan(|scan| scan.examine_part(&part, Source::from(&data[..])));
        }
    }
    Ok(())
}
