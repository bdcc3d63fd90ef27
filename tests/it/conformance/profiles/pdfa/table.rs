//! The rules as the source lists them, for the docs and to see that each is tested.

use std::path::Path;

pub const LEVELS: [&str; 11] = [
    "1a", "1b", "2a", "2b", "2u", "3a", "3b", "3u", "4", "4e", "4f",
];

pub struct Row {
    pub id: String,
    /// In part 1, in parts 2 and 3, and in part 4.
    clauses: [String; 3],
    only: String,
    text: String,
}

impl Row {
    fn parse(row: &str) -> Option<Self> {
        let (head, rest) = row.split_once(" =>")?;
        let head: Vec<_> = head.split('"').map(str::trim).collect();
        let text = rest.split_once("\";")?.0.rsplit_once('"')?.1;
        Some(Self {
            id: head[0].into(),
            clauses: [head[2].into(), head[4].into(), head[6].into()],
            only: head[7].into(),
            text: text.into(),
        })
    }

    pub fn is_in(&self, level: &str) -> bool {
        let is_within = match self.only.as_str() {
            "Unicode" => level.ends_with(['u', 'a']),
            "LevelA" => level.ends_with('a'),
            "Plain" => level == "4",
            "LevelE" => level == "4e",
            "LevelF" => level == "4f",
            only => level.starts_with(only.trim_start_matches("Part")),
        };
        is_within && !self.clauses[column(level)].is_empty()
    }
}

/// Which of a row's clauses holds at a level.
pub fn column(level: &str) -> usize {
    match &level[..1] {
        "1" => 0,
        "4" => 2,
        _ => 1,
    }
}

pub fn rows() -> Vec<Row> {
    let mut rows = Vec::new();
    for path in crate::floors::sources(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("src/conformance/profiles/pdfa"),
    ) {
        let source = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        let tables = source
            .split_once("\ntables! {")
            .map_or("", |(_, rest)| rest.split("\n}").next().unwrap());
        rows.extend(
            tables
                .split("\n        \"")
                .skip(1)
                .map(|row| Row::parse(row).expect(row)),
        );
    }
    let numbers = |clause: &str| {
        clause
            .split('.')
            .map(|number| number.parse().unwrap_or(u8::MAX))
            .collect::<Vec<_>>()
    };
    rows.sort_by_key(|row| {
        (
            numbers(&row.clauses[1]),
            numbers(&row.clauses[2]),
            numbers(&row.clauses[0]),
            row.id.clone(),
        )
    });
    rows
}

pub fn count(level: &str) -> usize {
    rows().iter().filter(|row| row.is_in(level)).count()
}

pub fn markdown() -> String {
    let mut page = super::coverage::markdown();
    page += "\n| Rule | Part 1 | Parts 2 and 3 | Part 4 | Only in | Requirement |\n|---|---|---|---|---|---|\n";
    for row in rows() {
        let Row {
            id,
            clauses: [first, later, fourth],
            only,
            text,
        } = &row;
        let levels: Vec<_> = LEVELS
            .into_iter()
            .filter(|level| !only.is_empty() && row.is_in(level))
            .collect();
        page += &format!(
            "| `pdfa.{id}` | {first} | {later} | {fourth} | {} | {text} |\n",
            levels.join(" ")
        );
    }
    page
}
