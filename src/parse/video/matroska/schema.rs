//! What the schema says of one element (RFC 8794, 11.1.6).

use std::fmt;

use super::ElementName;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Master,
    Unsigned,
    Signed,
    Float,
    Ascii,
    Utf8,
    Date,
    Binary,
}

/// The values that a number may have.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Values {
    Any,
    Positive,
    AtLeast(i32),
    Between(i32, i32),
    OneOf(&'static [u8]),
}

impl Values {
    pub(crate) fn allow(self, value: f64) -> bool {
        match self {
            Self::Any => true,
            Self::Positive => value > 0.0,
            Self::AtLeast(least) => value >= least.into(),
            Self::Between(least, most) => (least.into()..=most.into()).contains(&value),
            Self::OneOf(values) => values.iter().any(|listed| f64::from(*listed) == value),
        }
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => write!(f, "any number"),
            Self::Positive => write!(f, "more than 0"),
            Self::AtLeast(least) => write!(f, "at least {least}"),
            Self::Between(least, most) => write!(f, "from {least} to {most}"),
            Self::OneOf([only]) => write!(f, "{only}"),
            Self::OneOf(values) => write!(f, "one of {values:?}"),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spec {
    pub id: u32,
    /// `None` at the root, and for the elements that may stand anywhere.
    pub parent: Option<ElementName>,
    pub kind: Kind,
    /// It is mandatory and has no default.
    pub required: bool,
    /// It may occur more than once in its parent.
    pub many: bool,
    /// It has a default other than zero.
    pub defaulted: bool,
    /// It may be repeated if every copy is the same.
    pub recurring: bool,
    /// It may also be its own parent.
    pub recursive: bool,
    pub unsized_allowed: bool,
    pub length: Option<u64>,
    pub values: Values,
    /// The first and the last version of Matroska that has it. A last version of zero means that none does.
    pub since: u64,
    pub until: u64,
}

macro_rules! flags {
    ($($flag:ident)*) => {$(
        pub(super) const fn $flag(self) -> Self {
            Self { $flag: true, ..self }
        }
    )*};
}

impl Spec {
    pub(super) const fn new(id: u32, parent: Option<ElementName>, kind: Kind) -> Self {
        Self {
            id,
            parent,
            kind,
            required: false,
            many: false,
            defaulted: false,
            recurring: false,
            recursive: false,
            unsized_allowed: false,
            length: None,
            values: Values::Any,
            since: 1,
            until: u64::MAX,
        }
    }

    flags!(required many defaulted recurring recursive unsized_allowed);

    pub(super) const fn length(self, length: u64) -> Self {
        Self {
            length: Some(length),
            ..self
        }
    }

    pub(super) const fn positive(self) -> Self {
        Self {
            values: Values::Positive,
            ..self
        }
    }

    pub(super) const fn at_least(self, least: i32) -> Self {
        Self {
            values: Values::AtLeast(least),
            ..self
        }
    }

    pub(super) const fn between(self, least: i32, most: i32) -> Self {
        Self {
            values: Values::Between(least, most),
            ..self
        }
    }

    pub(super) const fn one_of(self, values: &'static [u8]) -> Self {
        Self {
            values: Values::OneOf(values),
            ..self
        }
    }

    pub(super) const fn since(self, since: u64) -> Self {
        Self { since, ..self }
    }

    pub(super) const fn until(self, until: u64) -> Self {
        Self { until, ..self }
    }
}

impl ElementName {
    pub(crate) fn is_global(self) -> bool {
        matches!(self, Self::Crc32 | Self::Void)
    }

    /// Whether it may be a child of `parent`, or stand at the root if that is `None`.
    pub(crate) fn belongs_in(self, parent: Option<Self>) -> bool {
        match self {
            Self::Void => true,
            Self::Crc32 => parent.is_some(),
            _ => self.spec().parent == parent || (self.spec().recursive && parent == Some(self)),
        }
    }

    /// Whether it ends an element of unknown size, by being that one's sibling or above it (RFC 8794, 6.2).
    pub(super) fn ends(self, open: Self) -> bool {
        let mut ancestors = std::iter::successors(Some(open.spec().parent), |parent| {
            Some((*parent)?.spec().parent)
        });
        !self.is_global() && ancestors.any(|ancestor| ancestor == self.spec().parent)
    }
}

/// The name in the standard.
impl fmt::Display for ElementName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Crc32 => f.write_str("CRC-32"),
            Self::Ebml => f.write_str("EBML"),
            _ => write!(f, "{self:?}"),
        }
    }
}

/// A set of names.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Names([u64; ElementName::ALL.len().div_ceil(64)]);

impl Names {
    pub(crate) fn contains(&self, name: ElementName) -> bool {
        self.0[name as usize / 64] >> (name as usize % 64) & 1 == 1
    }

    pub(super) fn insert(&mut self, name: ElementName) {
        self.0[name as usize / 64] |= 1 << (name as usize % 64);
    }
}
