//! The first and the last lines of a file (ISO 32000-1, 7.5.2 and 7.5.5).

use memchr::memmem;

use super::codes;
use super::lexer::{Lexer, eol_len, is_eol, is_space};
use crate::source::{Fault, Scan, Source};

/// Readers look for the header and for `%%EOF` within so many bytes of each end.
pub(crate) const MARKER_RANGE: usize = 1024;
const SIGNATURE: &[u8] = b"%PDF-";
const END_MARKER: &[u8] = b"%%EOF";
const STARTXREF: &[u8] = b"startxref";

/// A version of PDF: major and minor.
pub(crate) type Version = (u8, u8);

/// Reads a version that exists, such as `1.7`.
pub(crate) fn version(text: &[u8]) -> Option<Version> {
    match text {
        [b'1', b'.', minor @ b'0'..=b'7'] => Some((1, minor - b'0')),
        b"2.0" => Some((2, 0)),
        _ => None,
    }
}

#[derive(Debug)]
pub(crate) struct Header {
    pub offset: u64,
    /// The first line, from `%PDF-` and without its end.
    pub line: Vec<u8>,
    pub version: Option<Version>,
    /// Whether the next line is a comment that begins with four bytes above 127.
    pub has_binary_comment: bool,
}

impl Header {
    pub(crate) fn find(head: &[u8]) -> Option<Self> {
        let offset = memmem::find(
            &head[..head.len().min(MARKER_RANGE + SIGNATURE.len())],
            SIGNATURE,
        )?;
        let text = &head[offset..];
        let (line, rest) = text.split_at(
            text.iter()
                .position(|&byte| is_eol(byte))
                .unwrap_or(text.len()),
        );
        let number = line[SIGNATURE.len()..]
            .split(|byte| !matches!(byte, b'0'..=b'9' | b'.'))
            .next();
        let comment = rest[eol_len(rest)..]
            .strip_prefix(b"%")
            .and_then(|comment| comment.get(..4));
        Some(Self {
            offset: offset as u64,
            line: line.to_vec(),
            version: number.and_then(version),
            has_binary_comment: comment
                .is_some_and(|bytes| bytes.iter().all(|byte| !byte.is_ascii())),
        })
    }

    pub(super) fn read(source: Source, scan: &mut Scan) -> Result<Option<Self>, Fault> {
        let Some(header) = Self::find(&source.up_to(0, 2 * MARKER_RANGE)?) else {
            scan.report(
                codes::NO_HEADER.at(0, "The file does not begin with the PDF header, %PDF-."),
            );
            return Ok(None);
        };
        if header.offset > 0 {
            scan.report(codes::LEADING_BYTES.at(
                0,
                format!("{} bytes come before the PDF header.", header.offset),
            ));
        }
        if header.version.is_none() {
            let line = header.line[..header.line.len().min(16)].escape_ascii();
            let text =
                format!("The header '{line}' does not state a version of PDF: 1.0 to 1.7, or 2.0.");
            scan.report(codes::BAD_VERSION.at(header.offset, text));
        }
        Ok(Some(header))
    }
}

#[derive(Debug, Default)]
pub(crate) struct Tail {
    /// The offset of the newest cross-reference section, as the file states it.
    pub startxref: Option<u64>,
    /// The bytes after the last `%%EOF` and one end of line. `None` when the marker is not near the end.
    pub bytes_after_end: Option<u64>,
}

impl Tail {
    pub(super) fn read(source: Source, scan: &mut Scan) -> Result<Self, Fault> {
        let start = source.len().saturating_sub(2 * MARKER_RANGE as u64);
        let tail = source.up_to(start, 2 * MARKER_RANGE)?;
        let marker = memmem::rfind(&tail, END_MARKER)
            .filter(|at| tail.len() - at <= MARKER_RANGE + END_MARKER.len());
        let keyword = memmem::rfind(&tail[..marker.unwrap_or(tail.len())], STARTXREF);
        let mut lexer = Lexer::new(keyword.map_or(&[], |at| {
            &tail[at + STARTXREF.len()..marker.unwrap_or(tail.len())]
        }));
        let startxref = lexer.unsigned();
        let Some(marker) = marker else {
            let text =
                "The file does not end with %%EOF: it is cut short, or its end was overwritten.";
            scan.report(codes::NO_END.at(source.len(), text));
            return Ok(Self {
                startxref,
                bytes_after_end: None,
            });
        };
        if startxref.is_none() || lexer.next().is_some() {
            let text = "The lines before %%EOF do not say where the cross-reference is.";
            scan.report(codes::BAD_STARTXREF.at(start + marker as u64, text));
        }
        let after = &tail[marker + END_MARKER.len()..];
        let after = &after[eol_len(after)..];
        let offset = source.len() - after.len() as u64;
        if begins_update(after) {
            scan.report(codes::NO_END.at(
                offset,
                "An update begins after the last %%EOF, but is cut short.",
            ));
        } else if !after.iter().all(|&byte| is_space(byte)) {
            scan.report(codes::TRAILING_BYTES.at(
                offset,
                format!("{} bytes follow the last %%EOF.", after.len()),
            ));
        }
        Ok(Self {
            startxref,
            bytes_after_end: Some(after.len() as u64),
        })
    }
}

/// Whether `bytes` begin with an object or a cross-reference table, or with as much of one as there is room for.
fn begins_update(bytes: &[u8]) -> bool {
    let mut lexer = Lexer::new(bytes);
    let numbers = (0..2).map_while(|_| lexer.unsigned()).count();
    lexer.skip_space();
    let rest = lexer.rest();
    let keyword: &[u8] = if numbers == 0 { b"xref" } else { b"obj" };
    rest.starts_with(keyword) || (keyword.starts_with(rest) && numbers + rest.len() > 0)
}
