//! Name, size, date and digests.

use std::time::UNIX_EPOCH;

use super::digest;
use crate::model::{Checksum, Element, ToolOutput};
use crate::tool::{Input, Stage, Tool};
use crate::{Error, VERSION};

/// FITS's own name for this tool: clients look for it.
pub(crate) const NAME: &str = "OIS File Information";

pub(crate) struct FileInformation {
    pub checksums: Vec<Checksum>,
    /// Files with these extensions get no digest.
    pub checksum_exclusions: Vec<String>,
}

impl Tool for FileInformation {
    fn name(&self) -> &str {
        NAME
    }

    fn version(&self) -> &str {
        VERSION
    }

    fn stage(&self) -> Stage {
        Stage::Independent
    }

    fn examine(&self, input: &Input) -> Result<ToolOutput, Error> {
        let mut output = ToolOutput::default();
        let info = &mut output.file_info;
        info.file_path
            .offer(input.path().map(|path| path.to_string_lossy()));
        info.file_name.set(input.name());
        info.size.set(input.source().len());
        info.fs_last_modified.offer(input.modified().map(|time| {
            match time.duration_since(UNIX_EPOCH) {
                Ok(after) => after.as_millis() as i64,
                Err(before) => -(before.duration().as_millis() as i64),
            }
        }));
        if self
            .checksum_exclusions
            .iter()
            .any(|extension| extension == input.extension())
        {
            return Ok(output);
        }
        let mut wanted = self.checksums.clone();
        if let Some(md5) = input.md5 {
            info.md5_checksum.set(digest::hex(&md5));
            wanted.retain(|algorithm| *algorithm != Checksum::Md5);
        }
        let digests = match digest::compute(input.source(), &wanted) {
            Ok(digests) => digests,
            Err(_) if input.budget.stop.reason().is_some() => return Ok(output),
            Err(fault) => return Err(Error::invalid(fault)),
        };
        for (algorithm, digest) in wanted.iter().zip(digests) {
            match algorithm {
                Checksum::Md5 => info.md5_checksum.set(digest),
                // Harvard's schema has no element for these.
                _ => output.notes.push(
                    Element::new("checksum")
                        .attribute("algorithm", algorithm.name())
                        .text(digest),
                ),
            }
        }
        Ok(output)
    }
}
