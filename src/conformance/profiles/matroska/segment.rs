//! The rules for a Segment's order, its indexes, its links, its chapters and its tags.

use super::Found;
use super::context::{Chapter, Context};
use crate::parse::video::matroska::{Element, ElementName, Master, Parser};
use crate::source::{Fault, Source};

const MOST_SEEK_HEADS: u64 = 2;
const UUID_LEN: usize = 16;
/// An element, and the sibling without which it means nothing.
const COMPANIONS: [(ElementName, ElementName); 4] = [
    (ElementName::PrevUUID, ElementName::SegmentUUID),
    (ElementName::NextUUID, ElementName::SegmentUUID),
    (ElementName::ChapterTranslate, ElementName::SegmentFamily),
    (
        ElementName::ChapterSegmentEditionUID,
        ElementName::ChapterSegmentUUID,
    ),
];
const COUNTING_TAGS: [&str; 4] = ["TOTAL_PARTS", "PART_NUMBER", "PART_OFFSET", "PLAY_COUNTER"];

pub(super) fn seek_head_is_in_place(element: &Element, _: &Parser, context: &Context) -> Found {
    Ok(match context.seek_heads {
        _ if !element.is(ElementName::SeekHead) => None,
        0 if context.content_begun => {
            Some("Another top-level element comes before the first SeekHead.".into())
        }
        MOST_SEEK_HEADS.. => Some("The Segment has more than two SeekHead elements.".into()),
        _ => None,
    })
}

/// RFC 9559 means the second for clusters. But mkvpropedit moves a full SeekHead to the end and
/// writes a short one that points at it, so the two count as one list.
pub(super) fn second_seek_head_repeats_nothing(
    _: &Master,
    parser: &Parser,
    context: &Context,
) -> Found {
    let Some(position) = parser.seek.position else {
        return Ok(None);
    };
    let repeats = context.seek_heads > 1 && context.listed.contains(&position);
    Ok(repeats.then(|| {
        format!("The second SeekHead lists the element at position {position} once more.")
    }))
}

/// Only the end of the Segment shows whether a later SeekHead lists an element.
pub(super) fn top_level_elements_are_listed(
    segment: &Master,
    _: &Parser,
    context: &Context,
) -> Found {
    let Some((position, name)) = context.unlisted.first_key_value() else {
        return Ok(None);
    };
    let others = match context.unlisted.len() - 1 {
        0 => String::new(),
        count => format!(", or {count} more after it"),
    };
    Ok((segment.intact && context.seek_heads > 0)
        .then(|| format!("No SeekHead lists {name}, at position {position}{others}.")))
}

/// With a SeekHead, [`top_level_elements_are_listed`] sees to it that they can be found.
pub(super) fn description_precedes_clusters(
    master: &Master,
    _: &Parser,
    context: &Context,
) -> Found {
    let element = &master.element;
    let needed =
        (element.is(ElementName::Info) || element.is(ElementName::Tracks)) && !element.repeated;
    let hidden = needed && context.cluster_seen && context.seek_heads == 0;
    Ok(hidden
        .then(|| format!("{element} comes after the first Cluster, and no SeekHead says where.")))
}

pub(super) fn cue_names_a_track(element: &Element, parser: &Parser, _: &Context) -> Found {
    let document = &parser.document;
    let number = if element.is(ElementName::CueTrack) && !document.tracks.is_empty() {
        element.unsigned()?
    } else {
        None
    };
    let undeclared = number.filter(|number| document.track(*number).is_none());
    Ok(undeclared.map(|number| format!("A cue is for track {number}, which is not declared.")))
}

pub(super) fn uuid_is_not_zero(element: &Element, _: &Parser, _: &Context) -> Found {
    let is_zero =
        element.is(ElementName::SegmentUUID) && *element.body.up_to(0, UUID_LEN)? == [0; UUID_LEN];
    Ok(is_zero.then(|| "The SegmentUUID is all zeros, so it identifies nothing.".into()))
}

pub(super) fn neighbours_are_other_segments(info: &Master, _: &Parser, context: &Context) -> Found {
    for name in [ElementName::PrevUUID, ElementName::NextUUID] {
        if let Some(uuid) = context.uuid(name)
            && !info.element.repeated
            && names_this_segment(uuid, context)?
        {
            return Ok(Some(format!("{name} is the same as the SegmentUUID.")));
        }
    }
    Ok(None)
}

fn names_this_segment(uuid: Source, context: &Context) -> Result<bool, Fault> {
    match context.uuid(ElementName::SegmentUUID) {
        Some(this) => Ok(this.up_to(0, UUID_LEN)? == uuid.up_to(0, UUID_LEN)?),
        None => Ok(false),
    }
}

pub(super) fn companion_is_present(master: &Master, _: &Parser, _: &Context) -> Found {
    let lonely = COMPANIONS.into_iter().find(|(name, companion)| {
        master.intact && master.children.contains(*name) && !master.children.contains(*companion)
    });
    Ok(lonely
        .map(|(name, companion)| format!("{} has {name}, but no {companion}.", master.element)))
}

pub(super) fn ordered_chapter_has_an_end(chapter: &Master, _: &Parser, context: &Context) -> Found {
    let has = |name| chapter.children.contains(name);
    let is_endless =
        chapter.intact && !has(ElementName::ChapterTimeEnd) && !has(ElementName::ChapterAtom);
    Ok((context.ordered && is_endless)
        .then(|| "A chapter of an ordered edition has no ChapterTimeEnd.".into()))
}

pub(super) fn chapter_times_are_in_order(_: &Master, _: &Parser, context: &Context) -> Found {
    let Some((
        &Chapter {
            start: Some(start),
            end,
        },
        outer,
    )) = context.chapters.split_last()
    else {
        return Ok(None);
    };
    let outside = |parent: &Chapter| {
        !(parent.start.unwrap_or(0)..=parent.end.unwrap_or(u64::MAX)).contains(&start)
    };
    Ok(match end {
        Some(end) if end < start => Some(format!(
            "A chapter starts at {start} ns and ends before that, at {end} ns."
        )),
        _ => outer
            .last()
            .is_some_and(outside)
            .then(|| format!("A chapter starts at {start} ns, outside its parent.")),
    })
}

pub(super) fn tag_has_one_value(tag: &Master, _: &Parser, _: &Context) -> Found {
    let has_both = tag.children.contains(ElementName::TagString)
        && tag.children.contains(ElementName::TagBinary);
    Ok(has_both.then(|| "A SimpleTag has both a TagString and a TagBinary.".into()))
}

pub(super) fn counting_tag_is_a_number(element: &Element, parser: &Parser, _: &Context) -> Found {
    let name = parser.document.tag_name.as_str();
    if !element.is(ElementName::TagString) || !COUNTING_TAGS.contains(&name) {
        return Ok(None);
    }
    let value = element.text()?;
    Ok(value
        .parse::<u64>()
        .is_err()
        .then(|| format!("The tag {name} is '{value:.40}', which is not a whole number.")))
}
