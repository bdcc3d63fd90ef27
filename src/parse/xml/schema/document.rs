//! The files of the library that are schemas, each read once.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::parse::xml::library::{self, Library};
use crate::parse::xml::{Event, Reader, Tag};
use crate::source::{Fault, Limits, Scan};

pub(super) const XSD: &str = "http://www.w3.org/2001/XMLSchema";

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Document {
    pub path: PathBuf,
    /// Its target namespace; empty for none.
    pub namespace: String,
    /// The kinds and the names of what it declares at the top level.
    pub components: HashSet<(String, String)>,
    pub directives: Vec<Directive>,
    /// As plain XML, with its entities expanded and each element on the line that it had.
    pub text: String,
}

/// How one schema draws on another.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Directive {
    /// Also a redefinition.
    Include { location: String },
    Import {
        namespace: String,
        location: Option<String>,
    },
}

#[derive(Debug, Default)]
pub(in crate::parse::xml) struct Shelf {
    documents: Mutex<HashMap<PathBuf, Result<Arc<Document>, Fault>>>,
    by_namespace: OnceLock<HashMap<String, Vec<PathBuf>>>,
}

impl Shelf {
    pub(super) fn document(&self, path: &Path) -> Result<Arc<Document>, Fault> {
        let mut documents = self
            .documents
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let entry = documents.entry(path.to_owned());
        entry
            .or_insert_with(|| Document::read(path, true).map(Arc::new))
            .clone()
    }

    /// The files in the library's folders that are named `.xsd` and have this target namespace.
    pub(super) fn of_namespace(&self, library: &Library, namespace: &str) -> &[PathBuf] {
        let by_namespace = self.by_namespace.get_or_init(|| {
            let mut by_namespace: HashMap<_, Vec<_>> = HashMap::new();
            for path in library.files_ending_in(".xsd") {
                if let Ok(start) = Document::read(&path, false) {
                    by_namespace.entry(start.namespace).or_default().push(path);
                }
            }
            by_namespace
        });
        by_namespace.get(namespace).map_or(&[], Vec::as_slice)
    }
}

impl Document {
    /// Unless `is_wanted_whole`, only the root element's tag is read.
    fn read(path: &Path, is_wanted_whole: bool) -> Result<Self, Fault> {
        let (source, limits) = (library::read(path)?, Limits::default());
        let mut scan = Scan::new(&limits, true, source.len() as u64);
        let mut reader = Reader::new(source.as_bytes(), &limits).locating();
        let mut document = Self {
            path: path.to_owned(),
            ..Self::default()
        };
        let mut copy = Transcript::default();
        let unusable = |fault: Fault| library::unusable(path, &library::as_clause(&fault.text));
        while let Some(event) = reader.next(&mut scan).map_err(unusable)? {
            match event {
                Event::Start(tag) if tag.depth() == 1 && !tag.is(XSD, "schema") => {
                    return Err(library::unusable(path, "it is not an XML schema"));
                }
                Event::Start(tag) => {
                    document.note(&tag);
                    if !is_wanted_whole {
                        break;
                    }
                    copy.start(&tag);
                }
                Event::Text(text) => copy.text(text),
                Event::End(_) => copy.end(),
            }
        }
        document.text = copy.text;
        Ok(document)
    }

    fn note(&mut self, tag: &Tag) {
        let value = |name| tag.attribute(name).map(|value| value.trim().to_owned());
        match (tag.depth(), tag.name.local) {
            (1, _) => self.namespace = value("targetNamespace").unwrap_or_default(),
            (2, "import") => self.directives.push(Directive::Import {
                namespace: value("namespace").unwrap_or_default(),
                location: value("schemaLocation"),
            }),
            (2, "include" | "redefine") => self
                .directives
                .extend(value("schemaLocation").map(|location| Directive::Include { location })),
            (2, kind) => self
                .components
                .extend(value("name").map(|name| (kind.to_owned(), name))),
            _ => {}
        }
    }

    pub(super) fn name(&self) -> String {
        library::file_name(&self.path)
    }

    pub(super) fn declares_element(&self, name: &str) -> bool {
        self.components
            .contains(&("element".to_owned(), name.to_owned()))
    }

    /// Whether it includes a file that has the name of `other`.
    pub(super) fn includes(&self, other: &Self) -> bool {
        self.directives.iter().any(|directive| match directive {
            Directive::Include { location } => location.rsplit('/').next() == Some(&other.name()),
            Directive::Import { .. } => false,
        })
    }

    /// Whether the two are copies or versions of one schema, which cannot be compiled together.
    pub(super) fn is_rival_of(&self, other: &Self) -> bool {
        self.namespace == other.namespace
            && (self.path.file_name() == other.path.file_name()
                || !self.components.is_disjoint(&other.components))
    }
}

/// Writes events as XML again, for a compiler that reads neither other encodings nor entities.
#[derive(Default)]
struct Transcript {
    text: String,
    line_feeds: u64,
    open: Vec<String>,
}

impl Transcript {
    fn start(&mut self, tag: &Tag) {
        while self.line_feeds + 1 < tag.position.line {
            self.text("\n");
        }
        self.text.extend(["<", tag.qualified_name()]);
        for (name, value) in tag.spelled_attributes() {
            self.text.extend([" ", name, "=\""]);
            escape(value, &mut self.text);
            self.text.push('"');
        }
        self.text.push('>');
        self.open.push(tag.qualified_name().to_owned());
    }

    fn text(&mut self, text: &str) {
        for (index, line) in text.split('\n').enumerate() {
            if index > 0 {
                self.text.push('\n');
                self.line_feeds += 1;
            }
            escape(line, &mut self.text);
        }
    }

    fn end(&mut self) {
        let name = self.open.pop().unwrap_or_default();
        self.text.extend(["</", &name, ">"]);
    }
}

fn escape(text: &str, out: &mut String) {
    for c in text.chars() {
        match c {
            '<' | '>' | '&' | '"' | '\t' | '\n' | '\r' => out.push_str(&format!("&#{};", c as u8)),
            _ => out.push(c),
        }
    }
}
