//! Reads METS as a stream, one section in memory at a time.

use std::collections::HashMap;
use std::path::Path;

use super::{Dataset, Description, Document, File, LEFT_OUT, METS, ParameterSet, mods};
use crate::parse::xml::{Event, Reader, Tag};
use crate::source::{Fault, Scan};
use crate::{Checksum, DateTime, Element, Error, FitsOutput, Limits};

/// What is kept of a document.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Whole,
    /// The file section and what was left out, which is all that verifying needs.
    Files,
}

impl Document {
    /// Reads a document whole, with the FITS reports in it. They take about 10 kB of memory each.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        read(path.as_ref(), Extent::Whole)
    }
}

pub(super) fn read(path: &Path, extent: Extent) -> Result<Document, Error> {
    let read = || {
        let file = std::fs::File::open(path)?;
        let limits = Limits::default();
        let scan = Scan::new(&limits, true, file.metadata()?.len());
        let mut stream = Stream {
            reader: Reader::new(file, &limits),
            scan,
        };
        let mut sections = Sections::default();
        let found = sections.collect(&mut stream, extent);
        match found.map_err(|fault| Error::invalid(format!("not readable as XML: {fault}")))? {
            true => sections.link(),
            false => Err(Error::invalid(format!(
                "not a METS document: the root is not 'mets' in {METS}"
            ))),
        }
    };
    read().map_err(|error| error.in_file(path))
}

struct Stream<'a> {
    reader: Reader<'a>,
    scan: Scan<'a>,
}

/// Names lose their prefixes.
fn start(tag: &Tag) -> Element {
    let attributes = tag
        .attributes()
        .map(|(name, value)| (name.local.to_owned().into(), value.to_owned().into()));
    Element {
        attributes: attributes.collect(),
        ..Element::new(tag.name.local.to_owned())
    }
}

impl Stream<'_> {
    /// Reads the content of the element that has just started.
    fn fill(&mut self, mut element: Element) -> Result<Element, Fault> {
        let mut open: Vec<Element> = Vec::new();
        loop {
            self.scan.check_depth(open.len(), self.reader.offset())?;
            match self.reader.next(&mut self.scan)? {
                Some(Event::Start(tag)) => {
                    let namespace = (element.name() == "xmlData").then_some(tag.name.namespace);
                    open.push(std::mem::replace(
                        &mut element,
                        start(&tag).optional("xmlns", namespace),
                    ));
                }
                Some(Event::Text(text)) => element.text.push_str(text),
                Some(Event::End(_)) | None => {
                    if !element.children.is_empty() {
                        element.text = element.text.trim().to_owned();
                    }
                    match open.pop() {
                        Some(parent) => element = parent.child(element),
                        None => return Ok(element),
                    }
                }
            }
        }
    }
}

/// The sections by ID, before their references are followed.
#[derive(Default)]
struct Sections {
    document: Document,
    descriptions: HashMap<String, Description>,
    parameter_sets: HashMap<String, ParameterSet>,
    reports: HashMap<String, Result<Box<FitsOutput>, Error>>,
    /// The ADMID of each file.
    file_sections: Vec<String>,
    map: Option<Element>,
}

impl Sections {
    /// Returns whether the document is METS.
    fn collect(&mut self, stream: &mut Stream, extent: Extent) -> Result<bool, Fault> {
        while let Some(event) = stream.reader.next(&mut stream.scan)? {
            let Event::Start(tag) = event else { continue };
            if tag.depth() == 1 && !tag.is(METS, "mets") {
                return Ok(false);
            }
            if tag.is(LEFT_OUT, "leftOut") {
                self.document.left_out.get_or_insert_default();
            } else if tag.is(LEFT_OUT, "item") {
                let href = start(&tag).get("href").map(str::to_owned);
                self.document.left_out.get_or_insert_default().extend(href);
            }
            let described = matches!(
                tag.name.local,
                "metsHdr" | "dmdSec" | "techMD" | "structMap"
            );
            if tag.name.namespace == METS
                && (tag.name.local == "file" || (described && extent == Extent::Whole))
            {
                let element = start(&tag);
                self.add(stream.fill(element)?, extent);
            }
        }
        Ok(true)
    }

    fn add(&mut self, section: Element, extent: Extent) {
        let id = section.get("ID").unwrap_or_default().to_owned();
        let wrapper = section.find("mdWrap");
        let content = wrapper.and_then(|wrapper| wrapper.find("xmlData")?.children().first());
        let kind = wrapper
            .and_then(|wrapper| wrapper.get("OTHERMDTYPE"))
            .unwrap_or_default();
        match (section.name(), content) {
            ("metsHdr", _) => self.add_header(&section),
            ("file", _) => self.add_file(&section, extent),
            ("dmdSec", Some(content)) => drop(self.descriptions.insert(id, mods::read(content))),
            ("techMD", Some(content)) if content.name() == "fits" => {
                self.reports
                    .insert(id, FitsOutput::from_element(content).map(Box::new));
            }
            ("techMD", Some(content)) if kind.starts_with("TARDIS") => {
                let parameters = content
                    .children()
                    .iter()
                    .map(|parameter| (parameter.name().to_owned(), parameter.content().to_owned()))
                    .collect();
                self.parameter_sets.insert(
                    id,
                    ParameterSet {
                        namespace: content.get("xmlns").unwrap_or_default().to_owned(),
                        parameters,
                    },
                );
            }
            ("structMap", _) if self.map.is_none() => self.map = Some(section),
            _ => {}
        }
    }

    fn add_header(&mut self, header: &Element) {
        let agent = |role| {
            Some(
                header
                    .all("agent")
                    .find(|agent| agent.get("ROLE") == Some(role))?
                    .find("name")?
                    .content()
                    .trim()
                    .to_owned(),
            )
        };
        self.document.institution = agent("DISSEMINATOR");
        self.document.creator = agent("CREATOR");
        self.document.created = header.get("CREATEDATE").and_then(DateTime::parse);
    }

    fn add_file(&mut self, file: &Element, extent: Extent) {
        let text = |name| file.get(name).map(|value| value.trim().to_owned());
        let detail = |name| {
            if extent == Extent::Whole {
                file.get(name).map(str::to_owned)
            } else {
                None
            }
        };
        self.file_sections.push(detail("ADMID").unwrap_or_default());
        self.document.files.push(File {
            id: text("ID").unwrap_or_default(),
            href: file
                .find("FLocat")
                .and_then(|place| place.get("href"))
                .unwrap_or_default()
                .trim()
                .to_owned(),
            name: detail("OWNERID"),
            mime_type: detail("MIMETYPE"),
            size: text("SIZE").and_then(|size| size.parse().ok()),
            checksum: text("CHECKSUMTYPE")
                .zip(text("CHECKSUM"))
                .and_then(|(kind, digest)| checksum(&kind, &digest)),
            ..File::default()
        });
        file.all("file")
            .for_each(|inner| self.add_file(inner, extent));
    }

    fn link(mut self) -> Result<Document, Error> {
        for (file, sections) in self.document.files.iter_mut().zip(&self.file_sections) {
            file.parameter_sets = sections
                .split_whitespace()
                .filter_map(|id| self.parameter_sets.get(id).cloned())
                .collect();
            file.report = sections
                .split_whitespace()
                .find_map(|id| self.reports.remove(id))
                .transpose()?;
        }
        let Some(investigation) = self.map.as_ref().and_then(|map| map.find("div")) else {
            return Ok(self.document);
        };
        let indexes: HashMap<_, _> = self
            .document
            .files
            .iter()
            .enumerate()
            .map(|(index, file)| (file.id.as_str(), index))
            .collect();
        let describe = |division: &Element| {
            let ids = |name| division.get(name).unwrap_or_default().split_whitespace();
            let description = ids("DMDID")
                .find_map(|id| self.descriptions.get(id))
                .cloned()
                .unwrap_or_default();
            let sets = ids("ADMID").filter_map(|id| self.parameter_sets.get(id));
            Description {
                parameters: sets.flat_map(|set| set.parameters.clone()).collect(),
                ..description
            }
        };
        let dataset = |division: &Element| Dataset {
            description: describe(division),
            files: division
                .all("fptr")
                .filter_map(|pointer| indexes.get(pointer.get("FILEID")?).copied())
                .collect(),
        };
        let (experiment, datasets) = (
            describe(investigation),
            investigation.all("div").map(dataset).collect(),
        );
        Ok(Document {
            experiment,
            datasets,
            ..self.document
        })
    }
}

/// MyTARDIS writes a MIME type where the digest belongs.
fn checksum(kind: &str, digest: &str) -> Option<(Checksum, String)> {
    let is_digest = !digest.is_empty() && digest.bytes().all(|byte| byte.is_ascii_hexdigit());
    if !is_digest {
        return None;
    }
    Some((kind.parse().ok()?, digest.to_ascii_lowercase()))
}
