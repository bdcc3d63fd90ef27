//! For each rule, a change to a conforming file that breaks it.

use super::{annotated, attach, form, image, parameters, space, without_intent};
use crate::samples::pdf::archival::*;
use crate::samples::pdf::{CATALOG, FONT, INFO, PAGE, fonts, replace, stream};

pub enum Change {
    Parts(fn(Archival) -> Archival),
    /// To the objects once they are assembled, or to how they are written.
    Written(fn(crate::samples::pdf::Pdf) -> Vec<u8>),
    /// Entries for an object.
    Add(u32, &'static str),
    Edit(u32, &'static str, &'static str),
    Draw(&'static str),
    Xmp(&'static str, &'static str),
    Bytes(&'static str, &'static str),
    Annotation(&'static str),
    Parameters(&'static str),
    Image(&'static str),
    Form(&'static str),
}
use Change::*;

impl Change {
    pub fn apply(&self, file: Archival) -> Vec<u8> {
        let changed = match *self {
            Written(write) => return write(file.pdf()),
            Bytes(old, new) => return replace(&file.pdf().with_table(), old, new),
            Parts(change) => change(file),
            Add(number, entries) => file.add(number, entries),
            Edit(number, old, new) => file.change(number, old, new),
            Draw(content) => file.draw(content),
            Xmp(old, new) => file.change_xmp(old, new),
            Annotation(entries) => annotated(file, entries),
            Parameters(entries) => parameters(file, entries),
            Image(entries) => image(file, entries, b"\0"),
            Form(entries) => form(file, entries, ""),
        };
        changed.pdf().with_table()
    }
}

fn holding(file: Archival, value: String) -> Archival {
    file.set(EXTRA, value)
}

fn device_n(file: Archival, names: &str) -> Archival {
    space(
        file,
        &format!("[/DeviceN[{names}]/DeviceRGB<</FunctionType 2>>]"),
    )
}

/// JPEG 2000 boxes: the components and depth of the image header, and the colour specifications.
pub fn jpeg_2000(file: Archival, components: u8, depth: u8, colours: &[[u8; 7]]) -> Archival {
    let boxed =
        |kind: &[u8], body: &[u8]| [&(body.len() as u32 + 8).to_be_bytes(), kind, body].concat();
    let mut header = boxed(
        b"ihdr",
        &[0, 0, 0, 1, 0, 0, 0, 1, 0, components, depth, 7, 0, 0],
    );
    header.extend(colours.iter().flat_map(|colour| boxed(b"colr", colour)));
    image(
        file,
        "/Filter/JPXDecode",
        &[boxed(b"jP  ", b"\r\n\x87\n"), boxed(b"jp2h", &header)].concat(),
    )
}
pub const SRGB: [u8; 7] = [1, 0, 0, 0, 0, 0, 16];

pub fn embedded_cmap(file: Archival, entries: &str, more: &str) -> Archival {
    let data = format!(
        "/Registry(Adobe)def/Ordering(Identity)def/Supplement 0 def 1 begincodespacerange <0000> <ffff> \
         endcodespacerange 1 begincidrange <0000> <00ff> 0 endcidrange {more}"
    );
    file.change(COMPOSITE, "/Identity-H", " 30 0 R")
        .set(EXTRA, stream(entries, data.as_bytes()))
}

/// The hexadecimal PKCS#7 of a signature, with the indefinite lengths of BER outside.
pub fn signed_data(certificates: &str, signers: &str) -> String {
    let value = |tag: &str, body: &str| format!("{tag}{:02x}{body}", body.len() / 2);
    let fields = format!(
        "02010131003000{}{}",
        value("a0", certificates),
        value("31", signers)
    );
    format!(
        "308006092a864886f70d010702a080{}00000000",
        value("30", &fields)
    )
}

pub fn signed(file: Archival, entries: &str) -> Archival {
    file.add(
        CATALOG,
        "/AcroForm<</Fields[<</FT/Sig/Kids[<</V 30 0 R>>]>>]>>",
    )
    .set(EXTRA, format!("<<{entries}>>"))
}

pub fn symbolic(file: Archival, cmaps: &[(u16, u16)]) -> Archival {
    file.change(DESCRIPTOR, "32", "4")
        .change(FONT, "/Encoding/WinAnsiEncoding", "")
        .set(PROGRAM, stream("", &fonts::true_type(cmaps)))
}

/// The rule, the levels to try it in, and the change.
pub type Case = (&'static str, &'static str, Change);

#[rustfmt::skip]
pub static CASES: &[Case] = &[
    ("header", "1b 2b", Bytes("%PDF-1.5", "%PDF-1,5")),
    ("header", "2b", Bytes("%PDF-1.5", "%PDF-2.0")),
    ("binary-comment", "1b 2b", Bytes("1.5\n%", "1.5\n ")),
    ("file-id", "1b 2b 4", Bytes("/ID[", "/IE[")),
    ("linearized-id", "1b", Written(|pdf| {
        let file = replace(&pdf.linearized(), "<</Size 23>>", "<</Size 23/ID[(a)(b)]>>");
        replace(&file, "/L 000000", &format!("/L {:06}", file.len()))
    })),
    ("encryption", "1b 2b", Bytes("/Info 6", "/Encrypt 6")),
    ("end-of-file", "1b 2b 4", Bytes("%%EOF", "%%EOF\n\n")),
    ("xref-keyword", "1b 2b 4", Bytes("xref\n0 1", "xref \n0 1")),
    ("xref-subsection", "1b", Bytes("xref\n0 1", "xref\n0  1")),
    ("xref-stream", "1b", Written(|pdf| pdf.with_streams())),
    ("hex-length", "1b 2b 4", Add(INFO, "/Own<123>")),
    ("hex-digits", "1b 2b 4", Draw("/Tag<</Own<1x>>>DP")),
    ("integer-range", "1b 2b", Add(INFO, "/Own[2147483648]")),
    ("real-range", "1b", Draw("32767.5 w")),
    ("real-range", "2b", Draw("400000000000000000000000000000000000000.0 w")),
    ("real-precision", "2b", Draw("0.000000000000000000000000000000000000001 w")),
    ("string-length", "1b 2b", Parts(|file| holding(file, format!("({})", "a".repeat(65536))))),
    ("name-length", "1b 2b", Parts(|file| holding(file, format!("<</{} 1>>", "a".repeat(128))))),
    ("array-length", "1b", Parts(|file| holding(file, format!("[{}]", "0 ".repeat(8192))))),
    ("dictionary-size", "1b", Parts(|file| {
        holding(file, format!("<<{}>>", String::from_iter((0..4096).map(|n| format!("/K{n} 0")))))
    })),
    ("object-spacing", "1b 2b 4", Bytes("6 0 obj\n", "6 0 obj ")),
    ("stream-length", "1b 2b 4", Edit(APPEARANCE, "/Length 12", "/Length 13")),
    ("stream-keywords", "1b 2b", Edit(APPEARANCE, "stream\n", "stream\r")),
    ("external-stream", "1b 2b 4", Add(APPEARANCE, "/F(other)")),
    ("stream-filter", "1b 2b 4", Add(APPEARANCE, "/Filter/LZWDecode")),
    ("stream-filter", "2b 4", Add(APPEARANCE, "/Filter/Crypt/DecodeParms<</Name/StdCF>>")),
    ("inline-filter", "1b 2b 4", Draw("BI/W 1/H 1/F[/AHx/LZW] ID 80> EI")),
    ("name-encoding", "2b 4", Edit(FONT, "/BaseFont/F", "/BaseFont/F#E9")),
    ("save-depth", "1b 2b", Parts(|file| file.draw(&("q ".repeat(29) + &"Q ".repeat(29))))),
    ("page-size", "2b", Add(PAGE, "/TrimBox[0 0 2 100]")),
    ("operator", "1b 2b 4", Draw("BX own EX")),
    ("own-resources", "2b 4", Parts(|file| form(file, "", "BT /F1 9 Tf ET"))),
    ("own-resources", "2b 4", Parts(|file| form(file, "/Resources<<>>", "BT /F1 9 Tf ET"))),
    ("output-profile", "1b 2b 4", Parts(|file| file.set(OUTPUT_PROFILE, profile(2, "scnrRGB ", 3)))),
    ("output-profile", "1b", Parts(|file| file.set(OUTPUT_PROFILE, profile(4, "mntrRGB ", 3)))),
    ("output-intents-agree", "1b 2b 4", Edit(CATALOG, "/OutputIntents[", "/OutputIntents[<</DestOutputProfile 12 0 R>>")),
    ("output-profile-reference", "2b 4", Edit(CATALOG, "Intents[", "Intents[<</S/GTS_PDFX/DestOutputProfileRef<<>>>>")),
    ("icc-profile", "1b 2b 4", Parts(|file| space(file, "[/ICCBased 30 0 R]").set(EXTRA, profile(2, "linkRGB ", 3)))),
    ("icc-components", "1b", Edit(OUTPUT_PROFILE, "/N 3", "/N 4")),
    ("device-rgb", "1b 2b 4", Parts(|file| without_intent(file).draw("1 0 0 RG"))),
    ("device-cmyk", "1b 2b 4", Draw("BI/W 1/H 1/BPC 8/CS[/I/CMYK 0<00000000>] ID a EI")),
    ("device-cmyk", "1b 2b 4", Parts(|file| space(file, "[/Separation/Gold/DeviceCMYK<<>>]"))),
    ("device-cmyk", "1b 2b 4", Parts(|file| file.set(TYPE_3_GLYPH, stream("", b"600 0 d0 0 0 0 1 k")))),
    ("device-cmyk", "1b 2b 4", Parts(|file| {
        file.resource("/Pattern<</P 30 0 R>>").set(EXTRA, stream("/PaintType 1", b"0 0 0 1 k")).draw("/Pattern cs/P scn")
    })),
    ("device-cmyk", "1b 2b 4", Parts(|file| file.resource("/Shading<</S<</ColorSpace/DeviceCMYK>>>>").draw("/S sh"))),
    ("device-cmyk", "2b 4", Parts(|file| jpeg_2000(file, 4, 7, &[[1, 0, 0, 0, 0, 0, 12]]))),
    ("device-gray", "1b 2b 4", Parts(without_intent)),
    ("colourant-count", "1b 2b", Parts(|file| device_n(file, &"/None".repeat(33)))),
    ("spot-colourants", "2b 4", Parts(|file| device_n(file, "/Cyan/Gold"))),
    ("separations-agree", "2b 4", Parts(|file| {
        space(file, "[/Separation/Gold/DeviceRGB<</N 1>>]/D[/Separation/Gold/DeviceRGB<</N 2>>]").draw("/D CS")
    })),
    ("overprint-mode", "2b 4", Parts(|file| {
        let file = space(parameters(file, "/OP true/OPM 1"), "[/ICCBased 30 0 R]");
        file.set(EXTRA, profile(2, "prtrCMYK", 4)).draw("f")
    })),
    ("transfer-function", "1b 2b 4", Parameters("/TR/Identity")),
    ("transfer-function-2", "1b 2b 4", Parameters("/TR2/Identity")),
    ("halftone-phase", "2b", Parameters("/HTP[0 0]")),
    ("halftone-type", "2b 4", Parameters("/HT<</HalftoneType 6>>")),
    ("halftone-name", "2b 4", Parameters("/HT<</HalftoneType 1/HalftoneName(Own)>>")),
    ("halftone-transfer", "2b 4", Parameters("/HT<</HalftoneType 5/Gold<</HalftoneType 1>>>>")),
    ("rendering-intent", "1b 2b", Draw("/Own ri")),
    ("rendering-intent", "1b 2b", Parameters("/RI/Own")),
    ("soft-mask", "1b", Parameters("/SMask<</G 12 0 R>>")),
    ("blend-mode", "1b 2b 4", Parameters("/BM/Own")),
    ("stroke-opacity", "1b", Parameters("/CA 0.5")),
    ("fill-opacity", "1b", Parameters("/ca 0.5")),
    ("transparency-group", "1b", Add(PAGE, "/Group<</S/Transparency>>")),
    ("blending-space", "2b 4", Parts(|file| parameters(without_intent(file), "/ca 0.5").draw("f"))),
    ("blending-space", "2b 4", Parts(|file| annotated(without_intent(file), "/CA 0.5"))),
    ("xobject-soft-mask", "1b", Image("/SMask 12 0 R")),
    ("opi", "1b 2b 4", Image("/OPI<<>>")),
    ("image-alternates", "1b 2b 4", Image("/Alternates[]")),
    ("image-interpolation", "1b 2b 4", Image("/Interpolate true")),
    ("image-depth", "1b 2b 4", Image("/BitsPerComponent 3")),
    ("mask-depth", "1b 2b 4", Image("/ImageMask true/BitsPerComponent 8")),
    ("jpx-channels", "2b 4", Parts(|file| jpeg_2000(file, 5, 7, &[SRGB]))),
    ("jpx-depth", "2b 4", Parts(|file| jpeg_2000(file, 3, 255, &[SRGB]))),
    ("jpx-best-colour", "2b 4", Parts(|file| jpeg_2000(file, 3, 7, &[SRGB, SRGB]))),
    ("jpx-colour-method", "2b 4", Parts(|file| jpeg_2000(file, 3, 7, &[[4; 7]]))),
    ("jpx-ciejab", "2b 4", Parts(|file| jpeg_2000(file, 3, 7, &[SRGB, [1, 0, 1, 0, 0, 0, 19]]))),
    ("postscript-form", "1b 2b", Form("/Subtype2/PS")),
    ("reference-xobject", "1b 2b 4", Form("/Ref<<>>")),
    ("postscript-xobject", "1b 2b", Form("/Subtype/PS")),
    ("font-type", "1b 2b 4", Edit(FONT, "/Type/Font", "")),
    ("font-subtype", "1b 2b 4", Edit(FONT, "/TrueType", "/Type2")),
    ("font-name", "1b 2b 4", Edit(FONT, "/BaseFont/F", "")),
    ("font-first-char", "1b 2b 4", Edit(FONT, "/FirstChar 65", "")),
    ("font-last-char", "1b 2b 4", Edit(FONT, "/LastChar 65", "")),
    ("font-widths", "1b 2b 4", Edit(FONT, "[600]", "[600 600]")),
    ("font-file-subtype", "1b 2b 4", Add(PROGRAM, "/Subtype/Own")),
    ("font-embedded", "1b 2b 4", Edit(DESCRIPTOR, "/FontFile2 10 0 R", "")),
    ("font-embedded", "1b 2b 4", Parts(|file| file.set(PROGRAM, stream("", b"no font")))),
    ("glyph-present", "1b 2b 4", Draw("BT /F1 9 Tf (B)Tj ET")),
    ("glyph-present", "1b 2b 4", Draw("BT /F2 9 Tf <0002>Tj ET")),
    ("glyph-present", "1b 2b 4", Draw("BT /F3 9 Tf (B)Tj ET")),
    ("glyph-present", "1b 2b 4", Draw("BT /F4 9 Tf (B)Tj ET")),
    ("glyph-width", "1b 2b 4", Edit(FONT, "[600]", "[602]")),
    ("glyph-width", "1b 2b 4", Edit(CID_FONT, "[1[600]]", "[1 1 598]")),
    ("glyph-width", "1b 2b 4", Edit(TYPE_1, "[600]", "[602]")),
    ("glyph-width", "1b 2b 4", Edit(TYPE_3, "[600]", "[602]")),
    ("glyph-listed", "1b", Edit(TYPE_1, "(/A)", "()")),
    ("glyph-listed", "1b", Parts(|file| file.set(CID_SET, stream("", b"\x80")))),
    ("char-set", "1b", Edit(TYPE_1, "/CharSet(/A)", "")),
    ("char-set", "2b", Edit(TYPE_1, "(/A)", "()")),
    ("char-set", "2b", Edit(TYPE_1, "(/A)", "(/A/B)")),
    ("cid-set", "1b", Edit(DESCRIPTOR, "/CIDSet 16 0 R", "")),
    ("cid-set", "2b", Parts(|file| file.set(CID_SET, stream("", b"\x80")))),
    ("cid-set", "2b", Parts(|file| file.set(CID_SET, stream("", b"\xe0")))),
    ("notdef", "2b 4", Draw("BT 3 Tr /F2 9 Tf <0000>Tj ET")),
    ("cid-to-gid-map", "1b 2b 4", Edit(CID_FONT, "/CIDToGIDMap/Identity", "")),
    ("cid-collection", "1b 2b 4", Parts(|file| embedded_cmap(file, "", "/Ordering(Own)def"))),
    ("cid-collection", "2b", Edit(COMPOSITE, "/Identity-H", "/UniJIS-UCS2-H")),
    ("cmap-embedded", "1b 2b 4", Edit(COMPOSITE, "/Identity-H", "/Own-H")),
    ("cid-range", "1b 2b", Parts(|file| embedded_cmap(file, "", "1 begincidrange <0100> <0101> 65535 endcidrange"))),
    ("cmap-writing-mode", "1b 2b 4", Parts(|file| embedded_cmap(file, "/WMode 1", ""))),
    ("cmap-reference", "2b 4", Parts(|file| embedded_cmap(file, "", "/Own-H usecmap"))),
    ("truetype-encoding", "1b 2b 4", Edit(FONT, "/WinAnsiEncoding", "<</BaseEncoding/WinAnsiEncoding/Differences[1/g1]>>")),
    ("truetype-encoding", "1b 2b 4", Edit(FONT, "/WinAnsiEncoding", "/MacExpertEncoding")),
    ("truetype-cmap", "2b 4", Parts(|file| file.set(PROGRAM, stream("", &fonts::true_type(&[(3, 0)]))))),
    ("symbolic-encoding", "1b 2b 4", Edit(DESCRIPTOR, "32", "4")),
    ("symbolic-cmap", "1b 2b", Parts(|file| symbolic(file, &[(1, 0), (3, 1)]))),
    ("unicode-map", "1a 2u", Edit(COMPOSITE, "/ToUnicode 15 0 R", "")),
    ("unicode-map", "1a 2u", Parts(|file| symbolic(file, &[(3, 0)]))),
    ("unicode-value", "2u 4", Parts(|file| file.set(TO_UNICODE, to_unicode("feff")))),
    ("private-use", "2a", Parts(|file| file.set(TO_UNICODE, to_unicode("dbc0dd6d")))),
    ("private-use", "2a", Parts(|file| {
        let file = file.change(TYPE_3, "/ToUnicode 15 0 R", "");
        file.change(TYPE_3, "65/A]", "65/Asmall]").change(TYPE_3, "<</A ", "<</Asmall ")
    })),
    ("annotation-type", "1b 2b 4", Annotation("/Subtype/Movie")),
    ("annotation-opacity", "1b", Annotation("/CA 0.5")),
    ("annotation-has-flags", "1b 2b 4", Annotation("/F null")),
    ("annotation-flags", "1b 2b 4", Annotation("/F 6")),
    ("annotation-colour", "1b", Parts(|file| annotated(without_intent(file), "/C[1 0 0]"))),
    ("annotation-appearance", "2b 4", Annotation("/AP null")),
    ("appearance-normal", "1b 2b 4", Annotation("/AP<</N 12 0 R/D 12 0 R>>")),
    ("appearance-states", "1b 2b 4", Annotation("/Subtype/Widget/Parent<</FT/Btn>>")),
    ("appearance-stream", "1b 2b 4", Annotation("/AP<</N<</On 12 0 R>>>>")),
    ("widget-action", "1b 2b 4", Annotation("/Subtype/Widget/A<</S/URI>>")),
    ("widget-actions", "1b 2b", Annotation("/Subtype/Widget/AA<<>>")),
    ("widget-appearance", "1b", Annotation("/Subtype/Widget/AP null")),
    ("field-actions", "1b 2b", Add(CATALOG, "/AcroForm<</Fields[<</Kids[<</AA<<>>>>]>>]>>")),
    ("need-appearances", "1b 2b 4", Add(CATALOG, "/AcroForm<</NeedAppearances true>>")),
    ("xfa", "2b 4", Add(CATALOG, "/AcroForm<</XFA[]>>")),
    ("needs-rendering", "2b 4", Add(CATALOG, "/NeedsRendering true")),
    ("action-type", "1b 2b", Add(CATALOG, "/OpenAction<</S/URI/Next[<</S/Launch>>]>>")),
    ("action-type", "1b 2b", Add(CATALOG, "/Names<</JavaScript<</Kids[<</Names[(a)<</S/JavaScript>>]>>]>>>>")),
    ("action-type", "1b 2b", Add(CATALOG, "/Outlines<</First<</Next<</A<</S/Hide>>>>>>>>")),
    ("named-action", "1b 2b 4", Annotation("/A<</S/Named/N/Print>>")),
    ("catalog-actions", "1b 2b", Add(CATALOG, "/AA<<>>")),
    ("page-actions", "2b", Add(PAGE, "/AA<<>>")),
    ("permissions", "2b 4", Add(CATALOG, "/Perms<</UR<<>>>>")),
    ("signature-reference", "2b", Add(CATALOG, "/Perms<</DocMDP<</Reference[<</DigestMethod/MD5>>]>>>>")),
    ("signature-range", "2b", Parts(|file| signed(file, "/ByteRange[0 10 20 30]/Contents<00>"))),
    ("signature-certificate", "2b", Parts(|file| signed(file, &format!("/Contents<{}>", signed_data("", "3000"))))),
    ("signature-signer", "2b", Parts(|file| signed(file, &format!("/Contents<{}>", signed_data("3000", "30003000"))))),
    ("metadata", "1b 2b 4", Edit(CATALOG, "/Metadata 7 0 R", "")),
    ("metadata-filter", "1b", Written(|pdf| pdf.add(METADATA, "/Filter[]").with_table())),
    ("xmp-syntax", "1b 2b 4", Xmp("</rdf:RDF>", "")),
    ("xmp-syntax", "1b 2b 4", Xmp("<dc:title>", "<pdfaid:part>2</pdfaid:part><dc:title>")),
    ("xmp-syntax", "2b", Add(PAGE, "/Metadata 12 0 R")),
    ("xmp-bytes", "1b 2b 4", Xmp("begin=''", "begin='' bytes='9'")),
    ("xmp-encoding", "1b 2b 4", Xmp("begin=''", "begin='' encoding='UTF-8'")),
    ("xmp-utf-8", "2b 4", Parts(|file| file.clone().change_xmp(&file.xmp, &file.xmp.replace("", "\0")[1..]))),
    ("xmp-property", "1b 2b", Xmp("<dc:title>", "<pdf:Trapped>False</pdf:Trapped><dc:title>")),
    ("xmp-property", "1b", Xmp("<dc:title>", "<xmp:Label>Red</xmp:Label><dc:title>")),
    ("xmp-value", "1b 2b", Xmp(" xml:lang='x-default'", "")),
    ("xmp-value", "1b 2b", Xmp("row='4'", "row='four'")),
    ("identification", "1b 2b 4", Xmp("pdfa/ns/id/", "pdfa/ns/id.html")),
    ("identified-part", "1b 2b 4", Xmp("pdfaid:part='", "pdfaid:part='1")),
    ("identified-level", "1a 2a", Xmp("conformance='A'", "conformance='U'")),
    ("identification-prefix", "1b 2b 4", Xmp("pdfaid", "id")),
    ("extension-container", "1b 2b", Xmp("rdf:Bag", "rdf:Seq")),
    ("extension-fields", "1b 2b", Xmp("pdfaField:name", "pdfaField:own='' pdfaField:name")),
    ("schema-name", "1b 2b", Xmp("pdfaSchema:schema", "own:schema")),
    ("schema-namespace", "1b 2b", Xmp("pdfaSchema:namespaceURI", "own:namespaceURI")),
    ("schema-prefix", "1b 2b", Xmp(">own<", "><rdf:Bag/><")),
    ("schema-properties", "1b 2b", Xmp("rdf:Seq", "rdf:Bag")),
    ("schema-types", "1b 2b", Xmp("pdfaSchema", "other")),
    ("property-name", "1b 2b", Xmp("pdfaProperty:name='place'", "")),
    ("property-type", "1b 2b", Xmp("valueType='Shelf'", "valueType='bag Other'")),
    ("property-category", "1b 2b", Xmp("'external'", "'outside'")),
    ("property-description", "1b 2b", Xmp("pdfaProperty:description='Where'", "")),
    ("type-name", "1b 2b", Xmp("pdfaType:type='Shelf'", "")),
    ("type-namespace", "1b 2b", Xmp("pdfaType:namespaceURI='urn:shelf'", "")),
    ("type-prefix", "1b 2b", Xmp("pdfaType:prefix='shelf'", "")),
    ("type-description", "1b 2b", Xmp("pdfaType:description='A shelf'", "")),
    ("type-fields", "1b 2b", Xmp("rdf:Seq", "rdf:Alt")),
    ("field-name", "1b 2b", Xmp("pdfaField", "other")),
    ("field-type", "1b 2b", Xmp("'Integer'", "'Whole'")),
    ("field-description", "1b 2b", Xmp("pdfaField:description='Row'", "")),
    ("info-title", "1b", Edit(INFO, "Minutes", "Hours")),
    ("info-author", "1b", Add(INFO, "/Author(Ann)")),
    ("info-subject", "1b", Add(INFO, "/Subject(Rates)")),
    ("info-keywords", "1b", Add(INFO, "/Keywords(rates)")),
    ("info-creator", "1b", Add(INFO, "/Creator(Quill)")),
    ("info-producer", "1b", Add(INFO, "/Producer(Press)")),
    ("info-created", "1b", Edit(INFO, "+01", "+02")),
    ("info-created", "1b", Edit(INFO, "D:20010203040506+01'00'", "2001-02-03T03:05:06Z")),
    ("info-modified", "1b", Add(INFO, "/ModDate(D:2001)")),
    ("marked", "1a 2a", Edit(CATALOG, "/Marked true", "/Marked false")),
    ("structure-tree", "1a 2a", Edit(CATALOG, "/StructTreeRoot", "/Own")),
    ("role-mapped", "1a 2a", Edit(CATALOG, "/Text/P", "/Text/Prose")),
    ("role-cycle", "1a 2a", Edit(CATALOG, "/Text/P", "/Text/Prose/Prose/Text")),
    ("role-remapped", "2a", Parts(|file| file.change(CATALOG, "/Text/P", "/P/Text").change(ELEMENT, "/Text", "/P"))),
    ("language", "1a 2a", Add(ELEMENT, "/Lang(en_GB)")),
    ("language", "1a", Draw("/Span<</Lang(es-419)>>BDC EMC")),
    ("embedded-file", "1b", Parts(|file| attach(file, b""))),
    ("embedded-files-tree", "1b", Add(CATALOG, "/Names<</EmbeddedFiles<<>>>>")),
    ("embedded-name", "2b 3b 4", Parts(|file| attach(file, b"").change(EXTRA, "/UF(a)", ""))),
    ("embedded-conformance", "2b 4", Parts(|file| attach(file, b"text"))),
    ("embedded-conformance", "2b 4", Parts(|file| attach(file, &Archival::new("3b").pdf().with_table()))),
    ("embedded-conformance", "2b 4", Parts(|file| attach(file, &Archival::new("1b").draw("own").pdf().with_table()))),
    ("embedded-relationship", "3b 4", Parts(|file| attach(file, b"").change(EXTRA, "/AFRelationship/Data", ""))),
    ("embedded-association", "3b", Parts(|file| attach(file, b"").change(CATALOG, "/AF[", "/Own["))),
    ("embedded-type", "3b 4", Parts(|file| attach(file, b"").change(EXTRA + 1, "#2F", "-"))),
    ("optional-content", "1b", Add(CATALOG, "/OCProperties<<>>")),
    ("layer-names", "2b 4", Add(CATALOG, "/OCProperties<</D<<>>>>")),
    ("layer-names-unique", "2b 4", Add(CATALOG, "/OCProperties<</D<</Name(a)>>/Configs[<</Name<feff0061>>>]>>")),
    ("layer-order", "2b 4", Add(CATALOG, "/OCProperties<</OCGs[6 0 R 11 0 R]/D<</Name(a)/Order[[6 0 R]]>>>>")),
    ("layer-automation", "2b", Add(CATALOG, "/OCProperties<</D<</Name(a)/AS[]>>>>")),
    ("alternate-presentations", "2b 4", Add(CATALOG, "/Names<</AlternatePresentations<<>>>>")),
    ("presentation-steps", "2b 4", Add(PAGE, "/PresSteps<<>>")),
    ("requirements", "2b 4", Add(CATALOG, "/Requirements[]")),
];
