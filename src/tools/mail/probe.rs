//! Whether a text is mail, and of what kind.

use crate::formats::exceptions::STRUCTURED_TEXT_EXTENSIONS;
use crate::formats::{EMLX, Format, MBOX, MESSAGE, MHTML, MIME_EMAIL};
use crate::parse::mail::mbox::{self, Opening};
use crate::parse::mail::{Header, Text, emlx};
use crate::parse::text::Units;
use crate::source::{Fault, Source};
use crate::tool::{Input, Match};

/// So much of a text in UTF-16 or UTF-32 is looked at. Any other is read to the end of its header.
const WIDE_START: usize = 1 << 20;

pub(super) fn probe(input: &Input) -> Option<Match> {
    let form = input.presumed_text_form();
    let found = if form.units == Units::Bytes {
        recognise(input, input.source().slice(form.mark as u64, u64::MAX))
    } else {
        let start = input.source().up_to(0, WIDE_START).ok()?;
        recognise(input, Source::from(&*form.outline(&start)))
    };
    found.ok()?.map(Match::firm)
}

fn recognise(input: &Input, source: Source) -> Result<Option<&'static Format>, Fault> {
    let (text, mut scan) = (Text::new(source)?, input.scan());
    let is_named_message = input.is_named(&MESSAGE);
    match mbox::opening(text)? {
        Some(_) if input.is_named(&MBOX) => return Ok(Some(&MBOX)),
        Some(Opening::GitPatch) if !is_named_message => return Ok(None),
        // A single message is often saved with the line that it had in its mailbox.
        Some(Opening::Envelope)
            if !is_named_message || mbox::has_second_message(text, &mut scan)? =>
        {
            return Ok(Some(&MBOX));
        }
        _ => {}
    }
    if let Some((_, rest)) = emlx::split(text)? {
        let header = Header::sniff(rest, &mut scan)?;
        let is_emlx = header.shows_mail() || (input.is_named(&EMLX) && header.has_mail_field());
        return Ok(is_emlx.then_some(&EMLX));
    }
    if is_named_message || input.is_named(&MHTML) {
        let header = Header::read(text, &mut scan)?;
        return Ok(header
            .has_mail_field()
            .then(|| message_format(input, &header)));
    }
    // Patches, and the front matter of other texts, can have all the fields of a message.
    if STRUCTURED_TEXT_EXTENSIONS.contains(&input.extension()) {
        return Ok(None);
    }
    let header = Header::sniff(text, &mut scan)?;
    Ok(header.shows_mail().then(|| message_format(input, &header)))
}

/// MHTML is a message in form, and mail with pictures has the same media type.
fn message_format(input: &Input, header: &Header) -> &'static Format {
    let is_page = if input.is_named(&MESSAGE) {
        header.is_from_browser()
    } else if input.is_named(&MHTML) {
        header.has_related_parts() || !header.is_posted()
    } else {
        (header.has_related_parts() || header.is_from_browser()) && !header.is_posted()
    };
    if is_page {
        &MHTML
    } else if header.is_mime() {
        &MIME_EMAIL
    } else {
        &MESSAGE
    }
}
