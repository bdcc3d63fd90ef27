//! Every filter, alone and in chains.

use fits::{Depth, FitsOutput, Verdict};

use super::hostile::with_limits;
use crate::samples::pdf::codings::{base_85, brotli, hex, lzw, run_length};
use crate::samples::pdf::{CONTENTS, Pdf, TEXT, deflate, replace, stream};
use crate::support::{assert_finding, assert_sound, codes, examine};

type Encoder = fn(&[u8]) -> Vec<u8>;

const FILTERS: [(&str, Encoder); 6] = [
    ("/ASCIIHexDecode", hex),
    ("/ASCII85Decode", base_85),
    ("/RunLengthDecode", run_length),
    ("/LZWDecode", lzw),
    ("/FlateDecode", deflate),
    ("/BrotliDecode", brotli),
];

/// A stream that nothing refers to, so that only its filters judge it.
fn filtered(filters: &str, data: &[u8]) -> FitsOutput {
    let stream = stream(&format!("/Filter[{filters}]"), data);
    examine("a.pdf", &Pdf::one_page().set(7, stream).with_table())
}

#[test]
fn every_pair_of_filters_gives_back_what_was_put_in() {
    let xmp = format!(
        "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>{}<rdf:Description \
         xmlns:dc='http://purl.org/dc/elements/1.1/' dc:rights='Ours'/></rdf:RDF>",
        " ".repeat(20_001)
    );
    for (outer, wrap) in FILTERS {
        for (inner, encode) in FILTERS {
            let data = stream(
                &format!("/Type/Metadata/Filter[{outer}{inner}]"),
                &wrap(&encode(xmp.as_bytes())),
            );
            let report = examine(
                "a.pdf",
                &Pdf::one_page()
                    .set(7, data)
                    .add(1, "/Metadata 7 0 R")
                    .with_table(),
            );
            assert_eq!(codes(&report), [""; 0], "{outer}{inner}");
            assert_eq!(report.file_info().copyright_note.value().unwrap(), "Ours");
        }
    }
}

#[test]
fn damage_is_found_under_every_other_filter() {
    let flipped = |mut data: Vec<u8>| {
        data[20] ^= 4;
        data
    };
    let long = TEXT.repeat(20);
    let with_gap = |data: Vec<u8>| [&data[..10], &[0; 512], &data[10..]].concat();
    let cases = [
        ("/ASCIIHexDecode", b"71 2g>".to_vec()),
        ("/ASCIIHexDecode", with_gap(hex(TEXT))),
        ("/ASCIIHexDecode", [hex(b"q"), hex(TEXT)].concat()),
        ("/ASCII85Decode", b"E?z?F~>".to_vec()),
        ("/ASCII85Decode", b"uuuuu~>".to_vec()),
        ("/ASCII85Decode", b"E?F!!E~>".to_vec()),
        ("/RunLengthDecode", run_length(TEXT)[..25].to_vec()),
        ("/LZWDecode", [&lzw(&long)[..9], &[0xff; 9]].concat()),
        ("/LZWDecode", with_gap(lzw(&long))),
        ("/FlateDecode", flipped(deflate(TEXT))),
        ("/BrotliDecode", brotli(TEXT)[..30].to_vec()),
    ];
    for (inner, data) in cases {
        assert_finding(
            &filtered(inner, &data),
            Verdict::Damaged,
            "pdf.bad-stream-data",
        );
        for (outer, wrap) in FILTERS {
            assert_finding(
                &filtered(&format!("{outer}{inner}"), &wrap(&data)),
                Verdict::Damaged,
                "pdf.bad-stream-data",
            );
        }
    }
}

#[test]
fn an_outer_checksum_is_read_though_the_inner_data_has_ended() {
    let mut data = deflate(&[hex(TEXT), vec![b' '; 100_000]].concat());
    *data.last_mut().unwrap() ^= 1;
    assert_finding(
        &filtered("/FlateDecode/ASCIIHexDecode", &data),
        Verdict::Damaged,
        "pdf.bad-stream-data",
    );
}

#[test]
fn a_zero_byte_is_white_space_and_end_marks_may_be_missing() {
    for (name, encode) in &FILTERS[..2] {
        let mut data = encode(&deflate(TEXT));
        data.insert(7, 0);
        assert_sound(&filtered(&format!("{name}/FlateDecode"), &data));
    }
    for (name, encode) in &FILTERS[..4] {
        let data = encode(TEXT);
        assert_sound(&filtered(name, &data[..data.len() - 1]));
    }
    for empty in [&b""[..], b"\r\n"] {
        assert_eq!(codes(&filtered("/FlateDecode", empty)), [""; 0]);
    }
}

#[test]
fn a_compressor_that_was_never_closed_lowers_the_depth() {
    use std::io::Write;
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    encoder
        .write_all(TEXT)
        .and_then(|()| encoder.flush())
        .unwrap();
    let report = filtered("/FlateDecode", encoder.get_ref());
    assert_finding(&report, Verdict::Sound, "pdf.unfinished-flate");
    assert_eq!(report.depth(), Some(Depth::Structure));
    assert_eq!(
        filtered("/FlateDecode", &deflate(TEXT)).depth(),
        Some(Depth::Checksums)
    );
}

#[test]
fn predictors_are_undone_and_the_last_row_may_be_short() {
    let page = |parameters: &str, data: &[u8]| {
        let entries = format!("/Filter/FlateDecode/DecodeParms<<{parameters}/Columns 4>>");
        examine(
            "a.pdf",
            &Pdf::one_page()
                .set(CONTENTS, stream(&entries, &deflate(data)))
                .with_table(),
        )
    };
    // Each spells "q Q q Q", and is junk if it is not undone.
    let (png, tiff) = (b"\x01q\xaf\x31\xcf\x02\0\0\0", b"q\xaf\x31\xcfq\xaf\x31");
    assert_eq!(codes(&page("/Predictor 15", png)), [""; 0]);
    assert_eq!(codes(&page("/Predictor 2", tiff)), [""; 0]);
    assert_finding(
        &page("/Predictor 15", b"\x09q Q "),
        Verdict::Damaged,
        "pdf.bad-stream-data",
    );
}

#[test]
fn a_cross_reference_stream_may_end_in_a_short_row() {
    let report = examine("a.pdf", &Pdf::one_page().with_streams_short_by(1));
    assert_finding(&report, Verdict::Sound, "pdf.odd-xref");
    let report = examine("a.pdf", &Pdf::one_page().with_streams_short_by(8));
    assert_finding(&report, Verdict::Damaged, "pdf.bad-xref");
}

#[test]
fn streams_far_larger_than_a_block_are_checked_to_their_end() {
    let fits = with_limits(|limits| limits.block_bytes = 1 << 16);
    let image = "/Subtype/Image/Width 1024/Height 1024/BitsPerComponent 8/Filter[/ASCII85Decode/FlateDecode]";
    let content = b"0 0 m 9 9 l S (a long line of text) Tj\n".repeat(5_000);
    for (rows, ending, verdict) in [
        (1024, "", Verdict::Sound),
        (1000, "", Verdict::Damaged),
        (1024, ") Tj", Verdict::Damaged),
    ] {
        let pdf = Pdf::one_page()
            .with_object(12, image, &base_85(&deflate(&vec![9; rows << 10])))
            .set(
                CONTENTS,
                stream(
                    "/Filter/FlateDecode",
                    &deflate(&[&content, ending.as_bytes()].concat()),
                ),
            );
        let report = fits.examine_bytes("a.pdf", &pdf.with_table()).unwrap();
        assert_eq!(report.verdict(), verdict, "{:?}", report.findings());
    }
}

#[test]
fn data_in_another_file_is_not_checked() {
    let pdf = Pdf::one_page()
        .set(CONTENTS, stream("/F(page.txt)", b""))
        .with_table();
    assert_finding(
        &examine("a.pdf", &pdf),
        Verdict::NotChecked,
        "file.unsupported",
    );
    assert_sound(&examine("a.pdf", &replace(&pdf, "/F(page", "/X(page")));
}
