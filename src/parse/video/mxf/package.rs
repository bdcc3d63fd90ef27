//! What the packages of the header metadata say of the file and its tracks (SMPTE ST 377-1, annexes A and B).

use super::descriptor;
use super::sets::{Set, Sets};
use crate::model::TrackKind;
use crate::parse::video::{Movie, Stream, Timecode, check_stream_count, time_of};
use crate::source::{Fault, Scan};

const TIMECODE_COMPONENT: u8 = 0x14;
pub(super) const PREFACE: u8 = 0x2f;
const MATERIAL_PACKAGE: u8 = 0x36;
const SOURCE_PACKAGE: u8 = 0x37;
const MULTIPLE_DESCRIPTOR: u8 = 0x44;

const DURATION: u16 = 0x0202;
const COMPONENTS: u16 = 0x1001;
const START_TIMECODE: u16 = 0x1501;
const TIMECODE_RATE: u16 = 0x1502;
const DROP_FRAME: u16 = 0x1503;
const PACKAGES: u16 = 0x1901;
const CONTAINER_DURATION: u16 = 0x3002;
const LINKED_TRACK: u16 = 0x3006;
const LAST_MODIFIED: u16 = 0x3b02;
const CONTENT_STORAGE: u16 = 0x3b03;
const IDENTIFICATIONS: u16 = 0x3b06;
const PRODUCT_NAME: u16 = 0x3c02;
const PRODUCT_VERSION: u16 = 0x3c04;
const IDENTIFICATION_DATE: u16 = 0x3c06;
const SUB_DESCRIPTORS: u16 = 0x3f01;
const TRACKS: u16 = 0x4403;
const PACKAGE_CREATED: u16 = 0x4405;
const DESCRIPTOR: u16 = 0x4701;
const TRACK_ID: u16 = 0x4801;
const SEQUENCE: u16 = 0x4803;
const TRACK_NUMBER: u16 = 0x4804;
const EDIT_RATE: u16 = 0x4b01;

/// Describes the movie, and adds to `numbers` the number that each of its streams has in the essence.
pub(super) fn read(
    sets: &Sets,
    preface: &Set,
    scan: &mut Scan,
    movie: &mut Movie,
    numbers: &mut Vec<u32>,
) -> Result<(), Fault> {
    movie.modified = preface.date(LAST_MODIFIED);
    if let Some(first) = sets.targets(preface, IDENTIFICATIONS, scan)?.first() {
        (movie.application, movie.application_version) =
            (first.text(PRODUCT_NAME), first.text(PRODUCT_VERSION));
        movie.created = first.date(IDENTIFICATION_DATE);
    }
    for storage in sets.targets(preface, CONTENT_STORAGE, scan)? {
        for package in sets.targets(storage, PACKAGES, scan)? {
            match package.class {
                MATERIAL_PACKAGE => read_material(sets, package, scan, movie)?,
                SOURCE_PACKAGE => read_source(sets, package, scan, movie, numbers)?,
                _ => {}
            }
        }
    }
    Ok(())
}

/// The material package is the timeline that is played.
fn read_material(
    sets: &Sets,
    package: &Set,
    scan: &mut Scan,
    movie: &mut Movie,
) -> Result<(), Fault> {
    movie.created = package.date(PACKAGE_CREATED).or(movie.created);
    for track in sets.targets(package, TRACKS, scan)? {
        for sequence in sets.targets(track, SEQUENCE, scan)? {
            let mut components = sets.targets(sequence, COMPONENTS, scan)?;
            components.push(sequence);
            match components
                .iter()
                .find(|component| component.class == TIMECODE_COMPONENT)
            {
                Some(component) => movie.timecode = movie.timecode.or_else(|| timecode(component)),
                None => {
                    let time = || {
                        time_of(
                            sequence.number(DURATION).filter(|units| *units > 0)?,
                            track.ratio(EDIT_RATE)?,
                        )
                    };
                    movie.duration = movie.duration.max(time());
                }
            }
        }
    }
    Ok(())
}

fn timecode(component: &Set) -> Option<Timecode> {
    let rate = component.number(TIMECODE_RATE)?.try_into().ok()?;
    Timecode::of_frame(
        component.number(START_TIMECODE)?,
        rate,
        component.measure(DROP_FRAME).is_some(),
    )
}

fn read_source(
    sets: &Sets,
    package: &Set,
    scan: &mut Scan,
    movie: &mut Movie,
    numbers: &mut Vec<u32>,
) -> Result<(), Fault> {
    let mut descriptors = sets.targets(package, DESCRIPTOR, scan)?;
    if let Some(multiple) = descriptors
        .first()
        .filter(|first| first.class == MULTIPLE_DESCRIPTOR)
    {
        descriptors = sets.targets(multiple, SUB_DESCRIPTORS, scan)?;
    }
    let tracks = sets.targets(package, TRACKS, scan)?;
    let mut numbered = tracks
        .iter()
        .filter(|track| track.measure(TRACK_NUMBER).is_some());
    for set in descriptors {
        let Some(mut stream) = descriptor::read(set) else {
            continue;
        };
        check_stream_count(movie.streams.len(), set.offset)?;
        scan.work(tracks.len() as u64, set.offset)?;
        // A descriptor need not name its track; they then come in the same order.
        let linked = set.number(LINKED_TRACK).and_then(|id| {
            tracks
                .iter()
                .find(|track| track.number(TRACK_ID) == Some(id))
        });
        let track = linked.or(numbered.next());
        if let Some(track) = track {
            let sequence = sets.targets(track, SEQUENCE, scan)?.pop();
            let units = sequence
                .and_then(|sequence| sequence.number(DURATION))
                .filter(|units| *units > 0);
            place_in_time(
                &mut stream,
                track,
                units.or_else(|| set.number(CONTAINER_DURATION)),
            );
        }
        numbers.push(
            track
                .and_then(|track| track.measure(TRACK_NUMBER))
                .unwrap_or(0),
        );
        movie.streams.push(stream);
    }
    Ok(())
}

fn place_in_time(stream: &mut Stream, track: &Set, units: Option<u64>) {
    let (rate, units) = (track.ratio(EDIT_RATE), units.filter(|units| *units > 0));
    stream.id = track.number(TRACK_ID);
    stream.duration = units
        .zip(rate)
        .and_then(|(units, rate)| time_of(units, rate));
    if stream.kind == TrackKind::Video {
        stream.picture.frame_rate = rate.or(stream.picture.frame_rate);
        stream.picture.frame_count = units;
    }
}
