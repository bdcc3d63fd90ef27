//! Mailboxes (RFC 4155): messages in a row, each behind a line that begins with "From ".

use super::lines::{Line, Lines, Text};
use super::mime::{self, Follower};
use super::{CUT, Header, date, header};
use crate::parse::container::Census;
use crate::source::{Fault, Scan};

const FROM: &[u8] = b"From ";
/// Git gives every patch this date, so that programs can tell it from a mailbox.
const GIT_DATE: &[u8] = b" Mon Sep 17 00:00:00 2001";

/// The first line of a text, if it begins with "From ".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opening {
    Envelope,
    GitPatch,
    /// Prose, unless the name says otherwise.
    Other,
}

pub(crate) fn opening(text: Text) -> Result<Option<Opening>, Fault> {
    let mut lines = text.lines();
    let Some(line) = lines.next()?.filter(|line| line.text.starts_with(FROM)) else {
        return Ok(None);
    };
    Ok(Some(if line.text.ends_with(GIT_DATE) {
        Opening::GitPatch
    } else if is_envelope(&line, text)? {
        Opening::Envelope
    } else {
        Opening::Other
    }))
}

/// Not every writer escapes the lines of a message that begin with "From ", so the rest counts.
fn is_envelope(line: &Line, text: Text) -> Result<bool, Fault> {
    let rest = String::from_utf8_lossy(&line.text[FROM.len()..]);
    if date::has_time_stamp(&rest) {
        return Ok(true);
    }
    // Thunderbird and some converters write no date.
    let is_bare = match rest.trim() {
        "" | "-" | "MAILER-DAEMON" => true,
        sender => sender.contains('@') && !sender.contains(' '),
    };
    if !is_bare {
        return Ok(false);
    }
    let mut following = text.after(line.end).lines();
    Ok(following
        .next()?
        .is_some_and(|next| header::is_field(next.text)))
}

/// Where the next envelope line starts and ends.
fn next_envelope(
    lines: &mut Lines,
    text: Text,
    scan: &mut Scan,
) -> Result<Option<(u64, u64)>, Fault> {
    while let Some(line) = lines.next_with(FROM)? {
        scan.work(1, text.offset(line.start))?;
        if is_envelope(&line, text)? {
            return Ok(Some((line.start, line.end)));
        }
    }
    Ok(None)
}

pub(crate) fn has_second_message(text: Text, scan: &mut Scan) -> Result<bool, Fault> {
    let mut lines = text.lines();
    lines.next()?;
    Ok(next_envelope(&mut lines, text, scan)?.is_some())
}

/// Counts the messages, and checks the structure of each.
pub(crate) fn walk(text: Text, census: &mut Census, scan: &mut Scan) -> Result<(), Fault> {
    let mut lines = text.lines();
    let mut start = lines.next()?.map_or(0, |envelope| envelope.end);
    for number in 1u64.. {
        let next = next_envelope(&mut lines, text, scan)?;
        let (end, follower) = match next {
            Some((end, _)) => (end, Follower::MoreOfFile),
            None => (text.len(), Follower::EndOfFile),
        };
        let message = text.between(start, end);
        if scan.validate {
            check(message, number, follower, scan)?;
        }
        let name = format!("message {number}.eml");
        census.add(&name, message.len(), message.source, scan);
        match next {
            Some((_, next_start)) => start = next_start,
            None => break,
        }
    }
    Ok(())
}

fn check(message: Text, number: u64, follower: Follower, scan: &mut Scan) -> Result<(), Fault> {
    if message.len() == 0 && follower == Follower::EndOfFile {
        let text = format!("The mailbox is cut short: it ends where message {number} begins.");
        scan.report(CUT.at(message.offset(0), text));
        return Ok(());
    }
    let header = Header::read(message, scan)?;
    let (checked, faults) =
        scan.aside(|scan| Ok(mime::check(message, &header, follower, None, scan)));
    // A deep examination of the message as a member finds the same damage.
    let is_repeated = scan.deep && header.has_mail_field();
    for mut fault in faults {
        if !(is_repeated && fault.is_damage()) {
            fault.text = format!("In message {number}: {}", fault.text);
            scan.report(fault);
        }
    }
    checked.unwrap_or(Ok(()))
}
