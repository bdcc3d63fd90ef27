//! Agreement of the document information dictionary with the XMP, which part 1 requires.

use super::super::context::Context;
use super::super::node::Node;
use super::super::rules::{self, Found, tables};
use super::super::words::shown;
use super::values;
use crate::model::DateTime;
use crate::parse::pdf::text;
use crate::parse::xmp::{Xmp, ns};

const YEAR_DIGITS: usize = 4;

tables! {
    static INFO: Both = {
        "info-title" "6.7.3" "" "" => |_, both| both.texts("Title", ns::DC, "title"),
            "If the document information has a Title, it is the same as dc:title.";
        "info-author" "6.7.3" "" "" => author,
            "If the document information has an Author, the XMP has the same name as the only entry of dc:creator.";
        "info-subject" "6.7.3" "" "" => |_, both| both.texts("Subject", ns::DC, "description"),
            "If the document information has a Subject, it is the same as dc:description.";
        "info-keywords" "6.7.3" "" "" => |_, both| both.texts("Keywords", ns::PDF, "Keywords"),
            "If the document information has Keywords, they are the same as pdf:Keywords.";
        "info-creator" "6.7.3" "" "" => |_, both| both.texts("Creator", ns::XMP, "CreatorTool"),
            "If the document information has a Creator, it is the same as xmp:CreatorTool.";
        "info-producer" "6.7.3" "" "" => |_, both| both.texts("Producer", ns::PDF, "Producer"),
            "If the document information has a Producer, it is the same as pdf:Producer.";
        "info-created" "6.7.3" "" "" => |_, both| both.dates("CreationDate", "CreateDate"),
            "If the document information has a CreationDate, it is a PDF date for the same moment as xmp:CreateDate.";
        "info-modified" "6.7.3" "" "" => |_, both| both.dates("ModDate", "ModifyDate"),
            "If the document information has a ModDate, it is a PDF date for the same moment as xmp:ModifyDate.";
    }
}

struct Both<'a> {
    info: &'a Node<'a>,
    xmp: &'a Xmp,
}

pub(super) fn check(context: &Context, xmp: &Xmp) {
    let info = context.trailer("Info");
    context.apply(INFO, &Both { info: &info, xmp }, info.owner);
}

impl Both<'_> {
    fn compare(&self, key: &str, other: Option<&str>, agree: fn(&str, &str) -> bool) -> Found {
        let stated = Some(self.info.get(key)).filter(|stated| !stated.is_null())?;
        let text = stated.bytes().map(exact_text);
        let is_same = text
            .as_deref()
            .zip(other)
            .is_some_and(|(stated, other)| agree(stated, other));
        let stated = text.map_or(stated.to_string(), |text| {
            format!("'{}'", shown(text.as_bytes()))
        });
        let other = other.map_or("missing".into(), |text| {
            format!("'{}'", shown(text.as_bytes()))
        });
        (!is_same).then(|| {
            format!(
                "The {key} in the document information is {stated}, but in the XMP it is {other}."
            )
        })
    }

    fn texts(&self, key: &str, namespace: &str, name: &str) -> Found {
        self.compare(key, self.xmp.text(namespace, name), |stated, other| {
            stated == other
        })
    }

    fn dates(&self, key: &str, name: &str) -> Found {
        self.compare(key, self.xmp.text(ns::XMP, name), |stated, other| {
            // Readers take ISO 8601 too, but it is not a PDF date.
            let digits = stated
                .strip_prefix("D:")
                .unwrap_or(stated)
                .bytes()
                .take_while(u8::is_ascii_digit)
                .count();
            let is_pdf_date = digits > YEAR_DIGITS || stated.len() <= "D:".len() + YEAR_DIGITS;
            is_pdf_date
                && text::date(stated)
                    .and_then(moment)
                    .is_some_and(|stated| values::date(other).and_then(moment) == Some(stated))
        })
    }
}

/// A text string of PDF 1.4, with the control characters that a reader would drop.
/// One zero at the end is dropped all the same: many programs write it, and XML cannot hold it.
fn exact_text(bytes: &[u8]) -> String {
    let mut text = if bytes.starts_with(b"\xfe\xff") {
        text::decode(bytes)
    } else {
        let character = |&byte: &u8| text::decode(&[byte]).chars().next().unwrap_or(byte.into());
        bytes.iter().map(character).collect()
    };
    if text.ends_with('\0') {
        text.pop();
    }
    text
}

/// A date without a zone is taken as UTC.
fn moment(date: DateTime) -> Option<i64> {
    let (hour, minute, second) = date.time().unwrap_or_default();
    date.at(hour, minute, second)?
        .with_offset(date.offset_minutes().unwrap_or(0))
        .unix_seconds()
}

fn author(_: &Context, both: &Both) -> Found {
    let count = both.xmp.texts(ns::DC, "creator").count();
    if count > 1 && both.info.has("Author") {
        return Some(format!(
            "The document information has one Author, but dc:creator has {count} entries."
        ));
    }
    both.texts("Author", ns::DC, "creator")
}
