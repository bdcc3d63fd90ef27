//! Archives and general containers.

use super::*;

formats! {
    ZIP "ZIP Format" "application/zip" "zip";
    GZIP "GZIP Format" "application/gzip" "gz tgz gzip svgz";
    TAR "Tape Archive Format" "application/x-tar" "tar";
    OLE2 "OLE2 Compound Document Format" "application/x-ole-storage" "";
    RIFF "Resource Interchange File Format (RIFF)" "application/octet-stream" "";
    IFF "Interchange File" "application/octet-stream" "";
    JAR "Java Archive Format" "application/java-archive" "jar war ear" in ZIP;
    KMZ "Keyhole Markup Language (Container)" "application/vnd.google-earth.kmz" "kmz" in ZIP;
}

#[rustfmt::skip]
pub(super) static NAMES: &[Name] = &[
];

#[rustfmt::skip]
pub(super) static PUIDS: &[Puids] = &[
    (&ZIP, &[("", "x-fmt/263")]),
];
