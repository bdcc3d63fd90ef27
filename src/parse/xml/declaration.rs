//! The XML declaration, and the encoding that it and the first bytes give (2.8, 4.3.3, appendix F).

use super::chars::SPACE;
use super::input::{Input, brief};
use super::{NO_MARK, SYNTAX, WRONG_ENCODING, markup};
use crate::parse::text::{Charset, Form, Units};
use crate::source::{Endian, Fault, Scan, general};

/// `<?xm` in EBCDIC.
pub(crate) const EBCDIC_START: &[u8] = b"\x4c\x6f\xa7\x94";

#[derive(Debug, Default)]
pub(crate) struct Declaration {
    pub version: Option<String>,
    pub encoding: Option<String>,
    pub standalone: bool,
}

/// The layout of a document: by its mark, or by the zero bytes round its first characters.
pub(crate) fn form(head: &[u8]) -> Form {
    Form::marked(head).unwrap_or_else(|| {
        let units = match head {
            [0, 0, 0, 1..=0x7f, ..] => Units::Utf32(Endian::Big),
            [1..=0x7f, 0, 0, 0, ..] => Units::Utf32(Endian::Little),
            [0, 1..=0x7f, ..] => Units::Utf16(Endian::Big),
            [1..=0x7f, 0, ..] => Units::Utf16(Endian::Little),
            _ => Units::Bytes,
        };
        Form { units, mark: 0 }
    })
}

/// Chooses the encoding, and reads the declaration if there is one.
pub(super) fn read(
    input: &mut Input,
    scan: &mut Scan,
    declaration: &mut Declaration,
) -> Result<(), Fault> {
    let head = input.decoder.head()?;
    if head.starts_with(EBCDIC_START) {
        return Err(
            general::UNSUPPORTED.at(0, "Not checked: the document is in an EBCDIC code page.")
        );
    }
    let form = form(head);
    let foreseen = foresee_encoding(head).and_then(|label| Charset::named(label, form.units));
    let charset = foreseen
        .filter(|charset| charset.units() == form.units)
        .unwrap_or(Charset::unicode(form.units));
    input.decoder.begin(charset, form.mark);

    input.want("<?xml ".len())?;
    if input
        .rest()
        .strip_prefix(b"<?xml")
        .and_then(<[u8]>::first)
        .is_some_and(|byte| SPACE.has(*byte))
    {
        input.advance("<?xml".len());
        parse(input, declaration)?;
    }
    check_encoding(input, scan, form, declaration.encoding.as_deref())
}

/// The encoding that an unmarked declaration in ASCII seems to name. Its grammar is checked once it
/// is decoded.
fn foresee_encoding(head: &[u8]) -> Option<&str> {
    let inside = head
        .strip_prefix(b"<?xml")?
        .split(|byte| *byte == b'>')
        .next()?;
    let mut parts = inside.split(|byte| matches!(byte, b'"' | b'\''));
    parts
        .nth(2)
        .filter(|between| between.trim_ascii_start().starts_with(b"encoding"))?;
    str::from_utf8(parts.next()?).ok()
}

fn parse(input: &mut Input, declaration: &mut Declaration) -> Result<(), Fault> {
    let is_version = |text: &str| {
        text.strip_prefix("1.")
            .is_some_and(|n| !n.is_empty() && n.bytes().all(|b| b.is_ascii_digit()))
    };
    let is_encoding = |text: &str| text.starts_with(|c: char| c.is_ascii_alphabetic());
    input.space()?;
    declaration.version = setting(input, "version", is_version)?;
    if declaration.version.is_none() {
        return Err(input.expected("'version'"));
    }
    let mut spaced = input.space()?;
    if spaced {
        declaration.encoding = setting(input, "encoding", is_encoding)?;
        spaced = declaration.encoding.is_none() || input.space()?;
    }
    if spaced {
        let standalone = setting(input, "standalone", |text| matches!(text, "yes" | "no"))?;
        declaration.standalone = standalone.as_deref() == Some("yes");
        input.space()?;
    }
    input.expect("?>")?;
    if declaration.version.as_deref() == Some("1.1") {
        input.switch_to_1_1();
    }
    Ok(())
}

fn setting(
    input: &mut Input,
    name: &str,
    is_allowed: fn(&str) -> bool,
) -> Result<Option<String>, Fault> {
    if !input.eat(name)? {
        return Ok(None);
    }
    markup::equals(input)?;
    let value = markup::literal(input, |c| {
        c.is_ascii_alphanumeric() || matches!(c, '.' | '_' | '-')
    })?;
    if !is_allowed(&value) {
        return Err(input.fault(
            &SYNTAX,
            format_args!("'{}' is not a possible value of {name}", brief(&value)),
        ));
    }
    Ok(Some(value))
}

/// Where the bytes and the declaration disagree, the rest is read as the bytes show.
fn check_encoding(
    input: &Input,
    scan: &mut Scan,
    form: Form,
    declared: Option<&str>,
) -> Result<(), Fault> {
    let actual = input.decoder.charset();
    let wrong = |claim: &str| {
        let text = format!(
            "The document is saved as {}, but {claim}. Correct its XML declaration.",
            actual.name()
        );
        WRONG_ENCODING.at(0, text)
    };
    let unmarked_wide = form.mark == 0 && form.units != Units::Bytes;
    let Some(label) = declared.map(brief) else {
        if unmarked_wide {
            scan.report(wrong(
                "has neither a byte-order mark nor a declared encoding",
            ));
        }
        return Ok(());
    };
    match Charset::named(label, form.units) {
        Some(named) if named == actual => {
            if unmarked_wide && label.eq_ignore_ascii_case("UTF-16") {
                scan.report(NO_MARK.at(
                    0,
                    "The document is in UTF-16, and should begin with a byte-order mark.",
                ));
            }
        }
        Some(named) if form.mark > 0 || named.units() != form.units => {
            scan.report(wrong(&format!("declares {label}")))
        }
        _ => {
            return Err(general::UNSUPPORTED.at(
                0,
                format!("Not checked: the encoding {label} cannot be read."),
            ));
        }
    }
    Ok(())
}
