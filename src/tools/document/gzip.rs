//! gzip files. Where the content is a tar archive, its files are the entries.

use super::census::Census;
use crate::formats;
use crate::model::ToolOutput;
use crate::parse::container::gzip::{self, Header, Members};
use crate::parse::container::{Excerpt, Feed, tar};
use crate::source::{Fault, Scan};
use crate::tool::Input;
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool::new("fits-gzip", accepts, describe);

fn accepts(input: &Input) -> bool {
    input.head().starts_with(gzip::SIGNATURE) || input.claims(&formats::GZIP)
}

fn describe(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    output.identity = input
        .head()
        .starts_with(gzip::SIGNATURE)
        .then(|| formats::GZIP.identity());
    let header = Header::read(input.source(), 0)?;
    output.file_info.last_modified.offer(header.modified);
    output.file_info.creating_os.offer(header.system);
    output.container().compression_method.set("deflate");
    // Nothing says what is inside, or how much, short of inflating all of it.
    if !scan.validate {
        return Ok(Checked::Fully);
    }
    let mut census = Census::new(input);
    let counted = count(input, &header, &mut census, scan);
    // Past a limit the figures would describe only the start.
    if counted.as_ref().err().is_none_or(Fault::is_damage) {
        census.report(scan, output);
    }
    counted.map(|()| Checked::Fully)
}

fn count(
    input: &Input,
    header: &Header,
    census: &mut Census,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let mut first = [0; tar::BLOCK];
    let (first_len, _) =
        scan.aside(|scan| Members::new(input.source(), header).fill_all(&mut first, scan));
    let mut members = Members::new(input.source(), header);
    if first_len == Some(tar::BLOCK) && tar::is_header(&first) {
        let walked = tar::walk(&mut members, scan, &mut |file| census.add_tar_file(file));
        // The CRC comes last, wherever the archive inside has stopped.
        let rest = members.skip(u64::MAX, scan);
        scan.keep(rest);
        return walked;
    }
    let mut excerpt = Excerpt::default();
    let read = excerpt.read(&mut members, u64::MAX, scan);
    let name = header
        .name
        .as_deref()
        .or(input.name().rsplit_once('.').map(|(stem, _)| stem))
        .unwrap_or_default();
    let content = excerpt.source();
    census.add(
        name,
        content.len(),
        (read.is_ok() || !content.is_empty()).then_some(content),
    );
    read
}
