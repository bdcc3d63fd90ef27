//! The filters of a stream (ISO 32000-1, 7.4), undone a piece at a time.

mod bytewise;
mod compressed;
mod predictor;
mod stage;

use std::fmt;

use lopdf::{Dictionary, Object, Stream};

use self::bytewise::{Base85, Bytewise, Hex, RunLength};
use self::compressed::{Brotli, Flate, Lzw};
use self::predictor::Predictor;
use self::stage::{Decoder, Stage};
use super::codes;
use crate::source::{Fault, Feed, InPlace, Scan, Source, general};

/// ISO 32000-2, table 6, and the Brotli extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Hex,
    Base85,
    Lzw,
    Flate,
    RunLength,
    Brotli,
    Crypt,
    Fax,
    Jbig2,
    Jpeg,
    Jpeg2000,
}

#[derive(Debug)]
pub(crate) struct Filter {
    /// Empty where the file has something other than a name.
    pub name: Vec<u8>,
    pub parameters: Option<Dictionary>,
}

impl Filter {
    /// Readers take the short names of inline images (table 92) anywhere.
    pub(super) fn method(&self) -> Option<Method> {
        Some(match &self.name[..] {
            b"ASCIIHexDecode" | b"AHx" => Method::Hex,
            b"ASCII85Decode" | b"A85" => Method::Base85,
            b"LZWDecode" | b"LZW" => Method::Lzw,
            b"FlateDecode" | b"Fl" => Method::Flate,
            b"RunLengthDecode" | b"RL" => Method::RunLength,
            b"BrotliDecode" => Method::Brotli,
            b"Crypt" => Method::Crypt,
            b"CCITTFaxDecode" | b"CCF" => Method::Fax,
            b"JBIG2Decode" => Method::Jbig2,
            b"DCTDecode" | b"DCT" => Method::Jpeg,
            b"JPXDecode" => Method::Jpeg2000,
            _ => return None,
        })
    }

    pub(super) fn checked_method(&self, site: Site) -> Result<Method, Fault> {
        self.method().ok_or_else(|| {
            let name = self.name.escape_ascii();
            let text = format!("The filter '{name}' of {site} does not exist.");
            codes::UNKNOWN_FILTER.at(site.offset, text)
        })
    }

    fn parameter(&self, key: &str) -> Option<&Object> {
        self.parameters.as_ref()?.get(key.as_bytes()).ok()
    }

    pub(super) fn integer(&self, key: &str) -> Option<i64> {
        self.parameter(key)?.as_i64().ok()
    }

    pub(super) fn flag(&self, key: &str) -> Option<bool> {
        self.parameter(key)?.as_bool().ok()
    }
}

/// Whose data is decoded, for the findings about it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Site {
    /// The number of the stream.
    pub number: u32,
    pub offset: u64,
    /// Whether the data is that of an image inside the stream.
    pub is_inline: bool,
}

impl Site {
    pub(super) fn of_stream(number: u32, offset: u64) -> Self {
        Self {
            number,
            offset,
            is_inline: false,
        }
    }

    pub(super) fn damaged(self, why: &str) -> Fault {
        codes::BAD_STREAM_DATA.at(
            self.offset,
            format!("The data of {self} is damaged: {why}."),
        )
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let image = if self.is_inline {
            "an image inside "
        } else {
            ""
        };
        write!(f, "{image}stream {}", self.number)
    }
}

/// What is wanted of decoded data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Bytes,
    /// Only how much there is. The last predictor is then checked but not undone, which is slow.
    Length,
}

/// The filters in decoding order. `direct` replaces a reference with its object.
pub(super) fn chain(stream: &Dictionary, direct: impl Fn(&Object) -> Object) -> Vec<Filter> {
    let list = |key: &[u8]| match stream.get(key).map(&direct) {
        Ok(Object::Array(items)) => items
            .iter()
            .take(Stream::MAX_FILTERS + 1)
            .map(&direct)
            .collect(),
        Ok(Object::Null) | Err(_) => Vec::new(),
        Ok(single) => vec![single],
    };
    let mut parameters = list(b"DecodeParms").into_iter();
    let filter = |name: Object| Filter {
        name: name.as_name().unwrap_or_default().to_vec(),
        parameters: match parameters.next() {
            Some(Object::Dictionary(entries)) => Some(
                entries
                    .into_iter()
                    .map(|(key, value)| (key, direct(&value)))
                    .collect(),
            ),
            _ => None,
        },
    };
    list(b"Filter").into_iter().map(filter).collect()
}

/// The filters that only wrap the data, and the last one if that is a coding of images.
pub(super) fn split_coding(chain: &[Filter]) -> (&[Filter], Option<&Filter>) {
    use Method::{Fax, Jbig2, Jpeg, Jpeg2000};
    match chain.split_last() {
        Some((last, wrapping)) if matches!(last.method(), Some(Fax | Jbig2 | Jpeg | Jpeg2000)) => {
            (wrapping, Some(last))
        }
        _ => (chain, None),
    }
}

/// Whether a change to the stored data would show. Only Flate has a checksum.
pub(super) fn has_checksum(chain: &[Filter]) -> bool {
    chain
        .iter()
        .any(|filter| filter.method() == Some(Method::Flate))
}

/// Undoes `filters` on decrypted data as it is read. The codings of images are `UNSUPPORTED`.
pub(super) fn unpack<'a>(
    mut feed: Box<dyn Feed + 'a>,
    filters: &[Filter],
    site: Site,
    wanted: Wanted,
) -> Result<Box<dyn Feed + 'a>, Fault> {
    for (index, filter) in filters.iter().enumerate() {
        let method = filter.checked_method(site)?;
        let decoder: Box<dyn Decoder> = match method {
            Method::Crypt => continue,
            Method::Hex => Box::new(Bytewise::<Hex>::default()),
            Method::Base85 => Box::new(Bytewise::<Base85>::default()),
            Method::RunLength => Box::new(Bytewise::<RunLength>::default()),
            Method::Lzw => Box::new(Lzw::new(filter.integer("EarlyChange") != Some(0))),
            Method::Flate => Box::new(Flate::new()),
            Method::Brotli => Box::new(Brotli::new(site)),
            Method::Fax | Method::Jbig2 | Method::Jpeg | Method::Jpeg2000 => {
                let name = filter.name.escape_ascii();
                let text = format!("Not checked: {site} needs {name}, a filter for images.");
                return Err(general::UNSUPPORTED.at(site.offset, text));
            }
        };
        feed = Box::new(Stage::new(feed, decoder, method, site));
        if matches!(method, Method::Lzw | Method::Flate | Method::Brotli) {
            let is_last = index + 1 == filters.len();
            feed = Predictor::over(
                feed,
                filter,
                site,
                if is_last { wanted } else { Wanted::Bytes },
            );
        }
    }
    Ok(feed)
}

/// Undoes `filters` on the decrypted data of stream `number`, within `block_bytes`.
///
/// Damaged data gives what comes before the damage, which the check of all streams reports.
pub(crate) fn decode(
    data: Vec<u8>,
    filters: &[Filter],
    number: u32,
    offset: u64,
    scan: &mut Scan,
) -> Result<Vec<u8>, Fault> {
    const FIRST_READ: usize = 4 << 10;
    if filters.is_empty() {
        return Ok(data);
    }
    let packed = Box::new(InPlace(Source::from(&data[..])));
    let mut feed = unpack(
        packed,
        filters,
        Site::of_stream(number, offset),
        Wanted::Bytes,
    )?;
    let (mut decoded, mut len) = (Vec::new(), 0);
    let (_, faults) = scan.aside(|scan| {
        loop {
            if len == decoded.len() {
                let room = scan
                    .limits
                    .block_bytes
                    .saturating_sub(len as u64)
                    .saturating_add(1);
                decoded.resize(len + room.min(len.max(FIRST_READ) as u64) as usize, 0);
            }
            match feed.fill(&mut decoded[len..], scan)? {
                0 => return Ok(()),
                count => len += count,
            }
            scan.check_block(len as u64, offset)?;
        }
    });
    decoded.truncate(len);
    decoded.shrink_to_fit();
    let is_fatal =
        |fault: &Fault| fault.code != &codes::UNFINISHED_FLATE && (len == 0 || !fault.is_damage());
    faults.into_iter().find(is_fatal).map_or(Ok(decoded), Err)
}
