//! Each kind of damage, and the deviations that are not damage.

use fits::{Impact, Verdict};

use super::description::title;
use crate::samples::pdf::{
    CATALOG, CONTENTS, FONT, INFO, PAGE, PAGES, Pdf, TEXT, deflate, replace, stream,
};
use crate::support::{assert_finding, codes, examine};

#[track_caller]
fn assert_each(verdict: Verdict, cases: impl IntoIterator<Item = (Vec<u8>, &'static str)>) {
    for (index, (bytes, code)) in cases.into_iter().enumerate() {
        let report = examine("a.pdf", &bytes);
        assert!(
            report.verdict() == verdict && codes(&report).contains(&code),
            "{index} {code}: {:#?}",
            report.findings()
        );
    }
}

/// Changes to the objects of a furnished document: the object, the old text, the new text and the finding.
#[track_caller]
fn assert_changes(verdict: Verdict, changes: &[(u32, &str, &str, &'static str)]) {
    let changed = |&(number, old, new, code)| (Pdf::furnished().change(number, old, new), code);
    assert_each(
        verdict,
        changes
            .iter()
            .map(changed)
            .map(|(pdf, code)| (pdf.with_table(), code)),
    );
    assert_each(
        verdict,
        changes
            .iter()
            .map(changed)
            .map(|(pdf, code)| (pdf.with_streams(), code)),
    );
}

fn with_contents(filter: &str, data: &[u8]) -> Vec<u8> {
    Pdf::one_page()
        .set(CONTENTS, stream(filter, data))
        .with_table()
}

#[test]
fn damage_to_the_frame_and_the_table_is_found_and_the_metadata_kept() {
    let sound = Pdf::one_page().with_table();
    for (old, new, code) in [
        ("%PDF-1.5", "%PDF-1.9", "pdf.bad-version"),
        ("%PDF-1.5", "%PDF-15 ", "pdf.bad-version"),
        ("%%EOF", "%EOF", "pdf.no-end"),
        ("%%EOF", "%%EOF\n7 0 obj\n<<", "pdf.no-end"),
        ("startxref", "startxre", "pdf.bad-startxref"),
        ("xref\n0 1", "xraf\n0 1", "pdf.bad-xref"),
        ("\n1 6\n", "\n1 7\n", "pdf.bad-xref"),
        ("\n1 6\n", "\n1 5\n", "pdf.bad-xref"),
        ("00000 n", "00000 x", "pdf.bad-xref"),
        ("0000000015", "15", "pdf.bad-xref"),
        ("0000000015", "0000000025", "pdf.misplaced-object"),
        ("5 0 obj", "5 1 obj", "pdf.misplaced-object"),
        ("(Press)", "(Pres)", "pdf.bad-xref"),
        ("/Size 7", "", "pdf.bad-trailer"),
        ("/Size 7", "/Size 7/Prev(x)", "pdf.bad-trailer"),
        ("/Size 7", "/Size 6", "pdf.bad-entry"),
        ("/ID[<0123456789abcdef>", "/ID[", "pdf.bad-entry"),
        ("/ID[<0", "/ID[<x", "pdf.bad-trailer"),
        ("/Root 1 0 R", "", "pdf.bad-catalog"),
        ("/Root 1 0 R", "/Root 1 1 R", "pdf.bad-catalog"),
        ("endobj", "endob ", "pdf.bad-object"),
        ("endstream", "endstrea ", "pdf.stream-length"),
        ("endstream", "endstrea ", "pdf.stream-end-lost"),
    ] {
        let report = examine("a.pdf", &replace(&sound, old, new));
        assert_finding(&report, Verdict::Damaged, code);
        assert_eq!(title(&report), Some("Minutes"), "{new}");
    }
}

#[test]
fn packed_objects_are_recovered_when_the_offsets_are_wrong() {
    let report = examine(
        "a.pdf",
        &replace(
            &Pdf::one_page().with_streams(),
            "4 0 obj",
            "% inserted\n4 0 obj",
        ),
    );
    assert_finding(&report, Verdict::Damaged, "pdf.bad-xref");
    assert_eq!(
        (
            title(&report),
            report.document().unwrap().page_count.value()
        ),
        (Some("Minutes"), Some(&1))
    );
}

#[test]
fn damage_to_the_streams_that_list_objects_is_found() {
    let sound = Pdf::one_page().with_streams();
    let cases = [
        ("/W[1 4 2]", "/W[1 4 9]", "pdf.bad-xref"),
        ("/Size 9", "/Size 99", "pdf.bad-xref"),
        ("/N 5", "/N 9", "pdf.bad-object-stream"),
        ("/N 5", "/N 4", "pdf.bad-object-stream"),
    ];
    assert_each(
        Verdict::Damaged,
        cases.map(|(old, new, code)| (replace(&sound, old, new), code)),
    );
}

#[test]
fn damage_to_the_structure_is_found() {
    assert_changes(
        Verdict::Damaged,
        &[
            (CATALOG, "/Type/Catalog", "", "pdf.bad-catalog"),
            (CATALOG, "/Type/Catalog/Pages", "/Other", "pdf.bad-catalog"),
            (CATALOG, "/Pages 2", "/Pages 99", "pdf.bad-page-tree"),
            (CATALOG, "/Pages 2", "/Pages 3", "pdf.bad-page-tree"),
            (CATALOG, "/Outlines 7 0 R", "/Outlines 7", "pdf.bad-entry"),
            (CATALOG, "0<</S/r>>", "0", "pdf.bad-tree"),
            (PAGES, "/Type/Pages", "/Type/Nodes", "pdf.bad-page-tree"),
            (PAGES, "[3 0 R]", "[5 0 R]", "pdf.bad-page-tree"),
            (PAGES, "/Kids[3 0 R]", "", "pdf.bad-page-tree"),
            (PAGES, "[3 0 R]", "[3 0 R 2 0 R]", "pdf.bad-page-tree"),
            (PAGES, "[3 0 R]", "[3 0 R 99 0 R]", "pdf.bad-page-tree"),
            (PAGES, "/Count 1", "/Count 2", "pdf.page-count"),
            (PAGES, "/Count 1", "", "pdf.page-count"),
            (PAGES, "/MediaBox[0 0 612 792]", "", "pdf.bad-page"),
            (
                PAGE,
                "/Type/Page",
                "/Type/Page/CropBox[0 0 1]",
                "pdf.bad-page",
            ),
            (PAGE, "/Type/Page", "", "pdf.bad-page-tree"),
            (PAGE, "/Parent 2", "/Parent 1", "pdf.page-parent"),
            (PAGE, "/Contents 4", "/Contents 99", "pdf.bad-contents"),
            (
                PAGE,
                "/Contents 4 0 R",
                "/Contents[4 0 R 5 0 R]",
                "pdf.bad-contents",
            ),
            (PAGE, "/F1 5", "/F1 99", "pdf.bad-resource"),
            (PAGE, "/Rect[0 0 9 9]", "", "pdf.bad-annotation"),
            (10, "/I 12", "/I 11", "pdf.bad-resource"),
            (PAGE, "D(top)", "D(end)", "pdf.undefined-destination"),
            (8, "/Title(Start)", "", "pdf.bad-outline"),
            (8, "/Dest[3", "/Dest[5", "pdf.bad-destination"),
            (9, "/Limits", "/Kids[9 0 R]/Limits", "pdf.bad-tree"),
            (FONT, ">>", "", "pdf.bad-object"),
            (FONT, "/Type1", " Type1", "pdf.bad-object"),
            (FONT, "/Type1", "", "pdf.bad-object"),
            (INFO, "<FEFF", "<FEXX", "pdf.bad-object"),
            (12, "/Length 1", "/Length 5", "pdf.stream-length"),
            (12, "/Length 1", "", "pdf.stream-length"),
            (12, "/Length 1", "/Length 12 0 R", "pdf.stream-length"),
            (
                12,
                "/Width",
                "/Filter/FlateDecod/Width",
                "pdf.unknown-filter",
            ),
        ],
    );
}

#[test]
fn a_broken_rule_is_told_from_lost_content() {
    let sound = Pdf::furnished().with_table();
    let changed = |number, old, new| Pdf::furnished().change(number, old, new).with_table();
    for (index, (bytes, impact)) in [
        (replace(&sound, "/Size 13", "/Size 12"), Impact::Rule),
        (replace(&sound, "%PDF-1.5", "%PDF-1.9"), Impact::Rule),
        (replace(&sound, "endobj", "      "), Impact::Rule),
        (changed(12, "/Length 1", "/Length 5"), Impact::Rule),
        (changed(PAGE, "/Type/Page", ""), Impact::Rule),
        (
            replace(&sound, "endstream", "\0\0\0\0\0\0\0\0\0"),
            Impact::Lost,
        ),
        (changed(PAGE, "/F1 5", "/F1 99"), Impact::Lost),
        (changed(PAGE, "/Contents 4", "/Contents 99"), Impact::Lost),
        (
            with_contents("/Filter/FlateDecode", &deflate(TEXT)[..20]),
            Impact::Lost,
        ),
    ]
    .into_iter()
    .enumerate()
    {
        assert_eq!(examine("a.pdf", &bytes).impact(), Some(impact), "{index}");
    }
}

#[test]
fn harmless_deviations_are_warnings() {
    assert_changes(
        Verdict::Sound,
        &[
            (CATALOG, "/Dests", "/Other", "pdf.dead-link"),
            (PAGE, "/Resources", "/Other", "pdf.odd-page"),
            (PAGE, "/Annots[", "/Annots[99 0 R", "pdf.odd-page"),
            (PAGES, "0 0 612", "0 0.0-1 612", "pdf.odd-syntax"),
            (8, "/Title", "/Next 8 0 R/Title", "pdf.odd-outline"),
            (12, "stream\n", "stream\r", "pdf.odd-syntax"),
            (INFO, "D:2001", "May ", "pdf.odd-entry"),
        ],
    );
    let sound = Pdf::one_page().with_table();
    let cases = [
        (
            [b"Content-Type: application/pdf\r\n\r\n", &sound[..]].concat(),
            "pdf.leading-bytes",
        ),
        ([&sound[..], b"\n<html>"].concat(), "pdf.trailing-bytes"),
        (replace(&sound, "00000 n \n", "00000 n\n"), "pdf.odd-xref"),
        (replace(&sound, "65535 f", "65535 n"), "pdf.odd-xref"),
    ];
    assert_each(Verdict::Sound, cases);
}

#[test]
fn no_flipped_bit_changes_compressed_data_unnoticed() {
    let sound = deflate(TEXT);
    // The last byte before the checksum ends in bits that mean nothing.
    let flipped = (0..sound.len())
        .filter(|&at| at != sound.len() - 5)
        .map(|at| {
            let mut data = sound.clone();
            data[at] ^= 1 << (at % 8);
            (
                with_contents("/Filter/FlateDecode", &data),
                "pdf.bad-stream-data",
            )
        });
    assert_each(Verdict::Damaged, flipped);
}

#[test]
fn compressed_data_may_lack_its_checksum_but_not_its_end() {
    let data = deflate(TEXT);
    let without = |count| with_contents("/Filter/FlateDecode", &data[..data.len() - count]);
    assert_each(Verdict::Sound, [(without(4), "pdf.unfinished-flate")]);
    assert_each(Verdict::Damaged, [(without(9), "pdf.bad-stream-data")]);

    let in_hex = |data: &[u8]| {
        let hex: String = data.iter().map(|byte| format!("{byte:02x}")).collect();
        examine(
            "a.pdf",
            &with_contents("/Filter[/ASCIIHexDecode/FlateDecode]", hex.as_bytes()),
        )
        .verdict()
    };
    assert_eq!(
        [in_hex(&data), in_hex(&data[1..])],
        [Verdict::Sound, Verdict::Damaged]
    );
}

#[test]
fn a_file_cut_anywhere_is_damaged() {
    let pdf = Pdf::one_page();
    let older = pdf.with_table();
    let updated = Pdf::default()
        .set(INFO, "<</Title(New)>>")
        .trailer("/Root 1 0 R")
        .as_update_of(&older);
    // Cut at the end of its first revision, an updated file is that revision.
    for (bytes, from) in [
        (pdf.linearized(), 8),
        (pdf.with_streams(), 8),
        (updated, older.len() + 2),
    ] {
        for len in from..bytes.len() {
            assert_eq!(
                examine("a.pdf", &bytes[..len]).verdict(),
                Verdict::Damaged,
                "{len} of {}",
                bytes.len()
            );
        }
    }
}

#[test]
fn the_nodes_of_a_tree_may_stand_in_place() {
    let labelled = |label: &str| {
        Pdf::furnished()
            .change(CATALOG, "/Nums[0<</S/r>>]", label)
            .with_table()
    };
    crate::support::assert_sound(&crate::support::examine(
        "a.pdf",
        &labelled("/Kids[<</Nums[0<</S/r>>]>>]"),
    ));
    assert_each(
        Verdict::Damaged,
        [(labelled("/Kids[<</Nums[0]>>]"), "pdf.bad-tree")],
    );
}

#[test]
fn streams_with_no_checksum_are_read_for_what_cannot_be_in_them() {
    use crate::samples::pdf::{CONTENTS, stream};
    let page = |entries, data: &[u8]| {
        Pdf::one_page()
            .set(CONTENTS, stream(entries, data))
            .with_table()
    };
    let (base_85, hex, zeros) = (
        "/Filter/ASCII85Decode",
        "/Filter/ASCIIHexDecode",
        &[0; 600][..],
    );
    let xml = Pdf::one_page()
        .set(
            7,
            stream(
                "/Type/Metadata/Subtype/XML",
                &[b"<a>", zeros, b"</a>"].concat(),
            ),
        )
        .with_table();
    let damaged = [
        page(base_85, b"E?\x7fF~>"),
        page(hex, b"71 2g>"),
        page("", &[b"q ", zeros, b" Q"].concat()),
        xml,
    ];
    assert_each(
        Verdict::Damaged,
        damaged.map(|bytes| (bytes, "pdf.bad-stream-data")),
    );
    for sound in [
        page(base_85, b"E?J*\n~>"),
        page(hex, b"71 20\n51>"),
        page("", &[b"q Q", zeros].concat()),
    ] {
        crate::support::assert_sound(&examine("a.pdf", &sound));
    }
}
