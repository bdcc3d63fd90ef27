//! Output intents and ICC profiles.

use std::collections::HashMap;

use md5::{Digest, Md5};

use super::super::context::{Calibration, Context, Table};
use super::super::node::Node;
use super::super::rules::{self, Found, forbid, tables, when};
use super::super::words::{lists, shown};
use crate::parse::icc;
use crate::source::Source;

tables! {
    static INTENTS: Node = {
        "output-intents-agree" "6.2.2" "6.2.3" "6.2.3" => same_profile, "All output intents use the same profile object.";
        "output-profile-reference" "" "6.2.3" "" => profile_reference,
            "A PDF/X output intent does not refer to a profile outside the file.";
        "output-profile-reference" "" "" "6.2.3" => profile_reference,
            "No output intent refers to a profile outside the file.";
    }
    static OUTPUT: Profile = {
        "output-profile" "6.2.2" "6.2.3" "6.2.3" => |context, profile| profile.outside(context, "prtr mntr", "GRAY RGB CMYK"),
            "An output intent's profile is a grey, RGB or CMYK printer or monitor profile, of an allowed version.";
    }
    pub(super) static INPUT: Profile = {
        "icc-profile" "6.2.3.2" "6.2.4.2" "6.2.4.2" =>
            |context, profile| profile.outside(context, "prtr mntr scnr spac", "GRAY RGB CMYK Lab"),
            "A colour space's profile is a grey, RGB, CMYK or Lab device or space profile, of an allowed version.";
    }
    static COMPONENTS: Profile = {
        "icc-components" "6.2.3.2" "" "" => components,
            "The entry N of an ICC profile's stream is the true number of the profile's colour components.";
    }
}

pub(super) struct Profile {
    /// Or why there is none.
    header: Result<icc::Profile, String>,
    stated_components: Option<i64>,
}

impl Profile {
    /// Checks the profile in JPEG 2000 data.
    pub(super) fn check_embedded(
        context: &Context,
        header: &Result<icc::Profile, String>,
        image: &Node,
    ) {
        let profile = Self {
            header: header.clone(),
            stated_components: None,
        };
        context.apply(INPUT, &profile, image.owner);
    }

    /// Reads a profile and applies `table` to it.
    pub(super) fn check(context: &Context, table: &Table<Self>, stream: &Node) -> Calibration {
        let data = context.data(stream);
        let header = match &data {
            Some(data) => icc::Profile::parse(Source::from(&data[..])).map_err(|fault| fault.text),
            // Why it cannot be decoded has been reported.
            None if stream.stream().is_some() => return Calibration::default(),
            None => Err(format!("An ICC profile is {stream}, not a stream.")),
        };
        let profile = Self {
            header,
            stated_components: stream.get("N").integer(),
        };
        context.apply(table, &profile, stream.owner);
        context.apply(COMPONENTS, &profile, stream.owner);
        let (Ok(header), Some(data)) = (profile.header, data) else {
            return Calibration::default();
        };
        let needs_id = &header.color_space == b"CMYK" && header.id == [0; 16];
        Calibration {
            space: header.color_space,
            id: if needs_id {
                computed_id(data)
            } else {
                header.id
            },
        }
    }

    fn outside(&self, context: &Context, classes: &str, spaces: &str) -> Found {
        let header = match &self.header {
            Ok(header) => header,
            Err(reason) => return Some(reason.clone()),
        };
        let ([major, minor, _], space) = (header.version, header.color_space.trim_ascii_end());
        if !lists(classes, &header.class) || !lists(spaces, space) {
            return Some(format!(
                "An ICC profile has the class {} and the colour space {}, which is not allowed in its place.",
                shown(&header.class),
                shown(space)
            ));
        }
        let newest = if context.is_part_1() { 2 } else { 4 };
        (major > newest).then(|| {
            format!("An ICC profile has the version {major}.{minor}, which is later than {newest}.")
        })
    }
}

/// The MD5 of a whole profile whose ID is zero, without its flags and its rendering intent (ICC.1, 7.2.18).
fn computed_id(mut profile: Vec<u8>) -> [u8; 16] {
    profile[44..48].fill(0);
    profile[64..68].fill(0);
    Md5::digest(&profile).into()
}

/// The profiles that output intents have named so far.
#[derive(Default)]
pub(in super::super) struct OutputIntents(HashMap<Option<u32>, Calibration>);

impl OutputIntents {
    /// Checks those of the catalogue or of a page, and returns the profile of the one for PDF/A.
    pub(in super::super) fn check(
        &mut self,
        context: &Context,
        holder: &Node,
    ) -> Option<Calibration> {
        let (intents, mut archival) = (holder.get("OutputIntents"), None);
        context.keep(context.document.work(intents.items().len()))?;
        context.check(INTENTS, &intents);
        for intent in intents
            .each()
            .filter(|intent| intent.has("DestOutputProfile"))
        {
            let stream = intent.get("DestOutputProfile");
            let known = self.0.entry(stream.object_number());
            let calibration = *known.or_insert_with(|| Profile::check(context, OUTPUT, &stream));
            if intent.get("S").is_name("GTS_PDFA1") {
                archival.get_or_insert(calibration);
            }
        }
        archival
    }
}

fn same_profile(_: &Context, intents: &Node) -> Found {
    let mut profiles = intents
        .each()
        .filter_map(|intent| intent.get("DestOutputProfile").object_number());
    let first = profiles.next()?;
    when(
        profiles.any(|other| other != first),
        "The output intents name different objects as their profile (DestOutputProfile).",
    )
}

fn profile_reference(context: &Context, intents: &Node) -> Found {
    let wrong = "An output intent refers to a profile outside the file";
    intents
        .each()
        .filter(|intent| context.is_part_4() || intent.get("S").is_name("GTS_PDFX"))
        .find_map(|intent| forbid(&intent, "DestOutputProfileRef", wrong))
}

fn components(_: &Context, profile: &Profile) -> Found {
    let components = profile.header.as_ref().ok()?.components()?;
    (profile.stated_components != Some(components.into()))
        .then(|| format!("An ICC profile has {components} components, which its N does not state."))
}
