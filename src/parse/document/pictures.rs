//! What documents of every format do with their pictures.

use crate::model::Depth;
use crate::source::{Part, Scan, codes, general};

codes! {
    LINKED: Unchecked "office.linked-picture" "A picture is only linked: it lies in another file, and the document holds no copy of it.";
}

/// Programs give other names, such as `.wmf`, to data of many kinds.
const RELIABLE_EXTENSIONS: [&str; 6] = ["gif", "jpeg", "jpg", "png", "tif", "tiff"];

/// The content decides the format. The extension makes damage only of bytes that are no format.
pub(super) fn part(place: String, extension: &str) -> Part {
    let part = Part::component(place).only_losses_count();
    let extension = extension.to_ascii_lowercase();
    if RELIABLE_EXTENSIONS.contains(&extension.as_str()) {
        part.named(format!("picture.{extension}"))
    } else {
        part
    }
}

/// `target` is where the picture lies, as the document names it.
pub(super) fn report_linked(target: &str, offset: u64, scan: &mut Scan) {
    const LONGEST_TARGET: usize = 200;
    let target = &target[..target.floor_char_boundary(LONGEST_TARGET)];
    let text = format!(
        "Not checked: the picture '{target}' is linked, and the document holds no copy of it."
    );
    scan.report(LINKED.at(offset, text));
}

/// For a linked recording or object. The document holds the picture that shows it on the page.
pub(super) fn note_linked_media(offset: u64, scan: &mut Scan) {
    let text = "Linked audio, video or an object lies in another file, which was not checked.";
    scan.report(general::PART_NOT_CHECKED.at(offset, text));
    scan.reached(Depth::Structure);
}
