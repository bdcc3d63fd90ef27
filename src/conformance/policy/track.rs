//! The fields of one track, as a policy's rules see them.

use crate::model::Element;

pub(super) const GENERAL: &str = "General";
pub(super) const VIDEO: &str = "Video";
pub(super) const AUDIO: &str = "Audio";
pub(super) const IMAGE: &str = "Image";
pub(super) const DOCUMENT: &str = "Document";
pub(super) const TEXT: &str = "Text";
pub(super) const CONTAINER: &str = "Container";
pub(super) const TRACK_TYPES: [&str; 7] = [GENERAL, VIDEO, AUDIO, IMAGE, DOCUMENT, TEXT, CONTAINER];

/// The attribute of a field that MediaInfo may give for a track but we do not measure there.
pub(super) const UNMEASURED: &str = "unmeasured";

/// One occurrence of a field: no value, one, or several where tools disagree.
pub(super) type Reading = Vec<String>;

pub(super) struct Track {
    pub kind: &'static str,
    pub fields: Vec<Element>,
}

impl Track {
    fn measured(&self, field: &str) -> impl Iterator<Item = &Element> {
        self.fields
            .iter()
            .filter(move |element| element.name() == field && element.get(UNMEASURED).is_none())
    }

    pub(super) fn first<'a>(&'a self, field: &'a str) -> Option<&'a str> {
        self.measured(field).next().map(value)
    }

    /// Each item of a list, such as the fonts, is an occurrence of its own.
    pub(super) fn read(&self, field: &str) -> Vec<Reading> {
        let elements = Vec::from_iter(self.measured(field));
        let values = elements.iter().map(|element| value(element).to_owned());
        if elements.is_empty()
            || elements
                .iter()
                .any(|element| element.get("status") == Some("CONFLICT"))
        {
            return vec![values.collect()];
        }
        values.map(|value| vec![value]).collect()
    }
}

pub(super) fn value(element: &Element) -> &str {
    element
        .get("totalEntries")
        .unwrap_or(element.children().first().unwrap_or(element).content())
}

/// A decimal number or a fraction, with or without the unit that a report gives it.
pub(super) fn number(text: &str) -> Option<f64> {
    let bare = [" pixels", " bits", " s"]
        .iter()
        .find_map(|unit| text.strip_suffix(unit))
        .unwrap_or(text);
    let decimal = |text: &str| {
        // Rust would read "inf", "NaN" and "1e5" as numbers too.
        if text.contains(char::is_alphabetic) {
            return None;
        }
        text.parse::<f64>().ok()
    };
    bare.split_once('/').map_or(decimal(bare), |(top, bottom)| {
        Some(decimal(top)? / decimal(bottom)?)
    })
}
