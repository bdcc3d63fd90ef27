//! OLE2 compound files. The long streams come first, and the directory and the allocation table
//! last.

use super::{fields, put, utf16};

const END_OF_CHAIN: usize = 0xFFFF_FFFE;
const NONE: usize = 0xFFFF_FFFF;

/// Units of one length, with the table that chains them.
#[derive(Default)]
struct Store {
    bytes: Vec<u8>,
    table: Vec<u8>,
}

impl Store {
    fn add(&mut self, data: &[u8], unit: usize) -> usize {
        let (first, count) = (self.bytes.len() / unit, data.len().div_ceil(unit));
        self.bytes.extend(data);
        self.bytes.resize((first + count) * unit, 0);
        self.table.extend((1..=count).flat_map(|index| {
            fields(&[(
                if index == count {
                    END_OF_CHAIN
                } else {
                    first + index
                },
                4,
            )])
        }));
        if count == 0 { END_OF_CHAIN } else { first }
    }
}

/// A stream whose path has a `/` lies alone in its storages.
pub fn compound_file(streams: &[(&str, &[u8])]) -> Vec<u8> {
    with_sector_shift(streams, 9)
}

pub fn with_sector_shift(streams: &[(&str, &[u8])], shift: usize) -> Vec<u8> {
    let (sector, mut sectors, mut mini) = (1 << shift, Store::default(), Store::default());
    let mut entries = Vec::new();
    for (index, (path, data)) in streams.iter().enumerate() {
        let start = if data.len() < 4096 {
            mini.add(data, 64)
        } else {
            sectors.add(data, sector)
        };
        let names: Vec<_> = path.split('/').collect();
        let first = 1 + entries.len() / 128;
        for (level, name) in names.iter().enumerate() {
            let has_sibling = level == 0 && index + 1 < streams.len();
            let right = if has_sibling {
                first + names.len()
            } else {
                NONE
            };
            entries.extend(if level + 1 < names.len() {
                entry(name, 1, [right, first + level + 1], 0, 0)
            } else {
                entry(name, 2, [right, NONE], start, data.len())
            });
        }
    }
    let root = entry(
        "Root Entry",
        5,
        [NONE, 1],
        sectors.add(&mini.bytes, sector),
        mini.bytes.len(),
    );
    mini.table
        .resize(mini.table.len().next_multiple_of(sector), 0xFF);
    let mini_table = sectors.add(&mini.table, sector);
    let directory = sectors.add(&[root, entries].concat(), sector);

    let first_table = sectors.bytes.len() / sector;
    let table_len = first_table.div_ceil(sector / 4 - 1);
    sectors
        .table
        .extend(fields(&vec![(0xFFFF_FFFD, 4); table_len]));
    sectors.table.resize(table_len * sector, 0xFF);
    let mut header = [&b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"[..], &[0; 16]].concat();
    header.extend(fields(&[
        (0x3E, 2),
        (shift / 3, 2),
        (0xFFFE, 2),
        (shift, 2),
        (6, 2),
        (0, 6),
        (0, 4),
        (table_len, 4),
    ]));
    header.extend(fields(&[
        (directory, 4),
        (0, 4),
        (4096, 4),
        (mini_table, 4),
        (mini.table.len() / sector, 4),
    ]));
    header.extend(fields(&[(END_OF_CHAIN, 4), (0, 4)]));
    header.extend((0..109).flat_map(|index| {
        fields(&[(
            if index < table_len {
                first_table + index
            } else {
                NONE
            },
            4,
        )])
    }));
    header.resize(sector, 0);
    [header, sectors.bytes, sectors.table].concat()
}

fn entry(name: &str, kind: usize, [right, child]: [usize; 2], start: usize, len: usize) -> Vec<u8> {
    let (mut entry, name) = (vec![0; 128], utf16(name));
    put(&mut entry, 0, &name);
    put(
        &mut entry,
        64,
        &fields(&[
            (name.len() + 2, 2),
            (kind, 1),
            (1, 1),
            (NONE, 4),
            (right, 4),
            (child, 4),
        ]),
    );
    put(&mut entry, 116, &fields(&[(start, 4), (len, 8)]));
    entry
}
