//! Identification: PRONOM signatures, container rules, DROID's files and magic bytes.

#[cfg(feature = "cli")]
mod command;
mod containers;
mod droid_files;
mod installed;
mod mistaken;
mod signatures;
mod window;

use fits::{Element, FitsOutput};

use crate::support::examine;

fn puid(name: &str, bytes: &[u8]) -> Option<String> {
    examine(name, bytes).identity().puid().map(str::to_owned)
}

/// What `fits-pronom` says under `toolOutput`.
fn note(report: &FitsOutput) -> &Element {
    &report
        .tool_output()
        .iter()
        .find(|tool| tool.get("name") == Some("fits-pronom"))
        .unwrap()
        .children()[0]
}

/// The PUIDs that `fits-pronom` itself matched, the best first.
fn matched(report: &FitsOutput) -> Vec<&str> {
    note(report)
        .children()
        .iter()
        .filter_map(|found| found.get("puid"))
        .collect()
}
