//! The bytes of one block of a 7z archive, from the tree of its coders.

use std::io::{self, Read};

use lzma_rust2::filter::bcj::BcjReader;
use lzma_rust2::filter::bcj2::Bcj2Reader;
use lzma_rust2::filter::delta::DeltaReader;
use lzma_rust2::{Lzma2Reader, LzmaReader};

use super::header::{Block, Coder, Input};
use super::{BAD_DATA, CUT};
use crate::parse::container::codec::dictionary_too_large;
use crate::source::{Fault, Feed, Scan, Source, general};

const COPY: u64 = 0x00;
const DELTA: u64 = 0x03;
const ARM64: u64 = 0x0A;
const RISC_V: u64 = 0x0B;
const LZMA2: u64 = 0x21;
const LZMA: u64 = 0x03_0101;
const PPMD: u64 = 0x03_0401;
const DEFLATE: u64 = 0x04_0108;
const DEFLATE64: u64 = 0x04_0109;
const BZIP2: u64 = 0x04_0202;
const X86: u64 = 0x0303_0103;
const BCJ2: u64 = 0x0303_011B;
const POWER_PC: u64 = 0x0303_0205;
const ITANIUM: u64 = 0x0303_0401;
const ARM: u64 = 0x0303_0501;
const ARM_THUMB: u64 = 0x0303_0701;
const SPARC: u64 = 0x0303_0805;
const AES: u64 = 0x06F1_0701;

type Decoder<'a> = Box<dyn Read + 'a>;

impl Coder {
    /// The name of its method, if that compresses.
    pub(super) fn compressor(&self) -> Option<&'static str> {
        Some(match self.method {
            LZMA => "lzma",
            LZMA2 => "lzma2",
            PPMD => "ppmd",
            DEFLATE => "deflate",
            DEFLATE64 => "deflate64",
            BZIP2 => "bzip2",
            _ => return None,
        })
    }

    /// The four bytes of the properties from `start` on.
    fn number(&self, start: usize) -> Option<u32> {
        let bytes = self.properties.get(start..)?.first_chunk()?;
        Some(u32::from_le_bytes(*bytes))
    }

    /// The bytes of its dictionary or its model. No dictionary needs to be larger than the output.
    fn memory(&self) -> Option<u32> {
        const SMALLEST: u64 = 4096;
        let dictionary = match (self.method, &self.properties[..]) {
            (PPMD, _) => return self.number(1),
            (LZMA, _) => self.number(1)?,
            (LZMA2, [40, ..]) => u32::MAX,
            (LZMA2, [bits @ ..40, ..]) => (2 | u32::from(bits & 1)) << (bits / 2 + 11),
            (LZMA2, _) => return None,
            _ => return Some(0),
        };
        Some(self.size.min(dictionary.into()).max(SMALLEST) as u32)
    }

    /// Its tables are filled before it gives a byte, and a block of five bytes can ask for that.
    fn set_up_steps(&self) -> u64 {
        const BYTES_PER_STEP: u64 = 512;
        const LITERAL_TABLE_BYTES: u64 = 0x600;
        let literal_tables = match (self.method, self.properties.first()) {
            // The numbers of context bits and of position bits.
            (LZMA, Some(model)) => 1 << (model % 9 + model / 9 % 5),
            _ => 0,
        };
        let memory = self.memory().map_or(0, u64::from);
        (memory + literal_tables * LITERAL_TABLE_BYTES) / BYTES_PER_STEP
    }
}

impl Block {
    pub(super) fn is_encrypted(&self) -> bool {
        self.coders.iter().any(|coder| coder.method == AES)
    }
}

/// The output of a block. It never ends quietly before the size that it should have.
pub(super) struct Unpacker<'a> {
    decoder: Decoder<'a>,
    /// Of the block in the file.
    offset: u64,
    left: u64,
    /// Of the bytes since it was last taken.
    pub crc: crc32fast::Hasher,
}

impl<'a> Unpacker<'a> {
    pub(super) fn new(
        source: Source<'a>,
        packs: &[(u64, u64)],
        block: &Block,
        scan: &mut Scan,
    ) -> Result<Self, Fault> {
        let mut inputs = block.coders.iter().flat_map(|coder| &coder.inputs);
        let offset = inputs.find_map(|input| match input {
            Input::Pack(index) => Some(packs[*index].0),
            Input::Coder(_) => None,
        });
        let offset = offset.unwrap_or(0).min(source.len());
        if block.is_encrypted() {
            return Err(general::ENCRYPTED.at(offset, "Not checked: the archive is encrypted."));
        }
        let memory = block.coders.iter().filter_map(Coder::memory).map(u64::from);
        let most = scan.limits.dictionary_bytes;
        if memory.sum::<u64>() > crate::memory::at_most(most) {
            return Err(dictionary_too_large(most, offset));
        }
        scan.check_inflation(block.whole.size, offset)?;
        scan.work(block.coders.iter().map(Coder::set_up_steps).sum(), offset)?;
        let tree = Tree {
            source,
            packs,
            block,
            offset,
        };
        Ok(Self {
            decoder: tree.open(Input::Coder(block.last))?,
            offset,
            left: block.whole.size,
            crc: crc32fast::Hasher::new(),
        })
    }
}

impl Feed for Unpacker<'_> {
    fn fill(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        if self.left == 0 {
            return Ok(0);
        }
        let count = match self.decoder.read(out) {
            Ok(0) => return Err(corrupt(self.offset)),
            Ok(count) => count,
            Err(error) => return Err(failure(error, self.offset)),
        };
        self.left -= count as u64;
        self.crc.update(&out[..count]);
        scan.inflated(count as u64, self.offset).map(|()| count)
    }

    fn offset(&self) -> u64 {
        self.offset
    }
}

fn corrupt(offset: u64) -> Fault {
    let text = "The compressed data is corrupt: the rest of the files in its block are lost.";
    BAD_DATA.at(offset, text)
}

/// The storage's own fault, or else corrupt data.
fn failure(error: io::Error, offset: u64) -> Fault {
    error.downcast().unwrap_or_else(|_| corrupt(offset))
}

struct Tree<'a, 'b> {
    source: Source<'a>,
    packs: &'b [(u64, u64)],
    block: &'b Block,
    offset: u64,
}

impl<'a> Tree<'a, '_> {
    fn open(&self, input: Input) -> Result<Decoder<'a>, Fault> {
        let coder = match input {
            Input::Coder(index) => &self.block.coders[index],
            Input::Pack(index) => {
                let (offset, len) = self.packs[index];
                let pack = self.source.part(offset, len).map_err(|fault| {
                    fault.cut_short(&CUT, "The archive lacks some of its compressed data.")
                })?;
                return Ok(Box::new(pack.reader_at(0)));
            }
        };
        let decoder = match (coder.method, &coder.inputs[..]) {
            (BCJ2, inputs @ [_, _, _, _]) => {
                let inputs = inputs.iter().map(|input| self.open(*input));
                let inputs = inputs.collect::<Result<_, _>>()?;
                Box::new(Bcj2Reader::<Decoder>::new(inputs, coder.size))
            }
            // Only the block's output is charged, so no compressor may feed on another.
            (_, [pack @ Input::Pack(_)]) if coder.compressor().is_some() => {
                self.decompressor(coder, self.open(*pack)?)?
            }
            (_, [input]) => self.filter(coder, self.open(*input)?)?,
            _ => return Err(self.unsupported()),
        };
        Ok(Box::new(decoder.take(coder.size)))
    }

    fn decompressor(&self, coder: &Coder, input: Decoder<'a>) -> Result<Decoder<'a>, Fault> {
        let memory = coder.memory().ok_or_else(|| corrupt(self.offset))?;
        let first = coder.properties.first().copied().unwrap_or(0);
        Ok(match coder.method {
            LZMA => {
                let reader = LzmaReader::new_with_props(input, coder.size, first, memory, None);
                Box::new(reader.map_err(|error| failure(error, self.offset))?)
            }
            LZMA2 => Box::new(Lzma2Reader::new(input, memory, None)),
            PPMD => match ppmd_rust::Ppmd7Decoder::new(input, first.into(), memory) {
                Ok(reader) => Box::new(reader),
                Err(ppmd_rust::Error::IoError(error)) => return Err(failure(error, self.offset)),
                Err(ppmd_rust::Error::MemoryAllocation) => {
                    let text = "Not checked: there is not enough memory to unpack the archive.";
                    return Err(general::LIMIT.at(self.offset, text));
                }
                Err(_) => return Err(corrupt(self.offset)),
            },
            DEFLATE => Box::new(flate2::read::DeflateDecoder::new(input)),
            DEFLATE64 => Box::new(deflate64::Deflate64Decoder::new(input)),
            BZIP2 => Box::new(bzip2::read::MultiBzDecoder::new(input)),
            _ => return Err(self.unsupported()),
        })
    }

    fn filter(&self, coder: &Coder, input: Decoder<'a>) -> Result<Decoder<'a>, Fault> {
        let for_processor = match coder.method {
            COPY => return Ok(input),
            DELTA => {
                let distance = coder.properties.first().copied().unwrap_or(0);
                return Ok(Box::new(DeltaReader::new(input, usize::from(distance) + 1)));
            }
            X86 => BcjReader::new_x86,
            ARM => BcjReader::new_arm,
            ARM64 => BcjReader::new_arm64,
            ARM_THUMB => BcjReader::new_arm_thumb,
            POWER_PC => BcjReader::new_ppc,
            ITANIUM => BcjReader::new_ia64,
            SPARC => BcjReader::new_sparc,
            RISC_V => BcjReader::new_riscv,
            _ => return Err(self.unsupported()),
        };
        let start = coder.number(0).unwrap_or(0);
        Ok(Box::new(for_processor(input, start as usize)))
    }

    fn unsupported(&self) -> Fault {
        let text = "Not checked: the archive uses a compression method that is not supported.";
        general::UNSUPPORTED.at(self.offset, text)
    }
}
