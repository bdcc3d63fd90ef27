//! WordPerfect: the prefix of versions 5 and later, with its summary, and the bare codes of version
//! 4.

use super::binary::encrypted;
use super::{Properties, Protection};
use crate::model::DateTime;
use crate::parse::container::ole2::{CompoundFile, Stream};
use crate::source::{Bytes, Endian, Fault, Scan, Source, codes};

codes! {
    CUT: Malformed(Lost) "wordperfect.cut" "The file is shorter than its header says.";
}

const SIGNATURE: &[u8] = b"\xFFWPC";
const ENCRYPTED_4: &[u8] = b"\xFE\xFF\x61\x61";
const PREFIX_LEN: u64 = 16;
const WORDPERFECT: u8 = 1;
const DOCUMENT: u8 = 10;
const MAC_DOCUMENT: u8 = 44;
const LONGEST_SUMMARY: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Five,
    Six,
    Macintosh,
}

pub(crate) struct Prefix {
    family: Family,
    minor: u8,
    text_offset: u64,
    encrypted: bool,
    index_offset: u64,
}

impl Prefix {
    /// `None` also for the graphics, macros and other files that share the signature.
    pub(crate) fn parse(head: &[u8]) -> Option<Self> {
        let prefix = head.get(..PREFIX_LEN as usize)?.strip_prefix(SIGNATURE)?;
        let (family, minor) = match prefix[4..8] {
            [WORDPERFECT, DOCUMENT, 0, minor] => (Family::Five, minor),
            [WORDPERFECT, DOCUMENT, 2, minor] => (Family::Six, minor),
            [_, MAC_DOCUMENT, 2..=4, minor] => (Family::Macintosh, minor),
            _ => return None,
        };
        let mut bytes = Bytes::new(
            prefix,
            0,
            if family == Family::Macintosh {
                Endian::Big
            } else {
                Endian::Little
            },
        );
        let (text_offset, _kind, key, index_offset) = (
            bytes.uint(4).ok()?,
            bytes.u32(),
            bytes.u16().ok()?,
            bytes.uint(2).ok()?,
        );
        Some(Self {
            family,
            minor,
            text_offset,
            encrypted: key != 0,
            index_offset: index_offset.max(PREFIX_LEN),
        })
    }

    /// Of the format. Every release since 6.0 writes the same one.
    pub(crate) fn version(&self) -> Option<&'static str> {
        match (self.family, self.minor) {
            (Family::Five, 0) => Some("5.0"),
            (Family::Five, _) => Some("5.1"),
            (Family::Six, _) => Some("6.x"),
            (Family::Macintosh, _) => None,
        }
    }

    pub(crate) fn read(
        &self,
        source: Source,
        properties: &mut Properties,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        properties.application.offer(Some("WordPerfect"));
        properties.protect(if self.encrypted {
            Protection::Password
        } else {
            Protection::None
        });
        scan.keep(require(source, self.text_offset));
        let packets = match self.family {
            _ if self.encrypted => return Err(encrypted(PREFIX_LEN)),
            Family::Five => read_index_5(source, properties),
            Family::Six => self.read_index_6(source, properties, scan),
            Family::Macintosh => Ok(()),
        };
        packets.map_err(|fault| {
            fault.cut_short(
                &CUT,
                "The file is cut short, or corrupt, inside its header.",
            )
        })
    }

    fn read_index_6(
        &self,
        source: Source,
        properties: &mut Properties,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        const FILE_LEN_AT: u64 = 20;
        const ROW_LEN: usize = 14;
        const SUMMARY: u8 = 0x12;
        if self.index_offset >= FILE_LEN_AT + 4 {
            scan.keep(require(
                source,
                u32::from_le_bytes(source.array(FILE_LEN_AT)?).into(),
            ));
        }
        // The first row is the index's own header.
        let rows = u16::from_le_bytes(source.array(self.index_offset + 2)?);
        for row in source
            .bytes(self.index_offset, usize::from(rows) * ROW_LEN)?
            .chunks(ROW_LEN)
            .skip(1)
        {
            let mut row = Bytes::little(row, 0);
            let (_flags, kind, _uses, len, offset) =
                (row.u8()?, row.u8()?, row.u32()?, row.u32()?, row.uint(4)?);
            if kind == SUMMARY {
                take_summary_6(
                    &source.bytes(offset, LONGEST_SUMMARY.min(len as usize))?,
                    properties,
                );
                break;
            }
        }
        Ok(())
    }
}

/// Since version 7 a document may be a stream of an OLE2 file.
pub(crate) fn embedded<'a>(
    file: &CompoundFile<'a>,
    scan: &mut Scan,
) -> Option<(Prefix, Stream<'a>)> {
    let stream = file.stream(file.find("PerfectOffice_MAIN")?, u64::MAX, scan);
    let prefix = Prefix::parse(&stream.source().up_to(0, PREFIX_LEN as usize).ok()?)?;
    Some((prefix, stream))
}

fn require(source: Source, stated: u64) -> Result<(), Fault> {
    let len = source.len();
    let text =
        || format!("The file is cut short: it should have at least {stated} bytes, but has {len}.");
    if stated > len {
        Err(CUT.at(len, text()))
    } else {
        Ok(())
    }
}

/// A chain of blocks, each a header and a few rows of the same length.
fn read_index_5(source: Source, properties: &mut Properties) -> Result<(), Fault> {
    const ROW_LEN: usize = 10;
    const BLOCK_MARK: u16 = 0xFFFB;
    const MOST_ROWS: u16 = 5;
    const SUMMARY: u16 = 1;
    let mut block = PREFIX_LEN;
    loop {
        let header = source.up_to(block, ROW_LEN)?;
        let mut header = Bytes::little(&header, block);
        if header.u16().ok() != Some(BLOCK_MARK) {
            return Ok(());
        }
        let (rows, _len, next) = (header.u16()?.min(MOST_ROWS), header.u16()?, header.uint(4)?);
        for row in source
            .bytes(block, usize::from(rows) * ROW_LEN)?
            .chunks(ROW_LEN)
            .skip(1)
        {
            let mut row = Bytes::little(row, 0);
            if let (SUMMARY, len @ 1.., offset) = (row.u16()?, row.u32()?, row.uint(4)?) {
                take_summary_5(
                    &source.bytes(offset, LONGEST_SUMMARY.min(len as usize))?,
                    properties,
                );
                return Ok(());
            }
        }
        if next <= block {
            return Ok(());
        }
        block = next;
    }
}

/// Texts that end in NUL: date, name, subject, author, typist, abstract.
fn take_summary_5(packet: &[u8], properties: &mut Properties) {
    let text = |index| packet.split(|byte| *byte == 0).nth(index).map(text_5);
    let fields = [
        (1, &mut properties.title),
        (2, &mut properties.subject),
        (3, &mut properties.author),
        (5, &mut properties.description),
    ];
    fields
        .into_iter()
        .for_each(|(index, field)| field.offer(text(index)));
}

fn text_5(mut bytes: &[u8]) -> String {
    const EXTENDED_CHARACTER: u8 = 0xC0;
    let mut text = String::new();
    loop {
        let (c, rest) = match bytes {
            [
                EXTENDED_CHARACTER,
                number,
                set,
                EXTENDED_CHARACTER,
                rest @ ..,
            ] => (character(*set, *number), rest),
            [byte, rest @ ..] => (
                if byte.is_ascii_graphic() {
                    char::from(*byte)
                } else {
                    ' '
                },
                rest,
            ),
            [] => return text.split_whitespace().collect::<Vec<_>>().join(" "),
        };
        text.push(c);
        bytes = rest;
    }
}

/// A character of WordPerfect's sets. Beyond ASCII, only the Western letters of the multinational
/// set are mapped.
fn character(set: u8, number: u8) -> char {
    const FIRST_LETTER: u8 = 23;
    const LETTERS: &str = "ßıȷÁáÂâÄäÀàÅåÆæÇçÉéÊêËëÈèÍíÎîÏïÌìÑñÓóÔôÖöÒòÚúÛûÜüÙùŸÿÃãĐđØøÕõÝýÐðÞþ";
    let found = match set {
        0 => Some(char::from(number)).filter(char::is_ascii),
        1 => number
            .checked_sub(FIRST_LETTER)
            .and_then(|index| LETTERS.chars().nth(index.into())),
        _ => None,
    };
    found.unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Groups of a length, a tag, flags, the field's name and its value.
fn take_summary_6(mut packet: &[u8], properties: &mut Properties) {
    const ABSTRACT: u8 = 1;
    const AUTHOR: u8 = 5;
    const CATEGORY: u8 = 10;
    const CREATED: u8 = 14;
    const NAME: u8 = 17;
    const REVISED: u8 = 39;
    const SUBJECT: u8 = 46;
    const GROUP_HEADER_LEN: usize = 6;
    while let [low, high, tag, ..] = *packet {
        let Some((group, rest)) = packet.split_at_checked(u16::from_le_bytes([low, high]).into())
        else {
            return;
        };
        let Some(words) = group
            .get(GROUP_HEADER_LEN..)
            .map(|body| body.as_chunks::<2>().0)
        else {
            return;
        };
        let value = words
            .splitn(2, |word| *word == [0, 0])
            .nth(1)
            .unwrap_or_default();
        let characters = value.iter().take_while(|word| **word != [0, 0]);
        let text = Some(
            characters
                .map(|[number, set]| character(*set, *number))
                .collect::<String>(),
        );
        match tag {
            ABSTRACT => properties.description.offer(text),
            AUTHOR => properties.author.offer(text),
            CATEGORY => properties.category.offer(text),
            NAME => properties.title.offer(text),
            SUBJECT => properties.subject.offer(text),
            CREATED => properties.created = date_6(value),
            REVISED => properties.modified = date_6(value),
            _ => {}
        }
        packet = rest;
    }
}

fn date_6(value: &[[u8; 2]]) -> Option<DateTime> {
    let [year, [month, day], [hour, minute], [second, _], ..] = *value else {
        return None;
    };
    DateTime::from_date(u16::from_le_bytes(year), month, day)?.at(hour, minute, second)
}

/// Version 4 has no header. Its codes open and close with the same high byte, round binary values
/// that text never has.
pub(crate) fn looks_like_version_4(head: &[u8]) -> bool {
    const FIRST_GATE: u8 = 0xC0;
    /// Headers and footnotes are the longest codes.
    const LONGEST_CODE: usize = 2048;
    let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    let (mut rest, mut binary_seen) = (head, false);
    while let Some(at) = rest
        .iter()
        .position(|byte| *byte >= FIRST_GATE || *byte == 0)
    {
        let (gate, after) = (rest[at], &rest[at + 1..]);
        let Some(len) = memchr::memchr(gate, after).filter(|len| gate != 0 && *len < LONGEST_CODE)
        else {
            // The head may end inside a code, and the file in padding.
            return binary_seen && head.len() > LONGEST_CODE && after.len() < LONGEST_CODE;
        };
        binary_seen |= after[..len].iter().any(is_binary);
        rest = &after[len + 1..];
    }
    binary_seen
}

pub(crate) fn is_encrypted_version_4(head: &[u8]) -> bool {
    head.starts_with(ENCRYPTED_4)
}
