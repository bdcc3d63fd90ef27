//! Flash Video (Adobe's Video File Format Specification 10.1, annex E).

mod script;
mod track;

use std::time::Duration;

use script::Metadata;
use track::Track;

use super::Movie;
use super::codec::FrameChecker;
use crate::model::{Depth, TrackKind};
use crate::source::{Bytes, Fault, Scan, Source, codes, general};

codes! {
    NO_HEADER: Malformed(Lost) "flv.no-header" "The file does not start with the header of Flash Video.";
    NOT_A_TAG: Malformed(Lost) "flv.not-a-tag" "Other data stands where the next tag of pictures, audio or metadata should start.";
    CUT: Malformed(Lost) "flv.cut-short" "The file ends inside a tag, holds no frames, or ends before its metadata says.";
    BACK_POINTER: Warning "flv.tag-size" "The size that is repeated after a tag is wrong. Players need it only to seek backwards.";
}

const HEADER_LEN: u64 = 9;
const TAG_HEADER_LEN: usize = 11;
/// Each tag is followed by its size, and the header by a zero.
const BACK_POINTER_LEN: u64 = 4;
const AUDIO: u8 = 8;
const VIDEO: u8 = 9;
const SCRIPT: u8 = 18;
/// Metadata in the later script language, which recordings of live streams hold.
const NEWER_SCRIPT: u8 = 15;
const IS_ENCRYPTED: u8 = 0x20;
/// Without validation, the search for each stream's first frame ends after so many tags.
const TAGS_SEARCHED: u64 = 256;
/// The last tag starts a frame before the movie ends, and writers round.
const DURATION_SLACK: Duration = Duration::from_secs(1);

pub(crate) fn sniff(head: &[u8]) -> bool {
    matches!(head, [b'F', b'L', b'V', 1, _, 0, 0, 0, 9..=0xff, ..])
}

struct Flv<'a> {
    frames: FrameChecker<'a>,
    pictures: Track,
    audio: Track,
    metadata: Option<Metadata>,
    /// The time of the latest tag, in milliseconds.
    latest: u64,
    has_read_all: bool,
}

pub(crate) fn read(file: Source, scan: &mut Scan, movie: &mut Movie) -> Result<(), Fault> {
    let head = file.up_to(0, HEADER_LEN as usize)?;
    if !sniff(&head) {
        return Err(NO_HEADER.at(0, "The file does not start with the header of Flash Video."));
    }
    scan.reached(Depth::Structure);
    let mut flv = Flv {
        frames: FrameChecker::new(file),
        pictures: Track::new(TrackKind::Video),
        audio: Track::new(TrackKind::Audio),
        metadata: None,
        latest: 0,
        has_read_all: false,
    };
    let read = flv.read_tags(file, u64::from(head[8]) + BACK_POINTER_LEN, scan, movie);
    flv.frames.finish(scan);
    let metadata = flv.metadata.unwrap_or_default();
    movie.duration = metadata.duration;
    movie.application.clone_from(&metadata.encoder);
    for track in [flv.pictures, flv.audio] {
        movie
            .streams
            .extend(track.finish(&metadata, flv.has_read_all));
    }
    read?;
    if !flv.has_read_all {
        return Ok(());
    }
    if movie.streams.is_empty() {
        return Err(CUT.at(file.len(), "The file holds no pictures and no audio."));
    }
    // Programs that rewrite the metadata leave a stale size, so the duration must agree.
    let ends_early = metadata.duration > Some(Duration::from_millis(flv.latest) + DURATION_SLACK);
    match metadata.file_len {
        Some(stated) if stated > file.len() && ends_early => {
            let text = format!(
                "The file is cut short: its metadata states {stated} bytes, but it has {}.",
                file.len()
            );
            Err(CUT.at(file.len(), text))
        }
        _ => Ok(()),
    }
}

impl Flv<'_> {
    fn read_tags(
        &mut self,
        file: Source,
        start: u64,
        scan: &mut Scan,
        movie: &mut Movie,
    ) -> Result<(), Fault> {
        let (mut reader, mut count) = (file.reader_at(start), 0);
        while reader.position() < file.len() {
            if !scan.validate && count == TAGS_SEARCHED {
                return Ok(());
            }
            count += 1;
            let offset = reader.position();
            scan.work(1, offset)?;
            let cut = |fault: Fault| {
                fault.cut_short(&CUT, "The file is cut short: it ends inside a tag.")
            };
            let mut header = Bytes::big(reader.peek(TAG_HEADER_LEN)?, offset)
                .part(TAG_HEADER_LEN)
                .map_err(cut)?;
            let (kind, len) = (header.u8()?, header.uint(3)?);
            let time = header.uint(3)? | header.uint(1)? << 24;
            if ![AUDIO, VIDEO, SCRIPT, NEWER_SCRIPT].contains(&(kind & !IS_ENCRYPTED)) {
                let text = format!("A tag should start at byte {offset}, but other data is there.");
                return Err(NOT_A_TAG.at(offset, text));
            }
            let body = file
                .part(offset + TAG_HEADER_LEN as u64, len)
                .map_err(cut)?;
            self.latest = self.latest.max(time);
            match kind {
                VIDEO => self.pictures.add(body, time, &mut self.frames, scan)?,
                AUDIO => self.audio.add(body, time, &mut self.frames, scan)?,
                SCRIPT if self.metadata.is_none() => self.metadata = Metadata::read(body)?,
                SCRIPT | NEWER_SCRIPT => {}
                _ => {
                    movie.protection = Some("Adobe Access".into());
                    return Err(general::ENCRYPTED.at(
                        offset,
                        "The content is encrypted, so it could not be checked.",
                    ));
                }
            }

            let whole = TAG_HEADER_LEN as u64 + len;
            reader.set_position(offset + whole);
            let repeated = Bytes::big(reader.peek(BACK_POINTER_LEN as usize)?, offset + whole)
                .u32()
                .map_err(cut)?;
            if u64::from(repeated) != whole {
                let text = format!("A tag of {whole} bytes is followed by the size {repeated}.");
                scan.report(BACK_POINTER.at(offset + whole, text));
            }
            reader.advance(BACK_POINTER_LEN as usize);
        }
        self.has_read_all = true;
        Ok(())
    }
}
