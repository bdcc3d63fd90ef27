//! Chooses the files of the library that together make the schema of one document.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use roxmltree::NS_XML_URI;

use super::document::{Directive, Document, XSD};
use super::needs::{INSTANCE, Needs};
use crate::parse::xml::library::{self, Library, Reference};
use crate::source::Fault;

/// Documents are known by their places in `documents`.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Plan {
    pub documents: Vec<Arc<Document>>,
    /// Those that no directive's location leads to.
    pub roots: Vec<usize>,
    /// For a document and a location in it, the document that is meant.
    pub links: BTreeMap<(usize, String), usize>,
    /// The first document of each namespace.
    pub namespaces: BTreeMap<String, usize>,
}

struct Planner<'p> {
    library: &'p Library,
    plan: Plan,
    /// How many documents have had their directives followed.
    followed: usize,
}

type Found = Result<Option<Arc<Document>>, Fault>;

impl Plan {
    pub(super) fn new(needs: &Needs, library: &Library) -> Result<Self, Fault> {
        let mut planner = Planner {
            library,
            plan: Self::default(),
            followed: 0,
        };
        let root = needs.root_namespace();
        // Where the root has no schema of its own, that of any other namespace may import one.
        let may_matter = |namespace: &&str| needs.is_used(namespace) || !needs.is_named(root);
        for namespace in needs.named().filter(may_matter) {
            let mut locations: Vec<_> = needs.locations(namespace).collect();
            locations.sort_by_cached_key(|location| Reverse(version(location)));
            for location in locations {
                let reference = Reference::to(location, None);
                let found = planner.by_location(reference, &[namespace])?;
                planner.add_root(found);
            }
        }
        planner.follow_directives()?;
        for namespace in std::iter::once(root).chain(needs.used()) {
            if !planner.plan.covers(namespace) && !is_built_in(namespace) {
                let element = (namespace == root).then(|| needs.root_name());
                let found = planner.by_namespace(namespace, element)?;
                planner.add_root(found);
                planner.follow_directives()?;
            }
            if !planner.plan.covers(root) {
                break;
            }
        }
        Ok(planner.plan)
    }

    pub(super) fn covers(&self, namespace: &str) -> bool {
        self.namespaces.contains_key(namespace)
    }

    /// Whether a schema that is not here may declare things in a namespace. Elements in no
    /// namespace are usually declared locally, by a schema that has one.
    pub(super) fn lacks(&self, namespace: &str, needs: &Needs) -> bool {
        let could_have_schema = !namespace.is_empty() || needs.is_named(namespace);
        could_have_schema && !self.covers(namespace) && !is_built_in(namespace)
    }

    /// The name of the first file of each namespace.
    pub(super) fn describe(&self) -> String {
        let mut firsts: Vec<_> = self.namespaces.values().collect();
        firsts.sort_unstable();
        let names = firsts.iter().map(|index| self.documents[**index].name());
        names.collect::<Vec<_>>().join(", ")
    }
}

impl Planner<'_> {
    /// The first of the files that a reference may mean to have one of these target namespaces.
    fn by_location(&self, reference: Reference, namespaces: &[&str]) -> Found {
        let mut fault = None;
        for path in self.library.find(reference) {
            match self.library.shelf.document(&path) {
                Ok(found) if namespaces.contains(&&*found.namespace) => return Ok(Some(found)),
                Ok(_) => {}
                Err(unusable) => fault = fault.or(Some(unusable)),
            }
        }
        fault.map_or(Ok(None), Err)
    }

    /// Of several, one that is no module of another, that declares `element`, and that is the
    /// latest version. To have no namespace says nothing of a vocabulary, so it finds nothing.
    fn by_namespace(&self, namespace: &str, element: Option<&str>) -> Found {
        if namespace.is_empty() {
            return Ok(None);
        }
        let shelf = &self.library.shelf;
        // A catalogue may list other things than schemas under a namespace.
        let listed = self.library.listed(namespace);
        let mut listed = listed.iter().filter_map(|path| shelf.document(path).ok());
        if let Some(found) = listed.find(|found| found.namespace == namespace) {
            return Ok(Some(found));
        }
        let read = |path: &PathBuf| shelf.document(path);
        let all = shelf.of_namespace(self.library, namespace).iter().map(read);
        let all = all.collect::<Result<Vec<_>, _>>()?;
        let best = all.iter().min_by_key(|found| {
            let is_module = all.iter().any(|other| other.includes(found));
            let declares = element.is_some_and(|name| found.declares_element(name));
            let versions = (
                version(&found.name()),
                version(&found.path.to_string_lossy()),
            );
            (is_module, !declares, Reverse(versions))
        });
        Ok(best.cloned())
    }

    fn add_root(&mut self, found: Option<Arc<Document>>) {
        if let Some(document) = found {
            let index = self.add_for_namespace(document);
            if !self.plan.roots.contains(&index) {
                self.plan.roots.push(index);
            }
        }
    }

    /// A rival that is already chosen stands in for the document.
    fn add_for_namespace(&mut self, document: Arc<Document>) -> usize {
        let first = self.plan.namespaces.get(&document.namespace);
        if let Some(&first) = first
            && self.plan.documents[first].is_rival_of(&document)
        {
            return first;
        }
        let namespace = document.namespace.clone();
        let index = self.add(document);
        self.plan.namespaces.entry(namespace).or_insert(index);
        index
    }

    fn add(&mut self, document: Arc<Document>) -> usize {
        let documents = &mut self.plan.documents;
        let known = documents.iter().position(|it| it.path == document.path);
        known.unwrap_or_else(|| {
            documents.push(document);
            documents.len() - 1
        })
    }

    fn follow_directives(&mut self) -> Result<(), Fault> {
        while let Some(document) = self.plan.documents.get(self.followed).cloned() {
            for directive in &document.directives {
                let (location, target) = match directive {
                    Directive::Include { location } => {
                        (location, self.include(&document, location).map(Some)?)
                    }
                    Directive::Import {
                        namespace,
                        location: Some(location),
                    } => (location, self.import(&document, namespace, location)?),
                    Directive::Import { namespace, .. } => {
                        if !self.plan.covers(namespace) && !is_built_in(namespace) {
                            self.add_root(self.by_namespace(namespace, None)?);
                        }
                        continue;
                    }
                };
                let link = target.map(|target| ((self.followed, location.clone()), target));
                self.plan.links.extend(link);
            }
            self.followed += 1;
        }
        Ok(())
    }

    fn include(&mut self, from: &Document, location: &str) -> Result<usize, Fault> {
        let reference = Reference::to(location, Some(&from.path));
        match self.by_location(reference, &[&from.namespace, ""])? {
            Some(found) => Ok(self.add(found)),
            None => Err(library::missing("the schema", reference)),
        }
    }

    /// `None` for a namespace that the validator knows by itself.
    fn import(
        &mut self,
        from: &Document,
        namespace: &str,
        location: &str,
    ) -> Result<Option<usize>, Fault> {
        if is_built_in(namespace) {
            return Ok(None);
        }
        let reference = Reference::to(location, Some(&from.path));
        let found = match self.by_location(reference, &[namespace])? {
            Some(found) => found,
            None if self.plan.covers(namespace) => {
                return Ok(Some(self.plan.namespaces[namespace]));
            }
            None => self
                .by_namespace(namespace, None)?
                .ok_or_else(|| library::missing("the schema", reference))?,
        };
        Ok(Some(self.add_for_namespace(found)))
    }
}

fn is_built_in(namespace: &str) -> bool {
    [XSD, INSTANCE, NS_XML_URI].contains(&namespace)
}

/// The numbers in a name, by which `mods-3-10.xsd` comes after `mods-3-8.xsd`.
fn version(name: &str) -> Vec<u64> {
    let numbers = name.split(|c: char| !c.is_ascii_digit());
    numbers.filter_map(|digits| digits.parse().ok()).collect()
}
