//! Apple Mail's files: a line with the length of the message, the message, and a property list.

use super::lines::Text;
use super::{CUT, OPEN_END, WRONG_LENGTH};
use crate::source::{Fault, Scan};

const LIST_START: &[u8] = b"<?xml";
const LIST_END: &[u8] = b"</plist>";
/// The property list is looked for this far from the end. It is usually under a kilobyte.
const LONGEST_LIST: u64 = 64 << 10;

/// The length that the first line states, and all that follows that line.
pub(crate) fn split(text: Text<'_>) -> Result<Option<(u64, Text<'_>)>, Fault> {
    let mut lines = text.lines();
    Ok(lines.next()?.and_then(|line| {
        let len = str::from_utf8(line.text).ok()?.trim().parse().ok()?;
        Some((len, text.after(line.end)))
    }))
}

/// The message at the start of `rest`, which should be `stated` bytes long.
pub(crate) fn message<'a>(stated: u64, rest: Text<'a>, scan: &mut Scan) -> Result<Text<'a>, Fault> {
    let tail_start = rest.len().saturating_sub(LONGEST_LIST);
    let tail = rest.source.up_to(tail_start, LONGEST_LIST as usize)?;
    let (message, end) = (rest.between(0, stated), rest.offset(rest.len()));
    if !tail.trim_ascii_end().ends_with(LIST_END) {
        scan.report(if stated == rest.len() {
            let text = "Not checked: the list of properties that should follow the message is missing.";
            OPEN_END.at(end, text)
        } else {
            let text = "The file is cut short: the list of properties at its end is missing or incomplete.";
            CUT.at(end, text)
        });
        return Ok(message);
    }
    let following = rest.source.up_to(stated, 64)?;
    let following = following.trim_ascii_start();
    if following.starts_with(LIST_START) || following.starts_with(b"<plist") {
        return Ok(message);
    }
    let len =
        memchr::memmem::rfind(&tail, LIST_START).map_or(rest.len(), |at| tail_start + at as u64);
    let text = format!(
        "The message has {len} bytes, but the file states {stated}: it was edited, or its line ends were converted."
    );
    scan.report(WRONG_LENGTH.at(rest.offset(0), text));
    Ok(rest.between(0, len))
}
