//! The metadata blocks (RFC 9639, section 8).

use super::StreamInfo;
use crate::parse::audio::{Recording, xiph};
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    STREAMINFO_MISSING: Malformed(Lost) "flac.streaminfo-missing" "The STREAMINFO block, which describes the audio, is missing.";
    STREAMINFO_LATE: Malformed(Rule) "flac.streaminfo-missing" "STREAMINFO is not the first metadata block.";
    STREAMINFO_VALUES: Invalid(Rule) "flac.streaminfo-values" "STREAMINFO holds a value that is forbidden.";
    LEAST_UNSTATED: Warning "flac.least-block-size-unstated" "STREAMINFO gives zero as the least block size; decoders do not need it.";
    BLOCK_CUT: Malformed(Lost) "flac.block-cut-short" "A metadata block runs past the end of the file.";
    BLOCK_TYPE: Malformed(Lost) "flac.block-type" "A metadata block has the forbidden type.";
    BLOCK_CONTENT: Invalid(Rule) "flac.block-content" "The contents of a metadata block do not fit its length.";
    REPEATED: Invalid(Rule) "flac.block-repeated" "A metadata block that is allowed only once is repeated.";
    SEEK_ORDER: Invalid(Rule) "flac.seek-table-order" "The points of the seek table are not in ascending order.";
}

const HEADER_LEN: u64 = 4;
const NAMES: [&str; 7] = [
    "STREAMINFO",
    "PADDING",
    "APPLICATION",
    "SEEKTABLE",
    "VORBIS_COMMENT",
    "CUESHEET",
    "PICTURE",
];
const STREAMINFO: u8 = 0;
const APPLICATION: u8 = 2;
const SEEKTABLE: u8 = 3;
const COMMENT: u8 = 4;
const CUESHEET: u8 = 5;
const PICTURE: u8 = 6;
const FORBIDDEN: u8 = 127;
const LAST: u8 = 0x80;
const SMALLEST_BLOCK_SIZE: u16 = 16;
const SMALLEST_DEPTH: u8 = 4;
const SEEK_POINT_LEN: usize = 18;

/// Reads the blocks that start `source`, and returns what follows them.
pub(super) fn read<'a>(
    mut source: Source<'a>,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(StreamInfo, Source<'a>), Fault> {
    let (start, mut info, mut seen) = (source.absolute(0), None, Vec::new());
    loop {
        let offset = source.absolute(0);
        let cut = |fault: Fault| {
            fault.cut_short(
                &BLOCK_CUT,
                "The file is cut short: it ends inside its metadata blocks.",
            )
        };
        let [first, high, middle, low] = source.array(0).map_err(cut)?;
        let (kind, len) = (
            first & !LAST,
            u64::from(u32::from_be_bytes([0, high, middle, low])),
        );
        if kind == FORBIDDEN {
            return Err(BLOCK_TYPE.at(
                offset,
                "A metadata block should start here, but its type is the forbidden 127.",
            ));
        }
        let body = source.part(HEADER_LEN, len).map_err(cut)?;
        if seen.contains(&kind) {
            scan.report(REPEATED.at(
                offset,
                format!("The {} block occurs again.", NAMES[usize::from(kind)]),
            ));
        } else if let Err(fault) = read_block(kind, body, &mut info, scan, recording) {
            let name = NAMES.get(usize::from(kind)).unwrap_or(&"metadata");
            scan.report(fault.cut_short(
                &BLOCK_CONTENT,
                format!("The {name} block states more than its {len} bytes hold."),
            ));
        }
        if kind == STREAMINFO && offset != start && !seen.contains(&kind) {
            scan.report(STREAMINFO_LATE.at(offset, "STREAMINFO is not the first metadata block."));
        }
        seen.extend(Some(kind).filter(|kind| {
            [STREAMINFO, SEEKTABLE, COMMENT].contains(kind) && !seen.contains(kind)
        }));
        source = source.slice(HEADER_LEN + len, u64::MAX);
        if first & LAST != 0 {
            let missing = || {
                STREAMINFO_MISSING.at(
                    start,
                    "The file has no STREAMINFO block to describe its audio.",
                )
            };
            return Ok((info.ok_or_else(missing)?, source));
        }
    }
}

fn read_block(
    kind: u8,
    body: Source,
    info: &mut Option<StreamInfo>,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let offset = body.absolute(0);
    let used = match kind {
        STREAMINFO => {
            let read = info.insert(StreamInfo::read(Bytes::big(
                &body.array::<{ StreamInfo::LEN }>(0)?,
                offset,
            ))?);
            read.describe(recording);
            scan.keep(check_stream_info(read, offset));
            StreamInfo::LEN as u64
        }
        APPLICATION => return body.part(0, size_of::<u32>() as u64).map(drop),
        SEEKTABLE if scan.validate => check_seek_table(&scan.read(body, 0, body.len())?, offset)?,
        COMMENT => {
            let block = scan.read(body, 0, body.len())?;
            let mut bytes = Bytes::little(&block, offset);
            xiph::read_comments(&mut bytes, &mut recording.tags)?;
            bytes.offset() - offset
        }
        CUESHEET => cue_sheet_len(body)?,
        PICTURE => picture_len(body)?,
        _ => return Ok(()),
    };
    if used != body.len() {
        let text = format!(
            "The {} block has {} bytes, but its contents take {used}.",
            NAMES[usize::from(kind)],
            body.len()
        );
        return Err(BLOCK_CONTENT.at(offset, text));
    }
    Ok(())
}

fn check_stream_info(info: &StreamInfo, offset: u64) -> Result<(), Fault> {
    let &StreamInfo {
        min_block_size: least,
        max_block_size: most,
        bits_per_sample: bits,
        ..
    } = info;
    if least == 0 && most >= SMALLEST_BLOCK_SIZE && bits >= SMALLEST_DEPTH {
        return Err(LEAST_UNSTATED.at(
            offset,
            "STREAMINFO gives zero as the least number of samples in a block.",
        ));
    }
    let text = if least < SMALLEST_BLOCK_SIZE || most < least {
        format!(
            "STREAMINFO states blocks of {least} to {most} samples; they must be from {SMALLEST_BLOCK_SIZE} to 65535."
        )
    } else if bits < SMALLEST_DEPTH {
        format!(
            "STREAMINFO states {bits} bits for each sample; there must be at least {SMALLEST_DEPTH}."
        )
    } else {
        return Ok(());
    };
    Err(STREAMINFO_VALUES.at(offset, text))
}

/// Returns the length of the whole points. Placeholders have the highest sample number, and come
/// last.
fn check_seek_table(table: &[u8], offset: u64) -> Result<u64, Fault> {
    let (points, _) = table.as_chunks::<SEEK_POINT_LEN>();
    let samples = points
        .iter()
        .filter_map(|point| point.first_chunk())
        .map(|sample| u64::from_be_bytes(*sample));
    if !samples.is_sorted() {
        return Err(SEEK_ORDER.at(
            offset,
            "The points of the seek table are not in the order of their samples.",
        ));
    }
    Ok(size_of_val(points) as u64)
}

/// The length that the counts of tracks and of index points imply.
fn cue_sheet_len(body: Source) -> Result<u64, Fault> {
    const FIXED_LEN: u64 = 396;
    const TRACK_LEN: u64 = 36;
    const INDEX_LEN: u64 = 12;
    let count_before = |end: u64| body.array(end - 1).map(|[count]| u64::from(count));
    (0..count_before(FIXED_LEN)?).try_fold(FIXED_LEN, |len, _| {
        Ok(len + TRACK_LEN + INDEX_LEN * count_before(len + TRACK_LEN)?)
    })
}

/// The length that the lengths of the media type, the description and the picture imply.
fn picture_len(body: Source) -> Result<u64, Fault> {
    const FIXED_BEFORE_EACH: [u64; 3] = [4, 0, 16];
    FIXED_BEFORE_EACH.iter().try_fold(0, |len, fixed| {
        Ok(len + fixed + 4 + u64::from(u32::from_be_bytes(body.array(len + fixed)?)))
    })
}
