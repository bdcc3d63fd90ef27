//! Reads a bag's tag files, and applies the rules that each must meet by itself.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::io::Read;

use super::Found;
use crate::bag::DiscrepancyKind::{self, Invalid, Missing, Unverified, Warning};
use crate::bag::algorithm::Algorithm;
use crate::bag::declaration::{Charset, Declaration};
use crate::bag::inventory::{Inventory, is_payload};
use crate::bag::{DECLARATION, lines};

const FETCH: &str = "fetch.txt";
/// A tag file is read whole. This is room for some five million files under SHA-512.
const LARGEST_TAG_FILE: u64 = 1 << 30;

/// What the tag files say. Paths are spelled as in the inventory.
pub(super) struct Tags {
    pub declaration: Declaration,
    pub manifests: Vec<Manifest>,
    pub to_fetch: BTreeSet<String>,
    /// Each Payload-Oxum: bytes and files.
    pub payload_sizes: Vec<(u64, u64)>,
}

pub(super) struct Manifest {
    pub name: String,
    pub is_for_payload: bool,
    /// `None` for one that is not known here.
    pub algorithm: Option<Algorithm>,
    /// Digests in lower case, by path. `None` if the manifest could not be read.
    pub digests: Option<BTreeMap<String, String>>,
}

/// For the name of a manifest: whether it is for the payload, and its algorithm.
fn manifest_kind(path: &str) -> Option<(bool, &str)> {
    let (kind, algorithm) = path.strip_suffix(".txt")?.split_once('-')?;
    let is_manifest = matches!(kind, "manifest" | "tagmanifest") && !path.contains('/');
    is_manifest.then_some((kind == "manifest", algorithm))
}

pub(super) struct TagReader<'a> {
    inventory: &'a Inventory,
    found: &'a mut Found,
    declaration: Declaration,
    charset: Charset,
}

impl<'a> TagReader<'a> {
    /// `None` if it cannot be known how to read the tag files.
    pub(super) fn read(inventory: &'a Inventory, found: &'a mut Found) -> Option<Tags> {
        let declaration = read_declaration(inventory, found)?;
        let Some(charset) = Charset::named(&declaration.encoding) else {
            let detail = format!("the encoding '{}' is not known here", declaration.encoding);
            found.add(Unverified, DECLARATION, detail);
            return None;
        };
        let mut reader = Self {
            inventory,
            found,
            declaration,
            charset,
        };
        let paths = inventory.items.keys();
        let manifests = paths.filter_map(|path| reader.manifest(path)).collect();
        Some(Tags {
            manifests,
            to_fetch: reader.fetch_list(),
            payload_sizes: reader.payload_sizes(),
            declaration: reader.declaration,
        })
    }

    /// What RFC 8493 forbids, and the drafts before it did not.
    fn newly_forbidden(&self) -> DiscrepancyKind {
        if self.declaration.is_strict() {
            Invalid
        } else {
            Warning
        }
    }

    fn text(&mut self, name: &str) -> Option<String> {
        let bytes = read_bytes(self.inventory, name, self.found)?;
        let Some(mut text) = self.charset.decode(&bytes) else {
            let encoding = &self.declaration.encoding;
            let detail = format!("it is not in {encoding}, which {DECLARATION} states");
            self.found.add(Invalid, name, detail);
            return None;
        };
        if text.starts_with('\u{feff}') {
            text.remove(0);
            // RFC 8493, 2.3.
            if bytes.starts_with("\u{feff}".as_bytes()) {
                let detail = "it begins with a byte-order mark, which UTF-8 must not have here";
                self.found.add(self.newly_forbidden(), name, detail);
            }
        }
        Some(text)
    }

    /// The path that a line of a tag file means. `None` if it would lie outside the bag.
    fn locate(&mut self, listed: &str, file: &str, line: u64) -> Option<String> {
        let Some(literal) = lines::inside_path(listed) else {
            let detail = format!("names '{listed}', which is not a path inside the bag");
            self.found.at_line(Invalid, file, line, detail);
            return None;
        };
        // Percent-encoding came with 1.0, but programs on both sides of that do it the other way.
        let decoded = lines::decode_path(&literal);
        let (proper, other) = if self.declaration.version >= (1, 0) {
            (decoded, literal)
        } else {
            (literal, decoded)
        };
        let inventory = self.inventory;
        if inventory.items.contains_key(&proper) {
            return Some(proper);
        }
        let (path, difference) = if let Some(path) = inventory.equivalent(&proper) {
            (path, "Unicode normalisation")
        } else if inventory.items.contains_key(&other) {
            (other.as_str(), "percent-encoding")
        } else if let Some(path) = inventory.equivalent(&other) {
            (path, "percent-encoding and Unicode normalisation")
        } else {
            return Some(proper);
        };
        let detail = format!("differs from the name of '{path}' in its {difference}");
        self.found.at_line(Warning, file, line, detail);
        Some(path.to_owned())
    }

    fn manifest(&mut self, name: &str) -> Option<Manifest> {
        let (is_for_payload, algorithm_name) = manifest_kind(name)?;
        let mut manifest = Manifest {
            name: name.to_owned(),
            is_for_payload,
            algorithm: Algorithm::named(algorithm_name),
            digests: None,
        };
        if manifest.algorithm.is_none() {
            let detail = format!("the algorithm '{algorithm_name}' is not known here");
            self.found.add(Unverified, name, detail);
        }
        manifest.digests = self.text(name).map(|text| self.digests(&manifest, &text));
        Some(manifest)
    }

    fn digests(&mut self, manifest: &Manifest, text: &str) -> BTreeMap<String, String> {
        let name = &manifest.name;
        let digits = manifest.algorithm.map(Algorithm::hex_digits);
        let mut digests = BTreeMap::new();
        let mut spellings = HashSet::new();
        for (line, content) in lines::numbered(text) {
            let (digest, mut listed) = match lines::manifest_entry(content) {
                Ok(entry) => entry,
                Err(fault) => {
                    self.found.at_line(Invalid, name, line, fault);
                    continue;
                }
            };
            if let Some(digits) = digits.filter(|digits| *digits != digest.len()) {
                let detail = format!("has a digest of {} digits, not {digits}", digest.len());
                self.found.at_line(Invalid, name, line, detail);
            }
            // RFC 8493, 6.1.3.
            if listed.starts_with('*') && !self.inventory.items.contains_key(listed) {
                listed = &listed[1..];
                let detail = "has an asterisk before the path, as md5sum writes it";
                self.found.at_line(Warning, name, line, detail);
            }
            let Some(path) = self.locate(listed, name, line) else {
                continue;
            };
            if let Some((kind, fault)) = self.misplacement(manifest, &path) {
                self.found
                    .at_line(kind, name, line, format_args!("lists '{path}', {fault}"));
                if kind == Invalid {
                    continue;
                }
            }
            let digest = digest.to_ascii_lowercase();
            let is_new_spelling = spellings.insert(lines::inside_path(listed));
            let Some(earlier) = digests.get(&path) else {
                digests.insert(path, digest);
                continue;
            };
            let (kind, how) = if *earlier != digest {
                (Invalid, "with another digest")
            } else if is_new_spelling {
                (Warning, "spelled another way")
            } else {
                (self.newly_forbidden(), "with the same digest")
            };
            self.found.at_line(
                kind,
                name,
                line,
                format_args!("lists '{path}' again, {how}"),
            );
        }
        digests
    }

    /// Why a manifest may not list a path (RFC 8493, 2.1.3 and 2.2.1).
    fn misplacement(
        &self,
        manifest: &Manifest,
        path: &str,
    ) -> Option<(DiscrepancyKind, &'static str)> {
        match (manifest.is_for_payload, is_payload(path)) {
            (true, false) => Some((Invalid, "which is not in the folder 'data'")),
            (false, true) => Some((self.newly_forbidden(), "which is not a tag file")),
            (false, false) if matches!(manifest_kind(path), Some((false, _))) => {
                Some((self.newly_forbidden(), "which is itself a tag manifest"))
            }
            _ => None,
        }
    }

    fn fetch_list(&mut self) -> BTreeSet<String> {
        let mut paths = BTreeSet::new();
        for (line, content) in lines::numbered(&self.text(FETCH).unwrap_or_default()) {
            let mut listed = match lines::fetch_entry(content) {
                Ok(listed) => listed,
                Err(fault) => {
                    self.found.at_line(Invalid, FETCH, line, fault);
                    continue;
                }
            };
            // In the drafts, a slash at the start stands for the bag's folder.
            if !self.declaration.is_strict() && listed.strip_prefix('/').is_some_and(is_payload) {
                listed = &listed[1..];
            }
            match self.locate(listed, FETCH, line) {
                Some(path) if is_payload(&path) => drop(paths.insert(path)),
                Some(path) => {
                    let detail = format!("lists '{path}', which is not in the folder 'data'");
                    self.found.at_line(Invalid, FETCH, line, detail);
                }
                None => {}
            }
        }
        paths
    }

    /// Checks the form of the metadata, and gives each Payload-Oxum in it.
    fn payload_sizes(&mut self) -> Vec<(u64, u64)> {
        let name = self.declaration.metadata_file();
        let text = self.text(name).unwrap_or_default();
        let mut sizes = Vec::new();
        let mut lines = lines::numbered(&text).peekable();
        while let Some((line, content)) = lines.next() {
            let mut entry = content.to_owned();
            while let Some((_, more)) = lines.next_if(|(_, next)| lines::is_continuation(next)) {
                entry.push_str(more);
            }
            let value = match lines::metadata_entry(&entry, self.declaration.is_strict()) {
                Ok((label, value)) if label.eq_ignore_ascii_case("Payload-Oxum") => value,
                Ok(_) => continue,
                Err(fault) => {
                    self.found.at_line(Invalid, name, line, fault);
                    continue;
                }
            };
            if !sizes.is_empty() {
                let detail = "states Payload-Oxum again";
                self.found
                    .at_line(self.newly_forbidden(), name, line, detail);
            }
            match lines::number_pair(value) {
                Some(size) => sizes.push(size),
                None => {
                    let detail = "has a Payload-Oxum that is not bytes, a full stop and files";
                    self.found.at_line(Invalid, name, line, detail);
                }
            }
        }
        sizes
    }
}

/// A declaration that is missing or malformed makes the bag invalid, but its files are still
/// compared.
fn read_declaration(inventory: &Inventory, found: &mut Found) -> Option<Declaration> {
    if !inventory.items.contains_key(DECLARATION) {
        found.add(Missing, DECLARATION, "a bag must have this file");
        return Some(Declaration::default());
    }
    let bytes = read_bytes(inventory, DECLARATION, found)?;
    let declaration = Declaration::parse(&bytes).unwrap_or_else(|fault| {
        found.add(Invalid, DECLARATION, fault);
        Declaration::default()
    });
    if !declaration.is_known_version() {
        let (major, minor) = declaration.version;
        let detail = format!("the rules of version {major}.{minor} are not known here");
        found.add(Unverified, DECLARATION, detail);
    }
    Some(declaration)
}

/// `None` if the bag has no such file, or with a complaint if it cannot be read.
fn read_bytes(inventory: &Inventory, name: &str, found: &mut Found) -> Option<Vec<u8>> {
    match inventory.items.get(name)? {
        Err(obstacle) => found.add(obstacle.kind(), name, format_args!("it {obstacle}")),
        Ok(size) if *size > LARGEST_TAG_FILE => {
            found.add(
                Unverified,
                name,
                "it is larger than 1 GiB, and was not read",
            );
        }
        Ok(size) => {
            let mut bytes = Vec::new();
            let read = inventory
                .open(name)
                .and_then(|file| file.take(*size).read_to_end(&mut bytes));
            match read {
                Ok(_) => return Some(bytes),
                Err(error) => found.add(Unverified, name, error),
            }
        }
    }
    None
}
