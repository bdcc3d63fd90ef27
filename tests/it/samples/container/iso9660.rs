//! ISO 9660 images whose root has one folder, `box`, with all the files.

use super::{fields, put};

pub const SECTOR: usize = 2048;
/// Each tree has three sectors: its path table, the root and the folder.
pub const PRIMARY_TREE: usize = 19;
pub const JOLIET_TREE: usize = 22;
const FIRST_FILE: usize = 25;

#[derive(Clone, Copy, PartialEq)]
pub enum Names {
    Plain,
    Joliet,
    RockRidge,
}

pub fn both_orders(value: usize) -> Vec<u8> {
    [(value as u32).to_le_bytes(), (value as u32).to_be_bytes()].concat()
}

fn record(sector: usize, len: usize, flags: u8, name: &[u8], system_use: &[u8]) -> Vec<u8> {
    let mut record = [vec![0, 0], both_orders(sector), both_orders(len)].concat();
    record.extend([
        120,
        1,
        2,
        3,
        4,
        5,
        0,
        flags,
        0,
        0,
        1,
        0,
        0,
        1,
        name.len() as u8,
    ]);
    for part in [name, system_use] {
        record.extend(part);
        record.resize(record.len().next_multiple_of(2), 0);
    }
    record[0] = record.len() as u8;
    record
}

/// Each file takes one sector. Its plain name is `F0.;1`, `F1.;1` and so on.
pub fn image(names: Names, files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut image = vec![0; (FIRST_FILE + files.len()) * SECTOR];
    for (index, (_, data)) in files.iter().enumerate() {
        put(&mut image, (FIRST_FILE + index) * SECTOR, data);
    }
    let mut descriptors = vec![tree(&mut image, PRIMARY_TREE, names, files)];
    if names == Names::Joliet {
        descriptors.push(tree(&mut image, JOLIET_TREE, names, files));
    }
    descriptors.push(b"\xFFCD001\x01".to_vec());
    put(&mut image, 16 * SECTOR, &descriptors.concat());
    image
}

/// Writes a tree, and returns its volume descriptor.
fn tree(image: &mut [u8], table: usize, names: Names, files: &[(&str, &[u8])]) -> Vec<u8> {
    let (root, folder, is_joliet) = (table + 1, table + 2, table == JOLIET_TREE);
    let named = |sector, len, flags, plain: &str, name: &str| {
        let wide: Vec<u8> = name.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let added = [b"NM", &[name.len() as u8 + 5, 1, 0][..], name.as_bytes()].concat();
        match names {
            Names::Joliet if is_joliet => record(sector, len, flags, &wide, &[]),
            Names::RockRidge => record(sector, len, flags, plain.as_bytes(), &added),
            _ => record(sector, len, flags, plain.as_bytes(), &[]),
        }
    };
    let mark: &[u8] = match names {
        Names::RockRidge => b"SP\x07\x01\xBE\xEF\0",
        _ => b"",
    };
    let parent = record(root, SECTOR, 2, &[1], &[]);
    let in_root = [
        record(root, SECTOR, 2, &[0], mark),
        parent.clone(),
        named(folder, SECTOR, 2, "BOX", "box"),
    ];
    let mut in_folder = vec![record(folder, SECTOR, 2, &[0], &[]), parent];
    for (index, (path, data)) in files.iter().enumerate() {
        let (plain, name) = (format!("F{index}.;1"), path.rsplit('/').next().unwrap());
        in_folder.push(named(FIRST_FILE + index, data.len(), 0, &plain, name));
    }
    let rows = [
        fields(&[(1, 2), (root, 4), (1, 2), (0, 2)]),
        fields(&[(3, 2), (folder, 4), (1, 2)]),
        b"BOX\0".to_vec(),
    ]
    .concat();
    put(image, table * SECTOR, &rows);
    put(image, root * SECTOR, &in_root.concat());
    put(image, folder * SECTOR, &in_folder.concat());

    let mut descriptor = vec![0; SECTOR];
    put(&mut descriptor, 0, b"\x01CD001\x01");
    if is_joliet {
        descriptor[0] = 2;
        put(&mut descriptor, 88, b"%/E");
    }
    put(&mut descriptor, 80, &both_orders(image.len() / SECTOR));
    put(&mut descriptor, 120, &[1, 0, 0, 1, 1, 0, 0, 1, 0, 8, 8, 0]);
    put(&mut descriptor, 132, &both_orders(rows.len()));
    put(&mut descriptor, 140, &fields(&[(table, 4)]));
    put(&mut descriptor, 156, &record(root, SECTOR, 2, &[0], &[]));
    put(&mut descriptor, 574, b"DISC MAKER  ");
    put(&mut descriptor, 813, b"2020010203040500\x04\x00");
    descriptor[881] = 1;
    descriptor
}
