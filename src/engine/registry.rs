//! A newer PRONOM registry, kept compiled in a state folder.

use std::path::{Path, PathBuf};

use crate::Error;
use crate::parse::pronom::installed::{Checked, Kind};
use crate::parse::pronom::{ContainerRules, Registry};

/// The place where `fits registry install` keeps DROID's signature and container signature files.
///
/// The library uses them only when [`Builder::installed_registry`](crate::Builder::installed_registry) is called.
///
/// ```no_run
/// use fits::{Fits, InstalledRegistry};
///
/// let registry = InstalledRegistry::in_state_folder("/var/lib/fits");
/// registry.install(["DROID_SignatureFile_V122.xml", "container-signature-20260119.xml"])?;
/// let fits = Fits::builder().installed_registry(registry).build()?;
/// # Ok::<(), fits::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InstalledRegistry {
    pub(super) folder: PathBuf,
}

impl InstalledRegistry {
    /// Nothing need be installed there yet. The command's folder is
    /// [`default_state_folder`](crate::conformance::default_state_folder).
    pub fn in_state_folder(state_folder: impl AsRef<Path>) -> Self {
        Self {
            folder: state_folder.as_ref().join("registry"),
        }
    }

    /// Checks either of DROID's files or both, in any order, and keeps them in place of earlier
    /// ones. If one is refused, nothing changes.
    pub fn install(&self, files: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<(), Error> {
        let mut checked: Vec<Checked> = Vec::new();
        for path in files {
            let file = Checked::read(path.as_ref())?;
            if checked.iter().any(|earlier| earlier.kind == file.kind) {
                let cause = "an earlier file is of the same kind; give at most one signature \
                             file and one container signature file";
                return Err(Error::invalid(cause).in_file(path));
            }
            checked.push(file);
        }
        checked
            .iter()
            .try_for_each(|file| file.install(&self.folder))
    }

    /// Deletes what is installed, and says whether there was anything.
    pub fn remove(&self) -> Result<bool, Error> {
        let mut was_installed = false;
        for kind in Kind::ALL {
            was_installed |= kind.remove(&self.folder)?;
        }
        Ok(was_installed)
    }

    /// A few lines for a person, on the signatures and the container rules that are in effect.
    pub fn describe(&self) -> Result<String, Error> {
        let registry = Registry::load(None, Some(&self.folder))?;
        let rules = ContainerRules::load(None, Some(&self.folder))?;
        let mut puids: Vec<_> = rules.puids().collect();
        puids.sort_unstable();
        puids.dedup();
        let mut text = format!(
            "Signatures: {}, {} formats\nContainer rules: {}, {} formats\n",
            registry.label(),
            registry.format_count(),
            rules.label(),
            puids.len()
        );
        puids.retain(|puid| registry.find(puid).is_none());
        if !puids.is_empty() {
            text += &format!(
                "The signatures lack {} of the container rules' formats, so those rules are not used.\n",
                puids.len()
            );
        }
        if Kind::ALL.iter().any(|kind| kind.is_in(&self.folder)) {
            text += &format!("Installed in {}\n", self.folder.display());
        }
        Ok(text)
    }
}
