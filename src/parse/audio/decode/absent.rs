//! Takes the place of the decoders in a build without the feature `decoders`.

use super::{Coding, Failure};

pub(super) enum Backend {}

impl Backend {
    pub(super) fn new(_: Coding, _: &[u8]) -> Result<Self, Failure> {
        Err(Failure::Unsupported)
    }

    pub(super) fn decode(&mut self, _: &[u8]) -> Result<u64, Failure> {
        match *self {}
    }

    pub(super) fn matches_md5(&mut self) -> Option<bool> {
        match *self {}
    }
}
