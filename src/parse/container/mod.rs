//! Files that hold other files: archives and compound documents.

mod census;
pub(crate) mod gzip;
mod occupied;
pub(crate) mod ole2;
pub(crate) mod tar;
pub(crate) mod zip;

pub(crate) use census::Census;
