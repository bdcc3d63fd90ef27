//! One walk through a PDF that measures it and, when asked, checks it.

use super::claims::Claims;
use super::envelope;
use super::illustrator::Artwork;
use crate::formats;
use crate::model::{Identity, ToolOutput};
use crate::parse::pdf::check::{self, Checker};
use crate::parse::pdf::pages::Page;
use crate::parse::pdf::resources::Resources;
use crate::parse::pdf::security::Security;
use crate::parse::pdf::{Document, Value, frame};
use crate::source::{Fault, Scan, general};
use crate::tool::{Input, Match};
use crate::tools::format_tool::Checked;

/// The bits of the permissions that allow each use, counted from 1 (ISO 32000-1, table 22).
const USES: [(u32, &str); 4] = [
    (3, "printing"),
    (4, "modifying"),
    (5, "copying"),
    (6, "annotating"),
];

pub(super) fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    if envelope::is_one(found.format) {
        return Ok(Checked::Nothing);
    }
    if !found.is_claim {
        output.identity = Some(plain_identity(
            frame::Header::find(input.head()).and_then(|header| header.version),
        ));
    }
    let document = Document::open(input.source(), scan)?;
    if output.identity.is_none() && document.catalog().is_null() {
        return Ok(Checked::Nothing);
    }
    check::check_root(&document);
    let claims = Claims::read(&document);
    let standard = claims.standard();
    output.identity = Some(
        standard
            .clone()
            .unwrap_or_else(|| plain_identity(version(&document))),
    );
    claims.describe_file(output);
    claims.describe_document(output);
    describe_protection(document.security.as_ref(), output);
    describe_catalog(&document, output);

    let mut checker = input
        .validate()
        .then(|| Checker::new(&document))
        .transpose()?;
    let stated_count = stated_page_count(&document);
    // A limit or the deadline can end the walk over the pages.
    let survey = Survey::of(&document, checker.as_mut())
        .inspect_err(|_| output.document().page_count.offer(stated_count))?;
    survey.describe(&document, stated_count, output);
    // Illustrator can leave its data in a PDF made for readers too, so the name breaks the tie.
    let is_for_readers = formats::PDF.has_extension(input.extension());
    let is_artwork =
        input.identified_as(&formats::ILLUSTRATOR) || (standard.is_none() && !is_for_readers);
    if is_artwork && let Some(artwork) = survey.artwork {
        describe_artwork(artwork, is_for_readers, output);
    } else if input.validate()
        && let Some(standard) = standard
    {
        let text = format!(
            "The file was checked as PDF. Its claim to be {} was not tested.",
            standard.format()
        );
        document.report(general::CARRIER_ONLY.at(0, text));
    }
    if let Some(checker) = checker {
        checker.finish(&document, &survey.resources)?;
    }
    Ok(Checked::Fully)
}

fn plain_identity(version: Option<frame::Version>) -> Identity {
    match version {
        Some((major, minor)) => formats::PDF
            .identity()
            .with_version(format!("{major}.{minor}")),
        None => formats::PDF.identity(),
    }
}

/// An update can raise the version in the catalogue, since it cannot change the header.
fn version(document: &Document) -> Option<frame::Version> {
    let raised = document
        .get(&document.catalog(), "Version")
        .name()
        .and_then(frame::version);
    raised.max(document.header.as_ref().and_then(|header| header.version))
}

fn describe_protection(security: Option<&Security>, output: &mut ToolOutput) {
    output.document().is_protected.set(security.is_some());
    let Some(security) = security else { return };
    let version = match security.version {
        (Some(version), Some(revision)) => format!(" V{version}.{revision}"),
        (Some(version), None) => format!(" V{version}"),
        (None, _) => String::new(),
    };
    let file = &mut output.file_info;
    file.inhibitor_type.offer_text(Some(format!(
        "{}{version} ({}-bit)",
        security.handler.escape_ascii(),
        security.key_bits
    )));
    let is_denied = |bit: u32| {
        security
            .permissions
            .is_some_and(|flags| flags >> (bit - 1) & 1 == 0)
    };
    let denied: Vec<_> = USES
        .iter()
        .filter(|(bit, _)| is_denied(*bit))
        .map(|(_, name)| *name)
        .collect();
    file.inhibitor_target
        .offer_text(Some(if security.is_locked() {
            "all content".into()
        } else {
            denied.join(", ")
        }));
}

fn describe_catalog(document: &Document, output: &mut ToolOutput) {
    let catalog = document.catalog();
    if catalog.is_null() {
        return;
    }
    // `None` where the dictionary that would tell could not be read.
    let test = |outer: &str, inner: &str, holds: fn(&Value) -> bool| {
        let found = holds(&document.get(&document.get(&catalog, outer), inner));
        (found || !document.has_unread_objects()).then_some(found)
    };
    let facts = output.document();
    facts.is_tagged.offer(test("MarkInfo", "Marked", |marked| {
        marked.as_bool().unwrap_or(false)
    }));
    facts
        .has_outline
        .offer(test("Outlines", "First", |first| first.is_dictionary()));
    facts
        .has_layers
        .offer(test("OCProperties", "OCGs", |groups| {
            !groups.items().is_empty()
        }));
    facts
        .has_forms
        .offer(test("AcroForm", "XFA", |xfa| !xfa.is_null()).filter(|&found| found));
    facts.has_forms.offer(test("AcroForm", "Fields", |fields| {
        !fields.items().is_empty()
    }));
}

fn has_embedded_files(document: &Document) -> bool {
    let catalog = document.catalog();
    let names = document.get(&catalog, "Names");
    let files = document.get(&names, "EmbeddedFiles");
    ["Names", "Kids"]
        .into_iter()
        .any(|key| !document.get(&files, key).items().is_empty())
}

/// A report has one genre: artwork is an image, unless it was saved to be read as a document.
fn describe_artwork(artwork: Artwork, is_for_readers: bool, output: &mut ToolOutput) {
    let identity = formats::ILLUSTRATOR.identity();
    output.identity = Some(
        artwork
            .version
            .into_iter()
            .fold(identity, Identity::with_version),
    );
    if !is_for_readers && let Some((width, height)) = artwork.size {
        output.image().image_width.set(width);
        output.image().image_height.set(height);
    }
}

fn stated_page_count(document: &Document) -> Option<u64> {
    let catalog = document.catalog();
    document
        .get(&document.get(&catalog, "Pages"), "Count")
        .count()
}

/// What the pages hold.
#[derive(Default)]
struct Survey {
    page_count: u64,
    resources: Resources,
    has_annotations: bool,
    has_attachments: bool,
    has_thumbnails: bool,
    artwork: Option<Artwork>,
}

impl Survey {
    fn of(document: &Document, mut checker: Option<&mut Checker>) -> Result<Self, Fault> {
        let mut survey = Self {
            has_attachments: has_embedded_files(document),
            ..Self::default()
        };

        for page in document.pages() {
            survey.add(document, &page)?;
            if let Some(checker) = &mut checker {
                checker.check_page(document, &page)?;
                let at_hand = document.take_lately_read();
                checker.check_early(document, &survey.resources, &at_hand)?;
            }
        }
        Ok(survey)
    }

    fn add(&mut self, document: &Document, page: &Page) -> Result<(), Fault> {
        if self.page_count == 0 {
            self.artwork = Artwork::read(document, page);
        }
        self.page_count += 1;
        self.has_thumbnails = self.has_thumbnails || page.get(document, "Thumb").stream().is_some();
        let annotations = page.get(document, "Annots");
        document.work(annotations.items().len())?;
        for annotation in annotations
            .items()
            .iter()
            .map(|item| document.resolve(item))
        {
            self.has_annotations |= annotation.is_dictionary();
            self.has_attachments |= document
                .get(&annotation, "Subtype")
                .is_name("FileAttachment");
        }
        self.resources.add_page(document, page, self.page_count)
    }

    fn describe(&self, document: &Document, stated: Option<u64>, output: &mut ToolOutput) {
        let catalog = document.catalog();
        let linearized = || {
            document
                .linearization()?
                .get(b"N")
                .ok()?
                .as_i64()
                .ok()?
                .try_into()
                .ok()
        };
        // Where pages are lost or cannot be read, the count that the file states says more than what is left.
        let is_whole =
            !document.is_recovered && !document.has_unread_objects() && !catalog.is_null();
        let facts = output.document();
        facts.page_count.offer(if is_whole {
            Some(self.page_count)
        } else {
            stated.or_else(linearized)
        });
        facts
            .page_count
            .offer(Some(self.page_count).filter(|&count| count > 0));

        let known =
            |found: bool| (found || is_whole || stated == Some(self.page_count)).then_some(found);
        facts.has_annotations.offer(known(self.has_annotations));
        facts.has_attachments.offer(known(self.has_attachments));
        facts.has_thumbnails.offer(known(self.has_thumbnails));
        facts
            .graphics_count
            .offer(Some(self.resources.image_count).filter(|&count| count > 0));
        for (name, &is_embedded) in &self.resources.fonts {
            facts.add_font(name, is_embedded);
        }
    }
}
