//! Common formats that PRONOM registered after V119, with signatures written from their own
//! specifications, and corrections to V119.

use crate::compile::Format;
use crate::from_start;

/// PUID, name, version, MIME type, extensions, signature (none where a container rule finds it),
/// and the PUIDs that it has priority over.
#[rustfmt::skip]
const FORMATS: &[[&str; 7]] = &[
    ["fmt/2023", "Parquet File", "", "application/vnd.apache.parquet", "parquet", "'PAR1' 15", ""],
    ["fmt/2029", "Apache Avro", "", "", "avro", "'Obj' 01 {1-4096} 'avro.schema'", ""],
    ["fmt/2041", "Android Package File", "", "application/vnd.android.package-archive", "apk", "", ""],
    ["fmt/2044", "OpenDocument Text", "1.4", "application/vnd.oasis.opendocument.text", "odt ott", "", ""],
    ["fmt/2045", "OpenDocument Spreadsheet", "1.4", "application/vnd.oasis.opendocument.spreadsheet", "ods ots", "", ""],
    ["fmt/2046", "OpenDocument Presentation", "1.4", "application/vnd.oasis.opendocument.presentation", "odp otp", "", ""],
    ["fmt/2047", "OpenDocument Database", "1.4", "application/vnd.oasis.opendocument.base", "odb", "", ""],
    ["fmt/2048", "OpenDocument Graphics", "1.4", "application/vnd.oasis.opendocument.graphics", "odg otg", "", ""],
    ["fmt/2051", "Cineon", "", "image/cineon", "cin", "(802A5FD7|D75F2A80) {20} 'V4.5'", ""],
    ["fmt/2053", "Apache Arrow IPC Format", "", "application/vnd.apache.arrow.file", "arrow feather", "'ARROW1' 0000", ""],
    ["fmt/2062", "AV1 Image File Format", "", "image/avif", "avif avifs", "{4} 'ftypavi' ('f'|'s')", "fmt/199 fmt/1101"],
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
    Ok(())
}

fn listed<'a>(formats: &'a mut [Format], puid: &str) -> Result<&'a mut Format, String> {
    formats
        .iter_mut()
        .find(|format| format.puid == puid)
        .ok_or_else(|| format!("{puid} is not in the registry"))
}
