//! Elementary streams: MPEG-1, MPEG-2, MPEG-4 Visual, H.264 and HEVC video with no container.
//!
//! They state no length and no times, so a cut can go unseen. They are measured, and damage that
//! is met is reported, but they are never called valid.

use super::codec::{self, Codec, FRAME_HEAD, Scanner};
use super::{Movie, ScanType, Stream};
use crate::model::TrackKind;
use crate::source::{Fault, Scan, Source};

/// The stream that `head` starts, if a header there gives the size of its pictures.
pub(crate) fn sniff(head: &[u8]) -> Option<Stream> {
    let codec = match head {
        [0, 0, 1, 0xb3, ..] => Codec::MpegVideo,
        // A sequence, or one of its objects and that object's layer
        [0, 0, 1, 0xb0, _, 0, 0, 1, ..] | [0, 0, 1, ..0x20, 0, 0, 1, 0x20..0x30, ..] => {
            Codec::Mpeg4Visual
        }
        // A parameter set, a delimiter or a message
        [0, 0, 0, 1, 0x40 | 0x46 | 0x4e, 0x01, ..] => Codec::Hevc,
        [0, 0, 0, 1, 0x06 | 0x09 | 0x27 | 0x47 | 0x67, ..] => Codec::Avc,
        _ => return None,
    };
    let mut stream = Stream {
        codec,
        ..Stream::new(TrackKind::Video, None)
    };
    codec::read_frame(&mut stream, head);
    let has_size = matches!(stream.picture.size, Some((1.., 1..)));
    // A few bytes can pass for a size, so a second field must make sense too.
    let is_borne_out = match codec {
        Codec::MpegVideo => stream.picture.frame_rate.is_some(),
        Codec::Avc | Codec::Hevc => stream.profile.is_some(),
        _ => true,
    };
    (has_size && is_borne_out).then_some(stream)
}

pub(crate) fn read(file: Source, scan: &mut Scan, movie: &mut Movie) -> Result<(), Fault> {
    movie.streams.extend(sniff(&file.up_to(0, FRAME_HEAD)?));
    let Some(stream) = movie.streams.first_mut() else {
        return Ok(());
    };
    stream.size = Some(file.len());
    let (Some(mut scanner), true) = (Scanner::of(stream.codec, scan), scan.validate) else {
        return Ok(());
    };
    let mut offset = 0;
    file.for_each_block(|block| {
        // Small pieces place a finding closely.
        for piece in block.chunks(FRAME_HEAD) {
            scan.keep(scanner.check_piece(piece, offset));
            offset += piece.len() as u64;
        }
    })?;
    let may_count_fields = matches!(stream.codec, Codec::Avc | Codec::Hevc)
        && stream.picture.scan == Some(ScanType::Interlaced);
    if !may_count_fields {
        stream.picture.frame_count = Some(scanner.frames());
    }
    scanner.check_end(offset)
}
