//! One indirect object at an offset (ISO 32000-1, 7.3.8 and 7.3.10), read without the cross-reference.

use lopdf::{Object, ObjectId};
use memchr::memmem;

use super::codes;
use super::lexer::{Lexer, Quirks, eol_len, is_eol, is_space};
use super::parser::{Detail, Parser};
use crate::source::{Fault, Scan, Source};

/// Most objects fit, and a read of this size comes from the block cache.
const FIRST_WINDOW: usize = 1 << 10;
/// How far past its end a parser may have looked: a keyword and an end of line.
const LOOK_AHEAD: usize = 32;
/// Parsed bytes that count as one step of work.
pub(super) const BYTES_PER_STEP: u64 = 8;
const ENDSTREAM: &[u8] = b"endstream";

#[derive(Debug)]
pub(crate) struct Indirect {
    pub id: ObjectId,
    /// Where it begins in the file, or where the object stream that holds it does.
    pub offset: u64,
    /// For a stream, its dictionary.
    pub object: Object,
    pub stream: Option<Extent>,
    pub quirks: Quirks,
    /// Whether single spaces part the numbers and `obj`, and ends of line frame the header and `endobj`.
    pub strict_spacing: bool,
    pub(super) weight: usize,
    /// Whether it says what some stream is used as, even in entries that were not built.
    pub(super) gives_role: bool,
}

/// Where the data of a stream lies.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub start: u64,
    /// The declared length where `endstream` follows it, or else [`Self::measured_len`].
    pub len: u64,
    pub declared_len: Option<u64>,
    /// The bytes up to the end of line before `endstream`.
    pub measured_len: u64,
    /// Whether LF or CR LF follows `stream` at once.
    pub strict_start: bool,
    /// Whether an end of line comes before `endstream`.
    pub strict_end: bool,
}

/// Runs `parse` on the bytes from `offset`, again with more of them for as long as it comes near their end.
pub(super) fn parse_at<T>(
    source: Source,
    offset: u64,
    scan: &mut Scan,
    parse: impl Fn(&mut Parser, &Scan) -> Result<T, Fault>,
) -> Result<T, Fault> {
    let rest = source.slice(offset, u64::MAX);
    let mut wanted = rest.in_memory().map_or(FIRST_WINDOW, <[u8]>::len);
    loop {
        let window = rest.up_to(0, wanted)?;
        let mut parser = Parser::new(&window, offset);
        let result = parse(&mut parser, scan);
        let used = parser.lexer.cursor();
        scan.work(1 + used as u64 / BYTES_PER_STEP, offset)?;
        if result.is_err() || used + LOOK_AHEAD <= window.len() || window.len() as u64 == rest.len()
        {
            return result;
        }
        scan.check_block(wanted as u64 * 2, offset)?;
        wanted *= 2;
    }
}

/// Takes `12 0 obj`.
pub(crate) fn header(lexer: &mut Lexer) -> Option<ObjectId> {
    let id = (
        lexer.unsigned()?.try_into().ok()?,
        lexer.unsigned()?.try_into().ok()?,
    );
    lexer.take_keyword(b"obj").then_some(id)
}

/// Whether `text`, which begins with an object's header, spells it with single spaces and ends the line.
fn is_strict_header(text: &[u8]) -> bool {
    let mut words = text.splitn(3, |&byte| is_space(byte));
    let mut number = || {
        words
            .next()
            .is_some_and(|word| !word.is_empty() && word.iter().all(u8::is_ascii_digit))
    };
    number()
        && number()
        && words
            .next()
            .and_then(|rest| rest.strip_prefix(b"obj"))
            .is_some_and(|rest| eol_len(rest) > 0)
}

/// Takes `endobj`, and says whether it has a line to itself.
fn footer(lexer: &mut Lexer) -> Option<bool> {
    let (before, from) = (lexer.rest(), lexer.cursor());
    lexer.take_keyword(b"endobj").then(|| {
        before[..lexer.token_start - from]
            .last()
            .is_some_and(|&byte| is_eol(byte))
            && eol_len(lexer.rest()) > 0
    })
}

impl Indirect {
    /// The object at `offset`, if one begins there. A stream still needs [`Self::find_stream_end`].
    pub(super) fn read(
        source: Source,
        offset: u64,
        detail: Detail,
        scan: &mut Scan,
    ) -> Result<Option<Self>, Fault> {
        let parsed = parse_at(source, offset, scan, |parser, scan| {
            Self::parse(parser, offset, detail, scan)
        })?;
        let Some((mut indirect, fault)) = parsed else {
            return Ok(None);
        };
        fault.into_iter().for_each(|fault| scan.report(fault));
        indirect.strict_spacing &=
            indirect.offset > 0 && is_eol(source.array::<1>(indirect.offset - 1)?[0]);
        Ok(Some(indirect))
    }

    fn parse(
        parser: &mut Parser,
        at: u64,
        detail: Detail,
        scan: &Scan,
    ) -> Result<Option<(Self, Option<Fault>)>, Fault> {
        parser.lexer.skip_space();
        let (offset, text) = (at + parser.lexer.cursor() as u64, parser.lexer.rest());
        let Some(id) = header(&mut parser.lexer) else {
            return Ok(None);
        };
        let is_empty = parser.lexer.clone().take_keyword(b"endobj");
        let object = if is_empty {
            Object::Null
        } else {
            parser.next_object(detail, scan)?
        };
        let (quirks, weight, strict_spacing) =
            (parser.lexer.quirks, parser.weight, is_strict_header(text));
        let mut indirect = Self {
            id,
            offset,
            object,
            stream: None,
            quirks,
            strict_spacing,
            weight,
            gives_role: parser.gives_role,
        };

        let lexer = &mut parser.lexer;
        let mut fault = parser
            .slip
            .map(|(position, what)| slip_fault(id.0, at + position as u64, what));
        if let Some(strict) = footer(lexer) {
            indirect.strict_spacing &= strict;
        } else if matches!(indirect.object, Object::Dictionary(_)) && lexer.take_keyword(b"stream")
        {
            let rest = lexer.rest();
            let blanks = rest
                .iter()
                .take(LOOK_AHEAD / 2)
                .take_while(|byte| matches!(byte, b' ' | b'\t'))
                .count();
            let eol = eol_len(&rest[blanks..]);
            let start = at + (lexer.cursor() + if eol > 0 { blanks + eol } else { 0 }) as u64;
            let strict_start = rest.starts_with(b"\n") || rest.starts_with(b"\r\n");
            indirect.stream = Some(Extent {
                start,
                strict_start,
                ..Extent::default()
            });
        } else {
            indirect.strict_spacing = false;
            fault.get_or_insert_with(|| no_endobj(id.0, at + lexer.cursor() as u64));
        }
        Ok(Some((indirect, fault)))
    }

    /// The value of `key` in its dictionary, where that is a whole number that is not negative.
    pub(super) fn direct_count(&self, key: &[u8]) -> Option<u64> {
        self.object
            .as_dict()
            .ok()?
            .get(key)
            .ok()?
            .as_i64()
            .ok()?
            .try_into()
            .ok()
    }

    pub(crate) fn has_type(&self, name: &[u8]) -> bool {
        self.object
            .as_dict()
            .is_ok_and(|dictionary| dictionary.has_type(name))
    }

    /// Completes [`Self::stream`], searching for `endstream` where the declared length is wrong.
    pub(super) fn find_stream_end(
        &mut self,
        source: Source,
        declared: Option<u64>,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let (Some(extent), number) = (&mut self.stream, self.id.0) else {
            return Ok(());
        };
        let confirmed = match declared {
            Some(len) => endstream_after(source, extent.start.saturating_add(len))?,
            None => None,
        };
        let keyword = if confirmed.is_some() {
            confirmed
        } else {
            find(source, extent.start, ENDSTREAM, scan)?
        };
        let span = keyword.unwrap_or(source.len()) - extent.start;
        let eol = match *source.bytes(extent.start + span - span.min(2), span.min(2) as usize)? {
            // The CR is the last byte of the data where the length says so.
            [b'\r', b'\n'] if declared != Some(span - 1) => 2,
            [.., b'\r' | b'\n'] => 1,
            _ => 0,
        };
        (extent.declared_len, extent.measured_len, extent.strict_end) =
            (declared, span - eol, eol > 0);
        extent.len = confirmed.and(declared).unwrap_or(extent.measured_len);

        if confirmed.is_none() {
            let stated = declared.map_or("has no usable Length".into(), |len| {
                format!("has a Length of {len}")
            });
            let found = keyword.map_or("the file ends inside it".into(), |_| {
                format!("it holds {} bytes", extent.len)
            });
            scan.report(codes::STREAM_LENGTH.at(
                extent.start,
                format!("Stream {number} {stated}, but {found}."),
            ));
            // An `endstream` that lies behind the start of another object is that object's.
            let passed = source.slice(0, extent.start + span);
            if keyword.is_none() || find(passed, extent.start, b" 0 obj", scan)?.is_some() {
                let text = format!("The end of stream {number} is cut off or overwritten.");
                scan.report(codes::STREAM_END_LOST.at(extent.start, text));
            }
        }
        let Some(after) = keyword.map(|keyword| keyword + ENDSTREAM.len() as u64) else {
            return Ok(());
        };
        let strict = parse_at(source, after, scan, |parser, _| {
            Ok(footer(&mut parser.lexer))
        })?;
        self.strict_spacing &= strict == Some(true);
        if strict.is_none() {
            scan.report(no_endobj(number, after));
        }
        Ok(())
    }
}

pub(super) fn slip_fault(number: u32, offset: u64, what: &str) -> Fault {
    codes::BAD_OBJECT.at(offset, format!("In object {number}, {what}."))
}

fn no_endobj(number: u32, offset: u64) -> Fault {
    codes::NO_ENDOBJ.at(offset, format!("Object {number} does not end with endobj."))
}

/// The offset of `endstream`, if only white space lies between `offset` and it.
fn endstream_after(source: Source, offset: u64) -> Result<Option<u64>, Fault> {
    let bytes = source.up_to(offset, 2 * LOOK_AHEAD)?;
    let gap = bytes.iter().take_while(|&&byte| is_space(byte)).count();
    Ok(bytes[gap..]
        .starts_with(ENDSTREAM)
        .then(|| offset + gap as u64))
}

/// The offset of the first `word` at or after `from`.
pub(super) fn find(
    source: Source,
    from: u64,
    word: &[u8],
    scan: &mut Scan,
) -> Result<Option<u64>, Fault> {
    let mut reader = source.reader_at(from);
    loop {
        let position = reader.position();
        let bytes = reader.peek(word.len())?;
        let (found, len) = (memmem::find(bytes, word), bytes.len());
        scan.work(1 + found.unwrap_or(len) as u64 / BYTES_PER_STEP, position)?;
        if found.is_some() || len < word.len() {
            return Ok(found.map(|at| position + at as u64));
        }
        reader.advance(len + 1 - word.len());
    }
}
