//! The grammar of RFC 8259 as a state machine, which takes a text in pieces and keeps only the
//! brackets that are open. It also takes JSON Lines: several values, each on a line of its own.

/// What may come next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Value,
    ValueOrClose,
    Name,
    NameOrClose,
    Colon,
    AfterValue,
    String,
    Escape,
    /// With the number of digits to come.
    Hex(u8),
    /// With the place in `WORDS` of the next letter.
    Word(u8),
    Minus,
    Zero,
    Integer,
    Point,
    Fraction,
    Exponent,
    ExponentSign,
    ExponentDigits,
}

const WORDS: &[u8] = b"true false null ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Bracket {
    Array,
    Object,
}

/// Why a text cannot go on as it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Problem {
    /// With what should have stood there.
    Expected(&'static str),
    ControlInString,
    BrokenLine,
    TooDeep,
}

pub(super) struct Grammar {
    state: State,
    open: Vec<Bracket>,
    deepest: u64,
    is_in_name: bool,
    /// Whether a line has ended since the last outermost value began.
    has_new_line: bool,
    /// Whether a line has ended inside a value, which JSON Lines forbids.
    pub has_broken_line: bool,
    /// The outermost values that have begun.
    pub values: u64,
    /// Whether an object has had a name and its colon.
    pub has_member: bool,
}

impl Grammar {
    pub(super) fn new(deepest: u64) -> Self {
        Self {
            state: State::Value,
            open: Vec::new(),
            deepest,
            is_in_name: false,
            has_new_line: false,
            has_broken_line: false,
            values: 0,
            has_member: false,
        }
    }

    /// An error has the index of the byte that is wrong.
    pub(super) fn feed(&mut self, bytes: &[u8]) -> Result<(), (usize, Problem)> {
        let (mut at, mut state) = (0, self.state);
        loop {
            at += unchanging_len(state, &bytes[at..]);
            let Some(&byte) = bytes.get(at) else {
                self.state = state;
                return Ok(());
            };
            state = self.step(state, byte).map_err(|problem| (at, problem))?;
            at += 1;
        }
    }

    /// What is left open if the text ends here.
    pub(super) fn unfinished(&self) -> Option<&'static str> {
        use State::*;
        match (self.state, self.open.last()) {
            (String | Escape | Hex(_), _) => Some("a string"),
            (_, Some(Bracket::Array)) => Some("an array"),
            (_, Some(Bracket::Object)) => Some("an object"),
            (Word(_) | Minus | Point | Exponent | ExponentSign, None) => Some("a value"),
            _ => None,
        }
    }

    #[inline]
    fn step(&mut self, state: State, byte: u8) -> Result<State, Problem> {
        use State::*;
        Ok(match (state, byte) {
            (String, b'"') if self.is_in_name => Colon,
            (String, b'"') => AfterValue,
            (String, b'\\') => Escape,
            (String, ..b' ') => return Err(Problem::ControlInString),
            (String, _) => String,
            (Escape, b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't') => String,
            (Escape, b'u') => Hex(4),
            (Escape, _) => return expected("one of \" \\ / b f n r t u after the backslash"),
            (Hex(_), _) if !byte.is_ascii_hexdigit() => return expected("a hexadecimal digit"),
            (Hex(1), _) => String,
            (Hex(left), _) => Hex(left - 1),

            (Word(at), _) => match WORDS[usize::from(at)..] {
                [letter, b' ', ..] if letter == byte => AfterValue,
                [letter, ..] if letter == byte => Word(at + 1),
                _ => return expected("the rest of true, false or null"),
            },

            (Minus, b'0') => Zero,
            (Minus | Integer, b'0'..=b'9') => Integer,
            (Zero | Integer, b'.') => Point,
            (Point | Fraction, b'0'..=b'9') => Fraction,
            (Zero | Integer | Fraction, b'e' | b'E') => Exponent,
            (Exponent, b'+' | b'-') => ExponentSign,
            (Exponent | ExponentSign | ExponentDigits, b'0'..=b'9') => ExponentDigits,
            (Minus | Point | Exponent | ExponentSign, _) => return expected("a digit"),
            (Zero, b'0'..=b'9') => return expected("a decimal point after the leading zero"),
            (Zero | Integer | Fraction | ExponentDigits, _) => self.between(AfterValue, byte)?,

            _ => self.between(state, byte)?,
        })
    }

    /// A byte that is not inside a string, a word or a number.
    #[inline]
    fn between(&mut self, state: State, byte: u8) -> Result<State, Problem> {
        use State::*;
        Ok(match (state, byte, self.open.last()) {
            (_, b' ' | b'\t', _) => state,
            (_, b'\n' | b'\r', None) => {
                self.has_new_line = true;
                state
            }
            (_, b'\n' | b'\r', _) if self.values > 1 => return Err(Problem::BrokenLine),
            (_, b'\n' | b'\r', _) => {
                self.has_broken_line = true;
                state
            }
            (AfterValue | ValueOrClose, b']', Some(Bracket::Array))
            | (AfterValue | NameOrClose, b'}', Some(Bracket::Object)) => {
                self.open.pop();
                AfterValue
            }
            (AfterValue, b',', Some(Bracket::Array)) => Value,
            (AfterValue, b',', Some(Bracket::Object)) => Name,
            (AfterValue, _, Some(Bracket::Array)) => return expected("a comma or ]"),
            (AfterValue, _, Some(Bracket::Object)) => return expected("a comma or }"),
            (AfterValue, _, None) if self.has_broken_line || !self.has_new_line => {
                return expected("nothing more after the value");
            }
            (Name | NameOrClose, b'"', _) => {
                self.is_in_name = true;
                String
            }
            (Name | NameOrClose, ..) => return expected("a name in double quotes"),
            (Colon, b':', _) => {
                (self.is_in_name, self.has_member) = (false, true);
                Value
            }
            (Colon, ..) => return expected("a colon"),
            _ => self.begin_value(byte)?,
        })
    }

    #[inline]
    fn begin_value(&mut self, byte: u8) -> Result<State, Problem> {
        let is_outermost = self.open.is_empty();
        let state = match byte {
            b'"' => State::String,
            b'-' => State::Minus,
            b'0' => State::Zero,
            b'1'..=b'9' => State::Integer,
            b't' => State::Word(1),
            b'f' => State::Word(6),
            b'n' => State::Word(12),
            b'[' | b'{' if self.open.len() as u64 >= self.deepest => return Err(Problem::TooDeep),
            b'[' => {
                self.open.push(Bracket::Array);
                State::ValueOrClose
            }
            b'{' => {
                self.open.push(Bracket::Object);
                State::NameOrClose
            }
            _ => return expected("a value"),
        };
        if is_outermost {
            self.values += 1;
            self.has_new_line = false;
        }
        Ok(state)
    }
}

fn expected(what: &'static str) -> Result<State, Problem> {
    Err(Problem::Expected(what))
}

/// How many bytes leave the state as it is: the bulk of a text is passed over here.
#[inline]
fn unchanging_len(state: State, bytes: &[u8]) -> usize {
    match state {
        State::String => plain_len(bytes),
        State::Integer | State::Fraction => bytes
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count(),
        State::Value | State::ValueOrClose | State::Name | State::NameOrClose => {
            bytes.iter().take_while(|byte| **byte == b' ').count()
        }
        _ => 0,
    }
}

/// The bytes before the first quote, backslash or control character, looked for eight at a time.
/// The last few are left to the caller.
#[inline]
fn plain_len(bytes: &[u8]) -> usize {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    // Sets the top bit of the first byte that is less than `bound`, and of none before it.
    let less = |word: u64, bound: u8| word.wrapping_sub(each(bound)) & !word & each(0x80);
    let (words, _) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let special = less(word, b' ') | less(word ^ each(b'"'), 1) | less(word ^ each(b'\\'), 1);
        if special != 0 {
            return index * 8 + special.trailing_zeros() as usize / 8;
        }
    }
    words.len() * 8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_the_same_wherever_its_pieces_are_cut() {
        let text = r#"{"a long name, é": [true, false, null, -0.5e+10, "\u00e9\n"], "b": {}}"#;
        for cut in 1..text.len() {
            let (first, second) = text.as_bytes().split_at(cut);
            let mut grammar = Grammar::new(2);
            assert_eq!(grammar.feed(first), Ok(()));
            assert!(grammar.unfinished().is_some());
            assert_eq!(grammar.feed(second), Ok(()));
            assert_eq!((grammar.unfinished(), grammar.values), (None, 1));
        }
    }
}
