//! The CCITT codings of bilevel images (TIFF 6.0, sections 10 and 11).

use hayro_ccitt::{DecodeSettings, Decoder, EncodingMode};

use super::layout::{Layout, compression};
use super::{Directory, tag};

/// Bits of T4Options and T6Options.
const TWO_DIMENSIONAL: u64 = 1;
const UNCOMPRESSED_MODE: u64 = 2;
/// CleanFaxData: the lines that were received wrong have been kept.
const BAD_LINES_KEPT: u64 = 2;
/// The decoder holds two rows of changes of colour.
const WIDEST: u64 = 1 << 20;

#[derive(Clone, Copy)]
pub(super) struct Fax {
    encoding: EncodingMode,
    rows_are_byte_aligned: bool,
}

struct Rows(u64);

impl Decoder for Rows {
    fn push_row(&mut self, _changes: &[u32]) {
        self.0 += 1;
    }
}

impl Fax {
    /// `None` for another compression, or for a variant that cannot be held to the rules.
    pub(super) fn of(directory: &Directory, layout: &Layout) -> Option<Self> {
        let options = directory
            .uint(tag::T4_OPTIONS)
            .or(directory.uint(tag::T6_OPTIONS))
            .unwrap_or(0);
        let encoding = match layout.compression {
            compression::GROUP_3 if options & TWO_DIMENSIONAL != 0 => EncodingMode::Group3_2D,
            compression::MODIFIED_HUFFMAN | compression::GROUP_3 => EncodingMode::Group3_1D,
            compression::GROUP_4 => EncodingMode::Group4,
            _ => return None,
        };
        let is_regular = options & UNCOMPRESSED_MODE == 0
            && directory.uint(tag::CLEAN_FAX_DATA) != Some(BAD_LINES_KEPT)
            && layout.part_size(0)[0] <= WIDEST;
        is_regular.then_some(Self {
            encoding,
            rows_are_byte_aligned: layout.compression == compression::MODIFIED_HUFFMAN,
        })
    }

    /// The whole rows in `data`, up to the height; as an error, those before one that is wrong.
    pub(super) fn count_rows(self, data: &[u8], [width, height]: [u64; 2]) -> Result<u64, u64> {
        let settings = DecodeSettings {
            columns: width as u32,
            rows: height as u32,
            end_of_block: true,
            end_of_line: false,
            rows_are_byte_aligned: self.rows_are_byte_aligned,
            encoding: self.encoding,
            strict: true,
            cancel: None,
        };
        let mut rows = Rows(0);
        hayro_ccitt::decode(data, &mut rows, &settings)
            .map(|_| rows.0)
            .map_err(|_| rows.0)
    }
}
