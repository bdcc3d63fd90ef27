//! The words for the values of an enum.

use crate::Error;

/// Gives an enum `ALL`, `name`, `Display`, `FromStr` and the traits of `serde`, from a word for each value.
macro_rules! named {
    ($type:ident { $($variant:ident = $name:literal),+ $(,)? }) => {
        impl $type {
            pub(crate) const ALL: [Self; [$($name),+].len()] = [$(Self::$variant),+];

            /// The word that `Display` writes, `FromStr` reads and `serde` stores:
            ///
            $(#[doc = concat!("- `", $name, "`")])+
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        /// Letter case, spaces, hyphens and underscores do not count.
        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::model::names::position(text, &[$($name),+]).map(|index| Self::ALL[index])
            }
        }

        $crate::model::serial::serde_as_text!($type);
    };
}
pub(crate) use named;

/// Which of `names` the text is. The error lists them.
pub(crate) fn position(text: &str, names: &[&str]) -> Result<usize, Error> {
    let plain = |word: &str| {
        word.trim()
            .replace([' ', '-', '_'], "")
            .to_ascii_lowercase()
    };
    let wanted = plain(text);
    names
        .iter()
        .position(|name| plain(name) == wanted)
        .ok_or_else(|| {
            let (last, others) = names.split_last().unwrap_or((&"", &[]));
            Error::invalid(format!("'{text}' is not {} or {last}", others.join(", ")))
        })
}
