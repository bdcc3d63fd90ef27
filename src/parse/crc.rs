//! The cyclic redundancy checks of audio and video. The CRC-32 of ZIP, PNG and EBML is in
//! `crc32fast`.

use crc::{Algorithm, Crc, Table};

/// The IEEE polynomial from zero, with no inversion: Ogg pages and FFV1 slices.
pub(crate) static CRC32: Crc<u32, Table<16>> = Crc::<u32, Table<16>>::new(&Algorithm {
    init: 0,
    check: 0x89a1_897f,
    ..crc::CRC_32_MPEG_2
});

/// FLAC frames; and MPEG audio frames, which start it from all ones.
pub(crate) static CRC16: Crc<u16, Table<16>> = Crc::<u16, Table<16>>::new(&crc::CRC_16_UMTS);

/// The reflected form of the same polynomial, which LAME applies to all the frames of an MP3.
pub(crate) static CRC16_REFLECTED: Crc<u16, Table<16>> =
    Crc::<u16, Table<16>>::new(&crc::CRC_16_ARC);

/// FLAC frame headers.
pub(crate) static CRC8: Crc<u8> = Crc::<u8>::new(&crc::CRC_8_SMBUS);

/// Whether a checksum that guards further parsing counts as right. In the fuzzer's build each one
/// does, or hardly any changed input would get past it.
#[inline]
pub(crate) fn holds(matches: bool) -> bool {
    matches || cfg!(fits_fuzzing)
}
