//! Office documents and PostScript.

pub mod binary;
pub mod packages;
pub mod pictures;
pub mod single;

use super::Sample;
use super::container::zip::Writer;
use super::image::jpeg;

pub fn all() -> Vec<Sample> {
    let picture = jpeg::baseline(&[], 0);
    let record = pictures::jpeg_record(&picture);
    let [illustrated, ..] = pictures::packages_holding(Writer::default(), "a.jpg", &picture);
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
        ("inline.doc", pictures::doc_inline(&record)),
        (
            "floating.doc",
            pictures::doc_floating(&pictures::metafile_record(&[3; 500])),
        ),
        ("picture.xls", pictures::xls_holding(&record)),
        ("picture.ppt", pictures::ppt_holding(&record)),
        ("picture.docx", illustrated),
        ("picture.rtf", pictures::rtf_holding(&picture)),
        ("sample.xps", packages::pack(&packages::xps())),
        ("sample.pages", packages::pack(&packages::iwork())),
        ("sample.pub", binary::publication()),
        ("sample.rtf", single::RTF.into()),
        ("sample.ps", single::POSTSCRIPT.into()),
        ("sample.eps", single::eps_with_preview()),
        ("sample.wp5", single::wordperfect_5()),
        ("sample.wpd", single::wordperfect_6()),
    ]
}
