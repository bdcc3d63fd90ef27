use md5::{Digest, Md5};

use super::*;
use crate::samples::audio::flac::Flac;
use crate::samples::audio::{aac, mp3, ogg};

fn deep(bytes: &[u8]) -> FitsOutput {
    let fits = Fits::builder().deep(true).build().unwrap();
    fits.examine_bytes("unnamed", bytes).unwrap()
}

#[track_caller]
fn depth(bytes: &[u8]) -> Depth {
    let report = deep(bytes);
    assert_sound(&report);
    report.depth().unwrap()
}

#[track_caller]
fn assert_only_decoding_finds(bytes: &[u8], code: &str) {
    clean(bytes);
    assert_finding(&deep(bytes), Verdict::Damaged, code);
}

#[test]
fn each_codec_reaches_its_depths() {
    for (bytes, by_default, when_deep) in [
        (Flac::default().build(), Depth::Checksums, Depth::Decoded),
        (mp3::mp3(), Depth::Checksums, Depth::Decoded),
        (
            mp3::frame_of([0xff, 0xfd, 0x14, 0xc0], 96).repeat(6),
            Depth::Structure,
            Depth::Decoded,
        ),
        (aac::adts(9), Depth::Structure, Depth::Decoded),
        (
            [ogg::vorbis(1), ogg::vorbis(2)].concat().concat(),
            Depth::Checksums,
            Depth::Decoded,
        ),
        (ogg::flac().concat(), Depth::Checksums, Depth::Decoded),
        (ogg::opus().concat(), Depth::Checksums, Depth::Checksums),
    ] {
        assert_eq!(
            (clean(&bytes).depth(), depth(&bytes)),
            (Some(by_default), when_deep)
        );
    }
}

#[test]
fn flac_is_held_to_its_md5() {
    // The left channel adds each residual to the sample before it, and the right is 7 less.
    let mut left = vec![1000i16];
    for index in 0..31 {
        let folded = (index % 3) << 3 | index & 7;
        left.push(left[index as usize] + (folded >> 1 ^ -(folded & 1)));
    }
    let samples: Vec<_> = left
        .iter()
        .flat_map(|left| [*left, left - 7])
        .flat_map(i16::to_le_bytes)
        .collect();
    let with_md5 = |md5| {
        Flac {
            md5,
            ..Flac::default()
        }
        .build()
    };
    assert_eq!(
        depth(&with_md5(Md5::digest(samples.repeat(4)).into())),
        Depth::Decoded
    );
    assert_only_decoding_finds(&with_md5(Md5::digest(&samples).into()), "flac.md5");
}

#[test]
fn decoding_finds_what_the_structure_hides() {
    // Scale factors that take more bits than the whole granule has.
    let overrun = [mp3::frames(3), mp3::frame_with(170, 8, 15), mp3::frames(3)].concat();
    assert_only_decoding_finds(&overrun, "audio.undecodable");

    let no_spectrum = aac::frame(&[aac::pair_start(30), vec![(8, 100), (4, 11), (5, 30)]].concat());
    assert_only_decoding_finds(&aac::adts_around(no_spectrum), "audio.undecodable");

    let mut pages = ogg::vorbis(1);
    pages[3] = ogg::page(
        1,
        3,
        ogg::CONTINUED | ogg::LAST,
        44_100,
        &[&[4; 9], &[7; 40]],
    );
    assert_only_decoding_finds(&pages.concat(), "audio.undecodable");
}

#[test]
fn what_the_decoder_lacks_lowers_the_depth() {
    let free_format = mp3::frame_of([0xff, 0xfb, 0x04, 0xc0], 123).repeat(6);
    let mut excerpt = mp3::frames(6);
    excerpt[4] = 0x20; // The first frame starts 64 bytes back.
    let two_blocks = aac::adts_frame(2, &[aac::silent_frame(), aac::silent_frame()]).repeat(4);
    let surround = aac::adts_frame(6, &[aac::silent_frame()]).repeat(4);
    for bytes in [free_format, excerpt, two_blocks, surround] {
        assert_eq!(depth(&bytes), Depth::Structure);
    }
}

#[test]
fn a_few_bytes_of_codebooks_cannot_take_gigabytes() {
    let codebook = b"BCV\x20\0\0\0\x02";
    let setup = [&b"\x05vorbis\0"[..], &codebook.repeat(9)].concat();
    let comments = [b"\x03vorbis", &samples::audio::comments(&[])[..], &[1]].concat();
    let mut pages = ogg::vorbis(1);
    pages[1] = ogg::page(1, 1, 0, 0, &[&comments, &setup]);
    assert_finding(&deep(&pages.concat()), Verdict::NotChecked, "file.limit");
}

#[test]
fn decoding_stops_short_of_the_limit_on_inflation() {
    let limits = [("inflated_bytes", 1_100_000), ("inflation_ratio", 0)];
    let report = crate::support::examine_within(&limits, true, &aac::adts(300));
    assert_finding(&report, Verdict::Sound, "file.frames-not-decoded");
    assert_eq!(report.findings().len(), 1);
    assert_eq!(report.depth(), Some(Depth::Structure));
}
