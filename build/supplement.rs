//! Common formats that PRONOM registered after V119, with signatures written from their own
//! specifications, and corrections to V119.

use crate::compile::Format;
use crate::from_start;

/// PUID, name, version, MIME type, extensions, signature (none where a container rule finds it),
/// and the PUIDs that it has priority over.
#[rustfmt::skip]
const FORMATS: &[[&str; 7]] = &[
    ["fmt/2010", "Visualization Toolkit", "1.0", "", "vtk", "'# vtk DataFile Version 1.0'", ""],
    ["fmt/2011", "Visualization Toolkit", "2.0", "", "vtk", "'# vtk DataFile Version 2.0'", ""],
    ["fmt/2012", "Visualization Toolkit", "4.2", "", "vtk", "'# vtk DataFile Version 4.2'", ""],
    ["fmt/2023", "Parquet File", "", "application/vnd.apache.parquet", "parquet", "'PAR1' 15", ""],
    ["fmt/2027", "Microsoft Project", "1", "application/vnd.ms-project", "mpp", "000006F2 00 'JLBM' 0100", ""],
    ["fmt/2028", "Microsoft Project", "3", "application/vnd.ms-project", "mpp", "000006F2 0B 'JLBM' 0100", ""],
    ["fmt/2029", "Apache Avro", "", "", "avro", "'Obj' 01 {1-4096} 'avro.schema'", ""],
    ["fmt/2031", "HxC Floppy Emulator Disk Image", "", "", "hfe", "'HXCPICFE'", ""],
    ["fmt/2033", "Daisy Talking Book Navigation Control File", "3", "application/x-dtbncx+xml", "ncx", "{0-3} '<?xml' {0-300} '<ncx' (20|09|0A|0D|3E)", "fmt/101"],
    ["fmt/2038", "HxC Floppy Emulator Disk Image", "3", "", "hfe", "'HXCHFEV3'", ""],
    ["fmt/2041", "Android Package File", "", "application/vnd.android.package-archive", "apk", "", ""],
    ["fmt/2042", "Android App Bundle File", "", "", "aab", "", ""],
    ["fmt/2043", "Android Archive File", "", "", "aar", "", ""],
    ["fmt/2044", "OpenDocument Text", "1.4", "application/vnd.oasis.opendocument.text", "odt ott", "", ""],
    ["fmt/2045", "OpenDocument Spreadsheet", "1.4", "application/vnd.oasis.opendocument.spreadsheet", "ods ots", "", ""],
    ["fmt/2046", "OpenDocument Presentation", "1.4", "application/vnd.oasis.opendocument.presentation", "odp otp", "", ""],
    ["fmt/2047", "OpenDocument Database", "1.4", "application/vnd.oasis.opendocument.base", "odb", "", ""],
    ["fmt/2048", "OpenDocument Graphics", "1.4", "application/vnd.oasis.opendocument.graphics", "odg otg", "", ""],
    ["fmt/2051", "Cineon", "", "image/cineon", "cin", "(802A5FD7|D75F2A80) {20} 'V4.5'", ""],
    ["fmt/2053", "Apache Arrow IPC Format", "", "application/vnd.apache.arrow.file", "arrow feather", "'ARROW1' 0000", ""],
    ["fmt/2057", "A2R Disk Image File", "2", "", "a2r", "'A2R2' FF0A0D0A", ""],
    ["fmt/2058", "A2R Disk Image File", "3", "", "a2r", "'A2R3' FF0A0D0A", ""],
    ["fmt/2059", "WOZ Disk Image File", "1", "", "woz", "'WOZ1' FF0A0D0A", ""],
    ["fmt/2060", "WOZ Disk Image File", "2", "", "woz", "'WOZ2' FF0A0D0A", ""],
    ["fmt/2061", "MOOF Disk Image File", "1", "", "moof", "'MOOF' FF0A0D0A", ""],
    ["fmt/2062", "AV1 Image File Format", "", "image/avif", "avif avifs", "{4} 'ftypavi' ('f'|'s')", "fmt/199 fmt/1101"],
    ["fmt/2063", "DaVinci Resolve Timeline File", "9+", "", "drt", "", ""],
    ["fmt/2064", "DaVinci Resolve Project File", "9+", "", "drp", "", ""],
    ["fmt/2075", "ACE", "1", "application/x-ace-compressed", "ace", "{7} '**ACE**' [0A:0D]", ""],
    ["fmt/2076", "ACE", "2", "application/x-ace-compressed", "ace", "{7} '**ACE**' 14", ""],
    ["fmt/2082", "3DM 6", "6", "", "3dm", "'3D Geometry File Format       6'", ""],
    ["fmt/2083", "3DM 7", "7", "", "3dm", "'3D Geometry File Format       7'", ""],
    ["fmt/2084", "3DM 8", "8", "", "3dm", "'3D Geometry File Format       8'", ""],
    ["fmt/2086", "FieldWorks Language Explorer FWBackup", "", "", "fwbackup", "", ""],
    ["fmt/2087", "Final Cut Pro Project File", "", "", "fcp", "A2 'KeyG'", ""],
    ["fmt/2088", "Final Cut Pro XML Interchange Format", "", "", "xml", "{0-3} '<?xml' {0-160} '<xmeml'", "fmt/101"],
    ["fmt/2089", "FCPXML Interchange Format", "", "", "fcpxml", "{0-3} '<?xml' {0-160} '<fcpxml'", "fmt/101"],
    ["fmt/2094", "M4A Audio", "", "audio/mp4", "m4a", "{4} 'ftypM4A '", "fmt/199 x-fmt/384"],
    ["fmt/2106", "FictionBook eBook", "2", "", "fb2", "{0-3} '<?xml' {0-256} '<FictionBook' {1-256} 'gribuser.ru/xml/fictionbook/2.'", "fmt/101"],
];

/// A format of the registry, and one of the supplement that it has priority over: ALAC is a case of
/// M4A.
const PRIORITIES: &[(&str, &str)] = &[("fmt/596", "fmt/2094")];

/// Signatures that replace those of V119. Its QuarkXPress 19 has no version byte, and so matches
/// every version.
const CORRECTIONS: &[(&str, &[&str])] =
    &[("fmt/2007", &["{2} 'MMXPR' {2} 53", "{2} 'IIXPR' {1} 53"])];

/// Signatures beside those of V119, for files that it misses.
const ADDITIONS: &[(&str, &str)] = &[
    // RTF lets a space or any control word follow the version, and the character set be left out.
    ("fmt/45", r"'{\rtf1' (20|0D|0A|5C|7B)"),
    ("fmt/50", r"'{\rtf1' {0-32} '\ansicpg'"),
    // Early MIFF headers give no version. A form feed, a line feed and a colon end them.
    ("fmt/930", "'id=ImageMagick' {1-4096} 0C0A ':'"),
];

/// Extensions that V119 leaves out.
const EXTENSIONS: &[(&str, &str)] = &[("fmt/280", "tex"), ("fmt/281", "tex")];

pub(crate) fn add_to(formats: &mut Vec<Format>) -> Result<(), String> {
    let words = |list: &str| list.split_whitespace().map(str::to_owned).collect();
    for &[
        puid,
        name,
        version,
        mime_type,
        extensions,
        pattern,
        outranks,
    ] in FORMATS
    {
        formats.push(Format {
            puid: puid.to_owned(),
            name: name.to_owned(),
            version: version.to_owned(),
            mime_types: mime_type.to_owned(),
            extensions: words(extensions),
            signatures: if pattern.is_empty() {
                Vec::new()
            } else {
                vec![from_start(pattern)?]
            },
            outranks: words(outranks),
        });
    }
    for &(higher, lower) in PRIORITIES {
        listed(formats, higher)?.outranks.push(lower.to_owned());
    }
    for &(puid, patterns) in CORRECTIONS {
        listed(formats, puid)?.signatures = patterns
            .iter()
            .copied()
            .map(from_start)
            .collect::<Result<_, _>>()?;
    }
    for &(puid, extension) in EXTENSIONS {
        listed(formats, puid)?.extensions.push(extension.to_owned());
    }
    for &(puid, pattern) in ADDITIONS {
        listed(formats, puid)?.signatures.push(from_start(pattern)?);
    }
    Ok(())
}

fn listed<'a>(formats: &'a mut [Format], puid: &str) -> Result<&'a mut Format, String> {
    formats
        .iter_mut()
        .find(|format| format.puid == puid)
        .ok_or_else(|| format!("{puid} is not in the registry"))
}
