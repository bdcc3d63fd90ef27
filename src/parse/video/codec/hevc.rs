//! HEVC's sequence parameter set (ITU-T H.265, 7.3.2.2) and configuration record (ISO/IEC 14496-15, 8.3.3).

use super::{nal, pick};
use crate::parse::bits::Bits;
use crate::parse::video::{Chroma, Picture, ScanType, Stream, rate_of};
use crate::source::Bytes;

pub(super) const SEQUENCE_PARAMETER_SET: u8 = 33;
const MOST_REFERENCE_SETS: u32 = 64;
const MOST_REFERENCES: u32 = 16;
const PROFILES: [&str; 9] = [
    "Main",
    "Main 10",
    "Main Still",
    "Format Range",
    "High Throughput",
    "Multiview Main",
    "Scalable Main",
    "3D Main",
    "Screen Content",
];

pub(super) fn read_record(stream: &mut Stream, record: &[u8]) -> Option<()> {
    let mut record = Bytes::big(record, 0);
    let [.., length_size, arrays] = record.array::<23>().ok()?;
    stream.picture.unit_length_bytes = Some((length_size & 3) + 1);
    let mut units = Vec::new();
    for _ in 0..arrays {
        let count = record.skip(1).and_then(|()| record.u16()).unwrap_or(0);
        units.extend(
            (0..count)
                .map_while(|_| nal::next_unit(&mut record, 2))
                .last(),
        );
    }
    read_units(stream, units)
}

pub(super) fn read_units(stream: &mut Stream, units: Vec<&[u8]>) -> Option<()> {
    let set = units.iter().find(|unit| {
        unit.first()
            .is_some_and(|header| header >> 1 == SEQUENCE_PARAMETER_SET)
    })?;
    read_parameter_set(stream, &mut Bits::new(&nal::unescape(set.get(2..)?)))
}

fn read_parameter_set(stream: &mut Stream, bits: &mut Bits) -> Option<()> {
    let sub_layers = bits.take(8)? >> 1 & 7;
    read_profile(stream, bits, sub_layers)?;
    bits.skip_golombs(1)?; // Its id
    let chroma = Chroma::from_format(bits.golomb()?);
    bits.skip((chroma == Some(Chroma::C444)).into())?; // Separate planes
    stream.picture.set_yuv(chroma);
    let coded = (bits.golomb()?, bits.golomb()?);
    let Chroma(unit_across, unit_down) = chroma.unwrap_or(Chroma::C444);
    stream.picture.size = Some(nal::crop(bits, coded, (unit_across, unit_down))?);
    stream.bit_depth = Some(bits.golomb().filter(|extra| *extra <= 8)? + 8);
    bits.skip_golombs(1)?; // Chroma depth

    skip_coding_tools(bits, sub_layers)?;
    bits.flag()?
        .then(|| read_usability(&mut stream.picture, bits))?
}

/// `profile_tier_level`, 7.3.3.
fn read_profile(stream: &mut Stream, bits: &mut Bits, sub_layers: u32) -> Option<()> {
    bits.skip(2)?;
    let (tier, profile) = (if bits.flag()? { "High" } else { "Main" }, bits.take(5)?);
    bits.skip(32)?; // Compatible profiles
    let (progressive, interlaced) = (bits.flag()?, bits.flag()?);
    stream.picture.scan =
        (progressive != interlaced).then(|| ScanType::from_interlaced(interlaced));
    bits.skip(46)?; // Constraints
    let level = nal::level_name(bits.take(8)? / 3);
    stream.profile =
        pick(&PROFILES, profile.wrapping_sub(1)).map(|name| format!("{name}@L{level}@{tier}"));

    if sub_layers > 0 {
        let present = bits.take(16)?;
        for layer in 0..sub_layers {
            let has = |bit: u32| (present >> (15 - 2 * layer - bit) & 1) as usize;
            bits.skip(88 * has(0) + 8 * has(1))?;
        }
    }
    Some(())
}

/// From `log2_max_pic_order_cnt_lsb_minus4` to `strong_intra_smoothing_enabled_flag`.
fn skip_coding_tools(bits: &mut Bits, sub_layers: u32) -> Option<()> {
    let order_bits = bits.golomb().filter(|extra| *extra <= 12)? as usize + 4;
    let orderings = if bits.flag()? { sub_layers + 1 } else { 1 };
    bits.skip_golombs(3 * orderings + 6)?;
    if bits.flag()? && bits.flag()? {
        skip_scaling_lists(bits)?;
    }
    bits.skip(2)?;
    if bits.flag()? {
        // Raw samples
        bits.skip(8)?;
        bits.skip_golombs(2)?;
        bits.skip(1)?;
    }
    skip_reference_sets(bits)?;
    if bits.flag()? {
        let long_term = bits.golomb().filter(|count| *count <= 32)? as usize;
        bits.skip(long_term * (order_bits + 1))?;
    }
    bits.skip(2)
}

/// `scaling_list_data`, 7.3.4.
fn skip_scaling_lists(bits: &mut Bits) -> Option<()> {
    for (lists, codes) in [(6, 16), (6, 64), (6, 65), (2, 65)] {
        for _ in 0..lists {
            let explicit = bits.flag()?;
            bits.skip_golombs(if explicit { codes } else { 1 })?;
        }
    }
    Some(())
}

/// Every `st_ref_pic_set`, 7.3.7.
fn skip_reference_sets(bits: &mut Bits) -> Option<()> {
    let mut references = 0;
    for set in 0..bits
        .golomb()
        .filter(|count| *count <= MOST_REFERENCE_SETS)?
    {
        if set > 0 && bits.flag()? {
            // Predicted from the set before, with a flag or two for each of its pictures.
            bits.skip(1)?;
            bits.skip_golombs(1)?;
            references = (0..=references).try_fold(0, |kept, _| {
                Some(kept + u32::from(bits.flag()? || bits.flag()?))
            })?;
        } else {
            references = bits
                .golomb()?
                .checked_add(bits.golomb()?)
                .filter(|count| *count <= MOST_REFERENCES)?;
            for _ in 0..references {
                bits.skip_golombs(1)?;
                bits.skip(1)?;
            }
        }
    }
    Some(())
}

fn read_usability(picture: &mut Picture, bits: &mut Bits) -> Option<()> {
    nal::read_usability(picture, bits)?;
    bits.skip(3)?;
    if bits.flag()? {
        bits.skip_golombs(4)?; // Display window
    }
    if bits.flag()? {
        let (tick, scale) = (bits.take(32)?, bits.take(32)?);
        picture.frame_rate = rate_of(scale.into(), tick.into());
    }
    Some(())
}
