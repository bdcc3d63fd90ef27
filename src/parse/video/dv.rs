//! A bare DV stream: frames of DIF blocks, one after another (IEC 61834-2).

use super::codec::dv::{self, BLOCK_LEN, BLOCKS_IN_SEQUENCE, Frame, LEADING_BLOCKS, SEQUENCE_LEN};
use super::codec::{self, Codec};
use super::{Movie, Stream};
use crate::model::TrackKind;
use crate::source::{Fault, Scan, Source, codes};

codes! {
    NOT_A_FRAME: Malformed(Lost) "dv.block-order" "The blocks of a frame are not of the kinds, or in the order, that DV has.";
    CUT: Malformed(Lost) "dv.cut-short" "The file ends inside a frame.";
    CONCEALED: Warning "dv.errors-concealed" "The player that read the tape marked parts of a picture as lost.";
}

/// The index of the first block that is not of the section that its place demands.
fn first_misplaced(blocks: &[[u8; BLOCK_LEN]]) -> Option<usize> {
    (0..blocks.len()).find(|index| {
        dv::section(&blocks[*index]) != dv::expected_section(index % BLOCKS_IN_SEQUENCE)
    })
}

pub(crate) fn sniff(head: &[u8]) -> bool {
    let blocks = head.as_chunks().0.get(..LEADING_BLOCKS + 2);
    matches!(head, [0x10..=0x1f, 0x00..=0x0f, 0, ..])
        && blocks.is_some_and(|blocks| first_misplaced(blocks).is_none())
}

pub(crate) fn read(file: Source, scan: &mut Scan, movie: &mut Movie) -> Result<(), Fault> {
    let head = file.up_to(0, SEQUENCE_LEN)?;
    let first = frame_at(&head).ok_or_else(|| not_a_frame(0))?;
    let frames = file.len() / first.len() as u64;
    let mut pictures = Stream {
        codec: Codec::Dv,
        size: Some(file.len()),
        ..Stream::new(TrackKind::Video, None)
    };
    codec::read_frame(&mut pictures, &head);
    pictures.picture.frame_count = Some(frames);
    let audio = first.audio().map(|audio| Stream {
        duration: pictures.playing_time(),
        ..audio
    });
    movie.created = first.recorded();
    movie.streams.push(pictures);
    movie.streams.extend(audio);
    if scan.validate {
        check_frames(file, scan)
    } else {
        Ok(())
    }
}

fn frame_at(data: &[u8]) -> Option<Frame<'_>> {
    if sniff(data) { Frame::new(data) } else { None }
}

fn not_a_frame(offset: u64) -> Fault {
    NOT_A_FRAME.at(
        offset,
        format!("The block at byte {offset} is not of the kind that a DV frame has there."),
    )
}

/// A tape can change its system in the middle, so each frame gives its own length.
fn check_frames(file: Source, scan: &mut Scan) -> Result<(), Fault> {
    let (mut reader, mut len) = (file.reader_at(0), 0);
    while reader.position() < file.len() {
        let offset = reader.position();
        let start = reader.peek(SEQUENCE_LEN)?;
        len = frame_at(start).map_or(len, |frame| frame.len());
        let data = reader.peek(len)?;
        let Some(frame) = data.get(..len) else {
            let text = format!(
                "The file is cut short: its last frame has {} of {len} bytes.",
                data.len()
            );
            return Err(CUT.at(offset, text));
        };
        check_blocks(frame.as_chunks().0, offset, scan);
        reader.advance(len);
    }
    Ok(())
}

fn check_blocks(blocks: &[[u8; BLOCK_LEN]], offset: u64, scan: &mut Scan) {
    if let Some(index) = first_misplaced(blocks) {
        return scan.report(not_a_frame(offset + (index * BLOCK_LEN) as u64));
    }
    let lost = blocks
        .iter()
        .filter(|block| dv::section(block) == dv::VIDEO && block[3] >> 4 != 0)
        .count();
    if lost > 0 {
        scan.report(CONCEALED.at(
            offset,
            format!("{lost} blocks of this frame's picture were lost on the tape."),
        ));
    }
}
