//! FLAC (RFC 9639).

mod frames;
mod header;
mod metadata;
mod stream_info;
mod subframes;

pub(crate) use stream_info::StreamInfo;

use super::{Recording, id3v2, tags};
use crate::source::{Fault, Scan, Source, codes};

codes! {
    NO_MARKER: Malformed(Lost) "flac.no-marker" "The file does not start with the marker fLaC.";
    ID3: Warning "flac.id3-tag" "An ID3 or APE tag, which is no part of FLAC, stands before or after the stream.";
}

const MAGIC: &[u8; 4] = b"fLaC";

/// Whether the marker follows any ID3v2 tags.
pub(crate) fn is_flac(source: Source) -> bool {
    id3v2::skip_leading(source)
        .array(0)
        .is_ok_and(|start| start == *MAGIC)
}

/// With validation, every frame is checked against its CRCs and against STREAMINFO. A deep scan
/// also decodes it.
pub(crate) fn read(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    if !is_flac(source) {
        return Err(NO_MARKER.at(
            source.absolute(0),
            "The file does not start with fLaC, as FLAC does.",
        ));
    }
    let stream = id3v2::read_leading(source, scan, &mut recording.tags)?;
    let (info, rest) = metadata::read(stream.slice(MAGIC.len() as u64, u64::MAX), scan, recording)?;
    let frames = tags::read_appended(rest, scan, &mut recording.tags)?;
    (recording.offset, recording.coded_bytes) = (Some(frames.absolute(0)), Some(frames.len()));
    if stream.len() < source.len() || frames.len() < rest.len() {
        let offset = if stream.len() < source.len() {
            source.absolute(0)
        } else {
            frames.absolute(frames.len())
        };
        scan.report(ID3.at(
            offset,
            "A tag that is no part of FLAC stands outside the stream; most players skip it.",
        ));
    }
    if scan.validate {
        frames::check(frames, &info, scan, recording)
    } else {
        Ok(())
    }
}
