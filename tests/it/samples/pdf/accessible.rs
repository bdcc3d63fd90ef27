//! A page that conforms to PDF/UA-1, with room for more tags and more content.

use super::archival::{Archival, ELEMENT, METADATA};
use super::{CATALOG, CONTENTS, PAGE, Pdf, stream};

pub const ROOT: u32 = 40;
pub const DOCUMENT: u32 = 41;
/// The first of the added elements. The `StructParent` 1 leads to it, and so does the `MCID` 0
/// under the `StructParents` 2.
pub const FIRST_TAG: u32 = 50;

pub const XMP: &str = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>\
    <rdf:Description xmlns:dc='http://purl.org/dc/elements/1.1/' \
    xmlns:pdfuaid='http://www.aiim.org/pdfua/ns/id/' pdfuaid:part='1'>\
    <dc:title><rdf:Alt><rdf:li xml:lang='en'>Minutes</rdf:li></rdf:Alt></dc:title>\
    </rdf:Description></rdf:RDF>";

/// One character in each type of font.
const PARAGRAPH: &str = "/P<</MCID 0>>BDC BT /F2 9 Tf <0001>Tj /F3 9 Tf (A)Tj /F4 9 Tf (A)Tj \
    /F5 9 Tf (A)Tj /F1 9 Tf (A)Tj ET EMC";

pub fn metadata(xmp: &str) -> Vec<u8> {
    stream("/Type/Metadata/Subtype/XML", xmp.as_bytes())
}

/// A paragraph that states its language, followed by the elements `tags` and by `content`.
///
/// `tags` is such as `L { LI/Lang(en) }`: each word is a tag and its entries, with `_` for a space.
pub fn accessible(tags: &str, content: &str) -> Pdf {
    let mut pdf = Archival::new("2u")
        .with_every_font()
        .pdf()
        .set(
            CATALOG,
            "<</Type/Catalog/Pages 2 0 R/Metadata 7 0 R/StructTreeRoot 40 0 R/Lang(en)>>",
        )
        .add(
            CATALOG,
            "/MarkInfo<</Marked true>>/ViewerPreferences<</DisplayDocTitle true>>",
        )
        .add(PAGE, "/StructParents 0/Tabs/S")
        .set(METADATA, metadata(XMP))
        .set(
            CONTENTS,
            stream("", format!("{PARAGRAPH} {content}").as_bytes()),
        )
        .set(
            ROOT,
            "<</Type/StructTreeRoot/K 41 0 R/RoleMap<</Text/P>>/ParentTree<</Kids[42 0 R]>>>>",
        )
        .set(
            42,
            "<</Limits[0 2]/Nums[0[11 0 R 50 0 R]1 50 0 R 2[50 0 R]]>>",
        )
        .set(DOCUMENT, "<</S/Document/P 40 0 R/K[11 0 R]>>")
        .add(ELEMENT, "/P 41 0 R/Lang(en)");
    let (mut parents, mut next) = (vec![DOCUMENT], FIRST_TAG);
    for word in tags.split_whitespace() {
        match word {
            "{" => parents.push(next - 1),
            "}" => drop(parents.pop()),
            _ => {
                let (parent, entries) = (parents[parents.len() - 1], word.replace('_', " "));
                pdf = pdf
                    .set(next, format!("<</K[]/P {parent} 0 R/S/{entries}>>"))
                    .change(parent, "]", &format!(" {next} 0 R]"));
                next += 1;
            }
        }
    }
    pdf
}

/// With a link, headings, a list, a table, a figure, a note and an artifact.
pub fn furnished() -> Pdf {
    let tags = "Link H1 H2 L { LI { Lbl LBody } } Figure/Alt(Seal) Note/ID(1) Table { \
        TR { TH/ID(a) TH/A<</O/Table/Scope/Column>> } \
        TR { TD/A<</O/Table/Headers[(a)]/RowSpan_2>> TD } TR { TD } }";
    accessible(tags, "/Artifact BMC 0 0 9 9 re f EMC").add(
        PAGE,
        "/Annots[<</Subtype/Link/Rect[0 0 9 9]/Contents(Home)/StructParent 1>>]",
    )
}
