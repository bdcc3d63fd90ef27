//! The headers of the On2 family: Theora (its specification, 6.2), VP8 (RFC 6386, 9.1) and VP9 (its specification, 6.2).

use super::look_up;
use crate::parse::bits::Bits;
use crate::parse::video::{Aspect, Chroma, ColorSpace, ScanType, Stream, rate_of};

pub(super) const VP9_FRAME_MARKER: u32 = 2;
pub(super) const VP9_SYNC: u32 = 0x49_83_42;
const VP9_RGB: u32 = 7;

pub(super) fn read_theora(stream: &mut Stream, header: &[u8]) -> Option<()> {
    let bits = &mut Bits::new(header.strip_prefix(b"\x80theora")?);
    stream.bit_depth = Some(8);
    let picture = &mut stream.picture;
    picture.scan = Some(ScanType::Progressive);
    bits.skip(24 + 32)?; // Version, and the size in macroblocks
    picture.size = Some((bits.take(24)?, bits.take(24)?));
    bits.skip(16)?; // Offset
    picture.frame_rate = rate_of(bits.take(32)?.into(), bits.take(32)?.into());
    picture.aspect = Aspect::pixel(bits.take(24)?, bits.take(24)?);
    bits.skip(8 + 24 + 6 + 5)?; // Colour space, bit rate, quality and granule shift
    picture.set_yuv(Some(look_up(
        &[(0, Chroma::C420), (2, Chroma::C422), (3, Chroma::C444)],
        bits.take(2)?,
    )?));
    Some(())
}

pub(super) fn read_vp8(stream: &mut Stream, frame: &[u8]) -> Option<()> {
    let [_, _, _, 0x9d, 0x01, 0x2a, w0, w1, h0, h1, ..] = *frame else {
        return None;
    };
    let side = |bytes| u32::from(u16::from_le_bytes(bytes) & 0x3fff);
    stream.bit_depth = Some(8);
    stream.picture.size = Some((side([w0, w1]), side([h0, h1])));
    stream.picture.scan = Some(ScanType::Progressive);
    stream.picture.set_yuv(Some(Chroma::C420));
    Some(())
}

pub(super) fn read_vp9(stream: &mut Stream, frame: &[u8]) -> Option<()> {
    let bits = &mut Bits::new(frame);
    bits.take(2).filter(|marker| *marker == VP9_FRAME_MARKER)?;
    let profile = bits.take(1)? | bits.take(1)? << 1;
    bits.skip((profile == 3).into())?;
    // Only a key frame that is not a repeat states the format.
    bits.take(4).filter(|flags| flags >> 2 == 0)?;
    bits.take(24).filter(|sync| *sync == VP9_SYNC)?;
    stream.profile = Some(profile.to_string());
    stream.bit_depth = Some(if profile >= 2 {
        10 + 2 * bits.take(1)?
    } else {
        8
    });
    let picture = &mut stream.picture;
    picture.scan = Some(ScanType::Progressive);
    let states_subsampling = profile % 2 == 1;
    if bits.take(3)? == VP9_RGB {
        picture.color_space = Some(ColorSpace::Rgb);
    } else {
        bits.skip(1)?; // Range
        let chroma = if states_subsampling {
            Chroma(bits.take(1)? + 1, bits.take(1)? + 1)
        } else {
            Chroma::C420
        };
        picture.set_yuv(Some(chroma));
    }
    bits.skip(states_subsampling.into())?;
    picture.size = Some((bits.take(16)? + 1, bits.take(16)? + 1));
    Some(())
}
