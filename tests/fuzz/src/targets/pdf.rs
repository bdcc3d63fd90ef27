//! What lies inside a PDF: filters, codings, content, fonts and objects.

use std::sync::LazyLock;

use super::{Target, examining, stored};
use crate::harness::{check, halves, joined, pieces};
use crate::samples::pdf::archival::{self, Archival};
use crate::samples::pdf::codings::{self, BILEVEL};
use crate::samples::pdf::{self, CATALOG, CONTENTS, Pdf, TEXT, accessible, fonts, stream};

static PAGE: LazyLock<Pdf> = LazyLock::new(Pdf::one_page);
static ARCHIVAL: LazyLock<Pdf> = LazyLock::new(|| Archival::new("2u").with_every_font().pdf());

pub fn all() -> Vec<Target> {
    [images(), in_archival(), whole()]
        .into_iter()
        .flatten()
        .collect()
}

/// The input is the parameters of an image's filter, a separator, and its data.
fn images() -> Vec<Target> {
    let image = |name, filter: &'static str, parameters: &'static str, seed: fn() -> Vec<u8>| {
        let wrap = move |bytes: &[u8]| {
            let (parameters, data) = halves(bytes);
            let parameters = String::from_utf8_lossy(parameters);
            let entries =
                format!("/Subtype/Image{BILEVEL}/Filter/{filter}/DecodeParms<<{parameters}>>");
            let data = if filter == "FlateDecode" {
                stored(data)
            } else {
                data.into()
            };
            PAGE.clone().with_object(12, &entries, &data).with_table()
        };
        let seeds = move || vec![joined(&[parameters.as_bytes(), &seed()])];
        let sources = "parse/pdf/filters parse/pdf/check/fax.rs parse/pdf/check/jbig2";
        Target::new(name, sources, seeds, examining("pdf jpeg", "pdf", wrap))
    };
    vec![
        image("pdf-ascii85", "ASCII85Decode", "", || {
            codings::base_85(&[7; 32])
        }),
        image("pdf-ascii-hex", "ASCIIHexDecode", "", || {
            codings::hex(&[7; 32])
        }),
        image("pdf-run-length", "RunLengthDecode", "", || {
            codings::run_length(&[7; 32])
        }),
        image("pdf-lzw", "LZWDecode", "/EarlyChange 1", || {
            codings::lzw(&[7; 32])
        }),
        image("pdf-brotli", "BrotliDecode", "", || {
            codings::brotli(&[7; 32])
        }),
        image(
            "pdf-predictor",
            "FlateDecode",
            "/Predictor 12/Columns 2/Colors 1",
            || vec![2; 48],
        ),
        image("pdf-fax", "CCITTFaxDecode", "/K -1/Columns 16", || {
            codings::white_rows(16)
        }),
        image("pdf-jbig2", "JBIG2Decode", "", || {
            codings::jbig2_fax(&codings::white_rows(16))
        }),
        image("pdf-jpeg", "DCTDecode", "", || {
            crate::samples::image::jpeg::baseline(&[], 0)
        }),
    ]
}

/// Half of the inputs go to the validator, and half to PDF/A's rules.
fn both_ways(
    wrap: impl Fn(&[u8]) -> Pdf + Copy + Send + Sync + 'static,
) -> impl Fn(&[u8]) + Send + Sync {
    let examine = examining("pdf", "pdf", move |bytes| wrap(bytes).with_table());
    move |bytes| match crc32fast::hash(bytes) % 2 {
        0 => examine(bytes),
        _ => check("pdfa", &wrap(bytes).with_table()),
    }
}

/// The input is the data of one stream of a document that conforms to PDF/A.
fn in_archival() -> Vec<Target> {
    let object = |name, sources, number, entries: &'static str, seed: fn() -> Vec<u8>| {
        let wrap = move |bytes: &[u8]| ARCHIVAL.clone().set(number, stream(entries, bytes));
        Target::new(name, sources, move || vec![seed()], both_ways(wrap))
    };
    let content = || {
        [
            TEXT,
            b" q 1 0 0 1 0 0 cm 0 g BI/W 8/H 1/IM true/F/AHx ID 5a> EI Q /P<</MCID 0>>BDC EMC",
        ]
        .concat()
    };
    let content_sources =
        "parse/pdf/content.rs parse/pdf/check/content.rs conformance/profiles/pdfa/graphics";
    let cmap = || {
        "/CMapName/A def 1 begincodespacerange <0000> <ffff> endcodespacerange 1 begincidrange <0000> <00ff> 0 endcidrange \
         1 beginbfchar <0001> <0041> endbfchar 1 beginbfrange <02> <03> [<0042> <0043>] endbfrange".into()
    };
    let with_cmap = |bytes: &[u8]| {
        let document = ARCHIVAL
            .clone()
            .change(archival::COMPOSITE, "/Identity-H", " 15 0 R");
        document.set(archival::TO_UNICODE, stream("/Type/CMap/CMapName/A", bytes))
    };
    let (font, metadata) = (
        "parse/font",
        "parse/xmp.rs conformance/profiles/pdfa/metadata",
    );
    vec![
        object("pdf-content", content_sources, CONTENTS, "", content),
        object("font-truetype", font, archival::PROGRAM, "", || {
            fonts::true_type(&[(3, 1)])
        }),
        object("font-type1", font, 18, "", fonts::type_1),
        object("font-compact", font, 20, "/Subtype/Type1C", fonts::compact),
        object(
            "pdf-xmp",
            metadata,
            archival::METADATA,
            "/Type/Metadata/Subtype/XML",
            || Archival::new("2u").xmp.into(),
        ),
        Target::new(
            "font-cmap",
            "parse/font/cmap.rs",
            move || vec![cmap()],
            both_ways(with_cmap),
        ),
    ]
}

/// The input is the objects, with separators between. A sound cross-reference is made for them.
fn whole() -> Vec<Target> {
    fn document(bytes: &[u8]) -> Pdf {
        let objects = (CATALOG..).zip(pieces(bytes));
        let empty = Pdf::default().trailer("/Root 1 0 R/Info 6 0 R/ID[(a)(b)]");
        objects.fold(empty, |pdf, (number, body)| match halves_of_stream(body) {
            Some((entries, data)) => pdf.set(number, stream(&entries, data)),
            None => pdf.set(number, body),
        })
    }
    let sources = "parse/pdf conformance/profiles/pdfa";
    let seeds = || {
        [
            Pdf::furnished(),
            Pdf::with_every_coding(),
            Pdf::artwork(),
            ARCHIVAL.clone(),
        ]
        .map(objects_of)
        .into()
    };
    let tagged = || vec![objects_of(accessible::furnished())];
    let check_tagged = |bytes: &[u8]| check("pdfua", &document(bytes).with_table());
    let packed = examining("pdf", "pdf", |bytes| {
        let entries = format!("/Type/ObjStm/N 3/First {}", halves(bytes).0.len() + 4);
        let holder = [b"%PDF-1.5\n9 0 obj\n".into(), pdf::stream(&entries, bytes)].concat();
        [holder, b"\nendobj\ntrailer<</Root 1 0 R>>\n%%EOF".into()].concat()
    });
    let packed_seed = b"1 0 2 29 3 65 @@@@<</Type/Catalog/Pages 2 0 R>><</Type/Pages/Kids[3 0 R]/Count 1>> <</Type/Page>>";
    vec![
        Target::new("pdf-objects", sources, seeds, both_ways(document)),
        Target::new(
            "pdf-tags",
            "conformance/profiles/pdfua",
            tagged,
            check_tagged,
        ),
        Target::new(
            "pdf-object-stream",
            "parse/pdf/object_stream.rs",
            || vec![packed_seed.into()],
            packed,
        ),
    ]
}

/// The entries and the data of a stream. A later `Length` replaces the one among them.
fn halves_of_stream(body: &[u8]) -> Option<(String, &[u8])> {
    const START: &[u8] = b">>\nstream\n";
    let inner = body.strip_prefix(b"<<")?.strip_suffix(b"\nendstream")?;
    let at = memchr::memmem::find(inner, START)?;
    Some((
        String::from_utf8_lossy(&inner[..at]).into(),
        &inner[at + START.len()..],
    ))
}

fn objects_of(pdf: Pdf) -> Vec<u8> {
    let file = pdf.with_table();
    let body = |number: u32| {
        let header = format!("\n{number} 0 obj\n");
        let rest = &file[memchr::memmem::find(&file, header.as_bytes())? + header.len()..];
        Some(&rest[..memchr::memmem::find(rest, b"\nendobj")?])
    };
    let last = (1..100).rfind(|number| body(*number).is_some()).unwrap();
    joined(&Vec::from_iter(
        (1..=last).map(|number| body(number).unwrap_or(b"null")),
    ))
}
