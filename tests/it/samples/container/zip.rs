//! ZIP files.

use super::{compressed, deflate, fields};

#[derive(Clone, Copy, Default)]
pub struct Writer {
    pub stored: bool,
    pub descriptors: bool,
    pub zip64: bool,
    /// Marks the entries as encrypted.
    pub encrypted: bool,
    /// Marks the entries as packed by this method.
    pub method: Option<usize>,
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    Writer::default().write(files)
}

impl Writer {
    pub fn write(self, files: &[(&str, &[u8])]) -> Vec<u8> {
        let (mut file, mut directory) = (Vec::new(), Vec::new());
        for (name, data) in files {
            let (local, central) = self.entry(name, data, file.len());
            file.extend(local);
            directory.extend(central);
        }
        let (count, len, offset) = (files.len(), directory.len(), file.len());
        file.extend(directory);
        if self.zip64 {
            file.extend(b"PK\x06\x06");
            file.extend(fields(&[
                (44, 8),
                (45, 2),
                (45, 2),
                (0, 8),
                (count, 8),
                (count, 8),
                (len, 8),
                (offset, 8),
            ]));
            file.extend(b"PK\x06\x07");
            file.extend(fields(&[(0, 4), (offset + len, 8), (1, 4)]));
        }
        let [count, len, offset] = [count, len, offset].map(|value| self.narrow(value));
        file.extend(b"PK\x05\x06");
        file.extend(fields(&[
            (0, 4),
            (count, 2),
            (count, 2),
            (len, 4),
            (offset, 4),
            (0, 2),
        ]));
        file
    }

    fn narrow(self, value: usize) -> usize {
        if self.zip64 { usize::MAX } else { value }
    }

    fn entry(self, name: &str, data: &[u8], offset: usize) -> (Vec<u8>, Vec<u8>) {
        let stored = self.stored || data.is_empty() || name == "mimetype";
        let packed = match self.method {
            _ if stored => data.to_vec(),
            Some(12) => compressed::bzip2(data),
            Some(14) => {
                let file = compressed::lzma(data);
                [&[9, 20, 5, 0], &file[..5], &file[13..]].concat()
            }
            Some(93) => compressed::zstd(data),
            Some(95) => compressed::xz(data),
            // Short Deflate data is Deflate64 data too.
            _ => deflate(data),
        };
        let (crc, method) = (
            crc32fast::hash(data) as usize,
            self.method.unwrap_or(if stored { 0 } else { 8 }),
        );
        let flags = usize::from(self.encrypted) | usize::from(self.descriptors) << 3;
        let header = |crc, packed_len, len| {
            let wide = fields(&[(1, 2), (24, 2), (len, 8), (packed_len, 8), (offset, 8)]);
            let extra = if self.zip64 { wide } else { Vec::new() };
            let start = fields(&[(20, 2), (flags, 2), (method, 2), (0x21 << 16, 4), (crc, 4)]);
            let sizes = fields(&[
                (self.narrow(packed_len), 4),
                (self.narrow(len), 4),
                (name.len(), 2),
                (extra.len(), 2),
            ]);
            ([start, sizes].concat(), [name.as_bytes(), &extra].concat())
        };
        let (shared, tail) = header(crc, packed.len(), data.len());
        let place = fields(&[(0, 2), (0, 8), (self.narrow(offset), 4)]);
        let central = [b"PK\x01\x02\x14\0", &shared[..], &place, &tail].concat();
        let (shared, tail) = if self.descriptors {
            header(0, 0, 0)
        } else {
            (shared, tail)
        };
        let mut local = [b"PK\x03\x04", &shared[..], &tail, &packed].concat();
        if self.descriptors {
            let width = if self.zip64 { 8 } else { 4 };
            local.extend(b"PK\x07\x08");
            local.extend(fields(&[
                (crc, 4),
                (packed.len(), width),
                (data.len(), width),
            ]));
        }
        (local, central)
    }
}
