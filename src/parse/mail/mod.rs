//! Mail: messages (RFC 5322 and MIME), the files that hold them, and Outlook's messages.
//!
//! A message is read as windows on the file, one for each part, so no part is ever held.

mod base64;
mod date;
pub(crate) mod emlx;
mod header;
mod lines;
pub(crate) mod mbox;
pub(crate) mod mime;
pub(crate) mod outlook;
mod transfer;
mod values;
pub(crate) mod wide;

pub(crate) use header::Header;
pub(crate) use lines::Text;

use super::container::Census;
use crate::model::DateTime;

crate::source::codes! {
    NOT_MAIL: Malformed(Lost) "mail.not-mail" "A file that is named as mail does not begin as mail does.";
    CUT: Malformed(Lost) "mail.cut" "A message is cut short: it ends inside its header, its text or an attachment.";
    BAD_ENCODING: Malformed(Lost) "mail.bad-encoding" "The encoded data of a message or attachment is corrupt, so it cannot be decoded as it was sent.";
    ZEROS: Malformed(Lost) "mail.zeros" "The text of a message has a run of zero bytes, as a failed write leaves.";
    WRONG_LENGTH: Invalid(Lost) "mail.wrong-length" "An Apple Mail file states another length than its message has, so the message has been changed.";
    MISSING_CONTENT: Invalid(Lost) "mail.missing-content" "An Outlook message lacks properties, text, recipients or attachments that it should have.";
    BAD_CHECKSUM: Invalid(Lost) "mail.bad-checksum" "The formatted text of an Outlook message does not match its checksum.";
    OPEN_END: Unvalidated "mail.open-end" "Nothing marks the end of a message. What is there is in order, but more may have followed.";
    DETACHED: Unvalidated "mail.detached" "Apple Mail has stored an attachment outside the message's file, so it could not be checked.";
    UNTIDY_HEADER: Warning "mail.untidy-header" "A header has a line that is not a field. Mail programs pass over it.";
    UNTIDY_PARTS: Warning "mail.untidy-parts" "The lines that divide a message into parts are not all there. Mail programs open it all the same.";
    UNTIDY_ENCODING: Warning "mail.untidy-encoding" "A part departs from its transfer encoding in a way that loses nothing.";
    WIDE_TEXT: Warning "mail.wide-text" "The mail is saved as UTF-16 or UTF-32, which few mail programs open.";
}

/// Enough to recognise a message by. All attachments are counted.
const MOST_NAMES: usize = 100;

/// What a message says of itself.
#[derive(Default)]
pub(crate) struct Summary {
    pub subject: Option<String>,
    pub sender: Option<String>,
    pub date: Option<DateTime>,
    pub identifier: Option<String>,
    pub program: Option<String>,
}

#[derive(Default)]
pub(crate) struct Attachments {
    pub census: Census,
    /// Of the first that have one.
    pub names: Vec<String>,
    count: u64,
}

impl Attachments {
    /// Notes the next attachment, and gives the name by which findings call it.
    fn next_name(&mut self, stated: Option<String>) -> String {
        self.count += 1;
        let Some(name) = stated.filter(|name| !name.is_empty()) else {
            return format!("attachment {}", self.count);
        };
        if self.names.len() < MOST_NAMES {
            self.names.push(name.clone());
        }
        name
    }
}
