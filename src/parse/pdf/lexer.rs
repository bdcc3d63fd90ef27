//! The tokens of PDF (ISO 32000-1, 7.2 and 7.3), for files, object streams and content streams alike.

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Regular,
    Space,
    Delimiter,
}

static CLASSES: [Class; 256] = {
    let mut classes = [Class::Regular; 256];
    let mut byte = 0;
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b'\0' | b'\t' | b'\n' | b'\x0c' | b'\r' | b' ' => Class::Space,
            b'(' | b')' | b'<' | b'>' | b'[' | b']' | b'{' | b'}' | b'/' | b'%' => Class::Delimiter,
            _ => Class::Regular,
        };
        byte += 1;
    }
    classes
};

#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    CLASSES[usize::from(byte)] == Class::Space
}

/// Whether `byte` can be part of a name, number or keyword.
#[inline]
pub(crate) fn is_regular(byte: u8) -> bool {
    CLASSES[usize::from(byte)] == Class::Regular
}

pub(crate) fn is_eol(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

/// The length of the end-of-line marker that `bytes` start with: 0, 1 or 2.
pub(crate) fn eol_len(bytes: &[u8]) -> usize {
    match bytes {
        [b'\r', b'\n', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

/// Names and strings are as the file spells them, without their delimiters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Integer(i64),
    Real(f64),
    Name(&'a [u8]),
    Literal(&'a [u8]),
    Hex(&'a [u8]),
    ArrayOpen,
    ArrayClose,
    DictionaryOpen,
    DictionaryClose,
    /// Any other word, or a stray delimiter.
    Keyword(&'a [u8]),
}

/// Irregular spellings that were met.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Quirks {
    /// A hexadecimal string has an odd number of digits.
    pub odd_hex: bool,
    /// A hexadecimal string holds something other than digits and white space.
    pub bad_hex: bool,
    /// A number has a misplaced sign, a second point, an exponent or no digit.
    pub bad_number: bool,
}

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    data: &'a [u8],
    position: usize,
    /// Where the last token began.
    pub token_start: usize,
    pub quirks: Quirks,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(data: &'a [u8]) -> Self {
        Self {
            data,
            position: 0,
            token_start: 0,
            quirks: Quirks::default(),
        }
    }

    pub(crate) fn cursor(&self) -> usize {
        self.position
    }

    pub(crate) fn set_cursor(&mut self, position: usize) {
        self.position = position.min(self.data.len());
    }

    pub(crate) fn rest(&self) -> &'a [u8] {
        &self.data[self.position..]
    }

    /// Skips white space and comments.
    #[inline]
    pub(crate) fn skip_space(&mut self) {
        while let Some(&byte) = self.data.get(self.position) {
            if is_space(byte) {
                self.position += 1;
            } else if byte == b'%' {
                self.position +=
                    memchr::memchr2(b'\r', b'\n', self.rest()).unwrap_or(self.rest().len());
            } else {
                break;
            }
        }
    }

    /// Takes `keyword` if it comes next, even where the next token follows without a space.
    pub(crate) fn take_keyword(&mut self, keyword: &[u8]) -> bool {
        self.skip_space();
        let found = self.rest().starts_with(keyword);
        if found {
            self.token_start = self.position;
            self.position += keyword.len();
        }
        found
    }

    /// Takes a run of digits, if one comes next and fits.
    #[inline]
    pub(crate) fn unsigned(&mut self) -> Option<u64> {
        self.skip_space();
        let (mut value, mut end) = (0u64, self.position);
        while let Some(digit @ b'0'..=b'9') = self.data.get(end) {
            value = value
                .checked_mul(10)?
                .checked_add(u64::from(digit - b'0'))?;
            end += 1;
        }
        (end > self.position).then(|| {
            (self.token_start, self.position) = (self.position, end);
            value
        })
    }

    #[inline]
    fn word(&mut self) -> &'a [u8] {
        let rest = self.rest();
        let len = rest
            .iter()
            .position(|&byte| !is_regular(byte))
            .unwrap_or(rest.len());
        self.position += len;
        &rest[..len]
    }

    #[inline]
    fn number(&mut self, word: &[u8]) -> Option<Token<'a>> {
        /// So many digits always fit an `i64`.
        const SAFE_DIGITS: usize = 18;
        let (sign, digits) = match word {
            [b'-', digits @ ..] => (-1, digits),
            [b'+', digits @ ..] => (1, digits),
            _ => (1, word),
        };
        let (mut value, mut point) = (0i64, None);
        if digits.len() > SAFE_DIGITS || matches!(digits, [] | [b'.']) {
            return self.unusual_number(word);
        }
        for (index, &byte) in digits.iter().enumerate() {
            match byte {
                b'0'..=b'9' => value = value * 10 + i64::from(byte - b'0'),
                b'.' if point.is_none() => point = Some(index),
                _ => return self.unusual_number(word),
            }
        }
        Some(match point {
            None => Token::Integer(sign * value),
            Some(point) => Token::Real(
                (sign * value) as f64 / 10i64.pow((digits.len() - point - 1) as u32) as f64,
            ),
        })
    }

    #[cold]
    fn unusual_number(&mut self, word: &[u8]) -> Option<Token<'a>> {
        let text = str::from_utf8(word)
            .ok()
            .filter(|text| text.chars().all(|c| "0123456789+-.eE".contains(c)))?;
        let real = text.parse::<f64>();
        self.quirks.bad_number |= real.is_err() || text.contains(['e', 'E']);
        Some(match (text.parse(), real) {
            (Ok(integer), _) => Token::Integer(integer),
            // An integer that does not fit stays one, at the end of the range.
            (Err(_), Ok(real)) if !text.contains(['.', 'e', 'E']) => Token::Integer(real as i64),
            (Err(_), real) => Token::Real(real.unwrap_or(0.0)),
        })
    }

    fn literal(&mut self) -> Option<Token<'a>> {
        let rest = self.rest();
        let (mut depth, mut at) = (1usize, 0);
        self.position = self.data.len();
        while depth > 0 {
            at += memchr::memchr3(b'(', b')', b'\\', rest.get(at..)?)? + 1;
            match rest[at - 1] {
                b'(' => depth += 1,
                b')' => depth -= 1,
                _ => at += 1,
            }
        }
        self.position -= rest.len() - at;
        Some(Token::Literal(&rest[..at - 1]))
    }

    fn hex(&mut self) -> Option<Token<'a>> {
        let rest = self.rest();
        let end = memchr::memchr(b'>', rest);
        self.position += end.map_or(rest.len(), |end| end + 1);
        let body = &rest[..end?];
        let digits = body.iter().filter(|byte| byte.is_ascii_hexdigit()).count();
        let marks = if digits == body.len() {
            digits
        } else {
            body.iter().filter(|&&byte| !is_space(byte)).count()
        };
        self.quirks.odd_hex |= marks % 2 == 1;
        self.quirks.bad_hex |= marks != digits;
        Some(Token::Hex(body))
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    /// `None` at the end of the data, and in a string that is never closed.
    #[inline]
    fn next(&mut self) -> Option<Token<'a>> {
        self.skip_space();
        self.token_start = self.position;
        let first = *self.data.get(self.position)?;
        if is_regular(first) {
            let word = self.word();
            let number = if matches!(first, b'0'..=b'9' | b'+' | b'-' | b'.') {
                self.number(word)
            } else {
                None
            };
            return Some(number.unwrap_or(Token::Keyword(word)));
        }
        self.position += 1;
        match first {
            b'/' => Some(Token::Name(self.word())),
            b'[' => Some(Token::ArrayOpen),
            b']' => Some(Token::ArrayClose),
            b'(' => self.literal(),
            b'<' | b'>' if self.data.get(self.position) == Some(&first) => {
                self.position += 1;
                Some(if first == b'<' {
                    Token::DictionaryOpen
                } else {
                    Token::DictionaryClose
                })
            }
            b'<' => self.hex(),
            _ => Some(Token::Keyword(&self.data[self.token_start..self.position])),
        }
    }
}

pub(super) fn hex_digit(byte: u8) -> Option<u8> {
    char::from(byte).to_digit(16).map(|digit| digit as u8)
}

/// The bytes of a [`Token::Name`].
pub(crate) fn decode_name(mut raw: &[u8]) -> Vec<u8> {
    let mut name = Vec::with_capacity(raw.len());
    while let Some(at) = raw.iter().position(|&byte| byte == b'#') {
        name.extend_from_slice(&raw[..at]);
        let escaped = raw
            .get(at + 1..at + 3)
            .and_then(|pair| Some(hex_digit(pair[0])? << 4 | hex_digit(pair[1])?));
        name.push(escaped.unwrap_or(b'#'));
        raw = &raw[at + if escaped.is_some() { 3 } else { 1 }..];
    }
    name.extend_from_slice(raw);
    name
}

/// The bytes of a [`Token::Hex`].
pub(crate) fn decode_hex(raw: &[u8]) -> Vec<u8> {
    let mut digits = raw.iter().copied().filter_map(hex_digit);
    std::iter::from_fn(|| Some(digits.next()? << 4 | digits.next().unwrap_or(0))).collect()
}

/// The bytes of a [`Token::Literal`].
pub(crate) fn decode_literal(mut raw: &[u8]) -> Vec<u8> {
    let mut string = Vec::with_capacity(raw.len());
    while let Some(at) = memchr::memchr2(b'\\', b'\r', raw) {
        string.extend_from_slice(&raw[..at]);
        let after = &raw[at + 1..];
        let (byte, used) = match (raw[at], after.first()) {
            (b'\r', next) => (Some(b'\n'), usize::from(next == Some(&b'\n'))),
            (_, None | Some(b'\r' | b'\n')) => (None, eol_len(after)),
            (_, Some(b'0'..=b'7')) => {
                let len = after
                    .iter()
                    .take(3)
                    .take_while(|digit| matches!(digit, b'0'..=b'7'))
                    .count();
                (
                    Some(
                        after[..len]
                            .iter()
                            .fold(0, |value, digit| value << 3 | (digit - b'0')),
                    ),
                    len,
                )
            }
            (_, Some(b'n')) => (Some(b'\n'), 1),
            (_, Some(b'r')) => (Some(b'\r'), 1),
            (_, Some(b't')) => (Some(b'\t'), 1),
            (_, Some(b'b')) => (Some(b'\x08'), 1),
            (_, Some(b'f')) => (Some(b'\x0c'), 1),
            (_, Some(&other)) => (Some(other), 1),
        };
        string.extend(byte);
        raw = &after[used..];
    }
    string.extend_from_slice(raw);
    string
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_tokens_at_delimiters_and_comments() {
        let tokens: Vec<_> = Lexer::new(b"<</A#20B[-.5 +17%x\r(a(b)\\))<4 1>]>>T*").collect();
        let expected = [
            Token::DictionaryOpen,
            Token::Name(b"A#20B"),
            Token::ArrayOpen,
            Token::Real(-0.5),
            Token::Integer(17),
            Token::Literal(b"a(b)\\)"),
            Token::Hex(b"4 1"),
            Token::ArrayClose,
            Token::DictionaryClose,
            Token::Keyword(b"T*"),
        ];
        assert_eq!(tokens, expected);
    }

    #[test]
    fn decodes_escapes() {
        assert_eq!(decode_name(b"A#20B#zz#4"), b"A B#zz#4");
        assert_eq!(decode_hex(b"41 4"), b"A@");
        assert_eq!(
            decode_literal(b"a\\\r\nb\r\nc\\101\\7x\\777\\q\\n\\"),
            b"ab\ncA\x07x\xffq\n"
        );
    }

    #[test]
    fn notes_irregular_spellings() {
        let quirks = |text: &[u8]| {
            let mut lexer = Lexer::new(text);
            lexer.by_ref().for_each(drop);
            (
                lexer.quirks.odd_hex,
                lexer.quirks.bad_hex,
                lexer.quirks.bad_number,
            )
        };
        assert_eq!(
            quirks(b"<4 1> 99999999999999999999999 4."),
            (false, false, false)
        );
        assert_eq!(quirks(b"<414>"), (true, false, false));
        assert_eq!(quirks(b"<4x>"), (false, true, false));
        assert_eq!(quirks(b"0.0-5"), (false, false, true));
    }
}
