//! Declared entities, and what a reference to one does (4.1, 4.4).

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use super::chars::ByteSet;
use super::dtd::ExternalId;
use super::input::{Input, brief};
use super::library::{self, Reference};
use super::{BAD_ENTITY, ENTITY_NOT_READ, SYNTAX, UNDECLARED_ENTITY, markup};
use crate::source::{Fault, Scan};

/// An attribute's value is checked to its end, but no more than this of it is kept.
pub(super) const LONGEST_VALUE: usize = 1 << 20;
/// What an expansion is charged beyond its text, so that empty entities are not free.
const EXPANSION_COST: usize = 16;
/// What opening a file is charged beyond its text.
const FILE_COST: usize = 4096;
/// The external subset is read as an entity, and has the first number.
const EXTERNAL_SUBSET: usize = 0;
const PREDEFINED: [(&str, char); 5] = [
    ("amp;", '&'),
    ("lt;", '<'),
    ("gt;", '>'),
    ("quot;", '"'),
    ("apos;", '\''),
];
static VALUE_STOPS: ByteSet = ByteSet::of(b"\"'<&\t\r\n");

pub(super) enum Body {
    Internal(String),
    External(ExternalId),
    Unparsed,
}

struct Entity {
    number: usize,
    body: Body,
    /// Declared in the external subset or a parameter entity, which a standalone document may not
    /// rely on.
    indirect: bool,
    /// The file of the library that declares it.
    base: Option<Rc<Path>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Content,
    Attribute,
    /// The default value of an attribute, in the document type.
    Default,
}

#[derive(Default)]
pub(super) struct Entities {
    general: HashMap<String, Rc<Entity>>,
    parameter: HashMap<String, Rc<Entity>>,
    pub standalone: bool,
    pub external_subset: bool,
    /// Names the first file that was needed and is not at hand.
    pub missing: Option<Fault>,
    /// Where the external subset was found.
    pub subset_file: Option<Rc<Path>>,
    subset_unread: bool,
    parameter_used: bool,
    parameter_unread: bool,
    /// A fault unless a parameter entity is used later in the document type.
    undeclared_in_default: Option<Fault>,
    expanded: u64,
}

impl Entities {
    /// After a parameter entity that was not read, declarations may have been overridden, and are
    /// ignored (5.1).
    pub(super) fn heeds_declarations(&self) -> bool {
        self.standalone || !self.parameter_unread
    }

    /// Whether declarations that were not read can bear on the document.
    pub(super) fn are_incomplete(&self) -> bool {
        !self.standalone && self.has_unread_declarations()
    }

    pub(super) fn has_unread_declarations(&self) -> bool {
        self.subset_unread || self.parameter_unread
    }

    pub(super) fn is_unparsed(&self, name: &str) -> bool {
        let entity = self.general.get(name);
        entity.is_some_and(|entity| matches!(entity.body, Body::Unparsed))
    }

    pub(super) fn unparsed(&self) -> impl Iterator<Item = &String> {
        self.general.keys().filter(|name| self.is_unparsed(name))
    }

    /// The first declaration of a name is the one that binds.
    pub(super) fn declare(
        &mut self,
        name: String,
        is_parameter: bool,
        body: Body,
        indirect: bool,
        base: Option<Rc<Path>>,
    ) {
        if self.heeds_declarations() {
            let number = EXTERNAL_SUBSET + 1 + self.general.len() + self.parameter.len();
            let table = if is_parameter {
                &mut self.parameter
            } else {
                &mut self.general
            };
            table.entry(name).or_insert(Rc::new(Entity {
                number,
                body,
                indirect,
                base,
            }));
        }
    }

    pub(super) fn end_declarations(&mut self) -> Result<(), Fault> {
        match self.undeclared_in_default.take() {
            Some(fault) if !self.parameter_used => Err(fault),
            _ => Ok(()),
        }
    }

    /// Charges text that the document did not spell out.
    pub(super) fn charge(&mut self, input: &Input, len: usize) -> Result<(), Fault> {
        self.expanded += (len + EXPANSION_COST) as u64;
        let read = input.decoder.offset();
        input.bounds.check_entities(self.expanded, read, read)
    }

    /// Enters the external subset, if it is at hand.
    pub(super) fn enter_subset(
        &mut self,
        input: &mut Input,
        id: &ExternalId,
    ) -> Result<bool, Fault> {
        let subset = Entity {
            number: EXTERNAL_SUBSET,
            body: Body::External(id.clone()),
            indirect: false,
            base: None,
        };
        self.subset_unread = self.parameter_unread || !self.enter(input, "", &subset)?;
        self.subset_file = input.base();
        Ok(!self.subset_unread)
    }

    /// After `%`.
    pub(super) fn parameter_reference(
        &mut self,
        input: &mut Input,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let name = input.name()?;
        input.expect(";")?;
        self.parameter_used = true;
        match self.parameter.get(&name).cloned() {
            Some(entity) if self.enter(input, &name, &entity)? => return Ok(()),
            // The rest of a DTD cannot be read without one of its modules.
            _ if input.in_file() => {
                let text = format_args!("the entity '{}' is not declared", brief(&name));
                let missing = self.missing.take();
                return Err(missing.unwrap_or_else(|| input.fault(&BAD_ENTITY, text)));
            }
            Some(_) => not_read(input, scan, &name),
            None => self.undeclared(input, scan, &name, Place::Content)?,
        }
        self.parameter_unread = true;
        Ok(())
    }

    /// Goes on in the text of an entity. False if that is in a file which is not at hand.
    fn enter(&mut self, input: &mut Input, name: &str, entity: &Entity) -> Result<bool, Fault> {
        let (text, file) = match &entity.body {
            Body::Internal(text) => (text.clone(), None),
            Body::External(id) => match self.find(input, entity, id) {
                Some(file) => (library::read(&file)?, Some(file)),
                None => return Ok(false),
            },
            Body::Unparsed => return Ok(false),
        };
        self.charge(input, text.len() + file.as_ref().map_or(0, |_| FILE_COST))?;
        if !input.enter(entity.number, text, file.clone().or(entity.base.clone())) {
            let text = format_args!("the entity '{}' refers to itself", brief(name));
            return Err(input.fault(&BAD_ENTITY, text));
        }
        if let Some(file) = file {
            input.mark_as_file(file);
        }
        let (depth, offset) = (input.entity_depth(), input.decoder.offset());
        input
            .bounds
            .check_markup_depth(depth, offset)
            .map(|()| true)
    }

    /// Once a file is missing the document cannot be validated, so no other is looked for.
    fn find(&mut self, input: &Input, entity: &Entity, id: &ExternalId) -> Option<Rc<Path>> {
        if self.missing.is_some() {
            return None;
        }
        let reference = Reference {
            public: id.public.as_deref(),
            location: id.system.as_deref().unwrap_or_default(),
            base: entity.base.as_deref(),
        };
        let file = input
            .library
            .and_then(|library| library.find(reference).next());
        if file.is_none() {
            let what = match entity.number {
                EXTERNAL_SUBSET => "the DTD",
                _ => "the file",
            };
            self.missing = Some(library::missing(what, reference));
        }
        file.map(Rc::from)
    }

    /// After `&`. Gives the character that is meant, or enters the entity, or passes over one that
    /// is not here.
    pub(super) fn reference(
        &mut self,
        input: &mut Input,
        scan: &mut Scan,
        place: Place,
    ) -> Result<Option<char>, Fault> {
        if input.eat("#")? {
            return markup::character_reference(input).map(Some);
        }
        for (name, character) in PREDEFINED {
            if input.eat(name)? {
                return Ok(Some(character));
            }
        }
        let name = reference_name(input)?;
        let misused = |why| {
            Err(input.fault(
                &BAD_ENTITY,
                format_args!("the entity '{}' {why}", brief(&name)),
            ))
        };
        let relied_on = self.standalone && !(place == Place::Default && input.in_entity());
        let Some(entity) = self.general.get(&name).cloned() else {
            return self.undeclared(input, scan, &name, place).map(|()| None);
        };
        match entity.body {
            _ if entity.indirect && relied_on => {
                return misused(
                    "is declared in another entity, but the document says that it stands alone",
                );
            }
            Body::Unparsed => return misused("is not text, and cannot be referred to"),
            Body::External(_) if place != Place::Content => {
                return misused("is external, and cannot be used in an attribute");
            }
            _ => {}
        }
        if !self.enter(input, &name, &entity)? {
            not_read(input, scan, &name);
        }
        Ok(None)
    }

    fn undeclared(
        &mut self,
        input: &mut Input,
        scan: &mut Scan,
        name: &str,
        place: Place,
    ) -> Result<(), Fault> {
        let text = format_args!("the entity '{}' is not declared", brief(name));
        if self.standalone {
            return Err(input.fault(&BAD_ENTITY, text));
        } else if self.has_unread_declarations() {
            not_read(input, scan, name);
        } else if self.external_subset || self.parameter_used {
            input.report_once(scan, &UNDECLARED_ENTITY, text);
        } else if place == Place::Default {
            self.undeclared_in_default
                .get_or_insert_with(|| input.fault(&BAD_ENTITY, text));
        } else {
            return Err(input.fault(&BAD_ENTITY, text));
        }
        Ok(())
    }

    /// Appends a quoted value to `out`, normalised as character data (3.3.3).
    #[inline]
    pub(super) fn attribute_value(
        &mut self,
        input: &mut Input,
        scan: &mut Scan,
        place: Place,
        out: &mut String,
    ) -> Result<(), Fault> {
        let (quote, depth, full) = (
            input.quote()?,
            input.entity_depth(),
            out.len() + LONGEST_VALUE,
        );
        let mut keep = |text: &str| {
            if out.len() < full {
                out.push_str(text);
            }
        };
        loop {
            keep(input.take(VALUE_STOPS.span(input.rest(), false)));
            match input.peek()? {
                Some(byte) if byte == quote && input.entity_depth() == depth => {
                    input.advance(1);
                    return Ok(());
                }
                Some(b'"' | b'\'') => keep(input.take(1)),
                Some(b'<') => {
                    return Err(input.fault(
                        &SYNTAX,
                        "'<' in an attribute's value must be written '&lt;'",
                    ));
                }
                Some(b'&') => {
                    input.advance(1);
                    if let Some(character) = self.reference(input, scan, place)? {
                        keep(character.encode_utf8(&mut [0; 4]));
                    }
                }
                Some(b'\r') => keep(&" "[..input.carriage_return()?.len()]),
                Some(b'\t' | b'\n') => {
                    input.advance(1);
                    keep(" ");
                }
                Some(_) => {}
                None if input.entity_depth() > depth => input.leave(),
                None => return Err(input.expected("the end of an attribute's value")),
            }
        }
    }
}

/// The name and the semicolon after `&`.
pub(super) fn reference_name(input: &mut Input) -> Result<String, Fault> {
    let name = input
        .name()
        .and_then(|name| input.expect(";").map(|()| name));
    name.map_err(|fault| match fault.code == &SYNTAX {
        true => input.fault(
            &SYNTAX,
            "'&' must begin a reference that ends in ';', or be written '&amp;'",
        ),
        false => fault,
    })
}

fn not_read(input: &mut Input, scan: &mut Scan, name: &str) {
    let text = format_args!(
        "the entity '{}' is defined outside the file, and was not read",
        brief(name)
    );
    input.report_once(scan, &ENTITY_NOT_READ, text);
}
