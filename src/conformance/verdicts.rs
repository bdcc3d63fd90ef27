//! What well-known checkers print about a file. Most of them exit with 0 whatever they find.

use std::path::Path;

use serde_json::Value;

use super::render::read_answer;
use crate::model::Element;

/// Their output is understood, and always holds a verdict.
const ALWAYS_SPEAK: [&str; 2] = ["jhove", "jpylyzer"];
/// Their output is understood where it says that the file fails.
const SPEAK_OF_FAILURE: [&str; 2] = ["mediaconch", "verapdf"];

/// A verdict in a program's output.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Stated {
    Passes,
    /// With the reason.
    Undecided(String),
    /// With what is wrong, which is at least one thing.
    Fails(Vec<String>),
}

/// Whether a program without a verdict in its output has not checked the file.
pub(super) fn always_states_verdict(program: &Path) -> bool {
    is_named(program, &ALWAYS_SPEAK)
}

pub(super) fn is_understood(program: &Path) -> bool {
    always_states_verdict(program) || is_named(program, &SPEAK_OF_FAILURE)
}

/// A script such as `jhove.sh` is the user's own, and may print nothing.
fn is_named(program: &Path, names: &[&str]) -> bool {
    let name = program.file_name().unwrap_or_default().to_string_lossy();
    let name = name.to_ascii_lowercase();
    names.contains(&name.trim_end_matches(".exe").trim_end_matches(".bat"))
}

/// `answer` is the output as XML, if it is that.
pub(super) fn read(answer: Option<&Element>, stdout: &str) -> Option<Stated> {
    let Some(root) = answer else {
        return read_unparsed(stdout);
    };
    match root.local_name() {
        "jhove" => Some(worst("JHOVE", root.all("repInfo").map(jhove_xml))),
        "jpylyzer" if root.find("statusInfo").is_some() => Some(jpylyzer(root)),
        "jpylyzer" => Some(worst("jpylyzer", root.all("file").map(jpylyzer))),
        // The wrapper of jpylyzer 1.
        "results" if root.find("jpylyzer").is_some() => {
            Some(worst("jpylyzer", root.all("jpylyzer").map(jpylyzer)))
        }
        _ => marks_failure(root).then(plain_failure),
    }
}

fn read_unparsed(stdout: &str) -> Option<Stated> {
    // A line of warning before the XML, or a cut, must not hide the verdict in it.
    const FAILURES: [&str; 6] = [
        "\nfail! ",
        "isCompliant=\"false\"",
        "outcome=\"fail\"",
        ">False</isValid",
        "<status>Not well-formed",
        "but not valid</status>",
    ];
    const REPORTS: [&str; 3] = ["<jhove", "<jpylyzer", "{\"jhove\""];
    let says = |words: &[&str]| words.iter().any(|word| stdout.contains(word));
    let behind_warning = stdout.find("\n<?xml").map(|at| &stdout[at + 1..]);
    if let Some(root) = behind_warning.and_then(|xml| read_answer(xml.as_bytes())) {
        read(Some(&root), stdout)
    } else if let Some(stated) = jhove_json(stdout).or_else(|| jhove_text(stdout)) {
        Some(stated)
    } else if stdout.starts_with("fail! ") || says(&FAILURES) {
        Some(plain_failure())
    } else {
        says(&REPORTS).then(|| Stated::Undecided("The program's report cannot be read.".into()))
    }
}

fn plain_failure() -> Stated {
    Stated::Fails(vec!["The program says that the file fails.".into()])
}

/// As veraPDF and MediaConch mark it.
fn marks_failure(element: &Element) -> bool {
    match (
        element.get("isCompliant"),
        element.get("outcome"),
        element.get("fail_count"),
    ) {
        (Some(compliant), ..) => compliant == "false",
        // A failed branch of an "or" that passed is no failure.
        (_, Some(outcome), _) => outcome == "fail",
        (.., Some(count)) => count != "0",
        _ => element.children().iter().any(marks_failure),
    }
}

fn worst(program: &str, verdicts: impl Iterator<Item = Stated>) -> Stated {
    let gravity = |stated: &Stated| match stated {
        Stated::Passes => 0,
        Stated::Undecided(_) => 1,
        Stated::Fails(_) => 2,
    };
    verdicts
        .max_by_key(gravity)
        .unwrap_or_else(|| Stated::Undecided(format!("{program} gave no verdict on the file.")))
}

fn text<'a>(parent: &'a Element, name: &str) -> &'a str {
    parent.find(name).map_or("", |child| child.content().trim())
}

fn jpylyzer(file: &Element) -> Stated {
    // After a failure of its own it also calls the file invalid.
    if let Some(status) = file.find("statusInfo")
        && text(status, "success") == "False"
    {
        let cause = text(status, "failureMessage");
        return Stated::Undecided(format!("jpylyzer could not check the file: {cause}"));
    }
    match (text(file, "isValid"), text(file, "isValidJP2")) {
        ("True", _) | (_, "True") => Stated::Passes,
        ("False", _) | (_, "False") => {
            let mut faults = vec!["jpylyzer says that the file is not valid.".to_owned()];
            file.all("tests")
                .for_each(|tests| add_failed_tests(tests, &mut faults));
            Stated::Fails(faults)
        }
        _ => Stated::Undecided("jpylyzer gave no verdict on the file.".into()),
    }
}

fn add_failed_tests(group: &Element, faults: &mut Vec<String>) {
    for test in group.children() {
        if test.content().trim() == "False" {
            faults.push(format!("The file fails its test {}.", test.local_name()));
        }
        add_failed_tests(test, faults);
    }
}

/// What JHOVE says of one file, in any of its three forms.
#[derive(Default)]
struct Jhove<'a> {
    status: &'a str,
    format: &'a str,
    errors: Vec<&'a str>,
}

impl Jhove<'_> {
    fn verdict(self) -> Stated {
        let status = self.status.to_lowercase();
        match status.as_str() {
            "not well-formed" | "well-formed, but not valid" => {
                let verdict = format!("JHOVE says that the file is {status}.");
                let errors = self.errors.into_iter().map(str::to_owned);
                Stated::Fails(std::iter::once(verdict).chain(errors).collect())
            }
            // Without -m it tries one module after another, and the last takes any file.
            _ if self.format == "bytestream" => Stated::Undecided(
                "JHOVE read the file only as a stream of bytes; name a module with -m.".into(),
            ),
            "well-formed and valid" => Stated::Passes,
            _ => Stated::Undecided(format!(
                "JHOVE did not determine whether the file is valid: its status is '{}'.",
                self.status
            )),
        }
    }
}

fn jhove_xml(file: &Element) -> Stated {
    let messages = file.all("messages").flat_map(|list| list.all("message"));
    let errors = messages.filter(|message| message.get("severity") == Some("error"));
    Jhove {
        status: text(file, "status"),
        format: text(file, "format"),
        errors: errors.map(Element::content).collect(),
    }
    .verdict()
}

fn jhove_json(stdout: &str) -> Option<Stated> {
    fn items(list: &Value) -> impl Iterator<Item = &Value> {
        list.as_array().into_iter().flatten()
    }
    // A warning may come before it.
    let json = if stdout.starts_with('{') {
        stdout
    } else {
        &stdout[stdout.find("\n{")?..]
    };
    let mut values = serde_json::Deserializer::from_str(json).into_iter();
    let document: Value = values.next()?.ok()?;
    let verdicts = items(&document.get("jhove")?["repInfo"]).map(|file| {
        let errors = items(&file["messages"]).filter(|message| message["severity"] == "error");
        Jhove {
            status: file["status"].as_str().unwrap_or_default(),
            format: file["format"].as_str().unwrap_or_default(),
            errors: errors
                .filter_map(|message| message["message"].as_str())
                .collect(),
        }
        .verdict()
    });
    Some(worst("JHOVE", verdicts))
}

fn jhove_text(stdout: &str) -> Option<Stated> {
    let mut files: Vec<Jhove> = Vec::new();
    let fields = stdout
        .lines()
        .filter_map(|line| line.trim().split_once(": "));
    for (name, value) in fields {
        // The file's metadata comes later, and may use the same names.
        match (name, files.last_mut()) {
            ("RepresentationInformation", _) => files.push(Jhove::default()),
            ("Format", Some(file)) if file.status.is_empty() => file.format = value,
            ("Status", Some(file)) if file.status.is_empty() => file.status = value,
            ("ErrorMessage", Some(file)) => file.errors.push(value),
            _ => {}
        }
    }
    (!files.is_empty()).then(|| worst("JHOVE", files.into_iter().map(Jhove::verdict)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stated(output: &str) -> Option<Stated> {
        read(read_answer(output.as_bytes()).as_ref(), output)
    }

    fn letter(output: &str) -> char {
        match stated(output) {
            None => '-',
            Some(Stated::Passes) => 'P',
            Some(Stated::Undecided(_)) => 'U',
            Some(Stated::Fails(_)) => 'F',
        }
    }

    #[test]
    fn failures_of_verapdf_and_mediaconch_are_heeded() {
        for failure in [
            "Warning: old build\n<MediaConch><policy outcome=\"fail\"/></MediaConch>",
            "fail! a.mkv\n",
            r#"<report><job><validationReport isCompliant="false"/></job></report>"#,
            r#"<MediaConch><media><policy outcome="fail"/></media></MediaConch>"#,
        ] {
            assert_eq!(letter(failure), 'F', "{failure}");
        }
        for other in [
            "pass! a.mkv\n",
            r#"<MediaConch><policy outcome="pass" fail_count="1"><rule outcome="fail"/></policy></MediaConch>"#,
            "{\"status\": \"Not well-formed\"}",
        ] {
            assert_eq!(letter(other), '-', "{other}");
        }
    }

    #[test]
    fn jpylyzer_is_understood() {
        let file = |success: &str, valid: &str| {
            format!(
                "<statusInfo><success>{success}</success></statusInfo><isValid format='jp2'>{valid}</isValid>\
                 <tests><box><first>True</first><foundEOCMarker>{valid}</foundEOCMarker></box></tests>"
            )
        };
        let report = |file: &str| {
            format!(
                "<?xml version='1.0'?>\n<jpylyzer xmlns='urn:v2'><file>{file}</file></jpylyzer>"
            )
        };
        let (valid, invalid) = (file("True", "True"), file("True", "False"));
        let version_1 = format!("<jpylyzer>{invalid}</jpylyzer>").replace("isValid", "isValidJP2");
        for (output, wanted) in [
            (report(&valid), 'P'),
            (format!("A warning\n{}", report(&valid)), 'P'),
            (report(&valid).replace("</jpylyzer>", ""), 'U'),
            (report(&invalid).replace("</jpylyzer>", ""), 'F'),
            (report(&file("False", "False")), 'U'),
            (report(""), 'U'),
            (format!("<results>{version_1}</results>"), 'F'),
            (version_1, 'F'),
        ] {
            assert_eq!(letter(&output), wanted, "{output}");
        }
        let faults = [
            "jpylyzer says that the file is not valid.",
            "The file fails its test foundEOCMarker.",
        ];
        assert_eq!(
            stated(&report(&invalid)),
            Some(Stated::Fails(faults.map(str::to_owned).into()))
        );
    }

    fn jhove_outputs(format: &str, status: &str) -> [String; 3] {
        [
            format!(
                "<?xml version='1.0'?>\n<jhove xmlns='urn:jhove'><repInfo uri='a'><format>{format}</format><status>{status}</status>\
                 <messages><message severity='info'>Odd</message><message severity='error'>No IFD</message></messages></repInfo></jhove>"
            ),
            format!(
                "Jhove (Rel. 1.28.0, 2023-05-18)\n RepresentationInformation: a\n  Format: {format}\n  Status: {status}\n  \
                 InfoMessage: Odd\n  ErrorMessage: No IFD\n  Metadata: \n   Format: bytestream\n   Status: Draft\n"
            ),
            format!(
                r#"{{"jhove":{{"repInfo":[{{"format":"{format}","status":"{status}","messages":[{{"message":"Odd","severity":"info"}},{{"message":"No IFD","severity":"error"}}]}}]}}}}"#
            ),
        ]
    }

    #[test]
    fn jhove_is_understood_in_xml_text_and_json() {
        for (format, status, wanted) in [
            ("TIFF", "Well-Formed and valid", 'P'),
            ("TIFF", "Well-Formed, but not valid", 'F'),
            ("TIFF", "Not well-formed", 'F'),
            ("TIFF", "Well-Formed", 'U'),
            ("TIFF", "Unknown", 'U'),
            ("bytestream", "Well-Formed and valid", 'U'),
        ] {
            for output in jhove_outputs(format, status) {
                assert_eq!(letter(&output), wanted, "{output}");
                assert_eq!(letter(&format!("A warning\n{output}")), wanted, "{output}");
            }
        }
        let faults = ["JHOVE says that the file is not well-formed.", "No IFD"].map(str::to_owned);
        for output in jhove_outputs("TIFF", "Not well-formed") {
            assert_eq!(stated(&output), Some(Stated::Fails(faults.to_vec())));
        }
        assert_eq!(letter("<jhove><audit/></jhove>"), 'U');
    }

    #[test]
    fn a_script_of_the_users_own_is_not_taken_for_the_checker() {
        assert!(always_states_verdict(Path::new("/opt/JHOVE.bat")));
        assert!(!is_understood(Path::new("/opt/jhove.sh")));
    }
}
