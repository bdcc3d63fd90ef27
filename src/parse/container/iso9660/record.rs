//! A directory record (ECMA-119, 9.1), with what Rock Ridge adds to it.

use super::Volume;
use crate::parse::strings;
use crate::source::{Bytes, Fault, Scan};

const IS_FOLDER: u8 = 1 << 1;
const IS_ASSOCIATED: u8 = 1 << 2;
const GOES_ON: u8 = 1 << 7;
/// Far more than any system allows. It bounds what the paths take in memory.
const LONGEST_NAME: usize = 1024;

pub(super) struct Record<'a> {
    /// Where the content lies in the image.
    pub start: u64,
    pub len: u64,
    pub identifier: &'a [u8],
    /// Whether the content lies in stretches with gaps between them.
    pub is_interleaved: bool,
    /// Whether the numbers that are stated in both byte orders agree.
    pub orders_agree: bool,
    flags: u8,
    system_use: &'a [u8],
}

#[derive(Default)]
pub(super) struct RockRidge {
    pub name: Vec<u8>,
    /// A link or a device, or a folder that was moved here from deeper down.
    pub is_passed_over: bool,
    /// Where the folder that belongs here was moved to.
    pub moved_to: Option<u64>,
    /// By zisofs.
    pub is_compressed: bool,
}

/// A number in both byte orders: the first, which all systems go by, and whether they agree.
fn both_orders(bytes: &mut Bytes) -> Result<(u64, bool), Fault> {
    let (first, second) = (bytes.u32()?, bytes.u32()?);
    Ok((first.into(), first == second.swap_bytes()))
}

impl<'a> Record<'a> {
    /// `None` if the record at the start of `data` does not fit in it, or in its own length.
    pub(super) fn parse(data: &'a [u8], block_len: u64) -> Option<Self> {
        let mut bytes = Bytes::little(data.get(1..usize::from(*data.first()?))?, 0);
        let attribute_blocks = bytes.uint(1).ok()?;
        let (block, first_agrees) = both_orders(&mut bytes).ok()?;
        let (len, second_agrees) = both_orders(&mut bytes).ok()?;
        let _date = bytes.take(7).ok()?;
        let [flags, unit_len, gap_len, .., name_len] = bytes.array::<8>().ok()?;
        let identifier = bytes.take(name_len.into()).ok()?;
        let padding = usize::from(name_len.is_multiple_of(2));
        (name_len > 0).then(|| Self {
            start: (block + attribute_blocks) * block_len,
            len,
            identifier,
            is_interleaved: unit_len > 0 && gap_len > 0,
            orders_agree: first_agrees && second_agrees,
            flags,
            system_use: bytes.rest().get(padding..).unwrap_or_default(),
        })
    }

    pub(super) fn is_folder(&self) -> bool {
        self.flags & IS_FOLDER != 0
    }

    /// Such as the resource fork of the file of the same name.
    pub(super) fn is_associated(&self) -> bool {
        self.flags & IS_ASSOCIATED != 0
    }

    /// Whether the next record holds more of the same file, as it must beyond 4 GiB.
    pub(super) fn goes_on(&self) -> bool {
        self.flags & GOES_ON != 0
    }

    /// Whether it stands for the folder that lists it, as the first record of each does.
    pub(super) fn is_current_folder(&self) -> bool {
        self.identifier == [0]
    }

    pub(super) fn is_parent_folder(&self) -> bool {
        self.identifier == [1]
    }

    /// Without the version, and the dot that stands for no extension.
    pub(super) fn name(&self, is_joliet: bool) -> String {
        let name = if is_joliet {
            strings::terminated(self.identifier, encoding_rs::UTF_16BE)
        } else {
            strings::utf8_or_latin1(self.identifier).into_owned()
        };
        let name = name.rsplit_once(';').map_or(&*name, |(name, _)| name);
        name.strip_suffix('.').unwrap_or(name).to_owned()
    }

    /// In the first record of the root: the bytes that precede Rock Ridge's entries in each other
    /// record, if the volume has them (SUSP 5.3).
    pub(super) fn rock_ridge_skip(&self) -> Option<usize> {
        match self.system_use {
            [b'S', b'P', 7, 1, 0xBE, 0xEF, skip, ..] => Some(usize::from(*skip)),
            _ => None,
        }
    }

    pub(super) fn rock_ridge(
        &self,
        skip: usize,
        volume: &Volume,
        scan: &mut Scan,
    ) -> Result<RockRidge, Fault> {
        /// As in Linux. It ends a chain that leads back to itself.
        const MOST_CONTINUATIONS: usize = 32;
        let mut found = RockRidge::default();
        let mut next = found.read(self.system_use.get(skip..).unwrap_or_default(), volume);
        for _ in 0..MOST_CONTINUATIONS {
            let Some((offset, len)) = next else { break };
            let len = len.min(volume.block_len);
            scan.work(len / 4 + 1, offset)?;
            next = found.read(&volume.source.up_to(offset, len as usize)?, volume);
        }
        Ok(found)
    }
}

impl RockRidge {
    /// Returns the offset and length of further entries. Readers stop at an entry that is broken.
    fn read(&mut self, mut area: &[u8], volume: &Volume) -> Option<(u64, u64)> {
        const KIND: u64 = 0o170_000;
        const FILE_OR_FOLDER: [u64; 2] = [0o100_000, 0o040_000];
        let mut next = None;
        while let [first, second, len @ 4..=u8::MAX, ..] = *area
            && let Some((entry, rest)) = area.split_at_checked(len.into())
        {
            let mut fields = Bytes::little(&entry[4..], 0);
            let mut number = || both_orders(&mut fields).map_or(0, |(number, _)| number);
            match &[first, second] {
                b"NM" if self.name.len() < LONGEST_NAME => self.name.extend(entry.iter().skip(5)),
                b"PX" => self.is_passed_over |= !FILE_OR_FOLDER.contains(&(number() & KIND)),
                b"SL" | b"RE" => self.is_passed_over = true,
                b"CL" => self.moved_to = Some(number() * volume.block_len),
                b"ZF" => self.is_compressed = true,
                b"CE" => next = Some((number() * volume.block_len + number(), number())),
                b"ST" => break,
                _ => {}
            }
            area = rest;
        }
        next
    }
}
