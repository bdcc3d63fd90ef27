//! GIF, BMP, WebP, DPX and Photoshop.

use super::*;
use crate::samples::image::little;
use crate::samples::image::simple::{bmp, gif, webp};

#[test]
fn each_format_gives_its_measures() {
    assert_elements(
        &report("still.gif"),
        &[
            ("version", "89a"),
            ("colorSpace", "PaletteColor"),
            ("bitsPerSample", "8"),
        ],
    );
    assert_elements(
        &report("runs.bmp"),
        &[
            ("compressionScheme", "BI_RLE8"),
            ("xSamplingFrequency", "28.35"),
        ],
    );
    assert_elements(
        &report("still.webp"),
        &[
            ("compressionScheme", "VP8L"),
            ("digitalCameraModelName", "Box 2"),
        ],
    );
    assert_elements(
        &report("layered.psd"),
        &[
            ("ySamplingFrequency", "150"),
            ("iccProfileName", "Studio RGB"),
        ],
    );
    assert_elements(
        &report("frame.dpx"),
        &[
            ("bitsPerSample", "10 10 10"),
            ("byteOrder", "big endian"),
            ("scannerModelName", "Telecine 4"),
            ("created", "2019-03-04T05:06:07+01:00"),
        ],
    );
}

#[test]
fn a_gif_frame_must_decode_to_its_pixels() {
    const PIXELS: usize = WIDTH * HEIGHT;
    assert_damaged("a.gif", &gif(PIXELS - 1), "gif.data-short");
    assert_damaged("a.gif", &gif(PIXELS + 9), "gif.data-to-spare");
    assert_sound(&examine("a.gif", &gif(PIXELS + 1)));
    assert_damaged(
        "a.gif",
        &replaced(&gif(PIXELS), &[128, 5, 5], &[128, 5, 200]),
        "gif.data-corrupt",
    );
    assert_damaged(
        "a.gif",
        &replaced(&gif(PIXELS), b"!\xf9", b"?\xf9"),
        "gif.bad-block",
    );
    assert_warned(
        "a.gif",
        &replaced(&gif(PIXELS), b",\0", b",\x01"),
        "gif.irregular",
    );
}

#[test]
fn a_bitmap_must_hold_its_rows() {
    assert_damaged(
        "a.bmp",
        &bmp(24, 0, &[9; WIDTH * HEIGHT * 3 - 1]),
        "bmp.cut-short",
    );
    assert_damaged("a.bmp", &bmp(8, 1, &[64, 1, 9, 1, 0, 1]), "bmp.bad-runs");
    assert_damaged("a.bmp", &bmp(7, 0, &[9; WIDTH * HEIGHT]), "bmp.bad-header");
    let top_down = replaced(
        &sample("plain.bmp"),
        &48_i32.to_le_bytes(),
        &(-48_i32).to_le_bytes(),
    );
    assert_eq!(size(&examine("a.bmp", &top_down)), Some((WIDTH, HEIGHT)));
    assert_sound(&examine("a.bmp", &bmp(0, 5, &sample("described.png"))));
    assert_damaged(
        "a.bmp",
        &bmp(0, 5, &replaced(&sample("described.png"), b"Acme", b"Acne")),
        "png.bad-crc",
    );
}

#[test]
fn a_webp_bitstream_must_match_its_canvas() {
    assert_damaged("a.webp", &webp(WIDTH + 1), "webp.inconsistent");
    assert_damaged(
        "a.webp",
        &replaced(&webp(WIDTH), b"VP8L", b"VP8 "),
        "file.ends-early",
    );
    assert_damaged(
        "a.webp",
        &replaced(&webp(WIDTH), b"\x2f\x3f", b"\x2e\x3f"),
        "webp.bad-bitstream",
    );
    assert_damaged(
        "a.webp",
        &replaced(&webp(WIDTH), b"VP8L", b"JUNK"),
        "webp.no-image",
    );
}

#[test]
fn a_dpx_frame_must_hold_its_elements() {
    let with = |old: &[u8], new: &[u8]| replaced(&sample("frame.dpx"), old, new);
    assert_damaged(
        "a.dpx",
        &with(&[50, 2, 2, 10], &[50, 2, 2, 16]),
        "dpx.cut-short",
    );
    assert_damaged(
        "a.dpx",
        &with(&[50, 2, 2, 10], &[50, 2, 2, 9]),
        "dpx.bad-header",
    );
    assert_finding(
        &examine("a.dpx", &with(&[0xff; 4], &[1; 4])),
        Verdict::NotChecked,
        "file.encrypted",
    );
    assert_warned(
        "a.dpx",
        &[sample("frame.dpx"), vec![0]].concat(),
        "dpx.wrong-size",
    );
}

#[test]
fn photoshop_layers_and_rows_are_checked() {
    let with = |old: &[u8], new: &[u8]| replaced(&sample("layered.psd"), old, new);
    assert_damaged("a.psd", &with(&[193, 7], &[194, 7]), "psd.data-corrupt");
    assert_damaged("a.psd", &with(b"8BIMnorm", b"XXXXnorm"), "psd.bad-record");
    assert_damaged(
        "a.psd",
        &with(&[2, 0, 0, 0, 4], &[3, 0, 0, 0, 4]),
        "psd.cut-short",
    );
}

#[test]
fn a_gif_needs_a_frame_and_its_closing_mark() {
    let whole = sample("still.gif");
    assert_damaged("a.gif", &whole[..whole.len() - 1], "gif.cut-short");
    assert_damaged(
        "a.gif",
        &[&whole[..13 + 3 * 128], b";"].concat(),
        "gif.no-image",
    );
    assert_damaged(
        "a.gif",
        &replaced(&whole, b"!\xf9\x04", b"!\xf9\x05\0"),
        "gif.bad-block",
    );
}

#[test]
fn a_bitmap_that_overstates_its_size_has_lost_nothing() {
    let mut bytes = sample("plain.bmp");
    bytes[4] += 1;
    assert_damaged("a.bmp", &bytes, "bmp.cut-short");
}

#[test]
fn the_header_of_a_bitmap_must_not_contradict_itself() {
    let top_down = replaced(
        &sample("runs.bmp"),
        &48_i32.to_le_bytes(),
        &(-48_i32).to_le_bytes(),
    );
    assert_damaged("a.bmp", &top_down, "bmp.bad-header");
    let masked = |masks: [usize; 3]| {
        let mut bytes = bmp(
            16,
            3,
            &[little(4, &masks), vec![9; WIDTH * HEIGHT * 2]].concat(),
        );
        bytes[10] += 12;
        bytes
    };
    assert_sound(&examine("a.bmp", &masked([0xf800, 0x7e0, 0x1f])));
    assert_damaged("a.bmp", &masked([0xf800, 0xfe0, 0x1f]), "bmp.bad-header");
    assert_damaged("a.bmp", &masked([0; 3]), "bmp.bad-header");
}
