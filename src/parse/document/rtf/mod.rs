//! Rich Text Format 1.9: groups and control words, without recursion.

mod picture;
mod version;

use encoding_rs::Encoding;
use picture::Picture;
pub(crate) use version::Version;

use super::Properties;
use crate::model::DateTime;
use crate::parse::windows;
use crate::source::{Fault, Reader, Scan, Source, codes};

codes! {
    BAD_HEADER: Malformed(Lost) "rtf.bad-header" "The file does not start as an RTF document does.";
    CUT: Malformed(Lost) "rtf.cut" "The file is cut short: it ends before its closing braces.";
    CLOSED_EARLY: Invalid(Lost) "rtf.closed-early" "A closing brace ends the document too early, and readers do not show the rest.";
    BLANKED: Invalid(Lost) "rtf.blanked" "Part of the text was overwritten with zero bytes.";
    BAD_ESCAPE: Warning "rtf.bad-escape" "A character's escape does not have two hexadecimal digits.";
    TRAILING_DATA: Warning "rtf.trailing-data" "Other data follows the document.";
}

const SIGNATURE: &[u8] = b"{\\rtf";
/// A backslash, 32 letters, a sign, ten digits and a space.
const LONGEST_CONTROL: usize = 48;
const LONGEST_TEXT: usize = 16 << 10;
/// Some writers leave a few zero bytes in their text, but none leaves so many.
const BLANK_RUN: [u8; 32] = [0; 32];
/// Without validation, only so much is searched for the document's properties.
const LONGEST_SURVEY: u64 = 256 << 10;

/// What the text of a group is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    Body,
    Skipped,
    Picture,
    Info,
    Fonts,
    Field,
    Generator,
    Title,
    Author,
    Subject,
    Comment,
    Category,
    Created,
    Revised,
}

#[derive(Clone, Copy)]
struct Group {
    destination: Destination,
    /// How many characters follow a Unicode one, for readers that do not know it.
    stand_ins: u8,
}

struct Parser<'a> {
    properties: &'a mut Properties,
    version: &'a mut Version,
    picture: Picture,
    group: Group,
    outer: Vec<Group>,
    encoding: &'static Encoding,
    font_encoding: Option<&'static Encoding>,
    /// The destination's text so far, and the bytes after it that are not yet decoded.
    text: Vec<u16>,
    undecoded: Vec<u8>,
    stand_ins_left: usize,
    /// Year, month, day, hour, minute, second.
    time: [i32; 6],
}

pub(crate) fn read(
    source: Source,
    start: usize,
    version: &mut Version,
    properties: &mut Properties,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let mut reader = source.reader_at(start as u64);
    let mut parser = Parser::new(properties, version);
    while scan.validate || reader.position() < LONGEST_SURVEY {
        let offset = reader.position();
        let ahead = reader.peek(LONGEST_CONTROL)?;
        let used = match ahead.first() {
            None => {
                let text = format!(
                    "The file is cut short: it ends with {} groups still open.",
                    parser.outer.len()
                );
                return Err(CUT.at(source.len(), text));
            }
            Some(b'{') => {
                scan.check_markup_depth(parser.outer.len(), offset)?;
                parser.outer.push(parser.group);
                1
            }
            Some(b'}') => parser.close_group(source, scan),
            Some(b'\\') => parser.control(ahead, offset, scan),
            Some(_) => parser.text_run(ahead, offset, scan),
        };
        reader.advance(used);
        if parser.outer.is_empty() {
            parser.properties.restrict_editing(false);
            return if scan.validate {
                check_rest(reader, scan)
            } else {
                Ok(())
            };
        }
    }
    Ok(())
}

/// Where the document starts: editors may put a byte-order mark or blank lines first.
pub(crate) fn start(head: &[u8]) -> Option<usize> {
    let head = &head[..head.len().min(LONGEST_CONTROL)];
    let document = head
        .strip_prefix(b"\xEF\xBB\xBF")
        .unwrap_or(head)
        .trim_ascii_start();
    document
        .starts_with(SIGNATURE)
        .then_some(head.len() - document.len())
}

fn check_rest(mut reader: Reader, scan: &mut Scan) -> Result<(), Fault> {
    let offset = reader.position();
    let (mut has_data, mut has_control, mut closes_again) = (false, false, false);
    while let rest @ [_, ..] = reader.peek(1)? {
        for byte in rest {
            has_data |= !matches!(byte, 0 | 0x1A | b'}') && !byte.is_ascii_whitespace();
            has_control |= *byte == b'\\';
            closes_again |= has_control && *byte == b'}';
        }
        let len = rest.len();
        reader.advance(len);
    }
    if closes_again {
        scan.report(CLOSED_EARLY.at(
            offset,
            "The document closes here, but more RTF follows, which readers will not show.",
        ));
    } else if has_data {
        scan.report(TRAILING_DATA.at(
            offset,
            format!(
                "{} bytes follow the end of the document.",
                reader.position() - offset
            ),
        ));
    }
    Ok(())
}

impl<'a> Parser<'a> {
    fn new(properties: &'a mut Properties, version: &'a mut Version) -> Self {
        Self {
            properties,
            version,
            picture: Picture::default(),
            group: Group {
                destination: Destination::Body,
                stand_ins: 1,
            },
            outer: Vec::new(),
            encoding: encoding_rs::WINDOWS_1252,
            font_encoding: None,
            text: Vec::new(),
            undecoded: Vec::new(),
            stand_ins_left: 0,
            time: [0; 6],
        }
    }

    fn collects(&self) -> bool {
        !matches!(
            self.group.destination,
            Destination::Body | Destination::Skipped | Destination::Picture | Destination::Info
        )
    }

    fn text_run(&mut self, ahead: &[u8], offset: u64, scan: &mut Scan) -> usize {
        let run = &ahead[..memchr::memchr3(b'\\', b'{', b'}', ahead).unwrap_or(ahead.len())];
        if run.len() >= BLANK_RUN.len()
            && let Some(first) = memchr::memchr(0, run)
            && let Some(at) = memchr::memmem::find(&run[first..], &BLANK_RUN)
        {
            scan.report(BLANKED.at(
                offset + (first + at) as u64,
                "Zero bytes stand in the place of text: part of the file was wiped.",
            ));
        }
        if self.group.destination == Destination::Picture {
            self.picture.add_text(run, offset);
        } else if self.collects() {
            for byte in run.iter().filter(|byte| !matches!(byte, b'\r' | b'\n')) {
                match (byte, self.group.destination) {
                    (b';', Destination::Fonts) => self.deliver(),
                    _ => self.push_byte(*byte),
                }
            }
        }
        run.len()
    }

    fn push_byte(&mut self, byte: u8) {
        if self.stand_ins_left > 0 {
            self.stand_ins_left -= 1;
        } else if self.collects() && self.text.len() + self.undecoded.len() < LONGEST_TEXT {
            self.undecoded.push(byte);
        }
    }

    fn push_unit(&mut self, unit: u16) {
        if self.collects() && self.text.len() < LONGEST_TEXT {
            self.decode();
            self.text.push(unit);
        }
    }

    fn decode(&mut self) {
        let encoding = match self.font_encoding {
            Some(encoding) if self.group.destination == Destination::Fonts => encoding,
            _ => self.encoding,
        };
        self.text.extend(
            encoding
                .decode_without_bom_handling(&self.undecoded)
                .0
                .encode_utf16(),
        );
        self.undecoded.clear();
    }

    fn close_group(&mut self, source: Source, scan: &mut Scan) -> usize {
        let outer = self.outer.pop().unwrap_or(self.group);
        match self.group.destination {
            same if same == outer.destination => {}
            Destination::Picture if scan.validate => self.picture.check(source, scan),
            _ if self.collects() => self.deliver(),
            _ => {}
        }
        (self.group, self.stand_ins_left) = (outer, 0);
        1
    }

    fn deliver(&mut self) {
        self.decode();
        let text = String::from_utf16_lossy(&std::mem::take(&mut self.text));
        let properties = &mut *self.properties;
        match self.group.destination {
            Destination::Fonts => properties.add_font(&text),
            Destination::Field => {
                let kind = text.split_whitespace().next().unwrap_or_default();
                properties.has.hyperlinks |= kind == "HYPERLINK";
                properties.has.outline |= kind == "TOC";
            }
            Destination::Generator => properties
                .application
                .offer(Some(text.trim_end().trim_end_matches(';'))),
            Destination::Title => properties.title.offer(Some(text)),
            Destination::Author => properties.author.offer(Some(text)),
            Destination::Subject => properties.subject.offer(Some(text)),
            Destination::Comment => properties.description.offer(Some(text)),
            Destination::Category => properties.category.offer(Some(text)),
            Destination::Created => properties.created = date(std::mem::take(&mut self.time)),
            Destination::Revised => properties.modified = date(std::mem::take(&mut self.time)),
            Destination::Body | Destination::Skipped | Destination::Picture | Destination::Info => {
            }
        }
    }

    /// Takes the control word or symbol that `ahead` starts with, and returns its length with that
    /// of its data.
    fn control(&mut self, ahead: &[u8], offset: u64, scan: &mut Scan) -> usize {
        let after = &ahead[1..ahead.len().min(LONGEST_CONTROL)];
        let (word, rest) = after.split_at(
            after
                .iter()
                .take_while(|byte| byte.is_ascii_alphabetic())
                .count(),
        );
        if word.is_empty() {
            return 1 + self.symbol(after, offset, scan);
        }
        let sign_len = usize::from(matches!(rest, [b'-', b'0'..=b'9', ..]));
        let digits = rest[sign_len..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit());
        let (digit_count, magnitude) = digits.fold((0, 0i32), |(count, value), digit| {
            (
                count + 1,
                value
                    .saturating_mul(10)
                    .saturating_add((digit - b'0').into()),
            )
        });
        let number = if sign_len == 1 { -magnitude } else { magnitude };
        let space_len = usize::from(rest.get(sign_len + digit_count) == Some(&b' '));
        self.word(word, (digit_count > 0).then_some(number));
        let len = 1 + word.len() + sign_len + digit_count + space_len;
        if word != b"bin" {
            return len;
        }
        let (start, data_len) = (offset + len as u64, number.max(0) as usize);
        if self.group.destination == Destination::Picture {
            self.picture.add_bytes(start..start + data_len as u64);
        }
        len + data_len
    }

    fn symbol(&mut self, after: &[u8], offset: u64, scan: &mut Scan) -> usize {
        let digit = |at: usize| char::from(*after.get(at)?).to_digit(16);
        match (after.first(), digit(1).zip(digit(2))) {
            (None, _) => return 0,
            (Some(b'\''), Some((high, low))) => {
                self.push_byte((high << 4 | low) as u8);
                return 3;
            }
            (Some(b'\''), None) => scan.report(BAD_ESCAPE.at(
                offset,
                "A character's escape is not followed by two hexadecimal digits.",
            )),
            (Some(b'*'), _) => self.group.destination = Destination::Skipped,
            (Some(byte @ (b'\\' | b'{' | b'}')), _) => self.push_byte(*byte),
            (Some(b'~'), _) => self.push_byte(b' '),
            _ => {}
        }
        1
    }

    fn word(&mut self, word: &[u8], number: Option<i32>) {
        let (value, properties) = (number.unwrap_or(0), &mut *self.properties);
        let count = number.and_then(|number| u64::try_from(number).ok());
        *self.version = Version::shown_by(word, number).max(*self.version);
        match word {
            b"u" => {
                // Units above 32767 are written as negative numbers.
                self.push_unit(value as u16);
                self.stand_ins_left = if self.collects() {
                    self.group.stand_ins.into()
                } else {
                    0
                };
            }
            b"uc" => self.group.stand_ins = value.clamp(0, u8::MAX.into()) as u8,
            b"lquote" | b"rquote" | b"ldblquote" | b"rdblquote" | b"endash" | b"emdash"
            | b"tab" | b"par" | b"line" => {
                self.push_unit(named_character(word) as u16);
            }
            b"mac" => self.encoding = windows::encoding(windows::MAC_ROMAN),
            b"ansicpg" => self.encoding = windows::encoding(value as u16),
            b"fcharset" => {
                self.font_encoding = windows::charset_code_page(value).map(windows::encoding)
            }
            b"deflang" => properties.language.offer(windows::language(value as u16)),
            b"nofpages" => properties.pages = count,
            b"nofwords" => properties.words = count,
            b"nofchars" => properties.characters = count,
            b"cell" => properties.has.tables = true,
            b"objemb" => properties.has.embedded_resources = true,
            b"formfield" => properties.has.forms = true,
            b"annotation" => properties.has.annotations = true,
            b"pict" => {
                properties.has.pictures = true;
                self.group.destination = Destination::Picture;
                self.picture.start_next();
            }
            b"pngblip" => self.picture.extension = Some("png"),
            b"jpegblip" => self.picture.extension = Some("jpg"),
            b"NeXTGraphic" => properties.has.pictures = true,
            b"formprot" | b"annotprot" | b"revprot" | b"readprot" => {
                properties.restrict_editing(number != Some(0))
            }
            _ => self.destination_word(word, value),
        }
    }

    fn destination_word(&mut self, word: &[u8], value: i32) {
        const TIME_FIELDS: [&[u8]; 6] = [b"yr", b"mo", b"dy", b"hr", b"min", b"sec"];
        let in_info = || {
            self.outer
                .last()
                .is_some_and(|outer| outer.destination == Destination::Info)
        };
        self.group.destination = match word {
            b"info" => Destination::Info,
            b"blipuid" | b"picprop" => Destination::Skipped,
            b"fonttbl" => Destination::Fonts,
            b"fldinst" => Destination::Field,
            b"generator" => Destination::Generator,
            b"title" if in_info() => Destination::Title,
            b"author" if in_info() => Destination::Author,
            b"subject" if in_info() => Destination::Subject,
            b"doccomm" if in_info() => Destination::Comment,
            b"category" if in_info() => Destination::Category,
            b"creatim" if in_info() => Destination::Created,
            b"revtim" if in_info() => Destination::Revised,
            // A text in a code page and again in Unicode: the second is the one to take.
            b"upr" if self.group.destination == Destination::Info => Destination::Skipped,
            b"ud"
                if self
                    .outer
                    .iter()
                    .rev()
                    .nth(1)
                    .is_some_and(|outer| outer.destination == Destination::Info) =>
            {
                Destination::Info
            }
            _ => {
                if matches!(
                    self.group.destination,
                    Destination::Created | Destination::Revised
                ) && let Some(index) = TIME_FIELDS.iter().position(|field| *field == word)
                {
                    self.time[index] = value;
                }
                return;
            }
        };
    }
}

fn named_character(word: &[u8]) -> char {
    match word {
        b"lquote" => '‘',
        b"rquote" => '’',
        b"ldblquote" => '“',
        b"rdblquote" => '”',
        b"endash" => '–',
        b"emdash" => '—',
        _ => ' ',
    }
}

fn date([year, rest @ ..]: [i32; 6]) -> Option<DateTime> {
    let [month, day, hour, minute, second] =
        rest.map(|field| u8::try_from(field).unwrap_or(u8::MAX));
    DateTime::from_date(year.try_into().ok()?, month, day)?.at(hour, minute, second)
}
