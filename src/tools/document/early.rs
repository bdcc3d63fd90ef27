//! Word and Excel from before OLE2, whose files are the bare document.

use super::report;
use crate::formats;
use crate::model::ToolOutput;
use crate::parse::document::binary::early_word::Header;
use crate::parse::document::binary::excel;
use crate::parse::document::binary::word::{self, Version};
use crate::source::{Fault, Scan};
use crate::tool::Input;
use crate::tools::{Checked, FormatTool};

pub(super) const WORD: FormatTool = FormatTool::new("fits-early-word", accepts_word, describe_word);
pub(super) const EXCEL: FormatTool =
    FormatTool::new("fits-early-excel", accepts_excel, describe_excel);

fn windows_version(input: &Input) -> Option<Version> {
    Version::of(input.head()).filter(|version| *version <= Version::Word2)
}

fn accepts_word(input: &Input) -> bool {
    windows_version(input).is_some() || Header::parse(input.head()).is_some()
}

fn describe_word(
    input: &Input,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    match Header::parse(input.head()) {
        Some(header) => {
            output.identity = header
                .mac_version
                .and_then(|version| report::identity(&formats::DOC, Some(version)));
            header.check_len(input.source())?;
        }
        None => {
            output.identity =
                report::identity(&formats::DOC, windows_version(input).map(Version::name));
            report::document(output, |properties| {
                word::read_bare(input.source(), properties, scan)
            })?;
        }
    }
    Ok(Checked::Nothing)
}

fn accepts_excel(input: &Input) -> bool {
    let is_unclaimed = !input
        .identities()
        .iter()
        .any(|identity| identity.is_from_content());
    excel::version(input.head()).is_some() && (is_unclaimed || input.identified_as(&formats::XLS))
}

fn describe_excel(
    input: &Input,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    output.identity = report::identity(
        &formats::XLS,
        excel::version(input.head()).map(excel::version_name),
    );
    report::document(output, |properties| {
        excel::read(input.source(), &|position| position, properties, scan)
    })?;
    Ok(Checked::Fully)
}
