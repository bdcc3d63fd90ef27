//! The silent first frame in which an encoder sums up the stream: Xing, with LAME's extension, or
//! VBRI.

use super::frames::Totals;
use super::{FrameHeader, side_info};
use crate::parse::crc::CRC16_REFLECTED;
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    FRAMES_MISSING: Malformed(Lost) "mp3.frames-missing" "The stream has fewer frames than its first frame states.";
    FRAMES_ADDED: Warning "mp3.frames-added" "The stream has more frames than its first frame states.";
    ALTERED: Warning "mp3.altered-since-encoding" "The frames no longer match the CRC that the encoder took of them.";
}

const VBRI_OFFSET: usize = 36;
/// The fields of a Xing header in the order of their flags: frames, bytes, seek table, quality.
const XING_FIELD_LENS: [usize; 4] = [4, 4, 100, 4];
const LAME_LEN: usize = 36;

#[derive(Clone, Debug, Default)]
pub(super) struct Summary {
    pub frames: Option<u64>,
    /// Without this first frame.
    bytes: Option<u64>,
    pub encoder: Option<String>,
    /// Samples that the encoder added at the start and at the end.
    pub unplayed: u64,
    crc: Option<u16>,
}

impl Summary {
    pub(super) fn parse(frame: &[u8], header: &FrameHeader) -> Option<Self> {
        if header.layer != 3 {
            return None;
        }
        let xing = frame.get(FrameHeader::LEN + side_info::len(header)..)?;
        let mut summary = match xing.split_first_chunk()? {
            (b"Xing" | b"Info", fields) => Self::read_xing(Bytes::big(fields, 0)),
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

    fn read_xing(mut fields: Bytes) -> Result<Self, Fault> {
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
        if let Ok(mut lame) = fields.part(LAME_LEN) {
            let name = lame.take(9)?;
            if [&b"LAME"[..], b"Lavf", b"Lavc"]
                .iter()
                .any(|known| name.starts_with(known))
            {
                summary.encoder = Some(
                    name.iter()
                        .take_while(|byte| byte.is_ascii_graphic())
                        .map(|byte| char::from(*byte))
                        .collect(),
                );
                lame.skip(12)?;
                let delays = lame.uint(3)?;
                lame.skip(4)?;
                let (len, crc) = (lame.uint(4)?, lame.u16()?);
                // Before version 3.90 LAME wrote its name here, and nothing else.
                if Some(len) == summary.bytes {
                    (summary.unplayed, summary.crc) =
                        ((delays >> 12) + (delays & 0xfff), Some(crc));
                }
            }
        }
        Ok(summary)
    }

    /// Compares it with the frames that follow it, in `stream`. Encoders differ on whether it
    /// counts itself.
    pub(super) fn check(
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
        if let Some(crc) = self.crc
            && self.bytes == Some(totals.bytes)
        {
            let mut digest = CRC16_REFLECTED.digest();
            stream
                .slice(0, totals.bytes)
                .for_each_block(|block| digest.update(block))?;
            if digest.finalize() != crc {
                let text = "The frames do not match the encoder's CRC: their loudness was adjusted in place, or they are damaged.";
                scan.report(ALTERED.at(stream.absolute(0), text));
            }
        }
        Ok(())
    }
}
