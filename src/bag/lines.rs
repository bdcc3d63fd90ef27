//! The lines of manifests, `fetch.txt` and `bag-info.txt`. An error says what is wrong with one.

use std::str::FromStr;

const BLANKS: [char; 2] = [' ', '\t'];
/// All that a path has percent-encoded (RFC 8493, 2.1.3).
const ESCAPES: [(&str, &str); 3] = [("%", "%25"), ("\n", "%0A"), ("\r", "%0D")];

/// The lines that are not blank, with their numbers. They end in LF, CR or both.
pub(super) fn numbered(text: &str) -> impl Iterator<Item = (u64, &str)> {
    let lines = text.lines().flat_map(|line| line.split('\r'));
    (1..).zip(lines).filter(|(_, line)| !line.trim().is_empty())
}

/// `M.N`, as a version and Payload-Oxum are written.
pub(super) fn number_pair<T: FromStr>(text: &str) -> Option<(T, T)> {
    let (first, second) = text.split_once('.')?;
    if !is_number(first) || !is_number(second) {
        return None;
    }
    first.parse().ok().zip(second.parse().ok())
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The first word and the rest. Blanks at the end may belong to a file's name, and stay.
fn split_word(line: &str) -> Option<(&str, &str)> {
    let (word, rest) = line.trim_start_matches(BLANKS).split_once(BLANKS)?;
    let rest = rest.trim_start_matches(BLANKS);
    (!rest.is_empty()).then_some((word, rest))
}

/// The digest and the path (RFC 8493, 2.1.3).
pub(super) fn manifest_entry(line: &str) -> Result<(&str, &str), &'static str> {
    match split_word(line) {
        Some((digest, path)) if digest.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            Ok((digest, path))
        }
        _ => Err("is not a digest in hexadecimal, followed by a path"),
    }
}

/// The path of an item to fetch (RFC 8493, 2.2.3).
pub(super) fn fetch_entry(line: &str) -> Result<&str, &'static str> {
    let malformed = "is not a URL, a length and a path";
    let (url, rest) = split_word(line).ok_or(malformed)?;
    let (length, path) = split_word(rest).ok_or(malformed)?;
    let has_scheme = url.split_once(':').is_some_and(|(scheme, _)| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    });
    if has_scheme && (length == "-" || is_number(length)) {
        Ok(path)
    } else {
        Err(malformed)
    }
}

/// Whether a line of metadata carries on the value before it.
pub(super) fn is_continuation(line: &str) -> bool {
    line.starts_with(BLANKS)
}

/// The label and the value (RFC 8493, 2.2.2). Before 1.0, blanks around the colon were free.
pub(super) fn metadata_entry(line: &str, strict: bool) -> Result<(&str, &str), &'static str> {
    let (label, value) = line
        .split_once(':')
        .filter(|(label, _)| !label.trim().is_empty())
        .ok_or("is not a label, a colon and a value")?;
    let is_exact = label == label.trim() && (value.is_empty() || value.starts_with(BLANKS));
    if strict && !is_exact {
        return Err("must have no space around its label, and a space after the colon");
    }
    Ok((label.trim(), value.trim()))
}

/// A listed path without `.` and doubled slashes, unless it could lead out of the bag.
pub(super) fn inside_path(listed: &str) -> Option<String> {
    let segments: Vec<_> = listed
        .split('/')
        .filter(|segment| !matches!(*segment, "" | "."))
        .collect();
    let leaves = listed.starts_with('/') || segments.is_empty() || segments.contains(&"..");
    (!leaves).then(|| segments.join("/"))
}

pub(super) fn encode_path(path: &str) -> String {
    ESCAPES
        .iter()
        .fold(path.to_owned(), |path, (plain, escape)| {
            path.replace(plain, escape)
        })
}

pub(super) fn decode_path(listed: &str) -> String {
    // The percent sign comes last, so that nothing is decoded twice.
    ESCAPES
        .iter()
        .rev()
        .fold(listed.to_owned(), |path, (plain, escape)| {
            path.replace(escape, plain)
                .replace(&escape.to_ascii_lowercase(), plain)
        })
}
