use fits::{DateTime, Element, Outcome, Rational, Status};

use super::*;
use crate::support::codes;

fn width_status(builder: Builder) -> (Vec<u64>, Status) {
    let report = report(builder);
    (
        widths(&report),
        report.image().unwrap().image_width.status(),
    )
}

#[test]
fn the_status_of_a_value_follows_from_who_gave_it() {
    let says = |name, width| tool(name, general()).width(width);
    assert_eq!(
        width_status(only([says("a", 1)])),
        (vec![1], Status::SingleResult)
    );
    assert_eq!(
        width_status(only([says("a", 1), says("b", 1)])),
        (vec![1], Status::Agreed)
    );
    assert_eq!(
        width_status(only([says("a", 2), says("b", 1), says("c", 2)])),
        (vec![2, 1], Status::Conflict)
    );
    assert_eq!(
        width_status(only([says("a", 2), says("b", 1)]).report_conflicts(false)),
        (vec![2], Status::SingleResult)
    );
}

#[test]
fn values_compare_by_type_not_by_spelling() {
    let says = |name, date, resolution: Option<Rational>, space| {
        tool(name, general()).and(|output| {
            output.file_info.created.set(DateTime::parse(date).unwrap());
            output.image().x_sampling_frequency.set(resolution.unwrap());
            output.image().color_space.set(space);
        })
    };
    let report = report(only([
        says(
            "a",
            "2020-01-01T12:00:00Z",
            Rational::new(11811, 100),
            "YCbCr",
        ),
        says(
            "b",
            "2020:01:01 13:00:00+01:00",
            Rational::new(30000, 254),
            "ycbcr",
        ),
    ]));
    assert!(!report.to_xml().contains("CONFLICT"), "{}", report.to_xml());
}

#[test]
fn lists_are_joined_without_conflict() {
    let fonts = |name, fonts: [&str; 2]| {
        tool(name, general()).and(|output| {
            fonts
                .into_iter()
                .for_each(|font| output.document().fonts.push(font))
        })
    };
    let report = report(only([
        fonts("a", ["Arial", "Symbol"]),
        fonts("b", ["Symbol", "Times"]),
    ]));
    assert_eq!(
        report
            .document()
            .unwrap()
            .fonts
            .values()
            .collect::<Vec<_>>(),
        ["Arial", "Symbol", "Times"]
    );
    assert!(!report.to_xml().contains("CONFLICT"));
}

#[test]
fn the_genre_is_that_of_the_most_specific_tool() {
    let text = tool("a", general()).and(|output| output.text().charset.set("UTF-8"));
    let report = report(only([text, tool("b", specific()).width(3)]));
    assert_eq!((widths(&report), report.text()), (vec![3], None));
}

#[test]
fn a_tool_that_could_not_identify_the_file_is_not_heard() {
    let lost = tool("a", Identity::new("Unknown Binary", "")).width(1);
    assert_eq!(
        widths(&report(only([lost, tool("b", general()).width(2)]))),
        [2]
    );
}

struct Broken(&'static str);

impl Tool for Broken {
    fn name(&self) -> &str {
        self.0
    }

    fn version(&self) -> &str {
        "1"
    }

    fn accepts(&self, _: &Input) -> bool {
        assert_ne!(self.0, "panics-early");
        self.0 != "declines"
    }

    fn examine(&self, _: &Input) -> Result<ToolOutput, Error> {
        assert_ne!(self.0, "panics");
        Err(Error::invalid("out of order"))
    }
}

#[test]
fn a_tool_that_fails_or_panics_costs_only_its_own_output() {
    let builder = ["fails", "panics", "panics-early", "declines"]
        .map(Broken)
        .into_iter()
        .fold(only([tool("a", general()).width(1)]), Builder::tool);
    let report = report(builder);
    assert_eq!(
        (formats(&report), widths(&report), codes(&report)),
        (vec!["General"], vec![1], vec!["file.tool-failed"; 3])
    );
    assert_eq!(
        report.findings()[0].text(),
        "The tool fails failed: out of order."
    );
    let outcomes: Vec<_> = report.statistics().unwrap().tools[1..5]
        .iter()
        .map(|(_, outcome)| *outcome)
        .collect();
    assert_eq!(
        outcomes,
        [
            Outcome::Failed,
            Outcome::Failed,
            Outcome::Failed,
            Outcome::DidNotRun
        ]
    );
}

#[test]
fn hostile_text_stays_text() {
    let title = "😀 e\u{301} & ]]> <a> \"q\" \u{1}\u{ffff}\r\n<?xml";
    let hostile = tool("a", general()).and(|output| {
        output.document().title.set(title);
        output.notes.push(
            Element::new("bad name><")
                .attribute("x\"y", title)
                .text(title),
        );
    });
    let xml = report(only([hostile])).to_xml();
    assert_eq!(xml.matches("<?xml").count(), 1);
    let read = FitsOutput::from_xml(&xml).unwrap();
    assert_eq!(
        read.document().unwrap().title.value().unwrap(),
        &title.replace(['\u{1}', '\u{ffff}'], "\u{fffd}")
    );
}

#[test]
fn validating_tool_output_rejects_notes_that_would_break_the_report() {
    let undeclared =
        tool("a", general()).and(|output| output.notes.push(Element::new("nowhere:note")));
    assert_eq!(
        codes(&report(only([undeclared]).validate_tool_output(true))),
        ["file.tool-failed"]
    );
}

#[test]
fn tool_output_shows_what_consolidation_dropped() {
    let tools = [tool("a", other()), tool("b", general()).width(77)];
    assert!(!report(only(tools.clone())).to_xml().contains(">77<"));
    assert!(
        report(only(tools).display_tool_output(true))
            .to_xml()
            .contains("<imageWidth>77</imageWidth>")
    );
}

#[test]
fn json_is_typed_and_shows_both_sides_of_a_conflict() {
    let report = report(only([
        tool("a", general()).width(1).valid(true),
        tool("b", general()).width(2),
    ]));
    let json: serde_json::Value = serde_json::from_str(&report.to_json()).unwrap();
    assert_eq!(
        (&json["metadata"]["image"]["imageWidth"], &json["valid"]),
        (&1.into(), &true.into())
    );
    assert_eq!(
        json["conflicts"][1],
        serde_json::json!({ "field": "imageWidth", "value": "2", "tool": "b" })
    );
}
