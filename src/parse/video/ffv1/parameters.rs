//! The parameters of a stream (RFC 9043, 4.1 to 4.3).

use super::range::{
    Context, DEFAULT_AFTER_ONE, DEFAULT_TRANSITIONS, FRESH, RangeDecoder, Transitions,
};
use crate::parse::crc::{self, CRC32};
use crate::source::{Code, Fault, codes};

codes! {
    RECORD_CRC: Malformed(Lost) "ffv1.record-crc" "The configuration record does not match its CRC.";
    PARAMETERS_CUT: Malformed(Lost) "ffv1.parameters-cut-short" "The parameters of the stream end early or cannot be decoded.";
    RECORD_SURPLUS: Warning "ffv1.record-surplus" "The configuration record holds bytes after its parameters.";
    VERSION: Unchecked "ffv1.experimental-version" "The stream is of an experimental version, which is not checked.";
    RECORD_PRESENCE: Malformed(Lost) "ffv1.record-presence" "Version 3 lacks its configuration record, or an earlier version has one.";
    CODER: Malformed(Lost) "ffv1.coder-type" "The coder type is not defined.";
    TRANSITION: Malformed(Lost) "ffv1.state-transition" "The stream's table for its range coder (the state transition table) holds an impossible value.";
    COLOUR_SPACE: Malformed(Lost) "ffv1.colour-space" "The colour space is not defined, or does not go with the planes.";
    BIT_DEPTH: Malformed(Lost) "ffv1.bit-depth" "The samples are wider than the coders can carry.";
    ZERO_BIT_DEPTH: Warning "ffv1.bit-depth-zero" "The bit depth is stored as zero, and is taken as eight.";
    RASTER: Malformed(Lost) "ffv1.slice-raster" "There are more columns or rows of slices than of pixels.";
    SET_COUNT: Malformed(Lost) "ffv1.table-set-count" "There are no sets of quantization tables, or more than eight.";
    QUANTIZATION: Malformed(Lost) "ffv1.quantization-table" "A quantization table is too long, or gives too many contexts.";
    ERROR_DETECTION: Malformed(Lost) "ffv1.error-detection" "The kind of error detection is not defined.";
    INTRA: Invalid(Rule) "ffv1.intra-value" "The value that says whether all frames are keyframes is not defined.";
}

const FIRST_STABLE_MICRO_VERSION: u32 = 4;
const MOST_TABLE_SETS: u32 = 8;
const MOST_CONTEXTS: i32 = 32_768;
/// A scalar has 32 bits at most.
const WIDEST_SAMPLE: u32 = 32;
const CRC_LEN: usize = 4;

/// Five tables that turn the differences between neighbours into a context.
#[derive(Clone, Debug)]
pub(super) struct TableSet {
    pub tables: [[i32; 256]; 5],
    pub context_count: usize,
    /// Empty where all states start at the middle.
    pub initial_states: Vec<Context>,
}

#[derive(Clone, Debug)]
pub(crate) struct Parameters {
    /// 0, 1 or 3.
    pub version: u32,
    pub micro_version: u32,
    /// Red, green and blue, and otherwise luma with any chroma.
    pub rgb: bool,
    pub bit_depth: u32,
    pub chroma_planes: bool,
    /// The base-2 logarithms of the horizontal and the vertical subsampling of chroma.
    pub chroma_shifts: (u32, u32),
    pub alpha_plane: bool,
    /// Columns and rows of slices.
    pub raster: (u64, u64),
    pub slice_crcs: bool,
    /// Every frame is a keyframe.
    pub intra: bool,
    pub golomb: bool,
    pub(super) transitions: Transitions,
    pub(super) sets: Vec<TableSet>,
    /// Harmless deviations, for the caller to report.
    pub(super) remarks: Vec<Fault>,
}

impl Parameters {
    /// Reads a configuration record that lies at `offset` in the file.
    pub(crate) fn from_record(record: &[u8], offset: u64) -> Result<Self, Fault> {
        let Some(len @ 1..) = record.len().checked_sub(CRC_LEN) else {
            let text = format!(
                "The FFV1 configuration record has only {} bytes.",
                record.len()
            );
            return Err(PARAMETERS_CUT.at(offset, text));
        };
        let mut decoder = RangeDecoder::new(&record[..len]);
        // The draft of version 4 starts its CRC from another value.
        if !crc::holds(CRC32.checksum(record) == 0) && { decoder }.unsigned(&mut { FRESH }) != 4 {
            return Err(RECORD_CRC.at(
                offset,
                "The FFV1 configuration record does not match its CRC: it is damaged.",
            ));
        }
        let mut parameters = Self::read(&mut decoder, true, offset)?;
        // AVI pads the record to an even length; a later micro version may add fields.
        if decoder.unread() > 1 && parameters.micro_version == FIRST_STABLE_MICRO_VERSION {
            let text = format!(
                "The FFV1 configuration record has {} bytes after its parameters.",
                decoder.unread()
            );
            parameters.remarks.push(RECORD_SURPLUS.at(offset, text));
        }
        Ok(parameters)
    }

    pub(super) fn read(
        decoder: &mut RangeDecoder,
        in_record: bool,
        offset: u64,
    ) -> Result<Self, Fault> {
        let mut fields = Fields {
            decoder,
            context: FRESH,
            offset,
        };
        let parameters = fields.parameters(in_record);
        if fields.decoder.has_failed() {
            return Err(PARAMETERS_CUT.at(
                offset,
                "The FFV1 parameters end before all their fields are given.",
            ));
        }
        parameters
    }

    pub(super) fn check_raster(
        &self,
        (width, height): (u64, u64),
        offset: u64,
    ) -> Result<(), Fault> {
        let (columns, rows) = self.raster;
        if columns > width || rows > height {
            let text = format!(
                "FFV1 divides a picture of {width}x{height} pixels into {columns}x{rows} slices."
            );
            return Err(RASTER.at(offset, text));
        }
        Ok(())
    }
}

struct Fields<'a, 'b> {
    decoder: &'a mut RangeDecoder<'b>,
    context: Context,
    offset: u64,
}

impl Fields<'_, '_> {
    fn parameters(&mut self, in_record: bool) -> Result<Parameters, Fault> {
        let (version, micro_version) = self.version(in_record)?;
        let coder = self.at_most(2, &CODER, "coder_type")?;
        let transitions = if coder == 2 {
            self.transitions()?
        } else {
            DEFAULT_TRANSITIONS.clone()
        };
        let rgb = self.at_most(1, &COLOUR_SPACE, "colorspace_type")? == 1;
        let stated_depth = if version > 0 {
            self.at_most(WIDEST_SAMPLE, &BIT_DEPTH, "bits_per_raw_sample")?
        } else {
            8
        };
        let (chroma_planes, chroma_shifts, alpha_plane) =
            (self.flag(), (self.number(), self.number()), self.flag());
        if rgb && (!chroma_planes || chroma_shifts != (0, 0)) {
            return Err(COLOUR_SPACE.at(
                self.offset,
                "The FFV1 stream is RGB, but its planes are missing or subsampled.",
            ));
        }
        let mut parameters = Parameters {
            version,
            micro_version,
            rgb,
            bit_depth: if stated_depth == 0 { 8 } else { stated_depth },
            chroma_planes,
            chroma_shifts,
            alpha_plane,
            raster: (1, 1),
            slice_crcs: false,
            intra: false,
            golomb: coder == 0,
            transitions,
            sets: Vec::new(),
            remarks: Vec::new(),
        };
        if stated_depth == 0 {
            parameters.remarks.push(ZERO_BIT_DEPTH.at(
                self.offset,
                "The FFV1 stream states 0 bits for each sample.",
            ));
        }
        if in_record {
            self.record_fields(&mut parameters)?;
        } else {
            parameters.sets.push(self.table_set()?);
        }
        Ok(parameters)
    }

    fn version(&mut self, in_record: bool) -> Result<(u32, u32), Fault> {
        let version = self.number();
        let micro_version = if version >= 3 { self.number() } else { 0 };
        let (code, what) = match (version, in_record) {
            (0 | 1, false) => return Ok((version, micro_version)),
            (3, true) if micro_version >= FIRST_STABLE_MICRO_VERSION => {
                return Ok((version, micro_version));
            }
            (0 | 1, true) => (
                &RECORD_PRESENCE,
                "has a configuration record, which belongs to version 3",
            ),
            (_, false) => (&RECORD_PRESENCE, "has no configuration record"),
            _ => (
                &VERSION,
                "is not one of the stable versions, 0, 1 and 3.4 onwards",
            ),
        };
        Err(code.at(
            self.offset,
            format!("The FFV1 stream, of version {version}.{micro_version}, {what}."),
        ))
    }

    fn record_fields(&mut self, parameters: &mut Parameters) -> Result<(), Fault> {
        parameters.raster = (u64::from(self.number()) + 1, u64::from(self.number()) + 1);
        let count = self.at_most(MOST_TABLE_SETS, &SET_COUNT, "quant_table_set_count")?;
        if count == 0 {
            return Err(SET_COUNT.at(
                self.offset,
                "The FFV1 stream has no set of quantization tables.",
            ));
        }
        parameters.sets = (0..count)
            .map(|_| self.table_set())
            .collect::<Result<_, _>>()?;
        let mut delta_contexts = [FRESH; FRESH.len()];
        for set in &mut parameters.sets {
            if self.flag() {
                set.initial_states = self.initial_states(set.context_count, &mut delta_contexts);
            }
        }
        parameters.slice_crcs = self.at_most(1, &ERROR_DETECTION, "ec")? == 1;
        parameters.intra = self.at_most(1, &INTRA, "intra")? == 1;
        Ok(())
    }

    fn transitions(&mut self) -> Result<Transitions, Fault> {
        let mut after_one = DEFAULT_AFTER_ONE;
        for (state, next) in after_one.iter_mut().enumerate().skip(1) {
            let wide = i64::from(*next) + i64::from(self.decoder.signed(&mut self.context));
            let outside = |_| {
                TRANSITION.at(
                    self.offset,
                    format!("The FFV1 state {state} leads to {wide}, not to a state."),
                )
            };
            *next = u8::try_from(wide).map_err(outside)?;
        }
        Ok(Transitions::new(after_one))
    }

    fn table_set(&mut self) -> Result<TableSet, Fault> {
        let (mut tables, mut scale) = ([[0; 256]; 5], 1);
        for table in &mut tables {
            scale *= 2 * self.table(table, scale)? - 1;
            if (scale + 1) / 2 > MOST_CONTEXTS {
                let text = format!(
                    "A set of FFV1 quantization tables gives more than {MOST_CONTEXTS} contexts."
                );
                return Err(QUANTIZATION.at(self.offset, text));
            }
        }
        Ok(TableSet {
            tables,
            context_count: (scale as usize).div_ceil(2),
            initial_states: Vec::new(),
        })
    }

    /// The first half is stored as runs of equal values, and the second mirrors it. Returns the number of runs.
    fn table(&mut self, table: &mut [i32; 256], scale: i32) -> Result<i32, Fault> {
        let (mut context, mut filled, mut runs) = (FRESH, 0, 0);
        while filled < 128 {
            let more = self.decoder.unsigned(&mut context) as usize;
            if more >= 128 - filled {
                return Err(QUANTIZATION.at(
                    self.offset,
                    "An FFV1 quantization table runs past its 128 entries.",
                ));
            }
            table[filled..=filled + more].fill(scale * runs);
            (filled, runs) = (filled + more + 1, runs + 1);
        }
        (1..128).for_each(|index| table[256 - index] = -table[index]);
        table[128] = -table[127];
        Ok(runs)
    }

    fn initial_states(&mut self, count: usize, delta_contexts: &mut [Context]) -> Vec<Context> {
        let mut states = FRESH;
        let next = |_| {
            for (state, context) in states.iter_mut().zip(&mut *delta_contexts) {
                *state = state.wrapping_add(self.decoder.signed(context) as u8);
            }
            (!self.decoder.has_failed()).then_some(states)
        };
        (0..count).map_while(next).collect()
    }

    fn number(&mut self) -> u32 {
        self.decoder.unsigned(&mut self.context)
    }

    fn flag(&mut self) -> bool {
        self.decoder.bit(&mut self.context[0])
    }

    fn at_most(&mut self, most: u32, code: &'static Code, name: &str) -> Result<u32, Fault> {
        match self.number() {
            value if value <= most => Ok(value),
            value => Err(code.at(
                self.offset,
                format!("The FFV1 parameter {name} is {value}; it can be {most} at most."),
            )),
        }
    }
}
