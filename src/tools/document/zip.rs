//! ZIP archives, and the documents that are packaged as one. Each entry is inflated once.

use std::collections::HashSet;

use super::census::Census;
use super::report;
use crate::formats::{self, Format};
use crate::model::{Identity, ToolOutput};
use crate::parse::container::Excerpt;
use crate::parse::container::zip::{self, Archive, Entry, Layout};
use crate::parse::document::Protection;
use crate::parse::document::package::{Kind, Office, Package};
use crate::source::{Fault, Scan, general};
use crate::tool::Input;
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool::new("fits-zip", accepts, describe);

/// Without validation, an entry is identified by so much of its start.
const IDENTIFIED_START: usize = 64 << 10;

fn starts_split_archive(head: &[u8]) -> bool {
    head.strip_prefix(zip::DESCRIPTOR_SIGNATURE)
        .is_some_and(|rest| rest.starts_with(zip::LOCAL_SIGNATURE))
}

fn starts_archive(head: &[u8]) -> bool {
    head.starts_with(zip::LOCAL_SIGNATURE)
        || head.starts_with(zip::END_SIGNATURE)
        || starts_split_archive(head)
}

fn accepts(input: &Input) -> bool {
    starts_archive(input.head())
        || input.identified_as(&formats::ZIP)
        || input.claims_case_of(&formats::ZIP)
        || (input.is_unidentified()
            && Archive::open(input.source()).is_ok_and(|archive| archive.ends_the_file()))
}

fn describe(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    let opened = Archive::open(input.source());
    let has_end = opened
        .as_ref()
        .err()
        .is_none_or(|fault| fault.code == &general::UNSUPPORTED);
    output.identity = (has_end || starts_archive(input.head())).then(|| formats::ZIP.identity());
    let archive = match opened {
        Ok(archive) => archive,
        Err(_) if starts_split_archive(input.head()) => {
            return Err(general::UNSUPPORTED.at(
                0,
                "Not checked: this is the first part of a split archive. Join the parts first.",
            ));
        }
        Err(fault) if output.identity.is_none() || !fault.is_damage() => return Err(fault),
        Err(fault) => {
            scan.report(fault);
            Archive::salvage(input.source())
        }
    };
    let layout = archive.survey(scan)?;
    let thorough = scan.validate && layout.safe_to_unpack;
    match Package::open(archive, thorough, scan)? {
        Some(mut package) => {
            report::document(output, |properties| {
                properties.protect(if layout.encrypted {
                    Protection::Password
                } else {
                    Protection::Unknown
                });
                package.read(properties, scan);
            });
            output.identity = identity(&package);
            if thorough {
                verify(&archive, &package.into_verified(), scan);
            }
        }
        None => describe_archive(input, &archive, &layout, scan, output),
    }
    Ok(Checked::Fully)
}

fn identity(package: &Package) -> Option<Identity> {
    const SINCE_2007: Option<&str> = Some("2007 onwards");
    let (format, version) = match &package.kind {
        Kind::Ooxml(Office::Word) => (&formats::DOCX, SINCE_2007),
        Kind::Ooxml(Office::WordWithMacros) => (&formats::DOCM, SINCE_2007),
        Kind::Ooxml(Office::Excel) => (&formats::XLSX, SINCE_2007),
        Kind::Ooxml(Office::PowerPoint) => (&formats::PPTX, SINCE_2007),
        Kind::Ooxml(Office::Visio) => (&formats::OOXML, None),
        Kind::OpenDocument(media_type) => {
            (opendocument_format(media_type), package.version.as_deref())
        }
        Kind::Epub => (&formats::EPUB, package.version.as_deref()),
        Kind::IBooks => (&formats::ZIP, None),
    };
    report::identity(format, version.filter(|_| format != &formats::ZIP))
}

/// A template has the media type of its documents, with an ending.
fn opendocument_format(media_type: &str) -> &'static Format {
    let known = [
        &formats::ODM,
        &formats::ODT,
        &formats::ODS,
        &formats::ODP,
        &formats::ODG,
        &formats::ODF,
    ];
    let general = if media_type.contains("opendocument") {
        &formats::OPENDOCUMENT
    } else {
        &formats::ZIP
    };
    known
        .into_iter()
        .find(|format| media_type.starts_with(format.mime_type))
        .unwrap_or(general)
}

fn verify(archive: &Archive, verified: &HashSet<u64>, scan: &mut Scan) {
    for entry in archive
        .entries()
        .map_while(Result::ok)
        .filter(|entry| !verified.contains(&entry.offset))
    {
        let read = archive
            .content(&entry, scan)
            .and_then(|mut content| content.finish(scan));
        scan.keep(read);
    }
}

fn describe_archive(
    input: &Input,
    archive: &Archive,
    layout: &Layout,
    scan: &mut Scan,
    output: &mut ToolOutput,
) {
    let container = output.container();
    container.original_size.set(layout.size);
    container.compression_method.set(layout.method());
    if layout.encrypted {
        report::inhibitor(Protection::Password, &mut output.file_info);
    }
    let (mut census, mut excerpt) = (Census::new(input), Excerpt::default());
    for entry in archive.entries().map_while(Result::ok) {
        if !layout.safe_to_unpack {
            census.add_unless_folder(&entry, None);
        } else if scan.validate {
            let read = count_whole(archive, &entry, &mut excerpt, &mut census, scan);
            scan.keep(read);
        } else {
            let start = archive.read_start(&entry, IDENTIFIED_START, scan);
            census.add_unless_folder(&entry, scan.keep(start).as_deref().map(Into::into));
        }
    }
    census.report(scan, output);
}

fn count_whole(
    archive: &Archive,
    entry: &Entry,
    excerpt: &mut Excerpt,
    census: &mut Census,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let mut content = archive
        .content(entry, scan)
        .inspect_err(|_| census.add_unless_folder(entry, None))?;
    if let Some(stored) = content.stored() {
        census.add_unless_folder(entry, Some(stored));
        return content.finish(scan);
    }
    // One byte more than is due, so that the end is met.
    let most = content.most_bytes().saturating_add(1);
    let read = excerpt.read(&mut content, most, scan);
    census.add_unless_folder(entry, Some(excerpt.source()));
    read
}
