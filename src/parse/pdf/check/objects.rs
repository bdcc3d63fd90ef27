//! Every object that the cross-reference lists, and the data of every stream.

use super::content::check_no_blank_run;
use super::flate::Inflater;
use super::images::check_image;
use crate::parse::pdf::filters::{self, Filter};
use crate::parse::pdf::indirect::Indirect;
use crate::parse::pdf::parser::Detail;
use crate::parse::pdf::resources::Resources;
use crate::parse::pdf::{Document, codes};
use crate::source::{Code, Fault, Source, general};

pub(crate) fn check_objects(document: &Document, resources: &Resources) -> Result<(), Fault> {
    // In the file's order, so that reads are sequential and each object stream is decoded once.
    let mut numbers: Vec<u32> = document.table.in_use().map(|entry| entry.number).collect();
    numbers.sort_by_key(|&number| document.table.get(number).map(|entry| entry.place));
    let mut inflater = Inflater::default();
    for entry in numbers
        .into_iter()
        .filter_map(|number| document.table.get(number))
    {
        document.work(1)?;
        let checked = document
            .read(entry, Detail::Outline)
            .and_then(|object| match object {
                Some(object) => check_object(document, &object, resources, &mut inflater),
                None => Ok(()),
            });
        match checked {
            Err(fault) if fault.code == &general::UNREADABLE => return Err(fault),
            Err(fault) => document.report(fault),
            Ok(()) => {}
        }
    }
    Ok(())
}

fn check_object(
    document: &Document,
    object: &Indirect,
    resources: &Resources,
    inflater: &mut Inflater,
) -> Result<(), Fault> {
    let report = |code: &'static Code, what: &str| {
        document.report(code.at(object.offset, format!("Object {} {what}.", object.id.0)));
    };
    if object.quirks.bad_hex {
        report(
            &codes::BAD_OBJECT,
            "has a hexadecimal string with other characters in it",
        );
    }
    if object.quirks.bad_number {
        report(
            &codes::ODD_SYNTAX,
            "has a number that is not written as PDF requires",
        );
    }
    let Some(extent) = object.stream else {
        return Ok(());
    };
    if !extent.strict_start {
        report(
            &codes::ODD_SYNTAX,
            "has no line feed after the keyword stream",
        );
    }
    let chain = document.filters(object);
    chain
        .iter()
        .try_for_each(|filter| filter.check_name(object.id.0, object.offset))?;
    let page = resources.image_pages.get(&object.id.0).copied();
    check_image(document, object, &chain, page)?;
    let Some(flate) = chain.iter().position(Filter::is_flate) else {
        return match (chain.first(), document.clear_data(object, &chain)) {
            (Some(filter), Some(data)) if filter.is_ascii() => {
                check_characters(filter, data, object.id.0)
            }
            (None, Some(data)) if is_metadata(document, object) => {
                check_no_blank_run(data, object.id.0)
            }
            _ => Ok(()),
        };
    };
    let mut inflate = |data: Source| {
        document.with_scan(|scan| inflater.check(data, object.id.0, extent.start, scan))
    };
    match document.clear_data(object, &chain) {
        Some(data) if flate == 0 => inflate(data),
        None if document.is_locked() => Ok(()),
        _ => {
            let data = document.encoded_data(object, &chain)?.into_owned();
            let data = document.with_scan(|scan| {
                filters::decode(data, &chain[..flate], object.id.0, extent.start, scan)
            })?;
            inflate(Source::from(&data[..]))
        }
    }
}

fn is_metadata(document: &Document, stream: &Indirect) -> bool {
    document.get(&stream.object, "Type").is_name("Metadata")
}

/// ISO 32000-1, 7.4.2 and 7.4.3: any other character before the end mark is an error.
fn check_characters(filter: &Filter, data: Source, number: u32) -> Result<(), Fault> {
    let is_hex = matches!(&filter.name[..], b"ASCIIHexDecode" | b"AHx");
    let is_digit = |byte: u8| {
        if is_hex {
            byte.is_ascii_hexdigit()
        } else {
            matches!(byte, b'!'..=b'u' | b'z')
        }
    };
    let mut reader = data.reader_at(0);
    loop {
        let (position, bytes) = (reader.position(), reader.peek(1)?);
        let len = bytes.len();
        match bytes
            .iter()
            .position(|&byte| !is_digit(byte) && !byte.is_ascii_whitespace())
        {
            Some(at) if bytes[at] == if is_hex { b'>' } else { b'~' } => return Ok(()),
            Some(at) => {
                let text = format!(
                    "Stream {number} has a byte that its filter {} does not allow.",
                    filter.name.escape_ascii()
                );
                return Err(codes::BAD_STREAM_DATA.at(data.absolute(position + at as u64), text));
            }
            None if len == 0 => return Ok(()),
            None => reader.advance(len),
        }
    }
}
