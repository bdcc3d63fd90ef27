//! Mailboxes (RFC 4155): messages in a row, each behind a line that begins with "From ".

use super::lines::{Line, Lines, Text};
use super::mime::{self, Follower};
use super::{CUT, Header, ZEROS, date, header};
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

/// Where the next envelope line starts and ends. Unless the mailbox `is_of_patches`, the first line
/// of a patch belongs to the message that carries it.
fn next_envelope(
    lines: &mut Lines,
    text: Text,
    is_of_patches: bool,
    scan: &mut Scan,
) -> Result<Option<(u64, u64)>, Fault> {
    while let Some(line) = lines.next_with(FROM)? {
        scan.work(1, text.offset(line.start))?;
        if (is_of_patches || !line.text.ends_with(GIT_DATE)) && is_envelope(&line, text)? {
            return Ok(Some((line.start, line.end)));
        }
    }
    Ok(None)
}

/// The envelope line that follows the message at `start`. One that lies between the parts of that
/// message was left unescaped in one of them.
fn next_message(
    lines: &mut Lines,
    text: Text,
    start: u64,
    is_of_patches: bool,
    scan: &mut Scan,
) -> Result<Option<(u64, u64)>, Fault> {
    let mut next = next_envelope(lines, text, is_of_patches, scan)?;
    let Some((first, _)) = next else {
        return Ok(None);
    };
    let Some(boundary) = Header::read(text.between(start, first), scan)?.boundary() else {
        return Ok(next);
    };
    let (closing, mut reached) = ([b"--", &boundary[..], b"--"].concat(), start);
    while let Some((at, _)) = next {
        if at >= reached {
            let mut passed = text.between(reached, at).source.reader_at(0);
            if passed.find(&closing)? {
                break;
            }
            let Some(distance) = resumption(text.after(at), &boundary, scan)? else {
                break;
            };
            reached = at + distance;
        }
        next = next_envelope(lines, text, is_of_patches, scan)?;
    }
    Ok(next)
}

/// Where a line in `rest` divides parts by `boundary`, unless something names it before that, as
/// the header of another message with the same boundary does.
fn resumption(rest: Text, boundary: &[u8], scan: &mut Scan) -> Result<Option<u64>, Fault> {
    /// A message that really is cut costs a search of this length.
    const FARTHEST: u64 = 16 << 20;
    const BYTES_PER_STEP: u64 = 1 << 10;
    let near = rest.between(0, FARTHEST).source;
    let mut reader = near.reader_at(0);
    let found = reader.find(boundary)?.then(|| reader.position());
    scan.work(found.unwrap_or(near.len()) / BYTES_PER_STEP, rest.offset(0))?;
    let Some(at @ 3..) = found else {
        return Ok(None);
    };
    let is_divider = matches!(near.array::<3>(at - 3)?, [b'\n' | b'\r', b'-', b'-']);
    Ok(is_divider.then_some(at - 2))
}

pub(crate) fn has_second_message(text: Text, scan: &mut Scan) -> Result<bool, Fault> {
    let mut lines = text.lines();
    let start = lines.next()?.map_or(0, |envelope| envelope.end);
    Ok(next_message(&mut lines, text, start, false, scan)?.is_some())
}

/// Counts the messages, and checks the structure of each.
pub(crate) fn walk(text: Text, census: &mut Census, scan: &mut Scan) -> Result<(), Fault> {
    let mut lines = text.lines();
    let mut start = lines.next()?.map_or(0, |envelope| envelope.end);
    let is_of_patches = opening(text)? == Some(Opening::GitPatch);
    for number in 1u64.. {
        let next = next_message(&mut lines, text, start, is_of_patches, scan)?;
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
    // A deep examination of the message as a member finds the same damage, but takes zeros at its
    // end for padding.
    let is_repeated = scan.deep && header.has_mail_field();
    for mut fault in faults {
        if !(is_repeated && fault.is_damage()) || fault.code == &ZEROS {
            fault.text = format!("In message {number}: {}", fault.text);
            scan.report(fault);
        }
    }
    checked.unwrap_or(Ok(()))
}
