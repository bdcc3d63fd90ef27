//! Start tags, end tags and the elements that are open between them (3.1).

use std::ops::Range;

use super::attribute_list::{Kind, collapse_spaces};
use super::dtd::Dtd;
use super::entities::{LONGEST_VALUE, Place};
use super::input::{Input, brief};
use super::namespaces::{Bound, DECLARATIONS, NO_NAMESPACE, Namespaces};
use super::{
    BAD_ENTITY, MISMATCHED_TAG, NAMESPACE, PREFIX_NOT_READ, QUALIFIED_NAME, REPEATED_ATTRIBUTE,
    chars, markup,
};
use crate::source::{Fault, Scan};

/// More attributes than this are sorted to find a repeated one.
const COMPARED_IN_PAIRS: usize = 16;

/// The name of an element or an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Name<'r> {
    pub local: &'r str,
    /// Empty for no namespace.
    pub namespace: &'r str,
}

impl Name<'_> {
    #[inline]
    pub(crate) fn is(&self, namespace: &str, local: &str) -> bool {
        self.local == local && self.namespace == namespace
    }
}

/// A qualified name in a buffer.
struct Spelled {
    start: usize,
    /// After the colon; `start` if there is no prefix.
    local: usize,
    end: usize,
    bound: Bound,
}

impl Spelled {
    #[inline(always)]
    fn new(start: usize, end: usize) -> Self {
        Self {
            start,
            local: start,
            end,
            bound: NO_NAMESPACE,
        }
    }

    #[inline(always)]
    fn whole<'t>(&self, buffer: &'t str) -> &'t str {
        &buffer[self.start..self.end]
    }

    #[inline(always)]
    fn prefix<'t>(&self, buffer: &'t str) -> Option<&'t str> {
        (self.local > self.start).then(|| &buffer[self.start..self.local - 1])
    }

    /// Finds the colon. A name with one in the wrong place is still a name in XML, and is taken
    /// whole.
    #[inline(always)]
    fn split(&mut self, buffer: &str, input: &mut Input, scan: &mut Scan) {
        let bytes = &buffer.as_bytes()[self.start..self.end];
        let Some(colon) = bytes.iter().position(|byte| *byte == b':') else {
            return;
        };
        let local = &buffer[self.start + colon + 1..self.end];
        if colon > 0
            && local.starts_with(chars::is_name_start)
            && local.bytes().all(|byte| byte != b':')
        {
            self.local = self.end - local.len();
        } else {
            let text = format_args!(
                "the name '{}' has a colon in the wrong place",
                brief(self.whole(buffer))
            );
            input.report_once(scan, &QUALIFIED_NAME, text);
        }
    }

    #[inline(always)]
    fn resolve(
        &mut self,
        buffer: &str,
        namespaces: &mut Namespaces,
        input: &mut Input,
        dtd: &Dtd,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let Some(prefix) = self.prefix(buffer) else {
            return Ok(());
        };
        if let Some(bound) = namespaces.resolve(prefix) {
            self.bound = bound;
            return Ok(());
        }
        let name = brief(self.whole(buffer));
        if !dtd.entities.are_incomplete() {
            let text = format_args!("the prefix of '{name}' is not declared");
            return Err(input.fault(&NAMESPACE, text));
        }
        // A DTD can declare it as an attribute's default, as those of SVG and OpenOffice do.
        let text = format_args!("the prefix of '{name}' is left to a DTD that was not read");
        input.report_once(scan, &PREFIX_NOT_READ, text);
        self.bound = namespaces.bind_unknown(prefix);
        Ok(())
    }
}

/// How an attribute came by its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Written,
    /// Its declared type has removed spaces from what was written.
    Collapsed,
    Default,
}

struct Attribute {
    name: Spelled,
    value: Range<usize>,
    origin: Origin,
}

struct Open {
    name: Spelled,
    /// The namespaces in scope outside it.
    scope: usize,
    entity_depth: usize,
}

#[derive(Default)]
pub(super) struct Elements {
    open: Vec<Open>,
    /// The names of the open elements, end to end.
    names: String,
    namespaces: Namespaces,
    /// Those of the latest start tag, and their text.
    attributes: Vec<Attribute>,
    spelled: String,
}

impl Elements {
    #[inline(always)]
    pub(super) fn depth(&self) -> usize {
        self.open.len()
    }

    /// The name of the innermost open element.
    #[inline(always)]
    pub(super) fn name(&self) -> Name<'_> {
        let name = self.open.last().map(|open| &open.name);
        let (local, bound) = name.map_or(("", NO_NAMESPACE), |name| {
            (&self.names[name.local..], name.bound)
        });
        Name {
            local,
            namespace: self.namespaces.uri(bound),
        }
    }

    /// The same, as the document spells it.
    #[inline(always)]
    pub(super) fn qualified_name(&self) -> &str {
        self.open
            .last()
            .map_or("", |open| &self.names[open.name.start..])
    }

    #[inline(always)]
    pub(super) fn namespaces(&self) -> &Namespaces {
        &self.namespaces
    }

    /// Those of the latest start tag, without the declarations of namespaces.
    #[inline]
    pub(super) fn attributes(&self) -> impl Iterator<Item = (Name<'_>, &str)> {
        let proper = self
            .attributes
            .iter()
            .filter(|attribute| attribute.name.bound != DECLARATIONS);
        proper.map(|attribute| {
            (
                self.attribute_name(attribute),
                &self.spelled[attribute.value.clone()],
            )
        })
    }

    #[inline(always)]
    fn attribute_name(&self, Attribute { name, .. }: &Attribute) -> Name<'_> {
        Name {
            local: &self.spelled[name.local..name.end],
            namespace: self.namespaces.uri(name.bound),
        }
    }

    /// Those of the latest start tag as a DTD sees them: by their whole names, and with the
    /// declarations of namespaces.
    pub(super) fn spelled_attributes(&self) -> impl Iterator<Item = (&str, &str, Origin)> {
        self.attributes.iter().map(|attribute| {
            let value = &self.spelled[attribute.value.clone()];
            (attribute.name.whole(&self.spelled), value, attribute.origin)
        })
    }

    /// Whether the innermost element began in the entity that is being read, or in the document if
    /// none is.
    #[inline(always)]
    pub(super) fn began_here(&self, input: &Input) -> bool {
        self.open
            .last()
            .is_some_and(|open| open.entity_depth == input.entity_depth())
    }

    /// After `<`. Opens the element, and says whether its tag is also its end.
    #[inline]
    pub(super) fn start(
        &mut self,
        input: &mut Input,
        dtd: &mut Dtd,
        scan: &mut Scan,
    ) -> Result<bool, Fault> {
        let start = self.names.len();
        input.name_into(&mut self.names)?;
        let mut name = Spelled::new(start, self.names.len());
        let empty = self.read_attributes(input, dtd, scan)?;
        if !dtd.attribute_lists.is_empty() {
            self.apply_declarations(start, input, dtd)?;
        }
        let scope = self.namespaces.mark();
        if !self.attributes.is_empty() {
            self.resolve_attributes(input, dtd, scan)?;
        }
        name.bound = self.namespaces.default_namespace();
        name.split(&self.names, input, scan);
        name.resolve(&self.names, &mut self.namespaces, input, dtd, scan)?;
        if name.bound == DECLARATIONS {
            return Err(input.fault(&NAMESPACE, "an element cannot have the prefix 'xmlns'"));
        }
        self.open.push(Open {
            name,
            scope,
            entity_depth: input.entity_depth(),
        });
        input.check_held(self.names.len() + self.namespaces.held)?;
        input
            .bounds
            .check_markup_depth(self.open.len(), input.decoder.offset())?;
        Ok(empty)
    }

    #[inline(always)]
    fn read_attributes(
        &mut self,
        input: &mut Input,
        dtd: &mut Dtd,
        scan: &mut Scan,
    ) -> Result<bool, Fault> {
        self.attributes.clear();
        self.spelled.clear();
        loop {
            let spaced = input.space()?;
            match input.peek()? {
                Some(b'>') => {
                    input.advance(1);
                    return Ok(false);
                }
                Some(b'/') => {
                    input.advance(1);
                    return input.expect(">").map(|()| true);
                }
                _ if !spaced => return Err(input.expected("a space or the end of the tag")),
                _ => {}
            }
            let start = self.spelled.len();
            input.name_into(&mut self.spelled)?;
            let end = self.spelled.len();
            markup::equals(input)?;
            dtd.entities
                .attribute_value(input, scan, Place::Attribute, &mut self.spelled)?;
            self.attributes.push(Attribute {
                name: Spelled::new(start, end),
                value: end..self.spelled.len(),
                origin: Origin::Written,
            });
            input.check_held(self.spelled.len() + 2 * size_of_val(self.attributes.as_slice()))?;
        }
    }

    /// Collapses the spaces of tokens, and supplies default values (3.3.2, 3.3.3).
    fn apply_declarations(
        &mut self,
        name_start: usize,
        input: &Input,
        dtd: &mut Dtd,
    ) -> Result<(), Fault> {
        let Some(list) = dtd.attribute_lists.get(&self.names[name_start..]) else {
            return Ok(());
        };
        let mut given = vec![false; list.defaults.len()];
        for attribute in &mut self.attributes {
            let Some(declared) = list.declared.get(attribute.name.whole(&self.spelled)) else {
                continue;
            };
            if let Some(default) = declared.default {
                given[default] = true;
            }
            let value = &self.spelled[attribute.value.clone()];
            // A value that was not kept whole must still show that by its length.
            if declared.kind != Kind::Text && value.len() < LONGEST_VALUE && value.contains(' ') {
                let collapsed = collapse_spaces(value);
                if collapsed != value {
                    attribute.origin = Origin::Collapsed;
                }
                attribute.value = append(&mut self.spelled, &collapsed);
            }
        }
        for ((name, value), _) in list.defaults.iter().zip(given).filter(|(_, given)| !given) {
            dtd.entities.charge(input, name.len() + value.len())?;
            let (name, value) = (
                append(&mut self.spelled, name),
                append(&mut self.spelled, value),
            );
            self.attributes.push(Attribute {
                name: Spelled::new(name.start, name.end),
                value,
                origin: Origin::Default,
            });
        }
        Ok(())
    }

    #[inline]
    fn resolve_attributes(
        &mut self,
        input: &mut Input,
        dtd: &Dtd,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        for Attribute { name, value, .. } in &mut self.attributes {
            name.split(&self.spelled, input, scan);
            if let Some([] | [b':', ..]) =
                self.spelled.as_bytes()[name.start..name.end].strip_prefix(b"xmlns")
            {
                let whole = name.whole(&self.spelled);
                let prefix = whole.strip_prefix("xmlns:").unwrap_or_default();
                name.bound = DECLARATIONS;
                let bound =
                    self.namespaces
                        .bind(prefix, &self.spelled[value.clone()], input.version_1_1);
                bound.map_err(|why| {
                    input.fault(&NAMESPACE, format_args!("'{}' {why}", brief(whole)))
                })?;
            }
        }
        for attribute in &mut self.attributes {
            attribute
                .name
                .resolve(&self.spelled, &mut self.namespaces, input, dtd, scan)?;
            // Looking for a repeat compares namespaces, and a short prefix can stand for a huge
            // one. Those of ordinary length, under 128 bytes, are free.
            if let steps @ 4.. = self.namespaces.uri(attribute.name.bound).len() / 32 {
                scan.work(steps as u64, input.offset())?;
            }
        }
        match self.repeated_attribute() {
            Some(local) => Err(input.fault(
                &REPEATED_ATTRIBUTE,
                format_args!("the attribute '{}' is given twice", brief(local)),
            )),
            None => Ok(()),
        }
    }

    #[inline]
    fn repeated_attribute(&self) -> Option<&str> {
        if self.attributes.len() > COMPARED_IN_PAIRS {
            let mut names: Vec<_> = self
                .attributes
                .iter()
                .map(|attribute| self.attribute_name(attribute))
                .collect();
            names.sort_unstable();
            return names
                .windows(2)
                .find(|pair| pair[0] == pair[1])
                .map(|pair| pair[0].local);
        }
        // The length and the last byte tell most names apart.
        let outline = |Attribute { name, .. }: &Attribute| {
            (name.end - name.local, self.spelled.as_bytes()[name.end - 1])
        };
        for (index, attribute) in self.attributes.iter().enumerate().skip(1) {
            let mut alike = self.attributes[..index]
                .iter()
                .filter(|other| outline(other) == outline(attribute));
            if alike.any(|other| self.attribute_name(other) == self.attribute_name(attribute)) {
                return Some(self.attribute_name(attribute).local);
            }
        }
        None
    }

    /// After `</`. The element stays open until [`Self::close`], so that its name can be given.
    #[inline]
    pub(super) fn end(&self, input: &mut Input) -> Result<(), Fault> {
        if !self.began_here(input) {
            return Err(input.fault(&BAD_ENTITY, "it ends an element that began outside it"));
        }
        let open = self.qualified_name();
        if let Some([b'>', ..]) = input.rest().strip_prefix(open.as_bytes()) {
            input.advance(open.len() + 1);
            return Ok(());
        }
        let found = input.name()?;
        if found != open && input.peek()?.is_some() {
            let text = format_args!(
                "the end tag </{}> does not match the open <{}>",
                brief(&found),
                brief(open)
            );
            return Err(input.fault(&MISMATCHED_TAG, text));
        }
        input.space()?;
        input.expect(">")
    }

    #[inline]
    pub(super) fn close(&mut self) {
        if let Some(open) = self.open.pop() {
            self.names.truncate(open.name.start);
            self.namespaces.restore(open.scope);
        }
    }
}

fn append(buffer: &mut String, text: &str) -> Range<usize> {
    buffer.push_str(text);
    buffer.len() - text.len()..buffer.len()
}
