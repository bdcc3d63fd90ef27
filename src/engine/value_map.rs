//! A site's own spellings, applied to each tool's output before consolidation.

use crate::model::{Element, FileInfo, Metadata, Record, ToolOutput};

/// One `map` of `fits_xml_map.xml`.
#[derive(Clone, Debug)]
pub(crate) struct Replacement {
    /// Names of tools, in any letter case.
    pub tools: Vec<String>,
    /// When there are any, it applies only where the tool gave one of them.
    pub mime_types: Vec<String>,
    pub element: String,
    pub attribute: Option<String>,
    pub from: String,
    pub to: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ValueMap(pub Vec<Replacement>);

impl ValueMap {
    pub(super) fn apply(&self, tool: &str, output: &mut ToolOutput) {
        let mime_type = output
            .identity
            .as_ref()
            .map_or("", |identity| identity.mime_type());
        let lists = |list: &[String], item: &str| {
            list.iter().any(|listed| listed.eq_ignore_ascii_case(item))
        };
        let applies = |rule: &&Replacement| {
            lists(&rule.tools, tool)
                && (rule.mime_types.is_empty() || lists(&rule.mime_types, mime_type))
        };
        let replacements = Applicable(self.0.iter().filter(applies).collect());
        if replacements.0.is_empty() {
            return;
        }
        if let Some(identity) = &mut output.identity {
            for (attribute, value) in [
                ("format", &mut identity.format),
                ("mimetype", &mut identity.mime_type),
            ] {
                if let Some(to) = replacements.find("identity", Some(attribute), value) {
                    *value = to.to_owned().into();
                }
            }
            if let Some(to) = identity
                .version
                .value()
                .and_then(|version| replacements.find("version", None, version))
            {
                identity.version.set(to);
            }
        }
        let mut file_info = Element::new("fileinfo").with(output.file_info.elements());
        if replacements.rewrite(&mut file_info) {
            output.file_info = FileInfo::from_elements(&file_info.children);
        }
        if let Some(mut genre) = output.metadata.as_ref().map(Metadata::element)
            && replacements.rewrite(&mut genre)
        {
            output.metadata = Metadata::from_element(&genre);
        }
    }
}

struct Applicable<'a>(Vec<&'a Replacement>);

impl<'a> Applicable<'a> {
    fn find(&self, element: &str, attribute: Option<&str>, value: &str) -> Option<&'a str> {
        let matches = |rule: &&&Replacement| {
            rule.from == value
                && rule.element.eq_ignore_ascii_case(element)
                && rule.attribute.as_deref() == attribute
        };
        self.0.iter().find(matches).map(|rule| rule.to.as_str())
    }

    /// Returns whether anything changed.
    fn rewrite(&self, element: &mut Element) -> bool {
        let mut changed = false;
        if let Some(to) = self.find(&element.name, None, &element.text) {
            (element.text, changed) = (to.to_owned(), true);
        }
        for (name, value) in &mut element.attributes {
            if let Some(to) = self.find(&element.name, Some(name), value) {
                (*value, changed) = (to.to_owned().into(), true);
            }
        }
        element
            .children
            .iter_mut()
            .fold(changed, |changed, child| self.rewrite(child) | changed)
    }
}
