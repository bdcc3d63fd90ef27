//! WordPerfect documents. Their text and its codes are not checked.

use super::report;
use crate::formats;
use crate::model::ToolOutput;
use crate::parse::document::Protection;
use crate::parse::document::binary::encrypted;
use crate::parse::document::wordperfect::{self, Prefix};
use crate::rank::Strength;
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-wordperfect",
    formats: &[&formats::WORDPERFECT],
    probe,
    describe,
};

fn probe(input: &Input) -> Option<Match> {
    let head = input.head();
    if Prefix::parse(head).is_some() || wordperfect::is_encrypted_version_4(head) {
        return Some(Match::firm(&formats::WORDPERFECT));
    }
    // Version 4's codes are too weak a sign without the name.
    // Under Word's name, which its users chose too, it must also be told from noise and from text.
    let is_named = input.is_named(&formats::WORDPERFECT)
        || (input.is_named(&formats::DOC) && !input.is_text() && is_mostly_text(head));
    let is_version_4 = is_named && wordperfect::looks_like_version_4(head);
    is_version_4.then(|| Match::new(&formats::WORDPERFECT, Strength::Likely))
}

/// In noise, fewer than four bytes in ten are such characters.
fn is_mostly_text(head: &[u8]) -> bool {
    let is_character = |byte: &&u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    head.iter().filter(is_character).count() * 10 >= head.len() * 6
}

fn describe(
    input: &Input,
    _: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let prefix = Prefix::parse(input.head());
    output.identity = report::identity(
        &formats::WORDPERFECT,
        prefix.as_ref().map_or(Some("4.2"), Prefix::version),
    );
    report::document(output, |properties| match prefix {
        Some(prefix) => prefix.read(input.source(), properties, scan),
        None if wordperfect::is_encrypted_version_4(input.head()) => {
            properties.protect(Protection::Password);
            Err(encrypted(0))
        }
        None => Ok(()),
    })?;
    Ok(Checked::Nothing)
}
