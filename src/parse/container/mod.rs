//! Files that hold other files: archives and compound documents.

mod census;
pub(crate) mod codec;
pub(crate) mod gzip;
pub(crate) mod iso9660;
pub(crate) mod lookahead;
mod occupied;
pub(crate) mod ole2;
#[cfg(feature = "archives")]
pub(crate) mod seven_zip;
pub(crate) mod tar;
pub(crate) mod web;
pub(crate) mod zip;

pub(crate) use census::Census;
pub(crate) use lookahead::Lookahead;
