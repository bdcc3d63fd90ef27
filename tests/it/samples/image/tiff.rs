//! Little-endian TIFF and BigTIFF.

use super::{HEIGHT, WIDTH, bits, little};

#[derive(Clone)]
pub enum Value {
    /// A type, a count and the bytes.
    Plain(u16, usize, Vec<u8>),
    /// The offset of these bytes.
    Data(Vec<u8>),
    Directory(Directory),
}

impl Value {
    pub fn shorts(values: &[usize]) -> Self {
        Self::Plain(3, values.len(), little(2, values))
    }

    pub fn longs(values: &[usize]) -> Self {
        Self::Plain(4, values.len(), little(4, values))
    }

    pub fn fractions(values: &[(usize, usize)]) -> Self {
        Self::Plain(
            5,
            values.len(),
            values
                .iter()
                .flat_map(|(top, bottom)| little(4, &[*top, *bottom]))
                .collect(),
        )
    }

    pub fn bytes(kind: u16, bytes: &[u8]) -> Self {
        Self::Plain(kind, bytes.len(), bytes.to_vec())
    }

    pub fn text(text: &str) -> Self {
        Self::bytes(2, format!("{text}\0").as_bytes())
    }
}

/// Entries, in the order in which they are written.
#[derive(Clone)]
pub struct Directory(pub Vec<(u16, Value)>);

impl Directory {
    pub fn of(entries: impl Into<Vec<(u16, Value)>>) -> Self {
        Self(entries.into())
    }

    pub fn without(mut self, tag: u16) -> Self {
        self.0.retain(|(listed, _)| *listed != tag);
        self
    }

    pub fn with(self, tag: u16, value: Value) -> Self {
        let mut entries = self.without(tag).0;
        entries.insert(
            entries.partition_point(|(listed, _)| *listed < tag),
            (tag, value),
        );
        Self(entries)
    }

    pub fn with_short(self, tag: u16, value: usize) -> Self {
        self.with(tag, Value::shorts(&[value]))
    }

    pub fn with_strip(self, data: Vec<u8>) -> Self {
        self.with(279, Value::longs(&[data.len()]))
            .with(273, Value::Data(data))
    }

    /// Appends the table and then its values; gives where the table and its pointer to the next lie.
    fn write(&self, file: &mut Vec<u8>, width: usize) -> (usize, usize) {
        let append = |file: &mut Vec<u8>, bytes: &[u8]| {
            file.resize(file.len().next_multiple_of(2), 0);
            file.extend(bytes);
            file.len() - bytes.len()
        };
        let start = append(
            file,
            &little(if width == 8 { 8 } else { 2 }, &[self.0.len()]),
        );
        let mut position = file.len();
        file.resize(position + self.0.len() * (4 + 2 * width) + width, 0);
        for (tag, value) in &self.0 {
            let (kind, count, mut field) = match value {
                Value::Plain(kind, count, bytes) if bytes.len() <= width => {
                    (*kind, *count, bytes.clone())
                }
                Value::Plain(kind, count, bytes) => {
                    (*kind, *count, little(width, &[append(file, bytes)]))
                }
                Value::Data(bytes) => (4, 1, little(4, &[append(file, bytes)])),
                Value::Directory(inner) => (4, 1, little(4, &[inner.write(file, width).0])),
            };
            field.resize(width, 0);
            let entry = [
                little(2, &[(*tag).into(), kind.into()]),
                little(width, &[count]),
                field,
            ]
            .concat();
            file[position..][..entry.len()].copy_from_slice(&entry);
            position += entry.len();
        }
        (start, position)
    }
}

fn chain(header: &[u8], pages: &[Directory]) -> Vec<u8> {
    let (width, mut pointer) = (header.len(), header.len());
    let mut file = [header, &vec![0; width]].concat();
    for page in pages {
        let (start, next) = page.write(&mut file, width);
        file[pointer..][..width].copy_from_slice(&little(width, &[start]));
        pointer = next;
    }
    file
}

pub fn file(pages: &[Directory]) -> Vec<u8> {
    chain(b"II*\0", pages)
}

pub fn big_file(pages: &[Directory]) -> Vec<u8> {
    chain(b"II+\0\x08\0\0\0", pages)
}

pub fn gray(width: usize, height: usize) -> Directory {
    let tags = [
        (256, width),
        (257, height),
        (258, 8),
        (259, 1),
        (262, 1),
        (278, height),
    ];
    Directory::of(tags.map(|(tag, value)| (tag, Value::shorts(&[value]))))
        .with_strip(vec![7; width * height])
}

pub fn compressed(scheme: usize, strip: Vec<u8>) -> Directory {
    gray(WIDTH, HEIGHT)
        .with_short(259, scheme)
        .with_strip(strip)
}

/// Literal codes, with a clear code before they would widen.
pub fn lzw(pixels: usize) -> Vec<u8> {
    let codes = (0..pixels).map(|index| {
        if index % 200 == 0 {
            "100000000 000000111"
        } else {
            "000000111"
        }
    });
    bits(&codes.chain(["100000001"]).collect::<String>())
}

/// Group 4: white rows, then the end of the block.
pub fn fax(rows: usize) -> Directory {
    compressed(4, bits(&("1".repeat(rows) + "000000000001 000000000001")))
        .with_short(258, 1)
        .with_short(262, 0)
}

pub fn jpeg() -> Directory {
    let directory = compressed(7, super::jpeg::baseline(&[], 0));
    directory
        .with(258, Value::shorts(&[8; 3]))
        .with_short(262, 6)
        .with_short(277, 3)
}

/// A thumbnail of 16 by 12, with the sensor's image under it.
pub fn dng() -> Directory {
    let raw = gray(WIDTH, HEIGHT)
        .with(254, Value::longs(&[0]))
        .with_short(262, 32803);
    let thumbnail = gray(16, 12)
        .with(254, Value::longs(&[1]))
        .with(271, Value::text("Acme"));
    thumbnail
        .with(
            330,
            Value::Directory(raw.with(33422, Value::bytes(1, &[0, 1, 1, 2]))),
        )
        .with(50706, Value::bytes(1, &[1, 4, 0, 0]))
        .with(50708, Value::text("Acme Box"))
}
