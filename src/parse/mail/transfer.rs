//! Transfer encodings: the body of a part, decoded and checked a line at a time.

use super::BAD_ENCODING;
use super::base64::Base64;
use super::lines::{Line, Lines, Text};
use crate::source::{Fault, Feed, Scan};

/// Lines are decoded until so many bytes are ready.
const BATCH: usize = 8 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Transfer {
    /// Not encoded, and text.
    Plain,
    /// Not encoded, and any bytes.
    Binary,
    Base64,
    QuotedPrintable,
    Uuencode,
}

impl Transfer {
    pub(super) fn named(keyword: &str) -> Option<Self> {
        Some(match keyword {
            "7bit" | "8bit" => Self::Plain,
            "binary" => Self::Binary,
            "base64" => Self::Base64,
            "quoted-printable" => Self::QuotedPrintable,
            "x-uuencode" | "x-uue" | "uuencode" | "uue" => Self::Uuencode,
            _ => return None,
        })
    }

    pub(super) fn decoder(self) -> Option<Box<dyn Decode>> {
        match self {
            Self::Plain | Self::Binary => None,
            Self::Base64 => Some(Box::<Base64>::default()),
            Self::QuotedPrintable => Some(Box::<QuotedPrintable>::default()),
            Self::Uuencode => Some(Box::<Uuencode>::default()),
        }
    }
}

/// What the end of the encoded data says of whether it is all there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tail {
    /// The encoding marks its end.
    Whole,
    /// It could end here, or go on.
    #[default]
    Open,
    /// It ends in mid-line and against the rules. That is a cut, unless a boundary follows.
    Ragged,
    /// Data is missing.
    Broken,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Outcome {
    pub tail: Tail,
    pub untidiness: Option<&'static str>,
}

/// An error, like an untidiness, is the rest of a sentence that begins with the part's name.
pub(super) trait Decode {
    fn take(&mut self, line: &Line, out: &mut Vec<u8>) -> Result<(), &'static str>;

    fn finish(&mut self, out: &mut Vec<u8>) -> Result<Outcome, &'static str>;
}

/// The decoded bytes of a part.
pub(super) struct Body<'a> {
    text: Text<'a>,
    lines: Lines<'a>,
    decoder: Box<dyn Decode>,
    /// The part, as a sentence begins with it.
    label: &'a str,
    ready: Vec<u8>,
    given: usize,
    /// Once all is decoded, or no more can be.
    end: Option<Result<Outcome, Fault>>,
}

impl<'a> Body<'a> {
    pub(super) fn new(text: Text<'a>, decoder: Box<dyn Decode>, label: &'a str) -> Self {
        Self {
            text,
            lines: text.lines(),
            decoder,
            label,
            ready: Vec::new(),
            given: 0,
            end: None,
        }
    }

    /// Decodes whatever has not been read.
    pub(super) fn finish(mut self, scan: &mut Scan) -> Result<Outcome, Fault> {
        loop {
            match self.end.take() {
                Some(end) => return end,
                None => self.load(scan),
            }
        }
    }

    fn load(&mut self, scan: &mut Scan) {
        self.ready.clear();
        self.given = 0;
        while self.end.is_none() && self.ready.len() < BATCH {
            self.end = self.decode_line(scan).transpose();
        }
    }

    fn decode_line(&mut self, scan: &mut Scan) -> Result<Option<Outcome>, Fault> {
        let (position, result) = match self.lines.next()? {
            Some(line) => {
                scan.work(1, self.text.offset(line.start))?;
                let taken = self.decoder.take(&line, &mut self.ready);
                (line.start, taken.map(|()| None))
            }
            None => (
                self.text.len(),
                self.decoder.finish(&mut self.ready).map(Some),
            ),
        };
        result.map_err(|what| {
            let text = format!("{} {what}, so it is corrupt.", self.label);
            BAD_ENCODING.at(self.text.offset(position), text)
        })
    }
}

impl Feed for Body<'_> {
    fn fill(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        if self.given == self.ready.len() {
            self.load(scan);
        }
        let ready = &self.ready[self.given..];
        if let ([], Some(Err(fault))) = (ready, &self.end) {
            return Err(fault.clone());
        }
        let count = ready.len().min(out.len());
        out[..count].copy_from_slice(&ready[..count]);
        self.given += count;
        Ok(count)
    }

    fn offset(&self) -> u64 {
        self.text.offset(0)
    }
}

/// Decodes the escapes of quoted-printable text, and says whether they all were right. One that is
/// not stays as it is, as RFC 2045 advises.
pub(super) fn unescape(mut text: &[u8], out: &mut Vec<u8>) -> bool {
    let digit = |byte: Option<&u8>| char::from(*byte?).to_digit(16);
    let mut is_tidy = true;
    while let Some(at) = memchr::memchr(b'=', text) {
        out.extend_from_slice(&text[..at]);
        if let Some((high, low)) = digit(text.get(at + 1)).zip(digit(text.get(at + 2))) {
            out.push((high << 4 | low) as u8);
            text = &text[at + 3..];
        } else {
            out.push(b'=');
            (text, is_tidy) = (&text[at + 1..], false);
        }
    }
    out.extend_from_slice(text);
    is_tidy
}

/// RFC 2045, section 6.7.
#[derive(Default)]
struct QuotedPrintable(Outcome);

impl Decode for QuotedPrintable {
    fn take(&mut self, line: &Line, out: &mut Vec<u8>) -> Result<(), &'static str> {
        let before_soft_break = line.text.trim_ascii_end().strip_suffix(b"=");
        if !unescape(before_soft_break.unwrap_or(line.text), out) {
            self.0.untidiness = Some("has an equals sign that quoted-printable text should escape");
        }
        if line.has_line_end && before_soft_break.is_none() {
            out.extend_from_slice(b"\r\n");
        }
        self.0.tail = match line.text {
            [.., b'=', digit] if digit.is_ascii_hexdigit() && !line.has_line_end => Tail::Ragged,
            _ => Tail::Open,
        };
        Ok(())
    }

    fn finish(&mut self, _: &mut Vec<u8>) -> Result<Outcome, &'static str> {
        Ok(self.0)
    }
}

/// The encoding of POSIX's `uuencode`, between its lines `begin` and `end`.
#[derive(Default)]
struct Uuencode {
    has_begun: bool,
    has_ended: bool,
}

impl Decode for Uuencode {
    fn take(&mut self, line: &Line, out: &mut Vec<u8>) -> Result<(), &'static str> {
        if !self.has_begun || self.has_ended {
            self.has_begun |= line.text.starts_with(b"begin ");
            return Ok(());
        }
        self.has_ended = line.text.trim_ascii_end() == b"end";
        let (false, [count, data @ ..]) = (self.has_ended, line.text) else {
            return Ok(());
        };
        if !line.text.iter().all(|byte| matches!(byte, b' '..=b'`')) {
            return Err("has characters that do not belong in uuencoded data");
        }
        let value = |byte: u8| u32::from(byte - b' ') & 0x3F;
        let end = out.len() + value(*count) as usize;
        // Spaces stand for zero, and are often stripped from the end of a line.
        let mut digits = data.iter().copied();
        while out.len() < end {
            let group = (0..4).fold(0, |bits, _| bits << 6 | digits.next().map_or(0, value));
            out.extend_from_slice(&group.to_be_bytes()[1..]);
        }
        out.truncate(end);
        Ok(())
    }

    fn finish(&mut self, _: &mut Vec<u8>) -> Result<Outcome, &'static str> {
        let (tail, untidiness) = match (self.has_begun, self.has_ended) {
            (false, _) => (Tail::Open, Some("is said to be uuencoded, but is not")),
            (true, false) => (Tail::Broken, None),
            (true, true) => (Tail::Whole, None),
        };
        Ok(Outcome { tail, untidiness })
    }
}
