//! A run's file as UTF-8, whether it was saved so or as UTF-16.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Enough for a header, and for any title above it.
const START_LEN: u64 = 64 << 10;

/// The start of the text without its byte-order mark, and the rest. Bytes that are not UTF-16 are
/// left as they are.
pub(super) fn open(file: File) -> io::Result<(Vec<u8>, Box<dyn BufRead>)> {
    let mut raw = BufReader::new(file);
    let first = raw.fill_buf()?;
    let unmarked = match first {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ => UTF_8,
    };
    let (encoding, mark) = Encoding::for_bom(first).unwrap_or((unmarked, 0));
    raw.consume(mark);
    let mut text: Box<dyn BufRead> = if encoding == UTF_8 {
        Box::new(raw)
    } else {
        Box::new(BufReader::new(Decoded {
            raw,
            decoder: encoding.new_decoder_without_bom_handling(),
            ready: Cursor::default(),
        }))
    };
    let mut start = Vec::new();
    text.by_ref().take(START_LEN).read_to_end(&mut start)?;
    Ok((start, text))
}

struct Decoded {
    raw: BufReader<File>,
    decoder: Decoder,
    ready: Cursor<String>,
}

impl Read for Decoded {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.ready.read(out)?;
            let bytes = self.raw.fill_buf()?;
            if count > 0 || out.is_empty() || bytes.is_empty() {
                return Ok(count);
            }
            let room = self.decoder.max_utf8_buffer_length(bytes.len());
            let mut text = String::with_capacity(room.ok_or(io::ErrorKind::OutOfMemory)?);
            let (_, taken, _) = self.decoder.decode_to_string(bytes, &mut text, false);
            self.raw.consume(taken);
            self.ready = Cursor::new(text);
        }
    }
}
