//! Monkey's Audio, Musepack and WavPack, whose many versions lofty reads.

use lofty::config::ParseOptions;
use lofty::file::{AudioFile, FileType};
use lofty::probe::Probe;

use super::Kind;
use crate::guard::guarded;
use crate::parse::audio::Recording;
use crate::source::{Bytes, Fault, Scan, Source, general};

/// `stream` has no tags round it.
pub(super) fn read(
    kind: Kind,
    stream: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let (file_type, name) = match kind {
        Kind::MonkeysAudio => (FileType::Ape, "Monkey's Audio"),
        Kind::Musepack => (FileType::Mpc, "Musepack"),
        _ => (FileType::WavPack, "WavPack"),
    };
    recording.encoding = Some(name.into());
    let probe = Probe::with_file_type(stream.reader(), file_type)
        .options(ParseOptions::new().read_tags(false));
    // It does sums on the header's numbers that can overflow.
    let read = guarded(|| probe.read());
    let Ok(Ok(file)) = read else {
        let text = format!("Not checked: the {name} header could not be read.");
        return Err(general::UNSUPPORTED.at(stream.absolute(0), text));
    };
    // It gives zero for what the header does not state.
    let properties = file.properties();
    let stated = |value: Option<u32>| value.filter(|value| *value > 0);
    recording.sample_rate = stated(properties.sample_rate());
    recording.channels = stated(properties.channels().map(u32::from));
    recording.bit_depth = stated(properties.bit_depth().map(u32::from));
    recording.duration = Some(properties.duration()).filter(|time| !time.is_zero());
    recording.coded_bytes = Some(stream.len());
    if kind == Kind::WavPack {
        count_wavpack(stream, scan, recording)?;
    }
    Ok(())
}

/// lofty leaves out the channels beyond two, and the length of a file that was written to a pipe.
/// Each block holds one or two channels of some samples.
fn count_wavpack(
    mut rest: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    const IS_MONO: u32 = 0x4;
    const HAS_LAST_CHANNELS: u32 = 0x1000;
    let is_length_wanted = recording.duration.is_none() && scan.validate;
    let (mut channels, mut samples) = (0u32, 0);
    while let Ok(header) = rest.array::<28>(0)
        && header.starts_with(b"wvpk")
    {
        scan.work(1, rest.absolute(0))?;
        let mut fields = Bytes::little(&header[4..], rest.absolute(4));
        let len = fields.uint(4)?;
        fields.skip(12)?; // The version, the total, and the number of the first sample
        let (block_samples, flags) = (fields.uint(4)?, fields.u32()?);
        rest = rest.slice(8 + len, u64::MAX);
        if block_samples == 0 {
            continue;
        }
        channels = channels.saturating_add(if flags & IS_MONO == 0 { 2 } else { 1 });
        if flags & HAS_LAST_CHANNELS != 0 {
            recording.channels = Some(std::mem::take(&mut channels));
            samples += block_samples;
            if !is_length_wanted {
                return Ok(());
            }
        }
    }
    if is_length_wanted && rest.is_empty() {
        recording.samples = Some(samples);
    }
    Ok(())
}
