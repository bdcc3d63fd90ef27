//! DocumentMD.

use crate::model::{Document, Element};
use crate::write::xml::Vocabulary;

const DOCMD: Vocabulary = Vocabulary {
    prefix: "docmd",
    namespace: "http://www.fcla.edu/docmd",
};

pub(super) fn document(document: &Document) -> Element {
    let counts = [
        ("PageCount", &document.page_count),
        ("WordCount", &document.word_count),
        ("CharacterCount", &document.character_count),
        ("ParagraphCount", &document.paragraph_count),
        ("LineCount", &document.line_count),
        ("TableCount", &document.table_count),
        ("GraphicsCount", &document.graphics_count),
    ];
    let features = [
        ("isTagged", &document.is_tagged),
        ("hasOutline", &document.has_outline),
        ("hasThumbnails", &document.has_thumbnails),
        ("hasLayers", &document.has_layers),
        ("hasForms", &document.has_forms),
        ("hasAnnotations", &document.has_annotations),
        ("hasAttachments", &document.has_attachments),
        ("hasHyperlinks", &document.has_hyperlinks),
        ("hasEmbeddedResources", &document.has_embedded_resources),
    ];
    let counts = counts
        .into_iter()
        .map(|(name, count)| DOCMD.value(name, count.value()));
    let fonts = document.font_embedding().map(|(name, is_embedded)| {
        let font = DOCMD.element("Font").attribute("FontName", name);
        Some(match is_embedded {
            Some(is_embedded) => font.attribute("isEmbedded", is_embedded),
            None => font,
        })
    });
    let features = features
        .into_iter()
        .map(|(name, has)| DOCMD.value("Features", (has.value() == Some(&true)).then_some(name)));
    DOCMD.root(
        "document",
        counts
            .chain([DOCMD.value("Language", document.language.value())])
            .chain(fonts)
            .chain(features),
    )
}
