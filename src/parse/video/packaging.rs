//! How a container packages its streams: what policies ask about, and the report leaves out.

use std::ops::Range;

use super::Timecode;
use crate::model::DateTime;
use crate::parse::bmff::FileType;

/// Names with their values. A nested tag's name follows its parent's and a slash.
pub(crate) type Tags = Vec<(String, String)>;

/// Only Matroska and the MP4 family have most of this.
#[derive(Clone, Debug, Default)]
pub(crate) struct Packaging {
    pub brands: Option<FileType>,
    pub version: Option<u64>,
    pub unique_id: Option<u128>,
    /// The library that wrote the container.
    pub library: Option<String>,
    /// Whether the description of the tracks comes before their frames.
    pub is_streamable: Option<bool>,
    /// An element at the top of a Matroska Segment carries a CRC.
    pub has_checksums: bool,
    /// The `mdat` box with its header, where there is just one.
    pub media_data: Option<Range<u64>>,
    /// The names of the attached files.
    pub attachments: Vec<String>,
    pub has_chapters: bool,
    pub tags: Tags,
    /// There were more tags or attachments than are kept.
    pub is_abridged: bool,
    /// A transport stream lists a stream of a type that does not say what it carries.
    pub has_unread_streams: bool,
    pub side_tracks: Vec<SideTrack>,
}

/// What a container's list of tracks says of one, whatever it carries.
#[derive(Clone, Debug, Default)]
pub(crate) struct Listing {
    /// Among all tracks, from 0.
    pub order: Option<usize>,
    pub unique_id: Option<u64>,
    pub is_default: Option<bool>,
    pub is_forced: Option<bool>,
    pub created: Option<DateTime>,
    pub modified: Option<DateTime>,
    pub tags: Tags,
}

/// A track that is neither pictures nor audio.
#[derive(Clone, Debug)]
pub(crate) struct SideTrack {
    pub kind: SideKind,
    pub id: Option<u64>,
    pub codec_id: String,
    pub listing: Listing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SideKind {
    Subtitles,
    /// With the label of the first frame.
    Timecode(Option<Timecode>),
    Unknown,
}
