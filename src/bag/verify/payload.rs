//! Compares what the tag files say with the files that are there.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use super::Found;
use super::tags::{Manifest, Tags};
use crate::Error;
use crate::bag::DiscrepancyKind::{self, Changed, Invalid, Missing, Unlisted, Unverified};
use crate::bag::PAYLOAD;
use crate::bag::algorithm::copy_and_digest;
use crate::bag::inventory::{Inventory, is_payload};
use crate::threads::{cores, pool};

/// A manifest, and its digest for a file.
type Listing<'a> = (&'a Manifest, &'a str);

pub(super) fn compare(inventory: &Inventory, tags: &Tags, found: &mut Found) -> Result<(), Error> {
    let mut listed: BTreeMap<&str, Vec<Listing>> = BTreeMap::new();
    for manifest in &tags.manifests {
        for (path, digest) in manifest.digests.iter().flatten() {
            listed.entry(path).or_default().push((manifest, digest));
        }
    }
    // A tag file that was missed when it was to be read is not named a second time.
    for known in found.all.iter().filter(|known| known.kind == Missing) {
        listed.remove(known.path.to_string_lossy().as_ref());
    }
    pool::in_order(
        listed.into_iter(),
        cores(),
        |(path, listings)| (path, compare_file(inventory, tags, path, &listings)),
        |(path, compared)| {
            if let Err((kind, detail)) = compared {
                found.add(kind, path, detail);
            }
            Ok::<(), Error>(())
        },
    )?;
    check_manifests(tags, found);
    find_unlisted(inventory, tags, found);
    check_payload_size(inventory, tags, found);
    Ok(())
}

/// Reads the file once, however many manifests list it.
fn compare_file(
    inventory: &Inventory,
    tags: &Tags,
    path: &str,
    listings: &[Listing],
) -> Result<(), (DiscrepancyKind, String)> {
    match inventory.items.get(path) {
        Some(Ok(_)) => {}
        Some(Err(obstacle)) => return Err((obstacle.kind(), format!("it {obstacle}"))),
        None if inventory.lies_in_closed_folder(path) => {
            return Err((
                Unverified,
                "it lies in a folder that cannot be entered".into(),
            ));
        }
        None if tags.to_fetch.contains(path) => {
            return Err((
                Unverified,
                "it is in fetch.txt, and has yet to be fetched".into(),
            ));
        }
        None => return Err((Missing, "it is not there".into())),
    }
    let (algorithms, wanted): (Vec<_>, Vec<_>) = listings
        .iter()
        .filter_map(|(manifest, digest)| Some((manifest.algorithm?, *digest)))
        .unzip();
    if algorithms.is_empty() {
        return Ok(());
    }
    let (_, digests) = inventory
        .open(path)
        .and_then(|file| copy_and_digest(file, io::sink(), &algorithms))
        .map_err(|error| (Unverified, error.to_string()))?;
    for ((algorithm, digest), wanted) in algorithms.iter().zip(digests).zip(wanted) {
        if digest != wanted {
            return Err((
                Changed,
                format!("its {} is {digest}, not {wanted}", algorithm.name),
            ));
        }
    }
    Ok(())
}

/// Whether a manifest was read, and does not list the path.
fn omits(manifest: &Manifest, path: &str) -> bool {
    manifest
        .digests
        .as_ref()
        .is_some_and(|digests| !digests.contains_key(path))
}

fn payload_manifests(tags: &Tags) -> impl Iterator<Item = &Manifest> {
    tags.manifests
        .iter()
        .filter(|manifest| manifest.is_for_payload)
}

fn check_manifests(tags: &Tags, found: &mut Found) {
    if payload_manifests(tags).next().is_none() {
        found.add(
            Missing,
            "manifest-*.txt",
            "a bag must have a payload manifest",
        );
    }
    if !tags.declaration.is_strict() {
        return;
    }
    // RFC 8493, 2.2.1.
    for tag_manifest in tags
        .manifests
        .iter()
        .filter(|manifest| !manifest.is_for_payload)
    {
        if let Some(omitted) =
            payload_manifests(tags).find(|other| omits(tag_manifest, &other.name))
        {
            let detail = format!("it must list {}, and does not", omitted.name);
            found.add(Invalid, &tag_manifest.name, detail);
        }
    }
}

/// Each payload file must be in a manifest, and since 1.0 in every one.
fn find_unlisted(inventory: &Inventory, tags: &Tags, found: &mut Found) {
    let present = inventory.items.keys().filter(|path| is_payload(path));
    for path in present.chain(&tags.to_fetch).collect::<BTreeSet<_>>() {
        let Some(omitting) = payload_manifests(tags).find(|manifest| omits(manifest, path)) else {
            continue;
        };
        if payload_manifests(tags).all(|manifest| omits(manifest, path)) {
            let detail = match inventory.items.get(path) {
                Some(Ok(_)) => "no manifest lists it".into(),
                Some(Err(obstacle)) => format!("it {obstacle}, and no manifest lists it"),
                None => "it is in fetch.txt, but no manifest lists it".into(),
            };
            found.add(Unlisted, path, detail);
        } else if tags.declaration.is_strict() {
            found.add(
                Unlisted,
                path,
                format_args!("{} does not list it", omitting.name),
            );
        }
    }
    for path in inventory
        .unspellable
        .iter()
        .filter(|path| path.starts_with(PAYLOAD))
    {
        found.add(
            Unlisted,
            path,
            "its name is not UTF-8, so no manifest can list it",
        );
    }
}

fn check_payload_size(inventory: &Inventory, tags: &Tags, found: &mut Found) {
    let is_fetched = tags
        .to_fetch
        .iter()
        .all(|path| inventory.items.contains_key(path));
    let (Some((bytes, files)), true) = (inventory.payload_size(), is_fetched) else {
        return;
    };
    let wrong = tags
        .payload_sizes
        .iter()
        .find(|size| **size != (bytes, files));
    if let Some((stated_bytes, stated_files)) = wrong {
        let detail = format!(
            "its Payload-Oxum (bytes, then files) is {stated_bytes}.{stated_files}, \
             but the payload has {bytes}.{files}"
        );
        found.add(Invalid, tags.declaration.metadata_file(), detail);
    }
}
