//! PostScript and EPS, as far as their structuring comments go (Adobe's DSC 3.0 and EPSF 3.0). No
//! program is run.

use memchr::memmem;

use super::Properties;
use crate::model::DateTime;
use crate::parse::strings;
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    BAD_HEADER: Malformed(Lost) "postscript.bad-header" "The program does not start with %!.";
    CUT: Malformed(Lost) "postscript.cut" "A section or trailer that the header promises is missing.";
    NO_END: Warning "postscript.no-end" "The comment %%EOF is missing, so the file may be cut short.";
}

/// An EPS file with a preview for MS-DOS and Windows.
const BINARY_SIGNATURE: &[u8] = b"\xC5\xD0\xD3\xC6";
const BINARY_HEADER_LEN: usize = 28;
/// A printer's job language may precede the program.
const JOB_START: &[u8] = b"\x1B%-12345X";
const END_OF_JOB: u8 = 4;
/// How much of each end is searched for comments.
const WINDOW: usize = 32 << 10;

#[derive(Default)]
pub(crate) struct Program {
    /// Of EPSF where the file is encapsulated, and otherwise of the conventions.
    pub version: Option<String>,
    pub encapsulated: bool,
    pub by_illustrator: bool,
    /// In pixels for a raster image, and otherwise in points.
    pub size: Option<(u64, u64)>,
    /// Whether the header leaves a value to the trailer.
    defers: bool,
}

pub(crate) fn starts_program(head: &[u8]) -> bool {
    head.starts_with(BINARY_SIGNATURE)
        || program_start(head).is_some_and(|start| !is_other_format(&head[start..]))
}

/// Fonts, and the header that an early PDF may have.
fn is_other_format(program: &[u8]) -> bool {
    [
        &b"%!PS-AdobeFont"[..],
        b"%!PS-TrueTypeFont",
        b"%!PS-Adobe-3.0 Resource-",
        b"%!PS-Adobe-3.0 PDF-",
    ]
    .iter()
    .any(|start| program.starts_with(start))
}

/// `%!` alone also opens TeX and other files, so it counts only as a whole line.
fn program_start(head: &[u8]) -> Option<usize> {
    let start = match head {
        [END_OF_JOB, ..] => 1,
        _ if head.starts_with(JOB_START) => memmem::find(head, b"%!PS")?,
        _ => 0,
    };
    matches!(
        head[start..],
        [b'%', b'!', b'P', b'S', ..] | [b'%', b'!', b'\r' | b'\n', ..]
    )
    .then_some(start)
}

pub(crate) fn read(
    source: Source,
    program: &mut Program,
    properties: &mut Properties,
    scan: &mut Scan,
) -> Result<(), Fault> {
    program.encapsulated = source.up_to(0, BINARY_SIGNATURE.len())?.as_ref() == BINARY_SIGNATURE;
    let section = if program.encapsulated {
        program_section(source, scan)?
    } else {
        source
    };
    let head = section.up_to(0, WINDOW)?;
    let not_program = || {
        BAD_HEADER.at(
            section.absolute(0),
            "The file does not start with %!, as a PostScript program does.",
        )
    };
    let head = &head[program_start(&head)
        .or(head.starts_with(b"%!").then_some(0))
        .ok_or_else(not_program)?..];
    let structured = program.take_first_line(lines(head).next().unwrap_or_default());
    program.by_illustrator = memmem::find(head, b"%AI5_FileFormat").is_some();
    // An included document has comments of its own.
    program.take_comments(
        lines(head).take_while(|line| !line.starts_with(b"%%BeginDocument")),
        true,
        properties,
    );

    let tail = section.up_to(section.len().saturating_sub(WINDOW as u64), WINDOW)?;
    let trailer = memmem::rfind(&tail, b"%%Trailer").map(|at| &tail[at..]);
    let (end, has_end) = (
        section.absolute(section.len()),
        memmem::rfind(&tail, b"%%EOF").is_some(),
    );
    match trailer {
        Some(trailer) => program.take_comments(lines(trailer), false, properties),
        None if program.defers && !has_end => {
            return Err(CUT.at(
                end,
                "The file is cut short: its header refers to a trailer that is not there.",
            ));
        }
        None => {}
    }
    if structured && !has_end {
        scan.report(NO_END.at(
            end,
            "The file does not end with %%EOF. It may be cut short: look at its last page.",
        ));
    }
    Ok(())
}

fn program_section<'a>(source: Source<'a>, scan: &mut Scan) -> Result<Source<'a>, Fault> {
    let header = source.array::<BINARY_HEADER_LEN>(0)?;
    let mut bytes = Bytes::little(&header[BINARY_SIGNATURE.len()..], 0);
    let mut section = |name: &str| {
        let (offset, len) = (bytes.uint(4)?, bytes.uint(4)?);
        if len > 0 && !source.holds(offset, len) {
            let text = format!(
                "The file is cut short: its {name} should end at byte {}.",
                offset + len
            );
            scan.report(CUT.at(source.len(), text));
        }
        Ok(source.slice(offset, len))
    };
    let program = section("PostScript section");
    section("metafile preview")
        .and(section("TIFF preview"))
        .and(program)
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes
        .split(|byte| matches!(byte, b'\r' | b'\n'))
        .filter(|line| !line.is_empty())
}

impl Program {
    /// Says whether the file claims to follow the conventions.
    fn take_first_line(&mut self, line: &[u8]) -> bool {
        let line = String::from_utf8_lossy(line);
        let version = |label| {
            let after = line.split_once(label)?.1;
            after
                .split(|c: char| !c.is_ascii_digit() && c != '.')
                .next()
                .filter(|version| !version.is_empty())
        };
        self.encapsulated |= line.contains("EPSF");
        self.version = version(if self.encapsulated {
            "EPSF-"
        } else {
            "PS-Adobe-"
        })
        .map(str::to_owned);
        line.contains("PS-Adobe-")
    }

    fn take_comments<'a>(
        &mut self,
        lines: impl Iterator<Item = &'a [u8]>,
        mut in_header: bool,
        properties: &mut Properties,
    ) {
        let (is_trailer, mut continued) = (!in_header, String::new());
        for line in lines.filter(|line| line.starts_with(b"%%") || line.starts_with(b"%ImageData:"))
        {
            let line = strings::utf8_or_latin1(line);
            let (key, value) = match line.strip_prefix("%%+") {
                Some(value) => (continued.clone(), value.trim()),
                None => line
                    .split_once(':')
                    .map_or((line.trim().to_owned(), ""), |(key, value)| {
                        (key.to_owned(), value.trim())
                    }),
            };
            match &*key {
                // Photoshop's raster, which follows the header.
                "%ImageData" if !self.by_illustrator => {
                    self.size = raster_size(value).or(self.size)
                }
                "%%EndComments" | "%%BeginProlog" | "%%EndProlog" | "%%Page" => in_header = false,
                _ if !in_header && !is_trailer => {}
                _ if value == "(atend)" => self.defers = true,
                _ => self.take_comment(&key, value, properties),
            }
            continued = key;
        }
    }

    fn take_comment(&mut self, key: &str, value: &str, properties: &mut Properties) {
        match key {
            "%%Title" => properties.title.offer(Some(text(value))),
            "%%For" | "%%Author" => properties.author.offer(Some(text(value))),
            "%%Creator" => properties.application.offer(Some(text(value))),
            "%%Copyright" => properties.rights.offer(Some(text(value))),
            "%%CreationDate" => {
                properties.created = properties.created.or_else(|| date(&text(value)))
            }
            "%%Pages" => {
                properties.pages = properties
                    .pages
                    .or_else(|| value.split(' ').next()?.parse().ok())
            }
            "%%BoundingBox" => self.size = self.size.or_else(|| box_size(value)),
            "%%DocumentFonts" | "%%DocumentNeededFonts" | "%%DocumentSuppliedFonts" => {
                value
                    .split_whitespace()
                    .for_each(|font| properties.add_font(font));
            }
            "%%DocumentNeededResources" | "%%DocumentSuppliedResources" => {
                let fonts = value.strip_prefix("font ").unwrap_or_default();
                fonts
                    .split_whitespace()
                    .for_each(|font| properties.add_font(font));
            }
            _ => {}
        }
    }
}

/// A value may be one or more PostScript strings.
fn text(value: &str) -> String {
    let Some(inner) = value
        .strip_prefix('(')
        .and_then(|value| value.strip_suffix(')'))
    else {
        return value.to_owned();
    };
    let inner = inner.replace(") (", " ");
    let (mut text, mut rest) = (String::new(), inner.as_str());
    while let Some((before, after)) = rest.split_once('\\') {
        let octal = after
            .get(..3)
            .and_then(|digits| u8::from_str_radix(digits, 8).ok());
        let escaped = octal.map(char::from).or(after.chars().next());
        text.extend(before.chars().chain(escaped));
        rest = &after[if octal.is_some() {
            3
        } else {
            escaped.map_or(0, char::len_utf8)
        }..];
    }
    text + rest
}

fn numbers<const N: usize>(value: &str) -> Option<[f64; N]> {
    value
        .split_whitespace()
        .take(N)
        .map(|number| number.parse().ok())
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()
}

fn positive(width: f64, height: f64) -> Option<(u64, u64)> {
    let range = 1.0..f64::from(u32::MAX);
    (range.contains(&width) && range.contains(&height))
        .then(|| (width.round() as u64, height.round() as u64))
}

fn raster_size(value: &str) -> Option<(u64, u64)> {
    numbers(value).and_then(|[width, height]| positive(width, height))
}

fn box_size(value: &str) -> Option<(u64, u64)> {
    numbers(value).and_then(|[left, bottom, right, top]| positive(right - left, top - bottom))
}

/// The conventions allow any text. Forms such as 3/4/02, whose order is unknown, give no date.
fn date(text: &str) -> Option<DateTime> {
    const MONTHS: [&str; 12] = [
        "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
    ];
    let in_words = || {
        let words: Vec<_> = text.split([' ', ',']).collect();
        let month = MONTHS
            .iter()
            .position(|month| words.iter().any(|word| word.starts_with(month)))?
            + 1;
        let number = |digits: &[usize]| {
            words
                .iter()
                .filter(|word| digits.contains(&word.len()))
                .find_map(|word| word.parse::<u16>().ok())
        };
        let counts_twelve_hours = words.iter().any(|word| matches!(*word, "AM" | "PM"));
        let is_clock = |word: &&&str| word.contains(':') && !counts_twelve_hours;
        let date = format!("{}-{month:02}-{:02}", number(&[4])?, number(&[1, 2])?);
        words
            .iter()
            .find(is_clock)
            .and_then(|time| DateTime::parse(&format!("{date} {time}")))
            .or(DateTime::parse(&date))
    };
    DateTime::parse(&text.trim_start_matches("D:").replace('\'', "")).or_else(in_words)
}
