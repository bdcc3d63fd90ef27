//! The audio formats that are measured but not validated.

mod au;
mod caf;
#[cfg(feature = "rare-audio")]
mod compressed;
mod dsd;
mod framed;

use super::{Recording, id3v2, tags};
use crate::parse::riff::{FourCc, show};
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    CUT: Malformed(Lost) "audio.cut-short" "The file is shorter than its header states.";
}

/// Enough to tell each kind but AC-3.
const SNIFFED: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Ac3,
    Amr,
    AmrWideband,
    Au,
    Caf,
    Dsdiff,
    Dsf,
    EnhancedAc3,
    MonkeysAudio,
    Musepack,
    TrueAudio,
    WavPack,
}

impl Kind {
    /// Of what follows any ID3v2 tags. Most marks are letters that a text could start with, so
    /// the fields behind them must make sense too.
    pub(crate) fn of(untagged: Source) -> Option<Self> {
        let head = untagged.up_to(0, SNIFFED).ok()?;
        let (magic, rest) = head.split_first_chunk::<4>()?;
        match (magic, rest) {
            (b".snd", [0, _, _, _, _, _, _, _, 0, 0, 0, 1..=27, ..]) => Some(Self::Au),
            (b"caff", [0, 1, _, _, b'd', b'e', b's', b'c', ..]) => Some(Self::Caf),
            (b"DSD ", [28, 0, 0, 0, 0, 0, 0, 0, ..]) => Some(Self::Dsf),
            (b"FRM8", [0, _, _, _, _, _, _, _, b'D', b'S', b'D', b' ', ..]) => Some(Self::Dsdiff),
            // The versions, in thousandths, run from 3.7 on.
            (b"MAC " | b"MACF", [_, 0x0e..=0x1f, ..]) => Some(Self::MonkeysAudio),
            (b"MPCK", [b'S', b'H', ..]) | (b"MP+\x07" | b"MP+\x17", _) => Some(Self::Musepack),
            (b"TTA1", [1..=3, 0, ..]) => Some(Self::TrueAudio),
            (b"wvpk", [_, _, _, 0, 0x02..=0x10, 4, ..]) => Some(Self::WavPack),
            (b"#!AM", _) => framed::amr_kind(&head),
            ([0x0b, 0x77, ..], _) => framed::ac3_kind(untagged),
            _ => None,
        }
    }
}

pub(crate) fn read(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let stream = id3v2::read_leading(source, scan, &mut recording.tags)?;
    let Some(kind) = Kind::of(stream) else {
        return Ok(());
    };
    let mut untagged = || tags::read_appended(stream, scan, &mut recording.tags);
    match kind {
        Kind::Au => au::read(stream, recording),
        Kind::Caf => caf::read(stream, scan, recording),
        Kind::Dsdiff => dsd::read_dsdiff(stream, scan, recording),
        Kind::Dsf => dsd::read_dsf(stream, scan, recording),
        Kind::Amr | Kind::AmrWideband => framed::read_amr(stream, scan, recording),
        Kind::Ac3 | Kind::EnhancedAc3 => framed::read_ac3(untagged()?, scan, recording),
        Kind::TrueAudio => read_true_audio(untagged()?, recording),
        #[cfg(feature = "rare-audio")]
        Kind::MonkeysAudio | Kind::Musepack | Kind::WavPack => {
            compressed::read(kind, untagged()?, scan, recording)
        }
        #[cfg(not(feature = "rare-audio"))]
        Kind::MonkeysAudio | Kind::Musepack | Kind::WavPack => Ok(()),
    }
}

fn read_true_audio(stream: Source, recording: &mut Recording) -> Result<(), Fault> {
    let header = stream.array::<12>(6)?;
    let mut fields = Bytes::little(&header, stream.absolute(6));
    recording.encoding = Some("True Audio".into());
    recording.channels = Some(fields.u16()?.into());
    recording.bit_depth = Some(fields.u16()?.into());
    recording.sample_rate = Some(fields.u32()?);
    recording.samples = Some(fields.u32()?.into());
    recording.coded_bytes = Some(stream.len());
    Ok(())
}

fn cut_short(source: Source, what: &str, stated: u64, present: u64) -> Fault {
    let text = format!(
        "The file is cut short: {what} states {stated} bytes, but only {present} are there."
    );
    CUT.at(source.absolute(source.len()), text)
}

/// Hands over the chunks of CAF and DSDIFF, whose sizes have 64 bits. Each starts at a multiple of
/// `alignment`. A size of all ones means the rest of the file.
fn for_each_wide_chunk<'a>(
    mut rest: Source<'a>,
    alignment: u64,
    scan: &mut Scan,
    mut take: impl FnMut(&FourCc, Source<'a>, &mut Scan) -> Result<(), Fault>,
) -> Result<(), Fault> {
    const HEADER_LEN: u64 = 12;
    while rest.len() >= HEADER_LEN {
        scan.work(1, rest.absolute(0))?;
        let (id, size) = (rest.array(0)?, u64::from_be_bytes(rest.array(4)?));
        if !crate::parse::riff::is_identifier(id) {
            break;
        }
        let body = rest.slice(HEADER_LEN, size);
        take(&id, body, scan)?;
        if body.len() < size && size != u64::MAX {
            return Err(cut_short(
                body,
                &format!("its '{}' chunk", show(id)),
                size,
                body.len(),
            ));
        }
        rest = rest.slice(
            HEADER_LEN + body.len().next_multiple_of(alignment),
            u64::MAX,
        );
    }
    Ok(())
}
