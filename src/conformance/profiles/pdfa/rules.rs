//! What a table of rules is made of.

use std::fmt;

use super::node::Node;
use crate::conformance::Rule;

/// Parts 1 to 3 have the levels B, U and A, each of which asks all that the one before it does.
/// Part 4 is plain, or is for engineering (E) or for embedded files (F).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    B,
    U,
    A,
    Plain,
    E,
    F,
}

impl Level {
    /// Whether a file of this level is also of the level `other`.
    pub(super) fn includes(self, other: Self) -> bool {
        self == other
            || matches!(
                (self, other),
                (Self::A, Self::U) | (Self::A | Self::U, Self::B)
            )
    }
}

/// A part of ISO 19005, and a level of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Target {
    pub part: u8,
    pub level: Level,
}

impl Target {
    /// From the values of `pdfaid:part` and `pdfaid:conformance`, if ISO 19005 has such a level.
    pub(super) fn new(part: u8, conformance: Option<&str>) -> Option<Self> {
        let level = match (part, conformance) {
            (1..=3, Some("A")) => Level::A,
            (1..=3, Some("B")) => Level::B,
            (2 | 3, Some("U")) => Level::U,
            (4, None) => Level::Plain,
            (4, Some("E")) => Level::E,
            (4, Some("F")) => Level::F,
            _ => return None,
        };
        Some(Self { part, level })
    }
}

impl fmt::Display for Target {
    /// As in `2b`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = match self.level {
            Level::B => "b",
            Level::U => "u",
            Level::A => "a",
            Level::Plain => "",
            Level::E => "e",
            Level::F => "f",
        };
        write!(f, "{}{letter}", self.part)
    }
}

/// Narrows a rule to some of the profiles of its parts.
#[derive(Clone, Copy, Debug)]
pub(super) enum Only {
    /// Levels U and A.
    Unicode,
    LevelA,
    /// Part 4 without a level.
    Plain,
    LevelE,
    LevelF,
    Part2,
    Part3,
}

#[derive(Debug)]
pub(super) struct Requirement {
    pub id: &'static str,
    /// In part 1, in parts 2 and 3, and in part 4. Empty where the part has no such rule.
    pub clauses: [&'static str; 3],
    pub only: &'static [Only],
    pub text: &'static str,
}

impl Requirement {
    /// Its clause in a profile, or `None` where the profile does not have it.
    pub(super) fn clause(&self, target: Target) -> Option<&'static str> {
        let clause = match (target.part, self.clauses) {
            (1, [clause, _, _]) | (2 | 3, [_, clause, _]) | (_, [_, _, clause]) => clause,
        };
        let is_within = |only: &Only| match only {
            Only::Unicode => target.level.includes(Level::U),
            Only::LevelA => target.level == Level::A,
            Only::Plain => target.level == Level::Plain,
            Only::LevelE => target.level == Level::E,
            Only::LevelF => target.level == Level::F,
            Only::Part2 => target.part == 2,
            Only::Part3 => target.part == 3,
        };
        (!clause.is_empty() && self.only.iter().all(is_within)).then_some(clause)
    }

    pub(super) fn rule(&self, target: Target) -> Option<Rule> {
        Some(Rule::new(self.id, self.clause(target)?, self.text))
    }
}

/// What a rule found wrong, if anything, in a sentence that is clear without the rule beside it.
pub(super) type Found = Option<String>;

/// Declares a module's tables, and `requirements()`, which lists them with those of the modules named after `@with`.
///
/// A row is the id, the three [clauses](Requirement::clauses), any [`Only`], the test and the requirement.
macro_rules! rules {
    (
        $(@with $($module:ident),*;)?
        $($visibility:vis static $table:ident: $subject:ty = {
            $($id:literal $first:literal $later:literal $fourth:literal $($only:ident)? => $test:expr, $text:literal;)*
        })*
    ) => {
        $($visibility static $table: &[(rules::Requirement, fn(&Context, &$subject) -> rules::Found)] = &[$((
            rules::Requirement {
                id: concat!("pdfa.", $id),
                clauses: [$first, $later, $fourth],
                only: &[$(rules::Only::$only)?],
                text: $text,
            },
            $test,
        )),*];)*

        pub(super) fn requirements() -> Vec<&'static rules::Requirement> {
            let mut all = Vec::new();
            $(all.extend($table.iter().map(|(requirement, _)| requirement));)*
            $($(all.extend($module::requirements());)*)?
            all
        }
    };
}
pub(super) use rules as tables;

/// The finding `detail` when `is_broken`.
pub(super) fn when(is_broken: bool, detail: &str) -> Found {
    is_broken.then(|| detail.to_owned())
}

// Below, `wrong` is a sentence without its full stop. It says what is wrong, and the key is added.

/// Finds the first of `keys` that a dictionary has.
pub(super) fn forbid(node: &Node, keys: &str, wrong: &str) -> Found {
    let key = keys.split(' ').find(|key| node.has(key))?;
    Some(format!("{wrong} ({key})."))
}

/// Finds that the entry `key` fails a test. A missing entry is tested as null.
pub(super) fn require(
    node: &Node,
    key: &str,
    is_right: impl Fn(&Node) -> bool,
    wrong: &str,
) -> Found {
    let value = node.get(key);
    (!is_right(&value)).then(|| format!("{wrong}: its {key} is {value}."))
}

/// Finds that the entry `key` is there, and fails a test.
pub(super) fn allow(
    node: &Node,
    key: &str,
    is_right: impl Fn(&Node) -> bool,
    wrong: &str,
) -> Found {
    require(node, key, |value| value.is_null() || is_right(value), wrong)
}

pub(super) fn one_of(names: &str) -> impl Fn(&Node) -> bool {
    move |value| value.is_one_of(names)
}

pub(super) fn is_false(value: &Node) -> bool {
    value.as_bool().ok() == Some(false)
}

pub(super) fn is_integer(value: &Node) -> bool {
    value.integer().is_some()
}

pub(super) fn is_name(value: &Node) -> bool {
    value.name().is_some()
}

pub(super) fn is_string(value: &Node) -> bool {
    value.bytes().is_some()
}

pub(super) fn is_stream(value: &Node) -> bool {
    value.stream().is_some()
}
