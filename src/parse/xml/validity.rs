//! Checks the elements of a document against its DTD, as they are read (2.8, 2.9, 3, 3.3).

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use super::attribute_list::{AttributeList, DeclaredAttribute, Kind, Presence, alternatives};
use super::automaton::{Matcher, State, Symbol};
use super::content_model::Model;
use super::dtd::Dtd;
use super::elements::{Elements, Origin};
use super::entities::LONGEST_VALUE;
use super::input::brief;
use super::position::{MOST_VIOLATIONS, Position, Violations, value_too_long};
use super::{DTD_ATTRIBUTE, DTD_CONTENT, DTD_ELEMENT, DTD_ID, DTD_STANDALONE};
use crate::source::{Code, Fault, Scan};

/// What an element holds besides other elements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    /// White space that is written as itself.
    Space,
    /// Other characters, a reference to any character, or a CDATA section.
    Text,
    /// A comment, a processing instruction or a reference to an entity.
    Markup,
}

/// The start tag of a declared element.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Start {
    position: Position,
    symbol: Symbol,
}

/// An open element whose content has been right so far.
struct Checked {
    start: Start,
    /// Where the model is one of children.
    state: Option<State>,
}

#[derive(Default)]
pub(super) struct Validator {
    /// `None` for an element that is not declared, or whose content has had its one finding.
    open: Vec<Option<Checked>>,
    /// The memory that the states of the open elements take.
    held: usize,
    matcher: Matcher,
    ids: HashSet<Box<str>>,
    /// The IDs that are referred to and have not been met, each with its first reference.
    awaited: HashMap<Box<str>, Start>,
    violations: Violations,
}

impl Validator {
    pub(super) fn has_seen_enough(&self) -> bool {
        self.violations.are_enough()
    }

    /// After a start tag, which began at `position`.
    pub(super) fn start(
        &mut self,
        dtd: &Dtd,
        elements: &Elements,
        position: Position,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let name = elements.qualified_name();
        let symbol = dtd.elements.symbol(name);
        if self.open.is_empty() && name != dtd.root {
            let text = format_args!("the DOCTYPE says that the root is <{}>", brief(&dtd.root));
            let fault = position.fault(&DTD_ELEMENT, name, text);
            self.violations.report(scan, fault);
        }
        let declared = symbol.and_then(|symbol| dtd.elements.declaration(symbol));
        let (Some(symbol), Some(declared)) = (symbol, declared) else {
            let fault = position.fault(&DTD_ELEMENT, name, "the DTD does not declare this element");
            self.violations.report(scan, fault);
            self.give_up_on_content();
            self.open.push(None);
            return Ok(());
        };
        let start = Start { position, symbol };
        self.admit_child(dtd, start, scan)?;
        self.check_attributes(dtd, elements, start, scan)?;

        let automaton = &dtd.elements.automaton;
        let state = match declared.model {
            Model::Children(model) => {
                Some(
                    self.matcher
                        .start(automaton, model, scan, position.offset)?,
                )
            }
            _ => None,
        };
        self.held += state.as_ref().map_or(0, State::size);
        self.open.push(Some(Checked { start, state }));
        scan.check_block(self.held as u64, position.offset)
    }

    fn admit_child(&mut self, dtd: &Dtd, child: Start, scan: &mut Scan) -> Result<(), Fault> {
        let Some(Some(parent)) = self.open.last_mut() else {
            return Ok(());
        };
        let name = || brief(dtd.elements.name(parent.start.symbol));
        let declared = dtd.elements.declaration(parent.start.symbol);
        let text = match (declared.map(|declared| &declared.model), &mut parent.state) {
            (_, Some(state)) => {
                let (automaton, offset) = (&dtd.elements.automaton, child.position.offset);
                let next = self
                    .matcher
                    .read(automaton, state, child.symbol, scan, offset)?;
                if let Some(next) = next {
                    self.held = self.held + next.size() - state.size();
                    *state = next;
                    return Ok(());
                }
                let expected = expected(dtd, state);
                format!(
                    "it is not allowed at this place in <{}>, where the DTD expects {expected}",
                    name()
                )
            }
            (Some(Model::Mixed(allowed)), _) if allowed.contains(&child.symbol) => return Ok(()),
            (Some(Model::Any), _) => return Ok(()),
            _ => format!("the DTD does not allow it inside <{}>", name()),
        };
        self.report(dtd, &DTD_CONTENT, child, text, scan);
        self.give_up_on_content();
        Ok(())
    }

    /// After one fault in the content of an element, the rest would only repeat it.
    fn give_up_on_content(&mut self) -> Option<Checked> {
        let checked = self.open.last_mut()?.take()?;
        self.held -= checked.state.as_ref().map_or(0, State::size);
        Some(checked)
    }

    pub(super) fn content(&mut self, dtd: &Dtd, content: Content, scan: &mut Scan) {
        let Some(&Some(Checked { start, .. })) = self.open.last() else {
            return;
        };
        let Some(declared) = dtd.elements.declaration(start.symbol) else {
            return;
        };
        let (code, text) = match (&declared.model, content) {
            (Model::Empty, _) => (
                &DTD_CONTENT,
                "it has content, but the DTD declares it empty",
            ),
            (Model::Children(_), Content::Text) => (
                &DTD_CONTENT,
                "it has text, but the DTD allows only elements in it",
            ),
            (Model::Children(_), Content::Space)
                if declared.indirect && dtd.entities.standalone =>
            {
                (
                    &DTD_STANDALONE,
                    "the document says that it stands alone, but only a declaration elsewhere shows \
                 that the white space in this element means nothing",
                )
            }
            _ => return,
        };
        self.report(dtd, code, start, text, scan);
        self.give_up_on_content();
    }

    pub(super) fn end(&mut self, dtd: &Dtd, scan: &mut Scan) {
        if let Some(Checked {
            start,
            state: Some(state),
        }) = self.give_up_on_content()
            && !state.may_end
        {
            let text = format_args!("it ends where the DTD expects {}", expected(dtd, &state));
            self.report(dtd, &DTD_CONTENT, start, text, scan);
        }
        self.open.pop();
        if self.open.is_empty() {
            self.report_dangling_references(dtd, scan);
        }
    }

    fn report_dangling_references(&mut self, dtd: &Dtd, scan: &mut Scan) {
        let mut dangling: Vec<_> = self.awaited.drain().map(|(id, at)| (at, id)).collect();
        dangling.sort_unstable();
        for (start, id) in dangling.into_iter().take(MOST_VIOLATIONS) {
            let text = format_args!("it refers to the ID '{}', which no element has", brief(&id));
            self.report(dtd, &DTD_ID, start, text, scan);
        }
    }

    fn check_attributes(
        &mut self,
        dtd: &Dtd,
        elements: &Elements,
        start: Start,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let list = dtd.attribute_lists.get(elements.qualified_name());
        let mut required = 0;
        for (name, value, origin) in elements.spelled_attributes() {
            if self.has_seen_enough() {
                return Ok(());
            }
            let declared = list.and_then(|list| list.declared.get(name));
            let (Some(list), Some(declared)) = (list, declared) else {
                let text = format_args!("the DTD gives it no attribute '{}'", brief(name));
                self.report(dtd, &DTD_ATTRIBUTE, start, text, scan);
                continue;
            };
            required += usize::from(declared.presence == Presence::Required);
            let is_checked = declared.kind != Kind::Text || declared.presence == Presence::Fixed;
            if value.len() >= LONGEST_VALUE {
                if is_checked {
                    return Err(value_too_long(start.position, name));
                }
                continue;
            }
            if let Some((code, why)) = fault_of_value(dtd, list, declared, value, origin) {
                let text = format_args!("the attribute '{}' {why}", brief(name));
                self.report(dtd, code, start, text, scan);
            } else {
                self.note_ids(dtd, &declared.kind, value, start, scan)?;
            }
        }
        if let Some(list) = list
            && required < list.required.len()
        {
            self.report_absent(dtd, list, elements, start, scan);
        }
        Ok(())
    }

    fn report_absent(
        &mut self,
        dtd: &Dtd,
        list: &AttributeList,
        elements: &Elements,
        start: Start,
        scan: &mut Scan,
    ) {
        let given: HashSet<_> = elements.spelled_attributes().map(|given| given.0).collect();
        let absent = list
            .required
            .iter()
            .filter(|name| !given.contains(name.as_str()));
        for name in absent.take(MOST_VIOLATIONS) {
            let text = format_args!("the required attribute '{}' is missing", brief(name));
            self.report(dtd, &DTD_ATTRIBUTE, start, text, scan);
        }
    }

    fn note_ids(
        &mut self,
        dtd: &Dtd,
        kind: &Kind,
        value: &str,
        start: Start,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        match kind {
            Kind::Id if self.ids.insert(value.into()) => drop(self.awaited.remove(value)),
            Kind::Id => {
                let text = format_args!("an earlier element has the same ID, '{}'", brief(value));
                self.report(dtd, &DTD_ID, start, text, scan);
            }
            Kind::IdRef { .. } => {
                for id in value.split(' ').filter(|id| !self.ids.contains(*id)) {
                    self.awaited.entry(id.into()).or_insert(start);
                }
            }
            _ => return Ok(()),
        }
        let count = self.ids.len() + self.awaited.len();
        scan.check_entries(count as u64, start.position.offset)
    }

    fn report(
        &mut self,
        dtd: &Dtd,
        code: &'static Code,
        start: Start,
        text: impl Display,
        scan: &mut Scan,
    ) {
        let element = dtd.elements.name(start.symbol);
        self.violations
            .report(scan, start.position.fault(code, element, text));
    }
}

/// What is wrong with an attribute, as a clause to follow its name.
fn fault_of_value(
    dtd: &Dtd,
    list: &AttributeList,
    declared: &DeclaredAttribute,
    value: &str,
    origin: Origin,
) -> Option<(&'static Code, String)> {
    let must_be = |form: String| {
        let why = format!("is '{}', but must be {form}", brief(value));
        Some((&DTD_ATTRIBUTE, why))
    };
    if let (Presence::Fixed, Some(default)) = (declared.presence, declared.default)
        && let (_, fixed) = &list.defaults[default]
        && value != fixed
    {
        return must_be(format!("'{}'", brief(fixed)));
    }
    // A default value of the wrong form is a flaw of its declaration, and is reported there.
    if origin != Origin::Default && !declared.kind.admits(value) {
        return must_be(declared.kind.form());
    }
    if let Kind::Entity { .. } = declared.kind
        && let Some(name) = value
            .split(' ')
            .find(|name| !dtd.entities.is_unparsed(name))
    {
        let why = format!(
            "names '{}', which the DTD does not declare as an entity with a notation",
            brief(name)
        );
        return Some((&DTD_ATTRIBUTE, why));
    }
    let relies_on_declaration = origin != Origin::Written;
    (relies_on_declaration && declared.indirect && dtd.entities.standalone).then(|| {
        let why = "gets its value through a declaration elsewhere, but the document says that it \
                   stands alone";
        (&DTD_STANDALONE, why.to_owned())
    })
}

/// What may come next, in words.
fn expected(dtd: &Dtd, state: &State) -> String {
    let mut seen = HashSet::new();
    let children = dtd.elements.automaton.expected(state);
    let children = children
        .filter(|symbol| seen.insert(*symbol))
        .map(|symbol| format!("<{}>", brief(dtd.elements.name(symbol))));
    alternatives(children.chain(state.may_end.then(|| "the end tag".to_owned())))
}
