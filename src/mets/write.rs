//! Writes a package's METS as its files are examined. Later sections wait in temporary files, not in memory.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use super::mods::{self, MODS};
use super::premis::{self, PREMIS, Subject};
use super::{Description, LEFT_OUT, METS, Package, XLINK};
use crate::write::xml::{self, Vocabulary};
use crate::write::{fits_xml, url};
use crate::{DateTime, Element, Error, FitsOutput, VERSION};

/// The namespace of our parameter sets. Its last part is the version of the package format.
const PARAMETERS: Vocabulary = Vocabulary {
    prefix: "tardis",
    namespace: "urn:fits-toolset:mets:parameters:1",
};

/// A package travels: its reports say where each file lies in it, not on this machine.
pub(crate) fn relocate(report: &mut FitsOutput, path: &str) {
    for reported in report.file_info.file_path.reports.iter_mut() {
        reported.value = Some(path.to_owned());
    }
    report.statistics = None;
}

/// A relative path with `/` between its names.
fn slashed(path: &Path) -> Vec<u8> {
    let names: Vec<_> = path.iter().map(|name| name.as_encoded_bytes()).collect();
    names.join(&b'/')
}

#[derive(Clone)]
pub(super) struct Dataset {
    /// Relative to the package; empty for the files in the package's folder itself.
    pub folder: PathBuf,
    pub name: String,
    pub description: Description,
}

pub(super) struct Writer<'a> {
    output: &'a mut (dyn Write + Send),
    events: BufWriter<File>,
    files: BufWriter<File>,
    /// How many files each dataset has. Their numbers follow one another.
    dataset_sizes: Vec<u64>,
    /// As `href`s.
    left_out: Vec<String>,
    file_count: u64,
    section_count: u64,
}

impl<'a> Writer<'a> {
    pub(super) fn new(output: &'a mut (dyn Write + Send), datasets: usize) -> Result<Self, Error> {
        let spool = || {
            tempfile::tempfile()
                .map(BufWriter::new)
                .map_err(|error| Error::from(error).in_file(std::env::temp_dir()))
        };
        Ok(Self {
            output,
            events: spool()?,
            files: spool()?,
            dataset_sizes: vec![0; datasets],
            left_out: Vec::new(),
            file_count: 0,
            section_count: 0,
        })
    }

    fn put(&mut self, text: &str) -> io::Result<()> {
        self.output.write_all(text.as_bytes())
    }

    /// The next `A-n` section, and its ID.
    fn section(
        &mut self,
        name: &'static str,
        kind: &str,
        other_kind: Option<&str>,
        content: Element,
    ) -> (String, String) {
        self.section_count += 1;
        let id = format!("A-{}", self.section_count);
        (
            xml::fragment(&wrap(name, &id, kind, other_kind, content), 2),
            id,
        )
    }

    fn technical(
        &mut self,
        kind: &str,
        other_kind: Option<&str>,
        content: Element,
    ) -> io::Result<String> {
        let (text, id) = self.section("techMD", kind, other_kind, content);
        self.put(&text).map(|()| id)
    }

    fn provenance(
        &mut self,
        kind: &str,
        other_kind: Option<&str>,
        content: Element,
    ) -> io::Result<String> {
        let (text, id) = self.section("digiprovMD", kind, other_kind, content);
        self.events.write_all(text.as_bytes()).map(|()| id)
    }

    /// `kind` is `experiment`, `dataset` or `datafile`.
    fn parameters<'p>(
        &mut self,
        kind: &str,
        values: impl IntoIterator<Item = (&'p str, &'p str)>,
    ) -> io::Result<String> {
        let set = PARAMETERS.root(
            kind,
            values
                .into_iter()
                .map(|(name, value)| PARAMETERS.value(name, Some(value))),
        );
        self.technical(
            "OTHER",
            Some(&format!("TARDIS{}", kind.to_uppercase())),
            set,
        )
    }

    pub(super) fn head(
        &mut self,
        package: &Package,
        root: &Path,
        datasets: &[Dataset],
    ) -> io::Result<()> {
        let name = root
            .file_name()
            .unwrap_or(root.as_os_str())
            .to_string_lossy();
        let locations = [
            (METS, "mets/mets.xsd"),
            (MODS.namespace, "mods/v3/mods-3-8.xsd"),
            (PREMIS.namespace, "premis/v3/premis-v3-0.xsd"),
        ];
        let locations = locations
            .map(|(namespace, file)| format!("{namespace} http://www.loc.gov/standards/{file}"));
        let mets = Element::new("mets")
            .attribute("xmlns", METS)
            .attribute("xmlns:xlink", XLINK)
            .attribute("xmlns:xsi", xml::XSI)
            .attribute("xsi:schemaLocation", locations.join(" "))
            .attribute(
                "LABEL",
                package.experiment.title.as_deref().unwrap_or(&name),
            )
            .attribute("OBJID", "A-1")
            .attribute("PROFILE", "Scientific Dataset Profile 1.0")
            .attribute("TYPE", "study");
        self.put(
            &[
                xml::DECLARATION,
                &xml::start_tag(&mets, 0),
                &xml::fragment(&header(package), 1),
            ]
            .concat(),
        )?;

        let mut describe =
            |id: &str, mods| self.put(&xml::fragment(&wrap("dmdSec", id, "MODS", None, mods), 1));
        describe("E-1", mods::write(&package.experiment, &name, "experiment"))?;
        for (dataset, number) in datasets.iter().zip(1..) {
            let title = if dataset.name == "." {
                &*name
            } else {
                &dataset.name
            };
            describe(
                &format!("D-{number}"),
                mods::write(&dataset.description, title, "dataset"),
            )?;
        }

        self.put("  <amdSec>\n")?;
        let described = datasets
            .iter()
            .map(|dataset| ("dataset", &*dataset.name, &dataset.description));
        for (kind, folder, description) in
            std::iter::once(("experiment", &*name, &package.experiment)).chain(described)
        {
            let given = description
                .parameters
                .iter()
                .map(|(name, value)| (name.as_str(), value.as_str()));
            self.parameters(kind, given.chain([("folder", folder)]))?;
        }
        Ok(())
    }

    pub(super) fn file(
        &mut self,
        dataset: usize,
        path: &Path,
        report: &mut FitsOutput,
    ) -> io::Result<()> {
        self.file_count += 1;
        if let Some(size) = self.dataset_sizes.get_mut(dataset) {
            *size += 1;
        }
        let relative = slashed(path);
        let (id, text) = (
            format!("F-{}", self.file_count),
            String::from_utf8_lossy(&relative),
        );
        relocate(report, &text);

        let (identity, subject) = (
            report.identity(),
            Subject {
                id: &id,
                path: &text,
                report,
            },
        );
        let facts = [
            ("path", &*text),
            ("format", identity.format()),
            ("verdict", report.verdict().name()),
        ];
        let mut sections = vec![
            self.parameters(
                "datafile",
                facts
                    .into_iter()
                    .chain(identity.puid().map(|puid| ("puid", puid))),
            )?,
            self.technical("OTHER", Some("FITS"), fits_xml::report(report))?,
            self.technical("PREMIS:OBJECT", None, subject.object())?,
        ];
        for event in subject.events() {
            sections.push(self.provenance("PREMIS:EVENT", None, event)?);
        }

        let checksum = report.checksums().last();
        let location = Element::new("FLocat")
            .attribute("LOCTYPE", "URL")
            .attribute("xlink:type", "simple");
        let file = Element::new("file")
            .attribute("ID", &id)
            .attribute("ADMID", sections.join(" "))
            .attribute("MIMETYPE", identity.mime_type())
            .attribute(
                "OWNERID",
                path.file_name().unwrap_or_default().to_string_lossy(),
            )
            .optional("SIZE", report.file_info.size.value())
            .optional("CHECKSUM", checksum.map(|(_, digest)| digest))
            .optional(
                "CHECKSUMTYPE",
                checksum.map(|(algorithm, _)| algorithm.label()),
            )
            .child(location.attribute("xlink:href", url::encode_path(&relative)));
        self.files.write_all(xml::fragment(&file, 3).as_bytes())
    }

    pub(super) fn leave_out(&mut self, path: &Path) {
        self.left_out.push(url::encode_path(&slashed(path)));
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        self.provenance("PREMIS:AGENT", None, premis::agent())?;
        // Written even when empty, so that verifying can tell which links came later.
        let items = self
            .left_out
            .iter()
            .map(|href| Element::new("item").attribute("href", href));
        let record = Element::new("leftOut")
            .attribute("xmlns", LEFT_OUT)
            .with(items);
        self.provenance("OTHER", Some("LEFTOUT"), record)?;

        let Self {
            output,
            events,
            files,
            dataset_sizes,
            ..
        } = self;
        for (spool, after) in [
            (
                events,
                "  </amdSec>\n  <fileSec>\n    <fileGrp USE=\"original\">\n",
            ),
            (
                files,
                "    </fileGrp>\n  </fileSec>\n  <structMap TYPE=\"logical\">\n",
            ),
        ] {
            let mut spool = spool.into_inner()?;
            spool.rewind()?;
            io::copy(&mut spool, output)?;
            output.write_all(after.as_bytes())?;
        }
        writeln!(
            output,
            "    <div TYPE=\"investigation\" DMDID=\"E-1\" ADMID=\"A-1\">"
        )?;
        let mut file_numbers = 1u64..;
        for (size, number) in dataset_sizes.into_iter().zip(1u64..) {
            writeln!(
                output,
                "      <div TYPE=\"dataset\" DMDID=\"D-{number}\" ADMID=\"A-{}\">",
                number + 1
            )?;
            for file in file_numbers.by_ref().take(size as usize) {
                writeln!(output, "        <fptr FILEID=\"F-{file}\"/>")?;
            }
            writeln!(output, "      </div>")?;
        }
        writeln!(output, "    </div>\n  </structMap>\n</mets>")
    }
}

fn header(package: &Package) -> Element {
    let agent = |role, kind, name: &str| {
        Element::new("agent")
            .attribute("ROLE", role)
            .attribute("TYPE", kind)
            .child(Element::new("name").text(name))
    };
    let now = DateTime::now();
    Element::new("metsHdr")
        .attribute("CREATEDATE", now)
        .attribute("LASTMODDATE", now)
        .child(agent(
            "DISSEMINATOR",
            "ORGANIZATION",
            package.institution.as_deref().unwrap_or("Not stated"),
        ))
        .child(
            agent("CREATOR", "OTHER", &format!("fits {VERSION}"))
                .attribute("OTHERTYPE", "SOFTWARE"),
        )
}

fn wrap(
    section: &'static str,
    id: &str,
    kind: &str,
    other_kind: Option<&str>,
    content: Element,
) -> Element {
    let wrapper = Element::new("mdWrap")
        .attribute("MDTYPE", kind)
        .optional("OTHERMDTYPE", other_kind);
    Element::new(section)
        .attribute("ID", id)
        .child(wrapper.child(Element::new("xmlData").child(content)))
}
