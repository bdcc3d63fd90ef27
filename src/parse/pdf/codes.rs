//! What can be wrong with a PDF.

crate::source::codes! {
    NO_HEADER: Malformed(Lost) "pdf.no-header" "The file does not begin with %PDF-.";
    BAD_VERSION: Malformed(Lost) "pdf.bad-version" "The header does not state a version of PDF that exists.";
    LEADING_BYTES: Warning "pdf.leading-bytes" "Other bytes come before the header.";
    NO_END: Malformed(Lost) "pdf.no-end" "The file does not end with %%EOF, or an update after it is unfinished.";
    TRAILING_BYTES: Warning "pdf.trailing-bytes" "A few other bytes follow the last %%EOF.";
    BAD_STARTXREF: Malformed(Lost) "pdf.bad-startxref" "The offset of the cross-reference is missing from the end of the file.";
    BAD_XREF: Malformed(Lost) "pdf.bad-xref" "A cross-reference section is missing or cannot be read.";
    ODD_XREF: Warning "pdf.odd-xref" "A cross-reference entry is irregular, but its meaning is clear.";
    BAD_TRAILER: Malformed(Lost) "pdf.bad-trailer" "The trailer is missing, or lacks an entry that it must have.";
    MISPLACED_OBJECT: Malformed(Lost) "pdf.misplaced-object" "An object is not where the cross-reference says.";
    BAD_OBJECT: Malformed(Lost) "pdf.bad-object" "An object breaks the syntax of PDF.";
    ODD_SYNTAX: Warning "pdf.odd-syntax" "An object is spelled irregularly, but its meaning is clear.";
    STREAM_LENGTH: Malformed(Lost) "pdf.stream-length" "A stream does not end where its Length says.";
    BAD_STREAM_DATA: Invalid(Rule) "pdf.bad-stream-data" "The data of a stream cannot be decoded.";
    UNFINISHED_FLATE: Warning "pdf.unfinished-flate" "A Flate stream inflates, but lacks its checksum or its last block.";
    UNKNOWN_FILTER: Invalid(Rule) "pdf.unknown-filter" "A stream names a filter that PDF does not define.";
    BAD_OBJECT_STREAM: Malformed(Lost) "pdf.bad-object-stream" "An object stream is missing or does not hold what it should.";
    BAD_ENCRYPTION: Invalid(Rule) "pdf.bad-encryption" "The encryption dictionary is missing or incomplete.";
    BAD_CATALOG: Malformed(Lost) "pdf.bad-catalog" "The document catalogue is missing or is not a catalogue.";
    BAD_PAGE_TREE: Malformed(Lost) "pdf.bad-page-tree" "A node of the page tree is missing, of the wrong type or reached twice.";
    PAGE_COUNT: Invalid(Rule) "pdf.page-count" "A node of the page tree does not state how many pages are under it.";
    PAGE_PARENT: Invalid(Rule) "pdf.page-parent" "A page or node does not name a node of the page tree as its parent.";
    ODD_PAGE: Warning "pdf.odd-page" "A page departs from the specification in a way that readers accept.";
    BAD_PAGE: Invalid(Rule) "pdf.bad-page" "A page lacks its size, or has an entry of the wrong kind.";
    BAD_CONTENTS: Invalid(Rule) "pdf.bad-contents" "The content of a page is missing, is not a stream or is garbled.";
    BAD_RESOURCE: Invalid(Rule) "pdf.bad-resource" "A font, an image or a dictionary of resources is missing or of the wrong kind.";
    BAD_ANNOTATION: Invalid(Rule) "pdf.bad-annotation" "An annotation lacks its subtype or its place on the page.";
    BAD_ENTRY: Invalid(Rule) "pdf.bad-entry" "An entry of the trailer or of the catalogue has a wrong value.";
    ODD_ENTRY: Warning "pdf.odd-entry" "An entry of the trailer, the catalogue or the information dictionary is irregular.";
    BAD_OUTLINE: Invalid(Rule) "pdf.bad-outline" "A bookmark is not a dictionary, or lacks its title or its parent.";
    ODD_OUTLINE: Warning "pdf.odd-outline" "The bookmarks run in a loop, or name one that is not there.";
    BAD_TREE: Invalid(Rule) "pdf.bad-tree" "The tree of named destinations or of page labels is broken.";
    BAD_DESTINATION: Invalid(Rule) "pdf.bad-destination" "A link or a bookmark leads to something that is not a page.";
    UNDEFINED_DESTINATION: Invalid(Rule) "pdf.undefined-destination" "The table of named destinations lacks one that a link or a bookmark uses.";
    DEAD_LINK: Warning "pdf.dead-link" "A link or a bookmark leads to a page, or to names, that the document does not have.";
}
