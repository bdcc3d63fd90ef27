//! A page that conforms to PDF/A, in parts that a test can change.

use super::{CATALOG, CONTENTS, FONT, INFO, PAGE, Pdf, fonts, stream};

pub const METADATA: u32 = 7;
pub const OUTPUT_PROFILE: u32 = 8;
pub const DESCRIPTOR: u32 = 9;
pub const PROGRAM: u32 = 10;
pub const ELEMENT: u32 = 11;
pub const APPEARANCE: u32 = 12;
pub const COMPOSITE: u32 = 13;
pub const CID_FONT: u32 = 14;
pub const TO_UNICODE: u32 = 15;
pub const CID_SET: u32 = 16;
pub const TYPE_1: u32 = 17;
pub const TYPE_3: u32 = 21;
pub const TYPE_3_GLYPH: u32 = 22;
/// The first number that is free.
pub const EXTRA: u32 = 30;

const NAMESPACES: [(&str, &str); 11] = [
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("xmp", "http://ns.adobe.com/xap/1.0/"),
    ("pdf", "http://ns.adobe.com/pdf/1.3/"),
    ("pdfaid", "http://www.aiim.org/pdfa/ns/id/"),
    ("pdfaExtension", "http://www.aiim.org/pdfa/ns/extension/"),
    ("pdfaSchema", "http://www.aiim.org/pdfa/ns/schema#"),
    ("pdfaProperty", "http://www.aiim.org/pdfa/ns/property#"),
    ("pdfaType", "http://www.aiim.org/pdfa/ns/type#"),
    ("pdfaField", "http://www.aiim.org/pdfa/ns/field#"),
    ("own", "urn:own"),
    ("shelf", "urn:shelf"),
];

/// A property of a structured type, with the extension schema that defines both.
const PROPERTIES: &str = "<dc:title><rdf:Alt><rdf:li xml:lang='x-default'>Minutes</rdf:li></rdf:Alt></dc:title>\
    <xmp:CreateDate>2001-02-03T03:05:06Z</xmp:CreateDate><own:place shelf:row='4'/>\
    <pdfaExtension:schemas><rdf:Bag><rdf:li rdf:parseType='Resource'><pdfaSchema:schema>Own</pdfaSchema:schema>\
    <pdfaSchema:namespaceURI>urn:own</pdfaSchema:namespaceURI><pdfaSchema:prefix>own</pdfaSchema:prefix>\
    <pdfaSchema:property><rdf:Seq><rdf:li pdfaProperty:name='place' pdfaProperty:valueType='Shelf' \
    pdfaProperty:category='external' pdfaProperty:description='Where'/></rdf:Seq></pdfaSchema:property>\
    <pdfaSchema:valueType><rdf:Seq><rdf:li><rdf:Description pdfaType:type='Shelf' pdfaType:namespaceURI='urn:shelf' \
    pdfaType:prefix='shelf' pdfaType:description='A shelf'><pdfaType:field><rdf:Seq><rdf:li pdfaField:name='row' \
    pdfaField:valueType='Integer' pdfaField:description='Row'/></rdf:Seq></pdfaType:field></rdf:Description></rdf:li>\
    </rdf:Seq></pdfaSchema:valueType></rdf:li></rdf:Bag></pdfaExtension:schemas>";

#[derive(Clone)]
pub struct Archival {
    objects: Pdf,
    pub xmp: String,
    content: String,
}

/// The header of an ICC profile, from its class and colour space.
pub fn profile(version: u8, class_and_space: &str, components: u8) -> Vec<u8> {
    let mut bytes = [0; 132];
    bytes[8] = version;
    bytes[12..20].copy_from_slice(class_and_space.as_bytes());
    bytes[36..40].copy_from_slice(b"acsp");
    stream(&format!("/N {components}"), &bytes)
}

/// For the composite font's one code, and for the `A` of the Type 3 font.
pub fn to_unicode(utf_16: &str) -> Vec<u8> {
    stream(
        "",
        format!("2 beginbfchar <0001> <{utf_16}> <41> <0041> endbfchar").as_bytes(),
    )
}

impl Archival {
    /// `level` is such as `2b`.
    pub fn new(level: &str) -> Self {
        let (part, conformance) = level.split_at(1);
        let mut claim = format!("pdfaid:part='{part}'");
        if !conformance.is_empty() {
            claim += &format!(" pdfaid:conformance='{}'", conformance.to_uppercase());
        }
        if part == "4" {
            claim += " pdfaid:rev='2020'";
        }
        let namespaces: String = NAMESPACES
            .iter()
            .map(|(prefix, uri)| format!(" xmlns:{prefix}='{uri}'"))
            .collect();
        let xmp = format!(
            "<?xpacket begin='' id='W5M0MpCehiHzreSzNTczkc9d'?>\
             <rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><rdf:Description rdf:about=''{namespaces} \
             {claim}>{PROPERTIES}</rdf:Description></rdf:RDF><?xpacket end='w'?>"
        );
        let mut objects = Pdf::one_page()
            .add(CATALOG, "/Metadata 7 0 R/OutputIntents[<</S/GTS_PDFA1/DestOutputProfile 8 0 R>>]")
            .add(CATALOG, "/MarkInfo<</Marked true>>/StructTreeRoot<</K 11 0 R/RoleMap<</Text/P>>>>")
            .set(INFO, "<</Title(Minutes)/CreationDate(D:20010203040506+01'00')>>")
            .set(FONT, "<</Type/Font/Subtype/TrueType/BaseFont/F/Encoding/WinAnsiEncoding/FontDescriptor 9 0 R>>")
            .add(FONT, "/FirstChar 65/LastChar 65/Widths[600]")
            .set(OUTPUT_PROFILE, profile(2, "mntrRGB ", 3))
            .set(DESCRIPTOR, "<</Flags 32/FontFile2 10 0 R/CIDSet 16 0 R>>")
            .set(PROGRAM, stream("", &fonts::true_type(&[(3, 1)])))
            .set(ELEMENT, "<</S/Text/Pg 3 0 R/K 0>>")
            .set(APPEARANCE, stream("/Subtype/Form/BBox[0 0 9 9]", b"0 0 9 9 re f"));
        if part == "4" {
            objects = objects.version("2.0").trailer("/Root 1 0 R/ID[(a)(b)]");
        }
        if level == "4f" {
            objects = objects.add(CATALOG, "/Names<</EmbeddedFiles<</Names[]>>>>");
        }
        Self {
            objects,
            xmp,
            content: "BT /F1 12 Tf (A) Tj ET".into(),
        }
    }

    /// With text in a composite, a Type 1, a CFF and a Type 3 font too.
    pub fn with_every_font(self) -> Self {
        let simple =
            |rest: &str| format!("<</Type/Font/FirstChar 65/LastChar 65/Widths[600]{rest}>>");
        let type_1 = |file: &str| {
            simple(&format!(
                "/Subtype/Type1/BaseFont/ABCDEF+F/FontDescriptor<</CharSet(/A){file}>>"
            ))
        };
        self.change(PAGE, "/F1 5 0 R", "/F1 5 0 R/F2 13 0 R/F3 17 0 R/F4 19 0 R/F5 21 0 R")
            .set(COMPOSITE, "<</Type/Font/Subtype/Type0/BaseFont/F/Encoding/Identity-H/DescendantFonts[14 0 R]>>")
            .add(COMPOSITE, "/ToUnicode 15 0 R")
            .set(CID_FONT, "<</Type/Font/Subtype/CIDFontType2/BaseFont/ABCDEF+F/FontDescriptor 9 0 R/W[1[600]]>>")
            .add(CID_FONT, "/CIDToGIDMap/Identity/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>")
            .set(TO_UNICODE, to_unicode("0041"))
            .set(CID_SET, stream("", b"\xc0"))
            .set(TYPE_1, type_1("/FontFile 18 0 R"))
            .set(18, stream("", &fonts::type_1()))
            .set(19, type_1("/FontFile3 20 0 R"))
            .set(20, stream("/Subtype/Type1C", &fonts::compact()))
            .set(TYPE_3, simple("/Subtype/Type3/Encoding<</Differences[65/A]>>/CharProcs<</A 22 0 R>>"))
            .add(TYPE_3, "/ToUnicode 15 0 R")
            .set(TYPE_3_GLYPH, stream("", b"600 0 0 0 9 9 d1 0 0 0 1 k 0 0 9 9 re f"))
            .draw("/P<</MCID 0>>BDC BT /F2 9 Tf <0001> Tj ET EMC BT /F3 9 Tf [(A)]TJ /F4 9 Tf (A)' /F5 9 Tf (A)Tj ET")
    }

    pub fn set(self, number: u32, body: impl Into<Vec<u8>>) -> Self {
        Self {
            objects: self.objects.set(number, body),
            ..self
        }
    }

    pub fn add(self, number: u32, entries: &str) -> Self {
        Self {
            objects: self.objects.add(number, entries),
            ..self
        }
    }

    #[track_caller]
    pub fn change(self, number: u32, old: &str, new: &str) -> Self {
        Self {
            objects: self.objects.change(number, old, new),
            ..self
        }
    }

    #[track_caller]
    pub fn change_xmp(self, old: &str, new: &str) -> Self {
        assert!(self.xmp.contains(old), "{old}");
        Self {
            xmp: self.xmp.replace(old, new),
            ..self
        }
    }

    /// Adds to the page's content.
    pub fn draw(self, content: &str) -> Self {
        Self {
            content: format!("{} {content}", self.content),
            ..self
        }
    }

    /// Adds a category to the page's resources.
    pub fn resource(self, entry: &str) -> Self {
        self.change(PAGE, "/Resources<<", &format!("/Resources<<{entry}"))
    }

    pub fn pdf(self) -> Pdf {
        self.objects
            .set(
                METADATA,
                stream("/Type/Metadata/Subtype/XML", self.xmp.as_bytes()),
            )
            .set(CONTENTS, stream("", self.content.as_bytes()))
    }
}
