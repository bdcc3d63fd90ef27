//! Decodes the pixels of a codestream whose packets are in order.

use hayro_jpeg2000::{
    CancelHandle, DecodeError, DecodeSettings, DecoderContext, DecodingError, Image,
};

use super::codestream::Size;
use super::packets::BAD_PACKET;
use super::tiles::Survey;
use crate::parse::image::decoder::{self, Cost, Refusal};
use crate::source::{Fault, Scan, Source};

/// About what the decoder holds for a sample of the image, for a pixel of the tile in hand, for a
/// code-block in one layer, and for the settings of a component in a tile.
const SAMPLE_BYTES: u64 = 4;
const TILE_PIXEL_BYTES: u64 = 12;
const CONTRIBUTION_BYTES: u64 = 160;
const SETTINGS_BYTES: u64 = 1024;
const TOO_DETAILED: &str =
    "A block of the picture has more levels of detail than its quantization allows.";

pub(super) fn decode(
    codestream: Source,
    size: &Size,
    survey: &Survey,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let offset = codestream.absolute(0);
    if survey.has_hidden_packets || size.needs_extensions() {
        decoder::pass_over(
            "it uses an extension of JPEG 2000, or a tile is too large",
            offset,
            scan,
        );
        return Ok(());
    }
    let ([width, height], components) = (size.image, size.components.len() as u64);
    let samples = (width * height).saturating_mul(components);
    let tile_pixels = size.tile[0].min(width) * size.tile[1].min(height);
    let memory = [
        codestream.len(),
        samples.saturating_mul(SAMPLE_BYTES),
        tile_pixels.saturating_mul(TILE_PIXEL_BYTES),
        survey.most_contributions.saturating_mul(CONTRIBUTION_BYTES),
        size.tile_count() * components * SETTINGS_BYTES,
    ];
    let cost = Cost {
        memory: memory.into_iter().fold(0, u64::saturating_add),
        samples,
    };
    let settings = DecodeSettings {
        strict: true,
        cancel: Some(CancelHandle::new(scan.stop_signal())),
        ..DecodeSettings::default()
    };
    decoder::run(cost, offset, scan, || {
        let data = codestream
            .bytes(0, codestream.len() as usize)
            .map_err(Refusal::Fault)?;
        // As one channel of gray, so that no colours are converted.
        let decoded = Image::from_codestream(&data, 1, &settings)
            .and_then(|image| image.decode(&mut DecoderContext::default()).map(drop));
        decoded.map_err(|error| match error {
            DecodeError::Decoding(
                DecodingError::TooManyCodingPasses | DecodingError::InvalidBitplaneCount,
            ) => Refusal::Fault(BAD_PACKET.at(offset, TOO_DETAILED)),
            other => Refusal::Unable(other.to_string()),
        })
    })
}
