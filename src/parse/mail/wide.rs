//! Mail that an editor has saved as UTF-16 or UTF-32.

use super::WIDE_TEXT;
use crate::parse::text::{BAD_BYTES, Charset, Decoded, Decoder, Form};
use crate::source::{Fault, Feed, Scan, Source, Spool};

/// The text in UTF-8, as far as it can be decoded.
pub(crate) fn to_utf8(source: Source, form: Form, scan: &mut Scan) -> Result<Spool, Fault> {
    let (mut decoder, charset) = (Decoder::new(source.reader()), Charset::unicode(form.units));
    decoder.head()?;
    decoder.begin(charset, form.mark);
    let text = format!(
        "The mail is saved as {}, which few mail programs open. Offsets in it are counted as in UTF-8.",
        charset.name()
    );
    scan.report(WIDE_TEXT.at(0, text));
    let mut feed = Utf8 {
        decoder,
        ready: String::new(),
        given: 0,
        next: Decoded::More,
    };
    let (spool, end) = Spool::read(&mut feed, u64::MAX, scan);
    scan.keep(end);
    Ok(spool)
}

struct Utf8<'a> {
    decoder: Decoder<'a>,
    ready: String,
    given: usize,
    next: Decoded,
}

impl Feed for Utf8<'_> {
    fn fill(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        while self.given == self.ready.len() {
            match self.next {
                Decoded::More => {}
                Decoded::End => return Ok(0),
                Decoded::Bad | Decoded::Cut => {
                    let name = self.decoder.charset().name();
                    let text = format!("Some bytes are not {name}, so the text is damaged.");
                    return Err(BAD_BYTES.at(self.offset(), text));
                }
            }
            scan.work(1, self.offset())?;
            self.ready.clear();
            (self.given, self.next) = (0, self.decoder.read(&mut self.ready)?);
        }
        let ready = &self.ready.as_bytes()[self.given..];
        let count = ready.len().min(out.len());
        out[..count].copy_from_slice(&ready[..count]);
        self.given += count;
        Ok(count)
    }

    fn offset(&self) -> u64 {
        self.decoder.offset()
    }
}
