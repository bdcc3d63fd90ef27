//! Fixed runs of fields, under MediaTrace's names.

use crate::conformance::policy::reading::Reading;
use crate::parse::strings;
use crate::source::{Bytes, Endian, Source};

/// More than any layout takes.
const LONGEST: usize = 1024;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// Unsigned, of so many bytes.
    Number(usize),
    /// Of 4 bytes in a box of version 0, and otherwise 8.
    Time,
    /// With 16 bits on each side of the point.
    Fixed,
    Float,
    Text(usize),
    /// Bytes that are not read.
    Gap(usize),
}

pub(super) type Layout = &'static [(&'static str, Kind)];

/// The first field of this name. `None` where the layout or the bytes lack it.
pub(super) fn read(
    body: Source,
    endian: Endian,
    layout: Layout,
    name: &str,
    has_long_times: bool,
) -> Option<Reading> {
    let bytes = body.up_to(0, LONGEST).ok()?;
    let mut fields = Bytes::new(&bytes, 0, endian);
    let len = |kind| match kind {
        Kind::Number(len) | Kind::Text(len) | Kind::Gap(len) => len,
        Kind::Time if has_long_times => 8,
        Kind::Time | Kind::Fixed | Kind::Float => 4,
    };
    let index = layout.iter().position(|(listed, _)| *listed == name)?;
    fields
        .skip(layout[..index].iter().map(|(_, kind)| len(*kind)).sum())
        .ok()?;
    Some(match layout[index].1 {
        kind @ (Kind::Number(_) | Kind::Time) => Reading::of(fields.uint(len(kind)).ok()?),
        Kind::Fixed => Reading::of(format!("{:.3}", f64::from(fields.u32().ok()?) / 65536.0)),
        Kind::Float => decimal(f32::from_bits(fields.u32().ok()?).into()),
        Kind::Text(len) => match str::from_utf8(strings::until_nul(fields.take(len).ok()?)) {
            Ok(text) if text.is_ascii() => Reading::of(text),
            _ => Reading::Present,
        },
        Kind::Gap(_) => Reading::Present,
    })
}

pub(super) fn decimal(number: f64) -> Reading {
    if number.is_finite() {
        Reading::of(format!("{number:.3}"))
    } else {
        Reading::Present
    }
}
