//! The compiled form of a registry: records in one block of bytes, which refer to each other by
//! offset.
//!
//! The built-in block is part of the program's image. It holds no pointer, so it costs nothing at
//! start. The build script shares this file, so it uses nothing else of the crate.
//!
//! Users keep compiled blocks, so any change to a record needs a new version in `installed.rs`.

use std::borrow::Cow;
use std::marker::PhantomData;

/// The most bytes that one fragment may test.
pub(crate) const WIDEST_FRAGMENT: usize = 4 << 10;

/// A value of fixed size in a block.
pub(crate) trait Record: Copy {
    const SIZE: usize;
    fn store(&self, block: &mut Vec<u8>);
    fn load(bytes: &[u8]) -> Self;
}

impl Record for u8 {
    const SIZE: usize = 1;
    fn store(&self, block: &mut Vec<u8>) {
        block.push(*self);
    }
    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        bytes[0]
    }
}

impl Record for bool {
    const SIZE: usize = 1;
    fn store(&self, block: &mut Vec<u8>) {
        block.push(u8::from(*self));
    }
    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        bytes[0] != 0
    }
}

impl Record for u32 {
    const SIZE: usize = 4;
    fn store(&self, block: &mut Vec<u8>) {
        block.extend(self.to_le_bytes());
    }
    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        Self::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
    }
}

/// Adjacent records in a block.
#[derive(Clone, Copy)]
pub(crate) struct List<T> {
    start: u32,
    pub len: u32,
    of: PhantomData<T>,
}

/// UTF-8.
pub(crate) type Text = List<u8>;

impl<T: Record> List<T> {
    pub(crate) fn append(block: &mut Vec<u8>, records: &[T]) -> Self {
        let start = block.len() as u32;
        records.iter().for_each(|record| record.store(block));
        Self {
            start,
            len: records.len() as u32,
            of: PhantomData,
        }
    }
}

impl<T: Copy> Record for List<T> {
    const SIZE: usize = 8;
    fn store(&self, block: &mut Vec<u8>) {
        self.start.store(block);
        self.len.store(block);
    }
    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        Self {
            start: u32::load(bytes),
            len: u32::load(&bytes[4..]),
            of: PhantomData,
        }
    }
}

macro_rules! records {
    ($($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $kind:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub(crate) struct $name {
            $($(#[$field_doc])* pub $field: $kind,)*
        }

        impl Record for $name {
            const SIZE: usize = 0 $(+ <$kind>::SIZE)*;
            fn store(&self, block: &mut Vec<u8>) {
                $(self.$field.store(block);)*
            }
            #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
                let (bytes, mut end) = (&bytes[..Self::SIZE], 0);
                Self { $($field: {
                    end += <$kind>::SIZE;
                    Record::load(&bytes[end - <$kind>::SIZE..])
                },)* }
            }
        }
    )*};
}

records! {
    /// Bytes between `low` and `high`; or, for a mask, bytes with every bit of `low`.
    Test {
        low: List<u8>,
        high: List<u8>,
        is_mask: bool,
        negated: bool,
    }

    Fragment {
        width: u32,
        tests: List<Test>,
    }

    /// A gap, then one of some fragments. Distances run from the end of the file that the sequence
    /// is tied to.
    Step {
        min: u32,
        max: u32,
        choices: List<Fragment>,
        /// Bytes to search for, which every match has between `key_near` and `key_far` bytes after
        /// the gap.
        key: List<u8>,
        key_near: u32,
        key_far: u32,
        /// For a key of one byte, the bytes that can follow it in a match; empty for any.
        followers: List<u8>,
    }

    Sequence {
        from_end: bool,
        steps: List<Step>,
    }

    /// Sequences that must all match, the cheapest first.
    Signature {
        sequences: List<Sequence>,
    }

    /// A format's signature, behind a test of up to four bytes at a fixed offset.
    Candidate {
        gate_offset: u32,
        gate_mask: u32,
        gate_value: u32,
        signature: Signature,
        /// An index into the registry's formats.
        format: u32,
        /// How many bytes the signature tests.
        weight: u32,
        /// The most adjacent bytes that it tests.
        longest_run: u32,
    }

    Format {
        puid: Text,
        name: Text,
        version: Text,
        mime_type: Text,
        /// In lower case, separated by spaces.
        extensions: Text,
        /// Indexes of the formats that this one has priority over.
        outranks: List<u32>,
    }

    /// An extension that only one format has, where that format has no signature.
    Claim {
        extension: Text,
        format: u32,
    }

    Registry {
        label: Text,
        /// Sorted by PUID.
        formats: List<Format>,
        /// For each value of a file's first byte, the signatures that require it.
        by_first_byte: List<List<Candidate>>,
        others: List<Candidate>,
        /// Sorted by extension.
        claims: List<Claim>,
    }

    /// An entry that a container must have, and signatures of which its content must match one, if
    /// there are any.
    Member {
        path: Text,
        signatures: List<Signature>,
        /// How many bytes from the start of the entry the signatures can reach.
        reach: u32,
    }

    Rule {
        puid: Text,
        members: List<Member>,
    }

    ContainerRules {
        label: Text,
        /// Whether the first rule that matches decides, rather than the registry's priorities.
        ordered: bool,
        zip: List<Rule>,
        ole2: List<Rule>,
    }
}

/// A block whose last record is its root.
pub(crate) struct Block(pub Cow<'static, [u8]>);

impl Block {
    pub(crate) fn root<T: Record>(&self) -> T {
        T::load(&self.0[self.0.len() - T::SIZE..])
    }

    #[inline(always)]
    pub(crate) fn get<T: Record>(&self, list: List<T>, index: u32) -> T {
        T::load(&self.0[list.start as usize + index as usize * T::SIZE..])
    }

    #[inline(always)]
    pub(crate) fn iter<T: Record>(&self, list: List<T>) -> impl Iterator<Item = T> {
        (0..list.len).map(move |index| self.get(list, index))
    }

    #[inline(always)]
    pub(crate) fn bytes(&self, list: List<u8>) -> &[u8] {
        &self.0[list.start as usize..][..list.len as usize]
    }

    pub(crate) fn text(&self, text: Text) -> &str {
        str::from_utf8(self.bytes(text)).unwrap_or_default()
    }

    /// The index of the record whose `key` is `wanted`, in a list sorted by it.
    pub(crate) fn search<T: Record>(
        &self,
        list: List<T>,
        key: fn(T) -> Text,
        wanted: &str,
    ) -> Option<u32> {
        let (mut low, mut high) = (0, list.len);
        while low < high {
            let middle = low.midpoint(high);
            match self
                .bytes(key(self.get(list, middle)))
                .cmp(wanted.as_bytes())
            {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }
}
