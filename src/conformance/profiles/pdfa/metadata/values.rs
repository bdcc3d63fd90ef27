//! Whether an XMP value is of a type. The values of a closed choice and the form of a rational are not checked.

use super::super::vocabulary::Extensions;
use super::schemas::{self, STRUCTURES};
use crate::model::DateTime;
use crate::parse::xmp::{ArrayKind, Form, Property, Value};

const TEXT_TYPES: [&str; 10] = [
    "text",
    "propername",
    "agentname",
    "renditionclass",
    "locale",
    "uri",
    "url",
    "xpath",
    "rational",
    "any",
];

/// The properties and the types that are defined for one packet.
pub(super) struct Types<'a> {
    pub part: u8,
    pub local: &'a Extensions,
    pub main: Option<&'a Extensions>,
}

/// A type's name in lower case, without the words that make it a choice.
pub(super) fn normal(kind: &str) -> String {
    let lower = kind.to_lowercase();
    let words = lower
        .split_whitespace()
        .filter(|word| !matches!(*word, "open" | "closed" | "choice" | "of"));
    words.collect::<Vec<_>>().join(" ")
}

/// The kind of an array type, and the type of its items.
fn array(kind: &str) -> Option<(ArrayKind, &str)> {
    let (first, rest) = kind.split_once(' ').unwrap_or((kind, ""));
    let kinds = [
        ("bag", ArrayKind::Bag),
        ("seq", ArrayKind::Seq),
        ("alt", ArrayKind::Alt),
    ];
    kinds
        .into_iter()
        .find(|(name, _)| *name == first)
        .map(|(_, kind)| (kind, rest))
}

/// The test for the text of a simple type.
fn simple(kind: &str) -> Option<fn(&str) -> bool> {
    Some(match kind {
        "boolean" => |text| matches!(text, "True" | "False"),
        "integer" => |text| is_digits(unsigned(text)),
        "real" => |text| is_digits(&unsigned(text).replacen('.', "", 1)),
        "date" => |text| date(text).is_some(),
        "mimetype" => |text| is_media_type(text.as_bytes()),
        "gpscoordinate" => is_coordinate,
        _ if kind.is_empty() || TEXT_TYPES.contains(&kind) => |_| true,
        _ => return None,
    })
}

impl Types<'_> {
    fn extensions(&self) -> impl Iterator<Item = &Extensions> {
        std::iter::once(self.local).chain(self.main)
    }

    /// The type of a property, if it is defined.
    pub(super) fn of(&self, property: &Property) -> Option<&str> {
        let extended = self
            .extensions()
            .find_map(|all| all.properties.get(&property.namespace)?.get(&property.name));
        extended
            .map(String::as_str)
            .or_else(|| schemas::property_type(self.part, &property.namespace, &property.name))
    }

    fn structure(&self, kind: &str) -> Option<&'static schemas::Structure> {
        STRUCTURES.iter().find(|structure| {
            structure.since <= self.part && structure.name.eq_ignore_ascii_case(kind)
        })
    }

    pub(super) fn is_known(&self, kind: &str) -> bool {
        let kind = normal(kind);
        let mut kind = kind.as_str();
        while let Some((_, item)) = array(kind) {
            kind = item;
        }
        kind == "lang alt"
            || simple(kind).is_some()
            || self.structure(kind).is_some()
            || self.extensions().any(|all| all.types.contains_key(kind))
    }

    pub(super) fn fits(&self, value: &Value, kind: &str) -> bool {
        self.fits_normal(value, &normal(kind))
    }

    fn fits_normal(&self, value: &Value, kind: &str) -> bool {
        let defined = self.extensions().find_map(|all| all.types.get(kind));
        match &value.form {
            _ if kind == "any" => true,
            // A type that is defined without fields is a kind of text.
            Form::Simple(text) => simple(kind).map_or(
                defined.is_some_and(|defined| defined.fields.is_empty()),
                |test| test(text),
            ),
            Form::Array(ArrayKind::Alt, items) if kind == "lang alt" => items
                .iter()
                .all(|item| item.language.is_some() && matches!(item.form, Form::Simple(_))),
            Form::Array(found, items) => array(kind).is_some_and(|(wanted, inner)| {
                wanted == *found && items.iter().all(|item| self.fits_normal(item, inner))
            }),
            Form::Struct(fields) => match (defined, self.structure(kind)) {
                (Some(defined), _) => self.all_fit(fields, &defined.namespace, |name| {
                    defined.fields.get(name).map(String::as_str)
                }),
                (None, Some(structure)) => self.all_fit(fields, structure.namespace, |name| {
                    schemas::type_in(structure.fields, name)
                }),
                (None, None) => false,
            },
        }
    }

    fn all_fit<'t>(
        &self,
        fields: &[Property],
        namespace: &str,
        type_of: impl Fn(&str) -> Option<&'t str>,
    ) -> bool {
        let fits = |field: &Property| {
            type_of(&field.name).is_some_and(|kind| self.fits(&field.value, kind))
        };
        fields
            .iter()
            .all(|field| field.namespace == namespace && fits(field))
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(in super::super) fn is_media_type(text: &[u8]) -> bool {
    let is_word = |word: &[u8]| {
        !word.is_empty()
            && word
                .iter()
                .all(|byte| byte.is_ascii_alphanumeric() || b"-_+.".contains(byte))
    };
    let mut words = text.split(|&byte| byte == b'/');
    words.next().is_some_and(is_word) && words.next().is_some_and(is_word) && words.next().is_none()
}

/// `DDD,MM,SSk` or `DDD,MM.mmk`.
fn is_coordinate(text: &str) -> bool {
    let parts = || {
        let (degrees, rest) = text.strip_suffix(['N', 'S', 'E', 'W'])?.split_once(',')?;
        rest.split_once([',', '.'])
            .map(|(minutes, fraction)| [degrees, minutes, fraction])
    };
    parts().is_some_and(|parts| parts.into_iter().all(is_digits))
}

/// Whether `text` is `pattern` with a digit for each 9.
fn has_shape(text: &str, pattern: &str) -> bool {
    text.bytes()
        .map(|byte| if byte.is_ascii_digit() { b'9' } else { byte })
        .eq(pattern.bytes())
}

/// A date as XMP writes it: a year, and optionally a month, a day, a time and a zone.
pub(super) fn date(text: &str) -> Option<DateTime> {
    let Some((day, time)) = text.split_once('T') else {
        let whole = match text.len() {
            4 => format!("{text}-01-01"),
            7 => format!("{text}-01"),
            _ => text.to_owned(),
        };
        if !has_shape(&whole, "9999-99-99") {
            return None;
        }
        return DateTime::parse(&whole);
    };
    let (clock, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let is_clock = match clock.split_once('.') {
        Some((whole, fraction)) => has_shape(whole, "99:99:99") && is_digits(fraction),
        None => has_shape(clock, "99:99:99") || has_shape(clock, "99:99"),
    };
    let is_zone = matches!(zone, "" | "Z") || has_shape(unsigned(zone), "99:99");
    if has_shape(day, "9999-99-99") && is_clock && is_zone {
        DateTime::parse(text)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::simple;

    #[test]
    fn tests_the_text_of_simple_types() {
        for (kind, good, bad) in [
            (
                "date",
                "1997 1997-07 1997-07-16T19:20 1997-07-16T19:20:15.45-01:00",
                "97 1997-13 1997:07:16 1997-07-16T19:20Z+01:00",
            ),
            ("real", "1 -.5 +2.", ". 1/2 1.2.3"),
            ("integer", "+2 007", "- 2.0"),
            ("gpscoordinate", "67,19,26S 122,4.5W", "67N 67,19,26"),
            ("mimetype", "application/atom+xml", "pdf a/b/c"),
        ] {
            let test = simple(kind).unwrap();
            assert_eq!(
                (
                    good.split(' ').find(|text| !test(text)),
                    bad.split(' ').find(|text| test(text))
                ),
                (None, None)
            );
        }
    }
}
