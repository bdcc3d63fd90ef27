//! The record header that PowerPoint and the drawings of all Office programs share
//! ([MS-PPT] 2.3.1, [MS-ODRAW] 2.2.1).

use crate::source::{Fault, Source};

pub(super) const HEADER_LEN: u64 = 8;
pub(super) const CONTAINER: u16 = 0xF;

#[derive(Clone, Copy)]
pub(super) struct Record {
    pub is_container: bool,
    pub instance: u16,
    pub kind: u16,
    pub body: u64,
    pub end: u64,
}

impl Record {
    /// `None` where the header is blank, or is not all there.
    pub(super) fn read(stream: Source, position: u64) -> Result<Option<Self>, Fault> {
        if !stream.holds(position, HEADER_LEN) {
            return Ok(None);
        }
        let header = u64::from_le_bytes(stream.array(position)?);
        let (options, body) = (header as u16, position + HEADER_LEN);
        Ok((header != 0).then_some(Self {
            is_container: options & 0xF == CONTAINER,
            instance: options >> 4,
            kind: (header >> 16) as u16,
            body,
            end: body + (header >> 32),
        }))
    }
}
