//! What WAV and AIFF share: sizes that were never filled in, and bytes after the stated end.

use super::tags;
use crate::parse::riff::{Chunk, Chunks, Form, FourCc};
use crate::source::{Code, Fault, Scan, Source, codes};

codes! {
    UNSIZED: Malformed(Rule) "riff.sizes-not-filled-in" "The sizes in the header were never filled in, as when a file is written to a pipe. All the audio up to the end of the file is measured.";
    CONVERTED: Invalid(Lost) "riff.line-ends-converted" "The file was copied as if it were text, which has put extra bytes among the samples.";
}

/// What SoX (twice), GStreamer, LAME and arecord, and FFmpeg state when they cannot go back to the
/// header.
const PLACEHOLDERS: [u64; 5] = [
    0x7f00_0000,
    0x7fff_f000,
    0x7fff_0000,
    0x8000_0000,
    0xffff_ffff,
];
/// They add the length of their headers to it, or round it to whole samples.
const PLACEHOLDER_SPREAD: u64 = 256;
/// Less than this after the form is taken for padding.
const LEAST_STRAY_AUDIO: u64 = 4 << 10;

/// Where the form's size is a placeholder, reports that and returns the chunks up to the end of
/// the file, among which the chunk `audio` takes all that is left.
pub(super) fn unsized_chunks<'a>(
    form: &mut Form<'a>,
    audio: FourCc,
    scan: &mut Scan,
) -> Option<Chunks<'a>> {
    let is_placeholder = PLACEHOLDERS
        .iter()
        .any(|size| size.abs_diff(form.size) <= PLACEHOLDER_SPREAD);
    if form.size != 0 && !(is_placeholder && form.is_cut()) {
        return None;
    }
    let text = "The sizes in the header were never filled in: the file was written to a pipe, or its writer was stopped.";
    scan.report(UNSIZED.at(form.offset(), text));
    Some(form.extend_to_end(audio))
}

/// Reports the bytes after the form, and returns how many of them are audio.
///
/// `audio` is the chunk of samples, if that is the last. `unfinished` is the format's code for
/// audio that its header leaves out.
pub(super) fn check_end(
    form: &Form,
    audio: Option<Chunk>,
    is_empty: bool,
    unfinished: &'static Code,
    scan: &mut Scan,
) -> Result<u64, Fault> {
    let trailing = form.trailing();
    let (end, extra) = (trailing.absolute(0), trailing.len());
    if let Some(audio) = audio
        && extra > 0
        && !is_metadata(trailing, form, scan)?
    {
        if scan.validate && has_converted_line_ends(form.rest_from(&audio), extra)? {
            let text = format!(
                "The file is {extra} bytes longer than its header states, and every line feed in its audio follows a carriage return: it was copied as text, and the samples are damaged."
            );
            scan.report(CONVERTED.at(end, text));
            return Ok(0);
        }
        // A recorder that stops dead leaves the sizes as they were at its start, or at their last
        // update. One byte is no sample, but a pad.
        if (is_empty && extra >= 2) || (extra >= LEAST_STRAY_AUDIO && !is_zeros(trailing)?) {
            let text = format!(
                "{extra} bytes of audio follow the end that the header states, and players leave them out: the recording was stopped before its header was finished."
            );
            scan.report(unfinished.at(end, text));
            return Ok(extra);
        }
    }
    form.report_trailing(scan);
    Ok(0)
}

/// Whether what follows the form is a tag, or a chunk that the form's size leaves out.
fn is_metadata(trailing: Source, form: &Form, scan: &mut Scan) -> Result<bool, Fault> {
    let (chunk, _) = scan.aside(|scan| Chunks::new(trailing, form.endian).next(scan));
    Ok(chunk.flatten().is_some_and(|chunk| chunk.is_whole())
        || tags::starts_tag(&trailing.up_to(0, 16)?))
}

/// Recorders reserve room ahead of the audio, and copies are filled up to a block of their storage.
fn is_zeros(trailing: Source) -> Result<bool, Fault> {
    let mut reader = trailing.reader_at(0);
    while let block @ [_, ..] = reader.peek(1)? {
        if block.iter().any(|byte| *byte != 0) {
            return Ok(false);
        }
        let len = block.len();
        reader.advance(len);
    }
    Ok(true)
}

/// Whether a carriage return before each line feed accounts for the `extra` bytes. In samples, one
/// line feed in 256 follows one by chance, and some programs add none there.
fn has_converted_line_ends(audio: Source, extra: u64) -> Result<bool, Fault> {
    let (mut reader, mut pairs, mut last) = (audio.reader_at(0), 0, 0);
    while let block @ [.., end] = reader.peek(1)? {
        for at in memchr::memchr_iter(b'\n', block) {
            if at.checked_sub(1).map_or(last, |before| block[before]) != b'\r' {
                return Ok(false);
            }
            pairs += 1;
        }
        let len = block.len();
        last = *end;
        reader.advance(len);
    }
    Ok((extra..=2 * extra).contains(&pairs))
}
