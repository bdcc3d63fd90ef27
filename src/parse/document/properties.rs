//! What documents of every format say of themselves.

use crate::model::DateTime;

/// A font table longer than this is not a list that anyone reads.
const MOST_FONTS: usize = 1000;

/// Text that keeps the first value offered to it that is not blank.
#[derive(Debug, Default)]
pub(crate) struct Stated(pub Option<String>);

impl Stated {
    pub(crate) fn offer(&mut self, text: Option<impl AsRef<str>>) {
        if self.0.is_none() {
            self.0 = text.and_then(|text| trimmed(text.as_ref()).map(str::to_owned));
        }
    }
}

fn trimmed(text: &str) -> Option<&str> {
    Some(text.trim_matches(|c: char| c.is_whitespace() || c == '\0'))
        .filter(|text| !text.is_empty())
}

/// In rising order of what it keeps from a reader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Protection {
    /// The place that would say was not read.
    #[default]
    Unknown,
    None,
    /// It can be read, but its application will not let it be changed.
    Editing,
    /// It is encrypted under a password.
    Password,
    /// It is encrypted for those who hold a licence.
    Rights,
}

/// A feature is true only where it was seen: false may mean that its place was not read.
#[derive(Debug, Default)]
pub(crate) struct Features {
    pub tables: bool,
    pub pictures: bool,
    pub hyperlinks: bool,
    pub embedded_resources: bool,
    pub forms: bool,
    pub annotations: bool,
    pub outline: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Properties {
    pub title: Stated,
    pub author: Stated,
    pub subject: Stated,
    pub description: Stated,
    pub category: Stated,
    pub identifier: Stated,
    pub source: Stated,
    pub rights: Stated,
    /// A BCP 47 tag, unless the file states it some other way.
    pub language: Stated,
    pub application: Stated,
    pub application_version: Stated,
    pub created: Option<DateTime>,
    pub modified: Option<DateTime>,
    pub pages: Option<u64>,
    pub words: Option<u64>,
    pub characters: Option<u64>,
    pub paragraphs: Option<u64>,
    pub lines: Option<u64>,
    pub tables: Option<u64>,
    pub pictures: Option<u64>,
    pub protection: Protection,
    pub has: Features,
    pub fonts: Vec<String>,
}

impl Properties {
    pub(crate) fn add_font(&mut self, name: &str) {
        let is_new = |name: &&str| {
            self.fonts.len() < MOST_FONTS && !self.fonts.iter().any(|known| known == name)
        };
        self.fonts
            .extend(trimmed(name).filter(is_new).map(str::to_owned));
    }

    pub(crate) fn protect(&mut self, protection: Protection) {
        self.protection = self.protection.max(protection);
    }

    /// Records that the place which would restrict editing was read.
    pub(crate) fn restrict_editing(&mut self, restricted: bool) {
        self.protect(if restricted {
            Protection::Editing
        } else {
            Protection::None
        });
    }
}
