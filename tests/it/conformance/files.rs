//! A scratch folder, and the files that these tests check.

use std::path::{Path, PathBuf};

use fits::Error;
use fits::conformance::{Policy, Report, Request, Shell};

pub use crate::samples::pdf::stream;
use crate::samples::pdf::{CATALOG, INFO, Pdf};
use crate::support::FITS;

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    /// It holds a sound `good.pdf`, a truncated `cut.pdf` and `note.txt`.
    pub fn new() -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        let sound = pdf("", &[]);
        scratch.write("good.pdf", &sound);
        scratch.write("cut.pdf", &sound[..sound.len() / 2]);
        scratch.write("note.txt", "Dear reader,\n");
        scratch
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// Checks a file under a policy with this content.
    pub fn apply(&self, content: &str, name: &str) -> Result<Report, Error> {
        let mut request = Request::new(self.path(name));
        request.name = name.to_owned();
        request.policy = Some(Policy::load(
            self.write("policy.xml", format!("<policy>\n{content}\n</policy>")),
        )?);
        Shell::new(FITS.clone()).check(&request)
    }
}

/// One page, with further entries for the catalogue and further objects from number 10.
pub fn pdf(catalog: &str, more: &[Vec<u8>]) -> Vec<u8> {
    let untitled = Pdf::one_page()
        .change(INFO, "/Title(Minutes)", "")
        .add(CATALOG, catalog);
    more.iter()
        .zip(10..)
        .fold(untitled, |pdf, (object, number)| {
            pdf.set(number, object.clone())
        })
        .with_table()
}

/// A PDF with one attachment.
pub fn pdf_holding(name: &str, content: &[u8]) -> Vec<u8> {
    let names = format!(
        "/Names<</EmbeddedFiles<</Names[(a)<</Type/Filespec/F({name})/EF<</F 10 0 R>>>>]>>>>"
    );
    pdf(&names, &[stream("", content)])
}

/// The program that stands for an outside checker: this one.
pub fn child_program() -> String {
    std::env::current_exe()
        .unwrap()
        .into_os_string()
        .into_string()
        .unwrap()
}

/// Parameters that make [`child_program`] run [`outside_checker`] on these steps.
pub fn child_parameters(steps: &str) -> String {
    format!("--exact conformance::files::outside_checker --ignored --nocapture -- {steps}")
}

#[test]
#[ignore = "not a test: the checker that other tests start as a child process"]
fn outside_checker() {
    use std::io::Write;
    let arguments = Vec::from_iter(
        std::env::args()
            .skip_while(|argument| argument != "--")
            .skip(1),
    );
    let Some(input) = arguments.last() else {
        return;
    };
    let content = String::from_utf8_lossy(&std::fs::read(input).unwrap()).into_owned();
    for step in &arguments {
        match step.split_once('=').unwrap_or((step, "")) {
            ("exit", status) => std::process::exit(status.parse().unwrap()),
            ("refuse", word) if content.contains(word) => std::process::exit(3),
            ("log", file) => {
                let line = format!(
                    "{arguments:?} {:?}\n",
                    String::from_iter(content.chars().take(20))
                );
                std::fs::File::options()
                    .create(true)
                    .append(true)
                    .open(file)
                    .unwrap()
                    .write_all(line.as_bytes())
                    .unwrap();
            }
            // Ends with the test's folder too, so that it never outlives the test.
            ("await", file) => eventually(|| {
                (Path::new(file).exists() || !Path::new(input).exists()).then_some(())
            }),
            ("echo", _) => print!("\n{content}"),
            ("complain", _) => eprint!("{content}"),
            // Runs the later steps in a child, as a script round a Java program does.
            ("wrap", _) => {
                let later = arguments.iter().skip_while(|other| *other != step).skip(1);
                let mut child = std::process::Command::new(child_program());
                child.args(child_parameters("").split_whitespace());
                child.args(later).status().unwrap();
                return;
            }
            // The lock lasts as long as this process.
            ("lock", file) => {
                let file = std::fs::File::open(file).unwrap();
                file.lock().unwrap();
                std::mem::forget(file);
            }
            ("flood", _) => loop {
                std::io::stdout().write_all(&[b'x'; 1 << 16]).unwrap();
            },
            _ => {}
        }
    }
}

/// Asks until there is an answer. The deadline only keeps a broken build from hanging.
#[track_caller]
pub fn eventually<T>(mut ask: impl FnMut() -> Option<T>) -> T {
    for _ in 0..6000 {
        if let Some(answer) = ask() {
            return answer;
        }
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    panic!("it never happened");
}
