//! Documents that are no container: RTF, PostScript and WordPerfect.

use crate::samples::container::{fields, put, utf16};

pub const RTF: &str = r#"{\rtf1\ansi\ansicpg1252\deflang2057{\fonttbl{\f0\froman{\*\panose 0202}Garamond;}{\f1 Arial;}}
{\*\generator Test Office;}{\info{\title Caf\'e9 notes}{\author Ada}{\creatim\yr2017\mo7\dy14\hr2\min40}\nofpages3\nofwords250}
Text \{ {\field{\*\fldinst {HYPERLINK "a"}}{\fldrslt link}}\trowd A\cell\row {\pict\bin3 }}}}\par}"#;

pub const POSTSCRIPT: &str = "%!PS-Adobe-3.0\n%%Title: (Caf\\351 notes)\n%%For: Ada\n%%Creator: Test Office\n\
    %%CreationDate: Fri Jul 14 02:40:00 2017\n%%Pages: (atend)\n%%DocumentNeededResources: font Times-Roman\n\
    %%+ font Courier\n%%EndComments\n%%Page: 1 1\nshowpage\n%%Trailer\n%%Pages: 1\n%%EOF\n";

pub const EPS: &str =
    "%!PS-Adobe-3.0 EPSF-3.0\r%%BoundingBox: -10 20 90 70\r%%EndComments\r0 0 moveto\r%%EOF\r";

pub fn eps_with_preview() -> Vec<u8> {
    let preview = b"II*\0\x08\0\0\0\0\0\0\0\0\0";
    let header = fields(&[
        (0xC6D3_D0C5, 4),
        (30, 4),
        (EPS.len(), 4),
        (0, 8),
        (30 + EPS.len(), 4),
        (preview.len(), 4),
        (0xFFFF, 2),
    ]);
    [&header[..], EPS.as_bytes(), preview].concat()
}

fn wordperfect_prefix(text_offset: usize, major: usize, index: usize) -> Vec<u8> {
    fields(&[
        (0x4350_57FF, 4),
        (text_offset, 4),
        (1, 1),
        (10, 1),
        (major, 1),
        (1, 1),
        (0, 2),
        (index, 2),
    ])
}

pub fn wordperfect_5() -> Vec<u8> {
    let summary = b"July 14, 2017\0Caf\xC0\x29\x01\xC0 notes   \0Subject\0Ada\0Typist\0Abstract\0";
    let index = fields(&[
        (0xFFFB, 2),
        (2, 2),
        (20, 2),
        (0, 4),
        (1, 2),
        (summary.len(), 4),
        (36, 4),
    ]);
    [
        &wordperfect_prefix(36 + summary.len(), 0, 0)[..],
        &index,
        summary,
        b"Text",
    ]
    .concat()
}

pub fn wordperfect_6() -> Vec<u8> {
    let group = |tag, value: Vec<u8>| {
        [
            fields(&[(value.len() + 8, 2), (tag, 2), (0, 2), (0, 2)]),
            value,
        ]
        .concat()
    };
    let created = fields(&[(2017, 2), (7, 1), (14, 1), (2, 1), (40, 1), (0, 4)]);
    let summary = [
        group(17, utf16("Caf\u{129} notes\0")),
        group(5, utf16("Ada\0")),
        group(14, created),
    ]
    .concat();
    let mut file = wordperfect_prefix(540 + summary.len(), 2, 512);
    file.resize(512, 0);
    put(&mut file, 20, &fields(&[(540 + summary.len() + 4, 4)]));
    let index = fields(&[
        (2, 2),
        (2, 2),
        (0, 8),
        (0, 2),
        (0, 1),
        (0x12, 1),
        (1, 4),
        (summary.len(), 4),
        (540, 4),
    ]);
    [&file[..], &index, &summary, b"Text"].concat()
}
