//! Entries found from their local headers alone, in a file whose directory is lost.

use super::entry::{Entry, LocalHeader};
use super::{CENTRAL_SIGNATURE, DESCRIPTOR_SIGNATURE, LOCAL_SIGNATURE, LONGEST_DESCRIPTOR};
use crate::source::{Bytes, Fault, Reader, Source, general};

pub(super) fn next_entry(source: Source, reader: &mut Reader) -> Result<Option<Entry>, Fault> {
    let LocalHeader {
        mut entry,
        data_offset,
    } = match LocalHeader::read(source, reader.position()) {
        Ok(Some(header)) => header,
        Err(fault) if fault.code != &general::ENDS_EARLY => return Err(fault),
        _ => return Ok(None),
    };
    if entry.has_descriptor() {
        reader.set_position(data_offset);
        find_descriptor(source, reader, &mut entry, data_offset)?;
    } else {
        reader.set_position(data_offset.saturating_add(entry.packed_size));
    }
    Ok(Some(entry))
}

/// Leaves `reader` at the next header that follows a descriptor of the right distance, or at the
/// end of the file.
fn find_descriptor(
    source: Source,
    reader: &mut Reader,
    entry: &mut Entry,
    data_offset: u64,
) -> Result<(), Fault> {
    while find_header(reader)? {
        let header = reader.position();
        let start = header
            .saturating_sub(LONGEST_DESCRIPTOR as u64)
            .max(data_offset);
        let before = source.bytes(start, (header - start) as usize)?;
        if let Some(stated) = descriptor_ending(&before, header - data_offset) {
            (entry.crc, entry.packed_size, entry.size) = stated;
            return Ok(());
        }
        reader.advance(1);
    }
    (entry.open_ended, entry.size, entry.packed_size) = (true, 0, source.len() - data_offset);
    Ok(())
}

fn find_header(reader: &mut Reader) -> Result<bool, Fault> {
    let signature_len = LOCAL_SIGNATURE.len();
    loop {
        let window = reader.peek(signature_len)?;
        let len = window.len();
        if len < signature_len {
            return Ok(false);
        }
        let is_header =
            |rest: &[u8]| rest.starts_with(LOCAL_SIGNATURE) || rest.starts_with(CENTRAL_SIGNATURE);
        let found = memchr::memchr_iter(b'P', window).find(|at| is_header(&window[*at..]));
        reader.advance(found.unwrap_or(len + 1 - signature_len));
        if found.is_some() {
            return Ok(true);
        }
    }
}

/// The CRC, packed size and size that end `bytes`, if data and descriptor together are `distance`
/// long (4.3.9).
fn descriptor_ending(bytes: &[u8], distance: u64) -> Option<(u32, u64, u64)> {
    [4, 8].into_iter().find_map(|width| {
        let (before, fields) =
            bytes.split_at(bytes.len().checked_sub(size_of::<u32>() + 2 * width)?);
        let signature_len = if before.ends_with(DESCRIPTOR_SIGNATURE) {
            DESCRIPTOR_SIGNATURE.len()
        } else {
            0
        };
        let packed_size = distance - (fields.len() + signature_len) as u64;
        let mut fields = Bytes::little(fields, 0);
        Some((
            fields.u32().ok()?,
            fields.uint(width).ok()?,
            fields.uint(width).ok()?,
        ))
        .filter(|(_, stated, _)| *stated == packed_size)
    })
}
