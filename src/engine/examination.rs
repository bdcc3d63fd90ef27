//! One file and its parts, under one budget: from the bytes to the report.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use super::run::{Purpose, Run, Turn, Turns};
use super::{Engine, Origin, Registered, legacy};
use crate::consolidate::{self, Circumstances, Contribution};
use crate::formats;
use crate::model::{
    DateTime, Finding, FitsOutput, Identity, Outcome, Statistics, ToolOutput, UNKNOWN_BINARY,
};
use crate::parse::text::Form;
use crate::source::pass::{self, Order};
use crate::source::{
    Budget, Fault, LARGEST_IN_MEMORY, Limits, Part, PartExaminer, Source, Stop, Watched, general,
    out_of_stack, reached,
};
use crate::threads::{self, stack};
use crate::tool::{Input, Stage};
use crate::write::fits_xml;

const HEAD: usize = 8 << 10;
/// What setting up an examination costs, so that a million tiny parts are not free.
const STEPS_PER_PART: u64 = 100;
/// By the number of files round a part's host. Each level can multiply the parts, so the price
/// rises to about their true cost. The first two are a compressed archive and its members.
const PRICE_BY_NESTING: [u64; 5] = [1, 1, 3, 9, 27];
/// From this nesting on, where few honest files have much, a part's bytes are charged too.
const FIRST_WEIGHED_NESTING: u64 = 3;
const BYTES_PER_STEP: u64 = 8;

pub(super) struct Examination<'a> {
    engine: &'a Engine,
    budget: Arc<Budget>,
    /// How many files hold the one that is examined.
    nesting: u64,
}

impl<'a> Examination<'a> {
    pub(super) fn new(engine: &'a Engine, file_len: u64, stop: Stop) -> Self {
        let budget = Budget::new(&engine.options.limits, file_len, stop);
        Self {
            engine,
            budget: Arc::new(budget),
            nesting: 0,
        }
    }

    /// The report on the outermost file, or on a member that has one of its own.
    pub(super) fn report(&self, origin: Origin, source: Source) -> Result<FitsOutput, Fault> {
        let (started, options) = (Instant::now(), &self.engine.options);
        let extension = extension(origin.name);
        let mut turns = self.with_input(origin, &extension, source, options.validate, |input| {
            self.run_all(input)
        })?;
        let outcomes = self.engine.precedence.iter().map(|&index| {
            (
                self.engine.tools[index].id.clone(),
                turns[index]
                    .as_deref()
                    .map_or(Outcome::DidNotRun, Turn::outcome),
            )
        });
        let tools = options.statistics.then(|| outcomes.collect());
        for (tool, turn) in self.engine.tools.iter().zip(&mut turns) {
            if let Some(Turn {
                result: Ok(output), ..
            }) = turn.as_deref_mut()
            {
                self.apply_settings(tool, output);
            }
        }

        let mut report = self.consolidate(turns, &extension, self.hindrances());
        report.timestamp = DateTime::now().to_string();
        report.statistics = tools.map(|tools| Statistics {
            total: started.elapsed(),
            tools,
        });
        if options.legacy_tool_names {
            legacy::credit_exiftool(&mut report);
        }
        Ok(report)
    }

    /// The report on a member that could not be read as it was packed. `start` is what could be
    /// had of it, which serves to identify it and no more.
    pub(super) fn report_unread(
        &self,
        origin: Origin,
        size: Option<u64>,
        start: Source,
        why: &Fault,
    ) -> FitsOutput {
        let mut output = ToolOutput::default();
        if !start.is_empty() {
            let identity = self.identify_file(origin.name, start);
            output.identity = (identity.format != UNKNOWN_BINARY).then_some(identity);
        }
        let info = &mut output.file_info;
        info.file_path.offer(origin.path.map(Path::to_string_lossy));
        info.file_name.set(origin.name);
        info.size.offer(size);
        output.findings.push(why.code.finding(&why.text));
        let contribution = Contribution {
            tool: consolidate::summary_tool(),
            formats: &[],
            output,
        };
        let mut report = self.conclude(vec![contribution], "", Vec::new());
        report.timestamp = DateTime::now().to_string();
        report
    }

    /// Has the file's tool hand all its members to `listing`. An `Err` says why it could not.
    pub(super) fn walk(
        &self,
        origin: Origin,
        source: Source,
        listing: &dyn PartExaminer,
    ) -> Result<(), Fault> {
        let run = |input: &Input| {
            let input = Input {
                examiner: listing,
                deep: false,
                ..*input
            };
            Run::new(self.engine, &input, Purpose::Report).staged()
        };
        // Only a tool that validates unpacks everything.
        let turns = self.with_input(origin, &extension(origin.name), source, true, run)?;
        let (contributions, failures) = self.sort(turns);
        if let Some(failure) = failures.first() {
            return Err(general::TOOL_FAILED.at(0, failure.text()));
        }
        let mut findings = contributions.iter().flat_map(|said| &said.output.findings);
        match findings.find(|finding| finding.code() == general::LIMIT.id) {
            Some(limit) => Err(general::LIMIT.at(0, limit.text())),
            None => Ok(()),
        }
    }

    /// Why nothing more can be examined: a stop, or the end of the budget.
    pub(super) fn hindrance(&self) -> Option<Fault> {
        let stopped = self.budget.stop.check().err();
        stopped.or_else(|| self.budget.overrun().cloned())
    }

    /// Charges for the examination of one of this file's parts, of `len` bytes.
    pub(super) fn charge_part(&self, len: u64) -> Result<(), Fault> {
        let level = (self.nesting as usize).min(PRICE_BY_NESTING.len() - 1);
        let mut steps = STEPS_PER_PART * PRICE_BY_NESTING[level];
        if self.nesting >= FIRST_WEIGHED_NESTING {
            steps += len / BYTES_PER_STEP;
        }
        self.budget.work(steps, 0)
    }

    pub(super) fn limits(&self) -> &Limits {
        &self.engine.options.limits
    }

    fn apply_settings(&self, tool: &Registered, output: &mut ToolOutput) {
        let options = &self.engine.options;
        if options.display_tool_output {
            output.notes.push(fits_xml::tool_output(output));
        }
        options.value_map.apply(tool.id.name(), output);
    }

    /// On a large file the digests run beside the rest, since they need no other tool.
    fn run_all(&self, input: &Input) -> Turns {
        let independent = |source: Source| {
            Run::new(self.engine, &Input { source, ..*input }, Purpose::Report).independent()
        };
        let staged = |source: Source| {
            Run::new(self.engine, &Input { source, ..*input }, Purpose::Report).staged()
        };
        let source = input.source;
        let (staged, independent) = if source.len() <= LARGEST_IN_MEMORY {
            let independent = independent(source);
            (staged(source), independent)
        } else if input.validate && !self.engine.options.checksums.is_empty() {
            pass::together(source, staged, Order::Forwards, independent)
        } else {
            threads::beside(|| staged(source), || independent(source))
        };
        independent
            .into_iter()
            .zip(staged)
            .map(|(a, b)| a.or(b))
            .collect()
    }

    fn with_input<T>(
        &self,
        origin: Origin,
        extension: &str,
        source: Source,
        validate: bool,
        run: impl FnOnce(&Input) -> T,
    ) -> Result<T, Fault> {
        let head = source.up_to(0, HEAD)?;
        let text_form = Form::of_text(&head);
        let stop = &self.budget.stop;
        // Any loop over a small file ends soon enough by itself.
        let watched = Watched { source, stop };
        let is_watched = stop.is_possible() && source.len() > LARGEST_IN_MEMORY;
        Ok(run(&Input {
            name: origin.name,
            extension,
            path: origin.path,
            modified: origin.modified,
            md5: origin.md5,
            source: if is_watched {
                Source::stored(&watched, source.len())
            } else {
                source
            },
            head: &head,
            limits: &self.engine.options.limits,
            validate,
            identities: &[],
            unidentified: false,
            deep: validate && self.engine.options.deep,
            text_form,
            claimed_text_form: text_form.or_else(|| Form::of_nearly_text(&head)),
            matched: None,
            budget: &self.budget,
            examiner: self,
            library: &self.engine.library,
        }))
    }

    /// A stop and an overrun of the budget, which a report states once for all its parts.
    fn hindrances(&self) -> Vec<Finding> {
        let stated = |fault: &Fault| {
            let mut finding = fault.code.finding(&fault.text);
            finding.tool = Some(consolidate::summary_tool());
            finding
        };
        let faults = [self.budget.stop.reason(), self.budget.overrun()];
        faults.into_iter().flatten().map(stated).collect()
    }

    fn consolidate(&self, turns: Turns, extension: &str, hindrances: Vec<Finding>) -> FitsOutput {
        let (contributions, mut failures) = self.sort(turns);
        failures.extend(hindrances);
        self.conclude(contributions, extension, failures)
    }

    fn conclude(
        &self,
        contributions: Vec<Contribution>,
        extension: &str,
        hindrances: Vec<Finding>,
    ) -> FitsOutput {
        let options = &self.engine.options;
        let circumstances = Circumstances {
            is_validated: options.validate,
            is_deep: options.validate && options.deep,
            hindrances,
        };
        consolidate::consolidate(contributions, extension, circumstances, &options.rules)
    }

    /// The outputs in order of precedence, and a finding for each tool that failed.
    fn sort(&self, mut turns: Turns) -> (Vec<Contribution>, Vec<Finding>) {
        let (mut contributions, mut failures) = (Vec::new(), Vec::new());
        for &index in &self.engine.precedence {
            let Some(turn) = turns[index].take() else {
                continue;
            };
            let Registered {
                id, format_tool, ..
            } = &self.engine.tools[index];
            match turn.result {
                Ok(output) => {
                    let formats = format_tool.map_or(&[][..], |tool| tool.formats);
                    contributions.push(Contribution {
                        tool: id.clone(),
                        formats,
                        output,
                    });
                }
                Err(cause) => {
                    let mut finding = general::TOOL_FAILED
                        .finding(format!("The tool {} failed: {cause}.", id.name()));
                    finding.tool = Some(id.clone());
                    failures.push(finding);
                }
            }
        }
        (contributions, failures)
    }

    pub(super) fn inner(&self) -> Self {
        Self {
            engine: self.engine,
            budget: Arc::clone(&self.budget),
            nesting: self.nesting + 1,
        }
    }

    /// Fails where the parts of this file would lie too deep.
    pub(super) fn check_nesting(&self) -> Result<(), Fault> {
        let deepest = self.limits().part_depth;
        if self.nesting >= deepest {
            Err(reached("part_depth", deepest, 0))
        } else if !stack::has_room(self.nesting < Limits::USUAL_PART_DEPTH) {
            Err(out_of_stack(0))
        } else {
            Ok(())
        }
    }

    /// Identifiers and probes alone: no parser reads the file.
    pub(super) fn identify_file(&self, name: &str, source: Source) -> Identity {
        let name = last_segment(name);
        let run = |input: &Input| Run::new(self.engine, input, Purpose::Identity).staged();
        match self.with_input(Origin::named(name), &extension(name), source, false, run) {
            Ok(turns) => consolidate::identity(&self.sort(turns).0, &self.engine.options.rules),
            Err(_) => Identity::unknown(),
        }
    }
}

impl PartExaminer for Examination<'_> {
    fn identify(&self, part: &Part, bytes: Source) -> Identity {
        if self.check_nesting().is_err() {
            return Identity::unknown();
        }
        self.inner().identify_file(&part.name, bytes)
    }

    fn has_validator(&self, part: &Part, start: Source) -> bool {
        let (inner, name) = (self.inner(), last_segment(&part.name));
        let extension = extension(name);
        let run = |input: &Input| Run::new(self.engine, input, Purpose::Identity).staged();
        let might_read = |(tool, turn): (&Registered, &Option<_>)| match tool.format_tool {
            Some(format_tool) => turn.is_some() && !format_tool.reads_only_headers(),
            None => matches!(tool.tool.stage(), Stage::Describe | Stage::Fallback),
        };
        part.required_type.is_some()
            || formats::claimed_by(&extension).is_some()
            || inner
                .with_input(Origin::named(name), &extension, start, false, run)
                .is_ok_and(|turns| self.engine.tools.iter().zip(&turns).any(might_read))
    }

    fn validate(&self, part: &Part, bytes: Source) -> Result<FitsOutput, Fault> {
        self.check_nesting()?;
        self.charge_part(bytes.len())?;
        let (inner, name) = (self.inner(), last_segment(&part.name));
        let extension = extension(name);
        let purpose = Purpose::Part {
            required_type: part.required_type.as_deref(),
        };
        let run = |input: &Input| Run::new(self.engine, input, purpose).staged();
        let turns = inner.with_input(Origin::named(name), &extension, bytes, true, run)?;
        Ok(inner.consolidate(turns, &extension, Vec::new()))
    }
}

pub(super) fn last_segment(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// In lower case, without the dot. A name such as `.profile` has none.
fn extension(name: &str) -> String {
    match name.rsplit_once('.') {
        Some((stem, extension)) if !stem.is_empty() => extension.to_lowercase(),
        _ => String::new(),
    }
}
