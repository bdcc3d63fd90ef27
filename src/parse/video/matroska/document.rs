//! What one EBML document has said so far: its header, and the description of its Segment.

use super::inventory::Inventory;
use super::{Element, ElementName, Track};
use crate::model::DateTime;
use crate::source::{Fault, Source};

/// EBML counts nanoseconds from the start of 2001.
const EPOCH: i64 = 978_307_200;
const NANOSECONDS: i64 = 1_000_000_000;

/// The EBML header. A value that is `None` has its default.
#[derive(Clone, Debug, Default)]
pub(crate) struct Header {
    pub version: Option<u64>,
    pub read_version: Option<u64>,
    pub max_size_len: Option<u64>,
    pub doc_type: String,
    pub doc_version: Option<u64>,
    pub doc_read_version: Option<u64>,
    /// It declares elements of its own.
    pub extended: bool,
}

impl Header {
    /// The version that RFC 9559 defines.
    pub(crate) const LATEST_VERSION: u64 = 4;

    pub(crate) fn matroska_version(&self) -> u64 {
        self.doc_version.unwrap_or(1)
    }

    /// Whether the document may rightly hold elements that our table lacks.
    pub(crate) fn is_open_ended(&self) -> bool {
        self.extended || self.matroska_version() > Self::LATEST_VERSION
    }
}

#[derive(Debug, Default)]
pub(crate) struct Document<'a> {
    pub header: Header,
    /// The data of the Segment, from which positions are counted.
    pub segment: Option<Source<'a>>,
    pub tracks: Vec<Track<'a>>,
    /// The name of the SimpleTag in hand.
    pub tag_name: String,
    /// Nanoseconds in a tick.
    pub(super) timestamp_scale: Option<u64>,
    /// In ticks.
    pub(super) duration: Option<f64>,
    pub(super) created: Option<DateTime>,
    pub(super) title: Option<String>,
    pub(super) writing_application: Option<String>,
    pub(super) copyright: Option<String>,
    pub(super) timecode: Option<String>,
    /// Every block has been counted.
    pub(super) counted: bool,
    pub(super) inventory: Inventory,
    tagged_track: Option<u64>,
}

impl<'a> Document<'a> {
    pub(crate) fn track(&self, number: u64) -> Option<&Track<'a>> {
        self.tracks
            .iter()
            .find(|track| track.number == Some(number))
    }

    /// Takes in an element from outside the tracks and the clusters.
    pub(super) fn apply(&mut self, name: ElementName, element: &Element<'a>) -> Result<(), Fault> {
        self.inventory.apply(name, element)?;
        match name {
            ElementName::EBMLVersion => self.header.version = element.unsigned()?,
            ElementName::EBMLReadVersion => self.header.read_version = element.unsigned()?,
            ElementName::EBMLMaxSizeLength => self.header.max_size_len = element.unsigned()?,
            ElementName::DocType => self.header.doc_type = element.text()?,
            ElementName::DocTypeVersion => self.header.doc_version = element.unsigned()?,
            ElementName::DocTypeReadVersion => self.header.doc_read_version = element.unsigned()?,
            ElementName::DocTypeExtension => self.header.extended = true,
            ElementName::Segment => self.segment = Some(element.body),
            ElementName::TimestampScale => self.timestamp_scale = element.unsigned()?,
            ElementName::Duration => self.duration = element.float()?,
            ElementName::DateUTC => self.created = element.unsigned()?.and_then(date),
            ElementName::Title => self.title = Some(element.text()?),
            ElementName::WritingApp => self.writing_application = Some(element.text()?),
            ElementName::Tag => self.tagged_track = None,
            ElementName::TagTrackUID => self.tagged_track = element.unsigned()?,
            ElementName::SimpleTag => self.tag_name.clear(),
            ElementName::TagName => self.tag_name = element.text()?,
            ElementName::TagString => self.apply_tag(element)?,
            _ => {}
        }
        Ok(())
    }

    fn apply_tag(&mut self, value: &Element) -> Result<(), Fault> {
        let track = self
            .tracks
            .iter_mut()
            .find(|track| track.uid.is_some() && track.uid == self.tagged_track);
        let field = match (self.tag_name.to_ascii_uppercase().as_str(), track) {
            ("DURATION", Some(track)) => &mut track.tagged_duration,
            ("COPYRIGHT", None) => &mut self.copyright,
            ("TITLE", None) => &mut self.title,
            ("TIMECODE", _) => &mut self.timecode,
            _ => return Ok(()),
        };
        field.get_or_insert(value.text()?);
        Ok(())
    }
}

/// Muxers that are told to be reproducible write zero.
fn date(bits: u64) -> Option<DateTime> {
    (bits != 0)
        .then(|| DateTime::from_unix_seconds(EPOCH + bits.cast_signed().div_euclid(NANOSECONDS)))?
}
