//! MediaConch's rules: how they are read, and what their operators mean.

mod fields;
mod traces;

use fits::conformance::Conformance::{self, Conforms, Fails, Undecided};
use fits::conformance::{Policy, ReportFormat, Request, Shell};

use super::files::Scratch;
use crate::samples::audio::flac::{self, Flac};
use crate::samples::video::ffv1::{HEIGHT, Record, WIDTH};
use crate::samples::video::matroska::{self, Matroska};
use crate::support::FITS;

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
        (rule("General/width", "=", "1"), "Video/width"),
        (rule("Sound/Format", "exists", ""), "tracktype 'Sound'"),
        (rule("General/Format", "==", "PDF"), "operator '=='"),
        (rule("General/size", "<", "1,5"), "'1,5' has no order"),
        (rule("General/format", "starts with", ""), "needs a value"),
        (rule("Audio#0/Format", "=", "PCM"), "occurrence '0'"),
        (passing.replace("<rule", "<rule scope='mt'"), "scope 'mt'"),
        (passing.replace("rule", "Rule"), "cannot hold <Rule>"),
        ("<policy><policy/></policy>".to_owned(), "no rule"),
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
fn a_policy_loads_alike_however_it_was_saved() {
    let scratch = Scratch::new();
    let failing = rule("general/Format", "=", "Café");
    for end in ["\n", "\r\n", "\r"] {
        let text = format!("<?xml version='1.0'?>{end}<policy type='AND'>{end}{failing}</policy>");
        let marked = format!("\u{feff}{text}");
        for bytes in [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ] {
            let mut request = Request::new(scratch.path("good.pdf"));
            request.policy = Some(Policy::load(scratch.write("policy.xml", bytes)).unwrap());
            let report = Shell::new(FITS.clone()).check(&request).unwrap();
            let rule = &report.parts[0].failures[0].rule;
            assert_eq!(rule.clause, "line 3");
            assert_eq!(rule.requirement, "General/Format = Café.");
        }
    }
}

/// An FFV1 track, a 16-bit PCM track and a FLAC track.
fn mixed_audio() -> Scratch {
    let (scratch, mut file) = (Scratch::new(), Matroska::default());
    let audio = matroska::master(0xe1, &[matroska::number(0x6264, 24)]);
    let config = [
        &b"fLaC"[..],
        &flac::block(0, true, &Flac::default().stream_info()),
    ]
    .concat();
    let config = matroska::element(0x63a2, &config);
    file.tracks
        .push([matroska::track(3, 2, "A_FLAC"), vec![audio, config]].concat());
    scratch.write("a.mkv", file.build());
    scratch
}

#[test]
fn each_operator_has_its_reach_over_several_tracks() {
    let cases = [
        ("Audio/Format", "=", "FLAC", Conforms),
        ("Audio/Format", "!=", "FLAC", Fails),
        ("Audio/Format", "!=", "PCM", Fails),
        ("Audio/Format", "!=", "AAC", Conforms),
        ("Audio#any/Format", "!=", "FLAC", Conforms),
        ("Audio#1/Format", "!=", "FLAC", Conforms),
        ("Audio#3/Format", "!=", "FLAC", Fails),
        ("Audio/Format", "starts with", "P", Conforms),
        ("Audio/Format", "starts with", "F", Conforms),
        ("Audio/Format", "must not start with", "F", Fails),
        ("Audio/Format_Settings_Sign", "!=", "Unsigned", Conforms),
        ("Audio#all/Format_Settings_Sign", "exists", "", Fails),
        ("Audio/StreamOrder", ">", "1", Conforms),
        ("Audio/StreamOrder", ">", "2", Fails),
        ("Image/Width", "!=", "5", Fails),
        ("Image/Width", "must not start with", "5", Conforms),
        ("Image/Format_Compression", "must not exist", "", Conforms),
    ];
    assert_rules(&mixed_audio(), "a.mkv", &cases);
}

#[test]
fn mediainfos_fields_compare_as_mediaconch_has_it() {
    let cases = [
        ("Video/FrameRate", "=", "25.000", Conforms),
        ("Video/FrameRate", "=", "25", Conforms),
        ("Video/FrameRate", "=", "25/1", Fails),
        ("Video/FrameRate", "=", "", Fails),
        ("Video/FrameRate", "<", "100", Conforms),
        ("Video/Format", "=", "FFV1 ", Fails),
        ("Video/Format", ">", "A", Conforms),
        ("General/File_Modified_Date", "<", "2001-01-01", Fails),
        ("General/File_Modified_Date", ">", "2001-01-01", Conforms),
        // MediaInfo has its own way to a track's duration, which is 0.12 seconds.
        ("Video/Duration", "exists", "", Conforms),
        ("Video/Duration", "<", "1", Conforms),
        ("Video/Duration", ">", "0.119", Undecided),
        ("Video/Duration", "=", "0.120", Undecided),
        ("Video/Duration", "=", "5.000", Fails),
    ];
    assert_rules(&mixed_audio(), "a.mkv", &cases);
}

#[test]
fn a_trace_path_changes_how_the_whole_policy_compares() {
    let scratch = mixed_audio();
    for (field, operator, value, expected) in [
        ("Video/FrameRate", "=", "25.000", Conforms),
        ("Video/FrameRate", "=", "25", Fails),
        ("Video/FrameRate", ">=", "25", Conforms),
        ("Video/frameRate", "=", "25", Conforms),
        ("Video/Format", ">", "A", Fails),
        ("Audio/Format", "starts with", "P", Conforms),
        ("Audio/Format", "starts with", "F", Fails),
        ("Audio#all/Format", "exists", "", Undecided),
    ] {
        let content = rule(field, operator, value) + "<rule scope='mmt' value='Segment/'/>";
        let report = scratch.apply(&content, "a.mkv").unwrap().parts.remove(0);
        assert_eq!(report.conformance(), expected, "{content}");
    }
}

#[test]
fn an_undecided_rule_counts_only_where_it_could_change_the_outcome() {
    let scratch = mixed_audio();
    let yes = rule("Video/Format", "=", "FFV1");
    let no = rule("Video/Format", "=", "AVC");
    let open = rule("Video/HDR_Format", "must not exist", "");
    for (kind, other, expected) in [
        ("or", &yes, Conforms),
        ("or", &no, Undecided),
        ("and", &yes, Undecided),
        ("and", &no, Fails),
    ] {
        let content = format!("<policy type='{kind}'>{open}{other}</policy>");
        let report = scratch.apply(&content, "a.mkv").unwrap().parts.remove(0);
        assert_eq!(report.conformance(), expected, "{content}");
    }
}

#[test]
fn a_failed_rule_says_what_was_found() {
    let scratch = mixed_audio();
    for (field, value, found) in [
        ("Audio/Format", "AAC", "Found 'PCM', 'FLAC'."),
        ("Audio#3/Format", "AAC", "Found no Audio track 3."),
        ("Image/Width", "1", "Found no Image track."),
        ("Video/colour_range", "Full", "Found no value."),
        ("Video/Format", "FFV1 ", "Found 'FFV1'. The spaces count."),
    ] {
        let report = scratch.apply(&rule(field, "=", value), "a.mkv").unwrap();
        let detail = &report.parts[0].failures[0].breaches[0].detail;
        assert!(detail.starts_with(found), "{detail}");
    }
}

#[test]
fn what_mediaconch_passes_over_loads_and_is_pointed_out() {
    let scratch = Scratch::new();
    let passing = rule("General/Format", "=", "PDF");
    let of_policy = |content: &str| scratch.apply(content, "good.pdf").unwrap().parts.remove(0);

    let misspelt = of_policy(&passing.replace("tracktype", "tractype"));
    assert_eq!(misspelt.conformance(), Undecided);
    assert!(
        misspelt.not_run[0]
            .reason
            .contains("no attribute 'tractype'")
    );

    let failing = rule("General/Format", "=", "TIFF");
    let untidy = of_policy(&format!(
        "<policy type='or' by='me'><policy/>{failing}</policy>"
    ));
    assert_eq!(untidy.conformance(), Fails);
    assert!(untidy.notes[0].contains("no attribute 'by'") && untidy.notes[1].contains("no rule"));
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
        ("Video/frameRate", "=", "25/1", Conforms),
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
            ("Video/PixelAspectRatio", "=", "1.000", Conforms),
        ];
        assert_rules(&scratch, "a.mkv", &cases);
    }
}

#[test]
fn the_report_has_the_first_audio_stream_and_mediainfos_fields_have_all() {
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
        ("Audio/bitDepth", "=", "24", Conforms),
        ("Audio#all/bitDepth", "=", "24", Undecided),
        ("Audio#all/bitDepth", "=", "16", Fails),
        ("Audio#2/bitDepth", "=", "16", Undecided),
        ("Audio#all/BitDepth", "=", "24", Conforms),
        ("General/AudioCount", "=", "2", Conforms),
    ];
    assert_rules(&scratch, "a.mka", &cases);
}
