//! Paths in MediaTrace's tree.

use fits::conformance::Conformance::{self, Conforms, Fails, Undecided};
use fits::conformance::ReportFormat;

use super::Scratch;
use super::fields::{coloured_matroska, described_quicktime};
use crate::samples::image::simple;

#[track_caller]
fn assert_paths(name: &str, file: &[u8], prefix: &str, cases: &[(&str, &str, &str, Conformance)]) {
    let scratch = Scratch::new();
    scratch.write(name, file);
    for (path, operator, value, expected) in cases {
        let rule = format!(
            "<rule scope='mmt' value='{prefix}{path}' operator='{operator}'>{value}</rule>"
        );
        let report = scratch.apply(&rule, name).unwrap();
        let of_policy = report.parts.first().unwrap_or(&report);
        assert_eq!(
            of_policy.conformance(),
            *expected,
            "{rule}\n{}",
            report.render(ReportFormat::Text)
        );
    }
}

#[test]
fn a_path_leads_to_matroskas_elements() {
    let cases = [
        ("SeekHead/", "exists", "", Conforms),
        // Without the slash this names a value.
        ("SeekHead", "exists", "", Fails),
        ("Info/SegmentUID/", "exists", "", Fails),
        ("Info/Duration/Data", "=", "120.000", Conforms),
        ("Info/Duration/Data", ">", "120", Fails),
        (
            "Tracks/TrackEntry/Video/Colour/Primaries/Data",
            "=",
            "6",
            Conforms,
        ),
        ("Tracks/TrackEntry/CodecID/Data", "=", "V_FFV1", Conforms),
        ("Tracks/TrackEntry/TrackType/Data", "=", "2", Conforms),
        ("Tracks/TrackEntry/TrackType/Data", "=", "17", Fails),
        ("Tracks/Video/", "exists", "", Fails),
        ("Tags/Tag/SimpleTag/TagName/Data", "=", "TIMECODE", Conforms),
        ("Cluster/SimpleBlock/", "must not exist", "", Undecided),
        ("Info/Header/Size", "must not exist", "", Undecided),
    ];
    assert_paths("a.mkv", &coloured_matroska().build(), "Segment/", &cases);
}

#[test]
fn a_path_leads_to_quicktimes_boxes_by_code_or_by_name() {
    let file = described_quicktime();
    let by_code = [
        ("Video/Depth", "=", "24", Conforms),
        ("Video/Frame count", "=", "2", Fails),
        ("Video/m:colr/Color parameter type", "=", "nclc", Conforms),
        ("Video/m:colr/Primaries index", "=", "5", Conforms),
        ("Video/m:clap/apertureWidth_N", "=", "150", Conforms),
        ("Video/m:pasp", "must not exist", "", Fails),
        ("Video/m:gama", "must not exist", "", Conforms),
        ("Video/m:fiel/fields", "=", "1", Fails),
        ("Audio/Sample rate", "=", "48000", Conforms),
        ("Audio/m:chan", "must not exist", "", Undecided),
        ("TimeCode/Number of frames", "=", "25", Conforms),
    ];
    let descriptions = "m:moov/m:trak/m:mdia/m:minf/m:stbl/m:stsd/";
    assert_paths("a.mov", &file, descriptions, &by_code);
    let by_name = [
        ("Track Header/Track ID", "=", "3", Conforms),
        ("Track Header/Track ID", "=", "4", Fails),
        ("Media/Media Header/Time scale", "=", "48000", Conforms),
    ];
    assert_paths("a.mov", &file, "File header/Track/", &by_name);
}

#[test]
fn a_path_leads_to_the_header_of_dpx() {
    let cases = [
        ("Image information/Image orientation", "=", "0", Conforms),
        ("Image information/Image orientation", "=", "2", Fails),
        (
            "Image information/image element/Bit depth",
            "=",
            "10",
            Conforms,
        ),
        ("File information/Magic number", "=", "SDPX", Conforms),
        (
            "Image source information/Input device name",
            "=",
            "Telecine 4",
            Conforms,
        ),
        ("File information/Project", "exists", "", Undecided),
    ];
    assert_paths("a.dpx", &simple::dpx(), "Generic section header/", &cases);
}

#[test]
fn a_file_has_nothing_at_the_path_of_another_format() {
    let cases = [
        ("Segment/SeekHead/", "exists", "", Fails),
        ("m:moov", "must not exist", "", Conforms),
        ("Wave/Stream format/", "exists", "", Undecided),
    ];
    assert_paths("a.dpx", &simple::dpx(), "", &cases);
}
