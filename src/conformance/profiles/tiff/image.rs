//! A directory as the rules see it, with the defaults of TIFF 6.0 filled in.

use crate::parse::image::tiff::{
    Directory, Entry, Role, Tiff, compression, compression_name, photometric, tag,
};

/// The bits of NewSubfileType.
pub(super) mod subfile {
    pub(crate) const REDUCED: u64 = 1;
    pub(crate) const MASK: u64 = 4;
    pub(crate) const FINAL_PAGE: u64 = 8;
}

/// What is said of a tag that a rule, or a piece of advice, objects to.
pub(super) const UNWANTED: &str = "is present, and should not be";

const MOST_SAMPLES: u64 = u16::MAX as u64;

/// The values of Compression for TIFF/IT's run lengths.
const LW_RUNS: u64 = 32896;
const HC_RUNS: u64 = 32897;
const BL_RUNS: u64 = 32898;

/// The file types of TIFF/IT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ItType {
    /// Colour continuous tone.
    Ct,
    /// Colour line art.
    Lw,
    /// High-resolution continuous tone.
    Hc,
    /// Monochrome picture.
    Mp,
    /// Binary picture.
    Bp,
    /// Binary line art.
    Bl,
    /// Screened data.
    Sd,
    /// Final page.
    Fp,
}

impl ItType {
    /// No tag names the type: it follows from the others.
    fn of(image: &Image) -> Option<Self> {
        use photometric::{LAB, RGB, SEPARATED, YCBCR};
        let is_binary = image.bits[0] == 1;
        Some(match (image.compression, image.photometric) {
            _ if image.subfile_type & subfile::FINAL_PAGE != 0 => Self::Fp,
            (LW_RUNS, _) => Self::Lw,
            (HC_RUNS, _) => Self::Hc,
            (BL_RUNS, _) => Self::Bl,
            (_, Some(SEPARATED)) if is_binary => Self::Sd,
            (_, Some(RGB | SEPARATED | YCBCR | LAB)) => Self::Ct,
            _ if !image.is_gray() => return None,
            _ if is_binary => Self::Bp,
            _ => Self::Mp,
        })
    }
}

/// One place where a rule is broken.
#[derive(Clone, Debug)]
pub(super) struct Flaw {
    pub offset: u64,
    pub detail: String,
}

pub(super) struct Image<'a> {
    pub tiff: &'a Tiff<'a>,
    pub directory: &'a Directory<'a>,
    /// The next of the walk: a directory that hangs from this one, if there is any.
    pub following: Option<&'a Directory<'a>>,
    /// False for an Exif or GPS directory, and for one that stands for another file.
    pub has_pixels: bool,
    /// The first of its parts whose bytes are also used for something else.
    pub shared: Option<Flaw>,
    pub photometric: Option<u64>,
    pub compression: u64,
    pub subfile_type: u64,
    pub samples: u64,
    /// As the file lists them.
    pub bits: Vec<u64>,
    pub is_tiled: bool,
    pub it_type: Option<ItType>,
}

impl<'a> Image<'a> {
    pub(super) fn new(
        tiff: &'a Tiff,
        directory: &'a Directory,
        following: Option<&'a Directory>,
        has_pixels: bool,
        shared: Option<Flaw>,
    ) -> Self {
        let bits = directory
            .get(tag::BITS_PER_SAMPLE)
            .map(|entry| entry.first_uints(MOST_SAMPLES as usize));
        let mut image = Self {
            tiff,
            directory,
            following,
            has_pixels,
            shared,
            photometric: directory.uint(tag::PHOTOMETRIC_INTERPRETATION),
            compression: directory
                .uint(tag::COMPRESSION)
                .unwrap_or(compression::NONE),
            subfile_type: directory.uint(tag::NEW_SUBFILE_TYPE).unwrap_or(0),
            samples: directory
                .uint(tag::SAMPLES_PER_PIXEL)
                .unwrap_or(1)
                .min(MOST_SAMPLES),
            bits: bits
                .filter(|bits| !bits.is_empty())
                .unwrap_or_else(|| vec![1]),
            is_tiled: (tag::TILE_WIDTH..=tag::TILE_BYTE_COUNTS)
                .any(|number| directory.get(number).is_some()),
            it_type: None,
        };
        image.it_type = ItType::of(&image);
        image
    }

    pub(super) fn place(&self) -> String {
        let page = self.directory.page + 1;
        match self.directory.role {
            Role::Page => format!("page {page}"),
            role => format!("page {page}, {}", role.name()),
        }
    }

    pub(super) fn is_first(&self) -> bool {
        self.directory.offset == self.tiff.first_directory
    }

    pub(super) fn is_gray(&self) -> bool {
        matches!(
            self.photometric,
            Some(photometric::WHITE_IS_ZERO | photometric::BLACK_IS_ZERO)
        )
    }

    pub(super) fn get(&self, number: u16) -> Option<&'a Entry<'a>> {
        self.directory.get(number)
    }

    pub(super) fn has(&self, number: u16) -> bool {
        self.get(number).is_some()
    }

    /// The first value of a tag, or else its default.
    pub(super) fn value(&self, number: u16) -> Option<u64> {
        self.get(number)
            .map_or_else(|| default(number), Entry::uint)
    }

    /// The values of a tag that has at most two for each sample, or else its default.
    pub(super) fn values(&self, number: u16) -> Vec<u64> {
        let stated = self
            .get(number)
            .map(|entry| entry.first_uints(2 * MOST_SAMPLES as usize));
        stated.unwrap_or_else(|| Vec::from_iter(default(number)))
    }

    /// The samples that are not extra ones.
    pub(super) fn color_samples(&self) -> u64 {
        self.samples
            .saturating_sub(self.get(tag::EXTRA_SAMPLES).map_or(0, |entry| entry.count))
    }

    /// How many values the first sample can take.
    pub(super) fn levels(&self) -> u64 {
        1 << self.bits[0].min(u32::BITS.into())
    }

    /// A flaw in a tag, or in the directory when it lacks the tag. `what` follows the tag's name.
    pub(super) fn flaw(&self, number: u16, what: impl AsRef<str>) -> Flaw {
        match self.get(number) {
            Some(entry) => Flaw::of(entry, what),
            None => Flaw {
                offset: self.directory.offset,
                detail: format!("{} {}.", tag::show(number), what.as_ref()),
            },
        }
    }

    /// A flaw that shows a tag's values.
    pub(super) fn wrong(&self, number: u16) -> Flaw {
        self.objection(number, "which is not allowed here")
    }

    /// A flaw that shows a tag's values, beside what is `wanted`.
    pub(super) fn wrong_for(&self, number: u16, wanted: &str) -> Flaw {
        self.objection(number, &format!("not {wanted}"))
    }

    fn objection(&self, number: u16, objection: &str) -> Flaw {
        const SHOWN: usize = 8;
        let values = self.values(number);
        let shown = Vec::from_iter(values.iter().take(SHOWN).map(|value| show(number, *value)));
        let shown = shown.join(", ");
        let what = match (self.has(number), values.len()) {
            (false, 0) => "is missing".to_owned(),
            (false, _) => format!("is absent, and so {shown}, {objection}"),
            (true, 0) => "holds no integer".to_owned(),
            (true, 1..=SHOWN) => format!("is {shown}, {objection}"),
            (true, _) => format!("is {shown} and more, {objection}"),
        };
        self.flaw(number, what)
    }

    /// [`Self::wrong`], unless `is_right`.
    pub(super) fn wrong_unless(&self, is_right: bool, number: u16) -> Option<Flaw> {
        (!is_right).then(|| self.wrong(number))
    }
}

impl Flaw {
    pub(super) fn of(entry: &Entry, what: impl AsRef<str>) -> Self {
        let name = tag::show(entry.tag);
        let unnamed = if name.starts_with(|first: char| first.is_ascii_digit()) {
            "Tag "
        } else {
            ""
        };
        Self {
            offset: entry.offset,
            detail: format!("{unnamed}{name} {}.", what.as_ref()),
        }
    }
}

/// A value, with its name where people know it by one.
fn show(number: u16, value: u64) -> String {
    let name = match (number, value) {
        (tag::COMPRESSION, _) => compression_name(value),
        (tag::PLANAR_CONFIGURATION, 2) => Some("separate planes"),
        _ => None,
    };
    name.map_or_else(|| value.to_string(), |name| format!("{value} ({name})"))
}

/// The defaults that a rule can object to.
fn default(number: u16) -> Option<u64> {
    matches!(
        number,
        tag::COMPRESSION
            | tag::BITS_PER_SAMPLE
            | tag::SAMPLES_PER_PIXEL
            | tag::PLANAR_CONFIGURATION
    )
    .then_some(1)
}
