//! A description as MODS, written validly and read leniently.

use super::Description;
use crate::write::xml::Vocabulary;
use crate::{DateTime, Element};

pub(super) const MODS: Vocabulary = Vocabulary {
    prefix: "mods",
    namespace: "http://www.loc.gov/mods/v3",
};
const DATES: Vocabulary = Vocabulary {
    prefix: "tardis",
    namespace: "http://tardisdates.com/",
};

pub(super) fn write(description: &Description, default_title: &str, genre: &str) -> Element {
    let author = |name: &String| {
        let role = MODS.element("role").child(
            MODS.element("roleTerm")
                .attribute("type", "text")
                .text("author"),
        );
        Some(
            MODS.element("name")
                .attribute("type", "personal")
                .child(MODS.element("namePart").text(name))
                .child(role),
        )
    };
    let time = |name, date: Option<DateTime>| {
        DATES.value(name, date.map(|date| date.to_string().replace('T', " ")))
    };
    let dates = DATES.root(
        "tardis",
        [
            time("startTime", description.start),
            time("endTime", description.end),
        ],
    );
    let title = description
        .title
        .as_deref()
        .filter(|title| !title.trim().is_empty())
        .unwrap_or(default_title);
    let head = [
        MODS.group("titleInfo", [MODS.value("title", Some(title))]),
        MODS.value("genre", Some(genre)),
        MODS.value("abstract", description.summary.as_ref()),
        // The profile has these straight under `mods`, where MODS allows nothing foreign.
        MODS.group(
            "extension",
            [Some(dates).filter(|dates| !dates.children().is_empty())],
        ),
    ];
    MODS.root(
        "mods",
        head.into_iter()
            .chain(description.authors.iter().map(author)),
    )
}

pub(super) fn read(mods: &Element) -> Description {
    let text = |element: &Element| element.content().trim().to_owned();
    let dates = mods
        .all("extension")
        .chain([mods])
        .find_map(|holder| holder.find("tardis"));
    let time = |name| DateTime::parse(dates?.find(name)?.content());
    let author = |name: &Element| name.all("namePart").map(text).collect::<Vec<_>>().join(" ");
    Description {
        title: mods
            .find("titleInfo")
            .and_then(|info| info.find("title"))
            .map(text),
        summary: mods.find("abstract").map(text),
        authors: mods.all("name").map(author).collect(),
        start: time("startTime"),
        end: time("endTime"),
        parameters: Vec::new(),
    }
}
