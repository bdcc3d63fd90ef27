//! 7z archives of one block.

use super::{compressed, fields, utf16};

#[derive(Clone, Copy, Default)]
pub struct Writer {
    pub stored: bool,
    pub plain_header: bool,
    pub without_crcs: bool,
    /// Marks the block as packed by this method.
    pub method: Option<&'static [u8]>,
}

/// Always in its longest form.
pub fn number(value: usize) -> Vec<u8> {
    fields(&[(0xFF, 1), (value, 8)])
}

fn crc(data: &[u8]) -> [u8; 4] {
    crc32fast::hash(data).to_le_bytes()
}

/// The start of an archive, its packed data, and its header.
pub fn assemble(packed: &[u8], header: &[u8]) -> Vec<u8> {
    let place = fields(&[(packed.len(), 8), (header.len(), 8)]);
    let place = [&place[..], &crc(header)].concat();
    [
        b"7z\xBC\xAF\x27\x1C\0\x04",
        &crc(&place)[..],
        &place,
        packed,
        header,
    ]
    .concat()
}

impl Writer {
    /// Up to eight entries, of which those without data are folders.
    pub fn write(self, entries: &[(&str, &[u8])]) -> Vec<u8> {
        let files: Vec<&[u8]> = entries
            .iter()
            .map(|(_, data)| *data)
            .filter(|data| !data.is_empty())
            .collect();
        let mut packed = Vec::new();
        let mut header = vec![0x01, 0x04];
        header.extend(self.block(&files.concat(), &mut packed));
        header.extend([0x00, 0x08, 0x0D, files.len() as u8, 0x09]);
        header.extend(
            files[..files.len() - 1]
                .iter()
                .flat_map(|data| number(data.len())),
        );
        if !self.without_crcs {
            header.extend([0x0A, 1]);
            header.extend(files.iter().flat_map(|data| crc(data)));
        }
        let is_empty =
            |(index, (_, data)): (usize, &(&str, &[u8]))| u8::from(data.is_empty()) << (7 - index);
        let empty = entries.iter().enumerate().map(is_empty).sum();
        header.extend([0x00, 0x00, 0x05, entries.len() as u8, 0x0E, 1, empty, 0x11]);
        let names: Vec<u8> = entries
            .iter()
            .flat_map(|(name, _)| utf16(&format!("{name}\0")))
            .collect();
        header.extend([number(names.len() + 1), vec![0], names, vec![0x00, 0x00]].concat());
        if !self.plain_header {
            let block = Self::default().block(&header, &mut packed);
            header = [
                &[0x17],
                &block[..],
                &[0x0A, 1],
                &crc(&header),
                &[0x00, 0x00],
            ]
            .concat();
        }
        assemble(&packed, &header)
    }

    /// Adds `data` to `packed`, and describes it up to its size.
    fn block(self, data: &[u8], packed: &mut Vec<u8>) -> Vec<u8> {
        let start = packed.len();
        let coder = if self.stored {
            packed.extend(data);
            let method = self.method.unwrap_or(&[0]);
            [&[method.len() as u8], method].concat()
        } else {
            let lzma = compressed::lzma(data);
            packed.extend(&lzma[13..]);
            [&[0x23, 3, 1, 1, 5], &lzma[..5]].concat()
        };
        [
            vec![0x06],
            number(start),
            vec![1, 0x09],
            number(packed.len() - start),
            vec![0x00, 0x07, 0x0B, 1, 0, 1],
            coder,
            vec![0x0C],
            number(data.len()),
        ]
        .concat()
    }
}
