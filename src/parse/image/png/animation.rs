//! The chunks of APNG: acTL, fcTL and fdAT.

use super::{Chunk, Image, Pixels};
use crate::source::{Bytes, Fault, Scan, codes};

codes! {
    BAD_ANIMATION: Invalid(Lost) "png.bad-animation" "The frames of an animation are missing, misnumbered or outside the image.";
}

/// Setting up a frame's decompressor, in steps of the work budget.
const FRAME_WORK: u64 = 256;

pub(super) struct Animation {
    stated_frames: u32,
    frames: u64,
    next_number: u64,
}

fn bad(chunk: &Chunk, text: impl Into<String>) -> Fault {
    BAD_ANIMATION.at(chunk.offset, text)
}

impl Animation {
    fn check_number(&mut self, chunk: &Chunk) -> Result<(), Fault> {
        let number = u64::from(u32::from_be_bytes(chunk.body.array(0)?));
        match std::mem::replace(&mut self.next_number, number + 1) {
            expected if expected == number => Ok(()),
            expected => Err(bad(
                chunk,
                format!(
                    "The {} chunk has the number {number}, not {expected}.",
                    chunk.name()
                ),
            )),
        }
    }

    pub(super) fn finish(&self, end: &Chunk) -> Result<(), Fault> {
        if self.frames > 0 && self.frames == u64::from(self.stated_frames) {
            return Ok(());
        }
        Err(bad(
            end,
            format!(
                "The animation states {} frames, but has {}.",
                self.stated_frames, self.frames
            ),
        ))
    }
}

impl Image {
    pub(super) fn read_animation(&mut self, chunk: &Chunk, scan: &mut Scan) -> Result<(), Fault> {
        match (&chunk.kind, &mut self.animation) {
            (b"acTL", None) if !self.has_data => {
                let stated_frames = Bytes::big(&chunk.array::<8>()?, 0).u32()?;
                self.animation = Some(Animation {
                    stated_frames,
                    frames: 0,
                    next_number: 0,
                });
                Ok(())
            }
            (b"fcTL", Some(animation)) => {
                animation.frames += 1;
                scan.keep(animation.check_number(chunk));
                scan.work(FRAME_WORK, chunk.offset)?;
                self.finish_pixels(chunk.offset, scan);
                self.start_frame(chunk)
            }
            (b"fdAT", Some(animation)) if self.has_data => {
                scan.keep(animation.check_number(chunk));
                self.pixels.as_mut().map_or(Ok(()), |pixels| {
                    pixels.feed(chunk.body.slice(4, u64::MAX), scan)
                })
            }
            _ => Err(chunk.misplaced(
                "is out of place: one acTL chunk must come first, before the image data",
            )),
        }
    }

    fn start_frame(&mut self, chunk: &Chunk) -> Result<(), Fault> {
        let data = chunk.array::<26>()?;
        let mut fields = Bytes::big(&data[4..], 0);
        let [width, height, left, top] =
            [fields.u32()?, fields.u32()?, fields.u32()?, fields.u32()?].map(u64::from);
        let [.., dispose, blend] = data;
        let [image_width, image_height] = self.header.size;
        let inside =
            width > 0 && height > 0 && left + width <= image_width && top + height <= image_height;
        // A frame before the image data is the image itself.
        if !inside || (!self.has_data && [width, height] != self.header.size) {
            return Err(bad(
                chunk,
                format!("A frame of {width} by {height} at {left}, {top} does not fit the image."),
            ));
        }
        self.pixels = self
            .has_data
            .then(|| Pixels::new(&self.header, [width, height]));
        if dispose > 2 || blend > 1 {
            return Err(bad(
                chunk,
                format!("A frame has the undefined disposal {dispose} or blending {blend}."),
            ));
        }
        Ok(())
    }
}
