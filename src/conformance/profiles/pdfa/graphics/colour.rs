//! Colour spaces.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hasher};

use lopdf::Object;

use super::super::context::Context;
use super::super::node::{Node, Owner, hash_simple};
use super::super::objects::UNICODE_NAME;
use super::super::rules::{self, Found, tables};
use super::super::words::{lists, shown};
use super::Resources;
use super::intents::{INPUT, Profile, UNKNOWN_SPACE};
use crate::parse::pdf::codes;
use crate::source::Fault;

/// A pattern over an indexed space over a DeviceN with a separation whose alternate has a default is five deep.
const DEEPEST_SPACE: usize = 8;

tables! {
    static DEVICE: Device = {
        "device-rgb" "6.2.3.3" "6.2.4.3" => |context, used| uncalibrated(context, *used, Device::Rgb),
            "DeviceRGB is used only with a DefaultRGB or an RGB output intent.";
        "device-cmyk" "6.2.3.3" "6.2.4.3" => |context, used| uncalibrated(context, *used, Device::Cmyk),
            "DeviceCMYK is used only with a DefaultCMYK or a CMYK output intent.";
        "device-gray" "6.2.3.3" "6.2.4.3" => |context, used| uncalibrated(context, *used, Device::Gray),
            "DeviceGray is used only with a DefaultGray or an output intent.";
    }
    static DEVICE_N: Node = {
        "colourant-count" "6.1.12" "" => |_, space| colourant_count(space, 8),
            "A DeviceN colour space has at most 8 colourants.";
        "colourant-count" "" "6.1.13" => |_, space| colourant_count(space, 32),
            "A DeviceN colour space has at most 32 colourants.";
        "spot-colourants" "" "6.2.4.4" => spot_colourants,
            "Each spot colour of a DeviceN colour space is described in its Colorants dictionary.";
    }
    static REDEFINED: Node = {
        "separations-agree" "" "6.2.4.4" => |_, name| Some(format!("{name} is defined in two ways.")),
            "Spot colours (Separations) with the same name have the same alternate colour space and tint transform.";
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Device {
    Gray,
    Rgb,
    Cmyk,
}

impl Device {
    /// Also by the short names of inline images.
    fn named(name: &[u8]) -> Option<Self> {
        match name {
            b"DeviceGray" | b"G" => Some(Self::Gray),
            b"DeviceRGB" | b"RGB" => Some(Self::Rgb),
            b"DeviceCMYK" | b"CMYK" => Some(Self::Cmyk),
            _ => None,
        }
    }

    fn default_name(self) -> &'static str {
        match self {
            Self::Gray => "DefaultGray",
            Self::Rgb => "DefaultRGB",
            Self::Cmyk => "DefaultCMYK",
        }
    }
}

/// What painting needs to know of a colour space.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) enum Space {
    #[default]
    Other,
    IccCmyk,
}

#[derive(Default)]
pub(super) struct Colours {
    /// The colour space of each ICC profile.
    profiles: HashMap<Option<u32>, Option<[u8; 4]>>,
    /// The digest of each separation's definition.
    separations: HashMap<Vec<u8>, [u64; 2]>,
    digests: HashMap<u32, u64>,
}

impl Colours {
    /// Checks a space that is used under `resources`.
    pub(super) fn check(
        &mut self,
        context: &Context,
        space: &Node,
        resources: &Resources,
    ) -> Result<Space, Fault> {
        self.visit(context, space, Some(resources), 0)
    }

    pub(super) fn device(
        &mut self,
        context: &Context,
        device: Device,
        resources: &Resources,
        owner: Owner,
    ) -> Result<Space, Fault> {
        if resources.has_default(device.default_name()) {
            // A default is not itself subject to the defaults.
            return self.visit(
                context,
                &resources.node.get("ColorSpace").get(device.default_name()),
                None,
                0,
            );
        }
        context.apply(DEVICE, &device, owner);
        Ok(Space::Other)
    }

    fn visit(
        &mut self,
        context: &Context,
        space: &Node,
        resources: Option<&Resources>,
        depth: usize,
    ) -> Result<Space, Fault> {
        context.document.work(1)?;
        if depth > DEEPEST_SPACE {
            let text = "A colour space is built on itself, or on more others than PDF allows.";
            return Err(codes::BAD_RESOURCE.at(space.owner.offset.unwrap_or(0), text));
        }
        let Some(family) = space.each().next() else {
            return Ok(Space::Other);
        };
        let family = family.name().unwrap_or_default();
        match (Device::named(family), resources) {
            (Some(device), Some(resources)) => {
                return self.device(context, device, resources, space.owner);
            }
            (Some(device), None) => context.apply(DEVICE, &device, space.owner),
            (None, _) => {}
        }
        match family {
            b"ICCBased" => {
                let stream = space.at(1);
                let known = self.profiles.entry(stream.object_number());
                let profile_space =
                    known.or_insert_with(|| Profile::check(context, INPUT, &stream));
                return Ok(if *profile_space == Some(*b"CMYK") {
                    Space::IccCmyk
                } else {
                    Space::Other
                });
            }
            b"Indexed" | b"I" | b"Pattern" => {
                return self.visit(context, &space.at(1), resources, depth + 1);
            }
            b"Separation" => self.separation(context, space)?,
            b"DeviceN" => {
                context.document.work(space.at(1).items().len())?;
                context.check(DEVICE_N, space);
                let attributes = space.at(4);
                for (_, colourant) in attributes.get("Colorants").entries() {
                    self.visit(context, &colourant, resources, depth + 1)?;
                }
                self.visit(
                    context,
                    &attributes.get("Process").get("ColorSpace"),
                    resources,
                    depth + 1,
                )?;
            }
            _ => return Ok(Space::Other),
        }
        space
            .at(1)
            .each()
            .for_each(|name| context.check(UNICODE_NAME, &name));
        self.visit(context, &space.at(2), resources, depth + 1)
            .map(|_| Space::Other)
    }

    fn separation(&mut self, context: &Context, space: &Node) -> Result<(), Fault> {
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
        if *self.separations.entry(key.to_vec()).or_insert(definition) != definition {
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

fn uncalibrated(context: &Context, used: Device, subject: Device) -> Found {
    match (used, context.output_space.get()) {
        _ if used != subject => None,
        (_, None) => Some(format!(
            "There is no {} and no PDF/A output intent.",
            used.default_name()
        )),
        (Device::Gray, _)
        | (Device::Rgb, Some(b"RGB "))
        | (Device::Cmyk, Some(b"CMYK"))
        | (_, Some(&UNKNOWN_SPACE)) => None,
        (_, Some(other)) => Some(format!(
            "There is no {}, and the output intent is {}.",
            used.default_name(),
            shown(other.trim_ascii())
        )),
    }
}

fn colourant_count(space: &Node, most: usize) -> Found {
    let count = space.at(1).items().len();
    (count > most).then(|| format!("It has {count}."))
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
    Some(format!("{missing} is not."))
}
