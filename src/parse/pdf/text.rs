//! Text strings and dates (ISO 32000-2, 7.9.2 and 7.9.4).

use encoding_rs::Encoding;
use lopdf::Object;

use crate::model::DateTime;

/// Opens and closes the language code that a Unicode string may hold.
const LANGUAGE_ESCAPE: char = '\u{1b}';

/// Unicode behind a byte-order mark, or else PDFDocEncoding.
pub(crate) fn decode(bytes: &[u8]) -> String {
    if let Some((encoding, mark_len)) = Encoding::for_bom(bytes) {
        let (text, _) = encoding.decode_without_bom_handling(&bytes[mark_len..]);
        return text.split(LANGUAGE_ESCAPE).step_by(2).collect();
    }
    // lopdf's table leaves out the control characters, among them the tab and the line ends.
    let mut text = String::new();
    for run in bytes.split_inclusive(|byte| matches!(byte, b'\t' | b'\n' | b'\r')) {
        let control = run
            .last()
            .filter(|byte| matches!(byte, b'\t' | b'\n' | b'\r'));
        let printable = Object::string_literal(&run[..run.len() - usize::from(control.is_some())]);
        text.extend(lopdf::decode_text_string(&printable));
        text.extend(control.map(|&byte| char::from(byte)));
    }
    text
}

/// Reads `D:YYYYMMDDHHmmSSOHH'mm'`, where all after the year is optional, or ISO 8601, which some programs write.
pub(crate) fn date(text: &str) -> Option<DateTime> {
    const DEFAULTS: &str = "00000101000000";
    let text = text.trim();
    let text = text.strip_prefix("D:").unwrap_or(text);
    let (digits, zone) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    if digits.len() == 4 && !zone.is_empty() {
        return DateTime::parse(text);
    }
    if digits.len() < 4 || digits.len() % 2 != 0 {
        return None;
    }
    let defaults = DEFAULTS.get(digits.len()..)?;
    let whole = [digits, defaults].concat();
    let (day, time) = whole.split_at(8);
    let zone = if zone.starts_with('Z') {
        "Z".into()
    } else {
        zone.replace('\'', "")
    };
    DateTime::parse(&if digits.len() > day.len() {
        format!("{day}T{time}{zone}")
    } else {
        day.into()
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn reads_each_encoding() {
        assert_eq!(super::decode(b"caf\xe9\t\x84\xa0"), "café\t—€");
        assert_eq!(
            super::decode(b"\xfe\xff\0\x1ben\0\x1b\0A\xd8\x3d\xde\x00"),
            "A😀"
        );
        assert_eq!(super::decode(b"\xff\xfeA\0"), "A");
        assert_eq!(super::decode("\u{feff}é".as_bytes()), "é");
    }

    #[test]
    fn reads_whole_and_partial_dates() {
        for (text, iso) in [
            ("D:199812231952-08'00'", Some("1998-12-23T19:52:00-08:00")),
            ("D:20150819211014Z00'00'", Some("2015-08-19T21:10:14Z")),
            ("20150819211014+05'30", Some("2015-08-19T21:10:14+05:30")),
            ("D:2015", Some("2015-01-01")),
            ("2015-08-19T21:10:14", Some("2015-08-19T21:10:14")),
            ("D:191000819211014", None),
            ("D:20151319", None),
            ("Monday", None),
        ] {
            assert_eq!(
                super::date(text).map(|date| date.to_string()).as_deref(),
                iso,
                "{text}"
            );
        }
    }
}
