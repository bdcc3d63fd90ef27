//! Declared entities, and what a reference to one does (4.1, 4.4).

use std::collections::HashMap;

use super::chars::ByteSet;
use super::input::{Input, brief};
use super::{BAD_ENTITY, ENTITY_NOT_READ, SYNTAX, UNDECLARED_ENTITY, markup};
use crate::source::{Fault, Scan};

/// An attribute's value is checked to its end, but no more than this of it is kept.
pub(super) const LONGEST_VALUE: usize = 1 << 20;
/// What an expansion is charged beyond its text, so that empty entities are not free.
const EXPANSION_COST: usize = 16;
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
    External,
    Unparsed,
}

struct Entity {
    number: usize,
    body: Body,
    /// Declared in the text of a parameter entity, which a standalone document may not rely on.
    indirect: bool,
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
    general: HashMap<String, Entity>,
    parameter: HashMap<String, Entity>,
    pub standalone: bool,
    pub external_subset: bool,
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
        !self.standalone && (self.external_subset || self.parameter_unread)
    }

    /// The first declaration of a name is the one that binds.
    pub(super) fn declare(&mut self, name: String, is_parameter: bool, body: Body, indirect: bool) {
        if self.heeds_declarations() {
            let number = self.general.len() + self.parameter.len();
            let table = if is_parameter {
                &mut self.parameter
            } else {
                &mut self.general
            };
            table.entry(name).or_insert(Entity {
                number,
                body,
                indirect,
            });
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

    /// After `%`, between declarations.
    pub(super) fn parameter_reference(
        &mut self,
        input: &mut Input,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let name = input.name()?;
        input.expect(";")?;
        self.parameter_used = true;
        match self.parameter.get(&name) {
            Some(Entity {
                number,
                body: Body::Internal(text),
                ..
            }) => {
                enter(input, &name, *number, text)?;
                return self.charge(input, text.len());
            }
            Some(_) => not_read(input, scan, &name),
            None => self.undeclared(input, scan, &name, Place::Content)?,
        }
        self.parameter_unread = true;
        Ok(())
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
        match self.general.get(&name) {
            Some(entity) if entity.indirect && relied_on => {
                return misused(
                    "is declared in a parameter entity, but the document says that it stands alone",
                );
            }
            Some(Entity {
                number,
                body: Body::Internal(text),
                ..
            }) => {
                enter(input, &name, *number, text)?;
                self.charge(input, text.len())?;
            }
            Some(Entity {
                body: Body::Unparsed,
                ..
            }) => return misused("is not text, and cannot be referred to"),
            Some(_) if place != Place::Content => {
                return misused("is external, and cannot be used in an attribute");
            }
            Some(_) => not_read(input, scan, &name),
            None => self.undeclared(input, scan, &name, place)?,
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
        } else if self.external_subset || self.parameter_unread {
            not_read(input, scan, name);
        } else if self.parameter_used {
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

fn enter(input: &mut Input, name: &str, number: usize, text: &str) -> Result<(), Fault> {
    if !input.enter(number, text) {
        return Err(input.fault(
            &BAD_ENTITY,
            format_args!("the entity '{}' refers to itself", brief(name)),
        ));
    }
    input
        .bounds
        .check_markup_depth(input.entity_depth(), input.decoder.offset())
}

fn not_read(input: &mut Input, scan: &mut Scan, name: &str) {
    let text = format_args!(
        "the entity '{}' is defined outside the file, and was not read",
        brief(name)
    );
    input.report_once(scan, &ENTITY_NOT_READ, text);
}
