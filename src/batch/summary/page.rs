//! The summary as HTML with no script and no outside resource.

use std::collections::BTreeMap;

use super::duplicates::Found;
use super::{Listed, ROWS_LISTED, Row, Share, Tally, Totals};
use crate::write::html::{self, text};
use crate::{DateTime, VERSION};

const BARS: usize = 12;
const SUBJECTS_NAMED: usize = 5;

pub(super) fn render(
    subjects: &[String],
    totals: &Totals,
    tally: &Tally,
    duplicates: Option<&Found>,
) -> String {
    let mut by_name: BTreeMap<&str, Share> = BTreeMap::new();
    for (kind, share) in &tally.kinds {
        by_name.entry(&kind.format).or_default().add(*share);
    }
    let mut formats = Vec::from_iter(by_name);
    formats.sort_by_key(|(name, share)| (std::cmp::Reverse(share.files), *name));
    let size = |row: &Row| bytes(row.size.unwrap_or(0));
    let body = [
        format!(
            "<h1>Collection summary</h1><p>{}</p><p class=quiet>{} files, {}. Made by fits {VERSION} at {}.</p>",
            examined(subjects),
            number(totals.files),
            bytes(totals.bytes),
            DateTime::now()
        ),
        tiles(totals, tally, duplicates),
        "<div class=charts>".into(),
        chart("Formats by count", &formats, |share| share.files, number),
        chart("Formats by size", &formats, |share| share.bytes, bytes),
        "</div>".into(),
        damaged(tally),
        files("Not checked", &tally.unchecked, ["Format", "Why"], |row| {
            [row.format.clone(), row.message.clone()]
        }),
        files("Unreadable", &tally.unreadable, ["Cause"], |row| {
            [row.error.clone()]
        }),
        files("Unknown", &tally.unknown, ["Size"], |row| [size(row)]),
        files(
            "Misnamed",
            &tally.misnamed,
            ["Content", "MIME type"],
            |row| [row.format.clone(), row.mime_type.clone()],
        ),
        duplicate_groups(duplicates),
        all_formats(tally),
    ];
    html::page(
        "Collection summary",
        "default-src 'none'; style-src 'unsafe-inline'",
        &body.join("\n"),
    )
}

fn examined(subjects: &[String]) -> String {
    let mut named: Vec<_> = subjects
        .iter()
        .take(SUBJECTS_NAMED)
        .map(|subject| path(subject))
        .collect();
    if subjects.len() > SUBJECTS_NAMED {
        named.push(format!("and {} more", subjects.len() - SUBJECTS_NAMED));
    }
    named.join(", ")
}

/// Lost content comes before broken rules.
fn damaged(tally: &Tally) -> String {
    let (lost, rule_broken) = (&tally.lost, &tally.rule_broken);
    let cells = |row: &Row, impact: &str| {
        vec![
            path(&row.path),
            impact.to_owned(),
            text(&row.format),
            text(&row.message),
        ]
    };
    let losses = lost
        .first
        .iter()
        .map(|row| cells(row, "<b class=bad>Content lost</b>"));
    let breaches = rule_broken
        .first
        .iter()
        .map(|row| cells(row, "Rule broken"));
    let note = format!(
        "Content is lost in {}; in {}, only a rule is broken.",
        number(lost.count),
        number(rule_broken.count)
    );
    let rows = losses.chain(breaches).take(ROWS_LISTED).collect();
    section(
        "Damaged",
        lost.count + rule_broken.count,
        &note,
        &["File", "Impact", "Format", "Finding"],
        rows,
    )
}

/// The fragment that a section's tile links to.
fn anchor(title: &str) -> String {
    title.replace(' ', "-")
}

fn tiles(totals: &Totals, tally: &Tally, duplicates: Option<&Found>) -> String {
    let plain =
        |label, class, count| format!("<div class={class}><b>{}</b>{label}</div>", number(count));
    let linked = |label: &str, class, count| {
        let class = if count == 0 { "none" } else { class };
        format!(
            "<a class={class} href=#{}><b>{}</b>{}</a>",
            anchor(label),
            number(count),
            label.to_lowercase()
        )
    };
    let tiles = [
        plain("sound", "good", totals.sound),
        linked("Damaged", "bad", totals.damaged),
        linked("Not checked", "none", tally.unchecked.count),
        linked("Unreadable", "bad", tally.unreadable.count),
        linked("Unknown", "odd", tally.unknown.count),
        linked("Misnamed", "odd", tally.misnamed.count),
        duplicates
            .map(|found| linked("Duplicates", "odd", found.spare_files))
            .unwrap_or_default(),
    ];
    format!("<nav class=tiles>{}</nav>", tiles.concat())
}

fn chart(
    title: &str,
    formats: &[(&str, Share)],
    measure: fn(&Share) -> u64,
    label: fn(u64) -> String,
) -> String {
    let mut bars: Vec<_> = formats
        .iter()
        .map(|(name, share)| (name.to_string(), measure(share)))
        .collect();
    bars.sort_by_key(|(_, value)| std::cmp::Reverse(*value));
    let rest = bars.split_off(BARS.min(bars.len()));
    let total = label(rest.iter().map(|(_, value)| value).sum());
    let rest = (!rest.is_empty()).then(|| {
        format!(
            "<span class=quiet>and {} more</span><div></div><b>{total}</b>",
            rest.len()
        )
    });
    let longest = bars
        .iter()
        .map(|(_, value)| *value)
        .max()
        .unwrap_or(0)
        .max(1);
    let bar = |(name, value): &(String, u64)| {
        let (name, width) = (text(name), 100.0 * *value as f64 / longest as f64);
        format!(
            "<span title=\"{name}\">{name}</span><div><i style=\"width:{width:.1}%\"></i></div><b>{}</b>",
            label(*value)
        )
    };
    format!(
        "<section><h2>{title}</h2><div class=bars>{}</div></section>",
        bars.iter().map(bar).chain(rest).collect::<String>()
    )
}

fn files<const N: usize>(
    title: &str,
    listed: &Listed,
    columns: [&str; N],
    cells: impl Fn(&Row) -> [String; N],
) -> String {
    let row = |row: &Row| {
        std::iter::once(path(&row.path))
            .chain(cells(row).map(|cell| text(&cell)))
            .collect()
    };
    let heads = [&["File"][..], &columns].concat();
    section(
        title,
        listed.count,
        "",
        &heads,
        listed.first.iter().map(row).collect(),
    )
}

fn duplicate_groups(duplicates: Option<&Found>) -> String {
    let Some(found) = duplicates else {
        return "<h2 id=Duplicates>Duplicates</h2><p class=quiet>Not looked for: no file has a checksum.</p>".into();
    };
    let rows = found.groups.iter().map(|group| {
        let more = group.copies - group.paths.len() as u64;
        let paths = group
            .paths
            .iter()
            .map(|copy| path(copy))
            .chain((more > 0).then(|| format!("and {} more", number(more))));
        vec![
            paths.collect::<Vec<_>>().join("<br>"),
            number(group.copies),
            bytes(group.size),
        ]
    });
    let note = format!(
        "Groups with one checksum, the most wasteful first. The extra copies take {}.",
        bytes(found.spare_bytes)
    );
    section(
        "Duplicates",
        found.group_count,
        &note,
        &["Files", "Copies", "Each"],
        rows.collect(),
    )
}

fn all_formats(tally: &Tally) -> String {
    let mut kinds = Vec::from_iter(&tally.kinds);
    kinds.sort_by_key(|(kind, share)| (std::cmp::Reverse(share.files), *kind));
    let rows = kinds.iter().take(ROWS_LISTED).map(|(kind, share)| {
        vec![
            text(&kind.format),
            text(&kind.version),
            text(&kind.puid),
            number(share.files),
            bytes(share.bytes),
            number(share.damaged),
        ]
    });
    let heads = ["Format", "Version", "PUID", "Files", "Size", "Damaged"];
    section("Formats", kinds.len() as u64, "", &heads, rows.collect())
}

/// The cells of `rows` are HTML already.
fn section(title: &str, count: u64, note: &str, heads: &[&str], rows: Vec<Vec<String>>) -> String {
    let heading = format!(
        "<h2 id={}>{title} <span class=quiet>{}</span></h2>",
        anchor(title),
        number(count)
    );
    if rows.is_empty() {
        return heading + "<p class=quiet>None.</p>";
    }
    let capped = (count > rows.len() as u64).then(|| {
        format!(
            " The first {} are listed; CSV output has every file.",
            rows.len()
        )
    });
    let heads: String = heads
        .iter()
        .map(|head| format!("<th>{head}</th>"))
        .collect();
    let rows: String = rows
        .iter()
        .map(|cells| format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>")))
        .collect();
    let table = format!(
        "<div class=scroll tabindex=0><table><thead><tr>{heads}</tr></thead><tbody>\n{rows}</tbody></table></div>"
    );
    format!(
        "{heading}<p class=quiet>{note}{}</p>{table}",
        capped.unwrap_or_default()
    )
}

fn path(path: &str) -> String {
    format!("<code>{}</code>", text(path))
}

/// With commas between thousands.
fn number(value: u64) -> String {
    if value < 1000 {
        value.to_string()
    } else {
        format!("{},{:03}", number(value / 1000), value % 1000)
    }
}

fn bytes(count: u64) -> String {
    let step = (count.max(1).ilog10() / 3).min(5) as usize;
    let unit = ["B", "kB", "MB", "GB", "TB", "PB"][step];
    format!(
        "{:.*}\u{a0}{unit}",
        usize::from(step > 0),
        count as f64 / 1000f64.powi(step as i32)
    )
}
