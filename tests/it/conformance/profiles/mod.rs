//! The built-in conformance profiles.

mod matroska;
mod pdfa;
mod pdfua;
mod tiff;
