//! What a file has in a field, and how sure that is.

use std::fmt;

/// One occurrence of a field.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Reading {
    /// The file has no such value.
    Absent,
    /// It may have one, or not.
    Unmeasured,
    /// It has one, which was not read.
    Present,
    Text(String),
    /// A number that MediaInfo works out in its own way, and the bounds that its figure keeps to.
    Between(f64, f64),
    /// Tools disagree.
    Disputed(Vec<String>),
}

impl Reading {
    pub(super) fn of(value: impl ToString) -> Self {
        Self::Text(value.to_string())
    }

    /// For a value whose lack says nothing of the file.
    pub(super) fn if_measured(value: Option<impl ToString>) -> Self {
        value.map_or(Self::Unmeasured, Self::of)
    }

    /// For a value that would have been found if the file had it.
    pub(super) fn if_stated(value: Option<impl ToString>) -> Self {
        value.map_or(Self::Absent, Self::of)
    }

    pub(super) fn around(value: f64, margin: f64) -> Self {
        Self::Between((value - margin).max(0.0), value + margin)
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded = |number: f64| match number {
            1000.0.. => number.round(),
            _ => (number * 1000.0).round() / 1000.0,
        };
        match self {
            Self::Absent => f.write_str("no value"),
            Self::Unmeasured => f.write_str("nothing, since this is not measured for such a file"),
            Self::Present => f.write_str("that it exists"),
            Self::Text(text) => write!(f, "'{text}'"),
            Self::Between(least, f64::INFINITY) => write!(f, "at least {least}"),
            Self::Between(least, most) => {
                write!(f, "between {} and {}", rounded(*least), rounded(*most))
            }
            Self::Disputed(sides) => write!(f, "'{}'", sides.join("' or '")),
        }
    }
}

/// A field's occurrences: one for each track, item of a list, or place in the file.
#[derive(Debug, Default)]
pub(super) struct Found {
    pub readings: Vec<Reading>,
    /// There may be further occurrences, which were not looked at.
    pub is_open: bool,
}

impl Found {
    pub(super) fn exactly(readings: impl IntoIterator<Item = Reading>) -> Self {
        Self {
            readings: readings.into_iter().collect(),
            is_open: false,
        }
    }

    pub(super) fn unknown() -> Self {
        Self::exactly([Reading::Unmeasured])
    }
}
