//! The order of a file's objects decides when each is checked, and never the result.

use fits::Verdict;

use crate::samples::pdf::{CATALOG, PAGES, Pdf, deflate, fonts, stream};
use crate::support::{assert_finding, assert_sound, codes, examine, examine_within};

const GREY: &str = "/Subtype/Image/BitsPerComponent 8/ColorSpace/DeviceGray";

/// What each page has, in the order in which it is stored.
#[derive(Clone, Copy)]
enum Piece {
    Image,
    Mask,
    Content,
    Form,
    Font,
    Page,
}

fn number(page: u32, piece: Piece) -> u32 {
    10 + 10 * page + piece as u32
}

fn picture(entries: &str) -> Vec<u8> {
    stream(&format!("{GREY}/Width 4/Height 4{entries}"), &[0x80; 16])
}

/// `order` has the pages as they are read, by the place at which each is stored.
fn book(order: &[u32]) -> Pdf {
    let reference = |page, piece| format!("{} 0 R ", number(page, piece));
    let kids: String = order.iter().map(|&it| reference(it, Piece::Page)).collect();
    let count = order.len();
    let mut pdf = Pdf::one_page().set(
        PAGES,
        format!("<</Type/Pages/Kids[{kids}]/Count {count}/MediaBox[0 0 9 9]>>"),
    );
    for &page in order {
        let pieces = [
            Piece::Image,
            Piece::Mask,
            Piece::Content,
            Piece::Form,
            Piece::Font,
        ];
        let [image, mask, content, form, program] = pieces.map(|it| reference(page, it));
        let font =
            format!("<</Subtype/TrueType/BaseFont/A/FontDescriptor<</FontFile2 {program}>>>>");
        let resources = format!("/XObject<</I {image}/X {form}>>/Font<</F{font}>>");
        pdf = pdf
            .set(
                number(page, Piece::Image),
                picture(&format!("/SMask {mask}")),
            )
            .set(number(page, Piece::Mask), picture(""))
            .set(number(page, Piece::Content), stream("", b"q Q"))
            .set(number(page, Piece::Form), stream("/Subtype/Form", b"q Q"))
            .set(
                number(page, Piece::Font),
                stream("", &fonts::true_type_of(100)),
            )
            .set(
                number(page, Piece::Page),
                format!("<</Type/Page/Parent 2 0 R/Contents {content}/Resources<<{resources}>>>>"),
            );
    }
    pdf
}

#[test]
fn damage_is_found_once_wherever_its_page_is_stored() {
    let short_picture = stream(&format!("{GREY}/Width 4/Height 4"), b"four");
    let damages = [
        (Piece::Image, short_picture.clone(), "pdf.bad-image"),
        (Piece::Mask, short_picture, "pdf.bad-image"),
        (
            Piece::Form,
            stream("/Subtype/Form", b"(open"),
            "pdf.bad-contents",
        ),
        (Piece::Font, stream("", &[0; 400]), "pdf.bad-font"),
    ];
    for order in [[0, 1, 2], [2, 1, 0], [1, 0, 2]] {
        let sound = book(&order);
        assert_sound(&examine("a.pdf", &sound.with_table()));
        for page in order {
            for (piece, body, code) in &damages {
                let damaged = sound.clone().set(number(page, *piece), body.clone());
                let report = examine("a.pdf", &damaged.with_table());
                assert_eq!(codes(&report), [*code], "{order:?}, {page}");
            }
        }
    }
}

#[test]
fn an_image_that_is_also_an_attachment_is_checked_as_both() {
    let image = number(0, Piece::Image);
    let wrong_md5 = format!("/Params<</CheckSum<{}>>>", "00".repeat(16));
    let pdf = book(&[0, 1])
        .set(image, picture(&wrong_md5))
        .set(9, format!("<</F(a.raw)/EF<</F {image} 0 R>>>>"))
        .add(CATALOG, "/AF[9 0 R]");
    let report = examine("a.pdf", &pdf.with_table());
    assert_finding(&report, Verdict::Damaged, "pdf.attachment-changed");
}

#[test]
fn a_limit_that_an_image_reaches_keeps_the_page_count() {
    let entries = format!("{GREY}/Width 2000/Height 2000/Filter/FlateDecode");
    let large = stream(&entries, &deflate(&vec![0; 4_000_000]));
    let pdf = book(&[0, 1, 2]).set(number(0, Piece::Image), large);
    let limits = [("inflated_bytes", 100_000), ("inflation_ratio", 0)];
    let report = examine_within(&limits, false, &pdf.with_table());
    assert_finding(&report, Verdict::NotChecked, "file.limit");
    assert_eq!(report.document().unwrap().page_count.value(), Some(&3));
}
