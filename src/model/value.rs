//! The types of values that are more than a number or a string.

use std::fmt;

/// A fraction, as Exif and video formats store their measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rational {
    numerator: i64,
    denominator: u64,
}

impl Rational {
    /// The fraction in lowest terms, or `None` when the denominator is zero.
    pub fn new(numerator: i64, denominator: u64) -> Option<Self> {
        let (mut divisor, mut rest) = (denominator, numerator.unsigned_abs());
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        (denominator != 0).then(|| Self {
            numerator: (i128::from(numerator) / i128::from(divisor)) as i64,
            denominator: denominator / divisor,
        })
    }

    /// `value` to nine decimal places, or `None` when it is not finite or too large.
    pub(crate) fn from_f64(value: f64) -> Option<Self> {
        // From a million on, nine places would be more digits than an `f64` holds.
        let scale: u64 = if value.abs() < 1e6 { 1_000_000_000 } else { 1 };
        (value.abs() < 9e18).then(|| Self::new((value * scale as f64).round() as i64, scale))?
    }

    /// The inverse of [`Self::to_f64`]: 29.97002997002997 gives 30000/1001 again.
    ///
    /// It follows the continued fraction of `value` until a fraction rounds to it.
    pub(crate) fn restored(value: f64) -> Option<Self> {
        let (mut scaled, mut bottom) = (value.abs(), 1_u128);
        while scaled.fract() != 0.0 {
            (scaled, bottom) = (scaled * 2.0, bottom.checked_mul(2)?);
        }
        let mut top = scaled as u128;
        let (mut earlier, mut latest) = ((0_u128, 1_u128), (1_u128, 0_u128));
        loop {
            let whole = top.checked_div(bottom)?;
            (top, bottom) = (bottom, top % bottom);
            let next = (whole * latest.0 + earlier.0, whole * latest.1 + earlier.1);
            (earlier, latest) = (latest, next);
            let numerator = i64::try_from(next.0).unwrap_or(i64::MAX) * value.signum() as i64;
            let fraction = Self::new(numerator, next.1.try_into().ok()?)?;
            if fraction.to_f64() == value {
                return Some(fraction);
            }
        }
    }

    /// The number above the line, with the sign.
    pub fn numerator(self) -> i64 {
        self.numerator
    }

    /// The number below the line; never zero.
    pub fn denominator(self) -> u64 {
        self.denominator
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }
}

impl From<u32> for Rational {
    fn from(whole: u32) -> Self {
        Self {
            numerator: whole.into(),
            denominator: 1,
        }
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.numerator, self.denominator)
    }
}

/// Reads `30000/1001`, or a whole number.
impl std::str::FromStr for Rational {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
        let read = || Self::new(top.trim().parse().ok()?, bottom.trim().parse().ok()?);
        read().ok_or_else(|| {
            crate::Error::invalid(format!("'{text}' is not a fraction such as 30000/1001"))
        })
    }
}

super::serial::serde_as_text!(Rational);

/// The order of the bytes in a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ByteOrder {
    /// Most significant byte first.
    Big,
    /// Least significant byte first.
    Little,
}

super::named!(ByteOrder {
    Big = "big",
    Little = "little",
});

impl From<crate::source::Endian> for ByteOrder {
    fn from(endian: crate::source::Endian) -> Self {
        if endian == crate::source::Endian::Big {
            Self::Big
        } else {
            Self::Little
        }
    }
}

/// What ends the lines of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LineBreak {
    /// A line feed.
    Lf,
    /// A carriage return.
    Cr,
    /// A carriage return and a line feed.
    CrLf,
}

super::named!(LineBreak {
    Lf = "LF",
    Cr = "CR",
    CrLf = "CR/LF",
});

/// A digest algorithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Checksum {
    /// MD5, which FITS always gives.
    Md5,
    /// SHA-1.
    Sha1,
    /// SHA-256.
    Sha256,
    /// SHA-512.
    Sha512,
}

super::named!(Checksum {
    Md5 = "md5",
    Sha1 = "sha1",
    Sha256 = "sha256",
    Sha512 = "sha512",
});

impl Checksum {
    /// The name in METS, PREMIS and MIX.
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Md5 => "MD5",
            Self::Sha1 => "SHA-1",
            Self::Sha256 => "SHA-256",
            Self::Sha512 => "SHA-512",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Rational;

    #[test]
    fn a_fraction_is_restored_from_its_number() {
        let ntsc = Rational::new(30000, 1001).unwrap();
        assert_eq!(Rational::restored(ntsc.to_f64()), Some(ntsc));
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let numerator = random.i64(..) >> random.u32(0..64);
            let denominator = random.u64(1..=u32::MAX.into()) >> random.u32(0..32);
            let number = Rational::new(numerator, denominator.max(1))
                .unwrap()
                .to_f64();
            assert_eq!(
                Rational::restored(number).map(Rational::to_f64),
                Some(number)
            );
        }
        for beyond in [f64::NAN, f64::INFINITY, 1e300, 1e-300] {
            assert_eq!(Rational::restored(beyond), None);
        }
    }
}
