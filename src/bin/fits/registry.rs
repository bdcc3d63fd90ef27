//! `fits registry`.

use std::io::Write;
use std::path::PathBuf;

use fits::conformance::default_state_folder;
use fits::{Builder, Error, Fits, InstalledRegistry};

#[derive(clap::Subcommand)]
pub enum Verb {
    /// Check DROID's signature file, its container signature file or both, and use them from now on
    Install {
        /// The files, in any order
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
    /// Say which signatures and container rules are in use
    Show,
    /// Delete the installed files, and go back to the built-in registry
    Remove,
}

/// Where every command that examines files starts: with what is installed, if anything is.
pub fn builder() -> Builder {
    installed()
        .into_iter()
        .fold(Fits::builder(), Builder::installed_registry)
}

fn installed() -> Option<InstalledRegistry> {
    default_state_folder().map(InstalledRegistry::in_state_folder)
}

pub fn run(verb: Verb, out: &mut impl Write) -> Result<(), Error> {
    let registry = installed()
        .ok_or_else(|| Error::invalid("there is no state folder; set FITS_STATE_DIR to one"))?;
    match verb {
        Verb::Install { files } => registry.install(files)?,
        Verb::Show => {}
        Verb::Remove => {
            if !registry.remove()? {
                writeln!(out, "No registry was installed.")?;
            }
        }
    }
    Ok(write!(out, "{}", registry.describe()?)?)
}
