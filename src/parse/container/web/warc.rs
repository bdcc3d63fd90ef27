//! WARC (ISO 28500) 1.0 and 1.1, and the drafts 0.17 and 0.18: records of named fields and a block.

use super::block::{self, Content, Description, Matches};
use super::digest::Digest;
use super::fields::{self, Fields};
use super::{Crawl, essence, number, quoted};
use crate::parse::container::Lookahead;
use crate::source::{Code, Fault, Feed, Scan, codes, general};

codes! {
    CUT: Malformed(Lost) "warc.cut" "The web archive ends inside a record.";
    BAD_RECORD: Malformed(Lost) "warc.bad-record" "No record starts where one is due, or a record states no length. What follows cannot be reached.";
    BAD_LINE_ENDS: Invalid(Rule) "warc.bad-line-ends" "A record's lines do not end in CR LF, or it is not closed by exactly two line ends.";
    MISSING_FIELD: Invalid(Rule) "warc.missing-field" "A record lacks a field that its type requires.";
    FORBIDDEN_FIELD: Invalid(Rule) "warc.forbidden-field" "A record repeats a field, or has one that its type forbids.";
    BAD_FIELD: Invalid(Rule) "warc.bad-field" "A line of a record's header is not a field, or a field's value has the wrong form.";
    WRONG_DIGEST: Invalid(Lost) "warc.wrong-digest" "A record's content does not match its digest: it has changed since it was written.";
    WRONG_PAYLOAD_DIGEST: Invalid(Rule) "warc.wrong-payload-digest" "A record's payload digest is wrong, though its block digest shows that the content is unchanged.";
    UNKNOWN_DIGEST: Warning "warc.unknown-digest" "A digest was made by an algorithm that is not supported, and was not checked.";
    IRREGULAR: Warning "warc.irregular" "A record departs from the standard in a way that readers put up with.";
}

const VERSIONS: [&str; 4] = ["0.17", "0.18", "1.0", "1.1"];
const LONGEST_VERSION_LINE: usize = 16;
/// What reading a record and identifying its payload cost, so that tiny ones are not free.
pub(super) const STEPS_PER_RECORD: u64 = 20;

/// The version in the line that `bytes` start with, if that line opens a record.
pub(crate) fn version(bytes: &[u8]) -> Option<&str> {
    let start = &bytes[..bytes.len().min(LONGEST_VERSION_LINE)];
    let line = str::from_utf8(&start[..memchr::memchr(b'\n', start)?]).ok()?;
    let (name, version) = line.trim_end().split_once('/')?;
    let (major, minor) = version.split_once('.')?;
    let is_version = number(major).and(number(minor)).is_some();
    (name.eq_ignore_ascii_case("WARC") && is_version).then_some(version)
}

pub(crate) fn walk(input: &mut Lookahead, crawl: &mut Crawl, scan: &mut Scan) -> Result<(), Fault> {
    for number in 1.. {
        scan.work(STEPS_PER_RECORD, input.offset())?;
        let mut record = Record {
            number,
            offset: input.offset(),
            fields: Fields::default(),
            has_bare_line_feed: false,
        };
        record.read(input, crawl, scan)?;
        if input.is_at_end(scan)? {
            break;
        }
    }
    Ok(())
}

struct Record {
    /// From 1.
    number: u64,
    offset: u64,
    fields: Fields,
    has_bare_line_feed: bool,
}

impl Record {
    fn read(
        &mut self,
        input: &mut Lookahead,
        crawl: &mut Crawl,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let version = self.read_version(input, scan)?;
        self.read_fields(input, scan)?;
        for (code, what) in self.fields.flaws(version == "1.1") {
            scan.report(self.fault(code, &what));
        }
        let kind = self.fields.kind();
        crawl.record_types.add(&kind);
        let description = self.describe_block(&kind)?;
        let matches = block::read(input, &description, &CUT, crawl, scan)?;
        crawl.is_under_digests &= description.len == 0
            || matches.block == Some(true)
            || (matches.payload == Some(true) && matches.is_all_payload);
        self.check_digests(&description, &matches, scan);
        scan.end_member();
        self.read_end(input, scan)
    }

    /// `what` ends a sentence that begins with the record.
    fn fault(&self, code: &'static Code, what: &str) -> Fault {
        let text = match self.fields.target() {
            None | Some("") => format!("Record {} {what}.", self.number),
            Some(uri) => format!("Record {}, for {}, {what}.", self.number, quoted(uri)),
        };
        code.at(self.offset, text)
    }

    fn cut(&self) -> Fault {
        self.fault(&CUT, "is cut short, and further records may be missing")
    }

    fn read_version(&mut self, input: &mut Lookahead, scan: &mut Scan) -> Result<String, Fault> {
        let line = input.line(LONGEST_VERSION_LINE, scan)?;
        self.has_bare_line_feed = !line.ends_with(b"\r\n");
        match version(&line) {
            Some(version) if VERSIONS.contains(&version) => Ok(version.to_owned()),
            _ if input.is_at_end(scan)? => Err(self.cut()),
            Some(version) => {
                let text = format!("Not checked: version {version} of WARC is not supported.");
                Err(general::UNSUPPORTED.at(self.offset, text))
            }
            None => {
                let what = "does not start with a line such as WARC/1.0: it is corrupt, or the \
                    record before it states a wrong length. The rest cannot be reached";
                Err(self.fault(&BAD_RECORD, what))
            }
        }
    }

    fn read_fields(&mut self, input: &mut Lookahead, scan: &mut Scan) -> Result<(), Fault> {
        /// What a field takes in memory beside its text.
        const OVERHEAD: u64 = 64;
        let longest = usize::try_from(scan.limits.block_bytes).unwrap_or(usize::MAX);
        let (mut held, mut has_bad_line) = (0, false);
        loop {
            scan.work(1, self.offset)?;
            let line = input.line(longest, scan)?;
            held += line.len() as u64 + OVERHEAD;
            scan.check_block(held, self.offset)?;
            let line = line.strip_suffix(b"\n").ok_or_else(|| self.cut())?;
            self.has_bare_line_feed |= !line.ends_with(b"\r");
            let line = String::from_utf8_lossy(line.strip_suffix(b"\r").unwrap_or(line));
            if line.is_empty() {
                return Ok(());
            }
            // Naming the record searches its fields, so only the first bad line is reported.
            if !self.fields.add_line(&line) && !std::mem::replace(&mut has_bad_line, true) {
                let what = format!("has the line {}, which is not a field", quoted(&line));
                scan.report(self.fault(&BAD_FIELD, &what));
            }
        }
    }

    fn describe_block(&self, kind: &str) -> Result<Description<'_>, Fault> {
        let get = |name| self.fields.get(name);
        let len = get(fields::CONTENT_LENGTH)
            .and_then(number)
            .ok_or_else(|| {
                let what = "states no usable length, so the records after it cannot be reached";
                self.fault(&BAD_RECORD, what)
            })?;
        let media_type = essence(get(fields::CONTENT_TYPE).unwrap_or_default());
        let uri = self.fields.target().unwrap_or_default();
        let is_http = media_type == "application/http" || uri.starts_with("http");
        let content = match kind {
            "request" if is_http => Content::Request,
            "response" => Content::Response,
            "resource" | "conversion" => Content::File,
            _ => Content::Other,
        };
        Ok(Description {
            len,
            uri,
            media_type,
            content,
            is_whole: get(fields::TRUNCATED)
                .or(get(fields::SEGMENT_NUMBER))
                .is_none(),
            block_digest: get(fields::BLOCK_DIGEST),
            payload_digest: get(fields::PAYLOAD_DIGEST),
        })
    }

    fn check_digests(&self, description: &Description, matches: &Matches, scan: &mut Scan) {
        // The payload digest of a revisit, a segment or a truncated record is that of a payload
        // which the record does not hold.
        let holds_payload = description.is_whole && description.content != Content::Other;
        let is_payload_wrong = holds_payload && matches.payload == Some(false);
        let (code, what) = match matches.block {
            Some(false) if self.is_revisit_by_wget() => (
                &IRREGULAR,
                "is a revisit with the digest of an empty block, as wget writes it",
            ),
            Some(false) => (
                &WRONG_DIGEST,
                "has changed since it was written: it does not match its block digest",
            ),
            Some(true) if is_payload_wrong => (
                &WRONG_PAYLOAD_DIGEST,
                "matches its block digest, but was written with a wrong payload digest",
            ),
            None if is_payload_wrong => (
                &WRONG_DIGEST,
                "has changed since it was written: it does not match its payload digest",
            ),
            _ => return,
        };
        scan.report_in_member(self.fault(code, what));
    }

    fn is_revisit_by_wget(&self) -> bool {
        let stated = self.fields.get(fields::BLOCK_DIGEST).unwrap_or_default();
        self.fields.kind() == "revisit" && Digest::parse(stated).is_ok_and(Digest::matches)
    }

    fn read_end(&mut self, input: &mut Lookahead, scan: &mut Scan) -> Result<(), Fault> {
        let mut line_ends = 0u64;
        loop {
            if input.accept(b"\n", scan) {
                self.has_bare_line_feed = true;
            } else if !input.accept(b"\r\n", scan) {
                break;
            }
            line_ends += 1;
        }
        let next = input.peek(LONGEST_VERSION_LINE, scan);
        let (is_last, is_followed) = (matches!(next, b"" | b"\r"), version(next).is_some());
        if line_ends < 2 && is_last {
            return Err(self.cut());
        }
        if line_ends != 2 && (is_last || is_followed) {
            let what = format!("is closed by {line_ends} line ends instead of two");
            scan.report(self.fault(&BAD_LINE_ENDS, &what));
        } else if self.has_bare_line_feed {
            scan.report(self.fault(&BAD_LINE_ENDS, "has lines that end in LF instead of CR LF"));
        }
        Ok(())
    }
}
