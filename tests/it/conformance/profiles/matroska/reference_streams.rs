//! Streams of 14x6 pixels that FFmpeg 5.1 made of its test pattern: a check of the decoder against another encoder.

use fits::conformance::Conformance;

use super::{broken, check};
use crate::samples::video::matroska::{Matroska, block, ffv1_track};

/// 4:2:0 in four slices with no CRCs and the large context model: the record, a keyframe and a frame after it.
const GOLOMB_VERSION_3: &[&str] = &[
    "562b84d19c052f413c6026e95c376f5d1b76979d3ac9c420431e8b9f5520512f4ef8a1683bdb23950c74",
    "f4c197140003b8010000943e98006a082250004b0a0070003130002f80700065000302d0004600050000cda00120030401c2\
    1a43027c8e18e000003937dc697a0003e8145c002e248000b40cf24802018000e4000e660009a00030eea0008400701e0471\
    d12650002c001200000030963d2cf000036802ec92e038668002b8028001480a000761a60518a3a0002fc006018113802801\
    40105720d74e00078100c00000320dca764d00036b000248004dc9000ca0004b24aa164c001d00070091004143409f0003c8\
    28029600000028",
    "754197141015ac2d480da295a9a3ccba40a088b9cfd148c8b598b6e39d1f90b66bcd242400002437dc697a11abb4025a8b30\
    b55e60888ac6069a561932ec610b9bc02a6a00001d963d2cf00d88d9f6fa24a202624d921142d9edc12d70a314932e489720\
    d6ca4ae6000000220dca764d0da232047539cf55bbeb3b8123a649644654ccd1e4fe00001a",
];

/// 16-bit grey, with its own state transitions.
const RANGE_VERSION_1: &[&str] = &[
    "",
    "89375d2074906d7640e9ae3a38dd07acb806161ee22d5606892adbd8aff6042e6eed96633d37a49d4475a937b44a972fcb66\
    b5ec99612a0f39be54c59083de0bd9273072c3e40b17e91ccad2ec8910f73d71a24fcb2396793ebebaf0886280408cae255a\
    f848656248fa0f26eb3ab9e3c098d64c81408177b9360e1ea6ec1ceba27106f50b030c50a66d49643e6f428635122e7137e1\
    61d45482990ef0b0bd45fe498ecef11a1c8100000003d803329e968e85e5c038be7c1781badfe695f4267905de6914c17d9d\
    6ca6687d696dd76ec75dd539ddc379eec359e0f1ac5ee27995ee0d9bb76ce283731ecb3604336b3b4bf846b69e0edf5995ff\
    25fa3b02b398ef117dc36b674c70ce65fb0e09674fd623895ba8e66c66437b0c5a4a6560fbd8646756e942f6646b29ce74dd\
    a6a245a28f64ea47fbca4ffbb6404aefd6c4414730f77cb33de4fe36055861214f77b5f3d666c5e6708679951e8397e2c3f3\
    0fb8832c",
];

/// Golomb-Rice coded.
const RGBA_VERSION_0: &[&str] = &[
    "",
    "e50e6f5d1b7beb47f15fa4e4b8eab0212e5c00021401600029d01c8000a7eca20014f000328180035b1449a00104be7e87f7\
    808f746e84a30000e78cef0078001f195ff83dc0005303834c00200135389816504924e79240d5273c0380014c00a0006800\
    019080042801c000620003080050b500181a0000e40380017a001be40c000298d6a0700031c00029fc00014030001c2c3802\
    8028084993e55702ce05257f80011c3800e00200113f60000b280106a4007105800002b4894220070ee00160000a00200017\
    3cf9429ce181773d940a197b581cbb81675c",
];

/// `alter` is applied to the last frame.
fn file(stream: &[&str], alter: fn(&mut Vec<u8>)) -> Vec<u8> {
    let unhex = |text: &&str| {
        (0..text.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&text[at..at + 2], 16).unwrap())
            .collect()
    };
    let mut parts: Vec<Vec<u8>> = stream.iter().map(unhex).collect();
    alter(parts.last_mut().unwrap());
    let blocks = parts[1..]
        .iter()
        .map(|frame| block(1, 0, 0, frame))
        .collect();
    Matroska {
        tracks: vec![ffv1_track(&parts[0], (14, 6))],
        blocks,
        ..Matroska::default()
    }
    .build()
}

#[test]
fn every_coder_decodes_to_the_exact_end_of_its_slices() {
    for stream in [GOLOMB_VERSION_3, RANGE_VERSION_1, RGBA_VERSION_0] {
        let report = check(&file(stream, |_| {}));
        assert!(
            report.conformance() == Conformance::Conforms && report.notes.is_empty(),
            "{report:#?}"
        );
    }
}

#[test]
fn damage_that_no_crc_covers_is_found_by_decoding() {
    assert_eq!(
        broken(&file(GOLOMB_VERSION_3, |frame| frame[6..10].fill(0))),
        ["ffv1-slice-content"]
    );
    for stream in [RANGE_VERSION_1, RGBA_VERSION_0] {
        assert_eq!(
            broken(&file(stream, |frame| frame.truncate(frame.len() - 20))),
            ["ffv1-slice-content"]
        );
    }
}

#[test]
fn bytes_left_over_in_a_frame_of_an_early_version_are_a_breach() {
    for stream in [RANGE_VERSION_1, RGBA_VERSION_0] {
        assert_eq!(
            broken(&file(stream, |frame| frame.extend([0; 5]))),
            ["ffv1-frame-end"]
        );
    }
}
