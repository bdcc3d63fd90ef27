//! The silent first frame in which an encoder sums up the stream: Xing, with LAME's extension, or
//! VBRI.

use super::frames::Totals;
use super::{FrameHeader, gain, side_info};
use crate::model::Depth;
use crate::parse::crc::CRC16_REFLECTED;
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    FRAMES_MISSING: Malformed(Lost) "mp3.frames-missing" "The stream has fewer frames than its first frame states.";
    FRAMES_ADDED: Warning "mp3.frames-added" "The stream has more frames than its first frame states.";
    ALTERED: Warning "mp3.altered-since-encoding" "The frames no longer match the CRC that the encoder took of them, but there are signs that they were edited on purpose, as when their loudness is changed.";
    WRONG_CRC: Invalid(Lost) "mp3.encoder-crc" "The frames do not match the CRC that the encoder took of them: the audio has changed.";
}

const VBRI_OFFSET: usize = 36;
/// The fields of a Xing header in the order of their flags: frames, bytes, seek table, quality.
const XING_FIELD_LENS: [usize; 4] = [4, 4, 100, 4];
const LAME_LEN: usize = 36;
/// FFmpeg takes the CRC of the first frame over so many bytes, wherever the CRC itself lies.
const FFMPEG_CHECKED_LEN: usize = 190;
/// The first versions with a CRC differ on what it covers.
const EARLY_ENCODERS: [&str; 4] = ["LAME3.90", "LAME3.91", "LAME3.92", "LAME3.93"];
/// The file is one of several that were encoded in one run, and its CRC can cover those before it.
const GAPLESS_FLAGS: u8 = 0xc0;

#[derive(Clone, Debug, Default)]
pub(super) struct Summary {
    pub frames: Option<u64>,
    /// Without this first frame.
    bytes: Option<u64>,
    pub encoder: Option<String>,
    /// Samples that the encoder added at the start and at the end.
    pub unplayed: u64,
    crc: Option<u16>,
    /// Whether frames that do not match `crc` must have been changed by accident.
    is_crc_binding: bool,
}

impl Summary {
    pub(super) fn parse(frame: &[u8], header: &FrameHeader) -> Option<Self> {
        if header.layer != 3 {
            return None;
        }
        let xing = frame.get(FrameHeader::LEN + side_info::len(header)..)?;
        let mut summary = match xing.split_first_chunk()? {
            (b"Xing" | b"Info", fields) => Self::read_xing(
                frame,
                Bytes::big(fields, (frame.len() - fields.len()) as u64),
            ),
            _ => Self::read_vbri(Bytes::big(
                frame.get(VBRI_OFFSET..)?.strip_prefix(b"VBRI")?,
                0,
            )),
        }
        .ok()?;
        // An encoder that cannot go back to its first frame leaves zeros there.
        summary.frames = summary.frames.filter(|frames| *frames > 0);
        summary.bytes = summary
            .bytes
            .and_then(|bytes| bytes.checked_sub(frame.len() as u64));
        Some(summary)
    }

    fn read_vbri(mut fields: Bytes) -> Result<Self, Fault> {
        fields.skip(6)?;
        Ok(Self {
            bytes: Some(fields.uint(4)?),
            frames: Some(fields.uint(4)?),
            ..Self::default()
        })
    }

    fn read_xing(frame: &[u8], mut fields: Bytes) -> Result<Self, Fault> {
        let (flags, mut values) = (fields.u32()?, [None; XING_FIELD_LENS.len()]);
        for (index, len) in XING_FIELD_LENS
            .into_iter()
            .enumerate()
            .filter(|(index, _)| flags >> index & 1 == 1)
        {
            values[index] = Some(fields.part(len)?.uint(4)?);
        }
        let mut summary = Self {
            frames: values[0],
            bytes: values[1],
            ..Self::default()
        };
        if let Ok(lame) = fields.part(LAME_LEN) {
            summary.read_lame(frame, lame)?;
        }
        Ok(summary)
    }

    /// The offsets of `fields` count from the start of `frame`.
    fn read_lame(&mut self, frame: &[u8], mut fields: Bytes) -> Result<(), Fault> {
        let name = fields.take(9)?;
        if !matches!(&name[..4], b"LAME" | b"Lavf" | b"Lavc") {
            return Ok(());
        }
        let letters = name.iter().take_while(|byte| byte.is_ascii_graphic());
        let encoder: String = letters.map(|byte| char::from(*byte)).collect();
        let [.., flags, _bit_rate] = fields.array::<12>()?;
        let delays = fields.uint(3)?;
        let [_source, gain_steps, _, _] = fields.array()?;
        let (len, crc) = (fields.uint(4)?, fields.u16()?);
        let is_unedited = matches_its_crc(frame, fields.offset() as usize);
        // Before version 3.90 LAME wrote its name here, and nothing else.
        if Some(len) == self.bytes {
            self.unplayed = (delays >> 12) + (delays & 0xfff);
            // Zero is what an encoder leaves that takes no CRC.
            self.crc = Some(crc).filter(|crc| *crc != 0);
            self.is_crc_binding = is_unedited
                && gain_steps == 0
                && flags & GAPLESS_FLAGS == 0
                && !EARLY_ENCODERS
                    .iter()
                    .any(|early| encoder.starts_with(early));
        }
        self.encoder = Some(encoder);
        Ok(())
    }

    /// Compares it with the frames that follow it, in `stream`. Encoders differ on whether it
    /// counts itself.
    pub(super) fn check_count(
        &self,
        totals: &Totals,
        stream: Source,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let Some(stated) = self.frames else {
            return Ok(());
        };
        let (found, end) = (totals.frames, stream.absolute(stream.len()));
        let bytes_missing = self.bytes.is_some_and(|bytes| bytes > totals.bytes);
        if stated > found + u64::from(!bytes_missing) {
            let text = format!(
                "The first frame states {stated} frames, but {found} follow: the file is cut short or damaged."
            );
            return Err(FRAMES_MISSING.at(end, text));
        }
        if found > stated + 1 {
            scan.report(FRAMES_ADDED.at(
                end,
                format!("The first frame states {stated} frames, but {found} follow."),
            ));
        }
        Ok(())
    }

    /// Compares the encoder's CRC with the frames in `stream`, a part of `file`. It covers no tag.
    pub(super) fn check_crc(
        &self,
        totals: &Totals,
        file: Source,
        stream: Source,
        scan: &mut Scan,
    ) -> Result<Depth, Fault> {
        let (Some(crc), true) = (self.crc, self.bytes == Some(totals.bytes)) else {
            return Ok(Depth::Structure);
        };
        let (frames, mut digest) = (stream.slice(0, totals.bytes), CRC16_REFLECTED.digest());
        frames.for_each_block(|block| digest.update(block))?;
        if digest.finalize() == crc {
            return Ok(Depth::Checksums);
        }
        let offset = frames.absolute(0);
        let is_deliberate = !scan.is_damaged()
            && (gain::is_recorded(file, frames)? || gain::explains(frames, crc, scan)?);
        scan.report(if is_deliberate {
            ALTERED.at(offset, "The frames do not match the encoder's CRC, because their loudness was changed after encoding.")
        } else if self.is_crc_binding {
            WRONG_CRC.at(offset, "The frames do not match the CRC that the encoder took of them: the audio has changed since it was encoded.")
        } else {
            ALTERED.at(offset, "The frames do not match the encoder's CRC, but the first frame shows that the CRC cannot be relied on.")
        });
        Ok(Depth::Structure)
    }
}

/// Whether the first frame matches the CRC of itself that stands at `place`.
fn matches_its_crc(frame: &[u8], place: usize) -> bool {
    let mut blanked = frame[..place].to_vec();
    blanked.resize(FFMPEG_CHECKED_LEN, 0);
    [&frame[..place], &blanked]
        .iter()
        .any(|covered| frame[place..].starts_with(&CRC16_REFLECTED.checksum(covered).to_be_bytes()))
}
