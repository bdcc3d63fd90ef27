//! The Java tools of Harvard's FITS, and which of ours do their work.

use crate::tools::{self, file_info};

pub(super) struct JavaTool {
    /// Without its package.
    class: &'static str,
    /// Its `toolname`, which `fits_xml_map.xml` uses.
    name: &'static str,
    /// Names of our tools, or of whole families of them.
    ours: &'static [&'static str],
}

const fn tool(class: &'static str, name: &'static str, ours: &'static [&'static str]) -> JavaTool {
    JavaTool { class, name, ours }
}

const EVERY_FORMAT: &[&str] = &[
    "image",
    "pdf",
    "audio",
    "video",
    "container",
    "document",
    "xml",
    "text",
    "json",
    "mail",
];

const JAVA_TOOLS: &[JavaTool] = &[
    tool("MediaInfo", "MediaInfo", &["video"]),
    tool("AudioInfo", "OIS Audio Information", &["audio"]),
    tool("ADLTool", "ADL Tool", &["fits-adl"]),
    tool("VTTTool", "VTT Tool", &["fits-webvtt"]),
    tool("Droid", "Droid", &["fits-pronom", "fits-zip"]),
    tool("Jpylyzer", "jpylyzer", &["fits-jpeg2000"]),
    tool("Jhove", "Jhove", &["image", "pdf", "audio", "xml", "text"]),
    tool("EmbARC", "embARC", &["fits-dpx"]),
    tool("FileUtility", "file utility", &["fits-magic", "fits-text"]),
    tool("Exiftool", "Exiftool", EVERY_FORMAT),
    tool(
        "MetadataExtractor",
        "NLNZ Metadata Extractor",
        &["audio", "container", "document", "xml", "text"],
    ),
    tool("FileInfo", file_info::NAME, &[file_info::NAME]),
    tool("XmlMetadata", "OIS XML Metadata", &["fits-xml"]),
    tool("FFIdent", "ffident", &["fits-magic"]),
    tool("TikaTool", "Tika", EVERY_FORMAT),
];

/// Our tools for a Java class, a Java tool's name, or the name of one of ours. Empty if it is none of these.
pub(super) fn resolve(name: &str) -> Vec<&'static str> {
    let class = name.rsplit('.').next().unwrap_or(name);
    match JAVA_TOOLS
        .iter()
        .find(|tool| tool.class.eq_ignore_ascii_case(class) || tool.name.eq_ignore_ascii_case(name))
    {
        Some(tool) => tool.ours.iter().flat_map(|ours| members(ours)).collect(),
        None => built_in()
            .into_iter()
            .filter(|ours| ours.eq_ignore_ascii_case(name))
            .collect(),
    }
}

/// Every built-in tool does the work of some Java tool.
pub(super) fn built_in() -> Vec<&'static str> {
    let mut names: Vec<_> = JAVA_TOOLS
        .iter()
        .flat_map(|tool| tool.ours)
        .flat_map(|ours| members(ours))
        .collect();
    names.sort_unstable();
    names.dedup();
    names
}

fn members(name: &'static str) -> Vec<&'static str> {
    match tools::FAMILIES.iter().find(|(family, _)| *family == name) {
        Some((_, tools)) => tools.iter().map(|tool| tool.name).collect(),
        None => vec![name],
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_java_tools_stand_for_exactly_the_built_in_ones() {
        let fits = crate::Fits::default();
        let mut ours: Vec<_> = fits.tools().map(crate::ToolId::name).collect();
        ours.sort_unstable();
        assert_eq!(super::built_in(), ours);
    }
}
