//! Containers of moving pictures, and the headers of the codecs inside them.

pub(crate) mod asf;
pub(crate) mod avi;
pub(crate) mod bare;
pub(crate) mod codec;
mod colour;
pub(crate) mod dv;
pub(crate) mod ffv1;
pub(crate) mod flv;
pub(crate) mod matroska;
mod movie;
pub(crate) mod mp4;
pub(crate) mod mpeg;
pub(crate) mod mxf;
pub(crate) mod ogg;
mod packaging;
mod timecode;

pub(crate) use codec::Codec;
pub(crate) use colour::Colour;
pub(crate) use movie::*;
pub(crate) use packaging::{Listing, Packaging, SideKind, SideTrack, Tags};
pub(crate) use timecode::Timecode;
