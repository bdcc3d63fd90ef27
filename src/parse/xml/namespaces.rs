//! The prefixes that are in scope (Namespaces in XML, sections 3 and 6).

use std::collections::HashMap;

const XML: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS: &str = "http://www.w3.org/2000/xmlns/";
const RECENT_SLOTS: usize = 128;
/// What a binding is taken to occupy in memory beyond its text.
const BINDING_COST: usize = 192;

/// The place of a binding among those in scope.
pub(super) type Bound = usize;
pub(super) const NO_NAMESPACE: Bound = 0;
/// The namespace of the attributes that declare namespaces.
pub(super) const DECLARATIONS: Bound = 1;

struct Binding {
    prefix: String,
    uri: String,
    shadows: Option<Bound>,
}

impl Binding {
    fn size(&self) -> usize {
        2 * self.prefix.len() + self.uri.len() + BINDING_COST
    }
}

pub(super) struct Namespaces {
    bindings: Vec<Binding>,
    by_prefix: HashMap<String, Bound>,
    /// Prefixes that were looked up lately, which spares hashing nearly all of them.
    recent: [Option<Bound>; RECENT_SLOTS],
    default: Bound,
    /// The memory that the bindings take.
    pub held: usize,
}

impl Default for Namespaces {
    fn default() -> Self {
        let recent = [None; RECENT_SLOTS];
        let mut scope = Self {
            bindings: Vec::new(),
            by_prefix: HashMap::new(),
            recent,
            default: NO_NAMESPACE,
            held: 0,
        };
        for (prefix, uri) in [("", ""), ("xmlns", XMLNS), ("xml", XML)] {
            scope.push(prefix, uri);
        }
        scope
    }
}

impl Namespaces {
    /// Binds `prefix`, which is empty for the default namespace, or says what is wrong with that.
    pub(super) fn bind(
        &mut self,
        prefix: &str,
        uri: &str,
        version_1_1: bool,
    ) -> Result<(), &'static str> {
        if prefix == "xmlns" || uri == XMLNS || (prefix == "xml") != (uri == XML) {
            return Err("binds a reserved prefix or namespace");
        } else if uri.is_empty() && !prefix.is_empty() && !version_1_1 {
            return Err("binds a prefix to no namespace");
        }
        self.push(prefix, uri);
        Ok(())
    }

    /// Binds a prefix whose namespace cannot be known to one that no other prefix has.
    pub(super) fn bind_unknown(&mut self, prefix: &str) -> Bound {
        self.push(prefix, &format!("unknown {prefix}"));
        self.bindings.len() - 1
    }

    fn push(&mut self, prefix: &str, uri: &str) {
        let bound = self.bindings.len();
        let shadows = if prefix.is_empty() {
            Some(std::mem::replace(&mut self.default, bound))
        } else {
            self.recent[slot(prefix)] = Some(bound);
            self.by_prefix.insert(prefix.to_owned(), bound)
        };
        let binding = Binding {
            prefix: prefix.to_owned(),
            uri: uri.to_owned(),
            shadows,
        };
        self.held += binding.size();
        self.bindings.push(binding);
    }

    /// What to give to [`Self::restore`] to come back to this scope.
    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.bindings.len()
    }

    #[inline]
    pub(super) fn restore(&mut self, mark: usize) {
        while self.bindings.len() > mark {
            self.pop();
        }
    }

    fn pop(&mut self) {
        let Some(binding) = self.bindings.pop() else {
            return;
        };
        self.held -= binding.size();
        self.recent[slot(&binding.prefix)] = None;
        match binding.shadows {
            Some(outer) if binding.prefix.is_empty() => self.default = outer,
            Some(outer) => drop(self.by_prefix.insert(binding.prefix, outer)),
            None => drop(self.by_prefix.remove(&binding.prefix)),
        }
    }

    #[inline]
    pub(super) fn default_namespace(&self) -> Bound {
        self.default
    }

    #[inline]
    pub(super) fn resolve(&mut self, prefix: &str) -> Option<Bound> {
        let recent = &mut self.recent[slot(prefix)];
        if recent.is_none_or(|bound| self.bindings[bound].prefix != prefix) {
            *recent = self.by_prefix.get(prefix).copied();
        }
        recent.filter(|bound| !self.bindings[*bound].uri.is_empty())
    }

    /// As [`Self::resolve`] and [`Self::uri`], for a prefix that is seldom asked for.
    pub(super) fn look_up(&self, prefix: &str) -> Option<&str> {
        self.by_prefix.get(prefix).map(|bound| self.uri(*bound))
    }

    #[inline]
    pub(super) fn uri(&self, bound: Bound) -> &str {
        &self.bindings[bound].uri
    }
}

#[inline]
fn slot(prefix: &str) -> usize {
    prefix.bytes().fold(0usize, |hash, byte| {
        hash.wrapping_mul(31).wrapping_add(byte.into())
    }) % RECENT_SLOTS
}
