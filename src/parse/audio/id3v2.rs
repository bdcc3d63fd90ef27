//! ID3v2.2 to 2.4. Frames are stepped over, so pictures are never read and chapters never entered.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::tags::{self, LONGEST_TEXT, Tags, offer};
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    FRAME: Warning "id3.frame" "A field of an ID3v2 tag cannot be read; the audio is not affected.";
}

pub(super) const HEADER_LEN: u64 = 10;
const UNSYNCHRONISED: u8 = 0x80;
const EXTENDED: u8 = 0x40;
const HAS_FOOTER: u8 = 0x10;

#[derive(Clone, Copy)]
struct Header {
    version: u8,
    flags: u8,
    size: u64,
}

impl Header {
    fn parse(bytes: &[u8], magic: &[u8]) -> Option<Self> {
        let &[version @ 2..=4, 0..=0xfe, flags, ref size @ ..] =
            bytes.strip_prefix(magic)?.first_chunk::<7>()?
        else {
            return None;
        };
        Some(Self {
            version,
            flags,
            size: synchsafe(size)?,
        })
    }

    fn tag_len(&self) -> u64 {
        self.size
            + HEADER_LEN
                * if self.version == 4 && self.flags & HAS_FOOTER != 0 {
                    2
                } else {
                    1
                }
    }
}

/// A number with seven bits in each byte.
fn synchsafe(bytes: &[u8]) -> Option<u64> {
    bytes.iter().try_fold(0, |value, byte| {
        (*byte < 0x80).then_some(value << 7 | u64::from(*byte))
    })
}

/// The length of the tag that `bytes` start with.
pub(crate) fn len(bytes: &[u8]) -> Option<u64> {
    Header::parse(bytes, b"ID3").map(|header| header.tag_len())
}

pub(super) fn len_from_footer(bytes: &[u8]) -> Option<u64> {
    Header::parse(bytes, b"3DI").map(|header| header.tag_len())
}

/// What follows the tags that `source` starts with.
pub(crate) fn skip_leading(mut source: Source) -> Source {
    while let Some(len) = source
        .array::<{ HEADER_LEN as usize }>(0)
        .ok()
        .and_then(|header| len(&header))
    {
        source = source.slice(len, u64::MAX);
    }
    source
}

/// Reads the tags that `source` starts with, and returns what follows them.
pub(crate) fn read_leading<'a>(
    mut source: Source<'a>,
    scan: &mut Scan,
    tags: &mut Tags,
) -> Result<Source<'a>, Fault> {
    while let Some(header) = Header::parse(&source.up_to(0, HEADER_LEN as usize)?, b"ID3") {
        let body = source.slice(HEADER_LEN, header.size);
        // Before version 4 the whole tag is unsynchronised at once, and its sizes count the
        // restored bytes.
        let restored;
        let frames = if header.version < 4 && header.flags & UNSYNCHRONISED != 0 {
            restored = resynchronise(&scan.read(body, 0, body.len())?);
            Source::from(&restored[..])
        } else {
            body
        };
        let followed = read_frames(frames, header, scan, tags)?;
        if header.tag_len() > source.len() {
            let text = format!(
                "The ID3v2 tag states {} bytes, but only {} are left.",
                header.tag_len(),
                source.len()
            );
            return Err(tags::CUT.at(source.absolute(0), text));
        }
        if !followed {
            scan.report(FRAME.at(
                source.absolute(0),
                "The ID3v2 tag has a field that cannot be read.",
            ));
        }
        source = source.slice(header.tag_len(), u64::MAX);
    }
    Ok(source)
}

/// Drops the zero that was put after each 0xFF.
fn resynchronise(bytes: &[u8]) -> Vec<u8> {
    let before = std::iter::once(&0).chain(bytes);
    before
        .zip(bytes)
        .filter(|pair| *pair != (&0xff, &0))
        .map(|(_, byte)| *byte)
        .collect()
}

/// Returns whether the frames could be followed up to the padding or the end.
fn read_frames(
    mut rest: Source,
    tag: Header,
    scan: &mut Scan,
    tags: &mut Tags,
) -> Result<bool, Fault> {
    if tag.flags & EXTENDED != 0 {
        let size = rest.up_to(0, 4)?;
        let len = match tag.version {
            3 => Bytes::big(&size, 0).uint(4).ok().map(|size| size + 4),
            4 => synchsafe(&size),
            // In version 2 the flag means a compression that was never defined.
            _ => None,
        };
        let Some(len) = len else { return Ok(false) };
        rest = rest.slice(len, u64::MAX);
    }
    let (field_len, header_len) = if tag.version == 2 { (3, 6) } else { (4, 10) };
    while rest.len() >= header_len as u64 {
        scan.work(1, rest.absolute(0))?;
        let header = rest.bytes(0, header_len)?;
        let (id, size) = (&header[..field_len], &header[field_len..2 * field_len]);
        if id[0] == 0 {
            break;
        }
        // Some writers of version 4 keep the plain sizes of version 3.
        let size = match synchsafe(size) {
            Some(size) if tag.version == 4 => size,
            _ => Bytes::big(size, 0).uint(field_len)?,
        };
        if !id
            .iter()
            .all(|byte| byte.is_ascii_alphanumeric() || *byte == b' ')
            || !rest.holds(header_len as u64, size)
        {
            return Ok(false);
        }
        let field = match id {
            b"TIT2" | b"TT2" => Some(&mut tags.title),
            b"TSSE" | b"TSS" => Some(&mut tags.software),
            b"TCOP" | b"TCR" => Some(&mut tags.copyright),
            _ => None,
        };
        if let Some(field) = field {
            let content = rest.slice(header_len as u64, size).up_to(0, LONGEST_TEXT)?;
            offer(
                field,
                frame_text(&content, tag.version, header[header_len - 1]).unwrap_or_default(),
            );
        }
        rest = rest.slice(header_len as u64 + size, u64::MAX);
    }
    Ok(true)
}

/// The first string of a text frame, unless the frame is compressed, encrypted or grouped.
fn frame_text(content: &[u8], version: u8, format_flags: u8) -> Option<String> {
    const FRAME_UNSYNCHRONISED: u8 = 2;
    const LENGTH_FIRST: u8 = 1;
    let content = match (version, format_flags) {
        (2, _) | (_, 0) => content.to_vec(),
        (4, flags @ ..=3) => {
            let content = content.get(if flags & LENGTH_FIRST == 0 { 0 } else { 4 }..)?;
            if flags & FRAME_UNSYNCHRONISED == 0 {
                content.to_vec()
            } else {
                resynchronise(content)
            }
        }
        _ => return None,
    };
    let (encoding, text) = content.split_first()?;
    let encoding = [WINDOWS_1252, UTF_16LE, UTF_16BE, UTF_8]
        .get(usize::from(*encoding))
        .copied()?;
    encoding
        .decode(text)
        .0
        .split('\0')
        .next()
        .map(str::to_owned)
}
