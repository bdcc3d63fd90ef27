//! The built-in container rules. The first rule that matches decides.
//!
//! A rule is one line: a PUID, then the entries that the container must have, with ` ; ` between.
//!
//! | Entry | Meaning |
//! |---|---|
//! | `PATH` | It is there. |
//! | `PATH = PATTERN` | It begins with a pattern in PRONOM's language; `w'text'` is UTF-16LE. |
//! | `PATH ~ TEXT` | It holds the text anywhere, in UTF-8 or, if it is XML, in UTF-16. |

use crate::compile::{ContainerKind, Rule};
use crate::from_start;
use crate::plan::Signature;

const OPENDOCUMENT_VERSIONS: [&str; 5] = ["1.0", "1.1", "1.2", "1.3", "1.4"];
/// Before 1.2 the version was optional; PRONOM files such a document under 1.1.
const UNSTATED_VERSION: usize = 1;
/// The start of the `mimetype` entry after `application/vnd.`, which templates share, and the PUID
/// of each version.
const OPENDOCUMENT: &[(&str, [&str; 5])] = &[
    (
        "oasis.opendocument.text",
        ["fmt/136", "fmt/290", "fmt/291", "fmt/1756", "fmt/2044"],
    ),
    (
        "oasis.opendocument.spreadsheet",
        ["fmt/137", "fmt/294", "fmt/295", "fmt/1755", "fmt/2045"],
    ),
    (
        "oasis.opendocument.presentation",
        ["fmt/138", "fmt/292", "fmt/293", "fmt/1754", "fmt/2046"],
    ),
    (
        "oasis.opendocument.graphics",
        ["fmt/139", "fmt/296", "fmt/297", "fmt/1753", "fmt/2048"],
    ),
    (
        "oasis.opendocument.base",
        ["fmt/140", "fmt/444", "fmt/424", "fmt/1752", "fmt/2047"],
    ),
];

pub(crate) fn rules() -> Result<Vec<Rule>, String> {
    let by_media_type = opendocument(|media_type| format!("mimetype = {media_type}"));
    // The manifest also lists what a package embeds, so every other rule comes before these.
    let by_manifest = opendocument(|media_type| {
        format!("content.xml ; META-INF/manifest.xml = {{0-1024}} {media_type}")
    });
    let tables = [
        (ContainerKind::Ole2, include_str!("ole2.rules")),
        (ContainerKind::Zip, &by_media_type),
        (ContainerKind::Zip, include_str!("zip.rules")),
        (ContainerKind::Zip, &by_manifest),
    ];
    let mut rules = Vec::new();
    for (kind, table) in tables {
        for line in table.lines() {
            if !line.is_empty() && !line.starts_with('#') {
                rules.push(rule(kind, line).map_err(|cause| format!("{line}: {cause}"))?);
            }
        }
    }
    Ok(rules)
}

/// The rules for each kind and version. `stating` makes the entries that show a media type.
fn opendocument(stating: fn(&str) -> String) -> String {
    // The manifest has the version from 1.2 on, and can be read when the document is encrypted.
    const VERSION_PLACES: [(&str, &str); 2] = [
        ("content.xml", "office:version"),
        ("META-INF/manifest.xml", "manifest:version"),
    ];
    let mut table = String::new();
    for (media_type, puids) in OPENDOCUMENT {
        let entries = stating(&format!("'application/vnd.{media_type}'"));
        for (path, attribute) in VERSION_PLACES {
            for (puid, version) in puids.iter().zip(OPENDOCUMENT_VERSIONS) {
                let pattern = format!("{{0-8192}} '{attribute}=' (22|27) '{version}' (22|27)");
                table += &format!("{puid} {entries} ; {path} = {pattern}\n");
            }
        }
        table += &format!("{} {entries}\n", puids[UNSTATED_VERSION]);
    }
    table
}

fn rule(kind: ContainerKind, line: &str) -> Result<Rule, String> {
    let (puid, entries) = line.split_once(' ').ok_or("the rule names no entry")?;
    Ok(Rule {
        puid: puid.to_owned(),
        kind,
        members: entries.split(" ; ").map(member).collect::<Result<_, _>>()?,
    })
}

fn member(entry: &str) -> Result<(String, Vec<Signature>), String> {
    let (path, patterns) = if let Some((path, pattern)) = entry.split_once(" = ") {
        (path, vec![with_wide_text_spelled_out(pattern)])
    } else if let Some((path, text)) = entry.split_once(" ~ ") {
        // UTF-16 shows a zero at once. Without its last zero, the text is found in either order.
        let wide = format!("{{0-3}} 00 * {}", interleaved_with_zeros(text));
        (path, vec![format!("* '{text}'"), wide])
    } else {
        (entry, Vec::new())
    };
    let signatures = patterns.iter().map(|pattern| from_start(pattern));
    Ok((
        path.trim().to_owned(),
        signatures.collect::<Result<_, _>>()?,
    ))
}

/// A wide text ends at its last letter, without the zero that follows it.
fn with_wide_text_spelled_out(pattern: &str) -> String {
    let mut spelled = String::new();
    let mut pieces = pattern.split('\'');
    while let Some(outside) = pieces.next() {
        match (outside.strip_suffix('w'), pieces.next()) {
            (Some(before), Some(text)) => {
                spelled += &format!("{before}{}", interleaved_with_zeros(text));
            }
            (None, Some(text)) => spelled += &format!("{outside}'{text}'"),
            (_, None) => spelled += outside,
        }
    }
    spelled
}

fn interleaved_with_zeros(text: &str) -> String {
    let characters: Vec<_> = text.chars().map(|c| format!("'{c}'")).collect();
    characters.join("00")
}
