//! JSON, CSV, lists and the summary page.

use super::{Desk, Run, records};

const TREE: &[(&str, &str)] = &[
    ("in/a.txt", "one\n"),
    ("in/b.xml", "<?xml version='1.0'?><a>"),
    ("in/sub/c.txt", "one\n"),
];

#[test]
fn json_lines_come_in_order_with_a_record_for_what_cannot_be_read() {
    let run = Desk::with(TREE).fits("in gone -r --format jsonl --jobs 3");
    let rows = records(&run.out);
    let verdicts: Vec<_> = rows.iter().map(|row| row["verdict"].as_str()).collect();
    assert_eq!(
        (run.code, verdicts),
        (1, vec![Some("sound"), Some("damaged"), Some("sound"), None])
    );
    assert!(rows[3]["path"].as_str().unwrap().ends_with("gone") && rows[3]["error"].is_string());
}

#[test]
fn json_is_an_object_an_array_or_a_folder() {
    let desk = Desk::with(TREE);
    let parse = |text: String| serde_json::from_str::<serde_json::Value>(&text).unwrap();
    assert_eq!(
        parse(desk.ok("in/a.txt --format json"))["fileInfo"]["size"],
        4
    );
    assert_eq!(
        parse(desk.ok("in -r --format json"))
            .as_array()
            .unwrap()
            .len(),
        3
    );
    desk.ok("in -r --format json -o all.json");
    desk.ok("in -r --format json -o each");
    assert_eq!(
        parse(desk.read("all.json"))[0]["checksums"],
        parse(desk.read("each/a.txt.fits.json"))["checksums"]
    );
}

#[test]
fn csv_keeps_odd_names_whole_and_no_cell_is_a_formula() {
    let desk = Desk::with(&[("in/a,\"b\"\n.txt", "one\n"), ("in/b.txt", "two\n")]);
    let map = r#"<fitsXmlMap><tool name="fits-text"><mime type="all"><element name="identity"><attribute name="format">
        <map from="Plain text" to=" =cmd|'/c calc'!A0"/></attribute></element></mime></tool></fitsXmlMap>"#;
    desk.put("fits_xml_map.xml", map);
    desk.put("fits.xml", "<fits_configuration/>");
    let table = desk.ok("in --format csv -f fits.xml");
    let rows: Vec<std::collections::HashMap<String, String>> =
        csv::Reader::from_reader(table.as_bytes())
            .deserialize()
            .map(Result::unwrap)
            .collect();
    assert!(rows.len() == 2 && rows[0]["path"].ends_with("a,\"b\"\n.txt"));
    assert_eq!(
        (rows[1]["format"].as_str(), rows[1]["size"].as_str()),
        ("' =cmd|'/c calc'!A0", "4")
    );
}

#[test]
fn a_list_is_read_however_it_was_saved() {
    let desk = Desk::with(&[("é.txt", "one\n"), ("b c.txt", "two!\n")]);
    let utf16 = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let texts = [
        "é.txt\nb c.txt",
        "\u{feff}é.txt\r\n\r\nb c.txt\r\n",
        "é.txt\rb c.txt\r",
        "é.txt\0b c.txt\0",
        " é.txt \n\"b c.txt\"\n",
    ];
    for list in texts
        .map(|text| text.as_bytes().to_vec())
        .into_iter()
        .chain([utf16(texts[0]), utf16(texts[1])])
    {
        desk.put("list", &list);
        let piped = Run::of(
            desk.command("--files-from - --format jsonl")
                .stdin(std::fs::File::open(desk.path("list")).unwrap()),
        );
        let sizes: Vec<_> = records(&piped.out)
            .iter()
            .map(|row| row["fileInfo"]["size"].as_u64())
            .collect();
        assert_eq!(sizes, [Some(4), Some(5)], "{list:?}");
    }
}

#[test]
fn a_listed_path_cannot_put_a_report_outside_the_output_folder() {
    let desk = Desk::with(&[("a.txt", "one\n"), ("in/b", ""), ("list", "in/../a.txt\n")]);
    desk.ok("--files-from list -n -o out");
    assert_eq!(desk.list("out/in"), ["a.txt.fits.xml"]);
}

#[test]
fn the_summary_lists_the_odd_files_as_text() {
    let desk = Desk::with(TREE);
    desk.put("in/<img src=x onerror=alert(1)>.png", "words\n");
    desk.put("in/noise", b"\0\x01\x02\x03\x7f");
    desk.put(
        "in/a-invalid.xml",
        "<!DOCTYPE a [<!ELEMENT a EMPTY>]><a>text</a>",
    );
    desk.put("in/z-cut.xml", "<?xml version='1.0'?><a><b/>");
    desk.ok("in -r --summary page.html");
    let page = desk.read("page.html");
    let section = |id: &str| {
        page.split(&format!("<h2 id={id}>"))
            .nth(1)
            .unwrap()
            .split("<h2")
            .next()
            .unwrap()
            .to_owned()
    };
    for (id, name) in [
        ("Damaged", "b.xml"),
        ("Not-checked", "the format is not known"),
        ("Formats", "<td>1.0</td><td>fmt/101</td>"),
        ("Unknown", "noise"),
        ("Misnamed", "&lt;img src=x"),
        ("Duplicates", "sub/c.txt"),
    ] {
        assert!(section(id).contains(name), "{id}: {}", section(id));
    }
    let place = |name| section("Damaged").find(name).unwrap();
    assert!(
        place("z-cut.xml") < place("a-invalid.xml"),
        "lost content comes first"
    );
    assert!(
        page.split("<nav").next().unwrap().contains("in</code>"),
        "the folder is named"
    );
    assert!(!page.contains("<img") && !page.contains("<script"));
}

#[cfg(target_os = "linux")]
#[test]
fn memory_stays_flat_over_ten_thousand_files() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::Stdio;
    let desk = Desk::with(&[("a.txt", "one\n")]);
    let mut child = desk
        .command("--files-from - --format csv -j 2")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut rows = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut peak_after = |files| {
        child
            .stdin
            .as_ref()
            .unwrap()
            .write_all("a.txt\n".repeat(files).as_bytes())
            .unwrap();
        assert_eq!(rows.by_ref().take(files).count(), files);
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        status
            .split("VmHWM:")
            .nth(1)
            .unwrap()
            .split_whitespace()
            .next()
            .unwrap()
            .parse::<u64>()
            .unwrap()
    };
    let (early, late) = (peak_after(1000), peak_after(9000));
    assert!(
        late < early + 4096 && child.wait().unwrap().success(),
        "{early} kB, then {late} kB"
    );
}

#[test]
fn files_that_are_digested_together_each_get_their_own_digests() {
    use sha2::Digest;
    let (desk, mut random) = (Desk::with(&[]), fastrand::Rng::with_seed(1));
    let mut expected = Vec::new();
    for number in 100..200 {
        let mut bytes = vec![
            0;
            if number == 150 {
                9 << 20
            } else {
                random.usize(..3000)
            }
        ];
        random.fill(&mut bytes);
        desk.put(format!("in/{number}"), &bytes);
        let hex = |digest: &[u8]| data_encoding::HEXLOWER.encode(digest);
        let (md5, sha256) = (md5::Md5::digest(&bytes), sha2::Sha256::digest(&bytes));
        expected.push(serde_json::json!({ "md5": hex(&md5), "sha256": hex(&sha256) }));
    }
    let rows = records(&desk.ok("in --format jsonl --jobs 3 --checksum md5,sha256"));
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| row["checksums"].clone())),
        expected
    );
}
