//! The header of a packet of an elementary stream (ITU-T H.222.0, 2.4.3.6).

use crate::source::Bytes;

pub(super) const START_CODE: &[u8] = &[0, 0, 1];
/// The start code, the stream's identifier and the length.
pub(super) const PREFIX_LEN: usize = 6;
const STUFFING: u8 = 0xff;

pub(super) struct Packet<'a> {
    /// When the first frame that starts here is decoded, in ticks of 90 kHz.
    pub stamp: Option<u64>,
    pub is_scrambled: bool,
    pub payload: &'a [u8],
}

impl<'a> Packet<'a> {
    /// Reads what follows the prefix, in the syntax of MPEG-2 or of MPEG-1.
    pub(super) fn parse(body: &'a [u8]) -> Option<Self> {
        if let [flags @ 0x80..=0xbf, present, len, rest @ ..] = body {
            let (fields, payload) = rest.split_at_checked((*len).into())?;
            let stamp = read_stamps(&mut Bytes::big(fields, 0), present >> 6)?;
            return Some(Self {
                stamp,
                is_scrambled: flags & 0x30 != 0,
                payload,
            });
        }
        let mut fields = Bytes::big(&body[body.iter().position(|byte| *byte != STUFFING)?..], 0);
        if fields.rest()[0] >> 6 == 1 {
            fields.skip(2).ok()?; // Buffer size
        }
        let stamp = match fields.rest().first()? {
            first @ 0x20..=0x3f => read_stamps(&mut fields, first >> 4)?,
            0x0f => fields.skip(1).ok().map(|()| None)?,
            _ => return None,
        };
        Some(Self {
            stamp,
            is_scrambled: false,
            payload: fields.rest(),
        })
    }
}

/// The decoding time, which is left out where it equals the presentation time. `None` when the fields end early.
fn read_stamps(fields: &mut Bytes, present: u8) -> Option<Option<u64>> {
    let mut stamp = None;
    for _ in 1..present.max(1) {
        let bits = fields.uint(5).ok()?;
        stamp = Some((bits >> 33 & 7) << 30 | (bits >> 17 & 0x7fff) << 15 | bits >> 1 & 0x7fff);
    }
    Some(stamp)
}
