//! The document as a series of events (2.1, 2.4, 2.7, 2.8).

use std::io::Read;
use std::ops::Range;

use super::chars::{ByteSet, SPACE};
use super::declaration::{self, Declaration};
use super::dtd::{Dtd, ExternalId};
use super::elements::{Elements, Name};
use super::entities::Place;
use super::input::{Input, brief};
use super::library::{self, Library};
use super::position::Position;
use super::tag::Tag;
use super::validity::{Content, Validator};
use super::{OUTSIDE_ROOT, SYNTAX, markup};
use crate::parse::text::{Charset, LineBreaks};
use crate::source::{Fault, Limits, Scan};

const CDATA_END: &str = "]]>";
/// Text that ends within this many bytes is not worth a call to memchr.
const SHORT_TEXT: usize = 16;
static TEXT_STOPS: ByteSet = ByteSet::of(b"<&]\r");

pub(crate) enum Event<'r> {
    Start(Tag<'r>),
    /// A piece of character data, with references resolved and line ends as line feeds. One run may
    /// come in many.
    Text(&'r str),
    /// It follows an empty-element tag too.
    End(Name<'r>),
}

/// What a document says of itself before its root element.
#[derive(Debug, Default)]
pub(crate) struct Prolog {
    pub declaration: Declaration,
    /// Present, though perhaps empty, when there is a document type declaration.
    pub doctype: Option<ExternalId>,
    /// Whether an `xml-model` instruction names a schema.
    pub names_model: bool,
}

/// What came of a document's DTD.
pub(crate) enum DtdUse {
    Absent,
    /// The document was validated, with the file name of its external subset if it has one.
    Applied(Option<String>),
    /// It declares entities or attributes at most, so there is nothing to validate against.
    WithoutElements {
        has_internal_subset: bool,
    },
    /// Some of it, or an entity, was not read. The fault names the file, if one is missing.
    Incomplete(Option<Fault>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unread,
    Content,
    Cdata,
    /// The last event was the start of an empty-element tag.
    Empty,
    /// The last event was the end of the innermost element.
    Ended,
    Done,
}

/// An event, free of borrows.
enum Step {
    Start,
    End,
    Text(Range<usize>),
    Character(char),
    Done,
}

pub(crate) struct Reader<'a> {
    input: Input<'a>,
    dtd: Dtd,
    elements: Elements,
    prolog: Prolog,
    state: State,
    character: [u8; 4],
    validates: bool,
    /// Present while there is a whole DTD to validate against, and reason to go on.
    validator: Option<Box<Validator>>,
    /// Where the latest start tag began. Counting takes time, so it is done only if this is set.
    tag_position: Option<Position>,
}

impl<'a> Reader<'a> {
    /// The reader does its own buffering. Offsets count from the start of `input`.
    ///
    /// An error from `input` that wraps a [`Fault`] is given back as that fault.
    pub(crate) fn new(input: impl Read + 'a, limits: &'a Limits) -> Self {
        Self {
            input: Input::new(input, limits),
            dtd: Dtd::default(),
            elements: Elements::default(),
            prolog: Prolog::default(),
            state: State::Unread,
            character: [0; 4],
            validates: false,
            validator: None,
            tag_position: None,
        }
    }

    /// Reads the external subset and external entities from `library`.
    ///
    /// If one of its files cannot be read to the end, [`Self::next`] fails with a fault that is no
    /// damage. The document can then still be read without the library.
    pub(crate) fn with_library(mut self, library: &'a Library) -> Self {
        self.input.library = Some(library);
        self
    }

    /// Validates against the DTD, if all of it can be read and it declares elements.
    pub(crate) fn validating(mut self) -> Self {
        self.validates = true;
        self
    }

    /// Gives each start tag its line and column.
    pub(super) fn locating(mut self) -> Self {
        self.tag_position = Some(Position::default());
        self
    }

    /// Of a validating reader that has come to the end.
    pub(crate) fn dtd_use(&self) -> DtdUse {
        let entities = &self.dtd.entities;
        if self.prolog.doctype.is_none() {
            DtdUse::Absent
        } else if entities.missing.is_some() || entities.has_unread_declarations() {
            DtdUse::Incomplete(entities.missing.clone())
        } else if self.dtd.elements.are_declared() {
            DtdUse::Applied(entities.subset_file.as_deref().map(library::file_name))
        } else {
            DtdUse::WithoutElements {
                has_internal_subset: self.dtd.has_internal_subset,
            }
        }
    }

    /// The next event; `None` once the whole input has been checked. No event follows an `Err`.
    ///
    /// Faults that do not stop the parser, such as a wrongly declared encoding, go to `scan`.
    #[inline]
    pub(crate) fn next(&mut self, scan: &mut Scan) -> Result<Option<Event<'_>>, Fault> {
        let step = self.step(scan).inspect_err(|_| self.state = State::Done)?;
        Ok(Some(match step {
            Step::Start => Event::Start(Tag::new(
                &self.elements,
                &self.dtd,
                self.tag_position.unwrap_or_default(),
            )),
            Step::End => Event::End(self.elements.name()),
            Step::Text(range) => Event::Text(self.input.slice(range)),
            Step::Character(character) => Event::Text(character.encode_utf8(&mut self.character)),
            Step::Done => return Ok(None),
        }))
    }

    /// As much as has been read; all of it from the first event on.
    pub(crate) fn prolog(&self) -> &Prolog {
        &self.prolog
    }

    /// The encoding in which the document is being read.
    pub(crate) fn charset(&self) -> Charset {
        self.input.decoder.charset()
    }

    /// The line breaks up to the end of the last event.
    pub(crate) fn line_breaks(&self) -> LineBreaks {
        self.input.line_breaks()
    }

    /// Where the last event ends in the input.
    pub(crate) fn offset(&self) -> u64 {
        self.input.offset()
    }

    fn step(&mut self, scan: &mut Scan) -> Result<Step, Fault> {
        loop {
            let step = match self.state {
                State::Content => self.content(scan)?,
                State::Ended => self.close(scan).map(|()| None)?,
                State::Empty => {
                    self.state = State::Ended;
                    Some(Step::End)
                }
                State::Cdata => self.cdata()?,
                State::Unread => {
                    self.read_prolog(scan)?;
                    Some(self.start(scan)?)
                }
                State::Done => Some(Step::Done),
            };
            if let Some(step) = step {
                return Ok(step);
            }
        }
    }

    /// Up to and including the `<` of the root element.
    fn read_prolog(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        declaration::read(&mut self.input, scan, &mut self.prolog.declaration)?;
        self.dtd.entities.standalone = self.prolog.declaration.standalone;
        self.miscellany(scan)?;
        if self.input.eat("<!DOCTYPE")? {
            self.dtd.read(
                &mut self.input,
                scan,
                self.prolog.doctype.insert(ExternalId::default()),
            )?;
            self.begin_validation(scan);
            self.miscellany(scan)?;
        }
        self.mark_tag();
        match self.input.peek()? {
            None => Err(self.input.expected("the root element")),
            Some(b'<') => self.input.expect("<"),
            Some(_) => Err(self
                .input
                .fault(&OUTSIDE_ROOT, "there is text before the root element")),
        }
    }

    fn begin_validation(&mut self, scan: &mut Scan) {
        if self.validates && matches!(self.dtd_use(), DtdUse::Applied(_)) {
            for flaw in self.dtd.flaws.drain(..) {
                scan.report(flaw);
            }
            self.validator = Some(Box::default());
            self.tag_position = Some(Position::default());
        }
    }

    #[inline(always)]
    fn mark_tag(&mut self) {
        if let Some(position) = &mut self.tag_position {
            *position = self.input.position();
        }
    }

    #[inline(always)]
    fn validate_content(&mut self, content: Content, scan: &mut Scan) {
        if let Some(validator) = &mut self.validator {
            validator.content(&self.dtd, content, scan);
        }
    }

    /// Comments, processing instructions and white space, outside the root element.
    fn miscellany(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        loop {
            self.input.space()?;
            match self.input.eat_any(&["<!--", "<?"])? {
                Some("<?") => {
                    self.prolog.names_model |=
                        markup::instruction(&mut self.input, scan)? == "xml-model"
                }
                Some(_) => markup::comment(&mut self.input)?,
                None => return Ok(()),
            }
        }
    }

    #[inline(always)]
    fn start(&mut self, scan: &mut Scan) -> Result<Step, Fault> {
        let empty = self.elements.start(&mut self.input, &mut self.dtd, scan)?;
        self.state = if empty { State::Empty } else { State::Content };
        if let (Some(validator), Some(position)) = (&mut self.validator, self.tag_position) {
            validator.start(&self.dtd, &self.elements, position, scan)?;
            if validator.has_seen_enough() {
                self.validator = None;
            }
        }
        Ok(Step::Start)
    }

    #[inline(always)]
    fn close(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        if let Some(validator) = &mut self.validator {
            validator.end(&self.dtd, scan);
        }
        self.elements.close();
        if self.elements.depth() > 0 {
            self.state = State::Content;
            return Ok(());
        }
        self.state = State::Done;
        self.miscellany(scan)?;
        match self.input.peek()? {
            Some(_) => Err(self
                .input
                .fault(&OUTSIDE_ROOT, "more follows the end of the root element")),
            None => Ok(()),
        }
    }

    #[inline(always)]
    fn content(&mut self, scan: &mut Scan) -> Result<Option<Step>, Fault> {
        self.input.want(CDATA_END.len())?;
        match self.input.rest() {
            [b'<', b'/', ..] => {
                self.input.advance(2);
                self.elements.end(&mut self.input)?;
                self.state = State::Ended;
                Ok(Some(Step::End))
            }
            [b'<', b'!' | b'?', ..] => self.other_markup(scan).map(|()| None),
            [b'<', ..] => {
                self.mark_tag();
                self.input.advance(1);
                self.start(scan).map(Some)
            }
            [b'&', ..] => self.reference(scan),
            [b'\r', ..] => {
                self.validate_content(Content::Space, scan);
                self.carriage_return()
            }
            [b']', b']', b'>', ..] => Err(self
                .input
                .fault(&SYNTAX, "']]>' in text must be written ']]&gt;'")),
            [] => self.end_of_text().map(|()| None),
            rest => {
                let short = TEXT_STOPS.span(&rest[..rest.len().min(SHORT_TEXT)], false);
                let len = match rest.get(short) {
                    Some(b'<' | b'&' | b'\r') => short,
                    _ => run_length(rest, |bytes| memchr::memchr3(b'<', b'&', b'\r', bytes)),
                };
                if self.validator.is_some() {
                    let is_space = SPACE.span(&rest[..len], true) == len;
                    let content = if is_space {
                        Content::Space
                    } else {
                        Content::Text
                    };
                    self.validate_content(content, scan);
                }
                Ok(Some(Step::Text(self.input.pass(len))))
            }
        }
    }

    /// At `&`.
    fn reference(&mut self, scan: &mut Scan) -> Result<Option<Step>, Fault> {
        self.input.advance(1);
        let entities = &mut self.dtd.entities;
        let character = entities.reference(&mut self.input, scan, Place::Content)?;
        if entities.missing.is_some() {
            // The entity that was not read may hold any elements and IDs.
            self.validator = None;
        }
        self.validate_content(character.map_or(Content::Markup, |_| Content::Text), scan);
        Ok(character.map(Step::Character))
    }

    fn carriage_return(&mut self) -> Result<Option<Step>, Fault> {
        Ok(self
            .input
            .carriage_return()?
            .chars()
            .next()
            .map(Step::Character))
    }

    fn other_markup(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        match self.input.eat_any(&["<!--", "<?", "<![CDATA[", "<!"])? {
            Some("<!--") => markup::comment(&mut self.input)?,
            Some("<?") => drop(markup::instruction(&mut self.input, scan)?),
            Some("<![CDATA[") => self.state = State::Cdata,
            _ => return Err(self.input.expected("a comment or a CDATA section")),
        }
        let content = match self.state {
            State::Cdata => Content::Text,
            _ => Content::Markup,
        };
        self.validate_content(content, scan);
        Ok(())
    }

    /// An entity must close the elements that it opens (4.3.2), and so must the document.
    fn end_of_text(&mut self) -> Result<(), Fault> {
        if self.elements.began_here(&self.input) {
            return Err(self.input.expected(format_args!(
                "the end tag </{}>",
                brief(self.elements.qualified_name())
            )));
        }
        self.input.leave();
        Ok(())
    }

    fn cdata(&mut self) -> Result<Option<Step>, Fault> {
        if self.input.eat(CDATA_END)? {
            self.state = State::Content;
            return Ok(None);
        }
        match self.input.rest() {
            [] => Err(self.input.expected("the end of a CDATA section")),
            [b'\r', ..] => self.carriage_return(),
            rest => {
                let end = |bytes: &[u8]| {
                    memchr::memchr2_iter(b'\r', b'>', bytes).find_map(|at| match bytes[..=at] {
                        [.., b'\r'] => Some(at),
                        [.., b']', b']', _] => Some(at - 2),
                        _ => None,
                    })
                };
                let len = run_length(rest, end);
                Ok(Some(Step::Text(self.input.pass(len))))
            }
        }
    }
}

/// The length of the text before `find_end` or `]]>`. Brackets that may begin one in the next
/// window are left.
#[inline]
fn run_length(rest: &[u8], find_end: impl Fn(&[u8]) -> Option<usize>) -> usize {
    let len = find_end(rest).unwrap_or_else(|| {
        let brackets = rest
            .iter()
            .rev()
            .take(2)
            .take_while(|byte| **byte == b']')
            .count();
        (rest.len() - brackets).max(1)
    });
    let run = &rest[..len];
    memchr::memchr_iter(b']', run)
        .find(|at| run[*at..].starts_with(CDATA_END.as_bytes()))
        .unwrap_or(len)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The events, written as markup with namespaces in braces.
    fn trace(document: &[u8]) -> Result<String, Fault> {
        let limits = Limits::default();
        let (mut scan, mut reader) = (Scan::new(&limits, true, 0), Reader::new(document, &limits));
        let spell = |name: Name| format!("{{{}}}{}", name.namespace, name.local).replace("{}", "");
        let mut out = String::new();
        while let Some(event) = reader.next(&mut scan)? {
            match event {
                Event::Start(tag) => {
                    let attributes: String = tag
                        .attributes()
                        .map(|(n, value)| format!(" {}={value}", spell(n)))
                        .collect();
                    out += &format!("<{}{attributes}>", spell(tag.name));
                }
                Event::Text(text) => out += text,
                Event::End(name) => out += &format!("</{}>", spell(name)),
            }
        }
        Ok(out)
    }

    #[test]
    fn namespaces_are_scoped() {
        let document = br#"<a xmlns="d" xmlns:p="1"><p:b p:x="" y="" xmlns:p="2"/><p:b/><c xmlns=""/><c/></a>"#;
        let events = "<{d}a><{2}b {2}x= y=></{2}b><{1}b></{1}b><c></c><{d}c></{d}c></{d}a>";
        assert_eq!(trace(document).unwrap(), events);
    }

    #[test]
    fn the_internal_subset_supplies_entities_and_defaults() {
        let document = br#"<!DOCTYPE a [<!ENTITY % p "<!ENTITY e '<b>&f;</b>'>"> %p; <!ENTITY f "&#38;#60;&#13;">
            <!ATTLIST a xmlns CDATA #FIXED "d" t NMTOKENS "x" u CDATA "&f;">]><a t=" 1  2 ">&e;</a>"#;
        assert_eq!(
            trace(document).unwrap(),
            "<{d}a t=1 2 u=< ><{d}b><\r</{d}b></{d}a>"
        );
    }

    #[test]
    fn the_edge_of_the_window_changes_nothing() {
        let markup = "<é:b xmlns:é='u' v='1\r\n2&amp;'>]]\r\n€&#x41;]<![CDATA[<]\r]]]><!-- - --><?p ??></é:b >";
        for padding in 8192 - markup.len() - 8..8192 {
            let spaces = " ".repeat(padding);
            let events = trace(format!("<a>{spaces}{markup}</a>").as_bytes()).unwrap();
            assert_eq!(
                events.replacen(&spaces, "", 1),
                "<a><{u}b v=1 2&>]]\n€A]<]\n]</{u}b></a>"
            );
            let fault = trace(format!("<a>\r\n{spaces}]]]></a>").as_bytes()).unwrap_err();
            assert_eq!(
                (fault.offset, &fault.text[..7]),
                (padding as u64 + 6, "Line 2:")
            );
        }
    }
}
