//! Gives the tools their turns on one file: the identifiers, the probes, then the best reader.

use std::time::{Duration, Instant};

use super::{Engine, Registered};
use crate::formats::{self, Format};
use crate::guard::guarded;
use crate::model::{Identity, Outcome, ToolOutput, UNKNOWN_BINARY};
use crate::parse::xml_tree;
use crate::rank::{self, Evidence, Strength};
use crate::tool::{Input, Match, Stage};
use crate::tools::FormatTool;
use crate::write::{fits_xml, xml};
use crate::{Error, ErrorKind};

/// What one tool said, or why it failed.
pub(super) struct Turn {
    pub result: Result<ToolOutput, String>,
    time: Duration,
}

impl Turn {
    pub(super) fn outcome(&self) -> Outcome {
        match self.result {
            Ok(_) => Outcome::Ran(self.time),
            Err(_) => Outcome::Failed,
        }
    }
}

/// One for each of the engine's tools; `None` where it did not run.
pub(super) type Turns = Vec<Option<Box<Turn>>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose<'a> {
    Report,
    /// The verdict on a part.
    Part {
        required_type: Option<&'a str>,
    },
    /// The format alone.
    Identity,
}

/// A format tool's bid for the file.
#[derive(Clone, Copy)]
struct Offer {
    tool: usize,
    found: Match,
}

pub(super) struct Run<'a> {
    engine: &'a Engine,
    input: &'a Input<'a>,
    purpose: Purpose<'a>,
    turns: Turns,
    identities: Vec<Identity>,
    /// Those that are still to be tried.
    offers: Vec<Offer>,
    /// A format tool has named the content, so no other reads it.
    is_read: bool,
}

impl<'a> Run<'a> {
    pub(super) fn new(engine: &'a Engine, input: &'a Input<'a>, purpose: Purpose<'a>) -> Self {
        let turns = engine.tools.iter().map(|_| None).collect();
        Self {
            engine,
            input,
            purpose,
            turns,
            identities: Vec::new(),
            offers: Vec::new(),
            is_read: false,
        }
    }

    pub(super) fn independent(mut self) -> Turns {
        self.run_stage(Stage::Independent, false);
        self.turns
    }

    pub(super) fn staged(mut self) -> Turns {
        if let Some(required) = self.required_reader() {
            return self.read_as(required);
        }
        let describes = self.purpose != Purpose::Identity;
        self.run_stage(Stage::Identify, false);
        if describes {
            self.run_stage(Stage::Describe, false);
        }
        self.probe_all();
        self.read_best(Strength::Likely);
        self.run_stage(Stage::Fallback, false);
        self.read_best(Strength::Text);
        if describes && self.is_unidentified() {
            self.run_stage(Stage::Describe, true);
        }
        self.read_best(Strength::Stray);
        if describes
            && let Some(format) = formats::claimed_by(self.input.extension)
            && (self.is_unidentified() || (self.input.source.is_empty() && format.is_never_empty()))
            && let Some(claim) = self.claim(format)
        {
            self.read(claim);
        }
        self.turns
    }

    /// The host has said what the part must be, so no other format is looked for.
    fn read_as(mut self, claim: Offer) -> Turns {
        self.run_stage(Stage::Describe, false);
        let found = self.probe(claim.tool).unwrap_or(claim.found);
        self.read(Offer { found, ..claim });
        self.turns
    }

    fn required_reader(&self) -> Option<Offer> {
        let Purpose::Part {
            required_type: Some(mime_type),
        } = self.purpose
        else {
            return None;
        };
        let mut formats =
            formats::all().filter(|format| format.mime_type.eq_ignore_ascii_case(mime_type));
        formats.find_map(|format| self.claim(format))
    }

    fn is_unidentified(&self) -> bool {
        !self.identities.iter().any(Identity::is_from_content)
    }

    /// A site's lists of extensions are for files: a part often has no name.
    fn is_offered(&self, tool: &Registered) -> bool {
        let is_part = matches!(self.purpose, Purpose::Part { .. });
        tool.extensions
            .iter()
            .any(|extensions| is_part || extensions.admit(self.input.extension))
    }

    fn run_stage(&mut self, stage: Stage, unidentified: bool) {
        for (index, registered) in self.engine.tools.iter().enumerate() {
            let is_due = registered.format_tool.is_none() && registered.tool.stage() == stage;
            if is_due && self.turns[index].is_none() && self.is_offered(registered) {
                self.take_turn(index, |input| {
                    let input = &Input {
                        unidentified,
                        ..*input
                    };
                    registered
                        .tool
                        .accepts(input)
                        .then(|| registered.tool.examine(input))
                });
            }
        }
    }

    fn probe_all(&mut self) {
        for tool in 0..self.engine.tools.len() {
            let Some(found) = self.probe(tool) else {
                continue;
            };
            // Text can happen to begin as a binary format does, so that needs a second witness.
            let input = Input {
                identities: &self.identities,
                ..*self.input
            };
            if !input.is_text()
                || found.format.can_look_like_text()
                || input.identified_as(found.format)
            {
                self.offers.push(Offer { tool, found });
            }
        }
    }

    fn probe(&mut self, index: usize) -> Option<Match> {
        let registered = &self.engine.tools[index];
        let probe = registered.format_tool?.probe;
        if self.input.source.is_empty() || !self.is_offered(registered) {
            return None;
        }
        let input = Input {
            identities: &self.identities,
            ..*self.input
        };
        guarded(|| probe(&input)).unwrap_or_else(|cause| {
            self.turns[index] = Some(Box::new(Turn {
                result: Err(panicked(cause)),
                time: Duration::ZERO,
            }));
            None
        })
    }

    /// The offer of the tool that reads `format`, or else the nearest format that it is built on.
    fn claim(&self, format: &'static Format) -> Option<Offer> {
        let reads = |general: &Format, registered: &Registered| {
            registered
                .format_tool
                .is_some_and(|tool| tool.formats.contains(&general))
        };
        let tools = &self.engine.tools;
        let tool = format
            .lineage()
            .find_map(|general| tools.iter().position(|tool| reads(general, tool)))?;
        let found = Match::claim(format, Strength::Name);
        self.is_offered(&tools[tool])
            .then_some(Offer { tool, found })
    }

    /// Tries the offers that stand, down to `weakest`, until a tool names the content.
    fn read_best(&mut self, weakest: Strength) {
        while !self.is_read
            && let Some(best) = self.best_offer()
            && self.offers[best].found.strength >= weakest
        {
            let offer = self.offers.remove(best);
            self.read(offer);
        }
    }

    fn best_offer(&self) -> Option<usize> {
        if self.offers.is_empty() {
            return None;
        }
        let offered = self
            .offers
            .iter()
            .map(|offer| Evidence::of_format(offer.found.format, offer.found.strength));
        let named = self
            .identities
            .iter()
            .filter(|identity| identity.format != UNKNOWN_BINARY);
        let evidence: Vec<_> = offered.chain(named.map(Evidence::of_identity)).collect();
        let standing = rank::rank(&evidence, &self.engine.options.rules.tree);
        standing
            .into_iter()
            .find(|&index| index < self.offers.len())
    }

    fn read(&mut self, Offer { tool, found }: Offer) {
        let (engine, purpose, known) = (self.engine, self.purpose, self.identities.len());
        if self.turns[tool].is_some() {
            return;
        }
        self.take_turn(tool, |input| {
            Some(match purpose {
                Purpose::Identity => Ok(FormatTool::first_look(input, found)),
                _ => engine.tools[tool].tool.examine(&Input {
                    matched: Some(found),
                    ..*input
                }),
            })
        });
        self.is_read = self.identities[known..]
            .iter()
            .any(Identity::is_from_content);
    }

    /// `examine` gives `None` if the tool does not accept the file.
    fn take_turn(
        &mut self,
        index: usize,
        examine: impl FnOnce(&Input) -> Option<Result<ToolOutput, Error>>,
    ) {
        let stop = &self.input.budget.stop;
        // Even a stopped examination gives the file's name and size.
        if self.engine.tools[index].tool.stage() != Stage::Independent && stop.check().is_err() {
            return;
        }
        let started = Instant::now();
        let input = Input {
            identities: &self.identities,
            ..*self.input
        };
        let result = match guarded(|| examine(&input)) {
            Ok(None) => return,
            // What a tool makes of reads that a stop has failed is not true of the file.
            Ok(Some(result)) if stop.check().is_err() => {
                Ok(identity_and_file_info(result.unwrap_or_default()))
            }
            Ok(Some(Ok(output))) if self.engine.options.validate_tool_output => readable(output),
            Ok(Some(Ok(output))) => Ok(output),
            Ok(Some(Err(error))) if error.kind() == ErrorKind::Stopped => Ok(ToolOutput::default()),
            Ok(Some(Err(error))) => Err(error.to_string()),
            Err(message) => Err(panicked(message)),
        };
        if let Ok(output) = &result {
            self.identities.extend(output.identity.clone());
        }
        self.turns[index] = Some(Box::new(Turn {
            result,
            time: started.elapsed(),
        }));
    }
}

fn identity_and_file_info(output: ToolOutput) -> ToolOutput {
    ToolOutput {
        identity: output.identity,
        file_info: output.file_info,
        notes: output.notes,
        ..ToolOutput::default()
    }
}

fn panicked(message: String) -> String {
    format!("it panicked: {message}")
}

/// The types keep a tool's facts within the schema, but its notes are free: a prefix may be undeclared.
fn readable(output: ToolOutput) -> Result<ToolOutput, String> {
    let text = xml::fragment(
        &fits_xml::tool_output(&output).with(output.notes.iter().cloned()),
        0,
    );
    xml_tree::parse(&text)
        .map_err(|error| format!("its output cannot stand in a report: {error}"))?;
    Ok(output)
}
