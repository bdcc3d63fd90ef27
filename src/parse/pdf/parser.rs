//! Tokens to objects. A slip of syntax is noted and passed over, so that the rest of the object is kept.

use lopdf::{Dictionary, Object, StringFormat};

use super::inventory::gives_role;
use super::lexer::{Lexer, Token, decode_hex, decode_literal, decode_name};
use crate::source::{Fault, Scan};

/// How much of an object to build. Its syntax is checked whole either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Full,
    /// Numbers, and of a dictionary the entries that say what it is and how its stream is stored,
    /// and the text of a note or a form field.
    Outline,
    Nothing,
}

/// The first slip of syntax: its position in the data, and what is wrong.
pub(crate) type Slip = (usize, &'static str);

/// In a content stream, call [`Self::object`] on each token of [`Self::lexer`] that is not an operator.
pub(crate) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub slip: Option<Slip>,
    /// The memory that the objects built so far take. It is held to a limit: reset it when they are dropped.
    pub weight: usize,
    /// Whether a key or a name was met that says what some stream is used as.
    pub gives_role: bool,
    /// The place in the file that a fault names.
    offset: u64,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(data: &'a [u8], offset: u64) -> Self {
        Self {
            lexer: Lexer::new(data),
            slip: None,
            weight: 0,
            gives_role: false,
            offset,
        }
    }

    /// The object that begins with `token`. `Err` means that a limit was reached.
    pub(crate) fn object(
        &mut self,
        token: Token<'a>,
        detail: Detail,
        scan: &Scan,
    ) -> Result<Object, Fault> {
        self.nested(token, detail, 0, scan)
    }

    /// The next object, or null where there is none.
    pub(crate) fn next_object(&mut self, detail: Detail, scan: &Scan) -> Result<Object, Fault> {
        match self.inner_token("the value is missing") {
            Some(token) => self.object(token, detail, scan),
            None => Ok(Object::Null),
        }
    }

    fn note(&mut self, what: &'static str) {
        self.slip.get_or_insert((self.lexer.token_start, what));
    }

    /// The next token, unless the object ends first.
    #[inline]
    fn inner_token(&mut self, otherwise: &'static str) -> Option<Token<'a>> {
        match self.lexer.next() {
            Some(Token::Keyword(b"endobj" | b"stream" | b"endstream" | b"obj" | b"startxref")) => {
                self.lexer.set_cursor(self.lexer.token_start);
            }
            Some(token) => return Some(token),
            None => {}
        }
        self.note(otherwise);
        None
    }

    fn nested(
        &mut self,
        token: Token<'a>,
        detail: Detail,
        depth: usize,
        scan: &Scan,
    ) -> Result<Object, Fault> {
        let full = detail == Detail::Full;
        if let Token::Name(name) = token {
            self.gives_role |= gives_role(name);
        }
        if full {
            let text = if let Token::Name(raw) | Token::Literal(raw) | Token::Hex(raw) = token {
                raw.len()
            } else {
                0
            };
            self.weight += size_of::<Object>() + text;
            scan.check_block(self.weight as u64, self.offset)?;
        }
        Ok(match token {
            Token::Integer(number) => self.reference(number).unwrap_or(Object::Integer(number)),
            Token::Real(number) => Object::Real(number),
            Token::Name(raw) if full => Object::Name(decode_name(raw)),
            Token::Literal(raw) if full => {
                Object::String(decode_literal(raw), StringFormat::Literal)
            }
            Token::Hex(raw) if full => Object::String(decode_hex(raw), StringFormat::Hexadecimal),
            Token::Name(_) | Token::Literal(_) | Token::Hex(_) | Token::Keyword(b"null") => {
                Object::Null
            }
            Token::Keyword(word @ (b"true" | b"false")) => Object::Boolean(word == b"true"),
            Token::ArrayOpen => {
                self.array(if full { detail } else { Detail::Nothing }, depth + 1, scan)?
            }
            Token::DictionaryOpen => self.dictionary(detail, depth + 1, scan)?,
            Token::Keyword(_) | Token::ArrayClose | Token::DictionaryClose => {
                self.note("something that is not a PDF value stands where a value should");
                Object::Null
            }
        })
    }

    /// Takes the generation and the `R` that make `number` a reference, if they follow.
    #[inline]
    fn reference(&mut self, number: i64) -> Option<Object> {
        let mut ahead = self.lexer.clone();
        let generation = ahead.unsigned()?;
        ahead.skip_space();
        if ahead.rest().first() != Some(&b'R') || ahead.next() != Some(Token::Keyword(b"R")) {
            return None;
        }
        let id = (number.try_into().ok()?, generation.try_into().ok()?);
        self.lexer = ahead;
        Some(Object::Reference(id))
    }

    fn array(&mut self, detail: Detail, depth: usize, scan: &Scan) -> Result<Object, Fault> {
        scan.check_depth(depth, self.offset)?;
        let mut items = Vec::new();
        while let Some(token) = self
            .inner_token("an array is never closed")
            .filter(|token| *token != Token::ArrayClose)
        {
            let item = self.nested(token, detail, depth, scan)?;
            if detail == Detail::Full {
                items.push(item);
            }
        }
        Ok(Object::Array(items))
    }

    fn dictionary(&mut self, detail: Detail, depth: usize, scan: &Scan) -> Result<Object, Fault> {
        const UNCLOSED: &str = "a dictionary is never closed";
        scan.check_depth(depth, self.offset)?;
        let mut dictionary = Dictionary::new();
        while let Some(token) = self
            .inner_token(UNCLOSED)
            .filter(|token| *token != Token::DictionaryClose)
        {
            let Token::Name(key) = token else {
                self.note("a key of a dictionary is not a name");
                self.nested(token, Detail::Nothing, depth, scan)?;
                continue;
            };
            self.gives_role |= gives_role(key);
            let Some(token) = self.inner_token(UNCLOSED) else {
                break;
            };
            if token == Token::DictionaryClose {
                self.note("a key of a dictionary has no value");
                break;
            }
            if detail == Detail::Full || (detail == Detail::Outline && is_outline_entry(key, token))
            {
                self.weight += key.len();
                dictionary.set(
                    decode_name(key),
                    self.nested(token, Detail::Full, depth, scan)?,
                );
            } else {
                self.nested(token, Detail::Nothing, depth, scan)?;
            }
        }
        Ok(Object::Dictionary(dictionary))
    }
}

fn is_outline_entry(key: &[u8], value: Token) -> bool {
    match key {
        b"Length" | b"Filter" | b"DecodeParms" => true,
        b"Contents" | b"V" => matches!(value, Token::Literal([_, ..]) | Token::Hex([_, ..])),
        b"Type" => matches!(
            value,
            Token::Name(b"Catalog" | b"XRef" | b"ObjStm" | b"Metadata")
        ),
        _ => key.contains(&b'#'),
    }
}
