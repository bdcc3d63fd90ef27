//! The header of a message or of one of its parts (RFC 5322, section 2.2).

use super::lines::Text;
use super::{Summary, date, values};
use crate::source::{Fault, Scan};

/// Fields that only mail programs and mail servers write.
const TRANSPORT: &[&str] = &[
    "delivered-to",
    "dkim-signature",
    "message-id",
    "mime-version",
    "received",
    "return-path",
];
const RECIPIENTS: &[&str] = &["to", "cc", "bcc"];
/// Fields that people also type at the top of a memo or a patch.
const CORRESPONDENCE: &[&str] = &["from", "reply-to", "sender", "subject"];
const OTHERS: &[&str] = &[
    "content-disposition",
    "content-transfer-encoding",
    "content-type",
    "date",
    "user-agent",
    "x-apple-content-length",
    "x-mailer",
];

/// No more of a field than this is kept.
const LONGEST_VALUE: usize = 16 << 10;
/// A field that was folded without its indent leaves a line or two. More are the body, begun
/// without a blank line.
const MOST_STRAY_LINES: u32 = 3;

/// How a header ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum End {
    /// A body follows, though it may be empty.
    #[default]
    Body,
    LastLine,
    MidLine,
}

#[derive(Default)]
pub(crate) struct Header {
    /// The first of each field that is of use, unfolded.
    fields: Vec<(&'static str, Vec<u8>)>,
    /// Where the body starts.
    pub(super) len: u64,
    pub(super) end: End,
    /// Where the first line starts that is not a field.
    pub(super) stray_line: Option<u64>,
}

impl Header {
    pub(crate) fn read(text: Text, scan: &mut Scan) -> Result<Self, Fault> {
        let (mut header, mut lines) = (Self::default(), text.lines());
        let (mut has_field, mut is_kept) = (false, false);
        // Where the lines since the last field start, and how many they are.
        let mut strays: Option<(u64, u32)> = None;
        while let Some(line) = lines.next()? {
            scan.work(1, text.offset(line.start))?;
            header.len = line.end;
            header.end = if line.has_line_end {
                End::LastLine
            } else {
                End::MidLine
            };
            let mut value = line.text;
            if line.is_line_start && line.text.is_empty() {
                header.end = End::Body;
                return Ok(header);
            } else if !line.is_line_start || (has_field && matches!(line.text[0], b' ' | b'\t')) {
                // The rest of a long line, or a folded field.
            } else if let Some((name, rest)) = split_field(line.text) {
                (has_field, is_kept) = (true, header.begin_field(name));
                (strays, value) = (None, rest);
            } else if line.start == 0 && is_envelope(line.text) {
                // Programs that save a message from a mailbox often keep this line.
            } else {
                header.stray_line.get_or_insert(line.start);
                let (_, count) = strays.get_or_insert((line.start, 0));
                (*count, is_kept) = (*count + 1, false);
                if !has_field || *count > MOST_STRAY_LINES {
                    break;
                }
                if line.text.starts_with(b"--") {
                    strays = Some((line.start, 0));
                    break;
                }
            }
            if is_kept && let Some((_, kept)) = header.fields.last_mut() {
                kept.extend(value.iter().take(LONGEST_VALUE - kept.len()));
            }
        }
        // One unfinished line after the fields is the start of a name.
        let is_cut_in_name = has_field && header.end == End::MidLine && header.len == text.len();
        match strays {
            Some((_, 1)) if is_cut_in_name => {}
            Some((start, _)) => (header.len, header.end) = (start, End::Body),
            None => {}
        }
        Ok(header)
    }

    /// As [`Self::read`], for a text that need not be mail. Every line of a log can look like a
    /// field, so the reading ends if the start has no field of mail.
    pub(crate) fn sniff(text: Text, scan: &mut Scan) -> Result<Self, Fault> {
        const START: u64 = 256 << 10;
        let header = Self::read(text.between(0, START), scan)?;
        if header.len == START && header.has_mail_field() {
            return Self::read(text, scan);
        }
        Ok(header)
    }

    /// Whether the field's value is to be kept.
    fn begin_field(&mut self, name: &[u8]) -> bool {
        let known = [TRANSPORT, RECIPIENTS, CORRESPONDENCE, OTHERS]
            .into_iter()
            .flatten()
            .find(|known| name.eq_ignore_ascii_case(known.as_bytes()));
        let new = known.filter(|known| !self.has(known));
        self.fields.extend(new.map(|name| (*name, Vec::new())));
        new.is_some()
    }

    pub(super) fn get(&self, name: &str) -> Option<&[u8]> {
        let (_, value) = self.fields.iter().find(|(kept, _)| *kept == name)?;
        Some(value.trim_ascii())
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    fn count(&self, names: &[&str]) -> usize {
        names.iter().filter(|name| self.has(name)).count()
    }

    /// Without parameters and comments, in lower case.
    pub(super) fn keyword(&self, name: &str) -> Option<String> {
        let mut words = self.get(name)?.split(|byte| b"; \t(\"".contains(byte));
        let first = words.find(|word| !word.is_empty())?;
        Some(String::from_utf8_lossy(first).to_ascii_lowercase())
    }

    pub(super) fn boundary(&self) -> Option<Vec<u8>> {
        let (boundary, _) = values::parameter(self.get("content-type")?, "boundary")?;
        Some(boundary.trim_ascii_end().to_vec()).filter(|boundary| !boundary.is_empty())
    }

    pub(super) fn file_name(&self) -> Option<String> {
        let from = |field, name| values::text_parameter(self.get(field)?, name);
        from("content-disposition", "filename").or_else(|| from("content-type", "name"))
    }

    /// Whether there is any field that mail has. That is enough where the name says mail.
    pub(crate) fn has_mail_field(&self) -> bool {
        !self.fields.is_empty()
    }

    /// Whether the fields show mail, and not a memo, a patch, a package's control file or the
    /// headers of HTTP, which share its syntax and some of its names.
    pub(crate) fn shows_mail(&self) -> bool {
        let (transport, recipients) = (self.count(TRANSPORT), self.count(RECIPIENTS));
        let all = transport + recipients + self.count(CORRESPONDENCE);
        let is_from_address = self.get("from").is_some_and(|from| from.contains(&b'@'));
        let has_topic = self.has("subject") || self.has("date");
        let has_parts = all > 0 && self.boundary().is_some();
        (transport > 0 && all > 1) || (is_from_address && recipients > 0 && has_topic) || has_parts
    }

    pub(crate) fn is_mime(&self) -> bool {
        self.has("mime-version") || self.has("content-type")
    }

    pub(crate) fn has_related_parts(&self) -> bool {
        self.keyword("content-type").as_deref() == Some("multipart/related")
    }

    /// Whether it is addressed to anyone or has passed a server, as a saved web page has not.
    pub(crate) fn is_posted(&self) -> bool {
        self.count(RECIPIENTS) + self.count(&["received", "return-path", "delivered-to"]) > 0
    }

    /// Browsers give themselves as the sender of a page that they save.
    pub(crate) fn is_from_browser(&self) -> bool {
        self.get("from")
            .is_some_and(|from| memchr::memmem::find(from, b"Saved by ").is_some())
    }

    pub(crate) fn summary(&self) -> Summary {
        let text = |name| self.get(name).map(values::text);
        Summary {
            subject: text("subject"),
            sender: text("from").or_else(|| text("sender")),
            date: text("date").and_then(|date| date::parse(&date)),
            identifier: text("message-id"),
            program: text("x-mailer").or_else(|| text("user-agent")),
        }
    }
}

/// The name and the value. The obsolete syntax allows spaces before the colon.
fn split_field(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let colon = memchr::memchr(b':', line)?;
    let name = line[..colon].trim_ascii_end();
    // The standard lets a name begin with any sign, but then a boundary or JSON could be a field.
    let is_name = name.first()?.is_ascii_alphanumeric() && name.iter().all(u8::is_ascii_graphic);
    is_name.then(|| (name, &line[colon + 1..]))
}

pub(super) fn is_field(line: &[u8]) -> bool {
    split_field(line).is_some()
}

fn is_envelope(line: &[u8]) -> bool {
    line.starts_with(b"From ") || line.starts_with(b">From ")
}
