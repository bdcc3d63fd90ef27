use fits::Verdict;

use super::samples::binary::*;
use super::*;
use crate::samples::container::ole2::{compound_file, with_sector_shift};
use crate::support::assert_sound;

const WORD: &str = "Microsoft Word Binary File Format";

#[test]
fn describes_word_excel_and_powerpoint() {
    for (name, bytes, format, font) in [
        ("a.doc", doc(0), WORD, "Garamond"),
        ("a.xls", xls(&workbook(&[])), "Microsoft Excel", "Arial"),
        (
            "a.ppt",
            ppt(&presentation()),
            "Microsoft Powerpoint Presentation",
            "Futura",
        ),
    ] {
        let report = examine(name, &bytes);
        assert_sound(&report);
        assert_eq!(report.identity().format(), format);
        assert_states(&report, &COMMON_FACTS);
        assert_states(
            &report,
            &[
                ("fontName", font),
                ("created", "2017-07-14T02:40:00Z"),
                ("isProtected", "no"),
            ],
        );
    }
    let facts = [
        ("language", "en-GB"),
        ("paragraphCount", "7"),
        ("lineCount", "21"),
        ("hasTables", "yes"),
        ("hasHyperlinks", "yes"),
    ];
    assert_states(&examine("a.doc", &doc(0)), &facts);
}

#[test]
fn reads_the_summary_in_its_code_page() {
    for (code_page, title) in [
        (1251, &b"\xC0\xE4\xE0"[..]),
        (65001, "Ада".as_bytes()),
        (1200, b"\x10\x04\x34\x04\x30\x04\0"),
    ] {
        assert_states(
            &examine(
                "a",
                &compound_file(&[(SUMMARY, &summary(code_page, title))]),
            ),
            &[("title", "Ада")],
        );
    }
    let file = compound_file(&[
        ("Workbook", &workbook(&[])),
        (SUMMARY, b"not a property set"),
    ]);
    assert_finding(
        &examine("a.xls", &file),
        Verdict::Sound,
        "office.bad-summary",
    );
}

#[test]
fn follows_large_sectors_and_scattered_streams() {
    let (main, tables) = word_streams(0);
    let streams = [("WordDocument", &main[..]), ("1Table", &tables)];
    assert_sound(&examine("a.doc", &with_sector_shift(&streams, 12)));

    // Sectors 1 and 2 change places, and the second of them holds the text.
    let mut file = compound_file(&streams);
    let table = file.len() - 512;
    file[1024..2048].rotate_left(512);
    container::put(&mut file, table, &[2, 0, 0, 0, 3, 0, 0, 0, 1, 0, 0, 0]);
    let report = examine("a.doc", &file);
    assert_sound(&report);
    assert_states(&report, &[("hasTables", "yes")]);
}

#[test]
fn a_cut_document_is_known_by_its_first_stream() {
    let long_workbook = workbook(&biff(0x3C, &[1; 5000]));
    let short = compound_file(&[
        ("First", &[1; 100]),
        ("WordDocument", &word_streams(0).0[..4000]),
    ]);
    for (file, format) in [
        (doc(0), WORD),
        (short, WORD),
        (xls(&long_workbook), "Microsoft Excel"),
    ] {
        assert_eq!(
            assert_damaged("a", &file[..file.len() / 2], "ole2.cut")
                .identity()
                .format(),
            format
        );
    }
}

#[test]
fn finds_damage_inside_the_streams() {
    let (main, tables) = word_streams(0);
    let word =
        |main: &[u8], tables: &[u8]| compound_file(&[("WordDocument", main), ("1Table", tables)]);
    assert_damaged(
        "a.doc",
        &compound_file(&[("WordDocument", &main)]),
        "office.missing-stream",
    );
    assert_damaged(
        "a.doc",
        &word(&changed(&main, 0, &[0; 4]), &tables),
        "word.bad-header",
    );
    assert_damaged(
        "a.doc",
        &word(&main, &tables[..tables.len() - 1]),
        "word.bad-table",
    );
    assert_damaged("a.doc", &word(&main[..1030], &tables), "word.cut");

    let book = workbook(&[]);
    assert_damaged("a.xls", &xls(&book[..book.len() - 4]), "excel.cut");
    assert_damaged(
        "a.xls",
        &xls(&book[..book.len() - 42]),
        "excel.missing-sheet",
    );
    assert_damaged("a.xls", &xls(&workbook(&[0; 64])), "excel.bad-record");
    assert_sound(&examine("a.xls", &xls(&[&book[..], &[0; 333]].concat())));

    assert_damaged(
        "a.ppt",
        &ppt(&changed(&presentation(), 12, &[0xF0])),
        "powerpoint.bad-record",
    );
}

#[test]
fn reports_protection() {
    let package = compound_file(&[
        ("EncryptionInfo", &[4; 200]),
        ("EncryptedPackage", &[7; 5000]),
    ]);
    let slides = ppt(&presentation());
    let slides = changed(
        &slides,
        find(&slides, b"\x5F\xC0\x91\xE3"),
        b"\xDF\xC4\xD1\xF3",
    );
    for (name, file) in [
        ("a.doc", doc(0x100)),
        ("a.xls", xls(&workbook(&biff(0x2F, &[0; 6])))),
        ("a.ppt", slides),
        ("a.docx", package),
    ] {
        let report = examine(name, &file);
        assert_finding(&report, Verdict::NotChecked, "file.encrypted");
        assert_states(
            &report,
            &[
                ("isProtected", "yes"),
                ("inhibitorType", "Password protection"),
            ],
        );
        assert_eq!(report.identities().len(), 1);
    }
    for (name, file) in [
        ("a.doc", doc(0x800)),
        ("a.xls", xls(&workbook(&biff(0x12, &[1, 0])))),
    ] {
        let report = examine(name, &file);
        assert_sound(&report);
        assert_states(
            &report,
            &[
                ("isProtected", "yes"),
                ("inhibitorType", "Editing restriction"),
            ],
        );
    }
}

#[test]
fn reads_the_versions_from_before_ole2() {
    assert_states(
        &examine("a.doc", &word_2()),
        &[
            ("title", "Minutes"),
            ("author", "Ada"),
            ("language", "en-US"),
        ],
    );
    for file in [word_2(), mac_word()] {
        assert_eq!(
            assert_damaged("a.doc", &file[..file.len() - 1], "word.cut")
                .identity()
                .format(),
            WORD
        );
    }
    let report = examine("a.xls", &excel_4());
    assert_sound(&report);
    assert_states(&report, &[("fontName", "Helv")]);
}

#[test]
fn a_file_kept_in_a_powerpoint_container_is_not_read_as_records() {
    let archive = container::zip::zip(&container::FILES);
    let holding = |kind, body: &[u8]| ppt(&presentation_with(&record(0xF, kind, body)));
    assert_sound(&examine("a.ppt", &holding(0x428, &archive)));
    assert_sound(&examine("a.ppt", &holding(0x7777, &archive)));
    assert_sound(&examine(
        "a.ppt",
        &holding(0x40F, b"<?xml version='1.0'?><clrMap/>"),
    ));
    assert_damaged(
        "a.ppt",
        &holding(0x7D0, &archive[1..]),
        "powerpoint.bad-record",
    );
}

#[test]
fn empty_records_and_rare_sheets_are_no_damage_to_a_workbook() {
    let spaced = [biff(0x26, &[1; 8]), vec![0; 8]].concat().repeat(20);
    assert_sound(&examine("a.xls", &xls(&workbook(&spaced))));
    let book = workbook(&[]);
    let kind = find(&book, b"\0\x06\x10\0") + 2;
    for rare in [0, 0x06, 0x20, 0x40, 0x80] {
        assert_sound(&examine("a.xls", &xls(&changed(&book, kind, &[rare]))));
    }
    let position = find(&book, b"\x85\0\x09\0") + 4;
    assert_sound(&examine("a.xls", &xls(&changed(&book, position, &[0; 4]))));
}

#[test]
fn reads_the_charts_macro_sheets_and_workspaces_of_early_excel() {
    for (record, kind, format, puid) in [
        (0x009, 0x20, "Microsoft Excel Chart", "fmt/553"),
        (0x209, 0x20, "Microsoft Excel Chart", "fmt/554"),
        (0x409, 0x20, "Microsoft Excel Chart", "x-fmt/126"),
        (0x009, 0x40, "Microsoft Excel Macro", "fmt/555"),
        (0x209, 0x40, "Microsoft Excel Macro", "fmt/556"),
        (0x409, 0x40, "Microsoft Excel Macro", "x-fmt/123"),
        (0x209, 0x100, "Microsoft Excel Workspace File", "x-fmt/128"),
        (0x409, 0x100, "Microsoft Excel", "fmt/58"),
    ] {
        let opening = container::fields(&[(0, 2), (kind, 2), (0, if record == 9 { 0 } else { 2 })]);
        let file = [biff(record, &opening), biff(0x1033, &[]), biff(0x0A, &[])].concat();
        let report = examine("a", &file);
        assert_sound(&report);
        assert_eq!(
            (report.identity().format(), report.identity().puid()),
            (format, Some(puid))
        );
        assert_damaged("a", &file[..file.len() - 4], "excel.cut");
    }
}
