//! Finds the folder that holds the collection in each run, since it may have been moved whole.

use std::collections::{BTreeMap, HashMap};

use super::Inventory;
use crate::Error;

/// So many files of the old run are looked for in the new one.
const SAMPLES: usize = 1000;
/// Keeps a collection full of `index.html` from comparing every sample with every file.
const SAMPLES_OF_A_NAME: usize = 4;

/// What to take off the front of the old and the new paths, so that the most of them agree.
///
/// Each root holds all the files of its run: a subfolder that has moved is a change.
pub(super) fn find(old: &mut Inventory, new: &mut Inventory) -> Result<[String; 2], Error> {
    let (old_top, new_top) = (common_folder(old)?, common_folder(new)?);
    let mut samples: HashMap<u32, Vec<String>> = HashMap::new();
    for index in (0..old.entries.len()).step_by(old.entries.len() / SAMPLES + 1) {
        let namesakes = samples.entry(old.entries[index].name).or_default();
        if namesakes.len() < SAMPLES_OF_A_NAME {
            namesakes.push(old.path(index)?);
        }
    }
    // By the lengths of the two roots.
    let mut votes: BTreeMap<(usize, usize), u64> = BTreeMap::new();
    for index in 0..new.entries.len() {
        let Some(namesakes) = samples.get(&new.entries[index].name) else {
            continue;
        };
        let path = new.path(index)?;
        for namesake in namesakes {
            let (from, to) = differing_starts(namesake, &path);
            if old_top.starts_with(from) && new_top.starts_with(to) {
                *votes.entry((from.len(), to.len())).or_default() += 1;
            }
        }
    }
    // In a tie the shortest roots win, and those of a collection that has not moved are empty.
    let best = votes.into_iter().rev().max_by_key(|(_, count)| *count);
    let (from, to) = best.map_or((0, 0), |(lengths, _)| lengths);
    Ok([old_top[..from].to_owned(), new_top[..to].to_owned()])
}

/// With its last slash. It is empty if the paths share no folder.
fn common_folder(inventory: &mut Inventory) -> Result<String, Error> {
    let mut common = String::new();
    for index in 0..inventory.entries.len() {
        let path = inventory.path(index)?;
        if index == 0 {
            common.push_str(folder_of(&path));
        }
        while !path.starts_with(&common) {
            common.pop();
            common.truncate(folder_of(&common).len());
        }
    }
    Ok(common)
}

fn folder_of(path: &str) -> &str {
    &path[..path.rfind('/').map_or(0, |slash| slash + 1)]
}

/// What is left of two paths without the folders and the name that both end in.
fn differing_starts<'a>(a: &'a str, b: &'a str) -> (&'a str, &'a str) {
    let steps = a
        .split_inclusive('/')
        .rev()
        .zip(b.split_inclusive('/').rev());
    let shared: usize = steps
        .take_while(|(a, b)| a == b)
        .map(|(a, _)| a.len())
        .sum();
    (&a[..a.len() - shared], &b[..b.len() - shared])
}
