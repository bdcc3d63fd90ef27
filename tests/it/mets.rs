//! METS packages.

use std::fs;
use std::path::{Path, PathBuf};

use fits::mets::{self, DiscrepancyKind, Document, Package};
use fits::{Checksum, DateTime};
use tempfile::TempDir;

use crate::support::FITS;

const ODD: &str = "run 1/deep/a&b #1%20é?.txt";

fn folder() -> (TempDir, PathBuf) {
    let top = tempfile::tempdir().unwrap();
    let folder = top.path().join("study");
    fs::create_dir_all(folder.join("run 1/deep")).unwrap();
    fs::create_dir_all(folder.join("unused")).unwrap();
    for name in ["loose.txt", "run 1/b.txt", ODD] {
        fs::write(folder.join(name), "text\n").unwrap();
    }
    fs::write(top.path().join("outside.txt"), "text\n").unwrap();
    (top, folder)
}

fn save(package: &Package) -> PathBuf {
    let document = package.folder.join("mets.xml");
    package.save(&FITS, &document, |_| {}).unwrap();
    document
}

fn differences(folder: &Path, document: &Path) -> Vec<(DiscrepancyKind, String)> {
    mets::verify(folder, document)
        .unwrap()
        .into_iter()
        .map(|found| (found.kind, found.path.to_string_lossy().into_owned()))
        .collect()
}

#[test]
fn a_package_reads_back_as_it_was_described() {
    let (top, folder) = folder();
    let description = r#"{ "version": 1, "institution": "An archive", "abstract": "<b> & more", "authors": ["A", "B"],
        "start": "2011-12-31 13:55:00", "parameters": { "beamline": 7 }, "datasets": { "run 1": { "title": "First run" } } }"#;
    fs::write(
        top.path().join("about.json"),
        format!("\u{feff}{description}"),
    )
    .unwrap();
    let document = Document::read(save(
        &Package::described(&folder, top.path().join("about.json")).unwrap(),
    ))
    .unwrap();

    let experiment = &document.experiment;
    assert_eq!(
        (document.institution.as_deref(), experiment.title.as_deref()),
        (Some("An archive"), Some("study"))
    );
    assert_eq!(
        (experiment.summary.as_deref(), experiment.start),
        (Some("<b> & more"), DateTime::parse("2011-12-31T13:55:00"))
    );
    assert_eq!(
        (&experiment.authors[1][..], &experiment.parameters[0]),
        ("B", &("beamline".into(), "7".into()))
    );
    let datasets: Vec<_> = document
        .datasets
        .iter()
        .map(|dataset| {
            (
                dataset.description.title.as_deref().unwrap(),
                &dataset.files[..],
            )
        })
        .collect();
    assert_eq!(
        datasets,
        [("study", &[0][..]), ("First run", &[1, 2]), ("unused", &[])]
    );

    let file = &document.files[2];
    assert_eq!(
        (&file.id[..], &file.href[..], file.size),
        (
            "F-3",
            "run%201/deep/a%26b%20%231%2520%C3%A9%3F.txt",
            Some(5)
        )
    );
    let report = file.report.as_ref().unwrap();
    assert_eq!(
        file.checksum,
        Some((
            Checksum::Md5,
            report.checksum(Checksum::Md5).unwrap().into()
        ))
    );
    assert_eq!(
        (
            report.file_info().file_path.value().unwrap().as_str(),
            report.identity().puid()
        ),
        (ODD, Some("x-fmt/111"))
    );
}

#[test]
fn a_wrong_description_names_its_fault() {
    let (top, folder) = folder();
    for (description, fault) in [
        (r#"{ "titel": "x" }"#, "titel"),
        (r#"{ "start": "01/02/2024" }"#, "the year first"),
        (r#"{ "version": 2 }"#, "version 2"),
        (r#"{ "parameters": { "two words": 1 } }"#, "two words"),
        (r#"{ "datasets": { "run 2": {} } }"#, "run 2"),
    ] {
        fs::write(top.path().join("about.json"), description).unwrap();
        let written = Package::described(&folder, top.path().join("about.json"))
            .and_then(|package| package.write(&FITS, Vec::new(), |_| {}));
        assert!(
            written.unwrap_err().to_string().contains(fault),
            "{description}"
        );
    }
}

#[test]
fn verifying_names_each_missing_changed_and_unlisted_file() {
    let (_top, folder) = folder();
    save(&Package::new(&folder));
    let document = save(&Package::new(&folder));
    assert_eq!(differences(&folder, &document), []);
    fs::remove_file(folder.join("loose.txt")).unwrap();
    fs::write(folder.join(ODD), "next\n").unwrap();
    fs::write(folder.join("unused/.fits-new.partial"), "").unwrap();
    let wanted = [
        (DiscrepancyKind::Missing, "loose.txt"),
        (DiscrepancyKind::Changed, ODD),
        (DiscrepancyKind::Unlisted, "unused/.fits-new.partial"),
    ];
    assert_eq!(
        differences(&folder, &document),
        wanted.map(|(kind, path)| (kind, path.to_owned()))
    );
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_folder_is_read() {
    let (top, folder) = folder();
    let outside = top.path().join("outside.txt").display().to_string();
    std::os::unix::fs::symlink(&outside, folder.join("link")).unwrap();
    std::os::unix::fs::symlink("..", folder.join("up")).unwrap();
    let document = save(&Package::new(&folder));
    assert_eq!(
        (
            Document::read(&document).unwrap().files.len(),
            differences(&folder, &document)
        ),
        (3, vec![])
    );
    // The outside file has the listed content, so it would pass if it were read.
    let text = fs::read_to_string(&document).unwrap();
    for href in [
        "../outside.txt",
        "%2e%2e%2foutside.txt",
        &outside,
        &format!("file://{outside}"),
        "tardis://../outside.txt",
        "link",
        "up/outside.txt",
    ] {
        fs::write(
            &document,
            text.replace("href=\"loose.txt\"", &format!("href=\"{href}\"")),
        )
        .unwrap();
        assert_eq!(
            differences(&folder, &document)[0].0,
            DiscrepancyKind::Missing,
            "{href}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_link_or_special_file_is_named_if_it_was_added() {
    let (_top, folder) = folder();
    std::os::unix::fs::symlink("..", folder.join("old: link")).unwrap();
    let document = save(&Package::new(&folder));
    std::os::unix::fs::symlink("nowhere", folder.join("new")).unwrap();
    std::os::unix::net::UnixListener::bind(folder.join("socket")).unwrap();
    assert_eq!(
        differences(&folder, &document),
        ["new", "socket"].map(|path| (DiscrepancyKind::Unlisted, path.into()))
    );
    // As in release 0.1, which kept no record of what it left out.
    let text = fs::read_to_string(&document).unwrap();
    fs::write(&document, text.replace("mets:left-out:", "other:")).unwrap();
    assert_eq!(
        differences(&folder, &document),
        ["new", "old: link", "socket"].map(|path| (DiscrepancyKind::Warning, path.into()))
    );
}

#[test]
fn leftovers_are_never_content_and_abandoned_ones_are_removed() {
    let (_top, folder) = folder();
    let abandoned = ".fits-killed.partial";
    let kept = [
        ".fits-active.partial",
        ".fits-a.csv.records.partial",
        "run 1/.fits-abcdef.partial",
        ".fits-folder.partial/a",
    ];
    fs::create_dir(folder.join(".fits-folder.partial")).unwrap();
    for name in kept.into_iter().chain([abandoned]) {
        fs::write(folder.join(name), "<mets").unwrap();
    }
    let active = fs::File::open(folder.join(kept[0])).unwrap();
    active.lock().unwrap();
    let path = save(&Package::new(&folder));
    let document = Document::read(&path).unwrap();
    assert_eq!((document.files.len(), document.datasets.len()), (3, 3));
    assert!(!folder.join(abandoned).exists() && kept.iter().all(|name| folder.join(name).exists()));
    assert_eq!(differences(&folder, &path), []);
}

#[test]
fn each_file_has_a_digest_event_and_all_events_name_the_agent() {
    let (_top, folder) = folder();
    let text = fs::read_to_string(save(&Package::new(&folder))).unwrap();
    let document = roxmltree::Document::parse(&text).unwrap();
    let values = |name: &str| -> Vec<_> {
        let named = document
            .descendants()
            .filter(|node| node.tag_name().name() == name);
        named.filter_map(|node| node.text()).collect()
    };
    let events = [
        "message digest calculation",
        "format identification",
        "validation",
    ];
    assert_eq!(values("eventType"), events.repeat(3));
    assert_eq!(
        values("linkingEventIdentifierValue"),
        values("eventIdentifierValue")
    );
    assert_eq!(
        values("linkingAgentIdentifierValue"),
        values("agentIdentifierValue").repeat(9)
    );
    assert_eq!(values("agentVersion"), [fits::VERSION]);
}

#[test]
fn a_file_of_the_package_is_never_written_over() {
    let (_top, folder) = folder();
    let notes = "See http://www.loc.gov/METS/\n";
    fs::write(folder.join("loose.txt"), notes).unwrap();
    assert!(
        Package::new(&folder)
            .save(&FITS, folder.join("loose.txt"), |_| {})
            .is_err()
    );
    assert_eq!(fs::read_to_string(folder.join("loose.txt")).unwrap(), notes);
}

/// With each of the ways in which MyTARDIS's own documents break the schemas.
const LENIENT: &str = r#"<mets xmlns="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="mets">
  <dmdSec ID="E-1"><mdWrap MDTYPE="MODS"><xmlData><m:mods xmlns:m="http://www.loc.gov/mods/v3">
    <t:tardis xmlns:t="http://tardisdates.com/"><t:endTime>2020-01-02 03:04:05</t:endTime></t:tardis>
  </m:mods></xmlData></mdWrap></dmdSec>
  <amdSec><techMD ID="A-1"><mdWrap MDTYPE="OTHER" OTHERMDTYPE="TARDISDATAFILE"><xmlData>
    <t:datafile xmlns:t="urn:example"><t:seconds>10.0</t:seconds></t:datafile></xmlData></mdWrap></techMD></amdSec>
  <fileSec><fileGrp><file ID="F-1" ADMID="A-1" CHECKSUM="text/plain" CHECKSUMTYPE="MD5" SIZE="5">
    <FLocat LOCTYPE="URL" x:href="tardis://deep/a.txt"/></file></fileGrp></fileSec>
  <structMap><div DMDID="E-1"><div TYPE="dataset"><fptr FILEID="F-1"/></div></div></structMap></mets>"#;

#[test]
fn the_profiles_own_invalid_form_is_read_but_never_verifies_without_a_digest() {
    let top = tempfile::tempdir().unwrap();
    let path = top.path().join("mets.xml");
    fs::write(&path, LENIENT).unwrap();
    let document = Document::read(&path).unwrap();
    assert_eq!(
        (document.experiment.end, &document.files[0].checksum),
        (DateTime::parse("2020-01-02T03:04:05"), &None)
    );
    let set = &document.files[0].parameter_sets[0];
    assert_eq!(
        (&set.namespace[..], &set.parameters[0].1[..]),
        ("urn:example", "10.0")
    );
    fs::create_dir(top.path().join("deep")).unwrap();
    fs::write(top.path().join("deep/a.txt"), "text\n").unwrap();
    assert_eq!(
        differences(top.path(), &path),
        [(DiscrepancyKind::Unverified, "deep/a.txt".into())]
    );

    for broken in [&LENIENT[..LENIENT.len() - 9], "<other/>"] {
        fs::write(&path, broken).unwrap();
        assert!(mets::verify(&top, &path).is_err());
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_exits_3_when_the_folder_differs() {
    let desk = crate::command::Desk::with(&[("d/a.txt", "one\n")]);
    desk.ok("mets d -o m.xml --title Study --checksum sha256");
    assert!(
        desk.read("m.xml").contains("CHECKSUMTYPE=\"SHA-256\"")
            && desk.ok("mets d --verify m.xml").is_empty()
    );
    desk.put("d/a.txt", "two\n");
    let run = desk.fits("mets d --verify m.xml");
    assert!(
        run.code == 3 && run.out.starts_with("changed: a.txt: its SHA-256 is"),
        "{}",
        run.out
    );
}
