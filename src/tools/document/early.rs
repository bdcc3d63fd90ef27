//! Word and Excel from before OLE2, whose files are the bare document.

use super::report;
use crate::formats::{self, Format};
use crate::model::ToolOutput;
use crate::parse::document::binary::early_word::Header;
use crate::parse::document::binary::excel::{self, Kind, Opening};
use crate::parse::document::binary::word::{self, Version};
use crate::rank::Strength;
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const WORD: FormatTool = FormatTool {
    name: "fits-early-word",
    formats: &[&formats::DOC],
    probe: probe_word,
    describe: describe_word,
};
pub(super) const EXCEL: FormatTool = FormatTool {
    name: "fits-early-excel",
    formats: &[
        &formats::XLS,
        &formats::EXCEL_CHART,
        &formats::EXCEL_MACROS,
        &formats::EXCEL_WORKSPACE,
    ],
    probe: probe_excel,
    describe: describe_excel,
};

fn probe_word(input: &Input) -> Option<Match> {
    let is_for_windows = Version::of(input.head()).is_some_and(|version| version <= Version::Word2);
    Match::when(
        is_for_windows || Header::parse(input.head()).is_some(),
        &formats::DOC,
    )
}

fn describe_word(
    input: &Input,
    _: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    match Header::parse(input.head()) {
        Some(header) => {
            // Word for DOS shares its header with Windows Write, so only a registry can name it.
            output.identity = header
                .mac_version
                .and_then(|version| report::identity(&formats::DOC, Some(version)));
            header.check_len(input.source())?;
        }
        None => {
            output.identity =
                report::identity(&formats::DOC, Version::of(input.head()).map(Version::name));
            report::document(output, |properties| {
                word::read_bare(input.source(), properties, scan)
            })?;
        }
    }
    Ok(Checked::Nothing)
}

/// The first record is a few small numbers, which other formats can have too.
fn probe_excel(input: &Input) -> Option<Match> {
    let (format, _) = excel_format(input.head())?;
    Some(Match::new(format, Strength::Likely))
}

/// With the version, as PRONOM spells it.
fn excel_format(head: &[u8]) -> Option<(&'static Format, &'static str)> {
    let Opening { version, kind } = Opening::parse(head)?;
    let format = match kind {
        Kind::Unknown => return None,
        Kind::Chart if version <= 4 => &formats::EXCEL_CHART,
        Kind::Macros if version <= 4 => &formats::EXCEL_MACROS,
        Kind::Workspace => &formats::EXCEL_WORKSPACE,
        _ => return Some((&formats::XLS, excel::version_name(version))),
    };
    let version = match version {
        2 => "2.x",
        3 => "3.0",
        4 => "4.0",
        _ => excel::version_name(version),
    };
    Some((format, version))
}

fn describe_excel(
    input: &Input,
    _: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    if let Some((format, version)) = excel_format(input.head()) {
        output.identity = report::identity(format, Some(version));
    }
    report::document(output, |properties| {
        excel::read(input.source(), &|position| position, properties, scan)
    })?;
    Ok(Checked::Fully)
}
