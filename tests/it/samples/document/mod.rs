//! Office documents and PostScript.

pub mod binary;
pub mod packages;
pub mod single;

use super::Sample;

pub fn all() -> Vec<Sample> {
    vec![
        ("sample.doc", binary::doc(0)),
        ("sample.xls", binary::xls(&binary::workbook(&[]))),
        ("sample.ppt", binary::ppt(&binary::presentation())),
        ("word2.doc", binary::word_2()),
        ("macintosh.doc", binary::mac_word()),
        ("excel4.xls", binary::excel_4()),
        ("sample.docx", packages::pack(&packages::docx())),
        ("sample.xlsx", packages::pack(&packages::xlsx())),
        ("sample.pptx", packages::pack(&packages::pptx())),
        (
            "sample.odt",
            packages::pack(&packages::opendocument("text")),
        ),
        ("sample.epub", packages::pack(&packages::epub())),
        ("sample.rtf", single::RTF.into()),
        ("sample.ps", single::POSTSCRIPT.into()),
        ("sample.eps", single::eps_with_preview()),
        ("sample.wp5", single::wordperfect_5()),
        ("sample.wpd", single::wordperfect_6()),
    ]
}
