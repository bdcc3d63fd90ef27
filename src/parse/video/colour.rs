//! What the colour values of a picture mean, in the code points of ITU-T H.273.

const UNSPECIFIED: u64 = 2;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Colour {
    /// Whether there is a description, even one that leaves everything unspecified.
    pub is_described: bool,
    pub primaries: Option<u64>,
    pub transfer: Option<u64>,
    pub matrix: Option<u64>,
    pub is_full_range: Option<bool>,
}

impl Colour {
    /// Takes in the primaries, the transfer function and the matrix.
    pub(crate) fn describe(&mut self, codes: [impl Into<u64>; 3]) {
        self.is_described = true;
        [self.primaries, self.transfer, self.matrix] = codes.map(|code| specified(code.into()));
    }

    /// With what `other` says where this is silent.
    pub(super) fn or(self, other: Self) -> Self {
        Self {
            is_described: self.is_described || other.is_described,
            primaries: self.primaries.or(other.primaries),
            transfer: self.transfer.or(other.transfer),
            matrix: self.matrix.or(other.matrix),
            is_full_range: self.is_full_range.or(other.is_full_range),
        }
    }
}

pub(super) fn specified(code: u64) -> Option<u64> {
    (code != UNSPECIFIED).then_some(code)
}
