//! The PDF/A identification: the part and the level that a file claims.

use memchr::memmem;

use super::super::context::Context;
use super::super::rules::{self, Found, Level, Target, tables, when};
use super::super::words::shown;
use super::qualified;
use crate::parse::pdf::Document;
use crate::parse::xmp::{self, Xmp, ns};
use crate::source::{Fault, Scan, Source};

const PREFIX: &str = "pdfaid";

tables! {
    pub(super) static IDENTIFICATION: Xmp = {
        "identification" "6.7.11" "6.6.4" "6.7.3" => identification, "The catalogue's metadata has the PDF/A identification.";
        "identified-part" "6.7.11" "6.6.4" "6.7.3" => part, "pdfaid:part is the part of ISO 19005 that is checked.";
        "identified-level" "6.7.11" "6.6.4" "" => level,
            "pdfaid:conformance is the level that is checked, or a higher one.";
        "identified-level" "" "" "6.7.3" => level, "pdfaid:conformance is E or F for those levels, and is otherwise absent.";
        "identified-revision" "" "" "6.7.3" => revision, "pdfaid:rev is a year of four digits.";
        "identification-prefix" "6.7.11" "6.6.4" "6.7.3" => prefix,
            "The properties of the identification have the prefix pdfaid.";
    }
}

pub(in super::super) enum Claim {
    None,
    Known(Target),
    /// With the reason why it cannot be tested, to follow "but".
    Unknown(String),
}

/// The part and the level that a file says it conforms to.
pub(in super::super) fn claim(source: Source, scan: &mut Scan) -> Result<Claim, Fault> {
    let document = Document::open(source, scan)?;
    let catalog = document.catalog();
    let metadata = document.get(&catalog, "Metadata");
    let Some(stream) = metadata.stream() else {
        return Ok(Claim::None);
    };
    let data = document.stream_data(stream)?;
    match document.with_scan(|scan| Xmp::parse(&data, stream.offset, scan)) {
        Ok(xmp) => Ok(claim_in(&xmp)),
        Err(fault) if fault.code != &xmp::MALFORMED => Err(fault),
        Err(_) if memmem::find(&data, ns::PDFA_ID.as_bytes()).is_none() => Ok(Claim::None),
        Err(_) => Ok(Claim::Unknown("its XMP metadata cannot be read".into())),
    }
}

fn claim_in(xmp: &Xmp) -> Claim {
    if !is_identified(xmp) {
        // Drafts of the standard gave other namespaces.
        return match xmp
            .properties
            .iter()
            .find(|property| property.prefix == PREFIX)
        {
            Some(property) => Claim::Unknown(format!(
                "in the unknown namespace {}",
                shown(property.namespace.as_bytes())
            )),
            None => Claim::None,
        };
    }
    let target = match (claimed_part(xmp), xmp.text(ns::PDFA_ID, "conformance")) {
        // A part without its level is still a claim, and fails as one.
        (Some(part @ 1..=3), None) => Some(Target {
            part,
            level: Level::B,
        }),
        (Some(part), conformance) => Target::new(part, conformance),
        (None, _) => None,
    };
    target.map(Claim::Known).unwrap_or_else(|| {
        let (part, level) = (stated(xmp, "part"), stated(xmp, "conformance"));
        Claim::Unknown(format!(
            "no profile is known where the part is {part} and the level is {level}"
        ))
    })
}

fn claimed_part(xmp: &Xmp) -> Option<u8> {
    xmp.text(ns::PDFA_ID, "part")?.trim().parse().ok()
}

fn is_identified(xmp: &Xmp) -> bool {
    xmp.properties
        .iter()
        .any(|property| property.namespace == ns::PDFA_ID)
}

fn stated(xmp: &Xmp, name: &str) -> String {
    xmp.text(ns::PDFA_ID, name)
        .map_or("missing".into(), |text| {
            format!("'{}'", shown(text.as_bytes()))
        })
}

fn identification(_: &Context, xmp: &Xmp) -> Found {
    when(
        !is_identified(xmp),
        "The file does not claim to be PDF/A: its metadata has no PDF/A identification.",
    )
}

fn misstated(context: &Context, xmp: &Xmp, name: &str, is_right: bool) -> Found {
    (is_identified(xmp) && !is_right).then(|| {
        let (target, stated) = (context.target, stated(xmp, name));
        format!(
            "The file does not rightly claim to be PDF/A-{target}: its pdfaid:{name} is {stated}."
        )
    })
}

fn part(context: &Context, xmp: &Xmp) -> Found {
    misstated(
        context,
        xmp,
        "part",
        claimed_part(xmp) == Some(context.target.part),
    )
}

fn level(context: &Context, xmp: &Xmp) -> Found {
    let Target { part, level } = context.target;
    let claimed = Target::new(part, xmp.text(ns::PDFA_ID, "conformance"));
    misstated(
        context,
        xmp,
        "conformance",
        claimed.is_some_and(|claimed| claimed.level.includes(level)),
    )
}

fn revision(context: &Context, xmp: &Xmp) -> Found {
    let is_year = |text: &str| text.len() == 4 && text.bytes().all(|byte| byte.is_ascii_digit());
    misstated(
        context,
        xmp,
        "rev",
        xmp.text(ns::PDFA_ID, "rev").is_some_and(is_year),
    )
}

fn prefix(_: &Context, xmp: &Xmp) -> Found {
    let other = xmp
        .properties
        .iter()
        .find(|property| property.namespace == ns::PDFA_ID && property.prefix != PREFIX)?;
    Some(format!(
        "The PDF/A identification has the wrong prefix in {}.",
        qualified(other)
    ))
}
