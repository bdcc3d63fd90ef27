//! MediaConch's rules.

use fits::conformance::Conformance::{self, Conforms, Fails, Undecided};
use fits::conformance::{Policy, ReportFormat};

use super::files::Scratch;
use crate::samples::video::ffv1::{HEIGHT, Record, WIDTH};
use crate::samples::video::matroska::{self, Matroska};

pub fn rule(field: &str, operator: &str, value: &str) -> String {
    let (track, field) = field.split_once('/').unwrap();
    let (track, occurrence) = track.split_once('#').unwrap_or((track, "*"));
    let operator = operator.replace('<', "&lt;");
    format!(
        r#"<rule value="{field}" tracktype="{track}" occurrence="{occurrence}" operator="{operator}">{value}</rule>"#
    )
}

#[track_caller]
fn assert_rules(scratch: &Scratch, file: &str, cases: &[(&str, &str, &str, Conformance)]) {
    for (field, operator, value, expected) in cases {
        let report = scratch.apply(&rule(field, operator, value), file).unwrap();
        let of_policy = report.parts.first().unwrap_or(&report);
        assert_eq!(
            of_policy.conformance(),
            *expected,
            "{}",
            report.render(ReportFormat::Text)
        );
    }
}

#[test]
fn each_operator_passes_and_fails() {
    let cases = [
        ("General/Format", "=", "PDF", Conforms),
        ("General/Format", "=", "pdf", Fails),
        ("General/Format", "!=", "TIFF", Conforms),
        ("General/Format", "!=", "PDF", Fails),
        ("Document/pageCount", "=", "1.000", Conforms),
        ("Document/pageCount", "<", "1", Fails),
        ("Document/pageCount", "<=", "1", Conforms),
        ("Document/pageCount", ">", "1", Fails),
        ("Document/pageCount", ">=", "1", Conforms),
        ("General/FileSize", ">", "99", Conforms),
        ("General/format", ">", "3", Fails),
        ("General/puid", "starts with", "fmt/", Conforms),
        ("General/puid", "must not start with", "fmt/", Fails),
        ("General/mimetype", "contains", "pdf", Conforms),
        ("General/mimetype", "must not contain", "pdf", Fails),
        ("General/valid", "exists", "", Conforms),
        ("General/valid", "must not exist", "", Fails),
        ("Document/title", "exists", "", Fails),
        ("Document/title", "must not exist", "", Conforms),
        ("Document/title", "!=", "Draft", Fails),
        ("Video/Width", "<", "720", Fails),
    ];
    assert_rules(&Scratch::new(), "good.pdf", &cases);
}

#[test]
fn a_value_missing_from_a_damaged_file_proves_nothing() {
    assert_rules(
        &Scratch::new(),
        "cut.pdf",
        &[
            ("Document/title", "must not exist", "", Undecided),
            ("General/valid", "=", "true", Fails),
        ],
    );
}

#[test]
fn a_policy_alone_checks_a_file_that_has_no_checker() {
    let scratch = Scratch::new();
    scratch.write("abc.txt", "abc");
    assert_rules(
        &scratch,
        "abc.txt",
        &[(
            "General/md5checksum",
            "=",
            "900150983cd24fb0d6963f7d28e17f72",
            Conforms,
        )],
    );
}

#[test]
fn groups_nest_and_only_the_rules_that_matter_are_listed() {
    let scratch = Scratch::new();
    let (yes, no) = (
        rule("General/Format", "=", "PDF"),
        rule("General/Format", "=", "TIFF"),
    );
    let advice = no.replace("<rule", "<rule level='warn'");
    let outcome = |content: String| {
        let policy = scratch.apply(&content, "good.pdf").unwrap().parts.remove(0);
        (
            policy.conformance(),
            Vec::from_iter(
                policy
                    .failures
                    .into_iter()
                    .map(|failure| failure.rule.clause),
            ),
            policy.notes.len(),
        )
    };
    assert_eq!(
        outcome(format!(
            "<policy type='or'>{no}<policy type='and'>{yes}{yes}</policy></policy>"
        )),
        (Conforms, vec![], 0)
    );
    assert_eq!(
        outcome(format!("<policy type='or'>{no}{yes}</policy>\n{no}")),
        (Fails, vec!["line 3".to_owned()], 0)
    );
    assert_eq!(
        outcome(format!(
            "<policy type='or'>\n{no}\n<policy>{yes}{no}</policy></policy>"
        ))
        .1
        .len(),
        2
    );
    assert_eq!(
        outcome("<rule value='Format'>TIFF</rule>".to_owned()).0,
        Fails
    );
    assert_eq!(outcome(format!("{yes}{advice}")), (Conforms, vec![], 1));
    assert_eq!(
        outcome(format!("{no}{advice}")),
        (Fails, vec!["line 2".to_owned()], 1)
    );
}

#[test]
fn a_failed_policy_heads_the_report_of_a_sound_file() {
    let report = Scratch::new()
        .apply(&rule("Document/pageCount", ">", "5"), "good.pdf")
        .unwrap();
    let text = report.render(ReportFormat::Text);
    assert!(
        text.starts_with("good.pdf: does not conform to the policy") && text.contains("Found '1'."),
        "{text}"
    );
}

#[test]
fn what_is_not_understood_is_an_error_with_its_line() {
    let scratch = Scratch::new();
    let passing = rule("General/Format", "=", "PDF");
    for (content, cause) in [
        (
            format!(
                "<policy type='or'>{passing}{}</policy>",
                rule("Video/Wdith", "must not exist", "")
            ),
            "'Wdith' is unknown",
        ),
        (rule("General/Width", "=", "1"), "Video/Width"),
        (rule("Menu/Format", "exists", ""), "tracktype 'Menu'"),
        (rule("General/Format", "==", "PDF"), "operator '=='"),
        (rule("General/FileSize", "<", "1,5"), "'1,5' has no order"),
        (rule("General/Format", "starts with", ""), "needs a value"),
        (rule("Audio#0/Format", "=", "PCM"), "occurrence '0'"),
        (
            passing.replace("operator", "operater"),
            "no attribute 'operater'",
        ),
        (passing.replace("<rule", "<rule scope='mmt'"), "scope 'mmt'"),
        (passing.replace("rule", "Rule"), "cannot hold <Rule>"),
        ("<policy type='or'/>".to_owned(), "no rule"),
        (
            format!(
                "{}{passing}{}",
                "<policy>".repeat(999),
                "</policy>".repeat(999)
            ),
            "nested",
        ),
    ] {
        let error = scratch.apply(&content, "good.pdf").unwrap_err().to_string();
        assert!(
            error.contains("policy.xml: line 2: ") && error.contains(cause),
            "{error}"
        );
    }
    assert!(
        scratch
            .apply("", "good.pdf")
            .unwrap_err()
            .to_string()
            .contains("no rule and no extension")
    );
}

#[test]
fn a_policy_saved_on_windows_loads() {
    let text = format!(
        "\u{feff}<?xml version='1.0'?>\r\n<policy type='AND'>\r\n{}</policy>",
        rule("general/Format", "=", "PDF")
    );
    let bytes = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    Policy::load(Scratch::new().write("policy.xml", bytes)).unwrap();
}

#[test]
fn mediainfos_names_have_its_units_and_reach_every_track() {
    let (scratch, mut file) = (Scratch::new(), Matroska::default());
    let audio = matroska::master(
        0xe1,
        &[matroska::number(0x9f, 1), matroska::number(0x6264, 24)],
    );
    file.tracks
        .push([matroska::track(3, 2, "A_PCM/INT/BIG"), vec![audio]].concat());
    file.info
        .push(matroska::element(0x73a4, &(258u128 << 64).to_be_bytes()));
    scratch.write("a.mkv", file.build());
    let cases = [
        ("General/Format", "=", "Matroska", Conforms),
        ("General/Format_Version", ">=", "4", Conforms),
        ("General/UniqueID", "=", "4759259971017064316928", Conforms),
        ("General/UniqueID", "=", "4759259971017064316929", Fails),
        ("Audio/BitDepth", "must not contain", "24", Fails),
        (
            "General/extra/ErrorDetectionType",
            "=",
            "Per level 1",
            Conforms,
        ),
        ("General/Duration", "=", "0.12", Conforms),
        ("General/duration", "=", "120", Conforms),
        ("General/AudioCount", "=", "2", Conforms),
        ("General/ImageCount", "must not exist", "", Conforms),
        ("General/created", ">=", "2001-01-02", Conforms),
        ("General/created", ">", "2001-01-02", Fails),
        ("Video/Format", "=", "FFV1", Conforms),
        ("Video/Format_Version", "=", "3.4", Conforms),
        ("Video/FrameRate", "=", "25/1", Conforms),
        ("Video/width", "=", "8", Conforms),
        ("Video/extra/MaxSlicesCount", "=", "2", Conforms),
        ("Video/BitRate_Maximum", "must not exist", "", Undecided),
        ("Audio/BitDepth", "=", "24", Conforms),
        ("Audio#all/BitDepth", "=", "24", Fails),
        ("Audio#all/Format", "=", "PCM", Conforms),
        ("Audio#1/BitDepth", "=", "24", Fails),
        ("Audio#2/Format_Settings_Endianness", "=", "Big", Conforms),
        ("Audio#3/BitDepth", "=", "24", Fails),
    ];
    assert_rules(&scratch, "a.mkv", &cases);
}

#[test]
fn ffv1s_settings_come_from_its_record() {
    let scratch = Scratch::new();
    for (setting, expected) in [(1, [Conforms, Conforms]), (0, [Fails, Undecided])] {
        let record = Record {
            ec: setting,
            intra: setting,
            ..Record::default()
        }
        .build();
        let mut file = Matroska::default();
        file.tracks[0] = matroska::ffv1_track(&record, (WIDTH, HEIGHT));
        // The sample's frames end in CRCs, which this record may deny.
        file.blocks.retain(|block| block[3] != 0x81);
        scratch.write("a.mkv", file.build());
        let cases = [
            (
                "Video/extra/ErrorDetectionType",
                "=",
                "Per slice",
                expected[0],
            ),
            ("Video/Format_Settings_GOP", "=", "N=1", expected[1]),
            ("Video/DisplayAspectRatio", "=", "1.333", Conforms),
            ("Video/PixelAspectRatio", "=", "1", Conforms),
        ];
        assert_rules(&scratch, "a.mkv", &cases);
    }
}

#[test]
fn audio_streams_that_were_not_measured_leave_a_rule_undecided() {
    let (scratch, mut file) = (Scratch::new(), Matroska::default());
    let audio = |number| {
        [
            matroska::track(number, 2, "A_PCM/INT/BIG"),
            vec![matroska::master(0xe1, &[matroska::number(0x6264, 24)])],
        ]
        .concat()
    };
    file.tracks = vec![audio(1), audio(2)];
    scratch.write("a.mka", file.build());
    let report = crate::support::examine("a.mka", &file.build());
    assert!(crate::support::codes(&report).contains(&"file.first-stream-only"));
    let cases = [
        ("Audio/BitDepth", "=", "24", Conforms),
        ("Audio#all/BitDepth", "=", "24", Undecided),
        ("Audio#all/BitDepth", "=", "16", Fails),
        ("General/AudioCount", "=", "1", Undecided),
    ];
    assert_rules(&scratch, "a.mka", &cases);
}
