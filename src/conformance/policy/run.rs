//! Applies a policy's extensions to a file and to what is embedded in it.

use std::cell::OnceCell;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::Assignment;
use super::embedded;
use super::extension::Extension;
use crate::conformance::render::read_answer;
use crate::conformance::state::at;
use crate::conformance::subject::Subject;
use crate::conformance::{Report, ReportFormat, Rule};
use crate::source::{
    Budget, Fault, Limits, Part, Scan, Source, Stop, general, out_of_stack, reached,
};
use crate::threads::stack;
use crate::write::url::file_url;
use crate::write::xml;
use crate::{Error, ErrorKind, Fits, OutputFile};

/// What a resource costs in the work budget, beyond its bytes.
const STEPS_PER_RESOURCE: u64 = 100;
/// The most checks that one file can cause.
const MOST_CHECKS: usize = 10_000;
/// How much of a command's output stays in the file's report. A saved report has all of it.
const OUTPUT_KEPT: usize = 4 << 10;

struct Run<'a> {
    extensions: &'a [Extension],
    fits: &'a Fits,
    assignment: &'a Assignment<'a>,
    report: &'a mut Report,
    /// One for the file and all that is in it, so that nested resources cannot multiply the work.
    budget: Arc<Budget>,
}

/// Adds a part to `report` for each check.
pub(super) fn extensions(
    extensions: &[Extension],
    fits: &Fits,
    assignment: &Assignment,
    source: Source,
    report: &mut Report,
) -> Result<(), Error> {
    if !extensions.is_empty() {
        let whole = Part::component(assignment.name).named(assignment.file_name);
        let budget = Arc::new(Budget::new(fits.limits(), source.len(), Stop::default()));
        Run {
            extensions,
            fits,
            assignment,
            report,
            budget,
        }
        .visit(&whole, source, assignment.name, 0)?;
        if report.parts.is_empty() {
            report.notes.push(
                "No extension of the policy applies to the file or to anything in it.".to_owned(),
            );
        }
    }
    Ok(())
}

impl Run<'_> {
    /// `place` leads from the file through every part that holds this one.
    fn visit(&mut self, part: &Part, source: Source, place: &str, depth: u64) -> Result<(), Error> {
        let subject = Subject::new(self.fits, &part.name, source);
        let (limits, budget, packet) = (
            self.fits.limits(),
            Arc::clone(&self.budget),
            OnceCell::new(),
        );
        let scan = || Scan::charging(Arc::clone(&budget), limits, true);
        let xmp = || {
            packet
                .get_or_init(|| embedded::xmp(&subject, scan()))
                .as_ref()
                .ok()?
                .as_ref()
        };
        let is_for = |extension: &&Extension| {
            extension
                .signatures
                .iter()
                .any(|one| one.matches(&subject, part.declared_type.as_deref(), xmp))
        };
        let matching = Vec::from_iter(self.extensions.iter().filter(is_for));
        if let Some(Err(fault)) = packet.get() {
            self.missed(place, fault);
        }
        if !matching.is_empty() {
            self.check(&subject, place, &matching, depth == 0)?;
        }
        let mut failure = None;
        let faults = embedded::for_each(&subject, scan(), &mut |inner, bytes| {
            self.admit(bytes, depth + 1)?;
            let place = format!("{place} > {}", inner.place);
            self.visit(inner, bytes, &place, depth + 1)
                .map_err(|error| {
                    Fault::unreadable(0, &io::Error::other(failure.insert(error).to_string()))
                })
        });
        faults.iter().for_each(|fault| self.missed(place, fault));
        failure.map_or(Ok(()), Err)
    }

    fn admit(&self, bytes: Source, depth: u64) -> Result<(), Fault> {
        let deepest = self.fits.limits().part_depth;
        if depth > deepest {
            return Err(reached("part_depth", deepest, 0));
        } else if !stack::has_room(depth <= Limits::USUAL_PART_DEPTH) {
            return Err(out_of_stack(0));
        } else if self.report.parts.len() >= MOST_CHECKS {
            let text = format!("More than {MOST_CHECKS} resources would have to be checked.");
            return Err(general::LIMIT.at(0, text));
        }
        self.budget.work(STEPS_PER_RESOURCE, 0)?;
        // An extension gets a copy.
        self.budget.inflated(bytes.len(), 0)
    }

    fn missed(&mut self, place: &str, fault: &Fault) {
        let rule = Rule::new(
            "policy.resources",
            "",
            "Every embedded resource is offered to the extensions.",
        );
        if self.report.not_run.len() < MOST_CHECKS {
            self.report.skip(rule, format!("{place}: {fault}"));
        }
    }

    /// Runs the first of `matching` that is available.
    fn check(
        &mut self,
        resource: &Subject,
        place: &str,
        matching: &[&Extension],
        is_whole_file: bool,
    ) -> Result<(), Error> {
        let copy = (!is_whole_file).then(|| spool(resource)).transpose()?;
        let path = copy
            .as_ref()
            .map_or(self.assignment.path, |(_, path)| path.as_path());
        let mut passed_over = Vec::new();
        for (index, extension) in matching.iter().enumerate() {
            let folder = extension.reports.as_deref().or(self.assignment.reports);
            folder
                .iter()
                .try_for_each(|folder| fs::create_dir_all(folder).map_err(at(folder)))?;
            let mut part = match (self.assignment.run_extension)(extension, path, place, folder) {
                Err(error)
                    if error.kind() == ErrorKind::CheckerUnavailable
                        && index + 1 < matching.len() =>
                {
                    passed_over.push(format!("Passed over: {error}."));
                    continue;
                }
                result => {
                    result.unwrap_or_else(|error| Report::unchecked(place, &extension.name, &error))
                }
            };
            part.notes.append(&mut passed_over);
            if let Some(folder) = folder {
                let saved = folder.join(self.report_name(extension, place)?);
                save(&part, extension.style.as_deref(), saved)
                    .map(|path| part.notes.push(format!("Saved as {}.", path.display())))?;
            }
            if let Some(output) = part
                .output
                .as_mut()
                .filter(|output| output.len() > OUTPUT_KEPT)
            {
                *output = format!(
                    "{}\n[cut short]",
                    &output[..output.floor_char_boundary(OUTPUT_KEPT)]
                );
            }
            self.report.parts.push(part);
            break;
        }
        Ok(())
    }

    /// The same for each run on a file, and unlike that of any other file or resource.
    fn report_name(&self, extension: &Extension, place: &str) -> Result<String, Error> {
        let path = std::path::absolute(self.assignment.path)?;
        let inner = place.strip_prefix(self.assignment.name).unwrap_or(place);
        let digest = Sha256::digest(
            [
                path.as_os_str().as_encoded_bytes(),
                inner.as_bytes(),
                extension.name.as_bytes(),
            ]
            .join(&0),
        );
        let words = [
            self.assignment.file_name,
            inner.trim_start_matches(" > "),
            &extension.name,
        ]
        .map(plain);
        let words = Vec::from_iter(words.into_iter().filter(|word| !word.is_empty())).join("-");
        Ok(format!(
            "{words}-{}",
            crate::tools::digest::hex(&digest[..8])
        ))
    }
}

/// Text made fit for part of a file name.
fn plain(text: &str) -> String {
    text.chars()
        .take(48)
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
        .collect()
}

/// Copies a resource to a private folder. Of its own name, which its file chose, only a plain extension is kept.
fn spool(resource: &Subject) -> Result<(tempfile::TempDir, PathBuf), Error> {
    let temporary = std::env::temp_dir();
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    let folder = builder.prefix("fits-").tempdir().map_err(at(&temporary))?;
    let extension = resource
        .name
        .rsplit_once('.')
        .map_or("bin", |(_, extension)| extension);
    let path = folder
        .path()
        .join("resource")
        .with_extension(plain(extension));
    File::create_new(&path)
        .and_then(|mut file| io::copy(&mut resource.source.reader(), &mut file))
        .map_err(at(&path))?;
    Ok((folder, path))
}

/// Saves a command's own XML if it gave that, and otherwise our report.
fn save(report: &Report, style: Option<&Path>, path: PathBuf) -> Result<PathBuf, Error> {
    let printed = report
        .output
        .clone()
        .filter(|output| read_answer(output.as_bytes()).is_some());
    let mut document = printed.unwrap_or_else(|| report.render(ReportFormat::Xml));
    if let Some(style) = style {
        let kind = if style
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("css"))
        {
            "text/css"
        } else {
            "text/xsl"
        };
        let link = format!(
            "<?xml-stylesheet type=\"{kind}\" href=\"{}\"?>",
            xml::escape(&file_url(style), true)
        );
        let has_declaration = document
            .trim_start_matches('\u{feff}')
            .starts_with("<?xml ");
        let position = match document.find("?>") {
            Some(end) if has_declaration => end + "?>".len(),
            _ => 0,
        };
        document.insert_str(position, &format!("\n{link}"));
    }
    let path = path.with_extension("xml");
    OutputFile::save(&path, document).map(|()| path)
}
