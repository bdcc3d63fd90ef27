//! The files that are made from the code. `UPDATE_DOCS=1 cargo test` rewrites them.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use fits::FitsOutput;
use serde_json::Value;

use crate::support::assert_generated;

/// Collects the lines of every `codes!` table: `NAME: Effect "id" "Meaning.";`
fn collect_codes(folder: &Path, codes: &mut BTreeMap<(String, &'static str), String>) {
    const EFFECTS: [(&str, &str); 8] = [
        ("Info", "info"),
        ("Warning", "warning"),
        ("Unchecked", "unchecked"),
        ("Unvalidated", "unchecked"),
        ("Invalid(Rule)", "error: not valid; rule broken"),
        ("Invalid(Lost)", "error: not valid; content lost"),
        ("Malformed(Rule)", "error: not well-formed; rule broken"),
        ("Malformed(Lost)", "error: not well-formed; content lost"),
    ];
    for path in crate::floors::sources(folder) {
        let source = fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        for table in source.split("codes! {\n").skip(1) {
            for line in table
                .lines()
                .map(str::trim)
                .take_while(|line| *line != "}")
                .filter(|line| !line.is_empty() && !line.starts_with("//"))
            {
                let parts: Vec<_> = line.splitn(4, ' ').collect();
                let (_, severity) = EFFECTS
                    .iter()
                    .find(|(effect, _)| *effect == parts[1])
                    .unwrap_or_else(|| panic!("{line}"));
                let meaning = parts[3][1..parts[3].len() - 2]
                    .replace("\\\"", "\"")
                    .replace('<', "&lt;");
                // A code has a line for each impact that it can have.
                let key = (parts[2].trim_matches('"').to_owned(), *severity);
                let earlier = codes.insert(key, meaning);
                assert_eq!(earlier, None, "{line} is declared twice");
            }
        }
    }
}

#[test]
fn the_list_of_findings_has_every_code() {
    let mut codes = BTreeMap::new();
    collect_codes(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("src"),
        &mut codes,
    );
    let (mut list, mut family) = (String::new(), "");
    for ((code, severity), meaning) in &codes {
        let prefix = code.split_once('.').unwrap().0;
        if std::mem::replace(&mut family, prefix) != prefix {
            list += &format!("\n### {prefix}\n\n| Code | Severity | Meaning |\n|---|---|---|\n");
        }
        list += &format!("| `{code}` | {severity} | {meaning} |\n");
    }
    assert_generated("docs/findings.md", &list);
}

#[test]
fn the_json_schema_is_the_librarys() {
    assert_generated("schemas/report.schema.json", &FitsOutput::json_schema());
}

#[test]
fn the_xsd_has_every_field() {
    let schema: Value = serde_json::from_str(&FitsOutput::json_schema()).unwrap();
    let report = &schema["$defs"]["report"]["properties"];
    let genres = &report["metadata"]["properties"];
    let records = genres
        .as_object()
        .unwrap()
        .iter()
        .map(|(name, genre)| (name.as_str(), genre));
    let mut groups = String::new();
    for (name, record) in records.chain([
        ("fileinfo", &report["fileInfo"]),
        ("track", &genres["video"]["properties"]["track"]["items"]),
    ]) {
        groups += &format!("  <xs:group name=\"{name}\">\n    <xs:choice>\n");
        for field in record["properties"]
            .as_object()
            .unwrap()
            .keys()
            .filter(|field| !matches!(field.as_str(), "id" | "type"))
        {
            let kind = if matches!(field.as_str(), "font" | "track" | "entries") {
                field
            } else {
                "value"
            };
            groups += &format!("      <xs:element name=\"{field}\" type=\"{kind}\"/>\n");
        }
        groups += "    </xs:choice>\n  </xs:group>\n";
    }
    assert_generated("schemas/report.xsd", &groups);
}
