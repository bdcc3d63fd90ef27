//! Files with the same content. Paths wait on disk, so a million files cost 32 MB.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, SeekFrom, Write};

/// Copies of one file.
pub(super) struct Group {
    pub size: u64,
    pub copies: u64,
    /// The first few.
    pub paths: Vec<String>,
}

#[derive(Default)]
pub(super) struct Found {
    /// Those that take the most room, largest first.
    pub groups: Vec<Group>,
    pub group_count: u64,
    /// Files beyond the first of each group, and their bytes.
    pub spare_files: u64,
    pub spare_bytes: u64,
}

pub(super) struct Duplicates {
    /// The first 128 bits of the digest, the size, and where the path is in `paths`.
    files: Vec<(u128, u64, u64)>,
    paths: BufWriter<File>,
    written: u64,
}

impl Duplicates {
    pub(super) fn new() -> io::Result<Self> {
        Ok(Self {
            files: Vec::new(),
            paths: BufWriter::new(tempfile::tempfile()?),
            written: 0,
        })
    }

    pub(super) fn add(&mut self, digest: &str, size: u64, path: &str) -> io::Result<()> {
        if let Some(key) = digest
            .get(..32)
            .and_then(|hex| u128::from_str_radix(hex, 16).ok())
        {
            self.files.push((key, size, self.written));
            self.written += path.len() as u64 + 1;
            write!(self.paths, "{path}\0")?;
        }
        Ok(())
    }

    /// `None` if no file had a digest.
    pub(super) fn find(
        mut self,
        most_groups: usize,
        most_paths: usize,
    ) -> io::Result<Option<Found>> {
        self.files.sort_unstable();
        let spare = |group: &[(u128, u64, u64)]| (group.len() as u64 - 1) * group[0].1;
        let mut groups: Vec<_> = self
            .files
            .chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))
            .filter(|group| group.len() > 1)
            .collect();
        groups.sort_by_key(|group| std::cmp::Reverse(spare(group)));

        let mut paths = BufReader::new(self.paths.into_inner()?);
        let mut path_at = |offset| -> io::Result<String> {
            let mut path = Vec::new();
            paths.seek(SeekFrom::Start(offset))?;
            paths.read_until(0, &mut path)?;
            Ok(String::from_utf8_lossy(&path)
                .trim_end_matches('\0')
                .to_owned())
        };
        let mut found = Found {
            group_count: groups.len() as u64,
            ..Found::default()
        };
        for group in groups {
            found.spare_files += group.len() as u64 - 1;
            found.spare_bytes += spare(group);
            if found.groups.len() < most_groups {
                let paths = group
                    .iter()
                    .take(most_paths)
                    .map(|file| path_at(file.2))
                    .collect::<io::Result<_>>()?;
                found.groups.push(Group {
                    size: group[0].1,
                    copies: group.len() as u64,
                    paths,
                });
            }
        }
        Ok((!self.files.is_empty()).then_some(found))
    }
}
