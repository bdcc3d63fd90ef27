//! Reports to text, and FITS XML and JSON back to reports.

pub(crate) mod fits_xml;
pub(crate) mod html;
pub(crate) mod json;
mod json_tree;
mod read_back;
mod read_json;
mod standard;
pub(crate) mod url;
pub(crate) mod xml;
