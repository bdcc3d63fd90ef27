//! The bitstreams of WebP.

use super::*;
use crate::samples::image::webp::{alpha, animated, chunk, extended, lossless, lossy, simple};

#[test]
fn the_codes_must_use_all_the_data_and_no_more() {
    for (id, data) in [(b"VP8 ", lossy()), (b"VP8L", lossless())] {
        let with = |len: usize, tail: &[u8]| simple(id, &[&data[..len], tail].concat());
        assert_sound(&examine("a.webp", &with(data.len(), &[])));
        assert_damaged("a.webp", &with(data.len() - 8, &[]), "webp.data-short");
        assert_damaged("a.webp", &with(data.len(), &[7; 40]), "webp.data-left-over");
        assert_warned("a.webp", &with(data.len(), &[0; 40]), "webp.padding");
        let wiped = with(data.len() * 2 / 3, &[0; 4000]);
        assert_eq!(examine("a.webp", &wiped).verdict(), Verdict::Damaged);
    }
}

#[test]
fn a_lossless_image_needs_possible_tables() {
    let twice_subtracting_green = [&lossless()[..5], &[0b0010_1101; 40]].concat();
    assert_damaged(
        "a.webp",
        &simple(b"VP8L", &twice_subtracting_green),
        "webp.data-corrupt",
    );
    let no_codes = [&lossless()[..5], &[0; 40]].concat();
    assert_damaged("a.webp", &simple(b"VP8L", &no_codes), "webp.data-corrupt");
}

#[test]
fn every_frame_and_alpha_plane_is_followed() {
    assert_damaged("a.webp", &animated(&lossless()[..40]), "webp.data-short");
    let (image, short_alpha) = (chunk(b"VP8 ", &lossy()), chunk(b"ALPH", &alpha()[..20]));
    assert_damaged(
        "a.webp",
        &extended(0x10, &[short_alpha, image.clone()]),
        "webp.data-short",
    );
    assert_damaged(
        "a.webp",
        &extended(0, &[chunk(b"ANMF", &[0; 16]), image]),
        "webp.inconsistent",
    );
}

#[cfg(feature = "decoders")]
#[test]
fn a_deep_examination_decodes_within_its_limit() {
    let mut small = fits::Limits::default();
    small.picture_bytes = 1000;
    for name in ["lossy.webp", "lossless.webp", "animated.webp"] {
        let depth = |limits| examine_deep(name, &sample(name), limits).depth();
        assert_eq!(
            depth(fits::Limits::default()),
            Some(Depth::Decoded),
            "{name}"
        );
        assert_eq!(depth(small.clone()), Some(Depth::Structure), "{name}");
    }
}
