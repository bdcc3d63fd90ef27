//! A list of paths, as `find`, an editor or a spreadsheet writes it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::walk::path_from_bytes;
use crate::Error;

/// Far above any system's longest path; it stops a file that is not a list.
const LONGEST_LINE: usize = 64 << 10;
const LARGEST_UTF16_LIST: u64 = 512 << 20;

/// Paths, one a line with any line ending, or separated by NULs. Blank lines are passed over.
pub(super) struct List {
    name: PathBuf,
    reader: Box<dyn BufRead + Send>,
    nul_separated: bool,
    line: u64,
}

impl List {
    /// `-` is standard input.
    pub(super) fn open(path: &Path) -> Result<Self, Error> {
        let open = || -> io::Result<Self> {
            let raw: Box<dyn Read + Send> = if path == "-" {
                Box::new(io::stdin())
            } else {
                Box::new(File::open(path)?)
            };
            let mut reader = as_utf8(BufReader::new(raw))?;
            let nul_separated = reader.fill_buf()?.contains(&0);
            Ok(Self {
                name: path.to_owned(),
                reader,
                nul_separated,
                line: 0,
            })
        };
        open().map_err(|error| Error::from(error).in_file(path))
    }

    /// `None` at the end.
    fn read_line(&mut self) -> Result<Option<Vec<u8>>, Error> {
        let mut line = Vec::new();
        loop {
            let buffer = self.reader.fill_buf()?;
            let end = if self.nul_separated {
                memchr::memchr(0, buffer)
            } else {
                memchr::memchr2(b'\n', b'\r', buffer)
            };
            let (taken, exhausted) = (end.unwrap_or(buffer.len()), buffer.is_empty());
            line.extend_from_slice(&buffer[..taken]);
            self.line += u64::from(end.is_some_and(|end| buffer[end] != b'\r'));
            self.reader.consume(taken + usize::from(end.is_some()));
            if line.len() > LONGEST_LINE {
                return Err(
                    Error::invalid("the line is too long to be a path").at_line(self.line + 1)
                );
            }
            if end.is_some() || exhausted {
                return Ok((!exhausted || !line.is_empty()).then_some(line));
            }
        }
    }
}

impl Iterator for List {
    type Item = Result<PathBuf, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.read_line() {
                Ok(Some(line)) if line.trim_ascii().is_empty() => {}
                Ok(line) => return line.map(|line| Ok(resolve(&line))),
                Err(error) => {
                    self.reader = Box::new(io::empty());
                    return Some(Err(error.in_file(&self.name)));
                }
            }
        }
    }
}

/// Drops a byte-order mark and decodes UTF-16. Any other bytes are a path's own.
fn as_utf8(mut reader: BufReader<Box<dyn Read + Send>>) -> io::Result<Box<dyn BufRead + Send>> {
    let start = reader.fill_buf()?;
    let unmarked = match start {
        [0, 1..=255, 0, ..] => UTF_16BE,
        // Names of one letter, separated by NULs, look the same; they have no line break.
        [1..=255, 0, 1..=255, 0, ..] if start.contains(&b'\n') => UTF_16LE,
        _ => UTF_8,
    };
    let (encoding, mark) = Encoding::for_bom(start).unwrap_or((unmarked, 0));
    reader.consume(mark);
    if encoding == UTF_8 {
        return Ok(Box::new(reader));
    }
    let mut bytes = Vec::new();
    if reader
        .take(LARGEST_UTF16_LIST + 1)
        .read_to_end(&mut bytes)? as u64
        > LARGEST_UTF16_LIST
    {
        return Err(io::Error::other(
            "a list in UTF-16 may have 512 MiB at most; save it as UTF-8",
        ));
    }
    Ok(Box::new(Cursor::new(
        encoding.decode_without_bom_handling(&bytes).0.into_owned(),
    )))
}

/// The line as it stands, unless only the line without its padding or quotes names a file.
fn resolve(line: &[u8]) -> PathBuf {
    let trimmed = line.trim_ascii();
    let bare = trimmed
        .strip_prefix(b"\"")
        .and_then(|rest| rest.strip_suffix(b"\""))
        .unwrap_or(trimmed);
    let exists = |bytes| path_from_bytes(bytes).symlink_metadata().is_ok();
    path_from_bytes(if bare != line && !exists(line) && exists(bare) {
        bare
    } else {
        line
    })
}
