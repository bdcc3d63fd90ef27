//! What part 4 forbids, and what it allows, that the earlier parts do not.

use super::breaches::Change::*;
use super::breaches::{Case, symbolic};
use super::{Variant, annotated, attach, form, parameters, sample, space, without_intent};
use crate::samples::pdf::archival::*;
use crate::samples::pdf::{CATALOG, INFO, PAGE, PAGES, stream};

const WITH_INFO: &str = "/Root 1 0 R/ID[(a)(b)]/Info 6 0 R";
const CMYK_GROUP: &str = "/Group<</S/Transparency/CS[/ICCBased 31 0 R]>>";

fn cmyk_profile(file: Archival, number: u32) -> Archival {
    file.set(number, profile(2, "prtrCMYK", 4))
}

fn artwork(file: Archival, entries: &str) -> Archival {
    annotated(file, "/Subtype/3D/3DD<</3D 30 0 R>>").set(EXTRA, stream(entries, b""))
}

/// A second page with the same content and resources, which has no output intent of its own.
fn two_pages(file: Archival) -> Archival {
    let page = "<</Type/Page/Parent 2 0 R/Contents 4 0 R/Resources 32 0 R>>";
    let fonts = "<</Font<</F1 5 0 R/F2 13 0 R/F3 17 0 R/F4 19 0 R/F5 21 0 R>>>>";
    let file = file.set(PAGE, page).set(EXTRA, page).set(32, fonts);
    file.change(PAGES, "R]/Count 1", "R 30 0 R]/Count 2")
}

fn cmyk_page(file: Archival) -> Archival {
    let intent = "/OutputIntents[<</S/GTS_PDFA1/DestOutputProfile 31 0 R>>]";
    cmyk_profile(file, 31).add(PAGE, intent)
}

#[rustfmt::skip]
pub static CASES: &[Case] = &[
    ("header", "4", Bytes("%PDF-2.0", "%PDF-1.7")),
    ("binary-comment", "4", Bytes("2.0\n%", "2.0\n ")),
    ("encryption", "4", Bytes("/ID[", "/Encrypt 6 0 R/ID[")),
    ("info-present", "4", Written(|pdf| pdf.trailer(WITH_INFO).with_table())),
    ("info-entries", "4", Written(|pdf| pdf.trailer(WITH_INFO).add(INFO, "/ModDate(D:2020)").with_table())),
    ("info-entries", "4", Written(|pdf| pdf.trailer(WITH_INFO).set(INFO, "<<>>").with_table())),
    ("catalog-version", "4", Add(CATALOG, "/Version/1.7")),
    ("resource-defined", "4", Draw("/X Do")),
    ("resource-defined", "4", Parts(|file| file.resource("/ExtGState<</G 7>>").draw("/G gs"))),
    ("output-profile-reference", "4", Edit(CATALOG, "/GTS_PDFA1", "/GTS_PDFA1/DestOutputProfileRef<<>>")),
    ("output-profile", "4", Add(PAGE, "/OutputIntents[<</S/GTS_PDFA1/DestOutputProfile 12 0 R>>]")),
    ("device-rgb", "4", Parts(|file| cmyk_page(file).draw("1 0 0 rg"))),
    ("device-cmyk", "4", Parts(|file| cmyk_page(two_pages(file)).draw("0 0 0 1 k"))),
    ("device-cmyk", "2b", Parts(|file| cmyk_page(file).draw("0 0 0 1 k"))),
    ("device-cmyk", "2b", Parts(|file| cmyk_profile(file, 31).add(PAGE, CMYK_GROUP).draw("0 0 0 1 k"))),
    ("device-cmyk", "4", Parts(|file| {
        form(cmyk_profile(file, 31).add(PAGE, CMYK_GROUP), "/Group<</S/Transparency/CS/DeviceRGB>>", "0 0 0 1 k")
    })),
    ("device-cmyk", "4e", Parts(|file| artwork(file, "/Subtype/PRC/ColorSpace/DeviceCMYK"))),
    ("icc-repeated", "4", Parts(|file| space(cmyk_profile(cmyk_page(file), 30), "[/ICCBased 30 0 R]"))),
    ("icc-repeated", "4", Parts(|file| space(cmyk_profile(file, 31).add(PAGE, CMYK_GROUP), "[/ICCBased 31 0 R]"))),
    ("halftone-origin", "4", Parameters("/HTO[0 0]")),
    ("opi", "4", Form("/OPI<<>>")),
    ("annotation-blend-mode", "4", Annotation("/BM/Own")),
    ("blending-space", "4", Parts(|file| annotated(without_intent(file), "/ca 0.5"))),
    ("cid-collection", "4", Edit(COMPOSITE, "/Identity-H", "/UniJIS-UCS2-H")),
    ("symbolic-cmap", "4", Parts(|file| symbolic(file, &[(3, 1)]))),
    ("actual-text", "4", Add(ELEMENT, "/ActualText<feffe000>")),
    ("actual-text", "4", Draw("/Span<</ActualText<feffdbc0dd6d>>>BDC EMC")),
    ("annotation-type", "4 4e", Annotation("/Subtype/FileAttachment")),
    ("annotation-type", "4 4f", Annotation("/Subtype/3D")),
    ("3d-format", "4e", Parts(|file| artwork(file, "/Subtype/STEP"))),
    ("action-type", "4 4e 4f", Add(CATALOG, "/OpenAction<</S/Launch>>")),
    ("action-type", "4 4f", Annotation("/A<</S/SetOCGState>>")),
    ("action-triggers", "4", Add(CATALOG, "/AA<</WC<</S/JavaScript>>>>")),
    ("action-triggers", "4", Add(PAGE, "/AA<</O<</S/JavaScript>>>>")),
    ("action-triggers", "4", Annotation("/AA<</PO<</S/JavaScript>>>>")),
    ("identified-level", "4", Xmp("pdfaid:rev", "pdfaid:conformance='F' pdfaid:rev")),
    ("identified-level", "4e", Xmp("conformance='E'", "conformance='F'")),
    ("identified-level", "4f", Xmp("pdfaid:conformance='F'", "")),
    ("identified-revision", "4", Xmp("'2020'", "'20'")),
    ("embedded-files-listed", "4f", Edit(CATALOG, "/EmbeddedFiles", "/Own")),
    ("embedded-conformance", "2b", Parts(|file| attach(file, &sample("4").pdf().with_table()))),
];

#[rustfmt::skip]
pub static ALLOWED: &[Variant] = &[
    ("a page's own output intent", "4", |file| cmyk_page(file).draw("0 0 0 1 k")),
    ("device colour in a calibrated group", "4", |file| {
        let file = cmyk_profile(file, 31).add(PAGE, CMYK_GROUP).draw("0 0 0 1 k");
        form(file, "/Group<</S/Transparency/CS/DeviceCMYK>>", "0 0 0 1 K")
    }),
    ("the RGB profile of the output intent", "4", |file| space(file, "[/ICCBased 8 0 R]")),
    ("a halftone phase", "4", |file| parameters(file, "/HTP[0 0]")),
    ("large numbers", "4", |file| file.draw("4294967296 w")),
    ("text with no Unicode value", "4", |file| file.change(COMPOSITE, "/ToUnicode 15 0 R", "")),
    ("a property that no schema defines", "4", |file| file.change_xmp("<dc:title>", "<own:more>1</own:more><dc:title>")),
    ("a script", "4", |file| annotated(file, "/Subtype/Widget/AA<</K<</S/JavaScript>>>>")),
    ("a projection", "4", |file| annotated(file, "/Subtype/Projection/AP null")),
    ("embedded PDF/A-4", "4", |file| attach(file, &sample("4e").pdf().with_table())),
    ("3D artwork", "4e", |file| artwork(file, "/Subtype/U3D").add(CATALOG, "/OpenAction<</S/GoTo3DView>>")),
    ("any file", "4f", |file| annotated(attach(file, b"text"), "/Subtype/FileAttachment/FS 30 0 R")),
];
