//! Feeds the events of one document to the validator, and turns its errors into findings.

use std::cell::RefCell;
use std::collections::HashSet;

use xsd_schema::namespace::NamespaceContextSnapshot;
use xsd_schema::parser::location::SourceLocation;
use xsd_schema::validation::{
    ContentType, SchemaInfo, ValidationError, ValidationRuntime, ValidationSink, ValidationSubject,
    ValidationWarning,
};
use xsd_schema::{SchemaSet, TypeKey, XmlTypeCode};

use super::cost::Meter;
use super::{Compiled, unusable};
use crate::parse::xml::chars::SPACE;
use crate::parse::xml::entities::LONGEST_VALUE;
use crate::parse::xml::input::brief;
use crate::parse::xml::library::as_clause;
use crate::parse::xml::position::{MOST_VIOLATIONS, Position, Violations, value_too_long};
use crate::parse::xml::schema::needs::{INSTANCE, Needs};
use crate::parse::xml::schema::plan::Plan;
use crate::parse::xml::{Event, Name, Reader, SCHEMA_VIOLATION, Tag};
use crate::source::{Fault, Scan};

/// Text that has no type is only ever compared with a fixed value, so its start is enough.
const KEPT_OF_UNTYPED_TEXT: usize = 64 << 10;
/// What the validator keeps of an element that is open.
const HELD_PER_ELEMENT: usize = 1500;
/// The rules of XML Schema which say that an element, a type or an attribute has no declaration.
const UNDECLARED: [&str; 3] = ["cvc-elt.1", "cvc-elt.4.1", "cvc-assess-attr.1.2"];
const DANGLING_REFERENCE: &str = "cvc-id.1";

/// What the validator has said and has not yet been asked for.
#[derive(Default)]
struct Said {
    errors: Vec<ValidationError>,
    /// Values that a schema which is not at hand may well declare as IDs.
    likely_ids: HashSet<String>,
}

struct Sink<'r>(&'r RefCell<Said>);

impl ValidationSink for Sink<'_> {
    fn on_error(&mut self, error: ValidationError) {
        let mut said = self.0.borrow_mut();
        let quoted = error.message.split('\'').nth(1).unwrap_or_default();
        let is_excused = error.constraint == DANGLING_REFERENCE && said.likely_ids.contains(quoted);
        if !is_excused && said.errors.len() < MOST_VIOLATIONS {
            said.errors.push(error);
        }
    }

    fn on_warning(&mut self, _: ValidationWarning) {}
}

struct Open {
    position: Position,
    content: Option<ContentType>,
    meter: Option<Meter>,
    /// The bytes that the validator holds for it.
    held: usize,
    /// The prefixes outside it, if it declares any.
    outer_scope: Option<NamespaceContextSnapshot>,
}

struct Run<'r> {
    runtime: ValidationRuntime<'r, Sink<'r>>,
    said: &'r RefCell<Said>,
    set: &'r SchemaSet,
    plan: &'r Plan,
    needs: &'r Needs,
    open: Vec<Open>,
    scope: NamespaceContextSnapshot,
    held: usize,
    /// The IDs, and the references to them, that the validator keeps to the end.
    ids: u64,
    violations: Violations,
}

pub(super) fn validate(
    compiled: &Compiled,
    plan: &Plan,
    needs: &Needs,
    reader: Reader,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let (mut reader, said) = (reader.locating(), RefCell::default());
    let mut run = Run {
        runtime: compiled.borrow_dependent().start_run(Sink(&said)),
        said: &said,
        set: compiled.borrow_owner(),
        plan,
        needs,
        open: Vec::new(),
        scope: NamespaceContextSnapshot::default(),
        held: 0,
        ids: 0,
        violations: Violations::default(),
    };
    let mut knows_entities = false;
    while let Some(event) = reader.next(scan)? {
        match event {
            Event::Start(tag) => {
                if !std::mem::replace(&mut knows_entities, true) {
                    run.runtime
                        .set_unparsed_entities(tag.unparsed_entities().cloned().collect());
                }
                run.start(&tag, scan)?;
            }
            Event::Text(text) => run.text(text, scan)?,
            Event::End(_) => run.end(scan)?,
        }
        if run.violations.are_enough() {
            return Ok(());
        }
    }
    let ending = run.runtime.end_validation();
    let end = Position {
        offset: reader.offset(),
        ..Position::default()
    };
    run.report(end, None, scan)?;
    ending.map_err(|error| unusable(plan, &as_clause(&error.message)))
}

impl Run<'_> {
    fn start(&mut self, tag: &Tag, scan: &mut Scan) -> Result<(), Fault> {
        let (position, Name { local, namespace }) = (tag.position, tag.name);
        let outer_scope = self.enter_scope(tag, scan)?;
        self.locate(position);

        let is_foreign = self.plan.lacks(namespace, self.needs);
        let named_type = tag.attribute_in(INSTANCE, "type");
        let type_namespace = named_type.and_then(|name| tag.namespace_of(name));
        let lacking_type = type_namespace.filter(|name| self.plan.lacks(name, self.needs));
        // Without its schema, an element passes where any element may stand, whatever its type.
        let named_type = if is_foreign && lacking_type.is_some() {
            None
        } else {
            named_type
        };
        let nil = tag.attribute_in(INSTANCE, "nil");
        let info = self
            .runtime
            .validate_element(local, namespace, named_type, nil, &self.scope);
        if let Some(lacking) = is_foreign.then_some(namespace).or(lacking_type) {
            // A schema that is named could put its element in the place of another.
            self.stop_for_want_of(lacking, self.needs.is_named(lacking))?;
        }
        self.report(position, Some(tag.qualified_name()), scan)?;

        for (name, value) in tag.attributes() {
            match (name.namespace, name.local) {
                // The validator would refuse a second mention of a schema, as METS files make.
                (INSTANCE, "schemaLocation" | "noNamespaceSchemaLocation") => {}
                (INSTANCE, "type") if named_type.is_none() => {}
                _ => self.attribute(tag, name, value, is_foreign, scan)?,
            }
        }
        self.runtime.validate_end_of_attributes_novalue();
        self.report(position, Some(tag.qualified_name()), scan)?;

        // The validator copies the prefixes in scope for each element.
        let held = HELD_PER_ELEMENT + 2 * size_of_val(self.scope.bindings.as_slice());
        self.held += held;
        self.open.push(Open {
            position,
            content: info.content_type,
            meter: match info.content_type {
                Some(ContentType::TextOnly) => Meter::for_type(self.set, info.schema_type),
                _ => None,
            },
            held,
            outer_scope,
        });
        scan.work(1 + self.scope.bindings.len() as u64 / 8, position.offset)?;
        let names = self.set.name_table.heap_bytes();
        scan.check_block((self.held + names) as u64, position.offset)
    }

    /// Gives the scope to go back to, if the tag changes it.
    fn enter_scope(
        &mut self,
        tag: &Tag,
        scan: &mut Scan,
    ) -> Result<Option<NamespaceContextSnapshot>, Fault> {
        let (mut outer, names) = (None, &self.set.name_table);
        for (prefix, namespace) in tag.namespace_declarations() {
            scan.work(self.scope.bindings.len() as u64 / 8, tag.position.offset)?;
            outer.get_or_insert_with(|| self.scope.clone());
            let namespace = (!namespace.is_empty()).then(|| names.add(namespace));
            if prefix.is_empty() {
                self.scope.default_ns = namespace;
            } else {
                let (prefix, bindings) = (names.add(prefix), &mut self.scope.bindings);
                bindings.retain(|(bound, _)| *bound != prefix);
                bindings.extend(namespace.map(|namespace| (prefix, namespace)));
            }
        }
        Ok(outer)
    }

    fn attribute(
        &mut self,
        tag: &Tag,
        name: Name,
        value: &str,
        of_foreign_element: bool,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        if value.len() >= LONGEST_VALUE {
            return Err(value_too_long(tag.position, name.local));
        }
        let info = self
            .runtime
            .validate_attribute(name.local, name.namespace, value);
        // Its type is known only now, so this bounds how many such values there can be.
        if let Some(mut meter) = Meter::for_type(self.set, info.schema_type) {
            scan.work(meter.take(value).1, tag.position.offset)?;
        }
        let is_foreign = !name.namespace.is_empty() && self.plan.lacks(name.namespace, self.needs);
        if is_foreign {
            self.stop_for_want_of(name.namespace, false)?;
        }
        // METS refers to the ID of MODS and the xmlID of PREMIS.
        if (is_foreign || of_foreign_element) && name.local.to_ascii_lowercase().ends_with("id") {
            let likely_ids = &mut self.said.borrow_mut().likely_ids;
            self.ids += u64::from(likely_ids.insert(value.trim().to_owned()));
        } else if self.is_id_or_reference(&info) {
            self.ids += value.split_ascii_whitespace().count() as u64;
        }
        scan.check_entries(self.ids, tag.position.offset)?;
        self.report(tag.position, Some(tag.qualified_name()), scan)
    }

    fn is_id_or_reference(&self, info: &SchemaInfo) -> bool {
        let Some(TypeKey::Simple(key)) = info.schema_type else {
            return false;
        };
        matches!(
            self.set.get_type_code(key),
            Some(XmlTypeCode::Id | XmlTypeCode::IdRef | XmlTypeCode::IdRefs)
        )
    }

    fn text(&mut self, text: &str, scan: &mut Scan) -> Result<(), Fault> {
        let Some(open) = self.open.last_mut() else {
            return Ok(());
        };
        let is_space = SPACE.span(text.as_bytes(), true) == text.len();
        let (text, is_held) = match open.content {
            Some(ContentType::TextOnly) => (text, true),
            Some(ContentType::Empty | ContentType::ElementOnly) if is_space => (" ", false),
            // Any letter will do. The validator would take a no-break space for white space.
            Some(ContentType::Empty | ContentType::ElementOnly) => ("x", false),
            _ if open.held > KEPT_OF_UNTYPED_TEXT => return Ok(()),
            _ => (text, true),
        };
        let position = open.position;
        if is_held {
            let (memory, steps) = open.meter.as_mut().map_or((0, 0), |meter| meter.take(text));
            open.held += text.len() + memory;
            self.held += text.len() + memory;
            scan.work(steps, position.offset)?;
            scan.check_block(self.held as u64, position.offset)?;
        }
        self.locate(position);
        if is_space {
            self.runtime.validate_whitespace(text);
        } else {
            self.runtime.validate_text(text);
        }
        self.report(position, None, scan)
    }

    fn end(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        let Some(open) = self.open.pop() else {
            return Ok(());
        };
        self.locate(open.position);
        self.runtime.validate_end_element_novalue();
        self.held -= open.held;
        if let Some(outer) = open.outer_scope {
            self.scope = outer;
        }
        self.report(open.position, None, scan)
    }

    /// The validator gives this back with an error, even one that it finds much later.
    fn locate(&mut self, position: Position) {
        self.runtime.set_location(SourceLocation {
            base_uri: String::new(),
            line: position.line as usize,
            column: position.column as usize,
        });
    }

    /// Ends validation if the latest errors could all be cured by the schema of `namespace`.
    fn stop_for_want_of(&self, namespace: &str, cures_any: bool) -> Result<(), Fault> {
        let errors = &self.said.borrow().errors;
        let is_cured =
            |error: &ValidationError| cures_any || UNDECLARED.contains(&error.constraint);
        if !errors.is_empty() && errors.iter().all(is_cured) {
            return Err(self.needs.missing(namespace));
        }
        Ok(())
    }

    /// Reports what the validator has said since it was last asked.
    fn report(
        &mut self,
        near: Position,
        element: Option<&str>,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        if self.said.borrow().errors.is_empty() {
            return Ok(());
        }
        for error in std::mem::take(&mut self.said.borrow_mut().errors) {
            let mut text = as_clause(&error.message);
            // Only the rules of this name are about documents. The rest are about the schema.
            if !error.constraint.starts_with("cvc-") {
                return Err(unusable(self.plan, &text));
            }
            if let Some(ValidationSubject::Attribute(name)) = error.subject()
                && !text.contains(&format!("ttribute '{}'", name.local_name()))
            {
                text = format!("in the attribute '{}', {text}", brief(name.local_name()));
            }
            let position = error.location.as_ref().map_or(near, |location| Position {
                line: location.line as u64,
                column: location.column as u64,
                ..near
            });
            let element = element.or_else(|| error.element_path()?.rsplit('/').next());
            let element = element.unwrap_or(self.needs.root_name());
            let fault = position.fault(&SCHEMA_VIOLATION, element, text);
            self.violations.report(scan, fault);
        }
        Ok(())
    }
}
