use fits::Depth;

use super::samples::FILES;
use super::samples::iso9660::{JOLIET_TREE, Names, PRIMARY_TREE, SECTOR, both_orders, image};
use super::*;
use crate::support::assert_sound;

/// Where the record with this plain name starts.
fn record(image: &[u8], name: &str) -> usize {
    let root = (PRIMARY_TREE + 1) * SECTOR;
    root + find(&image[root..], name.as_bytes()) - 33
}

#[test]
fn counts_each_file_once_under_its_best_name() {
    for (names, path) in [
        (Names::Plain, "'BOX/F0'"),
        (Names::Joliet, "'box/Schön.jpg'"),
        (Names::RockRidge, "'box/Schön.jpg'"),
    ] {
        let report = examine("a.iso", &image(names, &FILES[1..]));
        assert_eq!(
            report.depth(),
            Some(Depth::Structure),
            "{:?}",
            report.findings()
        );
        assert_eq!(report.identity().puid(), Some("fmt/468"));
        assert_eq!(entries(&report), SAMPLE_ENTRIES);
        assert_states(
            &report,
            &[
                ("creatingApplicationName", "DISC MAKER"),
                ("created", "2020-01-02T03:04:05+01:00"),
            ],
        );
        assert_names_damage(&image(names, &[("Schön.jpg", &cut_picture())]), path);
    }
}

#[test]
fn joins_the_extents_of_one_file() {
    let whole = image(
        Names::Plain,
        &[("a", &[b'a'; SECTOR]), ("b", b"and the rest\n")],
    );
    let report = examine(
        "a.iso",
        &changed(&whole, record(&whole, "F0.") + 25, &[0x80]),
    );
    assert_sound(&report);
    assert_eq!(entries(&report), [("Plain text", 1)]);
    let unfinished = changed(&whole, record(&whole, "F1.") + 25, &[0x80]);
    assert_damaged("a.iso", &unfinished, "iso9660.bad-directory");
}

#[test]
fn finds_damage() {
    let whole = image(Names::Joliet, &FILES[1..]);
    let blanked = |sector: usize| changed(&whole, sector * SECTOR, &[0; SECTOR]);
    for len in [17 * SECTOR, 21 * SECTOR, whole.len() - SECTOR + 5] {
        assert_damaged("a.iso", &whole[..len], "iso9660.cut");
    }
    let short = assert_damaged("a.iso", &whole[..whole.len() - 1], "iso9660.short");
    assert_eq!(short.impact(), Some(Impact::Rule));
    assert_damaged("a.iso", &blanked(17), "iso9660.bad-descriptor");
    for tree in [PRIMARY_TREE, JOLIET_TREE] {
        assert_damaged("a.iso", &blanked(tree), "iso9660.bad-path-table");
        assert_damaged("a.iso", &blanked(tree + 2), "iso9660.bad-directory");
    }
    let differing = changed(&whole, record(&whole, "F0.") + 6, &[9]);
    assert_finding(
        &examine("a.iso", &differing),
        Verdict::Sound,
        "iso9660.copies-differ",
    );
}

#[test]
fn a_folder_that_holds_itself_is_damage() {
    let whole = image(Names::Plain, &FILES[1..]);
    let looped = changed(
        &whole,
        record(&whole, "BOX") + 2,
        &both_orders(PRIMARY_TREE + 1),
    );
    assert_damaged("a.iso", &looped, "iso9660.bad-directory");
}

#[test]
fn a_file_that_only_the_second_tree_puts_past_the_end_is_lost() {
    let whole = image(Names::Joliet, &FILES[1..]);
    let moved = changed(&whole, record(&whole, "F0.") + 2, &both_orders(99_999));
    assert_damaged("a.iso", &moved, "iso9660.cut");
}
