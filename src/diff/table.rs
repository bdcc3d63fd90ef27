//! Runs in CSV, as we write it and as spreadsheets save it again.

use std::io::Read;

use csv::{ByteRecord, ReaderBuilder, StringRecord};
use encoding_rs::WINDOWS_1252;

use super::Inventory;
use super::entry::{Record, State};
use super::figure::Figure;
use crate::{Checksum, Error, Verdict};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How many rows of a title may stand above the header.
const LONGEST_TITLE: usize = 50;
/// Far above any system's longest path. A cell of this size has swallowed the rows after it.
const LONGEST_CELL: usize = 1 << 20;
/// As spreadsheets write it in the larger languages.
const FALSE: [&str; 7] = ["false", "0", "falsch", "faux", "falso", "onwaar", "falskt"];

/// Where each column is, if it is there.
struct Columns {
    count: usize,
    path: usize,
    size: Option<usize>,
    modified: Option<usize>,
    digests: [Option<usize>; Checksum::ALL.len()],
    verdict: Option<usize>,
    passes: [Option<usize>; 2],
    message: Option<usize>,
    error: Option<usize>,
}

/// `start` is the first of the text, and has the header.
pub(super) fn read(start: &[u8], rest: impl Read, inventory: &mut Inventory) -> Result<(), Error> {
    let (delimiter, header_row, columns) = find_header(start).ok_or_else(|| {
        Error::invalid(
            "is not a run: it should be JSON Lines, or CSV whose header has 'path' and one of \
            'size', 'verdict' and the checksums",
        )
    })?;
    let (mut is_legacy, mut passed_over) = (false, 0u64);
    let rows = rows(start.chain(rest), delimiter);
    for row in rows.skip(header_row + 1) {
        let row = row.map_err(Error::invalid)?;
        let line = row.position().map_or(0, csv::Position::line);
        let row = StringRecord::from_byte_record(row).unwrap_or_else(|error| {
            is_legacy = true;
            from_windows_1252(&error.into_byte_record())
        });
        columns.check(&row).map_err(|error| error.at_line(line))?;
        match columns.record(&row) {
            Some(record) => inventory.add(&record)?,
            None => passed_over += u64::from(row.iter().any(|cell| !bare(cell).is_empty())),
        }
    }
    if is_legacy {
        inventory.note(
            "is not UTF-8, and was read as Windows-1252; if names look wrong, save it as CSV UTF-8",
        );
    }
    if passed_over > 0 {
        inventory.note(&format!(
            "rows that describe no file were passed over: {passed_over}"
        ));
    }
    Ok(())
}

fn rows(text: impl Read, delimiter: u8) -> impl Iterator<Item = csv::Result<ByteRecord>> {
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text)
        .into_byte_records()
}

/// The delimiter, the number of rows above the header, and its columns.
fn find_header(start: &[u8]) -> Option<(u8, usize, Columns)> {
    DELIMITERS.into_iter().find_map(|delimiter| {
        let mut first = rows(start, delimiter).take(LONGEST_TITLE).enumerate();
        first.find_map(|(index, row)| Some((delimiter, index, Columns::of(&row.ok()?)?)))
    })
}

fn from_windows_1252(row: &ByteRecord) -> StringRecord {
    let cells = row.iter();
    cells
        .map(|cell| WINDOWS_1252.decode_without_bom_handling(cell).0)
        .collect()
}

/// Without padding, and without the apostrophe that keeps a cell from being taken for a formula or
/// a number.
fn bare(cell: &str) -> &str {
    let cell = cell.trim();
    let unquoted = cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    let cell = unquoted.unwrap_or(cell);
    cell.strip_prefix('\'').unwrap_or(cell)
}

impl Columns {
    fn of(header: &ByteRecord) -> Option<Self> {
        let plain = |name: &[u8]| -> Vec<u8> {
            let letters = name.iter().filter(|byte| byte.is_ascii_alphanumeric());
            letters.map(u8::to_ascii_lowercase).collect()
        };
        let find = |name: &str| {
            header
                .iter()
                .position(|cell| plain(cell) == plain(name.as_bytes()))
        };
        let columns = Self {
            count: header.len(),
            path: find("path")?,
            size: find("size"),
            modified: find("fs_modified_ms"),
            digests: Checksum::ALL.map(|checksum| find(checksum.name())),
            verdict: find("verdict"),
            passes: ["well_formed", "valid"].map(find),
            message: find("message"),
            error: find("error"),
        };
        let mut facts = columns
            .digests
            .into_iter()
            .chain([columns.size, columns.verdict]);
        facts.any(|column| column.is_some()).then_some(columns)
    }

    /// Refuses a row whose cells cannot be trusted to be in their columns.
    fn check(&self, row: &StringRecord) -> Result<(), Error> {
        if row.iter().any(|cell| cell.len() > LONGEST_CELL) {
            return Err(Error::invalid("a quotation mark is not closed"));
        }
        if row
            .iter()
            .skip(self.count)
            .any(|cell| !bare(cell).is_empty())
        {
            return Err(Error::invalid("the row has more cells than the header"));
        }
        Ok(())
    }

    /// `None` for an empty row, a remark, a total or a second header.
    fn record<'a>(&self, row: &'a StringRecord) -> Option<Record<'a>> {
        let cell = |column: Option<usize>| column.and_then(|at| row.get(at)).map_or("", bare);
        let (path, error) = (self.path(row)?, cell(self.error));
        let is_false = |pass: &str| FALSE.iter().any(|word| word.eq_ignore_ascii_case(pass));
        let verdict = cell(self.verdict).parse::<Verdict>();
        let state = match verdict {
            Ok(verdict) => verdict.into(),
            Err(_) if !error.is_empty() => State::Unreadable,
            Err(_) if self.passes.map(cell).into_iter().any(is_false) => State::Damaged,
            Err(_) if self.verdict.is_none() && self.passes[1].is_some() => State::Undamaged,
            Err(_) => State::Unknown,
        };
        let record = Record {
            path,
            size: Figure::parse(cell(self.size)),
            modified: Figure::parse(cell(self.modified)),
            digests: self.digests.map(cell),
            state,
            message: if error.is_empty() {
                cell(self.message)
            } else {
                error
            },
            is_member: self.modified.is_some()
                && cell(self.modified).is_empty()
                && error.is_empty()
                && path.contains('#'),
        };
        // Our paths are absolute. Any other text needs a verdict or a checksum to be a file's.
        let is_file = path.contains(['/', '\\'])
            || verdict.is_ok()
            || record.digests.iter().any(|digest| !digest.is_empty());
        (is_file && !path.eq_ignore_ascii_case("path")).then_some(record)
    }

    /// A name can end in a space, so one counts as padding only where there is more of it.
    fn path<'a>(&self, row: &'a StringRecord) -> Option<&'a str> {
        let cell = row.get(self.path)?;
        let other_cells = [self.size, self.verdict].into_iter().chain(self.digests);
        let mut others = other_cells.filter_map(|column| row.get(column?));
        let is_padded = cell.trim_start() != cell || others.any(|other| other.trim() != other);
        let path = if is_padded {
            bare(cell)
        } else {
            cell.strip_prefix('\'').unwrap_or(cell)
        };
        (!path.is_empty()).then_some(path)
    }
}
