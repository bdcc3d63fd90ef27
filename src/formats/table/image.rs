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
    TGA "Truevision TGA Bitmap" "image/x-tga" "tga icb vda vst";
    PCX "PCX" "image/vnd.zbrush.pcx" "pcx pcc";
    NETPBM "Netpbm Image" "image/x-portable-anymap" "pnm pbm pgm ppm";
    PLAIN_PBM "Portable Bitmap Image - ASCII" "image/x-portable-bitmap" "" in NETPBM;
    PLAIN_PGM "Portable Grey Map - ASCII" "image/x-portable-graymap" "" in NETPBM;
    PLAIN_PPM "Portable Pixel Map - ASCII" "image/x-portable-pixmap" "" in NETPBM;
    PBM "Portable Bitmap Image - Binary" "image/x-portable-bitmap" "" in NETPBM;
    PGM "Portable Grey Map - Binary" "image/x-portable-graymap" "" in NETPBM;
    PPM "Portable Pixel Map - Binary" "image/x-portable-pixmap" "" in NETPBM;
    PAM "Portable Any Map" "image/x-portable-arbitrarymap" "pam" in NETPBM;
    XBM "X-Windows Bitmap Image" "image/x-xbitmap" "xbm";
    ICO "Icon file format" "image/vnd.microsoft.icon" "ico";
    CUR "Microsoft Windows Cursor" "image/x-win-bitmap" "cur";
    OS2_BITMAP_ARRAY "OS/2 Bitmap Array" "image/x-os2-graphics" "bmp bga ico ptr";
    OS2_ICON "OS/2 Icon or Pointer" "image/x-os2-graphics" "bmp ico ptr";
    JXL "JPEG XL" "image/jxl" "jxl";
    JXL_CODESTREAM "JPEG XL Codestream" "image/jxl" "jxl";
    OPEN_EXR "OpenEXR" "image/x-exr" "exr";
    EMF "Microsoft Windows Enhanced Metafile" "image/emf" "emf";
    WMF "Windows Metafile Image" "image/wmf" "wmf";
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
    (&JPEG, &[("raw", "fmt/41")]),
    (&JFIF, &[("1.00", "fmt/42"), ("1.01", "fmt/43"), ("1.02", "fmt/44")]),
    // By the segment that comes first, as PRONOM has it.
    (&JPEG_EXIF, &[
        ("JFIF 1.00", "fmt/42"), ("JFIF 1.01", "fmt/43"), ("JFIF 1.02", "fmt/44"),
        ("Exif 0200", "x-fmt/398"), ("Exif 0210", "x-fmt/390"), ("Exif 0220", "x-fmt/391"),
        ("Exif 0221", "fmt/645"),
        ("Exif 0230", "fmt/1507"), ("Exif 0231", "fmt/1507"), ("Exif 0232", "fmt/1507"),
        ("raw", "fmt/41"),
    ]),
    (&GIF, &[("87a", "fmt/3"), ("89a", "fmt/4")]),
    (&TIFF, &[("", "fmt/353")]),
    (&TGA, &[("1.0", "x-fmt/367"), ("2.0", "fmt/402")]),
    (&PLAIN_PBM, &[("", "x-fmt/164")]),
    (&PLAIN_PGM, &[("", "fmt/407")]),
    (&PLAIN_PPM, &[("", "x-fmt/178")]),
    (&PBM, &[("", "fmt/409")]),
    (&PGM, &[("", "fmt/406")]),
    (&PPM, &[("", "fmt/408")]),
    (&PAM, &[("", "fmt/405")]),
    (&ICO, &[("", "x-fmt/418")]),
    (&CUR, &[("", "fmt/385")]),
    (&WMF, &[("", "x-fmt/119")]),
];
