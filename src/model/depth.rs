//! How far a verdict of "sound" reaches.

/// How deep the check of a sound file went. A deeper one compares as greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Depth {
    /// The structure holds together, but some of the content could have changed unseen.
    Structure,
    /// All of the content lies under checksums that match, or was decoded.
    Checksums,
    /// All of the content was decoded.
    Decoded,
}

impl Depth {
    pub(crate) const ALL: [Self; 3] = [Self::Structure, Self::Checksums, Self::Decoded];

    /// The word in reports: `structure`, `checksums` or `decoded`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Structure => "structure",
            Self::Checksums => "checksums",
            Self::Decoded => "decoded",
        }
    }

    /// The lesser of this and `other`, if there is one.
    pub(crate) fn at_most(self, other: Option<Self>) -> Self {
        other.map_or(self, |other| self.min(other))
    }
}
