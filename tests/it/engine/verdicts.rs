use fits::{Finding, Severity, Status, Verdict};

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
