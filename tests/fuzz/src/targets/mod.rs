//! The targets, by how their input reaches the code under test.

mod documents;
mod embedded;
mod files;
mod pdf;
mod settings;

use std::sync::OnceLock;

use crate::harness::Engines;

type Run = dyn Fn(&[u8]) + Send + Sync;

pub struct Target {
    pub name: &'static str,
    /// Of the files that can seed it as they are, with spaces between.
    pub extensions: &'static str,
    /// The files and folders under `src/` whose constants make its dictionary.
    pub sources: &'static str,
    pub seeds: Box<dyn Fn() -> Vec<Vec<u8>> + Send + Sync>,
    pub run: Box<Run>,
}

pub fn all() -> Vec<Target> {
    let families = [
        files::all,
        embedded::all,
        pdf::all,
        documents::all,
        settings::all,
    ];
    families.into_iter().flat_map(|all| all()).collect()
}

impl Target {
    fn new(
        name: &'static str,
        sources: &'static str,
        seeds: impl Fn() -> Vec<Vec<u8>> + Send + Sync + 'static,
        run: impl Fn(&[u8]) + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            extensions: "",
            sources,
            seeds: Box::new(seeds),
            run: Box::new(run),
        }
    }

    /// One whose inputs are whole files, and whose seeds are the samples with these extensions.
    fn of_files(
        name: &'static str,
        extensions: &'static str,
        sources: &'static str,
        run: impl Fn(&[u8]) + Send + Sync + 'static,
    ) -> Self {
        Self {
            extensions,
            ..Self::new(name, sources, || samples_named(extensions), run)
        }
    }
}

fn samples_named(extensions: &str) -> Vec<Vec<u8>> {
    let is_wanted = |name: &str| {
        extensions
            .split(' ')
            .any(|it| name.rsplit('.').next() == Some(it))
    };
    let samples = crate::samples::all().into_iter();
    samples
        .filter(|(name, _)| is_wanted(name))
        .map(|(_, bytes)| bytes)
        .collect()
}

/// Has only `tools` examine the file that `wrap` makes of an input.
fn examining(
    tools: &'static str,
    extension: &str,
    wrap: impl Fn(&[u8]) -> Vec<u8> + Send + Sync + 'static,
) -> impl Fn(&[u8]) + Send + Sync + 'static {
    let (engines, name) = (OnceLock::new(), format!("input.{extension}"));
    move |bytes| {
        engines
            .get_or_init(|| Engines::of(tools))
            .examine(&name, &wrap(bytes))
    }
}

/// A zlib stream of one stored block. Its checksum is not looked at.
fn stored(data: &[u8]) -> Vec<u8> {
    let len = data.len() as u16;
    [
        b"\x78\x01\x01",
        &len.to_le_bytes()[..],
        &(!len).to_le_bytes(),
        data,
        &[0; 4],
    ]
    .concat()
}
