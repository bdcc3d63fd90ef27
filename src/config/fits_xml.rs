//! `fits.xml`.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use roxmltree::Node;

use super::{classes, name, required};
use crate::engine::Extensions;
use crate::error::one_line;
use crate::parse::xml_tree::error_at;
use crate::{Builder, Checksum, Error};

pub(super) fn apply(builder: Builder, root: Node, path: &Path) -> Result<Builder, Error> {
    let is_group = |node: &Node| {
        ["output", "process"]
            .iter()
            .any(|group| name(*node).eq_ignore_ascii_case(group))
    };
    let grouped = root
        .children()
        .filter(is_group)
        .flat_map(|group| group.children());
    let mut keys = root
        .children()
        .filter(|node| !is_group(node))
        .chain(grouped)
        .filter(Node::is_element);
    keys.try_fold(builder, |builder, key| File { path }.apply(builder, key))
}

#[derive(Clone, Copy)]
struct File<'a> {
    path: &'a Path,
}

impl File<'_> {
    fn apply(self, builder: Builder, key: Node) -> Result<Builder, Error> {
        Ok(match name(key).to_ascii_lowercase().as_str() {
            "tools" => self.tools(builder, key)?,
            "report-conflicts" => builder.report_conflicts(flag(key)?),
            "consolidate-first-identity" => builder.consolidate_first_identity(flag(key)?),
            "display-tool-output" => builder.display_tool_output(flag(key)?),
            "validate-tool-output" => builder.validate_tool_output(flag(key)?),
            "enable-statistics" => builder.statistics(flag(key)?),
            "enable-checksum" => builder.checksums(flag(key)?.then_some(Checksum::Md5)),
            "checksum-exclusions" => {
                builder.checksum_exclusions(extensions(required(key, "exclude-exts")?))
            }
            "max-threads" => builder.max_threads(positive::<NonZero<usize>>(
                key,
                "<max-threads>",
                &text(key),
            )?),
            "droid_sigfile" => self.registry(builder, key, Builder::signatures),
            "droid_container_sigfile" => self.registry(builder, key, Builder::container_signatures),
            "droid_read_limit" => read_limit(builder, key)?,
            _ => self.warn(builder, &format!("<{}> has no meaning here", name(key))),
        })
    }

    fn warn(self, builder: Builder, text: &str) -> Builder {
        builder.warn(one_line(&format!("{}: {text}", self.path.display())))
    }

    /// One of ours runs on a file if any listed tool whose work it does would have. With none listed, it is off.
    fn tools(self, mut builder: Builder, list: Node) -> Result<Builder, Error> {
        let mut chosen: Vec<(String, Vec<Extensions>)> = classes::built_in()
            .iter()
            .map(|name| (name.to_string(), Vec::new()))
            .collect();
        let mut order = Vec::new();
        for tool in list.children().filter(Node::is_element) {
            let class = required(tool, "class")?.trim();
            let ours = classes::resolve(class);
            if ours.is_empty() {
                builder = self.warn(
                    builder,
                    &format!("the tool {class} has no counterpart here"),
                );
            }
            for other in tool.attributes().filter(|attribute| {
                !matches!(attribute.name(), "class" | "include-exts" | "exclude-exts")
            }) {
                builder = self.warn(builder, &format!("{} has no meaning here", other.name()));
            }
            let listed = |attribute| extensions(tool.attribute(attribute).unwrap_or_default());
            for (_, filters) in chosen
                .iter_mut()
                .filter(|(name, _)| ours.contains(&name.as_str()))
            {
                filters.push(Extensions {
                    include: listed("include-exts"),
                    exclude: listed("exclude-exts"),
                });
            }
            order.extend(ours);
        }
        builder.selection.extensions.extend(chosen);
        Ok(builder.tool_order(order))
    }

    /// FITS keeps these in `tools/droid` beside `xml`. A site that has dropped that folder gets the built-in registry.
    fn registry(
        self,
        builder: Builder,
        key: Node,
        set: fn(Builder, PathBuf) -> Builder,
    ) -> Builder {
        let (file, folder) = (text(key), self.path.parent().unwrap_or(Path::new("")));
        let home = std::env::var_os("FITS_HOME").map(|home| Path::new(&home).join("tools/droid"));
        let places = [
            Some(folder.join("../tools/droid")),
            Some(folder.to_owned()),
            home,
        ];
        match places
            .into_iter()
            .flatten()
            .map(|place| place.join(&file))
            .find(|path| path.is_file())
        {
            Some(path) => set(builder, path),
            None => self.warn(
                builder,
                &format!(
                    "<{}>: '{file}' is not in tools/droid, so the installed or built-in signatures are used",
                    name(key)
                ),
            ),
        }
    }
}

fn read_limit(builder: Builder, key: Node) -> Result<Builder, Error> {
    let bytes = positive::<NonZero<u64>>(key, "read-limit-kb", required(key, "read-limit-kb")?)?
        .get()
        .saturating_mul(1024);
    Ok(match key.attribute("include-exts") {
        Some(list) => extensions(list).iter().fold(builder, |builder, extension| {
            builder.scan_window_for(extension, bytes)
        }),
        None => builder.scan_window(bytes),
    })
}

/// The text, without any comments in it.
fn text(key: Node) -> String {
    key.children()
        .filter(Node::is_text)
        .filter_map(|text| text.text())
        .collect::<String>()
        .trim()
        .to_owned()
}

/// FITS reads its flags with Commons Configuration, which takes these six words.
fn flag(key: Node) -> Result<bool, Error> {
    match text(key).to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" => Ok(true),
        "false" | "no" | "off" => Ok(false),
        _ => Err(error_at(
            key,
            format!("<{}> must be true or false, not '{}'", name(key), text(key)),
        )),
    }
}

fn positive<T: std::str::FromStr>(key: Node, what: &str, value: &str) -> Result<T, Error> {
    value.trim().parse().map_err(|_| {
        error_at(
            key,
            format!("{what} must be a whole number above zero, not '{value}'"),
        )
    })
}

fn extensions(list: &str) -> Vec<String> {
    Extensions::normal(list.split([',', ';', ' ']))
}
