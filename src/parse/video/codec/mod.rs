//! What codecs say of themselves in their headers, and in [`framing`] whether their frames are whole.
//!
//! A container names the codec of a [`Stream`], sets what it states itself, and then hands over the codec's
//! configuration ([`read_config`]) and the start of the first frame ([`read_frame`]). A header that cannot be
//! read only leaves facts unsaid.

mod aac;
mod ac3;
mod audio;
mod av1;
mod avc;
pub(crate) mod dv;
mod ffv1;
mod four_cc;
mod framing;
mod hevc;
mod intra;
mod mpeg2;
mod mpeg4;
mod nal;
mod vpx;

pub(crate) use crate::parse::audio::aac::object_type as aac_object_type;
pub(crate) use audio::{apply_wave_format, count_samples};
pub(crate) use avc::count_pictures as count_avc_pictures;
pub(crate) use four_cc::{apply_pixel_depth, name_by_four_cc, read_bitmap_info};
pub(crate) use framing::{
    FrameChecker, Framing, Scanner, check_av1_units, check_config, check_unit_lengths, check_units,
};

use super::Stream;
use crate::model::TrackKind;

/// Enough of a first frame to hold its headers.
pub(crate) const FRAME_HEAD: usize = 16 << 10;

/// Only a cover picture in the comments of Vorbis or FLAC makes a configuration this long.
pub(crate) const LONGEST_CONFIG: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Codec {
    Unknown,
    /// Known by name alone, and whether it is lossless.
    Named(&'static str, bool),

    Av1,
    Avc,
    Dv,
    Ffv1,
    Hevc,
    Jpeg,
    Jpeg2000,
    Mpeg4Visual,
    MpegVideo,
    Png,
    ProRes,
    Rgb,
    Theora,
    Vc3,
    Vp8,
    Vp9,
    Yuv,

    Aac,
    Ac3,
    Alac,
    Eac3,
    Flac,
    MpegAudio,
    Opus,
    Pcm,
    Vorbis,
}

impl Codec {
    pub(crate) const ADPCM: Self = Self::lossy("ADPCM");
    pub(crate) const A_LAW: Self = Self::lossy("A-law");
    pub(crate) const MU_LAW: Self = Self::lossy("U-law");
    pub(crate) const DTS: Self = Self::lossy("DTS");
    pub(crate) const TRUE_HD: Self = Self::lossless("MLP FBA");
    pub(crate) const H263: Self = Self::lossy("H.263");
    pub(crate) const VC1: Self = Self::lossy("VC-1");

    pub(crate) const fn lossy(name: &'static str) -> Self {
        Self::Named(name, false)
    }

    pub(crate) const fn lossless(name: &'static str) -> Self {
        Self::Named(name, true)
    }
}

/// Reads the configuration that a container keeps for a codec: the body of `avcC`, `hvcC`, `av1C` or `alac`, an
/// AAC `AudioSpecificConfig`, or the codec's own first header.
pub(crate) fn read_config(stream: &mut Stream, config: &[u8]) {
    if config.len() < LONGEST_CONFIG {
        stream.config = config.to_vec();
    }
    match stream.codec {
        Codec::Avc if config.first() == Some(&1) => apply(stream, config, avc::read_record),
        Codec::Hevc if config.first() == Some(&1) => apply(stream, config, hevc::read_record),
        Codec::Av1 => apply(stream, config, av1::read_record),
        Codec::Ffv1 if !config.is_empty() => {
            stream.picture.ffv1_record = config.to_vec();
            apply(stream, config, |coded, record| {
                ffv1::read(coded, record, &[])
            });
        }
        Codec::Theora => apply(stream, config, vpx::read_theora),
        Codec::Aac => apply(stream, config, aac::read_config),
        Codec::Alac => apply(stream, config, audio::read_alac),
        Codec::Flac => apply(stream, config, audio::read_flac),
        Codec::Opus => apply(stream, config, audio::read_opus),
        Codec::Vorbis => apply(stream, config, audio::read_vorbis),
        Codec::Avc | Codec::Hevc | Codec::MpegVideo | Codec::Mpeg4Visual => {
            read_frame(stream, config)
        }
        _ => {}
    }
}

/// Reads the headers at the start of a stream's first frame; [`FRAME_HEAD`] bytes are enough.
pub(crate) fn read_frame(stream: &mut Stream, frame: &[u8]) {
    let length_bytes = stream.picture.unit_length_bytes;
    match stream.codec {
        Codec::Avc => apply(stream, frame, |coded, frame| {
            avc::read_units(coded, nal::units(frame, length_bytes))
        }),
        Codec::Hevc => apply(stream, frame, |coded, frame| {
            hevc::read_units(coded, nal::units(frame, length_bytes))
        }),
        Codec::Av1 => apply(stream, frame, av1::read_units),
        Codec::Dv => apply(stream, frame, dv::read_frame),
        Codec::Ffv1 => {
            let record = stream.picture.ffv1_record.clone();
            apply(stream, frame, |coded, frame| {
                ffv1::read(coded, &record, frame)
            });
        }
        Codec::Jpeg => apply(stream, frame, intra::read_jpeg),
        Codec::Jpeg2000 => apply(stream, frame, intra::read_jpeg_2000),
        Codec::Mpeg4Visual => apply(stream, frame, mpeg4::read),
        Codec::MpegVideo => apply(stream, frame, mpeg2::read),
        Codec::Png => apply(stream, frame, intra::read_png),
        Codec::ProRes => apply(stream, frame, intra::read_prores),
        Codec::Vc3 => apply(stream, frame, intra::read_vc3),
        Codec::Vp8 => apply(stream, frame, vpx::read_vp8),
        Codec::Vp9 => apply(stream, frame, vpx::read_vp9),
        // A raw AAC frame has no header, and its configuration has already given a profile.
        Codec::Aac if stream.profile.is_some() => {}
        codec @ (Codec::Aac | Codec::Ac3 | Codec::Eac3 | Codec::MpegAudio | Codec::DTS) => {
            if let Some(start) = audio::find_audio_frame(stream, frame) {
                apply(stream, &frame[start..], |coded, frame| {
                    audio::read_audio_frame(codec, coded, frame).map(drop)
                });
            }
        }
        _ => {}
    }
}

/// The codec of an elementary stream that no table names, from a run of its bytes that holds a header.
pub(crate) fn recognise(kind: TrackKind, data: &[u8]) -> Codec {
    let found = match kind {
        TrackKind::Video => nal::after_start_codes(data).find_map(|unit| match unit {
            [0xb3, ..] => Some(Codec::MpegVideo),
            [0xb0, ..] => Some(Codec::Mpeg4Visual),
            // These are also the codes of MPEG-2 slices, but no frame of those starts with a long start code.
            [0x27 | 0x47 | 0x67, 66 | 77 | 88 | 100 | 110 | 122 | 244, ..]
                if data.starts_with(&[0, 0, 0, 1]) =>
            {
                Some(Codec::Avc)
            }
            [0x40, 0x01, ..] if data.starts_with(&[0, 0, 0, 1]) => Some(Codec::Hevc),
            _ => None,
        }),
        TrackKind::Audio => [Codec::MpegAudio, Codec::Aac]
            .into_iter()
            .filter_map(|codec| {
                Some((
                    audio::find_audio_frame(
                        &Stream {
                            codec,
                            ..Stream::new(kind, None)
                        },
                        data,
                    )?,
                    codec,
                ))
            })
            .min_by_key(|(start, _)| *start)
            .map(|(_, codec)| codec),
    };
    found.unwrap_or(Codec::Unknown)
}

/// Runs a header's reader, and keeps what it found before the header ended or stopped making sense.
fn apply(stream: &mut Stream, data: &[u8], read: impl FnOnce(&mut Stream, &[u8]) -> Option<()>) {
    let mut coded = Stream::new(stream.kind, None);
    read(&mut coded, data);
    stream.complete(coded);
}

/// The entry of a table that a header's field selects.
fn pick<T: Copy>(table: &[T], index: u32) -> Option<T> {
    table.get(index as usize).copied()
}

/// The value that a table gives for a code.
fn look_up<T: Copy>(table: &[(u32, T)], code: u32) -> Option<T> {
    table
        .iter()
        .find(|(listed, _)| *listed == code)
        .map(|(_, value)| *value)
}
