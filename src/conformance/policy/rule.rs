//! One rule: a comparison, and the occurrences of a field that it is about.

use roxmltree::Node;

use super::fields::{Facts, Field};
use super::operator::{Comparison, Dialect, OPERATORS, Operator};
use super::reading::{Found, Reading};
use super::{attribute, choose, expect_elements, raw_text_of, unknown_attribute};
use crate::Error;
use crate::parse::xml_tree::error_at;

const ATTRIBUTES: [&str; 7] = [
    "name",
    "value",
    "tracktype",
    "occurrence",
    "operator",
    "level",
    "scope",
];
/// Of the values found, so many are shown.
const MOST_SHOWN: usize = 20;

#[derive(Debug)]
pub(super) struct Test {
    pub field: Field,
    occurrence: Occurrence,
    operator_name: &'static str,
    comparison: Comparison,
    /// Why it is unclear what the rule means. MediaConch loads such a rule.
    flaw: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Occurrence {
    /// `*`, or none: the operator decides.
    Unstated,
    Any,
    All,
    /// Counted from 1.
    Nth(usize),
}

impl Test {
    /// `has_paths` tells whether any rule of the policy has a MediaTrace path.
    pub(super) fn read(node: Node, has_paths: bool) -> Result<Self, Error> {
        expect_elements(node, &[])?;
        let field = Field::read(node)?;
        let dialect = match field {
            Field::Reported(..) => Dialect::Fits,
            _ if has_paths => Dialect::XPath,
            _ => Dialect::Plain,
        };
        let text = raw_text_of(node);
        let implied = if text.trim().is_empty() {
            "exists"
        } else {
            "="
        };
        let name = attribute(node, "operator").unwrap_or(implied);
        let (operator_name, operator) =
            choose(node, "operator", name, &OPERATORS.map(|row| (row.0, row)))?;
        let comparison = Comparison {
            operator,
            expected: match (operator, dialect) {
                (Operator::Exists(_), _) => String::new(),
                (_, Dialect::Fits) => text.trim().to_owned(),
                _ => text,
            },
            dialect,
        };
        if dialect == Dialect::Fits {
            check_value(node, &comparison)?;
        }
        let occurrence = match read_occurrence(node)? {
            // MediaConch does not count the places that a path leads to.
            Occurrence::Nth(_) if field.track_type().is_none() => Occurrence::Unstated,
            occurrence => occurrence,
        };
        let is_misread = dialect == Dialect::XPath
            && field.track_type().is_some()
            && matches!(occurrence, Occurrence::Any | Occurrence::All);
        let misreading = is_misread.then(|| {
            "in a policy with a MediaTrace path, MediaConch finds no track for the occurrences 'any' and 'all'".to_owned()
        });
        Ok(Self {
            field,
            occurrence,
            operator_name,
            comparison,
            flaw: unknown_attribute(node, &ATTRIBUTES).or(misreading),
        })
    }

    pub(super) fn requirement(&self) -> String {
        let track = match (self.field.track_type(), self.occurrence) {
            (None, _) => String::new(),
            (Some(kind), Occurrence::Unstated | Occurrence::Any) => format!("{kind}/"),
            (Some(kind), Occurrence::All) => format!("{kind}[all]/"),
            (Some(kind), Occurrence::Nth(number)) => format!("{kind}[{number}]/"),
        };
        let (name, expected) = (self.field.name(), &self.comparison.expected);
        let test = format!("{track}{name} {} {expected}", self.operator_name);
        format!("{}.", test.trim_end())
    }

    /// Whether the rule holds, if that can be told, and what was found.
    pub(super) fn evaluate(&self, facts: &Facts) -> (Option<bool>, String) {
        if let Some(flaw) = &self.flaw {
            return (None, format!("The rule is faulty: {flaw}."));
        }
        let found = self.select(facts.read(&self.field));
        let doubt = facts.doubt();
        let judge = |reading: &Reading| match reading {
            Reading::Absent if doubt.is_some() => None,
            _ => self.comparison.holds(reading),
        };
        let mut answers = Vec::from_iter(found.readings.iter().map(judge));
        if found.is_open {
            answers.push(None);
        } else if answers.is_empty() {
            answers.push(judge(&Reading::Absent));
        }
        // One failure settles a rule about all, and one pass a rule about any.
        let settling = !self.is_about_all();
        let holds = if answers.contains(&Some(settling)) {
            Some(settling)
        } else {
            (!answers.contains(&None)).then_some(!settling)
        };
        let mut text = self.describe(&found);
        if holds.is_none() {
            text.extend(doubt.map(|doubt| format!(" {doubt}")));
        }
        (holds, text)
    }

    /// What must not be is said of every track, and of every item of a list.
    fn is_about_all(&self) -> bool {
        match self.occurrence {
            Occurrence::All => true,
            Occurrence::Unstated if self.comparison.operator == Operator::Equal(false) => true,
            _ => self.comparison.is_prohibition(),
        }
    }

    /// The occurrences that the rule is about.
    fn select(&self, mut found: Found) -> Found {
        let has_value = |reading: &Reading| *reading != Reading::Absent;
        let only = |reading: Option<&Reading>, is_open| Found {
            readings: Vec::from_iter(reading.cloned()),
            is_open: is_open && reading.is_none(),
        };
        match (self.occurrence, self.comparison.operator) {
            (Occurrence::Nth(number), _) => only(found.readings.get(number - 1), found.is_open),
            _ if !found.readings.iter().any(has_value) => found,
            // XPath looks at the first value alone.
            (Occurrence::Unstated, Operator::StartsWith(true))
                if self.comparison.dialect == Dialect::XPath =>
            {
                let mut values = found.readings.iter();
                only(values.find(|reading| has_value(reading)), found.is_open)
            }
            (Occurrence::Unstated, Operator::Equal(false)) => {
                found.readings.retain(has_value);
                found
            }
            _ => found,
        }
    }

    fn describe(&self, found: &Found) -> String {
        let shown = found.readings.iter().take(MOST_SHOWN);
        let shown = Vec::from_iter(shown.map(Reading::to_string)).join(", ");
        let mut text = match (self.field.track_type(), self.occurrence) {
            _ if !shown.is_empty() => format!("Found {shown}."),
            (None, _) => "Found nothing at this path.".to_owned(),
            (Some(kind), Occurrence::Nth(number)) => format!("Found no {kind} track {number}."),
            (Some(kind), _) => format!("Found no {kind} track."),
        };
        if found.is_open {
            text += " The file may have further tracks, which are not measured.";
        }
        let mut readings = found.readings.iter();
        let remark = readings.find_map(|reading| self.comparison.remark(reading));
        text.extend(remark.map(|remark| format!(" {remark}")));
        text
    }
}

fn read_occurrence(node: Node) -> Result<Occurrence, Error> {
    let word = attribute(node, "occurrence").unwrap_or("*");
    if let Ok(number @ 1..) = word.parse() {
        return Ok(Occurrence::Nth(number));
    }
    let words = [
        ("*", Occurrence::Unstated),
        ("any", Occurrence::Any),
        ("all", Occurrence::All),
    ];
    choose(node, "occurrence", word, &words)
}

/// Refuses a value that no file could meet.
fn check_value(node: Node, comparison: &Comparison) -> Result<(), Error> {
    let expected = &comparison.expected;
    let cause = match comparison.operator {
        Operator::Exists(_) => return Ok(()),
        _ if expected.is_empty() => "the rule's operator needs a value".to_owned(),
        Operator::Order(_) if !comparison.has_order() => format!(
            "'{expected}' has no order: write a number such as 1234.5 or a date such as 2020-12-31"
        ),
        _ => return Ok(()),
    };
    Err(error_at(node, cause))
}
