//! The types of values that are more than a number or a string.

use std::fmt;

/// A fraction, as Exif and video formats store their measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

/// The order of the bytes in a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ByteOrder {
    /// Most significant byte first.
    Big,
    /// Least significant byte first.
    Little,
}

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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineBreak {
    /// A line feed.
    Lf,
    /// A carriage return.
    Cr,
    /// A carriage return and a line feed.
    CrLf,
}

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

impl Checksum {
    pub(crate) const ALL: [Self; 4] = [Self::Md5, Self::Sha1, Self::Sha256, Self::Sha512];

    /// The name in reports and on the command line: `md5`, `sha1`, `sha256` or `sha512`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Md5 => "md5",
            Self::Sha1 => "sha1",
            Self::Sha256 => "sha256",
            Self::Sha512 => "sha512",
        }
    }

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

/// Reads a name in any letter case, with or without a hyphen.
impl std::str::FromStr for Checksum {
    type Err = crate::Error;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let plain = name.trim().replace('-', "");
        let found = Self::ALL
            .into_iter()
            .find(|checksum| checksum.name().eq_ignore_ascii_case(&plain));
        found.ok_or_else(|| {
            crate::Error::invalid(format!("'{name}' is not md5, sha1, sha256 or sha512"))
        })
    }
}
