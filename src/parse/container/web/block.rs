//! The content of one record: its digests are computed, and the file in it is handed on, as it
//! passes.

use super::Crawl;
use super::digest::Digest;
use super::http::{self, Head};
use crate::parse::container::Lookahead;
use crate::source::{Code, Fault, Feed, Scan};

/// Longer lines of an HTTP message are read in pieces.
const LONGEST_LINE: u64 = 1 << 20;

/// What a record's header says of its block.
#[derive(Default)]
pub(super) struct Description<'a> {
    pub len: u64,
    pub uri: &'a str,
    pub media_type: String,
    pub content: Content,
    /// Whether the block has all that was fetched.
    pub is_whole: bool,
    pub block_digest: Option<&'a str>,
    pub payload_digest: Option<&'a str>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Content {
    /// An HTTP request.
    Request,
    /// What a server answered: an HTTP response if it starts as one.
    Response,
    /// A file with no protocol round it.
    File,
    /// Something about the crawl, or a piece of another record.
    #[default]
    Other,
}

/// Whether the digests match, where there are any to go by.
pub(super) struct Matches {
    pub block: Option<bool>,
    pub payload: Option<bool>,
    /// Whether the payload is all of the block.
    pub is_all_payload: bool,
}

/// Reads a block to its end. `cut` is the code for an archive that ends first.
pub(super) fn read(
    input: &mut Lookahead,
    description: &Description,
    cut: &'static Code,
    crawl: &mut Crawl,
    scan: &mut Scan,
) -> Result<Matches, Fault> {
    let digest = |labelled: Option<&str>| Digest::parse(labelled?).ok();
    let mut block = Block {
        input,
        left: description.len,
        cut,
        digest: digest(description.block_digest),
        body_digest: None,
    };
    let head = match description.content {
        Content::Request => Some(block.http_head(scan)?),
        Content::Response if block.peek(scan).starts_with(b"HTTP/") => Some(block.http_head(scan)?),
        _ => None,
    };
    // Browsers hand their recorders a body without chunks, under a head that still announces them.
    let is_chunked = head.as_ref().is_some_and(|head| head.is_chunked)
        && http::chunk_size(block.peek(scan)).is_some();
    // The standard digests the body without its chunks. Heritrix, wget and warcio leave them in.
    block.body_digest = digest(description.payload_digest);
    let mut payload = Payload {
        block,
        chunk_left: None,
        digest: None,
        has_ended: false,
    };
    if is_chunked {
        payload.chunk_left = Some(0);
        payload.digest = digest(description.payload_digest);
    }
    if matches!(description.content, Content::Response | Content::File) {
        add_capture(&mut payload, description, head.as_ref(), crawl, scan)?;
    }
    payload.skip(payload.block.left, scan)?;
    let mut block = payload.block;
    block.skip(block.left, scan)?;

    let either = [block.body_digest, payload.digest].into_iter().flatten();
    let mut payload = either.map(Digest::matches).max();
    if head.as_ref().is_some_and(Head::is_interim) {
        // Writers differ on which head the payload follows.
        payload = None;
    }
    Ok(Matches {
        block: block.digest.map(Digest::matches),
        payload,
        is_all_payload: head.is_none(),
    })
}

fn add_capture(
    payload: &mut Payload,
    description: &Description,
    head: Option<&Head>,
    crawl: &mut Crawl,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let media_type = head.map_or(&description.media_type, |head| &head.media_type);
    crawl.media_types.add(media_type);
    let most = payload.block.left;
    if description.is_whole && most > 0 && head.is_none_or(Head::delivers_file) {
        let extension = head.map_or("", |head| head.coding_extension);
        let name = format!("{}{extension}", description.uri);
        crawl.census.add_packed(&name, None, payload, most, scan)?;
    }
    Ok(())
}

struct Block<'a, 'b> {
    input: &'a mut Lookahead<'b>,
    left: u64,
    cut: &'static Code,
    digest: Option<Digest>,
    /// Of what follows the HTTP head.
    body_digest: Option<Digest>,
}

impl Block<'_, '_> {
    /// Enough to see how a head or a chunk begins.
    fn peek(&mut self, scan: &mut Scan) -> &[u8] {
        let wanted = self.left.min(256) as usize;
        let next = self.input.peek(wanted, scan);
        &next[..next.len().min(wanted)]
    }

    fn line(&mut self, scan: &mut Scan) -> Result<Vec<u8>, Fault> {
        scan.work(1, self.offset())?;
        let most = self.left.min(LONGEST_LINE) as usize;
        let line = self.input.line(most, scan)?;
        self.pass(&line)?;
        Ok(line)
    }

    fn http_head(&mut self, scan: &mut Scan) -> Result<Head, Fault> {
        let mut head = Head::from_first_line(&self.line(scan)?);
        loop {
            match &self.line(scan)?[..] {
                b"" | b"\n" | b"\r\n" => return Ok(head),
                line => head.read_field(line),
            }
        }
    }

    fn pass(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        if bytes.is_empty() && self.left > 0 {
            let text = format!(
                "The archive is cut short: its last record lacks {} bytes.",
                self.left
            );
            return Err(self.cut.at(self.offset(), text));
        }
        self.left -= bytes.len() as u64;
        for digest in self.digest.iter_mut().chain(&mut self.body_digest) {
            digest.update(bytes);
        }
        Ok(())
    }
}

impl Feed for Block<'_, '_> {
    fn fill(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        let wanted = self.left.min(out.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let count = self.input.fill(&mut out[..wanted], scan)?;
        self.pass(&out[..count]).map(|()| count)
    }

    fn offset(&self) -> u64 {
        self.input.offset()
    }
}

/// The rest of a block, without the framing of its chunks.
struct Payload<'a, 'b> {
    block: Block<'a, 'b>,
    /// `None` if there are no chunks.
    chunk_left: Option<u64>,
    digest: Option<Digest>,
    has_ended: bool,
}

impl Payload<'_, '_> {
    /// Zero at the last chunk, and where the server broke off.
    fn next_chunk(&mut self, scan: &mut Scan) -> Result<u64, Fault> {
        let mut line = self.block.line(scan)?;
        if line.trim_ascii().is_empty() {
            line = self.block.line(scan)?;
        }
        Ok(http::chunk_size(&line).unwrap_or(0))
    }
}

impl Feed for Payload<'_, '_> {
    fn fill(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        let left = match self.chunk_left {
            None => return self.block.fill(out, scan),
            Some(0) if !self.has_ended => self.next_chunk(scan)?,
            Some(left) => left,
        };
        self.has_ended = left == 0;
        let wanted = left.min(out.len() as u64) as usize;
        let count = self.block.fill(&mut out[..wanted], scan)?;
        self.chunk_left = Some(left - count as u64);
        if let Some(digest) = &mut self.digest {
            digest.update(&out[..count]);
        }
        Ok(count)
    }

    fn offset(&self) -> u64 {
        self.block.offset()
    }
}
