use super::*;
use crate::samples::audio::mp3::{ape_with, frames, id3v1, id3v2};
use crate::samples::audio::rare::*;

/// The report of a file that is measured, and says that it is not validated.
#[track_caller]
fn measured(bytes: &[u8], mime_type: &str) -> FitsOutput {
    let report = examine("unnamed", bytes);
    assert_eq!(
        (
            report.identity().mime_type(),
            report.identities().len(),
            report.verdict(),
            codes(&report)
        ),
        (mime_type, 1, Verdict::NotChecked, vec!["file.no-validator"])
    );
    report
}

#[test]
fn measures_each_format() {
    let two_channels = amr(b"#!AMR_MC1.0\n\0\0\0\x02\x7c", 7, 32);
    let seven_one = [eac3_frame(false), eac3_frame(true)].concat().repeat(5);
    for (bytes, mime_type, expected) in [
        (au(400), "audio/basic", [8000, 2, 16, 100]),
        (au(u32::MAX), "audio/basic", [8000, 2, 16, 100]),
        (caf(), "audio/x-caf", [8000, 2, 24, 100]),
        (amr(b"#!AMR\n", 7, 32), "audio/amr", [8000, 1, 0, 15 * 160]),
        (lossless_caf(), "audio/x-caf", [8000, 2, 20, 3000]),
        (two_channels, "audio/amr", [8000, 2, 0, 8 * 160]),
        (
            amr(b"#!AMR-WB\n", 2, 33),
            "audio/amr-wb",
            [16_000, 1, 0, 15 * 320],
        ),
        (ac3_frame().repeat(5), "audio/ac3", [48_000, 6, 0, 5 * 1536]),
        (
            eac3_frame(false).repeat(5),
            "audio/eac3",
            [48_000, 6, 0, 5 * 1536],
        ),
        (seven_one, "audio/eac3", [48_000, 8, 0, 5 * 1536]),
        (true_audio(), "audio/tta", [44_100, 2, 16, 22_050]),
        (dsf(), "audio/x-dsf", [2_822_400, 1, 1, 28_224]),
        (dsdiff(), "audio/x-dff", [2_822_400, 2, 1, 7056]),
    ] {
        assert_eq!(shape(&measured(&bytes, mime_type)), expected, "{mime_type}");
    }
}

#[test]
#[cfg(feature = "rare-audio")]
fn measures_the_formats_that_lofty_reads() {
    for (bytes, mime_type, bits) in [
        (wavpack(), "audio/x-wavpack", 16),
        (monkeys_audio(), "audio/x-ape", 16),
        (musepack(), "audio/x-musepack", 0),
    ] {
        let report = measured(&[bytes, ape_with("Title", "Bells")].concat(), mime_type);
        assert_eq!(
            (shape(&report), milliseconds(&report), title(&report)),
            ([44_100, 2, bits, 0], 500, "Bells")
        );
    }
    assert_finding(
        &examine("unnamed", &monkeys_audio()[..60]),
        Verdict::NotChecked,
        "file.unsupported",
    );
}

#[test]
#[cfg(feature = "rare-audio")]
fn counts_the_channels_and_samples_that_a_wavpack_header_does_not_state() {
    let block = |is_first| wavpack_block(u32::MAX.into(), is_first, !is_first);
    let piped = [block(true), block(false)].concat().repeat(2);
    assert_eq!(
        shape(&measured(&piped, "audio/x-wavpack")),
        [44_100, 4, 16, 44_100]
    );
}

#[test]
fn reads_their_titles() {
    assert_eq!(title(&measured(&caf(), "audio/x-caf")), "Bells");
    assert_eq!(title(&measured(&dsf(), "audio/x-dsf")), "Bells");
    // Nor do frames of MPEG audio further on make it an MP3.
    let tagged = [id3v2(3, b"\0Bells", 0), true_audio(), frames(5)].concat();
    assert_eq!(title(&measured(&tagged, "audio/tta")), "Bells");
}

#[test]
fn a_cut_shows_where_the_header_states_a_length() {
    for bytes in [au(400), caf(), dsf(), dsdiff()] {
        assert_damaged(&bytes[..bytes.len() - 50], "audio.cut-short");
    }
}

#[test]
fn a_mark_or_a_name_alone_is_not_enough() {
    for text in [
        ".snd files hold audio.\n",
        "MAC addresses follow.\n",
        "DSD is one bit deep.\n",
        "TTA1 and TTA2\n",
    ] {
        assert_eq!(
            examine("unnamed", text.as_bytes()).identity().mime_type(),
            "text/plain"
        );
    }
    let one_frame = [ac3_frame(), vec![0x81; 300]].concat();
    assert!(examine("unnamed", &one_frame).audio().is_none());
    assert_eq!(
        examine("a.wv", &[0x81, 0].repeat(200)).verdict(),
        Verdict::NotChecked
    );
}

#[test]
fn a_bare_tag_is_not_a_damaged_mp3() {
    let tag = id3v2(4, b"\0Bells", 30);
    for bytes in [tag.clone(), [tag.clone(), id3v1()].concat()] {
        assert!(measured(&bytes, "application/x-id3").audio().is_none());
    }
    assert_finding(
        &examine("a.mp3", &tag),
        Verdict::NotChecked,
        "file.misnamed",
    );
    for (name, format) in [("a.id3", "ID3 Tag"), ("unnamed", "MPEG 1/2 Audio Layer 3")] {
        let report = examine(name, &tag[..30]);
        assert_finding(&report, Verdict::Damaged, "audio.tag-cut-short");
        assert_eq!(report.identity().format(), format);
    }
}
