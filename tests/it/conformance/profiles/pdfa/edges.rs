//! Breaches that hide: values of the wrong type, and things in places where they are seldom looked for.

use super::breaches::Change::*;
use super::breaches::{Case, embedded_cmap, jpeg_2000, symbolic};
use super::{attach, image, space, without_intent};
use crate::samples::pdf::archival::*;
use crate::samples::pdf::{CATALOG, FONT, INFO, PAGE, fonts, stream};

fn default_rgb(file: Archival, space: &str) -> Archival {
    file.resource(&format!("/ColorSpace<</DefaultRGB{space}>>"))
        .draw("1 0 0 rg")
}

fn bad_metadata(file: Archival, holder: u32) -> Archival {
    file.add(holder, "/Metadata 30 0 R")
        .set(EXTRA, stream("/Type/Metadata/Subtype/XML", b"<open>"))
}

fn unicode_map(file: Archival, text: &str) -> Archival {
    file.set(TO_UNICODE, stream("", text.as_bytes()))
}

/// The start of a codestream, up to the depth of the first of three components.
fn codestream() -> Vec<u8> {
    [&b"\xff\x4f\xff\x51"[..], &[0; 36], &[0, 3, 7]].concat()
}

#[rustfmt::skip]
pub static CASES: &[Case] = &[
    ("colour-space", "1b 2b 4", Parts(|file| space(file, "/Invalid"))),
    ("colour-space", "2b", Parts(|file| space(file, " 7"))),
    ("colour-space", "2b", Parts(|file| space(file, "[]"))),
    ("colour-space", "2b", Parts(|file| space(file, "[/Separation/Gold]"))),
    ("colour-space", "2b", Parts(|file| space(file, "[/Separation/Gold/Pattern<<>>]"))),
    ("colour-space", "2b", Parts(|file| space(file, "[/Indexed[/Indexed/DeviceRGB 0()]0()]"))),
    ("colour-space", "2b", Parts(|file| default_rgb(file, "/DevicetRGB"))),
    ("colour-space", "2b", Parts(|file| default_rgb(file, "[/Lab<<>>]"))),
    ("colour-space", "2b", Image("/ColorSpace/Pattern")),
    ("colour-space", "2b", Add(PAGE, "/Group<</S/Transparency/CS[/Lab<<>>]>>")),
    ("device-cmyk", "1b 2b", Parts(|file| space(file, "[/CalCMYK<<>>]"))),
    ("device-cmyk", "2b", Parts(|file| default_rgb(file, "[/CalCMYK<<>>]"))),
    ("device-gray", "2b", Parts(|file| without_intent(file).resource("/ColorSpace<</DefaultGray/DeviceGray>>"))),
    ("jpx-format", "2b 4", Parts(|file| image(file, "/Filter/JPXDecode/ColorSpace/DeviceRGB", &codestream()))),
    ("icc-profile", "2b", Parts(|file| jpeg_2000(file, 3, 7, &[[2; 7]]))),
    ("mask-depth", "2b", Parts(|file| {
        image(file, "/Mask 31 0 R", b"").set(EXTRA + 1, stream("/Subtype/Image/BitsPerComponent 8", b""))
    })),
    ("xmp-syntax", "2b 4", Parts(|file| bad_metadata(file, FONT))),
    ("xmp-syntax", "2b", Parts(|file| bad_metadata(file, ELEMENT))),
    ("xmp-syntax", "2b", Parts(|file| bad_metadata(file, INFO).change(INFO, "/Metadata 30 0 R", "/Own[<</Metadata 30 0 R>>]"))),
    ("integer-range", "1b 2b", Add(INFO, "/Own -999999999999999999999999999999")),
    ("name-encoding", "2b 4", Edit(CATALOG, "/Text/P", "/Text/P/A#83/P")),
    ("name-encoding", "2b", Edit(CATALOG, "/Text/P", "/Text/P/A/B#83")),
    ("fill-opacity", "1b", Parameters("/ca/1.0")),
    ("annotation-opacity", "1b", Annotation("/CA(1)")),
    ("annotation-has-flags", "2b", Annotation("/Subtype/Popup/F/4")),
    ("appearance-normal", "1b 2b", Annotation("/Subtype/Link/AP 7")),
    ("halftone-type", "2b", Parameters("/HT 7")),
    ("image-interpolation", "2b", Image("/Interpolate 0")),
    ("language", "1a 2a", Add(ELEMENT, "/Lang/en")),
    ("structure-type", "1a 2a", Edit(ELEMENT, "/S/Text", "/S(P)")),
    ("layer-names", "2b", Add(CATALOG, "/OCProperties<</D<</Name(a)>>/Configs[7]>>")),
    ("font-first-char", "2b", Edit(FONT, "/FirstChar 65", "/FirstChar(A)")),
    ("font-widths", "2b", Edit(FONT, "[600]", " 600")),
    ("font-widths", "2b", Parts(|file| file.change(TYPE_1, "/ABCDEF+F", "/Courier").change(TYPE_1, "/Widths[600]", ""))),
    ("font-file-subtype", "2b", Edit(20, "/Subtype/Type1C", "")),
    ("font-embedded", "1b 2b", Edit(DESCRIPTOR, "/FontFile2", "/FontFile")),
    ("font-embedded", "2b", Parts(|file| file.set(18, stream("", &fonts::true_type(&[(3, 1)]))))),
    ("glyph-present", "2b", Parts(|file| symbolic(file, &[(3, 1)]))),
    ("glyph-present", "2b", Parts(|file| file.set(PROGRAM, stream("", &fonts::true_type(&[(0, 3)]))))),
    ("glyph-width", "2b", Parts(|file| file.set(TYPE_3_GLYPH, stream("", b"0 0 9 9 re f")))),
    ("notdef", "2b", Parts(|file| {
        let file = file.change(CID_FONT, "/CIDToGIDMap/Identity", "/CIDToGIDMap 30 0 R");
        file.set(EXTRA, stream("", b"\0\x01\0\x01")).draw("BT /F2 9 Tf <0000>Tj ET")
    })),
    ("char-set", "2b", Edit(TYPE_1, "(/A)", "[/A]")),
    ("cid-set", "2b", Edit(DESCRIPTOR, "/CIDSet 16 0 R", "/CIDSet<c0>")),
    ("cid-collection", "2b", Parts(|file| {
        file.change(COMPOSITE, "/Identity-H", "/GBK2K-H").change(CID_FONT, "(Identity)/Supplement 0", "(GB1)/Supplement 5")
    })),
    ("cmap-writing-mode", "2b", Parts(|file| embedded_cmap(file, "/WMode/0", ""))),
    ("truetype-encoding", "2b", Edit(FONT, "/WinAnsiEncoding", "<</BaseEncoding/WinAnsiEncoding/Differences<<>>>>")),
    ("unicode-map", "1a", Edit(TYPE_3, "/ToUnicode 15 0 R", "")),
    ("unicode-map", "2u", Parts(|file| unicode_map(file, "2 beginbfchar <0001> <0041> endbfchar"))),
    ("unicode-map", "2u", Parts(|file| unicode_map(file, "1 beginbfchar <0002> <0042> <0001> <0041> endbfchar"))),
    ("unicode-map", "2u", Parts(|file| {
        unicode_map(file, "1 beginbfrange <0000> <ffff> <0020> endbfrange").draw("BT 3 Tr /F2 9 Tf <0101>Tj ET")
    })),
    ("info-title", "1b", Edit(INFO, "Minutes", "Min\\001utes")),
    ("info-title", "1b", Edit(INFO, "Minutes", "Minutes\\000\\000")),
    ("embedded-file", "1b", Add(CATALOG, "/Own<</Type/Filespec/EF 12 0 R>>")),
    ("embedded-name", "3b", Parts(|file| attach(file, b"").change(EXTRA, "/UF(a)", "/UF/a"))),
    ("embedded-association", "3b", Parts(|file| attach(file, b"").change(CATALOG, "/AF[30 0 R]", "/AF 30 0 R"))),
    ("embedded-association", "3b", Parts(|file| {
        attach(file, b"").change(CATALOG, "/AF[30 0 R]", "").add(INFO, "/AF[30 0 R]")
    })),
];
