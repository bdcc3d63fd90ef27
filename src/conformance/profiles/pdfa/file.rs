//! The header, the trailer and the cross-reference.

use lopdf::{Dictionary, Object};

use super::context::Context;
use super::node::Owner;
use super::rules::{self, Found, is_string, require, tables, when};
use super::words::shown;
use crate::parse::pdf::Document;

const MOST_OBJECTS: usize = 8_388_607;

tables! {
    static FILE: Document = {
        "header" "6.1.2" "" "" => header, "The file begins with %PDF- and a version.";
        "header" "" "6.1.2" "" => header, "The first line of the file is %PDF-1.0 to %PDF-1.7, and nothing else.";
        "header" "" "" "6.1.2" => header, "The first line of the file is %PDF-2.0 to %PDF-2.9, and nothing else.";
        "binary-comment" "6.1.2" "6.1.2" "6.1.2" => binary_comment,
            "The second line marks the file as binary: it is a comment that begins with four bytes above 127.";
        "file-id" "6.1.3" "6.1.3" "6.1.3" => file_id, "The trailer has an ID.";
        "linearized-id" "6.1.3" "" "" => linearized_id,
            "If both trailers of a linearized (fast web view) file have an ID, it is the same.";
        "encryption" "6.1.3" "6.1.3" "6.1.3" => encryption, "The file is not encrypted.";
        "end-of-file" "6.1.3" "6.1.3" "6.1.3" => end_of_file,
            "Nothing follows the last %%EOF marker, except at most one line break.";
        "info-present" "" "" "6.1.3" => info_present,
            "The file has document information (Info) only if its catalogue has a PieceInfo.";
        "info-entries" "" "" "6.1.3" => info_entries, "The document information holds a ModDate, and nothing else.";
        "xref-keyword" "6.1.4" "6.1.4" "6.1.4" => xref_keyword,
            "The keyword xref is followed by exactly one line break, and then by its table.";
        "xref-subsection" "6.1.4" "" "" => xref_subsection,
            "In the cross-reference table, the two numbers that start a subsection are separated by exactly one space.";
        "xref-stream" "6.1.4" "" "" => xref_stream, "The cross-reference is a table, not a stream.";
        "object-count" "6.1.12" "6.1.13" "" => object_count, "The file has at most 8,388,607 indirect objects.";
    }
}

pub(super) fn check(context: &Context) {
    context.apply(FILE, &context.document, Owner::default());
}

fn header(context: &Context, document: &Document) -> Found {
    let Some(header) = &document.header else {
        return Some("The file has no PDF header.".into());
    };
    if header.offset > 0 {
        return Some(format!("The header begins at byte {}.", header.offset));
    }
    let is_right = match header.line.strip_prefix(b"%PDF-") {
        Some([b'1', b'.', b'0'..=b'7']) => !context.is_part_4(),
        Some([b'2', b'.', b'0'..=b'9']) if context.is_part_4() => true,
        Some([b'0'..=b'9', b'.', b'0'..=b'9', ..]) => context.is_part_1(),
        _ => false,
    };
    (!is_right).then(|| {
        format!(
            "The first line is '{}', which this part of PDF/A does not allow.",
            shown(&header.line)
        )
    })
}

fn binary_comment(_: &Context, document: &Document) -> Found {
    when(
        !document.header.as_ref()?.has_binary_comment,
        "The second line does not mark the file as binary.",
    )
}

fn file_id(context: &Context, _: &Document) -> Found {
    let has_id = context
        .trailer("ID")
        .each()
        .any(|half| half.bytes().is_some_and(|bytes| !bytes.is_empty()));
    when(!has_id, "The trailer has no ID, or one that holds no text.")
}

fn linearized_id(context: &Context, document: &Document) -> Found {
    // An update makes the stated length wrong, and the file no longer linearized.
    let stated_len = document
        .linearization()?
        .get(b"L")
        .and_then(Object::as_i64)
        .ok()?;
    let id = |section: &Option<(u64, Dictionary)>| {
        let id = context.node(document.entry(&section.as_ref()?.1, "ID"));
        (!id.is_null()).then(|| {
            id.each()
                .map(|half| half.bytes().map(Vec::from))
                .collect::<Vec<_>>()
        })
    };
    let differ = id(&document.sections.first)? != id(&document.sections.last)?;
    when(
        differ && stated_len as u64 == document.source.len(),
        "The first and the last trailer have different IDs.",
    )
}

fn encryption(_: &Context, document: &Document) -> Found {
    when(document.security.is_some(), "The file is encrypted.")
}

fn end_of_file(_: &Context, document: &Document) -> Found {
    match document.tail.bytes_after_end {
        Some(0) => None,
        Some(count) => Some(format!("{count} more bytes follow the last %%EOF marker.")),
        None => Some("There is no %%EOF near the end of the file.".into()),
    }
}

fn info_present(context: &Context, _: &Document) -> Found {
    when(
        !context.trailer("Info").is_null() && !context.trailer("Root").has("PieceInfo"),
        "The file has document information (Info), but its catalogue has no PieceInfo.",
    )
}

fn info_entries(context: &Context, _: &Document) -> Found {
    let info = context.trailer("Info");
    if info.is_null() {
        return None;
    }
    if let Some((key, _)) = info.entries().find(|(key, _)| key != b"ModDate") {
        return Some(format!(
            "The document information has the entry {}, which belongs in the XMP.",
            shown(key)
        ));
    }
    require(
        &info,
        "ModDate",
        is_string,
        "The document information has no date of change",
    )
}

fn xref_keyword(_: &Context, document: &Document) -> Found {
    when(
        document.sections.loose_keyword,
        "The keyword xref is not followed by exactly one line break.",
    )
}

fn xref_subsection(_: &Context, document: &Document) -> Found {
    when(
        document.sections.loose_subsection,
        "The numbers that start a subsection of the cross-reference are not separated by one space.",
    )
}

fn xref_stream(_: &Context, document: &Document) -> Found {
    when(
        document.sections.has_stream,
        "The file has a cross-reference stream.",
    )
}

fn object_count(_: &Context, document: &Document) -> Found {
    let count = document.table.in_use().count();
    (count > MOST_OBJECTS)
        .then(|| format!("The file has {count} indirect objects, which is too many."))
}
