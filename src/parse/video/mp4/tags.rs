//! Descriptive metadata: QuickTime's user data and keyed metadata, 3GPP's assets, and the iTunes list.

use super::TAGS;
use super::boxes::Children;
use crate::parse::bmff::Atom;
use crate::parse::video::Movie;
use crate::source::{Fault, Scan};

const LONGEST_TEXT: usize = 4 << 10;
const UTF_8_DATA: [u8; 4] = [0, 0, 0, 1];
const KEY_PREFIX: &[u8] = b"com.apple.quicktime.";

/// Reads the metadata among the boxes of a movie. Players pass over damage here, so it is only a warning.
pub(super) fn read(moov: &Children, scan: &mut Scan, movie: &mut Movie) {
    let (_, faults) = scan.aside(|scan| {
        for udta in moov.all(b"udta") {
            read_user_data(udta, scan, movie)?;
        }
        moov.all(b"meta")
            .try_for_each(|meta| read_list(meta, scan, movie))
    });
    if let Some(fault) = faults.first() {
        scan.report(TAGS.at(
            fault.offset,
            format!("The descriptive metadata could not all be read. {fault}"),
        ));
    }
}

/// The place of a tag that the report uses, if it is still empty.
fn field<'a>(movie: &'a mut Movie, name: &[u8]) -> Option<&'a mut Option<String>> {
    let field = match name.strip_prefix(KEY_PREFIX).unwrap_or(name) {
        b"\xa9nam" | b"titl" | b"title" => &mut movie.title,
        b"\xa9cpy" | b"cprt" | b"copyright" => &mut movie.copyright,
        b"\xa9swr" | b"\xa9too" | b"\xa9enc" | b"software" | b"encoder" => &mut movie.application,
        _ => return None,
    };
    field.is_none().then_some(field)
}

fn read_user_data(udta: &Atom, scan: &mut Scan, movie: &mut Movie) -> Result<(), Fault> {
    for item in Children::inside(udta, scan).iter() {
        if &item.kind == b"meta" {
            read_list(item, scan, movie)?;
        } else if let Some(field) = field(movie, &item.kind) {
            *field = match (item.kind[0], &*item.body.up_to(0, LONGEST_TEXT)?) {
                (_, [_, _, _, _, b'd', b'a', b't', b'a', ..]) => read_data(item)?,
                // A length and a language; or a version, flags and a language.
                (0xa9, [high, low, _, _, rest @ ..]) => rest
                    .get(..u16::from_be_bytes([*high, *low]).into())
                    .map(text),
                (_, body) => body.get(6..).map(text),
            };
        }
    }
    Ok(())
}

fn read_list(meta: &Atom, scan: &mut Scan, movie: &mut Movie) -> Result<(), Fault> {
    // It is a full box in MP4, and a plain one in QuickTime.
    let start = if meta.body.array(0)? == [0; 4] { 4 } else { 0 };
    let parts = Children::of(meta.body.slice(start, u64::MAX), meta, scan);
    let keys = parts
        .get(b"keys")
        .map(|keys| Children::of(keys.body.slice(8, u64::MAX), &keys, scan));
    let Some(ilst) = parts.get(b"ilst") else {
        return Ok(());
    };
    for item in Children::inside(&ilst, scan).iter() {
        // With keys, an item's type is the number of its key.
        let key = keys.as_ref().and_then(|keys| {
            keys.iter()
                .nth((u32::from_be_bytes(item.kind) as usize).checked_sub(1)?)
        });
        let name = key.map(|key| key.body.up_to(0, LONGEST_TEXT)).transpose()?;
        if let Some(field) = field(movie, name.as_deref().unwrap_or(&item.kind)) {
            *field = read_data(item)?;
        }
    }
    Ok(())
}

fn read_data(item: &Atom) -> Result<Option<String>, Fault> {
    let Some(data) = item.children().first(b"data")? else {
        return Ok(None);
    };
    let value = data.body.up_to(8, LONGEST_TEXT)?;
    Ok((data.body.array(0)? == UTF_8_DATA).then(|| text(&value)))
}

/// UTF-16 behind its mark, UTF-8 where it is that, and otherwise the Macintosh's own characters.
fn text(bytes: &[u8]) -> String {
    let encoding = if str::from_utf8(bytes).is_ok() {
        encoding_rs::UTF_8
    } else {
        encoding_rs::MACINTOSH
    };
    encoding.decode(bytes).0.into_owned()
}
