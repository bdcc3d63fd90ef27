//! Colour spaces.

use std::collections::HashMap;

use super::super::context::{Calibration, Context};
use super::super::node::{Node, Owner};
use super::super::objects::UNICODE_NAME;
use super::super::rules::{self, Found, tables};
use super::super::words::{lists, shown};
use super::Resources;
use super::intents::{INPUT, Profile};
use super::separations::{DEVICE_N, Separations};
use crate::parse::pdf::codes;
use crate::source::Fault;

/// A pattern over an indexed space over a DeviceN with a separation whose alternate has a default is five deep.
const DEEPEST_SPACE: usize = 8;
/// The families other than the device's, each with the least length of its array (ISO 32000-1, 8.6).
const FAMILIES: [(&str, usize); 8] = [
    ("CalGray", 2),
    ("CalRGB", 2),
    ("Lab", 2),
    ("ICCBased", 2),
    ("Indexed", 4),
    ("Separation", 4),
    ("DeviceN", 4),
    ("Pattern", 0),
];

tables! {
    static SPACE: Stated = {
        "colour-space" "6.2.3.1" "6.2.4.1" "6.2.4.1" => family,
            "A colour space is one that PDF defines, and is of a family that PDF allows in its place.";
    }
    static DEVICE: Blended = {
        "device-rgb" "6.2.3.3" "6.2.4.3" "" => |context, used| uncalibrated(context, used, Device::Rgb),
            "DeviceRGB is used only with a DefaultRGB or an RGB output intent.";
        "device-rgb" "" "" "6.2.4.3" => |context, used| uncalibrated(context, used, Device::Rgb),
            "DeviceRGB is used only with a DefaultRGB, an RGB output intent, or in a group that blends in calibrated RGB.";
        "device-cmyk" "6.2.3.3" "6.2.4.3" "" => |context, used| uncalibrated(context, used, Device::Cmyk),
            "DeviceCMYK is used only with a DefaultCMYK or a CMYK output intent.";
        "device-cmyk" "" "" "6.2.4.3" => |context, used| uncalibrated(context, used, Device::Cmyk),
            "DeviceCMYK is used only with a DefaultCMYK, a CMYK output intent, or in a group that blends in calibrated CMYK.";
        "device-gray" "6.2.3.3" "6.2.4.3" "6.2.4.3" => |context, used| uncalibrated(context, used, Device::Gray),
            "DeviceGray is used only with a DefaultGray or an output intent.";
    }
    static PROFILED: Blended = {
        "icc-repeated" "" "" "6.2.4.2" => repeated_profile,
            "An ICC-based colour space does not have the CMYK profile of the output intent, or of the group that it is blended in.";
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in super::super) enum Device {
    Gray,
    Rgb,
    Cmyk,
}

impl Device {
    /// Also by the short names of inline images. CalCMYK was never finished, and is drawn as DeviceCMYK.
    fn named(name: &[u8]) -> Option<Self> {
        match name {
            b"DeviceGray" | b"G" => Some(Self::Gray),
            b"DeviceRGB" | b"RGB" => Some(Self::Rgb),
            b"DeviceCMYK" | b"CMYK" | b"CalCMYK" => Some(Self::Cmyk),
            _ => None,
        }
    }

    /// What follows `Device` or `Default` in a name.
    fn model(self) -> &'static str {
        match self {
            Self::Gray => "Gray",
            Self::Rgb => "RGB",
            Self::Cmyk => "CMYK",
        }
    }
}

/// What painting and blending need to know of a colour space.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in super::super) enum Space {
    #[default]
    Other,
    Device(Device),
    CalibratedRgb,
    IccCmyk(Calibration),
}

impl Space {
    /// Whether it gives a meaning to the colours of `device` that are blended in it.
    pub(super) fn calibrates(self, device: Device) -> bool {
        matches!(
            (self, device),
            (Self::CalibratedRgb, Device::Rgb) | (Self::IccCmyk(_), Device::Cmyk)
        )
    }
}

/// What a colour space is used for.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Paint,
    Samples,
    Blending,
    Default,
    Alternate,
    Palette,
}

impl Purpose {
    /// The families that ISO 32000-1 excludes (8.6.5.6, 8.6.6 and table 147), and a name for messages.
    fn limits(self) -> (&'static str, &'static str) {
        match self {
            Self::Paint => ("", "A colour space"),
            Self::Samples => (
                "Pattern",
                "The colour space of an image, a shading or a pattern",
            ),
            Self::Blending => (
                "Lab Indexed Pattern Separation DeviceN",
                "The colour space of a group",
            ),
            Self::Default => ("Lab Indexed Pattern", "A default colour space"),
            Self::Alternate => (
                "Indexed Pattern Separation DeviceN",
                "The alternate space of a spot colour",
            ),
            Self::Palette => ("Indexed Pattern", "The base of an indexed colour space"),
        }
    }
}

struct Stated<'a> {
    space: &'a Node<'a>,
    family: &'a Node<'a>,
    purpose: Purpose,
}

struct Blended {
    space: Space,
    blending: Space,
}

/// Where the walk through the parts of a colour space stands.
#[derive(Clone, Copy)]
struct Scope<'r> {
    resources: &'r Resources<'r>,
    /// A default is not itself subject to the defaults.
    is_in_default: bool,
    depth: usize,
}

impl<'r> Scope<'r> {
    fn new(resources: &'r Resources<'r>) -> Self {
        Self {
            resources,
            is_in_default: false,
            depth: 0,
        }
    }
}

#[derive(Default)]
pub(super) struct Colours {
    profiles: HashMap<Option<u32>, Calibration>,
    separations: Separations,
}

impl Colours {
    /// Checks a space that is used under `resources`, if there is one.
    pub(super) fn check(
        &mut self,
        context: &Context,
        space: &Node,
        purpose: Purpose,
        resources: &Resources,
    ) -> Result<Space, Fault> {
        if space.is_null() {
            return Ok(Space::Other);
        }
        self.visit(context, space, purpose, Scope::new(resources))
    }

    pub(super) fn device(
        &mut self,
        context: &Context,
        device: Device,
        resources: &Resources,
        owner: Owner,
    ) -> Result<Space, Fault> {
        self.visit_device(context, device, owner, Scope::new(resources))
    }

    fn visit_device(
        &mut self,
        context: &Context,
        device: Device,
        owner: Owner,
        scope: Scope,
    ) -> Result<Space, Fault> {
        let spaces = scope.resources.node.get("ColorSpace");
        let default = spaces.get(format!("Default{}", device.model()));
        if !scope.is_in_default && !default.is_null() {
            let scope = Scope {
                is_in_default: true,
                ..scope
            };
            return self.visit(context, &default, Purpose::Default, scope);
        }
        let (space, blending) = (Space::Device(device), scope.resources.blending);
        context.apply(DEVICE, &Blended { space, blending }, owner);
        Ok(space)
    }

    fn visit(
        &mut self,
        context: &Context,
        space: &Node,
        purpose: Purpose,
        mut scope: Scope,
    ) -> Result<Space, Fault> {
        context.document.work(1)?;
        scope.depth += 1;
        if scope.depth > DEEPEST_SPACE {
            let text = "A colour space is built on itself, or on more others than PDF allows.";
            return Err(codes::BAD_RESOURCE.at(space.owner.offset.unwrap_or(0), text));
        }
        let family = &space.each().next().unwrap_or_else(|| space.clone());
        let name = family.name().unwrap_or_default();
        if let Some(device) = Device::named(name) {
            return self.visit_device(context, device, space.owner, scope);
        }
        // Only content should name a resource, but readers look one up elsewhere too.
        let spaces = scope.resources.node.get("ColorSpace");
        if space
            .name()
            .is_some_and(|name| name != b"Pattern" && spaces.has(name))
        {
            return self.visit(context, &spaces.get(name), purpose, scope);
        }
        let stated = Stated {
            space,
            family,
            purpose,
        };
        context.apply(SPACE, &stated, space.owner);
        if !stated.is_defined() {
            return Ok(Space::Other);
        }
        let first = space.at(1);
        match name {
            b"CalRGB" => Ok(Space::CalibratedRgb),
            b"ICCBased" => Ok(self.profiled(context, &first, scope.resources.blending)),
            b"Indexed" => self.visit(context, &first, Purpose::Palette, scope),
            b"Pattern" if !first.is_null() => self.visit(context, &first, Purpose::Samples, scope),
            b"Separation" | b"DeviceN" => self.spot(context, space, scope).map(|()| Space::Other),
            _ => Ok(Space::Other),
        }
    }

    fn profiled(&mut self, context: &Context, stream: &Node, blending: Space) -> Space {
        let known = self.profiles.entry(stream.object_number());
        let calibration = *known.or_insert_with(|| Profile::check(context, INPUT, stream));
        let space = match &calibration.space {
            b"RGB " => Space::CalibratedRgb,
            b"CMYK" => Space::IccCmyk(calibration),
            _ => Space::Other,
        };
        context.apply(PROFILED, &Blended { space, blending }, stream.owner);
        space
    }

    fn spot(&mut self, context: &Context, space: &Node, scope: Scope) -> Result<(), Fault> {
        let names = space.at(1);
        context.document.work(names.items().len())?;
        names
            .each()
            .for_each(|name| context.check(UNICODE_NAME, &name));
        self.visit(context, &space.at(2), Purpose::Alternate, scope)?;
        if space.at(0).is_name("Separation") {
            return self.separations.check(context, space);
        }
        context.check(DEVICE_N, space);
        let attributes = space.at(4);
        for (_, colourant) in attributes.get("Colorants").entries() {
            self.visit(context, &colourant, Purpose::Samples, scope)?;
        }
        let process = attributes.get("Process");
        if process.has("ColorSpace") {
            self.visit(
                context,
                &process.get("ColorSpace"),
                Purpose::Alternate,
                scope,
            )?;
        }
        Ok(())
    }
}

impl Stated<'_> {
    fn is_defined(&self) -> bool {
        let len = self.space.items().len();
        FAMILIES
            .iter()
            .any(|&(name, least)| self.family.is_name(name) && len >= least)
    }
}

fn family(_: &Context, stated: &Stated) -> Found {
    let (family, (excluded, subject)) = (stated.family, stated.purpose.limits());
    match family.name() {
        None => Some(format!(
            "{subject} is {}, and names no family of colour spaces.",
            stated.space
        )),
        Some(_) if !stated.is_defined() => Some(format!(
            "{subject} is {family}, which is unknown or lacks its parameters."
        )),
        Some(name) => lists(excluded, name)
            .then(|| format!("{subject} is of the family {family}, which is not allowed there.")),
    }
}

fn uncalibrated(context: &Context, used: &Blended, device: Device) -> Found {
    if used.space != Space::Device(device) || used.blending.calibrates(device) {
        return None;
    }
    let intent = match (
        device,
        context.output.get().map(|output| output.space).as_ref(),
    ) {
        // A profile that cannot be read has been reported, and should not make every colour fail too.
        (Device::Gray, Some(_))
        | (Device::Rgb, Some(b"RGB "))
        | (Device::Cmyk, Some(b"CMYK"))
        | (_, Some([0, 0, 0, 0])) => return None,
        (_, Some(other)) => format!("the output intent is {}", shown(other.trim_ascii())),
        (_, None) => "there is no PDF/A output intent".into(),
    };
    let model = device.model();
    Some(format!(
        "Device{model} is used without a calibrated Default{model}, and {intent}."
    ))
}

fn repeated_profile(context: &Context, used: &Blended) -> Found {
    let Space::IccCmyk(calibration) = used.space else {
        return None;
    };
    let other = if context.output.get() == Some(calibration) {
        "the output intent"
    } else if used.blending == used.space {
        "the group that it is blended in"
    } else {
        return None;
    };
    Some(format!(
        "A colour space has the same CMYK profile as {other}."
    ))
}
