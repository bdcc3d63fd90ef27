//! Web archives: WARC and its forerunner ARC. Both are read once, in order, from a feed.

pub(crate) mod arc;
mod block;
mod digest;
mod fields;
mod http;
pub(crate) mod warc;

use std::collections::BTreeMap;

use super::Census;

/// What a web archive holds.
pub(crate) struct Crawl {
    /// The files that were captured whole.
    pub census: Census,
    pub record_types: Tally,
    /// Of the captures, as their servers or the crawler declared them.
    pub media_types: Tally,
    /// Whether the block of every record matched a digest.
    pub is_under_digests: bool,
}

impl Crawl {
    pub(crate) fn new() -> Self {
        Self {
            // Where that is not so, `is_under_digests` lowers the depth of the whole.
            census: Census::under_checksum(),
            record_types: Tally::default(),
            media_types: Tally::default(),
            is_under_digests: true,
        }
    }
}

/// Counts by name. The file chooses the names, so their number and length are bounded.
#[derive(Default)]
pub(crate) struct Tally(pub BTreeMap<String, u64>);

impl Tally {
    fn add(&mut self, name: &str) {
        const MOST_NAMES: usize = 1000;
        const LONGEST_NAME: usize = 127;
        let has_room = self.0.len() < MOST_NAMES || self.0.contains_key(name);
        let name = match name.len() {
            0 => "unknown",
            1..=LONGEST_NAME if has_room => name,
            _ => "other",
        };
        *self.0.entry(name.to_owned()).or_default() += 1;
    }
}

/// A media type in lower case, without its parameters.
fn essence(content_type: &str) -> String {
    let essence = content_type.split(';').next().unwrap_or_default();
    essence.trim().to_ascii_lowercase()
}

/// The scheme of a URI (RFC 3986, 3.1). Crawlers record the rest as they found it, however untidy.
fn scheme(uri: &str) -> Option<&str> {
    let (scheme, _) = uri.split_once(':')?;
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
    let is_scheme =
        scheme.starts_with(|c: char| c.is_ascii_alphabetic()) && scheme.chars().all(is_allowed);
    is_scheme.then_some(scheme)
}

/// Digits and nothing else.
fn number(text: &str) -> Option<u64> {
    if text.starts_with('+') {
        return None;
    }
    text.parse().ok()
}

/// A value from the file, shortened for a finding.
fn quoted(value: &str) -> String {
    const LONGEST: usize = 200;
    format!("'{}'", &value[..value.floor_char_boundary(LONGEST)])
}
