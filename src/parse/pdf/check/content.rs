//! The tokens and inline images of a page or a drawing (ISO 32000-1, 7.8.2), a window at a time.
//!
//! Readers pass over wrong operands, unknown operators and unbalanced states, so those are no
//! errors. Bytes that cannot be read as instructions at all are.

use std::collections::{BTreeSet, HashMap};

use lopdf::Object;

use super::images::{self, Image};
use super::jbig2::SharedSegments;
use crate::parse::pdf::content::{AFTER_IMAGE, Operations, is_operator};
use crate::parse::pdf::filters::{self, Site, Wanted};
use crate::parse::pdf::indirect::Indirect;
use crate::parse::pdf::lexer::{Lexer, Token, decode_name, is_eol, is_regular, is_space};
use crate::parse::pdf::resources::is_null_resource;
use crate::parse::pdf::zeros::ZeroWatch;
use crate::parse::pdf::{Document, codes};
use crate::source::{Code, Fault, InPlace, Source};

const FIRST_READ: usize = 2 << 10;
const LARGEST_READ: usize = 64 << 10;
/// Tokens are cheap, and drawings can inflate a hundredfold.
const BYTES_PER_STEP: usize = 64;
/// What is left of a buffer or of a cipher's padding behind the last instruction.
const MOST_TRAILING_JUNK: usize = 32;
/// Bounds the memory for the names of resources in use. No name in PDF is longer (annex C).
const MOST_NAMES: usize = 10_000;
const LONGEST_NAME: usize = 127;

/// The content streams of pages that have been read.
#[derive(Default)]
pub(super) struct PageStreams {
    /// By object number, whether another page that shares the stream must read it again, because
    /// a string or an image runs across its edge.
    runs_on: HashMap<u32, bool>,
}

impl PageStreams {
    pub(super) fn contains(&self, number: u32) -> bool {
        self.runs_on.contains_key(&number)
    }

    pub(super) fn read(&mut self, stream: &Indirect, content: &mut Content) -> Result<(), Fault> {
        let continues = !content.window.is_empty();
        if !continues && self.runs_on.get(&stream.id.0) == Some(&false) {
            return Ok(());
        }
        let result = content.read(stream);
        let runs_on = result.is_ok() && (continues || !content.window.is_empty());
        self.runs_on.insert(stream.id.0, runs_on);
        result
    }
}

/// What lies behind the window.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Beyond {
    MoreData,
    /// A page's streams count as one.
    PerhapsAnotherStream,
    Nothing,
}

pub(super) struct Content<'d, 'a, 'limits> {
    document: &'d Document<'a, 'limits>,
    page: Option<u64>,
    site: Site,
    /// Whether a checksum shows that the stream is as it was written.
    is_guarded: bool,
    /// What has been decoded and not yet checked.
    window: Vec<u8>,
    zeros: ZeroWatch,
    /// Between `BX` and `EX`, any word may be an operator.
    open_sections: usize,
    /// Bytes that are no instructions, since the last operator.
    junk_len: usize,
    has_warned: bool,
    /// The last name since the last operator, as it is spelled.
    name: Vec<u8>,
    /// The resources that operators have named, with the key of their dictionary.
    used: BTreeSet<(&'static str, Vec<u8>)>,
}

impl<'d, 'a, 'limits> Content<'d, 'a, 'limits> {
    pub(super) fn new(document: &'d Document<'a, 'limits>, page: Option<u64>) -> Self {
        Self {
            document,
            page,
            site: Site::default(),
            is_guarded: false,
            window: Vec::new(),
            zeros: ZeroWatch::default(),
            open_sections: 0,
            junk_len: 0,
            has_warned: false,
            name: Vec::new(),
            used: BTreeSet::new(),
        }
    }

    pub(super) fn read(&mut self, stream: &Indirect) -> Result<(), Fault> {
        let (document, chain) = (self.document, self.document.filters(stream));
        if document.is_sealed(stream, &chain) {
            return Ok(());
        }
        (self.site, self.is_guarded) = (stream.site(), filters::has_checksum(&chain));
        (self.zeros, self.junk_len) = (ZeroWatch::default(), 0);
        let mut feed = document.feed(stream, &chain, Wanted::Bytes)?;
        let mut read_len = FIRST_READ;
        loop {
            // A token that outgrows the window doubles it, so that it is not searched too often.
            let kept = self.window.len();
            let mut piece = vec![0; read_len.max(kept)];
            let count = document.with_scan(|scan| {
                scan.check_block(kept as u64, self.site.offset)?;
                feed.fill_all(&mut piece, scan)
            })?;
            self.window.extend_from_slice(&piece[..count]);
            if count < piece.len() {
                self.window.push(b'\n');
                return self.check_window(Beyond::PerhapsAnotherStream);
            }
            if let Err(fault) = self.check_window(Beyond::MoreData) {
                // Damage to the compressed data is the cause, and shows only at its end.
                document.with_scan(|scan| feed.skip(u64::MAX, scan))?;
                return Err(fault);
            }
            read_len = LARGEST_READ.min(4 * read_len);
        }
    }

    pub(super) fn finish(&mut self) -> Result<(), Fault> {
        self.check_window(Beyond::Nothing)?;
        if !self.window.is_empty() {
            return Err(self.fault(&codes::BAD_CONTENTS, "a string that is never closed"));
        }
        Ok(())
    }

    /// Reports the resources in use that `holder` lists, but that are not in the file.
    pub(super) fn check_resources(&self, holder: &Object) {
        for (category, name) in &self.used {
            if is_null_resource(self.document, holder, category, &decode_name(name)) {
                let what = format!(
                    "a use of the {category} {}, which is missing",
                    name.escape_ascii()
                );
                let Fault { code, offset, text } = self.fault(&codes::BAD_RESOURCE, &what);
                self.document.complain(code, offset, text);
            }
        }
    }

    fn fault(&self, code: &'static Code, what: &str) -> Fault {
        let text = match self.page {
            Some(page) => format!("The content of page {page} ({}) has {what}.", self.site),
            None => format!("The drawing in {} has {what}.", self.site),
        };
        code.at(self.site.offset, text)
    }

    fn check_window(&mut self, beyond: Beyond) -> Result<(), Fault> {
        self.document.work(1 + self.window.len() / BYTES_PER_STEP)?;
        let mut window = std::mem::take(&mut self.window);
        let done = self.check_tokens(&window, beyond)?;
        window.drain(..done);
        self.window = window;
        Ok(())
    }

    /// Returns how many of the bytes are done with.
    fn check_tokens(&mut self, bytes: &[u8], beyond: Beyond) -> Result<usize, Fault> {
        let (mut lexer, mut done, mut text_start) = (Lexer::new(bytes), 0, 0);
        while let Some(token) = lexer.next() {
            // A token that reaches the end of the window may go on in the next.
            if lexer.cursor() == bytes.len() {
                break;
            }
            match token {
                Token::Keyword(b"BI") => {
                    let Some(len) = self.check_image(lexer.rest(), beyond)? else {
                        break;
                    };
                    self.watch_zeros(&bytes[text_start..lexer.cursor()])?;
                    text_start = lexer.cursor() + len;
                    lexer.set_cursor(text_start);
                }
                Token::Keyword(word) => self.check_word(word)?,
                Token::Name(name) if name.len() <= LONGEST_NAME => name.clone_into(&mut self.name),
                Token::Hex(_)
                    if std::mem::take(&mut lexer.quirks.bad_hex) && self.open_sections == 0 =>
                {
                    return Err(self.fault(&codes::BAD_CONTENTS, "a damaged hexadecimal string"));
                }
                _ => {}
            }
            done = lexer.cursor();
        }
        // Only a comment that is still open has to be kept of what lies between tokens.
        let between = &bytes[done..lexer.token_start];
        done += between
            .iter()
            .rposition(|&byte| is_eol(byte))
            .map_or(0, |at| at + 1);
        done += bytes[done..]
            .iter()
            .take_while(|&&byte| is_space(byte))
            .count();
        self.watch_zeros(&bytes[text_start..done])?;
        Ok(done)
    }

    /// Zero counts as white space, so a wiped sector would pass as such.
    fn watch_zeros(&mut self, text: &[u8]) -> Result<(), Fault> {
        if !self.is_guarded && self.zeros.finds_gap(text) {
            return Err(self
                .site
                .damaged("a run of zeros stands in place of part of it"));
        }
        Ok(())
    }

    fn check_word(&mut self, word: &[u8]) -> Result<(), Fault> {
        const JUNK: &str = "bytes that are neither text nor drawing instructions";
        if is_operator(word) {
            if self.junk_len > 0 {
                return Err(self.fault(&codes::BAD_CONTENTS, JUNK));
            }
            self.note_operator(word);
            return Ok(());
        }
        if self.open_sections > 0 || matches!(word, b"true" | b"false" | b"null") {
            return Ok(());
        }
        let is_text = word.iter().all(u8::is_ascii_graphic);
        if word == b")" {
            return Err(self.fault(&codes::BAD_CONTENTS, "the end of a string that never began"));
        }
        // What a checksum vouches for is the sloppiness of its maker. Elsewhere it is a sign of damage.
        if !is_text || (!self.is_guarded && !is_regular(word[0])) {
            self.junk_len += word.len();
            if !self.is_guarded || self.junk_len > MOST_TRAILING_JUNK {
                return Err(self.fault(&codes::BAD_CONTENTS, JUNK));
            }
        }
        if !std::mem::replace(&mut self.has_warned, true) {
            let word = word[..word.len().min(20)].escape_ascii();
            let what = format!("the instruction '{word}', which PDF does not define");
            self.document
                .report(self.fault(&codes::ODD_CONTENTS, &what));
        }
        Ok(())
    }

    fn note_operator(&mut self, operator: &[u8]) {
        let category = match operator {
            b"Tf" => Some("Font"),
            b"Do" => Some("XObject"),
            b"scn" | b"SCN" => Some("Pattern"),
            _ => None,
        };
        if let Some(category) = category
            && !self.name.is_empty()
            && self.used.len() < MOST_NAMES
        {
            self.used.insert((category, self.name.clone()));
        }
        self.name.clear();
        match operator {
            b"BX" => self.open_sections += 1,
            b"EX" => self.open_sections = self.open_sections.saturating_sub(1),
            _ => {}
        }
    }

    /// `bytes` follow a `BI`. Returns the length of the image, unless more of them are needed.
    fn check_image(&mut self, bytes: &[u8], beyond: Beyond) -> Result<Option<usize>, Fault> {
        let (document, is_all) = (self.document, beyond == Beyond::Nothing);
        let mut operations = Operations::new(bytes, self.site.offset);
        let extent = match document.with_scan(|scan| operations.inline_image(is_all, scan)) {
            Err(fault) if !fault.is_damage() => return Err(fault),
            Err(_) if is_all => {
                return Err(self.fault(
                    &codes::BAD_CONTENTS,
                    "an image that is garbled or never ends",
                ));
            }
            Err(_) => return Ok(None),
            Ok(extent) => extent,
        };
        let len = extent.end + b"EI".len();
        if beyond == Beyond::MoreData && len + AFTER_IMAGE > bytes.len() {
            return Ok(None);
        }
        document.work(1)?;
        let (site, dictionary) = (
            Site {
                is_inline: true,
                ..self.site
            },
            &operations.operands[0],
        );
        let place = match self.page {
            Some(page) => format!("page {page}, {site}"),
            None => site.to_string(),
        };
        let image = Image {
            dictionary,
            filters: &document.filters_in(dictionary),
            site,
            place,
        };
        let data = Box::new(InPlace(Source::from(&bytes[extent])));
        images::check(
            document,
            &image,
            &mut SharedSegments::default(),
            |wrapping, wanted| filters::unpack(data, wrapping, site, wanted),
        )?;
        Ok(Some(len))
    }
}
