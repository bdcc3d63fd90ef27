//! The PNG and JPEG pictures of an RTF document, written as hexadecimal digits or as plain bytes.

use std::ops::Range;

use crate::parse::document::pictures;
use crate::source::{Fault, Feed, Reader, Scan, Source, codes};

codes! {
    BAD_PICTURE: Invalid(Lost) "rtf.bad-picture" "A picture's data has characters in it that are not hexadecimal digits.";
}

/// Where the data of the open picture lies.
#[derive(Default)]
enum Data {
    #[default]
    NotMet,
    Digits(Range<u64>),
    Bytes(Range<u64>),
    /// Control words or groups stand between its pieces. It is not checked.
    Scattered,
}

#[derive(Default)]
pub(super) struct Picture {
    number: u64,
    /// Of the format that the document states, if that is one to check.
    pub extension: Option<&'static str>,
    data: Data,
}

impl Picture {
    pub(super) fn start_next(&mut self) {
        *self = Self {
            number: self.number + 1,
            ..Self::default()
        };
    }

    pub(super) fn add_text(&mut self, text: &[u8], offset: u64) {
        let end = offset + text.len() as u64;
        match &mut self.data {
            Data::Digits(digits) if digits.end == offset => digits.end = end,
            _ if text.trim_ascii().is_empty() => {}
            Data::NotMet => self.data = Data::Digits(offset..end),
            _ => self.data = Data::Scattered,
        }
    }

    pub(super) fn add_bytes(&mut self, place: Range<u64>) {
        self.data = match self.data {
            Data::NotMet => Data::Bytes(place),
            _ => Data::Scattered,
        };
    }

    pub(super) fn check(&mut self, source: Source, scan: &mut Scan) {
        let Some(extension) = self.extension.take() else {
            return;
        };
        let part = pictures::part(format!("picture {}", self.number), extension);
        let slice = |place: &Range<u64>| source.slice(place.start, place.end - place.start);
        match &self.data {
            Data::Bytes(place) => drop(scan.examine_part(&part, slice(place))),
            Data::Digits(place) => {
                let mut digits = Digits {
                    reader: source.slice(0, place.end).reader_at(place.start),
                    high: None,
                    picture: self.number,
                };
                let unpacked = scan.examine_packed_part(&part, &mut digits, slice(place).len());
                scan.keep(unpacked.end);
            }
            Data::NotMet | Data::Scattered => {}
        }
    }
}

struct Digits<'a> {
    reader: Reader<'a>,
    /// The first digit of a byte whose second is still to come.
    high: Option<u8>,
    picture: u64,
}

impl Feed for Digits<'_> {
    fn fill(&mut self, out: &mut [u8], _: &mut Scan) -> Result<usize, Fault> {
        let mut filled = 0;
        while filled == 0 {
            let (offset, ahead) = (self.reader.position(), self.reader.peek(1)?);
            let text = &ahead[..ahead.len().min(2 * out.len())];
            if text.is_empty() {
                break;
            }
            for (index, character) in text.iter().enumerate() {
                match (char::from(*character).to_digit(16), self.high) {
                    (Some(digit), None) => self.high = Some(digit as u8),
                    (Some(digit), Some(high)) => {
                        (out[filled], self.high) = (high << 4 | digit as u8, None);
                        filled += 1;
                    }
                    (None, _) if character.is_ascii_whitespace() => {}
                    (None, _) => {
                        let text = format!("The data of picture {} is corrupt.", self.picture);
                        return Err(BAD_PICTURE.at(offset + index as u64, text));
                    }
                }
            }
            let used = text.len();
            self.reader.advance(used);
        }
        Ok(filled)
    }

    fn offset(&self) -> u64 {
        self.reader.position()
    }
}
