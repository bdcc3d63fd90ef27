//! Images in the CCITT fax codings (ISO 32000-1, 7.4.6). Every row is decoded.

use hayro_ccitt::{DecodeError, DecodeSettings, Decoder, EncodingMode};

use super::images::Image;
use crate::model::Depth;
use crate::parse::pdf::filters::Filter;
use crate::parse::pdf::{Document, codes};
use crate::source::{Fault, Source, general};

const DEFAULT_COLUMNS: i64 = 1728;
/// The decoder holds two rows of changes of colour.
const WIDEST: i64 = 1 << 20;
/// More than the marks that end a page, with a line end behind them.
const MOST_LEFT_OVER: usize = 32;

struct Rows(u64);

impl Decoder for Rows {
    fn push_row(&mut self, _changes: &[u32]) {
        self.0 += 1;
    }
}

/// The whole rows, and the bytes that they took.
fn decode(data: &[u8], settings: &DecodeSettings) -> (u64, Result<usize, DecodeError>) {
    let mut rows = Rows(0);
    let used = hayro_ccitt::decode(data, &mut rows, settings);
    (rows.0, used)
}

pub(super) fn check(
    document: &Document,
    image: &Image,
    coding: &Filter,
    data: Source,
) -> Result<Depth, Fault> {
    let offset = image.site.offset;
    let columns = coding
        .integer("Columns")
        .filter(|&columns| columns > 0)
        .unwrap_or(DEFAULT_COLUMNS);
    if columns > WIDEST {
        let text = format!(
            "Not checked: {} is a fax image {columns} pixels wide.",
            image.site
        );
        return Err(general::UNSUPPORTED.at(offset, text));
    }
    let stated_rows = coding.integer("Rows").and_then(|rows| rows.try_into().ok());
    let height = image.size(document, "Height").or(stated_rows).unwrap_or(0);
    let encoding = match coding.integer("K").unwrap_or(0) {
        ..0 => EncodingMode::Group4,
        0 => EncodingMode::Group3_1D,
        _ => EncodingMode::Group3_2D,
    };
    // A received fax can say that the lines that came in wrong were kept.
    let keeps_bad_rows = encoding != EncodingMode::Group4
        && coding
            .integer("DamagedRowsBeforeError")
            .is_some_and(|rows| rows > 0);
    let settings = DecodeSettings {
        columns: columns as u32,
        rows: height.try_into().unwrap_or(u32::MAX),
        // Files often state these two wrongly, and the decoder finds both marks by itself.
        end_of_block: true,
        end_of_line: false,
        rows_are_byte_aligned: coding.flag("EncodedByteAlign").unwrap_or(false),
        encoding,
        strict: !keeps_bad_rows,
        cancel: None,
    };
    let data = document.with_scan(|scan| {
        scan.work(data.len() / 2, offset)?;
        scan.read(data, 0, data.len())
    })?;
    let corrupt = |rows: u64| {
        let what = format!("The fax data cannot be decoded from row {} on", rows + 1);
        Err(image.fault(&codes::BAD_IMAGE, &what))
    };
    let (rows, used) = decode(&data, &settings);
    match used {
        Err(DecodeError::UnexpectedEof) => {}
        Err(_) if rows < height => return corrupt(rows),
        Ok(used) if has_more(&data[used.min(data.len())..]) => {
            // A picture may show only the top of its data. But damage too can fill all the rows
            // early, and then the rest does not decode.
            let (all_rows, rest) = decode(
                &data,
                &DecodeSettings {
                    rows: 0,
                    ..settings
                },
            );
            if rows < height || !matches!(rest, Ok(_) | Err(DecodeError::UnexpectedEof)) {
                return corrupt(all_rows);
            }
        }
        _ => {}
    }
    image.check_rows(document, rows, height)?;
    Ok(if keeps_bad_rows || height == 0 {
        Depth::Structure
    } else {
        Depth::Decoded
    })
}

/// Zeros are fill.
fn has_more(rest: &[u8]) -> bool {
    rest.iter().filter(|&&byte| byte != 0).count() > MOST_LEFT_OVER
}
