//! The version of RTF. Every document calls itself 1, so it shows only in the control words that
//! each version added. These are the words that PRONOM's signatures look for.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Version {
    #[default]
    UpTo4,
    FiveOrSix,
    Seven,
    Eight,
    Nine,
    /// NeXTSTEP's, which says so itself.
    Zero,
}

impl Version {
    pub(super) fn shown_by(word: &[u8], number: Option<i32>) -> Self {
        match word {
            b"rtf" if number == Some(0) => Self::Zero,
            b"ansicpg" => Self::FiveOrSix,
            b"stshfdbch" => Self::Seven,
            b"lsdstimax" => Self::Eight,
            b"colorschememapping" | b"datastore" | b"defchp" | b"afelev" => Self::Nine,
            _ => Self::UpTo4,
        }
    }

    /// As PRONOM spells it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Zero => "0",
            Self::UpTo4 => "1.0-1.4",
            Self::FiveOrSix => "1.5-1.6",
            Self::Seven => "1.7",
            Self::Eight => "1.8",
            Self::Nine => "1.9",
        }
    }
}
