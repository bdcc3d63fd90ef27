//! H.264's sequence parameter set (ITU-T H.264, 7.3.2.1.1) and configuration record (ISO/IEC 14496-15, 5.3.3).

use super::{look_up, nal};
use crate::parse::bits::Bits;
use crate::parse::video::{Chroma, ScanType, Stream, rate_of};
use crate::source::Bytes;

const SLICES: [u8; 2] = [1, 5];
const SEQUENCE_PARAMETER_SET: u8 = 7;
const CONSTRAINT_1: u32 = 0x40;
const CONSTRAINT_3: u32 = 0x10;
const MACROBLOCK: u32 = 16;

/// The profiles whose parameter sets state chroma format and bit depth.
const HIGH_PROFILES: [u32; 13] = [100, 110, 122, 244, 44, 83, 86, 118, 128, 138, 139, 134, 135];

const PROFILES: [(u32, &str); 12] = [
    (44, "CAVLC 4:4:4 Intra"),
    (66, "Baseline"),
    (77, "Main"),
    (83, "Scalable Baseline"),
    (86, "Scalable High"),
    (88, "Extended"),
    (100, "High"),
    (110, "High 10"),
    (118, "Multiview High"),
    (122, "High 4:2:2"),
    (128, "Stereo High"),
    (244, "High 4:4:4 Predictive"),
];

pub(super) fn read_record(stream: &mut Stream, record: &[u8]) -> Option<()> {
    let mut record = Bytes::big(record, 0);
    let [.., length_size, sets] = record.array::<6>().ok()?;
    stream.picture.unit_length_bytes = Some((length_size & 3) + 1);
    read_units(
        stream,
        (0..sets & 0x1f)
            .map_while(|_| nal::next_unit(&mut record, 2))
            .collect(),
    )
}

pub(super) fn read_units(stream: &mut Stream, units: Vec<&[u8]>) -> Option<()> {
    let set = units.iter().find(|unit| {
        unit.first()
            .is_some_and(|header| header & 0x1f == SEQUENCE_PARAMETER_SET)
    })?;
    read_parameter_set(stream, &mut Bits::new(&nal::unescape(&set[1..])))
}

/// The pictures that start in a run of bytes: each has a slice that starts at macroblock zero.
pub(crate) fn count_pictures(data: &[u8]) -> u64 {
    let starts_picture = |unit: &&[u8]| matches!(unit, [header, 0x80..=0xff, ..] if SLICES.contains(&(header & 0x1f)));
    nal::after_start_codes(data).filter(starts_picture).count() as u64
}

fn read_parameter_set(stream: &mut Stream, bits: &mut Bits) -> Option<()> {
    let (profile, constraints, level) = (bits.take(8)?, bits.take(8)?, bits.take(8)?);
    stream.profile = profile_name(profile, constraints, level);
    bits.skip_golombs(1)?; // Its id
    let (chroma, depth) = if HIGH_PROFILES.contains(&profile) {
        read_sampling(bits)?
    } else {
        (Some(Chroma::C420), 8)
    };
    stream.bit_depth = Some(depth);
    let picture = &mut stream.picture;
    picture.set_yuv(chroma);

    skip_reference_structure(bits)?;
    let (across, down, frames_only) = (bits.golomb()? + 1, bits.golomb()? + 1, bits.flag()?);
    let adaptive = !frames_only && bits.flag()?;
    picture.scan = Some(if adaptive {
        ScanType::Mbaff
    } else {
        ScanType::from_interlaced(!frames_only)
    });
    bits.skip(1)?; // Direct inference
    let fields = if frames_only { 1 } else { 2 };
    let coded = (
        across.checked_mul(MACROBLOCK)?,
        down.checked_mul(MACROBLOCK * fields)?,
    );
    let Chroma(unit_across, unit_down) = chroma.unwrap_or(Chroma::C444);
    picture.size = Some(nal::crop(bits, coded, (unit_across, unit_down * fields))?);

    bits.flag()?.then(|| nal::read_usability(picture, bits))??;
    if bits.flag()? {
        // A tick is one field.
        let (tick, scale) = (bits.take(32)?, bits.take(32)?);
        picture.frame_rate = rate_of(scale.into(), u64::from(tick) * 2);
    }
    Some(())
}

fn profile_name(profile: u32, constraints: u32, level: u32) -> Option<String> {
    let name = match (profile, constraints & CONSTRAINT_3 != 0) {
        (66, _) if constraints & CONSTRAINT_1 != 0 => "Constrained Baseline",
        (110, true) => "High 10 Intra",
        (122, true) => "High 4:2:2 Intra",
        (244, true) => "High 4:4:4 Intra",
        _ => look_up(&PROFILES, profile)?,
    };
    let is_1b = level == 9
        || (level == 11 && constraints & CONSTRAINT_3 != 0 && !HIGH_PROFILES.contains(&profile));
    Some(format!(
        "{name}@L{}",
        if is_1b {
            "1b".into()
        } else {
            nal::level_name(level)
        }
    ))
}

/// The chroma format and the luma bit depth.
fn read_sampling(bits: &mut Bits) -> Option<(Option<Chroma>, u32)> {
    let chroma = Chroma::from_format(bits.golomb()?);
    let is_444 = chroma == Some(Chroma::C444);
    bits.skip(is_444.into())?; // Separate planes
    let depth = bits.golomb().filter(|extra| *extra <= 6)? + 8;
    bits.skip_golombs(1)?; // Chroma depth
    bits.skip(1)?; // Transform bypass
    if bits.flag()? {
        for list in 0..if is_444 { 12 } else { 8 } {
            if bits.flag()? {
                skip_scaling_list(bits, if list < 6 { 16 } else { 64 })?;
            }
        }
    }
    Some((chroma, depth))
}

fn skip_scaling_list(bits: &mut Bits, len: usize) -> Option<()> {
    let mut scale = 8u8;
    for _ in 0..len {
        scale = scale.wrapping_add(bits.signed_golomb()? as u8);
        if scale == 0 {
            break;
        }
    }
    Some(())
}

/// From `log2_max_frame_num_minus4` to `gaps_in_frame_num_value_allowed_flag`.
fn skip_reference_structure(bits: &mut Bits) -> Option<()> {
    bits.skip_golombs(1)?;
    match bits.golomb()? {
        0 => bits.skip_golombs(1)?,
        1 => {
            bits.skip(1)?;
            bits.skip_golombs(2)?;
            let cycle = bits.golomb()?;
            bits.skip_golombs(cycle)?;
        }
        _ => {}
    }
    bits.skip_golombs(1)?;
    bits.skip(1)
}
