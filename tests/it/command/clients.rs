//! What Samvera, Islandora, Archivematica and fitsinn read.

use roxmltree::Document;

use super::{Desk, Run};
use crate::samples;

/// The elements at a path below the root, as `(toolname, text)`.
fn select(xml: &str, path: &str) -> Vec<(String, String)> {
    let document = Document::parse(xml).unwrap();
    let found = path
        .split('/')
        .fold(vec![document.root_element()], |nodes, name| {
            nodes
                .iter()
                .flat_map(|node| node.children())
                .filter(|child| child.has_tag_name(name))
                .collect()
        });
    found
        .iter()
        .map(|node| {
            (
                node.attribute("toolname").unwrap_or_default().into(),
                node.text().unwrap_or_default().into(),
            )
        })
        .collect()
}

fn desk() -> Desk {
    let desk = Desk::with(&[]);
    samples::all()
        .iter()
        .for_each(|(name, bytes)| desk.put(format!("in/{name}"), bytes));
    desk.put("in/unknown", b"\0\x01\x02\x03\x7f");
    desk
}

fn reports(desk: &Desk) -> Vec<String> {
    desk.list("out")
        .iter()
        .map(|name| desk.read(&format!("out/{name}")))
        .collect()
}

#[test]
fn every_report_has_what_the_clients_require() {
    let desk = desk();
    desk.ok("-i in -o out");
    for xml in reports(&desk) {
        assert!(
            xml.contains(r#"<fits xmlns="http://hul.harvard.edu/ois/xml/ns/fits/fits_output""#)
                && xml.contains("<tool toolname=")
        );
        assert_eq!(select(&xml, "identification/identity").len(), 1, "{xml}");
        assert!(
            !select(&xml, "identification/identity/tool").is_empty()
                && select(&xml, "toolOutput").len() == 1,
            "{xml}"
        );
        assert_eq!(
            select(&xml, "fileinfo/md5checksum")[0].0,
            "OIS File Information"
        );
        assert!(
            select(&xml, "fileinfo/fslastmodified")[0]
                .1
                .parse::<u64>()
                .unwrap()
                > 1_000_000_000_000
        );
        assert!(!xml.contains("Exiftool"));
    }
}

#[test]
fn the_paths_that_hyrax_reads_are_filled() {
    let desk = desk();
    desk.ok("-i in -o out");
    let reports = reports(&desk);
    for (genre, names) in [
        (
            "document",
            "title author language pageCount wordCount characterCount",
        ),
        (
            "image",
            "byteOrder compressionScheme imageWidth imageHeight colorSpace orientation",
        ),
        ("text", "charset markupBasis"),
        (
            "audio",
            "duration bitDepth sampleRate channels offset bitRate",
        ),
        (
            "video",
            "duration bitRate track/width track/height track/frameRate track/aspectRatio",
        ),
    ] {
        for name in names.split(' ') {
            assert!(
                reports
                    .iter()
                    .any(|xml| !select(xml, &format!("metadata/{genre}/{name}")).is_empty()),
                "{genre}/{name}"
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn called_as_fits_sh_it_fills_samveras_exiftool_selectors() {
    let desk = desk();
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_fits"), desk.path("fits.sh")).unwrap();
    let mut script = std::process::Command::new(desk.path("fits.sh"));
    assert_eq!(
        Run::of(
            script
                .current_dir(desk.path(""))
                .env_remove("FITS_HOME")
                .args(["-i", "in", "-o", "out"])
        )
        .code,
        0
    );
    let reports = reports(&desk);
    for path in [
        "fileinfo/created",
        "fileinfo/lastmodified",
        "metadata/image/exifVersion",
    ] {
        let tools: Vec<_> = reports
            .iter()
            .flat_map(|xml| select(xml, path))
            .map(|(tool, _)| tool)
            .collect();
        assert!(
            !tools.is_empty() && tools.iter().all(|tool| tool == "Exiftool"),
            "{path}: {tools:?}"
        );
    }
    assert!(
        reports
            .iter()
            .all(|xml| xml.contains(r#"<tool toolname="Exiftool" toolversion=""#))
    );
    assert!(desk.ok("in/unknown --legacy-tool-names").contains(&format!(
        r#""Exiftool" toolversion="FITS {}""#,
        fits::VERSION
    )));
}
