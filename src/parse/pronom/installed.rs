//! DROID's files as they are kept in a folder: each as it was given, and compiled beside it.
//!
//! A compiled file is a mark of its kind, a CRC-32 of all that follows, the version of the layout,
//! and the block. Only the block's layout may change, and [`VERSION`] with it: a file of any other
//! version is then compiled again from its XML.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::droid;
use super::tables::Block;
use crate::parse::xml_tree;
use crate::{Error, OutputFile, atomic};

/// Of the records in `tables.rs`, and of what the matcher takes them to mean.
const VERSION: u32 = 1;
const MARK_LEN: usize = 16;
const HEADER_LEN: usize = MARK_LEN + 2 * size_of::<u32>();

/// One of DROID's two files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Signatures,
    Containers,
}

impl Kind {
    pub(crate) const ALL: [Self; 2] = [Self::Signatures, Self::Containers];

    fn mark(self) -> &'static [u8; MARK_LEN] {
        match self {
            Self::Signatures => b"fits signatures\n",
            Self::Containers => b"fits containers\n",
        }
    }

    fn source(self, folder: &Path) -> PathBuf {
        folder.join(match self {
            Self::Signatures => "signatures.xml",
            Self::Containers => "containers.xml",
        })
    }

    fn compiled(self, folder: &Path) -> PathBuf {
        self.source(folder).with_extension("bin")
    }

    /// A folder that cannot be entered holds nothing: a service often runs with another user's home.
    pub(crate) fn is_in(self, folder: &Path) -> bool {
        self.compiled(folder).exists() || self.source(folder).exists()
    }

    /// The file that `named` gives, or else the one installed in `folder`.
    pub(super) fn load(
        self,
        named: Option<&Path>,
        folder: Option<&Path>,
    ) -> Result<Option<Block>, Error> {
        match (named, folder) {
            (Some(path), _) => self.compile(path).map(Some),
            (None, Some(folder)) if self.is_in(folder) => self.load_installed(folder).map(Some),
            (None, _) => Ok(None),
        }
    }

    fn compile(self, path: &Path) -> Result<Block, Error> {
        droid::compile(&xml_tree::read_text(path)?, Some(self))
            .map(|(_, block)| block)
            .map_err(|error| error.in_file(path))
    }

    fn load_installed(self, folder: &Path) -> Result<Block, Error> {
        let path = self.compiled(folder);
        let mut bytes = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return self.compile(&self.source(folder));
            }
            read => read.map_err(|error| Error::from(error).in_file(&path))?,
        };
        match self.version_of(&bytes) {
            Some(VERSION) => {
                bytes.drain(..HEADER_LEN);
                Ok(Block(bytes.into()))
            }
            Some(_) => self.compile(&self.source(folder)),
            None => Err(Error::invalid(
                "this file of the installed registry is damaged; run `fits registry install` \
                 again, or `fits registry remove`",
            )
            .in_file(path)),
        }
    }

    /// `None` unless the file is whole.
    fn version_of(self, bytes: &[u8]) -> Option<u32> {
        let (crc, covered) = bytes.strip_prefix(self.mark())?.split_first_chunk()?;
        let (version, block) = covered.split_first_chunk()?;
        let is_whole = u32::from_le_bytes(*crc) == crc32fast::hash(covered) && !block.is_empty();
        is_whole.then(|| u32::from_le_bytes(*version))
    }

    /// Whether there was anything to remove.
    pub(crate) fn remove(self, folder: &Path) -> Result<bool, Error> {
        let compiled = remove_if_present(&self.compiled(folder))?;
        Ok(remove_if_present(&self.source(folder))? || compiled)
    }
}

/// One of DROID's files that has been found fit to install.
pub(crate) struct Checked {
    pub kind: Kind,
    source: Vec<u8>,
    block: Block,
}

impl Checked {
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let source = xml_tree::read_bytes(path)?;
        let (kind, block) = xml_tree::decode(&source)
            .and_then(|text| droid::compile(&text, None))
            .map_err(|error| error.in_file(path))?;
        Ok(Self {
            kind,
            source,
            block,
        })
    }

    /// At every step the folder holds a file that works, and never a compiled one of other XML.
    pub(crate) fn install(&self, folder: &Path) -> Result<(), Error> {
        atomic::make_folder(folder)?;
        let compiled = self.kind.compiled(folder);
        remove_if_present(&compiled)?;
        OutputFile::save(self.kind.source(folder), &self.source)?;
        let covered = [&VERSION.to_le_bytes()[..], &self.block.0].concat();
        let crc = crc32fast::hash(&covered).to_le_bytes();
        OutputFile::save(compiled, [&self.kind.mark()[..], &crc, &covered].concat())
    }
}

fn remove_if_present(path: &Path) -> Result<bool, Error> {
    match fs::remove_file(path) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(Error::from(error).in_file(path)),
    }
}
