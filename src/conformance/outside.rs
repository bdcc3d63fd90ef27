//! What the checkers outside this process share: their bounds, and how another shell is described.

use std::time::Duration;

use regex_lite::Regex;

use super::CheckerInfo;
use super::errors::unavailable;
use crate::Error;
use crate::model::Element;

/// How long an outside checker may take over one file, unless its module or policy says otherwise.
pub(super) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(600);
/// How long it may take to describe itself.
pub(super) const DESCRIBE_TIMEOUT: Duration = Duration::from_secs(20);
/// The most that it may say of one file.
pub(super) const LARGEST_ANSWER: u64 = 16 << 20;

/// Describes another shell's checker `target`, or else its checker `name`, or else all its checkers as one.
/// Also gives the name of the one checker, if it came to one.
pub(super) fn describe_shell(
    name: &str,
    target: Option<&str>,
    ask: impl Fn(Option<&str>) -> Result<Element, Error>,
) -> Result<(CheckerInfo, Option<String>), Error> {
    let info = |checker: &str| {
        let info = CheckerInfo::from_element(&ask(Some(checker))?);
        let info = info.ok_or_else(|| {
            unavailable(name, format!("it does not describe its checker {checker}"))
        })?;
        Ok::<_, Error>(CheckerInfo {
            name: name.to_owned(),
            ..info
        })
    };
    if let Some(target) = target {
        return Ok((info(target)?, Some(target.to_owned())));
    }
    let list = ask(None)?;
    let rows = list
        .children()
        .iter()
        .flat_map(|group| group.all("conformanceChecker"));
    let offered = Vec::from_iter(
        rows.filter_map(|row| Some(row.find("name")?.content()))
            .filter(|checker| is_name(checker)),
    );
    if let Some(checker) = offered
        .iter()
        .find(|checker| checker.eq_ignore_ascii_case(name))
    {
        return Ok((info(checker)?, Some((*checker).to_owned())));
    }
    let mut whole = info(
        offered
            .first()
            .ok_or_else(|| unavailable(name, "it lists no checkers"))?,
    )?;
    for checker in &offered[1..] {
        whole.absorb(info(checker)?);
    }
    Ok((whole, None))
}

pub(super) fn read_pattern(pattern: &str) -> Result<Regex, Error> {
    Regex::new(pattern).map_err(|error| {
        Error::invalid(format!(
            "the failure pattern '{pattern}' is not a regular expression: {error}"
        ))
    })
}

/// Such a name is safe as an argument and in a URL.
pub(super) fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
}
