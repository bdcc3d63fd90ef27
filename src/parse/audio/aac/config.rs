//! The `AudioSpecificConfig` (ISO/IEC 14496-3, 1.6.2.1).

use crate::parse::bits::Bits;

const SAMPLE_RATES: [u32; 13] = [
    96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000,
    7350,
];
/// By channel configuration. Zero where it is reserved, or where a table lists the channels.
const CHANNELS: [u32; 16] = [0, 1, 2, 3, 4, 5, 6, 8, 0, 0, 0, 7, 8, 24, 8, 0];
const EXPLICIT_RATE: u32 = 15;
const ESCAPED_TYPE: u32 = 31;
const LOW_COMPLEXITY: u32 = 2;
const SPECTRAL_BAND_REPLICATION: u32 = 5;
const PARAMETRIC_STEREO: u32 = 29;
const REPLICATION_SYNC: u32 = 0x2b7;
const PARAMETRIC_STEREO_SYNC: u32 = 0x548;
const CUT: &str = "it is cut short";

const PROFILES: [(u32, &str); 7] = [
    (1, "Main"),
    (2, "LC"),
    (3, "SSR"),
    (4, "LTP"),
    (23, "LD"),
    (39, "ELD"),
    (42, "USAC"),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Config {
    /// Of the core coder, under any spectral band replication. So is the rate.
    object_type: u32,
    pub sample_rate: u32,
    /// `None` where the rate is spelled out.
    pub(super) rate_index: Option<usize>,
    pub channel_configuration: u32,
    pub channels: Option<u32>,
    /// Whether there is spectral band replication (HE-AAC), if that is stated.
    has_replication: Option<bool>,
    /// The rate that replication gives.
    pub replicated_rate: Option<u32>,
    pub has_parametric_stereo: bool,
    /// Frames of 960 samples rather than 1024.
    has_short_frames: bool,
}

/// The audio object type that a configuration starts with.
pub(crate) fn object_type(config: &[u8]) -> Option<u32> {
    read_object_type(&mut Bits::new(config))
}

impl Config {
    /// From the three fields of an ADTS header.
    pub(super) fn new(
        object_type: u32,
        rate_index: usize,
        channel_configuration: u32,
    ) -> Option<Self> {
        Some(Self {
            object_type,
            sample_rate: *SAMPLE_RATES.get(rate_index)?,
            rate_index: Some(rate_index),
            channel_configuration,
            channels: channels_of(channel_configuration),
            ..Self::default()
        })
    }

    /// The error completes the sentence "It cannot be used:".
    pub(crate) fn parse(bytes: &[u8]) -> Result<Self, &'static str> {
        let bits = &mut Bits::new(bytes);
        let mut config = Self::read_start(bits)?;
        if !config.has_plain_syntax() {
            return Ok(config);
        }
        if config.channel_configuration != 0 && config.channels.is_none() {
            return Err("it names an arrangement of channels that does not exist");
        }
        config.read_general_audio(bits).ok_or(CUT)?;
        if config.channels == Some(0) {
            return Err("its table of channels is empty");
        }
        if config.has_replication.is_none() {
            config.read_extensions(bits);
        }
        Ok(config)
    }

    /// The fields that every object type has.
    pub(crate) fn read_start(bits: &mut Bits) -> Result<Self, &'static str> {
        let object_type = read_object_type(bits).ok_or(CUT)?;
        let (rate_index, sample_rate) = read_rate(bits)?;
        let channel_configuration = bits.take(4).ok_or(CUT)?;
        let mut config = Self {
            object_type,
            sample_rate,
            rate_index,
            channel_configuration,
            channels: channels_of(channel_configuration),
            has_parametric_stereo: object_type == PARAMETRIC_STEREO,
            ..Self::default()
        };
        if matches!(object_type, SPECTRAL_BAND_REPLICATION | PARAMETRIC_STEREO) {
            config.has_replication = Some(true);
            config.replicated_rate = Some(read_rate(bits)?.1);
            config.object_type = read_object_type(bits).ok_or(CUT)?;
        }
        if config.object_type == 0 {
            return Err("it names no kind of audio coding");
        }
        Ok(config)
    }

    /// `GASpecificConfig` (4.4.1).
    fn read_general_audio(&mut self, bits: &mut Bits) -> Option<()> {
        self.has_short_frames = bits.flag()?;
        bits.skip_if_flagged(14)?; // The delay of a core coder
        let is_extended = bits.flag()?;
        if self.channel_configuration == 0 {
            self.channels = Some(read_channel_table(bits)?);
        }
        bits.skip(is_extended.into())
    }

    /// HE-AAC can also be announced at the end, where older decoders do not look.
    fn read_extensions(&mut self, bits: &mut Bits) -> Option<()> {
        if bits.take(11)? != REPLICATION_SYNC || bits.take(5)? != SPECTRAL_BAND_REPLICATION {
            return None;
        }
        if *self.has_replication.insert(bits.flag()?) {
            self.replicated_rate = Some(read_rate(bits).ok()?.1);
            self.has_parametric_stereo = bits.take(11)? == PARAMETRIC_STEREO_SYNC && bits.flag()?;
        }
        Some(())
    }

    /// The profile as MediaInfo names it: `LC`, `LC SBR PS`.
    pub(crate) fn profile(&self) -> Option<String> {
        let (_, core) = PROFILES
            .iter()
            .find(|(kind, _)| *kind == self.object_type)?;
        Some(match (self.replicated_rate, self.has_parametric_stereo) {
            (None, _) => (*core).to_owned(),
            (Some(_), false) => format!("{core} SBR"),
            (Some(_), true) => format!("{core} SBR PS"),
        })
    }

    /// Whether its frames are `raw_data_block`s: the profiles Main, LC, SSR and LTP.
    pub(super) fn has_plain_syntax(&self) -> bool {
        (1..=4).contains(&self.object_type)
    }

    pub(super) fn is_low_complexity(&self) -> bool {
        self.object_type == LOW_COMPLEXITY
    }

    /// Replication need not be announced. Where it is not, it doubles a rate of 24 kHz or less.
    pub(crate) fn may_have_replication(&self) -> bool {
        self.has_replication.unwrap_or(self.sample_rate <= 24_000)
    }

    /// The two bytes that configure the core alone, if that is LC in mono or stereo.
    pub(crate) fn simple_core(&self) -> Option<[u8; 2]> {
        let is_simple = self.is_low_complexity()
            && !self.has_short_frames
            && matches!(self.channel_configuration, 1 | 2);
        let fields = self.object_type << 11
            | (self.rate_index? as u32) << 7
            | self.channel_configuration << 3;
        is_simple.then_some((fields as u16).to_be_bytes())
    }
}

fn channels_of(configuration: u32) -> Option<u32> {
    CHANNELS
        .get(configuration as usize)
        .copied()
        .filter(|count| *count > 0)
}

fn read_object_type(bits: &mut Bits) -> Option<u32> {
    match bits.take(5)? {
        ESCAPED_TYPE => Some(32 + bits.take(6)?),
        short => Some(short),
    }
}

fn read_rate(bits: &mut Bits) -> Result<(Option<usize>, u32), &'static str> {
    let (index, rate) = match bits.take(4).ok_or(CUT)? {
        EXPLICIT_RATE => (None, bits.take(24).ok_or(CUT)?),
        index => {
            let index = index as usize;
            (Some(index), SAMPLE_RATES.get(index).copied().unwrap_or(0))
        }
    };
    if rate == 0 {
        return Err("its sample rate does not exist");
    }
    Ok((index, rate))
}

/// Reads a `program_config_element` (4.4.1.1), and returns the number of channels that it lists.
pub(super) fn read_channel_table(bits: &mut Bits) -> Option<u32> {
    bits.skip(10)?; // Its tag, the profile and the rate
    let placed = bits.take(4)? + bits.take(4)? + bits.take(4)?;
    let (low_frequency, data, coupling) = (bits.take(2)?, bits.take(3)?, bits.take(4)?);
    for mixdown_len in [4, 4, 3] {
        bits.skip_if_flagged(mixdown_len)?;
    }
    let mut channels = low_frequency;
    for _ in 0..placed {
        channels += 1 + bits.take(1)?;
        bits.skip(4)?;
    }
    bits.skip((4 * (low_frequency + data) + 5 * coupling) as usize)?;
    bits.align();
    let comment_len = bits.take(8)? as usize;
    bits.skip(8 * comment_len)?;
    Some(channels)
}
