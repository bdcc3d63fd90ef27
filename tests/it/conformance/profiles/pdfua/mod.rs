//! The PDF/UA-1 profile.

mod breaches;
mod changes;
mod coverage;

use fits::conformance::{Conformance, Report};
use lopdf::Permissions;

use super::pdfa::check_as;
use crate::samples::pdf::accessible::{DOCUMENT, ROOT, accessible, furnished};
use crate::samples::pdf::archival::{ELEMENT, EXTRA, PROGRAM};
use crate::samples::pdf::{CATALOG, PAGE, stream};
use changes::Change::{self, *};

fn check(bytes: &[u8]) -> Report {
    check_as(Some("pdfua-1".into()), bytes)
}

#[track_caller]
fn assert_result(bytes: &[u8], wanted: Conformance) -> Report {
    let report = check(bytes);
    assert_eq!(report.conformance(), wanted, "{report:#?}");
    report
}

#[test]
fn a_pass_says_that_it_covers_only_what_a_machine_can_check() {
    let report = assert_result(&furnished().with_streams(), Conformance::Conforms);
    assert!(report.standard.contains("machine-checkable"));
    assert!(report.notes[0].contains("only what a machine can check"));
}

#[rustfmt::skip]
static ALLOWED: &[(&str, Change)] = &[
    ("a clipping path outside any tag", Draw("0 0 9 9 re W n")),
    ("an end of marked content too many", Draw("EMC")),
    ("colour that PDF/A would refuse", Draw("/Artifact BMC 0 0 0 1 k 0 0 9 9 re f EMC")),
    ("a form inside a tag, twice", Form("/P<</MCID 1>>BDC /X Do /X Do EMC", "", "0 0 9 9 re f")),
    ("a form with its own tags", Form("/X Do", "/StructParents 2", "/P<</MCID 0>>BDC 0 0 9 9 re f EMC")),
    ("a form that is tagged as a whole", Form("/X Do", "/StructParent 1", "0 0 9 9 re f")),
    ("a form that draws itself", Form("/X Do", "", "/X Do")),
    ("properties in the resources", Objects(|_| {
        accessible("P", "/P/M BDC 0 0 9 9 re f EMC").change(PAGE, "/Resources<<", "/Resources<</Properties<</M<</MCID 1>>>>")
    })),
    ("a role map in two steps, with an unused circle", Edit(ROOT, "/Text/P", "/Text/Body/Body/P/A/B/B/A")),
    ("rows and items in groups", Tags("Table { Div { TR { NonStruct { TD } } } Caption } L { Caption Part { LI } }")),
    ("a table in three parts", Tags("Table { THead { TR { TH/A<</O/Table/Scope/Column>> } } TBody { TR { TD } } TFoot { TR } }")),
    ("a row that is covered from above", Tags("Table { TR { TD/A<</O/Table/RowSpan_2>> } TR TR { TD } }")),
    ("a scope behind an empty corner", Tags("Table { TR { TH TH/A<</O/Table/Scope/Column>> } TR { TH/A<</O/Table/Scope/Row>> TD } }")),
    ("a span from a class, and one that overrides it", Objects(|_| {
        accessible("Table { TR { TD/C/Wide } TR { TD TD/C[/Wide_0]/A[<</O/Table/ColSpan_1>>_0] } }", "")
            .add(ROOT, "/ClassMap<</Wide<</O/Table/ColSpan 2>>>>")
    })),
    ("headings that go back up", Tags("H1 H2 H3 H1 H2")),
    ("one heading in each part", Tags("Part { H } Part { H }")),
    ("empty replacement text", Tags("Figure/ActualText()")),
    ("a field that is only printed", Tags("Form/A<</O/PrintField/Role/cb>>")),
    ("a hidden annotation", Annotation("", "/Subtype/Text/F 2")),
    ("an annotation off the page", Annotation("", "/Subtype/Link/Rect[700 9 612 0]")),
    ("an annotation that its tag describes", Annotation("Annot/Alt(a)", "/Subtype/Text")),
    ("a control that its field describes", Annotation("Form/K<</Type/OBJR/Obj_30_0_R>>", "/Subtype/Widget/Parent<</T(a)/TU(a)>>")),
    ("a printer's mark without a tag", Annotation("", "/Subtype/PrinterMark/Contents(a)")),
    ("a media clip", Annotation("Annot/Alt(a)", "/Subtype/Screen/A<</S/Rendition/R<</S/MR/C<</S/MCD/CT(a/b)/Alt[()(a)]>>>>>>")),
    ("an embedded file", Add(CATALOG, "/AF[<</F(a)/UF(a)/EF<</F 12 0 R>>>>]")),
    ("a static XML form", Xfa("<config><dynamicRender>forbidden</dynamicRender></config><dynamicRender>required</dynamicRender>")),
    ("encryption that lets a screen reader in", Encrypted(Permissions::COPYABLE_FOR_ACCESSIBILITY)),
    ("an embedded CMap", CMap("", "")),
];

#[test]
fn what_the_standard_allows_conforms() {
    for (name, change) in ALLOWED {
        let report = check(&change.file());
        assert_eq!(
            report.conformance(),
            Conformance::Conforms,
            "{name}: {report:#?}"
        );
    }
}

#[test]
fn a_language_need_not_come_from_the_catalogue() {
    for change in [
        Tags("Sect/Lang(de-1996) { Figure/Alt(a) }"),
        Draw("/P<</MCID 1/Lang(en)>>BDC /Span<</E(a)>>BDC BT (A)Tj ET EMC EMC"),
        Form("/P<</MCID 0>>BDC /X Do EMC", "", "BT (A)Tj ET"),
        Annotation("Annot/Lang(en)", "/Subtype/Text/Contents(a)"),
    ] {
        assert_result(&change.file_without_language(), Conformance::Conforms);
    }
}

#[test]
fn what_cannot_be_read_is_undecided() {
    for file in [
        changes::encrypted(&Tags("").file(), Permissions::all(), "secret"),
        Xfa("<config>").file(),
        Tags("Table { TR { TD/A<</O/Table/ColSpan_2000000000>> } }").file(),
    ] {
        assert_result(&file, Conformance::Undecided);
    }
}

#[test]
fn a_breach_names_its_place_and_says_what_is_wrong() {
    let report = check(&Annotation("P", "/Subtype/Link/Contents(a)").file());
    let breach = &report.failures[0].breaches[0];
    assert_eq!(breach.place, "page 1, object 30");
    assert_eq!(breach.detail, "A link lies in the tag P, not in Link.");
}

#[test]
fn damaged_content_fails() {
    for (content, code) in [
        ("/Missing Do", "pdf.bad-resource"),
        ("(open", "pdf.bad-contents"),
    ] {
        let report = check(&Draw(content).file());
        let broken = Vec::from_iter(report.failures.iter().map(|failure| &failure.rule.id));
        assert_eq!(broken, [code]);
    }
}

#[test]
fn the_rules_about_an_unreadable_font_are_not_run() {
    let report = check(&Objects(|pdf| pdf.set(PROGRAM, stream("", b"\0\x01\0\0"))).file());
    let skipped = Vec::from_iter(report.not_run.iter().map(|skipped| &skipped.rule.id));
    assert_eq!(
        skipped,
        ["pdfua.glyph-present", "pdfua.notdef", "pdfua.glyph-width"]
    );
}

#[test]
fn a_very_deep_tree_is_read_to_its_end() {
    let tags = "Div { ".repeat(20_000) + "LI";
    let report = assert_result(&accessible(&tags, "").with_table(), Conformance::Fails);
    assert_eq!(report.failures[0].rule.id, "pdfua.list-parents");
}

#[test]
fn elements_that_are_listed_twice_are_read_once() {
    let doubled = (100..160).fold(accessible("", ""), |pdf, number| {
        let kid = number + 1;
        pdf.set(
            number,
            format!("<</S/Div/P {ELEMENT} 0 R/K[{kid} 0 R {kid} 0 R]>>"),
        )
    });
    let file = doubled.change(DOCUMENT, "]", " 100 0 R]").with_table();
    assert_result(&file, Conformance::Conforms);
}

#[test]
fn a_parent_tree_that_runs_in_a_circle_ends() {
    let pdf = accessible("", "")
        .change(ROOT, "[42 0 R]", "[30 0 R]")
        .set(EXTRA, "<</Kids[30 0 R 42 0 R]>>");
    assert_result(&pdf.with_table(), Conformance::Conforms);
}
