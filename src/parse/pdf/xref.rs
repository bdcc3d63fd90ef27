//! Cross-reference tables and streams, and the chain of updates (ISO 32000-1, 7.5.4 to 7.5.8).

use std::collections::HashSet;

use lopdf::{Dictionary, Object};

use super::indirect::{self, Indirect, parse_at};
use super::lexer::{Lexer, Quirks, eol_len};
use super::parser::Detail;
use super::{codes, filters};
use crate::source::{Bytes, Fault, Scan, Source};

const ROW_LEN: usize = 20;
/// Room for a row or a subsection header, with generous white space.
const LINE_WINDOW: usize = 256;

/// Where an object is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Place {
    Free,
    /// At an offset in the file.
    At(u64),
    /// In the object stream of this number, at this index.
    Packed(u32, u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub number: u32,
    pub generation: u16,
    pub place: Place,
}

/// The newest entry of each object, in order of number.
#[derive(Debug, Default)]
pub(crate) struct Table(Vec<Entry>);

impl Table {
    /// Of several entries for one object, the first counts.
    pub(super) fn new(mut entries: Vec<Entry>) -> Self {
        entries.sort_by_key(|entry| entry.number);
        entries.dedup_by_key(|entry| entry.number);
        Self(entries)
    }

    pub(crate) fn get(&self, number: u32) -> Option<Entry> {
        let direct = self
            .0
            .get(number as usize)
            .filter(|entry| entry.number == number);
        direct
            .or_else(|| {
                self.0.get(
                    self.0
                        .binary_search_by_key(&number, |entry| entry.number)
                        .ok()?,
                )
            })
            .copied()
    }

    pub(crate) fn in_use(&self) -> impl Iterator<Item = Entry> {
        self.0
            .iter()
            .copied()
            .filter(|entry| entry.place != Place::Free)
    }
}

/// What the sections have in common, and the trailers at the two ends of the file.
#[derive(Debug, Default)]
pub(crate) struct Sections {
    /// The trailer in force: the one that `startxref` leads to.
    pub trailer: Dictionary,
    pub trailer_offset: u64,
    /// The offset and the trailer of the section nearest the start: in a linearized file, the first page's.
    pub first: Option<(u64, Dictionary)>,
    /// The offset and the trailer of the section nearest the end.
    pub last: Option<(u64, Dictionary)>,
    pub has_stream: bool,
    /// An `xref` keyword is followed by something other than one end of line.
    pub loose_keyword: bool,
    /// The two numbers of a subsection header are parted by something other than one space.
    pub loose_subsection: bool,
    /// The irregular spellings in the trailers.
    pub quirks: Vec<Quirks>,
}

/// Reads the sections from the newest to the oldest.
pub(super) struct Chain<'a> {
    source: Source<'a>,
    /// What the file's offsets count from.
    base: u64,
    pub entries: Vec<Entry>,
    pub sections: Sections,
}

impl<'a> Chain<'a> {
    pub(super) fn new(source: Source<'a>) -> Self {
        Self {
            source,
            base: 0,
            entries: Vec::new(),
            sections: Sections::default(),
        }
    }

    pub(super) fn follow(
        &mut self,
        startxref: u64,
        header_offset: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        // Offsets count from the header, but a program that writes bytes before it may count those too.
        let from_header = self
            .source
            .up_to(startxref.saturating_add(header_offset), LINE_WINDOW)?;
        let mut lexer = Lexer::new(&from_header);
        if lexer.take_keyword(b"xref") || indirect::header(&mut lexer).is_some() {
            self.base = header_offset;
        }
        let (mut next, mut seen) = (Some(startxref), HashSet::new());
        while let Some(offset) = next.map(|offset| offset.saturating_add(self.base)) {
            if !seen.insert(offset) {
                return Err(codes::BAD_XREF.at(
                    offset,
                    "The cross-reference sections name each other in a loop.",
                ));
            }
            scan.check_entries(seen.len() as u64, offset)?;
            let trailer = self.section(offset, scan)?;
            next = link(&trailer, "Prev", offset)?;
            let sections = &mut self.sections;
            if sections
                .first
                .as_ref()
                .is_none_or(|(first, _)| offset < *first)
            {
                sections.first = Some((offset, trailer.clone()));
            }
            if sections
                .last
                .as_ref()
                .is_none_or(|(last, _)| offset > *last)
            {
                sections.last = Some((offset, trailer.clone()));
            }
            if seen.len() == 1 {
                (sections.trailer, sections.trailer_offset) = (trailer, offset);
            }
        }
        Ok(())
    }

    fn section(&mut self, offset: u64, scan: &mut Scan) -> Result<Dictionary, Fault> {
        let line = self.source.up_to(offset, LINE_WINDOW)?;
        let mut lexer = Lexer::new(&line);
        if !lexer.take_keyword(b"xref") {
            return self.stream(offset, scan);
        }
        let (rest, first) = (lexer.rest(), self.entries.len());
        self.sections.loose_keyword |=
            eol_len(rest) == 0 || !rest.get(eol_len(rest)).is_some_and(u8::is_ascii_digit);
        let after_rows = self.table(offset + lexer.cursor() as u64, scan)?;
        let (trailer, quirks) = trailer_at(self.source, after_rows, scan)?;
        if !self.sections.quirks.contains(&quirks) {
            self.sections.quirks.push(quirks);
        }
        if let Some(hidden) = link(&trailer, "XRefStm", offset)? {
            // A hybrid file's table calls free the objects that only its stream can describe (7.5.8.4).
            let free: Vec<_> = self
                .entries
                .extract_if(first.., |entry| entry.place == Place::Free)
                .collect();
            self.stream(hidden.saturating_add(self.base), scan)?;
            self.entries.extend(free);
        }
        Ok(trailer)
    }

    /// Reads the subsections, and returns the offset after the keyword `trailer`.
    fn table(&mut self, offset: u64, scan: &mut Scan) -> Result<u64, Fault> {
        let mut reader = self.source.reader_at(offset);
        loop {
            let at = reader.position();
            let mut lexer = Lexer::new(line(reader.peek(LINE_WINDOW)?));
            if lexer.take_keyword(b"trailer") {
                return Ok(at + lexer.cursor() as u64);
            }
            let (first, gap, gap_start) = (lexer.unsigned(), lexer.rest(), lexer.cursor());
            let (Some(first), Some(count)) = (first, lexer.unsigned()) else {
                let text = "The cross-reference table breaks off: neither more rows nor the trailer follow.";
                return Err(codes::BAD_XREF.at(at, text));
            };
            self.sections.loose_subsection |= &gap[..lexer.token_start - gap_start] != b" ";
            lexer.skip_space();
            let used = lexer.cursor();
            reader.advance(used);
            for index in 0..count {
                let at = reader.position();
                let Some((offset, generation, in_use, len)) =
                    row(line(reader.peek(LINE_WINDOW)?), at, scan)
                else {
                    let text = format!(
                        "Row {} of {count} in a cross-reference subsection cannot be read.",
                        index + 1
                    );
                    return Err(codes::BAD_XREF.at(at, text));
                };
                let place = if in_use {
                    self.place_at(offset, at, scan)
                } else {
                    Place::Free
                };
                self.push(first.saturating_add(index), generation, place, at, scan)?;
                reader.advance(len);
            }
        }
    }

    fn place_at(&self, offset: u64, at: u64, scan: &mut Scan) -> Place {
        if offset == 0 {
            scan.report(codes::ODD_XREF.at(
                at,
                "An object is listed as in use at offset 0. It is taken as free.",
            ));
            return Place::Free;
        }
        Place::At(offset.saturating_add(self.base))
    }

    fn push(
        &mut self,
        number: u64,
        generation: u64,
        place: Place,
        at: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        scan.work(1, at)?;
        scan.check_entries(self.entries.len() as u64 + 1, at)?;
        let too_large =
            |_| codes::BAD_XREF.at(at, format!("The object number {number} is too large."));
        let generation = generation.try_into().unwrap_or(u16::MAX);
        self.entries.push(Entry {
            number: number.try_into().map_err(too_large)?,
            generation,
            place,
        });
        Ok(())
    }

    fn stream(&mut self, offset: u64, scan: &mut Scan) -> Result<Dictionary, Fault> {
        let bad =
            |what: &str| codes::BAD_XREF.at(offset, format!("The cross-reference stream {what}."));
        let found = Indirect::read(self.source, offset, Detail::Full, scan)?
            .filter(|found| found.has_type(b"XRef"));
        let Some(mut stream) = found else {
            let text =
                format!("A cross-reference section should begin at byte {offset}, but none does.");
            return Err(codes::BAD_XREF.at(offset.min(self.source.len()), text));
        };
        self.sections.has_stream = true;
        // A length that is given by reference cannot be looked up yet. It is checked with the other objects.
        let declared = stream.direct_count(b"Length");
        scan.aside(|scan| stream.find_stream_end(self.source, declared, scan));
        let size = stream.direct_count(b"Size");
        let (Object::Dictionary(dictionary), Some(extent)) = (stream.object, stream.stream) else {
            return Err(bad("has no data"));
        };
        let raw = scan
            .read(self.source, extent.start, extent.len)?
            .into_owned();
        let chain = filters::chain(&dictionary, Object::clone);
        let mut data = filters::decode(raw, &chain, stream.id.0, offset, scan)?;

        let widths = counts(&dictionary, b"W").and_then(|widths| <[u64; 3]>::try_from(widths).ok());
        let widths =
            widths.filter(|widths| widths.iter().all(|&width| width <= 8) && *widths != [0; 3]);
        let [kind_len, first_len, second_len] = widths
            .ok_or_else(|| bad("does not say how wide its columns are"))?
            .map(|len| len as usize);
        let index = if dictionary.has(b"Index") {
            counts(&dictionary, b"Index")
        } else {
            size.map(|n| vec![0, n])
        };
        let index = index
            .filter(|index| index.len() % 2 == 0)
            .ok_or_else(|| bad("does not say which objects it lists"))?;
        let row_len = kind_len + first_len + second_len;
        // Readers fill up a short last row. If that misplaces an object, reading the object shows it.
        if !data.len().is_multiple_of(row_len) {
            let text = "The last row of a cross-reference stream is short.";
            scan.report(codes::ODD_XREF.at(offset, text));
            data.resize(data.len().next_multiple_of(row_len), 0);
        }
        let mut rows = data.chunks_exact(row_len);
        for number in index
            .chunks_exact(2)
            .flat_map(|range| range[0]..range[0] + range[1])
        {
            let mut row = Bytes::big(
                rows.next()
                    .ok_or_else(|| bad("holds fewer rows than it declares"))?,
                offset,
            );
            let kind = if kind_len == 0 {
                1
            } else {
                row.uint(kind_len)?
            };
            let (first, second) = (row.uint(first_len)?, row.uint(second_len)?);
            let narrow = |value: u64| value.try_into().unwrap_or(u32::MAX);
            let (generation, place) = match kind {
                1 => (second, self.place_at(first, offset, scan)),
                2 => (0, Place::Packed(narrow(first), narrow(second))),
                _ => (second, Place::Free),
            };
            self.push(number, generation, place, offset, scan)?;
        }
        Ok(dictionary)
    }
}

fn line(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(LINE_WINDOW)]
}

/// A row of a table: the offset, the generation, whether the object is in use, and the length of the row.
fn row(text: &[u8], at: u64, scan: &mut Scan) -> Option<(u64, u64, bool, usize)> {
    const FIELD_ENDS: [usize; 3] = [10, 16, 18];
    let mut lexer = Lexer::new(text);
    let (offset, offset_end) = (lexer.unsigned()?, lexer.cursor());
    let (generation, generation_end) = (lexer.unsigned()?, lexer.cursor());
    let in_use = lexer.take_keyword(b"n");
    if !in_use && !lexer.take_keyword(b"f") {
        return None;
    }
    let ends = [offset_end, generation_end, lexer.cursor()];
    lexer.skip_space();
    if ends != FIELD_ENDS {
        let text =
            "A cross-reference row does not have an offset of ten digits and a generation of five.";
        scan.report(codes::XREF_ROW.at(at, text));
    } else if lexer.cursor() != ROW_LEN && lexer.rest().first().is_some_and(u8::is_ascii_digit) {
        scan.report(codes::ODD_XREF.at(
            at,
            format!(
                "A cross-reference row has {} bytes, not 20.",
                lexer.cursor()
            ),
        ));
    }
    Some((offset, generation, in_use, lexer.cursor()))
}

/// The dictionary that follows the keyword `trailer`.
pub(super) fn trailer_at(
    source: Source,
    offset: u64,
    scan: &mut Scan,
) -> Result<(Dictionary, Quirks), Fault> {
    let (object, slip, quirks) = parse_at(source, offset, scan, |parser, scan| {
        Ok((
            parser.next_object(Detail::Full, scan)?,
            parser.slip,
            parser.lexer.quirks,
        ))
    })?;
    let Object::Dictionary(trailer) = object else {
        return Err(codes::BAD_TRAILER.at(
            offset,
            "The trailer is missing after the word that announces it.",
        ));
    };
    if let Some((position, what)) = slip {
        scan.report(
            codes::BAD_TRAILER.at(offset + position as u64, format!("In the trailer, {what}.")),
        );
    }
    Ok((trailer, quirks))
}

/// The offset of another section. Some programs write 0 for none.
fn link(trailer: &Dictionary, key: &str, offset: u64) -> Result<Option<u64>, Fault> {
    match trailer.get(key.as_bytes()) {
        Err(_) | Ok(Object::Null | Object::Integer(0)) => Ok(None),
        Ok(&Object::Integer(target @ 1..)) => Ok(Some(target as u64)),
        Ok(_) => {
            Err(codes::BAD_TRAILER.at(offset, format!("The trailer's {key} is not an offset.")))
        }
    }
}

fn counts(dictionary: &Dictionary, key: &[u8]) -> Option<Vec<u64>> {
    dictionary
        .get(key)
        .ok()?
        .as_array()
        .ok()?
        .iter()
        .map(|item| item.as_i64().ok()?.try_into().ok())
        .collect()
}
