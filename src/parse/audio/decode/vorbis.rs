//! What has to be known of Vorbis packets before the decoder sees them.

const CODEBOOK_SYNC: u128 = 0x56_4342;
/// The decoder refuses larger codebooks, so a greater number is not a codebook's.
const MOST_DIMENSIONS: u64 = 32;
const MOST_ENTRIES: u64 = 128 << 10;
/// For its code, its length and its place in the decoding table.
const ENTRY_BYTES: u64 = 16;

/// A recorded broadcast can repeat its headers among the audio.
pub(super) fn is_header(packet: &[u8]) -> bool {
    matches!(packet, [1 | 3 | 5, rest @ ..] if rest.starts_with(b"vorbis"))
}

/// The memory that the codebooks unpack to: a few bytes can ask for gigabytes (Vorbis I, 3.2.1).
///
/// Codebooks start at any bit, so each place is tried.
pub(super) fn codebook_bytes(headers: &[u8]) -> u64 {
    let (mut window, mut total) = (0u128, 0);
    // The window is filled from the top, and zeros push the last bytes down to its start.
    for byte in headers.iter().chain(&[0; size_of::<u128>()]) {
        window = window >> 8 | u128::from(*byte) << 120;
        for fields in (0..8).map(|shift| window >> shift) {
            let (dimensions, entries) = (
                (fields >> 24) as u64 & 0xffff,
                (fields >> 40) as u64 & 0xff_ffff,
            );
            if fields & 0xff_ffff == CODEBOOK_SYNC
                && dimensions <= MOST_DIMENSIONS
                && entries <= MOST_ENTRIES
            {
                total += entries * (ENTRY_BYTES + dimensions * size_of::<f32>() as u64);
            }
        }
    }
    total
}
