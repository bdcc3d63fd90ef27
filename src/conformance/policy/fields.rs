//! What a rule can read: a field of the report, a field of MediaInfo's, or a place in the file.

use roxmltree::Node;

use super::media_info::{self, MediaInfo};
use super::reading::Found;
use super::reported::{self, Reported};
use super::trace::Trace;
use super::track_type::TrackType;
use super::{Assignment, attribute, choose};
use crate::model::{Checksum, DateTime, FitsOutput, Verdict};
use crate::parse::xml_tree::error_at;
use crate::source::pass::{self, Order};
use crate::source::{Limits, Source};
use crate::tools::digest;
use crate::{Error, Fits};

const MD5: &str = "md5checksum";

#[derive(Debug)]
pub(super) enum Field {
    Reported(TrackType, String),
    MediaInfo(TrackType, String),
    /// A path in MediaTrace's tree.
    Trace(String),
}

impl Field {
    /// Letter case counts: MediaInfo's `Duration` is in seconds, and a track's `duration` in
    /// milliseconds.
    pub(super) fn read(rule: Node) -> Result<Self, Error> {
        let name = attribute(rule, "value")
            .ok_or_else(|| error_at(rule, "the rule names no field in its attribute 'value'"))?;
        let scope = attribute(rule, "scope").unwrap_or("mi");
        if choose(rule, "scope", scope, &[("mi", false), ("mmt", true)])? {
            return Ok(Self::Trace(name.to_owned()));
        }
        let kind = attribute(rule, "tracktype").unwrap_or("General");
        let kind = choose(rule, "tracktype", kind, &TrackType::NAMES)?;
        if reported::names(kind).contains(&name) {
            Ok(Self::Reported(kind, name.to_owned()))
        } else if kind.is_of_media_info() && media_info::knows(name) {
            Ok(Self::MediaInfo(kind, name.to_owned()))
        } else {
            let hint = hint(name);
            let cause = format!("the field '{name}' is unknown for the tracktype {kind}; {hint}");
            Err(error_at(rule, cause))
        }
    }

    pub(super) fn name(&self) -> &str {
        let (Self::Reported(_, name) | Self::MediaInfo(_, name) | Self::Trace(name)) = self;
        name
    }

    pub(super) fn track_type(&self) -> Option<TrackType> {
        match self {
            Self::Reported(kind, _) | Self::MediaInfo(kind, _) => Some(*kind),
            Self::Trace(_) => None,
        }
    }
}

/// The fields that a writer may have meant.
fn hint(name: &str) -> String {
    let is_alike = |known: &&str| known.eq_ignore_ascii_case(name);
    let of_report = TrackType::NAMES.into_iter().flat_map(|(_, kind)| {
        let alike = reported::names(kind).into_iter().find(is_alike);
        alike.map(|known| format!("{kind}/{known}"))
    });
    let of_media_info = media_info::names().find(is_alike);
    let of_media_info = of_media_info.map(|known| format!("MediaInfo's {known}"));
    match Vec::from_iter(of_report.chain(of_media_info)).join(", ") {
        alike if alike.is_empty() => "docs/policies.md lists the fields".to_owned(),
        alike => format!("perhaps one of these is meant: {alike}"),
    }
}

/// Examines the file, once for all rules. `is_read` tells which fields are wanted, so that costly
/// ones can be left out.
pub(super) fn examine(
    fits: &Fits,
    assignment: &Assignment,
    source: Source,
    is_read: &dyn Fn(&str) -> bool,
) -> Result<FitsOutput, Error> {
    let examine = |source: Source| fits.examine_source(assignment.file_name, source);
    let mut output = if is_read(MD5) && !fits.checksums().contains(&Checksum::Md5) {
        let (output, digest) = pass::together(source, examine, Order::Forwards, md5);
        let mut output = output?;
        output.file_info.md5_checksum.offer(digest?);
        output
    } else {
        examine(source)?
    };
    let info = &mut output.file_info;
    // The settings can exclude the file from their own digests.
    if is_read(MD5) && info.md5_checksum.value().is_none() {
        info.md5_checksum.offer(md5(source)?);
    }
    let path = std::path::absolute(assignment.path).ok();
    info.file_path
        .offer_text(path.map(|path| path.display().to_string()));
    let modified = assignment.path.metadata().and_then(|file| file.modified());
    info.fs_last_modified
        .offer(timestamp(modified).map(jiff::Timestamp::as_millisecond));
    Ok(output)
}

fn md5(source: Source) -> Result<Option<String>, Error> {
    let mut digests = digest::compute(source, &[Checksum::Md5]).map_err(Error::invalid)?;
    Ok(digests.pop())
}

fn timestamp(time: std::io::Result<std::time::SystemTime>) -> Option<jiff::Timestamp> {
    time.ok()?.try_into().ok()
}

pub(super) struct Facts<'a> {
    reported: Reported,
    media_info: MediaInfo<'a>,
    trace: Trace<'a>,
    verdict: Verdict,
}

impl<'a> Facts<'a> {
    pub(super) fn new(
        output: &'a FitsOutput,
        assignment: &Assignment,
        source: Source<'a>,
        limits: &'a Limits,
    ) -> Self {
        let created = assignment.path.metadata().and_then(|file| file.created());
        let created = timestamp(created).map(jiff::Timestamp::as_second);
        let media_info = MediaInfo::new(output, created.and_then(DateTime::from_unix_seconds));
        Self {
            reported: Reported::new(output),
            trace: Trace::new(media_info.format, source, limits),
            media_info,
            verdict: output.verdict(),
        }
    }

    /// Why a field with no value may have one after all.
    pub(super) fn doubt(&self) -> Option<&'static str> {
        match self.verdict {
            Verdict::Sound => None,
            Verdict::Damaged => Some("The file is damaged, so values may be missing."),
            Verdict::NotChecked => {
                Some("The file could not be read in full, so values may be missing.")
            }
        }
    }

    pub(super) fn read(&self, field: &Field) -> Found {
        match field {
            Field::Reported(kind, name) => self.reported.read(*kind, name),
            Field::MediaInfo(kind, name) => self.media_info.read(*kind, name),
            Field::Trace(path) => self.trace.read(path),
        }
    }
}
