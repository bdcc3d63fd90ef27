//! The Material Exchange Format (SMPTE ST 377-1).

mod descriptor;
mod klv;
mod package;
mod sets;

use klv::{FOOTER, HEADER, Kind, PARTITION_KEY, Packet, Packets, Partition};
use sets::Sets;

use super::Movie;
use super::codec::{self, FRAME_HEAD, FrameChecker, Framing};
use crate::model::{Depth, TrackKind};
use crate::source::{Bytes, Fault, Scan, Source, codes, general};

codes! {
    NO_HEADER: Malformed(Lost) "mxf.no-header" "The file does not start with a header partition that holds its metadata.";
    NOT_A_PACKET: Malformed(Lost) "mxf.not-a-packet" "Other data stands where the next packet (a key, a length and a value) should start.";
    CUT: Malformed(Lost) "mxf.cut-short" "The file ends inside a packet or a partition.";
    NO_FOOTER: Malformed(Lost) "mxf.no-footer" "There is no footer partition: the file is cut short or unfinished.";
    BAD_SET: Malformed(Lost) "mxf.set-damaged" "A set of the header metadata cannot be read to its end.";
    REFERENCE: Invalid(Lost) "mxf.set-missing" "The header metadata refers to a set that is missing.";
    MISPLACED: Invalid(Lost) "mxf.partition-misplaced" "A partition is not at its stated place: bytes before it were lost or added.";
    NO_ESSENCE: Invalid(Lost) "mxf.no-essence" "The metadata describes pictures or audio that the file does not hold.";
    LINK: Warning "mxf.partition-link" "A partition's pointer to the one before it, or the list of partitions at the end of the file, is wrong.";
    OPEN: Warning "mxf.header-open" "The header's metadata is not final, and the footer does not repeat it.";
    TRAILING: Warning "mxf.trailing-bytes" "Bytes follow the random index, which should end the file.";
}

/// Without validation, the search for each track's first frame ends after so many elements of essence.
const ELEMENTS_SEARCHED: u64 = 64;
const RANDOM_INDEX_ROW_LEN: usize = 12;
/// The item types of an element that holds pictures, the last with audio woven in (ST 379-1, 7.1).
const PICTURE_ITEMS: [u8; 3] = [0x05, 0x15, 0x18];

/// Where the header partition starts: a run-in may come before it.
pub(crate) fn sniff(head: &[u8]) -> Option<u64> {
    let start = memchr::memmem::find(head, PARTITION_KEY)?;
    (head.get(start + PARTITION_KEY.len()) == Some(&HEADER)).then_some(start as u64)
}

/// Reads a file whose header partition is at `start`. The movie's profile is `OP-` and the operational pattern.
pub(crate) fn read(
    file: Source,
    start: u64,
    scan: &mut Scan,
    movie: &mut Movie,
) -> Result<(), Fault> {
    let no_header = |what| NO_HEADER.at(start, format!("The file does not start with {what}."));
    let header =
        Partition::at(file, start).ok_or_else(|| no_header("a whole header partition pack"))?;
    movie.profile = header.pattern_name().map(|name| format!("OP-{name}"));
    let footer = Partition::at(file, start.saturating_add(header.footer))
        .filter(|found| found.kind == FOOTER);
    let footer = footer.or_else(|| last_in_random_index(file, start));
    let described = footer
        .filter(|footer| !header.is_final && footer.metadata_len > 0)
        .unwrap_or(header);
    if !described.is_final && described.kind == HEADER {
        scan.report(OPEN.at(
            start,
            "The header is marked open or incomplete: its durations may not be final.",
        ));
    }

    let (mut sets, mut numbers) = (Sets::default(), Vec::new());
    let read = sets.read(file, &described, scan).and_then(|()| {
        let preface = sets
            .of_class(package::PREFACE)
            .next()
            .ok_or_else(|| no_header("the preface of its metadata"))?;
        package::read(&sets, preface, scan, movie, &mut numbers)
    });
    scan.keep(read);
    if let Some(record) = sets.ffv1_record()
        && let Some(stream) = movie
            .streams
            .iter_mut()
            .find(|stream| stream.codec == codec::Codec::Ffv1)
    {
        codec::read_config(stream, record);
    }
    let tracks = numbers
        .into_iter()
        .map(|number| Track {
            number,
            ..Track::default()
        })
        .collect();
    Walk {
        file,
        start,
        header,
        frames: FrameChecker::new(file),
        tracks,
        last: header,
        elements: 0,
    }
    .run(scan, movie)
}

/// The footer, for a file that was written in one pass and so could not say in its header where that is.
fn last_in_random_index(file: Source, start: u64) -> Option<Partition> {
    let offset = u64::from_be_bytes(
        file.array(file.len().checked_sub(RANDOM_INDEX_ROW_LEN as u64)?)
            .ok()?,
    );
    Partition::at(file, start.checked_add(offset)?).filter(|found| found.kind == FOOTER)
}

/// The essence of the movie's stream with the same index.
#[derive(Default)]
struct Track {
    number: u32,
    elements: u64,
    bytes: u64,
    framing: Option<Framing>,
}

/// The walk over every packet of the file.
struct Walk<'a> {
    file: Source<'a>,
    start: u64,
    header: Partition,
    frames: FrameChecker<'a>,
    tracks: Vec<Track>,
    last: Partition,
    elements: u64,
}

impl Walk<'_> {
    fn run(mut self, scan: &mut Scan, movie: &mut Movie) -> Result<(), Fault> {
        for packet in Packets::new(self.file, self.start) {
            let packet = packet?;
            scan.work(1, packet.offset)?;
            match packet.kind() {
                Kind::Partition => self.check_partition(&packet, scan)?,
                Kind::Essence(number) => self.read_element(number, &packet, scan, movie)?,
                Kind::EncryptedEssence => self.note_encryption(&packet, scan, movie),
                Kind::RandomIndex if packet.end() < self.file.len() && self.last.kind == FOOTER => {
                    let text = format!(
                        "{} bytes follow the random index.",
                        self.file.len() - packet.end()
                    );
                    scan.report(TRAILING.at(packet.end(), text));
                    break;
                }
                Kind::RandomIndex => self.check_random_index(&packet, scan)?,
                _ => {}
            }
            if !scan.validate && self.elements > ELEMENTS_SEARCHED {
                return Ok(());
            }
        }
        for (stream, track) in movie.streams.iter_mut().zip(&self.tracks) {
            stream.size = Some(track.bytes).filter(|bytes| *bytes > 0);
            // An open header may not know the length. A single element can hold a whole clip.
            if stream.kind == TrackKind::Video && stream.duration.is_none() && track.elements > 1 {
                stream.picture.frame_count = Some(track.elements);
            }
        }
        self.check_end(movie)
    }

    fn check_partition(&mut self, packet: &Packet, scan: &mut Scan) -> Result<(), Fault> {
        let (partition, at) = (Partition::read(packet)?, packet.offset - self.start);
        let footer =
            Some(self.header.footer).filter(|stated| *stated > 0 && partition.kind == FOOTER);
        if let Some(stated) = [Some(partition.this), footer]
            .into_iter()
            .flatten()
            .find(|stated| *stated != at)
        {
            let text = format!(
                "A partition should be at {stated} but is at {at}: bytes were lost or added before it."
            );
            scan.report(MISPLACED.at(packet.offset, text));
        } else if partition.previous != self.last.this {
            let text = format!(
                "The partition before this one is at {}, not {}.",
                self.last.this, partition.previous
            );
            scan.report(LINK.at(packet.offset, text));
        }
        let stated = partition.metadata_len.saturating_add(partition.index_len);
        if !self.file.holds(partition.end, stated) {
            let text = format!(
                "The file ends inside the {stated} bytes of metadata and index of this partition."
            );
            scan.report(CUT.at(packet.offset, text));
        }
        self.last = partition;
        Ok(())
    }

    fn read_element(
        &mut self,
        number: u32,
        packet: &Packet,
        scan: &mut Scan,
        movie: &mut Movie,
    ) -> Result<(), Fault> {
        self.elements += 1;
        // Some writers leave the number out of the metadata; pictures are then known by their item type.
        let is_picture = PICTURE_ITEMS.contains(&number.to_be_bytes()[0]);
        let found = self
            .tracks
            .iter_mut()
            .zip(&mut movie.streams)
            .find(|(track, stream)| {
                track.number == number
                    || (track.number == 0 && is_picture && stream.kind == TrackKind::Video)
            });
        let Some((track, stream)) = found else {
            scan.reached(Depth::Structure);
            return Ok(());
        };
        if track.bytes == 0 && !packet.value.is_empty() {
            codec::read_frame(stream, &packet.value.up_to(0, FRAME_HEAD)?);
            // An element of audio need not be a frame. FFV1 cannot be read without its parameters.
            let lacks_parameters = stream.codec == codec::Codec::Ffv1
                && stream.profile.is_none()
                && stream.picture.ffv1_record.is_empty();
            if stream.kind == TrackKind::Video && !lacks_parameters {
                track.framing = self.frames.framing(stream, packet.offset, scan);
            }
        }
        track.elements += 1;
        track.bytes += packet.value.len();
        let Some(framing) = track.framing else {
            scan.reached(Depth::Structure);
            return Ok(());
        };
        self.frames
            .check(framing, packet.value.absolute(0), packet.value.len(), scan)
    }

    fn note_encryption(&mut self, packet: &Packet, scan: &mut Scan, movie: &mut Movie) {
        self.elements += 1;
        if movie.protection.is_none() {
            movie.protection = Some("SMPTE ST 429-6".into());
            scan.report(general::ENCRYPTED.at(
                packet.offset,
                "The essence is encrypted, so it could not be checked.",
            ));
        }
    }

    fn check_random_index(&self, packet: &Packet, scan: &mut Scan) -> Result<(), Fault> {
        let mut rows = packet.value.reader_at(0);
        for _ in 0..packet.value.len() / RANDOM_INDEX_ROW_LEN as u64 {
            let mut row = Bytes::big(rows.peek(RANDOM_INDEX_ROW_LEN)?, packet.offset);
            let (_stream, offset) = (row.u32()?, row.u64()?);
            rows.advance(RANDOM_INDEX_ROW_LEN);
            if !self
                .file
                .array::<13>(self.start.saturating_add(offset))
                .is_ok_and(|key| key == PARTITION_KEY)
            {
                scan.report(LINK.at(
                    packet.offset,
                    format!("The random index lists a partition at {offset}, where none is."),
                ));
                break;
            }
        }
        Ok(())
    }

    fn check_end(&self, movie: &Movie) -> Result<(), Fault> {
        if self.last.kind != FOOTER {
            return Err(NO_FOOTER.at(
                self.file.len(),
                "The file ends without a footer: it is cut short or unfinished.",
            ));
        }
        if self.header.has_external_essence() {
            return Err(general::UNSUPPORTED.at(
                self.start,
                "Not checked: the essence is kept in other files.",
            ));
        }
        if self.elements == 0 && movie.streams.iter().any(|stream| stream.duration.is_some()) {
            return Err(NO_ESSENCE.at(
                self.start,
                "The metadata describes tracks, but the file holds no essence.",
            ));
        }
        Ok(())
    }
}
