//! gzip (RFC 1952): one or more members, each with its own CRC and length.

use super::codec::Carrier;
use crate::model::DateTime;
use crate::parse::crc;
use crate::parse::inflate::{Inflater, Stop, Wrapper};
use crate::parse::strings;
use crate::source::{Bytes, Fault, Feed, Reader, Scan, Source, codes};

codes! {
    BAD_HEADER: Malformed(Lost) "gzip.bad-header" "The file, or a further gzip stream joined to it, does not start with a gzip header.";
    CUT: Malformed(Lost) "gzip.cut" "The file is cut short.";
    BAD_DATA: Malformed(Lost) "gzip.bad-data" "The compressed data cannot be decoded.";
    WRONG_CRC: Invalid(Lost) "gzip.wrong-crc" "The content or its header does not match its checksum: it has changed since it was packed.";
    WRONG_SIZE: Invalid(Rule) "gzip.wrong-size" "The length that the file states for its content is wrong.";
    TRAILING_DATA: Unchecked "gzip.trailing-data" "Other bytes follow the compressed data. They may be further data whose header is destroyed.";
}

/// With the one compression method that is defined.
pub(crate) const SIGNATURE: &[u8; 3] = b"\x1F\x8B\x08";

const HAS_HEADER_CRC: u8 = 1 << 1;
const HAS_EXTRA: u8 = 1 << 2;
const HAS_NAME: u8 = 1 << 3;
const HAS_COMMENT: u8 = 1 << 4;
const RESERVED_FLAGS: u8 = 0xE0;
const TRAILER_LEN: usize = 8;
/// Nearly every header fits in the first; the second has room for the largest extra field and long
/// texts.
const HEADER_WINDOWS: [usize; 2] = [512, 256 << 10];
const SYSTEMS: [&str; 14] = [
    "FAT filesystem (MS-DOS, OS/2, NT)",
    "Amiga",
    "VMS",
    "Unix",
    "VM/CMS",
    "Atari TOS",
    "HPFS filesystem (OS/2, NT)",
    "MacOS",
    "Z-System",
    "CP/M",
    "TOPS-20",
    "NTFS filesystem (NT)",
    "QDOS",
    "Acorn RISCOS",
];

pub(crate) struct Header {
    /// Of the file that was compressed.
    pub name: Option<String>,
    pub modified: Option<DateTime>,
    pub system: Option<&'static str>,
    data_offset: u64,
}

impl Header {
    pub(crate) fn read(source: Source, offset: u64) -> Result<Self, Fault> {
        let [usual, longest] = HEADER_WINDOWS;
        let parse = |window| Self::parse(&source.up_to(offset, window)?, offset);
        let header = parse(usual).or_else(|_| parse(longest));
        header.map_err(|fault| {
            fault.cut_short(&CUT, "The file is cut short: it ends inside a header.")
        })
    }

    fn parse(window: &[u8], offset: u64) -> Result<Self, Fault> {
        let mut bytes = Bytes::little(window, offset);
        let (signature, flags) = (bytes.array()?, bytes.u8()?);
        if &signature != SIGNATURE || flags & RESERVED_FLAGS != 0 {
            let text = "The gzip header is missing or corrupt, so the content cannot be unpacked.";
            return Err(BAD_HEADER.at(offset, text));
        }
        let (seconds, _level, system) = (bytes.u32()?, bytes.u8()?, bytes.u8()?);
        if flags & HAS_EXTRA != 0 {
            let len = bytes.u16()?;
            bytes.skip(len.into())?;
        }
        let mut text = |flag: u8| {
            (flags & flag != 0)
                .then(|| terminated(&mut bytes))
                .transpose()
        };
        let (name, _comment) = (text(HAS_NAME)?, text(HAS_COMMENT)?);
        let covered = &window[..window.len() - bytes.rest().len()];
        if flags & HAS_HEADER_CRC != 0
            && !crc::holds(bytes.u16()? == crc32fast::hash(covered) as u16)
        {
            return Err(WRONG_CRC.at(
                offset,
                "The header does not match its checksum: it has changed since it was written.",
            ));
        }
        Ok(Self {
            name: name.map(|name| encoding_rs::mem::decode_latin1(name).into_owned()),
            modified: match seconds {
                0 => None,
                _ => DateTime::from_unix_seconds(seconds.into()),
            },
            system: SYSTEMS.get(usize::from(system)).copied(),
            data_offset: bytes.offset(),
        })
    }
}

fn terminated<'a>(bytes: &mut Bytes<'a>) -> Result<&'a [u8], Fault> {
    let text = bytes.take(strings::until_nul(bytes.rest()).len())?;
    bytes.skip(1).map(|()| text)
}

/// The content of all members, as one run of bytes.
pub(crate) struct Members<'a> {
    source: Source<'a>,
    packed: Reader<'a>,
    inflater: Inflater,
    crc: crc32fast::Hasher,
    member_len: u64,
    ended: bool,
}

impl<'a> Members<'a> {
    pub(crate) fn new(source: Source<'a>, first: &Header) -> Self {
        Self {
            source,
            packed: source.reader_at(first.data_offset),
            inflater: Inflater::new(Wrapper::Raw),
            crc: crc32fast::Hasher::new(),
            member_len: 0,
            ended: false,
        }
    }

    fn unpack(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        while !self.ended {
            let filled = self.inflater.fill(&mut self.packed, out);
            let count = filled.map_err(|stop| match stop {
                Stop::Fault(fault) => fault,
                Stop::Cut => CUT.at(
                    self.offset(),
                    "The file is cut short inside its compressed data.",
                ),
                Stop::Corrupt(_) => BAD_DATA.at(
                    self.offset(),
                    "The compressed data is corrupt: what follows is lost.",
                ),
            })?;
            if count > 0 {
                scan.inflated(count as u64, self.offset())?;
                self.crc.update(&out[..count]);
                self.member_len += count as u64;
                return Ok(count);
            }
            self.check_trailer(scan)?;
            self.start_next_member(scan)?;
        }
        Ok(0)
    }

    fn check_trailer(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        let offset = self.offset();
        let trailer = self.source.array::<TRAILER_LEN>(offset);
        let trailer = trailer.map_err(|fault| {
            fault.cut_short(&CUT, "The file is cut short: its checksum is missing.")
        })?;
        let mut trailer = Bytes::little(&trailer, offset);
        let (stated_crc, stated_len) = (trailer.u32()?, trailer.u32()?);
        let (crc, len) = (
            std::mem::take(&mut self.crc).finalize(),
            std::mem::take(&mut self.member_len),
        );
        if crc != stated_crc {
            let text = format!(
                "The content has changed since it was packed: its CRC-32 is {crc:08x}, not {stated_crc:08x}."
            );
            scan.report(WRONG_CRC.at(offset, text));
        }
        // The stated length is modulo 2^32.
        if len as u32 != stated_len {
            scan.report(WRONG_SIZE.at(
                offset,
                format!("The content should be {stated_len} bytes long, but is {len}."),
            ));
        }
        Ok(())
    }

    fn start_next_member(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        let offset = self.offset() + TRAILER_LEN as u64;
        let magic = self.source.up_to(offset, 2)?;
        self.ended = magic.is_empty() || !SIGNATURE.starts_with(&magic);
        if !self.ended {
            let header = Header::read(self.source, offset)?;
            self.packed.set_position(header.data_offset);
            self.inflater.restart(Wrapper::Raw);
        } else if !is_padding(self.source, offset)? {
            let text = format!(
                "Not checked: the last {} bytes are not gzip data.",
                self.source.len() - offset
            );
            scan.report(TRAILING_DATA.at(offset, text));
        }
        Ok(())
    }
}

/// Tapes and block devices fill the last block with zeros.
fn is_padding(source: Source, offset: u64) -> Result<bool, Fault> {
    let mut reader = source.reader_at(offset);
    loop {
        match reader.peek(1)? {
            [] => return Ok(true),
            bytes if bytes.iter().any(|byte| *byte != 0) => return Ok(false),
            bytes => {
                let len = bytes.len();
                reader.advance(len);
            }
        }
    }
}

impl Feed for Members<'_> {
    fn fill(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        self.unpack(out, scan).inspect_err(|_| self.ended = true)
    }

    fn offset(&self) -> u64 {
        self.packed.position()
    }
}

impl Carrier for Members<'_> {
    fn has_checksums(&self) -> bool {
        true
    }
}
