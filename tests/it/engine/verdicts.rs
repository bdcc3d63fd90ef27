use fits::{Depth, Finding, Impact, Severity, Status, Verdict};

use super::*;
use crate::support::codes;

fn finds(tool: Says, severity: Severity) -> Says {
    tool.and(|output| {
        output
            .findings
            .push(Finding::new("x.y", severity, "Found.").at(7))
    })
}

fn verdict(tools: impl IntoIterator<Item = Says>) -> Verdict {
    report(only(tools)).verdict()
}

#[test]
fn no_word_is_no_verdict() {
    assert_eq!(verdict([tool("a", general())]), Verdict::NotChecked);
}

#[test]
fn an_error_makes_a_file_not_valid_and_a_warning_does_not() {
    assert_eq!(
        verdict([finds(tool("a", general()).valid(true), Severity::Error)]),
        Verdict::Damaged
    );
    assert_eq!(
        verdict([finds(tool("a", general()).valid(true), Severity::Warning)]),
        Verdict::Sound
    );
}

#[test]
fn when_peers_disagree_damage_comes_first() {
    let tools = [
        tool("a", general()).valid(true),
        tool("b", general()).valid(false),
    ];
    let shown = report(only(tools.clone()));
    assert_eq!(
        (
            shown.file_status().valid.value(),
            shown.file_status().valid.status()
        ),
        (Some(&false), Status::Conflict)
    );
    assert_eq!(
        report(only(tools).report_conflicts(false)).verdict(),
        Verdict::Damaged
    );
}

#[test]
fn damage_to_either_layer_is_damage_and_no_conflict() {
    for outer in [true, false] {
        let report = report(only([
            tool("a", general()).valid(outer),
            tool("b", specific()).valid(!outer),
        ]));
        assert_eq!(
            report.file_status().valid.values().collect::<Vec<_>>(),
            [&false]
        );
        assert_eq!(
            report
                .file_status()
                .well_formed
                .values()
                .collect::<Vec<_>>(),
            [&false]
        );
    }
}

#[test]
fn a_sound_carrier_does_not_vouch_for_what_could_not_be_checked() {
    let carrier = || tool("a", general()).valid(true);
    assert_eq!(
        verdict([carrier(), finds(tool("b", specific()), Severity::Unchecked)]),
        Verdict::NotChecked
    );
    assert_eq!(
        verdict([
            carrier(),
            tool("b", specific()).and(|output| output.file_status.well_formed.set(true))
        ]),
        Verdict::NotChecked
    );
}

#[test]
fn a_carriers_verdict_stays_and_says_what_it_covers() {
    let report = report(only([
        tool("a", general()).valid(true),
        tool("b", specific()),
    ]));
    assert_eq!(
        (report.verdict(), codes(&report)),
        (Verdict::Sound, vec!["file.carrier-only"])
    );
}

#[test]
fn a_finding_is_a_message() {
    let xml = report(only([finds(tool("a", general()), Severity::Error)])).to_xml();
    assert!(
        xml.contains(">Found. severity=error offset=7 code=x.y</message>"),
        "{xml}"
    );
}

struct Fails;

impl Tool for Fails {
    fn name(&self) -> &str {
        "fails"
    }

    fn version(&self) -> &str {
        "1"
    }

    fn examine(&self, _: &Input) -> Result<ToolOutput, Error> {
        Err(Error::invalid("no reason"))
    }
}

fn reaches(name: &'static str, depth: Depth) -> Says {
    tool(name, general()).and(|output| output.depth = Some(depth))
}

#[test]
fn no_pass_survives_a_failed_tool_an_unchecked_finding_or_validation_turned_off() {
    for passes in [
        tool("a", general()).valid(true),
        reaches("a", Depth::Decoded),
    ] {
        let cases = [
            (only([passes.clone()]).tool(Fails), "file.tool-failed"),
            (only([finds(passes.clone(), Severity::Unchecked)]), "x.y"),
            (
                only([passes.clone(), finds(tool("b", None), Severity::Unchecked)]),
                "x.y",
            ),
            (only([passes]).validate(false), "file.not-validated"),
        ];
        for (builder, reason) in cases {
            let report = report(builder);
            assert_eq!(
                (report.verdict(), codes(&report), report.depth()),
                (Verdict::NotChecked, vec![reason], None)
            );
        }
    }
}

#[test]
fn a_file_that_is_not_checked_says_why() {
    let elf = [&b"\x7FELF\x02\x01\x01"[..], &[0; 64]].concat();
    for (name, bytes, reason) in [
        ("a", &b""[..], "file.empty"),
        ("a", b"\x9C\x01\0\x02\x03\xFE", "file.unknown-format"),
        ("a", &elf, "file.no-validator"),
        ("a.py", b"print(1)\n", "file.no-validator"),
        ("a.ps", b"%!PS\nshowpage\n", "file.no-validator"),
    ] {
        let report = crate::support::examine(name, bytes);
        assert_eq!(
            (report.verdict(), codes(&report)),
            (Verdict::NotChecked, vec![reason]),
            "{name}"
        );
    }
}

#[test]
fn a_sound_file_has_the_depth_of_its_deepest_check_in_every_form() {
    assert_eq!(
        report(only([tool("a", general()).valid(true)])).depth(),
        Some(Depth::Structure)
    );
    let report = report(only([
        reaches("a", Depth::Structure),
        reaches("b", Depth::Checksums),
    ]));
    assert_eq!(
        (report.verdict(), report.depth()),
        (Verdict::Sound, Some(Depth::Checksums))
    );
    assert!(report.to_json().contains(r#""depth":"checksums""#));
    assert_eq!(
        FitsOutput::from_xml(report.to_xml()).unwrap().depth(),
        Some(Depth::Checksums)
    );
}

#[test]
fn a_report_has_the_gravest_impact_of_its_errors() {
    let error = |impact| Finding::new("x.y", Severity::Error, "Found.").with_impact(impact);
    let says = reaches("a", Depth::Decoded).and(|output| {
        output
            .findings
            .extend([Impact::Lost, Impact::Rule].map(error))
    });
    let report = report(only([says]));
    assert_eq!(
        (report.impact(), report.depth()),
        (Some(Impact::Lost), None)
    );
    assert!(
        report
            .to_xml()
            .contains(">Found. impact=rule-broken severity=error code=x.y<")
    );
    assert_eq!(
        FitsOutput::from_xml(report.to_xml()).unwrap().findings(),
        report.findings()
    );
}
