//! TextMD 3.

use super::one_of;
use crate::model::codec::{Break, Codec};
use crate::model::{Element, Field, Text};
use crate::write::xml::Vocabulary;

const TEXTMD: Vocabulary = Vocabulary {
    prefix: "textMD",
    namespace: "info:lc/xmlns/textMD-v3",
};

/// Those of the schema's character sets that a tool is likely to name.
const CHARSETS: &str = "US-ASCII UTF-8 UTF-16 UTF-16BE UTF-16LE UTF-32 UTF-32BE UTF-32LE UTF-7 ISO-10646-UCS-2 \
    ISO-10646-UCS-4 ISO-8859-1 ISO-8859-2 ISO-8859-3 ISO-8859-4 ISO-8859-5 ISO-8859-6 ISO-8859-7 ISO-8859-8 ISO-8859-9 \
    ISO-8859-10 ISO-8859-13 ISO-8859-14 ISO-8859-15 ISO-8859-16 windows-1250 windows-1251 windows-1252 windows-1253 \
    windows-1254 windows-1255 windows-1256 windows-1257 windows-1258 KOI8-R KOI8-U IBM037 IBM437 IBM500 IBM850 IBM866 \
    macintosh Shift_JIS EUC-JP EUC-KR ISO-2022-JP ISO-2022-KR GB2312 Big5 TIS-620";

pub(super) fn text(text: &Text) -> Element {
    let charset = one_of(&text.charset, &CHARSETS.split(' ').collect::<Vec<_>>());
    let line_break = text
        .line_break
        .value()
        .map(|kind| Break::write(kind, TEXTMD.element("linebreak")));
    let markup = |name, field: &Field<String>, version: &Field<String>| {
        Some(
            TEXTMD
                .value(name, field.value())?
                .optional("version", version.value()),
        )
    };
    let unlisted = match (text.charset.value(), &charset) {
        (Some(name), None) => Some(format!("The character set is {name}.")),
        _ => None,
    };
    let facts = [
        TEXTMD.group(
            "character_info",
            [TEXTMD.value("charset", charset), line_break],
        ),
        markup(
            "markup_basis",
            &text.markup_basis,
            &text.markup_basis_version,
        ),
        markup(
            "markup_language",
            &text.markup_language,
            &text.markup_language_version,
        ),
        TEXTMD.value("textNote", unlisted),
    ];
    TEXTMD.root("textMD", facts)
}
