//! The declarations of elements (3.2).

use std::collections::{HashMap, HashSet};

use super::SYNTAX;
use super::automaton::{Automaton, Fragment, Symbol};
use super::dtd::Parser;
use super::input::brief;
use crate::source::Fault;

pub(super) enum Model {
    Empty,
    Any,
    /// Text, and these elements in any order.
    Mixed(HashSet<Symbol>),
    Children(Fragment),
}

pub(super) struct DeclaredElement {
    pub model: Model,
    /// Declared where a standalone document may not rely on it.
    pub indirect: bool,
}

/// The elements that a DTD names, whether or not it declares them.
#[derive(Default)]
pub(super) struct ElementTypes {
    symbols: HashMap<String, Symbol>,
    types: Vec<(String, Option<DeclaredElement>)>,
    pub automaton: Automaton,
}

impl ElementTypes {
    pub(super) fn symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols.get(name).copied()
    }

    pub(super) fn name(&self, symbol: Symbol) -> &str {
        &self.types[symbol].0
    }

    pub(super) fn declaration(&self, symbol: Symbol) -> Option<&DeclaredElement> {
        self.types[symbol].1.as_ref()
    }

    pub(super) fn are_declared(&self) -> bool {
        self.types.iter().any(|(_, declared)| declared.is_some())
    }
}

/// A bracket of a content model that is not yet closed.
struct Group {
    parts: Vec<Fragment>,
    separator: Option<&'static str>,
    entity: Option<usize>,
}

impl Parser<'_, '_, '_> {
    /// After `<!ELEMENT` and a space.
    pub(super) fn element(&mut self) -> Result<(), Fault> {
        let indirect = self.input.in_entity();
        let symbol = self.element_name()?;
        self.expect_space()?;
        let model = match self.input.eat_any(&["EMPTY", "ANY", "("])? {
            Some("EMPTY") => Model::Empty,
            Some("ANY") => Model::Any,
            Some(_) => self.bracketed_model()?,
            None => return Err(self.input.expected("a content model")),
        };
        let (name, declaration) = &mut self.dtd.elements.types[symbol];
        if declaration.is_none() {
            *declaration = Some(DeclaredElement { model, indirect });
        } else {
            let text = format!("the element <{}> is declared twice", brief(name));
            self.flaw(text);
        }
        Ok(())
    }

    fn element_name(&mut self) -> Result<Symbol, Fault> {
        let name = self.input.name()?;
        if let Some(symbol) = self.dtd.elements.symbol(&name) {
            return Ok(symbol);
        }
        self.hold(2 * name.len())?;
        let ElementTypes { symbols, types, .. } = &mut self.dtd.elements;
        symbols.insert(name.clone(), types.len());
        types.push((name, None));
        Ok(types.len() - 1)
    }

    /// After the first `(`.
    fn bracketed_model(&mut self) -> Result<Model, Fault> {
        let entity = self.input.entity();
        self.space()?;
        if self.input.eat("#PCDATA")? {
            let allowed = self.mixed_content()?;
            self.check_nesting(entity, "a bracket of a content model");
            Ok(Model::Mixed(allowed))
        } else {
            self.element_content(entity).map(Model::Children)
        }
    }

    /// After `#PCDATA`.
    fn mixed_content(&mut self) -> Result<HashSet<Symbol>, Fault> {
        let mut allowed = HashSet::new();
        self.space()?;
        if self.input.eat(")")? {
            return self.input.eat("*").map(|_| allowed);
        }
        while self.input.eat("|")? {
            self.space()?;
            let symbol = self.element_name()?;
            if !allowed.insert(symbol) {
                let name = brief(self.dtd.elements.name(symbol));
                self.flaw(format!("a content model with text lists <{name}> twice"));
            }
            self.space()?;
        }
        self.hold(2 * allowed.len() * size_of::<Symbol>())?;
        self.input.expect(")*").map(|()| allowed)
    }

    /// After the first `(`, which lay in `entity`.
    fn element_content(&mut self, entity: Option<usize>) -> Result<Fragment, Fault> {
        let opened_in = |entity| Group {
            parts: Vec::new(),
            separator: None,
            entity,
        };
        let (mut group, mut outer) = (opened_in(entity), Vec::new());
        loop {
            self.space()?;
            if self.input.eat("(")? {
                outer.push(std::mem::replace(
                    &mut group,
                    opened_in(self.input.entity()),
                ));
                let offset = self.input.decoder.offset();
                self.scan.check_markup_depth(outer.len() + 1, offset)?;
                continue;
            }
            let symbol = self.element_name()?;
            let element = self.dtd.elements.automaton.element(symbol);
            group.parts.push(self.occurrence(element)?);
            self.space()?;
            while self.input.eat(")")? {
                let closed = self.close(&group)?;
                let Some(enclosing) = outer.pop() else {
                    return Ok(closed);
                };
                group = enclosing;
                group.parts.push(closed);
                self.space()?;
            }
            let separator = self
                .input
                .eat_any(&[",", "|"])?
                .ok_or_else(|| self.input.expected("',', '|' or ')'"))?;
            if *group.separator.get_or_insert(separator) != separator {
                let text = "one group of a content model has both ',' and '|'";
                return Err(self.input.fault(&SYNTAX, text));
            }
        }
    }

    /// After `)`.
    fn close(&mut self, group: &Group) -> Result<Fragment, Fault> {
        self.check_nesting(group.entity, "a bracket of a content model");
        let automaton = &mut self.dtd.elements.automaton;
        let whole = match group.separator {
            Some("|") => automaton.choice(&group.parts),
            _ => automaton.sequence(&group.parts),
        };
        self.occurrence(whole)
    }

    fn occurrence(&mut self, particle: Fragment) -> Result<Fragment, Fault> {
        self.check_held(0)?;
        Ok(match self.input.eat_any(&["?", "*", "+"])? {
            Some(sign) => self.dtd.elements.automaton.repeat(particle, sign),
            None => particle,
        })
    }
}
