//! How MediaInfo writes values.

use std::time::Duration;

use crate::conformance::policy::reading::Reading;
use crate::model::{ByteOrder, DateTime};

/// MediaInfo may count a stream's first and last frames differently, and has a coarser clock.
const DURATION_MARGIN: f64 = 0.1;
/// It works some bit rates out from a part of the file, or takes them from a header.
const RATE_MARGIN: f64 = 0.1;

pub(super) fn thousandths(number: f64) -> String {
    format!("{number:.3}")
}

pub(super) fn yes_or_no(is_so: bool) -> &'static str {
    if is_so { "Yes" } else { "No" }
}

pub(super) fn rate_mode(is_constant: bool) -> &'static str {
    if is_constant { "CBR" } else { "VBR" }
}

pub(super) fn endianness(order: ByteOrder) -> &'static str {
    match order {
        ByteOrder::Big => "Big",
        ByteOrder::Little => "Little",
    }
}

/// For a time that was counted in seconds of UTC.
pub(super) fn date(time: Option<DateTime>) -> Option<String> {
    let ((year, month, day), (hour, minute, second)) = (time?.date(), time?.time()?);
    Some(format!(
        "{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02} UTC"
    ))
}

/// A duration in units of which a second has `rate`.
pub(super) fn rough_duration(time: Option<Duration>, rate: f64) -> Reading {
    time.map_or(Reading::Unmeasured, |time| {
        Reading::around(time.as_secs_f64() * rate, DURATION_MARGIN * rate)
    })
}

/// A bit rate that was worked out over `time`.
pub(super) fn rough_rate(rate: Option<u64>, time: Option<Duration>) -> Reading {
    match rate.zip(time) {
        Some((rate, time)) if !time.is_zero() => {
            let share = RATE_MARGIN + DURATION_MARGIN / time.as_secs_f64();
            Reading::Between(rate as f64 / (1.0 + share), rate as f64 * (1.0 + share))
        }
        _ => Reading::Unmeasured,
    }
}

pub(super) fn primaries(code: u64) -> Option<&'static str> {
    Some(match code {
        1 => "BT.709",
        4 => "BT.470 System M",
        5 => "BT.601 PAL",
        6 => "BT.601 NTSC",
        7 => "SMPTE 240M",
        8 => "Generic film",
        9 => "BT.2020",
        10 => "XYZ",
        11 => "DCI P3",
        12 => "Display P3",
        22 => "EBU Tech 3213",
        _ => return None,
    })
}

pub(super) fn transfer(code: u64) -> Option<&'static str> {
    Some(match code {
        1 => "BT.709",
        4 => "BT.470 System M",
        5 => "BT.470 System B/G",
        6 => "BT.601",
        7 => "SMPTE 240M",
        8 => "Linear",
        9 => "Logarithmic (100:1)",
        10 => "Logarithmic (316.22777:1)",
        11 => "xvYCC",
        12 => "BT.1361",
        13 => "sRGB/sYCC",
        14 => "BT.2020 (10-bit)",
        15 => "BT.2020 (12-bit)",
        16 => "PQ",
        17 => "SMPTE 428M",
        18 => "HLG",
        _ => return None,
    })
}

pub(super) fn matrix(code: u64) -> Option<&'static str> {
    Some(match code {
        0 => "Identity",
        1 => "BT.709",
        4 => "FCC 73.682",
        5 => "BT.470 System B/G",
        6 => "BT.601",
        7 => "SMPTE 240M",
        8 => "YCgCo",
        9 => "BT.2020 non-constant",
        10 => "BT.2020 constant",
        11 => "Y'D'zD'x",
        12 => "Chromaticity-derived non-constant",
        13 => "Chromaticity-derived constant",
        14 => "ICtCp",
        _ => return None,
    })
}
