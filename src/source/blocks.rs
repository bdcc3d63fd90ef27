//! A cache for the small reads of header parsing.

use std::collections::{HashMap, VecDeque};
use std::io;
use std::sync::Mutex;

use crate::threads::lock;

const BLOCK: u64 = 4 << 10;

/// The blocks of one file that were read last.
pub(super) struct BlockCache {
    file_len: u64,
    capacity: usize,
    held: Mutex<Held>,
}

#[derive(Default)]
struct Held {
    blocks: HashMap<u64, Vec<u8>>,
    /// Their numbers, the oldest first.
    order: VecDeque<u64>,
}

impl BlockCache {
    /// One that holds up to so many `bytes`.
    pub(super) fn new(file_len: u64, bytes: u64) -> Self {
        Self {
            file_len,
            capacity: (bytes / BLOCK) as usize,
            held: Mutex::default(),
        }
    }

    /// Fills `buffer` from `offset`. What is large or is not held comes from `fetch`.
    pub(super) fn read(
        &self,
        mut offset: u64,
        mut buffer: &mut [u8],
        fetch: impl Fn(u64, &mut [u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        if buffer.len() as u64 >= BLOCK {
            return fetch(offset, buffer);
        }
        let held = &mut *lock(&self.held);
        while !buffer.is_empty() {
            let number = offset / BLOCK;
            let Some(block) = held.blocks.get(&number) else {
                let mut block = held.make_room(self.capacity).unwrap_or_default();
                block.resize(BLOCK.min(self.file_len - number * BLOCK) as usize, 0);
                fetch(number * BLOCK, &mut block)?;
                held.blocks.insert(number, block);
                held.order.push_back(number);
                continue;
            };
            let count = io::Read::read(&mut &block[(offset % BLOCK) as usize..], buffer)?;
            buffer = &mut buffer[count..];
            offset += count as u64;
        }
        Ok(())
    }
}

impl Held {
    /// Gives up the oldest block, if the cache is full.
    fn make_room(&mut self, capacity: usize) -> Option<Vec<u8>> {
        if self.order.len() < capacity {
            return None;
        }
        self.blocks.remove(&self.order.pop_front()?)
    }
}
