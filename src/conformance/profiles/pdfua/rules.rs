//! The rules, with their clauses in ISO 14289-1. Those that PDF/A has too are in `borrowed`.

use crate::conformance::Rule;

pub(super) struct Requirement {
    id: &'static str,
    clause: &'static str,
    text: &'static str,
}

impl Requirement {
    pub(super) fn rule(&self) -> Rule {
        Rule::new(self.id, self.clause, self.text)
    }
}

macro_rules! requirements {
    ($($name:ident $id:literal $clause:literal $text:literal;)*) => {
        $(pub(super) static $name: Requirement = Requirement {
            id: concat!("pdfua.", $id),
            clause: $clause,
            text: $text,
        };)*

        pub(super) static ALL: &[&Requirement] = &[$(&$name),*];
    };
}

requirements! {
    IDENTIFICATION "identification" "5" "The catalogue's metadata has the PDF/UA identification.";
    IDENTIFIED_PART "identified-part" "5" "pdfuaid:part is 1.";
    IDENTIFICATION_PREFIX "identification-prefix" "5"
        "The properties of the identification have the prefix pdfuaid.";
    HEADER "header" "6.1" "The first line of the file is %PDF-1.0 to %PDF-1.7, and nothing else.";
    MARKED "marked" "6.2" "The catalogue's MarkInfo says that the file is tagged.";

    ARTIFACT_IN_TAG "artifact-in-tag" "7.1"
        "No artifact (decoration, such as a page number) lies inside tagged content.";
    TAG_IN_ARTIFACT "tag-in-artifact" "7.1" "No tagged content lies inside an artifact.";
    CONTENT_TAGGED "content-tagged" "7.1"
        "All text, drawings and images are either tagged or marked as artifacts.";
    SUSPECTS "suspects" "7.1" "The file does not say that its tags may be wrong (Suspects).";
    ROLE_MAPPED "role-mapped" "7.1" "The role map translates every custom tag to a standard one.";
    ROLE_CYCLE "role-cycle" "7.1" "The role map never leads from a tag back to the same tag.";
    ROLE_REMAPPED "role-remapped" "7.1" "The role map does not translate a standard tag.";
    METADATA "metadata" "7.1"
        "The catalogue has a stream of XMP metadata, of Type Metadata and Subtype XML.";
    TITLE "title" "7.1" "The metadata gives the document's title (dc:title).";
    TITLE_SHOWN "title-shown" "7.1"
        "The file asks viewers to show its title, and not its file name (DisplayDocTitle).";
    STRUCTURE_TREE "structure-tree" "7.1"
        "The catalogue has a structure tree, in which no element contains itself.";
    ELEMENT_PARENT "element-parent" "7.1" "A structure element names its parent (P).";

    LANGUAGE_TAG "language-tag" "7.2" "A Lang entry is a language tag.";
    TEXT_LANGUAGE "text-language" "7.2" "The language of all text on a page is stated.";
    ELEMENT_LANGUAGE "element-language" "7.2"
        "The language of a structure element's ActualText, Alt and E is stated.";
    SPAN_LANGUAGE "span-language" "7.2"
        "The language of the ActualText, Alt and E of a span of content is stated.";
    ANNOTATION_LANGUAGE "annotation-language" "7.2"
        "The language of an annotation's text (Contents) is stated.";
    FIELD_LANGUAGE "field-language" "7.2"
        "The language of a form field's description (TU) is stated.";
    BOOKMARK_LANGUAGE "bookmark-language" "7.2"
        "If the file has bookmarks, the catalogue states a language.";
    METADATA_LANGUAGE "metadata-language" "7.2"
        "The language of the title and of other such texts in the metadata is stated.";

    TABLE_PARENTS "table-parents" "7.2"
        "A cell lies in a row, a row in a table or a group of rows, and such a group in a table.";
    TABLE_KIDS "table-kids" "7.2"
        "A table holds only rows, groups of rows and a caption; a group only rows; a row only cells.";
    TABLE_GROUPS "table-groups" "7.2"
        "A table has at most one THead and one TFoot, and has them only with a TBody.";
    TABLE_CAPTION "table-caption" "7.2"
        "A table has at most one caption, which comes first or last.";
    TABLE_OVERLAP "table-overlap" "7.2" "The cells of a table do not overlap.";
    TABLE_COLUMNS "table-columns" "7.2" "All columns of a table span the same number of rows.";
    TABLE_ROWS "table-rows" "7.2" "All rows of a table span the same number of columns.";
    LIST_PARENTS "list-parents" "7.2" "A list item lies in a list, and an LBody in a list item.";
    LIST_KIDS "list-kids" "7.2"
        "A list holds only items, lists and a caption; an item only Lbl and LBody.";
    LIST_CAPTION "list-caption" "7.2" "The caption of a list comes first.";
    TOC_PARENTS "toc-parents" "7.2" "An entry of a table of contents (TOCI) lies in a TOC.";
    TOC_KIDS "toc-kids" "7.2" "A table of contents holds only TOCI, TOC and a caption.";
    TOC_CAPTION "toc-caption" "7.2" "The caption of a table of contents comes first.";

    FIGURE_TEXT "figure-text" "7.3"
        "A figure has alternative text (Alt) or replacement text (ActualText).";
    HEADING_LEVELS "heading-levels" "7.4.2"
        "Numbered headings begin with H1, and skip no level on the way down.";
    HEADING_SINGLE "heading-single" "7.4.4"
        "A structure element holds at most one unnumbered heading (H).";
    HEADING_KINDS "heading-kinds" "7.4.4"
        "A document has numbered or unnumbered headings, but not both.";
    CELL_HEADERS "cell-headers" "7.5"
        "Unless every header cell of a table has a Scope, each data cell has a header: by its Headers or by a Scope.";
    FORMULA_TEXT "formula-text" "7.7"
        "A formula has alternative text (Alt) or replacement text (ActualText).";
    NOTE_ID "note-id" "7.9" "A note has an ID.";
    NOTE_ID_UNIQUE "note-id-unique" "7.9" "No two notes have the same ID.";
    EMBEDDED_NAME "embedded-name" "7.11" "An embedded file has its name in both F and UF.";
    DYNAMIC_FORM "dynamic-form" "7.15" "The file is not a dynamic XML form (XFA).";
    ENCRYPTION "encryption" "7.16"
        "An encrypted file permits assistive technology to read its content.";

    ANNOTATION_TAGGED "annotation-tagged" "7.18.1"
        "An annotation lies in an Annot tag, unless it is a form control, a link or a printer's mark.";
    ANNOTATION_TEXT "annotation-text" "7.18.1"
        "An annotation other than a form control has a text (Contents), or its tag has an Alt.";
    WIDGET_TEXT "widget-text" "7.18.1"
        "A form control's field has a description (TU), or its tag has an Alt.";
    TRAP_NETWORK "trap-network" "7.18.2" "No annotation is a trap network (TrapNet).";
    TAB_ORDER "tab-order" "7.18.3"
        "On a page with annotations, the tab order follows the structure.";
    WIDGET_TAGGED "widget-tagged" "7.18.4" "A form control (widget) lies in a Form tag.";
    FORM_KIDS "form-kids" "7.18.4"
        "A Form tag without a Role holds one form control, and nothing else.";
    LINK_TAGGED "link-tagged" "7.18.5" "A link lies in a Link tag.";
    LINK_TEXT "link-text" "7.18.5" "A link has a description (Contents).";
    CLIP_TYPE "clip-type" "7.18.6.2" "A media clip states its content type (CT).";
    CLIP_TEXT "clip-text" "7.18.6.2" "A media clip has alternative text (Alt).";
    PRINTER_MARK "printer-mark" "7.18.8" "A printer's mark is not in the structure tree.";
    FORM_REUSED "form-reused" "7.20"
        "A form XObject that has tagged content of its own is drawn only once.";
}
