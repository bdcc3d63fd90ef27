//! The tokens of page content that is stored without a filter, where no checksum would show damage.

use crate::parse::pdf::codes;
use crate::parse::pdf::indirect::BYTES_PER_STEP;
use crate::parse::pdf::lexer::{Lexer, Token, is_regular, is_space};
use crate::source::{Fault, Scan, Source};

/// Reads `data`, which belongs to stream `number`, up to its first inline image, whose end only a decoder can find.
pub(super) fn check_tokens(data: Source, number: u32, scan: &mut Scan) -> Result<(), Fault> {
    let (mut reader, mut wanted) = (data.reader_at(0), 1);
    loop {
        let position = reader.position();
        let bytes = reader.peek(wanted)?;
        scan.work(
            1 + bytes.len() as u64 / BYTES_PER_STEP,
            data.absolute(position),
        )?;
        let is_last = position + bytes.len() as u64 == data.len();
        let broken = |lexer: &Lexer, what: &str| {
            let offset = data.absolute(position + lexer.token_start as u64);
            Err(codes::BAD_CONTENTS.at(
                offset,
                format!("The page content in stream {number} has {what}."),
            ))
        };
        let (mut lexer, mut done) = (Lexer::new(bytes), 0);
        // A token that reaches the end of the window may go on in the next.
        while let Some(token) = lexer
            .next()
            .filter(|_| is_last || lexer.cursor() < bytes.len())
        {
            match token {
                Token::Keyword(b"ID") => {
                    return check_no_blank_run(data.slice(0, position + done as u64), number);
                }
                Token::Keyword(word)
                    if !word
                        .iter()
                        .all(|&byte| is_regular(byte) && byte.is_ascii_graphic()) =>
                {
                    return broken(&lexer, "bytes that are neither an operand nor an operator");
                }
                Token::Hex(_) if lexer.quirks.bad_hex => {
                    return broken(&lexer, "a damaged hexadecimal string");
                }
                _ => done = lexer.cursor(),
            }
        }
        if is_last {
            return if lexer.token_start < bytes.len() {
                broken(&lexer, "a string that is never closed")
            } else {
                check_no_blank_run(data, number)
            };
        }
        done += bytes[done..]
            .iter()
            .take_while(|&&byte| is_space(byte))
            .count();
        wanted = 2 * (bytes.len() - done);
        scan.check_block(2 * wanted as u64, data.absolute(position))?;
        reader.advance(done);
    }
}

/// Zero is white space in content, but a sector of zeros in the middle of text is a block that was lost.
pub(super) fn check_no_blank_run(data: Source, number: u32) -> Result<(), Fault> {
    match first_blank_sector(data)? {
        // Zeros up to the end of the stream are padding.
        Some(start) if !is_only_space(data.slice(start, u64::MAX))? => {
            let text = format!("A run of zeros stands in place of part of stream {number}.");
            Err(codes::BAD_STREAM_DATA.at(data.absolute(start), text))
        }
        _ => Ok(()),
    }
}

fn first_blank_sector(data: Source) -> Result<Option<u64>, Fault> {
    const SECTOR: usize = 512;
    let mut reader = data.reader_at(0);
    loop {
        let (position, bytes) = (reader.position(), reader.peek(SECTOR)?);
        let Some(last_start) = bytes.len().checked_sub(SECTOR) else {
            return Ok(None);
        };
        if let Some(at) =
            memchr::memchr(0, bytes).and_then(|_| memchr::memmem::find(bytes, &[0; SECTOR]))
        {
            return Ok(Some(position + at as u64));
        }
        reader.advance(last_start + 1);
    }
}

fn is_only_space(data: Source) -> Result<bool, Fault> {
    let mut reader = data.reader_at(0);
    while reader.position() < data.len() {
        let bytes = reader.peek(1)?;
        if !bytes.iter().all(|&byte| is_space(byte)) {
            return Ok(false);
        }
        let len = bytes.len();
        reader.advance(len);
    }
    Ok(true)
}
