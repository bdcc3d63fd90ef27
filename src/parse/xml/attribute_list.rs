//! The declarations of attributes (3.3).

use std::collections::{BTreeSet, HashMap};

use super::chars;
use super::dtd::{Deferred, Parser};
use super::entities::Place;
use super::input::brief;
use crate::source::Fault;

/// The most choices that a message lists.
const LISTED: usize = 8;

/// The attributes declared for one type of element.
#[derive(Default)]
pub(super) struct AttributeList {
    pub declared: HashMap<String, DeclaredAttribute>,
    /// Names and values.
    pub defaults: Vec<(String, String)>,
    pub required: Vec<String>,
    has_id: bool,
    has_notation: bool,
}

pub(super) struct DeclaredAttribute {
    pub kind: Kind,
    pub presence: Presence,
    /// An index into the list's defaults.
    pub default: Option<usize>,
    /// Declared where a standalone document may not rely on it.
    pub indirect: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Presence {
    Optional,
    Required,
    Fixed,
}

#[derive(PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    Id,
    IdRef { is_list: bool },
    Entity { is_list: bool },
    Token { is_list: bool },
    Notation(BTreeSet<String>),
    Choice(BTreeSet<String>),
}

impl Kind {
    /// Whether a value, with its spaces collapsed, has the right form.
    pub(super) fn admits(&self, value: &str) -> bool {
        let is_token = |word: &str| !word.is_empty() && word.chars().all(chars::is_name_char);
        let is_name = |word: &str| word.starts_with(chars::is_name_start) && is_token(word);
        match self {
            Self::Text => true,
            Self::IdRef { is_list: true } | Self::Entity { is_list: true } => {
                value.split(' ').all(is_name)
            }
            Self::Id | Self::IdRef { .. } | Self::Entity { .. } => is_name(value),
            Self::Token { is_list: true } => value.split(' ').all(is_token),
            Self::Token { .. } => is_token(value),
            Self::Notation(choices) | Self::Choice(choices) => choices.contains(value),
        }
    }

    /// What [`Self::admits`] asks for, in words.
    pub(super) fn form(&self) -> String {
        match self {
            Self::Text => "text".into(),
            Self::IdRef { is_list: true } | Self::Entity { is_list: true } => {
                "a list of names that each begin with a letter or '_'".into()
            }
            Self::Id | Self::IdRef { .. } | Self::Entity { .. } => {
                "one name that begins with a letter or '_'".into()
            }
            Self::Token { is_list: true } => "a list of words of letters and digits".into(),
            Self::Token { .. } => "one word of letters and digits".into(),
            Self::Notation(choices) | Self::Choice(choices) => {
                alternatives(choices.iter().map(|choice| format!("'{}'", brief(choice))))
            }
        }
    }
}

/// `a, b or c`.
pub(super) fn alternatives(choices: impl Iterator<Item = String>) -> String {
    let mut choices: Vec<_> = choices.take(LISTED + 1).collect();
    if choices.len() > LISTED {
        choices[LISTED] = "one of the others".into();
    }
    match choices.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => choices.concat(),
    }
}

pub(super) fn collapse_spaces(value: &str) -> String {
    value
        .split(' ')
        .filter(|token| !token.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

impl Parser<'_, '_, '_> {
    /// After `<!ATTLIST` and a space.
    pub(super) fn attribute_list(&mut self) -> Result<(), Fault> {
        let indirect = self.input.in_entity();
        let element = self.input.name()?;
        while self.space()? && self.input.peek()? != Some(b'>') {
            let name = self.input.name()?;
            self.expect_space()?;
            let kind = self.attribute_type()?;
            self.expect_space()?;
            let (presence, value) = self.default_value(&kind)?;
            self.hold(element.len() + 2 * name.len() + value.as_ref().map_or(0, String::len))?;
            if let Some(value) = &value {
                self.check_default(&element, &name, &kind, value);
            }
            let attribute = DeclaredAttribute {
                kind,
                presence,
                default: None,
                indirect,
            };
            if self.dtd.entities.heeds_declarations() {
                self.declare_attribute(&element, name, attribute, value);
            }
        }
        Ok(())
    }

    fn check_default(&mut self, element: &str, name: &str, kind: &Kind, value: &str) {
        let why = match kind {
            Kind::Id => "is an ID, and so cannot have a default value".to_owned(),
            _ if kind.admits(value) => return,
            _ => format!(
                "has the default value '{}', but must be {}",
                brief(value),
                kind.form()
            ),
        };
        let (name, element) = (brief(name), brief(element));
        self.flaw(format_args!("the attribute '{name}' of <{element}> {why}"));
    }

    /// The first declaration of a name is the one that binds.
    fn declare_attribute(
        &mut self,
        element: &str,
        name: String,
        mut attribute: DeclaredAttribute,
        value: Option<String>,
    ) {
        let lists = &mut self.dtd.attribute_lists;
        let list = lists.entry(element.to_owned()).or_default();
        if list.declared.contains_key(&name) {
            return;
        }
        if let Some(value) = value {
            attribute.default = Some(list.defaults.len());
            list.defaults.push((name.clone(), value));
        }
        if attribute.presence == Presence::Required {
            list.required.push(name.clone());
        }
        let is_notation = matches!(attribute.kind, Kind::Notation(_));
        let (is_second, kind) = match attribute.kind {
            Kind::Id => (std::mem::replace(&mut list.has_id, true), "ID"),
            Kind::Notation(_) => (std::mem::replace(&mut list.has_notation, true), "NOTATION"),
            _ => (false, ""),
        };
        list.declared.insert(name, attribute);
        if is_second {
            self.flaw(format_args!(
                "<{}> is given two attributes of the type {kind}",
                brief(element)
            ));
        } else if is_notation {
            self.defer(Deferred::NotEmpty(element.to_owned()));
        }
    }

    fn attribute_type(&mut self) -> Result<Kind, Fault> {
        // A longer keyword comes before the one that it begins with.
        const KEYWORDS: [&str; 9] = [
            "CDATA", "IDREFS", "IDREF", "ID", "ENTITIES", "ENTITY", "NMTOKENS", "NMTOKEN",
            "NOTATION",
        ];
        let keyword = self.input.eat_any(&KEYWORDS)?;
        let is_list = keyword.is_some_and(|keyword| keyword.ends_with('S'));
        Ok(match keyword {
            Some("CDATA") => Kind::Text,
            Some("ID") => Kind::Id,
            Some("IDREF" | "IDREFS") => Kind::IdRef { is_list },
            Some("ENTITY" | "ENTITIES") => Kind::Entity { is_list },
            Some("NMTOKEN" | "NMTOKENS") => Kind::Token { is_list },
            Some(_) => {
                self.expect_space()?;
                let notations = self.choices(chars::is_name_start)?;
                for notation in &notations {
                    self.defer(Deferred::Notation(notation.clone()));
                }
                Kind::Notation(notations)
            }
            None => Kind::Choice(self.choices(chars::is_name_char)?),
        })
    }

    fn choices(&mut self, may_start: fn(char) -> bool) -> Result<BTreeSet<String>, Fault> {
        if !self.input.eat("(")? {
            return Err(self.input.expected("the type of an attribute"));
        }
        let mut choices = BTreeSet::new();
        loop {
            let mut choice = String::new();
            self.space()?;
            self.input.token_into(&mut choice, may_start)?;
            self.hold(2 * choice.len())?;
            if let Some(repeated) = choices.replace(choice) {
                self.flaw(format_args!(
                    "the choices of an attribute list '{}' twice",
                    brief(&repeated)
                ));
            }
            self.space()?;
            if !self.input.eat("|")? {
                return self.input.expect(")").map(|()| choices);
            }
        }
    }

    fn default_value(&mut self, kind: &Kind) -> Result<(Presence, Option<String>), Fault> {
        let presence = match self.input.eat_any(&["#FIXED", "#REQUIRED", "#IMPLIED"])? {
            Some("#FIXED") => self.expect_space().map(|()| Presence::Fixed)?,
            Some("#REQUIRED") => return Ok((Presence::Required, None)),
            Some(_) => return Ok((Presence::Optional, None)),
            None => Presence::Optional,
        };
        let mut value = String::new();
        self.dtd
            .entities
            .attribute_value(self.input, self.scan, Place::Default, &mut value)?;
        if *kind != Kind::Text {
            value = collapse_spaces(&value);
        }
        Ok((presence, Some(value)))
    }
}
