//! The identifiers: PRONOM signatures and magic bytes.

mod magic;
mod pronom;

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::Error;
use crate::tool::Tool;

/// What the builder has been told about identification.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub signatures: Option<PathBuf>,
    pub container_signatures: Option<PathBuf>,
    pub window: Option<u64>,
    pub windows_by_extension: BTreeMap<String, u64>,
}

/// The identifiers, in order of precedence.
pub(crate) fn identifiers(settings: &Settings) -> Result<Vec<Box<dyn Tool>>, Error> {
    Ok(vec![
        Box::new(pronom::Pronom::new(settings)?),
        Box::new(magic::Magic),
    ])
}
