//! What FFV1's parameters and first slice say of the picture.

use crate::parse::video::{Aspect, Chroma, ColorSpace, FieldOrder, ScanType, Stream, ffv1};

/// `record` is the configuration record and `frame` the start of the first frame; either may be empty.
pub(super) fn read(stream: &mut Stream, record: &[u8], frame: &[u8]) -> Option<()> {
    let (parameters, slice) = ffv1::headers(record, frame)?;
    stream.profile = Some(match parameters.version {
        version @ 3.. => format!("{version}.{}", parameters.micro_version),
        version => version.to_string(),
    });
    stream.bit_depth = Some(parameters.bit_depth);
    stream.constant_bit_rate = Some(false);
    let picture = &mut stream.picture;
    picture.color_space = Some(
        match (
            parameters.rgb,
            parameters.chroma_planes,
            parameters.alpha_plane,
        ) {
            (true, _, false) => ColorSpace::Rgb,
            (true, _, true) => ColorSpace::RgbAlpha,
            (false, true, false) => ColorSpace::Yuv,
            (false, true, true) => ColorSpace::YuvAlpha,
            (false, false, false) => ColorSpace::Grey,
            (false, false, true) => ColorSpace::GreyAlpha,
        },
    );
    if parameters.chroma_planes && !parameters.rgb {
        let (across, down) = parameters.chroma_shifts;
        picture.chroma = Some(Chroma(1u32.checked_shl(across)?, 1u32.checked_shl(down)?));
    }
    let slice = slice?;
    picture.aspect = Aspect::pixel(slice.sample_aspect.0, slice.sample_aspect.1);
    (picture.scan, picture.field_order) = match slice.picture_structure {
        order @ (1 | 2) => (
            Some(ScanType::Interlaced),
            Some(FieldOrder::from_top_first(order == 1)),
        ),
        3 => (Some(ScanType::Progressive), None),
        _ => (None, None),
    };
    Some(())
}
