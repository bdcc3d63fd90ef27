//! What a table of rules is made of.

use super::node::Node;
use crate::conformance::Rule;

/// Each level asks all that the one before it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    B,
    U,
    A,
}

/// A part of ISO 19005, and a level of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Target {
    pub part: u8,
    pub level: Level,
}

/// Narrows a rule to some of the profiles of its parts.
#[derive(Clone, Copy, Debug)]
pub(super) enum Only {
    /// Levels U and A.
    Unicode,
    LevelA,
    Part2,
    Part3,
}

#[derive(Debug)]
pub(super) struct Requirement {
    pub id: &'static str,
    /// In part 1, and in parts 2 and 3. Empty where the part has no such rule.
    pub clauses: [&'static str; 2],
    pub only: &'static [Only],
    pub text: &'static str,
}

impl Requirement {
    /// Its clause in a profile, or `None` where the profile does not have it.
    pub(super) fn clause(&self, target: Target) -> Option<&'static str> {
        let clause = self.clauses[usize::from(target.part > 1)];
        let is_within = |only: &Only| match only {
            Only::Unicode => target.level >= Level::U,
            Only::LevelA => target.level == Level::A,
            Only::Part2 => target.part == 2,
            Only::Part3 => target.part == 3,
        };
        (!clause.is_empty() && self.only.iter().all(is_within)).then_some(clause)
    }

    pub(super) fn rule(&self, target: Target) -> Option<Rule> {
        Some(Rule::new(self.id, self.clause(target)?, self.text))
    }
}

/// What a rule found wrong, if anything.
pub(super) type Found = Option<String>;

/// Declares a module's tables, and `requirements()`, which lists them with those of the modules named after `@with`.
///
/// A row is the id, the clause of part 1, the clause of parts 2 and 3, any [`Only`], the test and the requirement.
macro_rules! rules {
    (
        $(@with $($module:ident),*;)?
        $($visibility:vis static $table:ident: $subject:ty = {
            $($id:literal $first:literal $later:literal $($only:ident)? => $test:expr, $text:literal;)*
        })*
    ) => {
        $($visibility static $table: &[(rules::Requirement, fn(&Context, &$subject) -> rules::Found)] = &[$((
            rules::Requirement {
                id: concat!("pdfa.", $id),
                clauses: [$first, $later],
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

/// Finds the first of `keys` that a dictionary has.
pub(super) fn forbid(node: &Node, keys: &str) -> Found {
    keys.split(' ')
        .find(|key| node.has(key))
        .map(|key| format!("It has the entry {key}."))
}

/// Finds the first of `keys` that a dictionary lacks.
pub(super) fn require(node: &Node, keys: &str) -> Found {
    keys.split(' ')
        .find(|key| !node.has(key))
        .map(|key| format!("It has no {key}."))
}

/// Finds that the entry `key` is missing, or is none of `names`.
pub(super) fn require_name(node: &Node, key: &str, names: &str) -> Found {
    let value = node.get(key);
    (!value.is_one_of(names)).then(|| format!("Its {key} is {value}."))
}

/// Finds that the entry `key` is there, and is none of `names`.
pub(super) fn allow_names(node: &Node, key: &str, names: &str) -> Found {
    if node.has(key) {
        require_name(node, key, names)
    } else {
        None
    }
}

/// Finds that the entry `key` is there, and is not `false`.
pub(super) fn allow_false(node: &Node, key: &str) -> Found {
    let value = node.get(key);
    (!value.is_null() && value.as_bool().ok() != Some(false))
        .then(|| format!("Its {key} is {value}."))
}
