//! Checked decoding of a structure that is in memory.

use super::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Endian {
    Big,
    Little,
}

/// A cursor over a slice. Reading past the end is a fault with the offset in the file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bytes<'a> {
    rest: &'a [u8],
    offset: u64,
    endian: Endian,
}

macro_rules! integers {
    ($($name:ident)*) => {$(
        #[inline]
        pub(crate) fn $name(&mut self) -> Result<$name, Fault> {
            let bytes = self.array()?;
            Ok(match self.endian {
                Endian::Big => $name::from_be_bytes(bytes),
                Endian::Little => $name::from_le_bytes(bytes),
            })
        }
    )*};
}

impl<'a> Bytes<'a> {
    /// `offset` is where `data` lies in the file.
    pub(crate) fn new(data: &'a [u8], offset: u64, endian: Endian) -> Self {
        Self {
            rest: data,
            offset,
            endian,
        }
    }

    pub(crate) fn big(data: &'a [u8], offset: u64) -> Self {
        Self::new(data, offset, Endian::Big)
    }

    pub(crate) fn little(data: &'a [u8], offset: u64) -> Self {
        Self::new(data, offset, Endian::Little)
    }

    /// The offset in the file of the next byte.
    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    pub(crate) fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    #[inline]
    pub(crate) fn take(&mut self, len: usize) -> Result<&'a [u8], Fault> {
        let Some((taken, rest)) = self.rest.split_at_checked(len) else {
            return Err(Fault::ends_early(
                self.offset,
                len as u64,
                self.offset.saturating_add(self.rest.len() as u64),
            ));
        };
        self.rest = rest;
        self.offset = self.offset.saturating_add(len as u64);
        Ok(taken)
    }

    pub(crate) fn skip(&mut self, len: usize) -> Result<(), Fault> {
        self.take(len).map(drop)
    }

    /// The next `len` bytes as a cursor of their own.
    pub(crate) fn part(&mut self, len: usize) -> Result<Self, Fault> {
        let offset = self.offset;
        Ok(Self::new(self.take(len)?, offset, self.endian))
    }

    #[inline]
    pub(crate) fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let mut array = [0; N];
        array.copy_from_slice(self.take(N)?);
        Ok(array)
    }

    /// An unsigned integer of `len` bytes, eight at most.
    pub(crate) fn uint(&mut self, len: usize) -> Result<u64, Fault> {
        let push = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
        let bytes = self.take(len)?.iter();
        Ok(match self.endian {
            Endian::Big => bytes.fold(0, push),
            Endian::Little => bytes.rev().fold(0, push),
        })
    }

    integers!(u8 u16 u32 u64 i32 i64);
}
