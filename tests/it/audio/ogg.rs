use super::*;
use crate::samples::audio::flipped;
use crate::samples::audio::ogg::*;

fn with_page(index: usize, page: Vec<u8>) -> Vec<u8> {
    let mut pages = vorbis(1);
    pages[index] = page;
    pages.concat()
}

#[test]
fn measures_each_codec() {
    let cases = [
        (vorbis(1), "Ogg Vorbis", [44_100, 2, 0, 44_100]),
        (opus(), "Ogg Opus", [48_000, 1, 0, 48_000]),
        (
            speex(),
            "Ogg Speex Codec Multimedia File",
            [16_000, 1, 0, 16_000],
        ),
        (flac(), "Ogg FLAC", [44_100, 2, 16, 44_100]),
    ];
    for (pages, format, expected) in cases {
        let report = clean(&pages.concat());
        assert_eq!(
            (
                report.identity().format(),
                shape(&report),
                milliseconds(&report)
            ),
            (format, expected, 1000)
        );
    }
    assert_eq!(title(&clean(&vorbis(1).concat())), "Bells");
}

#[test]
fn a_chained_file_lasts_as_long_as_all_its_links() {
    assert_eq!(
        milliseconds(&clean(&[vorbis(1), vorbis(2), vorbis(3)].concat().concat())),
        3000
    );
}

#[test]
fn a_recorded_broadcast_is_timed_from_its_first_page() {
    let late = [
        page(1, 2, 0, 9_000_000, &[&[2; 9]]),
        page(1, 3, LAST, 9_044_100, &[&[2; 9]]),
    ];
    assert_eq!(
        milliseconds(&clean(&[&vorbis(1)[..2], &late].concat().concat())),
        1000
    );
}

#[test]
fn finds_damage() {
    let pages = vorbis(1);
    let cases = [
        (with_page(2, flipped(pages[2].clone(), 60)), "ogg.page-crc"),
        (with_page(2, vec![]), "ogg.page-sequence"),
        (
            with_page(2, [&[0x55; 20][..], &pages[2]].concat()),
            "ogg.not-a-page",
        ),
        (with_page(3, vec![]), "ogg.stream-not-ended"),
        (with_page(3, pages[3][..40].to_vec()), "ogg.page-cut-short"),
        (
            with_page(3, page(1, 3, LAST, 44_100, &[&[2; 9]])),
            "ogg.packet-broken",
        ),
        (
            with_page(3, page(1, 3, CONTINUED | LAST, 500, &[&[2; 9]])),
            "ogg.position-decreases",
        ),
        (
            with_page(3, page(9, 3, LAST, 44_100, &[&[2; 9]])),
            "ogg.stream-not-started",
        ),
        (with_page(3, vorbis(2).concat()), "ogg.stream-starts-late"),
        (
            with_page(0, page(1, 0, FIRST, 0, &[&vorbis_identification(0)])),
            "ogg.codec-header",
        ),
        (
            with_page(
                1,
                page(1, 1, 0, 0, &[b"\x03vorbis\xff\0\0\0", b"\x05vorbis"]),
            ),
            "ogg.codec-header",
        ),
    ];
    cases
        .iter()
        .for_each(|(bytes, code)| assert_damaged(bytes, code));
    assert_warned(
        &[pages.concat(), samples::audio::mp3::id3v1()].concat(),
        "ogg.trailing-bytes",
    );
}
