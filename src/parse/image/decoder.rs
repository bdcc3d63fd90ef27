//! The frame round a decoder of pixels, for a deep examination. Whatever keeps a decoder from its
//! work lowers the depth, and is never damage.

use crate::guard::guarded;
use crate::memory;
use crate::model::Depth;
use crate::source::{Fault, Scan, codes};

codes! {
    PASSED_OVER: Info "image.pixels-not-decoded" "The structure of the picture was checked, but its pixels could not be decoded.";
}

/// What decoding would take, by the headers.
pub(super) struct Cost {
    pub memory: u64,
    /// Each is charged as an inflated byte.
    pub samples: u64,
}

pub(super) enum Refusal {
    /// The data is damaged, or could not be read.
    Fault(Fault),
    /// The decoder's reason, where the file need not be at fault.
    Unable(String),
}

pub(super) fn run(
    cost: Cost,
    offset: u64,
    scan: &mut Scan,
    decode: impl FnOnce() -> Result<(), Refusal>,
) -> Result<(), Fault> {
    if cost.memory > scan.limits.picture_bytes {
        pass_over("it goes past the limit picture_bytes", offset, scan);
        return Ok(());
    }
    if !memory::is_available(cost.memory) {
        pass_over("it needs more memory than the system grants", offset, scan);
        return Ok(());
    }
    // As much again is kept in hand, so that decoding never starves the checks that must be made.
    if scan
        .check_inflation(cost.samples.saturating_mul(2), offset)
        .is_err()
    {
        pass_over("it goes past the limit inflated_bytes", offset, scan);
        return Ok(());
    }
    scan.inflated(cost.samples, offset)?;
    match guarded(decode) {
        Ok(Ok(())) => scan.reached(Depth::Decoded),
        Ok(Err(Refusal::Fault(fault))) => return Err(fault),
        Ok(Err(Refusal::Unable(reason))) => pass_over(
            &format!("the decoder cannot read it ({reason})"),
            offset,
            scan,
        ),
        Err(_) => pass_over("the decoder failed", offset, scan),
    }
    Ok(())
}

pub(super) fn pass_over(reason: &str, offset: u64, scan: &mut Scan) {
    scan.reached(Depth::Structure);
    scan.report(PASSED_OVER.at(offset, format!("The picture was not decoded: {reason}.")));
}
