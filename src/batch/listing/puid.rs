//! The PUID alone, as Archivematica's identification commands give it.

use std::path::Path;

use super::{Listing, NO_PUID, shown};
use crate::{Error, FitsOutput};

pub(super) struct Puid {
    pub single: bool,
}

impl Listing for Puid {
    fn report(&mut self, path: &Path, report: &FitsOutput) -> String {
        let puid = report.identity().puid().unwrap_or(NO_PUID);
        if self.single {
            format!("{puid}\n")
        } else {
            format!("{puid}\t{}\n", shown(path))
        }
    }

    fn failure(&mut self, path: &Path, _: &Error) -> String {
        if self.single {
            String::new()
        } else {
            format!("ERROR\t{}\n", shown(path))
        }
    }
}
