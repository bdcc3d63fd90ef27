//! Documents.

use super::*;

formats! {
    POSTSCRIPT "Postscript" "application/postscript" "ps eps epsf epsi" in TEXT;
    EPS "Encapsulated PostScript File Format" "application/postscript" "" in POSTSCRIPT;
    RTF "Rich Text Format (RTF)" "application/rtf" "rtf" in TEXT;
    WORDPERFECT "WordPerfect Document" "application/vnd.wordperfect" "wpd wp wp4 wp5 wp6 w50 w51 w52 w60 w61 w62";
    EPUB "EPUB" "application/epub+zip" "epub" in ZIP;
    DOC "Microsoft Word Binary File Format" "application/msword" "doc dot wbk mcw wri" in OLE2;
    XLS "Microsoft Excel" "application/vnd.ms-excel" "xls xlt xlw xla xlc xlm" in OLE2;
    EXCEL_CHART "Microsoft Excel Chart" "application/vnd.ms-excel" "" in XLS;
    EXCEL_MACROS "Microsoft Excel Macro" "application/vnd.ms-excel" "" in XLS;
    EXCEL_WORKSPACE "Microsoft Excel Workspace File" "application/vnd.ms-excel" "" in XLS;
    PPT "Microsoft Powerpoint Presentation" "application/vnd.ms-powerpoint" "ppt pps pot" in OLE2;
    OOXML "Microsoft Office Open XML" "application/zip" "" in ZIP;
    DOCX "Office Open XML Document" "application/vnd.openxmlformats-officedocument.wordprocessingml.document" "docx dotx" in OOXML;
    DOCM "Office Open XML Document (Macros Enabled)" "application/vnd.ms-word.document.macroEnabled.12" "docm dotm" in DOCX;
    XLSX "Office Open XML Workbook" "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet" "xlsx xltx" in OOXML;
    PPTX "Office Open XML Presentation" "application/vnd.openxmlformats-officedocument.presentationml.presentation" "pptx potx ppsx" in OOXML;
    OPENDOCUMENT "OpenDocument" "application/zip" "" in ZIP;
    ODT "OpenDocument Text" "application/vnd.oasis.opendocument.text" "odt ott" in OPENDOCUMENT;
    ODS "OpenDocument Spreadsheet" "application/vnd.oasis.opendocument.spreadsheet" "ods ots" in OPENDOCUMENT;
    ODP "OpenDocument Presentation" "application/vnd.oasis.opendocument.presentation" "odp otp" in OPENDOCUMENT;
    ODG "OpenDocument Graphics" "application/vnd.oasis.opendocument.graphics" "odg otg" in OPENDOCUMENT;
    ODF "OpenDocument Formula" "application/vnd.oasis.opendocument.formula" "odf" in OPENDOCUMENT;
    ODM "OpenDocument Master Document" "application/vnd.oasis.opendocument.text-master" "odm" in ODT;
}

#[rustfmt::skip]
pub(super) static NAMES: &[Name] = &[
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
    ("DOCX Strict OOXML Document", &DOCX),
    ("XLSX Strict OOXML Spreadsheet", &XLSX),
    ("PPTX Strict OOXML Presentation", &PPTX),
    ("Macro enabled Microsoft Word Document OOXML", &DOCM),
    ("Microsoft Excel for Windows", &XLSX),
    ("Microsoft Powerpoint for Windows", &PPTX),
    ("OpenDocument Format", &OPENDOCUMENT),
];

#[rustfmt::skip]
pub(super) static PUIDS: &[Puids] = &[
    (&RTF, &[
        ("0", "fmt/969"), ("1.0-1.4", "fmt/45"), ("1.5-1.6", "fmt/50"), ("1.7", "fmt/52"),
        ("1.8", "fmt/53"), ("1.9", "fmt/355"),
    ]),
    (&WORDPERFECT, &[("4.2", "fmt/949")]),
    (&EXCEL_CHART, &[("2.x", "fmt/553"), ("3.0", "fmt/554"), ("4.0", "x-fmt/126")]),
    (&EXCEL_MACROS, &[("2.x", "fmt/555"), ("3.0", "fmt/556"), ("4.0", "x-fmt/123")]),
    (&EXCEL_WORKSPACE, &[("5/95", "fmt/1858"), ("", "x-fmt/128")]),
];
