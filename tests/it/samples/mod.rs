//! Builders of test inputs, from the formats' specifications. The benchmarks and the fuzzer's seeds use them too.

pub mod audio;
pub mod container;
pub mod document;
pub mod image;
pub mod json;
pub mod mail;
pub mod pdf;
pub mod text;
pub mod video;

/// A file name, and the bytes of a small undamaged file.
pub type Sample = (&'static str, Vec<u8>);

/// At least one sample of every format that has a parser.
pub fn all() -> Vec<Sample> {
    [
        audio::all(),
        container::all(),
        document::all(),
        image::all(),
        json::all(),
        mail::all(),
        pdf::all(),
        text::all(),
        video::all(),
    ]
    .concat()
}
