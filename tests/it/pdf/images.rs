//! Images are parts: their damage is the document's.

use fits::{Fits, Impact, Verdict};

use crate::samples::image::jpeg;
use crate::samples::pdf::{PAGE, Pdf, deflate, stream};
use crate::support::{assert_sound, examine};

fn with_image(filter: &str, data: &[u8]) -> Vec<u8> {
    let entries = format!(
        "/Subtype/Image/Width 16/Height 16/BitsPerComponent 8/ColorSpace/DeviceGray/Filter{filter}"
    );
    Pdf::one_page()
        .change(PAGE, "/Resources<<", "/Resources<</XObject<</I 12 0 R>>")
        .set(12, stream(&entries, data))
        .with_table()
}

#[test]
fn a_jpeg_that_is_cut_or_wiped_damages_the_document_and_is_named_by_page_and_object() {
    let whole = jpeg::baseline(&[], 0);
    let plain = |data: &[u8]| with_image("/DCTDecode", data);
    let deflated = |data: &[u8]| with_image("[/FlateDecode/DCTDecode]", &deflate(data));
    for build in [plain, deflated] {
        assert_sound(&examine("a.pdf", &build(&whole)));
        for damaged in [&whole[..whole.len() - 5], &vec![0; whole.len()]] {
            let report = examine("a.pdf", &build(damaged));
            assert_eq!(
                (report.verdict(), report.impact()),
                (Verdict::Damaged, Some(Impact::Lost))
            );
            let finding = &report.findings()[0];
            assert!(finding.code().starts_with("jpeg."), "{finding}");
            assert!(
                finding.text().starts_with("In page 1, image object 12: "),
                "{finding}"
            );
        }
    }
}

#[test]
fn a_sites_list_of_extensions_for_a_tool_does_not_keep_it_from_parts() {
    let fits = Fits::builder()
        .tool_extensions("fits-jpeg", &["jpg"], &[])
        .build()
        .unwrap();
    let report = fits
        .examine_bytes("a.pdf", &with_image("/DCTDecode", &[0; 99]))
        .unwrap();
    assert_eq!(report.verdict(), Verdict::Damaged);
}
