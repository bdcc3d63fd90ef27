//! Every stream of a compound file must be whole, and no sector may belong to two.

use super::{CompoundFile, Kind, MINI_CUTOFF, Stream};
use crate::parse::container::occupied::Occupied;
use crate::source::{Fault, Scan, codes};

codes! {
    SHARED_SECTOR: Malformed(Lost) "ole2.shared-sector" "A sector belongs to two streams, so one of them is overwritten.";
    SHORT_SECTOR: Unchecked "ole2.short-sector" "The file ends in the middle of a sector, though no data is missing. It was written that way, or it is cut short.";
    TRAILING_DATA: Warning "ole2.trailing-data" "A few bytes that are not part of the document follow its end.";
}

impl CompoundFile<'_> {
    pub(crate) fn check(&self, scan: &mut Scan) -> Result<(), Fault> {
        let sectors = &self.sectors;
        let (mut in_file, mut in_mini_stream) = (Occupied::default(), Occupied::default());
        for sector in sectors.table.iter().chain(&sectors.table_lists) {
            let offset = sectors.offset(*sector);
            scan.keep(sectors.require(offset, sectors.sector_len, "the allocation table"));
            if !in_file.claim(offset, sectors.sector_len) {
                scan.report(
                    SHARED_SECTOR.at(offset, "The allocation table uses one sector twice."),
                );
            }
        }
        for stream in [&self.directory, &self.mini_table, &self.mini_stream] {
            claim(&mut in_file, stream, "One of the file's own tables", scan);
        }
        for entry in self
            .entries
            .iter()
            .filter(|entry| entry.kind == Kind::Stream)
        {
            scan.work(1, entry.offset)?;
            let occupied = if entry.size < MINI_CUTOFF {
                &mut in_mini_stream
            } else {
                &mut in_file
            };
            let stream = self.stream(entry, u64::MAX, scan);
            claim(
                occupied,
                &stream,
                &format!("The stream '{}'", entry.printable_name()),
                scan,
            );
        }
        let (len, odd) = (
            sectors.source.len(),
            sectors.source.len() % sectors.sector_len,
        );
        if odd > 0 && !scan.is_damaged() {
            scan.report(if in_file.claim(len - odd, odd) {
                TRAILING_DATA.at(len - odd, format!("{odd} bytes follow the last whole sector."))
            } else {
                let text = format!("The last sector has only {odd} of its {} bytes. Every stream is whole, but the file may be cut short.", sectors.sector_len);
                SHORT_SECTOR.at(len, text)
            });
        }
        Ok(())
    }
}

fn claim(occupied: &mut Occupied, stream: &Stream, what: &str, scan: &mut Scan) {
    if let Some(extent) = stream
        .extents
        .iter()
        .find(|extent| !occupied.claim(extent.offset, extent.len))
    {
        scan.report(SHARED_SECTOR.at(
            extent.offset,
            format!("{what} uses a sector that is already in use."),
        ));
    }
}
