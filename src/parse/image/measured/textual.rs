//! Formats whose header is text: Netpbm's PBM, PGM, PPM and PAM, and the X bitmap.

use super::picture;
use crate::parse::image::{Alpha, Picture, color};
use crate::source::{Endian, Scan, Source};

/// Room for comments before the last field.
const LONGEST_HEADER: usize = 8 << 10;

/// The words of a text, without the comments from `#` to the end of a line.
fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| matches!(byte, b'\n' | b'\r'))
        .filter_map(|line| line.split(|byte| *byte == b'#').next())
        .flat_map(|line| line.split(u8::is_ascii_whitespace))
        .filter(|word| !word.is_empty())
}

fn number(word: &[u8]) -> Option<u64> {
    str::from_utf8(word)
        .ok()?
        .parse::<u32>()
        .ok()
        .map(u64::from)
}

/// The digit after the `P` that starts a Netpbm file.
pub(crate) fn netpbm_kind(head: &[u8]) -> Option<u8> {
    match head {
        [b'P', digit @ b'1'..=b'7', next, ..] if next.is_ascii_whitespace() || *next == b'#' => {
            Some(digit - b'0')
        }
        _ => None,
    }
}

pub(crate) fn read_netpbm(source: Source, _: &mut Scan) -> Option<Picture> {
    let head = source.up_to(0, LONGEST_HEADER).ok()?;
    let (kind, mut words) = (netpbm_kind(&head)?, words(&head).skip(1));
    let is_bitmap = matches!(kind, 1 | 4);
    let (size, samples, highest, tuple) = if kind == 7 {
        let header: Vec<_> = words
            .by_ref()
            .take_while(|word| *word != b"ENDHDR")
            .collect();
        let field = |name: &[u8]| {
            header
                .iter()
                .skip_while(|word| **word != name)
                .nth(1)
                .copied()
        };
        let value = |name| number(field(name)?);
        (
            [value(b"WIDTH")?, value(b"HEIGHT")?],
            value(b"DEPTH")?,
            value(b"MAXVAL")?,
            field(b"TUPLTYPE").unwrap_or_default(),
        )
    } else {
        let mut value = || number(words.next()?);
        let (samples, tuple): (_, &[u8]) = if kind % 3 == 0 {
            (3, b"RGB")
        } else {
            (1, b"GRAYSCALE")
        };
        (
            [value()?, value()?],
            samples,
            if is_bitmap { 1 } else { value()? },
            tuple,
        )
    };
    // Other text can start with a few numbers too.
    let is_credible = kind > 3 || words.all(|word| word.iter().all(u8::is_ascii_digit));
    let sixteen_bits = 1..=u16::MAX.into();
    if !is_credible || !sixteen_bits.contains(&highest) || !sixteen_bits.contains(&samples) {
        return None;
    }
    let mut picture = picture(size, (kind > 3).then_some(Endian::Big))?;
    picture.compression = Some("Uncompressed");
    picture.bits = vec![u64::from(highest.ilog2() + 1); samples as usize];
    let colors = tuple.strip_suffix(b"_ALPHA");
    picture.alpha = colors.map(|_| Alpha::Straight);
    picture.color = match colors.unwrap_or(tuple) {
        _ if is_bitmap => Some(color::WHITE_IS_ZERO),
        b"GRAYSCALE" | b"BLACKANDWHITE" => Some(color::BLACK_IS_ZERO),
        b"RGB" => Some(color::RGB),
        b"CMYK" => Some(color::CMYK),
        _ => None,
    };
    Some(picture)
}

/// A fragment of C: `#define name_width 16`, the same for the height, and an array `name_bits`.
pub(crate) fn read_x_bitmap(source: Source, _: &mut Scan) -> Option<Picture> {
    let head = source.up_to(0, LONGEST_HEADER).ok()?;
    let definitions = &head[..memchr::memmem::find(&head, b"bits[")?];
    let words: Vec<_> = definitions
        .split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
        .collect();
    let defined = |ending: &[u8]| {
        let [.., value] = words
            .array_windows()
            .find(|[keyword, name, _]| *keyword == b"#define" && name.ends_with(ending))?;
        number(value)
    };
    let mut picture = picture([defined(b"width")?, defined(b"height")?], None)?;
    picture.bits = vec![1];
    (picture.color, picture.compression) = (Some(color::WHITE_IS_ZERO), Some("Uncompressed"));
    Some(picture)
}
