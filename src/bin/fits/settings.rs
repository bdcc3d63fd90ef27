//! The options that shape a report, shared by every command that examines files.

use std::path::{Path, PathBuf};
use std::time::Duration;

use fits::{Builder, Checksum, Error, Fits, Limits};

#[derive(clap::Args)]
#[command(next_help_heading = "Examination")]
pub struct Settings {
    /// FITS's configuration file [default: $FITS_HOME/xml/fits.xml, if there is one]
    #[arg(short = 'f', long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Any of md5, sha1, sha256 and sha512, with commas between; or none [default: md5]
    #[arg(long, value_name = "LIST")]
    checksum: Option<String>,
    /// Skip the checks that read a whole file; no file is then called valid
    #[arg(long)]
    no_validate: bool,
    /// Decode all that can be decoded, and validate the files inside archives; much slower
    #[arg(long, conflicts_with = "no_validate")]
    deep: bool,
    /// Give up on a file after so many seconds; it is then "not checked"
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Show under toolOutput all that each tool said
    #[arg(short, long)]
    tool_output: bool,
    /// Fill the selectors that Samvera ties to Exiftool; implied when called as fits.sh
    #[arg(long)]
    legacy_tool_names: bool,
    /// A DROID signature file to use instead of the installed or built-in registry
    #[arg(long, value_name = "FILE")]
    signatures: Option<PathBuf>,
    /// A DROID container signature file to use instead of the installed or built-in rules
    #[arg(long, value_name = "FILE")]
    container_signatures: Option<PathBuf>,
    /// A folder of DTDs and XML schemas to validate XML against; may be repeated
    #[arg(long, value_name = "DIR")]
    schemas: Vec<PathBuf>,
    /// An OASIS XML catalogue that says where DTDs and schemas are; may be repeated
    #[arg(long, value_name = "FILE")]
    catalog: Vec<PathBuf>,
    /// Change a limit, such as depth=200 or block_bytes=64M; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    limit: Vec<String>,
}

impl Settings {
    /// Computes these checksums, if there are any, unless the user has chosen others.
    pub fn or_checksums(mut self, checksums: &[Checksum]) -> Self {
        if self.checksum.is_none() && !checksums.is_empty() {
            let names: Vec<_> = checksums.iter().map(|checksum| checksum.name()).collect();
            self.checksum = Some(names.join(","));
        }
        self
    }

    /// The same, without the work that tells nothing of a file's format.
    pub fn identifying_only(self) -> Self {
        Self {
            checksum: Some("none".to_owned()),
            no_validate: true,
            deep: false,
            ..self
        }
    }

    /// Flags override the configuration file.
    pub fn build(self) -> Result<Fits, Error> {
        let home = std::env::var_os("FITS_HOME").filter(|home| !home.is_empty());
        let config = self
            .config
            .or_else(|| Some(Path::new(&home?).join("xml/fits.xml")).filter(|file| file.exists()));
        let mut builder = config
            .iter()
            .try_fold(crate::registry::builder(), Builder::config_file)?;
        builder = builder
            .validate(!self.no_validate)
            .legacy_tool_names(self.legacy_tool_names || called_as_script());
        builder = builder.deep(self.deep).limits(limits(&self.limit)?);
        builder = self.timeout.into_iter().fold(builder, Builder::timeout);
        builder = self.signatures.iter().fold(builder, Builder::signatures);
        builder = self
            .container_signatures
            .iter()
            .fold(builder, Builder::container_signatures);
        builder = self.schemas.iter().fold(builder, Builder::schemas);
        builder = self.catalog.iter().fold(builder, Builder::catalog);
        if let Some(list) = &self.checksum {
            builder = builder.checksums(checksums(list)?);
        }
        if self.tool_output {
            builder = builder.display_tool_output(true);
        }
        builder
            .build()
            .inspect(|fits| fits.warnings().iter().for_each(crate::complain))
    }
}

fn called_as_script() -> bool {
    std::env::args_os().next().is_some_and(|program| {
        Path::new(&program)
            .file_name()
            .is_some_and(|name| name == "fits.sh")
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text
        .trim()
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero())
        .ok_or("give a number of seconds above zero, such as 30 or 0.5")
}

fn checksums(list: &str) -> Result<Vec<Checksum>, Error> {
    if list.trim().eq_ignore_ascii_case("none") {
        return Ok(Vec::new());
    }
    list.split(',')
        .map(str::parse)
        .collect::<Result<_, Error>>()
        .map_err(|error| Error::invalid(format!("--checksum: {error}")))
}

pub fn limits(settings: &[String]) -> Result<Limits, Error> {
    let mut limits = Limits::default();
    for setting in settings {
        let wrong = |cause| Error::invalid(format!("--limit {setting}: {cause}"));
        let (name, value) = setting
            .split_once('=')
            .ok_or_else(|| wrong("write NAME=VALUE".to_owned()))?;
        limits
            .set(name.trim(), size(value).map_err(wrong)?)
            .map_err(|error| wrong(error.to_string()))?;
    }
    Ok(limits)
}

/// A whole number, times a power of 1,024 if K, M, G or T follows it.
pub fn size(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_uppercase();
    let (digits, unit) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(text.len()),
    );
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|prefix| *prefix == unit.trim().trim_end_matches("IB").trim_end_matches('B'));
    let value = power.and_then(|power| digits.parse::<u64>().ok()?.checked_mul(1 << (10 * power)));
    value.ok_or_else(|| "give a whole number, with K, M, G or T after it if you like".to_owned())
}
