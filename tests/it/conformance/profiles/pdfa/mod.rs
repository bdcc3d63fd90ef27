//! The PDF/A profiles.

mod breaches;
mod claims;
mod coverage;
mod edges;
mod part_4;
mod table;

use fits::conformance::{BuiltIn, Checker, Conformance, Report, Request};

use crate::samples::pdf::archival::*;
use crate::samples::pdf::{
    CATALOG, CONTENTS, FONT, INFO, PAGE, PAGES, Pdf, deflate, replace, stream,
};
use crate::support::{FITS, assert_generated};
use breaches::Case;
use table::LEVELS;

pub(super) fn check_as(configuration: Option<String>, bytes: &[u8]) -> Report {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut request = Request::new(file.path());
    request.configuration = configuration;
    let checker = BuiltIn::all(&FITS)
        .into_iter()
        .find(|checker| checker.name() == "Pdf")
        .unwrap();
    checker.check(&request, &|_| {}).unwrap()
}

fn check(level: &str, bytes: &[u8]) -> Report {
    check_as(Some(format!("pdfa-{level}")), bytes)
}

fn sample(level: &str) -> Archival {
    Archival::new(level).with_every_font()
}

fn changed(level: &str, change: impl FnOnce(Archival) -> Archival) -> Report {
    check(level, &change(sample(level)).pdf().with_table())
}

#[track_caller]
fn assert_result(report: &Report, wanted: Conformance) {
    assert_eq!(report.conformance(), wanted, "{report:#?}");
}

/// Of two entries with one key, the later counts.
fn annotated(file: Archival, entries: &str) -> Archival {
    file.add(
        PAGE,
        &format!("/Annots[<</Subtype/Text/Rect[0 0 9 9]/F 4/AP<</N 12 0 R>>{entries}>>]"),
    )
}

fn parameters(file: Archival, entries: &str) -> Archival {
    file.resource(&format!("/ExtGState<</G<<{entries}>>>>"))
        .draw("/G gs")
}

fn space(file: Archival, space: &str) -> Archival {
    file.resource(&format!("/ColorSpace<</C{space}>>"))
        .draw("/C cs")
}

fn image(file: Archival, entries: &str, data: &[u8]) -> Archival {
    let image = stream(&format!("/Subtype/Image/Width 1/Height 1{entries}"), data);
    file.resource("/XObject<</X 30 0 R>>")
        .set(EXTRA, image)
        .draw("/X Do")
}

fn form(file: Archival, entries: &str, content: &str) -> Archival {
    image(
        file,
        &format!("/Subtype/Form/BBox[0 0 9 9]{entries}"),
        content.as_bytes(),
    )
}

fn without_intent(file: Archival) -> Archival {
    file.change(CATALOG, "/GTS_PDFA1", "/GTS_PDFX")
}

fn attach(file: Archival, data: &[u8]) -> Archival {
    file.add(CATALOG, "/AF[30 0 R]")
        .set(
            EXTRA,
            "<</Type/Filespec/F(a)/UF(a)/AFRelationship/Data/EF<</F 31 0 R>>>>",
        )
        .set(EXTRA + 1, stream("/Subtype/application#2Fpdf", data))
}

fn cases() -> impl Iterator<Item = &'static Case> {
    [breaches::CASES, edges::CASES, part_4::CASES]
        .into_iter()
        .flatten()
}

#[test]
fn each_change_breaks_its_rule() {
    let mut wrong = Vec::new();
    for (index, (id, levels, change)) in cases().enumerate() {
        for level in levels.split(' ') {
            let report = check(level, &change.apply(sample(level)));
            let broken: Vec<_> = report
                .failures
                .iter()
                .map(|failure| failure.rule.id.as_str())
                .collect();
            if !broken.contains(&format!("pdfa.{id}").as_str()) {
                wrong.push(format!("case {index}, {id} in {level}: {broken:?}"));
            }
            // A message must say what is wrong without leaning on the requirement beside it.
            let breaches = report.failures.iter().flat_map(|failure| &failure.breaches);
            let leans = |detail: &String| {
                ["It ", "Its ", "One ", "They "]
                    .iter()
                    .any(|word| detail.starts_with(word))
            };
            wrong.extend(breaches.map(|breach| breach.detail.clone()).filter(leans));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn every_rule_has_a_case_and_is_once_in_a_profile() {
    let rows = table::rows();
    // The default limit on entries stops a file with so many objects first.
    for row in rows.iter().filter(|row| row.id != "object-count") {
        for level in LEVELS {
            let is_alike =
                |tried: &str| row.is_in(tried) && table::column(tried) == table::column(level);
            let has_case =
                cases().any(|(id, levels, _)| *id == row.id && levels.split(' ').any(is_alike));
            assert!(
                has_case || !row.is_in(level),
                "{} has no case for {level}",
                row.id
            );
            assert!(
                rows.iter()
                    .filter(|other| other.id == row.id && other.is_in(level))
                    .count()
                    <= 1,
                "{}",
                row.id
            );
        }
    }
}

#[test]
fn the_docs_list_the_rules() {
    assert_generated("docs/profile-pdfa.md", &table::markdown());
}

type Variant = (&'static str, &'static str, fn(Archival) -> Archival);

#[rustfmt::skip]
static ALLOWED: &[Variant] = &[
    ("an unused resource", "1b", |file| file.resource("/ExtGState<</G<</TR/Identity>>>>")),
    ("a font that is selected but not shown", "1b", |file| {
        file.change(PAGE, "/F1 5", "/H<</Subtype/Type1>>/F1 5").draw("/H 9 Tf")
    }),
    ("invisible text in a font that is not embedded", "2u", |file| {
        file.change(PAGE, "/F1 5", "/H<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>/F1 5").draw("3 Tr/H 9 Tf(Z)Tj")
    }),
    ("a width within one unit", "1b", |file| file.change(FONT, "[600]", "[599]")),
    ("a default colour space", "1b", |file| {
        file.resource("/ColorSpace<</DefaultCMYK[/ICCBased 30 0 R]>>").set(EXTRA, profile(2, "prtrCMYK", 4)).draw("0 0 0 1 k f")
    }),
    ("transparency that Q has undone", "2b", |file| {
        parameters(without_intent(file).resource("/ColorSpace<</DefaultGray[/CalGray<<>>]>>").draw("q"), "/ca 0.5").draw("Q f")
    }),
    ("a page's resource in a form", "1b", |file| form(file, "/Resources<<>>", "BT /F1 9 Tf (A)Tj ET")),
    ("a form that draws itself", "2b", |file| form(file, "/Resources<</XObject<</X 30 0 R>>>>", "/X Do")),
    ("one separation written in two ways", "2b", |file| {
        let file = space(file, "[/Separation/Gold/DeviceRGB<</N 1/Own 2>>]/D[/Separation/Gold/DeviceRGB 30 0 R]");
        file.set(EXTRA, "<</Own 2/N 1.0>>").draw("/D CS")
    }),
    ("JPEG 2000", "2b", |file| breaches::jpeg_2000(file, 3, 7, &[breaches::SRGB])),
    ("an embedded CMap", "1a", |file| breaches::embedded_cmap(file, "", "")),
    ("private use with an element's ActualText", "2a", |file| {
        file.set(TO_UNICODE, to_unicode("e000")).add(ELEMENT, "/ActualText(A)")
    }),
    ("an annotation", "2b", |file| annotated(file, "/Subtype/Caret/CA 0.5/A<</S/Named/N/LastPage>>")),
    ("actions that run in a circle", "1b", |file| {
        file.add(CATALOG, "/OpenAction 30 0 R").set(EXTRA, "<</S/URI/Next 30 0 R>>")
    }),
    ("embedded PDF/A", "2b", |file| attach(file, &sample("1a").pdf().with_table())),
    ("a file that marked content is associated with", "3b", |file| {
        attach(file, b"text").change(CATALOG, "/AF[30 0 R]", "").resource("/Properties<</A[30 0 R]>>").draw("/AF/A BDC EMC")
    }),
    ("a private entry beside an embedded file", "2b", |file| attach(file, b"text").change(EXTRA, "<</F 31", "<</Own 31")),
    ("a resource that is named Metadata", "2b", |file| file.resource("/XObject<</Metadata 12 0 R>>")),
    ("a zero behind the title", "1b", |file| file.change(INFO, "Minutes", "Minutes\\000")),
    ("a CMap in free PostScript", "2b", |file| breaches::embedded_cmap(file, "/WMode 1", "%note\x0c1/WMode exch def")),
    ("any associated file", "3b", |file| attach(file, b"text")),
    ("XMP in UTF-32", "1b", |file| file.clone().change_xmp(&file.xmp, &file.xmp.replace("", "\0\0\0")[3..])),
];

#[test]
fn what_the_standard_allows_conforms() {
    for (what, level, change) in ALLOWED.iter().chain(part_4::ALLOWED) {
        let report = changed(level, change);
        assert_eq!(
            report.conformance(),
            Conformance::Conforms,
            "{what}: {report:#?}"
        );
    }
}

#[test]
fn a_signature_covers_its_own_revision() {
    let contents = format!("<{}>", breaches::signed_data("3000", "3000"));
    let entries = format!("/ByteRange[0 000000 000000 000000]/Contents{contents}");
    let file = breaches::signed(sample("2b"), &entries).pdf().with_table();
    let start = memchr::memmem::find(&file, contents.as_bytes()).unwrap();
    let end = start + contents.len();
    let covering = |len: usize| {
        replace(
            &file,
            "000000 000000 000000",
            &format!("{start:06} {end:06} {len:06}"),
        )
    };
    let update = Pdf::default()
        .set(EXTRA + 1, "null")
        .trailer("/Root 1 0 R/ID[(a)(b)]");
    assert_result(
        &check("2b", &update.as_update_of(&covering(file.len() - end))),
        Conformance::Conforms,
    );
    assert_eq!(
        check("2b", &covering(file.len() - end - 9)).failures[0]
            .rule
            .id,
        "pdfa.signature-range"
    );
    // Without a later revision, the last line break belongs to this one.
    let longer = [covering(file.len() - end), b"\n".to_vec()].concat();
    assert_eq!(
        check("2b", &longer).failures[0].rule.id,
        "pdfa.signature-range"
    );
}

#[test]
fn what_cannot_be_read_leaves_the_file_undecided() {
    let nested = (0..4).fold(sample("2b"), |inner, _| {
        attach(sample("2b"), &inner.pdf().with_table())
    });
    let reports = [
        (
            "pdfa.glyph-present",
            // Whole, but with no units to measure its glyphs in.
            changed("1b", |file| {
                file.set(
                    PROGRAM,
                    stream("", &crate::samples::pdf::fonts::true_type_of(2)),
                )
            }),
        ),
        (
            "pdfa.glyph-present",
            changed("1b", |file| {
                breaches::embedded_cmap(file, "", "/Own-H usecmap")
            }),
        ),
        (
            "pdfa.embedded-conformance",
            changed("2b", |file| attach(file, &nested.pdf().with_table())),
        ),
        (
            "file.unsupported",
            changed("1b", |file| form(file, "/Filter/DCTDecode", "")),
        ),
    ];
    for (id, report) in reports {
        assert!(
            report.failures.is_empty()
                && report.not_run.iter().any(|skipped| skipped.rule.id == id),
            "{report:#?}"
        );
    }
}

#[test]
fn garbled_content_fails_as_damage() {
    for (content, code) in [
        ("/X Do", "pdf.bad-resource"),
        ("(open", "pdf.bad-contents"),
        ("(A) Tj", "pdf.bad-contents"),
    ] {
        let file = sample("2b").pdf().set(
            CONTENTS,
            stream("/Filter/FlateDecode", &deflate(content.as_bytes())),
        );
        assert_eq!(check("2b", &file.with_table()).failures[0].rule.id, code);
    }
}

#[test]
fn deep_forms_reach_the_limit_and_not_the_end_of_the_stack() {
    let link = |number: u32| {
        stream(
            &format!(
                "/Subtype/Form/Resources<</XObject<</X {} 0 R>>>>",
                number + 1
            ),
            b"/X Do",
        )
    };
    let report = changed("2b", |file| {
        (EXTRA..500).fold(form(file, "", ""), |file, number| {
            file.set(number, link(number))
        })
    });
    assert!(
        report.failures.is_empty() && report.not_run[0].rule.id == "file.limit",
        "{report:#?}"
    );
}

#[test]
fn shared_content_is_walked_once_for_each_set_of_resources() {
    let report = changed("1b", |file| {
        let page = |resources: &str| {
            format!(
                "<</Type/Page/Parent 2 0 R/Contents 4 0 R/Resources<</Font<</F1 5 0 R>>{resources}>>>>"
            )
        };
        let calibrated = page("/ColorSpace<</DefaultCMYK[/CalGray<<>>]>>");
        let file = file
            .set(PAGE, calibrated)
            .set(EXTRA, page(""))
            .set(EXTRA + 1, page(""));
        file.change(PAGES, "R]/Count 1", "R 30 0 R 31 0 R]/Count 3")
            .draw("0 0 0 1 k")
    });
    let failure = report
        .failures
        .iter()
        .find(|failure| failure.rule.id == "pdfa.device-cmyk")
        .unwrap();
    assert_eq!(
        (failure.count, failure.breaches[0].place.as_str()),
        (1, "page 2, object 4")
    );
}

#[test]
fn a_cut_or_garbled_file_never_stops_the_checker() {
    let file = sample("2a").pdf().with_table();
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..100 {
        assert_result(
            &check("2a", &file[..random.usize(..file.len())]),
            Conformance::Fails,
        );
        let mut garbled = file.clone();
        (0..4).for_each(|_| garbled[random.usize(..file.len())] = random.u8(..));
        let report = check("2a", &garbled);
        assert!(
            report
                .not_run
                .iter()
                .all(|skipped| !skipped.reason.contains("panicked")),
            "{report:#?}"
        );
    }
}
