//! Zstandard (RFC 8878): a run of frames, of which some are only to be skipped.

use std::io::{self, Read};

use ruzstd::decoding::errors::FrameDecoderError;
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::{Codec, dictionary_too_large};
use crate::memory;
use crate::parse::inflate::Stop;
use crate::source::{Limits, Reader, Source, general};

const SIGNATURE: &[u8] = b"\x28\xB5\x2F\xFD";

/// The whole length of the skippable frame that `bytes` start with.
fn skippable_len(bytes: &[u8]) -> Option<u64> {
    match *bytes {
        [0x50..=0x5F, 0x2A, 0x4D, 0x18, a, b, c, d, ..] => {
            Some(8 + u64::from(u32::from_le_bytes([a, b, c, d])))
        }
        _ => None,
    }
}

pub(crate) fn starts_frame(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE) || skippable_len(bytes).is_some()
}

/// LZ4 has the same skippable frames, so the frame behind one decides.
pub(crate) fn is_zstd(head: &[u8], source: Source) -> bool {
    match skippable_len(head) {
        Some(len) => source.array::<4>(len).is_ok_and(|next| next == SIGNATURE),
        None => head.starts_with(SIGNATURE),
    }
}

pub(crate) struct Zstd {
    /// `None` between frames.
    frame: Option<FrameDecoder>,
    frame_len: u64,
    states_size: bool,
    most_window: u64,
    /// As much of that as the system has the memory for.
    granted_window: u64,
    has_begun: bool,
    has_checksums: bool,
}

impl Zstd {
    pub(crate) fn new(limits: &Limits) -> Self {
        Self {
            frame: None,
            frame_len: 0,
            states_size: false,
            most_window: limits.dictionary_bytes,
            granted_window: memory::at_most(limits.dictionary_bytes),
            has_begun: false,
            has_checksums: true,
        }
    }

    /// False where no further frame follows.
    fn start_frame(&mut self, packed: &mut Reader) -> Result<bool, Stop> {
        while let Some(len) = skippable_len(packed.peek(8).map_err(Stop::Fault)?) {
            packed.set_position(packed.position() + len - 1);
            if packed.peek(1).map_err(Stop::Fault)?.is_empty() {
                return Err(Stop::Cut);
            }
            packed.advance(1);
        }
        if self.has_begun && !starts_frame(packed.peek(4).map_err(Stop::Fault)?) {
            return Ok(false);
        }
        // A field for the size, or a single segment, which implies one (RFC 8878, 3.1.1.1.1).
        let descriptor = packed.peek(5).map_err(Stop::Fault)?.get(4);
        self.states_size = descriptor.is_some_and(|flags| flags & 0xE0 != 0);
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(self.granted_window);
        decode(packed, self.most_window, |input| frame.init(input))?;
        (self.frame, self.frame_len, self.has_begun) = (Some(frame), 0, true);
        Ok(true)
    }

    fn check_frame(&mut self, frame: &FrameDecoder) -> Result<(), Stop> {
        let checksum = frame.get_checksum_from_data();
        self.has_checksums &= checksum.is_some();
        if checksum.is_some() && checksum != frame.get_calculated_checksum() {
            return Err(Stop::Corrupt("it does not match its checksum".into()));
        }
        if self.states_size && frame.content_size() != self.frame_len {
            return Err(Stop::Corrupt("it is not of its stated size".into()));
        }
        Ok(())
    }
}

impl Codec for Zstd {
    fn fill(&mut self, packed: &mut Reader, out: &mut [u8]) -> Result<usize, Stop> {
        loop {
            let Some(frame) = &mut self.frame else {
                if self.start_frame(packed)? {
                    continue;
                }
                return Ok(0);
            };
            while frame.can_collect() == 0 && !frame.is_finished() {
                let one = BlockDecodingStrategy::UptoBlocks(1);
                decode(packed, self.most_window, |input| {
                    frame.decode_blocks(input, one)
                })?;
            }
            let count = frame.read(out);
            let count = count.map_err(|error| Stop::Corrupt(error.to_string()))?;
            if count > 0 {
                self.frame_len += count as u64;
                return Ok(count);
            }
            if let Some(frame) = self.frame.take() {
                self.check_frame(&frame)?;
            }
        }
    }

    fn has_checksums(&self) -> bool {
        self.has_checksums
    }
}

fn decode<T>(
    packed: &mut Reader,
    most_window: u64,
    call: impl FnOnce(&mut Input) -> Result<T, FrameDecoderError>,
) -> Result<T, Stop> {
    let offset = packed.position();
    let mut input = Input { packed, stop: None };
    call(&mut input).map_err(|error| match error {
        FrameDecoderError::WindowSizeTooBig { .. } => {
            Stop::Fault(dictionary_too_large(most_window, offset))
        }
        FrameDecoderError::DictNotProvided { .. } => {
            let text = "Not checked: the data was compressed with a separate dictionary.";
            Stop::Fault(general::UNSUPPORTED.at(offset, text))
        }
        error => input.stop.unwrap_or(Stop::Corrupt(error.to_string())),
    })
}

/// Remembers why a read gave nothing, which the crate's errors bury.
struct Input<'a, 'b> {
    packed: &'a mut Reader<'b>,
    stop: Option<Stop>,
}

impl Read for Input<'_, '_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        match self.packed.peek(1) {
            Ok([]) if !out.is_empty() => self.stop = Some(Stop::Cut),
            Ok(_) => return self.packed.read(out),
            Err(fault) => self.stop = Some(Stop::Fault(fault)),
        }
        Ok(0)
    }
}
