//! The chunks that start with a keyword: tEXt, zTXt, iTXt and iCCP.

use std::borrow::Cow;

use super::{Chunk, IRREGULAR};
use crate::model::DateTime;
use crate::parse::image::compression::{State, Zlib};
use crate::parse::image::picture::LARGEST_METADATA;
use crate::parse::image::{Picture, stream};
use crate::parse::riff;
use crate::source::{Fault, Scan, Source};

const LONGEST_KEYWORD: usize = 79;
/// A language tag and a translated keyword.
const LONGEST_LABELS: usize = 4 << 10;
/// Setting up a decompressor, in steps of the work budget.
const INFLATION_WORK: u64 = 256;

pub(super) fn read(chunk: &Chunk, scan: &mut Scan, picture: &mut Picture) -> Result<(), Fault> {
    let (keyword, rest) = keyword(chunk, scan)?;
    let text = match &chunk.kind {
        b"tEXt" => rest.up_to(0, LARGEST_METADATA + 1)?,
        b"zTXt" => inflate(chunk, rest.array(0)?, rest.slice(1, u64::MAX), scan)?,
        _ => international(chunk, rest, scan)?,
    };
    let words = || Some(riff::text(&text));
    match &*keyword {
        b"Software" => picture.software = words(),
        b"Author" => picture.author = words(),
        b"Copyright" => picture.copyright = words(),
        b"Creation Time" => picture.created = DateTime::parse(&riff::text(&text)),
        b"XML:com.adobe.xmp" => picture.read_xmp((*text).into(), chunk.offset, scan)?,
        b"Raw profile type xmp" => {
            picture.read_xmp(raw_profile(&text).as_slice().into(), chunk.offset, scan)?
        }
        b"Raw profile type exif" | b"Raw profile type APP1" => {
            let block = raw_profile(&text);
            if [&b"Exif"[..], b"II", b"MM"]
                .iter()
                .any(|start| block.starts_with(start))
            {
                picture.read_exif(block.as_slice().into(), chunk.offset, scan)?;
            }
        }
        _ => {}
    }
    Ok(())
}

pub(super) fn read_profile(
    chunk: &Chunk,
    scan: &mut Scan,
    picture: &mut Picture,
) -> Result<(), Fault> {
    let (_, rest) = keyword(chunk, scan)?;
    let profile = inflate(chunk, rest.array(0)?, rest.slice(1, u64::MAX), scan)?;
    picture.read_unpacked_icc(&profile, chunk.offset, scan);
    Ok(())
}

/// The keyword, and what follows its NUL.
fn keyword<'a>(chunk: &Chunk<'a>, scan: &mut Scan) -> Result<(Vec<u8>, Source<'a>), Fault> {
    let head = chunk.body.up_to(0, LONGEST_KEYWORD + 1)?;
    let len = memchr::memchr(0, &head)
        .ok_or_else(|| chunk.bad("does not start with a keyword of up to 79 bytes"))?;
    let keyword = &head[..len];
    if len == 0
        || keyword.trim_ascii() != keyword
        || !keyword.iter().all(|byte| matches!(byte, 32..=126 | 161..))
    {
        let text = format!(
            "The keyword '{}' of a {} chunk is not a plain name.",
            keyword.escape_ascii(),
            chunk.name()
        );
        scan.report(IRREGULAR.at(chunk.offset, text));
    }
    Ok((keyword.to_vec(), chunk.body.slice(len as u64 + 1, u64::MAX)))
}

fn international<'a>(
    chunk: &Chunk,
    rest: Source<'a>,
    scan: &mut Scan,
) -> Result<Cow<'a, [u8]>, Fault> {
    let [compressed, method] = rest.array(0)?;
    let labels = rest.up_to(2, LONGEST_LABELS)?;
    let labels_end = memchr::memchr_iter(0, &labels)
        .nth(1)
        .ok_or_else(|| chunk.bad("lacks its language fields"))?;
    let text = rest.slice(labels_end as u64 + 3, u64::MAX);
    match compressed {
        0 => text.up_to(0, LARGEST_METADATA + 1),
        1 => inflate(chunk, [method], text, scan),
        _ => Err(chunk.bad(&format!("has the compression flag {compressed}"))),
    }
}

/// Inflates all of `data`, and keeps a little more than the largest block that is read.
fn inflate<'a>(
    chunk: &Chunk,
    method: [u8; 1],
    data: Source,
    scan: &mut Scan,
) -> Result<Cow<'a, [u8]>, Fault> {
    scan.work(INFLATION_WORK, chunk.offset)?;
    let (mut zlib, mut kept) = (Zlib::new(), Vec::new());
    let mut keep = |piece: &[u8]| {
        kept.extend_from_slice(if kept.len() <= LARGEST_METADATA {
            piece
        } else {
            &[]
        })
    };
    stream(data, |piece| {
        zlib.feed(piece, chunk.offset, scan, &mut keep)
    })?;
    if method == [0] && zlib.state == State::Ended {
        Ok(kept.into())
    } else {
        Err(chunk.bad("cannot be inflated"))
    }
}

/// ImageMagick's form, which GIMP writes too: lines with a name and a length, then hexadecimal digits.
fn raw_profile(text: &[u8]) -> Vec<u8> {
    let digits = text
        .trim_ascii_start()
        .splitn(3, |byte| *byte == b'\n')
        .nth(2)
        .unwrap_or_default();
    let mut digits = digits
        .iter()
        .filter_map(|digit| char::from(*digit).to_digit(16));
    std::iter::from_fn(|| Some((digits.next()? << 4 | digits.next()?) as u8)).collect()
}
