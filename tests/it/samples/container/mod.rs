//! Archives and compound files.

pub mod archives;
pub mod compressed;
pub mod iso9660;
pub mod ole2;
pub mod seven_zip;
pub mod web;
pub mod zip;

use super::Sample;

/// Some files to put in an archive.
pub const FILES: [(&str, &[u8]); 4] = [
    ("notes/", b""),
    ("notes/first.txt", b"The first note, which is plain text.\n"),
    (
        "notes/second.txt",
        b"The second note, which is plain text as well.\n",
    ),
    ("letter.rtf", b"{\\rtf1\\ansi Dear reader}"),
];

pub fn all() -> Vec<Sample> {
    vec![
        ("sample.zip", zip::zip(&FILES)),
        (
            "sample64.zip",
            zip::Writer {
                zip64: true,
                descriptors: true,
                ..Default::default()
            }
            .write(&FILES),
        ),
        ("sample.tar", archives::tar(&FILES)),
        ("sample.txt.gz", archives::gzip("sample.txt", FILES[1].1)),
        (
            "sample.tar.gz",
            archives::gzip("sample.tar", &archives::tar(&FILES)),
        ),
        ("sample.txt.bz2", compressed::bzip2(FILES[1].1)),
        ("sample.tar.xz", compressed::xz(&archives::tar(&FILES))),
        ("sample.txt.zst", compressed::zstd(FILES[1].1)),
        ("sample.txt.lzma", compressed::lzma(FILES[1].1)),
        (
            "sample-lzma.zip",
            zip::Writer {
                method: Some(14),
                ..Default::default()
            }
            .write(&FILES),
        ),
        ("sample.7z", seven_zip::Writer::default().write(&FILES)),
        (
            "sample.iso",
            iso9660::image(iso9660::Names::RockRidge, &FILES[1..]),
        ),
        ("sample.warc", web::crawl().concat()),
        ("sample.warc.gz", web::gzip_each(&web::crawl())),
        // The specification puts a line feed before each record, so none is due after the last.
        (
            "sample.arc",
            web::arc().concat().strip_suffix(b"\n").unwrap().to_vec(),
        ),
        ("sample.wacz", web::wacz(&web::gzip_each(&web::crawl()))),
    ]
}

/// Little-endian integers, each with its width in bytes.
pub fn fields(fields: &[(usize, usize)]) -> Vec<u8> {
    fields
        .iter()
        .flat_map(|(value, width)| (*value as u64).to_le_bytes().into_iter().take(*width))
        .collect()
}

/// Overwrites bytes.
pub fn put(bytes: &mut [u8], at: usize, new: &[u8]) {
    bytes[at..at + new.len()].copy_from_slice(new);
}

pub fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn deflate(data: &[u8]) -> Vec<u8> {
    let mut encoder =
        flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, data).unwrap();
    encoder.finish().unwrap()
}
