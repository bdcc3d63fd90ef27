use fits::Verdict;

use super::samples::single::*;
use super::*;
use crate::samples::container::ole2::compound_file;
use crate::support::{assert_sound, codes};

#[test]
fn describes_rtf_however_it_was_saved() {
    for text in [
        RTF.to_owned(),
        format!("\u{feff}{}\r\n\0", RTF.replace('\n', "\r\n")),
    ] {
        let report = examine("a.RTF", text.as_bytes());
        assert_sound(&report);
        assert_states(&report, &COMMON_FACTS);
        assert_states(
            &report,
            &[
                ("created", "2017-07-14T02:40:00"),
                ("language", "en-GB"),
                ("hasTables", "yes"),
            ],
        );
        assert_states(&report, &[("hasHyperlinks", "yes"), ("hasPictures", "yes")]);
        assert_eq!(
            report
                .document()
                .unwrap()
                .fonts
                .values()
                .collect::<Vec<_>>(),
            ["Garamond", "Arial"]
        );
    }
}

#[test]
fn decodes_the_text_of_rtf() {
    for (info, title) in [
        (r"\ansicpg1251{\info{\title \'c0\'e4\'e0}}", "Ада"),
        (r"\ansicpg932{\info{\title \'93\'fa\'96\{}}", "日本"),
        (
            r"{\info{\title \uc2\u1040\'3f?\uc1\u-10179?\u-8704? \endash  x}}",
            "А😀 – x",
        ),
        (
            r"{\info{\upr{\title ???}{\*\ud{\title \u1040?\u1076?\u1072?}}}}",
            "Ада",
        ),
    ] {
        assert_states(
            &examine("a.rtf", format!(r"{{\rtf1{info}}}").as_bytes()),
            &[("title", title)],
        );
    }
}

#[test]
fn finds_damage_to_rtf() {
    assert_states(
        &assert_damaged("a.rtf", &RTF.as_bytes()[..RTF.len() - 1], "rtf.cut"),
        &COMMON_FACTS,
    );
    assert_damaged("a.rtf", br"{\rtf1 {\pict\bin99 }}", "rtf.cut");
    assert_damaged("a.rtf", br"{\rtf1 One} \par Two}", "rtf.closed-early");
    assert_damaged(
        "a.rtf",
        &[&br"{\rtf1 One"[..], &[0; 512], b"}"].concat(),
        "rtf.blanked",
    );
    assert_finding(
        &examine("a.rtf", br"{\rtf1 One} signature"),
        Verdict::Sound,
        "rtf.trailing-data",
    );
    assert_finding(
        &examine("a.rtf", br"{\rtf1 \'zz}"),
        Verdict::Sound,
        "rtf.bad-escape",
    );
    let deep = [r"{\rtf1", &"{".repeat(100_001), &"}".repeat(100_002)].concat();
    assert_finding(
        &examine("a.rtf", deep.as_bytes()),
        Verdict::NotChecked,
        "file.limit",
    );
}

#[test]
fn describes_postscript_without_calling_it_valid() {
    for text in [
        POSTSCRIPT.to_owned(),
        POSTSCRIPT.replace('\n', "\r"),
        format!("\u{4}{}", POSTSCRIPT.replace('\n', "\r\n")),
    ] {
        let report = examine("a.ps", text.as_bytes());
        assert_eq!(
            (report.identity().format(), report.verdict()),
            ("Postscript", Verdict::NotChecked)
        );
        assert_states(
            &report,
            &[
                ("title", "Café notes"),
                ("author", "Ada"),
                ("pageCount", "1"),
                ("fontName", "Courier"),
            ],
        );
        assert_states(
            &report,
            &[
                ("created", "2017-07-14T02:40:00"),
                ("creatingApplicationName", "Test Office"),
            ],
        );
    }
}

#[test]
fn measures_eps_and_illustrator_as_images() {
    let comments = format!(
        "\r%%Creator: Adobe Illustrator(R) 8.0\r%%Title: {}\r%AI5_FileFormat 4.0",
        "Artwork ".repeat(16)
    );
    let artwork = EPS.replace(" EPSF-3.0", &comments);
    for (bytes, format) in [
        (EPS.as_bytes(), "Encapsulated PostScript File Format"),
        (&eps_with_preview(), "Encapsulated PostScript File Format"),
        (artwork.as_bytes(), "Adobe Illustrator"),
    ] {
        let report = examine("a", bytes);
        assert_eq!(
            (report.identities().len(), report.identity().format()),
            (1, format)
        );
        assert_states(&report, &[("imageWidth", "100"), ("imageHeight", "50")]);
    }
    let raster = EPS.replace("0 0 moveto", "%ImageData: 400 200 8 3");
    assert_states(
        &examine("a.eps", raster.as_bytes()),
        &[("imageWidth", "400"), ("imageHeight", "200")],
    );
}

#[test]
fn finds_postscript_that_is_cut() {
    let (binary, program) = (eps_with_preview(), POSTSCRIPT.as_bytes());
    assert_damaged("a.eps", &binary[..binary.len() - 1], "postscript.cut");
    assert_damaged(
        "a.ps",
        &program[..find(program, b"showpage")],
        "postscript.cut",
    );
    assert!(
        codes(&examine("a.eps", &EPS.as_bytes()[..EPS.len() - 6])).contains(&"postscript.no-end")
    );
}

#[test]
fn describes_wordperfect() {
    for file in [
        wordperfect_5(),
        wordperfect_6(),
        compound_file(&[("PerfectOffice_MAIN", &wordperfect_6())]),
    ] {
        let report = examine("a.wpd", &file);
        assert_eq!(
            (report.identities().len(), report.identity().format()),
            (1, "WordPerfect Document")
        );
        assert_states(
            &report,
            &[
                ("title", "Café notes"),
                ("author", "Ada"),
                ("creatingApplicationName", "WordPerfect"),
            ],
        );
    }
    let file = wordperfect_6();
    assert_states(
        &assert_damaged("a.wpd", &file[..file.len() - 1], "wordperfect.cut"),
        &[("created", "2017-07-14T02:40:00")],
    );
    assert_damaged("a.wp", &wordperfect_5()[..50], "wordperfect.cut");
    let locked = examine("a.wp", &changed(&wordperfect_5(), 12, &[1]));
    assert_finding(&locked, Verdict::NotChecked, "file.encrypted");
    assert_states(&locked, &[("isProtected", "yes")]);
}

#[test]
fn tells_wordperfect_4_from_text() {
    assert_eq!(
        examine("a.wp", b"\xC0\x05\x4A\x0A\x4A\xC0Some text.\n")
            .identity()
            .format(),
        "WordPerfect Document"
    );
    assert_eq!(
        examine("a.wp", b"Un caf\xE9, un th\xE9, et un peu de texte.\n")
            .identity()
            .format(),
        "Plain text"
    );
}

#[test]
fn wordperfect_4_under_the_name_of_word_is_not_a_damaged_word_file() {
    let text = b"Some text of a letter.\n".repeat(5);
    let report = examine(
        "a.doc",
        &[&b"\xCB\x0A\x01\x0A\x01\xCB\x82"[..], &text].concat(),
    );
    assert_eq!(
        (report.identity().puid(), report.verdict()),
        (Some("fmt/949"), Verdict::NotChecked)
    );
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let noise: Vec<u8> = std::iter::repeat_with(|| random.u8(1..))
            .take(9000)
            .collect();
        assert_ne!(
            examine("a.doc", &noise).identity().format(),
            "WordPerfect Document"
        );
    }
}

#[test]
fn rtf_has_the_same_puid_however_its_header_is_spaced() {
    let word = r"\ansi\ansicpg1252\stshfdbch0\stshfloch0\stshfhich0\stshfbi0";
    for (header, puid) in [
        (r"\ansi".to_owned(), "fmt/45"),
        (r"\ansi\ansicpg1252".to_owned(), "fmt/50"),
        (word.to_owned(), "fmt/52"),
        (format!(r"{word}\lsdstimax156"), "fmt/53"),
        (format!(r"{word}\lsdstimax156{{\*\defchp}}"), "fmt/355"),
    ] {
        for space in ["", " ", "\r\n", r"\deff0 {\info{\title Notes}}"] {
            let report = examine(
                "a.rtf",
                format!(r"{{\rtf1{space}{header} Text}}").as_bytes(),
            );
            assert_eq!(report.identity().puid(), Some(puid), "{space:?} {header}");
        }
    }
}
