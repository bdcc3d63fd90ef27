//! The two headers of an entry: in the directory (APPNOTE 4.3.12) and before its data (4.3.7).

use super::{BAD_DIRECTORY, BAD_LOCAL_HEADER, CENTRAL_SIGNATURE, LOCAL_SIGNATURE};
use crate::parse::strings;
use crate::source::{Bytes, Fault, Reader, Source};

const CENTRAL_LEN: usize = 46;
const LOCAL_LEN: usize = 30;
const DIRECTORY_SIGNATURE: &[u8] = b"PK\x05\x05";
const ZIP64_FIELD: u16 = 1;
/// WinZip's AES takes the place of the method, and keeps the true one in this field.
const AES_FIELD: u16 = 0x9901;
/// A 32-bit field with this value has its true value in the ZIP64 extra field.
const SEE_ZIP64: u64 = u32::MAX as u64;

const ENCRYPTED_FLAG: u16 = 1;
const DESCRIPTOR_FLAG: u16 = 1 << 3;
const UTF8_FLAG: u16 = 1 << 11;
/// Of the format, times ten.
const LATEST_VERSION: u8 = 63;

const UNIX: u8 = 3;
/// The kind of file, in the Unix mode that fills the upper half of the attributes.
const SYMBOLIC_LINK: u32 = 0xA;

pub(super) const STORED: u16 = 0;
pub(super) const DEFLATED: u16 = 8;

#[derive(Clone, Debug, Default)]
pub(crate) struct Entry {
    /// The path. Bytes that are not UTF-8 are read as Latin-1, which keeps distinct names distinct.
    pub name: String,
    /// Once unpacked.
    pub size: u64,
    /// Where the local header is in the file.
    pub offset: u64,
    /// Whether it is a symbolic link, whose content is only a path.
    pub is_link: bool,
    pub(super) packed_size: u64,
    pub(super) crc: u32,
    pub(super) method: u16,
    pub(super) flags: u16,
    /// The file ends inside the entry, before its size and CRC are stated.
    pub(super) open_ended: bool,
    /// The version of the format and the system, as the directory states them.
    made_by: [u8; 2],
    version_needed: u8,
    /// What is impossible in its row of the directory, as the end of a sentence.
    pub(super) flaw: Option<&'static str>,
}

impl Entry {
    pub(crate) fn is_folder(&self) -> bool {
        self.name.ends_with(['/', '\\'])
    }

    pub(crate) fn is_stored(&self) -> bool {
        self.method == STORED
    }

    pub(crate) fn is_encrypted(&self) -> bool {
        self.flags & ENCRYPTED_FLAG != 0
    }

    /// Whether the CRC and the sizes follow the data, instead of standing in the local header.
    pub(super) fn has_descriptor(&self) -> bool {
        self.flags & DESCRIPTOR_FLAG != 0
    }

    pub(super) fn has_utf8_name(&self) -> bool {
        self.flags & UTF8_FLAG != 0
    }

    /// These releases write a name in the code page of MS-DOS in the directory, and in that of
    /// Windows before the data. Info-ZIP's unzip makes the same exception.
    pub(super) fn is_by_pkzip_for_windows(&self) -> bool {
        matches!(self.made_by, [25 | 26 | 40, 0]) && !self.has_utf8_name()
    }

    fn find_flaw(&self, name: &[u8], extra: &[u8]) -> Option<&'static str> {
        if self.version_needed > LATEST_VERSION {
            Some("needs a version of ZIP that does not exist")
        } else if self.has_utf8_name() && str::from_utf8(name).is_err() {
            Some("has a name that is marked as UTF-8, but is not")
        } else if overruns(extra) {
            Some("has an extra field that is longer than the room for it")
        } else {
            None
        }
    }

    /// The name of the compression method (APPNOTE 4.4.5).
    pub(crate) fn method_name(&self) -> &'static str {
        match self.method {
            STORED => "stored",
            1 => "shrink",
            2..=5 => "reduce",
            6 | 10 => "implode",
            DEFLATED => "deflate",
            9 => "deflate64",
            12 => "bzip2",
            14 => "lzma",
            20 | 93 => "zstd",
            95 => "xz",
            96 => "jpeg",
            97 => "wavpack",
            98 => "ppmd",
            _ => "unknown",
        }
    }

    /// Reads the fields that both headers have. Returns the lengths of the name and of the extra
    /// field.
    fn read_shared(&mut self, bytes: &mut Bytes) -> Result<(usize, usize), Fault> {
        [self.version_needed, _] = bytes.array()?;
        (self.flags, self.method) = (bytes.u16()?, bytes.u16()?);
        let _modified = bytes.u32()?;
        (self.crc, self.packed_size, self.size) = (bytes.u32()?, bytes.uint(4)?, bytes.uint(4)?);
        Ok((bytes.u16()?.into(), bytes.u16()?.into()))
    }

    fn read_name_and_extra(&mut self, name: &[u8], extra: &[u8]) {
        self.name = strings::utf8_or_latin1(name).into_owned();
        if let Some([.., low, high]) = extra_field(extra, AES_FIELD).map(|field| field.rest()) {
            self.method = u16::from_le_bytes([*low, *high]);
        }
        let Some(mut wide) = extra_field(extra, ZIP64_FIELD) else {
            return;
        };
        for field in [&mut self.size, &mut self.packed_size, &mut self.offset] {
            if *field == SEE_ZIP64 {
                *field = wide.u64().unwrap_or(SEE_ZIP64);
            }
        }
    }
}

/// Tools that align entries pad the local extra field, so it need not parse.
fn extra_field(mut extra: &[u8], wanted: u16) -> Option<Bytes<'_>> {
    while let Some((id, len, rest)) = field_header(extra) {
        let field;
        (field, extra) = rest.split_at_checked(len)?;
        if id == wanted {
            return Some(Bytes::little(field, 0));
        }
    }
    None
}

fn overruns(mut extra: &[u8]) -> bool {
    while let Some((_, len, rest)) = field_header(extra) {
        let Some(after) = rest.get(len..) else {
            return true;
        };
        extra = after;
    }
    false
}

/// The identifier and the length of the first extra field, and all that follows them.
fn field_header(extra: &[u8]) -> Option<(u16, usize, &[u8])> {
    let (&[a, b, c, d], rest) = extra.split_first_chunk()?;
    Some((
        u16::from_le_bytes([a, b]),
        u16::from_le_bytes([c, d]).into(),
        rest,
    ))
}

/// The next entry of the directory, which ends where `reader` does.
pub(super) fn read_central(reader: &mut Reader, prefix: u64) -> Result<Option<Entry>, Fault> {
    let offset = reader.position();
    let broken = || {
        BAD_DIRECTORY.at(
            offset,
            "The directory breaks off: the entries listed after this point are lost.",
        )
    };
    let fixed = reader.peek(CENTRAL_LEN)?;
    if fixed.is_empty() || fixed.starts_with(DIRECTORY_SIGNATURE) {
        return Ok(None);
    }
    let fixed = fixed
        .get(..CENTRAL_LEN)
        .and_then(|fixed| fixed.strip_prefix(CENTRAL_SIGNATURE))
        .ok_or_else(broken)?;
    let (mut entry, mut bytes) = (Entry::default(), Bytes::little(fixed, offset));
    entry.made_by = bytes.array()?;
    let (name_len, extra_len) = entry.read_shared(&mut bytes)?;
    let len = CENTRAL_LEN + name_len + extra_len + usize::from(bytes.u16()?);
    let _disk_and_text_flag = bytes.u32()?;
    let attributes = bytes.u32()?;
    entry.is_link = entry.made_by[1] == UNIX && attributes >> 28 == SYMBOLIC_LINK;
    entry.offset = bytes.uint(4)?;

    let (name, rest) = reader
        .peek(len)?
        .get(CENTRAL_LEN..len)
        .ok_or_else(broken)?
        .split_at(name_len);
    entry.read_name_and_extra(name, &rest[..extra_len]);
    entry.flaw = entry.find_flaw(name, &rest[..extra_len]);
    entry.offset = entry.offset.saturating_add(prefix);
    reader.advance(len);
    Ok(Some(entry))
}

pub(super) struct LocalHeader {
    /// The entry as this header states it.
    pub entry: Entry,
    pub data_offset: u64,
}

impl LocalHeader {
    /// `None` when the signature is not there.
    pub(super) fn read(source: Source, offset: u64) -> Result<Option<Self>, Fault> {
        let fixed = source.array::<LOCAL_LEN>(offset)?;
        let Some(fixed) = fixed.strip_prefix(LOCAL_SIGNATURE) else {
            return Ok(None);
        };
        let mut entry = Entry::default();
        let (name_len, extra_len) = entry.read_shared(&mut Bytes::little(fixed, offset))?;
        let rest = source.bytes(offset + LOCAL_LEN as u64, name_len + extra_len)?;
        entry.read_name_and_extra(&rest[..name_len], &rest[name_len..]);
        entry.offset = offset;
        Ok(Some(Self {
            entry,
            data_offset: offset + (LOCAL_LEN + rest.len()) as u64,
        }))
    }

    pub(super) fn of(source: Source, entry: &Entry) -> Result<Self, Fault> {
        let text = || {
            format!(
                "The entry '{}' is not at byte {}, where the directory places it.",
                entry.name, entry.offset
            )
        };
        let header = Self::read(source, entry.offset)
            .map_err(|fault| fault.cut_short(&BAD_LOCAL_HEADER, text()))?;
        header.ok_or_else(|| BAD_LOCAL_HEADER.at(entry.offset, text()))
    }
}
