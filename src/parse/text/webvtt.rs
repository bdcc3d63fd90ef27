//! WebVTT (W3C, section 4): the signature, the blocks and the timings of cues.

use super::lines::{Lines, Place};
use super::{Charset, Form, Survey, survey};
use crate::source::{Fault, Scan, Source, codes};

codes! {
    SIGNATURE: Malformed(Lost) "webvtt.signature" "The file does not begin with WEBVTT.";
    TIMING: Malformed(Lost) "webvtt.timing" "The start or end time of a caption (a cue) cannot be read, so players do not show it.";
    STRAY_TEXT: Invalid(Lost) "webvtt.stray-text" "Some text belongs to no caption, note, style or region, so players do not show it.";
    NOT_UTF8: Invalid(Lost) "webvtt.not-utf-8" "The file is not in UTF-8, the only encoding that players read, so they garble or refuse it.";
    NO_BLANK_LINE: Warning "webvtt.no-blank-line" "No blank line comes before a cue.";
    ORDER: Warning "webvtt.order" "The times of a cue are out of order: it ends no later than it starts, or starts before the previous cue.";
    SETTING: Warning "webvtt.setting" "A cue has a setting that players ignore.";
}

const ARROW: &str = "-->";
const SETTINGS: [&str; 6] = ["vertical", "line", "position", "size", "align", "region"];

/// Whether a text begins with the signature.
pub(crate) fn has_signature(text: &[u8]) -> bool {
    begins_with_word(text, "WEBVTT")
}

fn begins_with_word(text: &[u8], word: &str) -> bool {
    text.strip_prefix(word.as_bytes())
        .is_some_and(|rest| rest.first().is_none_or(u8::is_ascii_whitespace))
}

/// Where the last line left off.
#[derive(Clone, Copy)]
enum Block {
    Between,
    /// One line, which names a cue if times follow.
    Named(Place),
    /// The header, or the rest of any block.
    Inside,
}

struct Cues {
    block: Block,
    latest_start: u64,
}

/// Reads a text that has the signature.
pub(crate) fn read(source: Source, form: Form, scan: &mut Scan) -> Result<Survey, Fault> {
    let (mut lines, mut cues) = (
        Lines::new(form),
        Cues {
            block: Block::Inside,
            latest_start: 0,
        },
    );
    let mut characters = Scan::new(scan.limits, scan.validate, 0);
    let survey = survey(source, form, &mut characters, &mut |piece| {
        lines.feed(piece, |line, place| cues.line(line, place, scan));
    })?;
    characters
        .into_faults()
        .into_iter()
        .for_each(|fault| scan.report(fault));
    if survey.whole {
        let (line, place) = lines.last();
        cues.line(line, place, scan);
        cues.line(b"", place, scan);
    }
    if !matches!(survey.charset, Charset::Ascii | Charset::Utf8) {
        scan.report(NOT_UTF8.at(
            0,
            format!(
                "The text is {}, but WebVTT must be UTF-8.",
                survey.charset.name()
            ),
        ));
    }
    Ok(survey)
}

impl Cues {
    fn line(&mut self, line: &[u8], place: Place, scan: &mut Scan) {
        let has_arrow =
            memchr::memchr_iter(b'>', line).any(|at| line[..=at].ends_with(ARROW.as_bytes()));
        self.block = match self.block {
            Block::Between if line.trim_ascii().is_empty() => Block::Between,
            Block::Between
                if ["NOTE", "STYLE", "REGION"]
                    .iter()
                    .any(|word| begins_with_word(line, word)) =>
            {
                Block::Inside
            }
            block if has_arrow => {
                if matches!(block, Block::Inside) {
                    scan.report(
                        place.fault(&NO_BLANK_LINE, "a blank line should come before this cue"),
                    );
                }
                scan.keep(self.timing(&String::from_utf8_lossy(line), place));
                Block::Inside
            }
            Block::Between => Block::Named(place),
            Block::Named(start) => {
                scan.report(start.fault(
                    &STRAY_TEXT,
                    "this text belongs to no cue, or its cue is cut short",
                ));
                if line.is_empty() {
                    Block::Between
                } else {
                    Block::Inside
                }
            }
            Block::Inside if line.is_empty() => Block::Between,
            Block::Inside => Block::Inside,
        };
    }

    fn timing(&mut self, line: &str, place: Place) -> Result<(), Fault> {
        let (before, after) = line.split_once(ARROW).unwrap_or_default();
        let mut words = after.split_ascii_whitespace();
        let Some((start, end)) =
            milliseconds(before.trim_ascii()).zip(words.next().and_then(milliseconds))
        else {
            return Err(place.fault(
                &TIMING,
                "the times of a cue must be written as 00:00:00.000 --> 00:00:00.000",
            ));
        };
        if start < std::mem::replace(&mut self.latest_start, start) || end <= start {
            return Err(place.fault(
                &ORDER,
                "this cue does not end after it starts, or starts before the last one",
            ));
        }
        let is_known = |word: &str| {
            word.split_once(':')
                .is_some_and(|(name, _)| SETTINGS.contains(&name))
        };
        if words.all(is_known) {
            Ok(())
        } else {
            Err(place.fault(&SETTING, "this cue has an unknown setting"))
        }
    }
}

/// `hh:mm:ss.ttt`, where the hours may be missing or longer.
fn milliseconds(stamp: &str) -> Option<u64> {
    let number = |digits: &str| {
        digits
            .bytes()
            .all(|byte| byte.is_ascii_digit())
            .then(|| digits.parse().ok())?
    };
    let (clock, fraction) = stamp
        .split_once('.')
        .filter(|(_, fraction)| fraction.len() == 3)?;
    let mut fields = clock.rsplitn(3, ':');
    let mut sixtieths = || {
        fields
            .next()
            .filter(|field| field.len() == 2)
            .and_then(number)
            .filter(|value| *value < 60)
    };
    let (seconds, minutes): (u32, u32) = (sixtieths()?, sixtieths()?);
    let hours = fields.next().map_or(Some(0), number)?;
    Some(
        (u64::from(hours) * 3600 + u64::from(minutes * 60 + seconds)) * 1000
            + u64::from(number(fraction)?),
    )
}
