//! Messages, mailboxes and web pages saved as messages.

mod probe;

use super::container::describe_members;
use super::{Checked, FormatTool, text};
use crate::formats::{EMLX, Format, MBOX, MESSAGE, MHTML, MIME_EMAIL, MSG};
use crate::model::{Element, ToolOutput};
use crate::parse::container::Census;
use crate::parse::container::ole2::CompoundFile;
use crate::parse::mail::mime::{self, Follower};
use crate::parse::mail::{Attachments, Header, NOT_MAIL, Summary, Text, emlx, mbox, outlook, wide};
use crate::parse::text::Units;
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};

pub(super) static TOOLS: &[FormatTool] = &[FormatTool {
    name: "fits-mail",
    formats: &[&MESSAGE, &MIME_EMAIL, &MHTML, &MBOX, &EMLX],
    probe: probe::probe,
    describe,
}];

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    if found.is_claim {
        let text = "The file is named as mail, but does not begin with the header of a message.";
        return Err(NOT_MAIL.at(0, text));
    }
    let form = input.presumed_text_form();
    let converted;
    let mail = Text::new(if form.units == Units::Bytes {
        input.source().slice(form.mark as u64, u64::MAX)
    } else {
        converted = wide::to_utf8(input.source(), form, scan)?;
        converted.source()
    })?;

    if found.format == &MBOX {
        let mut census = Census::default();
        let walked = mbox::walk(mail, &mut census, scan);
        describe_members(census, output);
        return walked.map(|()| Checked::Fully);
    }
    if found.format == &MIME_EMAIL {
        // There has never been another version of MIME.
        output.identity = Some(text::identity(found.format, Some("1.0")));
    }
    let (message, follower) = match emlx::split(mail)? {
        Some((len, rest)) => (emlx::message(len, rest, scan)?, Follower::MoreOfFile),
        None => (mail, Follower::EndOfFile),
    };
    let (header, mut attachments) = (Header::read(message, scan)?, Attachments::default());
    let checked = mime::check(message, &header, follower, Some(&mut attachments), scan);
    let is_whole = checked.is_ok() && !scan.is_damaged();
    report(
        found.format,
        header.summary(),
        attachments,
        is_whole,
        output,
    );
    checked.map(|()| Checked::Fully)
}

/// For the tool that reads compound files.
pub(super) fn describe_outlook(
    file: &CompoundFile,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let (mut summary, mut attachments) = (Summary::default(), Attachments::default());
    let read = outlook::read(file, &mut summary, &mut attachments, scan);
    let is_whole = read.is_ok() && !scan.is_damaged();
    report(&MSG, summary, attachments, is_whole, output);
    read.map(|()| Checked::Fully)
}

/// Only a message that `is_whole` is said to have no attachments.
fn report(
    format: &Format,
    summary: Summary,
    attachments: Attachments,
    is_whole: bool,
    output: &mut ToolOutput,
) {
    output.file_info.created.offer(summary.date);
    output
        .file_info
        .creating_application_name
        .offer_text(summary.program);
    let document = output.document();
    // Repositories show the title, and have no place for a subject.
    document.title.offer_text(summary.subject.as_ref());
    document.subject.offer_text(summary.subject);
    document.identifier.offer_text(summary.identifier);
    let entries = attachments.census.into_entries();
    let has_any = entries.total > 0;
    let known = (has_any || is_whole).then_some(has_any);
    if format == &MHTML {
        document.has_embedded_resources.offer(known);
    } else {
        document.author.offer_text(summary.sender);
        document.has_attachments.offer(known);
    }
    if has_any {
        let count = |(name, number): &(String, u64)| {
            Element::new("format")
                .attribute("name", name)
                .attribute("number", number)
        };
        let names = attachments.names.iter();
        let note = Element::new("attachments")
            .attribute("totalEntries", entries.total)
            .with(entries.formats.iter().map(count))
            .with(names.map(|name| Element::new("name").text(name)));
        output.notes.push(note);
    }
}
