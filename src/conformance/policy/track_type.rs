//! The kinds of track that a rule can be about.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TrackType {
    General,
    Video,
    Audio,
    Image,
    /// Subtitles to MediaInfo, and a text file in the report.
    Text,
    /// Time codes, mostly.
    Other,
    /// Chapters, or the programs of a broadcast.
    Menu,
    Document,
    Container,
}

impl TrackType {
    pub(super) const NAMES: [(&str, Self); 9] = [
        ("General", Self::General),
        ("Video", Self::Video),
        ("Audio", Self::Audio),
        ("Image", Self::Image),
        ("Text", Self::Text),
        ("Other", Self::Other),
        ("Menu", Self::Menu),
        ("Document", Self::Document),
        ("Container", Self::Container),
    ];

    pub(super) fn is_of_media_info(self) -> bool {
        !matches!(self, Self::Document | Self::Container)
    }
}

impl fmt::Display for TrackType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}
