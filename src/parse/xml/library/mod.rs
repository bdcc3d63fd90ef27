//! The DTDs and schemas that the user has put at hand, in folders and through catalogues.
//!
//! This is the only way by which reading XML opens another file. What a document names is never
//! used as a path: it is looked up in the catalogues, and among the names of the files in the
//! folders.

mod catalog;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use catalog::Catalogs;

use super::schema::Shelf;
use super::{SCHEMA_NOT_APPLIED, SCHEMA_UNUSABLE, chars};
use crate::Error;
use crate::parse::xml_tree;
use crate::source::Fault;

/// The most bytes of an address that a message quotes.
const QUOTED_LOCATION: usize = 300;
/// The most bytes of another message that one quotes. Half is from its start and half from its end.
const QUOTED_MESSAGE: usize = 400;

#[derive(Debug, Default)]
pub(crate) struct Library {
    /// With their links resolved.
    folders: Vec<PathBuf>,
    catalogs: Catalogs,
    /// What the folders hold, by name in lower case. They are walked when XML first needs them.
    by_name: OnceLock<HashMap<String, Vec<PathBuf>>>,
    pub(super) shelf: Shelf,
}

/// How one file names another.
#[derive(Clone, Copy)]
pub(super) struct Reference<'r> {
    pub public: Option<&'r str>,
    pub location: &'r str,
    /// The file of the library that says so; `None` for the document.
    pub base: Option<&'r Path>,
}

impl<'r> Reference<'r> {
    pub(super) fn to(location: &'r str, base: Option<&'r Path>) -> Self {
        Self {
            public: None,
            location,
            base,
        }
    }
}

impl Library {
    pub(crate) fn open(folders: &[PathBuf], catalogs: &[PathBuf]) -> Result<Self, Error> {
        let resolve = |folder: &PathBuf| {
            let resolved = fs::read_dir(folder).and_then(|_| folder.canonicalize());
            resolved.map_err(|error| Error::from(error).in_file(folder))
        };
        Ok(Self {
            folders: folders.iter().map(resolve).collect::<Result<_, _>>()?,
            catalogs: Catalogs::load(catalogs)?,
            ..Self::default()
        })
    }

    /// The files that a reference may mean, the likeliest first.
    pub(super) fn find(&self, reference: Reference) -> impl Iterator<Item = PathBuf> {
        let listed = self.catalogs.find(reference.location, reference.public);
        let beside = std::iter::once_with(move || self.beside(reference)).flatten();
        let named = std::iter::once_with(move || self.named(reference.location)).flatten();
        listed.into_iter().chain(beside).chain(named)
    }

    /// The files that the catalogues give for an address.
    pub(super) fn listed(&self, address: &str) -> Vec<PathBuf> {
        self.catalogs.find(address, None)
    }

    /// The files in the folders whose names, in lower case, end so.
    pub(super) fn files_ending_in(&self, ending: &str) -> Vec<PathBuf> {
        let named = self
            .by_name()
            .iter()
            .filter(|(name, _)| name.ends_with(ending));
        let mut files: Vec<_> = named
            .flat_map(|(_, files)| files)
            .filter_map(|file| file_within(file, &self.folders))
            .collect();
        files.sort_by_cached_key(|file| {
            let folder = self.folders.iter().position(|it| file.starts_with(it));
            (folder, file.clone())
        });
        files.dedup();
        files
    }

    /// A DTD or a schema of the library may name its own modules by their paths.
    fn beside(&self, reference: Reference) -> Option<PathBuf> {
        let path = catalog::local_path(reference.base?.parent()?, reference.location)?;
        file_within(&path, self.folders.iter().chain(self.catalogs.folders()))
    }

    /// Of several files with the name, the one whose path ends most like the location comes first.
    fn named(&self, location: &str) -> Vec<PathBuf> {
        let path = catalog::decoded(location.split(['?', '#']).next().unwrap_or_default());
        let segments = || path.rsplit(['/', '\\']);
        let name = segments().next().unwrap_or_default().to_lowercase();
        let mut found: Vec<_> = self.by_name().get(&name).into_iter().flatten().collect();
        found.sort_by_key(|file| {
            let pairs = file.iter().rev().zip(segments());
            Reverse(pairs.take_while(|(ours, theirs)| ours == theirs).count())
        });
        let admitted = |file: &PathBuf| file_within(file, &self.folders);
        found.into_iter().filter_map(admitted).collect()
    }

    /// Files of one name stand in the order of the folders, and then the shallowest first.
    fn by_name(&self) -> &HashMap<String, Vec<PathBuf>> {
        self.by_name.get_or_init(|| {
            let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
            for file in self.folders.iter().flat_map(|folder| walk(folder)) {
                let files = by_name.entry(file_name(&file).to_lowercase());
                files.or_default().push(file);
            }
            by_name
        })
    }
}

/// All that lies in a folder and under it. No link is followed.
fn walk(folder: &Path) -> Vec<PathBuf> {
    let (mut pending, mut files) = (vec![folder.to_owned()], Vec::new());
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                pending.push(entry.path());
            } else {
                files.push(entry.path());
            }
        }
    }
    files.sort_by_cached_key(|file| (file.iter().count(), file.clone()));
    files
}

/// The real path, if it is that of a regular file in one of `folders`.
fn file_within<'f>(path: &Path, folders: impl IntoIterator<Item = &'f PathBuf>) -> Option<PathBuf> {
    let real = path.canonicalize().ok()?;
    let is_inside = folders.into_iter().any(|folder| real.starts_with(folder));
    (is_inside && real.is_file()).then_some(real)
}

pub(super) fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

/// The text of a file that [`Library::find`] gave, in whatever encoding it was saved: with line
/// feeds for line ends, and without its XML declaration (4.3.1).
pub(super) fn read(path: &Path) -> Result<String, Fault> {
    let mut text = xml_tree::read_text(path).map_err(|error| {
        let line = error.line().map(|line| format!("on line {line}, "));
        unusable(path, &(line.unwrap_or_default() + error.cause()))
    })?;
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if let Some(rest) = text.trim_start().strip_prefix("<?xml")
        && rest.starts_with([' ', '\t', '\n'])
        && let Some(end) = text.find("?>")
    {
        text.drain(..end + "?>".len());
    }
    match chars::find_forbidden(&text, false) {
        Some(_) => Err(unusable(path, "it has a character that XML forbids")),
        None => Ok(text),
    }
}

/// A file of the library is at fault, which says nothing of the document. `why` is a clause.
pub(super) fn unusable(path: &Path, why: &str) -> Fault {
    let text = format!(
        "The document was not fully validated, because {} cannot be used: {}.",
        file_name(path),
        why.trim_end_matches('.')
    );
    SCHEMA_UNUSABLE.at(0, text)
}

/// Makes a sentence, of any length, fit to follow a colon in a message.
pub(super) fn as_clause(sentence: &str) -> String {
    let mut clause = sentence.trim_end_matches('.').to_owned();
    if clause.len() > QUOTED_MESSAGE {
        let from = clause.floor_char_boundary(QUOTED_MESSAGE / 2);
        let to = clause.floor_char_boundary(clause.len() - QUOTED_MESSAGE / 2);
        clause.replace_range(from..to, "...");
    }
    // A word in capitals stays as it is.
    if let [b'A'..=b'Z', b'a'..=b'z', ..] = clause.as_bytes() {
        clause[..1].make_ascii_lowercase();
    }
    clause
}

/// Says what to download. `what` is such as "the DTD".
pub(super) fn missing(what: &str, reference: Reference) -> Fault {
    let quoted = |text: &str| text[..text.floor_char_boundary(QUOTED_LOCATION)].to_owned();
    let mut wanted = format!("{what} {}", quoted(reference.location));
    if let Some(public) = reference.public {
        wanted += &format!(" ({})", quoted(public));
    }
    if let Some(base) = reference.base {
        wanted += &format!(", which {} needs,", file_name(base));
    }
    let verb = if reference.location.contains("://") {
        "Download"
    } else {
        "Find"
    };
    let text = format!(
        "The document was not fully validated, because {wanted} is not at hand. {verb} it, and \
         give its folder with --schemas or list it in a --catalog."
    );
    SCHEMA_NOT_APPLIED.at(0, text)
}
