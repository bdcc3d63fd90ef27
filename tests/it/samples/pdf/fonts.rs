//! Font programs. The plain ones have two glyphs: `.notdef`, and an `A` that is 600 units wide.

fn words(numbers: &[u16]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_be_bytes())
        .collect()
}

/// With a `cmap` subtable for each platform and encoding.
pub fn true_type(cmaps: &[(u16, u16)]) -> Vec<u8> {
    let subtable_at = 4 + 8 * cmaps.len() as u16;
    let records = cmaps
        .iter()
        .flat_map(|&(platform, encoding)| [platform, encoding, 0, subtable_at]);
    let cmap: Vec<_> = [0, cmaps.len() as u16]
        .into_iter()
        .chain(records)
        .chain([6, 12, 0, 0x41, 1, 1])
        .collect();
    let (mut head, mut hhea) = ([0; 27], [0; 18]);
    (head[0], head[9], hhea[0], hhea[17]) = (1, 2000, 1, 2);
    let tables = [
        (b"cmap", words(&cmap)),
        (b"glyf", words(&[0; 6])),
        (b"head", words(&head)),
        (b"hhea", words(&hhea)),
        (b"hmtx", words(&[0, 0, 1200, 0])),
        (b"loca", words(&[0, 0, 6])),
        (b"maxp", words(&[0, 0x5000, 2])),
    ];
    with_directory(&tables, |_| 0)
}

pub const HINTS: [u8; 600] = [0x18; 600];

/// `count` triangles, in the last table, under true checksums.
pub fn true_type_of(count: u16) -> Vec<u8> {
    let triangle = [
        words(&[1, 0, 0, 9, 9, 2, 0]),
        vec![0x3f, 2, 1, 2, 3, 4, 5, 6],
    ]
    .concat();
    let places = Vec::from_iter((0..=count).map(|glyph| glyph * triangle.len() as u16 / 2));
    let tables = [
        (b"head", words(&[0; 27])),
        (b"hhea", words(&[1; 18])),
        (b"hmtx", words(&[600, 0])),
        (b"loca", words(&places)),
        (b"maxp", words(&[0, 0x5000, count])),
        (b"prep", HINTS.to_vec()),
        (b"glyf", triangle.repeat(count.into())),
    ];
    with_directory(&tables, |table| {
        let shifted = table
            .iter()
            .zip([24, 16, 8, 0].iter().cycle())
            .map(|(&byte, shift)| u32::from(byte) << shift);
        shifted.fold(0, u32::wrapping_add)
    })
}

fn with_directory(tables: &[(&[u8; 4], Vec<u8>)], checksum: fn(&[u8]) -> u32) -> Vec<u8> {
    let (mut font, mut data) = (words(&[1, 0, tables.len() as u16, 0, 0, 0]), Vec::new());
    for (tag, table) in tables {
        let offset = 12 + 16 * tables.len() + data.len();
        font.extend(*tag);
        font.extend(checksum(table).to_be_bytes());
        font.extend(words(&[0, offset as u16, 0, table.len() as u16]));
        data.extend(table);
    }
    [font, data].concat()
}

/// 600, as a charstring writes it.
const WIDTH: [u8; 2] = [248, 236];
const ENDCHAR: u8 = 14;

pub fn compact() -> Vec<u8> {
    let offset = |offset: u8| offset + 139;
    [
        &[1, 0, 4, 1][..],
        &[0, 1, 1, 1, 2, b'F'],
        // The top dictionary: the charset, the charstrings and an empty private dictionary.
        &[
            0,
            1,
            1,
            1,
            8,
            offset(26),
            15,
            offset(29),
            17,
            offset(0),
            offset(39),
            18,
        ],
        &[0, 0, 0, 0],
        &[0, 0, 34],
        &[0, 2, 1, 1, 2, 5, ENDCHAR, WIDTH[0], WIDTH[1], ENDCHAR],
    ]
    .concat()
}

/// `count` glyphs of a few lines each.
pub fn compact_of(count: u16) -> Vec<u8> {
    const RLINETO: u8 = 5;
    const GLYPHS_AT: u8 = 21;
    let glyph = [&[140; 14][..], &[RLINETO, ENDCHAR]].concat();
    let offsets = Vec::from_iter((0..=count).map(|index| 1 + index * glyph.len() as u16));
    let (header, names, empty_lists) = ([1, 0, 4, 1], [0, 1, 1, 1, 2, b'F'], [0; 4]);
    let top = [0, 1, 1, 1, 3, GLYPHS_AT + 139, 17];
    [
        &header[..],
        &names,
        &top,
        &empty_lists,
        &words(&[count]),
        &[2],
        &words(&offsets),
        &glyph.repeat(count.into()),
    ]
    .concat()
}

fn encrypt(mut key: u16, plain: &[u8]) -> Vec<u8> {
    let step = |byte: &u8| {
        let cipher = byte ^ (key >> 8) as u8;
        key = (u16::from(cipher).wrapping_add(key))
            .wrapping_mul(52845)
            .wrapping_add(22719);
        cipher
    };
    [0; 4].iter().chain(plain).map(step).collect()
}

pub fn type_1() -> Vec<u8> {
    const HSBW: u8 = 13;
    let glyph = encrypt(4330, &[139, WIDTH[0], WIDTH[1], HSBW, ENDCHAR]);
    let define = |name| {
        [
            format!("/{name} {} RD ", glyph.len()).as_bytes(),
            &glyph,
            b" ND\n",
        ]
        .concat()
    };
    let private = [
        &b"dup /Private 8 dict dup begin\n2 index /CharStrings 2 dict dup begin\n"[..],
        &define(".notdef"),
        &define("A"),
        b"end\nend\n",
    ];
    let clear =
        b"%!PS-AdobeFont-1.0: F\n11 dict begin\n/FontName /F def\n/FontType 1 def\n/Encoding StandardEncoding def\n\
                  /FontMatrix [0.001 0 0 0.001 0 0] def\ncurrentdict end\ncurrentfile eexec\n";
    [&clear[..], &encrypt(55665, &private.concat())].concat()
}
