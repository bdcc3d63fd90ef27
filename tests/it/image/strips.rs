//! A TIFF whose strips are enough to be shared among threads.

use fits::Verdict;

use crate::samples::image::deflate;
use crate::samples::image::tiff::{self, Value};
use crate::support::{assert_finding, assert_sound, examine};

const ROW: usize = 30_000;
const ROWS: usize = 60;

/// One strip for each row of noise. Those that `is_spoilt` picks, from one, have a flipped bit.
fn noise(is_spoilt: fn(usize) -> bool) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let strip = |number| {
        let mut row = vec![0; ROW];
        random.fill(&mut row);
        let mut data = deflate(&row);
        data[ROW / 2] ^= u8::from(is_spoilt(number));
        data
    };
    let strips = Vec::from_iter((1..=ROWS).map(strip));
    let counts = Vec::from_iter(strips.iter().map(Vec::len));
    let directory = |start: usize| {
        let offsets =
            Vec::from_iter((0..ROWS).map(|index| start + counts[..index].iter().sum::<usize>()));
        let page = tiff::gray(ROW, ROWS).with_short(259, 8).with_short(278, 1);
        tiff::file(&[page
            .with(273, Value::longs(&offsets))
            .with(279, Value::longs(&counts))])
    };
    [directory(directory(0).len()), strips.concat()].concat()
}

#[test]
fn damage_in_any_strip_is_found() {
    assert_sound(&examine("a.tif", &noise(|_| false)));
    for is_spoilt in [|n| n == 1, |n| n == 31, |n| n == ROWS] as [fn(usize) -> bool; 3] {
        assert_finding(
            &examine("a.tif", &noise(is_spoilt)),
            Verdict::Damaged,
            "tiff.data-corrupt",
        );
    }
}

#[test]
fn findings_come_in_the_order_of_the_strips_and_are_all_counted() {
    let report = examine("a.tif", &noise(|number| number % 9 != 0 && number > 7));
    let texts = Vec::from_iter(report.findings().iter().map(|finding| finding.text()));
    let starts = [
        "In strip 8 ",
        "In strip 10 ",
        "In strip 11 ",
        "In strip 12 ",
        "In strip 13 ",
        "42 more ",
    ];
    assert_eq!(texts.len(), starts.len(), "{texts:?}");
    assert!(
        texts
            .iter()
            .zip(starts)
            .all(|(text, start)| text.starts_with(start)),
        "{texts:?}"
    );
}
