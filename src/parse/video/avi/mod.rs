//! AVI, with the OpenDML extensions that take it past two gigabytes.

mod header;
mod index;

use header::Track;

use super::Movie;
use super::codec::{self, FRAME_HEAD, FrameChecker, dv};
use crate::model::{DateTime, Depth, TrackKind};
use crate::parse::riff::{Chunk, Chunks, Form, FourCc, Info, show};
use crate::source::{Fault, Scan, Source, codes};

codes! {
    NOT_AVI: Malformed(Lost) "avi.not-avi" "The file is built of chunks as AVI is, but its header names another format.";
    MISSING: Malformed(Lost) "avi.chunk-missing" "A required chunk or list is missing.";
    STREAM_COUNT: Warning "avi.stream-count" "The main header states another number of streams than there are.";
    NO_SUCH_STREAM: Invalid(Lost) "avi.no-such-stream" "A chunk of data belongs to a stream that has no header.";
    FRAMES_MISSING: Invalid(Lost) "avi.frames-missing" "A stream has fewer frames than its header states.";
    INDEX: Invalid(Lost) "avi.index" "An index points to something other than the chunk that it names.";
    INDEXED_MISSING: Malformed(Lost) "avi.indexed-data-missing" "An index points past the end of the file.";
    NO_INDEX: Warning "avi.no-index" "The file has no index, so players cannot seek in it.";
}

/// Without validation, the search for each stream's first frame ends after so many chunks.
const CHUNKS_SEARCHED: u64 = 512;

pub(crate) fn sniff(head: &[u8]) -> bool {
    head.starts_with(b"RIFF") && head.get(8..12) == Some(b"AVI ")
}

/// The stream that a chunk of data belongs to: its identifier starts with the number.
fn stream_number(id: FourCc) -> Option<usize> {
    let digit = |byte: u8| char::from(byte).to_digit(10);
    Some((digit(id[0])? * 10 + digit(id[1])?) as usize)
}

/// Whether a stream's chunk is a frame, as against a change of palette or an index.
fn is_frame(id: FourCc) -> bool {
    !matches!(&id[2..], b"pc" | b"ix")
}

struct Avi<'a> {
    file: Source<'a>,
    frames: FrameChecker<'a>,
    tracks: Vec<Track<'a>>,
    info: Info,
    captured: Option<DateTime>,
    /// Where the first `movi` list's type is; the old index counts from there.
    movie_start: Option<u64>,
    old_index: Option<Chunk<'a>>,
    chunks_seen: u64,
}

pub(crate) fn read(file: Source, scan: &mut Scan, movie: &mut Movie) -> Result<(), Fault> {
    let mut avi = Avi {
        file,
        frames: FrameChecker::new(file),
        tracks: Vec::new(),
        info: Info::default(),
        captured: None,
        movie_start: None,
        old_index: None,
        chunks_seen: 0,
    };
    let read = avi.read_forms(scan, movie).and_then(|()| avi.check(scan));
    avi.finish(scan.validate, movie);
    read
}

impl<'a> Avi<'a> {
    fn read_forms(&mut self, scan: &mut Scan, movie: &mut Movie) -> Result<(), Fault> {
        let (mut rest, mut form) = (self.file, Form::read(self.file)?);
        if (&form.id, &form.kind) != (b"RIFF", b"AVI ") {
            return Err(NOT_AVI.at(
                0,
                format!(
                    "The file starts with '{}' and '{}', not with 'RIFF' and 'AVI '.",
                    show(form.id),
                    show(form.kind)
                ),
            ));
        }
        loop {
            let chunks = form.chunks(scan);
            self.read_form(chunks, scan)?;
            rest = rest.slice(form.end(), u64::MAX);
            match Form::read(rest) {
                Ok(next) if &next.kind == b"AVIX" => form = next,
                _ => break,
            }
            movie.profile = Some("OpenDML".into());
        }
        form.report_trailing(scan);
        Ok(())
    }

    fn read_form(&mut self, mut chunks: Chunks<'a>, scan: &mut Scan) -> Result<(), Fault> {
        while let Some(chunk) = chunks.next(scan)? {
            match &chunk.id {
                b"LIST" => self.read_list(&chunk, scan)?,
                b"idx1" => self.old_index = Some(chunk),
                _ => {}
            }
        }
        Ok(())
    }

    fn read_list(&mut self, list: &Chunk<'a>, scan: &mut Scan) -> Result<(), Fault> {
        let (kind, chunks) = list.list()?;
        match &kind {
            b"hdrl" if self.tracks.is_empty() => self.read_headers(list, chunks, scan),
            b"INFO" => self.info.read(chunks, scan),
            b"movi" => {
                self.movie_start.get_or_insert(list.body.absolute(0));
                self.read_data(chunks, 0, scan)
            }
            _ => Ok(()),
        }
    }

    fn read_headers(
        &mut self,
        hdrl: &Chunk,
        mut chunks: Chunks<'a>,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let mut stated = None;
        while let Some(chunk) = chunks.next(scan)? {
            match (&chunk.id, chunk.list()) {
                (b"avih", _) => stated = Some(u32::from_le_bytes(chunk.body.array(24)?)),
                (b"IDIT", _) => self.captured = header::capture_time(&chunk.text()?),
                (b"LIST", Ok(([b's', b't', b'r', b'l'], parts))) => {
                    super::check_stream_count(self.tracks.len(), chunk.offset)?;
                    self.tracks
                        .push(Track::read(&chunk, parts, self.tracks.len(), scan)?);
                }
                (b"LIST", Ok(([b'I', b'N', b'F', b'O'], parts))) => self.info.read(parts, scan)?,
                _ => {}
            }
        }
        let (stated, found) = (
            stated.ok_or_else(|| missing(hdrl.offset, "main header, 'avih'"))?,
            self.tracks.len(),
        );
        if stated as usize != found {
            scan.report(STREAM_COUNT.at(
                hdrl.offset,
                format!("The header states {stated} streams, and has {found}."),
            ));
        }
        Ok(())
    }

    fn read_data(
        &mut self,
        mut chunks: Chunks<'a>,
        depth: usize,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        while scan.validate || self.chunks_seen < CHUNKS_SEARCHED {
            let Some(chunk) = chunks.next(scan)? else {
                break;
            };
            self.chunks_seen += 1;
            if &chunk.id == b"LIST" {
                scan.check_depth(depth + 1, chunk.offset)?;
                self.read_data(chunk.list()?.1, depth + 1, scan)?;
            } else if let Some(number) = stream_number(chunk.id)
                && is_frame(chunk.id)
            {
                self.read_frame(number, &chunk, scan)?;
            }
        }
        Ok(())
    }

    fn read_frame(&mut self, number: usize, chunk: &Chunk, scan: &mut Scan) -> Result<(), Fault> {
        let Some(track) = self.tracks.get_mut(number) else {
            let text = format!(
                "The chunk '{}' belongs to stream {number}, which has no header.",
                show(chunk.id)
            );
            scan.report(NO_SUCH_STREAM.at(chunk.offset, text));
            return Ok(());
        };
        let is_first = track.bytes == 0 && !chunk.body.is_empty();
        track.chunks += 1;
        track.bytes += chunk.body.len();
        let Some(stream) = &mut track.stream else {
            scan.reached(Depth::Structure);
            return Ok(());
        };
        if is_first {
            let head = chunk.body.up_to(0, FRAME_HEAD)?;
            codec::read_frame(stream, &head);
            if stream.codec == codec::Codec::Dv
                && let Some(frame) = dv::Frame::new(&head)
            {
                self.captured = self.captured.or(frame.recorded());
                if track.is_interleaved {
                    track.woven_audio = frame.audio();
                }
            }
            // H.264 with a configuration record still has start codes in most AVI files.
            if matches!(*head, [0, 0, 1, ..] | [0, 0, 0, 1, ..]) {
                stream.picture.unit_length_bytes = None;
            }
            // A chunk of audio need not be a frame, and may be padded with zeros.
            if stream.kind == TrackKind::Video {
                track.framing = self.frames.framing(stream, track.offset, scan);
            }
        }
        match track.framing {
            Some(framing) if chunk.is_whole() => {
                self.frames.check_frame(framing, &[], chunk.body, scan)?
            }
            _ if chunk.body.is_empty() => {}
            _ => scan.reached(Depth::Structure),
        }
        Ok(())
    }

    fn check(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        if self.tracks.is_empty() {
            return Err(missing(0, "stream header, 'strl'"));
        }
        let movie_start = self
            .movie_start
            .ok_or_else(|| missing(0, "list of data, 'movi'"))?;
        if !scan.validate {
            return Ok(());
        }
        let mut indexes = index::Checker::new(self.file, self.tracks.len());
        let old = self
            .old_index
            .map(|chunk| indexes.check_old(&chunk, movie_start, scan));
        scan.keep(old.transpose());
        for (number, track) in self.tracks.iter().enumerate() {
            let new = track
                .index
                .map(|chunk| indexes.check_new(&chunk, number, scan));
            scan.keep(new.transpose());
            // Capture programs record a dropped frame in the index alone.
            track.check_frames(number, track.chunks.max(indexes.entries(number)), scan);
        }
        if self.old_index.is_none()
            && self.tracks.iter().all(|track| track.index.is_none())
            && !scan.is_damaged()
        {
            scan.report(NO_INDEX.at(
                self.file.len(),
                "The file has no index; it plays, but players cannot seek.",
            ));
        }
        Ok(())
    }

    fn finish(self, walked_all: bool, movie: &mut Movie) {
        let text = |id| self.info.get(id).map(str::to_owned);
        (movie.title, movie.copyright, movie.application) =
            (text(b"INAM"), text(b"ICOP"), text(b"ISFT"));
        movie.created = self
            .captured
            .or_else(|| DateTime::parse(self.info.get(b"ICRD")?));
        for track in self.tracks {
            let Some(mut stream) = track.stream else {
                continue;
            };
            stream.size = walked_all.then_some(track.bytes);
            let woven_audio = track.woven_audio.map(|audio| super::Stream {
                duration: stream.duration,
                ..audio
            });
            movie.streams.push(stream);
            movie.streams.extend(woven_audio);
        }
    }
}

fn missing(offset: u64, what: &str) -> Fault {
    MISSING.at(offset, format!("The file has no {what}."))
}
