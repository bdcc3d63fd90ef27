//! Our rules, counted against a list of the requirements that does not come from them.

use super::table::{LEVELS, Row, rows};

/// Marks what ISO 19005 requires and veraPDF does not number. It is not counted.
const UNNUMBERED: &str = "-";

struct Requirement {
    number: &'static str,
    levels: Vec<&'static str>,
    rules: Vec<&'static str>,
    /// Empty where the rules check all of it.
    left_out: &'static str,
}

impl Requirement {
    fn has_rules(&self, level: &str, rows: &[Row]) -> bool {
        let exists = |id: &&str| rows.iter().any(|row| row.id == *id && row.is_in(level));
        !self.rules.is_empty() && self.rules.iter().all(exists)
    }
}

fn requirements() -> Vec<Requirement> {
    let lines = include_str!("requirements.txt").lines();
    let read = |line: &'static str| {
        let cells = Vec::from_iter(line.split('|').map(str::trim));
        Requirement {
            number: cells[0],
            levels: cells[1].split_whitespace().collect(),
            rules: cells[2].split_whitespace().collect(),
            left_out: cells[3],
        }
    };
    lines
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(read)
        .collect()
}

pub fn markdown() -> String {
    let (rows, requirements) = (rows(), requirements());
    let mut page = String::from(
        "| Profile | Requirements | Checked | Checked in part | Not checked |\n|---|---|---|---|---|\n",
    );
    for level in LEVELS {
        let all = requirements
            .iter()
            .filter(|one| one.number != UNNUMBERED && one.levels.contains(&level));
        let (answered, missing): (Vec<_>, Vec<_>) =
            all.partition(|one| one.has_rules(level, &rows));
        let whole = answered
            .iter()
            .filter(|one| one.left_out.is_empty())
            .count();
        page += &format!(
            "| `pdfa-{level}` | {} | {whole} | {} | {} |\n",
            answered.len() + missing.len(),
            answered.len() - whole,
            missing.len()
        );
    }
    page += "\n| Requirement | Profiles | What is left out |\n|---|---|---|\n";
    for Requirement {
        number,
        levels,
        left_out,
        ..
    } in &requirements
    {
        if !left_out.is_empty() {
            page += &format!("| {number} | {} | {left_out} |\n", levels.join(" "));
        }
    }
    page
}

#[test]
fn every_requirement_has_its_rules_or_says_what_is_left_out() {
    let rows = rows();
    for requirement in requirements() {
        let is_admitted = requirement.rules.is_empty() && !requirement.left_out.is_empty();
        for level in &requirement.levels {
            assert!(
                is_admitted || requirement.has_rules(level, &rows),
                "{} in {level}",
                requirement.number
            );
        }
    }
}

#[test]
fn every_rule_answers_a_requirement_of_its_profile() {
    let requirements = requirements();
    for row in rows() {
        for level in LEVELS.into_iter().filter(|level| row.is_in(level)) {
            let names_it = |one: &Requirement| {
                one.levels.contains(&level) && one.rules.contains(&row.id.as_str())
            };
            assert!(requirements.iter().any(names_it), "{} in {level}", row.id);
        }
    }
}
