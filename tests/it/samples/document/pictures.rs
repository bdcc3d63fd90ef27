//! Documents of each format that hold one picture.

use super::binary::{biff, ppt_with, presentation_with, record, word_streams, workbook, xls};
use super::packages::{self, Parts, edited};
use crate::samples::container::ole2::compound_file;
use crate::samples::container::zip::Writer;
use crate::samples::container::{fields, put};
use crate::samples::image::deflate;

/// A record of the drawing layer that holds a JPEG picture.
pub fn jpeg_record(picture: &[u8]) -> Vec<u8> {
    record(
        0x46A << 4,
        0xF01D,
        &[&[7; 16][..], &[0xFF], picture].concat(),
    )
}

/// One that has two identifiers, and holds a compressed EMF drawing.
pub fn metafile_record(drawing: &[u8]) -> Vec<u8> {
    let packed = deflate(drawing);
    let header = fields(&[
        (drawing.len(), 4),
        (0, 8),
        (0, 8),
        (0, 8),
        (packed.len(), 4),
        (0xFE00, 2),
    ]);
    record(
        0x3D5 << 4,
        0xF01A,
        &[&[7; 32][..], &header, &packed].concat(),
    )
}

/// An entry of the store. It holds its picture, unless that lies at `position` of another stream.
fn entry(picture: &[u8], position: Option<usize>) -> Vec<u8> {
    let place = fields(&[
        (picture.len(), 4),
        (1, 4),
        (position.unwrap_or(0), 4),
        (0, 4),
    ]);
    let held = if position.is_none() { picture } else { &[] };
    record(0x52, 0xF007, &[&[5; 20][..], &place, held].concat())
}

fn drawing_group(entry: &[u8]) -> Vec<u8> {
    let parts = [record(0, 0xF006, &[0; 16]), record(0x1F, 0xF001, entry)];
    record(0xF, 0xF000, &parts.concat())
}

fn add_table(index: usize, table: &[u8], main: &mut [u8], tables: &mut Vec<u8>) {
    put(main, 0x98, &[93]);
    put(
        main,
        0x9A + 8 * index,
        &fields(&[(tables.len(), 4), (table.len(), 4)]),
    );
    tables.extend(table);
}

pub fn doc_floating(picture: &[u8]) -> Vec<u8> {
    let (mut main, mut tables) = word_streams(0);
    let group = drawing_group(&entry(picture, Some(main.len())));
    add_table(50, &group, &mut main, &mut tables);
    main.extend(picture);
    compound_file(&[("WordDocument", &main), ("1Table", &tables)])
}

pub fn doc_inline(picture: &[u8]) -> Vec<u8> {
    let shape = record(0xF, 0xF004, &record(2, 0xF00A, &[1; 8]));
    doc_with_data(0x64, &[shape, entry(picture, None)].concat(), &[])
}

/// The first character of the text stands for a picture of `kind`, and has `more` formatting.
pub fn doc_with_data(kind: usize, body: &[u8], more: &[u8]) -> Vec<u8> {
    const TEXT: usize = 1024;
    const PAGE: usize = 4 * 512;
    let (mut main, mut tables) = word_streams(0);
    main[TEXT] = 1;
    let formatting = [&fields(&[(0x0855, 2), (1, 1), (0x6A03, 2), (0, 4)]), more].concat();
    put(
        &mut main,
        PAGE,
        &fields(&[(TEXT, 4), (TEXT + 1, 4), (200, 1)]),
    );
    put(
        &mut main,
        PAGE + 400,
        &[&[formatting.len() as u8][..], &formatting].concat(),
    );
    main[PAGE + 511] = 1;
    let index = fields(&[(TEXT, 4), (TEXT + 1, 4), (PAGE / 512, 4)]);
    add_table(12, &index, &mut main, &mut tables);
    let mut data = fields(&[(0x44 + body.len(), 4), (0x44, 2), (kind, 2)]);
    data.resize(0x44, 0);
    data.extend(body);
    compound_file(&[
        ("WordDocument", &main),
        ("1Table", &tables),
        ("Data", &data),
    ])
}

/// The drawing group is spread over several records.
pub fn xls_holding(picture: &[u8]) -> Vec<u8> {
    let group = drawing_group(&entry(picture, None));
    let pieces = group.chunks(100).enumerate();
    let records =
        pieces.flat_map(|(index, piece)| biff(if index < 2 { 0xEB } else { 0x3C }, piece));
    xls(&workbook(&records.collect::<Vec<_>>()))
}

pub fn ppt_holding(picture: &[u8]) -> Vec<u8> {
    let group = record(0xF, 0x40B, &drawing_group(&entry(picture, Some(0))));
    ppt_with(&presentation_with(&group), &[("Pictures", picture)])
}

pub fn rtf_holding(picture: &[u8]) -> Vec<u8> {
    let line = |bytes: &[u8]| {
        bytes
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect::<String>()
    };
    let digits = picture
        .chunks(32)
        .map(line)
        .collect::<Vec<_>>()
        .join("\r\n");
    format!(r"{{\rtf1\ansi{{\*\shppict{{\pict\jpegblip\picw64{{\*\blipuid 0a}} {digits}}}}}}}")
        .into()
}

/// `attributes` are those of the relationship `p`, besides its type.
pub fn relating(parts: Parts, kind: &str, attributes: &str) -> Parts {
    let relationship =
        format!(r#"<Relationship Id="p" Type="relationships/{kind}" {attributes}/>"#);
    let mut parts = parts;
    let of_main_part = parts.iter_mut().find(|(name, _)| name.contains("/_rels/"));
    let (_, text) = of_main_part.unwrap();
    *text = text.replace("</Relationships>", &(relationship + "</Relationships>"));
    parts
}

/// A package of each kind, with the picture as `Pictures/{name}`.
pub fn packages_holding(writer: Writer, name: &str, picture: &[u8]) -> [Vec<u8>; 5] {
    let path = format!("Pictures/{name}");
    let office = |parts| relating(parts, "image", &format!(r#"Target="../{path}""#));
    let listed =
        format!(r#"<manifest:file-entry manifest:full-path="{path}"/></manifest:manifest>"#);
    let item = format!(r#"<item id="p" href="../{path}" media-type="image/jpeg"/></manifest>"#);
    [
        office(packages::docx()),
        office(packages::xlsx()),
        office(packages::pptx()),
        edited(
            packages::opendocument("text"),
            "</manifest:manifest>",
            &listed,
        ),
        edited(packages::epub(), "</manifest>", &item),
    ]
    .map(|parts| {
        let texts = parts
            .iter()
            .map(|(name, text)| (name.as_str(), text.as_bytes()));
        writer.write(&texts.chain([(path.as_str(), picture)]).collect::<Vec<_>>())
    })
}
