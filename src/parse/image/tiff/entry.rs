//! One entry of a directory, and its values.

use super::Tiff;
use crate::model::Rational;
use crate::parse::riff;
use crate::source::{Bytes, Endian, Fault, Source};

/// No text in a report needs more.
const LONGEST_TEXT: usize = 64 << 10;

/// The types of TIFF 6.0, section 2, then those of Technical Note 1, BigTIFF and Exif 3.0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldType {
    Byte,
    Ascii,
    Short,
    Long,
    Rational,
    SByte,
    Undefined,
    SShort,
    SLong,
    SRational,
    Float,
    Double,
    Ifd,
    Long8,
    SLong8,
    Ifd8,
    Utf8,
}

impl FieldType {
    fn from_code(code: u16) -> Option<Self> {
        use FieldType::*;
        const FROM_ONE: [FieldType; 13] = [
            Byte, Ascii, Short, Long, Rational, SByte, Undefined, SShort, SLong, SRational, Float,
            Double, Ifd,
        ];
        match code {
            16 => Some(Long8),
            17 => Some(SLong8),
            18 => Some(Ifd8),
            129 => Some(Utf8),
            _ => FROM_ONE.get(usize::from(code).checked_sub(1)?).copied(),
        }
    }

    /// The bytes in one value.
    pub(crate) fn size(self) -> usize {
        use FieldType::*;
        match self {
            Byte | Ascii | SByte | Undefined | Utf8 => 1,
            Short | SShort => 2,
            Long | SLong | Float | Ifd => 4,
            Rational | SRational | Double | Long8 | SLong8 | Ifd8 => 8,
        }
    }

    pub(crate) fn is_unsigned(self) -> bool {
        matches!(
            self,
            Self::Byte | Self::Short | Self::Long | Self::Ifd | Self::Long8 | Self::Ifd8
        )
    }

    pub(crate) fn is_signed(self) -> bool {
        matches!(
            self,
            Self::SByte | Self::SShort | Self::SLong | Self::SLong8
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry<'a> {
    pub tag: u16,
    /// The type as the file numbers it.
    pub type_code: u16,
    pub count: u64,
    /// Where the entry itself lies.
    pub offset: u64,
    /// Where the values lie, unless they fit in the entry.
    pub value_offset: Option<u64>,
    /// The bytes of the values, as far as the file holds them; none when the type is unknown.
    pub value: Source<'a>,
    endian: Endian,
}

impl<'a> Entry<'a> {
    pub(super) fn read(tiff: &Tiff<'a>, table: &mut Bytes) -> Result<Self, Fault> {
        let (offset, width) = (table.offset(), tiff.offset_len());
        let (tag, type_code, count) = (table.u16()?, table.u16()?, table.uint(width)?);
        let (inside, pointer) = (table.offset(), table.uint(width)?);
        let len = value_len(type_code, count);
        let value_offset = (len > width as u64).then_some(pointer);
        let value = tiff.source.slice(value_offset.unwrap_or(inside), len);
        Ok(Self {
            tag,
            type_code,
            count,
            offset,
            value_offset,
            value,
            endian: tiff.endian,
        })
    }

    /// `None` for a type that no specification defines.
    pub(crate) fn field_type(&self) -> Option<FieldType> {
        FieldType::from_code(self.type_code)
    }

    /// Whether the file holds all the values.
    pub(crate) fn is_whole(&self) -> bool {
        self.value.len() == value_len(self.type_code, self.count)
    }

    /// The values that the file holds, each decoded by `decode`, if the type passes `wanted`.
    fn values<T>(
        &self,
        wanted: fn(FieldType) -> bool,
        decode: fn(FieldType, &mut Bytes) -> Result<T, Fault>,
    ) -> impl Iterator<Item = Result<T, Fault>> + use<'a, T> {
        let kind = self.field_type().filter(|kind| wanted(*kind));
        let (mut reader, endian, len) = (self.value.reader_at(0), self.endian, self.value.len());
        std::iter::from_fn(move || {
            let kind = kind.filter(|kind| reader.position() + kind.size() as u64 <= len)?;
            let value = reader
                .peek(kind.size())
                .and_then(|data| decode(kind, &mut Bytes::new(data, 0, endian)));
            reader.advance(kind.size());
            Some(value)
        })
    }

    /// The values of an integer type, streamed; none for any other type. A negative value comes as its bits.
    pub(crate) fn uints(&self) -> impl Iterator<Item = Result<u64, Fault>> + use<'a> {
        self.values(
            |kind| kind.is_unsigned() || kind.is_signed(),
            |kind, bytes| bytes.uint(kind.size()),
        )
    }

    /// The first of [`Self::uints`].
    pub(crate) fn uint(&self) -> Option<u64> {
        self.uints().next()?.ok()
    }

    /// The first `most` of [`Self::uints`].
    pub(crate) fn first_uints(&self, most: usize) -> Vec<u64> {
        self.uints().map_while(Result::ok).take(most).collect()
    }

    /// The first `most` values of any numeric type. A zero denominator gives `None`.
    pub(crate) fn first_numbers(&self, most: usize) -> Vec<Option<Rational>> {
        let numeric = |kind| {
            !matches!(
                kind,
                FieldType::Ascii | FieldType::Utf8 | FieldType::Undefined
            )
        };
        self.values(numeric, number)
            .map_while(Result::ok)
            .take(most)
            .collect()
    }

    /// The bytes before the first NUL, as UTF-8 or else as Windows-1252.
    pub(crate) fn text(&self) -> Option<String> {
        self.field_type().filter(|kind| kind.size() == 1)?;
        Some(riff::text(&self.value.up_to(0, LONGEST_TEXT).ok()?))
    }
}

fn value_len(type_code: u16, count: u64) -> u64 {
    FieldType::from_code(type_code).map_or(0, |kind| count.saturating_mul(kind.size() as u64))
}

pub(crate) fn signed_fraction(top: i32, bottom: i32) -> Option<Rational> {
    Rational::new(
        i64::from(top) * i64::from(bottom.signum()),
        bottom.unsigned_abs().into(),
    )
}

fn number(kind: FieldType, bytes: &mut Bytes) -> Result<Option<Rational>, Fault> {
    Ok(match kind {
        FieldType::Rational => Rational::new(bytes.u32()?.into(), bytes.u32()?.into()),
        FieldType::SRational => signed_fraction(bytes.i32()?, bytes.i32()?),
        FieldType::Float => Rational::from_f64(f32::from_bits(bytes.u32()?).into()),
        FieldType::Double => Rational::from_f64(f64::from_bits(bytes.u64()?)),
        _ => {
            let unused = if kind.is_signed() {
                64 - 8 * kind.size()
            } else {
                0
            };
            Rational::new((bytes.uint(kind.size())? << unused) as i64 >> unused, 1)
        }
    })
}
