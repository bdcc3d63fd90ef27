//! OLE2 compound files, and the Office documents inside them.

use crate::formats::{self, Format};
use crate::model::ToolOutput;
use crate::parse::container::ole2::{self, CompoundFile};
use crate::parse::document::binary::{self, excel, powerpoint, publisher, summary, word};
use crate::parse::document::{Properties, Protection, wordperfect};
use crate::parse::mail::outlook;
use crate::source::{Fault, Scan, general};
use crate::tool::{Input, Match};
use crate::tools::document::report;
use crate::tools::{Checked, FormatTool, mail};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-ole2",
    formats: &[&formats::OLE2, &formats::DOC, &formats::XLS, &formats::PPT],
    probe,
    describe,
};

const HEADER_LEN: usize = 512;
/// Every stream starts at a multiple of this.
const SHORT_SECTOR_LEN: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Word,
    Excel,
    PowerPoint,
    /// With its version, whose records were never published.
    EarlyPowerPoint(&'static str),
    WordPerfect,
    Outlook,
    /// An encrypted Office Open XML package.
    Package,
    Other,
}

impl Content {
    fn of(file: &CompoundFile, scan: &mut Scan) -> Self {
        let has = |name| file.find(name).is_some();
        match () {
            _ if has("EncryptedPackage") => Self::Package,
            _ if has(word::STREAM) => Self::Word,
            _ if excel::stream(file).is_some() => Self::Excel,
            _ if has("PP40") => Self::EarlyPowerPoint("4.x"),
            _ if has(powerpoint::STREAM) && has("Header") => Self::EarlyPowerPoint("95"),
            _ if has(powerpoint::STREAM) => Self::PowerPoint,
            _ if outlook::is_message(file) => Self::Outlook,
            _ if wordperfect::embedded(file, scan).is_some() => Self::WordPerfect,
            _ => Self::Other,
        }
    }

    /// The directory is often written last, and is lost with the end of the file; the main stream
    /// is written first.
    fn of_remains(head: &[u8]) -> Self {
        let starting = |sector: &[u8]| match () {
            _ if matches!(sector, [0xEC | 0xDC, 0xA5, ..])
                && word::Version::of(sector).is_some() =>
            {
                Some(Self::Word)
            }
            _ if excel::version(sector).is_some_and(|version| version >= 5) => Some(Self::Excel),
            _ => powerpoint::starts_stream(sector).then_some(Self::PowerPoint),
        };
        head.get(HEADER_LEN..)
            .unwrap_or_default()
            .chunks(SHORT_SECTOR_LEN)
            .find_map(starting)
            .unwrap_or(Self::Other)
    }

    fn format(self) -> &'static Format {
        match self {
            Self::Word => &formats::DOC,
            Self::Excel => &formats::XLS,
            Self::PowerPoint | Self::EarlyPowerPoint(_) => &formats::PPT,
            Self::WordPerfect => &formats::WORDPERFECT,
            Self::Outlook => &formats::MSG,
            Self::Package | Self::Other => &formats::OLE2,
        }
    }
}

fn probe(input: &Input) -> Option<Match> {
    Match::when(input.head().starts_with(ole2::SIGNATURE), &formats::OLE2)
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    if !found.is_claim {
        output.identity = Some(Content::of_remains(input.head()).format().identity());
    }
    let file = CompoundFile::open(input.source(), scan)?;
    let content = Content::of(&file, scan);
    if content != Content::Other || !scan.is_damaged() {
        output.identity = Some(content.format().identity());
    }
    if scan.validate {
        let checked = file.check(scan);
        scan.keep(checked);
    }
    if content == Content::Outlook {
        return mail::describe_outlook(&file, scan, output);
    }
    if content == Content::Other {
        describe_other(&file, scan, output);
        return Ok(Checked::Fully);
    }
    let mut version = None;
    let read = report::document(output, |properties| {
        summary::read(&file, properties, scan);
        read_content(&file, content, &mut version, properties, scan)
    });
    output.identity = report::identity(content.format(), version);
    read.map(|()| {
        if content == Content::WordPerfect {
            Checked::Nothing
        } else {
            Checked::Fully
        }
    })
}

/// Other applications give the summary's counts meanings of their own, and their files need not be
/// documents.
fn describe_other(file: &CompoundFile, scan: &mut Scan, output: &mut ToolOutput) {
    let mut properties = Properties::default();
    summary::read(file, &mut properties, scan);
    let is_publication = publisher::is_publication(file, scan);
    if is_publication {
        publisher::read(file, &mut properties, scan);
    }
    report::file_info(&properties, &mut output.file_info);
    if is_publication {
        return report::metadata(properties, output);
    }
    let Properties {
        title,
        author,
        subject,
        description,
        ..
    } = properties;
    if title.0.is_some() || author.0.is_some() {
        report::metadata(
            Properties {
                title,
                author,
                subject,
                description,
                ..Properties::default()
            },
            output,
        );
    }
}

fn read_content(
    file: &CompoundFile,
    content: Content,
    version: &mut Option<&str>,
    properties: &mut Properties,
    scan: &mut Scan,
) -> Result<(), Fault> {
    // Under rights management, the usual streams hold only a notice ([MS-OFFCRYPTO] 2.2).
    if let Some(entry) = file.find("\tDRMContent").or(file.find("EncryptedPackage")) {
        properties.protect(if file.find("EncryptionInfo").is_some() {
            Protection::Password
        } else {
            Protection::Rights
        });
        return Err(binary::encrypted(entry.offset));
    }
    match (content, excel::stream(file)) {
        (Content::Word, _) => word::read(file, version, properties, scan),
        (Content::Excel, Some(entry)) => {
            let stream = file.stream(entry, u64::MAX, scan);
            *version = excel::version(&stream.source().up_to(0, SHORT_SECTOR_LEN)?)
                .map(excel::version_name);
            properties.has.embedded_resources |= file
                .entries()
                .iter()
                .any(|entry| entry.name.starts_with("MBD"));
            excel::read(
                stream.source(),
                &|position| stream.file_offset(position),
                properties,
                scan,
            )
        }
        (Content::WordPerfect, _) => wordperfect::embedded(file, scan)
            .map_or(Ok(()), |(prefix, stream)| {
                prefix.read(stream.source(), properties, scan)
            }),
        (Content::EarlyPowerPoint(name), _) => {
            *version = Some(name);
            let text = format!(
                "The file was checked as an OLE2 compound file; the records of PowerPoint {name} were not read."
            );
            scan.report(general::CARRIER_ONLY.at(0, text));
            Ok(())
        }
        _ => {
            *version = Some("97-2003");
            powerpoint::read(file, properties, scan)
        }
    }
}
