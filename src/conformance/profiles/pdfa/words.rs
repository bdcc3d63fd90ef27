//! Names and bytes of the file, as the rules compare and show them.

/// Whether a list of words holds `name`.
pub(crate) fn lists(words: &str, name: &[u8]) -> bool {
    words
        .split_ascii_whitespace()
        .any(|word| word.as_bytes() == name)
}

/// Bytes of the file, short and printable enough for a message.
pub(crate) fn shown(bytes: &[u8]) -> String {
    const LONGEST: usize = 80;
    let start = &bytes[..bytes.len().min(LONGEST)];
    let text = str::from_utf8(start).map_or_else(
        |_| start.escape_ascii().to_string(),
        |text| text.escape_debug().collect(),
    );
    if bytes.len() > LONGEST {
        text + "..."
    } else {
        text
    }
}

pub(super) fn is_private_use(character: char) -> bool {
    matches!(
        character,
        '\u{e000}'..='\u{f8ff}' | '\u{f0000}'..='\u{ffffd}' | '\u{100000}'..='\u{10fffd}'
    )
}
