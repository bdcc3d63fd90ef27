//! The document type declaration and its two subsets (2.8, 3.4, 4.2, 4.7).

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use super::attribute_list::AttributeList;
use super::chars::{self, ByteSet};
use super::content_model::{ElementTypes, Model};
use super::entities::{self, Body, Entities};
use super::input::{Input, brief};
use super::position::{MOST_VIOLATIONS, Site};
use super::{BAD_ENTITY, DTD_DECLARATION, markup};
use crate::source::{Fault, Scan};

/// What a declaration is taken to occupy in memory beyond its text.
const DECLARATION_COST: usize = 256;
static ENTITY_VALUE_STOPS: ByteSet = ByteSet::of(b"\"'%&\r");
static SECTION_MARKS: ByteSet = ByteSet::of(b"<]");

/// Where a document type's external subset, or an external entity, is.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExternalId {
    pub public: Option<String>,
    pub system: Option<String>,
}

#[derive(Default)]
pub(super) struct Dtd {
    /// The name that the root element must have.
    pub root: String,
    pub has_internal_subset: bool,
    pub entities: Entities,
    pub elements: ElementTypes,
    pub attribute_lists: HashMap<String, AttributeList>,
    /// The rules of validity that the declarations themselves break.
    pub flaws: Vec<Fault>,
}

/// A rule that can be checked only when all the declarations are known.
pub(super) enum Deferred {
    /// This notation must be declared.
    Notation(String),
    /// This element has an attribute that names a notation, so it must not be declared empty.
    NotEmpty(String),
}

/// Reads declarations into a [`Dtd`].
pub(super) struct Parser<'p, 'i, 's> {
    pub input: &'p mut Input<'i>,
    pub scan: &'p mut Scan<'s>,
    pub dtd: &'p mut Dtd,
    /// How many entities were open where the current declaration began.
    declaration_depth: usize,
    /// The same, for each `INCLUDE` section that is open.
    sections: Vec<usize>,
    notations: HashSet<String>,
    deferred: Vec<(Deferred, Site)>,
    held: usize,
}

impl Dtd {
    /// After `<!DOCTYPE`. `external` is set before the internal subset is read.
    pub(super) fn read(
        &mut self,
        input: &mut Input,
        scan: &mut Scan,
        external: &mut ExternalId,
    ) -> Result<(), Fault> {
        let mut parser = Parser {
            input,
            scan,
            dtd: self,
            declaration_depth: 0,
            sections: Vec::new(),
            notations: HashSet::new(),
            deferred: Vec::new(),
            held: 0,
        };
        parser.document_type(external)?;
        parser.check_deferred();
        self.entities.end_declarations()
    }
}

impl Parser<'_, '_, '_> {
    fn document_type(&mut self, external: &mut ExternalId) -> Result<(), Fault> {
        self.input.expect_space()?;
        self.dtd.root = self.input.name()?;
        if self.input.space()? && !matches!(self.input.peek()?, Some(b'[' | b'>')) {
            *external = self.external_id(false)?;
            self.dtd.entities.external_subset = true;
            self.input.space()?;
        }
        if self.input.eat("[")? {
            self.dtd.has_internal_subset = true;
            self.subset()?;
            self.input.space()?;
        }
        self.input.expect(">")?;
        if self.dtd.entities.external_subset
            && self.dtd.entities.enter_subset(self.input, external)?
        {
            self.subset()?;
        }
        Ok(())
    }

    /// To the `]` of the internal subset, or the end of the external one.
    fn subset(&mut self) -> Result<(), Fault> {
        const OPENINGS: [&str; 7] = [
            "<!ELEMENT",
            "<!ATTLIST",
            "<!ENTITY",
            "<!NOTATION",
            "<!--",
            "<?",
            "%",
        ];
        let outermost = self.input.entity_depth();
        loop {
            self.input.space()?;
            let depth = self.input.entity_depth();
            self.declaration_depth = depth;
            let in_section = self.sections.last() == Some(&depth);
            match self.input.eat_any(&OPENINGS)? {
                Some("<!--") => markup::comment(self.input)?,
                Some("<?") => drop(markup::instruction(self.input, self.scan)?),
                Some("%") => self.parameter_reference()?,
                Some(keyword) => self.declaration(keyword)?,
                None if depth == 0 && self.input.eat("]")? => return Ok(()),
                None if in_section && self.input.eat("]]>")? => drop(self.sections.pop()),
                None if depth > 0 && self.input.eat("<![")? => self.conditional_section()?,
                None if depth > 0 && !in_section && self.input.rest().is_empty() => {
                    self.input.leave();
                    if depth == outermost {
                        return Ok(());
                    }
                }
                None => return Err(self.input.expected("a declaration of the document type")),
            }
        }
    }

    fn declaration(&mut self, keyword: &str) -> Result<(), Fault> {
        let entity = self.input.entity();
        self.expect_space()?;
        match keyword {
            "<!ELEMENT" => self.element()?,
            "<!ATTLIST" => self.attribute_list()?,
            "<!ENTITY" => self.entity()?,
            _ => self.notation()?,
        }
        self.space()?;
        self.check_nesting(entity, "a declaration");
        self.input.expect(">")
    }

    /// After `<![`.
    fn conditional_section(&mut self) -> Result<(), Fault> {
        let entity = self.input.entity();
        self.space()?;
        let keyword = self
            .input
            .eat_any(&["INCLUDE", "IGNORE"])?
            .ok_or_else(|| self.input.expected("'INCLUDE' or 'IGNORE'"))?;
        self.space()?;
        self.check_nesting(entity, "the head of a conditional section");
        self.input.expect("[")?;
        if keyword == "INCLUDE" {
            self.sections.push(self.declaration_depth);
            let offset = self.input.decoder.offset();
            return self.scan.check_markup_depth(self.sections.len(), offset);
        }
        let mut open = 1usize;
        while open > 0 {
            self.input
                .advance(SECTION_MARKS.span(self.input.rest(), false));
            match self.input.eat_any(&["<![", "]]>", "<", "]"])? {
                Some("<![") => open += 1,
                Some("]]>") => open -= 1,
                Some(_) => {}
                None => return Err(self.input.expected("the end of a conditional section")),
            }
        }
        Ok(())
    }

    fn parameter_reference(&mut self) -> Result<(), Fault> {
        self.dtd.entities.parameter_reference(self.input, self.scan)
    }

    /// Passes over white space in a declaration. Outside the document's own file a parameter entity
    /// may stand there, and each end of its text counts as a space (4.4.8).
    pub(super) fn space(&mut self) -> Result<bool, Fault> {
        let mut found = self.input.space()?;
        while self.input.in_file() {
            match self.input.rest() {
                [] if self.input.entity_depth() > self.declaration_depth => self.input.leave(),
                [b'%', next, ..] if !chars::SPACE.has(*next) => {
                    self.input.advance(1);
                    self.parameter_reference()?;
                }
                _ => break,
            }
            found = true;
            self.input.space()?;
        }
        Ok(found)
    }

    pub(super) fn expect_space(&mut self) -> Result<(), Fault> {
        if self.space()? {
            Ok(())
        } else {
            Err(self.input.expected("a space"))
        }
    }

    /// Charges one more thing that is kept in memory, with `len` bytes of text.
    pub(super) fn hold(&mut self, len: usize) -> Result<(), Fault> {
        self.held += len + DECLARATION_COST;
        self.check_held(0)
    }

    pub(super) fn check_held(&self, further: usize) -> Result<(), Fault> {
        let models = self.dtd.elements.automaton.size();
        self.input.check_held(self.held + models + further)
    }

    /// Notes that the declaration here breaks a rule of validity.
    pub(super) fn flaw(&mut self, text: impl Display) {
        if self.dtd.flaws.len() < MOST_VIOLATIONS {
            let fault = self.input.fault(&DTD_DECLARATION, text);
            self.dtd.flaws.push(fault);
        }
    }

    /// What began in `entity` must end in it.
    pub(super) fn check_nesting(&mut self, entity: Option<usize>, what: &str) {
        if self.input.entity() != entity {
            self.flaw(format_args!(
                "{what} begins in one parameter entity and ends in another"
            ));
        }
    }

    pub(super) fn defer(&mut self, rule: Deferred) {
        self.deferred.push((rule, self.input.site()));
    }

    fn check_deferred(&mut self) {
        let elements = &self.dtd.elements;
        let is_empty = |name: &str| {
            let declared = elements
                .symbol(name)
                .and_then(|symbol| elements.declaration(symbol));
            declared.is_some_and(|declared| matches!(declared.model, Model::Empty))
        };
        let flaws = self.deferred.iter().filter_map(|(rule, site)| {
            let text = match rule {
                Deferred::Notation(name) if !self.notations.contains(name) => {
                    format!("the notation '{}' is not declared", brief(name))
                }
                Deferred::NotEmpty(name) if is_empty(name) => format!(
                    "<{}> is declared empty, and so cannot have an attribute of the type NOTATION",
                    brief(name)
                ),
                _ => return None,
            };
            Some(site.fault(&DTD_DECLARATION, text))
        });
        self.dtd.flaws.extend(flaws.take(MOST_VIOLATIONS));
    }

    fn entity(&mut self) -> Result<(), Fault> {
        let indirect = self.input.in_entity();
        let is_parameter = self.input.eat("%")?;
        if is_parameter {
            self.expect_space()?;
        }
        let name = markup::plain_name(self.input, self.scan)?;
        self.hold(name.len())?;
        self.expect_space()?;
        let base = self.input.base();
        let body = if matches!(self.input.peek()?, Some(b'"' | b'\'')) {
            let text = self.entity_value()?;
            self.hold(text.len())?;
            Body::Internal(text)
        } else {
            let id = self.external_id(false)?;
            self.hold(id.public.iter().chain(&id.system).map(String::len).sum())?;
            if self.space()? && !is_parameter && self.input.eat("NDATA")? {
                self.expect_space()?;
                let notation = self.input.name()?;
                self.hold(notation.len())?;
                self.defer(Deferred::Notation(notation));
                Body::Unparsed
            } else {
                Body::External(id)
            }
        };
        self.dtd
            .entities
            .declare(name, is_parameter, body, indirect, base);
        Ok(())
    }

    /// The replacement text: character references and parameter entities are resolved now, and
    /// other entities when it is used (4.5).
    fn entity_value(&mut self) -> Result<String, Fault> {
        let (quote, depth) = (self.input.quote()?, self.input.entity_depth());
        let mut text = String::new();
        loop {
            self.check_held(text.len())?;
            let input = &mut *self.input;
            text.push_str(input.take(ENTITY_VALUE_STOPS.span(input.rest(), false)));
            match input.peek()? {
                Some(byte) if byte == quote && input.entity_depth() == depth => {
                    input.advance(1);
                    return Ok(text);
                }
                Some(b'"' | b'\'') => text.push_str(input.take(1)),
                Some(b'\r') => text.push_str(input.carriage_return()?),
                Some(b'%') if input.in_file() => {
                    input.advance(1);
                    self.parameter_reference()?;
                }
                Some(b'%') => {
                    return Err(input.fault(
                        &BAD_ENTITY,
                        "'%' is not allowed in a value in the internal subset",
                    ));
                }
                Some(b'&') if input.eat("&#")? => text.push(markup::character_reference(input)?),
                Some(b'&') => {
                    input.advance(1);
                    text.extend(["&", &entities::reference_name(input)?, ";"]);
                }
                Some(_) => {}
                None if input.entity_depth() > depth => input.leave(),
                None => return Err(input.expected("the end of an entity's value")),
            }
        }
    }

    /// A notation alone may have a public identifier without a system identifier.
    fn external_id(&mut self, of_notation: bool) -> Result<ExternalId, Fault> {
        let keyword = self
            .input
            .eat_any(&["SYSTEM", "PUBLIC"])?
            .ok_or_else(|| self.input.expected("'SYSTEM' or 'PUBLIC'"))?;
        self.expect_space()?;
        let mut id = ExternalId::default();
        if keyword == "PUBLIC" {
            id.public = Some(markup::literal(self.input, chars::is_public_id_char)?);
            let spaced = self.space()?;
            if of_notation && self.input.peek()? == Some(b'>') {
                return Ok(id);
            } else if !spaced {
                return Err(self.input.expected("a space and a system identifier"));
            }
        }
        id.system = Some(markup::literal(self.input, |_| true)?);
        Ok(id)
    }

    fn notation(&mut self) -> Result<(), Fault> {
        let name = markup::plain_name(self.input, self.scan)?;
        self.hold(name.len())?;
        if let Some(repeated) = self.notations.replace(name) {
            self.flaw(format_args!(
                "the notation '{}' is declared twice",
                brief(&repeated)
            ));
        }
        self.expect_space()?;
        self.external_id(true).map(drop)
    }
}
