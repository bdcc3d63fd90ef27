//! Output intents and ICC profiles.

use super::super::context::{Context, Table};
use super::super::metadata;
use super::super::node::Node;
use super::super::rules::{self, Found, forbid, tables, when};
use super::super::words::{lists, shown};
use crate::parse::icc;
use crate::source::Source;

tables! {
    static INTENTS: Node = {
        "output-intents-agree" "6.2.2" "6.2.3" => same_profile, "All output intents use the same profile object.";
        "output-profile-reference" "" "6.2.3" => profile_reference,
            "A PDF/X output intent does not refer to a profile outside the file.";
    }
    static OUTPUT: Profile = {
        "output-profile" "6.2.2" "6.2.3" => |context, profile| profile.outside(context, "prtr mntr", "GRAY RGB CMYK"),
            "An output intent's profile is a grey, RGB or CMYK printer or monitor profile, of an allowed version.";
    }
    pub(super) static INPUT: Profile = {
        "icc-profile" "6.2.3.2" "6.2.4.2" =>
            |context, profile| profile.outside(context, "prtr mntr scnr spac", "GRAY RGB CMYK Lab"),
            "A colour space's profile is a grey, RGB, CMYK or Lab device or space profile, of an allowed version.";
    }
    static COMPONENTS: Profile = {
        "icc-components" "6.2.3.2" "" => components,
            "The entry N of an ICC profile's stream is the true number of the profile's colour components.";
    }
}

pub(super) struct Profile {
    /// Or why there is none.
    header: Result<icc::Profile, String>,
    stated_components: Option<i64>,
}

impl Profile {
    /// Reads a profile, applies `table` to it, and returns its colour space.
    pub(super) fn check(context: &Context, table: &Table<Self>, stream: &Node) -> Option<[u8; 4]> {
        let header = match stream.stream() {
            Some(_) => icc::Profile::parse(Source::from(&context.data(stream)?[..]))
                .map_err(|fault| fault.text),
            None => Err(format!("The profile is {stream}, not a stream.")),
        };
        let profile = Self {
            header,
            stated_components: stream.get("N").integer(),
        };
        context.apply(table, &profile, stream.owner);
        context.apply(COMPONENTS, &profile, stream.owner);
        metadata::check_component(context, stream);
        profile.header.ok().map(|header| header.color_space)
    }

    fn outside(&self, context: &Context, classes: &str, spaces: &str) -> Found {
        let header = match &self.header {
            Ok(header) => header,
            Err(reason) => return Some(reason.clone()),
        };
        let ([major, minor, _], space) = (header.version, header.color_space.trim_ascii_end());
        if !lists(classes, &header.class) || !lists(spaces, space) {
            return Some(format!(
                "Its class is {} and its colour space is {}.",
                shown(&header.class),
                shown(space)
            ));
        }
        let newest = if context.is_part_1() { 2 } else { 4 };
        (major > newest)
            .then(|| format!("Its version is {major}.{minor}, which is later than {newest}."))
    }
}

pub(in super::super) fn check(context: &Context, catalog: &Node) {
    let (intents, mut checked) = (
        catalog.get("OutputIntents"),
        std::collections::HashMap::new(),
    );
    context.check(INTENTS, &intents);
    for intent in intents
        .each()
        .filter(|intent| intent.has("DestOutputProfile"))
    {
        let stream = intent.get("DestOutputProfile");
        let space = *checked
            .entry(stream.object_number())
            .or_insert_with(|| Profile::check(context, OUTPUT, &stream));
        if intent.get("S").is_name("GTS_PDFA1") {
            // A profile that cannot be read has been reported, and should not make every colour fail too.
            context
                .output_space
                .get_or_init(|| space.unwrap_or(UNKNOWN_SPACE));
        }
    }
}

/// Stands for the colour space of an output profile that could not be read.
pub(super) const UNKNOWN_SPACE: [u8; 4] = [0; 4];

fn same_profile(_: &Context, intents: &Node) -> Found {
    let mut profiles = intents
        .each()
        .filter_map(|intent| intent.get("DestOutputProfile").object_number());
    let first = profiles.next()?;
    when(
        profiles.any(|other| other != first),
        "They name different objects as their DestOutputProfile.",
    )
}

fn profile_reference(_: &Context, intents: &Node) -> Found {
    let mut for_print = intents
        .each()
        .filter(|intent| intent.get("S").is_name("GTS_PDFX"));
    for_print.find_map(|intent| forbid(&intent, "DestOutputProfileRef"))
}

fn components(_: &Context, profile: &Profile) -> Found {
    let components = profile.header.as_ref().ok()?.components()?;
    (profile.stated_components != Some(components.into()))
        .then(|| format!("The profile has {components}, which N does not state."))
}
