//! A progress bar and a line of totals, on a terminal only.

use std::fmt::Display;
use std::io::{IsTerminal, stderr, stdout};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use fits::batch::{Batch, Concern, Event, Totals};
use indicatif::{DecimalBytes, HumanCount, ProgressBar, ProgressStyle};

pub struct Progress {
    bar: Option<ProgressBar>,
    files: AtomicU64,
    /// `None` where no totals are wanted.
    started: Option<Instant>,
}

impl Progress {
    pub fn start(batch: &Batch, many: bool, to_stdout: bool) -> Self {
        let wanted = many && stderr().is_terminal();
        // A bar would tear reports that go to the same terminal.
        let bar = (wanted && !(to_stdout && stdout().is_terminal())).then(|| {
            let bar = ProgressBar::no_length().with_style(style(
                "{spinner} {msg}, {decimal_bytes} at {decimal_bytes_per_sec}",
            ));
            bar.enable_steady_tick(Duration::from_millis(200));
            // The work starts at once; the time left is shown when the files have been counted.
            let (batch, counted) = (batch.clone(), bar.clone());
            std::thread::spawn(move || {
                if let Some((files, bytes)) = batch.measure() {
                    counted.set_length(bytes);
                    counted.set_prefix(HumanCount(files).to_string());
                    counted.set_style(style(
                        "{wide_bar} {msg} of {prefix}, {decimal_bytes_per_sec}, {eta} left",
                    ));
                }
            });
            bar
        });
        Self {
            bar,
            files: AtomicU64::new(0),
            started: wanted.then(Instant::now),
        }
    }

    pub fn show(&self, event: Event) {
        match event {
            // The bar measures the files on disk.
            Event::Examined {
                is_member: true, ..
            }
            | Event::Unchanged {
                is_member: true, ..
            } => {}
            Event::Examined { report, .. } => {
                self.advance(report.file_info().size.value().copied().unwrap_or(0))
            }
            Event::Unchanged { size, .. } => self.advance(size),
            Event::Failed(error) => self.say(error),
            Event::Notice(text) => self.say(text),
            _ => {}
        }
    }

    fn advance(&self, bytes: u64) {
        if let Some(bar) = &self.bar {
            bar.set_message(format!(
                "{} files",
                HumanCount(self.files.fetch_add(1, Relaxed) + 1)
            ));
            bar.inc(bytes);
        }
    }

    /// A line on standard error, above the bar.
    pub fn say(&self, message: impl Display) {
        match &self.bar {
            Some(bar) => bar.suspend(|| crate::complain(message)),
            None => crate::complain(message),
        }
    }

    pub fn finish(self, totals: Option<&Totals>) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
        let Some((started, totals)) = self.started.zip(totals) else {
            return;
        };
        let counts = [
            (totals.sound, "sound"),
            (totals.damaged, "damaged"),
            (totals.count(Concern::Unchecked), "not checked"),
            (totals.failed, "failed"),
            (totals.members, "inside other files"),
            (totals.unchanged, "kept from before"),
        ];
        let counts: String = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!(", {} {what}", HumanCount(*count)))
            .collect();
        let (files, bytes) = (HumanCount(totals.files), DecimalBytes(totals.bytes));
        crate::complain(format_args!(
            "{files} files ({bytes}) in {:.1?}{counts}",
            started.elapsed()
        ));
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}
