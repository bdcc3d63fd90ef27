//! The PRONOM signature language, with the quoted text and bit masks that DROID adds to it.
//!
//! The build script shares this file, so it uses nothing else of the crate.

/// The upper bound of a gap that has none.
pub(crate) const UNBOUNDED: u32 = u32::MAX;

/// How many bytes may lie between two fragments, inclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Gap {
    pub min: u32,
    pub max: u32,
}

impl Gap {
    pub(crate) const NONE: Self = Self { min: 0, max: 0 };
    pub(crate) const ANY: Self = Self {
        min: 0,
        max: UNBOUNDED,
    };

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            min: self.min.saturating_add(other.min),
            max: self.max.saturating_add(other.max),
        }
    }

    pub(crate) fn slack(self) -> u32 {
        self.max - self.min
    }
}

/// A test of as many bytes as its operands have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    Literal(Vec<u8>),
    /// In lexicographic order, inclusive.
    Range {
        low: Vec<u8>,
        high: Vec<u8>,
        negated: bool,
    },
    AllBits {
        mask: Vec<u8>,
        negated: bool,
    },
}

impl Test {
    pub(crate) fn width(&self) -> usize {
        let (Self::Literal(bytes)
        | Self::Range { low: bytes, .. }
        | Self::AllBits { mask: bytes, .. }) = self;
        bytes.len()
    }
}

/// Tests of adjacent bytes.
pub(crate) type Fragment = Vec<Test>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Gap(Gap),
    OneOf(Vec<Fragment>),
}

/// A pattern and the end of the file that it is measured from. The offset is a gap at that end of
/// `parts`.
#[derive(Clone, Debug)]
pub(crate) struct Sequence {
    pub from_end: bool,
    /// In the order of the file.
    pub parts: Vec<Part>,
}

impl Sequence {
    pub(crate) fn new(from_end: bool, offset: Gap, mut parts: Vec<Part>) -> Self {
        parts.insert(if from_end { parts.len() } else { 0 }, Part::Gap(offset));
        Self { from_end, parts }
    }
}

/// Parses a pattern such as `'RIFF' {4} (01|03) [!00] * FF`.
pub(crate) fn parse(pattern: &str) -> Result<Vec<Part>, String> {
    let mut parser = Parser { rest: pattern };
    let mut parts = Vec::new();
    while parser.peek().is_some() {
        parts.push(
            parser
                .part()
                .map_err(|cause| format!("the sequence '{}' {cause}", pattern.trim()))?,
        );
    }
    Ok(parts)
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest
            .trim_start()
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn until(&mut self, end: char) -> Result<&'a str, String> {
        let (inside, rest) = self
            .rest
            .split_once(end)
            .ok_or_else(|| format!("lacks a closing {end}"))?;
        self.rest = rest;
        Ok(inside)
    }

    fn unexpected(&mut self) -> String {
        self.peek().map_or("ends too early".into(), |found| {
            format!("has an unexpected {found}")
        })
    }

    fn part(&mut self) -> Result<Part, String> {
        if self.eat("*") {
            Ok(Part::Gap(Gap::ANY))
        } else if self.eat("??") {
            Ok(Part::Gap(Gap { min: 1, max: 1 }))
        } else if self.eat("{") {
            let inside = self.until('}')?;
            gap(inside)
                .map(Part::Gap)
                .ok_or_else(|| format!("has the impossible gap {{{inside}}}"))
        } else if self.eat("(") {
            let mut choices = vec![self.fragment()?];
            while self.eat("|") {
                choices.push(self.fragment()?);
            }
            if self.eat(")") {
                Ok(Part::OneOf(choices))
            } else {
                Err(self.unexpected())
            }
        } else {
            Ok(Part::OneOf(vec![vec![self.test()?]]))
        }
    }

    fn fragment(&mut self) -> Result<Fragment, String> {
        let mut tests = vec![self.test()?];
        while !matches!(self.peek(), Some('|' | ')')) {
            tests.push(self.test()?);
        }
        Ok(tests)
    }

    fn test(&mut self) -> Result<Test, String> {
        if !self.eat("[") {
            return self.bytes().map(Test::Literal);
        }
        let negated = self.eat("!");
        let test = if self.eat("&") {
            Test::AllBits {
                mask: self.bytes()?,
                negated,
            }
        } else {
            let low = self.bytes()?;
            let high = if self.eat(":") || self.eat("-") {
                self.bytes()?
            } else {
                low.clone()
            };
            if low.len() != high.len() || low > high {
                return Err("has a range whose ends differ in length or are out of order".into());
            }
            Test::Range { low, high, negated }
        };
        if self.eat("]") {
            Ok(test)
        } else {
            Err(self.unexpected())
        }
    }

    /// Pairs of hexadecimal digits and quoted Latin-1 text, in any mixture.
    fn bytes(&mut self) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::new();
        loop {
            if self.eat("'") {
                for character in self.until('\'')?.chars() {
                    bytes.push(
                        u8::try_from(character)
                            .map_err(|_| format!("has {character}, which is not a byte"))?,
                    );
                }
            } else if self.peek().is_some_and(|digit| digit.is_ascii_hexdigit()) {
                let byte = self
                    .rest
                    .get(..2)
                    .and_then(|pair| u8::from_str_radix(pair, 16).ok());
                bytes.push(byte.ok_or("has an odd number of hexadecimal digits")?);
                self.rest = &self.rest[2..];
            } else {
                return if bytes.is_empty() {
                    Err(self.unexpected())
                } else {
                    Ok(bytes)
                };
            }
        }
    }
}

/// The inside of `{4}`, `{0-16}` or `{8-*}`.
fn gap(text: &str) -> Option<Gap> {
    let (min, max) = text.split_once('-').unwrap_or((text, text));
    let max = if max.trim() == "*" {
        UNBOUNDED
    } else {
        max.trim().parse().ok()?
    };
    Some(Gap {
        min: min.trim().parse().ok()?,
        max,
    })
    .filter(|gap| gap.min <= gap.max)
}
