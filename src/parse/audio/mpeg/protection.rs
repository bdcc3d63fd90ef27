//! The optional CRC of a frame, which covers the bits that matter most (ISO/IEC 11172-3, 2.4.3.1).

use super::{FrameHeader, Version, side_info};
use crate::parse::bits::Bits;
use crate::parse::crc::CRC16;

pub(super) const LEN: usize = 2;
const JOINT_STEREO: u8 = 1;
/// Each allocated subband of layer II says which of its scale factors are sent.
const SELECTOR_BITS: usize = 2;

/// Whether a frame that has a CRC matches it.
pub(super) fn holds(frame: &[u8], header: &FrameHeader) -> bool {
    computed(frame, header)
        .is_some_and(|crc| frame[FrameHeader::LEN..].starts_with(&crc.to_be_bytes()))
}

/// Gives a changed frame the CRC that it now has, if it carries one.
pub(super) fn renew(frame: &mut [u8], header: &FrameHeader) {
    if header.protected
        && let Some(crc) = computed(frame, header)
    {
        frame[FrameHeader::LEN..][..LEN].copy_from_slice(&crc.to_be_bytes());
    }
}

fn computed(frame: &[u8], header: &FrameHeader) -> Option<u16> {
    let data = frame.get(FrameHeader::LEN + LEN..)?;
    let covered = if header.layer == 3 {
        side_info::len(header) * 8
    } else {
        allocation_bits(data, header, frame[3])?
    };
    let (whole, rest) = data.split_at_checked(covered / 8)?;
    let mut digest = CRC16.digest_with_initial(u16::MAX);
    digest.update(&frame[2..FrameHeader::LEN]);
    digest.update(whole);
    let mut rest = Bits::new(rest);
    (0..covered % 8).try_fold(digest.finalize(), |crc, _| {
        Some(
            crc << 1
                ^ if rest.flag()? == (crc >> 15 == 1) {
                    0
                } else {
                    CRC16.algorithm.poly
                },
        )
    })
}

/// The length of the bit allocation of layers I and II, with the selectors that it calls for.
fn allocation_bits(data: &[u8], header: &FrameHeader, mode_byte: u8) -> Option<usize> {
    // From this subband on, the channels of joint stereo share one allocation.
    let shared_from = if mode_byte >> 6 == JOINT_STEREO {
        4 * (usize::from(mode_byte >> 4 & 3) + 1)
    } else {
        usize::MAX
    };
    let widths = [4, 3, 2]
        .into_iter()
        .zip(subbands(header))
        .flat_map(|(width, count)| std::iter::repeat_n(width, count));
    let (mut bits, mut total) = (Bits::new(data), 0);
    for (subband, width) in widths.enumerate() {
        let (allocations, sharers) = if subband < shared_from {
            (header.channels, 1)
        } else {
            (1, 2)
        };
        for _ in 0..allocations {
            let selected = bits.take(width)? != 0 && header.layer == 2;
            total += width + if selected { sharers * SELECTOR_BITS } else { 0 };
        }
    }
    Some(total)
}

/// How many subbands have an allocation of four bits, of three and of two (tables B.2, and B.1 of
/// ISO/IEC 13818-3).
fn subbands(header: &FrameHeader) -> [usize; 3] {
    match (
        header.bit_rate / 1000 / u32::from(header.channels),
        header.sample_rate,
    ) {
        _ if header.layer == 1 => [32, 0, 0],
        _ if header.version != Version::Mpeg1 => [4, 7, 19],
        (1..=48, 32_000) => [2, 10, 0],
        (1..=48, _) => [2, 6, 0],
        (56..=80, _) | (_, 48_000) => [11, 12, 4],
        _ => [11, 12, 7],
    }
}
