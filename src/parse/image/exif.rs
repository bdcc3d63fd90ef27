//! The values of the primary image's TIFF, Exif and GPS tags.

pub(crate) use ::exif::{Context, Tag};
use ::exif::{In, Reader};

use super::maker_note;
use super::tiff::{self, Directory, Entry, FieldType, Role, Tiff};
use crate::model::Rational;
use crate::parse::riff;
use crate::source::{Fault, Scan, codes, general};

codes! {
    IRREGULAR: Warning "exif.irregular" "An embedded Exif block breaks the rules of its structure; the picture is not affected.";
}

/// What introduces the block in JPEG, and what some writers copy into other formats.
pub(super) const PREFIX: &[u8] = b"Exif\0";
const PREFIX_LEN: usize = 6;
/// Bounds on what is kept. No value in a report needs more.
const MOST_NUMBERS: usize = 64;
const MOST_BYTES: usize = 4 << 10;
const MOST_FIELDS: usize = 1000;

#[derive(Debug)]
enum Value {
    Bytes(Vec<u8>),
    /// `None` stands for a fraction over zero.
    Numbers(Vec<Option<Rational>>),
}

#[derive(Debug, Default)]
pub(crate) struct Exif {
    fields: Vec<(Tag, Value)>,
}

impl Exif {
    /// Reads a block that another format holds at `offset`.
    pub(super) fn from_block(block: &[u8], offset: u64, scan: &mut Scan) -> Option<Self> {
        let skipped = if block.starts_with(PREFIX) {
            PREFIX_LEN.min(block.len())
        } else {
            0
        };
        let block = &block[skipped..];
        let (stated, faults) = scan.aside(|scan| check_block(block, scan));
        let mut warn = |at: u64, text: &str| {
            scan.report(IRREGULAR.at(
                offset + skipped as u64 + at,
                format!("In the Exif block: {text}"),
            ));
        };
        for fault in faults.iter().filter(|fault| fault.code != &general::LIMIT) {
            warn(fault.offset, &fault.text);
        }
        // The reader copies every value, so values that overlap would multiply the memory.
        if stated? > 2 * block.len() as u64 {
            warn(0, "The values overlap, and were not read.");
            return None;
        }
        let parsed = Reader::new()
            .continue_on_error(true)
            .read_raw(block.to_vec());
        let parsed = parsed
            .or_else(|error| error.distill_partial_result(drop))
            .ok()?;
        let primary = parsed
            .fields()
            .filter(|field| field.ifd_num == In::PRIMARY)
            .take(MOST_FIELDS);
        let mut exif = Self {
            fields: primary
                .filter_map(|field| Some((field.tag, convert(&field.value)?)))
                .collect(),
        };
        scan.aside(|scan| exif.add_passed_over(block, scan));
        if exif.get(Tag::MakerNote).is_some() && exif.get(Tag::PhotographicSensitivity).is_none() {
            let speed = scan
                .aside(|scan| Ok(exif.noted_speed(block, scan)))
                .0
                .flatten();
            let value = speed.map(|speed| Value::Numbers(vec![Some(speed.into())]));
            exif.fields
                .extend(value.map(|value| (Tag::PhotographicSensitivity, value)));
        }
        Some(exif)
    }

    /// The reader passes over the UTF-8 text of Exif 3.0, and over a directory whose pointer has
    /// the type IFD.
    fn add_passed_over(&mut self, block: &[u8], scan: &mut Scan) -> Result<(), Fault> {
        let (mut walk, mut has_ifd_pointer) = (Tiff::open(block.into())?.walk(), false);
        while let Some(mut directory) = walk.next(scan)
            && directory.page == 0
        {
            let is = |entry: &Entry, kind| entry.field_type() == Some(kind);
            let is_passed_over = has_ifd_pointer;
            has_ifd_pointer |= directory
                .entries
                .iter()
                .any(|entry| is(entry, FieldType::Ifd));
            directory
                .entries
                .retain(|entry| entry.is_whole() && (is_passed_over || is(entry, FieldType::Utf8)));
            if directory.role != Role::SubImage {
                self.add(&directory)?;
            }
        }
        Ok(())
    }

    fn noted_speed(&self, block: &[u8], scan: &mut Scan) -> Option<u32> {
        let tiff = Tiff::open(block.into()).ok()?;
        let mut walk = tiff.walk();
        let directory = std::iter::from_fn(|| walk.next(scan))
            .find(|directory| directory.role == Role::Exif)?;
        let note = directory.get(Tag::MakerNote.number())?;
        maker_note::iso_speed(&tiff, note, &self.text(Tag::Make)?, scan)?
            .try_into()
            .ok()
    }

    /// Adds the tags of a TIFF file's directory. Those added first take precedence.
    pub(super) fn add(&mut self, directory: &Directory) -> Result<(), Fault> {
        let context = match directory.role {
            Role::Page | Role::SubImage => Context::Tiff,
            Role::Exif => Context::Exif,
            Role::Gps => Context::Gps,
            Role::Interoperability => Context::Interop,
        };
        for entry in directory
            .entries
            .iter()
            .take(MOST_FIELDS.saturating_sub(self.fields.len()))
        {
            let value = match entry.field_type() {
                Some(FieldType::Ascii | FieldType::Utf8 | FieldType::Undefined) => {
                    Value::Bytes(entry.value.up_to(0, MOST_BYTES)?.into_owned())
                }
                _ => Value::Numbers(entry.first_numbers(MOST_NUMBERS)),
            };
            self.fields.push((Tag(context, entry.tag), value));
        }
        Ok(())
    }

    /// TIFF/EP and DNG keep the tags of the Exif directory in the image's own.
    fn get(&self, tag: Tag) -> Option<&Value> {
        let find = |tag| {
            self.fields
                .iter()
                .find(|(stored, _)| *stored == tag)
                .map(|(_, value)| value)
        };
        match find(tag) {
            None if tag.context() == Context::Exif => find(Tag(Context::Tiff, tag.number())),
            found => found,
        }
    }

    pub(crate) fn bytes(&self, tag: Tag) -> Option<&[u8]> {
        match self.get(tag)? {
            Value::Bytes(bytes) => Some(bytes),
            Value::Numbers(_) => None,
        }
    }

    /// Text that is not blank.
    pub(crate) fn text(&self, tag: Tag) -> Option<String> {
        self.bytes(tag)
            .map(riff::text)
            .filter(|text| !text.is_empty())
    }

    /// All the values, unless one is undefined. A single byte of no type counts as a number.
    pub(crate) fn numbers(&self, tag: Tag) -> Option<Vec<Rational>> {
        match self.get(tag)? {
            Value::Numbers(numbers) if !numbers.is_empty() => numbers.iter().copied().collect(),
            Value::Bytes(bytes) if bytes.len() == 1 => Some(vec![u32::from(bytes[0]).into()]),
            _ => None,
        }
    }
}

/// Checks the structure, and gives the bytes that all the values take.
fn check_block(block: &[u8], scan: &mut Scan) -> Result<u64, Fault> {
    let mut walk = Tiff::open(block.into())?.walk();
    let mut stated = 0;
    while let Some(directory) = walk.next(scan) {
        tiff::check_entries(&directory, scan);
        stated += directory
            .entries
            .iter()
            .filter(|entry| entry.is_whole())
            .map(|entry| entry.value.len())
            .sum::<u64>();
    }
    Ok(stated)
}

fn convert(value: &::exif::Value) -> Option<Value> {
    use ::exif::Value as Field;
    fn numbers<T: Copy>(values: &[T], convert: fn(T) -> Option<Rational>) -> Value {
        Value::Numbers(
            values
                .iter()
                .take(MOST_NUMBERS)
                .copied()
                .map(convert)
                .collect(),
        )
    }
    fn whole(value: impl Into<i64>) -> Option<Rational> {
        Rational::new(value.into(), 1)
    }
    let bytes = |bytes: &[u8]| Value::Bytes(bytes[..bytes.len().min(MOST_BYTES)].to_vec());
    Some(match value {
        Field::Ascii(texts) => bytes(texts.first()?),
        Field::Undefined(data, _) => bytes(data),
        Field::Byte(values) => numbers(values, whole),
        Field::Short(values) => numbers(values, whole),
        Field::Long(values) => numbers(values, whole),
        Field::SByte(values) => numbers(values, whole),
        Field::SShort(values) => numbers(values, whole),
        Field::SLong(values) => numbers(values, whole),
        Field::Rational(values) => numbers(values, |value| {
            Rational::new(value.num.into(), value.denom.into())
        }),
        Field::SRational(values) => numbers(values, |value| {
            tiff::signed_fraction(value.num, value.denom)
        }),
        Field::Float(values) => numbers(values, |value| Rational::from_f64(value.into())),
        Field::Double(values) => numbers(values, Rational::from_f64),
        Field::Unknown(..) => return None,
    })
}
