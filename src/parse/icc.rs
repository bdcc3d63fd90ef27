//! The header and description of an ICC colour profile (ICC.1:2001-04 and ICC.1:2022).

use crate::source::{Bytes, Fault, Source, codes};

codes! {
    MALFORMED: Warning "icc.malformed" "An embedded colour profile is not an ICC profile, or is cut short.";
}

const HEADER_LEN: usize = 128;
const TAG_ENTRY_LEN: usize = 12;
/// Far more than the registered tags, and than any description with its translations.
const MOST_TAGS: usize = 1000;
const LONGEST_DESCRIPTION: usize = 16 << 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Profile {
    /// The length in bytes that the header states.
    pub size: u32,
    /// Major, minor and bug-fix.
    pub version: [u8; 3],
    /// The device class: `mntr`, `prtr`, `scnr`, `spac` and so on.
    pub class: [u8; 4],
    /// `RGB `, `GRAY`, `CMYK`, `Lab ` and so on.
    pub color_space: [u8; 4],
    /// The profile connection space: `XYZ ` or `Lab `.
    pub connection_space: [u8; 4],
    /// The profile's MD5, or zeros.
    pub id: [u8; 16],
    pub description: Option<String>,
    /// Whether it converts device colours through a table (`A2B0`), rather than by curves and a matrix.
    pub has_lookup_table: bool,
}

impl Profile {
    /// Reads the header, the tag table and the description, and nothing else. The fault is [`MALFORMED`], a warning.
    pub(crate) fn parse(source: Source) -> Result<Self, Fault> {
        let read = || {
            let bytes = source.bytes(0, HEADER_LEN)?;
            let mut header = Bytes::big(&bytes, source.absolute(0));
            let size = header.u32()?;
            header.skip(4)?;
            let [major, minor, ..] = header.array::<4>()?;
            let (class, color_space, connection_space) =
                (header.array()?, header.array()?, header.array()?);
            header.skip(12)?;
            if header.take(4)? != b"acsp" {
                return Err(MALFORMED.at(
                    source.absolute(0),
                    "The colour profile lacks the ICC signature 'acsp'.",
                ));
            }
            header.skip(44)?;
            let (version, id) = ([major, minor >> 4, minor & 0xf], header.array()?);
            let description = description(source).ok().flatten();
            let has_lookup_table = matches!(element(source, b"A2B0"), Ok(Some(_)));
            Ok(Self {
                size,
                version,
                class,
                color_space,
                connection_space,
                id,
                description,
                has_lookup_table,
            })
        };
        read().map_err(|fault: Fault| {
            fault.cut_short(&MALFORMED, "The colour profile ends inside its header.")
        })
    }

    /// The number of components of the colour space.
    pub(crate) fn components(&self) -> Option<u32> {
        match &self.color_space {
            b"GRAY" => Some(1),
            b"XYZ " | b"Lab " | b"Luv " | b"YCbr" | b"Yxy " | b"RGB " | b"HSV " | b"HLS "
            | b"CMY " => Some(3),
            b"CMYK" => Some(4),
            [count, b'C', b'L', b'R'] => char::from(*count).to_digit(16),
            _ => None,
        }
    }
}

/// The data of a tag.
fn element<'a>(source: Source<'a>, wanted: &[u8; 4]) -> Result<Option<Source<'a>>, Fault> {
    let bytes = source.up_to(HEADER_LEN as u64, 4 + MOST_TAGS * TAG_ENTRY_LEN)?;
    let mut table = Bytes::big(&bytes, 0);
    for _ in 0..table.u32()? {
        let (signature, offset, len) = (table.array()?, table.u32()?, table.u32()?);
        if &signature == wanted {
            return Ok(Some(source.slice(offset.into(), len.into())));
        }
    }
    Ok(None)
}

fn description(source: Source) -> Result<Option<String>, Fault> {
    let Some(element) = element(source, b"desc")? else {
        return Ok(None);
    };
    let text = text(&element.up_to(0, LONGEST_DESCRIPTION)?)?;
    Ok(text
        .split('\0')
        .next()
        .map(str::trim)
        .filter(|text| !text.is_empty())
        .map(str::to_owned))
}

/// The text of a version 2 `desc` or `text` element, or the English or first record of a version 4 `mluc`.
fn text(element: &[u8]) -> Result<String, Fault> {
    let mut bytes = Bytes::big(element, 0);
    let kind = bytes.array()?;
    bytes.skip(4)?;
    let single_byte = |text| encoding_rs::mem::decode_latin1(text).into_owned();
    match &kind {
        b"text" => Ok(single_byte(bytes.rest())),
        b"desc" => {
            let len = bytes.u32()? as usize;
            Ok(single_byte(bytes.rest().get(..len).unwrap_or(bytes.rest())))
        }
        b"mluc" => {
            let (count, record_len) = (bytes.u32()?, bytes.u32()?);
            let mut chosen = None;
            for _ in 0..count {
                let mut record = bytes.part(record_len as usize)?;
                let (locale, len, offset) = (record.array::<4>()?, record.u32()?, record.u32()?);
                if chosen.is_none() || &locale == b"enUS" {
                    chosen = element
                        .get(offset as usize..)
                        .and_then(|rest| rest.get(..len as usize));
                }
            }
            Ok(encoding_rs::UTF_16BE
                .decode_without_bom_handling(chosen.unwrap_or_default())
                .0
                .into_owned())
        }
        _ => Ok(String::new()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn profile(version: [u8; 2], element: &[u8]) -> Vec<u8> {
        let mut bytes = vec![0; HEADER_LEN];
        bytes[8..10].copy_from_slice(&version);
        bytes[12..24].copy_from_slice(b"prtrCMYKLab ");
        bytes[36..40].copy_from_slice(b"acsp");
        [
            &bytes,
            &b"\0\0\0\x01desc\0\0\0\x90"[..],
            &(element.len() as u32).to_be_bytes(),
            element,
        ]
        .concat()
    }

    #[test]
    fn reads_the_description_of_both_versions() {
        let old = Profile::parse(
            profile([2, 0x10], b"desc\0\0\0\0\0\0\0\x06Press\0")
                .as_slice()
                .into(),
        )
        .unwrap();
        assert_eq!(
            (old.version, old.components(), old.description.as_deref()),
            ([2, 1, 0], Some(4), Some("Press"))
        );
        let mluc = b"mluc\0\0\0\0\0\0\0\x02\0\0\0\x0cdeDE\0\0\0\x02\0\0\0\x28enUS\0\0\0\x02\0\0\0\x2a\0D\0E";
        let new = Profile::parse(profile([4, 0x31], mluc).as_slice().into()).unwrap();
        assert_eq!(
            (new.version, new.description.as_deref()),
            ([4, 3, 1], Some("E"))
        );
    }

    #[test]
    fn refuses_what_is_not_a_profile() {
        for bytes in [&[0; 200][..], &profile([2, 0], b"")[..100]] {
            assert_eq!(Profile::parse(bytes.into()).unwrap_err().code, &MALFORMED);
        }
    }
}
