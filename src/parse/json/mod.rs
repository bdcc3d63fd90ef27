//! JSON (RFC 8259) and JSON Lines, checked in one pass and in flat memory.

mod grammar;

use grammar::{Grammar, Problem};

use super::text::{Charset, Decoded, Decoder, Form, LineBreaks, Survey, Units};
use crate::source::{Fault, Scan, Source, codes, reached};

codes! {
    SYNTAX: Malformed(Lost) "json.syntax" "The text breaks the grammar of JSON, so programs refuse to read it.";
    CUT: Malformed(Lost) "json.cut" "The JSON text ends before its last value is complete.";
    NO_VALUE: Malformed(Lost) "json.no-value" "A file that is named as JSON is empty, or holds only white space.";
    BAD_BYTES: Malformed(Lost) "json.bad-bytes" "The JSON text has bytes that are not Unicode. They are damaged, or were saved in another encoding.";
    NOT_PLAIN_UTF8: Warning "json.not-plain-utf8" "The JSON text has a byte-order mark, or is saved as UTF-16 or UTF-32. Some programs refuse that.";
}

/// The bytes that count as one step of work.
const BYTES_PER_STEP: u64 = 64;

/// What has been seen of a text, up to its end or its first fault.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub survey: Survey,
    /// The outermost values. More than one make JSON Lines.
    pub values: u64,
    /// Whether there was a name and a colon in braces, which other texts hardly have by chance.
    pub has_member: bool,
    /// Whether a value goes on over several lines.
    pub has_broken_line: bool,
}

/// Reads the text, or without validation its start. The fault is the one that ended the reading.
pub(crate) fn read(source: Source, form: Form, scan: &mut Scan) -> (Reading, Result<(), Fault>) {
    let mut pass = Pass {
        grammar: Grammar::new(scan.limits.markup_depth),
        survey: Survey {
            charset: Charset::unicode(form.units),
            breaks: LineBreaks::default(),
            whole: false,
            binary: false,
        },
        form,
        is_ascii: form.units == Units::Bytes && form.mark == 0,
    };
    let end = pass.read(source, scan);
    if pass.is_ascii {
        pass.survey.charset = Charset::Ascii;
    }
    let reading = Reading {
        survey: pass.survey,
        values: pass.grammar.values,
        has_member: pass.grammar.has_member,
        has_broken_line: pass.grammar.has_broken_line,
    };
    (reading, end)
}

/// The number of outermost values that begin in `start`, if a JSON text can start so.
pub(crate) fn values_begun(start: &[u8]) -> Option<u64> {
    let mut grammar = Grammar::new(u64::MAX);
    grammar.feed(start).ok().map(|()| grammar.values)
}

struct Pass {
    grammar: Grammar,
    survey: Survey,
    form: Form,
    is_ascii: bool,
}

impl Pass {
    fn read(&mut self, source: Source, scan: &mut Scan) -> Result<(), Fault> {
        let (mut decoder, mut text) = (Decoder::new(source.reader()), String::new());
        decoder.head()?;
        decoder.begin(self.survey.charset, self.form.mark);
        loop {
            text.clear();
            let (offset, decoded) = (decoder.offset(), decoder.read(&mut text)?);
            scan.work(text.len() as u64 / BYTES_PER_STEP, offset)?;
            self.is_ascii &= text.is_ascii();
            if let Err((at, problem)) = self.grammar.feed(text.as_bytes()) {
                let (before, rest) = text.split_at(text.floor_char_boundary(at));
                self.survey.breaks.feed(before.as_bytes());
                let offset = offset + self.form.units.stored_len(before.as_bytes());
                return Err(self.fault(problem, rest, offset, scan));
            }
            self.survey.breaks.feed(text.as_bytes());
            match decoded {
                Decoded::More if scan.validate => {}
                Decoded::More => return Ok(()),
                Decoded::End => return self.finish(source.len()),
                Decoded::Cut if self.grammar.unfinished().is_some() => {
                    return self.finish(source.len());
                }
                Decoded::Bad | Decoded::Cut => {
                    self.is_ascii = false;
                    let (line, name) = (self.survey.breaks.line(), self.survey.charset.name());
                    let text = format!(
                        "Line {line}: some bytes are not {name}. They are damaged, or in another encoding."
                    );
                    return Err(BAD_BYTES.at(decoder.offset(), text));
                }
            }
        }
    }

    fn finish(&mut self, len: u64) -> Result<(), Fault> {
        self.survey.whole = true;
        if let Some(open) = self.grammar.unfinished() {
            let line = self.survey.breaks.line_count();
            let text = format!("Line {line}: the text ends inside {open}, so it is cut short.");
            return Err(CUT.at(len, text));
        }
        if self.grammar.values == 0 {
            return Err(NO_VALUE.at(0, "The file is named as JSON, but holds no value."));
        }
        Ok(())
    }

    /// `rest` starts with the character that is wrong.
    fn fault(&self, problem: Problem, rest: &str, offset: u64, scan: &Scan) -> Fault {
        let found = describe(rest);
        let clause = match problem {
            Problem::TooDeep => return reached("markup_depth", scan.limits.markup_depth, offset),
            Problem::Expected(what) => format!("expected {what}, but found {found}"),
            Problem::ControlInString => format!("there is {found} inside a string"),
            Problem::BrokenLine => "the line ends before its value is complete".to_owned(),
        };
        let line = self.survey.breaks.line();
        SYNTAX.at(offset, format!("Line {line}: {clause}."))
    }
}

fn describe(rest: &str) -> String {
    match rest.chars().next().unwrap_or_default() {
        '/' if rest.starts_with("//") || rest.starts_with("/*") => {
            "a comment, which JSON does not allow".to_owned()
        }
        '\0' => "a zero byte".to_owned(),
        '\t' => "a tab".to_owned(),
        '\n' | '\r' => "a line break".to_owned(),
        ' ' => "a space".to_owned(),
        '\'' => "a single quote".to_owned(),
        visible if visible.is_ascii_graphic() || visible.is_alphanumeric() => {
            format!("'{visible}'")
        }
        other => format!("the character U+{:04X}", u32::from(other)),
    }
}
