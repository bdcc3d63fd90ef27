//! ARC, the Internet Archive's format before WARC: each record is one line of header, and a block.

use super::block::{self, Content, Description};
use super::warc::STEPS_PER_RECORD;
use super::{Crawl, essence, number, scheme};
use crate::parse::container::Lookahead;
use crate::source::{Fault, Feed, Scan, codes};

codes! {
    CUT: Malformed(Lost) "arc.cut" "The web archive ends inside a record.";
    BAD_RECORD: Malformed(Lost) "arc.bad-record" "No record starts where one is due. What follows cannot be reached.";
}

/// The first record describes the file itself.
const SIGNATURE: &str = "filedesc://";
const LONGEST_HEADER: usize = 1 << 20;

pub(crate) fn is_start(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE.as_bytes())
}

/// The first block opens with the version and a minor number: `1 0 Alexa Internet`.
pub(crate) fn version(start: &[u8]) -> Option<String> {
    let line = String::from_utf8_lossy(start.split(|byte| *byte == b'\n').nth(1)?);
    let mut numbers = line.split(' ').map(number);
    Some(format!("{}.{}", numbers.next()??, numbers.next()??))
}

pub(crate) fn walk(input: &mut Lookahead, crawl: &mut Crawl, scan: &mut Scan) -> Result<(), Fault> {
    crawl.is_under_digests = false;
    for number in 1u64.. {
        let offset = input.offset();
        scan.work(STEPS_PER_RECORD, offset)?;
        let line = input.line(LONGEST_HEADER, scan)?;
        if !line.ends_with(b"\n") && input.is_at_end(scan)? {
            let text = format!("The archive is cut short inside the header of record {number}.");
            return Err(CUT.at(offset, text));
        }
        let line = String::from_utf8_lossy(&line);
        let description = describe(&line).ok_or_else(|| {
            let text = format!(
                "The header of record {number} is corrupt, or the record before it states a wrong \
                length. The rest cannot be reached."
            );
            BAD_RECORD.at(offset, text)
        })?;
        crawl.record_types.add(match description.content {
            Content::Other => "filedesc",
            _ => "response",
        });
        block::read(input, &description, &CUT, crawl, scan)?;
        // Writers differ on whether the length of the first block counts its closing blank line.
        while input.accept(b"\n", scan) {}
        if input.is_at_end(scan)? {
            break;
        }
    }
    Ok(())
}

/// A header is the URL, the IP address, the date and the media type, five more words in version 2,
/// and the length. Old crawlers left spaces in URLs and media types, so the date is looked for.
fn describe(line: &str) -> Option<Description<'_>> {
    let is_date = |word: &str| (8..=18).contains(&word.len()) && number(word).is_some();
    let (rest, len) = line.trim_end().rsplit_once(' ')?;
    let words: Vec<&str> = rest.split(' ').collect();
    let date = (2..words.len()).find(|index| is_date(words[*index]))?;
    let uri = words[0];
    scheme(uri)?;
    Some(Description {
        len: number(len)?,
        uri,
        media_type: essence(words.get(date + 1).unwrap_or(&"")),
        content: if uri.starts_with(SIGNATURE) {
            Content::Other
        } else {
            Content::Response
        },
        is_whole: true,
        ..Description::default()
    })
}
