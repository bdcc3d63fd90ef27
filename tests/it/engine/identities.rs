use fits::{Basis, Identity, Status, ToolId};

use super::*;
use crate::support::codes;

#[test]
fn tools_that_agree_share_one_identity_with_no_status() {
    let report = report(only([tool("a", general()), tool("b", general())]));
    assert_eq!(
        (formats(&report), report.identification_status()),
        (vec!["General"], Status::Agreed)
    );
    assert_eq!(
        report
            .identity()
            .tools()
            .iter()
            .map(ToolId::name)
            .collect::<Vec<_>>(),
        ["a", "b"]
    );
    assert!(report.to_xml().contains("<identification>"));
}

#[test]
fn one_tool_is_a_single_result() {
    assert_eq!(
        report(only([tool("a", general())])).identification_status(),
        Status::SingleResult
    );
}

#[test]
fn a_format_with_no_mime_type_is_partial() {
    let report = report(only([tool("a", Identity::new("General", ""))]));
    assert_eq!(
        (
            report.identification_status(),
            report.identity().mime_type()
        ),
        (Status::Partial, "application/octet-stream")
    );
}

#[test]
fn another_tool_can_supply_the_mime_type() {
    let report = report(only([
        tool("a", Identity::new("General", "")),
        tool("b", general()),
    ]));
    assert_eq!(
        (
            report.identification_status(),
            report.identity().mime_type()
        ),
        (Status::Agreed, "application/x-general")
    );
}

#[test]
fn no_identity_is_unknown_binary() {
    let report = report(only([tool("a", None)]));
    assert_eq!(
        (formats(&report), report.identification_status()),
        (vec!["Unknown Binary"], Status::Unknown)
    );
}

#[test]
fn unrelated_formats_conflict_in_tool_order_and_the_second_is_not_heard() {
    let tools = [tool("a", other()).width(1), tool("b", general()).width(2)];
    let first = report(only(tools.clone()));
    assert_eq!(
        (
            formats(&first),
            first.identification_status(),
            widths(&first)
        ),
        (vec!["Other", "General"], Status::Conflict, vec![1])
    );
    let reordered = report(only(tools).tool_order(["b"]));
    assert_eq!(
        (formats(&reordered), widths(&reordered)),
        (vec!["General", "Other"], vec![2])
    );
}

#[test]
fn two_mime_types_for_one_name_conflict() {
    let report = report(only([
        tool("a", general()),
        tool("b", Identity::new("General", "text/x-general")),
    ]));
    assert_eq!(report.identification_status(), Status::Conflict);
}

#[test]
fn without_conflicts_the_first_identity_stands_alone() {
    let report = report(only([tool("a", other()), tool("b", general())]).report_conflicts(false));
    assert_eq!(
        (formats(&report), report.identification_status()),
        (vec!["Other"], Status::SingleResult)
    );
}

#[test]
fn the_more_specific_format_wins_and_inherits_the_key_and_the_metadata() {
    let tools = [
        tool(
            "a",
            general().with_identifier("puid", "fmt/1").with_version("9"),
        )
        .width(5),
        tool("b", specific()),
    ];
    let kept = report(only(tools.clone()));
    assert_eq!(
        (formats(&kept), kept.identity().puid(), widths(&kept)),
        (vec!["Specific"], Some("fmt/1"), vec![5])
    );
    assert_eq!(kept.identity().version().value(), None);
    assert!(widths(&report(only(tools).consolidate_first_identity(true))).is_empty());
}

#[test]
fn the_winners_own_key_comes_before_an_ancestors() {
    let report = report(only([
        tool("a", general().with_identifier("puid", "fmt/1")),
        tool("b", specific().with_identifier("puid", "fmt/2")),
    ]));
    assert_eq!(
        (
            report.identity().puid(),
            report.identity().external_identifiers().len()
        ),
        (Some("fmt/2"), 1)
    );
}

#[test]
fn a_circle_in_a_sites_tree_is_a_conflict() {
    let report = report(
        only([tool("a", general()), tool("b", specific())]).format_branch("Specific", "General"),
    );
    assert_eq!(formats(&report), ["General", "Specific"]);
}

#[test]
fn versions_that_differ_conflict() {
    let report = report(only([
        tool("a", general().with_version("1")),
        tool("b", general().with_version("2")),
    ]));
    assert_eq!(report.identity().version().status(), Status::Conflict);
}

#[test]
fn an_extension_or_magic_bytes_never_overrule_a_parser() {
    for basis in [Basis::Extension, Basis::Magic] {
        for weak in [other(), specific()] {
            assert_eq!(
                formats(&report(only([
                    tool("a", weak.with_basis(basis, "")),
                    tool("b", general())
                ]))),
                ["General"]
            );
        }
        assert_eq!(
            formats(&report(only([tool("a", other().with_basis(basis, ""))]))),
            ["Other"]
        );
    }
}

#[test]
fn a_name_that_belongs_to_another_format_gets_a_warning() {
    let fits =
        only([tool("a", Identity::new("Portable Network Graphics", "image/png")).valid(true)])
            .build()
            .unwrap();
    for (name, wanted) in [
        ("a.gif", &["file.misnamed"][..]),
        ("a.PNG", &[]),
        ("a", &[]),
        (".gif", &[]),
    ] {
        assert_eq!(
            codes(&fits.examine_bytes(name, b"x").unwrap()),
            wanted,
            "{name}"
        );
    }
}

#[test]
fn a_tool_name_that_is_unknown_or_taken_is_refused() {
    assert_eq!(
        only([])
            .tool_order(["nobody"])
            .build()
            .unwrap_err()
            .to_string(),
        "there is no tool named 'nobody'"
    );
    assert_eq!(
        only([tool("a", None), tool("a", None)])
            .build()
            .unwrap_err()
            .to_string(),
        "two tools are named 'a'"
    );
}

#[test]
fn a_parser_outranks_a_signature_for_the_format_and_for_the_puid() {
    let signed = |identity: Identity| identity.with_basis(Basis::Signature, "bytes 0-3");
    let unrelated = report(only([tool("a", signed(general())), tool("b", other())]));
    assert_eq!(formats(&unrelated), ["Other"]);

    let version = |number: &str| {
        general()
            .with_version(number)
            .with_identifier("puid", format!("fmt/{number}"))
    };
    let report = report(only([
        tool("a", signed(version("1"))),
        tool("b", version("2")),
    ]));
    assert_eq!(report.identity().puid(), Some("fmt/2"));
    assert_eq!(
        report.identity().version().values().collect::<Vec<_>>(),
        ["2"]
    );
}

#[test]
fn a_signatures_more_specific_format_refines_a_parsers() {
    let signed = specific().with_basis(Basis::Signature, "bytes 0-3");
    assert_eq!(
        formats(&report(only([tool("a", general()), tool("b", signed)]))),
        ["Specific"]
    );
}
