//! Font programs with two glyphs: `.notdef`, and an `A` that is 600 units wide.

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
    let (mut font, mut data) = (words(&[1, 0, tables.len() as u16, 0, 0, 0]), Vec::new());
    for (tag, table) in &tables {
        let offset = 12 + 16 * tables.len() + data.len();
        font.extend(
            [
                &tag[..],
                &words(&[0, 0, 0, offset as u16, 0, table.len() as u16]),
            ]
            .concat(),
        );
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
