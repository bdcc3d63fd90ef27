//! The filters of a stream (ISO 32000-1, 7.4).

use lopdf::{DecompressError, Dictionary, Object, Stream};

use super::codes;
use crate::source::{Fault, Scan, general};

/// ISO 32000-2, table 6, with the short names of table 92, which readers take anywhere, and the Brotli extension.
const NAMES: &str = "FlateDecode DCTDecode ASCIIHexDecode ASCII85Decode LZWDecode RunLengthDecode CCITTFaxDecode \
                     JBIG2Decode JPXDecode Crypt Fl AHx A85 LZW RL CCF DCT BrotliDecode";

#[derive(Debug)]
pub(crate) struct Filter {
    /// Empty where the file has something other than a name.
    pub name: Vec<u8>,
    pub parameters: Option<Dictionary>,
}

impl Filter {
    pub(super) fn is_flate(&self) -> bool {
        matches!(&self.name[..], b"FlateDecode" | b"Fl")
    }

    pub(super) fn is_jpeg(&self) -> bool {
        matches!(&self.name[..], b"DCTDecode" | b"DCT")
    }

    /// Whether it spells bytes as text, in which damage shows as a character that cannot be there.
    pub(super) fn is_ascii(&self) -> bool {
        matches!(
            &self.name[..],
            b"ASCII85Decode" | b"A85" | b"ASCIIHexDecode" | b"AHx"
        )
    }

    /// The fault names stream `number`, which lies at `offset`.
    pub(super) fn check_name(&self, number: u32, offset: u64) -> Result<(), Fault> {
        if NAMES.split(' ').any(|known| known.as_bytes() == self.name) {
            return Ok(());
        }
        let text = format!(
            "Stream {number} names the filter '{}', which does not exist.",
            self.name.escape_ascii()
        );
        Err(codes::UNKNOWN_FILTER.at(offset, text))
    }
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

/// Undoes `filters` on the decrypted data of stream `number`. Damaged Flate and LZW data gives what comes before the damage.
pub(crate) fn decode(
    mut data: Vec<u8>,
    filters: &[Filter],
    number: u32,
    offset: u64,
    scan: &mut Scan,
) -> Result<Vec<u8>, Fault> {
    let limit = usize::try_from(scan.limits.block_bytes).unwrap_or(usize::MAX);
    for filter in filters.iter().filter(|filter| filter.name != b"Crypt") {
        filter.check_name(number, offset)?;
        // The output is charged only once it is made, so a spent budget must stop this first.
        scan.inflated(1, offset)?;
        let mut dictionary = Dictionary::new();
        dictionary.set("Filter", Object::Name(filter.name.clone()));
        dictionary.set(
            "DecodeParms",
            filter
                .parameters
                .clone()
                .map_or(Object::Null, Object::Dictionary),
        );
        let name = filter.name.escape_ascii();
        data = match Stream::new(dictionary, data).decompressed_content_with_limit(limit) {
            Ok(decoded) => decoded,
            Err(lopdf::Error::Unimplemented(_)) => {
                return Err(general::UNSUPPORTED
                    .at(offset, format!("Stream {number} needs the filter {name}.")));
            }
            Err(error) => {
                if matches!(
                    error,
                    lopdf::Error::Decompress(DecompressError::MemoryLimitExceeded { .. })
                ) {
                    scan.inflated(scan.limits.block_bytes, offset)?;
                    scan.check_block(u64::MAX, offset)?;
                }
                let text =
                    format!("The {name} data of stream {number} cannot be decoded: {error}.");
                return Err(codes::BAD_STREAM_DATA.at(offset, text));
            }
        };
        scan.inflated(data.len() as u64, offset)?;
    }
    Ok(data)
}
