//! What can be wrong with a PDF.

crate::source::codes! {
    NO_HEADER: Malformed(Lost) "pdf.no-header" "The file does not begin with %PDF-, the mark of a PDF.";
    BAD_VERSION: Malformed(Rule) "pdf.bad-version" "The first line states a version of PDF that does not exist.";
    LEADING_BYTES: Warning "pdf.leading-bytes" "Other bytes come before the PDF begins.";
    NO_END: Malformed(Lost) "pdf.no-end" "The end mark %%EOF is missing: the file is cut short, or a later change was only partly saved.";
    TRAILING_BYTES: Warning "pdf.trailing-bytes" "A few other bytes follow the end mark %%EOF.";
    BAD_STARTXREF: Malformed(Rule) "pdf.bad-startxref" "The last lines do not say where the cross-reference (the index of the file's objects) is, so readers have to search for the objects.";
    BAD_XREF: Malformed(Lost) "pdf.bad-xref" "The cross-reference (the index of the file's objects) is missing or cannot be read.";
    XREF_ROW: Malformed(Rule) "pdf.xref-row" "A row of the cross-reference table can be read, but its numbers have the wrong number of digits.";
    ODD_XREF: Warning "pdf.odd-xref" "A row of the cross-reference is irregular, but its meaning is clear.";
    BAD_TRAILER: Malformed(Rule) "pdf.bad-trailer" "The trailer (the summary at the end of the file) is missing, garbled or incomplete.";
    MISPLACED_OBJECT: Malformed(Lost) "pdf.misplaced-object" "An object is not where the cross-reference says. Bytes were lost, added or overwritten.";
    BAD_OBJECT: Malformed(Lost) "pdf.bad-object" "An object is garbled, so that part of it cannot be read.";
    NO_ENDOBJ: Malformed(Rule) "pdf.no-endobj" "An object can be read, but the word endobj that should close it is missing.";
    ODD_SYNTAX: Warning "pdf.odd-syntax" "An object is written irregularly, but its meaning is clear.";
    STREAM_LENGTH: Malformed(Rule) "pdf.stream-length" "A stream (a block of data, such as an image) does not have the length that it states.";
    STREAM_END_LOST: Malformed(Lost) "pdf.stream-end-lost" "The end of a stream is cut off or overwritten.";
    BAD_STREAM_DATA: Invalid(Lost) "pdf.bad-stream-data" "The data of a stream is damaged: it cannot be unpacked, fails its checksum or is partly wiped.";
    UNFINISHED_FLATE: Warning "pdf.unfinished-flate" "Compressed data can be unpacked, but has no checksum to show that it is unchanged.";
    UNKNOWN_FILTER: Invalid(Lost) "pdf.unknown-filter" "A stream is packed by a method that PDF does not define, so it cannot be read.";
    BAD_OBJECT_STREAM: Malformed(Lost) "pdf.bad-object-stream" "A compressed group of objects is missing, or lacks objects that should be in it.";
    BAD_ENCRYPTION: Invalid(Lost) "pdf.bad-encryption" "The file is encrypted, but what is needed to decrypt it is missing.";
    BAD_CATALOG: Malformed(Lost) "pdf.bad-catalog" "The catalogue, from which readers find the pages and all else, is missing.";
    BAD_PAGE_TREE: Malformed(Lost) "pdf.bad-page-tree" "The list of pages is broken: a page or a group of pages is missing, or is listed twice.";
    WRONG_TYPE: Malformed(Rule) "pdf.wrong-type" "The catalogue, a page or a group of pages is there, but is not labelled as one.";
    PAGE_COUNT: Invalid(Rule) "pdf.page-count" "The stated number of pages is missing, or is not the number of pages that are there.";
    PAGE_PARENT: Invalid(Rule) "pdf.page-parent" "A page does not name the group of pages that it belongs to.";
    ODD_PAGE: Warning "pdf.odd-page" "A page departs from the specification in a way that readers accept.";
    BAD_PAGE: Invalid(Rule) "pdf.bad-page" "A page's size, rotation or list of annotations is missing or wrongly written.";
    BAD_CONTENTS: Invalid(Lost) "pdf.bad-contents" "The text and drawing instructions of a page are missing or garbled.";
    ODD_CONTENTS: Warning "pdf.odd-contents" "A page has an instruction that PDF does not define. Readers pass over it.";
    BAD_IMAGE: Invalid(Lost) "pdf.bad-image" "An image's data cannot be decoded, or ends before the picture is complete.";
    ODD_IMAGE: Warning "pdf.odd-image" "An image is stored untidily, but readers show it.";
    BAD_FONT: Invalid(Lost) "pdf.bad-font" "An embedded font is cut short or partly overwritten, so its text may be shown wrongly or not at all.";
    ODD_FONT: Warning "pdf.odd-font" "An embedded font is irregular in a way that readers accept.";
    ATTACHMENT_CHANGED: Invalid(Lost) "pdf.attachment-changed" "An attached file no longer matches the checksum that was stored with it.";
    BAD_RESOURCE: Invalid(Lost) "pdf.bad-resource" "A font, an image or something else that a page needs is missing.";
    BAD_ANNOTATION: Invalid(Rule) "pdf.bad-annotation" "A link, a note or another annotation does not say what kind it is, or where on the page it lies.";
    BAD_ENTRY: Invalid(Rule) "pdf.bad-entry" "An entry of the trailer or of the catalogue has a wrong value, such as too low a count of objects.";
    ODD_ENTRY: Warning "pdf.odd-entry" "A date, a version or another optional entry is irregular, or refers to something that is not in the file.";
    BAD_OUTLINE: Invalid(Rule) "pdf.bad-outline" "A bookmark has no title, or does not name the bookmark above it.";
    ODD_OUTLINE: Warning "pdf.odd-outline" "The bookmarks run in a loop, or list one that is not in the file.";
    BAD_TREE: Invalid(Rule) "pdf.bad-tree" "The list of page labels, or of the named places that links lead to, is broken.";
    BAD_DESTINATION: Invalid(Rule) "pdf.bad-destination" "A link or a bookmark leads to something that is not a place in the document.";
    UNDEFINED_DESTINATION: Invalid(Rule) "pdf.undefined-destination" "A link or a bookmark leads to a named place that is missing from the document's list of them.";
    DEAD_LINK: Warning "pdf.dead-link" "A link or a bookmark leads nowhere, as happens when pages are taken out of a larger document.";
}
