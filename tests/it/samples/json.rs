//! JSON and JSON Lines.

use super::Sample;

pub const JSON: &str = r#"{
  "title": "Café \u00e9 \"crème\"\n",
  "sizes": [0, -1.5e+3, 20E-1, 0.25],
  "flags": {"kept": true, "lent": false, "owner": null, "none": [], "empty": {}}
}
"#;

pub const LINES: &str = "{\"id\": 1, \"name\": \"Zoë\"}\n[2, 3]\n\"four\"\n";

pub fn all() -> Vec<Sample> {
    vec![("a.json", JSON.into()), ("a.jsonl", LINES.into())]
}
