use super::*;
use crate::samples::image::png::{animated, chunk, file, header, lines};
use crate::samples::image::{deflate, metadata};

fn gray(chunks: &[Vec<u8>]) -> Vec<u8> {
    file(&[&[header([WIDTH, HEIGHT], 8, 0, 0)], chunks].concat())
}

fn data() -> Vec<u8> {
    chunk(b"IDAT", &lines(HEIGHT, WIDTH, 0))
}

#[test]
fn the_chunks_give_the_metadata() {
    assert_elements(
        &report("described.png"),
        &[
            ("colorSpace", "RGB"),
            ("bitsPerSample", "8 8 8 8"),
            ("extraSamples", "unassociated alpha data"),
            ("xSamplingFrequency", "118.11"),
            ("samplingFrequencyUnit", "cm"),
            ("iccProfileName", "Studio RGB"),
            ("scanningSoftwareName", "Paint 3"),
            ("imageProducer", "Zoë Ash"),
            ("isoSpeedRating", "400"),
        ],
    );
    let digits: String = [b"Exif\0\0", &metadata::exif()[..]]
        .concat()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    let raw = chunk(
        b"tEXt",
        format!("Raw profile type exif\0\nexif\n 99\n{digits}\n").as_bytes(),
    );
    let time = chunk(b"tIME", &[7, 208, 1, 2, 3, 4, 5]);
    let report = examine("a.png", &gray(&[raw, data(), time]));
    assert_elements(
        &report,
        &[("fNumber", "2.8"), ("lastmodified", "2000-01-02T03:04:05Z")],
    );
}

#[test]
fn a_file_whose_line_breaks_were_converted_is_a_damaged_png() {
    for (old, new) in [
        (&b"\r\n"[..], &b"\n"[..]),
        (b"\x1a\n", b"\x1a\r\n"),
        (b"\x89", b"\x09"),
    ] {
        let report = examine("nameless", &replaced(&gray(&[data()]), old, new));
        assert_finding(&report, Verdict::Damaged, "png.bad-signature");
        assert_eq!(report.identity().mime_type(), "image/png");
    }
}

#[test]
fn structure_and_data_are_checked() {
    let (stream, gamma) = (lines(HEIGHT, WIDTH, 0), chunk(b"gAMA", &[0, 0, 1, 0]));
    let (unsummed, checksum) = stream.split_at(stream.len() - 4);
    for (bytes, code) in [
        (
            replaced(&sample("described.png"), b"Acme", b"Acne"),
            "png.bad-crc",
        ),
        (
            file(&[header([WIDTH, HEIGHT], 3, 2, 0), data()]),
            "png.bad-header",
        ),
        (
            file(&[header([WIDTH, HEIGHT], 8, 3, 0), data()]),
            "png.missing-chunk",
        ),
        (gray(&[]), "png.missing-chunk"),
        (gray(&[data(), gamma.clone()]), "png.misplaced-chunk"),
        (gray(&[gamma.clone(), gamma, data()]), "png.misplaced-chunk"),
        (
            gray(&[chunk(b"PLTE", &[0; 3]), data()]),
            "png.misplaced-chunk",
        ),
        (
            gray(&[
                chunk(b"IDAT", unsummed),
                chunk(b"teXt", &[]),
                chunk(b"IDAT", checksum),
            ]),
            "png.misplaced-chunk",
        ),
        (gray(&[chunk(b"tRNS", &[0; 6]), data()]), "png.bad-chunk"),
        (
            gray(&[chunk(b"zTXt", b"Title\0\0not deflate"), data()]),
            "png.bad-chunk",
        ),
        (
            gray(&[chunk(b"CgBI", &[]), data()]),
            "png.unknown-critical-chunk",
        ),
        (
            gray(&[chunk(b"IDAT", &lines(HEIGHT - 1, WIDTH, 0))]),
            "png.data-short",
        ),
        (
            gray(&[chunk(b"IDAT", &lines(HEIGHT, WIDTH, 5))]),
            "png.bad-filter",
        ),
        (gray(&[chunk(b"IDAT", unsummed)]), "png.data-corrupt"),
        (
            gray(&[chunk(b"IDAT", &[unsummed, &[0; 4]].concat())]),
            "png.data-corrupt",
        ),
    ] {
        assert_damaged("a.png", &bytes, code);
    }
    assert_warned(
        "a.png",
        &gray(&[chunk(b"IDAT", &lines(HEIGHT + 1, WIDTH, 0))]),
        "png.data-to-spare",
    );
    assert_warned(
        "a.png",
        &[gray(&[data()]), vec![0]].concat(),
        "image.trailing-bytes",
    );
}

#[test]
fn an_interlaced_image_has_lines_for_each_pass_that_has_pixels() {
    // Of 3 by 3 pixels, the passes have lines of 1; 1; 2; 1 and 1; and 3.
    let passes = [0, 9, 0, 9, 0, 9, 9, 0, 9, 0, 9, 0, 9, 9, 9];
    let image = |data| file(&[header([3, 3], 8, 0, 1), chunk(b"IDAT", &deflate(data))]);
    assert_eq!(codes(&examine("a.png", &image(&passes))), [""; 0]);
    assert_damaged("a.png", &image(&passes[..14]), "png.data-short");
}

#[test]
fn every_frame_of_an_animation_is_checked() {
    assert_eq!(
        report("animated.png").identity().format(),
        "Animated Portable Network Graphics"
    );
    let last = |number, rows| {
        [
            &animated()[..5],
            &[chunk(
                b"fdAT",
                &[vec![0, 0, 0, number], lines(rows, 8, 0)].concat(),
            )],
        ]
        .concat()
    };
    assert_damaged("a.png", &file(&animated()[..4]), "png.bad-animation");
    assert_damaged("a.png", &file(&last(3, 4)), "png.bad-animation");
    assert_damaged("a.png", &file(&last(2, 3)), "png.data-short");
}

#[test]
fn chunks_must_follow_each_other_to_the_end() {
    let whole = gray(&[data()]);
    assert_damaged("a.png", &whole[..whole.len() - 12], "png.cut-short");
    assert_damaged(
        "a.png",
        &replaced(&whole, b"IEND", &[0; 4]),
        "png.not-a-chunk",
    );
    let no_such_day = chunk(b"tIME", &[7, 208, 13, 2, 3, 4, 5]);
    assert_warned(
        "a.png",
        &gray(&[data(), no_such_day]),
        "png.irregular-chunk",
    );
    let indexed = [
        header([WIDTH, HEIGHT], 8, 3, 0),
        chunk(b"PLTE", &[0; 4]),
        data(),
    ];
    assert_damaged("a.png", &file(&indexed), "png.bad-chunk");
}

#[test]
fn a_whole_picture_without_its_end_breaks_only_a_rule() {
    use fits::Impact::{Lost, Rule};
    let stream = lines(HEIGHT, WIDTH, 0);
    let note = chunk(b"tEXt", b"Title\0Bells");
    for (whole, missing, impact) in [
        (gray(&[data()]), 12, Rule),
        (gray(&[data()]), 1, Rule),
        (file(&animated()), 12, Rule),
        (gray(&[data()]), 13, Lost),
        (gray(&[data(), note]), 15, Lost),
        (gray(&[chunk(b"IDAT", &stream[..9])]), 12, Lost),
        (file(&animated()[..4]), 12, Lost),
        (file(&animated()[..5]), 12, Lost),
    ] {
        let report = examine("a.png", &whole[..whole.len() - missing]);
        assert_finding(&report, Verdict::Damaged, "png.cut-short");
        assert_eq!(report.impact(), Some(impact), "{missing}");
    }
}

#[test]
fn a_limit_on_inflation_does_not_hide_a_wrong_crc_of_a_long_chunk() {
    let mut row = vec![0; 3 << 20];
    fastrand::Rng::with_seed(1).fill(&mut row[1..]);
    let mut data = chunk(b"IDAT", &deflate(&row));
    *data.last_mut().unwrap() ^= 1;
    let bytes = file(&[header([row.len() - 1, 1], 8, 0, 0), data]);
    let limits = [("inflated_bytes", 1000), ("inflation_ratio", 0)];
    let report = crate::support::examine_within(&limits, false, &bytes);
    assert_finding(&report, Verdict::Damaged, "png.bad-crc");
}
