//! The configuration files of Harvard's FITS, read into a [`Builder`].

mod classes;
mod fits_xml;
mod format_tree;
mod value_map;

use std::path::Path;

use roxmltree::Node;

use crate::parse::xml_tree;
use crate::{Builder, Error};

impl Builder {
    /// Applies a site's `fits.xml`, and the `fits_format_tree.xml` and `fits_xml_map.xml` beside it, if any.
    ///
    /// A wrong value is an error with its line. Keys with no meaning here end up in [`Fits::warnings`](crate::Fits::warnings).
    pub fn config_file(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let beside = |name| Some(path.with_file_name(name)).filter(|file| file.exists());
        let builder = read(path, "fits_configuration", |root| {
            fits_xml::apply(self, root, path)
        })?;
        let builder = beside("fits_format_tree.xml")
            .iter()
            .try_fold(builder, Self::format_tree_file)?;
        beside("fits_xml_map.xml")
            .iter()
            .try_fold(builder, Self::value_map_file)
    }

    /// Lays a `fits_format_tree.xml` over the built-in format tree.
    pub fn format_tree_file(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        read(path.as_ref(), "format-tree", |root| {
            format_tree::apply(self, root)
        })
    }

    /// Replaces values in the tools' output as a `fits_xml_map.xml` says.
    pub fn value_map_file(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        read(path.as_ref(), "fitsXmlMap", |root| {
            Ok(self.replace_values(value_map::replacements(root)?))
        })
    }
}

fn read<T>(
    path: &Path,
    root_name: &str,
    apply: impl FnOnce(Node) -> Result<T, Error>,
) -> Result<T, Error> {
    let read = || {
        let text = xml_tree::read_text(path)?;
        let document = xml_tree::parse(&text)?;
        match document.root_element() {
            root if name(root).eq_ignore_ascii_case(root_name) => apply(root),
            root => Err(xml_tree::error_at(
                root,
                format!("the root element is <{}>, not <{root_name}>", name(root)),
            )),
        }
    };
    read().map_err(|error| error.in_file(path))
}

fn name<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

fn required<'a>(node: Node<'a, '_>, attribute: &str) -> Result<&'a str, Error> {
    node.attribute(attribute).ok_or_else(|| {
        xml_tree::error_at(
            node,
            format!("<{}> needs the attribute '{attribute}'", name(node)),
        )
    })
}
