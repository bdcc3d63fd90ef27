//! PREFORMA's errors.

use crate::{Error, ErrorKind};

pub(super) fn unavailable(checker: &str, cause: impl std::fmt::Display) -> Error {
    Error::of_kind(
        ErrorKind::CheckerUnavailable,
        format!("the conformance checker {checker} is not available: {cause}"),
    )
}

pub(super) fn unknown_configuration<'a>(
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Error {
    let known = Vec::from_iter(known).join(", ");
    Error::of_kind(
        ErrorKind::UnknownConfiguration,
        format!("configuration '{name}' not found; there are: {known}"),
    )
}
