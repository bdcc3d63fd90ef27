//! The pictures of a document are its content.

use fits::{Depth, Impact, Limits};

use super::samples::packages::{docx, edited, epub, opendocument, pack};
use super::samples::pictures::*;
use super::*;
use crate::samples::container::zip::Writer;
use crate::samples::image::{HEIGHT, WIDTH, jpeg, png, simple};
use crate::support::{assert_finding, assert_sound};

type Holding = fn(&[u8]) -> Vec<u8>;

const BINARY: [Holding; 4] = [doc_inline, doc_floating, xls_holding, ppt_holding];

fn whole() -> Vec<u8> {
    jpeg::baseline(&jpeg::jfif(), 0)
}

fn cut() -> Vec<u8> {
    whole()[..whole().len() - 5].to_vec()
}

fn packages(name: &str, picture: &[u8]) -> Vec<Vec<u8>> {
    let writers = [false, true].map(|stored| Writer {
        stored,
        ..Writer::default()
    });
    writers
        .into_iter()
        .flat_map(|writer| packages_holding(writer, name, picture))
        .collect()
}

/// Every format, with a picture that it says is a JPEG.
fn documents(picture: &[u8]) -> Vec<Vec<u8>> {
    let binary = BINARY.map(|holding| holding(&jpeg_record(picture)));
    let len = format!(r"{{\rtf1{{\pict\jpegblip\bin{} ", picture.len());
    let rtf = [
        rtf_holding(picture),
        [len.as_bytes(), picture, b"}}"].concat(),
    ];
    [&binary[..], &rtf, &packages("a.jpg", picture)].concat()
}

#[test]
fn a_damaged_picture_damages_its_document_and_is_named() {
    for picture in [cut(), vec![0; 600]] {
        for (index, document) in documents(&picture).iter().enumerate() {
            let report = examine("a", document);
            assert_eq!(report.impact(), Some(Impact::Lost), "{index}");
            assert_eq!(report.file_status().well_formed.value(), Some(&true));
            let places = ["In picture 1: ", "In the picture 'Pictures/a.jpg': "];
            let names_it = |text: &str| places.iter().any(|place| text.starts_with(place));
            assert!(
                report
                    .findings()
                    .iter()
                    .any(|finding| names_it(finding.text())),
                "{index}"
            );
        }
    }
}

#[test]
fn a_whole_picture_of_any_format_is_no_damage() {
    for picture in [whole(), png::file(&png::described())] {
        documents(&picture)
            .iter()
            .for_each(|document| assert_sound(&examine("a", document)));
    }
    let svg = b"<!DOCTYPE svg [<!ENTITY a 'b'>]><svg xmlns='http://www.w3.org/2000/svg' id='&a;'/>";
    let unknown = b"\x9C\x01\0\x02\x03\xFE\0\0\x11\x12";
    for (name, picture) in [("a.svg", &svg[..]), ("a.svg", &whole()), ("a.wmf", unknown)] {
        for package in packages(name, picture) {
            assert_eq!(
                examine("a", &package).depth(),
                Some(Depth::Checksums),
                "{name}"
            );
        }
    }
    for package in packages("a.svg", &svg[..svg.len() - 2]) {
        assert_damaged("a", &package, "package.bad-part");
    }
}

/// With so many extension blocks of the wrong size, and then `end`.
fn irregular_gif(count: usize, end: &[u8]) -> Vec<u8> {
    let mut gif = simple::gif(WIDTH * HEIGHT);
    gif.pop();
    [&gif, &b"!\xf9\x01\0\0".repeat(count)[..], end].concat()
}

#[test]
fn a_picture_that_only_breaks_a_rule_is_a_warning() {
    let gif = irregular_gif(1, b";");
    assert_eq!(examine("a.gif", &gif).impact(), Some(Impact::Rule));
    let svg = b"<svg xmlns='http://www.w3.org/2000/svg'><g:/></svg>";
    for document in [documents(&gif), packages("a.svg", svg)].concat() {
        let report = examine("a", &document);
        assert_finding(&report, Verdict::Sound, "file.part-irregular");
    }
}

#[test]
fn a_loss_is_not_crowded_out_by_broken_rules_of_the_same_code() {
    let gif = irregular_gif(9, b"?");
    for file in [documents(&gif), vec![gif]].concat() {
        assert_eq!(examine("a", &file).impact(), Some(Impact::Lost));
    }
}

#[test]
fn a_picture_whose_stream_is_missing_is_noted() {
    let document = doc_inline(&jpeg_record(&whole()));
    let renamed = changed(&document, find(&document, b"D\0a\0t\0a\0"), b"E");
    assert_finding(
        &examine("a", &renamed),
        Verdict::Sound,
        "file.part-not-checked",
    );
}

#[cfg(all(feature = "cli", unix))]
#[test]
fn only_a_large_picture_that_is_validated_needs_a_temporary_file() {
    let folder = tempfile::tempdir().unwrap();
    let report = |name: &str, start: &[u8]| {
        let parts = relating(docx(), "image", &format!(r#"Target="/{name}""#));
        let texts = parts
            .iter()
            .map(|(name, text)| (name.as_str(), text.as_bytes()));
        let picture = [start, &vec![0; 9 << 20]].concat();
        let files: Vec<_> = texts.chain([(name, &picture[..])]).collect();
        std::fs::write(folder.path().join("a"), Writer::default().write(&files)).unwrap();
        let mut command = crate::support::command(folder.path());
        let output = command
            .env("TMPDIR", folder.path().join("missing"))
            .arg("a")
            .output();
        FitsOutput::from_xml(String::from_utf8(output.unwrap().stdout).unwrap()).unwrap()
    };
    assert_sound(&report("a.emf", &[&[1][..], &[0; 39], b" EMF"].concat()));
    assert_finding(
        &report("a.emf", &whole()),
        Verdict::NotChecked,
        "file.unreadable",
    );
}

#[test]
fn a_picture_that_is_not_in_its_place_is_lost() {
    let record = jpeg_record(&whole());
    for holding in BINARY {
        for wrong in [changed(&record, 0, &[0; 8]), changed(&record, 6, &[9])] {
            assert_damaged("a", &holding(&wrong), "office.bad-picture");
        }
    }
    let document = doc_inline(&record);
    let header = find(&document, b"\x44\0\x64\0");
    assert_damaged(
        "a",
        &changed(&document, header, &[0; 4]),
        "office.bad-picture",
    );
    assert_damaged(
        "a",
        &changed(&document, header + 64, &[0; 40]),
        "office.bad-picture",
    );
    assert_damaged(
        "a",
        &changed(&document, 5 * 512, &[0; 512]),
        "word.bad-table",
    );
    let rtf = rtf_holding(&whole());
    assert_damaged("a", &changed(&rtf, rtf.len() - 20, b"?"), "rtf.bad-picture");
}

#[test]
fn the_data_of_a_form_field_is_not_taken_for_a_picture() {
    assert_damaged(
        "a",
        &doc_with_data(0x64, &[9; 200], &[]),
        "office.bad-picture",
    );
    assert_sound(&examine(
        "a",
        &doc_with_data(0x64, &[9; 200], &[0x06, 0x08, 1]),
    ));
}

#[test]
fn a_compressed_drawing_must_match_its_checksum() {
    let record = metafile_record(&[3; 500]);
    let last = record.len() - 1;
    for holding in BINARY {
        assert_sound(&examine("a", &holding(&record)));
        let wrong = changed(&record, last, &[!record[last]]);
        assert_damaged("a", &holding(&wrong), "office.bad-picture");
    }
}

#[test]
fn a_picture_is_inflated_once_however_often_it_is_used() {
    let mut limits = Limits::default();
    (limits.inflated_bytes, limits.inflation_ratio) = (150_000, 0);
    let fits = Fits::builder().limits(limits).build().unwrap();
    let comments = jpeg::segment(0xFE, &[b'x'; 50_000]).repeat(2);
    let once = relating(docx(), "image", r#"Target="a.jpg""#);
    let twice = relating(once, "image", r#"Target="A.JPG""#);
    let picture = jpeg::baseline(&comments, 0);
    let texts = twice
        .iter()
        .map(|(name, text)| (name.as_str(), text.as_bytes()));
    let files: Vec<_> = texts.chain([("word/a.jpg", &picture[..])]).collect();
    assert_sound(
        &fits
            .examine_bytes("a", &Writer::default().write(&files))
            .unwrap(),
    );
}

#[test]
fn a_picture_that_lies_in_another_file_is_not_checked() {
    let linking = |kind, element: &str| {
        let outside = r#"Target="file:///a.jpg" TargetMode="External""#;
        pack(&edited(relating(docx(), kind, outside), "<tbl/>", element))
    };
    let in_text = |element| pack(&edited(opendocument("text"), "<table:table/>", element));
    let item =
        r#"<item id="p" href="https://example.org/a.jpg" media-type="image/jpeg"/></manifest>"#;
    for document in [
        linking("image", r#"<blip link="p"/>"#),
        linking("image", r#"<imagedata id="p"/>"#),
        in_text(r#"<image href="../a.jpg"/>"#),
        pack(&edited(epub(), "</manifest>", item)),
        doc_with_data(0x66, b"\x05a.jpg", &[]),
        doc_with_data(0x5E, b"\x05a.jpg", &[]),
    ] {
        assert_finding(
            &examine("a", &document),
            Verdict::NotChecked,
            "office.linked-picture",
        );
    }
    for document in [
        linking("image", r#"<blip embed="stored" link="p"/>"#),
        linking("hyperlink", r#"<hyperlink id="p"/>"#),
        in_text(r#"<a href="../a.jpg"/>"#),
    ] {
        assert_eq!(examine("a", &document).depth(), Some(Depth::Checksums));
    }
    for document in [
        linking("video", ""),
        in_text(r#"<plugin href="../a.mp4"/>"#),
    ] {
        let report = examine("a", &document);
        assert_finding(&report, Verdict::Sound, "file.part-not-checked");
        assert_eq!(report.depth(), Some(Depth::Structure));
    }
}
