//! Block and SimpleBlock, with their lacing (RFC 9559, section 10).

use super::element::{Element, all_ones, vint};
use crate::source::{Fault, Reader, Source, codes};

codes! {
    HEADER: Malformed(Lost) "matroska.block-header" "A block is too short for its header, or its track number cannot be read.";
    LACING: Malformed(Lost) "matroska.lacing" "The sizes of the frames in a block do not fit the block.";
}

/// A track number of eight bytes, the time and the flags.
const LONGEST_HEADER: usize = 11;
const LACING_BITS: u8 = 0b0110;
const XIPH: u8 = 0b0010;
const FIXED: u8 = 0b0100;

#[derive(Clone, Debug)]
pub(crate) struct Block<'a> {
    pub track: u64,
    /// In ticks, from the time of its Cluster.
    pub time: i16,
    pub flags: u8,
    /// The sizes of all frames but the last, which has the rest.
    sizes: Vec<u64>,
    /// All the frames.
    pub data: Source<'a>,
}

impl<'a> Block<'a> {
    pub(super) fn read(element: &Element<'a>) -> Result<Self, Fault> {
        let (body, mut header) = (element.body, [0; LONGEST_HEADER]);
        let header = &mut header[..body.len().min(LONGEST_HEADER as u64) as usize];
        body.read_into(0, header)?;
        let fields =
            vint(header).and_then(|(track, len)| Some((track, len, *header[len..].first_chunk()?)));
        let Some((track, len, [high, low, flags])) = fields else {
            return Err(HEADER.at(
                element.offset,
                format!(
                    "A {element} of {} bytes has no header that can be read.",
                    body.len()
                ),
            ));
        };
        let data = body.slice(len as u64 + 3, u64::MAX);
        let mut block = Self {
            track,
            time: i16::from_be_bytes([high, low]),
            flags,
            sizes: Vec::new(),
            data,
        };
        if block.is_laced() && block.unlace()?.is_none() {
            let text = format!(
                "The frames laced in a block of track {track} do not fit its {} bytes.",
                body.len()
            );
            return Err(LACING.at(element.offset, text));
        }
        Ok(block)
    }

    pub(crate) fn is_laced(&self) -> bool {
        self.flags & LACING_BITS != 0
    }

    pub(crate) fn frame_count(&self) -> u64 {
        self.sizes.len() as u64 + 1
    }

    pub(crate) fn frames(&self) -> impl Iterator<Item = Source<'a>> {
        self.sizes
            .iter()
            .copied()
            .chain([u64::MAX])
            .scan(self.data, |rest, size| {
                let frame = rest.slice(0, size);
                *rest = rest.slice(size, u64::MAX);
                Some(frame)
            })
    }

    /// Takes the sizes off the front of the data. `None` if they do not fit.
    fn unlace(&mut self) -> Result<Option<()>, Fault> {
        let mut reader = self.data.reader_at(0);
        let Some(&stated) = reader.peek(1)?.first() else {
            return Ok(None);
        };
        reader.advance(1);
        let (total, count) = (self.data.len() - 1, u64::from(stated) + 1);
        for _ in 0..stated {
            let size = match self.flags & LACING_BITS {
                XIPH => xiph_size(&mut reader)?,
                FIXED => total.is_multiple_of(count).then_some(total / count),
                _ => ebml_size(&mut reader, self.sizes.last().copied())?,
            };
            let Some(size) = size.filter(|size| *size <= total) else {
                return Ok(None);
            };
            self.sizes.push(size);
        }
        self.data = self.data.slice(reader.position(), u64::MAX);
        Ok((self.sizes.iter().sum::<u64>() <= self.data.len()).then_some(()))
    }
}

/// Bytes are added up to the first that is below 255.
fn xiph_size(reader: &mut Reader) -> Result<Option<u64>, Fault> {
    let mut size = 0;
    while let Some(&byte) = reader.peek(1)?.first() {
        reader.advance(1);
        size += u64::from(byte);
        if byte < u8::MAX {
            return Ok(Some(size));
        }
    }
    Ok(None)
}

/// Each size after the first is a difference, stored with half the range added.
fn ebml_size(reader: &mut Reader, previous: Option<u64>) -> Result<Option<u64>, Fault> {
    let Some((value, len)) = vint(reader.peek(size_of::<u64>())?) else {
        return Ok(None);
    };
    reader.advance(len);
    Ok(previous.map_or(Some(value), |previous| {
        (previous + value).checked_sub(all_ones(len) / 2)
    }))
}
