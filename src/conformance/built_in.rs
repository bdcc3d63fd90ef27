//! The checkers `Tiff`, `Pdf` and `Video`: the profiles, and our own validators.

use super::checker::{Checker, Progress, Request};
use super::info::{
    CheckerInfo, Configuration, MagicNumber, PDF_CHECKER, TIFF_CHECKER, VIDEO_CHECKER,
};
use super::profiles::{Profile, matroska, pdfa, pdfua, tiff};
use super::reading::with_whole_file;
use super::report::{Breach, Report, Rule, guarded};
use super::subject::{EBML_MAGIC, Subject, type_matches};
use crate::formats::{self, Format};
use crate::source::{Scan, Source, pass};
use crate::{Error, Finding, Fits, Identity, Severity, Verdict};

/// The configuration that lets the file decide.
pub(super) const AUTOMATIC: &str = "auto";

#[derive(Debug)]
struct Family {
    name: &'static str,
    /// The format that the profiles are about.
    format: &'static Format,
    /// What a file must be, to follow "is".
    kind: &'static str,
    media_types: &'static [&'static str],
    extensions: &'static [&'static str],
    magic_numbers: &'static [&'static [u8]],
    profiles: fn() -> Vec<&'static Profile>,
    default_profile: fn(Source, &mut Scan) -> Option<&'static Profile>,
    /// The configuration that runs the format's validator alone, and what that checks against.
    validator: (&'static str, &'static str),
    /// Why `auto` came to the validator.
    no_profile: &'static str,
}

static FAMILIES: [Family; 3] = [
    Family {
        name: TIFF_CHECKER,
        format: &formats::TIFF,
        kind: "a TIFF file",
        media_types: &["image/tiff"],
        extensions: &["tif", "tiff"],
        magic_numbers: &[b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"],
        profiles: || tiff::PROFILES.iter().collect(),
        default_profile: tiff::default_profile,
        validator: (
            "tiff-structure",
            "the TIFF file structure only (no profile was checked)",
        ),
        no_profile: "No TIFF profile applies to the file, so only its structure was checked.",
    },
    Family {
        name: PDF_CHECKER,
        format: &formats::PDF,
        kind: "a PDF file",
        media_types: &["application/pdf"],
        extensions: &["pdf"],
        magic_numbers: &[b"%PDF-"],
        profiles: || pdfa::PROFILES.iter().chain([&pdfua::PROFILE]).collect(),
        default_profile: pdfa::default_profile,
        validator: (
            "pdf-structure",
            "the PDF file structure only (PDF/A was not checked)",
        ),
        no_profile: "The file does not claim to be PDF/A, so it is not. Name a configuration to see what it lacks.",
    },
    Family {
        name: VIDEO_CHECKER,
        format: &formats::MATROSKA,
        kind: "a Matroska or other video file",
        media_types: &["video/*", "audio/x-matroska", "application/mxf"],
        extensions: &["mkv", "mka", "mks", "mk3d", "webm"],
        magic_numbers: &[EBML_MAGIC],
        profiles: || matroska::PROFILES.iter().collect(),
        default_profile: matroska::default_profile,
        validator: (
            "video-structure",
            "the container's file structure only (no profile was checked)",
        ),
        no_profile: "No profile applies to the file, so only its structure was checked.",
    },
];

impl Family {
    fn is_profiled_format(&self, identity: &Identity) -> bool {
        Format::named(identity.format()).is_some_and(|format| format.is_a(self.format))
    }

    fn includes(&self, identity: &Identity) -> bool {
        let lineage = Format::named(identity.format())
            .into_iter()
            .flat_map(Format::lineage);
        let mut types = lineage
            .map(|format| format.mime_type)
            .chain([identity.mime_type()]);
        types.any(|mime_type| {
            self.media_types
                .iter()
                .any(|pattern| type_matches(pattern, mime_type))
        })
    }
}

/// A checker that runs inside this process.
#[derive(Clone, Debug)]
pub struct BuiltIn {
    family: &'static Family,
    fits: Fits,
}

impl BuiltIn {
    /// `Tiff`, `Pdf` and `Video`, with the limits and validators of `fits`.
    pub fn all(fits: &Fits) -> Vec<Self> {
        FAMILIES
            .iter()
            .map(|family| Self {
                family,
                fits: fits.clone(),
            })
            .collect()
    }

    /// Checks the bytes of the file that `request` names.
    pub(super) fn check_source(&self, request: &Request, source: Source) -> Result<Report, Error> {
        let info = self.info()?;
        let configuration = info.resolve(request.configuration.as_deref().unwrap_or(AUTOMATIC))?;
        let standard = info
            .configuration(&configuration)
            .map_or("", |configuration| &configuration.description);
        let mut report = Report::new(&request.name, self.family.name, standard);
        guarded(&mut report, |report| {
            let run = || self.run(&configuration, request.file_name(), source, report);
            self.fits.limits().with_stack(run)
        })?;
        Ok(report)
    }

    fn configurations(&self) -> Vec<Configuration> {
        let profiles = (self.family.profiles)()
            .into_iter()
            .map(|profile| (profile.name, profile.standard));
        let automatic = (
            AUTOMATIC,
            "the profile that the file claims or its format implies, or else its structure",
        );
        let all = profiles.chain([self.family.validator, automatic]);
        all.map(|(name, standard)| Configuration::new(name, standard))
            .collect()
    }

    fn scan(&self, source: Source) -> Scan<'_> {
        Scan::new(self.fits.limits(), true, source.len())
    }

    fn run(
        &self,
        configuration: &str,
        name: &str,
        source: Source,
        report: &mut Report,
    ) -> Result<(), Error> {
        if configuration == AUTOMATIC {
            return self.run_default(name, source, report);
        }
        match (self.family.profiles)()
            .into_iter()
            .find(|profile| profile.name == configuration)
        {
            Some(profile) => apply(profile, source, self.scan(source), report),
            None => self.validate(name, source, report)?,
        }
        Ok(())
    }

    fn run_default(&self, name: &str, source: Source, report: &mut Report) -> Result<(), Error> {
        let subject = Subject::new(&self.fits, name, source);
        let has_magic = self
            .family
            .magic_numbers
            .iter()
            .any(|magic| subject.has_magic(&MagicNumber::new(0, *magic)));
        let is_sibling =
            |identity| self.family.includes(identity) && !self.family.is_profiled_format(identity);
        let mut probe = self.scan(source);
        // WebM shares the magic number, but does not claim to be Matroska.
        if (has_magic || !is_sibling(subject.identity()))
            && subject.identity().format() != formats::WEBM.name
            && let Some(profile) = (self.family.default_profile)(source, &mut probe)
        {
            apply(profile, source, self.scan(source), report);
            return Ok(());
        }
        self.validate(name, source, report)?;
        let mut hindrances = probe.into_faults().into_iter().map(Finding::from);
        match hindrances.find(|finding| finding.severity() >= Severity::Unchecked) {
            Some(finding) => {
                report.skip(
                    Rule::new("check.profile", "", "The file's profile can be determined."),
                    finding.text(),
                );
            }
            None => report.notes.insert(0, self.family.no_profile.to_owned()),
        }
        Ok(())
    }

    fn validate(&self, name: &str, source: Source, report: &mut Report) -> Result<(), Error> {
        let (configuration, standard) = self.family.validator;
        (report.configuration, report.standard) =
            (Some(configuration.to_owned()), standard.to_owned());
        report.structure_only = true;
        let output = self.fits.examine_source(name, source)?;
        if !output
            .identities()
            .iter()
            .any(|identity| self.family.includes(identity))
        {
            let rule = Rule::new(
                "check.format",
                "",
                format!("The file is {}.", self.family.kind),
            );
            report.fail(
                rule,
                Breach::new(
                    "",
                    None,
                    format!("It is identified as {}.", output.identity().format()),
                ),
            );
        }
        output
            .findings()
            .iter()
            .for_each(|finding| record(finding, report));
        let rule = Rule::new("check.valid", "", "The file is well-formed and valid.");
        match output.verdict() {
            Verdict::Damaged if report.failures.is_empty() => {
                report.fail(
                    rule,
                    Breach::new("", None, "A tool found it damaged, and gave no reason."),
                );
            }
            Verdict::NotChecked if report.not_run.is_empty() => {
                report.skip(
                    rule,
                    format!("No tool fully validates {}.", output.identity().format()),
                );
            }
            _ => {}
        }
        Ok(())
    }
}

fn apply(profile: &Profile, source: Source, mut scan: Scan, report: &mut Report) {
    (report.configuration, report.standard) =
        (Some(profile.name.to_owned()), profile.standard.to_owned());
    report.rule_count = Some((profile.rules)().len() as u64);
    let stopped = (profile.check)(source, &mut scan, report)
        .err()
        .map(Finding::from);
    let findings: Vec<_> = scan.into_faults().into_iter().map(Finding::from).collect();
    findings.iter().for_each(|finding| record(finding, report));
    if let Some(finding) = stopped {
        if !findings.contains(&finding) {
            record(&finding, report);
        }
        // However mild the reason, the rest of the file was not seen.
        if finding.severity() != Severity::Unchecked {
            report.cut_off(format!("It stopped here: {}", finding.text()));
        }
    }
}

fn record(finding: &Finding, report: &mut Report) {
    match finding.severity() {
        Severity::Error => {
            let rule = Rule::new(finding.code(), "", "The file's structure is not damaged.");
            report.fail(rule, Breach::new("", finding.offset(), finding.text()));
        }
        Severity::Unchecked => {
            report.skip(
                Rule::new(finding.code(), "", "All of the file is checked."),
                finding.text(),
            );
        }
        Severity::Info | Severity::Warning => report.notes.push(finding.text().to_owned()),
    }
}

impl Checker for BuiltIn {
    fn name(&self) -> &str {
        self.family.name
    }

    fn info(&self) -> Result<CheckerInfo, Error> {
        let owned = |words: &[&str]| words.iter().map(|word| (*word).to_owned()).collect();
        Ok(CheckerInfo {
            name: self.family.name.to_owned(),
            author: "The fits authors".to_owned(),
            version: crate::VERSION.to_owned(),
            company: env!("CARGO_PKG_NAME").to_owned(),
            media_types: owned(self.family.media_types),
            extensions: owned(self.family.extensions),
            magic_numbers: self
                .family
                .magic_numbers
                .iter()
                .map(|magic| MagicNumber::new(0, *magic))
                .collect(),
            configurations: self.configurations(),
            selected: Some(AUTOMATIC.to_owned()),
        })
    }

    fn check(&self, request: &Request, progress: &Progress) -> Result<Report, Error> {
        with_whole_file(request, progress, |source| {
            pass::alone(source, |source| self.check_source(request, source))
        })
    }
}
