//! The few tags that a report uses, and the kinds of tag that are appended to a stream of frames.

use super::id3v2;
use crate::model::DateTime;
use crate::parse::riff;
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    CUT: Malformed(Lost) "audio.tag-cut-short" "The file ends inside a tag.";
}

/// More of a title or a name than this is not reported.
pub(super) const LONGEST_TEXT: usize = 4 << 10;
const ID3V1_LEN: u64 = 128;
const ENHANCED_ID3V1_LEN: u64 = 227;
const APE_FOOTER_LEN: u64 = 32;
const APE_HAS_HEADER: u32 = 1 << 31;
/// Six digits of size, and `LYRICS200`.
const LYRICS3_FOOTER_LEN: u64 = 15;
/// No real file ends in more tags than this.
const MOST_APPENDED: usize = 16;
const MAGICS: [&[u8]; 4] = [b"TAG", b"APETAGEX", b"LYRICSBEGIN", b"ID3"];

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
        if tag.len() == ID3V1_LEN && tag.array(0)? == *b"TAG" {
            offer(&mut tags.title, riff::text(&tag.array::<30>(3)?));
        } else {
            id3v2::read_leading(tag, scan, tags)?;
        }
        source = source.slice(0, start);
    }
    Ok(source)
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
    if let Some(fields) = last(APE_FOOTER_LEN).strip_prefix(b"APETAGEX") {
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
