//! The header of a 7z archive, as `7zFormat.txt` of the LZMA SDK describes it. Every count is
//! checked before anything is sized by it.

use super::BAD_HEADER;
use crate::source::{Bytes, Fault, Scan, general};

const END: u8 = 0x00;
const HEADER: u8 = 0x01;
const ARCHIVE_PROPERTIES: u8 = 0x02;
const ADDITIONAL_STREAMS: u8 = 0x03;
const MAIN_STREAMS: u8 = 0x04;
const FILES: u8 = 0x05;
const PACK_INFO: u8 = 0x06;
const UNPACK_INFO: u8 = 0x07;
const SUBSTREAMS: u8 = 0x08;
const SIZE: u8 = 0x09;
const CRC: u8 = 0x0A;
const FOLDER: u8 = 0x0B;
const UNPACK_SIZE: u8 = 0x0C;
const SUBSTREAM_COUNT: u8 = 0x0D;
const EMPTY_STREAM: u8 = 0x0E;
const EMPTY_FILE: u8 = 0x0F;
const NAME: u8 = 0x11;
const ATTRIBUTES: u8 = 0x15;
const ENCODED_HEADER: u8 = 0x17;

/// 7-Zip's own bound on the coders of a block, and on their inputs.
const MOST_CODERS: u64 = 64;
/// A coder takes a few bytes of the header, but far more memory and time.
const STEPS_PER_CODER: u64 = 40;
/// An empty file takes two bits, and is still identified.
const STEPS_PER_ENTRY: u64 = 20;

pub(super) struct Coder {
    pub method: u64,
    pub properties: Vec<u8>,
    pub inputs: Vec<Input>,
    /// Of its output.
    pub size: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Input {
    /// Bytes of the file, by their index in [`Streams::packs`].
    Pack(usize),
    /// The output of another coder of the block.
    Coder(usize),
}

/// The size and the CRC of unpacked bytes.
#[derive(Clone, Copy)]
pub(super) struct Content {
    pub size: u64,
    pub crc: Option<u32>,
}

/// Files that were compressed together. The format calls it a folder.
pub(super) struct Block {
    pub coders: Vec<Coder>,
    /// The coder whose output no other takes.
    pub last: usize,
    pub whole: Content,
    pub files: Vec<Content>,
}

#[derive(Default)]
pub(super) struct Streams {
    /// Each offset in the file, and length.
    pub packs: Vec<(u64, u64)>,
    /// Of those same bytes. Few writers state any.
    pub pack_crcs: Vec<Option<u32>>,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Default)]
pub(super) struct Entry {
    pub name: String,
    /// Whether it takes the next content of the blocks.
    pub has_content: bool,
    /// Not a folder or a symbolic link.
    pub is_file: bool,
}

pub(super) enum Header {
    Plain(Streams, Vec<Entry>),
    /// The header is itself compressed, in the first block of these.
    Encoded(Streams),
}

/// `offset` is where the header lies in the file.
pub(super) fn parse(data: &[u8], offset: u64, scan: &mut Scan) -> Result<Header, Fault> {
    let mut parser = Parser {
        bytes: Bytes::little(data, offset),
        offset,
        scan,
    };
    parser.header().map_err(|fault| {
        if fault.code == &general::ENDS_EARLY {
            corrupt(offset)
        } else {
            fault
        }
    })
}

pub(super) fn corrupt(offset: u64) -> Fault {
    let text = "The list of the archive's files is corrupt, so none of them can be unpacked.";
    BAD_HEADER.at(offset, text)
}

struct Parser<'a, 'b, 'c> {
    bytes: Bytes<'a>,
    offset: u64,
    scan: &'b mut Scan<'c>,
}

impl<'a> Parser<'a, '_, '_> {
    fn header(&mut self) -> Result<Header, Fault> {
        if self.accept(ENCODED_HEADER) {
            return self.streams().map(Header::Encoded);
        }
        self.expect(HEADER)?;
        if self.accept(ARCHIVE_PROPERTIES) {
            while self.bytes.u8()? != END {
                self.sized()?;
            }
        }
        if self.accept(ADDITIONAL_STREAMS) {
            return Err(self.unsupported());
        }
        let (mut streams, mut entries) = (Streams::default(), Vec::new());
        if self.accept(MAIN_STREAMS) {
            streams = self.streams()?;
        }
        if self.accept(FILES) {
            entries = self.entries()?;
        }
        self.expect(END)?;
        let contents: usize = streams.blocks.iter().map(|block| block.files.len()).sum();
        self.require(entries.iter().filter(|entry| entry.has_content).count() == contents)?;
        Ok(Header::Plain(streams, entries))
    }

    fn streams(&mut self) -> Result<Streams, Fault> {
        let mut streams = Streams::default();
        if self.accept(PACK_INFO) {
            self.packs(&mut streams)?;
        }
        if self.accept(UNPACK_INFO) {
            streams.blocks = self.blocks(streams.packs.len())?;
        }
        if self.accept(SUBSTREAMS) {
            self.divide(&mut streams.blocks)?;
        }
        self.expect(END).map(|()| streams)
    }

    fn packs(&mut self, streams: &mut Streams) -> Result<(), Fault> {
        let mut offset = self.number()?.saturating_add(super::START_LEN);
        let count = self.count()?;
        if self.accept(SIZE) {
            for _ in 0..count {
                let len = self.number()?;
                streams.packs.push((offset, len));
                offset = offset.saturating_add(len);
            }
        }
        streams.pack_crcs = self.crcs(count)?;
        self.expect(END)
    }

    fn blocks(&mut self, pack_count: usize) -> Result<Vec<Block>, Fault> {
        self.expect(FOLDER)?;
        let count = self.count()?;
        self.require_inline()?;
        let (mut blocks, mut next_pack) = (Vec::new(), 0);
        for _ in 0..count {
            blocks.push(self.block(&mut next_pack)?);
        }
        self.require(next_pack <= pack_count)?;
        self.expect(UNPACK_SIZE)?;
        for coder in blocks.iter_mut().flat_map(|block| &mut block.coders) {
            coder.size = self.number()?;
        }
        for (block, crc) in blocks.iter_mut().zip(self.crcs(count)?) {
            let size = block.coders[block.last].size;
            block.whole = Content { size, crc };
            block.files = vec![block.whole];
        }
        self.expect(END).map(|()| blocks)
    }

    /// No output and no input is bound twice, so the coders that feed the last one form a tree.
    fn block(&mut self, next_pack: &mut usize) -> Result<Block, Fault> {
        let count = self.below(MOST_CODERS + 1)?;
        self.scan
            .work(STEPS_PER_CODER * count as u64, self.offset)?;
        let coders = (0..count).map(|_| self.coder());
        let mut coders = coders.collect::<Result<Vec<_>, _>>()?;
        let input_count: usize = coders.iter().map(|coder| coder.inputs.len()).sum();
        self.require(count > 0 && (count..=MOST_CODERS as usize).contains(&input_count))?;

        let (mut inputs, mut is_taken) = (vec![None; input_count], vec![false; count]);
        for _ in 1..count {
            let (input, coder) = (self.below(input_count as u64)?, self.below(count as u64)?);
            self.require(inputs[input].is_none() && !is_taken[coder])?;
            (inputs[input], is_taken[coder]) = (Some(Input::Coder(coder)), true);
        }
        let pack_count = input_count + 1 - count;
        for _ in 0..pack_count {
            let input = match pack_count {
                1 => inputs.iter().position(Option::is_none).unwrap_or(0),
                _ => self.below(input_count as u64)?,
            };
            self.require(inputs[input].is_none())?;
            inputs[input] = Some(Input::Pack(*next_pack));
            *next_pack += 1;
        }
        let slots = coders.iter_mut().flat_map(|coder| &mut coder.inputs);
        for (slot, input) in slots.zip(inputs.into_iter().flatten()) {
            *slot = input;
        }
        Ok(Block {
            coders,
            last: is_taken.iter().position(|taken| !taken).unwrap_or(0),
            whole: Content { size: 0, crc: None },
            files: Vec::new(),
        })
    }

    /// Its inputs and its size are filled in later.
    fn coder(&mut self) -> Result<Coder, Fault> {
        const HAS_COUNTS: u8 = 0x10;
        const HAS_PROPERTIES: u8 = 0x20;
        let flags = self.bytes.u8()?;
        let id_len = usize::from(flags & 0x0F);
        self.require(id_len <= 8 && flags < 0x40)?;
        let method = Bytes::big(self.bytes.take(id_len)?, 0).uint(id_len)?;
        let mut input_count = 1;
        if flags & HAS_COUNTS != 0 {
            input_count = self.below(MOST_CODERS + 1)?;
            let output_count = self.number()?;
            self.require(output_count == 1)?;
        }
        let mut properties = Vec::new();
        if flags & HAS_PROPERTIES != 0 {
            properties = self.sized()?.rest().to_vec();
        }
        Ok(Coder {
            method,
            properties,
            inputs: vec![Input::Pack(0); input_count],
            size: 0,
        })
    }

    /// Divides each block among its files.
    fn divide(&mut self, blocks: &mut [Block]) -> Result<(), Fault> {
        let mut counts = vec![1; blocks.len()];
        if self.accept(SUBSTREAM_COUNT) {
            let mut total = 0;
            for count in &mut counts {
                *count = self.count()?;
                total += *count as u64;
                self.scan.check_entries(total, self.offset)?;
            }
        }
        let has_sizes = self.accept(SIZE);
        for (block, count) in blocks.iter_mut().zip(counts) {
            if count == 1 {
                continue;
            }
            self.require(count == 0 || has_sizes)?;
            block.files.clear();
            let mut left = block.whole.size;
            for index in 1..=count {
                let size = if index < count { self.number()? } else { left };
                left = left.checked_sub(size).ok_or_else(|| corrupt(self.offset))?;
                block.files.push(Content { size, crc: None });
            }
        }
        let files = blocks.iter_mut().flat_map(|block| &mut block.files);
        let lacking: Vec<_> = files.filter(|file| file.crc.is_none()).collect();
        let crcs = self.crcs(lacking.len())?;
        for (file, crc) in lacking.into_iter().zip(crcs) {
            file.crc = crc;
        }
        self.expect(END)
    }

    fn entries(&mut self) -> Result<Vec<Entry>, Fault> {
        let file = Entry {
            has_content: true,
            is_file: true,
            ..Entry::default()
        };
        let count = self.count()?;
        self.scan
            .work(count as u64 * STEPS_PER_ENTRY, self.offset)?;
        let mut entries = vec![file; count];
        loop {
            let kind = self.bytes.u8()?;
            if kind == END {
                return Ok(entries);
            }
            let property = self.sized()?;
            let rest = std::mem::replace(&mut self.bytes, property);
            self.scan.work(entries.len() as u64 / 8 + 1, self.offset)?;
            self.entry_property(kind, &mut entries)?;
            self.bytes = rest;
        }
    }

    fn entry_property(&mut self, kind: u8, entries: &mut [Entry]) -> Result<(), Fault> {
        match kind {
            EMPTY_STREAM => {
                let bits = self.bits(entries.len())?;
                for (entry, is_empty) in entries.iter_mut().zip(bits) {
                    (entry.has_content, entry.is_file) = (!is_empty, !is_empty);
                }
            }
            EMPTY_FILE => {
                let empty: Vec<_> = entries.iter_mut().filter(|e| !e.has_content).collect();
                let bits = self.bits(empty.len())?;
                for (entry, is_file) in empty.into_iter().zip(bits) {
                    entry.is_file = is_file;
                }
            }
            NAME => {
                self.require_inline()?;
                for entry in entries {
                    let mut units = Vec::new();
                    while let unit @ 1.. = self.bytes.u16()? {
                        units.push(unit);
                    }
                    entry.name = String::from_utf16_lossy(&units);
                }
            }
            ATTRIBUTES => {
                /// The kind of file, in the Unix mode that fills the upper half.
                const SYMBOLIC_LINK: u32 = 0xA;
                let defined = self.defined(entries.len())?;
                self.require_inline()?;
                for (entry, is_defined) in entries.iter_mut().zip(defined) {
                    if is_defined && self.bytes.u32()? >> 28 == SYMBOLIC_LINK {
                        entry.is_file = false;
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// A CRC or none for each of `count` things.
    fn crcs(&mut self, count: usize) -> Result<Vec<Option<u32>>, Fault> {
        if !self.accept(CRC) {
            return Ok(vec![None; count]);
        }
        let defined = self.defined(count)?.into_iter();
        defined
            .map(|is_defined| is_defined.then(|| self.bytes.u32()).transpose())
            .collect()
    }

    fn defined(&mut self, count: usize) -> Result<Vec<bool>, Fault> {
        match self.bytes.u8()? {
            0 => self.bits(count),
            _ => Ok(vec![true; count]),
        }
    }

    fn bits(&mut self, count: usize) -> Result<Vec<bool>, Fault> {
        let bytes = self.bytes.take(count.div_ceil(8))?;
        let bit = |index: usize| bytes[index / 8] & (0x80 >> (index % 8)) != 0;
        Ok((0..count).map(bit).collect())
    }

    /// The leading ones of the first byte count the bytes that follow; its other bits are the top.
    fn number(&mut self) -> Result<u64, Fault> {
        let first = self.bytes.u8()?;
        let len = first.leading_ones();
        let top = u64::from(first) & (0x7F >> len);
        Ok(top.unbounded_shl(8 * len) | self.bytes.uint(len as usize)?)
    }

    fn below(&mut self, bound: u64) -> Result<usize, Fault> {
        let number = self.number()?;
        self.require(number < bound).map(|()| number as usize)
    }

    /// A number of things, each of which takes at least a bit of the header.
    fn count(&mut self) -> Result<usize, Fault> {
        let count = self.below(8 * self.bytes.rest().len() as u64)?;
        self.scan.check_entries(count as u64, self.offset)?;
        self.scan.work(count as u64, self.offset).map(|()| count)
    }

    /// A length, and so many bytes.
    fn sized(&mut self) -> Result<Bytes<'a>, Fault> {
        let len = self.below(self.bytes.rest().len() as u64)?;
        self.bytes.part(len)
    }

    fn accept(&mut self, id: u8) -> bool {
        self.bytes.rest().first() == Some(&id) && self.bytes.skip(1).is_ok()
    }

    fn expect(&mut self, id: u8) -> Result<(), Fault> {
        let is_next = self.accept(id);
        self.require(is_next)
    }

    fn require(&self, holds: bool) -> Result<(), Fault> {
        if holds {
            Ok(())
        } else {
            Err(corrupt(self.offset))
        }
    }

    fn require_inline(&mut self) -> Result<(), Fault> {
        match self.bytes.u8()? {
            0 => Ok(()),
            _ => Err(self.unsupported()),
        }
    }

    fn unsupported(&self) -> Fault {
        let text =
            "Not checked: the archive keeps pieces of its header apart, which is not supported.";
        general::UNSUPPORTED.at(self.offset, text)
    }
}
