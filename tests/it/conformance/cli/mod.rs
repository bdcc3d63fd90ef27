//! Every command of the specification, run as a user runs it.

#[cfg(unix)]
mod interrupts;
mod jobs;
mod modules;
#[cfg(feature = "serve")]
mod remote;
mod reports;
mod verdicts;

use super::files::{Scratch, eventually};

struct Answer {
    status: i32,
    text: String,
    complaints: String,
}

impl Answer {
    /// The text of every element of a name.
    #[track_caller]
    fn all(&self, name: &str) -> Vec<String> {
        let document = roxmltree::Document::parse(&self.text)
            .unwrap_or_else(|error| panic!("{error}: {}", self.text));
        let found = document
            .descendants()
            .filter(|node| node.has_tag_name(name));
        found
            .map(|node| node.text().unwrap_or_default().to_owned())
            .collect()
    }

    #[track_caller]
    fn get(&self, name: &str) -> String {
        self.all(name)
            .into_iter()
            .next()
            .unwrap_or_else(|| panic!("no {name} in {}", self.text))
    }

    #[track_caller]
    fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}", self.text);
        self
    }
}

impl Scratch {
    fn run(&self, arguments: &[&str]) -> Answer {
        let output = crate::support::command(self.root())
            .args(arguments)
            .output()
            .unwrap();
        Answer {
            status: output.status.code().unwrap(),
            text: String::from_utf8(output.stdout).unwrap(),
            complaints: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// Runs a command line that has no quoting.
    fn fits(&self, line: &str) -> Answer {
        self.run(&Vec::from_iter(line.split(' ')))
    }

    #[track_caller]
    fn assert_error(&self, line: &str, code: &str) {
        assert_eq!(self.fits(line).expect(1).get("code"), code);
    }

    fn job_in_state(&self, id: &str, state: &str) -> Answer {
        eventually(|| {
            Some(self.fits(&format!("check --state {id}"))).filter(|job| job.get("state") == state)
        })
    }
}

#[test]
fn waiting_gives_the_verdict_as_the_exit_status_and_writes_no_state() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch
            .fits("check --wait good.pdf")
            .expect(0)
            .get("conformancechecker"),
        "Pdf"
    );
    assert!(
        !scratch
            .fits("check --wait cut.pdf")
            .expect(3)
            .all("breach")
            .is_empty()
    );
    assert!(
        scratch
            .fits("check --wait --limit entries=1 good.pdf")
            .expect(4)
            .get("reason")
            .contains("entries")
    );
    assert!(
        scratch
            .fits("check --wait --format text cut.pdf")
            .expect(3)
            .text
            .starts_with("cut.pdf: does not conform")
    );
    scratch.assert_error("check --wait note.txt", "1001");
    scratch.assert_error("check note.txt", "1001");
    scratch.assert_error("check --checker Nobody good.pdf", "1002");
    scratch.assert_error("check --configuration JsonPDF good.pdf", "2001");
    scratch.assert_error("check absent.pdf", "9000");
    assert!(!scratch.path(".state").exists());
}

#[test]
fn a_folder_gives_one_document_and_the_worst_verdict() {
    let scratch = Scratch::new();
    scratch.fits("modules --disable Video").expect(0);
    let answer = scratch.fits("check --wait .").expect(3);
    assert_eq!(answer.all("conformancechecker"), ["Pdf", "Pdf", ""]);
    std::fs::remove_file(scratch.path("cut.pdf")).unwrap();
    assert_eq!(
        scratch
            .fits("check --wait --format json .")
            .expect(4)
            .text
            .lines()
            .count(),
        2
    );
    let page = scratch.fits("check --wait --format html .").text;
    assert_eq!(
        (
            page.matches("<section").count(),
            page.matches("</html>").count()
        ),
        (2, 1)
    );
    scratch.assert_error("check --wait --configuration none .", "2001");
    std::fs::create_dir(scratch.path("empty")).unwrap();
    scratch.assert_error("check --wait empty", "9000");
}
