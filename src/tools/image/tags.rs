//! A picture's tags: from Exif, or else from their counterparts in XMP.

use crate::model::{DateTime, Rational};
use crate::parse::image::Picture;
use crate::parse::image::exif::{Context, Exif, Tag};
use crate::parse::xmp::{Value, Xmp};

const XMP_TIFF: &str = "http://ns.adobe.com/tiff/1.0/";
const XMP_EXIF: &str = "http://ns.adobe.com/exif/1.0/";

#[derive(Clone, Copy)]
pub(super) struct Tags<'a> {
    pub exif: Option<&'a Exif>,
    xmp: Option<&'a Xmp>,
}

impl<'a> Tags<'a> {
    pub(super) fn of(picture: &'a Picture) -> Self {
        Self {
            exif: picture.exif.as_ref(),
            xmp: picture.xmp.as_ref(),
        }
    }

    /// Exif alone.
    pub(super) fn without_xmp(self) -> Self {
        Self { xmp: None, ..self }
    }

    fn counterpart(self, tag: Tag) -> Option<&'a Value> {
        let (xmp, namespace) = (
            self.xmp?,
            if tag.context() == Context::Tiff {
                XMP_TIFF
            } else {
                XMP_EXIF
            },
        );
        match tag {
            Tag::PhotographicSensitivity => xmp.get(namespace, "ISOSpeedRatings"),
            _ => xmp.get(namespace, &tag.to_string()),
        }
    }

    pub(super) fn property(self, namespace: &str, name: &str) -> Option<&'a str> {
        self.xmp?.text(namespace, name)
    }

    pub(super) fn text(self, tag: Tag) -> Option<String> {
        self.exif
            .and_then(|exif| exif.text(tag))
            .or_else(|| self.counterpart(tag)?.text().map(str::to_owned))
    }

    pub(super) fn numbers(self, tag: Tag) -> Option<Vec<Rational>> {
        let stated = || {
            self.counterpart(tag)?
                .items()
                .iter()
                .map(|item| fraction(item.text()?))
                .collect()
        };
        self.exif.and_then(|exif| exif.numbers(tag)).or_else(stated)
    }

    pub(super) fn array<const N: usize>(self, tag: Tag) -> Option<[Rational; N]> {
        self.numbers(tag)?.first_chunk().copied()
    }

    pub(super) fn number(self, tag: Tag) -> Option<Rational> {
        self.array(tag).map(|[first]| first)
    }

    pub(super) fn uint(self, tag: Tag) -> Option<u64> {
        self.number(tag)
            .filter(|number| number.denominator() == 1)?
            .numerator()
            .try_into()
            .ok()
    }

    /// The word for a tag's code.
    pub(super) fn word(self, tag: Tag, words: &[(u64, &'static str)]) -> Option<&'static str> {
        super::words::find(words, self.uint(tag)?)
    }

    /// Exif's date, with its zone from the tag beside it or from an XMP date of the same local time; or else XMP's.
    pub(super) fn date(self, tag: Tag, zone: Tag, alternative: Option<&str>) -> Option<DateTime> {
        let texts = [self.counterpart(tag).and_then(Value::text), alternative];
        let mut in_xmp = texts.into_iter().flatten().filter_map(DateTime::parse);
        let exif = self.without_xmp();
        let Some(local) = exif
            .text(tag)
            .and_then(|text| DateTime::parse(&(text + &exif.text(zone).unwrap_or_default())))
        else {
            return in_xmp.next();
        };
        if local.offset_minutes().is_some() {
            return Some(local);
        }
        let adds_zone = |other: &DateTime| {
            other.offset_minutes().is_some()
                && (other.date(), other.time()) == (local.date(), local.time())
        };
        in_xmp.find(adds_zone).or(Some(local))
    }
}

/// XMP writes `72/1`, `72` or `72.0`.
fn fraction(text: &str) -> Option<Rational> {
    match text.trim().split_once('/') {
        Some((top, bottom)) => Rational::new(top.parse().ok()?, bottom.parse().ok()?),
        None => Rational::from_f64(text.trim().parse().ok()?),
    }
}
