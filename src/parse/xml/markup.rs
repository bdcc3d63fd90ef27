//! The small constructs that occur both in the document type and in content.

use super::input::{Input, brief};
use super::{COLON, FORBIDDEN_CHARACTER, SYNTAX, chars};
use crate::source::{Fault, Scan};

/// After `<!--` (2.5).
pub(super) fn comment(input: &mut Input) -> Result<(), Fault> {
    input.skip_past("--", "the end of a comment")?;
    match input.peek()? {
        Some(b'>') | None => input.expect(">"),
        Some(_) => Err(input.fault(&SYNTAX, "'--' is not allowed inside a comment")),
    }
}

/// After `<?` (2.6). Gives the target.
pub(super) fn instruction(input: &mut Input, scan: &mut Scan) -> Result<String, Fault> {
    let target = plain_name(input, scan)?;
    if target.eq_ignore_ascii_case("xml") {
        return Err(input.fault(
            &SYNTAX,
            "an XML declaration must be in lower case, with nothing before it in the file",
        ));
    }
    if !input.eat("?>")? {
        input.expect_space()?;
        input.skip_past("?>", "the end of a processing instruction")?;
    }
    Ok(target)
}

/// A name in which Namespaces in XML (section 7) allows no colon.
pub(super) fn plain_name(input: &mut Input, scan: &mut Scan) -> Result<String, Fault> {
    let name = input.name()?;
    if name.contains(':') && !input.in_file() {
        input.report_once(
            scan,
            &COLON,
            format_args!("some parsers refuse the colon in '{}'", brief(&name)),
        );
    }
    Ok(name)
}

/// After `&#` (4.1).
pub(super) fn character_reference(input: &mut Input) -> Result<char, Fault> {
    let radix = if input.eat("x")? { 16 } else { 10 };
    let mut value = None;
    while let Some(digit) = input
        .peek()?
        .and_then(|byte| char::from(byte).to_digit(radix))
    {
        value = Some(
            value
                .unwrap_or(0u32)
                .saturating_mul(radix)
                .saturating_add(digit),
        );
        input.advance(1);
    }
    let value = value.ok_or_else(|| input.expected("the number of a character"))?;
    input.expect(";")?;
    char::from_u32(value)
        .filter(|c| chars::is_referable(*c, input.version_1_1))
        .ok_or_else(|| {
            input.fault(
                &FORBIDDEN_CHARACTER,
                format_args!("a reference to U+{value:04X} is not allowed in XML"),
            )
        })
}

/// A quoted string without references, all of whose characters pass `allowed`.
pub(super) fn literal(input: &mut Input, allowed: fn(char) -> bool) -> Result<String, Fault> {
    let quote = char::from(input.quote()?);
    let mut text = String::new();
    loop {
        match input.peek_char()? {
            Some(c) if c == quote => {
                input.advance(1);
                return Ok(text);
            }
            Some(c) if allowed(c) => text.push_str(input.take(c.len_utf8())),
            _ => return Err(input.expected("the closing quotation mark")),
        }
        input.check_held(text.len())?;
    }
}

/// The sign between a name and its value.
#[inline(always)]
pub(super) fn equals(input: &mut Input) -> Result<(), Fault> {
    input.space()?;
    input.expect("=")?;
    input.space().map(drop)
}
