//! One page (RFC 3533, section 6).

use crate::parse::crc::{self, CRC32};
use crate::source::Bytes;

pub(crate) const MAGIC: &[u8; 5] = b"OggS\0";
const HEADER_LEN: usize = 27;
const CRC_FIELD: std::ops::Range<usize> = 22..26;
pub(super) const LONGEST_PAGE: usize = HEADER_LEN + 255 + 255 * 255;

#[derive(Clone, Copy, Debug)]
pub(super) struct Page<'a> {
    /// It starts with the rest of a packet.
    pub continued: bool,
    pub first: bool,
    pub last: bool,
    /// `None` where no packet ends on the page.
    pub granule: Option<u64>,
    pub serial: u32,
    pub sequence: u32,
    lacing: &'a [u8],
    body: &'a [u8],
    whole: &'a [u8],
}

impl<'a> Page<'a> {
    /// The page at the start of `data`, if all of one is there.
    pub(super) fn parse(data: &'a [u8]) -> Option<Self> {
        let mut bytes = Bytes::little(data.strip_prefix(MAGIC)?, 0);
        let (flags, granule) = (bytes.u8().ok()?, bytes.i64().ok()?);
        let (serial, sequence) = (bytes.u32().ok()?, bytes.u32().ok()?);
        let [.., segments] = bytes.array::<5>().ok()?;
        let lacing = bytes.take(segments.into()).ok()?;
        let body = bytes
            .take(lacing.iter().map(|len| usize::from(*len)).sum())
            .ok()?;
        Some(Self {
            continued: flags & 1 != 0,
            first: flags & 2 != 0,
            last: flags & 4 != 0,
            granule: u64::try_from(granule).ok(),
            serial,
            sequence,
            lacing,
            body,
            whole: &data[..HEADER_LEN + lacing.len() + body.len()],
        })
    }

    pub(super) fn len(&self) -> usize {
        self.whole.len()
    }

    pub(super) fn is_intact(&self) -> bool {
        let mut digest = CRC32.digest();
        for part in [
            &self.whole[..CRC_FIELD.start],
            &[0; 4],
            &self.whole[CRC_FIELD.end..],
        ] {
            digest.update(part);
        }
        crc::holds(digest.finalize().to_le_bytes() == self.whole[CRC_FIELD])
    }

    /// The parts of packets on the page, each with whether its packet ends here.
    pub(super) fn pieces(&self) -> impl Iterator<Item = (&'a [u8], bool)> + use<'a> {
        let mut rest = self.body;
        self.lacing
            .split_inclusive(|len| *len < u8::MAX)
            .map(move |lens| {
                let piece;
                (piece, rest) = rest.split_at(lens.iter().map(|len| usize::from(*len)).sum());
                (piece, lens.last() != Some(&u8::MAX))
            })
    }
}
