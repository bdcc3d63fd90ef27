//! Key, length and value (SMPTE ST 336), and the packs that divide a file into partitions (ST 377-1, 7).

use super::{CUT, NOT_A_PACKET};
use crate::source::{Bytes, Fault, Reader, Source};

/// A universal label.
pub(super) type Label = [u8; 16];

const LABEL_START: &[u8] = b"\x06\x0e\x2b\x34";
const LONGEST_HEADER: usize = 16 + 9;
/// A partition pack's key, up to the byte that says which kind it is.
pub(super) const PARTITION_KEY: &[u8] = b"\x06\x0e\x2b\x34\x02\x05\x01\x01\x0d\x01\x02\x01\x01";
pub(super) const HEADER: u8 = 2;
pub(super) const FOOTER: u8 = 4;
const PRIMER: u8 = 5;
const RANDOM_INDEX: u8 = 0x11;
const CLOSED_AND_COMPLETE: u8 = 4;
const PARTITION_FIELDS_LEN: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Partition,
    RandomIndex,
    Primer,
    Fill,
    /// A set of the header metadata, with the byte that names its class.
    Set(u8),
    /// With the number of its track.
    Essence(u32),
    EncryptedEssence,
    Other,
}

#[derive(Clone, Copy)]
pub(super) struct Packet<'a> {
    pub key: Label,
    pub offset: u64,
    /// As far as it is there.
    pub value: Source<'a>,
}

impl Packet<'_> {
    /// The eighth byte is the version of the registry, which readers ignore.
    pub(super) fn kind(&self) -> Kind {
        match self.key[4..] {
            [2, 5, 1, _, 0x0d, 1, 2, 1, 1, HEADER..=FOOTER, ..] => Kind::Partition,
            [2, 5, 1, _, 0x0d, 1, 2, 1, 1, RANDOM_INDEX, ..] => Kind::RandomIndex,
            [2, 5, 1, _, 0x0d, 1, 2, 1, 1, PRIMER, ..] => Kind::Primer,
            [1, 1, 1, _, 3, 1, 2, 0x10, 1, ..] => Kind::Fill,
            [2, 0x53, 1, _, 0x0d, 1, 1, 1, 1, 1, class, _] => Kind::Set(class),
            // The generic container's elements, and Avid's.
            [1, 2, 1, _, 0x0d, 1, 3, 1, a, b, c, d] | [1, 2, 1, _, 0x0e, 4, 3, 1, a, b, c, d] => {
                Kind::Essence(u32::from_be_bytes([a, b, c, d]))
            }
            [2, 4, 1, _, 0x0d, 1, 3, 1, 2, 0x7e, 1, _] => Kind::EncryptedEssence,
            _ => Kind::Other,
        }
    }

    pub(super) fn end(&self) -> u64 {
        self.value.absolute(self.value.len())
    }
}

/// The packets from an offset on. One that is cut short comes before its fault, and nothing follows a fault.
pub(super) struct Packets<'a> {
    file: Source<'a>,
    reader: Reader<'a>,
    pending: Option<Fault>,
}

impl<'a> Packets<'a> {
    pub(super) fn new(file: Source<'a>, offset: u64) -> Self {
        Self {
            file,
            reader: file.reader_at(offset),
            pending: None,
        }
    }

    fn step(&mut self) -> Result<Packet<'a>, Fault> {
        let offset = self.reader.position();
        let head = self.reader.peek(LONGEST_HEADER)?;
        if head
            .iter()
            .zip(LABEL_START)
            .any(|(found, wanted)| found != wanted)
        {
            return Err(NOT_A_PACKET.at(
                offset,
                format!("A packet should start at byte {offset}, but no key is there."),
            ));
        }
        let mut header = Bytes::big(head, offset);
        let (key, len) = read_header(&mut header)
            .map_err(|fault| fault.cut_short(&CUT, "The file ends inside a packet's header."))?;
        let value = self.file.slice(header.offset(), len);
        if value.len() < len {
            let text = format!(
                "The file is cut short: a packet states {len} bytes, but only {} are left.",
                value.len()
            );
            self.pending = Some(CUT.at(offset, text));
        }
        Ok(Packet { key, offset, value })
    }
}

impl<'a> Iterator for Packets<'a> {
    type Item = Result<Packet<'a>, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.reader.position() >= self.file.len() {
            return self.pending.take().map(Err);
        }
        let packet = self.step();
        self.reader
            .set_position(packet.as_ref().map_or(self.file.len(), Packet::end));
        Some(packet)
    }
}

fn read_header(header: &mut Bytes) -> Result<(Label, u64), Fault> {
    let (key, first) = (header.array()?, header.u8()?);
    match first {
        0..=0x7f => Ok((key, first.into())),
        0x81..=0x88 => Ok((key, header.uint(usize::from(first & 0x7f))?)),
        _ => Err(NOT_A_PACKET.at(
            header.offset() - 1,
            "A packet's length is not written in a form that MXF allows.",
        )),
    }
}

/// A partition pack. Its offsets count from the header partition.
#[derive(Clone, Copy, Debug)]
pub(super) struct Partition {
    pub kind: u8,
    /// Its header metadata, if it has any, has the final values.
    pub is_final: bool,
    pub this: u64,
    pub previous: u64,
    /// Zero where it was not known.
    pub footer: u64,
    pub metadata_len: u64,
    pub index_len: u64,
    pub pattern: Label,
    /// Where the pack ends in the file.
    pub end: u64,
}

impl Partition {
    pub(super) fn read(packet: &Packet) -> Result<Self, Fault> {
        let fields = packet.value.array::<PARTITION_FIELDS_LEN>(0)?;
        let mut fields = Bytes::big(&fields, packet.value.absolute(0));
        fields.skip(8)?; // Version and alignment
        let (this, previous, footer) = (fields.u64()?, fields.u64()?, fields.u64()?);
        let (metadata_len, index_len) = (fields.u64()?, fields.u64()?);
        fields.skip(16)?; // Stream identifiers and offset
        let (kind, is_final) = (packet.key[13], packet.key[14] == CLOSED_AND_COMPLETE);
        Ok(Self {
            kind,
            is_final,
            this,
            previous,
            footer,
            metadata_len,
            index_len,
            pattern: fields.array()?,
            end: packet.end(),
        })
    }

    /// The pack at an offset in the file, if one is there.
    pub(super) fn at(file: Source, offset: u64) -> Option<Self> {
        let packet = Packets::new(file, offset)
            .next()?
            .ok()
            .filter(|packet| packet.kind() == Kind::Partition)?;
        Self::read(&packet).ok()
    }

    /// The operational pattern, as `1a` or `Atom`.
    pub(super) fn pattern_name(&self) -> Option<String> {
        match self.pattern[12..] {
            [item @ 1..=3, package @ 1..=3, ..] => {
                Some(format!("{item}{}", char::from(b'a' + package - 1)))
            }
            [0x10, ..] => Some("Atom".into()),
            _ => None,
        }
    }

    pub(super) fn has_external_essence(&self) -> bool {
        matches!(self.pattern[12..], [1..=3, _, qualifier, _] if qualifier & 2 != 0)
    }
}
