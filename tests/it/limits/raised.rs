//! No value of a limit ends the process, or fails a tool.

use fits::conformance::{Conformance, Request, Shell};
use fits::{Fits, Limits, Verdict};

use super::{DEEP, examine_under, nested, nested_avi, nested_pdf};
use crate::samples::container::{FILES, zip};
use crate::samples::pdf::{CATALOG, Pdf, archival::Archival, stream};
use crate::samples::video::ffv1::{self, Record};
use crate::samples::video::matroska::{KEYFRAME, Matroska, block, ffv1_track};
use crate::samples::{self, mail};
use crate::support::{assert_finding, assert_sound, codes};

const NAMES: [&str; 12] = [
    "depth",
    "markup_depth",
    "entries",
    "block_bytes",
    "picture_bytes",
    "dictionary_bytes",
    "content_bytes",
    "inflated_bytes",
    "inflation_ratio",
    "entity_bytes",
    "work",
    "part_depth",
];

fn all_at(value: u64) -> Limits {
    let mut limits = Limits::default();
    NAMES
        .iter()
        .for_each(|name| limits.set(name, value).unwrap());
    limits
}

fn nested_mail(depth: usize) -> Vec<u8> {
    let header = "From: a@example.org\nContent-Type: message/rfc822\n\n";
    (header.repeat(depth) + &mail::plain()).into()
}

#[test]
fn every_sample_bears_the_extremes_of_all_limits() {
    let only = |name: &str, value| {
        let mut limits = Limits::default();
        limits.set(name, value).map(|()| limits).unwrap()
    };
    let all = [0, 1, u64::MAX].map(|value| (format!("all at {value}"), all_at(value)));
    let low = |value| NAMES.map(|name| (format!("{name} at {value}"), only(name, value)));
    let (samples, mut alarms) = (samples::all(), Vec::new());
    // The frames of these two are only filler, which decoding rightly rejects.
    let is_deep = |name: &str| !["disc.mpg", "programme.mxf"].contains(&name);
    for (setting, limits) in all.into_iter().chain(low(0)).chain(low(2)) {
        let engines = [false, true].map(|deep| {
            let builder = Fits::builder().without_tool("fits-pronom").checksums([]);
            builder.deep(deep).limits(limits.clone()).build().unwrap()
        });
        for (name, bytes) in &samples {
            let report = engines[usize::from(is_deep(name))]
                .examine_bytes(name, bytes)
                .unwrap();
            if report.verdict() == Verdict::Damaged || codes(&report).contains(&"file.tool-failed")
            {
                alarms.push(format!("{name} with {setting}: {:?}", codes(&report)));
            }
        }
    }
    assert!(alarms.is_empty(), "{alarms:#?}");
}

#[test]
fn a_raised_depth_is_honoured() {
    for (name, bytes) in [("a.pdf", nested_pdf(10_000)), ("a.avi", nested_avi(10_000))] {
        assert_sound(&examine_under(&[("depth", 20_000)], name, &bytes));
    }
}

#[test]
fn nesting_that_no_stack_holds_is_not_checked() {
    let dictionaries = "<</A".repeat(2 * DEEP) + " 0" + &">>".repeat(2 * DEEP);
    let page = Pdf::one_page().add(CATALOG, &format!("/Deep{dictionaries}"));
    let unlimited = NAMES.map(|name| (name, u64::MAX));
    for bytes in [nested_pdf(10 * DEEP), page.with_table()] {
        let report = examine_under(&unlimited, "a.pdf", &bytes);
        assert_finding(&report, Verdict::NotChecked, "file.limit");
        assert!(report.findings()[0].text().contains("whatever the limits"));
    }
    let xmp = nested("<dc:a rdf:parseType='Resource'>", "</dc:a>", 20_000);
    let described = Pdf::one_page().with_xmp(&xmp).with_table();
    assert_sound(&examine_under(&unlimited, "a.pdf", &described));
    let report = examine_under(&unlimited, "a.eml", &nested_mail(3000));
    assert_ne!(report.verdict(), Verdict::Damaged);
}

#[test]
fn files_inside_files_may_be_followed_to_any_depth() {
    let stored = zip::Writer {
        stored: true,
        ..Default::default()
    };
    let archive = (0..600).fold(zip::zip(&FILES), |inner, _| {
        stored.write(&[("a.zip", &inner)])
    });
    let builder = Fits::builder().without_tool("fits-pronom").deep(true);
    let fits = builder.limits(all_at(u64::MAX)).build().unwrap();
    assert_sound(&fits.examine_bytes("a.zip", &archive).unwrap());
}

#[test]
fn a_profile_follows_forms_inside_forms_as_far_as_it_is_told() {
    const FIRST: u32 = 100;
    const COUNT: u32 = 3000;
    let form = |number: u32| {
        let entries = format!(
            "/Subtype/Form/BBox[0 0 9 9]/Resources<</XObject<</X {} 0 R>>>>",
            number + 1
        );
        stream(
            &entries,
            if number < FIRST + COUNT {
                b"/X Do"
            } else {
                b"0 g"
            },
        )
    };
    let page = Archival::new("2b")
        .resource("/XObject<</X 100 0 R>>")
        .draw("/X Do");
    let pdf = (FIRST..=FIRST + COUNT).fold(page, |pdf, number| pdf.set(number, form(number)));
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, pdf.pdf().with_table()).unwrap();
    let under = |limits| {
        let shell = Shell::new(Fits::builder().limits(limits).build().unwrap());
        shell.check(&Request::new(file.path())).unwrap()
    };
    let stopped = under(Limits::default());
    assert_ne!(stopped.conformance(), Conformance::Conforms);
    assert!(format!("{stopped:?}").contains("limit depth"));
    assert!(!format!("{:?}", under(all_at(u64::MAX))).contains("limit"));
}

#[test]
fn memory_that_a_limit_allows_and_the_system_lacks_is_not_asked_for() {
    let record = Record::default().build();
    let movie = Matroska {
        tracks: vec![ffv1_track(&record, (1 << 56, ffv1::HEIGHT))],
        blocks: vec![block(1, 0, KEYFRAME, &ffv1::frame())],
        ..Matroska::default()
    };
    let fits = Fits::builder()
        .deep(true)
        .limits(all_at(u64::MAX))
        .build()
        .unwrap();
    let report = fits.examine_bytes("a.mkv", &movie.build()).unwrap();
    assert_finding(&report, Verdict::NotChecked, "file.limit");
    assert!(format!("{:?}", report.findings()).contains("more memory than the system grants"));
}

#[test]
fn mail_that_is_searched_again_at_every_level_is_charged_for_that() {
    let level = |number| {
        format!("Content-Type: multipart/mixed; boundary=b{number:05}\n\n--b{number:05}\n")
    };
    let message = format!(
        "From: a@example.org\n{}\nHello\n",
        String::from_iter((0..4000).map(level))
    );
    let report = examine_under(
        &[("depth", 10_000), ("work", 0)],
        "a.eml",
        message.as_bytes(),
    );
    assert!(format!("{:?}", report.findings()).contains("limit work"));
}
