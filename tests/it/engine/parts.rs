//! Files inside files, as an outside tool hands them over.

use fits::{Depth, Finding, Impact, Limits, Part, Verdict};

use super::*;
use crate::samples::image::jpeg;
use crate::support::{assert_finding, codes};

const MAGIC: &[u8] = b"\0HOLDER";

/// Reads a format that is [`MAGIC`] and then one part.
struct Holder {
    part: Part,
    is_packed: bool,
}

impl Tool for Holder {
    fn name(&self) -> &str {
        "holder"
    }

    fn version(&self) -> &str {
        "1"
    }

    fn accepts(&self, input: &Input) -> bool {
        input.head().starts_with(MAGIC)
    }

    fn examine(&self, input: &Input) -> Result<ToolOutput, Error> {
        let mut output = ToolOutput::default();
        output.identity = Some(general());
        output.depth = Some(Depth::Decoded);
        let bytes = input.source().slice(MAGIC.len() as u64, u64::MAX);
        let found = if self.is_packed {
            input.examine_packed_part(&self.part, bytes.reader(), &mut output)?
        } else {
            input.examine_part(&self.part, bytes, &mut output)
        };
        output.document().title.set(found.identity.format());
        Ok(output)
    }
}

fn holding(part: Part) -> Builder {
    Fits::builder().tool(Holder {
        part,
        is_packed: false,
    })
}

fn unpacking(part: Part) -> Builder {
    Fits::builder().tool(Holder {
        part,
        is_packed: true,
    })
}

fn held(builder: Builder, content: &[u8]) -> FitsOutput {
    builder
        .build()
        .unwrap()
        .examine_bytes("a", &[MAGIC, content].concat())
        .unwrap()
}

fn picture() -> Part {
    Part::component("picture 1")
}

fn whole_jpeg() -> Vec<u8> {
    jpeg::baseline(&[], 0)
}

fn cut_jpeg() -> Vec<u8> {
    let whole = whole_jpeg();
    whole[..whole.len() - 5].to_vec()
}

fn part_format(report: &FitsOutput) -> &str {
    report.document().unwrap().title.value().unwrap()
}

#[test]
fn a_damaged_component_damages_its_host_and_names_its_place_and_offset() {
    let alone = crate::support::examine("a.jpg", &cut_jpeg());
    let (report, expected) = (held(holding(picture()), &cut_jpeg()), &alone.findings()[0]);
    let finding = &report.findings()[0];
    assert_eq!(
        (report.verdict(), report.impact()),
        (Verdict::Damaged, Some(Impact::Lost))
    );
    assert_eq!(report.file_status().well_formed.value(), Some(&true));
    assert_eq!(finding.code(), expected.code());
    assert_eq!(finding.text(), format!("In picture 1: {}", expected.text()));
    assert_eq!(
        finding.offset(),
        Some(expected.offset().unwrap() + MAGIC.len() as u64)
    );
}

#[test]
fn the_places_of_nested_parts_run_together() {
    let report = held(holding(picture()), &[MAGIC, &cut_jpeg()].concat());
    assert!(
        report.findings()[0]
            .text()
            .starts_with("In picture 1, picture 1: "),
        "{:?}",
        report.findings()
    );
}

#[test]
fn a_file_has_the_least_depth_of_its_parts() {
    let noise = b"\x9C\x01\0\x02\x03\xFE\0\0\x11\x12";
    assert_eq!(
        held(holding(picture()), b"Hello\n").depth(),
        Some(Depth::Decoded)
    );
    assert_eq!(
        held(holding(picture().under_checksum()), noise).depth(),
        Some(Depth::Checksums)
    );
    let report = held(holding(picture()), noise);
    assert_eq!(
        (report.depth(), codes(&report)),
        (Some(Depth::Structure), vec!["file.part-not-checked"])
    );
}

#[test]
fn a_part_that_is_not_what_it_must_be_is_damage() {
    let required = || holding(picture().must_be("image/jpeg"));
    assert_eq!(held(required(), &whole_jpeg()).verdict(), Verdict::Sound);
    for content in [&[0; 100][..], b"Hello\n", b""] {
        assert_eq!(held(required(), content).verdict(), Verdict::Damaged);
    }
}

#[test]
fn a_member_is_identified_and_validated_only_in_a_deep_examination() {
    let member = || holding(Part::member("photos/a.jpg"));
    let report = held(member(), &cut_jpeg());
    assert_eq!(
        (report.verdict(), report.depth()),
        (Verdict::Sound, Some(Depth::Structure))
    );
    assert_eq!(part_format(&report), "Raw JPEG Stream");
    let deep = held(member().deep(true), &cut_jpeg());
    assert_eq!(deep.verdict(), Verdict::Damaged);
    assert!(
        deep.findings()[0]
            .text()
            .starts_with("In the member 'photos/a.jpg': ")
    );
}

#[test]
fn a_packed_part_larger_than_a_block_is_still_read_whole() {
    let mut limits = Limits::default();
    limits.block_bytes = 1000;
    let text = |end: &str| format!("<?xml version='1.0'?><a>{}{end}", "<b/>".repeat(50_000));
    let builder = || unpacking(picture().unpacked_from(3)).limits(limits.clone());
    assert_eq!(
        held(builder(), text("</a>").as_bytes()).verdict(),
        Verdict::Sound
    );
    let report = held(builder(), text("</c>").as_bytes());
    assert_eq!(
        (report.verdict(), report.findings()[0].offset()),
        (Verdict::Damaged, Some(3))
    );
}

#[test]
fn parts_share_the_budget_of_the_outermost_file() {
    let mut limits = Limits::default();
    (limits.inflated_bytes, limits.inflation_ratio) = (1500, 0);
    let text = vec![b'a'; 1000];
    let builder = || unpacking(picture()).limits(limits.clone());
    assert_eq!(held(builder(), &text).verdict(), Verdict::Sound);
    let twice_unpacked = held(builder(), &[MAGIC, &text].concat());
    assert_finding(&twice_unpacked, Verdict::NotChecked, "file.limit");
}

#[test]
fn parts_lie_only_so_deep() {
    let nested = |levels| {
        held(
            holding(picture()),
            &[&MAGIC.repeat(levels)[..], b"Hello\n"].concat(),
        )
    };
    assert_eq!(nested(7).verdict(), Verdict::Sound);
    let report = nested(8);
    assert_finding(&report, Verdict::NotChecked, "file.limit");
    assert!(
        report
            .findings()
            .iter()
            .map(Finding::text)
            .any(|text| text.contains("part_depth (8)"))
    );
}

#[test]
fn a_part_that_a_tool_fails_without_a_finding_damages_its_host() {
    // The list of extensions keeps the tool from the host.
    let builder = holding(picture())
        .tool(tool("strict", None).valid(false))
        .tool_extensions("strict", &["none"], &[]);
    let report = held(builder, &whole_jpeg());
    assert_finding(&report, Verdict::Damaged, "file.part-damaged");
}
