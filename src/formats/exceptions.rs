//! Where the general rules of identification would be wrong, and why.

use super::Format;
use super::table::*;

/// Extensions of our table that unrelated formats use as often: TypeScript, Go modules, Graphviz,
/// gettext and others. They make no claim, and are never a wrong name.
pub(super) static SHARED_EXTENSIONS: &[&str] = &[
    "dif", "dot", "hif", "mod", "mpa", "mts", "odf", "pdd", "pot", "thm", "ts",
];

/// Extensions that promise nothing about the bytes: logs and web pages can hold anything.
pub(super) static LOOSE_EXTENSIONS: &[&str] = &["asc", "htm", "html", "log", "text"];

/// Formats whose extension alone never makes a file damaged: other formats, or versions that our
/// parsers do not read, share it.
pub(super) static NEVER_CLAIMED: &[&Format] =
    &[&ADL, &ADTS, &HTML, &ILLUSTRATOR, &WEBVTT, &WORDPERFECT];

/// Extensions that programs of every kind use, whichever format PRONOM lists them for.
pub(crate) static GENERIC_EXTENSIONS: &[&str] = &[
    "bak", "bin", "cfg", "dat", "data", "db", "dump", "idx", "img", "lock", "log", "new", "old",
    "out", "raw", "sav", "temp", "tmp",
];

/// Extensions of texts with a grammar of their own. Sound characters do not make such a file valid.
pub(crate) static STRUCTURED_TEXT_EXTENSIONS: &[&str] = &[
    "awk", "bash", "bat", "bib", "c", "cc", "cjs", "cmd", "cpp", "cs", "css", "dtd", "eml",
    "geojson", "go", "h", "hpp", "ics", "ini", "ipynb", "java", "js", "json", "jsonl", "jsonld",
    "jsx", "kt", "lua", "m3u", "md", "mjs", "ndjson", "nt", "php", "pl", "pm", "ps1", "py", "pyi",
    "r", "rb", "rs", "sh", "sql", "srt", "swift", "tcl", "tex", "toml", "tsx", "ttl", "vcf",
    "yaml", "yml",
];

/// Formats on which countless others are built under names of their own. For these, only the
/// extension of another format of our table is a wrong name.
pub(super) static OPEN_ENDED: &[&Format] = &[
    &TEXT,
    &XML,
    &HTML,
    &POSTSCRIPT,
    &ZIP,
    &OLE2,
    &GZIP,
    &RIFF,
    &IFF,
];

/// Binary formats whose files can begin with nothing but characters.
pub(super) static CAN_LOOK_LIKE_TEXT: &[&Format] = &[&PDF, &WORDPERFECT];

/// What is wrong with one of PRONOM's signatures.
pub(crate) enum Correction {
    /// A file of this format is never larger than so many bytes.
    AtMost(u64),
    /// Unless the extension is the format's own, the file has this other PUID.
    UnlessNamed(&'static str),
}

static CORRECTIONS: &[(&str, Correction)] = &[
    // The signatures of Microsoft Office's owner file are two small numbers.
    ("fmt/473", Correction::AtMost(256)),
    // Zoomify's finds every little-endian BigTIFF whose first directory follows the header.
    ("fmt/898", Correction::UnlessNamed("fmt/1917")),
];

pub(crate) fn correction(puid: &str) -> Option<&'static Correction> {
    CORRECTIONS
        .iter()
        .find(|(listed, _)| *listed == puid)
        .map(|(_, correction)| correction)
}
