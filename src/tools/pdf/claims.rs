//! What a document says of itself, in its information dictionary and its XMP.

use crate::formats;
use crate::model::{DateTime, Identity, ToolOutput};
use crate::parse::pdf::{Document, Value, text};
use crate::parse::xmp::{self, Xmp, ns};

const PDF_X_ID: &str = "http://www.npes.org/pdfx/ns/id/";
/// Where Acrobat copies the further entries of the information dictionary.
const PDF_EXTENSION: &str = "http://ns.adobe.com/pdfx/1.3/";

pub(super) struct Claims<'d, 'a, 'limits> {
    document: &'d Document<'a, 'limits>,
    information: Value<'d>,
    xmp: Xmp,
}

impl<'d, 'a, 'limits> Claims<'d, 'a, 'limits> {
    pub(super) fn read(document: &'d Document<'a, 'limits>) -> Self {
        let information = if document.is_locked() {
            Value::NULL
        } else {
            document.trailer("Info")
        };
        Self {
            document,
            information,
            xmp: read_xmp(document).unwrap_or_default(),
        }
    }

    fn entry(&self, key: &str) -> Option<String> {
        self.document
            .get(&self.information, key)
            .text()
            .filter(|text| !is_blank(text))
    }

    fn property(&self, namespace: &str, name: &str) -> Option<String> {
        self.xmp
            .text(namespace, name)
            .filter(|text| !is_blank(text))
            .map(str::to_owned)
    }

    fn date(&self, key: &str, name: &str) -> Option<DateTime> {
        let stated = self.entry(key).and_then(|date| text::date(&date));
        stated.or_else(|| DateTime::parse(self.xmp.text(ns::XMP, name)?))
    }

    /// PDF/A or PDF/X, with the part and the level as the version.
    pub(super) fn standard(&self) -> Option<Identity> {
        if let Some(part) = self
            .property(ns::PDFA_ID, "part")
            .and_then(|part| part.trim().parse::<u8>().ok())
        {
            let level = self
                .property(ns::PDFA_ID, "conformance")
                .unwrap_or_default()
                .trim()
                .to_ascii_lowercase();
            let level = if level.len() == 1 { &level } else { "" };
            return Some(
                formats::PDF_A
                    .identity()
                    .with_version(format!("{part}{level}")),
            );
        }
        // PDF/X-1a states its own name as the conformance, under the version of PDF/X-1.
        let claim = ["GTS_PDFXConformance", "GTS_PDFXVersion"]
            .into_iter()
            .find_map(|key| {
                let stated = [
                    self.property(PDF_X_ID, key),
                    self.entry(key),
                    self.property(PDF_EXTENSION, key),
                ];
                stated
                    .into_iter()
                    .flatten()
                    .find_map(|claim| Some(claim.trim().strip_prefix("PDF/X-")?.to_owned()))
            });
        claim.map(|version| formats::PDF_X.identity().with_version(version))
    }

    pub(super) fn describe_file(&self, output: &mut ToolOutput) {
        let file = &mut output.file_info;
        file.created.offer(self.date("CreationDate", "CreateDate"));
        file.last_modified.offer(self.date("ModDate", "ModifyDate"));
        let producer = self
            .entry("Producer")
            .or_else(|| self.property(ns::PDF, "Producer"));
        let creator = self
            .entry("Creator")
            .or_else(|| self.property(ns::XMP, "CreatorTool"));
        let programs: Vec<_> = producer.into_iter().chain(creator).collect();
        file.creating_application_name
            .offer_text(Some(programs.join("/")));
        file.copyright_note
            .offer_text(self.property(ns::DC, "rights"));
    }

    pub(super) fn describe_document(&self, output: &mut ToolOutput) {
        let document = output.document();
        document.title.offer_text(
            self.entry("Title")
                .or_else(|| self.property(ns::DC, "title")),
        );
        let creators = || {
            self.xmp
                .texts(ns::DC, "creator")
                .collect::<Vec<_>>()
                .join("; ")
        };
        document
            .author
            .offer_text(Some(self.entry("Author").unwrap_or_else(creators)));
        document.subject.offer_text(
            self.entry("Subject")
                .or_else(|| self.property(ns::DC, "description")),
        );
        if !self.document.is_locked() {
            document
                .language
                .offer_text(self.document.get(&self.document.catalog(), "Lang").text());
        }
        document
            .language
            .offer_text(self.property(ns::DC, "language"));
    }
}

fn is_blank(text: &str) -> bool {
    text.chars().all(|c| c.is_whitespace() || c == '\0')
}

/// A packet that is too large or cannot be decoded is passed over: the checks of streams judge it.
fn read_xmp(document: &Document) -> Option<Xmp> {
    let catalog = document.catalog();
    let metadata = document.get(&catalog, "Metadata");
    let stream = metadata.stream()?;
    let packet = document.stream_data(stream).ok()?;
    match document.with_scan(|scan| Xmp::parse(&packet, stream.offset, scan)) {
        Err(fault) if fault.code == &xmp::MALFORMED => {
            document.report(fault);
            None
        }
        parsed => parsed.ok(),
    }
}
