//! The Advanced Systems Format, which holds Windows Media Video and Audio (Microsoft's specification, 01.20).

mod header;
mod packets;

use header::Header;

use super::Movie;
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    NO_HEADER: Malformed(Lost) "asf.no-header" "The file does not start with a header object.";
    MISSING: Malformed(Lost) "asf.object-missing" "The description of the file, the description of its streams, or the data is missing.";
    BAD_SIZE: Malformed(Lost) "asf.object-size" "An object is smaller than its own header, or runs past the end of what holds it.";
    CUT: Malformed(Lost) "asf.cut-short" "The file is shorter, or has fewer packets, than its header states.";
    BAD_PACKET: Malformed(Lost) "asf.packet-damaged" "A data packet cannot be read, or belongs to no stream.";
    TRAILING: Warning "asf.trailing-bytes" "Bytes follow the end that the header states.";
}

const HEADER: u128 = 0x75b22630_668e_11cf_a6d9_00aa0062ce6c;
const DATA: u128 = 0x75b22636_668e_11cf_a6d9_00aa0062ce6c;
const SIMPLE_INDEX: u128 = 0x33000890_e5b1_11cf_89f4_00a0c90349cb;
/// At six bytes a second, the index of a day's recording is shorter than so many packets.
const INDEX_PACKETS_SEARCHED: usize = 1024;
const OBJECT_HEADER_LEN: u64 = 24;
/// The file's identifier, the number of packets and two reserved bytes.
const DATA_FIELDS_LEN: u64 = 26;

/// A GUID as it is written out: its first three fields are stored least significant byte first.
fn guid(bytes: &mut Bytes) -> Result<u128, Fault> {
    let (first, second, third) = (
        u128::from(bytes.u32()?),
        u128::from(bytes.u16()?),
        u128::from(bytes.u16()?),
    );
    Ok(first << 96 | second << 80 | third << 64 | u128::from(u64::from_be_bytes(bytes.array()?)))
}

pub(crate) fn sniff(head: &[u8]) -> bool {
    guid(&mut Bytes::little(head, 0)) == Ok(HEADER)
}

/// Takes the next object off `rest`. One that is cut short is reported, and given as far as it is there.
fn next_object<'a>(
    rest: &mut Source<'a>,
    is_live: bool,
    scan: &mut Scan,
) -> Result<(u128, Source<'a>), Fault> {
    let (offset, header) = (
        rest.absolute(0),
        rest.array::<{ OBJECT_HEADER_LEN as usize }>(0)?,
    );
    scan.work(1, offset)?;
    let mut header = Bytes::little(&header, offset);
    let (kind, stated) = (guid(&mut header)?, header.u64()?);
    // A broadcast does not know how long its data will be.
    let len = if is_live && kind == DATA && stated <= OBJECT_HEADER_LEN + DATA_FIELDS_LEN {
        rest.len()
    } else {
        stated
    };
    let fault = || {
        BAD_SIZE.at(
            offset,
            format!(
                "An object states {len} bytes, where {} are left.",
                rest.len()
            ),
        )
    };
    let body = rest.slice(
        OBJECT_HEADER_LEN,
        len.checked_sub(OBJECT_HEADER_LEN).ok_or_else(fault)?,
    );
    if len > rest.len() {
        scan.report(fault());
    }
    *rest = rest.slice(len, u64::MAX);
    Ok((kind, body))
}

pub(crate) fn read(file: Source, scan: &mut Scan, movie: &mut Movie) -> Result<(), Fault> {
    if !sniff(&file.up_to(0, OBJECT_HEADER_LEN as usize)?) {
        return Err(NO_HEADER.at(
            0,
            "The file does not start with the identifier of an ASF header.",
        ));
    }
    let mut rest = file;
    let (_, objects) = next_object(&mut rest, false, scan)?;
    let header = Header::read(objects, scan, movie)?;
    if let Some(stated) = header.file_len {
        check_length(stated, file.len(), scan);
        rest = rest.slice(0, stated.saturating_sub(rest.absolute(0)));
    }
    let is_live = header.file_len.is_none();
    let (kind, data) = next_object(&mut rest, is_live, scan)?;
    if kind != DATA {
        return Err(MISSING.at(
            data.absolute(0) - OBJECT_HEADER_LEN,
            "The header is not followed by the data object.",
        ));
    }
    let mut packets = data.slice(DATA_FIELDS_LEN, u64::MAX);
    if is_live && rest.is_empty() {
        (packets, rest) = split_off_index(packets, header.packet_len.into());
    }
    packets::read(packets, &header, scan, movie)?;
    while !rest.is_empty() {
        next_object(&mut rest, is_live, scan)?;
    }
    Ok(())
}

/// Data of no stated length can be followed by an index, which starts where a packet would.
fn split_off_index(data: Source, packet_len: u64) -> (Source, Source) {
    let is_index = |at: &u64| {
        data.array::<16>(*at)
            .is_ok_and(|id| guid(&mut Bytes::little(&id, 0)) == Ok(SIMPLE_INDEX))
    };
    let starts = (0..=data.len() / packet_len)
        .rev()
        .take(INDEX_PACKETS_SEARCHED)
        .map(|index| index * packet_len);
    let end = starts.filter(is_index).last().unwrap_or(data.len());
    (data.slice(0, end), data.slice(end, u64::MAX))
}

fn check_length(stated: u64, len: u64, scan: &mut Scan) {
    if stated > len {
        scan.report(CUT.at(
            len,
            format!("The file is cut short: its header states {stated} bytes, but it has {len}."),
        ));
    } else if stated < len {
        scan.report(TRAILING.at(
            stated,
            format!(
                "{} bytes follow the end that the header states.",
                len - stated
            ),
        ));
    }
}
