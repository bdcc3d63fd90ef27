//! Each limit stops a file that goes past it, and nesting never exhausts a small stack.

mod crafted;
mod raised;

use fits::{Fits, FitsOutput, Limits, Verdict};

use crate::samples::container::{FILES, archives, zip};
use crate::samples::pdf::{CATALOG, Pdf};
use crate::samples::video::matroska::{Matroska, TAGS, element, master};
use crate::samples::video::{avi::Avi, big, little, mp4};
use crate::support::{assert_finding, assert_sound, examine};

const DEEP: usize = 200_000;

pub fn examine_under(settings: &[(&str, u64)], name: &str, bytes: &[u8]) -> FitsOutput {
    let mut limits = Limits::default();
    settings
        .iter()
        .for_each(|(limit, value)| limits.set(limit, *value).unwrap());
    Fits::builder()
        .limits(limits)
        .build()
        .unwrap()
        .examine_bytes(name, bytes)
        .unwrap()
}

/// Asserts that the file stops at `low`, with a finding that names the limit, and is sound at
/// `high`.
#[track_caller]
fn assert_bound(limit: &str, [low, high]: [u64; 2], name: &str, bytes: &[u8]) {
    let stopped = examine_under(&[(limit, low)], name, bytes);
    assert_finding(&stopped, Verdict::NotChecked, "file.limit");
    assert!(
        format!("{:?}", stopped.findings()).contains(&format!("limit {limit} ({low})")),
        "{name}"
    );
    assert_sound(&examine_under(&[(limit, high)], name, bytes));
}

fn nested(open: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + &close.repeat(depth)
}

fn nested_pdf(depth: usize) -> Vec<u8> {
    Pdf::one_page()
        .add(CATALOG, &format!("/Deep{}", nested("[", "]", depth)))
        .with_table()
}

fn nested_matroska(depth: usize) -> Vec<u8> {
    let tags = (0..depth).fold(Vec::new(), |inner, _| {
        master(0x67c8, &[element(0x45a3, b"A"), inner])
    });
    let more = vec![master(
        TAGS,
        &[master(0x7373, &[master(0x63c0, &[]), tags])],
    )];
    Matroska {
        more,
        ..Matroska::default()
    }
    .build()
}

fn nested_rtf(depth: usize) -> String {
    format!("{{\\rtf1{}}}", nested("{", "}", depth))
}

/// Lists of records, where an AVI file has its frames.
fn nested_avi(depth: usize) -> Vec<u8> {
    let avi = Avi::of(b"XVID", &[], vec![1; 8]).build();
    let list = |kind: &[u8], inside: usize| {
        [b"LIST", &little(&[4 + 12 * inside as u32])[..], kind].concat()
    };
    let lists = (0..depth).rev().flat_map(|inside| list(b"rec ", inside));
    let body: Vec<u8> = avi[8..]
        .iter()
        .copied()
        .chain(list(b"movi", depth))
        .chain(lists)
        .collect();
    [b"RIFF", &little(&[body.len() as u32])[..], &body].concat()
}

fn on_small_stack(name: &str, bytes: &[u8]) -> FitsOutput {
    let small = std::thread::Builder::new().stack_size(2 << 20);
    std::thread::scope(|scope| {
        small
            .spawn_scoped(scope, || examine(name, bytes))
            .unwrap()
            .join()
            .unwrap()
    })
}

#[test]
fn depth_bounds_binary_structures() {
    assert_bound("depth", [20, 40], "a.pdf", &nested_pdf(30));
    assert_bound("depth", [20, 40], "a.mkv", &nested_matroska(30));
    assert_bound("depth", [20, 40], "a.avi", &nested_avi(30));
}

#[test]
fn markup_depth_bounds_xml_and_rtf() {
    assert_bound(
        "markup_depth",
        [20, 40],
        "a.xml",
        nested("<a>", "</a>", 30).as_bytes(),
    );
    assert_bound("markup_depth", [20, 40], "a.rtf", nested_rtf(30).as_bytes());
}

#[test]
fn entries_bounds_tables() {
    assert_bound("entries", [3, 4], "a.zip", &zip::zip(&FILES));
    assert_bound(
        "entries",
        [50, 500],
        "a.pdf",
        &Pdf::many_pages(100).with_table(),
    );
}

#[test]
fn block_bytes_bounds_one_structure() {
    let tar = [
        archives::tar_entry("././@LongLink", b'L', &[b'n'; 2000]),
        archives::tar(&FILES[1..]),
    ]
    .concat();
    assert_bound("block_bytes", [1999, 2000], "a.tar", &tar);
}

#[test]
fn inflation_is_bounded_by_a_sum_and_a_ratio() {
    let blank = vec![0; 1 << 20];
    for (name, bytes) in [
        ("a.gz", archives::gzip("a", &blank)),
        ("a.zip", zip::zip(&[("a", &blank)])),
    ] {
        assert_bound("inflated_bytes", [1 << 10, 1 << 20], name, &bytes);
        let at_ratio = |ratio| {
            examine_under(
                &[("inflated_bytes", 0), ("inflation_ratio", ratio)],
                name,
                &bytes,
            )
        };
        assert_finding(&at_ratio(100), Verdict::NotChecked, "file.limit");
        assert_sound(&at_ratio(1100));
    }
}

#[test]
fn archives_inside_an_archive_share_one_budget() {
    let inner = zip::zip(&[("[Content_Types].xml", &vec![b' '; 256 << 10])]);
    let files = ["a.zip", "b.zip", "c.zip", "d.zip"].map(|name| (name, &inner[..]));
    let tar = archives::tar(&files);
    for (name, bytes) in [
        ("a.zip", zip::zip(&files)),
        ("a.tar.gz", archives::gzip("a.tar", &tar)),
        ("a.tar", tar),
    ] {
        let under = |most| {
            examine_under(
                &[("inflated_bytes", most), ("inflation_ratio", 0)],
                name,
                &bytes,
            )
        };
        assert_finding(&under(600 << 10), Verdict::NotChecked, "file.limit");
        // The four inner entries, and the little that the outer archive inflates to.
        assert_sound(&under((1 << 20) + (16 << 10)));
    }
}

#[test]
fn entity_bytes_bounds_expansion() {
    let document = format!(
        "<!DOCTYPE a [<!ENTITY e '{}'>]><a>{}</a>",
        "x".repeat(1000),
        "&e;".repeat(100)
    );
    let under = |most| examine_under(&[("entity_bytes", most)], "a.xml", document.as_bytes());
    assert_finding(&under(1000), Verdict::NotChecked, "file.limit");
    // A document with a DTD is well-formed at best.
    assert_eq!(
        under(200_000).file_status().well_formed.value(),
        Some(&true)
    );
}

#[test]
fn work_bounds_what_a_small_file_can_demand() {
    let annotations = format!("[{}]", "8 0 R ".repeat(2000));
    let pdf = Pdf::one_page()
        .set(7, annotations)
        .set(8, "<</Subtype/Text/Rect[0 0 1 1]>>")
        .add(3, "/Annots 7 0 R");
    assert_bound("work", [0, 1 << 20], "a.pdf", &pdf.with_streams());
}

#[test]
fn nesting_past_the_default_limits_fits_a_small_stack() {
    let xmp = nested("<dc:a rdf:parseType='Resource'>", "</dc:a>", 20_000);
    assert_sound(&on_small_stack(
        "a.pdf",
        &Pdf::one_page().with_xmp(&xmp).with_table(),
    ));
    for (name, bytes) in [
        ("a.pdf", nested_pdf(DEEP)),
        ("a.mkv", nested_matroska(1000)),
        ("a.avi", nested_avi(DEEP / 10)),
        ("a.xml", nested("<a>", "</a>", DEEP).into_bytes()),
        ("a.rtf", nested_rtf(DEEP).into_bytes()),
    ] {
        assert_finding(
            &on_small_stack(name, &bytes),
            Verdict::NotChecked,
            "file.limit",
        );
    }
}

#[test]
fn boxes_and_archives_are_not_entered_to_any_depth() {
    let header = |inside: usize| [&big(&[8 + 8 * inside as u32])[..], b"udta"].concat();
    let boxes: Vec<u8> = (0..DEEP).rev().flat_map(header).collect();
    assert_sound(&on_small_stack(
        "a.mp4",
        &mp4::movie(b"isom", &[mp4::Track::avc()], &boxes),
    ));

    let stored = zip::Writer {
        stored: true,
        ..Default::default()
    };
    let archive = (0..1000).fold(zip::zip(&FILES), |inner, _| {
        stored.write(&[("a.zip", &inner)])
    });
    let report = on_small_stack("a.zip", &archive);
    assert_sound(&report);
    assert_eq!(
        report.container().unwrap().entries.value().unwrap().total,
        1
    );
}

#[test]
fn the_open_nodes_of_a_page_tree_share_one_limit() {
    let filler = format!("/Filler({})", "x".repeat(3000));
    let node = |number: u32| {
        let (parent, kid) = (
            if number == 10 { 2 } else { number - 1 },
            if number == 19 { 3 } else { number + 1 },
        );
        format!("<</Type/Pages/Count 1/Parent {parent} 0 R/Kids[{kid} 0 R]{filler}>>")
    };
    let nested = (10..20).fold(Pdf::one_page(), |pdf, number| pdf.set(number, node(number)));
    let bytes = nested
        .change(2, "[3 0 R]", "[10 0 R]")
        .change(3, "/Parent 2", "/Parent 19")
        .with_table();
    assert_finding(
        &examine_under(&[("block_bytes", 20_000)], "a.pdf", &bytes),
        Verdict::NotChecked,
        "file.limit",
    );
    assert_sound(&examine_under(&[("block_bytes", 200_000)], "a.pdf", &bytes));
}

#[test]
fn a_huge_namespace_behind_a_short_prefix_is_charged_as_work() {
    let text = format!(
        "<?xml version='1.0'?><a xmlns:p='{}'>{}</a>",
        "u".repeat(64_000),
        "<b p:c='' p:d=''/>".repeat(500)
    );
    assert_finding(
        &examine_under(&[("work", 0)], "a.xml", text.as_bytes()),
        Verdict::NotChecked,
        "file.limit",
    );
}
