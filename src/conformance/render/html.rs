//! A report as a web page with no script and nothing to fetch.

use super::{Report, Rule, breach_lines, headline, requirement_line, rule_name, summary};
use crate::write::html;

const STYLE: &str = "<style>
section { border-left: .4em solid #b70; padding-left: 1em; margin: 1.5em 0; overflow-wrap: anywhere }
section.conforms { border-color: #282 }
section.fails { border-color: #c22 }
dt { font-weight: bold; margin-top: .5em }
</style>";

/// What comes before the sections, and what comes after them.
pub(super) fn frame() -> (String, String) {
    const TITLE: &str = "Conformance report";
    const SECTIONS: &str = "\0";
    let page = html::page(
        TITLE,
        "default-src 'none'; style-src 'unsafe-inline'",
        &[&tag("h1", TITLE), SECTIONS].concat(),
    );
    let (start, end) = page.split_once(SECTIONS).unwrap_or((&page, ""));
    (
        start.replacen("</head>", &format!("{STYLE}</head>"), 1),
        end.to_owned(),
    )
}

fn tag(name: &str, text: &str) -> String {
    format!(
        "<{name}>{}</{name}>\n",
        Vec::from_iter(text.lines().map(html::text)).join("\n")
    )
}

fn list(title: &str, entries: String) -> String {
    if entries.is_empty() {
        entries
    } else {
        format!("{}<dl>\n{entries}</dl>\n", tag("h3", title))
    }
}

fn entry(rule: &Rule, found: impl Iterator<Item = String>) -> String {
    let lines = found.chain([requirement_line(rule)]);
    tag("dt", &rule_name(rule)) + &String::from_iter(lines.map(|line| tag("dd", &line)))
}

/// The section of a file that was not checked.
pub(super) fn brief(line: &str) -> String {
    format!(
        "<section class=\"undecided\">\n{}</section>\n",
        tag("p", line)
    )
}

pub(super) fn totals(line: &str) -> String {
    tag("h2", "Totals") + &tag("p", line)
}

pub(super) fn section(report: &Report) -> String {
    let failures = report
        .failures
        .iter()
        .map(|failure| entry(&failure.rule, breach_lines(failure)));
    let not_run = report
        .not_run
        .iter()
        .map(|skipped| entry(&skipped.rule, std::iter::once(skipped.reason.clone())));
    let mut html = format!("<section class=\"{}\">\n", report.conformance().name());
    html.extend([
        tag("h2", &report.path),
        tag("strong", &headline(report)),
        tag("p", &summary(report)),
    ]);
    html.extend([
        list("Failed", failures.collect()),
        list("Not run", not_run.collect()),
    ]);
    html.extend(report.notes.iter().map(|note| tag("p", note)));
    html.extend(report.output.iter().map(|output| tag("pre", output)));
    html.extend(report.parts.iter().map(section));
    html + "</section>\n"
}
