use fits::Verdict;

use super::samples::ole2::compound_file;
use super::*;
use crate::support::assert_sound;

/// Where a directory entry is, from its name.
fn entry(file: &[u8], name: &str) -> usize {
    find(
        file,
        &name.bytes().flat_map(|byte| [byte, 0]).collect::<Vec<_>>(),
    )
}

#[test]
fn finds_damage_to_the_compound_file() {
    let file = compound_file(&[
        ("One", &[1; 4096]),
        ("Two", &[2; 4096]),
        ("Short", &[3; 100]),
    ]);
    let (table, two) = (file.len() - 512, entry(&file, "Two"));
    assert_sound(&examine("a", &file));
    assert_damaged("a", &changed(&file, 30, &[3]), "ole2.bad-header");
    assert_damaged(
        "a",
        &changed(&file, table + 8, &[0xFF; 4]),
        "ole2.bad-chain",
    );
    assert_damaged("a", &changed(&file, table + 4, &[0; 4]), "ole2.bad-chain");
    assert_damaged(
        "a",
        &changed(&file, two + 116, &[0; 4]),
        "ole2.shared-sector",
    );
    assert_damaged("a", &changed(&file, two + 72, &[1]), "ole2.bad-directory");
    assert_damaged(
        "a",
        &changed(&file, entry(&file, "Short") + 116, &[9]),
        "ole2.bad-chain",
    );
    assert_damaged("a", &file[..file.len() - 1], "ole2.cut");
    assert_finding(
        &examine("a", &[&file[..], b"\r\n"].concat()),
        Verdict::Sound,
        "ole2.trailing-data",
    );

    // The first stream is given one more sector, after the table, and fills a few bytes of it.
    let last = (table / 512) as u8;
    let longer = changed(
        &changed(&file, table + 28, &[last, 0, 0, 0]),
        entry(&file, "One") + 120,
        &[4],
    );
    assert_finding(
        &examine("a", &[&longer[..], b"more"].concat()),
        Verdict::NotChecked,
        "ole2.short-sector",
    );
}
