//! Bytes to structures. Nothing here knows of FITS reports; each format is parsed in one place.

pub(crate) mod audio;

pub(crate) mod bits;

pub(crate) mod bmff;

pub(crate) mod container;

pub(crate) mod crc;

pub(crate) mod document;

pub(crate) mod font;

pub(crate) mod icc;

pub(crate) mod image;

pub(crate) mod inflate;

pub(crate) mod json;

pub(crate) mod mail;

pub(crate) mod pdf;

pub(crate) mod riff;

pub(crate) mod pronom;

pub(crate) mod strings;
pub(crate) mod text;

pub(crate) mod video;

pub(crate) mod windows;
pub(crate) mod xml;

pub(crate) mod xml_tree;

pub(crate) mod xmp;
