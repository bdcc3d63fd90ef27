//! What holds of the consolidator for any tools at all.

use std::collections::BTreeSet;

use fits::{Finding, Severity, Status, Verdict};

use super::*;

fn random_tools(random: &mut fastrand::Rng) -> Vec<Says> {
    let count = random.usize(..=5);
    let make = |name| {
        let identity = [
            Some(general()),
            Some(specific()),
            Some(other()),
            Some(Identity::new("General", "")),
            None,
        ];
        let mut made = tool(name, random.choice(identity).flatten());
        if random.bool() {
            made = made.width(random.u64(1..3));
        }
        if random.bool() {
            made = made.valid(random.u8(..4) > 0);
        }
        let severity = random
            .choice([Severity::Warning, Severity::Unchecked, Severity::Error])
            .filter(|_| random.u8(..4) == 0);
        made.and(|output| {
            output
                .findings
                .extend(severity.map(|severity| Finding::new("x.y", severity, "Found.")))
        })
    };
    ["a", "b", "c", "d", "e"]
        .into_iter()
        .take(count)
        .map(make)
        .collect()
}

fn for_any_tools(law: impl Fn(Vec<Says>, &mut fastrand::Rng)) {
    let mut random = fastrand::Rng::with_seed(2);
    (0..400).for_each(|_| law(random_tools(&mut random), &mut random));
}

#[test]
fn order_changes_precedence_and_nothing_else() {
    for_any_tools(|mut tools, random| {
        let before = report(only(tools.clone()));
        random.shuffle(&mut tools);
        let after = report(only(tools));
        assert_eq!(
            BTreeSet::from_iter(formats(&before)),
            BTreeSet::from_iter(formats(&after))
        );
        if before.identification_status() != Status::Conflict {
            assert_eq!(
                BTreeSet::from_iter(widths(&before)),
                BTreeSet::from_iter(widths(&after))
            );
            assert_eq!(before.verdict(), after.verdict());
        }
    });
}

#[test]
fn an_echo_of_a_tool_changes_no_value() {
    for_any_tools(|mut tools, _| {
        let before = report(only(tools.clone()));
        tools.extend(tools.first().map(|first| Says("echo", first.1.clone())));
        let after = report(only(tools));
        assert_eq!(
            (formats(&before), widths(&before), before.verdict()),
            (formats(&after), widths(&after), after.verdict())
        );
    });
}

#[test]
fn hiding_conflicts_keeps_the_first_values() {
    for_any_tools(|tools, _| {
        let (shown, hidden) = (
            report(only(tools.clone())),
            report(only(tools).report_conflicts(false)),
        );
        assert!(!hidden.to_xml().contains("CONFLICT"));
        assert_eq!(
            (formats(&shown)[0], widths(&shown).first(), shown.verdict()),
            (
                formats(&hidden)[0],
                widths(&hidden).first(),
                hidden.verdict()
            )
        );
    });
}

#[test]
fn a_sound_file_has_no_error_and_someone_who_vouched_for_it() {
    for_any_tools(|tools, _| {
        let vouched = tools
            .iter()
            .any(|tool| tool.1.file_status.valid.value() == Some(&true));
        let report = report(only(tools));
        let has_error = report
            .findings()
            .iter()
            .any(|finding| finding.severity() == Severity::Error);
        let has_gap = report
            .findings()
            .iter()
            .any(|finding| finding.severity() == Severity::Unchecked);
        assert!(report.verdict() != Verdict::Sound || (vouched && !has_error && !has_gap));
        assert!(report.verdict() != Verdict::NotChecked || has_gap);
        assert_eq!(report.depth().is_some(), report.verdict() == Verdict::Sound);
        assert_eq!(
            FitsOutput::from_xml(report.to_xml()).unwrap().to_xml(),
            report.to_xml()
        );
    });
}
