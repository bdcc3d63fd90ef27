use fits::ByteOrder;

use super::*;
use crate::samples::audio::chunked::*;

#[test]
fn measures_wav() {
    let report = clean(&wav());
    let audio = audio(&report);
    assert_eq!(
        (shape(&report), milliseconds(&report), title(&report)),
        ([44_100, 2, 16, 441], 10, "Café")
    );
    assert_eq!(
        [
            audio.block_align.value(),
            audio.word_size.value(),
            audio.offset.value()
        ],
        [Some(&4), Some(&2), Some(&86)]
    );
    assert_eq!(
        audio.audio_data_encoding.value().unwrap(),
        "PCM audio in integer format"
    );
    assert_eq!(audio.software.value().unwrap(), "Lathe 2");
}

#[test]
fn reads_the_broadcast_extension() {
    let report = clean(&bwf());
    assert_eq!(audio(&report).time.value(), Some(&172_800_000));
    assert_eq!(
        report.file_info().created.value().unwrap().to_string(),
        "2021-03-04T05:06:07"
    );
}

#[test]
fn looks_behind_the_extensible_format() {
    let guid = b"\x01\0\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
    let fields = [
        &format_fields(0xfffe, 1, 4, 32)[..],
        &[22, 0, 24, 0, 4, 0, 0, 0],
        guid,
    ]
    .concat();
    let report = clean(&wave(&[chunk(b"fmt ", &fields), data()]));
    assert_eq!(
        (shape(&report), audio(&report).word_size.value()),
        ([44_100, 1, 24, 441], Some(&4))
    );
}

#[test]
fn compressed_wav_takes_its_length_from_the_fact_chunk() {
    let chunks = [
        chunk(b"fmt ", &format_fields(2, 1, 256, 4)),
        chunk(b"fact", &4410u32.to_le_bytes()),
        data(),
    ];
    assert_eq!(milliseconds(&clean(&wave(&chunks))), 100);
}

#[test]
fn rf64_and_bw64_take_their_sizes_from_ds64() {
    for id in [b"RF64", b"BW64"] {
        let report = clean(&rf64(id));
        assert_eq!(
            (report.identity().format(), shape(&report)),
            ("WAVE RF64", [44_100, 2, 16, 441])
        );
    }
    assert_damaged(&[b"RF64", &wav()[4..]].concat(), "wav.ds64-missing");
}

#[test]
#[cfg(unix)]
fn measures_a_file_beyond_four_gigabytes() {
    use std::io::Write;
    let (header, len) = (rf64_header(b"RF64", 5 << 30), 5 << 30);
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&header).unwrap();
    file.as_file().set_len(header.len() as u64 + len).unwrap();
    let report = Fits::builder()
        .checksums([])
        .build()
        .unwrap()
        .examine(file.path())
        .unwrap();
    assert_eq!(
        (report.verdict(), shape(&report)[3]),
        (Verdict::Sound, len / 4)
    );
}

#[test]
fn finds_damage_in_wav() {
    let with_format = |channels, align, bits| {
        wave(&[
            chunk(b"fmt ", &format_fields(1, channels, align, bits)),
            data(),
        ])
    };
    let cases = [
        (wave(&[format()]), "wav.chunk-missing"),
        (wave(&[data()]), "wav.chunk-missing"),
        (wave(&[data(), format()]), "wav.data-before-format"),
        (wave(&[format(), data(), data()]), "wav.chunk-repeated"),
        (
            wave(&[format(), chunk(b"bext", &[0; 400]), data()]),
            "wav.chunk-too-short",
        ),
        (
            wave(&[format(), chunk(b"cue ", &[2, 0, 0, 0]), data()]),
            "wav.chunk-too-short",
        ),
        (with_format(0, 4, 16), "wav.format"),
        (with_format(2, 3, 16), "wav.format"),
        (with_format(2, 4, 0), "wav.format"),
        (
            wave(&[format(), data(), chunk(b"a\x07bc", &[])]),
            "riff.not-a-chunk",
        ),
        (wave(&[format(), data(), vec![0; 2]]), "riff.leftover-bytes"),
        (
            wave(&[format(), data()[..100].to_vec()]),
            "riff.chunk-overruns",
        ),
        (
            wave(&[format(), chunk(b"note", b"odd")[..11].to_vec(), data()]),
            "riff.pad-byte-missing",
        ),
        (
            [wave(&[format(), chunk(b"data", &[])]), SAMPLES.to_vec()].concat(),
            "wav.header-unfinished",
        ),
    ];
    cases
        .iter()
        .for_each(|(bytes, code)| assert_damaged(bytes, code));
}

#[test]
fn harmless_deviations_leave_wav_valid() {
    assert_warned(
        &[wav(), samples::audio::mp3::id3v2(3, b"\0Bells", 5000)].concat(),
        "riff.trailing-bytes",
    );
    assert_warned(
        &wave(&[format(), chunk(b"data", &SAMPLES[2..])]),
        "wav.partial-sample",
    );
    assert_warned(
        &wave(&[chunk(b"fmt ", &format_fields(1, 1, 4, 24)), data()]),
        "wav.format-derived-value",
    );
    let mut unpadded = wave(&[format(), data(), chunk(b"note", b"odd")[..11].to_vec()]);
    unpadded.pop();
    assert_warned(&unpadded, "riff.last-pad-byte-missing");
}

#[test]
fn a_cut_wav_keeps_what_is_there() {
    let report = examine("a.wav", &wav()[..86 + 400]);
    assert_finding(&report, Verdict::Damaged, "riff.cut-short");
    assert_eq!(
        (report.identity().format(), shape(&report)),
        ("Waveform Audio", [44_100, 2, 16, 100])
    );
}

#[test]
fn measures_aiff_and_its_codings() {
    let report = clean(&aiff());
    assert_eq!(
        (shape(&report), title(&report)),
        ([44_100, 2, 16, 441], "Bells")
    );
    assert_eq!(
        (
            audio(&report).offset.value(),
            audio(&report).byte_order.value()
        ),
        (Some(&68), Some(&ByteOrder::Big))
    );
    assert_eq!(
        audio(&clean(&aifc(b"sowt"))).byte_order.value(),
        Some(&ByteOrder::Little)
    );
    assert_eq!(shape(&clean(&aifc(b"ima4")))[3], 441 * 64);
    assert_eq!(
        audio(&clean(&aifc(b"MAC3")))
            .audio_data_encoding
            .value()
            .unwrap(),
        "Coded"
    );
    clean(&form(b"AIFF", &[common(2, 0, b"")]));
}

#[test]
fn finds_damage_in_aiff() {
    assert_damaged(&form(b"AIFF", &[ssnd()]), "aiff.chunk-missing");
    assert_damaged(&form(b"AIFF", &[common(2, 441, b"")]), "aiff.chunk-missing");
    assert_damaged(
        &form(b"AIFF", &[common(2, 442, b""), ssnd()]),
        "aiff.sound-too-short",
    );
    assert_damaged(
        &form(b"AIFF", &[common(0, 441, b""), ssnd()]),
        "aiff.format",
    );
    assert_damaged(
        &form(b"AIFF", &[common(2, 441, b""), ssnd(), ssnd()]),
        "aiff.chunk-repeated",
    );
    assert_damaged(
        &form(b"AIFC", &[common(2, 441, b"NONE\0\0"), ssnd()]),
        "aiff.version-missing",
    );
}
