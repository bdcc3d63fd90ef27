//! Coded pictures, frames and metadata. Each is put in a sound host, so that all changes reach it.

use super::{Target, examining, stored};
use crate::harness::{joined, pieces};
use crate::samples::image::{self, HEIGHT, WIDTH, jpeg, metadata, png, tiff, webp};
use crate::samples::video::matroska::{self, Matroska};
use crate::samples::video::{codecs, ffv1, from_hex};
use crate::samples::{audio, pdf};

pub fn all() -> Vec<Target> {
    [strips(), pictures(), frames()]
        .into_iter()
        .flatten()
        .collect()
}

fn strips() -> Vec<Target> {
    const PIXELS: usize = WIDTH * HEIGHT;
    let strip = |name, scheme, seed: fn() -> Vec<u8>| {
        let wrap = move |bytes: &[u8]| tiff::file(&[tiff::compressed(scheme, bytes.into())]);
        let run = examining("tiff", "tif", wrap);
        Target::new(name, "parse/image/compression", move || vec![seed()], run)
    };
    let fax = |bytes: &[u8]| {
        let (&options, codes) = bytes.split_first().unwrap_or((&0, &[]));
        let [scheme, t4_options] = [options % 3 + 2, options / 4 % 8].map(usize::from);
        let page = tiff::fax(HEIGHT)
            .with_short(259, scheme)
            .with_strip(codes.into());
        tiff::file(&[page.with(292, tiff::Value::longs(&[t4_options]))])
    };
    let fax_seeds = || vec![[vec![2], pdf::codings::white_rows(HEIGHT)].concat()];
    vec![
        strip("tiff-lzw", 5, || pdf::codings::lzw(&[7; PIXELS])),
        strip("tiff-packbits", 32773, || [0xc1, 7].repeat(HEIGHT)),
        strip("tiff-deflate", 8, || image::deflate(&[7; PIXELS])),
        Target::new(
            "tiff-fax",
            "parse/image/tiff/fax.rs",
            fax_seeds,
            examining("tiff", "tif", fax),
        ),
    ]
}

fn pictures() -> Vec<Target> {
    let png_rows = |bytes: &[u8]| {
        let (&[width, height, depth, kind, interlace], rows) =
            bytes.split_first_chunk().unwrap_or((&[0; 5], &[]));
        let header = png::header([width, height].map(usize::from), depth, kind, interlace);
        png::file(&[header, png::chunk(b"IDAT", &stored(rows))])
    };
    let in_jpeg = |name, sources, (marker, label): (u8, &'static [u8]), seed: fn() -> Vec<u8>| {
        let wrap =
            move |bytes: &[u8]| jpeg::baseline(&jpeg::segment(marker, &[label, bytes].concat()), 0);
        Target::new(
            name,
            sources,
            move || vec![seed()],
            examining("jpeg", "jpg", wrap),
        )
    };
    let in_webp = |name, id: &'static [u8; 4], seed: fn() -> Vec<u8>| {
        let run = examining("webp", "webp", move |bytes| webp::simple(id, bytes));
        Target::new(
            name,
            "parse/image/webp/lossless.rs",
            move || vec![seed()],
            run,
        )
    };
    let png_seeds = || vec![vec![2, 2, 8, 0, 0, 1, 9, 9, 4, 9, 9]];
    let xmp = (0xe1, &b"http://ns.adobe.com/xap/1.0/\0"[..]);
    let exif_sources = "parse/image/exif.rs parse/image/maker_note.rs tools/image";
    vec![
        Target::new(
            "png-rows",
            "parse/image/png/pixels.rs",
            png_seeds,
            examining("png", "png", png_rows),
        ),
        in_jpeg("exif", exif_sources, (0xe1, b"Exif\0\0"), metadata::exif),
        in_jpeg(
            "icc",
            "parse/icc.rs",
            (0xe2, b"ICC_PROFILE\0\x01\x01"),
            metadata::profile,
        ),
        in_jpeg("xmp", "parse/xmp.rs tools/image", xmp, || {
            metadata::XMP.into()
        }),
        in_webp("webp-lossy", b"VP8 ", webp::lossy),
        in_webp("webp-lossless", b"VP8L", webp::lossless),
    ]
}

/// A Matroska file of one track. The first piece of the input is its private data, the others are frames.
fn track(codec: &str, bytes: &[u8]) -> Vec<u8> {
    let pieces = pieces(bytes);
    let mut track = match codec {
        "V_FFV1" => matroska::video_track(codec, (ffv1::WIDTH, ffv1::HEIGHT)),
        _ if codec.starts_with('V') => matroska::video_track(codec, (64, 48)),
        _ => matroska::track(1, 2, codec),
    };
    if !pieces[0].is_empty() {
        track.push(matroska::element(0x63a2, pieces[0]));
    }
    let block = |frame: &&[u8]| matroska::block(1, 0, matroska::KEYFRAME, frame);
    let file = Matroska {
        tracks: vec![track],
        blocks: pieces[1..].iter().map(block).collect(),
        ..Matroska::default()
    };
    file.with_segment(&file.content())
}

fn frames() -> Vec<Target> {
    let codec = |name, id: &'static str, sources, seeds: fn() -> Vec<[Vec<u8>; 2]>| {
        let seeds = move || {
            Vec::from_iter(
                seeds()
                    .iter()
                    .map(|[record, frame]| joined(&[record, frame])),
            )
        };
        Target::new(
            name,
            sources,
            seeds,
            examining("matroska", "mkv", move |bytes| track(id, bytes)),
        )
    };
    fn hex(record: &str, frame: &str) -> Vec<[Vec<u8>; 2]> {
        vec![[record, frame].map(from_hex)]
    }
    let ffv1_seeds = || {
        let record = |coder, intra| {
            ffv1::Record {
                coder,
                intra,
                ..Default::default()
            }
            .build()
        };
        let sliced = [(0, 1), (1, 1), (1, 0), (2, 1)]
            .map(|(coder, intra)| [record(coder, intra), ffv1::frame()]);
        [&sliced[..], &[[vec![], ffv1::version_1_frame()]]].concat()
    };
    let bare_seeds = || {
        [
            codecs::MPEG_2_PICTURES,
            codecs::MPEG_1_PICTURES,
            codecs::AVC_422_STREAM,
        ]
        .map(from_hex)
        .into()
    };
    let bare = examining("video-stream", "m2v", <[u8]>::to_vec);
    let (video, decoders) = ("parse/video/codec", "parse/audio/decode parse/audio/aac");
    vec![
        codec("ffv1", "V_FFV1", "parse/video/ffv1", ffv1_seeds),
        codec("avc", "V_MPEG4/ISO/AVC", video, || {
            hex(codecs::AVC_RECORD, "000000026588")
        }),
        codec("hevc", "V_MPEGH/ISO/HEVC", video, || {
            hex(codecs::HEVC_RECORD, "000000032601af")
        }),
        codec("av1", "V_AV1", video, || {
            hex(codecs::AV1_RECORD, "32021000")
        }),
        codec("vp8", "V_VP8", video, || hex("", codecs::VP8_FRAME)),
        codec("vp9", "V_VP9", video, || hex("", codecs::VP9_FRAME)),
        codec("mpeg2-video", "V_MPEG2", video, || {
            hex("", codecs::MPEG_2_PICTURES)
        }),
        codec("mpeg4-video", "V_MPEG4/ISO/ASP", video, || {
            hex("", codecs::MPEG_4_FRAME)
        }),
        codec("prores", "V_PRORES", video, || {
            vec![[b"apcn".into(), codecs::prores_frame()[8..].into()]]
        }),
        codec("aac-frames", "A_AAC", decoders, || {
            hex("1190", codecs::AAC_SILENCE)
        }),
        codec("alac", "A_ALAC", decoders, || {
            hex(codecs::ALAC_CONFIG, "20001200000002000000001c")
        }),
        codec("ac3", "A_AC3", "parse/audio/ac3.rs", || {
            vec![[vec![], audio::rare::ac3_frame()]]
        }),
        Target {
            extensions: "m2v m1v h264 264 h265 hevc",
            ..Target::new("video-stream", video, bare_seeds, bare)
        },
    ]
}
