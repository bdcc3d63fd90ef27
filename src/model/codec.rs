//! How each type of value is spelled in FITS XML and in JSON.

use std::time::Duration;

use serde_json::{Value as Json, json};

use super::{ByteOrder, DateTime, Element, LineBreak, Rational};

/// One spelling of one type. A type can have several: FITS writes a width as `160` or as `160 pixels`.
pub(crate) trait Codec: 'static {
    type Value: PartialEq + 'static;
    /// Whether several values are a list rather than a conflict.
    const LIST: bool = false;

    fn write(value: &Self::Value, element: Element) -> Element;
    fn read(element: &Element) -> Option<Self::Value>;
    fn json(value: &Self::Value) -> Json;
    fn json_schema() -> Json;

    /// The inverse of [`Self::json`]. By default, a string, number or boolean is read as the element's text.
    fn from_json(json: &Json) -> Option<Self::Value> {
        let text = match json {
            Json::String(text) => text.clone(),
            Json::Number(_) | Json::Bool(_) => json.to_string(),
            _ => return None,
        };
        Self::read(&Element::new("").text(text))
    }

    /// Whether two tools mean the same.
    fn same(a: &Self::Value, b: &Self::Value) -> bool {
        a == b
    }
}

/// Declares a codec for an element that holds only text.
macro_rules! scalar {
    ($name:ident: $type:ty, $schema:tt, write $write:expr, read $read:expr, json $json:expr $(, back $back:expr)? $(, same $same:expr)?) => {
        pub(crate) struct $name;

        impl Codec for $name {
            type Value = $type;

            fn write(value: &$type, element: Element) -> Element {
                let write: fn(&$type) -> String = $write;
                Element { text: write(value), ..element }
            }

            fn read(element: &Element) -> Option<$type> {
                let read: fn(&str) -> Option<$type> = $read;
                read(element.text.trim())
            }

            fn json(value: &$type) -> Json {
                let json: fn(&$type) -> Json = $json;
                json(value)
            }

            fn json_schema() -> Json {
                json!($schema)
            }

            $(fn from_json(json: &Json) -> Option<$type> {
                let back: fn(&Json) -> Option<$type> = $back;
                back(json)
            })?

            $(fn same(a: &$type, b: &$type) -> bool {
                let same: fn(&$type, &$type) -> bool = $same;
                same(a, b)
            })?
        }
    };
}

/// Declares a codec for a type with two or three values.
macro_rules! words {
    ($name:ident: $type:ty, $schema:tt, $($value:expr => $word:literal / $json:literal),*) => {
        scalar!($name: $type, $schema,
            write |value| [$(($value, $word)),*].iter().filter(|(known, _)| known == value).map(|(_, word)| *word).collect(),
            read |text| [$(($value, $word)),*].iter().find(|(_, word)| word.eq_ignore_ascii_case(text)).map(|(value, _)| *value),
            json |value| [$(($value, $json)),*].iter().find(|(known, _)| known == value).map(|(_, json)| *json).into(),
            back |json| [$(($value, $json)),*].iter().find(|(_, known)| json == known).map(|(value, _)| *value));
    };
}

scalar!(Words: String, {"type": "string"},
    write String::clone, read |text| Some(text.to_owned()), json |text| json!(text),
    back |json| json.as_str().map(str::to_owned),
    same |a, b| a.split_whitespace().map(str::to_lowercase).eq(b.split_whitespace().map(str::to_lowercase)));
scalar!(Count: u64, {"type": "integer", "minimum": 0}, write u64::to_string, read count, json |n| json!(n));
scalar!(Pixels: u64, {"type": "integer", "minimum": 0}, write |n| format!("{n} pixels"), read count, json |n| json!(n));
scalar!(Bits: u64, {"type": "integer", "minimum": 0}, write |n| format!("{n} bits"), read count, json |n| json!(n));
scalar!(Integer: i64, {"type": "integer"}, write i64::to_string, read |text| text.parse().ok(), json |n| json!(n));
scalar!(Counts: Vec<u64>, {"type": "array", "items": {"type": "integer"}},
    write |list| list.iter().map(u64::to_string).collect::<Vec<_>>().join(" "),
    read |text| text.split_whitespace().map(count).collect(), json |list| json!(list),
    back |json| json.as_array()?.iter().map(Json::as_u64).collect());
scalar!(Decimal: Rational, {"type": "number"}, write |n| decimal(*n), read rational, json |n| json!(n.to_f64()), back fraction, same close);
scalar!(Decimals: Vec<Rational>, {"type": "array", "items": {"type": "number"}},
    write |list| list.iter().map(|n| decimal(*n)).collect::<Vec<_>>().join(" "),
    read |text| text.split_whitespace().map(rational).collect(), json |list| list.iter().map(|n| n.to_f64()).collect(),
    back |json| json.as_array()?.iter().map(fraction).collect(),
    same |a, b| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| close(a, b)));
scalar!(Tenths: Rational, {"type": "number"},
    write |n| format!("{:.1}", n.to_f64()), read rational, json |n| json!(n.to_f64()), back fraction, same close);
scalar!(Thousandths: Rational, {"type": "number"},
    write |n| format!("{:.3}", n.to_f64()), read rational, json |n| json!(n.to_f64()), back fraction, same close);
// As ExifTool does, a time of up to a quarter of a second is written as a fraction.
scalar!(Shutter: Rational, {"type": "number", "description": "seconds"},
    write |n| if n.numerator() > 0 && n.to_f64() <= 0.25001 { format!("1/{:.0}", n.to_f64().recip()) } else { decimal(*n) },
    read rational, json |n| json!(n.to_f64()), back fraction, same close);
scalar!(Seconds: Duration, {"type": "number", "description": "seconds"},
    write |time| format!("{:.3} s", time.as_secs_f64()), read duration, json |time| json!(time.as_secs_f64()),
    back seconds, same near);
scalar!(Millis: Duration, {"type": "number", "description": "seconds"},
    write |time| ((time.as_micros() + 500) / 1000).to_string(), read duration, json |time| json!(time.as_secs_f64()),
    back seconds, same near);
scalar!(Date: DateTime, {"type": "string", "description": "ISO 8601"},
    write DateTime::to_string, read DateTime::parse, json |date| json!(date.to_string()), same |a, b| a.agrees_with(*b));

words!(YesNo: bool, {"type": "boolean"}, true => "yes" / true, false => "no" / false);
words!(TrueFalse: bool, {"type": "boolean"}, true => "true" / true, false => "false" / false);
words!(ImageOrder: ByteOrder, {"enum": ["big", "little"]},
    ByteOrder::Big => "big endian" / "big", ByteOrder::Little => "little endian" / "little");
words!(AudioOrder: ByteOrder, {"enum": ["big", "little"]},
    ByteOrder::Big => "BIG_ENDIAN" / "big", ByteOrder::Little => "LITTLE_ENDIAN" / "little");
words!(TrackOrder: ByteOrder, {"enum": ["big", "little"]}, ByteOrder::Big => "Big" / "big", ByteOrder::Little => "Little" / "little");
words!(Break: LineBreak, {"enum": ["LF", "CR", "CR/LF"]},
    LineBreak::Lf => "LF" / "LF", LineBreak::Cr => "CR" / "CR", LineBreak::CrLf => "CR/LF" / "CR/LF");

/// Reads `44100`, `44100.0`, `160 pixels` and `64 kbps`.
fn count(text: &str) -> Option<u64> {
    let (number, unit) = text.split_once(' ').unwrap_or((text, ""));
    let scale = match unit {
        "" | "pixels" | "bits" | "bit" => 1,
        "kbps" => 1000,
        _ => return None,
    };
    let whole = number
        .split_once('.')
        .filter(|(_, rest)| rest.bytes().all(|b| b == b'0'))
        .map_or(number, |(whole, _)| whole);
    whole.parse::<u64>().ok()?.checked_mul(scale)
}

/// Reads `2.8`, `1/124` and `3.75 m`.
fn rational(text: &str) -> Option<Rational> {
    let number = text.trim_end_matches(['m', ' ']);
    match number.split_once('/') {
        Some((top, bottom)) => Rational::new(top.parse().ok()?, bottom.parse().ok()?),
        None => Rational::from_f64(number.parse().ok()?),
    }
}

fn fraction(json: &Json) -> Option<Rational> {
    Rational::restored(json.as_f64()?)
}

pub(crate) fn seconds(json: &Json) -> Option<Duration> {
    match json.as_f64()? {
        // The longest durations round up to a number that is just out of range.
        seconds if seconds == Duration::MAX.as_secs_f64() => Some(Duration::MAX),
        seconds => Duration::try_from_secs_f64(seconds).ok(),
    }
}

/// At most seven decimal places, and no trailing zeros.
pub(crate) fn decimal(value: Rational) -> String {
    format!("{:.7}", value.to_f64())
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}

/// Reads `1.2 s`, bare milliseconds, `M:S`, `H:M:S` and `H:M:S:ms`.
fn duration(text: &str) -> Option<Duration> {
    let text = text.trim_end_matches("(approx)").trim_end();
    let numbers: Vec<f64> = text
        .trim_end_matches(" s")
        .split(':')
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    let seconds = match numbers[..] {
        [seconds] if text.ends_with(" s") => seconds,
        [millis] => millis / 1000.0,
        [minutes, seconds] => minutes * 60.0 + seconds,
        [hours, minutes, seconds] => hours * 3600.0 + minutes * 60.0 + seconds,
        [hours, minutes, seconds, millis] => {
            hours * 3600.0 + minutes * 60.0 + seconds + millis / 1000.0
        }
        _ => return None,
    };
    Duration::try_from_secs_f64(seconds).ok()
}

/// Tools round differently: a part in two thousand is no disagreement.
fn close(a: &Rational, b: &Rational) -> bool {
    (a.to_f64() - b.to_f64()).abs() <= a.to_f64().abs().max(b.to_f64().abs()) / 2000.0
}

/// Tools count the last frame differently: a hundredth of a second is no disagreement.
fn near(a: &Duration, b: &Duration) -> bool {
    a.abs_diff(*b) <= Duration::from_millis(10)
}
