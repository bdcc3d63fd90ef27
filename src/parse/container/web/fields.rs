//! The named fields of a WARC record, and the rules for them (WARC 1.1, clauses 5 and 6).

use std::net::IpAddr;

use super::digest::{Digest, Unusable};
use super::warc::{BAD_FIELD, FORBIDDEN_FIELD, IRREGULAR, MISSING_FIELD, UNKNOWN_DIGEST};
use super::{essence, number, quoted, scheme};
use crate::model::DateTime;
use crate::source::Code;

pub(super) const TYPE: &str = "WARC-Type";
pub(super) const CONTENT_LENGTH: &str = "Content-Length";
pub(super) const CONTENT_TYPE: &str = "Content-Type";
pub(super) const TARGET_URI: &str = "WARC-Target-URI";
pub(super) const BLOCK_DIGEST: &str = "WARC-Block-Digest";
pub(super) const PAYLOAD_DIGEST: &str = "WARC-Payload-Digest";
pub(super) const TRUNCATED: &str = "WARC-Truncated";
pub(super) const SEGMENT_NUMBER: &str = "WARC-Segment-Number";
const CONCURRENT_TO: &str = "WARC-Concurrent-To";
const PROFILE: &str = "WARC-Profile";

#[derive(Clone, Copy)]
enum Syntax {
    Text,
    Number,
    Date,
    /// A URI in angle brackets.
    Id,
    Uri,
    MediaType,
    Digest,
    Address,
}

/// A field's name and syntax, the record types that must have it, and those that may.
struct Rule(&'static str, Syntax, &'static str, &'static str);

const ALL: &str = "warcinfo response resource request metadata revisit conversion continuation";
const ALL_BUT_INFO: &str = "response resource request metadata revisit conversion continuation";
const TARGETED: &str = "response resource request revisit conversion continuation";
const CAPTURES: &str = "response resource request metadata revisit";

#[rustfmt::skip]
static RULES: [Rule; 21] = [
    Rule(TYPE,                           Syntax::Text,      ALL,            ALL),
    Rule("WARC-Record-ID",               Syntax::Id,        ALL,            ALL),
    Rule("WARC-Date",                    Syntax::Date,      ALL,            ALL),
    Rule(CONTENT_LENGTH,                 Syntax::Number,    ALL,            ALL),
    Rule(CONTENT_TYPE,                   Syntax::MediaType, "",             ALL),
    Rule(CONCURRENT_TO,                  Syntax::Id,        "",             CAPTURES),
    Rule(BLOCK_DIGEST,                   Syntax::Digest,    "",             ALL),
    Rule(PAYLOAD_DIGEST,                 Syntax::Digest,    "",             ALL),
    Rule("WARC-IP-Address",              Syntax::Address,   "",             CAPTURES),
    Rule("WARC-Refers-To",               Syntax::Id,        "",             "metadata revisit conversion"),
    Rule("WARC-Refers-To-Target-URI",    Syntax::Uri,       "",             "revisit"),
    Rule("WARC-Refers-To-Date",          Syntax::Date,      "",             "revisit"),
    Rule(TARGET_URI,                     Syntax::Uri,       TARGETED,       ALL_BUT_INFO),
    Rule(TRUNCATED,                      Syntax::Text,      "",             ALL),
    Rule("WARC-Warcinfo-ID",             Syntax::Id,        "",             ALL_BUT_INFO),
    Rule("WARC-Filename",                Syntax::Text,      "",             "warcinfo"),
    Rule(PROFILE,                        Syntax::Uri,       "revisit",      ALL),
    Rule("WARC-Identified-Payload-Type", Syntax::MediaType, "",             ALL),
    Rule(SEGMENT_NUMBER,                 Syntax::Number,    "continuation", ALL),
    Rule("WARC-Segment-Origin-ID",       Syntax::Id,        "continuation", "continuation"),
    Rule("WARC-Segment-Total-Length",    Syntax::Number,    "",             "continuation"),
];

/// A code, and the end of a sentence that begins with the record.
pub(super) type Flaw = (&'static Code, String);

/// Names as the file spells them, and values with their folded lines joined.
#[derive(Default)]
pub(super) struct Fields(Vec<(String, String)>);

impl Fields {
    /// Takes a line without its end. False if it neither is a field nor goes on with one.
    pub(super) fn add_line(&mut self, line: &str) -> bool {
        if line.contains('\0') {
            return false;
        }
        if line.starts_with([' ', '\t']) {
            let Some((_, value)) = self.0.last_mut() else {
                return false;
            };
            value.push(' ');
            value.push_str(line.trim());
            return true;
        }
        match line.split_once(':') {
            Some((name, value)) if is_token(name) => {
                self.0.push((name.to_owned(), value.to_owned()));
                true
            }
            _ => false,
        }
    }

    fn all(&self, name: &'static str) -> impl Iterator<Item = &str> {
        let fields = self.0.iter();
        let named = fields.filter(move |(found, _)| found.eq_ignore_ascii_case(name));
        named.map(|(_, value)| value.trim())
    }

    pub(super) fn get(&self, name: &'static str) -> Option<&str> {
        self.all(name).next()
    }

    /// The record's type in lower case; empty if it has none.
    pub(super) fn kind(&self) -> String {
        self.get(TYPE).unwrap_or_default().to_ascii_lowercase()
    }

    pub(super) fn target(&self) -> Option<&str> {
        self.get(TARGET_URI).map(without_brackets)
    }

    /// `any_date` says that the version allows dates of any precision, as 1.1 does.
    pub(super) fn flaws(&self, any_date: bool) -> Vec<Flaw> {
        let kind = self.kind();
        let is_among = |kinds: &str| kinds.split_whitespace().any(|listed| listed == kind);
        let mut flaws = Vec::new();
        for &Rule(name, syntax, required_in, allowed_in) in &RULES {
            let count = self.all(name).count();
            if count == 0 && (required_in == ALL || is_among(required_in)) {
                flaws.push((&MISSING_FIELD, format!("has no {name}")));
            } else if count > 0 && is_among(ALL) && !is_among(allowed_in) {
                let text = format!("has a {name}, which a {kind} record must not have");
                flaws.push((&FORBIDDEN_FIELD, text));
            } else if count > 1 && name != CONCURRENT_TO {
                flaws.push((&FORBIDDEN_FIELD, format!("has more than one {name}")));
            }
            let mut values = self.all(name);
            flaws.extend(values.find_map(|value| value_flaw(name, syntax, value, any_date)));
        }
        if !kind.is_empty() && !is_among(ALL) {
            let text = format!(
                "is of the type {}, which WARC does not define",
                quoted(&kind)
            );
            flaws.push((&IRREGULAR, text));
        }
        flaws.extend(self.segment_flaw(&kind));
        flaws.extend(self.revisit_flaw(&kind));
        flaws
    }

    fn segment_flaw(&self, kind: &str) -> Option<Flaw> {
        let segment = number(self.get(SEGMENT_NUMBER)?)?;
        let is_right = match kind {
            "continuation" => segment > 1,
            _ => segment == 1,
        };
        let text = format!(
            "has the segment number {segment}, but a first segment has 1 and a continuation more"
        );
        (!is_right).then_some((&BAD_FIELD, text))
    }

    fn revisit_flaw(&self, kind: &str) -> Option<Flaw> {
        let profile = without_brackets(self.get(PROFILE)?);
        let lacks_digest = kind == "revisit"
            && profile.ends_with("identical-payload-digest")
            && self.get(PAYLOAD_DIGEST).is_none();
        let text = format!("stands for an identical payload, but has no {PAYLOAD_DIGEST}");
        lacks_digest.then_some((&MISSING_FIELD, text))
    }
}

fn value_flaw(name: &str, syntax: Syntax, value: &str, any_date: bool) -> Option<Flaw> {
    let flaw = |code, what: &str| Some((code, format!("has the {name} {}, {what}", quoted(value))));
    let (is_right, wanted) = match syntax {
        _ if value.is_empty() => return Some((&BAD_FIELD, format!("has an empty {name}"))),
        Syntax::Text => return None,
        Syntax::Number => (number(value).is_some(), "a number"),
        Syntax::Date => match date_precision(value) {
            Some(precision) if precision != SECONDS && !any_date => {
                return flaw(&IRREGULAR, "whose precision only WARC 1.1 allows");
            }
            precision => (precision.is_some(), "a date such as 2020-12-31T23:59:59Z"),
        },
        Syntax::Id => {
            let uri = without_brackets(value);
            let is_id = uri != value && scheme(uri).is_some() && !uri.contains(' ');
            (is_id, "a URI in angle brackets")
        }
        Syntax::Uri => (scheme(without_brackets(value)).is_some(), "a URI"),
        Syntax::MediaType => {
            let essence = essence(value);
            let halves = essence.split_once('/');
            let is_type = halves.is_some_and(|(kind, subtype)| is_token(kind) && is_token(subtype));
            (is_type, "a media type")
        }
        Syntax::Digest => match Digest::parse(value) {
            Err(Unusable::UnknownAlgorithm) => {
                return flaw(&UNKNOWN_DIGEST, "whose algorithm is not supported");
            }
            parsed => (parsed.is_ok(), "an algorithm's name and a digest by it"),
        },
        Syntax::Address => {
            // Browsers put IPv6 addresses in brackets, and Java adds the zone.
            let address = value.trim_matches(['[', ']']).split('%').next()?;
            (address.parse::<IpAddr>().is_ok(), "an IP address")
        }
    };
    if is_right {
        return None;
    }
    flaw(&BAD_FIELD, &format!("which is not {wanted}"))
}

/// The length of a date that is given to the second.
const SECONDS: usize = 19;

/// The length, without its zone, of a date in UTC in the W3C's profile of ISO 8601.
fn date_precision(value: &str) -> Option<usize> {
    const SHAPE: &[u8] = b"0000-00-00T00:00:00.000000000";
    const EARLIEST: &str = "0001-01-01T00:00:00";
    let value = value.to_ascii_uppercase();
    let date = match value.strip_suffix('Z') {
        Some(timed) if matches!(timed.len(), 16 | SECONDS | 21..=29) => timed,
        None if matches!(value.len(), 4 | 7 | 10) => &value,
        _ => return None,
    };
    let fits = |(byte, shape): (u8, &u8)| match shape {
        b'0' => byte.is_ascii_digit(),
        _ => byte == *shape,
    };
    if !date.bytes().zip(SHAPE).all(fits) {
        return None;
    }
    let completed = [date, EARLIEST.get(date.len()..).unwrap_or_default()].concat();
    DateTime::parse(&completed).map(|_| date.len())
}

/// The grammar of WARC 1.0 puts every URI in angle brackets, and its examples do not.
fn without_brackets(value: &str) -> &str {
    let inside = value
        .strip_prefix('<')
        .and_then(|rest| rest.strip_suffix('>'));
    inside.unwrap_or(value)
}

fn is_token(text: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_graphic() && !"()<>@,;:\\\"/[]?={}".contains(c);
    !text.is_empty() && text.chars().all(is_allowed)
}
