//! All use of the crate `xsd-schema`: compiling a [`Plan`], and keeping the result for other files.

mod cost;
mod run;

use std::cell::RefCell;
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use roxmltree::NS_XML_URI;
use xsd_schema::validation::{SchemaValidator, ValidationFlags};
use xsd_schema::{
    EmbeddedLoader, LocationRequest, SchemaError, SchemaLoader, SchemaResolver, SchemaResult,
    SchemaSet, SchemaSetBuilder, XsdVersion,
};

use super::document::Document;
use super::needs::Needs;
use super::plan::Plan;
use crate::parse::xml::library::as_clause;
use crate::parse::xml::{Reader, SCHEMA_UNUSABLE};
use crate::source::{Fault, Scan};

/// How many compiled schemas a thread keeps.
const KEPT: usize = 16;
/// A compiled schema remembers every name that it meets, and is dropped when they take this much.
const MOST_NAME_BYTES: usize = 8 << 20;
/// The crate's own copy of the schema for `xml:lang` and its kin.
const XML_SCHEMA: &str = "embedded://xml.xsd";
/// The loader refuses this address. Left alone, a location would be looked for on the disk.
const NOWHERE: &str = "library:///nowhere";

self_cell::self_cell!(
    struct Compiled {
        owner: SchemaSet,
        #[covariant]
        dependent: SchemaValidator,
    }
);

thread_local! {
    /// The latest used is last. A compiled schema cannot pass between threads, so each has its own.
    static COMPILED: RefCell<Vec<(Plan, Result<Compiled, Fault>)>> = RefCell::default();
}

pub(super) fn apply(
    plan: &Plan,
    needs: &Needs,
    reader: Reader,
    scan: &mut Scan,
) -> Result<(), Fault> {
    // The schema is out of the list while it is in use, so a panic leaves nothing half changed.
    let attempt = AssertUnwindSafe(|| {
        let compiled = take(plan).unwrap_or_else(|| compile(plan));
        let result = match &compiled {
            Ok(compiled) => run::validate(compiled, plan, needs, reader, scan),
            Err(fault) => Err(fault.clone()),
        };
        keep(plan, compiled);
        result
    });
    catch_unwind(attempt).unwrap_or_else(|_| Err(unusable(plan, "the validator failed on it")))
}

fn take(plan: &Plan) -> Option<Result<Compiled, Fault>> {
    COMPILED.with_borrow_mut(|kept| {
        let index = kept.iter().position(|(other, _)| other == plan)?;
        Some(kept.remove(index).1)
    })
}

fn keep(plan: &Plan, compiled: Result<Compiled, Fault>) {
    let names = |compiled: &Compiled| compiled.borrow_owner().name_table.heap_bytes();
    if compiled.as_ref().map_or(0, names) > MOST_NAME_BYTES {
        return;
    }
    COMPILED.with_borrow_mut(|kept| {
        if kept.len() == KEPT {
            drop(kept.remove(0));
        }
        kept.push((plan.clone(), compiled));
    });
}

fn compile(plan: &Plan) -> Result<Compiled, Fault> {
    let set = compile_set(plan).map_err(|error| {
        let mut why = as_clause(&error.to_string());
        for (index, document) in plan.documents.iter().enumerate() {
            why = why.replace(&address(index), &document.name());
        }
        unusable(plan, &why)
    })?;
    Ok(Compiled::new(set, |set| {
        SchemaValidator::new(set, ValidationFlags::empty())
    }))
}

fn compile_set(plan: &Plan) -> SchemaResult<SchemaSet> {
    let documents = plan.documents.iter().cloned().enumerate();
    let loader = Loader(documents.map(|(at, it)| (address(at), it)).collect());
    let links: HashMap<_, _> = plan
        .links
        .iter()
        .map(|((from, location), to)| ((address(*from), location.clone()), address(*to)))
        .collect();
    let rewrite = move |request: &LocationRequest<'_>, _: &SchemaResolver| {
        let location = request.location.trim();
        let link = links.get(&(request.base_uri.to_owned(), location.to_owned()));
        Some(match link {
            Some(target) => target.clone(),
            None if request.namespace == Some(NS_XML_URI) => XML_SCHEMA.to_owned(),
            None if request.kind.is_none() => location.to_owned(),
            None => NOWHERE.to_owned(),
        })
    };
    let mut resolver = SchemaResolver::with_loader(Box::new(loader));
    resolver.catalog_mut().add(NS_XML_URI, XML_SCHEMA);
    resolver.set_location_rewriter(rewrite);
    let mut builder = SchemaSetBuilder::with_resolver(resolver, XsdVersion::V1_0);
    for root in &plan.roots {
        builder.try_add(&address(*root))?;
    }
    Ok(builder.compile()?.into_schema_set())
}

/// The compiler never sees a path, so it can open nothing by itself.
fn address(index: usize) -> String {
    format!("library:///{index}.xsd")
}

/// `why` is a clause.
fn unusable(plan: &Plan, why: &str) -> Fault {
    let text = format!(
        "The document was not fully validated, because its schema ({}) cannot be used: {why}.",
        plan.describe()
    );
    SCHEMA_UNUSABLE.at(0, text)
}

#[derive(Debug)]
struct Loader(HashMap<String, Arc<Document>>);

impl SchemaLoader for Loader {
    fn load(&self, location: &str) -> SchemaResult<String> {
        match self.0.get(location) {
            Some(document) => Ok(document.text.clone()),
            None if location == XML_SCHEMA => EmbeddedLoader.load(location),
            None => Err(SchemaError::resolution("the file is not at hand")),
        }
    }

    fn can_load(&self, _: &str) -> bool {
        true
    }
}
