//! MediaConch's policies: rules, joined by `and` and `or`.

use roxmltree::Node;

use super::fields::Facts;
use super::rule::Test;
use super::{attribute, choose, expect_elements, unknown_attribute};
use crate::Error;
use crate::conformance::{Breach, Report, Rule};
use crate::parse::xml_tree::error_at;

/// How far policies can nest. It bounds the recursion, and is far beyond any real policy.
const DEEPEST: usize = 50;
/// Elements that say something about a policy without being part of it.
const REMARKS: [&str; 2] = ["description", "tag"];
const GROUP_ATTRIBUTES: [&str; 5] = ["type", "name", "level", "license", "version"];

#[derive(Debug)]
pub(super) struct Condition {
    name: String,
    line: usize,
    /// Its `level` is `warn` or `info`: breaking it is only noted.
    is_advice: bool,
    /// What in it was not understood, and is passed over as MediaConch does.
    remarks: Vec<String>,
    kind: Kind,
}

#[derive(Debug)]
enum Kind {
    And(Vec<Condition>),
    Or(Vec<Condition>),
    Test(Test),
}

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
        expect_elements(
            root,
            &[&["rule", "policy", "extension"][..], &REMARKS].concat(),
        )?;
        let survey = Survey::of(root);
        members(root)
            .next()
            .map(|_| Self::read(root, 0, &survey))
            .transpose()
    }

    fn read(node: Node, depth: usize, survey: &Survey) -> Result<Self, Error> {
        let levels = [
            ("fail", false),
            ("error", false),
            ("warn", true),
            ("info", true),
        ];
        Ok(Self {
            name: attribute(node, "name").unwrap_or_default().to_owned(),
            line: survey.line(node),
            remarks: remarks(node, survey),
            is_advice: choose(
                node,
                "level",
                attribute(node, "level").unwrap_or("fail"),
                &levels,
            )?,
            kind: if node.has_tag_name("rule") {
                Kind::Test(Test::read(node, survey.has_paths)?)
            } else {
                Self::read_group(node, depth, survey)?
            },
        })
    }

    fn read_group(node: Node, depth: usize, survey: &Survey) -> Result<Kind, Error> {
        if depth > DEEPEST {
            return Err(error_at(
                node,
                format!("policies are nested more than {DEEPEST} deep"),
            ));
        } else if depth > 0 {
            expect_elements(node, &[&["rule", "policy"][..], &REMARKS].concat())?;
        }
        let members = members(node)
            .map(|member| Self::read(member, depth + 1, survey))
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
        self.count(&|test| test.field.name() == field) > 0
    }

    pub(super) fn apply(&self, facts: &Facts, report: &mut Report) {
        report.rule_count = Some(self.count(&|_| true));
        self.add_remarks(&mut report.notes);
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

    fn add_remarks(&self, notes: &mut Vec<String>) {
        notes.extend_from_slice(&self.remarks);
        if let Kind::And(members) | Kind::Or(members) = &self.kind {
            members.iter().for_each(|member| member.add_remarks(notes));
        }
    }

    /// The outcome, and the tests that account for it.
    fn evaluate(&self, facts: &Facts) -> (Outcome, Vec<Miss>) {
        let (mut outcome, mut misses) = match &self.kind {
            Kind::Test(test) => {
                let (holds, found) = test.evaluate(facts);
                let outcome = match holds {
                    Some(true) => Outcome::Passed,
                    Some(false) => Outcome::Failed,
                    None => Outcome::Unknown,
                };
                let id = if self.name.is_empty() {
                    test.field.name()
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

fn is_member(node: Node) -> bool {
    node.has_tag_name("rule") || node.has_tag_name("policy")
}

/// Whether it is a policy with nothing in it but remarks, which MediaConch's editor can leave.
fn is_empty(node: Node) -> bool {
    let mut elements = node.children().filter(Node::is_element);
    node.has_tag_name("policy") && elements.all(|child| REMARKS.contains(&child.tag_name().name()))
}

fn members<'a, 'x>(node: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children()
        .filter(|child| is_member(*child) && !is_empty(*child))
}

/// What every part of a policy needs to know of the whole.
struct Survey {
    line_ends: Vec<usize>,
    /// A rule has a MediaTrace path.
    has_paths: bool,
}

impl Survey {
    fn of(root: Node) -> Self {
        let text = root.document().input_text();
        let is_path =
            |node| attribute(node, "scope").is_some_and(|scope| scope.eq_ignore_ascii_case("mmt"));
        Self {
            line_ends: text.match_indices('\n').map(|(end, _)| end).collect(),
            has_paths: root.descendants().any(is_path),
        }
    }

    fn line(&self, node: Node) -> usize {
        self.line_ends
            .partition_point(|end| *end < node.range().start)
            + 1
    }
}

/// An attribute or an empty policy that is passed over cannot make a file pass.
fn remarks(node: Node, survey: &Survey) -> Vec<String> {
    if node.has_tag_name("rule") {
        return Vec::new();
    }
    let of_attribute = unknown_attribute(node, &GROUP_ATTRIBUTES).map(|cause| (node, cause));
    let of_empty = node
        .children()
        .filter(|child| is_empty(*child))
        .map(|child| (child, "this <policy> has no rule".to_owned()));
    of_attribute
        .into_iter()
        .chain(of_empty)
        .map(|(node, cause)| format!("Passed over in line {}: {cause}.", survey.line(node)))
        .collect()
}
