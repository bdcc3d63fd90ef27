//! The container genre.

use serde_json::{Value as Json, json};

use super::Element;
use super::codec::{Codec, Count, Words};
use super::record::record;
use super::serial::serde_as_json;

record! {
    /// Technical metadata of an archive of files.
    Container {
        /// The bytes of all entries once unpacked.
        original_size: u64 as Count = "originalSize",
        compression_method: String as Words = "compressionMethod",
        entries: Entries as EntryCounts = "entries",
    }
}

/// The files in a container.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entries {
    /// How many there are.
    pub total: u64,
    /// The name of each format, and how many files have it.
    pub formats: Vec<(String, u64)>,
}

serde_as_json!(Entries, EntryCounts::json, |json| EntryCounts::from_json(
    json
)
.ok_or("not a count of entries"));

struct EntryCounts;

impl Codec for EntryCounts {
    type Value = Entries;

    fn write(entries: &Entries, element: Element) -> Element {
        let format = |(name, number): &(String, u64)| {
            Element::new("format")
                .attribute("name", name)
                .attribute("number", number)
        };
        element
            .attribute("totalEntries", entries.total)
            .with(entries.formats.iter().map(format))
    }

    fn read(element: &Element) -> Option<Entries> {
        let format = |format: &Element| {
            Some((
                format.get("name")?.to_owned(),
                format.get("number")?.parse().ok()?,
            ))
        };
        Some(Entries {
            total: element.get("totalEntries")?.parse().ok()?,
            formats: element.all("format").filter_map(format).collect(),
        })
    }

    fn json(entries: &Entries) -> Json {
        json!({ "total": entries.total, "formats": entries.formats.iter().cloned().collect::<Json>() })
    }

    fn from_json(json: &Json) -> Option<Entries> {
        let format = |(name, number): (&String, &Json)| Some((name.clone(), number.as_u64()?));
        Some(Entries {
            total: json["total"].as_u64()?,
            formats: json["formats"]
                .as_object()?
                .iter()
                .map(format)
                .collect::<Option<_>>()?,
        })
    }

    fn json_schema() -> Json {
        let formats = json!({ "type": "object", "additionalProperties": { "type": "integer" } });
        json!({ "type": "object", "properties": { "total": { "type": "integer" }, "formats": formats } })
    }
}
