//! What users have stored must open in every later release. The files here are never regenerated.

use std::time::Duration;

use fits::{Basis, Checksum, FitsOutput, Severity, Status, Verdict};

#[test]
fn a_report_of_format_1_opens_whole() {
    let stored = include_str!("report-1.xml").replace("\r\n", "\n");
    let report = FitsOutput::from_xml(&stored).unwrap();
    assert_eq!(
        (report.identity().puid(), report.identity().basis()),
        (Some("fmt/101"), Some(Basis::Signature))
    );
    assert_eq!(
        (report.verdict(), report.findings()[0].code()),
        (Verdict::Damaged, "xml.cut-short")
    );
    assert_eq!(report.checksum(Checksum::Sha256).map(str::len), Some(64));
    assert_eq!(report.to_xml(), stored);
}

#[test]
fn a_report_of_a_later_format_is_refused() {
    let later = include_str!("report-1.xml").replace("reportFormat=\"1\"", "reportFormat=\"2\"");
    assert!(
        FitsOutput::from_xml(later)
            .unwrap_err()
            .to_string()
            .contains("later release")
    );
}

#[test]
fn a_package_of_format_1_opens() {
    let document = fits::mets::Document::read(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/it/stored/mets-1.xml"
    ))
    .unwrap();
    assert_eq!(
        (&document.files[0].href[..], &document.datasets[0].files[..]),
        ("a.xml", &[0][..])
    );
    assert_eq!(
        document.files[0].report.as_ref().unwrap().verdict(),
        Verdict::Damaged
    );
}

/// As Harvard's FITS writes: its own spellings, values that are not of their type, and elements that we lack.
const HARVARD: &str = r#"<f:fits xmlns:f="http://hul.harvard.edu/ois/xml/ns/fits/fits_output" version="1.6.0" timestamp="1/2/23, 8:32 PM">
  <f:identification status="CONFLICT"><f:identity format="A" mimetype="audio/a"/><f:identity format="B" mimetype="audio/b"/></f:identification>
  <f:fileinfo><f:size toolname="Jhove" toolversion="1">5</f:size><f:created toolname="Exiftool" toolversion="12">0000:00:00 00:00:00</f:created></f:fileinfo>
  <f:filestatus><f:message toolname="Jhove" toolversion="1">Bad chunk severity=error offset=48</f:message></f:filestatus>
  <f:metadata><f:audio><f:duration toolname="NLNZ" toolversion="3" status="CONFLICT">0:2:23:321</f:duration>
    <f:bitRate toolname="Exiftool" toolversion="12" status="SINGLE_RESULT">64 kbps</f:bitRate><f:milliseconds>143321</f:milliseconds>
    <f:standard><aes:audioObject xmlns:aes="http://www.aes.org/audioObject" ID="x"/></f:standard></f:audio></f:metadata></f:fits>"#;

#[test]
fn a_report_of_harvards_fits_is_typed_where_it_can_be_and_loses_nothing() {
    let report = FitsOutput::from_xml(HARVARD).unwrap();
    let (audio, info, finding) = (
        report.audio().unwrap(),
        report.file_info(),
        &report.findings()[0],
    );
    assert_eq!(
        (
            report.identification_status(),
            info.size.status(),
            audio.duration.status()
        ),
        (Status::Conflict, Status::Agreed, Status::Conflict)
    );
    assert_eq!(
        (audio.duration.value(), audio.bit_rate.value()),
        (Some(&Duration::from_millis(143_321)), Some(&64_000))
    );
    assert_eq!(
        (info.created.value(), finding.severity(), finding.offset()),
        (None, Severity::Error, Some(48))
    );
    let xml = report.to_xml();
    for kept in [
        ">0000:00:00 00:00:00<",
        ">64 kbps<",
        "<milliseconds>143321<",
        "<aes:audioObject xmlns:aes=",
    ] {
        assert!(xml.contains(kept), "{kept}");
    }
}

#[cfg(unix)]
#[test]
fn records_of_format_1_are_resumed_from() {
    use fits::batch::{Batch, Format};
    for (format, stored) in [
        (Format::JsonLines, include_str!("records-1.jsonl")),
        (Format::Csv, include_str!("records-1.csv")),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let (file, output) = (folder.path().join("a.txt"), folder.path().join("out"));
        std::fs::write(&file, "one\n").unwrap();
        let modified = std::time::UNIX_EPOCH + Duration::from_secs(1_700_000_000);
        std::fs::File::options()
            .write(true)
            .open(&file)
            .unwrap()
            .set_modified(modified)
            .unwrap();
        std::fs::write(
            &output,
            stored.replace("/archive", folder.path().to_str().unwrap()),
        )
        .unwrap();
        let totals = Batch::new(&crate::support::FITS)
            .input(file)
            .format(format)
            .output(&output)
            .resume(true)
            .run(|_| {})
            .unwrap();
        assert_eq!((totals.unchanged, totals.sound), (1, 1), "{format:?}");
        if format == Format::Csv {
            let rows = csv::ReaderBuilder::new()
                .has_headers(false)
                .flexible(true)
                .from_path(&output);
            let rows = Vec::from_iter(rows.unwrap().into_records().map(Result::unwrap));
            let added =
                |row: &csv::StringRecord| Vec::from_iter(row.iter().skip(23).take(3)).join(",");
            assert_eq!((rows.len(), rows[1].len()), (2, rows[0].len()));
            assert_eq!(
                [added(&rows[0]), added(&rows[1])],
                ["depth,impact,deep", ",,false"]
            );
        }
    }
}
