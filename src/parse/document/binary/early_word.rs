//! Word for the Macintosh 3 to 5, and Word for MS-DOS with its offshoot Write. Only their headers
//! are read.

use super::word::check_len;
use crate::source::{Bytes, Fault, Source};

const PAGE: u64 = 128;
const MAC_TEXT_START: u32 = 0x100;

#[derive(Clone, Copy)]
pub(crate) struct Header {
    /// The Macintosh version. Word for MS-DOS and Write share a header that names neither.
    pub mac_version: Option<&'static str>,
    /// The least length of the whole file.
    stated_len: u64,
}

impl Header {
    pub(crate) fn parse(head: &[u8]) -> Option<Self> {
        match head {
            [0xFE, 0x34, 0, 0, ..] => Some(Self {
                mac_version: Some("3.0"),
                stated_len: MAC_TEXT_START.into(),
            }),
            [0xFE, 0x37, 0, 0x1C, ..] => Self::macintosh(head, "4.0"),
            [0xFE, 0x37, 0, 0x23, ..] => Self::macintosh(head, "5.0"),
            [0x31 | 0x32, 0xBE, 0, 0, 0, 0xAB, 0, 0, ..] => Self::dos(head),
            _ => None,
        }
    }

    fn macintosh(head: &[u8], version: &'static str) -> Option<Self> {
        let mut bytes = Bytes::big(head.get(0x14..)?, 0);
        let (text_start, text_end, file_end) =
            (bytes.u32().ok()?, bytes.u32().ok()?, bytes.u32().ok()?);
        (text_start <= text_end).then_some(Self {
            mac_version: Some(version),
            stated_len: text_end.max(file_end).into(),
        })
    }

    fn dos(head: &[u8]) -> Option<Self> {
        let mut bytes = Bytes::little(head.get(0x0E..)?, 0);
        let (text_end, paragraph_page) = (bytes.uint(4).ok()?, bytes.uint(2).ok()?);
        // Only Write counts its pages, and it may leave the last one short.
        let pages = Bytes::little(head.get(0x60..)?, 0).uint(2).ok()?;
        Some(Self {
            mac_version: None,
            stated_len: text_end.max(paragraph_page.max(pages.saturating_sub(1)) * PAGE),
        })
    }

    pub(crate) fn check_len(self, source: Source) -> Result<(), Fault> {
        check_len(self.stated_len, source, source.len())
    }
}
