//! Word, Excel and PowerPoint before 2007.

use crate::samples::container::ole2::compound_file;
use crate::samples::container::{fields, put, utf16};

pub const SUMMARY: &str = "\u{5}SummaryInformation";

/// A property set with one section.
fn property_set(properties: &[(usize, Vec<u8>)]) -> Vec<u8> {
    let (mut index, mut values) = (Vec::new(), Vec::new());
    for (id, value) in properties {
        index.extend(fields(&[
            (*id, 4),
            (8 + 8 * properties.len() + values.len(), 4),
        ]));
        values.extend(value);
        values.resize(values.len().next_multiple_of(4), 0);
    }
    let header = fields(&[
        (0xFFFE, 4),
        (0x2_0006, 4),
        (0, 8),
        (0, 8),
        (1, 4),
        (0, 8),
        (0, 8),
        (48, 4),
    ]);
    [
        header,
        fields(&[(8 + index.len() + values.len(), 4), (properties.len(), 4)]),
        index,
        values,
    ]
    .concat()
}

/// By Ada, made at 02:40 UTC on 14 July 2017, with 3 pages and 250 words.
pub fn summary(code_page: usize, title: &[u8]) -> Vec<u8> {
    const CREATED: u64 = (1_500_000_000 + 11_644_473_600) * 10_000_000;
    let text = |text: &[u8]| [&fields(&[(30, 4), (text.len() + 1, 4)]), text, &[0]].concat();
    property_set(&[
        (1, fields(&[(2, 4), (code_page, 4)])),
        (2, text(title)),
        (4, text(b"Ada")),
        (
            12,
            [&fields(&[(64, 4)])[..], &CREATED.to_le_bytes()].concat(),
        ),
        (14, fields(&[(3, 4), (3, 4)])),
        (15, fields(&[(3, 4), (250, 4)])),
        (18, text(b"Test Office")),
    ])
}

fn with_summary(streams: &[(&str, &[u8])]) -> Vec<u8> {
    compound_file(&[streams, &[(SUMMARY, &summary(1252, b"Caf\xE9 notes"))]].concat())
}

/// The main stream and the table stream of a Word 97 document in British English, with a table and
/// a link.
pub fn word_streams(flags: usize) -> (Vec<u8>, Vec<u8>) {
    let (mut main, mut tables, text) = (vec![0; 4096], Vec::new(), b"Cell\x07\x07Text\r");
    put(
        &mut main,
        0,
        &fields(&[
            (0xA5EC, 2),
            (0xC1, 2),
            (0, 2),
            (0x809, 2),
            (0, 2),
            (flags | 0x200, 2),
        ]),
    );
    put(&mut main, 1024, text);
    let mut settings = vec![0; 84];
    put(&mut settings, 48, &fields(&[(7, 4), (0, 4), (21, 4)]));
    let font = [vec![0; 39], utf16("Garamond\0")].concat();
    for (index, table) in [
        (15, [fields(&[(1, 4), (font.len(), 1)]), font].concat()),
        (16, fields(&[(0, 4), (1, 4), (0x13, 1), (0x58, 1)])),
        (31, settings),
        (
            33,
            fields(&[
                (2, 1),
                (16, 4),
                (0, 4),
                (text.len(), 4),
                (0, 2),
                (1 << 30 | 2048, 4),
                (0, 2),
            ]),
        ),
    ] {
        put(
            &mut main,
            0x9A + 8 * index,
            &fields(&[(tables.len(), 4), (table.len(), 4)]),
        );
        tables.extend(table);
    }
    (main, tables)
}

pub fn doc(flags: usize) -> Vec<u8> {
    let (main, tables) = word_streams(flags);
    with_summary(&[("WordDocument", &main), ("1Table", &tables)])
}

pub fn word_2() -> Vec<u8> {
    let mut file = vec![0; 512];
    let strings = b"\x13\0\0\0\x07Minutes\0\0\0\x03Ada";
    put(
        &mut file,
        0,
        &fields(&[(0xA5DB, 2), (45, 2), (0, 2), (0x409, 2)]),
    );
    put(&mut file, 0x20, &fields(&[(512 + strings.len(), 4)]));
    put(&mut file, 0x118, &fields(&[(512, 4), (strings.len(), 2)]));
    [&file[..], strings].concat()
}

pub fn mac_word() -> Vec<u8> {
    let mut file = vec![0; 512];
    put(&mut file, 0, b"\xFE\x37\0\x23");
    put(&mut file, 0x14, b"\0\0\x01\0\0\0\x01\x05\0\0\x02\0");
    put(&mut file, 0x100, b"Text\r");
    file
}

pub fn biff(kind: usize, body: &[u8]) -> Vec<u8> {
    [&fields(&[(kind, 2), (body.len(), 2)]), body].concat()
}

/// A BIFF8 workbook of one sheet, with `extra` among its own records.
pub fn workbook(extra: &[u8]) -> Vec<u8> {
    let start = |kind| biff(0x809, &fields(&[(0x600, 2), (kind, 2), (0, 4), (0, 8)]));
    let font = biff(0x31, &[&[0; 14][..], b"\x05\0Arial"].concat());
    let globals = |sheet| {
        let listed = biff(
            0x85,
            &[&fields(&[(sheet, 4), (0, 2)])[..], b"\x01\0A"].concat(),
        );
        [&start(5)[..], extra, &font, &listed, &biff(0x0A, &[])].concat()
    };
    [
        globals(globals(0).len()),
        start(0x10),
        biff(0x203, &[0; 14]),
        biff(0x0A, &[]),
    ]
    .concat()
}

pub fn xls(workbook: &[u8]) -> Vec<u8> {
    with_summary(&[("Workbook", workbook)])
}

pub fn excel_4() -> Vec<u8> {
    [
        biff(0x409, b"\0\0\x10\0\0\0"),
        biff(0x231, b"\xC8\0\0\0\0\0\x04Helv"),
        biff(0x0A, &[]),
    ]
    .concat()
}

pub fn record(version: usize, kind: usize, body: &[u8]) -> Vec<u8> {
    [&fields(&[(version, 2), (kind, 2), (body.len(), 4)]), body].concat()
}

/// A main stream with one slide. It ends with its edit.
pub fn presentation() -> Vec<u8> {
    presentation_with(&[])
}

/// With `extra` among the records of the document.
pub fn presentation_with(extra: &[u8]) -> Vec<u8> {
    let mut font = utf16("Futura");
    font.resize(68, 0);
    let fonts = record(0xF, 0x7D5, &record(0, 0xFB7, &font));
    let document = record(0xF, 0x3E8, &[&fonts, extra].concat());
    let slide = record(0xF, 0x3EE, &record(2, 0x3EF, &[0; 24]));
    let directory = record(
        0,
        0x1772,
        &fields(&[(2 << 20 | 1, 4), (0, 4), (document.len(), 4)]),
    );
    let edit = record(
        0,
        0xFF5,
        &fields(&[
            (0, 8),
            (0, 4),
            (document.len() + slide.len(), 4),
            (1, 4),
            (3, 4),
            (0, 4),
        ]),
    );
    [document, slide, directory, edit].concat()
}

pub fn ppt(presentation: &[u8]) -> Vec<u8> {
    ppt_with(presentation, &[])
}

pub fn ppt_with(presentation: &[u8], more: &[(&str, &[u8])]) -> Vec<u8> {
    let user = record(
        0,
        0xFF6,
        &fields(&[
            (20, 4),
            (0xE391_C05F, 4),
            (presentation.len() - 36, 4),
            (0, 8),
        ]),
    );
    let streams = [
        ("PowerPoint Document", presentation),
        ("Current User", &user),
    ];
    with_summary(&[&streams, more].concat())
}

/// Of Microsoft Publisher, with one font and a picture.
pub fn publication() -> Vec<u8> {
    let fonts = [
        fields(&[(0, 4), (1, 4), (0, 8), (0, 8), (6, 2)]),
        utf16("Futura"),
        vec![0; 4],
    ]
    .concat();
    let mut text = vec![0; 56];
    put(&mut text, 0x1A, &[1]);
    put(&mut text, 0x22, b"FONT");
    put(&mut text, 0x30, &fields(&[(56, 4), (fonts.len(), 4)]));
    with_summary(&[
        ("Contents", b"\xE8\xAC\x2C\0"),
        ("Quill/QuillSub/CONTENTS", &[text, fonts].concat()),
        ("Escher/EscherDelayStm", &[1; 100]),
    ])
}
