//! AES31-3 audio decision lists: sections in angle brackets, which hold keywords in round ones.

use super::lines::{Lines, Place};
use super::{Form, Survey, survey};
use crate::parse::strings;
use crate::source::{Fault, Scan, Source, codes, general};

codes! {
    SECTION: Malformed(Lost) "adl.section" "A section of the list is never closed, or is closed while another inside it is still open.";
}

/// The value of each keyword of the header, as the file first gives it.
#[derive(Debug, Default)]
pub(crate) struct Header {
    pub version: Option<String>,
    pub creator: Option<String>,
    pub creator_version: Option<String>,
    pub title: Option<String>,
    pub created: Option<String>,
}

/// Whether a text opens the list and then its version section.
pub(crate) fn has_signature(text: &[u8]) -> bool {
    text.trim_ascii_start()
        .strip_prefix(b"<ADL>")
        .is_some_and(|rest| rest.trim_ascii_start().starts_with(b"<VERSION>"))
}

pub(crate) fn read(
    source: Source,
    form: Form,
    scan: &mut Scan,
    header: &mut Header,
) -> Result<Survey, Fault> {
    let mut sections = Sections {
        open: Vec::new(),
        deepest: scan.limits.depth,
        fault: None,
    };
    let mut each = |line: &[u8], place| {
        header.read(line);
        sections.read(line, place);
    };
    let mut lines = Lines::new(form);
    let survey = survey(source, form, scan, &mut |piece| {
        lines.feed(piece, &mut each)
    })?;
    let (line, place) = lines.last();
    each(line, place);
    if lines.shortened {
        scan.report(general::UNSUPPORTED.at(
            0,
            "Not checked: the list has a line of more than a megabyte.",
        ));
    } else if let Some(fault) = sections.fault {
        scan.report(fault);
    } else if survey.whole
        && let Some(open) = sections.open.last()
    {
        scan.report(place.fault(
            &SECTION,
            format_args!("the list ends inside the section <{open}>: it is cut short"),
        ));
    }
    Ok(survey)
}

impl Header {
    fn read(&mut self, line: &[u8]) {
        let keywords = [
            ("(VER_ADL_VERSION)", &mut self.version),
            ("(VER_CREATOR)", &mut self.creator),
            ("(VER_CRTR)", &mut self.creator_version),
            ("(PROJ_TITLE)", &mut self.title),
            ("(PROJ_CREATE_DATE)", &mut self.created),
        ];
        for (keyword, field) in keywords.into_iter().filter(|(_, field)| field.is_none()) {
            let Some(at) = memchr::memmem::find(line, keyword.as_bytes()) else {
                continue;
            };
            let rest = line[at + keyword.len()..].trim_ascii_start();
            let value = match rest.strip_prefix(b"\"") {
                Some(quoted) => quoted.split(|byte| *byte == b'"').next(),
                None => rest
                    .split(|byte| byte.is_ascii_whitespace() || b"(<".contains(byte))
                    .next(),
            };
            *field = value.map(|value| strings::utf8_or_western(value).into_owned());
        }
    }
}

struct Sections {
    open: Vec<String>,
    deepest: u64,
    fault: Option<Fault>,
}

impl Sections {
    fn read(&mut self, line: &[u8], place: Place) {
        const LONGEST_NAME: usize = 64;
        let unquoted = line.split(|byte| *byte == b'"').step_by(2);
        for after in unquoted.flat_map(|part| part.split(|byte| *byte == b'<').skip(1)) {
            let (closes, rest) = after
                .strip_prefix(b"/")
                .map_or((false, after), |rest| (true, rest));
            let len = rest
                .iter()
                .take(LONGEST_NAME)
                .take_while(|c| c.is_ascii_alphanumeric() || **c == b'_')
                .count();
            if self.fault.is_none() && len > 0 && rest.get(len) == Some(&b'>') {
                self.fault = self
                    .tag(&String::from_utf8_lossy(&rest[..len]), closes, place)
                    .err();
            }
        }
    }

    fn tag(&mut self, name: &str, closes: bool, place: Place) -> Result<(), Fault> {
        if !closes {
            self.open.push(name.to_owned());
        } else if self
            .open
            .pop()
            .is_none_or(|open| !open.eq_ignore_ascii_case(name))
        {
            return Err(place.fault(
                &SECTION,
                format_args!("</{name}> does not close the section that is open"),
            ));
        }
        if self.open.len() as u64 > self.deepest {
            return Err(place.fault(
                &general::LIMIT,
                "sections are nested more deeply than the limit 'depth' allows",
            ));
        }
        Ok(())
    }
}
