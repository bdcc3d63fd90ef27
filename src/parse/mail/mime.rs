//! The parts of a message (RFC 2045 and 2046), and whether they are all there.
//!
//! Mail programs forgive nearly everything, and so writers are careless. Only what shows that
//! content is lost is an error here.

use super::header::{End, Header};
use super::lines::Text;
use super::transfer::{Body, Outcome, Tail, Transfer};
use super::{
    Attachments, BAD_ENCODING, CUT, DETACHED, OPEN_END, UNTIDY_ENCODING, UNTIDY_HEADER,
    UNTIDY_PARTS,
};
use crate::source::{Fault, Scan};

const MESSAGE: &str = "message/rfc822";
const TEXT: &str = "text/plain";
/// Names come from the file, and findings repeat them.
const LONGEST_NAME: usize = 200;

/// What follows a message or a part, which decides whether it can have been cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Follower {
    EndOfFile,
    /// The next message of a mailbox, or whatever else the file has.
    MoreOfFile,
    Boundary,
    /// The end of the message, where a boundary is still due.
    NoBoundary,
}

/// Whether a message ends as a whole one does.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Ending {
    Whole,
    Unsure,
    /// With the part that it ends in.
    Cut(String),
}

#[derive(Clone, Copy)]
struct Place {
    follower: Follower,
    depth: usize,
    default_type: &'static str,
}

/// Checks the message that has `header`. With `attachments`, those are also identified and counted.
pub(crate) fn check(
    text: Text,
    header: &Header,
    follower: Follower,
    attachments: Option<&mut Attachments>,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let place = Place {
        follower,
        depth: 0,
        default_type: TEXT,
    };
    let ending = Walk { attachments, scan }.entity(text, header, place)?;
    let end = text.offset(text.len());
    match ending {
        Ending::Whole => {}
        Ending::Unsure => scan.report(OPEN_END.at(
            end,
            "Not checked: nothing marks the end of the message, so more may have followed.",
        )),
        Ending::Cut(part) => {
            scan.report(CUT.at(end, format!("{part} is cut short: the message ends in it.")))
        }
    }
    Ok(())
}

struct Walk<'w, 's> {
    attachments: Option<&'w mut Attachments>,
    scan: &'w mut Scan<'s>,
}

impl Walk<'_, '_> {
    fn part(&mut self, text: Text, place: Place) -> Result<Ending, Fault> {
        /// Each level of parts searches its bytes again.
        const BYTES_PER_STEP: u64 = 256;
        self.scan.check_depth(place.depth, text.offset(0))?;
        self.scan
            .work(text.len() / BYTES_PER_STEP, text.offset(0))?;
        let header = Header::read(text, self.scan)?;
        self.entity(text, &header, place)
    }

    fn entity(&mut self, text: Text, header: &Header, place: Place) -> Result<Ending, Fault> {
        text.between(0, header.len).check_zeros(self.scan)?;
        match (header.end, place.follower) {
            (End::Body, _) | (_, Follower::Boundary) => {}
            (End::MidLine, _) | (_, Follower::NoBoundary) => {
                return Ok(Ending::Cut("A header".to_owned()));
            }
            (End::LastLine, Follower::EndOfFile) if header.boundary().is_none() => {
                return Ok(Ending::Unsure);
            }
            (End::LastLine, _) => {}
        }
        if let Some(position) = header.stray_line {
            let sentence = "A header has a line that is not a field, or no blank line after it.";
            self.scan
                .report(UNTIDY_HEADER.at(text.offset(position), sentence));
        }
        let body = text.after(header.len);
        let media_type = header.keyword("content-type");
        let media_type = media_type.filter(|stated| stated.contains('/'));
        let media_type = media_type.as_deref().unwrap_or(place.default_type);
        if !media_type.starts_with("multipart/") {
            return self.leaf(body, header, media_type, place);
        }
        let Some(boundary) = header.boundary() else {
            let sentence = "The header announces parts, but names no boundary between them.";
            self.scan.report(UNTIDY_PARTS.at(text.offset(0), sentence));
            return self.leaf(body, header, TEXT, place);
        };
        let inner = Place {
            follower: Follower::Boundary,
            depth: place.depth + 1,
            default_type: match media_type {
                "multipart/digest" => MESSAGE,
                _ => TEXT,
            },
        };
        self.multipart(body, &boundary, place.follower, inner)
    }

    fn multipart(
        &mut self,
        body: Text,
        boundary: &[u8],
        follower: Follower,
        inner: Place,
    ) -> Result<Ending, Fault> {
        let (mut lines, delimiter) = (body.lines(), [b"--", boundary].concat());
        let mut part_start = None;
        while let Some(line) = lines.next_with(&delimiter)? {
            self.scan.work(1, body.offset(line.start))?;
            let is_closing = match line.text.get(delimiter.len()..).map(<[u8]>::trim_ascii_end) {
                Some(b"") => false,
                Some([b'-', b'-', rest @ ..]) if !rest.iter().any(u8::is_ascii_graphic) => true,
                _ => continue,
            };
            match part_start.replace(line.end) {
                Some(start) => {
                    let part = body.between(start, line.start).without_last_line_end()?;
                    self.part(part, inner)?;
                }
                None => body.between(0, line.start).check_zeros(self.scan)?,
            }
            if is_closing {
                // Behind a message that is a file, zeros are padding. In a mailbox, whose
                // attachments are not counted, they can stand in place of further messages.
                if follower != Follower::EndOfFile || self.attachments.is_none() {
                    body.after(line.start).check_zeros(self.scan)?;
                }
                return Ok(Ending::Whole);
            }
        }
        self.unclosed(body, part_start, follower, inner)
    }

    /// The rest of a body whose closing boundary is missing.
    fn unclosed(
        &mut self,
        body: Text,
        part_start: Option<u64>,
        follower: Follower,
        inner: Place,
    ) -> Result<Ending, Fault> {
        let rest = body.after(part_start.unwrap_or(0));
        if part_start.is_none() {
            rest.check_zeros(self.scan)?;
        }
        if follower == Follower::Boundary {
            let sentence = "A group of parts has no closing boundary.";
            self.scan
                .report(UNTIDY_PARTS.at(body.offset(body.len()), sentence));
            return part_start.map_or(Ok(Ending::Whole), |_| self.part(rest, inner));
        }
        let last = Place {
            follower: Follower::NoBoundary,
            ..inner
        };
        let ending = match (part_start, rest.is_blank()?) {
            // Some writers close with an ordinary boundary.
            (Some(_), true) => Ending::Unsure,
            (Some(_), false) => self.part(rest, last)?,
            // Mailing lists flatten a message and leave its header as it was.
            (None, false) if rest.ends_with_line_end()? => Ending::Unsure,
            (None, _) => Ending::Cut("The body".to_owned()),
        };
        Ok(match ending {
            Ending::Whole => Ending::Unsure,
            other => other,
        })
    }

    fn leaf(
        &mut self,
        body: Text,
        header: &Header,
        media_type: &str,
        place: Place,
    ) -> Result<Ending, Fault> {
        let name = header.file_name().map(|mut name| {
            name.truncate(name.floor_char_boundary(LONGEST_NAME));
            name
        });
        let is_attachment = name.is_some()
            || header.keyword("content-disposition").as_deref() == Some("attachment")
            || !is_shown_as_text(media_type);
        let label = match &name {
            Some(name) => format!("The attachment '{name}'"),
            None if is_attachment => "An attachment".to_owned(),
            None => "The text".to_owned(),
        };
        let transfer = self.transfer(body, header, &label);
        if header.has("x-apple-content-length") && body.is_blank()? {
            let sentence = format!("{label} is stored outside this file, and was not checked.");
            self.scan.report(DETACHED.at(body.offset(0), sentence));
        }
        // Base64 has no room for zeros, and other data than text may hold them.
        let is_text = media_type.starts_with("text/") || media_type.starts_with("message/");
        match transfer {
            Transfer::QuotedPrintable => body.check_zeros(self.scan)?,
            Transfer::Plain if is_text => body.check_zeros(self.scan)?,
            _ => {}
        }

        let member = is_attachment.then_some(name);
        let outcome = match self.read_body(body, transfer, &label, member) {
            Ok(outcome) => outcome,
            Err(fault) if fault.is_damage() => {
                self.scan.report(fault);
                return Ok(Ending::Whole);
            }
            Err(fault) => return Err(fault),
        };
        let marks_its_end = matches!(transfer, Transfer::Base64 | Transfer::Uuencode);
        let ending = match (place.follower, outcome.tail) {
            (Follower::Boundary, Tail::Broken) => {
                let sentence = format!("{label} lacks the end of its encoded data.");
                self.scan
                    .report(BAD_ENCODING.at(body.offset(body.len()), sentence));
                return Ok(Ending::Whole);
            }
            (Follower::Boundary, _) | (_, Tail::Whole) => Ending::Whole,
            (_, Tail::Ragged | Tail::Broken) => return Ok(Ending::Cut(label)),
            (Follower::NoBoundary, Tail::Open) => {
                if marks_its_end || is_attachment || !body.ends_with_line_end()? {
                    return Ok(Ending::Cut(label));
                }
                Ending::Unsure
            }
            // A message that only wraps another ends as that one does.
            _ if media_type == MESSAGE && transfer.decoder().is_none() => {
                let (attachments, scan) = (None, &mut *self.scan);
                let depth = place.depth + 1;
                Walk { attachments, scan }.part(body, Place { depth, ..place })?
            }
            (Follower::EndOfFile, Tail::Open) if marks_its_end => Ending::Unsure,
            (_, Tail::Open) => Ending::Whole,
        };
        if let Some(what) = outcome.untidiness {
            self.scan
                .report(UNTIDY_ENCODING.at(body.offset(0), format!("{label} {what}.")));
        }
        Ok(ending)
    }

    fn transfer(&mut self, body: Text, header: &Header, label: &str) -> Transfer {
        let Some(keyword) = header.keyword("content-transfer-encoding") else {
            return Transfer::Plain;
        };
        Transfer::named(&keyword).unwrap_or_else(|| {
            let sentence = format!("{label} names an unknown encoding, and was taken as it is.");
            self.scan
                .report(UNTIDY_ENCODING.at(body.offset(0), sentence));
            Transfer::Plain
        })
    }

    /// Decodes a body. An attachment is a `member`, which may have a name.
    fn read_body(
        &mut self,
        body: Text,
        transfer: Transfer,
        label: &str,
        member: Option<Option<String>>,
    ) -> Result<Outcome, Fault> {
        let mut decoded = transfer
            .decoder()
            .map(|decoder| Body::new(body, decoder, label));
        if let Some((attachments, name)) = self.attachments.as_deref_mut().zip(member) {
            let (name, census) = (attachments.next_name(name), &mut attachments.census);
            match &mut decoded {
                Some(feed) => _ = census.add_packed(&name, None, feed, u64::MAX, self.scan)?,
                None => census.add(&name, body.len(), body.source, self.scan),
            }
        }
        decoded.map_or(Ok(Outcome::default()), |body| body.finish(self.scan))
    }
}

/// Delivery reports and the like are text under the type `message`.
fn is_shown_as_text(media_type: &str) -> bool {
    match media_type.split_once('/') {
        Some(("message", kind)) => !matches!(kind, "rfc822" | "global"),
        _ => media_type.starts_with("text/"),
    }
}
