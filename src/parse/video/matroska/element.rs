//! One EBML element: its header and its value (RFC 8794, 4 to 7).

use std::fmt;
use std::sync::LazyLock;

use super::ElementName;
use super::schema::{Kind, Names};
use crate::parse::strings;
use crate::source::{Bytes, Fault, Source};

/// An identifier of four bytes and a size of eight.
pub(super) const LONGEST_HEADER: usize = 12;
const LONGEST_ID: usize = 4;
/// No name, title or tag needs more to be reported.
const LONGEST_TEXT: usize = 4 << 10;

/// The length of the variable-size integer that starts with this byte, if one can.
fn vint_len(first: u8) -> Option<usize> {
    (first != 0).then(|| first.leading_zeros() as usize + 1)
}

/// The value and the length of the variable-size integer at the start of `data`.
pub(super) fn vint(data: &[u8]) -> Option<(u64, usize)> {
    let len = vint_len(*data.first()?)?;
    Some((Bytes::big(data, 0).uint(len).ok()? & all_ones(len), len))
}

/// The largest value of a variable-size integer of `len` bytes.
pub(super) fn all_ones(len: usize) -> u64 {
    (1 << (7 * len)) - 1
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub id: u32,
    /// `None` where it is unknown.
    pub size: Option<u64>,
    pub size_len: usize,
    pub len: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NoHeader {
    /// The bytes end inside what may be one.
    Short,
    Invalid,
}

impl Header {
    pub(super) fn parse(data: &[u8]) -> Result<Self, NoHeader> {
        let part = |data: &[u8], longest| match data.first().map(|first| vint_len(*first)) {
            Some(len) if len.is_none_or(|len| len > longest) => Err(NoHeader::Invalid),
            _ => vint(data).ok_or(NoHeader::Short),
        };
        let (id, id_len) = part(data, LONGEST_ID)?;
        // RFC 9559, 4.2 frees 0x80 from the reserved identifiers.
        if id == all_ones(id_len) || (id == 0 && id_len > 1) {
            return Err(NoHeader::Invalid);
        }
        let (size, size_len) = part(&data[id_len..], size_of::<u64>())?;
        let (id, size) = (
            (id | (all_ones(id_len) + 1)) as u32,
            (size != all_ones(size_len)).then_some(size),
        );
        Ok(Self {
            id,
            size,
            size_len,
            len: id_len + size_len,
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Element<'a> {
    pub id: u32,
    /// `None` where the schema lacks it.
    pub name: Option<ElementName>,
    pub parent: Option<ElementName>,
    /// Where its header lies in the file.
    pub offset: u64,
    /// As stated, or `None` where it is unknown.
    pub size: Option<u64>,
    /// The bytes that state the size.
    pub size_len: usize,
    /// Its data, as far as that is there. Until a master of unknown size closes, all that its parent has left.
    pub body: Source<'a>,
    /// No sibling comes before it.
    pub first: bool,
    /// A sibling of its name comes before it.
    pub repeated: bool,
}

impl Element<'_> {
    pub(crate) fn is(&self, name: ElementName) -> bool {
        self.name == Some(name)
    }

    pub(crate) fn kind(&self) -> Option<Kind> {
        self.name.map(|name| name.spec().kind)
    }

    /// Whether it is empty, and so stands for a default that is not zero.
    pub(crate) fn is_default(&self) -> bool {
        self.body.is_empty() && self.name.is_some_and(|name| name.spec().defaulted)
    }

    /// `None` where it is too long to be a number, or stands for its default.
    pub(crate) fn unsigned(&self) -> Result<Option<u64>, Fault> {
        let mut bytes = [0; 8];
        if self.body.len() > 8 || self.is_default() {
            return Ok(None);
        }
        let start = 8 - self.body.len();
        self.body.read_into(0, &mut bytes[start as usize..])?;
        Ok(Some(u64::from_be_bytes(bytes)))
    }

    pub(crate) fn float(&self) -> Result<Option<f64>, Fault> {
        Ok(self.unsigned()?.and_then(|bits| match self.body.len() {
            4 => Some(f32::from_bits(bits as u32).into()),
            0 | 8 => Some(f64::from_bits(bits)),
            _ => None,
        }))
    }

    /// The start of its text, up to any NUL.
    pub(crate) fn text(&self) -> Result<String, Fault> {
        let bytes = self.body.up_to(0, LONGEST_TEXT)?;
        Ok(String::from_utf8_lossy(strings::until_nul(&bytes)).into_owned())
    }
}

impl fmt::Display for Element<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name {
            Some(name) => name.fmt(f),
            None => write!(f, "element 0x{:X}", self.id),
        }
    }
}

/// A master element whose children have all been met.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Master<'a> {
    pub element: Element<'a>,
    pub children: Names,
    /// All of it is there and could be followed, so a child that was not met is truly missing.
    pub intact: bool,
}

impl Master<'_> {
    /// The mandatory children that it lacks.
    pub(crate) fn missing(&self) -> impl Iterator<Item = ElementName> {
        static REQUIRED: LazyLock<Vec<ElementName>> = LazyLock::new(|| {
            ElementName::ALL
                .iter()
                .copied()
                .filter(|name| name.spec().required)
                .collect()
        });
        let lacks = |child: &ElementName| {
            child.spec().parent == self.element.name && !self.children.contains(*child)
        };
        REQUIRED
            .iter()
            .copied()
            .filter(move |child| self.intact && lacks(child))
    }
}
