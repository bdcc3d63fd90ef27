//! The strips and tiles: each lies in the file, and is checked, on idle cores if there are many.

use std::cmp::Ordering;

use super::layout::{self, Layout};
use super::strip::{Decoder, Part};
use super::{Directory, Entry, Tiff, tag};
use crate::model::Depth;
use crate::source::{Fault, Scan, codes};
use crate::threads::{self, pool};

codes! {
    DATA_OUTSIDE: Malformed(Lost) "tiff.data-outside" "A strip, tile or thumbnail lies wholly or partly outside the file.";
    PARTS_MISSING: Malformed(Lost) "tiff.parts-missing" "There are fewer strips or tiles than the picture needs.";
    PARTS_TO_SPARE: Warning "tiff.parts-to-spare" "There are more strips or tiles than the picture needs.";
}

/// A thread takes parts up to this size, or this many, at a time.
const RUN_BYTES: u64 = 256 << 10;
const RUN_PARTS: usize = 1024;
const LONGEST_SHARED_PART: u64 = 2 << 20;
const LONGEST_SHARED_TABLES: u64 = 4 << 10;
const PART_TAGS: [[u16; 2]; 3] = [
    [tag::STRIP_OFFSETS, tag::STRIP_BYTE_COUNTS],
    [tag::TILE_OFFSETS, tag::TILE_BYTE_COUNTS],
    [
        tag::JPEG_INTERCHANGE_FORMAT,
        tag::JPEG_INTERCHANGE_FORMAT_LENGTH,
    ],
];

/// Each offset with its byte count.
fn extents<'a>(
    offsets: &Entry<'a>,
    counts: &Entry<'a>,
) -> impl Iterator<Item = Result<(u64, u64), Fault>> + use<'a> {
    offsets
        .uints()
        .zip(counts.uints())
        .map(|(offset, count)| Ok((offset?, count?)))
}

/// Checks that all the data that a directory points to is in the file.
pub(super) fn check_extents(
    tiff: &Tiff,
    directory: &Directory,
    scan: &mut Scan,
) -> Result<(), Fault> {
    for [offsets, counts] in PART_TAGS {
        let (Some(offsets), Some(counts)) = (directory.get(offsets), directory.get(counts)) else {
            continue;
        };
        for (index, extent) in extents(offsets, counts).enumerate() {
            let (offset, len) = extent?;
            scan.work(1, offsets.offset)?;
            if len > 0 && (offset < tiff.header_len() || !tiff.source.holds(offset, len)) {
                let (name, number, end) = (tag::show(offsets.tag), index + 1, tiff.source.len());
                let text = format!(
                    "Entry {number} of {name} is {len} bytes at offset {offset}, which a file of {end} bytes cannot hold."
                );
                return Err(DATA_OUTSIDE.at(offset.min(end), text));
            }
        }
    }
    Ok(())
}

/// Checks the content of every strip or tile, after [`check_extents`].
pub(super) fn check_parts(
    tiff: &Tiff,
    directory: &Directory,
    layout: &Layout,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let [offsets, counts] = PART_TAGS[usize::from(layout.tile.is_some())].map(|number| {
        directory
            .get(number)
            .ok_or_else(|| layout::missing(directory, number))
    });
    let (offsets, counts, needed, name) =
        (offsets?, counts?, layout.part_count(), layout.part_name());
    let page = directory.page + 1;
    let counted = || {
        format!(
            "Page {page} needs {needed} {name}s; it has {} offsets and {} byte counts.",
            offsets.count, counts.count
        )
    };
    match offsets.count.min(counts.count).cmp(&needed) {
        Ordering::Less => return Err(PARTS_MISSING.at(offsets.offset, counted())),
        Ordering::Greater => scan.report(PARTS_TO_SPARE.at(offsets.offset, counted())),
        Ordering::Equal => {}
    }
    let mut decoder = Decoder::new(directory, layout, scan)?;
    scan.reached(decoder.depth());
    let parts = parts(tiff, layout, offsets, counts);
    // Each run reads the shared tables again, and is charged for that.
    let tables = directory.get(tag::JPEG_TABLES);
    let is_shared = decoder.depth() == Depth::Decoded
        && tables.is_none_or(|tables| tables.value.len() <= LONGEST_SHARED_TABLES);
    let threads = threads::for_pieces(if is_shared { shared_runs(counts) } else { 1 });
    if threads.get() == 1 {
        return check_each(parts, &mut decoder, (name, page), scan);
    }
    let new_scan = scan.helpers();
    let check_run = |run: Vec<Result<Part, Fault>>| {
        let mut scan = new_scan();
        // The first decoder has reported what there was to say.
        let (decoder, mut faults) = scan.aside(|scan| Decoder::new(directory, layout, scan));
        let checked = match decoder {
            Some(mut decoder) => check_each(run, &mut decoder, (name, page), &mut scan),
            None => faults.pop().map_or(Ok(()), Err),
        };
        (scan, checked)
    };
    pool::in_order(runs(parts), threads, check_run, |(helper, checked)| {
        scan.absorb(helper);
        checked
    })
}

/// The strips or tiles to check. Blank ones often share their data, which is checked once.
fn parts<'a>(
    tiff: &Tiff<'a>,
    layout: &Layout,
    offsets: &Entry<'a>,
    counts: &Entry<'a>,
) -> impl Iterator<Item = Result<Part<'a>, Fault>> + Send {
    let (pixel_bits, mut previous) = (layout.bits.iter().sum(), None);
    let numbered = (0..layout.part_count()).zip(extents(offsets, counts));
    numbered.filter_map(move |(index, extent)| {
        let part = extent.map(|(offset, len)| {
            let bytes = layout.part_bytes(index, pixel_bits);
            let is_repeat = previous.replace((offset, len, bytes)) == Some((offset, len, bytes));
            (!is_repeat).then(|| Part {
                number: index + 1,
                data: tiff.source.slice(offset, len),
                bytes,
                size: layout.part_size(index),
                row_len: layout.row_len(index, pixel_bits),
                samples: layout.part_samples(index),
                pixel: layout.part_pixel(),
                reversed_bits: layout.reversed_bits,
            })
        });
        part.transpose()
    })
}

/// About how many runs the threads could share. None, if they would have to read far apart.
fn shared_runs(counts: &Entry) -> usize {
    let lens = counts.uints().map_while(Result::ok);
    let (total, longest) = lens.fold((0u64, 0), |(total, longest), len| {
        (total.saturating_add(len), len.max(longest))
    });
    if longest > LONGEST_SHARED_PART {
        return 0;
    }
    (total / RUN_BYTES).min(counts.count) as usize
}

/// Adjacent parts, enough of them to be worth handing to a thread.
fn runs<'a>(
    mut parts: impl Iterator<Item = Result<Part<'a>, Fault>>,
) -> impl Iterator<Item = Vec<Result<Part<'a>, Fault>>> {
    std::iter::from_fn(move || {
        let (mut run, mut bytes) = (Vec::new(), 0);
        while bytes < RUN_BYTES
            && run.len() < RUN_PARTS
            && let Some(part) = parts.next()
        {
            bytes += part.as_ref().map_or(0, |part| part.data.len());
            run.push(part);
        }
        (!run.is_empty()).then_some(run)
    })
}

/// `name` is what the parts of the page are called.
fn check_each<'a>(
    parts: impl IntoIterator<Item = Result<Part<'a>, Fault>>,
    decoder: &mut Decoder,
    (name, page): (&str, impl std::fmt::Display),
    scan: &mut Scan,
) -> Result<(), Fault> {
    for part in parts {
        let part = part?;
        match decoder.check(&part, scan) {
            Err(fault) if fault.is_damage() => {
                let text = format!("In {name} {} of page {page}: {}", part.number, fault.text);
                scan.report(Fault { text, ..fault });
            }
            other => other?,
        }
    }
    Ok(())
}
