//! bzip2, xz, LZMA and Zstandard files.

use std::io::Write;

use lzma_rust2::{CheckType, LzmaOptions, LzmaWriter, XzOptions, XzWriter};

pub fn bzip2(data: &[u8]) -> Vec<u8> {
    let mut writer = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    writer.write_all(data).unwrap();
    writer.finish().unwrap()
}

pub fn xz(data: &[u8]) -> Vec<u8> {
    xz_with(CheckType::Crc64, data)
}

pub fn xz_with(check: CheckType, data: &[u8]) -> Vec<u8> {
    let mut options = XzOptions::with_preset(0);
    options.set_check_sum_type(check);
    let mut writer = XzWriter::new(Vec::new(), options).unwrap();
    writer.write_all(data).unwrap();
    writer.finish().unwrap()
}

/// Five bytes of properties, eight of size, and the data.
pub fn lzma(data: &[u8]) -> Vec<u8> {
    let (options, size) = (LzmaOptions::with_preset(0), Some(data.len() as u64));
    let mut writer = LzmaWriter::new_use_header(Vec::new(), &options, size).unwrap();
    writer.write_all(data).unwrap();
    writer.finish().unwrap()
}

/// One frame, with a checksum.
pub fn zstd(data: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(data, ruzstd::encoding::CompressionLevel::Fastest)
}
