//! Quantization and Huffman table segments (T.81, B.2.4).

use std::cell::RefCell;
use std::rc::Rc;

use super::BAD_SEGMENT;
use super::frame::{BLOCK_LEN, Frame, Process, ScanHeader};
use super::huffman::Huffman;
use crate::source::{Bytes, Fault, Scan, codes};

codes! {
    MISSING_TABLE: Malformed(Lost) "jpeg.missing-table" "A scan uses a Huffman or quantization table that is missing or blank.";
}

const SLOTS: usize = 4;
/// What building a table's look-ups costs, in steps of the work budget.
const HUFFMAN_WORK: u64 = 128;

/// The tables that have been defined so far.
#[derive(Clone, Default)]
pub(crate) struct Tables {
    quantization: [bool; SLOTS],
    /// DC, then AC.
    huffman: [[Option<Rc<Huffman>>; SLOTS]; 2],
}

impl Tables {
    pub(super) fn read_quantization(&mut self, body: &mut Bytes) -> Result<(), Fault> {
        while !body.is_empty() {
            let (wide, slot) = kind_and_slot(body, "quantization")?;
            // A table of zeros makes every block gray, so it counts as lost.
            self.quantization[slot] = body.take(BLOCK_LEN << wide)?.iter().any(|byte| *byte != 0);
        }
        Ok(())
    }

    pub(super) fn read_huffman(&mut self, body: &mut Bytes, scan: &mut Scan) -> Result<(), Fault> {
        while !body.is_empty() {
            let offset = body.offset();
            scan.work(HUFFMAN_WORK, offset)?;
            let (class, slot) = kind_and_slot(body, "Huffman")?;
            let counts = body.array()?;
            let symbols = body.take(counts.iter().copied().map(usize::from).sum())?;
            let table = huffman(&counts, symbols).ok_or_else(|| {
                BAD_SEGMENT.at(
                    offset,
                    "A Huffman table has more codes than their lengths allow.",
                )
            })?;
            self.huffman[class][slot] = Some(table);
        }
        Ok(())
    }

    pub(super) fn dc(&self, slot: usize, offset: u64) -> Result<&Huffman, Fault> {
        self.huffman[0]
            .get(slot)
            .and_then(Option::as_deref)
            .ok_or_else(|| missing("DC Huffman", slot, offset))
    }

    pub(super) fn ac(&self, slot: usize, offset: u64) -> Result<&Huffman, Fault> {
        self.huffman[1]
            .get(slot)
            .and_then(Option::as_deref)
            .ok_or_else(|| missing("AC Huffman", slot, offset))
    }

    pub(super) fn check_quantization(
        &self,
        frame: &Frame,
        header: &ScanHeader,
        offset: u64,
    ) -> Result<(), Fault> {
        let mut slots = header
            .components
            .iter()
            .map(|selector| frame.components[selector.index].quantization_table);
        match slots.find(|slot| !self.quantization[*slot]) {
            Some(slot) if frame.process != Process::Lossless => {
                Err(missing("quantization", slot, offset))
            }
            _ => Ok(()),
        }
    }
}

/// Most cameras, and every frame of a movie, use the same few tables, which take time to arrange.
fn huffman(counts: &[u8; 16], symbols: &[u8]) -> Option<Rc<Huffman>> {
    const REMEMBERED: usize = 16;
    thread_local! {
        /// Each with its counts and symbols; the latest comes last.
        static RECENT: RefCell<Vec<(Vec<u8>, Rc<Huffman>)>> = const { RefCell::new(Vec::new()) };
    }
    let definition = [counts, symbols].concat();
    RECENT.with_borrow_mut(|recent| {
        let table = match recent.iter().position(|(known, _)| *known == definition) {
            Some(index) => recent.remove(index).1,
            None => Rc::new(Huffman::new(counts, symbols)?),
        };
        if recent.len() == REMEMBERED {
            recent.remove(0);
        }
        recent.push((definition, Rc::clone(&table)));
        Some(table)
    })
}

/// The byte that starts a table: its precision or class, which is 0 or 1, and where it is kept.
fn kind_and_slot(body: &mut Bytes, table: &str) -> Result<(usize, usize), Fault> {
    let (offset, byte) = (body.offset(), usize::from(body.u8()?));
    match (byte >> 4, byte & 0xf) {
        (kind @ ..2, slot @ ..SLOTS) => Ok((kind, slot)),
        (kind, slot) => Err(BAD_SEGMENT.at(
            offset,
            format!("A {table} table is of kind {kind} and number {slot}."),
        )),
    }
}

fn missing(table: &str, slot: usize, offset: u64) -> Fault {
    MISSING_TABLE.at(
        offset,
        format!("A scan uses {table} table {slot}, which is missing or blank."),
    )
}
