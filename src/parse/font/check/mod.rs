//! Whether an embedded font program is whole.
//!
//! Programs that embed fonts drop tables, leave stale checksums and blank the glyphs that they do
//! not need, and readers put up with it. So only what no such program does counts as broken. Each
//! check takes time in proportion to the data.

mod compact;
mod sfnt;
mod type1;

/// What is wrong, as the end of a sentence that begins with the font.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Broken(&'static str),
    Odd(&'static str),
}

const CUT_SHORT: Flaw = Flaw::Broken("is cut short or garbled");
const DAMAGED_GLYPHS: Flaw = Flaw::Broken("has damaged glyphs");

/// `is_guarded` says that a checksum has shown the data to be as it was embedded. Like readers,
/// this goes by the data and not by the kind of font that the document states.
pub(crate) fn check(data: &[u8], is_guarded: bool) -> Result<(), Flaw> {
    match data.trim_ascii_start() {
        [] => Err(Flaw::Odd("is empty, so readers use another in its place")),
        _ if sfnt::is_one(data) => sfnt::check(data, is_guarded),
        program @ [1, _, 4..=u8::MAX, ..] => compact::check(program),
        program if type1::is_one(program) => type1::check(program),
        _ => Err(Flaw::Broken(
            "is not a font program, or its start is overwritten",
        )),
    }
}

/// A big-endian number of up to four bytes.
fn number(data: &[u8], at: usize, len: usize) -> Option<usize> {
    let bytes = data.get(at..)?.get(..len)?;
    Some(
        bytes
            .iter()
            .fold(0, |value, &byte| value << 8 | usize::from(byte)),
    )
}
