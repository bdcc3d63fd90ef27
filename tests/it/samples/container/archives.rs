//! tar and gzip files.

use super::{deflate, fields, put};

pub fn tar(files: &[(&str, &[u8])]) -> Vec<u8> {
    let entries = files.iter().flat_map(|(name, data)| {
        tar_entry(name, if name.ends_with('/') { b'5' } else { b'0' }, data)
    });
    entries.chain([0; 1024]).collect()
}

pub fn tar_entry(name: &str, kind: u8, data: &[u8]) -> Vec<u8> {
    let mut entry = vec![0; 512];
    put(&mut entry, 0, name.as_bytes());
    put(
        &mut entry,
        100,
        format!(
            "0000644 0000000 0000000 {:011o}\0{:011o}\0",
            data.len(),
            1_500_000_000
        )
        .as_bytes(),
    );
    entry[156] = kind;
    put(&mut entry, 257, b"ustar\x0000");
    seal_tar_header(&mut entry);
    entry.extend(data);
    entry.resize(entry.len().next_multiple_of(512), 0);
    entry
}

pub fn seal_tar_header(header: &mut [u8]) {
    put(header, 148, &[b' '; 8]);
    let sum: u32 = header[..512].iter().map(|byte| u32::from(*byte)).sum();
    put(header, 148, format!("{sum:06o}\0").as_bytes());
}

/// One member, made on Unix on 14 July 2017.
pub fn gzip(name: &str, data: &[u8]) -> Vec<u8> {
    let header = fields(&[
        (0x8B1F, 2),
        (8, 1),
        (8, 1),
        (1_500_000_000, 4),
        (0, 1),
        (3, 1),
    ]);
    let trailer = fields(&[(crc32fast::hash(data) as usize, 4), (data.len(), 4)]);
    [&header[..], name.as_bytes(), &[0], &deflate(data), &trailer].concat()
}
