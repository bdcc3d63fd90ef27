//! The document type declaration and its internal subset (2.8, 3.2, 3.3, 4.2, 4.7).

use std::collections::HashMap;

use super::chars::{self, ByteSet};
use super::entities::{self, Body, Entities, Place};
use super::input::Input;
use super::{BAD_ENTITY, SYNTAX, markup};
use crate::source::{Fault, Scan, general};

/// What a declaration is taken to occupy in memory beyond its text.
const DECLARATION_COST: usize = 256;
/// A longer keyword comes before the one that it begins with.
const TOKEN_TYPES: [&str; 7] = [
    "IDREFS", "IDREF", "ID", "ENTITY", "ENTITIES", "NMTOKENS", "NMTOKEN",
];
static ENTITY_VALUE_STOPS: ByteSet = ByteSet::of(b"\"'%&\r");

/// Where a document type's external subset, or an external entity, is.
#[derive(Debug, Default)]
pub(crate) struct ExternalId {
    pub public: Option<String>,
    pub system: Option<String>,
}

/// The attributes declared for one type of element.
#[derive(Default)]
pub(super) struct AttributeList {
    pub declared: HashMap<String, DeclaredAttribute>,
    /// Names and values.
    pub defaults: Vec<(String, String)>,
}

pub(super) struct DeclaredAttribute {
    /// Its type is not CDATA, so its spaces are collapsed.
    pub tokenised: bool,
    /// An index into the list's defaults.
    pub default: Option<usize>,
}

#[derive(Default)]
pub(super) struct Dtd {
    pub entities: Entities,
    pub attribute_lists: HashMap<String, AttributeList>,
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
        input.expect_space()?;
        input.name()?;
        if input.space()? && !matches!(input.peek()?, Some(b'[' | b'>')) {
            *external = external_id(input, false)?;
            self.entities.external_subset = true;
            input.space()?;
        }
        if input.eat("[")? {
            self.internal_subset(input, scan)?;
            input.space()?;
        }
        input.expect(">")?;
        self.entities.end_declarations()
    }

    fn internal_subset(&mut self, input: &mut Input, scan: &mut Scan) -> Result<(), Fault> {
        loop {
            input.space()?;
            match input.eat_any(&[
                "<!ELEMENT",
                "<!ATTLIST",
                "<!ENTITY",
                "<!NOTATION",
                "<!--",
                "<?",
                "%",
            ])? {
                Some("<!--") => markup::comment(input)?,
                Some("<?") => drop(markup::instruction(input, scan)?),
                Some("%") => self.entities.parameter_reference(input, scan)?,
                Some(keyword) => self.declaration(keyword, input, scan)?,
                None if input.in_entity() && input.rest().is_empty() => input.leave(),
                None if input.in_entity() && input.eat("<![")? => {
                    return Err(input.fault(
                        &general::UNSUPPORTED,
                        "a conditional section stops the check",
                    ));
                }
                None if !input.in_entity() && input.eat("]")? => return Ok(()),
                None => return Err(input.expected("a declaration of the document type")),
            }
        }
    }

    fn declaration(
        &mut self,
        keyword: &str,
        input: &mut Input,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        input.expect_space()?;
        match keyword {
            "<!ELEMENT" => element(input)?,
            "<!ATTLIST" => self.attribute_list(input, scan)?,
            "<!ENTITY" => self.entity(input, scan)?,
            _ => notation(input, scan)?,
        }
        input.space()?;
        input.expect(">")
    }

    fn hold(&mut self, input: &Input, len: usize) -> Result<(), Fault> {
        self.held += len + DECLARATION_COST;
        input.check_held(self.held)
    }

    fn attribute_list(&mut self, input: &mut Input, scan: &mut Scan) -> Result<(), Fault> {
        let element = input.name()?;
        while input.space()? && input.peek()? != Some(b'>') {
            let name = input.name()?;
            input.expect_space()?;
            let tokenised = attribute_type(input)?;
            input.expect_space()?;
            let value = self.default_value(input, scan)?;
            self.hold(
                input,
                element.len() + 2 * name.len() + value.as_ref().map_or(0, String::len),
            )?;
            if !self.entities.heeds_declarations() {
                continue;
            }
            let list = self.attribute_lists.entry(element.clone()).or_default();
            if !list.declared.contains_key(&name) {
                let default = value.is_some().then_some(list.defaults.len());
                let value = value.map(|value| {
                    if tokenised {
                        collapse_spaces(&value)
                    } else {
                        value
                    }
                });
                list.defaults
                    .extend(value.map(|value| (name.clone(), value)));
                list.declared
                    .insert(name, DeclaredAttribute { tokenised, default });
            }
        }
        Ok(())
    }

    fn default_value(
        &mut self,
        input: &mut Input,
        scan: &mut Scan,
    ) -> Result<Option<String>, Fault> {
        match input.eat_any(&["#FIXED", "#REQUIRED", "#IMPLIED"])? {
            Some("#FIXED") => input.expect_space()?,
            Some(_) => return Ok(None),
            None => {}
        }
        let mut value = String::new();
        self.entities
            .attribute_value(input, scan, Place::Default, &mut value)?;
        Ok(Some(value))
    }

    fn entity(&mut self, input: &mut Input, scan: &mut Scan) -> Result<(), Fault> {
        let is_parameter = input.eat("%")?;
        if is_parameter {
            input.expect_space()?;
        }
        let name = markup::plain_name(input, scan)?;
        self.hold(input, name.len())?;
        input.expect_space()?;
        let body = if matches!(input.peek()?, Some(b'"' | b'\'')) {
            let text = self.entity_value(input)?;
            self.hold(input, text.len())?;
            Body::Internal(text)
        } else {
            external_id(input, false)?;
            if input.space()? && !is_parameter && input.eat("NDATA")? {
                input.expect_space()?;
                input.name()?;
                Body::Unparsed
            } else {
                Body::External
            }
        };
        self.entities
            .declare(name, is_parameter, body, input.in_entity());
        Ok(())
    }

    /// The replacement text: character references are resolved now, and other entities when it is
    /// used (4.5).
    fn entity_value(&self, input: &mut Input) -> Result<String, Fault> {
        let quote = input.quote()?;
        let mut text = String::new();
        loop {
            text.push_str(input.take(ENTITY_VALUE_STOPS.span(input.rest(), false)));
            input.check_held(self.held + text.len())?;
            match input.peek()? {
                Some(byte) if byte == quote => {
                    input.advance(1);
                    return Ok(text);
                }
                Some(b'"' | b'\'') => text.push_str(input.take(1)),
                Some(b'\r') => text.push_str(input.carriage_return()?),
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
                None => return Err(input.expected("the end of an entity's value")),
            }
        }
    }
}

pub(super) fn collapse_spaces(value: &str) -> String {
    value
        .split(' ')
        .filter(|token| !token.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// A notation alone may have a public identifier without a system identifier.
fn external_id(input: &mut Input, of_notation: bool) -> Result<ExternalId, Fault> {
    let keyword = input
        .eat_any(&["SYSTEM", "PUBLIC"])?
        .ok_or_else(|| input.expected("'SYSTEM' or 'PUBLIC'"))?;
    input.expect_space()?;
    let mut id = ExternalId::default();
    if keyword == "PUBLIC" {
        id.public = Some(markup::literal(input, chars::is_public_id_char)?);
        let spaced = input.space()?;
        if of_notation && input.peek()? == Some(b'>') {
            return Ok(id);
        } else if !spaced {
            return Err(input.expected("a space and a system identifier"));
        }
    }
    id.system = Some(markup::literal(input, |_| true)?);
    Ok(id)
}

fn notation(input: &mut Input, scan: &mut Scan) -> Result<(), Fault> {
    markup::plain_name(input, scan)?;
    input.expect_space()?;
    external_id(input, true).map(drop)
}

/// Says whether the type is other than CDATA.
fn attribute_type(input: &mut Input) -> Result<bool, Fault> {
    if input.eat("CDATA")? {
        return Ok(false);
    } else if input.eat_any(&TOKEN_TYPES)?.is_some() {
        return Ok(true);
    }
    let of_notations = input.eat("NOTATION")?;
    if of_notations {
        input.expect_space()?;
    }
    if !input.eat("(")? {
        return Err(input.expected("the type of an attribute"));
    }
    let may_start = if of_notations {
        chars::is_name_start
    } else {
        chars::is_name_char
    };
    loop {
        input.space()?;
        input.token_into(&mut String::new(), may_start)?;
        input.space()?;
        if !input.eat("|")? {
            return input.expect(")").map(|()| true);
        }
    }
}

fn element(input: &mut Input) -> Result<(), Fault> {
    input.name()?;
    input.expect_space()?;
    if input
        .eat_any(&["EMPTY", "ANY", "("])?
        .ok_or_else(|| input.expected("a content model"))?
        != "("
    {
        return Ok(());
    }
    input.space()?;
    if input.eat("#PCDATA")? {
        mixed_content(input)
    } else {
        element_content(input)
    }
}

/// After `(#PCDATA`.
fn mixed_content(input: &mut Input) -> Result<(), Fault> {
    input.space()?;
    if input.eat(")")? {
        return input.eat("*").map(drop);
    }
    while input.eat("|")? {
        input.space()?;
        input.name()?;
        input.space()?;
    }
    input.expect(")*")
}

/// After the first `(`.
fn element_content(input: &mut Input) -> Result<(), Fault> {
    const OCCURRENCES: [&str; 3] = ["?", "*", "+"];
    // For each open group, its separator once one is seen.
    let mut groups = vec![None];
    loop {
        input.space()?;
        if input.eat("(")? {
            groups.push(None);
            input
                .bounds
                .check_markup_depth(groups.len(), input.decoder.offset())?;
            continue;
        }
        input.name()?;
        input.eat_any(&OCCURRENCES)?;
        input.space()?;
        while input.eat(")")? {
            input.eat_any(&OCCURRENCES)?;
            groups.pop();
            if groups.is_empty() {
                return Ok(());
            }
            input.space()?;
        }
        let separator = input
            .eat_any(&[",", "|"])?
            .ok_or_else(|| input.expected("',', '|' or ')'"))?;
        if groups
            .last_mut()
            .is_some_and(|seen| *seen.get_or_insert(separator) != separator)
        {
            return Err(input.fault(&SYNTAX, "one group of a content model has both ',' and '|'"));
        }
    }
}
