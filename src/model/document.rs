//! The document genre.

use serde_json::{Value as Json, json};

use super::codec::{Codec, Count, Words, YesNo};
use super::record::{Column, record};
use super::{Element, Reported, ToolId};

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
        /// A list of names. [`Document::font_embedding`] says which are embedded.
        fonts: String as FontName = "font",
    } with FontEmbedding
}

const IS_EMBEDDED: &str = "fontIsEmbedded";

impl Document {
    /// Each of the [`fonts`](Self::fonts), and whether the file holds it, where that is known.
    pub fn font_embedding(&self) -> impl Iterator<Item = (&str, Option<bool>)> {
        self.fonts.reports.iter().filter_map(|font| {
            let stated = font
                .spelling
                .as_ref()
                .and_then(|element| element.find(IS_EMBEDDED));
            Some((
                font.value()?.as_str(),
                stated.and_then(|stated| stated.text.trim().parse().ok()),
            ))
        })
    }

    /// Adds to the [`fonts`](Self::fonts), and says whether the file holds the font.
    pub fn add_font(&mut self, name: impl Into<String>, is_embedded: bool) {
        self.fonts.push(name);
        if let Some(font) = self.fonts.reports.last_mut() {
            state_embedding(font, is_embedded);
        }
    }
}

/// FITS XML says it inside the `font` element, so it travels as that element's spelling.
fn state_embedding(font: &mut Reported<String>, is_embedded: bool) {
    let stated = Element::new(IS_EMBEDDED).text(is_embedded);
    let element = font
        .value()
        .map(|name| FontName::write(name, Element::new("font")));
    font.spelling = element.map(|element| Box::new(element.child(stated)));
}

/// The JSON member beside `font`: by each font's name, whether it is embedded. The column of the
/// fonts does all the rest.
struct FontEmbedding;

impl Column<Document> for FontEmbedding {
    fn name(&self) -> &'static str {
        IS_EMBEDDED
    }

    fn write(&self, _: &Document, _: &mut Vec<Element>) {}

    fn read(&self, document: &mut Document, element: &Element) {
        // Outside a `font`, it means nothing to us.
        document.other.push(element.clone());
    }

    fn merge(&self, _: &mut Document, _: &mut Document, _: &ToolId) {}

    fn keep_first(&self, _: &mut Document) {}

    fn dispute(&self, _: &mut Document, _: &[Element]) {}

    fn json(&self, document: &Document) -> Option<Json> {
        let known = document
            .font_embedding()
            .filter_map(|(name, is_embedded)| Some((name.to_owned(), json!(is_embedded?))));
        let members = serde_json::Map::from_iter(known);
        (!members.is_empty()).then_some(Json::Object(members))
    }

    fn read_json(&self, document: &mut Document, json: &Json) -> Option<()> {
        let members = json.as_object()?;
        for font in &mut document.fonts.reports {
            if let Some(stated) = font.value().and_then(|name| members.get(name)) {
                state_embedding(font, stated.as_bool()?);
            }
        }
        Some(())
    }

    fn json_schema(&self) -> Json {
        json!({ "type": "object", "additionalProperties": { "type": "boolean" } })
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
