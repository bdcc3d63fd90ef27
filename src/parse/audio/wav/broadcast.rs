//! What archives add to WAVE: the broadcast extension (EBU Tech 3285), and BWF MetaEdit's checksum.

use md5::{Digest, Md5};

use crate::model::{DateTime, Depth};
use crate::parse::audio::Recording;
use crate::parse::riff::Chunk;
use crate::source::{Bytes, Fault, Scan, codes};

codes! {
    WRONG_MD5: Invalid(Lost) "wav.md5" "The audio does not match the MD5 checksum that is stored with it.";
}

/// Compares the body of the data chunk with an `MD5 ` chunk, and says how deep that check went.
pub(super) fn check_md5(stored: &Chunk, data: &Chunk, scan: &mut Scan) -> Result<Depth, Fault> {
    let stated = u128::from_le_bytes(stored.body.array(0)?);
    if stated == 0 {
        // Only the room for one.
        return Ok(Depth::Structure);
    }
    let mut digest = Md5::new();
    data.body.for_each_block(|block| digest.update(block))?;
    let found = u128::from_be_bytes(digest.finalize().into());
    // BWF MetaEdit stores it as a little-endian number, and other programs as it is written.
    if stated != found && stated.swap_bytes() != found {
        let text = format!(
            "The audio has changed since its checksum was stored: its MD5 is {found:032x}, but the MD5 chunk states {stated:032x}."
        );
        scan.report(WRONG_MD5.at(data.offset, text));
    }
    Ok(Depth::Checksums)
}

pub(super) fn read_extension(chunk: &Chunk, recording: &mut Recording) -> Result<(), Fault> {
    /// After the description, the originator and its reference.
    const DATE_OFFSET: u64 = 256 + 32 + 32;
    let fields = chunk.body.array::<26>(DATE_OFFSET)?;
    let mut bytes = Bytes::little(&fields, chunk.body.absolute(DATE_OFFSET));
    let (date, time) = (
        three_numbers(bytes.take(10)?),
        three_numbers(bytes.take(8)?),
    );
    recording.time_reference = Some(bytes.u64()?);
    let narrow = |number: u16| u8::try_from(number).ok();
    let day =
        date.and_then(|[year, month, day]| DateTime::from_date(year, narrow(month)?, narrow(day)?));
    let moment = day.zip(time).and_then(|(day, [hour, minute, second])| {
        day.at(narrow(hour)?, narrow(minute)?, narrow(second)?)
    });
    recording.tags.created = moment.or(day);
    Ok(())
}

/// A date or a time; any character may separate its parts.
fn three_numbers(field: &[u8]) -> Option<[u16; 3]> {
    let parts = str::from_utf8(field)
        .ok()?
        .split(|c: char| !c.is_ascii_digit());
    parts
        .map(|part| part.parse().ok())
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()
}
