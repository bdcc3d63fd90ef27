//! Whole files, for one tool or one profile at a time.

use super::{Target, examining};
use crate::harness::check;

/// The target, its tools, its extensions and its sources. The input has the first extension.
#[rustfmt::skip]
const TOOLS: &[[&str; 4]] = &[
    ["jpeg", "jpeg", "jpg jpeg mpo", "parse/image/jpeg"],
    ["png", "png", "png", "parse/image/png"],
    ["gif", "gif", "gif", "parse/image/gif.rs"],
    ["bmp", "bmp", "bmp", "parse/image/bmp.rs"],
    ["tiff", "tiff", "tif tiff dng nef cr2", "parse/image/tiff"],
    ["jpeg2000", "jpeg2000", "jp2 jpx jpf jpm", "parse/image/jpeg2000"],
    ["jpeg2000-codestream", "jpeg2000", "j2k j2c", "parse/image/jpeg2000"],
    ["webp", "webp", "webp", "parse/image/webp/mod.rs"],
    ["heif", "heif", "heic heif avif", "parse/image/heif"],
    ["dpx", "dpx", "dpx", "parse/image/dpx.rs"],
    ["psd", "psd", "psd psb", "parse/image/psd.rs"],
    ["image-header", "image-header", "tga pcx pbm pgm ppm pam xbm ico cur jxl exr emf wmf", "parse/image/measured"],
    ["pdf", "pdf", "pdf ai", "parse/pdf tools/pdf"],
    ["wav", "wav", "wav rf64 w64", "parse/audio/wav parse/riff.rs"],
    ["aiff", "aiff", "aiff aif aifc", "parse/audio/aiff.rs"],
    ["flac", "flac", "flac", "parse/audio/flac"],
    ["mpeg-audio", "mpeg-audio", "mp3 mp2", "parse/audio/mpeg parse/audio/id3v2.rs parse/audio/tags.rs"],
    ["aac", "aac", "aac", "parse/audio/aac"],
    ["ogg", "ogg", "ogg oga opus spx", "parse/audio/ogg parse/audio/ogg_audio.rs parse/audio/xiph.rs"],
    ["rare-audio", "rare-audio", "ac3 eac3 au caf amr awb tta dsf dff wv ape mpc", "parse/audio/rare"],
    ["matroska", "matroska", "mkv webm mka", "parse/video/matroska"],
    ["mp4", "mp4", "mp4 mov m4a m4v 3gp", "parse/video/mp4 parse/video/codec/four_cc.rs"],
    ["avi", "avi", "avi", "parse/video/avi parse/video/codec/four_cc.rs"],
    ["mxf", "mxf", "mxf", "parse/video/mxf"],
    ["mpeg-ps", "mpeg-ps", "mpg vob", "parse/video/mpeg"],
    ["mpeg-ts", "mpeg-ts", "m2ts ts mts", "parse/video/mpeg"],
    ["dv", "dv", "dv", "parse/video/dv.rs parse/video/codec/dv.rs"],
    ["ogg-video", "ogg-video", "ogv", "parse/video/ogg.rs parse/audio/ogg"],
    ["asf", "asf", "wmv wma asf", "parse/video/asf"],
    ["flv", "flv", "flv", "parse/video/flv"],
    ["zip", "zip", "zip wacz", "parse/container/zip"],
    ["tar", "tar", "tar", "parse/container/tar.rs"],
    ["gzip", "gzip", "gz", "parse/container/gzip.rs"],
    ["bzip2", "bzip2", "bz2", "parse/container/codec"],
    ["xz", "xz", "xz", "parse/container/codec"],
    ["lzma", "xz", "lzma", "parse/container/codec"],
    ["zstd", "zstd", "zst", "parse/container/codec"],
    ["7z", "7z", "7z", "parse/container/seven_zip"],
    ["iso9660", "iso9660", "iso", "parse/container/iso9660"],
    ["warc", "warc", "warc arc", "parse/container/web"],
    ["word", "ole2 early-word", "doc", "parse/document/binary parse/container/ole2"],
    ["excel", "ole2 early-excel", "xls", "parse/document/binary"],
    ["powerpoint", "ole2", "ppt pub", "parse/document/binary"],
    ["outlook", "ole2", "msg", "parse/mail/outlook.rs"],
    ["rtf", "rtf", "rtf", "parse/document/rtf"],
    ["postscript", "postscript", "eps ps", "parse/document/postscript.rs"],
    ["wordperfect", "wordperfect", "wpd wp5 wp", "parse/document/wordperfect.rs"],
    ["xml", "xml", "xml svg kml tei xhtml", "parse/xml tools/xml"],
    ["html", "html", "html htm", "parse/text/html.rs"],
    ["webvtt", "webvtt", "vtt", "parse/text/webvtt.rs"],
    ["adl", "adl", "adl", "parse/text/adl.rs"],
    ["text", "text", "csv txt", "parse/text/csv.rs parse/text/survey.rs"],
    ["json", "json", "json jsonl", "parse/json"],
    ["mail", "mail", "eml mbox emlx mht", "parse/mail"],
    ["pronom", "pronom", "bin docx odt doc xls pdf html mp3 tif", "parse/pronom"],
    ["nested", "", "zip tar gz 7z eml mbox warc docx rtf", "parse/container parse/mail"],
];

/// The target, the start of its profiles' names, its extensions and its sources.
#[rustfmt::skip]
const PROFILES: &[[&str; 4]] = &[
    ["profile-pdfa", "pdfa", "pdf", "conformance/profiles/pdfa"],
    ["profile-pdfua", "pdfua", "pdf", "conformance/profiles/pdfua"],
    ["profile-tiff", "tiff", "tif tiff dng", "conformance/profiles/tiff parse/image/tiff/tag.rs"],
    ["profile-matroska", "matroska", "mkv webm", "conformance/profiles/matroska parse/video/matroska"],
];

pub fn all() -> Vec<Target> {
    let tools = TOOLS.iter().map(|&[name, tools, extensions, sources]| {
        let first = extensions.split(' ').next().unwrap();
        Target::of_files(
            name,
            extensions,
            sources,
            examining(tools, first, <[u8]>::to_vec),
        )
    });
    let profiles = PROFILES.iter().map(|&[name, prefix, extensions, sources]| {
        Target::of_files(name, extensions, sources, move |bytes| check(prefix, bytes))
    });
    tools.chain(profiles).collect()
}
