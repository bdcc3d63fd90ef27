//! Archives and general containers.

use super::*;

formats! {
    ZIP "ZIP Format" "application/zip" "zip";
    GZIP "GZIP Format" "application/gzip" "gz tgz gzip svgz";
    TAR "Tape Archive Format" "application/x-tar" "tar";
    BZIP2 "BZIP2 Compressed Archive" "application/x-bzip2" "bz2 tbz tbz2 bzip2";
    XZ "XZ File Format" "application/x-xz" "xz txz";
    LZMA "LZMA Compressed Data" "application/x-lzma" "lzma";
    ZSTD "Zstandard Compressed Data" "application/zstd" "zst tzst zstd";
    SEVEN_ZIP "7Zip format" "application/x-7z-compressed" "7z";
    ISO_9660 "ISO 9660 Disk Image File" "application/x-iso9660-image" "iso";
    WARC "WARC" "application/warc" "warc";
    ARC "Internet Archive" "application/x-internet-archive" "arc";
    OLE2 "OLE2 Compound Document Format" "application/x-ole-storage" "";
    RIFF "Resource Interchange File Format (RIFF)" "application/octet-stream" "";
    IFF "Interchange File" "application/octet-stream" "";
    JAR "Java Archive Format" "application/java-archive" "jar war ear" in ZIP;
    WACZ "WACZ" "application/x-wacz" "wacz" in ZIP;
    KMZ "Keyhole Markup Language (Container)" "application/vnd.google-earth.kmz" "kmz" in ZIP;
}

#[rustfmt::skip]
pub(super) static NAMES: &[Name] = &[
];

#[rustfmt::skip]
pub(super) static PUIDS: &[Puids] = &[
    (&ZIP, &[("", "x-fmt/263")]),
    (&ISO_9660, &[("", "fmt/468")]),
    (&WARC, &[("", "fmt/289"), ("0.17", "fmt/289"), ("0.18", "fmt/289"), ("1.0", "fmt/1355"), ("1.1", "fmt/1281")]),
    (&ARC, &[("1.0", "x-fmt/219"), ("1.1", "fmt/410")]),
    (&WACZ, &[("", "fmt/1840")]),
];
