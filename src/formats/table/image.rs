//! Still images.

use super::*;

formats! {
    JPEG "Raw JPEG Stream" "image/jpeg" "jpg jpeg jpe jif jfif jfi mpo thm";
    JFIF "JPEG File Interchange Format" "image/jpeg" "" in JPEG;
    JPEG_EXIF "JPEG EXIF" "image/jpeg" "" in JFIF;
    TIFF "Tagged Image File Format" "image/tiff" "tif tiff btf tf8 tf2 ptif";
    TIFF_EXIF "TIFF EXIF" "image/tiff" "" in TIFF;
    DNG "Digital Negative (DNG)" "image/x-adobe-dng" "dng" in TIFF;
    PNG "Portable Network Graphics" "image/png" "png apng";
    APNG "Animated Portable Network Graphics" "image/vnd.mozilla.apng" "" in PNG;
    GIF "Graphics Interchange Format" "image/gif" "gif";
    BMP "Windows Bitmap" "image/bmp" "bmp dib";
    WEBP "WebP" "image/webp" "webp" in RIFF;
    JPEG_2000 "JPEG 2000" "image/jp2" "";
    JP2 "JPEG 2000 JP2" "image/jp2" "jp2" in JPEG_2000;
    JPX "JPEG 2000 JPX" "image/jpx" "jpx jpf" in JPEG_2000;
    J2K "JPEG 2000 Codestream" "image/j2c" "j2k j2c jpc";
    HEIF "High Efficiency Image File Format" "image/heif" "heif heic heifs heics hif";
    AVIF "AV1 Image File Format" "image/avif" "avif avifs" in HEIF;
    DPX "Digital Picture Exchange" "image/x-dpx" "dpx";
    PSD "Adobe Photoshop" "image/vnd.adobe.photoshop" "psd psb pdd";
}

#[rustfmt::skip]
pub(super) static NAMES: &[Name] = &[
    ("Exchangeable Image File Format (Compressed)", &JPEG_EXIF),
    ("Exchangeable Image File Format (Uncompressed)", &TIFF_EXIF),
    ("BigTIFF", &TIFF),
    ("Zoomify Image Format", &TIFF),
    ("Digital Negative Format*", &DNG),
    ("JP2 (JPEG 2000 part 1)", &JP2),
    ("JPX (JPEG 2000 part 2)", &JPX),
    ("Digital Moving Picture Exchange Bitmap", &DPX),
    ("Adobe Photoshop Large Document Format", &PSD),
];

#[rustfmt::skip]
pub(super) static PUIDS: &[Puids] = &[
    (&JFIF, &[("1.00", "fmt/42"), ("1.01", "fmt/43"), ("1.02", "fmt/44")]),
    (&GIF, &[("87a", "fmt/3"), ("89a", "fmt/4")]),
    (&TIFF, &[("", "fmt/353")]),
];
