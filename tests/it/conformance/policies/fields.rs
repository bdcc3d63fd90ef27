//! MediaInfo's fields, with the values that MediaInfo gives for such files.

use fits::conformance::Conformance::{Conforms, Fails, Undecided};

use super::{Scratch, assert_rules};
use crate::samples::image::{simple, tiff};
use crate::samples::video::matroska::{self, Matroska, element, master, number};
use crate::samples::video::mp4::{self, atom};
use crate::samples::video::{codecs, ffv1};

/// Each field has its value, and no other; an empty one stands for a field that the file lacks.
#[track_caller]
fn assert_values(name: &str, file: Vec<u8>, values: &[(&str, &str)]) {
    let scratch = Scratch::new();
    scratch.write(name, file);
    for &(field, value) in values {
        let cases = match value {
            "" => [
                (field, "must not exist", "", Conforms),
                (field, "exists", "", Fails),
            ],
            _ => [(field, "=", value, Conforms), (field, "=", "other", Fails)],
        };
        assert_rules(&scratch, name, &cases);
    }
}

/// With primaries of 525 lines, BT.709's transfer, an unspecified matrix and the broadcast range.
pub fn coloured_matroska() -> Matroska {
    let codes = [(0x55bb, 6), (0x55ba, 1), (0x55b1, 2), (0x55b9, 1)];
    let colour = master(0x55b0, &codes.map(|(id, code)| number(id, code)));
    let video = master(
        0xe0,
        &[
            number(0xb0, ffv1::WIDTH),
            number(0xba, ffv1::HEIGHT),
            colour,
        ],
    );
    let record = element(0x63a2, &ffv1::Record::default().build());
    let mut file = Matroska::default();
    file.tracks[0] = [matroska::track(1, 1, "V_FFV1"), vec![video, record]].concat();
    file
}

/// ProRes with a description of 625 lines, oblong pixels and a narrower aperture; then PCM and a
/// time code.
pub fn described_quicktime() -> Vec<u8> {
    let aperture = [150u32, 1, 120, 1, 0, 1, 0, 1].map(u32::to_be_bytes);
    let boxes = [
        atom(b"colr", &[b"nclc", &[0, 5, 0, 1, 0, 6]]),
        atom(b"pasp", &[&[0, 0, 0, 12, 0, 0, 0, 11]]),
        atom(b"clap", &[aperture.as_flattened()]),
    ];
    let entry = mp4::picture_entry(b"ap4h", &boxes.concat());
    let mut tracks = mp4::quicktime_tracks();
    tracks[0] = mp4::Track::pictures(entry, codecs::prores_frame());
    mp4::movie(b"qt  ", &tracks, &[])
}

#[test]
fn matroska_gives_its_colours_flags_and_layout() {
    let mut file = coloured_matroska();
    file.tracks[1].push(number(0x88, 0));
    file.tracks.push(matroska::track(3, 17, "S_TEXT/UTF8"));
    let values = [
        ("Video/colour_description_present", "Yes"),
        ("Video/colour_primaries", "BT.601 NTSC"),
        ("Video/transfer_characteristics", "BT.709"),
        ("Video/matrix_coefficients", ""),
        ("Video/colour_range", "Limited"),
        ("Video/Format_Settings_SliceCount", "2"),
        ("Video/extra[1]/ErrorDetectionType", "Per slice"),
        ("Video/Compression_Mode", "Lossless"),
        ("Video/Default", "Yes"),
        ("Audio/Default", "No"),
        ("Audio/Forced", "No"),
        ("Audio/StreamOrder", "1"),
        ("Audio/Format_Settings_Sign", "Signed"),
        ("Audio/Compression_Mode", ""),
        ("Text/Format", "UTF-8"),
        ("General/TextCount", "1"),
        ("General/MenuCount", ""),
        ("General/IsStreamable", "Yes"),
        ("General/OverallBitRate_Mode", "VBR"),
        ("General/Encoded_Library", "Spool 1"),
        ("General/Encoded_Date", "2001-01-02 00:00:00 UTC"),
        ("Other/Type", ""),
    ];
    assert_values("a.mkv", file.build(), &values);
}

#[test]
fn matroska_gives_its_attachments_and_tags() {
    let attached = |name: &str| {
        let children = [
            element(0x466e, name.as_bytes()),
            element(0x4660, b"text/plain"),
            element(0x465c, b"note"),
            number(0x46ae, name.len() as u64),
        ];
        master(0x61a7, &children)
    };
    let simple = |name: &str, value: &str, inner: Vec<u8>| {
        let value = element(0x4487, value.as_bytes());
        master(0x67c8, &[element(0x45a3, name.as_bytes()), inner, value])
    };
    let tag = |target: Vec<u8>, simple| master(0x7373, &[master(0x63c0, &[target]), simple]);
    let tags = [
        tag(vec![], simple("REEL", "7", simple("SIDE", "B", vec![]))),
        tag(vec![], simple("DESCRIPTION", "Interview", vec![])),
        tag(number(0x63c5, 101), simple("CAMERA", "Bolex", vec![])),
    ];
    let file = Matroska {
        more: vec![
            master(0x1941_a469, &[attached("a.txt"), attached("log.txt")]),
            master(matroska::TAGS, &tags),
        ],
        ..Matroska::default()
    };
    let values = [
        ("General/extra[1]/Attachments", "a.txt / log.txt"),
        ("General/extra/REEL", "7"),
        ("General/extra/REEL_SIDE", "B"),
        ("General/Description", "Interview"),
        ("General/Comment", ""),
        ("General/extra/CAMERA", ""),
        ("Video/extra/CAMERA", "Bolex"),
        ("Audio/extra/CAMERA", ""),
    ];
    assert_values("a.mkv", file.build(), &values);
}

#[test]
fn quicktime_gives_its_brand_colours_and_time_code() {
    let values = [
        ("General/CodecID", "qt  "),
        ("General/IsStreamable", "No"),
        ("General/HeaderSize", "20"),
        ("General/OtherCount", "1"),
        ("Video/colour_primaries", "BT.601 PAL"),
        ("Video/matrix_coefficients", "BT.601"),
        ("Video/colour_range", ""),
        ("Video/PixelAspectRatio", "1.091"),
        ("Video/DisplayAspectRatio", "1.455"),
        ("Video/Format_Profile", "4444"),
        ("Video/Encoded_Library", "Lavc"),
        ("Video/BitRate_Mode", "CBR"),
        ("Audio/Format_Settings_Endianness", "Little"),
        ("Audio/Format_Settings_Sign", "Signed"),
        ("Other/Type", "Time code"),
        ("Other/StreamOrder", "2"),
        ("Other/TimeCode_FirstFrame", "01:00:00:00"),
    ];
    assert_values("a.mov", described_quicktime(), &values);
}

#[test]
fn images_give_their_coding() {
    let of_dpx = [
        ("General/Format", "DPX"),
        ("General/Format_Version", "2.0"),
        ("Image/Format_Compression", "Raw"),
        ("Image/Compression_Mode", "Lossless"),
        ("Image/Format_Settings_Endianness", "Big"),
        ("Image/ColorSpace", "RGB"),
        ("Image/BitDepth", "10"),
        ("Video/BitDepth", ""),
    ];
    assert_values("a.dpx", simple::dpx(), &of_dpx);
    let of_tiff = [
        ("General/ImageCount", "1"),
        ("Image/Format", "Raw"),
        ("Image/Format_Compression", ""),
        ("Image/ColorSpace", "Y"),
        ("Image/Width", "4"),
    ];
    assert_values("a.tif", tiff::file(&[tiff::gray(4, 2)]), &of_tiff);
}

#[test]
fn what_is_not_measured_is_undecided_whatever_the_operator() {
    let scratch = Scratch::new();
    scratch.write("a.mp4", mp4::mp4());
    for field in [
        "Video/Format_Settings_RefFrames",
        "Video/extra/intra_dc_precision",
        "General/Duration_String3",
        // H.264 can carry captions.
        "Text/Format",
    ] {
        let cases = ["exists", "must not exist", "!=", "<"]
            .map(|operator| (field, operator, "1", Undecided));
        assert_rules(&scratch, "a.mp4", &cases);
    }
}
