//! Parsers of plain text and markup.

pub(crate) mod adl;
pub(crate) mod csv;
mod decode;
pub(crate) mod html;
mod lines;
mod sniff;
mod survey;
pub(crate) mod webvtt;

pub(crate) use decode::{Charset, Decoded, Decoder};
pub(crate) use lines::LineBreaks;
pub(crate) use sniff::{Form, Units, find_byte, looks_like_text};
pub(crate) use survey::{Survey, survey};

crate::source::codes! {
    BAD_BYTES: Malformed(Lost) "text.bad-bytes" "A Unicode text has bytes that stand for no character. They are damaged, or were saved in another encoding.";
    CUT_CHARACTER: Malformed(Lost) "text.cut-character" "Unicode text ends in the middle of a character.";
    BINARY: Malformed(Lost) "text.binary-data" "A text has bytes of value zero, as a failed write leaves, or a file that is named as text holds binary data.";
    UNKNOWN_CHARSET: Unchecked "text.unknown-charset" "The text is not Unicode, and does not fit the encoding that it most resembles.";
    CONTROL: Warning "text.control-character" "A text has a control character that text does not normally use.";
    GUESSED_CHARSET: Info "text.guessed-charset" "The text is not Unicode and does not state its encoding. The one reported is a guess from how often each letter occurs.";
    MIXED_BREAKS: Info "text.mixed-line-breaks" "A text has more than one kind of line break; the commonest is reported.";
}
