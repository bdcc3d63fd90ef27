//! ZIP archives, and the documents that are packaged as one. Each entry is inflated once.

use std::collections::HashSet;

use super::describe_members;
use crate::formats::{self, Format};
use crate::model::{Depth, Identity, ToolOutput};
use crate::parse::container::Census;
use crate::parse::container::zip::{self, Archive, Entry, Layout};
use crate::parse::document::Protection;
use crate::parse::document::package::{Kind, Office, Package};
use crate::rank::Strength;
use crate::source::{Fault, Scan, general};
use crate::tool::{Input, Match};
use crate::tools::document::report;
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-zip",
    formats: &[&formats::ZIP],
    probe,
    describe,
};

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

fn probe(input: &Input) -> Option<Match> {
    if starts_archive(input.head()) || input.identified_as(&formats::ZIP) {
        return Some(Match::firm(&formats::ZIP));
    }
    // An archive can stand behind other bytes. Looking for its end is worth the read only in a
    // file that is nothing else.
    let is_unknown = input.is_unrecognised() && !input.is_text();
    let ends_the_file =
        is_unknown && Archive::open(input.source()).is_ok_and(|archive| archive.ends_the_file());
    ends_the_file.then(|| Match::new(&formats::ZIP, Strength::Stray))
}

fn describe(
    input: &Input,
    _: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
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
            scan.reached(Depth::Checksums);
            if thorough {
                verify(&archive, &package.into_unpacked(), scan);
            }
        }
        None => describe_archive(&archive, &layout, scan, output),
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
        Kind::IBooks | Kind::Xps | Kind::IWork => (&formats::ZIP, None),
    };
    // The version is the package's, which says nothing of a bare ZIP.
    report::identity(
        format,
        if format == &formats::ZIP {
            None
        } else {
            version
        },
    )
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

fn verify(archive: &Archive, unpacked: &HashSet<u64>, scan: &mut Scan) {
    for entry in archive
        .entries()
        .map_while(Result::ok)
        .filter(|entry| !unpacked.contains(&entry.offset))
    {
        let read = archive
            .content(&entry, scan)
            .and_then(|mut content| content.finish(scan));
        scan.keep(read);
    }
}

fn describe_archive(archive: &Archive, layout: &Layout, scan: &mut Scan, output: &mut ToolOutput) {
    let container = output.container();
    container.original_size.set(layout.size);
    container.compression_method.set(layout.method());
    if layout.encrypted {
        report::inhibitor(Protection::Password, &mut output.file_info);
    }
    // The archive has no content but its members, so theirs is the depth.
    scan.reached(Depth::Decoded);
    let mut census = Census::under_checksum();
    if is_wacz(archive) {
        output.identity = Some(formats::WACZ.identity());
        census.always_validate(is_web_archive);
    }
    for entry in archive.entries().map_while(Result::ok) {
        if entry.is_folder() && entry.size > 0 {
            census.pass_over(scan);
        }
        let is_no_file = entry.is_folder() || entry.is_link;
        let counted = match (is_no_file, layout.safe_to_unpack, scan.validate) {
            (true, true, true) => archive
                .content(&entry, scan)
                .and_then(|mut content| content.finish(scan)),
            (true, ..) => Ok(()),
            (false, false, _) => {
                let text = "Not checked: the archive is not safe to unpack. Its report says why.";
                let why = general::UNSUPPORTED.at(entry.offset, text);
                census.add_unread(&entry.name, entry.size, &why, scan);
                Ok(())
            }
            (false, true, false) => count_start(archive, &entry, &mut census, scan),
            (false, true, true) => count_whole(archive, &entry, &mut census, scan),
        };
        scan.keep(counted);
    }
    describe_members(census, output);
}

/// Web Archive Collection Zipped: a data package with WARC files in its folder `archive`.
fn is_wacz(archive: &Archive) -> bool {
    let names = || {
        archive
            .entries()
            .map_while(Result::ok)
            .map(|entry| entry.name)
    };
    names().any(|name| name == "datapackage.json") && names().any(|name| is_web_archive(&name))
}

fn is_web_archive(name: &str) -> bool {
    let unpacked = name.strip_suffix(".gz").unwrap_or(name);
    name.starts_with("archive/") && unpacked.ends_with(".warc")
}

fn count_start(
    archive: &Archive,
    entry: &Entry,
    census: &mut Census,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let start = archive
        .read_start(entry, IDENTIFIED_START, scan)
        .inspect_err(|why| census.add_unread(&entry.name, entry.size, why, scan))?;
    census.add(&entry.name, entry.size, (&*start).into(), scan);
    Ok(())
}

fn count_whole(
    archive: &Archive,
    entry: &Entry,
    census: &mut Census,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let mut content = archive
        .content(entry, scan)
        .inspect_err(|why| census.add_unread(&entry.name, entry.size, why, scan))?;
    if let Some(stored) = content.stored() {
        let checked = content.finish(scan);
        census.add_checked(
            &entry.name,
            entry.size,
            stored,
            checked.as_ref().err(),
            scan,
        );
        return checked;
    }
    let most = content.past_the_end();
    census
        .add_packed(&entry.name, Some(entry.size), &mut content, most, scan)
        .map(drop)
}
