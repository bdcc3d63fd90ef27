//! `fits serve`.

use std::num::NonZero;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use fits::serve::Server;
use fits::{Error, Fits};

#[derive(clap::Args)]
pub struct Args {
    /// The address and port to listen on
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:8080")]
    listen: String,
    /// Let ?file= read what lies under this folder; may be repeated
    #[arg(long, value_name = "DIR")]
    allow_path: Vec<PathBuf>,
    /// The largest request, in bytes or with K, M or G
    #[arg(long, value_name = "SIZE", default_value = "2000M", value_parser = crate::settings::size)]
    max_upload: u64,
    /// The most open connections; further ones wait
    #[arg(long, value_name = "N", default_value = "256")]
    max_connections: NonZero<usize>,
    /// How many files to examine at once [default: two for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Drop a client that sends or takes nothing for so long
    #[arg(long, value_name = "SECONDS", default_value = "60")]
    idle_timeout: NonZero<u64>,
}

pub fn run(args: Args, fits: &Fits) -> Result<ExitCode, Error> {
    let server = Server::new(fits)
        .max_upload(args.max_upload)
        .max_connections(args.max_connections)
        .idle_timeout(Duration::from_secs(args.idle_timeout.get()));
    let server = args.jobs.into_iter().fold(server, Server::jobs);
    let listening = args
        .allow_path
        .iter()
        .fold(server, Server::allow_path)
        .bind(&args.listen)?;
    crate::complain(format_args!(
        "listening on http://{}/fits/",
        listening.address()
    ));
    listening.run().map(|()| ExitCode::SUCCESS)
}
