//! One pass over a text: its encoding, its line breaks, and what in it is not text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_2022_JP, WINDOWS_1252};

use super::sniff::is_binary_control;
use super::{BAD_BYTES, BINARY, CONTROL, CUT_CHARACTER, UNKNOWN_CHARSET};
use super::{Charset, Decoded, Decoder, Form, LineBreaks, Units, find_byte};
use crate::source::{Code, Fault, Scan, Source};

/// With validation off, no more than this is read.
const START: u64 = 16 << 10;
/// Small enough to stay in the cache between the checks that are made of it.
const PIECE: usize = 64 << 10;
/// The detector is slow, so it is shown this many bytes of the words that are not ASCII.
const SAMPLE: usize = 4 << 10;
/// Legacy text forms UTF-8 sequences by chance, but far fewer than this for each one that it
/// breaks.
const GOOD_PER_BAD: u64 = 3;
/// With this many broken sequences, and fewer good ones, the text is not UTF-8.
const HOPELESS: u64 = 4096;
const LONGEST_SEQUENCE: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Survey {
    pub charset: Charset,
    pub breaks: LineBreaks,
    /// Whether all of the text was read.
    pub whole: bool,
    /// Whether it has a zero byte.
    pub binary: bool,
}

impl Survey {
    /// Whether the encoding was inferred from the frequency of letters.
    pub(crate) fn is_guess(&self) -> bool {
        matches!(self.charset, Charset::Latin1 | Charset::Legacy(_))
    }
}

/// Reads the text, and gives it to `each` in pieces: UTF-16 and UTF-32 as UTF-8, anything else as
/// it is.
pub(crate) fn survey(
    source: Source,
    form: Form,
    scan: &mut Scan,
    each: &mut dyn FnMut(&[u8]),
) -> Result<Survey, Fault> {
    let part = if scan.validate {
        source
    } else {
        source.slice(0, START)
    };
    let (whole, breaks) = (part.len() == source.len(), LineBreaks::default());
    let survey = Survey {
        charset: Charset::unicode(form.units),
        breaks,
        whole,
        binary: false,
    };
    let mut pass = Pass {
        survey,
        form,
        scan,
        each,
        control_seen: false,
    };
    if form.units == Units::Bytes {
        pass.read_bytes(part)?
    } else {
        pass.read_wide(part)?
    }
    Ok(pass.survey)
}

struct Pass<'p, 's> {
    survey: Survey,
    form: Form,
    scan: &'p mut Scan<'s>,
    each: &'p mut dyn FnMut(&[u8]),
    control_seen: bool,
}

impl Pass<'_, '_> {
    fn read_wide(&mut self, source: Source) -> Result<(), Fault> {
        let (mut decoder, mut text) = (Decoder::new(source.reader()), String::new());
        decoder.head()?;
        decoder.begin(self.survey.charset, self.form.mark);
        loop {
            let (offset, decoded) = (decoder.offset(), decoder.read(&mut text)?);
            self.take(text.as_bytes(), offset);
            text.clear();
            match decoded {
                Decoded::More => continue,
                Decoded::Cut if self.survey.whole => self.report_cut(decoder.offset()),
                Decoded::Bad => {
                    self.survey.whole = false;
                    let text = format!(
                        "some bytes are not {}, so the text is damaged",
                        self.survey.charset.name()
                    );
                    self.scan
                        .report(self.fault(&BAD_BYTES, &[], decoder.offset(), &text));
                }
                Decoded::End | Decoded::Cut => {}
            }
            return Ok(());
        }
    }

    fn read_bytes(&mut self, source: Source) -> Result<(), Fault> {
        let (mut reader, mut census) = (source.reader_at(self.form.mark as u64), Census::default());
        let mut first_bad = None;
        while reader.position() < source.len() {
            let (offset, available) = (reader.position(), reader.peek(LONGEST_SEQUENCE)?);
            let piece = &available[..available.len().min(PIECE)];
            let (used, bad) = census.count(piece, offset + piece.len() as u64 == source.len());
            if first_bad.is_none()
                && let Some(at) = bad
            {
                let text = "some bytes are not UTF-8, though the rest is: they are damaged, or in another encoding";
                first_bad = Some(self.fault(&BAD_BYTES, &piece[..at], offset, text));
            }
            self.take(&piece[..used], offset);
            reader.advance(used);
        }
        let marked = self.form.mark > 0;
        let cut = if self.survey.whole { census.cut } else { None };
        if marked || (census.good > 0 && census.good >= census.bad * GOOD_PER_BAD) {
            first_bad
                .into_iter()
                .for_each(|fault| self.scan.report(fault));
            cut.into_iter()
                .for_each(|len| self.report_cut(source.len() - len as u64));
        } else if census.bad > 0 || cut.is_some() {
            self.survey.charset = census.guess();
            self.check_guess(source)?;
        } else if census.escapes_to_kanji {
            self.survey.charset = Charset::Legacy(ISO_2022_JP);
            self.check_guess(source)?;
        } else if census.cut.is_none() {
            self.survey.charset = Charset::Ascii;
        }
        Ok(())
    }

    /// Any bytes are text in a single-byte code page; the East Asian encodings have rules.
    fn check_guess(&mut self, source: Source) -> Result<(), Fault> {
        if !self.survey.whole
            || !matches!(self.survey.charset, Charset::Legacy(encoding) if !encoding.is_single_byte())
        {
            return Ok(());
        }
        let (mut decoder, mut text) = (Decoder::new(source.reader()), String::new());
        decoder.begin(self.survey.charset, 0);
        loop {
            text.clear();
            match decoder.read(&mut text)? {
                Decoded::More => {}
                Decoded::End => return Ok(()),
                Decoded::Bad | Decoded::Cut => break,
            }
        }
        let name = self.survey.charset.name();
        let text = format!(
            "The text resembles {name}, but not all of it is: it is damaged, or in another encoding."
        );
        self.scan.report(UNKNOWN_CHARSET.at(decoder.offset(), text));
        Ok(())
    }

    fn take(&mut self, piece: &[u8], offset: u64) {
        if !self.survey.binary
            && let Some(at) = find_byte(piece, is_binary_control)
        {
            if let Some(zero) = memchr::memchr(0, piece) {
                self.survey.binary = true;
                let text = "there are zero bytes, which are not text; part of the file may be lost";
                self.scan
                    .report(self.fault(&BINARY, &piece[..zero], offset, text));
            } else if !std::mem::replace(&mut self.control_seen, true) {
                let text = format!("there is a control character, U+{:04X}", piece[at]);
                self.scan
                    .report(self.fault(&CONTROL, &piece[..at], offset, &text));
            }
        }
        self.survey.breaks.feed(piece);
        (self.each)(piece);
    }

    /// A fault that follows `before`, which starts at `offset` and is not yet counted.
    fn fault(&self, code: &'static Code, before: &[u8], offset: u64, text: &str) -> Fault {
        let mut breaks = self.survey.breaks;
        breaks.feed(before);
        code.at(
            offset + self.form.units.stored_len(before),
            format!("Line {}: {text}.", breaks.line()),
        )
    }

    fn report_cut(&mut self, offset: u64) {
        let text = format!(
            "The text ends inside a {} character: it is cut short.",
            self.survey.charset.name()
        );
        self.scan.report(CUT_CHARACTER.at(offset, text));
    }
}

/// The evidence for and against UTF-8.
#[derive(Default)]
struct Census {
    /// Sequences of more than one byte, and broken ones.
    good: u64,
    bad: u64,
    /// The length of an unfinished sequence at the end.
    cut: Option<usize>,
    /// Whether any byte is from 0x80 to 0x9f, which Windows uses and ISO 8859 does not.
    windows_range: bool,
    escapes_to_kanji: bool,
    sample: Vec<u8>,
}

impl Census {
    /// Gives the bytes used, which leave out a sequence that the next piece may finish, and the
    /// first broken one.
    fn count(&mut self, piece: &[u8], last: bool) -> (usize, Option<usize>) {
        if piece.is_ascii() {
            self.escapes_to_kanji |=
                memchr::memchr_iter(0x1b, piece).any(|at| piece[at + 1..].starts_with(b"$B"));
            return (piece.len(), None);
        }
        let (body, unfinished) = piece.split_at(piece.len() - unfinished_len(piece));
        self.cut = (last && !unfinished.is_empty()).then_some(unfinished.len());
        let used = if last { piece } else { body };
        self.windows_range =
            self.windows_range || find_byte(used, |byte| byte & 0xe0 == 0x80).is_some();
        self.add_to_sample(used);
        let first_bad = simdutf8::compat::from_utf8(body)
            .err()
            .map(|error| error.valid_up_to());
        let sequences = |valid: &[u8]| valid.iter().filter(|byte| **byte >= 0xc0).count() as u64;
        if first_bad.is_none() {
            self.good += sequences(body);
        } else if self.bad < HOPELESS.max(self.good) {
            for chunk in body.utf8_chunks() {
                self.good += sequences(chunk.valid().as_bytes());
                self.bad += u64::from(!chunk.invalid().is_empty());
            }
        } else {
            self.bad += body.len() as u64;
        }
        (used.len(), first_bad)
    }

    fn add_to_sample(&mut self, mut bytes: &[u8]) {
        while self.sample.len() < SAMPLE {
            let at = Encoding::ascii_valid_up_to(bytes);
            if at == bytes.len() {
                return;
            }
            let word = bytes[..at]
                .iter()
                .rev()
                .take_while(|byte| byte.is_ascii_alphabetic())
                .count();
            let rest = bytes[at..]
                .iter()
                .take(SAMPLE)
                .take_while(|byte| !byte.is_ascii_whitespace())
                .count();
            self.sample.push(b' ');
            self.sample.extend_from_slice(&bytes[at - word..at + rest]);
            bytes = &bytes[at + rest..];
        }
    }

    fn guess(&self) -> Charset {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&self.sample, false);
        match detector.guess(None, Utf8Detection::Deny) {
            western if western == WINDOWS_1252 && !self.windows_range => Charset::Latin1,
            encoding => Charset::Legacy(encoding),
        }
    }
}

/// The length of the start of a UTF-8 sequence with which `bytes` ends.
fn unfinished_len(bytes: &[u8]) -> usize {
    let is_unfinished = |tail: &[u8]| {
        str::from_utf8(tail)
            .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    (1..LONGEST_SEQUENCE.min(bytes.len() + 1))
        .find(|len| is_unfinished(&bytes[bytes.len() - len..]))
        .unwrap_or(0)
}
