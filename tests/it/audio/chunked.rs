use fits::ByteOrder;

use md5::{Digest, Md5};

use super::*;
use crate::samples::audio::chunked::*;
use crate::samples::audio::{flipped, position};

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
        (wave(&[format(), data(), vec![0; 2]]), "riff.not-a-chunk"),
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

fn with_size(mut bytes: Vec<u8>, id: &[u8], size: &[u8]) -> Vec<u8> {
    let at = position(&bytes, id) + id.len();
    bytes[at..][..size.len()].copy_from_slice(size);
    bytes
}

#[test]
fn a_form_of_another_type_is_not_what_its_name_claims() {
    let other = chunk(b"RF64", b"AVI ");
    assert_finding(&examine("a.wav", &other), Verdict::Damaged, "wav.not-wave");
    assert_finding(
        &examine("a.aiff", &other),
        Verdict::Damaged,
        "aiff.not-aiff",
    );
}

#[test]
fn the_audio_is_held_to_an_md5_chunk_in_either_byte_order() {
    let mut md5 = Md5::digest(SAMPLES).to_vec();
    for _ in 0..2 {
        let bytes = wave(&[format(), data(), chunk(b"MD5 ", &md5)]);
        assert_eq!(clean(&bytes).depth(), Some(Depth::Checksums));
        assert_damaged(&flipped(bytes, 500), "wav.md5");
        md5.reverse();
    }
    let unfilled = wave(&[format(), chunk(b"MD5 ", &[0; 16]), data()]);
    assert_eq!(clean(&unfilled).depth(), Some(Depth::Structure));
}

#[test]
fn bytes_added_by_a_transfer_as_text_are_damage() {
    let mut samples = SAMPLES;
    (samples[100], samples[900], samples[901]) = (b'\n', b'\n', b'\n');
    let aiff = form(
        b"AIFF",
        &[
            common(2, 441, b""),
            big_chunk(b"SSND", &[&[0; 8], &samples[..]].concat()),
        ],
    );
    for bytes in [wave(&[format(), chunk(b"data", &samples)]), aiff] {
        let lines: Vec<_> = bytes.split(|byte| *byte == b'\n').collect();
        assert_damaged(&lines.join(&b"\r\n"[..]), "riff.line-ends-converted");
        assert_warned(&[bytes, vec![0; 3]].concat(), "riff.trailing-bytes");
    }
    assert_warned(&[wav(), vec![0; 3]].concat(), "riff.trailing-bytes");
}

#[test]
fn sizes_that_contradict_each_other_are_damage() {
    let small_sizes = |form: u32, data: u32| {
        with_size(
            with_size(rf64(b"RF64"), b"RF64", &form.to_le_bytes()),
            b"data",
            &data.to_le_bytes(),
        )
    };
    clean(&small_sizes(72 + 1764, 1764));
    assert_damaged(&small_sizes(72 + 1760, u32::MAX), "wav.ds64-contradicted");
    assert_damaged(&small_sizes(u32::MAX, 1760), "wav.ds64-contradicted");

    let with_extra_size = |tag, bits| {
        let fields = [format_fields(tag, 1, 4, bits), vec![99, 0]].concat();
        wave(&[chunk(b"fmt ", &fields), data()])
    };
    assert_damaged(&with_extra_size(3, 32), "wav.format-extra-size");
    clean(&with_extra_size(1, 32));
    assert_damaged(
        &wave(&[chunk(b"fmt ", &format_fields(2, 1, 0, 4)), data()]),
        "wav.format",
    );

    let long = big_chunk(b"SSND", &[0; 80_000]);
    assert_damaged(
        &form(b"AIFF", &[common(2, 441, b""), long]),
        "aiff.sample-count-exceeded",
    );
}

#[test]
fn a_file_written_to_a_pipe_is_measured_and_says_so() {
    let piped_wav = |form: u32, data: u32| {
        with_size(
            with_size(wav(), b"RIFF", &form.to_le_bytes()),
            b"data",
            &data.to_le_bytes(),
        )
    };
    let piped_aiff = |size: u32, frames| {
        let bytes = form(b"AIFF", &[common(2, frames, b""), ssnd()]);
        with_size(
            with_size(bytes, b"FORM", &size.to_be_bytes()),
            b"SSND",
            &size.to_be_bytes(),
        )
    };
    for bytes in [
        piped_wav(0, 0),
        piped_wav(u32::MAX, u32::MAX),
        piped_wav(0x7fff_f024, 0x7fff_f000),
        with_size(rf64(b"RF64"), b"ds64\x1c\0\0\0", &[0; 24]),
        piped_aiff(0, 0),
        piped_aiff(0x7f00_0050, 0x1fc0_0000),
    ] {
        let report = examine("unnamed", &bytes);
        assert_eq!(
            (report.verdict(), codes(&report), shape(&report)),
            (
                Verdict::Damaged,
                vec!["riff.sizes-not-filled-in"],
                [44_100, 2, 16, 441]
            )
        );
    }
}

#[test]
fn audio_after_an_empty_header_is_measured() {
    let aiff = form(b"AIFF", &[common(2, 0, b""), big_chunk(b"SSND", &[0; 8])]);
    let wav = wave(&[format(), chunk(b"data", &[])]);
    for (header, code) in [
        (wav, "wav.header-unfinished"),
        (aiff, "aiff.header-unfinished"),
    ] {
        let report = examine("unnamed", &[&header[..], &SAMPLES].concat());
        assert_eq!((codes(&report), shape(&report)[3]), (vec![code], 441));
    }
}

#[test]
fn zeros_after_the_stated_end_are_not_audio() {
    let mut padded = [wave(&[format(), data()]), vec![0; 100_000]].concat();
    assert_warned(&padded, "riff.trailing-bytes");
    *padded.last_mut().unwrap() = 1;
    assert_damaged(&padded, "wav.header-unfinished");
}
