//! Finds the objects by scanning the file, for when the cross-reference fails.

use std::sync::LazyLock;

use aho_corasick::AhoCorasick;
use lopdf::{Dictionary, Object};

use super::indirect::Indirect;
use super::lexer::is_space;
use super::parser::Detail;
use super::xref::{self, Entry, Place, Table};
use crate::source::{Fault, Scan, Source};

const TRAILER: &[u8] = b"trailer";
/// Room for the two numbers before `obj`.
const HEADER_ROOM: u64 = 32;

static KEYWORDS: LazyLock<AhoCorasick> = LazyLock::new(|| {
    AhoCorasick::new([b"obj", TRAILER]).expect("two short words are within any limit")
});

#[derive(Debug, Default)]
pub(super) struct Recovered {
    /// Of several objects with one number, the last in the file.
    pub table: Table,
    /// The numbers of the object streams, in the file's order.
    pub object_streams: Vec<u32>,
    /// All the trailers in one: later entries replace earlier ones.
    pub trailer: Dictionary,
    pub catalog: Option<lopdf::ObjectId>,
}

impl Recovered {
    /// The damage that is met is not reported: it may lie in objects that are no longer in use.
    pub(super) fn scan(source: Source, scan: &mut Scan) -> Self {
        let (mut recovered, mut entries) = (Self::default(), Vec::new());
        if scan.validate || source.len() <= scan.limits.block_bytes {
            scan.aside(|scan| recovered.collect(source, &mut entries, scan));
        }
        entries.reverse();
        Self {
            table: Table::new(entries),
            ..recovered
        }
    }

    fn collect(
        &mut self,
        source: Source,
        entries: &mut Vec<Entry>,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let mut reader = source.reader_at(0);
        loop {
            let position = reader.position();
            let bytes = reader.peek(TRAILER.len())?;
            let Some(found) = KEYWORDS.find(bytes) else {
                if bytes.len() < TRAILER.len() {
                    return Ok(());
                }
                let searched = bytes.len() + 1 - TRAILER.len();
                reader.advance(searched);
                continue;
            };
            let mut next = position + found.end() as u64;
            scan.work(1, next)?;
            if found.len() == TRAILER.len() {
                if let Ok((trailer, _)) = xref::trailer_at(source, next, scan) {
                    self.merge(trailer);
                }
            } else if let Some(offset) = header_before(source, position + found.start() as u64)?
                && let Some(mut object) = Indirect::read(source, offset, Detail::Outline, scan)?
            {
                scan.check_entries(entries.len() as u64, offset)?;
                entries.push(Entry {
                    number: object.id.0,
                    generation: object.id.1,
                    place: Place::At(offset),
                });
                self.classify(&object, source, scan)?;
                // The data may be another PDF, whose objects are not this one's.
                object.find_stream_end(source, object.direct_count(b"Length"), scan)?;
                next = object
                    .stream
                    .map_or(next, |extent| extent.start + extent.len);
            }
            reader.set_position(next);
        }
    }

    fn classify(
        &mut self,
        object: &Indirect,
        source: Source,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        if object.has_type(b"ObjStm") {
            self.object_streams.push(object.id.0);
        } else if object.has_type(b"Catalog") {
            self.catalog = Some(object.id);
        } else if object.has_type(b"XRef")
            && let Some(Indirect {
                object: Object::Dictionary(trailer),
                ..
            }) = Indirect::read(source, object.offset, Detail::Full, scan)?
        {
            self.merge(trailer);
        }
        Ok(())
    }

    fn merge(&mut self, trailer: Dictionary) {
        for (key, value) in trailer {
            if matches!(&key[..], b"Root" | b"Info" | b"Encrypt" | b"ID") {
                self.trailer.set(key, value);
            }
        }
    }
}

/// The offset of the two numbers that come before the `obj` at `keyword`, if they do.
fn header_before(source: Source, keyword: u64) -> Result<Option<u64>, Fault> {
    let start = keyword.saturating_sub(HEADER_ROOM);
    let bytes = source.bytes(start, (keyword - start) as usize)?;
    let number_before = |end: usize| {
        let last = bytes[..end].iter().rposition(|&byte| !is_space(byte))?;
        let digits = bytes[..=last]
            .iter()
            .rev()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        (digits > 0).then(|| last + 1 - digits)
    };
    Ok(number_before(bytes.len())
        .and_then(number_before)
        .map(|at| start + at as u64))
}
