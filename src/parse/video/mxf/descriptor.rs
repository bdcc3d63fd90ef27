//! The descriptors of picture and audio essence (SMPTE ST 377-1, annexes F and G), and the labels of codecs (RP 224).

use super::klv::Label;
use super::sets::Set;
use crate::model::TrackKind;
use crate::parse::video::{Aspect, Chroma, Codec, ColorSpace, Colour, ScanType, Stream};
use crate::source::Endian;

const SAMPLE_RATE: u16 = 0x3001;
const ESSENCE_CONTAINER: u16 = 0x3004;
const PICTURE_CODING: u16 = 0x3201;
const STORED_HEIGHT: u16 = 0x3202;
const STORED_WIDTH: u16 = 0x3203;
const DISPLAY_HEIGHT: u16 = 0x3208;
const DISPLAY_WIDTH: u16 = 0x3209;
const FRAME_LAYOUT: u16 = 0x320c;
const ASPECT_RATIO: u16 = 0x320e;
const TRANSFER: u16 = 0x3210;
const PRIMARIES: u16 = 0x3219;
const CODING_EQUATIONS: u16 = 0x321a;
const COMPONENT_DEPTH: u16 = 0x3301;
const HORIZONTAL_SUBSAMPLING: u16 = 0x3302;
const VERTICAL_SUBSAMPLING: u16 = 0x3308;
const PIXEL_LAYOUT: u16 = 0x3401;
const QUANTIZATION_BITS: u16 = 0x3d01;
const AUDIO_SAMPLING_RATE: u16 = 0x3d03;
const AUDIO_CODING: u16 = 0x3d06;
const CHANNEL_COUNT: u16 = 0x3d07;

const SEPARATE_FIELDS: u64 = 1;
const MIXED_FIELDS: u64 = 3;
const SEGMENTED_FRAME: u64 = 4;
const PRORES_PROFILES: [&str; 6] = ["422 Proxy", "422 LT", "422", "422 HQ", "4444", "4444 XQ"];

/// `None` for a descriptor of data, or of the tape that the essence came from.
pub(super) fn read(set: &Set) -> Option<Stream> {
    let container = set.label(ESSENCE_CONTAINER);
    let (mut stream, coding) = if set.get(STORED_WIDTH).is_some() {
        (read_picture(set, container), set.label(PICTURE_CODING))
    } else {
        (read_audio(set)?, set.label(AUDIO_CODING))
    };
    let last_half = |label: Label| format!("{:016X}", u128::from_be_bytes(label) as u64);
    stream.codec_id = Some(
        container
            .into_iter()
            .chain(coding)
            .map(last_half)
            .collect::<Vec<_>>()
            .join("-"),
    );
    Some(stream)
}

fn read_picture(set: &Set, container: Option<Label>) -> Stream {
    let mut stream = Stream::new(TrackKind::Video, None);
    let coding = set.label(PICTURE_CODING).unwrap_or_default();
    let plain = if set.get(PIXEL_LAYOUT).is_some() {
        Codec::Rgb
    } else {
        Codec::Yuv
    };
    stream.codec = picture_codec(coding, container.unwrap_or_default(), plain);
    if stream.codec == Codec::ProRes {
        stream.profile = PRORES_PROFILES
            .get(usize::from(coding[14].wrapping_sub(1)))
            .map(|name| (*name).to_owned());
    }
    stream.bit_depth = set.measure(COMPONENT_DEPTH);

    let picture = &mut stream.picture;
    let layout = set.number(FRAME_LAYOUT);
    picture.scan = layout
        .map(|layout| ScanType::from_interlaced([SEPARATE_FIELDS, MIXED_FIELDS].contains(&layout)));
    // These layouts state the height of one field.
    let fields = if matches!(layout, Some(SEPARATE_FIELDS | SEGMENTED_FRAME)) {
        2
    } else {
        1
    };
    let side = |shown, stored| set.measure(shown).or_else(|| set.measure(stored));
    let height = side(DISPLAY_HEIGHT, STORED_HEIGHT).and_then(|height| height.checked_mul(fields));
    picture.size = side(DISPLAY_WIDTH, STORED_WIDTH).zip(height);
    picture.aspect = set
        .ratio(ASPECT_RATIO)
        .map(|ratio| Aspect::Display(ratio.to_f64()));
    picture.frame_rate = set.ratio(SAMPLE_RATE);
    picture.colour = read_colour(set);
    if let Some(across) = set.measure(HORIZONTAL_SUBSAMPLING) {
        picture.set_yuv(Some(Chroma(
            across,
            set.measure(VERTICAL_SUBSAMPLING).unwrap_or(1),
        )));
    } else if let Some([first, depth, ..]) = set.get(PIXEL_LAYOUT) {
        // Components are named by a letter, or for X'Y'Z' by a code.
        picture.color_space = Some(if *first == 0xd8 {
            ColorSpace::Xyz
        } else {
            ColorSpace::Rgb
        });
        stream.bit_depth = Some(u32::from(*depth)).filter(|depth| *depth > 0);
    }
    stream
}

/// The fourteenth byte of each label numbers its kind from 1; the lists give H.273's codes.
fn read_colour(set: &Set) -> Colour {
    let code = |tag, codes: &[u64]| {
        let number = set.label(tag)?[13].checked_sub(1)?;
        codes.get(usize::from(number)).copied()
    };
    Colour {
        primaries: code(PRIMARIES, &[6, 5, 1, 9]),
        transfer: code(TRANSFER, &[6, 1, 7]),
        matrix: code(CODING_EQUATIONS, &[6, 1, 7]),
        ..Colour::default()
    }
}

/// By the label of the coding, or else by that of the container.
fn picture_codec(coding: Label, container: Label, uncompressed: Codec) -> Codec {
    match (&coding[8..], &container[8..]) {
        ([4, 1, 2, 1, ..], _) => uncompressed,
        ([4, 1, 2, 2, 1, 0x01..=0x1f, ..], _) => Codec::MpegVideo,
        ([4, 1, 2, 2, 1, 0x20..=0x2f, ..], _) => Codec::Mpeg4Visual,
        ([4, 1, 2, 2, 1, 0x30..=0x3f, ..], _) => Codec::Avc,
        ([4, 1, 2, 2, 1, 0x40..=0x4f, ..], _) => Codec::Hevc,
        ([4, 1, 2, 2, 2, ..], _) | (_, [0x0d, 1, 3, 1, 2, 0x02, ..]) => Codec::Dv,
        ([4, 1, 2, 2, 3, 1, ..], _) | (_, [0x0d, 1, 3, 1, 2, 0x0c, ..]) => Codec::Jpeg2000,
        ([4, 1, 2, 2, 3, 6, ..], _) | (_, [0x0d, 1, 3, 1, 2, 0x1c, ..]) => Codec::ProRes,
        ([4, 1, 2, 2, 3, 9, ..], _) | (_, [0x0d, 1, 3, 1, 2, 0x23, ..]) => Codec::Ffv1,
        ([4, 1, 2, 2, 4, ..], _) | (_, [0x0d, 1, 3, 1, 2, 0x12, ..]) => Codec::VC1,
        ([4, 1, 2, 2, 0x71, ..] | [0x0e, 4, 2, 1, 2, 4, ..], _)
        | (_, [0x0d, 1, 3, 1, 2, 0x11, ..]) => Codec::Vc3,
        (_, [0x0d, 1, 3, 1, 2, 0x01 | 0x04, ..]) => Codec::MpegVideo,
        (_, [0x0d, 1, 3, 1, 2, 0x05, ..]) => uncompressed,
        (_, [0x0d, 1, 3, 1, 2, 0x0f | 0x10, ..]) => Codec::Avc,
        _ => Codec::Unknown,
    }
}

fn read_audio(set: &Set) -> Option<Stream> {
    let mut stream = Stream::new(TrackKind::Audio, None);
    stream.audio.sample_rate = Some(set.ratio(AUDIO_SAMPLING_RATE)?.to_f64().round() as u32);
    stream.audio.channels = set.measure(CHANNEL_COUNT);
    stream.bit_depth = set.measure(QUANTIZATION_BITS);
    let coding = set.label(AUDIO_CODING).unwrap_or_default();
    stream.codec = match coding[8..] {
        [4, 2, 2, 2, 3, 1, 1, _] => Codec::A_LAW,
        [4, 2, 2, 2, 3, 2, 1, _] => Codec::Ac3,
        [4, 2, 2, 2, 3, 2, 4..=6, _] => Codec::MpegAudio,
        [4, 2, 2, 2, 3, 2, 0x1c, _] => Codec::lossy("Dolby E"),
        [4, 2, 2, 2, 3 | 4, 3, ..] => Codec::Aac,
        [4, 2, 2, 2, ..] => Codec::Unknown,
        _ => Codec::Pcm,
    };
    let order = if coding[11..13] == [1, 0x7e] {
        Endian::Big
    } else {
        Endian::Little
    };
    stream.audio.byte_order = (stream.codec == Codec::Pcm).then_some(order);
    Some(stream)
}
