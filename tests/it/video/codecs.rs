use super::{assert_damaged, audio, picture, sound_report, without_validation};
use crate::samples::audio::{flipped, position};
use crate::samples::video::avi::{Avi, bitmap_info};
use crate::samples::video::codecs::*;
use crate::samples::video::ffv1;
use crate::samples::video::from_hex;
use crate::samples::video::mp4::{Track, aac_entry, atom, audio_entry, movie, picture_entry};

#[test]
fn reads_the_first_frame_where_the_container_is_silent() {
    for (code, header, wanted) in [
        (
            b"H264",
            AVC_422_STREAM,
            "AVC High 4:2:2@L1.1 160x120 10 4:2:2 YUV Progressive - 4:3",
        ),
        (
            b"mpg1",
            MPEG_1_FRAME,
            "MPEG Video - 160x120 8 4:2:0 YUV Progressive - 4:3",
        ),
        (
            b"XVID",
            MPEG_4_FRAME,
            "MPEG-4 Visual Simple@L1 160x120 8 4:2:0 YUV Progressive - 4:3",
        ),
        (
            b"VP80",
            VP8_FRAME,
            "VP8 - 160x120 8 4:2:0 YUV Progressive - 4:3",
        ),
        (
            b"VP90",
            VP9_FRAME,
            "VP9 0 160x120 8 4:2:0 YUV Progressive - 4:3",
        ),
        (
            b"AVdh",
            VC3_FRAME,
            "VC-3 RI@LB 160x120 8 4:2:2 YUV Progressive - 4:3",
        ),
        (
            b"MJPG",
            JPEG_FRAME,
            "JPEG - 160x120 8 4:2:2 YUV Interlaced - 4:3",
        ),
        (
            b"mjp2",
            JPEG_2000_FRAME,
            "JPEG 2000 - 160x120 10 4:2:2 YUV - - 4:3",
        ),
        (b"MPNG", PNG_FRAME, "PNG - 160x120 16 - RGBA - - 4:3"),
        (b"\0\0\0\0", "", "RGB - 160x120 8 - RGB - - 4:3"),
        (b"WXYZ", "", "WXYZ - 160x120 - - - - - 4:3"),
    ] {
        assert_eq!(
            picture(&sound_report(
                "a.avi",
                &Avi::of(code, &[], frame(header, 60)).build()
            )),
            wanted
        );
    }
}

#[test]
fn reads_configuration_records() {
    for (code, kind, record, wanted) in [
        (
            b"avc1",
            b"avcC",
            AVC_INTERLACED_RECORD,
            "AVC High@L2.1 160x120 8 4:2:0 YUV MBAFF - 4:3",
        ),
        (
            b"hvc1",
            b"hvcC",
            HEVC_RECORD,
            "HEVC Main 10@L1@Main 160x120 10 4:2:0 YUV Progressive - 4:3",
        ),
        (
            b"av01",
            b"av1C",
            AV1_RECORD,
            "AV1 Main@L2.0 160x120 8 4:2:0 YUV Progressive - 4:3",
        ),
    ] {
        let mut track = Track {
            entry: picture_entry(code, &atom(kind, &[&from_hex(record)])),
            ..Track::avc()
        };
        if code == b"av01" {
            track.samples.fill(b"\x32\x04tile".to_vec());
        }
        assert_eq!(
            picture(&sound_report("a.mp4", &movie(b"isom", &[track], &[]))),
            wanted
        );
    }
}

#[test]
fn an_audio_codec_s_header_corrects_the_container() {
    let configured =
        |code, kind, config: &str| audio_entry(code, &atom(kind, &[&[0; 4], &from_hex(config)]));
    for (entry, header, wanted) in [
        (
            aac_entry(&[0x12, 0x30]),
            "21",
            "AAC LC 44100 6 - Front: L C R, Side: L R, LFE",
        ),
        (
            aac_entry(&[0x2b, 0x92, 0x08, 0x00]),
            "21",
            "AAC LC SBR 44100 2 - Front: L R",
        ),
        (
            aac_entry(&[0x13, 0x88, 0x56, 0xe5, 0xa0]),
            "21",
            "AAC LC SBR 44100 1 - Front: C",
        ),
        (
            configured(
                b"alac",
                b"alac",
                &ALAC_CONFIG.replace("0010280a", "0018280a"),
            ),
            "20",
            "ALAC 48000 2 24 -",
        ),
        (
            configured(b"fLaC", b"dfLa", FLAC_BLOCKS),
            "",
            "FLAC 48000 2 16 Front: L R",
        ),
        (
            audio_entry(b"ac-3", &[]),
            AC3_FRAME,
            "AC-3 48000 2 - Front: L R",
        ),
        (
            audio_entry(b"ec-3", &[]),
            EAC3_FRAME,
            "E-AC-3 48000 2 - Front: L R",
        ),
        (audio_entry(b"samr", &[]), "3c", "AMR 8000 1 - -"),
        (
            audio_entry(b".mp3", &[]),
            "fffb90c0",
            "MPEG Audio 44100 1 - -",
        ),
    ] {
        let file = movie(
            b"isom",
            &[Track::avc(), Track::audio(entry, frame(header, 40))],
            &[],
        );
        assert_eq!(audio(&without_validation("a.mp4", &file)), wanted);
    }
}

#[test]
fn the_slices_of_ffv1_are_checked_in_avi_and_quicktime() {
    let (record, size) = (
        ffv1::Record::default().build(),
        (ffv1::WIDTH as u32, ffv1::HEIGHT as u32),
    );
    let avi = Avi {
        format: bitmap_info(b"FFV1", size, &record),
        frame: ffv1::frame(),
        ..Avi::default()
    }
    .build();
    let mov = movie(
        b"qt  ",
        &[Track::pictures(
            picture_entry(b"FFV1", &atom(b"glbl", &[&record])),
            ffv1::frame(),
        )],
        &[],
    );
    for file in [avi, mov] {
        assert!(picture(&sound_report("master", &file)).contains(" 10 4:2:2 YUV "));
        let frame = position(&file, &ffv1::frame());
        assert_damaged("master", &flipped(file, frame + 10), "ffv1.slice-crc");
    }
}
