//! Spot colours: Separation and DeviceN colour spaces.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hasher};

use lopdf::Object;

use super::super::context::Context;
use super::super::node::{Node, hash_simple};
use super::super::rules::{self, Found, tables};
use super::super::words::lists;
use crate::source::Fault;

tables! {
    pub(super) static DEVICE_N: Node = {
        "colourant-count" "6.1.12" "" "" => |_, space| colourant_count(space, 8),
            "A DeviceN colour space has at most 8 colourants.";
        "colourant-count" "" "6.1.13" "" => |_, space| colourant_count(space, 32),
            "A DeviceN colour space has at most 32 colourants.";
        "spot-colourants" "" "6.2.4.4" "6.2.4.4" => spot_colourants,
            "Each spot colour of a DeviceN colour space is described in its Colorants dictionary.";
    }
    static REDEFINED: Node = {
        "separations-agree" "" "6.2.4.4" "6.2.4.4" =>
            |_, name| Some(format!("The spot colour {name} is defined in two ways.")),
            "Spot colours (Separations) with the same name have the same alternate colour space and tint transform.";
    }
}

#[derive(Default)]
pub(super) struct Separations {
    /// The digests of each one's alternate space and tint transform.
    definitions: HashMap<Vec<u8>, [u64; 2]>,
    digests: HashMap<u32, u64>,
}

impl Separations {
    pub(super) fn check(&mut self, context: &Context, space: &Node) -> Result<(), Fault> {
        let name = space.at(1);
        if !context.needs(REDEFINED) {
            return Ok(());
        }
        let Some(key) = name.name() else {
            return Ok(());
        };
        let definition = [
            self.digest(context, &space.at(2), 0)?,
            self.digest(context, &space.at(3), 0)?,
        ];
        if *self.definitions.entry(key.to_vec()).or_insert(definition) != definition {
            context.check(REDEFINED, &name);
        }
        Ok(())
    }

    /// The same for equal objects, whether they are direct or indirect and however they are compressed.
    fn digest(&mut self, context: &Context, node: &Node, depth: usize) -> Result<u64, Fault> {
        if let Some(&known) = node
            .object_number()
            .and_then(|number| self.digests.get(&number))
        {
            return Ok(known);
        }
        context.document.with_scan(|scan| {
            scan.work(1, 0)
                .and(scan.check_depth(depth, node.offset_or(0)))
        })?;
        let mut hasher = context.hashing.build_hasher();
        match &***node {
            Object::Array(_) => {
                for item in node.each() {
                    hasher.write_u64(self.digest(context, &item, depth + 1)?);
                }
            }
            Object::Dictionary(_) => {
                let mut sum = context.key(context.data(node));
                for (key, value) in node
                    .entries()
                    .filter(|(key, _)| !lists("Length Filter DecodeParms DL", key))
                {
                    sum = sum
                        .wrapping_add(context.key((key, self.digest(context, &value, depth + 1)?)));
                }
                hasher.write_u64(sum);
            }
            simple => hash_simple(simple, &mut hasher),
        }
        self.digests
            .extend(node.object_number().map(|number| (number, hasher.finish())));
        Ok(hasher.finish())
    }
}

fn colourant_count(space: &Node, most: usize) -> Found {
    let count = space.at(1).items().len();
    (count > most).then(|| {
        format!("A DeviceN colour space has {count} colourants, which is more than {most}.")
    })
}

fn spot_colourants(_: &Context, space: &Node) -> Found {
    let (names, attributes) = (space.at(1), space.at(4));
    let (colourants, process) = (attributes.get("Colorants"), attributes.get("Process"));
    let components = process.get("Components");
    let is_process = |name: &Node| {
        const MOST_COMPONENTS: usize = 32;
        name.is_one_of("None Cyan Magenta Yellow Black")
            || components
                .each()
                .take(MOST_COMPONENTS)
                .any(|component| component.name() == name.name())
    };
    let missing = names
        .each()
        .find(|name| !colourants.has(name.name().unwrap_or_default()) && !is_process(name))?;
    Some(format!(
        "A DeviceN colour space does not describe its spot colour {missing} in Colorants."
    ))
}
