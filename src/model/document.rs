//! The document genre.

use serde_json::{Value as Json, json};

use super::Element;
use super::codec::{Codec, Count, Words, YesNo};
use super::record::record;

record! {
    /// Technical metadata of a paged or flowing document.
    Document {
        title: String as Words = "title",
        author: String as Words = "author",
        subject: String as Words = "subject",
        description: String as Words = "description",
        category: String as Words = "category",
        identifier: String as Words = "identifier",
        source: String as Words = "source",
        language: String as Words = "language",
        page_count: u64 as Count = "pageCount",
        word_count: u64 as Count = "wordCount",
        character_count: u64 as Count = "characterCount",
        paragraph_count: u64 as Count = "paragraphCount",
        line_count: u64 as Count = "lineCount",
        table_count: u64 as Count = "tableCount",
        graphics_count: u64 as Count = "graphicsCount",
        is_protected: bool as YesNo = "isProtected",
        is_rights_managed: bool as YesNo = "isRightsManaged",
        is_tagged: bool as YesNo = "isTagged",
        has_outline: bool as YesNo = "hasOutline",
        has_annotations: bool as YesNo = "hasAnnotations",
        has_forms: bool as YesNo = "hasForms",
        has_thumbnails: bool as YesNo = "hasThumbnails",
        has_layers: bool as YesNo = "hasLayers",
        has_attachments: bool as YesNo = "hasAttachments",
        has_tables: bool as YesNo = "hasTables",
        has_pictures: bool as YesNo = "hasPictures",
        has_hyperlinks: bool as YesNo = "hasHyperlinks",
        has_embedded_resources: bool as YesNo = "hasEmbeddedResources",
        /// A list of names.
        fonts: String as FontName = "font",
    }
}

struct FontName;

impl Codec for FontName {
    type Value = String;
    const LIST: bool = true;

    fn write(name: &String, element: Element) -> Element {
        element.child(Element::new("fontName").text(name))
    }

    fn read(element: &Element) -> Option<String> {
        element.find("fontName").map(|name| name.text.clone())
    }

    fn json(name: &String) -> Json {
        json!(name)
    }

    fn from_json(json: &Json) -> Option<String> {
        Words::from_json(json)
    }

    fn json_schema() -> Json {
        json!({ "type": "string" })
    }
}
