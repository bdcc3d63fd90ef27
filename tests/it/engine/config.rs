//! FITS's configuration files.

use fits::{Checksum, Error, Fits, FitsOutput, Outcome};

use super::{formats, general, only, other, report, tool};

const PACKAGE: &str = "edu.harvard.hul.ois.fits.tools";

fn load(files: &[(&str, &[u8])]) -> Result<Fits, Error> {
    let folder = tempfile::tempdir().unwrap();
    files
        .iter()
        .for_each(|(name, content)| std::fs::write(folder.path().join(name), content).unwrap());
    Fits::builder()
        .config_file(folder.path().join("fits.xml"))?
        .build()
}

fn configured(body: &str) -> Result<Fits, Error> {
    load(&[(
        "fits.xml",
        format!("<fits_configuration>\n{body}\n</fits_configuration>").as_bytes(),
    )])
}

fn ran(report: &FitsOutput, name: &str) -> bool {
    report
        .statistics()
        .unwrap()
        .tools
        .iter()
        .any(|(tool, outcome)| tool.name() == name && matches!(outcome, Outcome::Ran(_)))
}

#[test]
fn java_classes_order_and_filter_our_tools() {
    let fits = configured(&format!(
        r#"<tools><tool class="{PACKAGE}.oisfileinfo.FileInfo"/>
        <tool class="{PACKAGE}.fileutility.FileUtility" exclude-exts="LOG, md"/>
        <tool class="{PACKAGE}.jhove.Jhove" include-exts="md"/></tools>"#
    ))
    .unwrap();
    assert_eq!(fits.tools().next().unwrap().name(), "OIS File Information");
    for (name, runs) in [("a.txt", true), ("a.log", false), ("a.md", true)] {
        let report = fits.examine_bytes(name, b"Hello\n").unwrap();
        assert_eq!(
            (ran(&report, "fits-text"), ran(&report, "fits-pronom")),
            (runs, false),
            "{name}"
        );
    }
}

#[test]
fn the_output_keys_take_effect() {
    let fits = configured(
        r#"<output><enable-statistics>FALSE</enable-statistics><display-tool-output> true </display-tool-output>
        <checksum-exclusions exclude-exts="log"/></output>"#,
    )
    .unwrap();
    let report = fits.examine_bytes("a.log", b"Hello\n").unwrap();
    assert_eq!(
        (report.statistics(), report.checksum(Checksum::Md5)),
        (None, None)
    );
    assert!(report.to_xml().contains("<output>"));
    let unsummed = configured("<output><enable-checksum>false</enable-checksum></output>").unwrap();
    assert_eq!(
        unsummed
            .examine_bytes("a.txt", b"Hello\n")
            .unwrap()
            .checksum(Checksum::Md5),
        None
    );
}

#[test]
fn a_key_with_no_meaning_gets_one_warning() {
    let fits = configured(&format!(
        r#"<tools><tool class="{PACKAGE}.droid.Droid" classpath-dirs="a"/><tool class="org.example.Own" classpath-dirs="b"/></tools>
        <output><dataConsolidator/></output><droid_sigfile>absent.xml</droid_sigfile>"#
    ))
    .unwrap();
    let mentions = |key| {
        fits.warnings()
            .iter()
            .filter(|warning| warning.contains(key))
            .count()
    };
    assert_eq!(
        [
            "classpath-dirs",
            "org.example.Own",
            "dataConsolidator",
            "absent.xml"
        ]
        .map(mentions),
        [1; 4]
    );
    assert_eq!(fits.warnings().len(), 4);
}

#[test]
fn a_wrong_value_is_an_error_with_its_line() {
    for body in [
        "<output>\n<report-conflicts>maybe</report-conflicts></output>",
        "<process>\n<max-threads>0</max-threads></process>",
        "\n<droid_read_limit read-limit-kb='lots'/>",
        "<tools>\n<tool/></tools>",
        "\n<output></process>",
    ] {
        let error = configured(body).unwrap_err();
        assert!(
            error.line() == Some(3) && error.path().unwrap().ends_with("fits.xml"),
            "{error}"
        );
    }
}

#[test]
fn a_file_is_read_however_it_was_saved() {
    let text = "\r\n<?xml version='1.0'?>\r\n<!-- é -->\r\n<fits_configuration><enable-statistics>false</enable-statistics></fits_configuration>";
    let utf16 = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let latin: Vec<u8> = text
        .replace("'1.0'", "'1.0' encoding='ISO-8859-1'")
        .chars()
        .map(|c| c as u8)
        .collect();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        utf16(&format!("\u{feff}{text}")),
        utf16(text),
        latin,
    ] {
        assert_eq!(
            load(&[("fits.xml", &bytes)])
                .unwrap()
                .examine_bytes("a", b"a")
                .unwrap()
                .statistics(),
            None
        );
    }
}

#[test]
fn a_sites_map_respells_values() {
    let map = br#"<fitsXmlMap><tool name="JHOVE"><mime type="text/plain">
        <element name="CHARSET"><map from="US-ASCII" to="ASCII"/></element>
        <element name="linebreak"><map from="LF" to="Unix"/></element>
        <element name="identity"><attribute name="format"><map from="Plain text" to="Text"/></attribute></element>
        </mime><mime type="text/csv"><element name="charset"><map from="US-ASCII" to="never"/></element></mime></tool></fitsXmlMap>"#;
    let fits = load(&[
        ("fits.xml", b"<fits_configuration/>"),
        ("fits_xml_map.xml", map),
    ])
    .unwrap();
    let report = fits.examine_bytes("a", b"Hello\n").unwrap();
    assert_eq!(
        (
            report.identity().format(),
            report.text().unwrap().charset.value().unwrap().as_str()
        ),
        ("Text", "ASCII")
    );
    assert!(report.to_xml().contains(">Unix</linebreak>"));
}

#[test]
fn a_sites_tree_settles_a_conflict() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, r#"<format-tree><branch format="General"><branch format="x"><branch format="Other"/></branch></branch></format-tree>"#).unwrap();
    assert_eq!(
        formats(&report(
            only([tool("a", general()), tool("b", other())])
                .format_tree_file(&file)
                .unwrap()
        )),
        ["Other"]
    );
}

#[test]
fn the_order_of_the_tools_changes_no_puid() {
    let reversed = Vec::from_iter(crate::support::FITS.tools().map(|tool| tool.name()));
    let fits = Fits::builder()
        .tool_order(reversed.into_iter().rev())
        .build()
        .unwrap();
    for (name, bytes) in crate::samples::all() {
        let usual = crate::support::examine(name, &bytes);
        assert_eq!(
            fits.examine_bytes(name, &bytes).unwrap().identity().puid(),
            usual.identity().puid(),
            "{name}"
        );
    }
}
