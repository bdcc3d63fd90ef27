//! `fits-magic`: a second witness beside PRONOM, from the first bytes alone.

use crate::formats::{self, Format};
use crate::model::{Basis, Identity, ToolOutput};
use crate::tool::{Input, Stage, Tool};
use crate::{Error, VERSION};

pub(super) const NAME: &str = "fits-magic";

/// Whether the header behind a short magic number makes sense.
type Check = fn(&[u8]) -> bool;

const STRONG: Check = |_| true;

/// By infer's extension for the type. Where infer guesses at the kind of a container, only the
/// container is named.
static OURS: &[(&str, &Format, Check)] = &[
    ("jpg", &formats::JPEG, |head| {
        matches!(head.get(3), Some(0xC0..=0xFF))
    }),
    ("jp2", &formats::JPEG_2000, STRONG),
    ("png", &formats::PNG, STRONG),
    ("gif", &formats::GIF, |head| {
        matches!(head.get(3..6), Some(b"87a" | b"89a"))
    }),
    ("webp", &formats::WEBP, |head| head.starts_with(b"RIFF")),
    ("tif cr2", &formats::TIFF, STRONG),
    ("bmp", &formats::BMP, has_bitmap_header),
    ("psd", &formats::PSD, |head| {
        matches!(head.get(4..6), Some([0, 1 | 2]))
    }),
    ("heif", &formats::HEIF, STRONG),
    ("avif", &formats::AVIF, STRONG),
    ("mp4 m4v", &formats::MP4, STRONG),
    ("m4a", &formats::M4A, |head| head.get(4..8) == Some(b"ftyp")),
    ("mov", &formats::QUICKTIME, |head| {
        head.get(4..12) == Some(b"ftypqt  ")
    }),
    ("mkv webm", &formats::MATROSKA, STRONG),
    ("avi", &formats::AVI, STRONG),
    ("wmv", &formats::ASF, STRONG),
    ("mpg", &formats::MPEG_PS, |head| {
        head.starts_with(b"\0\0\x01\xBA")
    }),
    ("mp3", &formats::MP3, has_layer_3_frame_after_tag),
    ("ogg", &formats::OGG, |head| head.get(4) == Some(&0)),
    ("opus", &formats::OPUS, STRONG),
    ("flac", &formats::FLAC, STRONG),
    ("wav", &formats::WAV, STRONG),
    ("aiff", &formats::AIFF, STRONG),
    ("amr", &formats::AMR, STRONG),
    ("pdf", &formats::PDF, |head| head.starts_with(b"%PDF-")),
    ("ps", &formats::POSTSCRIPT, |head| head.starts_with(b"%!PS")),
    ("epub", &formats::EPUB, STRONG),
    ("zip docx xlsx pptx odt ods odp ora", &formats::ZIP, STRONG),
    ("msi doc xls ppt", &formats::OLE2, STRONG),
    ("gz", &formats::GZIP, STRONG),
    ("tar", &formats::TAR, STRONG),
    ("bz2", &formats::BZIP2, |head| {
        matches!(head.get(3), Some(b'1'..=b'9'))
    }),
    ("xz", &formats::XZ, STRONG),
    ("zst", &formats::ZSTD, |head| {
        head.starts_with(b"\x28\xB5\x2F\xFD")
    }),
    ("7z", &formats::SEVEN_ZIP, STRONG),
];

/// Formats outside our table: infer's extension and the name, which is PRONOM's where that has one
/// for all versions. Types whose magic number is too short to trust, and has no header to check,
/// are left out.
static OTHERS: &[(&str, &str, Check)] = &[
    ("ar", "Unix Archive", STRONG),
    ("cab", "Windows Cabinet File", |head| {
        head.starts_with(b"MSCF\0\0\0\0")
    }),
    (
        "dcm",
        "Digital Imaging and Communications in Medicine File Format",
        STRONG,
    ),
    ("deb", "Debian Binary Package", STRONG),
    ("dex", "Dalvik Executable Format", STRONG),
    ("djvu", "DjVu File Format", STRONG),
    ("elf", "Executable and Linkable Format", STRONG),
    (
        "exe dll",
        "Windows Portable Executable",
        has_portable_executable_header,
    ),
    ("flv", "Flash Video (FLV)", STRONG),
    ("lz", "Lzip Compressed Archive", STRONG),
    ("lz4", "LZ4 Compressed Data", |head| {
        head.starts_with(b"\x04\x22\x4D\x18")
    }),
    ("midi", "MIDI Audio", STRONG),
    ("mobi", "Mobipocket Book", STRONG),
    ("par2", "Parity Archive", STRONG),
    ("qcow2", "QEMU Copy-On-Write Disk Image", STRONG),
    ("rar", "RAR Archive", STRONG),
    ("rpm", "RPM Package Manager file", STRONG),
    ("sqlite", "SQLite Database File Format", |head| {
        head.starts_with(b"SQLite format 3\0")
    }),
    ("wasm", "WebAssembly Binary", STRONG),
    ("woff woff2", "Web Open Font Format", STRONG),
];

pub(super) struct Magic;

impl Tool for Magic {
    fn name(&self) -> &str {
        NAME
    }

    fn version(&self) -> &str {
        VERSION
    }

    fn stage(&self) -> Stage {
        Stage::Identify
    }

    fn examine(&self, input: &Input) -> Result<ToolOutput, Error> {
        let identity = match input.head {
            [] => Some(
                formats::EMPTY
                    .identity()
                    .with_basis(Basis::Magic, "no bytes"),
            ),
            _ => recognise(input).map(|identity| identity.with_basis(Basis::Magic, "first bytes")),
        };
        Ok(ToolOutput {
            identity,
            ..ToolOutput::default()
        })
    }
}

/// Never for text, which can begin with any letters.
pub(super) fn recognise(input: &Input) -> Option<Identity> {
    if input.is_text() {
        return None;
    }
    let head = input.head;
    let kind = infer::get(head)?;
    let fits = |extensions: &str, check: Check| {
        extensions
            .split(' ')
            .any(|listed| listed == kind.extension())
            && check(head)
    };
    let ours = OURS
        .iter()
        .find(|(extensions, _, check)| fits(extensions, *check))
        .map(|row| row.1.identity());
    let other = || {
        let (_, name, _) = OTHERS
            .iter()
            .find(|(extensions, _, check)| fits(extensions, *check))?;
        Some(Identity::new(*name, kind.mime_type()))
    };
    ours.or_else(other)
}

fn little_endian_at(head: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*head.get(offset..)?.first_chunk()?) as usize)
}

/// The second header begins with its own length, which is one of a few.
fn has_bitmap_header(head: &[u8]) -> bool {
    const FILE_HEADER: usize = 14;
    matches!(
        little_endian_at(head, FILE_HEADER),
        Some(12 | 16 | 40 | 52 | 56 | 64 | 108 | 124)
    )
}

fn has_portable_executable_header(head: &[u8]) -> bool {
    const HEADER_POINTER: usize = 0x3C;
    little_endian_at(head, HEADER_POINTER)
        .and_then(|at| head.get(at..))
        .is_some_and(|rest| rest.starts_with(b"PE\0\0"))
}

/// An ID3v2 tag stands before other kinds of audio too, and a frame header alone is too short to
/// trust.
fn has_layer_3_frame_after_tag(head: &[u8]) -> bool {
    let Some(([b'I', b'D', b'3', 2..=4, _, _, size @ ..], rest)) = head.split_first_chunk::<10>()
    else {
        return false;
    };
    let size = size
        .iter()
        .fold(0, |sum, seven_bits| sum << 7 | usize::from(*seven_bits));
    matches!(rest.get(size..), Some([0xFF, second, ..]) if second & 0xE6 == 0xE2)
}
