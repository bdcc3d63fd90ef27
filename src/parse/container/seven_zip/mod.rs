//! 7z: blocks of files that are compressed together, and a header at the end that lists them.

mod header;
mod unpack;

use header::{Block, Content, Entry, Header, Streams};
use unpack::Unpacker;

use super::Census;
use crate::model::Depth;
use crate::parse::crc;
use crate::source::{Bytes, Fault, Feed, Scan, Source, codes, general};

codes! {
    CUT: Malformed(Lost) "7z.cut" "The archive is cut short, or its writing was never finished.";
    BAD_HEADER: Malformed(Lost) "7z.bad-header" "The start of the archive or the list of its files is corrupt.";
    BAD_DATA: Malformed(Lost) "7z.bad-data" "The compressed data cannot be decoded.";
    WRONG_CRC: Invalid(Lost) "7z.wrong-crc" "A file does not match its checksum: it has changed since it was packed.";
    TRAILING_DATA: Warning "7z.trailing-data" "Other bytes follow the end of the archive.";
}

pub(crate) const SIGNATURE: &[u8] = b"7z\xBC\xAF\x27\x1C";
const START_LEN: u64 = 32;

pub(crate) struct Archive<'a> {
    source: Source<'a>,
    streams: Streams,
    entries: Vec<Entry>,
}

impl<'a> Archive<'a> {
    pub(crate) fn open(source: Source<'a>, scan: &mut Scan) -> Result<Self, Fault> {
        let (offset, stated) = read_start(source)?;
        let data = scan.read(source, offset, stated.size).map_err(|fault| {
            let text =
                "The archive is cut short: the list of its files, which comes last, is lost.";
            fault.cut_short(&CUT, text)
        })?;
        check_header(&data, stated, offset)?;
        let end = offset + stated.size;
        if end < source.len() {
            let text = format!("{} bytes follow the archive's end.", source.len() - end);
            scan.report(TRAILING_DATA.at(end, text));
            scan.reached(Depth::Structure);
        }
        let mut header = match &*data {
            [] => Header::Plain(Streams::default(), Vec::new()),
            data => header::parse(data, offset, scan)?,
        };
        if let Header::Encoded(streams) = &header {
            let data = unpack_header(source, streams, offset, scan)?;
            header = header::parse(&data, offset, scan)?;
        }
        match header {
            Header::Plain(streams, entries) => Ok(Self {
                source,
                streams,
                entries,
            }),
            Header::Encoded(_) => Err(header::corrupt(offset)),
        }
    }

    /// Of all files, unpacked.
    pub(crate) fn size(&self) -> u64 {
        let sizes = self.streams.blocks.iter().map(|block| block.whole.size);
        sizes.fold(0, u64::saturating_add)
    }

    /// The method that makes the most bytes.
    pub(crate) fn method(&self) -> &'static str {
        let coders = self.streams.blocks.iter().flat_map(|block| &block.coders);
        let compressors = coders.filter_map(|coder| Some((coder.size, coder.compressor()?)));
        compressors.max().map_or("stored", |(_, name)| name)
    }

    pub(crate) fn is_encrypted(&self) -> bool {
        self.streams.blocks.iter().any(Block::is_encrypted)
    }

    /// Unpacks every block, and adds each file to `census`. A fault costs only its own block.
    pub(crate) fn walk(&self, census: &mut Census, scan: &mut Scan) {
        let (filled, empty): (Vec<_>, Vec<_>) = self.entries.iter().partition(|e| e.has_content);
        for entry in empty.into_iter().filter(|entry| entry.is_file) {
            census.add(&entry.name, 0, self.source.slice(0, 0), scan);
        }
        let mut filled = filled.into_iter();
        for block in &self.streams.blocks {
            let mut files = block.files.iter().zip(&mut filled);
            if let Err(fault) = self.walk_block(block, &mut files, census, scan) {
                for (content, entry) in files {
                    census.add_unread(&entry.name, content.size, &fault, scan);
                }
                scan.report(fault);
            }
        }
        for (&(offset, len), stated) in self.streams.packs.iter().zip(&self.streams.pack_crcs) {
            if let Some(stated) = *stated {
                scan.keep(check_pack(self.source.slice(offset, len), stated));
            }
        }
    }

    fn walk_block<'e>(
        &self,
        block: &Block,
        files: &mut impl Iterator<Item = (&'e Content, &'e Entry)>,
        census: &mut Census,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let mut feed = Unpacker::new(self.source, &self.streams.packs, block, scan)?;
        let mut whole = crc32fast::Hasher::new();
        for (&Content { size, crc: stated }, Entry { name, is_file, .. }) in files {
            if *is_file {
                census.add_packed(name, Some(size), &mut feed, size, scan)?;
            } else {
                feed.skip(size, scan)?;
            }
            let crc = std::mem::take(&mut feed.crc);
            whole.combine(&crc);
            match (stated, crc.finalize()) {
                (Some(stated), found) if stated != found => {
                    let text = format!(
                        "The file '{name}' has changed since it was packed: its CRC-32 is \
                        {found:08x}, not {stated:08x}."
                    );
                    scan.report_in_member(WRONG_CRC.at(feed.offset(), text));
                }
                (None, _) if block.whole.crc.is_none() => scan.reached(Depth::Structure),
                _ => {}
            }
            scan.end_member();
        }
        // The CRC of a block of one file is that file's.
        let found = whole.finalize();
        if block.files.len() > 1 && block.whole.crc.is_some_and(|stated| stated != found) {
            let text = "A block of files has changed since it was packed.";
            scan.report(WRONG_CRC.at(feed.offset(), text));
        }
        Ok(())
    }
}

fn check_pack(packed: Source, stated: u32) -> Result<(), Fault> {
    let mut crc = crc32fast::Hasher::new();
    packed.for_each_block(|block| crc.update(block))?;
    if crc.finalize() != stated {
        let text = "The packed data of a block has changed since it was written.";
        return Err(WRONG_CRC.at(packed.absolute(0), text));
    }
    Ok(())
}

/// Where the header lies, and what it should be.
fn read_start(source: Source) -> Result<(u64, Content), Fault> {
    let start = source.array::<{ START_LEN as usize }>(0);
    let start = start.map_err(|fault| fault.cut_short(&CUT, "The archive is cut short."))?;
    let mut bytes = Bytes::little(&start, 0);
    let (signature, [major, _], crc) = (bytes.take(SIGNATURE.len())?, bytes.array()?, bytes.u32()?);
    if signature == SIGNATURE && crc == 0 && bytes.rest().iter().all(|byte| *byte == 0) {
        let text = "The archive was never finished: it does not say where its files are listed.";
        return Err(CUT.at(0, text));
    }
    if signature != SIGNATURE || !crc::holds(crc == crc32fast::hash(bytes.rest())) {
        return Err(BAD_HEADER.at(0, "The start of the 7z archive is missing or corrupt."));
    }
    if major != 0 {
        let text = format!("Not checked: version {major} of 7z is not supported.");
        return Err(general::UNSUPPORTED.at(0, text));
    }
    let offset = bytes.u64()?.saturating_add(START_LEN);
    let (size, crc) = (bytes.u64()?, Some(bytes.u32()?));
    Ok((offset, Content { size, crc }))
}

fn unpack_header(
    source: Source,
    streams: &Streams,
    offset: u64,
    scan: &mut Scan,
) -> Result<Vec<u8>, Fault> {
    let block = streams.blocks.first();
    let block = block.ok_or_else(|| header::corrupt(offset))?;
    scan.check_block(block.whole.size, offset)?;
    let mut data = vec![0; block.whole.size as usize];
    let unpacked = Unpacker::new(source, &streams.packs, block, scan)
        .and_then(|mut feed| feed.fill_all(&mut data, scan));
    match unpacked {
        Err(fault) if fault.code == &BAD_DATA => Err(header::corrupt(fault.offset)),
        Err(fault) => Err(fault),
        Ok(_) => check_header(&data, block.whole, offset).map(|()| data),
    }
}

fn check_header(data: &[u8], stated: Content, offset: u64) -> Result<(), Fault> {
    match stated.crc {
        Some(crc) if !crc::holds(crc == crc32fast::hash(data)) => Err(header::corrupt(offset)),
        _ => Ok(()),
    }
}
