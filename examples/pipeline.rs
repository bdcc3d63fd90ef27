//! The gate of an ingest pipeline: `cargo run --example pipeline -- FOLDER`.
//!
//! It prints a SHA-256 manifest of the files that may go on, and holds back the rest.

use fits::batch::{Batch, Event};
use fits::{Checksum, Fits, Verdict};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args_os().nth(1).ok_or("name a folder")?;
    let fits = Fits::builder().checksums([Checksum::Sha256]).build()?;

    let totals = Batch::new(&fits)
        .input(folder)
        .recursive(true)
        .run(|event| match event {
            Event::Examined { path, report, .. } => {
                match (report.verdict(), report.checksum(Checksum::Sha256)) {
                    (Verdict::Sound, Some(digest)) => println!("{digest}  {path:?}"),
                    (verdict, _) => eprintln!(
                        "held back, {}: {path:?} ({})",
                        verdict.name(),
                        report.identity().format()
                    ),
                }
            }
            Event::Failed(error) => eprintln!("held back: {error}"),
            _ => {}
        })?;
    eprintln!(
        "{} of {} files may go on",
        totals.sound,
        totals.files + totals.failed
    );
    Ok(())
}
