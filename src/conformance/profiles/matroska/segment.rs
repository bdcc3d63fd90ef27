//! The rules for a Segment's order, its indexes, its chapters and its tags.

use super::Found;
use super::context::{Chapter, Context};
use crate::parse::video::matroska::{Element, ElementName, Master, Parser};

const MOST_SEEK_HEADS: u64 = 2;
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

pub(super) fn second_seek_head_lists_clusters(
    _: &Master,
    parser: &Parser,
    context: &Context,
) -> Found {
    let other = context.seek_heads > 1 && !parser.seek.names(ElementName::Cluster);
    Ok(other.then(|| "The second SeekHead lists something other than a Cluster.".into()))
}

pub(super) fn top_level_element_is_listed(
    master: &Master,
    parser: &Parser,
    context: &Context,
) -> Found {
    let element = &master.element;
    let exempt = match element.name {
        Some(ElementName::SeekHead) => !element.repeated,
        Some(name) => name == ElementName::Cluster || (name.spec().recurring && element.repeated),
        None => true,
    };
    let position = parser
        .document
        .segment
        .map(|segment| element.offset.saturating_sub(segment.absolute(0)));
    let unlisted = position
        .filter(|position| !exempt && context.seek_heads > 0 && !context.listed.contains(position));
    Ok(unlisted.map(|position| format!("No seek entry gives {element}, at position {position}.")))
}

/// With a SeekHead, [`top_level_element_is_listed`] sees to it that they can be found.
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

pub(super) fn counting_tag_is_a_number(element: &Element, parser: &Parser, _: &Context) -> Found {
    let name = parser.document.tag_name.as_str();
    if !element.is(ElementName::TagString) || !COUNTING_TAGS.contains(&name) {
        return Ok(None);
    }
    let value = element.text()?;
    Ok(value
        .parse::<u64>()
        .is_err()
        .then(|| format!("The tag {name} is '{value}'.")))
}
