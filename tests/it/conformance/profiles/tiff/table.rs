//! The rules, read from the rows of their tables.

pub const PROFILES: [(&str, &str); 6] = [
    ("Baseline", "tiff-baseline"),
    ("Extended", "tiff-extended"),
    ("Ep", "tiff-ep"),
    ("It", "tiff-it"),
    ("P1", "tiff-it-p1"),
    ("P2", "tiff-it-p2"),
];

const SOURCES: [&str; 3] = [
    include_str!("../../../../../src/conformance/profiles/tiff/tiff6.rs"),
    include_str!("../../../../../src/conformance/profiles/tiff/ep.rs"),
    include_str!("../../../../../src/conformance/profiles/tiff/it.rs"),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Implemented,
    NotImplemented,
    Advice,
}

pub struct Row {
    pub id: &'static str,
    pub clause: &'static str,
    pub requirement: &'static str,
    pub kind: Kind,
    pub profiles: Vec<&'static str>,
}

pub fn rows() -> Vec<Row> {
    let (mut rows, mut kind, mut profiles) = (Vec::<Row>::new(), Kind::Implemented, Vec::new());
    for line in SOURCES
        .iter()
        .flat_map(|source| source.lines())
        .map(str::trim)
    {
        if let Some((force @ ("required" | "advised"), levels)) = line.split_once(" [") {
            kind = if force == "advised" {
                Kind::Advice
            } else {
                Kind::Implemented
            };
            let name = |level| {
                PROFILES
                    .iter()
                    .find(|(known, _)| *known == level)
                    .map(|(_, name)| *name)
            };
            profiles = levels.split([' ', ']']).filter_map(name).collect();
        } else if let ["", id, " ", clause, " ", requirement, ""] =
            Vec::from_iter(line.split('"'))[..]
        {
            rows.push(Row {
                id,
                clause,
                requirement,
                kind,
                profiles: profiles.clone(),
            });
        } else if line.contains("=> NotRun(") {
            rows.last_mut().unwrap().kind = Kind::NotImplemented;
        }
    }
    rows
}

pub fn count(profile: &str, kind: Kind) -> usize {
    rows()
        .iter()
        .filter(|row| row.kind == kind && row.profiles.contains(&profile))
        .count()
}

pub fn markdown() -> String {
    let mut text =
        String::from("| Profile | Rules that are run | Rules that are not run |\n|---|---|---|\n");
    let rows = rows();
    for (_, profile) in PROFILES {
        let missing = rows
            .iter()
            .filter(|row| row.kind == Kind::NotImplemented && row.profiles.contains(&profile));
        let missing = Vec::from_iter(missing.map(|row| format!("`{}`", row.id)));
        let done = count(profile, Kind::Implemented);
        text += &format!("| `{profile}` | {done} | {} |\n", missing.join(", "));
    }
    let heading = |row: &Row| (row.kind == Kind::Advice, row.profiles.clone());
    for group in rows.chunk_by(|one, other| heading(one) == heading(other)) {
        let title = if group[0].kind == Kind::Advice {
            "Advice"
        } else {
            "Rules"
        };
        text += &format!("\n### {title} of `{}`\n\n", group[0].profiles.join("`, `"));
        text += "| Name | Clause | Requirement |\n|---|---|---|\n";
        for Row {
            id,
            clause,
            requirement,
            ..
        } in group
        {
            text += &format!(
                "| `{id}` | {clause} | {} |\n",
                requirement.replace('*', "\\*")
            );
        }
    }
    text
}
