//! Encoders for the filters of PDF, and images in its own codings.

use super::{CONTENTS, PAGE, Pdf, TEXT, deflate, stream};
use crate::samples::image::{big, bits};

/// The entries of a bilevel image that is 16 pixels square.
pub const BILEVEL: &str = "/Width 16/Height 16/BitsPerComponent 1/ColorSpace/DeviceGray";
pub const GROUP_4: &str = "/Filter/CCITTFaxDecode/DecodeParms<</K -1/Columns 16>>";

pub fn hex(data: &[u8]) -> Vec<u8> {
    let digits = data
        .iter()
        .flat_map(|byte| format!("{byte:02x}").into_bytes());
    digits.chain(*b">").collect()
}

pub fn base_85(data: &[u8]) -> Vec<u8> {
    let group = |bytes: &[u8]| {
        let value = (0..4).fold(0, |value, at| {
            value << 8 | u32::from(*bytes.get(at).unwrap_or(&0))
        });
        let digits = (0..5)
            .rev()
            .map(move |power| (value / 85u32.pow(power) % 85) as u8 + b'!');
        digits.take(bytes.len() + 1)
    };
    data.chunks(4).flat_map(group).chain(*b"~>").collect()
}

pub fn run_length(data: &[u8]) -> Vec<u8> {
    let run = |bytes: &[u8]| match bytes {
        [first, _, ..] if bytes.iter().all(|byte| byte == first) => {
            vec![(257 - bytes.len()) as u8, *first]
        }
        _ => [&[bytes.len() as u8 - 1], bytes].concat(),
    };
    data.chunks(16).flat_map(run).chain([128]).collect()
}

pub fn lzw(data: &[u8]) -> Vec<u8> {
    let mut encoder = weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
    encoder.encode(data).unwrap()
}

/// One block that is not compressed, and an empty last one.
pub fn brotli(data: &[u8]) -> Vec<u8> {
    let header = ((data.len() as u32 - 1) << 4 | 1 << 20).to_le_bytes();
    [&header[..3], data, &[3]].concat()
}

/// Group 4: white rows, then the end of the block.
pub fn white_rows(count: usize) -> Vec<u8> {
    bits(&("1".repeat(count) + "000000000001 000000000001"))
}

pub fn jbig2_segment(number: usize, kind: u8, references: &[u8], data: &[u8]) -> Vec<u8> {
    let flags = [kind, (references.len() as u8) << 5];
    [
        &big(4, &[number]),
        &flags[..],
        references,
        &[1],
        &big(4, &[data.len()]),
        data,
    ]
    .concat()
}

/// A page of 16 by 16 pixels, then a region of `kind` that covers it, with `data` from its flags on.
pub fn jbig2(kind: u8, references: &[u8], data: &[u8]) -> Vec<u8> {
    let size = big(4, &[16, 16, 0, 0]);
    let page = jbig2_segment(1, 48, &[], &[&size[..], &[0; 3]].concat());
    let region = jbig2_segment(2, kind, references, &[&size[..], &[0], data].concat());
    [page, region].concat()
}

/// A generic region in the fax coding.
pub fn jbig2_fax(codes: &[u8]) -> Vec<u8> {
    jbig2(38, &[], &[&[1], codes].concat())
}

impl Pdf {
    /// The page lists object `number` as an image or a form.
    pub fn with_object(self, number: u32, entries: &str, data: &[u8]) -> Self {
        let listed = format!("/XObject<</X{number} {number} 0 R");
        let has_list = self.objects[&PAGE]
            .windows(8)
            .any(|word| word == b"/XObject");
        let pdf = if has_list {
            self.change(PAGE, "/XObject<<", &listed)
        } else {
            self.change(PAGE, "/Resources<<", &format!("/Resources<<{listed}>>"))
        };
        pdf.set(number, stream(entries, data))
    }

    /// With every filter that is not a file format of its own.
    pub fn with_every_coding() -> Self {
        let image = |filter: &str| format!("/Subtype/Image{BILEVEL}{filter}");
        let content = [TEXT, b" BI/W 8/H 1/IM true/F/AHx ID 5a> EI /X12 Do"].concat();
        let predicted = "/Filter/LZWDecode/DecodeParms<</Predictor 12/Columns 2>>";
        Self::one_page()
            .set(
                CONTENTS,
                stream(
                    "/Filter[/ASCII85Decode/FlateDecode]",
                    &base_85(&deflate(&content)),
                ),
            )
            .with_object(12, &image(GROUP_4), &white_rows(16))
            .with_object(
                13,
                &image("/Filter/JBIG2Decode"),
                &jbig2_fax(&white_rows(16)),
            )
            .with_object(14, &image(predicted), &lzw(&[2; 48]))
            .with_object(15, &image("/Filter/RunLengthDecode"), &run_length(&[7; 32]))
            .with_object(16, "/Subtype/Form/Filter/BrotliDecode", &brotli(TEXT))
    }
}
