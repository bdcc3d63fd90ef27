//! The time that `examine` takes over the test samples of each genre: `cargo bench --bench examine`.

// The tests use builders and options that the benchmark has no need of.
#[allow(dead_code, unused_imports)]
#[path = "../tests/it/samples/mod.rs"]
mod samples;

use std::collections::BTreeMap;
use std::path::PathBuf;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};

fn examine(criterion: &mut Criterion) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let mut genres: BTreeMap<&str, Vec<PathBuf>> = BTreeMap::new();
    for (name, bytes) in samples::all() {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).expect("a sample can be written");
        let report = fits::examine(&path).expect("a sample can be read");
        let genre = [
            ("audio", report.audio().is_some()),
            ("container", report.container().is_some()),
            ("document", report.document().is_some()),
            ("image", report.image().is_some()),
            ("text", report.text().is_some()),
            ("video", report.video().is_some()),
        ];
        if let Some((genre, _)) = genre.into_iter().find(|(_, is)| *is) {
            genres.entry(genre).or_default().push(path);
        }
    }
    let mut group = criterion.benchmark_group("examine");
    for (genre, paths) in genres {
        group.throughput(Throughput::Elements(paths.len() as u64));
        group.bench_function(genre, |bencher| {
            bencher.iter(|| paths.iter().map(fits::examine).collect::<Vec<_>>())
        });
    }
    group.finish();
}

criterion_group!(benches, examine);
criterion_main!(benches);
