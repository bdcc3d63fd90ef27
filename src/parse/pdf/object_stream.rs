//! Objects packed in a stream (ISO 32000-1, 7.5.7).

use super::codes;
use super::indirect::{BYTES_PER_STEP, Indirect, slip_fault};
use super::lexer::Lexer;
use super::parser::{Detail, Parser};
use crate::source::{Fault, Scan};

pub(super) struct ObjectStream {
    offset: u64,
    data: Vec<u8>,
    /// Each object's number, and where it begins in `data`.
    pub index: Vec<(u32, u32)>,
}

impl ObjectStream {
    /// `None` when the index at the start of `data` does not list `count` objects inside it.
    pub(super) fn new(data: Vec<u8>, count: u64, first: u64, offset: u64) -> Option<Self> {
        let mut lexer = Lexer::new(&data);
        let mut pair = || {
            let (number, start) = (lexer.unsigned()?, lexer.unsigned()?.checked_add(first)?);
            (start <= data.len() as u64)
                .then_some((number.try_into().ok()?, start.try_into().ok()?))
        };
        let index = (0..count).map(|_| pair()).collect::<Option<_>>()?;
        Some(Self {
            offset,
            data,
            index,
        })
    }

    pub(super) fn weight(&self) -> usize {
        self.data.len() + size_of_val(&self.index[..])
    }

    /// Object `number`, which the cross-reference puts at `position` in the index.
    pub(super) fn object(
        &self,
        number: u32,
        position: u32,
        detail: Detail,
        scan: &mut Scan,
    ) -> Result<Indirect, Fault> {
        let mut position = Some(position as usize)
            .filter(|&at| self.index.get(at).is_some_and(|pair| pair.0 == number));
        if position.is_none() {
            scan.work(self.index.len() as u64, self.offset)?;
            position = self.index.iter().position(|pair| pair.0 == number);
        }
        let Some(position) = position else {
            let text = format!(
                "Object {number} is not in the object stream that the cross-reference names."
            );
            return Err(codes::BAD_OBJECT_STREAM.at(self.offset, text));
        };
        let start = self.index[position].1;
        let next = self
            .index
            .get(position + 1)
            .map(|pair| pair.1)
            .filter(|&next| next > start);
        let end = next.map_or(self.data.len(), |next| next as usize);
        let mut parser = Parser::new(&self.data[start as usize..end], self.offset);
        let object = parser.next_object(detail, scan);
        scan.work(
            1 + parser.lexer.cursor() as u64 / BYTES_PER_STEP,
            self.offset,
        )?;
        if let Some((_, what)) = parser.slip {
            scan.report(slip_fault(number, self.offset, what));
        }
        Ok(Indirect {
            id: (number, 0),
            offset: self.offset,
            object: object?,
            stream: None,
            quirks: parser.lexer.quirks,
            strict_spacing: true,
            weight: parser.weight,
            gives_role: parser.gives_role,
        })
    }
}
