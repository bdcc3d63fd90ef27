//! Decodes JBIG2 with hayro-jbig2. What the decoder cannot do lowers the depth, and is no damage.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hayro_jbig2::{
    CancelHandle, DecodeError, DecodeSettings, HuffmanError, Page, RegionError, SymbolError,
};

use super::damaged;
use crate::guard::guarded;
use crate::model::Depth;
use crate::parse::pdf::check::images::Image;
use crate::source::{Fault, Scan, Source};

/// The decoder asks whether to go on about every 65,536 pixels. A few bytes can describe billions,
/// so it is stopped after some thirty pages' worth at 600 dpi.
const MOST_ROUNDS: u64 = 16_000;
const STEPS_PER_ROUND: u64 = 20;

/// The dictionaries that images share.
#[derive(Default)]
pub(super) enum Globals {
    #[default]
    None,
    Decoded(hayro_jbig2::Globals),
    Undecoded,
}

impl Globals {
    pub(super) fn decode(data: Source, image: &Image, scan: &mut Scan) -> Result<Self, Fault> {
        Ok(run(data, image, scan, hayro_jbig2::Globals::new)?
            .map_or(Self::Undecoded, Self::Decoded))
    }

    pub(super) fn decode_page(
        &self,
        data: Source,
        image: &Image,
        scan: &mut Scan,
    ) -> Result<Depth, Fault> {
        let globals = match self {
            Self::None => None,
            Self::Decoded(globals) => Some(globals),
            Self::Undecoded => return Ok(Depth::Structure),
        };
        let decoded = run(data, image, scan, |data, settings| {
            Page::new_embedded(data, globals, settings)?
                .decode()
                .map(drop)
        })?;
        Ok(if decoded.is_some() {
            Depth::Decoded
        } else {
            Depth::Structure
        })
    }
}

/// `None` where the decoder gave up for a reason that is no proof of damage.
fn run<T>(
    data: Source,
    image: &Image,
    scan: &mut Scan,
    decode: impl FnOnce(&[u8], &DecodeSettings) -> Result<T, DecodeError>,
) -> Result<Option<T>, Fault> {
    let most_rounds = MOST_ROUNDS.min(scan.spare_work() / STEPS_PER_ROUND);
    if most_rounds == 0 || scan.check_block(data.len(), 0).is_err() {
        return Ok(None);
    }
    let bytes = data.bytes(0, data.len() as usize)?;
    let rounds = Arc::new(AtomicU64::new(0));
    let (counter, is_stopped) = (Arc::clone(&rounds), scan.stop_signal());
    let settings = DecodeSettings {
        // Otherwise it passes over a region that it cannot decode.
        strict: true,
        memory_limit: Some(crate::memory::at_most(scan.limits.picture_bytes) as usize),
        cancel: Some(CancelHandle::new(move || {
            counter.fetch_add(1, Relaxed) >= most_rounds || is_stopped()
        })),
    };
    let result = guarded(|| decode(&bytes, &settings));
    scan.work(rounds.load(Relaxed) * STEPS_PER_ROUND, image.site.offset)?;
    match result {
        Ok(Ok(decoded)) => Ok(Some(decoded)),
        Ok(Err(error)) if shows_damage(error) => {
            Err(damaged(image, &format!("cannot be decoded ({error})")))
        }
        _ => Ok(None),
    }
}

/// The other errors are about headers, limits and features, where readers are more forgiving.
fn shows_damage(error: DecodeError) -> bool {
    use SymbolError::{Invalid, OutOfRange, TooManySymbols, UnexpectedOob};
    matches!(
        error,
        DecodeError::Huffman(HuffmanError::InvalidCode | HuffmanError::UnexpectedOob)
            | DecodeError::Region(RegionError::InvalidMmrData | RegionError::GrayScaleOutOfRange)
            | DecodeError::Symbol(Invalid | OutOfRange | TooManySymbols | UnexpectedOob)
    )
}
