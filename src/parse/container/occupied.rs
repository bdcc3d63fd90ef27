//! Which bytes of a container are already spoken for.

use std::collections::BTreeMap;

/// Ranges that touch are merged, so a container written in order costs one row.
#[derive(Default)]
pub(super) struct Occupied {
    ends_by_start: BTreeMap<u64, u64>,
}

impl Occupied {
    /// False, with nothing recorded, when some of the bytes are already taken.
    pub(super) fn claim(&mut self, offset: u64, len: u64) -> bool {
        let end = offset.saturating_add(len);
        let start = match self.ends_by_start.range(..end).next_back() {
            _ if len == 0 => return true,
            Some((_, before)) if *before > offset => return false,
            Some((start, before)) if *before == offset => *start,
            _ => offset,
        };
        let end = self.ends_by_start.remove(&end).unwrap_or(end);
        self.ends_by_start.insert(start, end);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::Occupied;

    #[test]
    fn agrees_with_a_map_of_every_byte() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50 {
            let (mut occupied, mut taken) = (Occupied::default(), [false; 64]);
            for _ in 0..40 {
                let (offset, len) = (random.usize(..58), random.usize(..6));
                let free = !taken[offset..offset + len].contains(&true);
                assert_eq!(occupied.claim(offset as u64, len as u64), free);
                taken[offset..offset + len]
                    .iter_mut()
                    .for_each(|byte| *byte |= free);
            }
        }
    }
}
