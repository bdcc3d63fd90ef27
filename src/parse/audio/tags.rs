//! The few tags that a report uses, and the kinds of tag that are appended to a stream of frames.

use super::id3v2;
use crate::model::DateTime;
use crate::parse::{riff, strings};
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    CUT: Malformed(Lost) "audio.tag-cut-short" "The file ends inside a tag.";
}

/// More of a title or a name than this is not reported.
pub(super) const LONGEST_TEXT: usize = 4 << 10;
const ID3V1_LEN: u64 = 128;
const ENHANCED_ID3V1_LEN: u64 = 227;
const APE_MAGIC: &[u8] = b"APETAGEX";
/// With the zero that ends it.
const LONGEST_APE_KEY: usize = 256;
const APE_FOOTER_LEN: u64 = 32;
const APE_HAS_HEADER: u32 = 1 << 31;
/// Six digits of size, and `LYRICS200`.
const LYRICS3_FOOTER_LEN: u64 = 15;
/// No real file ends in more tags than this.
const MOST_APPENDED: usize = 16;
const MAGICS: [&[u8]; 4] = [b"TAG", APE_MAGIC, b"LYRICSBEGIN", b"ID3"];

#[derive(Clone, Debug, Default)]
pub(crate) struct Tags {
    pub title: Option<String>,
    pub software: Option<String>,
    pub copyright: Option<String>,
    pub created: Option<DateTime>,
}

/// Fills a field that is empty, unless the text is blank.
pub(super) fn offer(field: &mut Option<String>, text: String) {
    if field.is_none() && !text.trim().is_empty() {
        *field = Some(text);
    }
}

/// Whether `bytes` start as a tag does, or are all of the start of one.
pub(super) fn starts_tag(bytes: &[u8]) -> bool {
    !bytes.is_empty()
        && MAGICS
            .iter()
            .any(|magic| bytes.starts_with(magic) || magic.starts_with(bytes))
}

/// The length of the ID3 tag that `bytes` start with, in the midst of a stream.
pub(super) fn inner_len(bytes: &[u8]) -> Option<u64> {
    id3v2::len(bytes).or(bytes.starts_with(b"TAG").then_some(ID3V1_LEN))
}

/// For what is left after the last frame and [`read_appended`], when it starts as a tag does.
pub(super) fn cut_short(offset: u64, len: u64) -> Fault {
    CUT.at(
        offset,
        format!("The tag after the audio is cut short: only {len} bytes of it are there."),
    )
}

/// Reads the ID3v1, APE, Lyrics3 and ID3v2 tags at the end of `source`, and returns what comes
/// before them.
pub(super) fn read_appended<'a>(
    mut source: Source<'a>,
    scan: &mut Scan,
    tags: &mut Tags,
) -> Result<Source<'a>, Fault> {
    for _ in 0..MOST_APPENDED {
        let Some(start) = appended_len(source)?.and_then(|len| source.len().checked_sub(len))
        else {
            break;
        };
        let tag = source.slice(start, u64::MAX);
        if is_id3v1(tag) {
            offer(&mut tags.title, riff::text(&tag.array::<30>(3)?));
        } else if tag.up_to(tag.len().saturating_sub(APE_FOOTER_LEN), APE_MAGIC.len())? == APE_MAGIC
        {
            scan.aside(|scan| read_ape(tag, scan, tags));
        } else {
            id3v2::read_leading(tag, scan, tags)?;
        }
        source = source.slice(0, start);
    }
    Ok(source)
}

pub(crate) fn is_id3v1(source: Source) -> bool {
    source.len() == ID3V1_LEN && source.array(0).is_ok_and(|magic| magic == *b"TAG")
}

/// Each item is the length of its value, flags, a key that ends in zero, and the value.
fn read_ape(tag: Source, scan: &mut Scan, tags: &mut Tags) -> Result<(), Fault> {
    let mut items = tag.slice(0, tag.len() - APE_FOOTER_LEN);
    if items.up_to(0, APE_MAGIC.len())? == APE_MAGIC {
        items = items.slice(APE_FOOTER_LEN, u64::MAX);
    }
    while !items.is_empty() {
        scan.work(1, items.absolute(0))?;
        let (len, named) = (
            u32::from_le_bytes(items.array(0)?).into(),
            items.up_to(8, LONGEST_APE_KEY)?,
        );
        let key = strings::until_nul(&named).to_ascii_lowercase();
        let start = 8 + key.len() as u64 + 1;
        let field = match &key[..] {
            b"title" => Some(&mut tags.title),
            b"copyright" => Some(&mut tags.copyright),
            _ => None,
        };
        if let Some(field) = field {
            offer(
                field,
                riff::text(&items.slice(start, len).up_to(0, LONGEST_TEXT)?),
            );
        }
        items = items.slice(start + len, u64::MAX);
    }
    Ok(())
}

/// The length of the tag that `source` ends in.
fn appended_len(source: Source) -> Result<Option<u64>, Fault> {
    let tail = source.up_to(
        source.len().saturating_sub(ENHANCED_ID3V1_LEN),
        ENHANCED_ID3V1_LEN as usize,
    )?;
    let last = |len: u64| {
        tail.len()
            .checked_sub(len as usize)
            .map_or(&[][..], |start| &tail[start..])
    };
    if let Some(fields) = last(APE_FOOTER_LEN).strip_prefix(APE_MAGIC) {
        let mut fields = Bytes::little(fields, 0);
        let [_version, len, _items, flags] =
            [fields.u32()?, fields.u32()?, fields.u32()?, fields.u32()?];
        let header_len = if flags & APE_HAS_HEADER == 0 {
            0
        } else {
            APE_FOOTER_LEN
        };
        return Ok(Some(u64::from(len) + header_len).filter(|len| *len >= APE_FOOTER_LEN));
    }
    if let Some(digits) = last(LYRICS3_FOOTER_LEN).strip_suffix(b"LYRICS200") {
        return Ok(str::from_utf8(digits)
            .ok()
            .and_then(|digits| digits.parse::<u64>().ok())
            .map(|len| len + LYRICS3_FOOTER_LEN));
    }
    let fixed = [(ID3V1_LEN, &b"TAG"[..]), (ENHANCED_ID3V1_LEN, b"TAG+")];
    let fixed = fixed
        .into_iter()
        .find(|(len, magic)| last(*len).starts_with(magic))
        .map(|(len, _)| len);
    Ok(id3v2::len_from_footer(last(id3v2::HEADER_LEN)).or(fixed))
}
