//! The elements of Matroska. Each is a block, whose value is called `Data`.

use super::layout::decimal;
use super::path::Path;
use crate::conformance::policy::reading::{Found, Reading};
use crate::parse::video::matroska::{Element, ElementName, Kind};
use crate::source::Fault;

pub(super) const ROOTS: [&str; 2] = ["EBML", "Segment"];

/// MediaInfo keeps the names that these had before RFC 9559.
const OLD_NAMES: [(ElementName, &str); 10] = [
    (ElementName::SegmentUUID, "SegmentUID"),
    (ElementName::PrevUUID, "PrevUID"),
    (ElementName::NextUUID, "NextUID"),
    (ElementName::TimestampScale, "TimecodeScale"),
    (ElementName::TrackTimestampScale, "TrackTimecodeScale"),
    (ElementName::LanguageBCP47, "LanguageIETF"),
    (ElementName::FileMediaType, "FileMimeType"),
    (ElementName::ChapterSegmentUUID, "ChapterSegmentUID"),
    (ElementName::ChapLanguageBCP47, "ChapLanguageIETF"),
    (ElementName::TagLanguageBCP47, "TagLanguageIETF"),
];

/// MediaInfo has no name for these, or one that we do not know.
const UNNAMED: [ElementName; 8] = [
    ElementName::DocTypeExtension,
    ElementName::FlagHearingImpaired,
    ElementName::FlagVisualImpaired,
    ElementName::FlagTextDescriptions,
    ElementName::FlagOriginal,
    ElementName::FlagCommentary,
    ElementName::UncompressedFourCC,
    ElementName::EditionDisplay,
];

fn named(step: &str) -> Option<ElementName> {
    let is_called = |name: &ElementName| match OLD_NAMES.iter().find(|row| row.0 == *name) {
        Some((_, old)) => *old == step,
        None => name.to_string() == step && !UNNAMED.contains(name),
    };
    ElementName::ALL.iter().copied().find(is_called)
}

/// `elements` are the file's, each with its depth.
pub(super) fn find(elements: &[(usize, Element)], path: &Path) -> Option<Found> {
    let names: Vec<_> = path
        .blocks
        .iter()
        .map(|step| named(step))
        .collect::<Option<_>>()?;
    let (last, above) = names.split_last()?;
    // MediaInfo shows only the first few of these.
    let abridged = [ElementName::Cluster, ElementName::Cues, ElementName::Seek];
    if above.iter().any(|name| abridged.contains(name)) {
        return None;
    }
    // It gives no trace at all of a file whose tracks are described behind their frames.
    let position = |name| elements.iter().position(|(_, element)| element.is(name));
    if let Some(cluster) = position(ElementName::Cluster)
        && position(ElementName::Tracks) > Some(cluster)
    {
        return None;
    }
    let (mut open, mut readings) = (Vec::new(), Vec::new());
    for (depth, element) in elements {
        open.truncate(depth - 1);
        open.push(element.name);
        if open.iter().copied().eq(names.iter().copied().map(Some)) {
            readings.push(match (path.value, last.spec().kind) {
                (None, _) => Reading::Present,
                (Some(_), Kind::Master) => Reading::Absent,
                (Some("Data"), _) => value(element).ok()?,
                // It spells out the fields of a codec's configuration.
                (Some(_), Kind::Binary) => Reading::Unmeasured,
                (Some(_), _) => Reading::Absent,
            });
        }
    }
    Some(Found::exactly(readings))
}

fn value(element: &Element) -> Result<Reading, Fault> {
    Ok(match element.kind() {
        _ if element.body.is_empty() => Reading::Unmeasured,
        Some(Kind::Unsigned | Kind::Date) => Reading::if_measured(element.unsigned()?),
        Some(Kind::Float) => element.float()?.map_or(Reading::Unmeasured, decimal),
        Some(Kind::Ascii | Kind::Utf8) => Reading::of(element.text()?),
        _ if element.is(ElementName::SegmentUUID) => {
            Reading::of(u128::from_be_bytes(element.body.array(0)?))
        }
        _ => Reading::Unmeasured,
    })
}
