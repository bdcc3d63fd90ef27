//! Reports read back from JSON.

use fits::{Checksum, Depth, Fits, FitsOutput, Impact, Status, Verdict};
use serde_json::{Value, json};

use crate::samples;
use crate::support::examine;

const RELEASE_0_1: &str = include_str!("../stored/records-1.jsonl");

#[track_caller]
fn read_back(report: &FitsOutput) -> FitsOutput {
    let json = report.to_json();
    let read = FitsOutput::from_json(&json).unwrap_or_else(|error| panic!("{error}: {json}"));
    assert_eq!(read.to_json(), json);
    assert_eq!(
        (read.verdict(), read.depth(), read.impact()),
        (report.verdict(), report.depth(), report.impact())
    );
    read
}

#[test]
fn the_report_on_every_sample_whole_or_cut_reads_back_as_the_same_json() {
    let builder = Fits::builder().checksums([Checksum::Md5, Checksum::Sha256]);
    let fits = builder.display_tool_output(true).build().unwrap();
    for (name, bytes) in samples::all() {
        for bytes in [&bytes[..], &bytes[..bytes.len() / 2]] {
            read_back(&fits.examine_bytes(name, bytes).unwrap());
        }
    }
}

#[test]
fn the_json_of_release_0_1_opens_whole() {
    let report = FitsOutput::from_json(RELEASE_0_1).unwrap();
    assert_eq!(report.to_json(), RELEASE_0_1.trim_end());
    assert_eq!((report.verdict(), report.depth()), (Verdict::Sound, None));
    assert_eq!(report.identity().puid(), Some("x-fmt/111"));
    assert_eq!(report.text().unwrap().line_count.value(), Some(&1));
}

#[test]
fn depth_and_impact_are_in_the_json_and_its_schema() {
    let (sound, cut) = (
        examine("a.txt", b"one\n"),
        examine("a.xml", b"<?xml version='1.0'?><a>"),
    );
    assert_eq!(read_back(&sound).depth(), Some(Depth::Decoded));
    assert_eq!(read_back(&cut).impact(), Some(Impact::Lost));
    let schema: Value = serde_json::from_str(&FitsOutput::json_schema()).unwrap();
    for (report, member, word) in [(sound, "depth", "decoded"), (cut, "impact", "content-lost")] {
        let allowed = &schema["$defs"]["report"]["properties"][member]["enum"];
        assert!(allowed.as_array().unwrap().contains(&json!(word)));
        assert_eq!(json!(report)[member], word);
    }
}

#[test]
fn conflicts_keep_every_side_and_a_disputed_pass_stays_damaged() {
    let side = |name: &str, tool: &str, value: &str| {
        format!("<{name} toolname='{tool}' toolversion='1' status='CONFLICT'>{value}</{name}>")
    };
    let both = |name, first, second| side(name, "A", first) + &side(name, "B", second);
    let xml = format!(
        "<fits xmlns='http://hul.harvard.edu/ois/xml/ns/fits/fits_output'>\
         <identification><identity format='F' mimetype='image/f'>{}</identity></identification>\
         <fileinfo>{}</fileinfo><filestatus>{}</filestatus>\
         <metadata><image>{}{}</image></metadata></fits>",
        both("version", "1", "2"),
        both("created", "never", "2020-01-02"),
        both("valid", "true", "false"),
        both("exposureTime", "1/3", "0.5"),
        both("novelty", "x", "y"),
    );
    let read = read_back(&FitsOutput::from_xml(xml).unwrap());
    let exposure = &read.image().unwrap().exposure_time;
    assert_eq!(
        (read.verdict(), exposure.status()),
        (Verdict::Damaged, Status::Conflict)
    );
    assert_eq!(
        Vec::from_iter(exposure.values().map(|time| time.to_string())),
        ["1/3", "1/2"]
    );
    assert_eq!(exposure.reports()[1].tools()[0].name(), "B");
}

#[test]
fn what_is_not_a_report_of_a_known_format_is_refused() {
    let changed = |member: &str, value: Value| {
        let mut record: Value = serde_json::from_str(RELEASE_0_1).unwrap();
        record[member] = value;
        record.to_string()
    };
    for (json, cause) in [
        (changed("reportFormat", json!(2)), "later release"),
        (changed("identities", json!([])), "'identities'"),
        (changed("fileInfo", json!({ "size": -1 })), "'size'"),
        (changed("findings", json!([7])), "'code'"),
        (changed("valid", json!(false)), "contradicts"),
        (
            json!({ "reportFormat": 1, "path": "/a", "error": "gone" }).to_string(),
            "gone",
        ),
        ("[]".to_owned(), "not a FITS report"),
        (RELEASE_0_1[..500].to_owned(), "JSON"),
    ] {
        let error = FitsOutput::from_json(json).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(FitsOutput::from_json(changed("addedLater", json!(1))).is_ok());
}
