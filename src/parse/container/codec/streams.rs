//! A bzip2, xz, LZMA or Zstandard file: one or more streams, read as one run of bytes.

use super::blocks::Bzip2;
use super::lzma::{Lzma, XZ_SIGNATURE, Xz};
use super::zstd::Zstd;
use super::{Carrier, Codec};
use crate::parse::inflate::Stop;
use crate::source::{Fault, Feed, Limits, Reader, Scan, Source, codes};

codes! {
    CUT: Malformed(Lost) "compressed.cut" "A bzip2, xz, LZMA or Zstandard file is cut short.";
    BAD_DATA: Malformed(Lost) "compressed.bad-data" "The data of a bzip2, xz, LZMA or Zstandard file cannot be decoded, or does not match its checksum.";
    TRAILING_DATA: Unchecked "compressed.trailing-data" "Other bytes follow the compressed data. They may be further data whose header is destroyed.";
}

/// Setting up a decompressor is costly, and an empty stream takes few bytes.
const STEPS_PER_STREAM: u64 = 256;

pub(crate) struct Compressor {
    pub name: &'static str,
    /// What a further stream starts with, if there can be one.
    signature: Option<&'static [u8]>,
    start: fn(&Limits) -> Box<dyn Codec>,
}

pub(crate) static BZIP2: Compressor = Compressor {
    name: "bzip2",
    signature: Some(b"BZh"),
    start: |_| Box::new(Bzip2::new()),
};

pub(crate) static XZ: Compressor = Compressor {
    name: "xz",
    signature: Some(XZ_SIGNATURE),
    start: |limits| Box::new(Xz::new(limits)),
};

pub(crate) static LZMA: Compressor = Compressor {
    name: "lzma",
    signature: None,
    start: |limits| Box::new(Lzma::new(limits)),
};

pub(crate) static ZSTD: Compressor = Compressor {
    name: "zstd",
    signature: Some(b"\x28\xB5\x2F\xFD"),
    start: |limits| Box::new(Zstd::new(limits)),
};

pub(crate) struct Streams<'a> {
    compressor: &'static Compressor,
    source: Source<'a>,
    packed: Reader<'a>,
    /// `None` after the last stream, or a fault.
    codec: Option<Box<dyn Codec>>,
    has_checksums: bool,
}

impl<'a> Streams<'a> {
    pub(crate) fn new(compressor: &'static Compressor, source: Source<'a>, scan: &Scan) -> Self {
        Self {
            compressor,
            source,
            packed: source.reader_at(0),
            codec: Some((compressor.start)(scan.limits)),
            has_checksums: true,
        }
    }

    fn stopped(&self, stop: Stop) -> Fault {
        let (name, offset) = (self.compressor.name, self.offset());
        match stop {
            Stop::Fault(fault) => fault,
            Stop::Cut => CUT.at(
                offset,
                format!("The file is cut short inside its {name} data."),
            ),
            Stop::Corrupt(_) => {
                let text = format!(
                    "The {name} data is corrupt, or does not match its checksum: the content from \
                    here on is lost."
                );
                BAD_DATA.at(offset, text)
            }
        }
    }

    fn start_next_stream(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        let end = self.offset();
        // xz allows zeros between streams, and tapes fill their last block with them.
        loop {
            let next = self.packed.peek(1)?;
            match next.iter().take_while(|byte| **byte == 0).count() {
                0 => break,
                zeros => self.packed.advance(zeros),
            }
        }
        let offset = self.offset();
        let signature = self.compressor.signature.unwrap_or_default();
        let next = self.source.up_to(offset, signature.len().max(1))?;
        if next.is_empty() {
            return Ok(());
        }
        // Any other run of zeros stands where a stream may have been.
        let is_adjacent = offset == end || (signature == XZ_SIGNATURE && offset.is_multiple_of(4));
        if is_adjacent && signature.starts_with(&next) {
            scan.work(STEPS_PER_STREAM, offset)?;
            self.codec = Some((self.compressor.start)(scan.limits));
        } else {
            let (len, name) = (self.source.len() - end, self.compressor.name);
            let text = format!("Not checked: the last {len} bytes are not {name} data.");
            scan.report(TRAILING_DATA.at(end, text));
        }
        Ok(())
    }
}

impl Feed for Streams<'_> {
    fn fill(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        while let Some(mut codec) = self.codec.take() {
            let filled = codec.fill(&mut self.packed, out);
            let count = filled.map_err(|stop| self.stopped(stop))?;
            if count > 0 {
                scan.inflated(count as u64, self.offset())?;
                self.codec = Some(codec);
                return Ok(count);
            }
            self.has_checksums &= codec.has_checksums();
            self.start_next_stream(scan)?;
        }
        Ok(0)
    }

    fn offset(&self) -> u64 {
        self.packed.position().min(self.source.len())
    }
}

impl Carrier for Streams<'_> {
    fn has_checksums(&self) -> bool {
        self.has_checksums
    }
}
