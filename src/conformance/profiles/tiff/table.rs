//! The shape of a rule: the profiles that have it, the directories that it applies to, and its test.

use std::ops::RangeInclusive;

use super::definitions::Definition;
use super::image::{Flaw, Image, ItType, UNWANTED};
use crate::conformance::Rule;
use crate::parse::image::tiff::Entry;
use crate::parse::image::tiff::tag::{self, BITS_PER_SAMPLE, SAMPLES_PER_PIXEL};
use crate::source::Fault;

/// A profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    Baseline,
    Extended,
    Ep,
    It,
    P1,
    P2,
}

impl Level {
    pub(super) fn is_it(self) -> bool {
        matches!(self, Self::It | Self::P1 | Self::P2)
    }
}

pub(super) struct Row {
    pub id: &'static str,
    pub clause: &'static str,
    pub requirement: &'static str,
    /// Going against it gives a note, and does not change the verdict.
    pub is_advice: bool,
    pub when: When,
    pub test: Test,
}

impl Row {
    pub(super) fn rule(&self) -> Rule {
        Rule::new(self.id, self.clause, self.requirement)
    }
}

/// Declares `RULES`. The tests and the docs read the rows from the source, so each starts a line.
macro_rules! rules {
    ($($force:ident [$($level:ident)*] {
        $($id:literal $clause:literal $requirement:literal $when:expr => $test:expr;)*
    })*) => {
        pub(super) static RULES: &[(&[super::Level], &[super::Row])] = &[$((
            &[$(super::Level::$level),*],
            &[$(super::Row {
                id: $id,
                clause: $clause,
                requirement: $requirement,
                is_advice: rules!($force),
                when: $when,
                test: $test,
            }),*],
        )),*];
    };
    (required) => { false };
    (advised) => { true };
}
pub(super) use rules;

/// The directories that a rule applies to.
pub(super) enum When {
    AnyDirectory,
    AnyImage,
    FirstImage,
    /// Images with one of these values of PhotometricInterpretation.
    Color(&'static [u64]),
    Compressed(&'static [u64]),
    Typed(&'static [ItType]),
    NotTyped(&'static [ItType]),
    ImageIf(fn(&Image) -> bool),
    DirectoryIf(fn(&Image) -> bool),
}

impl When {
    pub(super) fn holds(&self, image: &Image) -> bool {
        match self {
            Self::AnyDirectory => true,
            Self::DirectoryIf(condition) => condition(image),
            _ if !image.has_pixels => false,
            Self::AnyImage => true,
            Self::FirstImage => image.is_first(),
            Self::Color(spaces) => image
                .photometric
                .is_some_and(|space| spaces.contains(&space)),
            Self::Compressed(schemes) => schemes.contains(&image.compression),
            Self::Typed(types) => image.it_type.is_some_and(|kind| types.contains(&kind)),
            Self::NotTyped(types) => image.it_type.is_some_and(|kind| !types.contains(&kind)),
            Self::ImageIf(condition) => condition(image),
        }
    }
}

/// A test of values passes when the tag is absent and has no default.
pub(super) enum Test {
    /// The parser applies it: these are the codes of its breaches.
    Parser(&'static [&'static str]),
    /// It is not implemented, for this reason.
    NotRun(&'static str),
    Has(&'static [u16]),
    Lacks(&'static [u16]),
    /// The first tag comes only with the second.
    Needs(u16, u16),
    OneOf(u16, &'static [u64]),
    Within(u16, RangeInclusive<u64>),
    /// The tag holds just this list.
    Exactly(u16, &'static [u64]),
    /// The depths that the samples may have, apart from extra ones.
    Bits(&'static [u64]),
    /// How many samples there may be, apart from extra ones.
    Samples(&'static [u64]),
    Types(&'static [Definition]),
    Counts(&'static [Definition]),
    Check(fn(&Image) -> Option<Flaw>),
    EachEntry(fn(&Entry) -> Result<Option<Flaw>, Fault>),
    All(&'static [Test]),
}

impl Test {
    pub(super) fn apply(&self, image: &Image) -> Result<Vec<Flaw>, Fault> {
        let mut flaws = Vec::new();
        self.collect(image, &mut flaws)?;
        Ok(flaws)
    }

    fn collect(&self, image: &Image, flaws: &mut Vec<Flaw>) -> Result<(), Fault> {
        // A tag of the wrong type holds no integer, and so no right one.
        let holds_only = |number, is_right: &dyn Fn(&u64) -> bool| match &image.values(number)[..] {
            [] => !image.has(number),
            values => values.iter().all(is_right),
        };
        let defined = |definitions: &'static [Definition]| {
            definitions
                .iter()
                .filter_map(|definition| Some((definition, image.get(definition.tag)?)))
        };
        match self {
            Self::Parser(_) | Self::NotRun(_) => {}
            Self::Has(tags) => {
                flaws.extend(
                    tags.iter()
                        .filter(|number| !image.has(**number))
                        .map(|number| image.flaw(*number, "is missing")),
                );
            }
            Self::Lacks(tags) => flaws.extend(
                tags.iter()
                    .filter_map(|number| Some(Flaw::of(image.get(*number)?, UNWANTED))),
            ),
            Self::Needs(number, needed) => flaws.extend(
                (image.has(*number) && !image.has(*needed))
                    .then(|| image.flaw(*number, format!("comes without {}", tag::show(*needed)))),
            ),
            Self::OneOf(number, allowed) => {
                if !holds_only(*number, &|value| allowed.contains(value)) {
                    flaws.push(image.wrong_for(*number, &either(allowed)));
                }
            }
            Self::Within(number, range) => {
                if !holds_only(*number, &|value| range.contains(value)) {
                    flaws.push(image.wrong_for(*number, &span(range)));
                }
            }
            Self::Exactly(number, list) => {
                if image.has(*number) && image.values(*number) != *list {
                    flaws.push(image.wrong_for(*number, &listed(list)));
                }
            }
            Self::Bits(allowed) => {
                let mut depths = image.bits.iter().take(image.color_samples() as usize);
                if !depths.all(|bits| allowed.contains(bits)) {
                    flaws.push(image.wrong_for(BITS_PER_SAMPLE, &either(allowed)));
                }
            }
            Self::Samples(allowed) if allowed.contains(&image.color_samples()) => {}
            Self::Samples(allowed) => {
                let (all, color) = (image.samples, image.color_samples());
                flaws.push(image.flaw(
                    SAMPLES_PER_PIXEL,
                    format!(
                        "is {all}, which leaves {color} besides the extra samples, not {}",
                        either(allowed)
                    ),
                ));
            }
            Self::Types(table) => flaws.extend(
                defined(table)
                    .filter_map(|(definition, entry)| definition.check_type(entry, image)),
            ),
            Self::Counts(table) => flaws.extend(
                defined(table)
                    .filter_map(|(definition, entry)| definition.check_count(entry, image)),
            ),
            Self::Check(check) => flaws.extend(check(image)),
            Self::EachEntry(check) => {
                for entry in &image.directory.entries {
                    flaws.extend(check(entry)?);
                }
            }
            Self::All(tests) => tests
                .iter()
                .try_for_each(|test| test.collect(image, flaws))?,
        }
        Ok(())
    }
}

fn listed(values: &[u64]) -> String {
    Vec::from_iter(values.iter().map(u64::to_string)).join(", ")
}

/// Such as "1, 4 or 8".
fn either(values: &[u64]) -> String {
    match values {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", listed(others)),
        _ => listed(values),
    }
}

fn span(range: &RangeInclusive<u64>) -> String {
    match (range.start(), *range.end()) {
        (least, u64::MAX) => format!("{least} or more"),
        (least, most) => format!("from {least} to {most}"),
    }
}
