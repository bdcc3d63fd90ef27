//! Between PRONOM's vocabulary and ours: its names to our formats, and our formats to its PUIDs.

use super::Format;
use super::table::*;
use crate::model::Identity;

/// PRONOM's names for the formats of our table, in any letter case. A closing `*` stands for anything.
///
/// Names rather than PUIDs, so that the new versions in a newer registry are placed too.
/// A name that is the same as ours needs no row.
static NAMES: &[(&str, &Format)] = &[
    ("Plain Text File", &TEXT),
    ("Comma Separated Values", &CSV),
    ("RDF/XML", &XML),
    ("Scalable Vector Graphics", &SVG),
    ("Scalable Vector Graphics Tiny", &SVG),
    ("Keyhole Markup Language (XML)", &KML),
    ("TEI P*", &TEI),
    // Its signature finds the web pages that Microsoft Office saves.
    ("Vector Markup Language", &HTML),
    ("Web Video Text Tracks*", &WEBVTT),
    ("Exchangeable Image File Format (Compressed)", &JPEG_EXIF),
    ("Exchangeable Image File Format (Uncompressed)", &TIFF_EXIF),
    ("BigTIFF", &TIFF),
    ("Zoomify Image Format", &TIFF),
    ("Digital Negative Format*", &DNG),
    ("JP2 (JPEG 2000 part 1)", &JP2),
    ("JPX (JPEG 2000 part 2)", &JPX),
    ("Digital Moving Picture Exchange Bitmap", &DPX),
    ("Adobe Photoshop Large Document Format", &PSD),
    ("Acrobat PDF/A*", &PDF_A),
    ("Acrobat PDF/X*", &PDF_X),
    ("Acrobat PDF 1.*", &PDF),
    ("PDF 2.*", &PDF),
    ("Waveform Audio (*", &WAV),
    ("Broadcast WAVE", &WAV),
    ("Exchangeable Image File Format (Audio)", &WAV),
    ("RF64*", &RF64),
    ("Audio Interchange File Format (compressed)", &AIFF),
    ("FLAC (Free Lossless Audio Codec)", &FLAC),
    ("M4A Audio", &M4A),
    ("Apple Lossless Audio Codec", &M4A),
    ("Ogg Multimedia Container", &OGG),
    ("Ogg Vorbis*", &VORBIS),
    ("Ogg Opus*", &OPUS),
    ("Ogg FLAC*", &OGG_FLAC),
    ("MPEG-4 Media File", &MP4),
    ("Material Exchange Format", &MXF),
    ("MPEG-1 Program Stream", &MPEG_PS),
    ("MPEG-2 Program Stream", &MPEG_PS),
    ("MPEG-2 Transport Stream", &MPEG_TS),
    ("Advanced Systems Format", &ASF),
    ("Windows Media Video (*", &WMV),
    ("Rich Text Format", &RTF),
    ("WordPerfect", &WORDPERFECT),
    ("WordPerfect for *", &WORDPERFECT),
    ("WordPerfect Encrypted Document", &WORDPERFECT),
    ("Compound WordPerfect for Windows Document", &WORDPERFECT),
    ("ePub format", &EPUB),
    ("Microsoft Word (Generic)", &DOC),
    ("Microsoft Word Document*", &DOC),
    ("Microsoft Word for Windows Document", &DOC),
    ("Microsoft Word for Macintosh Document", &DOC),
    ("Microsoft Word for MS-DOS Document", &DOC),
    ("Microsoft Excel 2*", &XLS),
    ("Microsoft Excel 3*", &XLS),
    ("Microsoft Excel 4*", &XLS),
    ("Microsoft Excel 5*", &XLS),
    ("Microsoft Excel 97*", &XLS),
    ("Microsoft Word for Windows", &DOCX),
    ("Macro enabled Microsoft Word Document OOXML", &DOCM),
    ("Microsoft Excel for Windows", &XLSX),
    ("Microsoft Powerpoint for Windows", &PPTX),
    ("OpenDocument Format", &OPENDOCUMENT),
];

/// FITS's spelling of the names of formats outside our table.
const RENAMED: &[(&str, &str)] = &[("Macromedia FLV", "Flash Video (FLV)")];

/// FITS's spelling of MIME types.
const MIME_TYPES: &[(&str, &str)] = &[
    ("application/xml", "text/xml"),
    ("application/rdf+xml", "text/xml"),
    ("audio/x-wav", "audio/x-wave"),
    ("audio/aiff", "audio/x-aiff"),
    ("audio/flac", "audio/x-flac"),
    ("application/mp4", "video/mp4"),
];

/// The PUID of what a parser has read, by format and version.
///
/// A row with a version outranks a signature for another row of the same format. An empty version
/// stands for any, and serves only where no signature matches: the mark lies outside the scan
/// window, the file is cut short, or a text is not in ASCII. A format has no row where it should
/// keep the PUID of its parent.
#[rustfmt::skip]
static PUIDS: &[(&Format, &[(&str, &str)])] = &[
    (&PDF, &[
        ("1.0", "fmt/14"), ("1.1", "fmt/15"), ("1.2", "fmt/16"), ("1.3", "fmt/17"), ("1.4", "fmt/18"),
        ("1.5", "fmt/19"), ("1.6", "fmt/20"), ("1.7", "fmt/276"), ("2.0", "fmt/1129"),
    ]),
    (&PDF_A, &[
        ("1a", "fmt/95"), ("1b", "fmt/354"), ("2a", "fmt/476"), ("2b", "fmt/477"), ("2u", "fmt/478"), ("3a", "fmt/479"),
        ("3b", "fmt/480"), ("3u", "fmt/481"), ("4", "fmt/1910"), ("4e", "fmt/1911"), ("4f", "fmt/1912"),
    ]),
    (&PDF_X, &[
        ("1:1999", "fmt/144"), ("1:2001", "fmt/145"), ("1a:2001", "fmt/157"), ("1a:2003", "fmt/146"),
        ("2:2003", "fmt/147"), ("3:2002", "fmt/158"), ("3:2003", "fmt/148"), ("4", "fmt/488"), ("4p", "fmt/489"),
        ("5g", "fmt/490"), ("5pg", "fmt/491"), ("5n", "fmt/492"),
    ]),
    (&JFIF, &[("1.00", "fmt/42"), ("1.01", "fmt/43"), ("1.02", "fmt/44")]),
    (&GIF, &[("87a", "fmt/3"), ("89a", "fmt/4")]),
    (&TIFF, &[("", "fmt/353")]),
    (&TEXT, &[("", "x-fmt/111")]),
    (&CSV, &[("", "x-fmt/18")]),
    (&WEBVTT, &[("", "fmt/1454")]),
    (&XML, &[("1.0", "fmt/101"), ("1.1", "fmt/1776"), ("", "fmt/101")]),
    (&KML, &[("", "fmt/244")]),
    (&TEI, &[("P4", "fmt/1474"), ("P4 corpus", "fmt/1475"), ("P5", "fmt/1476"), ("P5 corpus", "fmt/1477")]),
    // Where PRONOM has no key for a version of SVG or XHTML, it is that of XML.
    (&SVG, &[("1.0", "fmt/91"), ("1.1", "fmt/92"), ("1.2", "fmt/413"), ("", "fmt/101")]),
    (&XHTML, &[("1.0", "fmt/102"), ("1.1", "fmt/103"), ("", "fmt/101")]),
    (&HTML, &[
        ("2.0", "fmt/97"), ("3.2", "fmt/98"), ("4.0", "fmt/99"), ("4.01", "fmt/100"), ("5", "fmt/471"),
        ("", "fmt/96"),
    ]),
    (&WAV, &[("", "fmt/6")]),
    (&AVI, &[("", "fmt/5")]),
    (&MP3, &[("", "fmt/134")]),
    (&MP4, &[("", "fmt/199")]),
    (&QUICKTIME, &[("", "x-fmt/384")]),
    // PRONOM's own row for Windows Media Video is for the WMV codecs; with another, the file is just ASF.
    (&WMV, &[("", "fmt/131")]),
    (&DV, &[("", "x-fmt/152")]),
    (&ZIP, &[("", "x-fmt/263")]),
];

/// The identity, in our vocabulary, of a format that a registry names.
pub(crate) fn identity_of(name: &str, mime_type: &str) -> Identity {
    let names = |pattern: &str| match pattern.strip_suffix('*') {
        Some(start) => name
            .get(..start.len())
            .is_some_and(|begun| begun.eq_ignore_ascii_case(start)),
        None => name.eq_ignore_ascii_case(pattern),
    };
    let mut rows = NAMES
        .iter()
        .copied()
        .chain(ALL.iter().map(|format| (format.name, *format)));
    match rows.find(|(pattern, _)| names(pattern)) {
        Some((_, format)) => format.identity(),
        None => Identity::new(respell(RENAMED, name), respell(MIME_TYPES, mime_type)),
    }
}

/// FITS's spelling of a registry's version of `format`: Exif 2.21 is `2.2.1`.
pub(crate) fn version_of(format: &str, version: &str) -> String {
    match version.as_bytes() {
        &[major, b'.', minor, last @ b'1'..=b'9']
            if [JPEG_EXIF.name, TIFF_EXIF.name].contains(&format) =>
        {
            [major, b'.', minor, b'.', last].escape_ascii().to_string()
        }
        _ => version.to_owned(),
    }
}

fn respell(spellings: &[(&str, &str)], word: &str) -> String {
    spellings
        .iter()
        .find(|(theirs, _)| *theirs == word)
        .map_or(word, |(_, ours)| ours)
        .to_owned()
}

type Row = (&'static str, &'static str);

fn rows(format: &str) -> &'static [Row] {
    PUIDS
        .iter()
        .find(|(listed, _)| listed.name == format)
        .map_or(&[], |(_, rows)| rows)
}

fn find(rows: &[Row], version: &str) -> Option<&'static str> {
    rows.iter()
        .find(|(listed, _)| listed.eq_ignore_ascii_case(version))
        .map(|(_, puid)| *puid)
}

/// Gives the PUID of a row whose key is more than the version, such as `P5 corpus`.
pub(crate) fn with_variant(identity: Identity, key: &str) -> Identity {
    match find(rows(identity.format()), key) {
        Some(puid) => identity.with_identifier("puid", puid),
        None => identity,
    }
}

/// Gives a parser's identity the PUID of its format and version, unless it has one.
///
/// `signed` is the PUID that a registry has found for the same format. One that has no row here
/// tells more than the parser can, such as RDF among XML, and is left to stand.
pub(crate) fn with_puid(identity: Identity, signed: Option<&str>) -> Identity {
    let rows = rows(identity.format());
    let exact = identity
        .version()
        .value()
        .and_then(|version| find(rows, version));
    let puid = match signed {
        None => exact.or_else(|| find(rows, "")),
        Some(signed) if rows.iter().any(|(_, listed)| *listed == signed) => exact,
        Some(_) => None,
    };
    match (puid, identity.puid()) {
        (Some(puid), None) => identity.with_identifier("puid", puid),
        _ => identity,
    }
}
