//! What the frame headers of AC-3, E-AC-3 and the DTS core (ETSI TS 102 114, 5.3) say of a stream.

use super::audio::{AudioFrame, layout};
use super::pick;
use crate::parse::audio::ac3::FrameHeader;
use crate::parse::bits::Bits;
use crate::parse::video::Stream;

const LOW_FREQUENCY: u32 = 0x8;
const DTS_SAMPLE_RATES: [u32; 14] = [
    0, 8000, 16_000, 32_000, 0, 0, 11_025, 22_050, 44_100, 0, 0, 12_000, 24_000, 48_000,
];
const DTS_LAYOUTS: [u32; 10] = [0x4, 0x3, 0x3, 0x3, 0x3, 0x7, 0x103, 0x107, 0x603, 0x607];

pub(super) fn read(stream: &mut Stream, frame: &[u8]) -> Option<AudioFrame> {
    let header = FrameHeader::parse(frame)?;
    if header.samples > 0 {
        layout(stream, header.layout);
        stream.audio.sample_rate = Some(header.sample_rate);
    }
    if let Some(bit_rate) = header.bit_rate {
        (stream.bit_rate, stream.constant_bit_rate) = (Some(bit_rate.into()), Some(true));
    }
    Some(AudioFrame {
        len: header.len,
        samples: header.samples,
    })
}

pub(super) fn read_dts(stream: &mut Stream, frame: &[u8]) -> Option<AudioFrame> {
    let bits = &mut Bits::new(frame.strip_prefix(b"\x7f\xfe\x80\x01")?);
    bits.skip(7)?;
    let (samples, len) = (32 * (bits.take(7)? + 1), bits.take(14)? as usize + 1);
    let (speakers, rate) = (
        pick(&DTS_LAYOUTS, bits.take(6)?)?,
        pick(&DTS_SAMPLE_RATES, bits.take(4)?)?,
    );
    bits.skip(15)?;
    layout(
        stream,
        speakers | if bits.take(2)? == 0 { 0 } else { LOW_FREQUENCY },
    );
    stream.audio.sample_rate = Some(rate).filter(|rate| *rate > 0);
    Some(AudioFrame { len, samples })
}
