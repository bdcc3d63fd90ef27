//! `bagit.txt`, which states the version of a bag and the encoding of its other tag files.

use encoding_rs::Encoding;

use super::lines;

/// Major and minor.
pub(super) type Version = (u32, u32);

pub(super) struct Declaration {
    pub version: Version,
    pub encoding: String,
}

/// What a bag is read as when it does not say: the version with the fewest rules.
impl Default for Declaration {
    fn default() -> Self {
        Self {
            version: (0, 97),
            encoding: "UTF-8".into(),
        }
    }
}

impl Declaration {
    /// RFC 8493, 2.1.1.
    pub(super) fn parse(bytes: &[u8]) -> Result<Self, &'static str> {
        if Encoding::for_bom(bytes).is_some() {
            return Err("it must be in UTF-8, without a byte-order mark");
        }
        let text = str::from_utf8(bytes).map_err(|_| "it is not in UTF-8")?;
        let mut lines = lines::numbered(text).map(|(_, line)| line.trim_end());
        let (first, second) = (lines.next(), lines.next());
        let number =
            value(first, "BagIt-Version").ok_or("its first line does not state BagIt-Version")?;
        let (major, minor) = lines::number_pair(number)
            .ok_or("its version is not two numbers with a full stop between them")?;
        let encoding = value(second, "Tag-File-Character-Encoding")
            .ok_or("its second line does not state Tag-File-Character-Encoding")?;
        if lines.next().is_some() {
            return Err("it has more than two lines");
        }
        let declaration = Self {
            version: (major, minor),
            encoding: encoding.to_owned(),
        };
        let is_exact = first == Some(&format!("BagIt-Version: {number}"))
            && second == Some(&format!("Tag-File-Character-Encoding: {encoding}"));
        if declaration.is_strict() && !is_exact {
            return Err("each line must be the exact label, a colon, one space and the value");
        }
        Ok(declaration)
    }

    pub(super) fn is_known_version(&self) -> bool {
        matches!(self.version, (0, 93..=97) | (1, 0))
    }

    /// Whether the rules hold that RFC 8493 added to the drafts before it.
    pub(super) fn is_strict(&self) -> bool {
        self.version == (1, 0)
    }

    pub(super) fn metadata_file(&self) -> &'static str {
        if self.version < (0, 96) {
            "package-info.txt"
        } else {
            super::METADATA
        }
    }
}

fn value<'a>(line: Option<&'a str>, label: &str) -> Option<&'a str> {
    let (name, value) = line?.split_once(':')?;
    let is_stated = name.trim().eq_ignore_ascii_case(label) && !value.trim().is_empty();
    is_stated.then_some(value.trim())
}

/// The encoding of tag files.
#[derive(Clone, Copy)]
pub(super) enum Charset {
    /// `encoding_rs` takes this name for Windows-1252, as browsers do.
    Latin1,
    /// The byte-order mark decides; without one it is big-endian (RFC 2781, 4.3).
    Utf16,
    /// With no order stated, as for UTF-16.
    Utf32 {
        little_endian: Option<bool>,
    },
    Other(&'static Encoding),
}

impl Charset {
    pub(super) fn named(name: &str) -> Option<Self> {
        let mut plain = name.to_ascii_lowercase();
        plain.retain(char::is_alphanumeric);
        let utf32 = |little_endian| Self::Utf32 { little_endian };
        Some(match plain.as_str() {
            "iso88591" | "latin1" => Self::Latin1,
            "utf16" => Self::Utf16,
            "utf32" => utf32(None),
            "utf32le" => utf32(Some(true)),
            "utf32be" => utf32(Some(false)),
            _ => Self::Other(Encoding::for_label_no_replacement(name.as_bytes())?),
        })
    }

    /// A byte-order mark stays in the text. `None` if the bytes are not in this encoding.
    pub(super) fn decode(self, bytes: &[u8]) -> Option<String> {
        let marked_little_endian = bytes.starts_with(b"\xFF\xFE");
        let encoding = match self {
            Self::Latin1 => return Some(encoding_rs::mem::decode_latin1(bytes).into_owned()),
            Self::Utf32 { little_endian } => {
                return decode_utf32(bytes, little_endian.unwrap_or(marked_little_endian));
            }
            Self::Utf16 if marked_little_endian => encoding_rs::UTF_16LE,
            Self::Utf16 => encoding_rs::UTF_16BE,
            Self::Other(encoding) => encoding,
        };
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        Some(text.into_owned())
    }
}

fn decode_utf32(bytes: &[u8], little_endian: bool) -> Option<String> {
    let (units, []) = bytes.as_chunks::<4>() else {
        return None;
    };
    let number = if little_endian {
        u32::from_le_bytes
    } else {
        u32::from_be_bytes
    };
    units
        .iter()
        .map(|unit| char::from_u32(number(*unit)))
        .collect()
}
