//! Our rules, counted against a list of the requirements that does not come from them.

use fits::conformance::Rule;

use super::breaches::CASES;
use super::changes::Change;
use super::check;
use crate::support::assert_generated;

struct Requirement {
    number: &'static str,
    rule: String,
    /// Empty where the rule checks all of it.
    left_out: &'static str,
}

fn requirements() -> Vec<Requirement> {
    let read = |line: &'static str| {
        let cells = Vec::from_iter(line.split('|').map(str::trim));
        Requirement {
            number: cells[0],
            rule: format!("pdfua.{}", cells[1]),
            left_out: cells[2],
        }
    };
    let lines = include_str!("requirements.txt").lines();
    lines
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(read)
        .collect()
}

/// The rule that answers a requirement, as the report on a file that breaks it states the rule.
fn broken_rule(requirement: &Requirement, change: &Change) -> Result<Rule, String> {
    let mut report = check(&change.file());
    if requirement.rule.ends_with("-language") && report.failures.is_empty() {
        report = check(&change.file_without_language());
    } else if requirement.rule.ends_with("-language") {
        return Err(format!(
            "{} fails with a language: {:?}",
            requirement.number, report.failures
        ));
    }
    match report
        .failures
        .iter()
        .find(|failure| failure.rule.id == requirement.rule)
    {
        Some(failure) => Ok(failure.rule.clone()),
        None => Err(format!("{}: {:?}", requirement.number, report.failures)),
    }
}

fn markdown(requirements: &[Requirement], rules: &[Rule]) -> String {
    let partial = Vec::from_iter(requirements.iter().filter(|one| !one.left_out.is_empty()));
    let mut page = format!(
        "| Profile | Requirements | Checked | Checked in part |\n|---|---|---|---|\n\
         | `pdfua-1` | {} | {} | {} |\n\n| Requirement | What is left out |\n|---|---|\n",
        requirements.len(),
        requirements.len() - partial.len(),
        partial.len()
    );
    for one in partial {
        page += &format!("| {} | {} |\n", one.number, one.left_out);
    }
    page += "\n| Rule | Answers | Requirement |\n|---|---|---|\n";
    for rule in rules {
        let answered = requirements.iter().filter(|one| one.rule == rule.id);
        let numbers = Vec::from_iter(answered.map(|one| one.number)).join(", ");
        page += &format!("| `{}` | {numbers} | {} |\n", rule.id, rule.requirement);
    }
    page
}

#[test]
fn each_requirement_can_be_broken_and_the_docs_list_every_rule() {
    let requirements = requirements();
    let (mut rules, mut wrong, mut tried) = (Vec::new(), Vec::new(), 0);
    for requirement in &requirements {
        let cases = Vec::from_iter(
            CASES
                .iter()
                .filter(|(number, _)| *number == requirement.number),
        );
        assert!(!cases.is_empty(), "{} has no case", requirement.number);
        tried += cases.len();
        for (_, change) in cases {
            match broken_rule(requirement, change) {
                Ok(rule) => {
                    assert!(
                        requirement.number.starts_with(&format!("{}-", rule.clause)),
                        "{rule:?}"
                    );
                    if !rules.contains(&rule) {
                        rules.push(rule);
                    }
                }
                Err(why) => wrong.push(why),
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    assert_eq!(tried, CASES.len());
    assert_eq!(
        check(&Change::Tags("").file()).rule_count,
        Some(rules.len() as u64)
    );
    assert_generated("docs/profile-pdfua.md", &markdown(&requirements, &rules));
}
