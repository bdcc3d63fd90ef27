//! A window on the characters of the document, or of the entity that is being read in its place.

use std::cell::Cell;
use std::fmt::Display;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use super::chars::{self, ASCII_NAME, ASCII_NAME_START, SPACE};
use super::library::{self, Library};
use super::position::{Counter, Position, Site};
use super::{BAD_BYTES, BAD_ENTITY, CUT_SHORT, FORBIDDEN_CHARACTER, SYNTAX};
use crate::parse::text::{Decoded, Decoder, LineBreaks};
use crate::source::{Code, Fault, Limits, Scan, general};

/// The most characters of a name that a message quotes.
const QUOTED: usize = 80;

/// What was being read when an entity was entered.
struct Suspended {
    text: String,
    position: usize,
    /// The entity that was entered, and the file of the library that its text comes from.
    entity: usize,
    base: Option<Rc<Path>>,
}

pub(super) struct Input<'a> {
    pub decoder: Decoder<'a>,
    /// Only its checks of the limits are used.
    pub bounds: Scan<'a>,
    pub version_1_1: bool,
    /// Without one, no external entity is read.
    pub library: Option<&'a Library>,
    text: String,
    position: usize,
    /// Where the document's window ends in the input, and why nothing follows it, if nothing does.
    end_offset: u64,
    ending: Option<Ending>,
    counted: Cell<Counter>,
    suspended: Vec<Suspended>,
    /// The files of the library that are being read, each with its entity's depth.
    files: Vec<(Rc<Path>, usize)>,
    /// For each entity, whether it is being read.
    entered: Vec<bool>,
    reported: Vec<&'static Code>,
}

#[derive(Clone, Copy)]
enum Ending {
    Decoded(Decoded),
    Forbidden(char),
}

impl<'a> Input<'a> {
    pub(super) fn new(input: impl Read + 'a, limits: &'a Limits) -> Self {
        Self {
            decoder: Decoder::new(input),
            bounds: Scan::new(limits, false, 0),
            version_1_1: false,
            library: None,
            text: String::new(),
            position: 0,
            end_offset: 0,
            ending: None,
            counted: Cell::default(),
            suspended: Vec::new(),
            files: Vec::new(),
            entered: Vec::new(),
            reported: Vec::new(),
        }
    }

    /// What is left of the window.
    #[inline(always)]
    pub(super) fn rest(&self) -> &[u8] {
        &self.text.as_bytes()[self.position..]
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, len: usize) {
        self.position += len;
    }

    /// Advances, and gives the place of what was passed for [`Self::slice`].
    #[inline(always)]
    pub(super) fn pass(&mut self, len: usize) -> Range<usize> {
        self.position += len;
        self.position - len..self.position
    }

    #[inline(always)]
    pub(super) fn slice(&self, range: Range<usize>) -> &str {
        &self.text[range]
    }

    #[inline(always)]
    pub(super) fn take(&mut self, len: usize) -> &str {
        let range = self.pass(len);
        self.slice(range)
    }

    /// Moves the window on. False at the end of the document or of the entity.
    #[cold]
    pub(super) fn fill(&mut self) -> Result<bool, Fault> {
        if self.in_entity() {
            return Ok(false);
        }
        if let Some(ending) = self.ending {
            return self.end(ending).map(|()| false);
        }
        let mut counter = self.count();
        self.text.drain(..self.position);
        self.position = 0;
        let unread = self.decoder.charset().encoded_len(&self.text);
        (counter.index, counter.offset) = (0, self.decoder.offset().saturating_sub(unread));
        self.counted.set(counter);
        let kept = self.text.len();
        let decoded = self.decoder.read(&mut self.text)?;
        self.end_offset = self.decoder.offset();
        self.ending = (decoded != Decoded::More).then_some(Ending::Decoded(decoded));
        self.stop_at_forbidden(kept);
        Ok(true)
    }

    /// Ends the window before a forbidden character, so that what precedes it is still parsed.
    fn stop_at_forbidden(&mut self, from: usize) {
        if let Some(at) = chars::find_forbidden(&self.text[from..], self.version_1_1) {
            let dropped = self.text.split_off(from + at);
            self.end_offset = self
                .end_offset
                .saturating_sub(self.decoder.charset().encoded_len(&dropped));
            self.ending = dropped.chars().next().map(Ending::Forbidden);
        }
    }

    pub(super) fn switch_to_1_1(&mut self) {
        self.version_1_1 = true;
        self.stop_at_forbidden(self.position);
    }

    fn end(&mut self, ending: Ending) -> Result<(), Fault> {
        let charset = self.decoder.charset().name();
        let (code, text) = match ending {
            Ending::Decoded(Decoded::More | Decoded::End) => return Ok(()),
            Ending::Decoded(Decoded::Cut) => (
                &CUT_SHORT,
                format!("the text ends inside a {charset} character"),
            ),
            Ending::Decoded(Decoded::Bad) => (
                &BAD_BYTES,
                format!(
                    "the bytes are not {charset}; they are damaged, or were saved in another encoding"
                ),
            ),
            Ending::Forbidden(c) if chars::is_new_line_end(c) => (
                &general::UNSUPPORTED,
                format!(
                    "the XML 1.1 line end U+{:04X} stops the check",
                    u32::from(c)
                ),
            ),
            Ending::Forbidden(c) => (
                &FORBIDDEN_CHARACTER,
                format!("the character U+{:04X} is not allowed in XML", u32::from(c)),
            ),
        };
        self.position = self.text.len();
        Err(self.fault(code, text))
    }

    /// Makes the window hold `len` bytes, unless the text ends first.
    #[inline(always)]
    pub(super) fn want(&mut self, len: usize) -> Result<(), Fault> {
        while self.text.len() - self.position < len && self.fill()? {}
        Ok(())
    }

    #[inline(always)]
    pub(super) fn peek(&mut self) -> Result<Option<u8>, Fault> {
        self.want(1)?;
        Ok(self.text.as_bytes().get(self.position).copied())
    }

    pub(super) fn peek_char(&mut self) -> Result<Option<char>, Fault> {
        self.want(1)?;
        Ok(self.text[self.position..].chars().next())
    }

    /// Passes over `word` if it comes next.
    #[inline(always)]
    pub(super) fn eat(&mut self, word: &str) -> Result<bool, Fault> {
        self.want(word.len())?;
        let found = self.rest().starts_with(word.as_bytes());
        if found {
            self.position += word.len();
        }
        Ok(found)
    }

    /// Passes over the first of `words` that comes next.
    pub(super) fn eat_any<'w>(&mut self, words: &[&'w str]) -> Result<Option<&'w str>, Fault> {
        for word in words {
            if self.eat(word)? {
                return Ok(Some(word));
            }
        }
        Ok(None)
    }

    #[inline(always)]
    pub(super) fn expect(&mut self, word: &str) -> Result<(), Fault> {
        if self.eat(word)? {
            Ok(())
        } else {
            Err(self.expected(format_args!("'{word}'")))
        }
    }

    /// Passes over white space, and says whether there was any.
    #[inline(always)]
    pub(super) fn space(&mut self) -> Result<bool, Fault> {
        let mut found = false;
        while self.peek()?.is_some_and(|byte| SPACE.has(byte)) {
            self.position += 1;
            found = true;
        }
        Ok(found)
    }

    pub(super) fn expect_space(&mut self) -> Result<(), Fault> {
        if self.space()? {
            Ok(())
        } else {
            Err(self.expected("a space"))
        }
    }

    /// Passes over an opening quotation mark, and gives it.
    #[inline(always)]
    pub(super) fn quote(&mut self) -> Result<u8, Fault> {
        let Some(quote @ (b'"' | b'\'')) = self.peek()? else {
            return Err(self.expected("a quotation mark"));
        };
        self.position += 1;
        Ok(quote)
    }

    /// Appends a name to `out`.
    #[inline(always)]
    pub(super) fn name_into(&mut self, out: &mut String) -> Result<(), Fault> {
        let rest = self.rest();
        let len = ASCII_NAME.span(rest, true);
        if len < rest.len() && rest[len].is_ascii() && ASCII_NAME_START.has(rest[0]) {
            out.push_str(self.take(len));
            return Ok(());
        }
        self.token_into(out, chars::is_name_start)
    }

    pub(super) fn name(&mut self) -> Result<String, Fault> {
        let mut name = String::new();
        self.name_into(&mut name).map(|()| name)
    }

    /// Appends name characters, the first of which must pass `may_start`.
    pub(super) fn token_into(
        &mut self,
        out: &mut String,
        may_start: fn(char) -> bool,
    ) -> Result<(), Fault> {
        if !self.peek_char()?.is_some_and(may_start) {
            return Err(self.expected("a name"));
        }
        loop {
            let rest = &self.text[self.position..];
            let end = rest.find(|c| !chars::is_name_char(c));
            out.push_str(self.take(end.unwrap_or(rest.len())));
            self.check_held(out.len())?;
            if end.is_some() || !self.fill()? {
                return Ok(());
            }
        }
    }

    /// Passes over everything up to and including `end`.
    pub(super) fn skip_past(&mut self, end: &str, what: &str) -> Result<(), Fault> {
        while !self.eat(end)? {
            let rest = self.rest();
            match memchr::memchr(end.as_bytes()[0], rest) {
                _ if rest.is_empty() => return Err(self.expected(what)),
                Some(0) => self.position += 1,
                found => self.position += found.unwrap_or(rest.len()),
            }
        }
        Ok(())
    }

    /// Passes over a carriage return, and gives what it stands for: in the document, a line end is
    /// a line feed (2.11).
    pub(super) fn carriage_return(&mut self) -> Result<&'static str, Fault> {
        self.position += 1;
        if self.in_entity() {
            return Ok("\r");
        }
        Ok(if self.peek()? == Some(b'\n') {
            ""
        } else {
            "\n"
        })
    }

    /// Reads `text` until [`Self::leave`]. False if that entity is already being read.
    pub(super) fn enter(&mut self, entity: usize, text: String, base: Option<Rc<Path>>) -> bool {
        self.entered
            .resize(self.entered.len().max(entity + 1), false);
        if std::mem::replace(&mut self.entered[entity], true) {
            return false;
        }
        let text = std::mem::replace(&mut self.text, text);
        self.suspended.push(Suspended {
            text,
            position: std::mem::take(&mut self.position),
            entity,
            base,
        });
        true
    }

    /// Says that the entity just entered is the whole of a file.
    pub(super) fn mark_as_file(&mut self, path: Rc<Path>) {
        self.files.push((path, self.entity_depth()));
    }

    pub(super) fn leave(&mut self) {
        self.files
            .pop_if(|(_, depth)| *depth == self.suspended.len());
        if let Some(outer) = self.suspended.pop() {
            self.entered[outer.entity] = false;
            (self.text, self.position) = (outer.text, outer.position);
        }
    }

    #[inline(always)]
    pub(super) fn entity_depth(&self) -> usize {
        self.suspended.len()
    }

    #[inline(always)]
    pub(super) fn in_entity(&self) -> bool {
        !self.suspended.is_empty()
    }

    /// The number of the entity that is being read.
    pub(super) fn entity(&self) -> Option<usize> {
        self.suspended.last().map(|outer| outer.entity)
    }

    /// The file of the library in which the text here was written.
    pub(super) fn base(&self) -> Option<Rc<Path>> {
        self.suspended.last()?.base.clone()
    }

    /// Whether a file of the library is being read, or an entity that one refers to.
    pub(super) fn in_file(&self) -> bool {
        !self.files.is_empty()
    }

    /// The text of the open entity at `depth`, or at 0 the document's window, and the place in it.
    fn window(&self, depth: usize) -> (&str, usize) {
        self.suspended
            .get(depth)
            .map_or((&self.text, self.position), |outer| {
                (&outer.text, outer.position)
            })
    }

    fn count(&self) -> Counter {
        let ((text, position), mut counter) = (self.window(0), self.counted.get());
        counter.advance(text, position, self.decoder.charset());
        self.counted.set(counter);
        counter
    }

    /// The line breaks up to here.
    pub(super) fn line_breaks(&self) -> LineBreaks {
        self.count().breaks
    }

    /// In an entity, that of the end of the document's reference to it.
    pub(super) fn position(&self) -> Position {
        self.count().position()
    }

    pub(super) fn site(&self) -> Site {
        match self.files.last() {
            Some((path, _)) => Site::File(Rc::clone(path)),
            None => Site::Document(self.position()),
        }
    }

    pub(super) fn offset(&self) -> u64 {
        let (text, position) = self.window(0);
        self.end_offset
            .saturating_sub(self.decoder.charset().encoded_len(&text[position..]))
    }

    /// Checks the size of something that is held in memory.
    #[inline(always)]
    pub(super) fn check_held(&self, len: usize) -> Result<(), Fault> {
        self.bounds.check_block(len as u64, self.end_offset)
    }

    /// A fault here, which in a file of the library is that file's. `text` is a clause.
    #[cold]
    pub(super) fn fault(&self, code: &'static Code, text: impl Display) -> Fault {
        if let Some((path, depth)) = self.files.last() {
            let (file, position) = self.window(*depth);
            let line = memchr::memchr_iter(b'\n', &file.as_bytes()[..position]).count();
            return library::unusable(path, &format!("on line {}, {text}", line + 1));
        }
        let within = if self.in_entity() {
            ", in the text of an entity"
        } else {
            ""
        };
        code.at(
            self.offset(),
            format!("Line {}{within}: {text}.", self.line_breaks().line()),
        )
    }

    /// Reports the first of a kind of fault that a document may have thousands of.
    pub(super) fn report_once(&mut self, scan: &mut Scan, code: &'static Code, text: impl Display) {
        if !self.reported.contains(&code) {
            self.reported.push(code);
            scan.report(self.fault(code, text));
        }
    }

    /// The fault of finding something other than `what`.
    #[cold]
    pub(super) fn expected(&self, what: impl Display) -> Fault {
        match self.text[self.position..].chars().next() {
            Some(found) => self.fault(
                &SYNTAX,
                format_args!("{what} was expected, but {found:?} was found"),
            ),
            None if self.in_entity() => self.fault(
                &BAD_ENTITY,
                format_args!("it ends where {what} was expected"),
            ),
            None => self.fault(
                &CUT_SHORT,
                format_args!("the document ends where {what} was expected"),
            ),
        }
    }
}

/// As much of a name as a message has room for.
pub(super) fn brief(name: &str) -> &str {
    &name[..name.floor_char_boundary(QUOTED)]
}
