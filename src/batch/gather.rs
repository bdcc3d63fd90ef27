//! Reads small files a group at a time, so that their MD5s can be computed side by side.

use std::path::Path;

use crate::engine::Loaded;

/// Enough files to keep the digest's lanes full, though their sizes differ.
const MOST_FILES: usize = 32;
/// A group ends with the file that takes it past this.
const MOST_BYTES: usize = 8 << 20;

/// Takes some inputs, each with its file if that is small and could be read.
pub(super) fn small_files<T>(
    inputs: &mut dyn Iterator<Item = T>,
    path_of: impl Fn(&T) -> Option<&Path>,
) -> Vec<(T, Option<Loaded>)> {
    let (mut group, mut bytes) = (Vec::new(), 0);
    for input in inputs.take(MOST_FILES) {
        let loaded = path_of(&input).and_then(Loaded::read);
        bytes += loaded.as_ref().map_or(0, Loaded::len);
        // No file waits behind a large one, which another thread could take.
        let is_last = loaded.is_none() || bytes > MOST_BYTES;
        group.push((input, loaded));
        if is_last {
            break;
        }
    }
    Loaded::digest_together(group.iter_mut().filter_map(|(_, loaded)| loaded.as_mut()));
    group
}
