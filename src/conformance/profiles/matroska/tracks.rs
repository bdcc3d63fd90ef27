//! The rules for tracks and their blocks. What a track's rule says follows the words "Track 1".

use crate::parse::video::matroska::track::VIDEO;
use crate::parse::video::matroska::{Block, Document, Element, ElementName, Track};

const RESERVED_IN_BLOCK: u8 = 0b1111_0001;
const RESERVED_IN_SIMPLE_BLOCK: u8 = 0b0111_0000;
const FLOAT_PCM: &str = "A_PCM/FLOAT/IEEE";
const IEEE_754_WIDTHS: [u64; 4] = [16, 32, 64, 128];

pub(super) fn uid_is_unique(track: &Track, document: &Document) -> Option<String> {
    let uid = track.uid?;
    let sharers = document
        .tracks
        .iter()
        .filter(|other| other.uid == Some(uid))
        .count();
    (sharers > 1).then(|| format!("shares its TrackUID, {uid}, with another"))
}

pub(super) fn video_has_a_size(track: &Track, _: &Document) -> Option<String> {
    (track.kind == Some(VIDEO) && track.width.or(track.height).is_none())
        .then(|| "is video, but gives no size".into())
}

pub(super) fn crop_leaves_a_picture(track: &Track, _: &Document) -> Option<String> {
    let (width, height, (across, down)) = (track.width?, track.height?, track.crop);
    let vanishes = (across > 0 && across >= width) || (down > 0 && down >= height);
    vanishes.then(|| format!("crops {across}x{down} pixels from a picture of {width}x{height}"))
}

pub(super) fn pcm_states_its_depth(track: &Track, _: &Document) -> Option<String> {
    match track.bit_depth {
        None if track.is_pcm() => Some("is PCM, but has no BitDepth".into()),
        Some(bits) if track.codec_id == FLOAT_PCM && !IEEE_754_WIDTHS.contains(&bits) => Some(
            format!("has floats of {bits} bits, which IEEE 754 does not define"),
        ),
        _ => None,
    }
}

pub(super) fn pcm_is_wrapped(track: &Track, _: &Document) -> Option<String> {
    (track.is_pcm() && !track.has_plain_frames())
        .then(|| "is PCM that the container has compressed or encrypted".into())
}

pub(super) fn pcm_frames_hold_whole_samples(
    block: &Block,
    _: &Element,
    track: &Track,
) -> Option<String> {
    if !track.has_plain_frames() {
        return None;
    }
    let align = track.pcm_block_align()?;
    let len = block
        .frames()
        .map(|frame| frame.len())
        .find(|len| !len.is_multiple_of(align))?;
    Some(format!(
        "A frame has {len} bytes, which is not a multiple of the {align} that one sample of every channel takes."
    ))
}

pub(super) fn reserved_flags_are_clear(
    block: &Block,
    element: &Element,
    _: &Track,
) -> Option<String> {
    let reserved = if element.is(ElementName::Block) {
        RESERVED_IN_BLOCK
    } else {
        RESERVED_IN_SIMPLE_BLOCK
    };
    (block.flags & reserved != 0).then(|| {
        format!(
            "A {element} has a reserved flag set: its flags are 0x{:02X}.",
            block.flags
        )
    })
}

pub(super) fn lacing_is_allowed(block: &Block, _: &Element, track: &Track) -> Option<String> {
    match block.is_laced() {
        true if track.lacing_forbidden => {
            Some("A block is laced, though the track's FlagLacing is 0.".into())
        }
        true if block.frame_count() == 1 => {
            Some("A block is laced, though it holds one frame.".into())
        }
        _ => None,
    }
}
