//! MediaConch's rules: tests of fields, joined by `and` and `or`.

use std::cmp::Ordering;

use roxmltree::Node;

use super::fields::{self, Facts};
use super::track::{self, Reading, number};
use super::{attribute, choose, expect_only, text_of};
use crate::Error;
use crate::conformance::{Breach, Report, Rule};
use crate::parse::xml_tree::error_at;

/// How far policies can nest. It bounds the recursion, and is far beyond any real policy.
const DEEPEST: usize = 50;
/// Elements that say something about a policy without being part of it.
const REMARKS: [&str; 2] = ["description", "tag"];

#[derive(Debug)]
pub(super) struct Condition {
    name: String,
    line: u32,
    /// Its `level` is `warn` or `info`: breaking it is only noted.
    is_advice: bool,
    kind: Kind,
}

#[derive(Debug)]
enum Kind {
    And(Vec<Condition>),
    Or(Vec<Condition>),
    Test(Test),
}

#[derive(Debug)]
struct Test {
    track_type: &'static str,
    field: String,
    occurrence: Occurrence,
    operator: (&'static str, Operator),
    expected: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Occurrence {
    Any,
    All,
    /// Counted from 1.
    Nth(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    /// Whether the two must be equal, or must not.
    Equal(bool),
    /// The orders that pass.
    Order(&'static [Ordering]),
    Exists(bool),
    StartsWith(bool),
    Contains(bool),
}

const OPERATORS: [(&str, Operator); 12] = [
    ("=", Operator::Equal(true)),
    ("!=", Operator::Equal(false)),
    ("<", Operator::Order(&[Ordering::Less])),
    ("<=", Operator::Order(&[Ordering::Less, Ordering::Equal])),
    (">", Operator::Order(&[Ordering::Greater])),
    (">=", Operator::Order(&[Ordering::Greater, Ordering::Equal])),
    ("exists", Operator::Exists(true)),
    ("must not exist", Operator::Exists(false)),
    ("starts with", Operator::StartsWith(true)),
    ("must not start with", Operator::StartsWith(false)),
    ("contains", Operator::Contains(true)),
    ("must not contain", Operator::Contains(false)),
];

/// From best to worst, so that `and` takes the greatest and `or` the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Passed,
    Advised,
    Unknown,
    Failed,
}

/// A test that did not pass, and what was found.
type Miss = (Outcome, Rule, String);

impl Condition {
    /// `None` for a policy that has only extensions.
    pub(super) fn read_root(root: Node) -> Result<Option<Self>, Error> {
        let has_rules = root
            .children()
            .any(|child| child.has_tag_name("rule") || child.has_tag_name("policy"));
        expect_only(
            root,
            &[&["rule", "policy", "extension"][..], &REMARKS].concat(),
            &Self::GROUP_ATTRIBUTES,
        )?;
        has_rules.then(|| Self::read(root, 0)).transpose()
    }

    const GROUP_ATTRIBUTES: [&str; 5] = ["type", "name", "level", "license", "version"];

    fn read(node: Node, depth: usize) -> Result<Self, Error> {
        let levels = [("fail", false), ("warn", true), ("info", true)];
        Ok(Self {
            name: attribute(node, "name").unwrap_or_default().to_owned(),
            line: node.document().text_pos_at(node.range().start).row,
            is_advice: choose(
                node,
                "level",
                attribute(node, "level").unwrap_or("fail"),
                &levels,
            )?,
            kind: if node.has_tag_name("rule") {
                Kind::Test(Test::read(node)?)
            } else {
                Self::read_group(node, depth)?
            },
        })
    }

    fn read_group(node: Node, depth: usize) -> Result<Kind, Error> {
        if depth > DEEPEST {
            return Err(error_at(
                node,
                format!("policies are nested more than {DEEPEST} deep"),
            ));
        } else if depth > 0 {
            expect_only(
                node,
                &[&["rule", "policy"][..], &REMARKS].concat(),
                &Self::GROUP_ATTRIBUTES,
            )?;
        }
        let members = node
            .children()
            .filter(|child| child.has_tag_name("rule") || child.has_tag_name("policy"));
        let members = members
            .map(|member| Self::read(member, depth + 1))
            .collect::<Result<Vec<_>, _>>()?;
        if members.is_empty() {
            return Err(error_at(node, "this <policy> has no rule"));
        }
        let is_and = choose(
            node,
            "type",
            attribute(node, "type").unwrap_or("and"),
            &[("and", true), ("or", false)],
        )?;
        Ok(if is_and {
            Kind::And(members)
        } else {
            Kind::Or(members)
        })
    }

    fn count(&self, wanted: &dyn Fn(&Test) -> bool) -> u64 {
        match &self.kind {
            Kind::And(members) | Kind::Or(members) => {
                members.iter().map(|member| member.count(wanted)).sum()
            }
            Kind::Test(test) => wanted(test).into(),
        }
    }

    /// Whether any rule reads a field of this name.
    pub(super) fn reads(&self, field: &str) -> bool {
        self.count(&|test| test.field == field) > 0
    }

    pub(super) fn apply(&self, facts: &Facts, report: &mut Report) {
        report.rule_count = Some(self.count(&|_| true));
        for (outcome, rule, found) in self.evaluate(facts).1 {
            match outcome {
                Outcome::Failed => report.fail(rule, Breach::new("", None, found)),
                Outcome::Unknown => report.skip(rule, found),
                _ => report.notes.push(format!(
                    "Advice not followed, {}: {} {found}",
                    rule.id, rule.requirement
                )),
            }
        }
    }

    /// The outcome, and the tests that account for it.
    fn evaluate(&self, facts: &Facts) -> (Outcome, Vec<Miss>) {
        let (mut outcome, mut misses) = match &self.kind {
            Kind::Test(test) => {
                let (outcome, found) = test.evaluate(facts);
                let id = if self.name.is_empty() {
                    &test.field
                } else {
                    &self.name
                };
                (
                    outcome,
                    vec![(
                        outcome,
                        Rule::new(id, format!("line {}", self.line), test.requirement()),
                        found,
                    )],
                )
            }
            Kind::And(members) | Kind::Or(members) => {
                let (outcomes, misses): (Vec<_>, Vec<_>) =
                    members.iter().map(|member| member.evaluate(facts)).unzip();
                let is_and = matches!(self.kind, Kind::And(_));
                let outcome = if is_and {
                    outcomes.into_iter().max()
                } else {
                    outcomes.into_iter().min()
                };
                let mut misses = misses.concat();
                if !is_and {
                    for (_, rule, _) in &mut misses {
                        rule.clause += &format!(", an alternative of line {}", self.line);
                    }
                }
                (outcome.unwrap_or(Outcome::Unknown), misses)
            }
        };
        // A failed alternative is no failure where another holds, or might.
        misses.retain(|(of_miss, ..)| *of_miss != Outcome::Passed && *of_miss <= outcome);
        if self.is_advice {
            outcome = outcome.min(Outcome::Advised);
            misses.iter_mut().for_each(|miss| miss.0 = Outcome::Advised);
        }
        (outcome, misses)
    }
}

impl Test {
    fn read(node: Node) -> Result<Self, Error> {
        expect_only(
            node,
            &[],
            &[
                "name",
                "value",
                "tracktype",
                "occurrence",
                "operator",
                "level",
                "scope",
            ],
        )?;
        choose(
            node,
            "scope",
            attribute(node, "scope").unwrap_or("mi"),
            &[("mi", ())],
        )?;
        let track_types = track::TRACK_TYPES.map(|name| (name, name));
        let track_type = choose(
            node,
            "tracktype",
            attribute(node, "tracktype").unwrap_or(track::GENERAL),
            &track_types,
        )?;
        let field = attribute(node, "value")
            .ok_or_else(|| error_at(node, "the rule names no field in its attribute 'value'"))?;
        fields::check_known(track_type, field).map_err(|cause| error_at(node, cause))?;
        let occurrence = match attribute(node, "occurrence").unwrap_or("*") {
            number if let Ok(number @ 1..) = number.parse() => Occurrence::Nth(number),
            word => choose(
                node,
                "occurrence",
                word,
                &[
                    ("*", Occurrence::Any),
                    ("any", Occurrence::Any),
                    ("all", Occurrence::All),
                ],
            )?,
        };
        let expected = text_of(node);
        let operator =
            attribute(node, "operator").unwrap_or(if expected.is_empty() { "exists" } else { "=" });
        let operator = choose(
            node,
            "operator",
            operator,
            &OPERATORS.map(|row| (row.0, row)),
        )?;
        match operator.1 {
            Operator::Exists(_) => {}
            _ if expected.is_empty() => {
                return Err(error_at(
                    node,
                    format!("the operator '{}' needs a value", operator.0),
                ));
            }
            Operator::Order(_) if number(&expected).is_none() && !is_date(&expected) => {
                let cause = format!(
                    "'{expected}' has no order: write a number such as 1234.5 or a date such as 2020-12-31"
                );
                return Err(error_at(node, cause));
            }
            _ => {}
        }
        Ok(Self {
            track_type,
            field: field.to_owned(),
            occurrence,
            operator,
            expected,
        })
    }

    fn requirement(&self) -> String {
        let which = match self.occurrence {
            Occurrence::Any => String::new(),
            Occurrence::All => "[all]".to_owned(),
            Occurrence::Nth(number) => format!("[{number}]"),
        };
        let test = format!(
            "{}{which}/{} {} {}",
            self.track_type, self.field, self.operator.0, self.expected
        );
        format!("{}.", test.trim_end())
    }

    fn evaluate(&self, facts: &Facts) -> (Outcome, String) {
        let mut readings = facts.read(self.track_type, &self.field);
        if let Occurrence::Nth(number) = self.occurrence {
            readings = Vec::from_iter(readings.into_iter().nth(number - 1));
        }
        if readings.is_empty() {
            readings.push(Reading::new());
        }
        let doubt = facts.doubt(self.track_type, &self.field);
        let unseen = facts.has_unseen_audio && self.track_type == track::AUDIO;
        let is_of_unseen = unseen && matches!(self.occurrence, Occurrence::Nth(2..));
        if is_of_unseen || (facts.has_unseen_audio && self.field == "AudioCount") {
            return (
                Outcome::Unknown,
                "Only the first of several audio streams was measured.".into(),
            );
        }
        let of_unseen =
            (unseen && self.occurrence != Occurrence::Nth(1)).then_some(Outcome::Unknown);
        let outcomes = readings
            .iter()
            .map(|reading| self.judge(reading, doubt.is_some()))
            .chain(of_unseen);
        // What must not be is said of every track, and of every item of a list.
        let of_all = self.occurrence == Occurrence::All || self.is_prohibition();
        let outcome = if of_all {
            outcomes.max()
        } else {
            outcomes.min()
        };
        let shown = readings.iter().map(|reading| {
            if reading.is_empty() {
                "no value".into()
            } else {
                format!("'{}'", reading.join("' or '"))
            }
        });
        let doubt = match doubt {
            Some(why) if readings.iter().any(Vec::is_empty) => format!(", and {why}"),
            _ => String::new(),
        };
        (
            outcome.unwrap_or(Outcome::Unknown),
            format!(
                "Found {}{doubt}.",
                Vec::from_iter(shown.take(20)).join(", ")
            ),
        )
    }

    fn is_prohibition(&self) -> bool {
        matches!(
            self.operator.1,
            Operator::Exists(false) | Operator::StartsWith(false) | Operator::Contains(false)
        )
    }

    fn judge(&self, reading: &Reading, in_doubt: bool) -> Outcome {
        let passed = reading.iter().filter(|value| self.holds_for(value)).count();
        match reading.len() {
            0 if in_doubt => Outcome::Unknown,
            0 if self.is_prohibition() => Outcome::Passed,
            _ if passed == 0 => Outcome::Failed,
            all if passed == all => Outcome::Passed,
            // The tools disagree, and it matters which is right.
            _ => Outcome::Unknown,
        }
    }

    fn holds_for(&self, value: &str) -> bool {
        let expected = self.expected.as_str();
        let order = match (number(value), number(expected)) {
            // An identifier has more digits than a float can tell apart.
            _ if let (Ok(value), Ok(expected)) = (value.parse::<u128>(), expected.parse()) => {
                Some(value.cmp(&expected))
            }
            (Some(value), Some(expected)) => value.partial_cmp(&expected),
            // To the precision of the rule: any time on 2020-12-31 is that date.
            _ if is_date(value) && is_date(expected) => {
                Some(value.bytes().take(expected.len()).cmp(expected.bytes()))
            }
            _ => None,
        };
        match self.operator.1 {
            Operator::Equal(wanted) => {
                (value == expected || order == Some(Ordering::Equal)) == wanted
            }
            Operator::Order(orders) => order.is_some_and(|order| orders.contains(&order)),
            Operator::Exists(wanted) => wanted,
            Operator::StartsWith(wanted) => value.starts_with(expected) == wanted,
            Operator::Contains(wanted) => value.contains(expected) == wanted,
        }
    }
}

/// Whether it begins as `YYYY-MM-DD` does.
fn is_date(text: &str) -> bool {
    let fits = |(byte, pattern): (u8, u8)| {
        if pattern == b'-' {
            byte == b'-'
        } else {
            byte.is_ascii_digit()
        }
    };
    text.bytes()
        .zip(*b"YYYY-MM-DD")
        .filter(|pair| fits(*pair))
        .count()
        == "YYYY-MM-DD".len()
}
