//! What a Segment holds besides its tracks: tags, attachments, chapters and checksums.

use super::{Element, ElementName};
use crate::parse::video::{Packaging, Tags};
use crate::source::Fault;

/// Of tags, and of attachments. Archives add a few dozen; it bounds the memory and the searches.
const MOST_KEPT: usize = 256;

#[derive(Debug, Default)]
pub(super) struct Inventory {
    packaging: Packaging,
    /// Each tag's track, name and value.
    tags: Vec<(Option<u64>, String, String)>,
    /// The SimpleTags that are open: where each ends, and its name.
    open_tags: Vec<(u64, String)>,
    tagged_track: Option<u64>,
    /// The Tag in hand is about a chapter, an edition or an attachment.
    is_tag_of_part: bool,
    /// Where the first of each starts.
    info_at: Option<u64>,
    tracks_at: Option<u64>,
    cluster_at: Option<u64>,
}

impl Inventory {
    /// Takes in an element from outside the track entries. Tags may be met twice.
    pub(super) fn apply(&mut self, name: ElementName, element: &Element) -> Result<(), Fault> {
        let packaging = &mut self.packaging;
        match name {
            ElementName::Info => self.info_at = self.info_at.or(Some(element.offset)),
            ElementName::Tracks => self.tracks_at = self.tracks_at.or(Some(element.offset)),
            ElementName::Cluster => self.cluster_at = self.cluster_at.or(Some(element.offset)),
            ElementName::Crc32 => {
                let grandparent = element.parent.and_then(|parent| parent.spec().parent);
                packaging.has_checksums |= grandparent == Some(ElementName::Segment);
            }
            ElementName::SegmentUUID => {
                packaging.unique_id = element.body.array(0).ok().map(u128::from_be_bytes)
            }
            ElementName::MuxingApp => packaging.library = Some(element.text()?),
            ElementName::ChapterAtom => packaging.has_chapters = true,
            ElementName::FileName if packaging.attachments.len() == MOST_KEPT => {
                packaging.is_abridged = true
            }
            ElementName::FileName => packaging.attachments.push(element.text()?),
            ElementName::Tag => {
                (self.tagged_track, self.is_tag_of_part) = (None, false);
                self.open_tags.clear();
            }
            // Zero stands for all.
            ElementName::TagTrackUID => {
                self.tagged_track = element.unsigned()?.filter(|uid| *uid != 0)
            }
            ElementName::TagEditionUID
            | ElementName::TagChapterUID
            | ElementName::TagAttachmentUID => {
                self.is_tag_of_part |= element.unsigned()? != Some(0)
            }
            ElementName::SimpleTag => {
                self.close_tags_before(element);
                let end = element.body.absolute(element.body.len());
                self.open_tags.push((end, String::new()));
            }
            ElementName::TagName => {
                self.close_tags_before(element);
                if let Some((_, name)) = self.open_tags.last_mut() {
                    *name = element.text()?;
                }
            }
            ElementName::TagString if !self.is_tag_of_part => self.add_tag(element)?,
            _ => {}
        }
        Ok(())
    }

    fn close_tags_before(&mut self, element: &Element) {
        self.open_tags.retain(|(end, _)| *end > element.offset);
    }

    fn add_tag(&mut self, value: &Element) -> Result<(), Fault> {
        if self.tags.len() == MOST_KEPT {
            self.packaging.is_abridged = true;
            return Ok(());
        }
        self.close_tags_before(value);
        let names = Vec::from_iter(self.open_tags.iter().map(|(_, name)| name.as_str()));
        let tag = (self.tagged_track, names.join("/"), value.text()?);
        if !self.tags.contains(&tag) {
            self.tags.push(tag);
        }
        Ok(())
    }

    /// The tags of the track with this UID, or else of the whole Segment.
    pub(super) fn tags_of(&self, track: Option<u64>) -> Tags {
        self.tags
            .iter()
            .filter(|(target, ..)| *target == track)
            .map(|(_, name, value)| (name.clone(), value.clone()))
            .collect()
    }

    pub(super) fn packaging(&self) -> Packaging {
        let comes_first = |start: Option<u64>| Some(start? < self.cluster_at?);
        Packaging {
            is_streamable: match (comes_first(self.tracks_at), comes_first(self.info_at)) {
                (Some(true), Some(false)) => None,
                (tracks, _) => tracks,
            },
            tags: self.tags_of(None),
            ..self.packaging.clone()
        }
    }
}
