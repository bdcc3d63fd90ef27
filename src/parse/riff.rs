//! The chunks of RIFF (WAV, AVI, WebP) and of its big-endian parent IFF (AIFF), read lazily.

pub(crate) use super::bmff::{FourCc, show};
use super::strings;
use crate::source::{Bytes, Endian, Fault, Scan, Source, codes};

codes! {
    NOT_A_FORM: Malformed(Lost) "riff.no-header" "The file does not start with the RIFF or FORM header of its format.";
    CUT: Malformed(Lost) "riff.cut-short" "The file is shorter than its header states.";
    OVERRUN: Malformed(Lost) "riff.chunk-overruns" "A chunk is longer than the space that is left for it.";
    NOT_A_CHUNK: Malformed(Lost) "riff.not-a-chunk" "Other data stands where a chunk should start.";
    LEFTOVER: Malformed(Rule) "riff.not-a-chunk" "A few bytes, too few to be a chunk, are left over after the last chunk.";
    UNPADDED: Invalid(Rule) "riff.pad-byte-missing" "A chunk of odd length is followed by the next without a pad byte.";
    LAST_UNPADDED: Warning "riff.last-pad-byte-missing" "The last chunk has an odd length and no pad byte.";
    TRAILING: Warning "riff.trailing-bytes" "Bytes follow the end that the header states.";
}

const HEADER_LEN: u64 = 8;
/// In RF64, a size that stands for one in the `ds64` chunk.
pub(crate) const SIZE_ELSEWHERE: u64 = u32::MAX as u64;
const LONGEST_TEXT: usize = 64 << 10;
const MOST_INFO_TEXTS: usize = 64;

/// Printable ASCII, with spaces only at the end.
pub(crate) fn is_identifier(id: FourCc) -> bool {
    id.iter()
        .skip_while(|byte| byte.is_ascii_graphic())
        .all(|byte| *byte == b' ')
}

/// Text up to the first NUL: UTF-8 where it is that, and otherwise Windows-1252.
pub(crate) fn text(bytes: &[u8]) -> String {
    strings::utf8_or_western(strings::until_nul(bytes))
        .trim()
        .to_owned()
}

/// The outermost chunk.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Form<'a> {
    /// `RIFF`, `RIFX`, `RF64`, `BW64` or `FORM`.
    pub id: FourCc,
    /// `WAVE`, `AVI `, `WEBP`, `AIFF` and so on.
    pub kind: FourCc,
    pub endian: Endian,
    /// As stated: the bytes after the size field. RF64 replaces it.
    pub size: u64,
    source: Source<'a>,
}

impl<'a> Form<'a> {
    /// Reads the header at the start of `source`.
    pub(crate) fn read(source: Source<'a>) -> Result<Self, Fault> {
        let id = source.array(0)?;
        let endian = match &id {
            b"RIFF" | b"RF64" | b"BW64" => Endian::Little,
            b"RIFX" | b"FORM" => Endian::Big,
            _ => {
                let text = format!(
                    "The file starts with '{}', not with a RIFF or FORM header.",
                    show(id)
                );
                return Err(NOT_A_FORM.at(source.absolute(0), text));
            }
        };
        let size = Bytes::new(&source.array::<4>(4)?, 0, endian).u32()?.into();
        Ok(Self {
            id,
            kind: source.array(HEADER_LEN)?,
            endian,
            size,
            source,
        })
    }

    /// Where the form ends in its source, with any pad byte.
    pub(crate) fn end(&self) -> u64 {
        self.size.saturating_add(HEADER_LEN + self.size % 2)
    }

    /// What follows the form in its source.
    pub(crate) fn trailing(&self) -> Source<'a> {
        self.source.slice(self.end(), u64::MAX)
    }

    /// The chunks inside. A file that is shorter than the form is reported, and what is there can
    /// still be walked.
    pub(crate) fn chunks(&self, scan: &mut Scan) -> Chunks<'a> {
        let (stated, len) = (self.size.saturating_add(HEADER_LEN), self.source.len());
        if stated > len {
            let text = if self.size == u64::from(u32::MAX) {
                "The header's size was never filled in: the file was written to a pipe, or its writer was stopped."
                    .into()
            } else {
                format!(
                    "The file is cut short: its header states {stated} bytes, but it has {len}."
                )
            };
            scan.report(CUT.at(self.source.absolute(len), text));
        }
        let content = self
            .source
            .slice(HEADER_LEN + 4, self.size.saturating_sub(4));
        Chunks {
            cut: stated > len,
            ..Chunks::new(content, self.endian)
        }
    }

    /// Where it starts in the file.
    pub(crate) fn offset(&self) -> u64 {
        self.source.absolute(0)
    }

    pub(crate) fn is_cut(&self) -> bool {
        self.size.saturating_add(HEADER_LEN) > self.source.len()
    }

    /// The body of one of its chunks, and all that follows it.
    pub(crate) fn rest_from(&self, chunk: &Chunk) -> Source<'a> {
        self.source
            .slice(chunk.body.absolute(0) - self.offset(), u64::MAX)
    }

    /// For a form whose sizes were never filled in: makes it end with its source, and returns its
    /// chunks. The chunk `open` takes all that is left, unless it has a size that fits.
    pub(crate) fn extend_to_end(&mut self, open: FourCc) -> Chunks<'a> {
        self.size = self.source.len() - HEADER_LEN;
        Chunks {
            cut: true,
            open: Some(open),
            ..Chunks::new(self.source.slice(HEADER_LEN + 4, u64::MAX), self.endian)
        }
    }

    /// Warns of bytes after the form.
    pub(crate) fn report_trailing(&self, scan: &mut Scan) {
        if let extra @ 1.. = self.trailing().len() {
            let text = format!(
                "{extra} bytes follow the end that the header states; readers ignore them."
            );
            scan.report(TRAILING.at(self.source.absolute(self.end()), text));
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Chunk<'a> {
    pub id: FourCc,
    /// Where its header lies in the file.
    pub offset: u64,
    /// As stated. The body is shorter where the chunk is cut.
    pub size: u64,
    pub body: Source<'a>,
    pub endian: Endian,
}

impl<'a> Chunk<'a> {
    pub(crate) fn is_whole(&self) -> bool {
        self.body.len() == self.size
    }

    /// The type of a `LIST` chunk, and the chunks in it.
    pub(crate) fn list(&self) -> Result<(FourCc, Chunks<'a>), Fault> {
        let chunks = Chunks::new(self.body.slice(4, u64::MAX), self.endian);
        Ok((
            self.body.array(0)?,
            Chunks {
                cut: !self.is_whole(),
                ..chunks
            },
        ))
    }

    /// The body as [`text`].
    pub(crate) fn text(&self) -> Result<String, Fault> {
        Ok(text(&self.body.up_to(0, LONGEST_TEXT)?))
    }
}

/// A run of chunks. Only their headers are read.
#[derive(Clone, Debug)]
pub(crate) struct Chunks<'a> {
    source: Source<'a>,
    endian: Endian,
    position: u64,
    /// The run is known to be cut, which has been reported.
    cut: bool,
    large_sizes: Vec<(FourCc, u64)>,
    /// The chunk whose size may be a placeholder.
    open: Option<FourCc>,
}

impl<'a> Chunks<'a> {
    /// The chunks that fill `source`.
    pub(crate) fn new(source: Source<'a>, endian: Endian) -> Self {
        Self {
            source,
            endian,
            position: 0,
            cut: false,
            large_sizes: Vec::new(),
            open: None,
        }
    }

    /// Gives the sizes that [`SIZE_ELSEWHERE`] stands for.
    pub(crate) fn with_large_sizes(self, large_sizes: Vec<(FourCc, u64)>) -> Self {
        Self {
            large_sizes,
            ..self
        }
    }

    /// The next chunk. Damage is reported and ends the run, after any part of a chunk that is
    /// there.
    pub(crate) fn next(&mut self, scan: &mut Scan) -> Result<Option<Chunk<'a>>, Fault> {
        let (start, len) = (self.position, self.source.len());
        if start >= len {
            return Ok(None);
        }
        let offset = self.source.absolute(start);
        scan.work(1, offset)?;
        self.position = len;
        let Some(chunk) = self.chunk_at(start)? else {
            if !self.cut {
                let text = format!(
                    "{} bytes are left after the last chunk, too few to be another.",
                    len - start
                );
                scan.report(LEFTOVER.at(offset, text));
            }
            return Ok(None);
        };
        if !is_identifier(chunk.id) {
            let text = format!(
                "A chunk should start here, but '{}' is not a chunk identifier.",
                show(chunk.id)
            );
            scan.report(NOT_A_CHUNK.at(offset, text));
            return Ok(None);
        }
        if chunk.is_whole() {
            self.position = self.after(&chunk, start + HEADER_LEN + chunk.size, scan)?;
        } else {
            let (id, size, left) = (show(chunk.id), chunk.size, chunk.body.len());
            scan.report(OVERRUN.at(
                offset,
                format!("The '{id}' chunk states {size} bytes, but only {left} are left."),
            ));
        }
        Ok(Some(chunk))
    }

    fn chunk_at(&self, start: u64) -> Result<Option<Chunk<'a>>, Fault> {
        if !self.source.holds(start, HEADER_LEN) {
            return Ok(None);
        }
        let (header, offset) = (self.source.array::<8>(start)?, self.source.absolute(start));
        let mut header = Bytes::new(&header, offset, self.endian);
        let (id, mut size) = (header.array()?, u64::from(header.u32()?));
        if size == SIZE_ELSEWHERE {
            size = self
                .large_sizes
                .iter()
                .find(|(listed, _)| *listed == id)
                .map_or(size, |(_, large)| *large);
        }
        let left = self.source.len() - start - HEADER_LEN;
        if self.open == Some(id) && (size == 0 || size > left) {
            size = left;
        }
        Ok(Some(Chunk {
            id,
            offset,
            size,
            body: self.source.slice(start + HEADER_LEN, size),
            endian: self.endian,
        }))
    }

    /// Where the chunk after one that ends at `end` starts. Some writers leave the pad byte out.
    fn after(&self, chunk: &Chunk, end: u64, scan: &mut Scan) -> Result<u64, Fault> {
        if chunk.size.is_multiple_of(2) {
            return Ok(end);
        }
        let fits = |start| -> Result<bool, Fault> {
            Ok(self
                .chunk_at(start)?
                .is_some_and(|next| is_identifier(next.id) && next.is_whole()))
        };
        let code = match self.source.len() - end {
            0 if !self.cut => &LAST_UNPADDED,
            _ if fits(end)? && !fits(end + 1)? => &UNPADDED,
            _ => return Ok(end + 1),
        };
        let text = format!(
            "The '{}' chunk has an odd length, {}, and no pad byte.",
            show(chunk.id),
            chunk.size
        );
        scan.report(code.at(self.source.absolute(end), text));
        Ok(end)
    }
}

/// The texts of an `INFO` list: `INAM` the title, `ISFT` the software, `ICRD` the date, `ICOP` the
/// copyright.
#[derive(Clone, Debug, Default)]
pub(crate) struct Info {
    texts: Vec<(FourCc, String)>,
}

impl Info {
    /// Adds the chunks of a list of the type `INFO`.
    pub(crate) fn read(&mut self, mut chunks: Chunks, scan: &mut Scan) -> Result<(), Fault> {
        while let Some(chunk) = chunks.next(scan)? {
            if self.texts.len() < MOST_INFO_TEXTS {
                self.texts.push((chunk.id, chunk.text()?));
            }
        }
        Ok(())
    }

    pub(crate) fn get(&self, id: &FourCc) -> Option<&str> {
        self.texts
            .iter()
            .find(|(listed, text)| listed == id && !text.is_empty())
            .map(|(_, text)| text.as_str())
    }
}
