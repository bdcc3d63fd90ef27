//! FFV1 (RFC 9043), in any container.

mod content;
pub(crate) mod frame;
mod golomb;
pub(crate) mod parameters;
mod range;
pub(crate) mod slice;
pub(crate) mod stream;

pub(crate) use parameters::Parameters;
use range::{FRESH, RangeDecoder};
pub(crate) use slice::SliceHeader;
pub(crate) use stream::{Depth, Stream};

/// The parameters of a stream and, from version 3 on, the header of its first slice.
///
/// `record` is empty where the container has no configuration record. The start of `first_frame` is enough.
pub(crate) fn headers(
    record: &[u8],
    first_frame: &[u8],
) -> Option<(Parameters, Option<SliceHeader>)> {
    let mut decoder = RangeDecoder::new(first_frame);
    let keyframe = decoder.bit(&mut { FRESH[0] });
    if record.is_empty() {
        return keyframe.then(|| Some((Parameters::read(&mut decoder, false, 0).ok()?, None)))?;
    }
    let parameters = Parameters::from_record(record, 0).ok()?;
    if first_frame.is_empty() {
        return Some((parameters, None));
    }
    let mut decoder = decoder.with_transitions(&parameters.transitions);
    let header = SliceHeader::read(&mut decoder, &parameters).ok();
    Some((parameters, header))
}
