//! A streaming parser that checks XML 1.0 (fifth edition) and XML 1.1 for well-formedness, with
//! namespaces, and on request for validity.
//!
//! It reads nothing outside its input, unless it is given a [`Library`]. Memory follows the depth of
//! nesting, the size of the DTD and the number of IDs, not the size of the document. Section numbers
//! are those of XML 1.0.
//!
//! ```text
//! let mut reader = xml::Reader::new(bytes, scan.limits);
//! while let Some(event) = reader.next(scan)? {
//!     match event {
//!         Event::Start(tag) if tag.is(NAMESPACE, "file") => ids.extend(tag.attribute("ID").map(str::to_owned)),
//!         Event::Text(piece) => text.push_str(piece),
//!         _ => {}
//!     }
//! }
//! ```

// Some of what the reader can tell is asked only by the validator for XML Schema.
#![cfg_attr(not(feature = "xsd"), allow(dead_code))]

mod attribute_list;
mod automaton;
mod chars;
mod content_model;
mod declaration;
mod dtd;
mod elements;
mod entities;
mod external;
mod input;
mod library;
mod markup;
mod namespaces;
mod position;
mod reader;
pub(crate) mod schema;
mod tag;
mod validity;

pub(crate) use declaration::{EBCDIC_START, form};
pub(crate) use elements::Name;
pub(crate) use external::declarations;
pub(crate) use library::Library;
pub(crate) use reader::{DtdUse, Event, Prolog, Reader};
pub(crate) use tag::Tag;

// XML readers must stop at an error of well-formedness (1.2), so what follows it is lost to them.
crate::source::codes! {
    SYNTAX: Malformed(Lost) "xml.syntax" "The markup breaks the grammar of XML.";
    CUT_SHORT: Malformed(Lost) "xml.cut-short" "The document ends before its root element does.";
    MISMATCHED_TAG: Malformed(Lost) "xml.mismatched-tag" "An end tag does not match the element that is open.";
    OUTSIDE_ROOT: Malformed(Lost) "xml.outside-root" "There is text or a second element outside the root element.";
    REPEATED_ATTRIBUTE: Malformed(Lost) "xml.repeated-attribute" "An element has the same attribute twice.";
    FORBIDDEN_CHARACTER: Malformed(Lost) "xml.forbidden-character" "A character, or a reference to one, is not allowed in XML.";
    BAD_BYTES: Malformed(Lost) "xml.bad-bytes" "Some bytes are not characters in the document's encoding.";
    WRONG_ENCODING: Malformed(Rule) "xml.wrong-encoding" "The XML declaration names the wrong encoding, or none where one is needed. The first bytes show the right one, so the text can still be read.";
    BAD_ENTITY: Malformed(Lost) "xml.bad-entity" "An entity (a named piece of text, such as &name;) is not declared, refers to itself, or is used where it is not allowed.";
    NAMESPACE: Malformed(Lost) "xml.namespace" "A namespace prefix, such as dc in dc:title, is not declared or is declared wrongly.";
    QUALIFIED_NAME: Invalid(Rule) "xml.qualified-name" "The name of an element or an attribute has a colon at its start or end, or more than one.";
    UNDECLARED_ENTITY: Invalid(Rule) "xml.undeclared-entity" "The document uses an entity that its DTD does not declare.";
    COLON: Warning "xml.colon-in-name" "The name of an entity, a notation or a processing instruction has a colon, which some XML readers refuse.";
    NO_MARK: Warning "xml.no-byte-order-mark" "A document declared as UTF-16 has no byte-order mark.";
    DTD_ELEMENT: Invalid(Rule) "xml.dtd-element" "An element is not declared in the DTD, or the root is not the one that the DOCTYPE names.";
    DTD_CONTENT: Invalid(Rule) "xml.dtd-content" "An element holds something that the DTD does not allow there, or lacks something that it requires.";
    DTD_ATTRIBUTE: Invalid(Rule) "xml.dtd-attribute" "An attribute is not declared in the DTD, has a value that it does not allow, or is required and missing.";
    DTD_ID: Invalid(Rule) "xml.dtd-id" "Two elements have the same ID, or an element refers to an ID that none has.";
    DTD_STANDALONE: Invalid(Rule) "xml.dtd-standalone" "The document says that it stands alone, but reads differently without the declarations in other entities.";
    DTD_DECLARATION: Invalid(Rule) "xml.dtd-declaration" "The declarations in the document break a rule, such as by declaring an element twice.";
    DTD_WITHOUT_ELEMENTS: Invalid(Rule) "xml.dtd-without-elements" "The document's only grammar is the DTD inside it, and that declares no elements.";
    SCHEMA_VIOLATION: Invalid(Rule) "xml.schema-violation" "An element or an attribute breaks a rule of the document's XML schema.";
    SCHEMA_NOT_APPLIED: Unvalidated "xml.schema-not-applied" "The document has a DTD or a schema whose rules were not applied, so it is not called valid. If a file is lacking, the message names it.";
    SCHEMA_UNUSABLE: Unvalidated "xml.schema-unusable" "A DTD or a schema that was found for the document has a fault of its own, so the document is not called valid.";
    SCHEMA_APPLIED: Info "xml.schema-applied" "Names the files that the document was checked against.";
    NAMESPACE_NOT_VALIDATED: Info "xml.namespace-not-validated" "The schema lets in elements or attributes of another vocabulary, for which no schema is named or at hand.";
    PREFIX_NOT_READ: Info "xml.prefix-not-read" "A namespace prefix is not declared in the file. Its DTD, which is kept in another file and was not read, may declare it.";
    ENTITY_NOT_READ: Info "xml.entity-not-read" "The text of an entity is kept in another file, which was not read.";
}
