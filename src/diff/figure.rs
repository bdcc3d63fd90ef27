//! Sizes and dates, as far as a spreadsheet has left them.

/// A whole number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Figure {
    #[default]
    Unknown,
    Exact(i64),
    /// From scientific notation, in which so many of the last digits are lost.
    Rounded(i64, u8),
}

impl From<Option<i64>> for Figure {
    fn from(value: Option<i64>) -> Self {
        value.map_or(Self::Unknown, Self::Exact)
    }
}

impl Figure {
    /// Reads `1234`, `1,234`, `1.234,00`, `1 234` or `1.2E+03`.
    pub(super) fn parse(text: &str) -> Self {
        match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => scientific(mantissa, exponent).unwrap_or_default(),
            None => text.parse().ok().or_else(|| grouped(text)).into(),
        }
    }

    /// Whether the two are known to be equal.
    pub(super) fn is_same(self, other: Self) -> bool {
        matches!(self, Self::Exact(_)) && self == other
    }

    /// Whether the two differ by more than rounding explains.
    pub(super) fn differs(self, other: Self) -> bool {
        match (self.with_slack(), other.with_slack()) {
            (Some((a, slack_a)), Some((b, slack_b))) => a.abs_diff(b) > slack_a.max(slack_b),
            _ => false,
        }
    }

    fn with_slack(self) -> Option<(i64, u64)> {
        match self {
            Self::Unknown => None,
            Self::Exact(value) => Some((value, 0)),
            Self::Rounded(value, lost) => Some((value, 10u64.saturating_pow(lost.into()) / 2)),
        }
    }
}

fn scientific(mantissa: &str, exponent: &str) -> Option<Figure> {
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let exponent: u8 = exponent.parse().ok()?;
    // Digits after the units can only be zeros.
    let fraction = fraction.get(..exponent.into()).unwrap_or(fraction);
    let lost = exponent.checked_sub(fraction.len().try_into().ok()?)?;
    let digits: i64 = [whole, fraction].concat().parse().ok()?;
    let value = digits.checked_mul(10i64.checked_pow(lost.into())?)?;
    Some(match lost {
        0 => Figure::Exact(value),
        _ => Figure::Rounded(value, lost),
    })
}

/// The number is whole, so a mark before three digits groups them, and any other is a decimal one.
fn grouped(text: &str) -> Option<i64> {
    let whole = match text.rsplit_once(['.', ',']) {
        Some((whole, last)) if last.len() != 3 && last.bytes().all(|digit| digit == b'0') => whole,
        _ => text,
    };
    let is_mark = |c: char| c.is_whitespace() || ".,'’".contains(c);
    if whole.split(is_mark).skip(1).any(|group| group.len() != 3) {
        return None;
    }
    whole.replace(is_mark, "").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::Figure::{self, Exact, Rounded, Unknown};

    #[test]
    fn numbers_are_read_as_spreadsheets_write_them() {
        for text in [
            "1234",
            "1,234",
            "1.234,00",
            "1\u{a0}234",
            "1234.0",
            "1.2340E+03",
        ] {
            assert_eq!(Figure::parse(text), Exact(1234), "{text}");
        }
        assert_eq!(Figure::parse("1,7E+12"), Rounded(1_700_000_000_000, 11));
        for text in ["", "12.5", "1E+99", "none", "2024-01-02"] {
            assert_eq!(Figure::parse(text), Unknown, "{text}");
        }
    }

    #[test]
    fn a_rounded_number_neither_equals_nor_differs_from_its_origin() {
        let rounded = Figure::parse("1.23E+05");
        assert!(!rounded.differs(Exact(123_456)) && !rounded.is_same(rounded));
        assert!(rounded.differs(Exact(124_000)));
    }
}
