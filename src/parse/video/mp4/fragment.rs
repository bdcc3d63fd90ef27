//! Movie fragments (ISO/IEC 14496-12, 8.8), which add samples to the tracks after the `moov` box.

use super::boxes::{self, Children, fields, time_len};
use super::media::{Media, Samples};
use super::table::Table;
use super::track::Track;
use super::{FRAGMENT, FRAGMENTS_MISSING};
use crate::parse::bmff::{Atom, Atoms};
use crate::parse::video::time_of;
use crate::source::{Bytes, Fault, Scan, general};

const HAS_BASE_OFFSET: u32 = 0x1;
const HAS_DESCRIPTION: u32 = 0x2;
const HAS_DEFAULT_DURATION: u32 = 0x8;
const HAS_DEFAULT_SIZE: u32 = 0x10;
const BASE_IS_FRAGMENT: u32 = 0x2_0000;

const HAS_DATA_OFFSET: u32 = 0x1;
const HAS_FIRST_FLAGS: u32 = 0x4;
const HAS_DURATIONS: u32 = 0x100;
const HAS_SIZES: u32 = 0x200;
/// Each sample's flags and composition offset.
const HAS_OTHERS: u32 = 0xc00;

/// Writers round, and count a track's late start in different ways.
const DURATION_SLACK_SECONDS: f64 = 1.0;

/// What a sample has when its row does not say.
#[derive(Clone, Copy, Debug)]
pub(super) struct Defaults {
    description: u32,
    duration: u32,
    size: u32,
}

pub(super) fn read_all(
    mvex: &Atom,
    movie_scale: u32,
    tracks: &mut [Track],
    media: &mut Media,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let parts = Children::inside(mvex, scan);
    for trex in parts.all(b"trex") {
        fields(trex.full()?.body, |fields| {
            let id = fields.u32()?;
            let defaults = Defaults {
                description: fields.u32()?,
                duration: fields.u32()?,
                size: fields.u32()?,
            };
            tracks
                .iter_mut()
                .filter(|track| track.id == id)
                .for_each(|track| track.defaults = Some(defaults));
            Ok(())
        })?;
    }
    let file = media.file();
    for atom in Atoms::new(file)
        .map_while(Result::ok)
        .filter(|atom| atom.missing == 0)
    {
        let read = match &atom.kind {
            b"moof" => read_fragment(&atom, tracks, media, scan),
            b"sidx" => check_index(&atom, file.len()),
            _ => Ok(()),
        };
        scan.keep(read);
        scan.work(1, atom.offset)?;
    }
    if let Some(mehd) = parts.get(b"mehd") {
        check_duration(&mehd, movie_scale, tracks, file.len())?;
    }
    if tracks.iter().all(|track| track.timing.samples == 0) {
        let text = "Not checked: the file has no samples. It is cut short, or its fragments are in other files.";
        return Err(general::UNSUPPORTED.at(file.len(), text));
    }
    Ok(())
}

fn read_fragment(
    moof: &Atom,
    tracks: &mut [Track],
    media: &mut Media,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let parts = Children::inside(moof, scan);
    parts.need(b"mfhd")?;
    let mut position = moof.offset;
    for traf in parts.all(b"traf") {
        let parts = Children::inside(traf, scan);
        let tfhd = parts.need(b"tfhd")?.full()?;
        let id = u32::from_be_bytes(tfhd.body.array(0)?);
        let known = tracks
            .iter_mut()
            .find(|track| track.id == id)
            .and_then(|track| Some((track.defaults?, track)));
        let Some((defaults, track)) = known else {
            return Err(FRAGMENT.at(
                traf.offset,
                format!("A fragment extends track {id}, which the movie does not allow."),
            ));
        };
        let (base, defaults) = fields(tfhd.body, |fields| {
            read_header(fields, tfhd.flags, defaults)
        })?;
        let base = base.unwrap_or(if tfhd.flags & BASE_IS_FRAGMENT != 0 {
            moof.offset
        } else {
            position
        });
        let mut run = Run {
            base,
            position: base,
            defaults,
        };
        for trun in parts.all(b"trun") {
            run.read(trun, track, media, scan)?;
        }
        position = run.position;
    }
    Ok(())
}

/// The base offset and the defaults in a track fragment's header.
fn read_header(
    fields: &mut Bytes,
    flags: u32,
    track: Defaults,
) -> Result<(Option<u64>, Defaults), Fault> {
    fields.skip(4)?;
    let base = (flags & HAS_BASE_OFFSET != 0)
        .then(|| fields.u64())
        .transpose()?;
    let mut field = |flag, default| {
        if flags & flag != 0 {
            fields.u32()
        } else {
            Ok(default)
        }
    };
    let description = field(HAS_DESCRIPTION, track.description)?;
    let (duration, size) = (
        field(HAS_DEFAULT_DURATION, track.duration)?,
        field(HAS_DEFAULT_SIZE, track.size)?,
    );
    Ok((
        base,
        Defaults {
            description,
            duration,
            size,
        },
    ))
}

/// The runs of samples in one track fragment.
struct Run {
    base: u64,
    /// Where the last run ended.
    position: u64,
    defaults: Defaults,
}

impl Run {
    fn read(
        &mut self,
        trun: &Atom,
        track: &mut Track,
        media: &mut Media,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let full = trun.full()?;
        let has = |flags: u32| u64::from((full.flags & flags).count_ones());
        let count = u32::from_be_bytes(full.body.array(0)?).into();
        if has(HAS_DATA_OFFSET) == 1 {
            self.position = self
                .base
                .saturating_add_signed(i32::from_be_bytes(full.body.array(4)?).into());
        }
        let Defaults { duration, size, .. } = self.defaults;
        let row_len = 4 * has(HAS_DURATIONS | HAS_SIZES | HAS_OTHERS);
        if row_len == 0 {
            return self.add((count, duration.into(), size.into()), track, media, scan);
        }
        let rows = full
            .body
            .slice(4 + 4 * has(HAS_DATA_OFFSET | HAS_FIRST_FLAGS), u64::MAX);
        let mut rows = Table::new(trun, rows, count, row_len)?;
        while rows.next_row() {
            let mut field = |flag, default: u32| {
                if has(flag) == 1 {
                    rows.number(4)
                } else {
                    Ok(default.into())
                }
            };
            let sample = (1, field(HAS_DURATIONS, duration)?, field(HAS_SIZES, size)?);
            rows.number(4 * has(HAS_OTHERS) as usize)?;
            self.add(sample, track, media, scan)?;
        }
        Ok(())
    }

    fn add(
        &mut self,
        (count, ticks, len): (u64, u64, u64),
        track: &mut Track,
        media: &mut Media,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        track.timing.add(count, ticks);
        let samples = Samples {
            offset: self.position,
            count,
            len,
            described: self.defaults.description == 1,
        };
        self.position = media.place(track, samples, scan)?;
        Ok(())
    }
}

/// A segment index (8.16.3) states the bytes of the fragments that follow it.
fn check_index(sidx: &Atom, file_len: u64) -> Result<(), Fault> {
    let full = sidx.full()?;
    let len = time_len(full.version);
    let (gap, count) = fields(full.body, |fields| {
        fields.skip(8 + len)?;
        Ok((fields.uint(len)?, fields.u32()? & 0xffff))
    })?;
    let mut rows = Table::new(
        sidx,
        full.body.slice(12 + 2 * len as u64, u64::MAX),
        count.into(),
        12,
    )?;
    let mut end = sidx.body.absolute(sidx.body.len()).saturating_add(gap);
    while rows.next_row() {
        end = end.saturating_add(rows.number(4)? & 0x7fff_ffff);
        rows.number(8)?;
    }
    if end > file_len {
        let text = format!(
            "The index lists fragments up to byte {end}, but the file ends at byte {file_len}."
        );
        return Err(FRAGMENTS_MISSING.at(file_len, text));
    }
    Ok(())
}

fn check_duration(
    mehd: &Atom,
    movie_scale: u32,
    tracks: &[Track],
    file_len: u64,
) -> Result<(), Fault> {
    let full = mehd.full()?;
    let ticks = fields(full.body, |fields| boxes::duration(fields, full.version))?;
    let stated = ticks
        .and_then(|ticks| time_of(ticks, movie_scale.into()))
        .unwrap_or_default()
        .as_secs_f64();
    let found = tracks
        .iter()
        .filter_map(Track::media_time)
        .max()
        .unwrap_or_default()
        .as_secs_f64();
    if stated > found + DURATION_SLACK_SECONDS {
        let text = format!(
            "The movie states {stated:.3} seconds, but its fragments hold {found:.3}: some are missing."
        );
        return Err(FRAGMENTS_MISSING.at(file_len, text));
    }
    Ok(())
}
