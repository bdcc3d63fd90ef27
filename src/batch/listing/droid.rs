//! The CSV that DROID exports with one row for each file, which demystify reads.

use std::io::ErrorKind::{NotFound, PermissionDenied};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use super::{Listing, absolute, csv_row, matches, mime_type, modified, size, version};
use crate::batch::concern::Condition;
use crate::batch::inputs::Named;
use crate::batch::{Batch, Concern};
use crate::write::url;
use crate::{Basis, Checksum, DateTime, Error, ErrorKind, FitsOutput};

/// The strongest first.
const HASH_COLUMNS: [(Checksum, &str); 3] = [
    (Checksum::Sha256, "SHA256_HASH"),
    (Checksum::Sha1, "SHA1_HASH"),
    (Checksum::Md5, "MD5_HASH"),
];

pub(super) struct Droid {
    hash: Option<(Checksum, &'static str)>,
    /// The folders that were named. Those above them get no row.
    roots: Vec<PathBuf>,
    /// The folders round the last file, outermost first, with the IDs of their rows.
    open: Vec<(PathBuf, u64)>,
    last_id: u64,
}

/// The cells that do not follow from the path.
#[derive(Default)]
struct Resource<'a> {
    method: &'a str,
    status: &'a str,
    size: String,
    kind: &'a str,
    modified: Option<DateTime>,
    is_misnamed: bool,
    digest: &'a str,
    /// The PUID, MIME type, name and version of each. `None` where none were looked for.
    formats: Option<Vec<[&'a str; 4]>>,
}

const FOLDER: &str = "Folder";

impl Droid {
    pub(super) fn new(batch: &Batch) -> Result<Self, Error> {
        let wanted = batch.fits.checksums();
        let hash = HASH_COLUMNS
            .into_iter()
            .find(|(algorithm, _)| wanted.contains(algorithm));
        if hash.is_none() && !wanted.is_empty() {
            return Err(Error::invalid(
                "DROID's CSV holds a checksum in md5, sha1 or sha256, and no other",
            ));
        }
        let roots = batch.inputs.iter().filter_map(|input| match input {
            Named::Path(path) if path.is_dir() => Some(absolute(path)),
            _ => None,
        });
        Ok(Self {
            hash,
            roots: roots.collect(),
            open: Vec::new(),
            last_id: 0,
        })
    }

    /// The file's row, after those of its folders that have none yet.
    fn rows(&mut self, path: &Path, file: Resource) -> String {
        let path = absolute(path);
        self.open
            .retain(|(folder, _)| path.starts_with(folder) && path != *folder);
        let innermost = self.open.last().map(|(folder, _)| folder.as_path());
        let entered: Vec<_> = path
            .ancestors()
            .skip(1)
            .take_while(|folder| Some(*folder) != innermost)
            .filter(|folder| self.roots.iter().any(|root| folder.starts_with(root)))
            .filter(|folder| folder.is_dir())
            .collect();
        let mut rows = String::new();
        for folder in entered.into_iter().rev() {
            let resource = Resource {
                status: "Done",
                kind: FOLDER,
                modified: folder_modified(folder),
                ..Resource::default()
            };
            rows += &self.row(folder, resource);
            self.open.push((folder.to_owned(), self.last_id));
        }
        rows + &self.row(&path, file)
    }

    fn row(&mut self, path: &Path, resource: Resource) -> String {
        self.last_id += 1;
        let id = self.last_id.to_string();
        let parent = self.open.last().map(|(_, id)| id.to_string());
        // DROID writes no empty host: `file:/a`.
        let mut uri = url::file_url(path).replacen("file:///", "file:/", 1);
        let mut extension = path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        if resource.kind == FOLDER {
            uri = format!("{}/", uri.trim_end_matches('/'));
            extension.clear();
        }
        let modified = resource.modified.map(|time| time.to_string());
        let count = resource
            .formats
            .as_ref()
            .map(|formats| formats.len().to_string());
        let mut formats = resource.formats.unwrap_or_default();
        if formats.is_empty() {
            formats.push([""; 4]);
        }
        let cells = [
            id.as_str(),
            parent.as_deref().unwrap_or_default(),
            &uri,
            &path.to_string_lossy(),
            &path.file_name().unwrap_or_default().to_string_lossy(),
            resource.method,
            resource.status,
            &resource.size,
            resource.kind,
            &extension,
            modified
                .as_deref()
                .unwrap_or_default()
                .trim_end_matches('Z'),
            if resource.is_misnamed {
                "true"
            } else {
                "false"
            },
            resource.digest,
            count.as_deref().unwrap_or_default(),
        ];
        csv_row(
            cells.into_iter().chain(formats.concat()),
            csv::QuoteStyle::Always,
        )
    }
}

impl Listing for Droid {
    fn start(&self) -> String {
        let hash = self.hash.map_or("HASH", |(_, column)| column);
        let names = format!(
            "ID,PARENT_ID,URI,FILE_PATH,NAME,METHOD,STATUS,SIZE,TYPE,EXT,LAST_MODIFIED,\
             EXTENSION_MISMATCH,{hash},FORMAT_COUNT,PUID,MIME_TYPE,FORMAT_NAME,FORMAT_VERSION"
        );
        csv_row(names.split(','), csv::QuoteStyle::Always)
    }

    fn report(&mut self, path: &Path, report: &FitsOutput) -> String {
        let method = match matches(report).next().map(|(_, identity)| identity.basis()) {
            None => "",
            Some(Some(Basis::Extension)) => "Extension",
            Some(Some(Basis::Container)) => "Container",
            Some(_) => "Signature",
        };
        let formats = matches(report).map(|(puid, identity)| {
            [
                puid,
                mime_type(identity),
                identity.format(),
                version(identity),
            ]
        });
        let digest = self
            .hash
            .and_then(|(algorithm, _)| report.checksum(algorithm));
        let resource = Resource {
            method,
            status: "Done",
            size: size(report),
            kind: if report.container().is_some() {
                "Container"
            } else {
                "File"
            },
            modified: modified(report),
            is_misnamed: Condition::of_report(report).has(Concern::Misnamed),
            digest: digest.unwrap_or_default(),
            formats: Some(formats.collect()),
        };
        self.rows(path, resource)
    }

    fn failure(&mut self, path: &Path, error: &Error) -> String {
        let resource = Resource {
            status: match error.kind() {
                ErrorKind::Io(NotFound) => "Not found",
                ErrorKind::Io(PermissionDenied) => "Access denied",
                _ => "Error",
            },
            kind: if path.is_dir() { FOLDER } else { "File" },
            ..Resource::default()
        };
        self.rows(path, resource)
    }
}

fn folder_modified(folder: &Path) -> Option<DateTime> {
    let time = folder.metadata().ok()?.modified().ok()?;
    let seconds = time.duration_since(UNIX_EPOCH).ok()?.as_secs();
    DateTime::from_unix_seconds(seconds.try_into().ok()?)
}
