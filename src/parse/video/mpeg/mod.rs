//! MPEG program and transport streams (ITU-T H.222.0, and ISO/IEC 11172-1 before it).
//!
//! Neither states its length, so a file that is cut exactly between two packets can pass for a shorter recording.

mod elementary;
mod pes;
pub(crate) mod program;
mod tables;
pub(crate) mod transport;

use std::ops::Range;

use crate::source::{Scan, codes};

codes! {
    SYNC: Malformed(Lost) "mpeg.sync-lost" "Other data stands where the next packet should start.";
    CUT: Malformed(Lost) "mpeg.cut-short" "The file ends inside a packet.";
    BAD_PACKET: Malformed(Lost) "mpeg.packet-damaged" "The header of a packet cannot be read, or its length is wrong.";
    PACKETS_LOST: Invalid(Lost) "mpeg.packets-lost" "The continuity counter shows that packets are missing.";
    MARKED_BAD: Invalid(Lost) "mpeg.transport-error" "The receiver marked a packet as damaged.";
    TABLE_CRC: Invalid(Lost) "mpeg.table-crc" "A table of programs does not match its checksum.";
    NO_CONTENT: Invalid(Lost) "mpeg.no-content" "There are no pictures and no audio, or no table that lists them.";
    LEADING: Warning "mpeg.leading-bytes" "The recording starts in the middle of a packet.";
}

/// Without validation, so much of each end is read: enough for a group of pictures at a broadcast's rate.
const END_LEN: u64 = 2 << 20;

/// The parts of the file to read: all of it, or the two ends, whose time stamps give the duration.
fn stretches(start: u64, len: u64, scan: &Scan) -> impl Iterator<Item = Range<u64>> + use<> {
    let whole = scan.validate || len <= 2 * END_LEN;
    std::iter::once(start..if whole { len } else { END_LEN })
        .chain((!whole).then(|| len - END_LEN..len))
}
