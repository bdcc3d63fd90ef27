//! The ISO speed that Canon's and Nikon's cameras kept in their maker notes before they used Exif's tag.

use super::tiff::{Directory, Entry, Tiff};
use crate::source::Scan;

/// A TIFF header follows it at [`NIKON_HEADER_LEN`]. The notes of version 1 have other tags.
const NIKON_MARK: &[u8; 7] = b"Nikon\0\x02";
const NIKON_HEADER_LEN: u64 = 10;
const NIKON_ISO: u16 = 2;

/// Canon's tags are arrays of numbers.
const CANON_SETTINGS: u16 = 1;
const CANON_SHOT: u16 = 4;
const CHOSEN_ISO_PLACE: usize = 16;
const LITERAL_ISO: u64 = 0x4000;
const NO_ISO: u64 = 0x7fff;
/// The measured speed is a logarithm, in so many steps to a stop, with 100 at the fifth stop.
const STEPS_PER_STOP: f64 = 32.0;
const STEPS_TO_100: i32 = 160;
const MOST_STEPS: i32 = 640;

/// `note` is an entry of `tiff`, and `make` the camera's maker. No specification covers a note, so it has no faults.
pub(super) fn iso_speed(tiff: &Tiff, note: &Entry, make: &str, scan: &mut Scan) -> Option<u64> {
    let mut directory_of = |tiff: Tiff<'_>, read: fn(&Directory) -> Option<u64>| {
        read(&scan.aside(|scan| Ok(tiff.walk().next(scan))).0??)
    };
    let speed = if note.value.array(0).is_ok_and(|mark| &mark == NIKON_MARK) {
        directory_of(
            Tiff::open(note.value.slice(NIKON_HEADER_LEN, u64::MAX)).ok()?,
            nikon,
        )
    } else if make == "Canon" {
        directory_of(
            Tiff {
                first_directory: note.value_offset?,
                ..*tiff
            },
            canon,
        )
    } else {
        None
    };
    speed.filter(|speed| *speed > 0)
}

fn nikon(note: &Directory) -> Option<u64> {
    // The first number marks the settings above the highest speed.
    match note.get(NIKON_ISO)?.first_uints(2)[..] {
        [0, speed] => Some(speed),
        _ => None,
    }
}

fn canon(note: &Directory) -> Option<u64> {
    let settings = note
        .get(CANON_SETTINGS)
        .map(|entry| entry.first_uints(CHOSEN_ISO_PLACE + 1));
    match settings.unwrap_or_default().get(CHOSEN_ISO_PLACE) {
        Some(code @ 16..=20) => Some(50 << (code - 16)),
        Some(code @ LITERAL_ISO..NO_ISO) => Some(code - LITERAL_ISO),
        _ => {
            let [_, gain, base @ (1..)] = note.get(CANON_SHOT)?.first_uints(3)[..] else {
                return None;
            };
            let steps = i32::from(gain as i16) + i32::from(base as i16);
            let speed = 100.0 * (f64::from(steps - STEPS_TO_100) / STEPS_PER_STOP).exp2();
            (steps <= MOST_STEPS).then_some(speed.round() as u64)
        }
    }
}
