//! Steps over the subframes of a frame, to find where it ends (RFC 9639, 9.2).

use super::header::Header;
use crate::parse::bits::Bits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unreadable {
    /// The data ends first.
    Short,
    Forbidden,
}

use Unreadable::{Forbidden, Short};

/// The length of the frame at the start of `data`, with its footer.
pub(super) fn frame_len(data: &[u8], header: &Header) -> Result<usize, Unreadable> {
    let mut bits = Bits::new(&data[header.len..]);
    for channel in 0..header.shape.channels {
        let depth =
            usize::from(header.shape.bits) + usize::from(header.side_channel == Some(channel));
        subframe(&mut bits, header.block_size as usize, depth)?;
    }
    bits.skip(bits.left() % 8 + u16::BITS as usize)
        .ok_or(Short)?;
    Ok(data.len() - bits.left() / 8)
}

fn take(bits: &mut Bits, count: usize) -> Result<usize, Unreadable> {
    bits.take(count).map(|value| value as usize).ok_or(Short)
}

fn subframe(bits: &mut Bits, samples: usize, depth: usize) -> Result<(), Unreadable> {
    let kind = take(bits, 7)?;
    let wasted = if take(bits, 1)? == 1 {
        bits.unary().ok_or(Short)? + 1
    } else {
        0
    };
    let depth = depth
        .checked_sub(wasted)
        .filter(|depth| *depth > 0)
        .ok_or(Forbidden)?;
    let (order, linear) = match kind {
        0 => return bits.skip(depth).ok_or(Short),
        1 => return bits.skip(depth * samples).ok_or(Short),
        8..=12 => (kind - 8, false),
        32..=63 => (kind - 31, true),
        _ => return Err(Forbidden),
    };
    bits.skip(order * depth).ok_or(Short)?;
    if linear {
        let (precision, shift) = (take(bits, 4)? + 1, take(bits, 5)?);
        if precision == 16 || shift >= 16 {
            return Err(Forbidden);
        }
        bits.skip(order * precision).ok_or(Short)?;
    }
    residual(bits, samples, order)
}

fn residual(bits: &mut Bits, samples: usize, order: usize) -> Result<(), Unreadable> {
    let parameter_len = *[4, 5].get(take(bits, 2)?).ok_or(Forbidden)?;
    let partitions = 1 << take(bits, 4)?;
    if !samples.is_multiple_of(partitions) || samples / partitions < order {
        return Err(Forbidden);
    }
    for partition in 0..partitions {
        let count = samples / partitions - if partition == 0 { order } else { 0 };
        let parameter = take(bits, parameter_len)?;
        if parameter == (1 << parameter_len) - 1 {
            let width = take(bits, 5)?;
            bits.skip(width * count).ok_or(Short)?;
        } else {
            (0..count)
                .try_for_each(|_| bits.unary().and_then(|_| bits.skip(parameter)))
                .ok_or(Short)?;
        }
    }
    Ok(())
}
