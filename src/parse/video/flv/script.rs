//! The `onMetaData` tag (E.4.4 and E.5). Players pass over damage in it, and so does this.

use std::time::Duration;

use crate::model::Rational;
use crate::source::{Bytes, Fault, Source};

const NAME: &[u8] = b"\x02\x00\x0aonMetaData";
/// The plain values come first; an index of key frames can follow them.
const BYTES_READ: usize = 64 << 10;
/// That index nests two deep.
const DEEPEST: usize = 4;

const NUMBER: u8 = 0;
const BOOLEAN: u8 = 1;
const STRING: u8 = 2;
const OBJECT: u8 = 3;
const NULL: u8 = 5;
const UNDEFINED: u8 = 6;
const NAMED_ARRAY: u8 = 8;
const OBJECT_END: u8 = 9;
const ARRAY: u8 = 10;
const DATE: u8 = 11;

#[derive(Default)]
pub(super) struct Metadata {
    pub duration: Option<Duration>,
    pub file_len: Option<u64>,
    pub width: Option<u32>,
    pub height: Option<u32>,
    pub frame_rate: Option<Rational>,
    pub encoder: Option<String>,
}

impl Metadata {
    /// `None` for a script of another kind.
    pub(super) fn read(tag: Source) -> Result<Option<Self>, Fault> {
        let data = tag.up_to(0, BYTES_READ)?;
        let Some(value) = data.strip_prefix(NAME) else {
            return Ok(None);
        };
        let mut metadata = Self::default();
        metadata.read_value(&mut Bytes::big(value, 0), b"", 0);
        Ok(Some(metadata))
    }

    /// `None` where the data ends or stops making sense.
    fn read_value(&mut self, data: &mut Bytes, name: &[u8], depth: usize) -> Option<()> {
        match data.u8().ok()? {
            _ if depth > DEEPEST => return None,
            NUMBER => {
                let number = f64::from_bits(data.u64().ok()?);
                // Writers put zero for what they do not know.
                if depth == 1 && number > 0.0 {
                    self.set_number(name, number);
                }
            }
            STRING => {
                let text = read_string(data)?;
                if depth == 1 && name == b"encoder" {
                    self.encoder = Some(String::from_utf8_lossy(text).into_owned());
                }
            }
            kind @ (OBJECT | NAMED_ARRAY) => {
                if kind == NAMED_ARRAY {
                    data.skip(4).ok()?; // An estimate of the count
                }
                while !data.rest().starts_with(&[0, 0, OBJECT_END]) {
                    let name = read_string(data)?;
                    self.read_value(data, name, depth + 1)?;
                }
                data.skip(3).ok()?;
            }
            ARRAY => {
                for _ in 0..data.u32().ok()? {
                    self.read_value(data, b"", depth + 1)?;
                }
            }
            BOOLEAN => data.skip(1).ok()?,
            DATE => data.skip(10).ok()?,
            NULL | UNDEFINED => {}
            _ => return None,
        }
        Some(())
    }

    fn set_number(&mut self, name: &[u8], number: f64) {
        match name {
            b"duration" => self.duration = Duration::try_from_secs_f64(number).ok(),
            b"filesize" => self.file_len = Some(number as u64),
            b"width" => self.width = Some(number as u32),
            b"height" => self.height = Some(number as u32),
            b"framerate" => self.frame_rate = Rational::from_f64(number),
            _ => {}
        }
    }
}

fn read_string<'a>(data: &mut Bytes<'a>) -> Option<&'a [u8]> {
    let len = data.u16().ok()?;
    data.take(len.into()).ok()
}
