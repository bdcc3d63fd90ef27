//! Decodes the pixels of every frame.

use image_webp::{DecodingError, WebPDecoder};

use super::bitstream::DATA_CORRUPT;
use crate::parse::image::decoder::{self, Cost, Refusal};
use crate::source::{Fault, Scan, Source};

/// The decoder holds the canvas, a frame, its alpha plane and the output, at four bytes a pixel.
const PIXEL_BYTES: u64 = 16;

pub(super) fn decode(
    source: Source,
    [width, height]: [u64; 2],
    frames: u64,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let cost = Cost {
        memory: width * height * PIXEL_BYTES + source.len(),
        samples: (width * height * 4).saturating_mul(frames.max(1)),
    };
    let is_stopped = scan.stop_signal();
    let decode_all = || {
        let mut decoder = WebPDecoder::new(source.reader())?;
        let mut pixels = vec![
            0;
            decoder
                .output_buffer_size()
                .ok_or(DecodingError::ImageTooLarge)?
        ];
        if !decoder.is_animated() {
            return decoder.read_image(&mut pixels);
        }
        (0..frames)
            .take_while(|_| !is_stopped())
            .try_for_each(|_| decoder.read_frame(&mut pixels).map(drop))
    };
    decoder::run(cost, 0, scan, || {
        decode_all().map_err(|error| match error {
            DecodingError::HuffmanError
            | DecodingError::BitStreamError
            | DecodingError::TransformError => {
                Refusal::Fault(DATA_CORRUPT.at(0, "The compressed data cannot be decoded."))
            }
            other => Refusal::Unable(other.to_string()),
        })
    })
}
