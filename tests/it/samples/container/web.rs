//! WARC, ARC and WACZ files.

use sha1::{Digest, Sha1};

use super::archives::gzip;
use super::zip::Writer;

pub const PAGE: &[u8] = b"The text of a page on the web.\n";
pub const TARGET: &str = "WARC-Target-URI: http://example.org/page.txt\r\n";

/// A field with the SHA-1 of `data`. `which` is `Block` or `Payload`.
pub fn digest(which: &str, data: &[u8]) -> String {
    let value = data_encoding::BASE32.encode(&Sha1::digest(data));
    format!("WARC-{which}-Digest: sha1:{value}\r\n")
}

/// `fields` are whole lines, beside the four that every record has.
pub fn record(kind: &str, fields: &str, block: &[u8]) -> Vec<u8> {
    let header = format!(
        "WARC/1.0\r\nWARC-Type: {kind}\r\nWARC-Record-ID: <urn:example:{}>\r\n\
        WARC-Date: 2020-01-02T03:04:05Z\r\n{fields}Content-Length: {}\r\n\r\n",
        crc32fast::hash(block),
        block.len()
    );
    [header.as_bytes(), block, b"\r\n\r\n"].concat()
}

/// As [`record`], with a block digest.
pub fn sealed(kind: &str, fields: &str, block: &[u8]) -> Vec<u8> {
    record(kind, &format!("{fields}{}", digest("Block", block)), block)
}

pub fn http_response(fields: &str, body: &[u8]) -> Vec<u8> {
    let head =
        format!("HTTP/1.1 200 OK\r\nContent-Type: Text/Plain; charset=utf-8\r\n{fields}\r\n");
    [head.as_bytes(), body].concat()
}

/// The records of a crawl of one page.
pub fn crawl() -> Vec<Vec<u8>> {
    let http = format!("{TARGET}Content-Type: application/http\r\n");
    let payload = digest("Payload", PAGE);
    vec![
        sealed(
            "warcinfo",
            "Content-Type: application/warc-fields\r\n",
            b"software: none\r\n",
        ),
        sealed(
            "request",
            &http,
            b"GET /page.txt HTTP/1.1\r\nHost: example.org\r\n\r\n",
        ),
        sealed(
            "response",
            &format!("{http}{payload}"),
            &http_response("", PAGE),
        ),
    ]
}

pub fn gzip_each(records: &[Vec<u8>]) -> Vec<u8> {
    records.iter().flat_map(|record| gzip("", record)).collect()
}

pub fn wacz(packed_warc: &[u8]) -> Vec<u8> {
    let writer = Writer {
        stored: true,
        ..Writer::default()
    };
    writer.write(&[
        ("archive/data.warc.gz", packed_warc),
        (
            "datapackage.json",
            br#"{"profile": "data-package", "resources": []}"#,
        ),
    ])
}

/// The records of an ARC file of one page.
pub fn arc() -> Vec<Vec<u8>> {
    let record = |uri: &str, block: &[u8]| {
        let header = format!(
            "{uri} 192.0.2.1 20010203040506 text/plain {}\n",
            block.len()
        );
        [header.as_bytes(), block, b"\n"].concat()
    };
    let legend = b"1 0 Nobody\nURL IP-address Archive-date Content-type Archive-length\n";
    vec![
        record("filedesc://sample.arc", legend),
        record("http://example.org/page.txt", &http_response("", PAGE)),
    ]
}
