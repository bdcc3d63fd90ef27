//! Tracks of subtitles and of time codes.

use super::stream::{Container, listed};
use crate::conformance::policy::reading::Reading;
use crate::parse::video::{Movie, SideKind, SideTrack};

/// By the container's name for the codec.
const SUBTITLE_FORMATS: [(&str, &str); 7] = [
    ("S_TEXT/UTF8", "UTF-8"),
    ("S_TEXT/ASS", "ASS"),
    ("S_TEXT/SSA", "SSA"),
    ("S_VOBSUB", "VobSub"),
    ("S_HDMV/PGS", "PGS"),
    ("S_DVBSUB", "DVB Subtitle"),
    ("tx3g", "Timed Text"),
];

pub(super) fn subtitles(movie: &Movie, container: Container, name: &str) -> Vec<Reading> {
    let field = |track: &SideTrack| match name {
        "ID" => Reading::if_measured(track.id),
        "CodecID" => Reading::of(&track.codec_id),
        "Format" => {
            let found = SUBTITLE_FORMATS.iter().find(|row| row.0 == track.codec_id);
            Reading::if_measured(found.map(|row| row.1))
        }
        _ => listed(&track.listing, container, &movie.packaging, name),
    };
    let tracks = movie.packaging.side_tracks.iter();
    tracks
        .filter(|track| track.kind == SideKind::Subtitles)
        .map(field)
        .collect()
}

pub(super) fn timecodes(movie: &Movie, container: Container, name: &str) -> Vec<Reading> {
    let field = |format, first_frame, track: Option<&SideTrack>| match name {
        "Type" => Reading::of("Time code"),
        "Format" => Reading::of(format),
        "TimeCode_FirstFrame" => Reading::if_measured(first_frame),
        "ID" => Reading::if_measured(track.and_then(|track| track.id)),
        "StreamOrder" => Reading::if_measured(track.and_then(|track| track.listing.order)),
        _ => Reading::Unmeasured,
    };
    if container == Container::Mxf && movie.timecode.is_some() {
        return vec![field("MXF TC", movie.timecode, None)];
    }
    let tracks = movie.packaging.side_tracks.iter();
    tracks
        .filter_map(|track| match track.kind {
            SideKind::Timecode(first) => Some(field("QuickTime TC", first, Some(track))),
            _ => None,
        })
        .collect()
}
