//! Where the general rules of identification would be wrong, and why.

use super::Format;
use super::table::*;

/// Extensions of our table that unrelated formats use as often: TypeScript, Go modules, Graphviz,
/// gettext and others. They make no claim, and are never a wrong name.
pub(super) static SHARED_EXTENSIONS: &[&str] = &[
    "ape", "arc", "dff", "dib", "dif", "dot", "dsf", "hif", "mod", "mpa", "mpc", "msg", "mts",
    "odf", "pdd", "pot", "snd", "thm", "ts",
];

/// Extensions that promise nothing about the bytes: logs and web pages can hold anything.
pub(super) static LOOSE_EXTENSIONS: &[&str] = &["asc", "htm", "html", "log", "text"];

/// Extensions of formats whose opening mark is optional. A plain text with one is not misnamed.
pub(super) static MARK_IS_OPTIONAL: &[&str] = &["dtd", "htm", "html", "ps", "shtml"];

/// Formats whose extension alone never makes a file damaged: other formats, or versions that our
/// parsers do not read, share it.
pub(super) static NEVER_CLAIMED: &[&Format] = &[
    &ADL,
    &ADTS,
    &DTD,
    &HTML,
    &ILLUSTRATOR,
    &ISO_9660,
    &WEBVTT,
    &WORDPERFECT,
];

/// Extensions that programs of every kind use, whichever format PRONOM lists them for.
pub(crate) static GENERIC_EXTENSIONS: &[&str] = &[
    "bak", "bin", "cfg", "dat", "data", "db", "dump", "idx", "img", "lock", "log", "new", "old",
    "out", "raw", "sav", "temp", "tmp",
];

/// Extensions of texts with a grammar of their own. Sound characters do not make such a file valid.
pub(crate) static STRUCTURED_TEXT_EXTENSIONS: &[&str] = &[
    "asm", "awk", "bash", "bat", "bib", "c", "cc", "cjs", "cmake", "cmd", "cpp", "crt", "cs",
    "csh", "css", "cxx", "diff", "dtd", "el", "eml", "ent", "fish", "geojson", "go", "graphql",
    "h", "hh", "hpp", "ics", "ini", "ipynb", "java", "js", "json", "jsonl", "jsonld", "jsx", "kt",
    "kts", "lisp", "lua", "m3u", "m4", "md", "mjs", "mk", "ndjson", "nt", "patch", "pem", "php",
    "pl", "pm", "po", "proto", "ps1", "py", "pyi", "r", "rb", "rs", "scala", "scss", "sed", "sh",
    "sql", "srt", "sty", "swift", "tcl", "tex", "toml", "tsx", "ttl", "vb", "vcf", "vim", "yaml",
    "yml", "zsh",
];

/// Formats on which countless others are built under names of their own. For these, only the
/// extension of another format of our table is a wrong name.
pub(super) static OPEN_ENDED: &[&Format] = &[
    &TEXT,
    &XML,
    &DTD,
    &SMIL,
    &XSD,
    &GPX,
    &PLIST,
    &HTML,
    &JSON,
    &JSON_LINES,
    &MESSAGE,
    &MIME_EMAIL,
    &MBOX,
    &POSTSCRIPT,
    &ZIP,
    &OLE2,
    &GZIP,
    &BZIP2,
    &XZ,
    &LZMA,
    &ZSTD,
    &SEVEN_ZIP,
    &ISO_9660,
    &RIFF,
    &IFF,
];

/// Formats whose files quote other formats at will. A signature that is found in a message, a
/// notebook or a web archive says nothing of the file.
pub(super) static QUOTES_OTHERS: &[&Format] = &[
    &JSON,
    &JSON_LINES,
    &MESSAGE,
    &MHTML,
    &MBOX,
    &EMLX,
    &WARC,
    &ARC,
];

/// Formats in which a file of no bytes is damaged. Of any other, it is only empty.
pub(super) static NEVER_EMPTY: &[&Format] = &[&JSON, &WARC];

/// Binary formats whose files can begin with nothing but characters.
pub(super) static CAN_LOOK_LIKE_TEXT: &[&Format] = &[
    &AMR,
    &AMR_WB,
    &ARC,
    &NETPBM,
    &PDF,
    &WARC,
    &WORDPERFECT,
    &XBM,
];

/// Binary formats whose signature is only words, which may lie far into the file. A text that has
/// them is quoting them.
#[rustfmt::skip]
pub(crate) static NEVER_TEXT: &[&str] = &[
    "x-fmt/453",                        // TrueType
    "fmt/396", "fmt/1937",              // Mobipocket and Kindle
    "fmt/655", "fmt/656",               // KryoFlux
    "fmt/1243", "fmt/1244", "fmt/1245", // ZFO messages
    "fmt/1669", "fmt/1670",             // Roxio projects
    "fmt/1743",                         // Nero
    "fmt/1865",                         // SWiSH
];

/// Text formats whose signature may lie far into the file, and which never begin with a tag. An XML
/// document or a web page that matches is quoting them.
#[rustfmt::skip]
pub(crate) static NEVER_MARKUP: &[&str] = &[
    "fmt/280", "fmt/281",   // LaTeX
    "fmt/894",              // Gaussian
    "fmt/1210", "fmt/1211", // Wavefront
    "fmt/1218",             // SubRip
    "fmt/1616",             // BibTeX
    "fmt/1899",             // RIS
];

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
