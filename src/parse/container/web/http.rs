//! The head and the chunks of a captured HTTP message. What a server got wrong is part of the
//! capture, and no fault of the archive.

use super::essence;

/// What the archive needs to know from the head of a message.
#[derive(Default)]
pub(super) struct Head {
    /// `None` in a request.
    pub status: Option<u16>,
    pub media_type: String,
    pub is_chunked: bool,
    /// The extension that a file would have for the body's content coding, such as `.gz`.
    pub coding_extension: &'static str,
}

impl Head {
    pub(super) fn from_first_line(line: &[u8]) -> Self {
        let line = String::from_utf8_lossy(line);
        let status = line.split_whitespace().nth(1);
        Self {
            status: status.and_then(|status| status.parse().ok()),
            ..Self::default()
        }
    }

    pub(super) fn read_field(&mut self, line: &[u8]) {
        let line = String::from_utf8_lossy(line).to_ascii_lowercase();
        let Some((name, value)) = line.split_once(':') else {
            return;
        };
        match (name.trim(), value.trim()) {
            ("content-type", value) => self.media_type = essence(value),
            ("transfer-encoding", value) => self.is_chunked = value.ends_with("chunked"),
            ("content-encoding", "gzip" | "x-gzip") => self.coding_extension = ".gz",
            ("content-encoding", "zstd") => self.coding_extension = ".zst",
            ("content-encoding", "br") => self.coding_extension = ".br",
            ("content-encoding", "deflate") => self.coding_extension = ".zz",
            _ => {}
        }
    }

    /// Whether the body is the file that was asked for: not a piece of it, or a page about an error.
    pub(super) fn delivers_file(&self) -> bool {
        matches!(self.status, Some(200..=203))
    }

    /// Whether this is a head such as "100 Continue", which the true one follows.
    pub(super) fn is_interim(&self) -> bool {
        matches!(self.status, Some(100..=199))
    }
}

/// The size in the line that `bytes` start with, if it opens a chunk (RFC 9112, 7.1).
pub(super) fn chunk_size(bytes: &[u8]) -> Option<u64> {
    let line = &bytes[..memchr::memchr(b'\n', bytes)?];
    let digits = line.split(|byte| *byte == b';').next()?.trim_ascii();
    u64::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}
