//! The rules of EBML: the header, and each element against its type and the schema.

use super::{Context, Found};
use crate::parse::video::matroska::{Element, ElementName, Header, Kind, Master, Parser};
use crate::source::{Fault, Source};

const LONGEST_SIZE_IN_HEADER: u64 = 4;
const LONGEST_SIZE: u64 = 8;
/// Text is judged so many bytes at a time.
const TEXT_WINDOW: usize = 64 << 10;

pub(super) fn doc_type_is_matroska(_: &Master, parser: &Parser, _: &Context) -> Found {
    let doc_type = &parser.document.header.doc_type;
    Ok((doc_type != "matroska").then(|| format!("The DocType is '{doc_type}', not 'matroska'.")))
}

pub(super) fn read_versions_are_not_higher(_: &Master, parser: &Parser, _: &Context) -> Found {
    let header = &parser.document.header;
    let pairs = [
        ("EBML", header.read_version, header.version),
        ("DocType", header.doc_read_version, header.doc_version),
    ];
    Ok(pairs.into_iter().find_map(|(prefix, to_read, written)| {
        let (to_read, written) = (to_read.unwrap_or(1), written.unwrap_or(1));
        (to_read > written)
            .then(|| format!("{prefix}ReadVersion is {to_read}, but {prefix}Version is {written}."))
    }))
}

/// A later version may give a new meaning even to the elements that we know.
pub(super) fn needs_a_later_reader(_: &Master, parser: &Parser, _: &Context) -> Found {
    let needed = parser.document.header.doc_read_version.unwrap_or(1);
    let latest = Header::LATEST_VERSION;
    Ok((needed > latest).then(|| {
        format!("The file needs a reader of Matroska version {needed}, and RFC 9559 ends at version {latest}.")
    }))
}

pub(super) fn size_is_short_enough(element: &Element, parser: &Parser, _: &Context) -> Found {
    let in_header = parser
        .path()
        .next()
        .is_some_and(|root| root.is(ElementName::Ebml));
    let most = match element.name {
        Some(ElementName::Ebml) => LONGEST_SIZE,
        _ if in_header => LONGEST_SIZE_IN_HEADER,
        _ => parser.document.header.max_size_len.unwrap_or(LONGEST_SIZE),
    };
    let len = element.size_len as u64;
    Ok((len > most)
        .then(|| format!("The size of {element} takes {len} bytes; it may take {most}.")))
}

pub(super) fn length_suits_type(element: &Element, _: &Parser, _: &Context) -> Found {
    let len = element.body.len();
    let allowed = match element.kind() {
        Some(Kind::Unsigned | Kind::Signed) if len > 8 => "an integer has 8 at most",
        Some(Kind::Float) if ![0, 4, 8].contains(&len) => "a float has 0, 4 or 8",
        Some(Kind::Date) if ![0, 8].contains(&len) => "a date has 0 or 8",
        _ => return Ok(None),
    };
    Ok(Some(format!("{element} has {len} bytes; {allowed}.")))
}

pub(super) fn length_is_as_defined(element: &Element, _: &Parser, _: &Context) -> Found {
    let defined = element
        .name
        .and_then(|name| name.spec().length)
        .filter(|len| *len != element.body.len());
    Ok(defined.map(|len| format!("{element} has {} bytes, not {len}.", element.body.len())))
}

pub(super) fn string_is_printable_ascii(element: &Element, _: &Parser, _: &Context) -> Found {
    let printable = |text: &[u8]| {
        text.iter()
            .take_while(|byte| (b' '..=b'~').contains(byte))
            .count()
    };
    let broken = element.kind() == Some(Kind::Ascii) && !is_text(element.body, printable)?;
    Ok(broken.then(|| format!("{element} holds a character that is not printable ASCII.")))
}

pub(super) fn text_is_utf8(element: &Element, _: &Parser, _: &Context) -> Found {
    let decodable =
        |text: &[u8]| str::from_utf8(text).map_or_else(|error| error.valid_up_to(), str::len);
    let broken = element.kind() == Some(Kind::Utf8) && !is_text(element.body, decodable)?;
    Ok(broken.then(|| format!("{element} holds bytes that are not UTF-8.")))
}

/// Whether all is good up to any NUL. `good` counts the good bytes at the start of a part.
fn is_text(body: Source, good: fn(&[u8]) -> usize) -> Result<bool, Fault> {
    let mut position = 0;
    loop {
        let window = body.up_to(position, TEXT_WINDOW)?;
        match good(&window[..memchr::memchr(0, &window).unwrap_or(window.len())]) {
            0 => return Ok(window.first().is_none_or(|byte| *byte == 0)),
            count => position += count as u64,
        }
    }
}

pub(super) fn value_is_in_range(element: &Element, _: &Parser, _: &Context) -> Found {
    let Some(spec) = element.name.map(ElementName::spec) else {
        return Ok(None);
    };
    let value = match spec.kind {
        Kind::Unsigned => element.unsigned()?.map(|value| value as f64),
        Kind::Float => element.float()?,
        _ => None,
    };
    let outside = value.filter(|value| !spec.values.allow(*value));
    Ok(outside.map(|value| format!("{element} is {value}; it must be {}.", spec.values)))
}

pub(super) fn default_is_written_out(element: &Element, _: &Parser, _: &Context) -> Found {
    let numeric = matches!(element.kind(), Some(Kind::Unsigned | Kind::Float));
    Ok((numeric && element.is_default())
        .then(|| format!("{element} is empty, though its default is not zero.")))
}

pub(super) fn single_element_is_not_repeated(element: &Element, _: &Parser, _: &Context) -> Found {
    let single = element
        .name
        .map(ElementName::spec)
        .is_some_and(|spec| !spec.many && !spec.recurring);
    Ok((single && element.repeated).then(|| format!("{element} occurs more than once.")))
}

pub(super) fn recurring_element_is_identical(
    master: &Master,
    _: &Parser,
    context: &Context,
) -> Found {
    let element = &master.element;
    let Some(original) = element.name.and_then(|name| context.original(name)) else {
        return Ok(None);
    };
    let mut same = original.len() == element.body.len();
    for start in (0..original.len()).step_by(TEXT_WINDOW) {
        same = same
            && original.up_to(start, TEXT_WINDOW)? == element.body.up_to(start, TEXT_WINDOW)?;
    }
    Ok((!same).then(|| format!("{element} occurs again, and differs from the first.")))
}

pub(super) fn crc_comes_first(element: &Element, _: &Parser, _: &Context) -> Found {
    Ok((element.is(ElementName::Crc32) && !element.first)
        .then(|| "Another element comes before the CRC-32.".into()))
}

pub(super) fn element_is_in_version(element: &Element, parser: &Parser, _: &Context) -> Found {
    let version = parser.document.header.matroska_version();
    let stated = |what| format!("{element} {what}, but the DocTypeVersion is {version}.");
    Ok(element
        .name
        .map(ElementName::spec)
        .and_then(|spec| match spec.until {
            0 => Some(format!("{element} is in no version of Matroska.")),
            until if version > until => Some(stated(format!("ends with version {until}"))),
            _ => (version.max(1) < spec.since)
                .then(|| stated(format!("starts with version {}", spec.since))),
        }))
}

/// A reader that skips SimpleBlock plays nothing.
pub(super) fn read_version_covers_blocks(element: &Element, parser: &Parser, _: &Context) -> Found {
    let (stated, needed) = (
        parser.document.header.doc_read_version.unwrap_or(1),
        ElementName::SimpleBlock.spec().since,
    );
    let too_low = element.is(ElementName::SimpleBlock) && !element.repeated && stated < needed;
    Ok(too_low
        .then(|| format!("SimpleBlock needs a reader of version {needed}, but the DocTypeReadVersion is {stated}.")))
}
