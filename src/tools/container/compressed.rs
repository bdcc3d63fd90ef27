//! bzip2, xz, LZMA and Zstandard files.

use super::carrier;
use crate::formats;
use crate::model::ToolOutput;
use crate::parse::container::codec::streams::{self, Compressor, Streams};
use crate::parse::container::codec::{blocks, lzma, zstd};
use crate::rank::Strength;
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const BZIP2_TOOL: FormatTool = FormatTool {
    name: "fits-bzip2",
    formats: &[&formats::BZIP2],
    probe: |input| {
        let is_bzip2 = blocks::is_bzip2(input.head()) || input.identified_as(&formats::BZIP2);
        Match::when(is_bzip2, &formats::BZIP2)
    },
    describe,
};

pub(super) const XZ_TOOL: FormatTool = FormatTool {
    name: "fits-xz",
    formats: &[&formats::XZ, &formats::LZMA],
    probe: probe_xz,
    describe,
};

pub(super) const ZSTD_TOOL: FormatTool = FormatTool {
    name: "fits-zstd",
    formats: &[&formats::ZSTD],
    probe: |input| Match::when(zstd::is_zstd(input.head(), input.source()), &formats::ZSTD),
    describe,
};

fn probe_xz(input: &Input) -> Option<Match> {
    let head = input.head();
    if head.starts_with(lzma::XZ_SIGNATURE) {
        return Some(Match::firm(&formats::XZ));
    }
    let is_lzma = lzma::is_lzma_header(head)
        && (head[0] == lzma::USUAL_PROPERTIES || input.is_named(&formats::LZMA));
    is_lzma.then(|| Match::new(&formats::LZMA, Strength::Likely))
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let compressor: &Compressor = match found.format {
        format if format == &formats::BZIP2 => &streams::BZIP2,
        format if format == &formats::XZ => &streams::XZ,
        format if format == &formats::LZMA => &streams::LZMA,
        _ => &streams::ZSTD,
    };
    output.container().compression_method.set(compressor.name);
    let mut streams = Streams::new(compressor, input.source(), scan);
    let checked = carrier::describe(input, None, &mut streams, scan, output)?;
    if scan.validate && !scan.is_damaged() {
        // An LZMA file with an unusual header shows what it is only by unpacking.
        output.identity = Some(found.format.identity());
    }
    Ok(checked)
}
