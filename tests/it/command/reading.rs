//! A large file is read once, for its digest and its checks together.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use fits::{Checksum, FitsOutput, Verdict};
use md5::{Digest, Md5};

use crate::samples::image::png;
use crate::samples::pdf::Pdf;
use crate::samples::video::matroska::{KEYFRAME, Matroska, block, pcm_track};
use crate::support::{assert_finding, assert_sound, command};

/// Twice what is kept in memory.
const MEBIBYTES: usize = 40;

/// The report, after asserting that it has the true MD5 and that little was read twice.
#[track_caller]
fn examine_once(name: &str, bytes: &[u8]) -> FitsOutput {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    // The open list keeps the process there to be asked.
    let mut child = command(folder.path())
        .args(["--format", "jsonl", "--files-from", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    writeln!(child.stdin.as_ref().unwrap(), "{name}").unwrap();
    let mut line = String::new();
    BufReader::new(child.stdout.as_mut().unwrap())
        .read_line(&mut line)
        .unwrap();
    let counters = std::fs::read_to_string(format!("/proc/{}/io", child.id())).unwrap();
    assert!(child.wait().unwrap().success());

    let read: usize = counters.split_whitespace().nth(1).unwrap().parse().unwrap();
    assert!(read * 100 <= bytes.len() * 115, "{read} of {}", bytes.len());
    let report = FitsOutput::from_json(line).unwrap();
    let md5 = data_encoding::HEXLOWER.encode(&Md5::digest(bytes));
    assert_eq!(report.checksum(Checksum::Md5), Some(&*md5));
    report
}

fn stored(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::none());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_png_of_one_chunk() {
    let rows = [vec![0], vec![9; 1 << 20]].concat().repeat(MEBIBYTES);
    let header = png::header([1 << 20, MEBIBYTES], 8, 0, 0);
    let mut file = png::file(&[header, png::chunk(b"IDAT", &stored(&rows))]);
    assert_sound(&examine_once("a.png", &file));
    let last_of_crc = file.len() - 13;
    file[last_of_crc] ^= 1;
    assert_finding(
        &examine_once("a.png", &file),
        Verdict::Damaged,
        "png.bad-crc",
    );
}

#[test]
fn a_matroska_file_of_one_cluster() {
    let blocks = (0..MEBIBYTES).map(|time| block(2, time as i16, KEYFRAME, &vec![7; 1 << 20]));
    let movie = Matroska {
        tracks: vec![pcm_track()],
        blocks: blocks.collect(),
        ..Matroska::default()
    };
    let mut file = movie.with_segment(&movie.content());
    assert_sound(&examine_once("a.mka", &file));
    file[3 << 20] ^= 1;
    assert_finding(
        &examine_once("a.mka", &file),
        Verdict::Damaged,
        "matroska.crc",
    );
}

#[test]
fn a_pdf_whose_objects_are_visited_before_its_pictures() {
    let entries = "/Subtype/Image/Width 512/Height 512/BitsPerComponent 8/ColorSpace/DeviceGray/Filter/FlateDecode";
    let data = stored(&vec![9; 512 * 512]);
    let pdf = (0..4 * MEBIBYTES as u32).fold(Pdf::one_page(), |pdf, index| {
        pdf.with_object(10 + index, entries, &data)
    });
    assert_sound(&examine_once("a.pdf", &pdf.with_table()));
}
