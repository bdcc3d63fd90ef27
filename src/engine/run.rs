//! Runs the tools on one file, stage by stage.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;
use std::time::{Duration, Instant};

use super::{Engine, LARGEST_IN_MEMORY, Origin, Registered, legacy};
use crate::Error;
use crate::consolidate::{self, Contribution};
use crate::model::{
    DateTime, Finding, FitsOutput, Identity, Outcome, Statistics, ToolId, ToolOutput,
};
use crate::parse::xml_tree;
use crate::source::{Source, general};
use crate::tool::{Input, Stage};
use crate::write::{fits_xml, xml};

const HEAD: usize = 8 << 10;

/// One tool's turn; `None` if it did not accept the file.
type Turn = Option<(Result<Box<ToolOutput>, String>, Duration)>;

impl Engine {
    pub(super) fn report(&self, origin: Origin, source: Source) -> Result<FitsOutput, Error> {
        let started = Instant::now();
        let extension = extension(origin.name);
        let turns =
            self.with_input(origin, &extension, source, self.options.validate, |input| {
                self.run_all(input)
            })?;

        let mut statistics = Statistics::default();
        let (mut contributions, mut failures) = (Vec::new(), Vec::new());
        for (id, turn) in self.by_precedence(turns) {
            let outcome = match turn {
                None => Outcome::DidNotRun,
                Some((Ok(mut output), time)) => {
                    if self.options.display_tool_output {
                        output.notes.push(fits_xml::tool_output(&output));
                    }
                    self.options.value_map.apply(id.name(), &mut output);
                    contributions.push(Contribution {
                        tool: id.clone(),
                        output: *output,
                    });
                    Outcome::Ran(time)
                }
                Some((Err(cause), _)) => {
                    let mut finding = Finding::general(
                        &general::TOOL_FAILED,
                        format!("The tool {} failed: {cause}.", id.name()),
                    );
                    finding.tool = Some(id.clone());
                    failures.push(finding);
                    Outcome::Failed
                }
            };
            statistics.tools.push((id.clone(), outcome));
        }
        let mut report = consolidate::consolidate(contributions, &extension, &self.options.rules);
        report.findings.extend(failures);
        report.timestamp = DateTime::now().to_string();
        statistics.total = started.elapsed();
        report.statistics = self.options.statistics.then_some(statistics);
        if self.options.legacy_tool_names {
            legacy::credit_exiftool(&mut report);
        }
        Ok(report)
    }

    fn by_precedence(&self, mut turns: Vec<Turn>) -> impl Iterator<Item = (&ToolId, Turn)> {
        self.precedence.iter().map(move |&index| {
            (
                &self.tools[index].id,
                turns.get_mut(index).and_then(Option::take),
            )
        })
    }

    fn with_input<T>(
        &self,
        origin: Origin,
        extension: &str,
        source: Source,
        validate: bool,
        run: impl FnOnce(&Input) -> T,
    ) -> Result<T, Error> {
        let head = source.up_to(0, HEAD).map_err(Error::invalid)?;
        Ok(run(&Input {
            name: origin.name,
            extension,
            path: origin.path,
            modified: origin.modified,
            source,
            head: &head,
            limits: &self.options.limits,
            validate,
            identities: &[],
            unidentified: false,
            identify_entry: &|name, source| self.identify_entry(name, source),
        }))
    }

    fn run_all(&self, input: &Input) -> Vec<Turn> {
        let independent = || self.run_stages(input, &[Stage::Independent]);
        let staged =
            || self.run_stages(input, &[Stage::Identify, Stage::Describe, Stage::Fallback]);
        let (independent, staged) = if input.source.len() <= LARGEST_IN_MEMORY {
            (independent(), staged())
        } else {
            thread::scope(|scope| {
                let (beside, staged) = (
                    thread::Builder::new().spawn_scoped(scope, independent),
                    staged(),
                );
                // Where no thread can be had, the work is done here.
                (
                    beside
                        .ok()
                        .and_then(|thread| thread.join().ok())
                        .unwrap_or_else(independent),
                    staged,
                )
            })
        };
        independent
            .into_iter()
            .zip(staged)
            .map(|(a, b)| a.or(b))
            .collect()
    }

    /// One turn for each tool.
    fn run_stages(&self, input: &Input, stages: &[Stage]) -> Vec<Turn> {
        let mut turns: Vec<Turn> = self.tools.iter().map(|_| None).collect();
        let mut identities = Vec::new();
        for stage in stages {
            self.run_stage(*stage, input, &mut turns, &mut identities);
        }
        if stages.contains(&Stage::Describe) && !identities.iter().any(Identity::is_from_content) {
            self.run_stage(
                Stage::Describe,
                &Input {
                    unidentified: true,
                    ..*input
                },
                &mut turns,
                &mut identities,
            );
        }
        turns
    }

    fn run_stage(
        &self,
        stage: Stage,
        input: &Input,
        turns: &mut [Turn],
        identities: &mut Vec<Identity>,
    ) {
        for (registered, turn) in self
            .tools
            .iter()
            .zip(turns)
            .filter(|(own, turn)| turn.is_none() && own.tool.stage() == stage)
        {
            *turn = registered.take_turn(
                &Input {
                    identities,
                    ..*input
                },
                self.options.validate_tool_output,
            );
            if let Some((Ok(output), _)) = turn {
                identities.extend(output.identity.clone());
            }
        }
    }

    fn identify_entry(&self, name: &str, source: Source) -> Identity {
        self.identify_in(&[Stage::Identify, Stage::Fallback], name, source)
    }

    /// Without validation.
    pub(super) fn identify_in(&self, stages: &[Stage], name: &str, source: Source) -> Identity {
        let name = name.rsplit(['/', '\\']).next().unwrap_or(name);
        let run = |input: &Input| self.run_stages(input, stages);
        let turns = self
            .with_input(Origin::named(name), &extension(name), source, false, run)
            .unwrap_or_default();
        let contribution = |(id, turn): (&ToolId, Turn)| {
            Some(Contribution {
                tool: id.clone(),
                output: *turn?.0.ok()?,
            })
        };
        consolidate::identity(
            &self
                .by_precedence(turns)
                .filter_map(contribution)
                .collect::<Vec<_>>(),
            &self.options.rules,
        )
    }
}

impl Registered {
    fn take_turn(&self, input: &Input, validate_output: bool) -> Turn {
        if !self
            .extensions
            .iter()
            .any(|extensions| extensions.admit(input.extension))
        {
            return None;
        }
        let turn = || {
            let started = self.tool.accepts(input).then(Instant::now)?;
            let checked = |output| {
                if validate_output {
                    readable(output)
                } else {
                    Ok(output)
                }
            };
            let result = self
                .tool
                .examine(input)
                .and_then(checked)
                .map(Box::new)
                .map_err(|error| error.to_string());
            Some((result, started.elapsed()))
        };
        catch_unwind(AssertUnwindSafe(turn)).unwrap_or_else(|panic| {
            let message = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied());
            Some((
                Err(format!(
                    "it panicked: {}",
                    message.unwrap_or("no reason given")
                )),
                Duration::ZERO,
            ))
        })
    }
}

/// The types keep a tool's facts within the schema, but its notes are free: a prefix may be undeclared.
fn readable(output: ToolOutput) -> Result<ToolOutput, Error> {
    let text = xml::fragment(
        &fits_xml::tool_output(&output).with(output.notes.iter().cloned()),
        0,
    );
    xml_tree::parse(&text)
        .map_err(|error| Error::invalid(format!("its output cannot stand in a report: {error}")))?;
    Ok(output)
}

/// In lower case, without the dot. A name such as `.profile` has none.
fn extension(name: &str) -> String {
    name.rsplit_once('.')
        .filter(|(stem, _)| !stem.is_empty())
        .map(|(_, extension)| extension.to_lowercase())
        .unwrap_or_default()
}
