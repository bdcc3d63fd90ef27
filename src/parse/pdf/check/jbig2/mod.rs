//! JBIG2 images (ISO 32000-1, 7.4.7): their segments always, and their pixels in a deep check.

#[cfg(feature = "decoders")]
mod decode;
mod segments;

use std::collections::HashSet;

use super::images::Image;
use crate::model::Depth;
use crate::parse::pdf::indirect::Indirect;
use crate::parse::pdf::{Document, codes};
use crate::source::{Fault, Source};

/// The segments that the last image shared with others. Pages that share them follow one another.
#[derive(Default)]
pub(super) struct SharedSegments {
    /// The number of the stream that holds them.
    stream: Option<u32>,
    numbers: HashSet<u32>,
    #[cfg(feature = "decoders")]
    decoded: decode::Globals,
}

impl SharedSegments {
    pub(super) fn check(
        &mut self,
        document: &Document,
        image: &Image,
        data: Source,
    ) -> Result<Depth, Fault> {
        let parameters = document.get(image.dictionary, "DecodeParms");
        let parameters = match parameters.items().last() {
            Some(last) => document.resolve(last),
            None => parameters.clone(),
        };
        let globals = document.get(&parameters, "JBIG2Globals");
        if self.stream != globals.stream().map(|stream| stream.id.0) {
            *self = Self::default();
            if let Some(stream) = globals.stream() {
                self.read(document, image, stream)?;
            }
        }
        let found = document.with_scan(|scan| segments::walk(data, &self.numbers, image, scan))?;
        if !found.has_page {
            return Err(damaged(image, "does not describe a picture"));
        }
        #[cfg(feature = "decoders")]
        if document.with_scan(|scan| scan.deep) {
            return document.with_scan(|scan| self.decoded.decode_page(data, image, scan));
        }
        Ok(Depth::Structure)
    }

    fn read(&mut self, document: &Document, image: &Image, stream: &Indirect) -> Result<(), Fault> {
        let whole = document.unwrapped(stream, &document.filters(stream))?;
        document.with_scan(|scan| {
            self.numbers = segments::walk(whole.source(), &HashSet::new(), image, scan)?.numbers;
            #[cfg(feature = "decoders")]
            if scan.deep {
                self.decoded = decode::Globals::decode(whole.source(), image, scan)?;
            }
            self.stream = Some(stream.id.0);
            Ok(())
        })
    }
}

fn damaged(image: &Image, what: &str) -> Fault {
    image.fault(&codes::BAD_IMAGE, &format!("The JBIG2 data {what}"))
}
