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

super::named!(Depth {
    Structure = "structure",
    Checksums = "checksums",
    Decoded = "decoded",
});

impl Depth {
    /// The lesser of this and `other`, if there is one.
    pub(crate) fn at_most(self, other: Option<Self>) -> Self {
        other.map_or(self, |other| self.min(other))
    }
}
