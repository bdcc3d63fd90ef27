//! Comparing one value with a rule's.

use std::cmp::Ordering;

use super::reading::Reading;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    /// Whether the two must be equal, or must not.
    Equal(bool),
    /// The orders that pass.
    Order(&'static [Ordering]),
    Exists(bool),
    StartsWith(bool),
    Contains(bool),
}

pub(super) const OPERATORS: [(&str, Operator); 12] = [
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

/// How values compare. MediaConch has two ways, and picks one for the whole policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    /// MediaConch's usual way: two decimal numbers compare as numbers, and all else as text.
    Plain,
    /// Its way in a policy with a MediaTrace path: `=` compares text, and only decimal numbers have
    /// an order.
    XPath,
    /// For the report's fields: numbers, fractions and dates compare by what they stand for.
    Fits,
}

#[derive(Debug)]
pub(super) struct Comparison {
    pub operator: Operator,
    pub expected: String,
    pub dialect: Dialect,
}

impl Comparison {
    /// Whether it says what must not be, and so holds of a missing value.
    pub(super) fn is_prohibition(&self) -> bool {
        matches!(
            self.operator,
            Operator::Exists(false) | Operator::StartsWith(false) | Operator::Contains(false)
        )
    }

    /// Whether the rule's value can be put in order with any other.
    pub(super) fn has_order(&self) -> bool {
        self.order(&self.expected).is_some()
    }

    /// `None` where the reading does not settle it.
    pub(super) fn holds(&self, reading: &Reading) -> Option<bool> {
        match (reading, self.operator) {
            (Reading::Unmeasured, _) => None,
            (Reading::Absent, _) => Some(self.is_prohibition()),
            (_, Operator::Exists(wanted)) => Some(wanted),
            (Reading::Present, _) => None,
            (Reading::Text(value), _) => Some(self.holds_for_text(value)),
            (Reading::Between(least, most), _) => self.holds_between(*least, *most),
            (Reading::Disputed(sides), _) => {
                let mut answers = sides.iter().map(|side| self.holds_for_text(side));
                let first = answers.next()?;
                answers.all(|answer| answer == first).then_some(first)
            }
        }
    }

    /// What a reader needs to know, beside the value, to see why the rule did not pass.
    pub(super) fn remark(&self, reading: &Reading) -> Option<&'static str> {
        match (reading, self.operator) {
            (_, Operator::Order(_)) if !self.has_order() => {
                Some("In a policy with a MediaTrace path, only numbers have an order.")
            }
            (Reading::Text(value), Operator::Equal(true))
                if value.trim() == self.expected.trim() =>
            {
                Some("The spaces count.")
            }
            (Reading::Text(value), Operator::Equal(true))
                if self.order(value) == Some(Ordering::Equal) =>
            {
                Some("In a policy with a MediaTrace path, numbers are equal only if written alike.")
            }
            _ => None,
        }
    }

    fn holds_for_text(&self, value: &str) -> bool {
        let (expected, order) = (self.expected.as_str(), self.order(value));
        match self.operator {
            Operator::Equal(true) if self.dialect == Dialect::XPath => value == expected,
            Operator::Equal(wanted) => {
                (value == expected || order == Some(Ordering::Equal)) == wanted
            }
            Operator::Order(orders) => order.is_some_and(|order| orders.contains(&order)),
            Operator::Exists(wanted) => wanted,
            Operator::StartsWith(wanted) => value.starts_with(expected) == wanted,
            Operator::Contains(wanted) => value.contains(expected) == wanted,
        }
    }

    fn holds_between(&self, least: f64, most: f64) -> Option<bool> {
        let expected = self.number(&self.expected);
        match self.operator {
            Operator::Equal(wanted) => {
                let may_be_equal = expected.is_some_and(|number| (least..=most).contains(&number));
                (!may_be_equal).then_some(!wanted)
            }
            Operator::Order(orders) => {
                let [low, high] = [least, most].map(|bound| {
                    let order = expected.and_then(|number| bound.partial_cmp(&number));
                    order.is_some_and(|order| orders.contains(&order))
                });
                (low == high).then_some(low)
            }
            _ => None,
        }
    }

    fn order(&self, value: &str) -> Option<Ordering> {
        let expected = self.expected.as_str();
        // An identifier has more digits than a float can tell apart.
        if let (Ok(value), Ok(expected)) = (value.parse::<u128>(), expected.parse()) {
            return Some(value.cmp(&expected));
        }
        match (self.number(value).zip(self.number(expected)), self.dialect) {
            (Some((value, expected)), _) => value.partial_cmp(&expected),
            (None, Dialect::Plain) => Some(value.cmp(expected)),
            // To the precision of the rule: any time on 2020-12-31 is that date.
            (None, Dialect::Fits) if is_date(value) && is_date(expected) => {
                Some(value.bytes().take(expected.len()).cmp(expected.bytes()))
            }
            (None, _) => None,
        }
    }

    /// A report's number may be a fraction, and may have its unit.
    fn number(&self, text: &str) -> Option<f64> {
        match self.dialect {
            Dialect::Plain => return decimal(text.trim_start()),
            Dialect::XPath => return decimal(text.trim()),
            Dialect::Fits => {}
        }
        let bare = [" pixels", " bits", " s"]
            .iter()
            .find_map(|unit| text.strip_suffix(unit))
            .unwrap_or(text);
        match bare.split_once('/') {
            Some((top, bottom)) => Some(decimal(top)? / decimal(bottom)?),
            None => decimal(bare),
        }
    }
}

fn decimal(text: &str) -> Option<f64> {
    // Rust would read "inf", "NaN", "1e5" and "+1" as numbers too.
    if text.contains(|c: char| c.is_alphabetic() || c == '+') {
        return None;
    }
    text.parse().ok()
}

/// Whether it begins as `YYYY-MM-DD` does.
fn is_date(text: &str) -> bool {
    const PATTERN: &[u8] = b"YYYY-MM-DD";
    let fits = |(byte, pattern): (u8, &u8)| match pattern {
        b'-' => byte == b'-',
        _ => byte.is_ascii_digit(),
    };
    text.len() >= PATTERN.len() && text.bytes().zip(PATTERN).all(fits)
}
