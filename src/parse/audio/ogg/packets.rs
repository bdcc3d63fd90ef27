//! The whole packets of one stream, for a decoder.

use super::Stream;
use super::page::{LONGEST_PAGE, Page};
use crate::source::{Fault, Scan, Source};

/// Hands each packet of `stream` to `take`, with the offset of the page that it ends on.
///
/// It stops quietly where the pages do: [`read`](super::read) has reported why.
pub(crate) fn for_each_packet(
    source: Source,
    stream: &Stream,
    scan: &mut Scan,
    mut take: impl FnMut(&[u8], u64, &mut Scan) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut reader = source.reader_at(stream.offset - source.absolute(0));
    let mut packet = Vec::new();
    loop {
        let offset = source.absolute(reader.position());
        let Some(page) = Page::parse(reader.peek(LONGEST_PAGE)?) else {
            return Ok(());
        };
        // By length, since a file of many streams is read once for each.
        scan.work(page.len() as u64 / 16, offset)?;
        if page.serial == stream.serial {
            for (piece, ends) in page.pieces() {
                scan.check_block((packet.len() + piece.len()) as u64, offset)?;
                packet.extend_from_slice(piece);
                if ends {
                    take(&packet, offset, scan)?;
                    packet.clear();
                }
            }
            if page.last {
                return Ok(());
            }
        }
        let len = page.len();
        reader.advance(len);
    }
}
