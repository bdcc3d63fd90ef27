//! Images, inline and as XObjects, and their JPEG 2000 data.

use super::super::context::Context;
use super::super::node::Node;
use super::super::rules::{self, Found, allow_false, forbid, tables};
use super::colour::{Device, Space};
use super::state::INTENT;
use super::{Graphics, Resources};
use crate::parse::image::jpeg2000::outline::{Colour, Outline};
use crate::parse::pdf::filters;
use crate::source::{Fault, Source};

const INLINE_FILTERS: &str = "ASCIIHexDecode ASCII85Decode FlateDecode RunLengthDecode CCITTFaxDecode DCTDecode AHx A85 Fl RL CCF DCT";
/// Enumerated colour spaces of ITU-T T.801.
const CMYK: u32 = 12;
const CIE_JAB: u32 = 19;
const ACCURATE: u8 = 1;
/// A mask has no masks of its own.
const DEEPEST_IMAGE: usize = 1;

tables! {
    static IMAGE: Node = {
        "image-alternates" "6.2.4" "6.2.8" => |_, image| forbid(image, "Alternates"),
            "An image has no alternative versions (Alternates).";
        "image-interpolation" "6.2.4" "6.2.8" => |_, image| allow_false(image, "Interpolate"),
            "An image does not ask the viewer to smooth it (Interpolate).";
        "image-depth" "6.2.4" "" => |_, image| depth(image, false, &[1, 2, 4, 8]),
            "An image has 1, 2, 4 or 8 bits per colour component.";
        "image-depth" "" "6.2.8" => |_, image| depth(image, false, &[1, 2, 4, 8, 16]),
            "An image has 1, 2, 4, 8 or 16 bits per colour component.";
        "mask-depth" "6.2.4" "6.2.8" => |_, image| depth(image, true, &[1]), "An image mask has 1 bit per sample.";
    }
    pub(super) static INLINE: Node = {
        "inline-filter" "6.1.10" "6.1.10" => inline_filter, "An inline image uses a standard filter, not LZW or Crypt.";
    }
    static JPEG_2000: Outline = {
        "jpx-channels" "" "6.2.8.3" => channels, "JPEG 2000 data has 1, 3 or 4 colour channels.";
        "jpx-depth" "" "6.2.8.3" => bit_depth,
            "All channels of JPEG 2000 data have the same bit depth, which is from 1 to 38.";
    }
    static JPEG_2000_COLOUR: Outline = {
        "jpx-best-colour" "" "6.2.8.3" => best_colour,
            "If JPEG 2000 data has several colour specifications, exactly one is marked as accurate.";
        "jpx-colour-method" "" "6.2.8.3" => colour_method, "JPEG 2000 colour is specified by method 1, 2 or 3.";
        "jpx-ciejab" "" "6.2.8.3" => cie_jab, "JPEG 2000 data does not use the colour space CIEJab.";
    }
}

pub(super) fn is_mask(image: &Node) -> bool {
    image.get("ImageMask").as_bool().unwrap_or(false)
}

pub(super) fn has_soft_mask(image: &Node) -> bool {
    image.get("SMask").stream().is_some()
        || image
            .get("SMaskInData")
            .integer()
            .is_some_and(|kind| kind > 0)
}

pub(super) fn check_dictionary(context: &Context, image: &Node) {
    context.check(IMAGE, image);
    context.check(INTENT, &image.get("Intent"));
}

impl Graphics<'_, '_, '_> {
    /// Checks an image XObject with its masks, and returns its colour space.
    pub(super) fn image(&mut self, image: &Node, resources: &Resources) -> Result<Space, Fault> {
        self.image_and_masks(image, resources, 0)?;
        self.colours
            .check(self.context, &image.get("ColorSpace"), resources)
    }

    fn image_and_masks(
        &mut self,
        image: &Node,
        resources: &Resources,
        depth: usize,
    ) -> Result<(), Fault> {
        if image.stream().is_none() || depth > DEEPEST_IMAGE || !self.xobject(image) {
            return Ok(());
        }
        check_dictionary(self.context, image);
        self.jpeg_2000(image, resources)?;
        // The grey of a soft mask is opacity, not colour.
        ["Mask", "SMask"]
            .iter()
            .try_for_each(|key| self.image_and_masks(&image.get(key), resources, depth + 1))
    }

    fn jpeg_2000(&mut self, image: &Node, resources: &Resources) -> Result<(), Fault> {
        let context = self.context;
        let Some(mut outline) = context
            .needs(JPEG_2000)
            .then(|| read_outline(context, image))
            .and_then(|read| context.keep(read)?)
        else {
            return Ok(());
        };
        if image
            .get("SMaskInData")
            .integer()
            .is_some_and(|kind| kind > 0)
            && outline.channels == 2
        {
            outline.channels = 1;
        }
        context.apply(JPEG_2000, &outline, image.owner);
        // The dictionary's colour space overrides that of the data.
        if !image.has("ColorSpace") {
            context.apply(JPEG_2000_COLOUR, &outline, image.owner);
            if chosen(&outline).is_some_and(|colour| colour.space == Some(CMYK)) {
                self.colours
                    .device(context, Device::Cmyk, resources, image.owner)?;
            }
        }
        Ok(())
    }
}

fn read_outline(context: &Context, image: &Node) -> Result<Option<Outline>, Fault> {
    let (document, Some(stream)) = (&context.document, image.stream()) else {
        return Ok(None);
    };
    let chain = document.filters(stream);
    let Some(position) = chain.iter().position(|filter| filter.name == b"JPXDecode") else {
        return Ok(None);
    };
    if position == 0
        && let Some(data) = document.clear_data(stream, &chain)
    {
        return document
            .with_scan(|scan| Outline::read(data, scan))
            .map(Some);
    }
    let data = document.encoded_data(stream, &chain)?.into_owned();
    document.with_scan(|scan| {
        let data = filters::decode(data, &chain[..position], stream.id.0, stream.offset, scan)?;
        Outline::read(Source::from(&data[..]), scan)
            .map(Some)
            .map_err(|fault| Fault {
                offset: stream.offset,
                ..fault
            })
    })
}

fn depth(image: &Node, of_masks: bool, allowed: &[i64]) -> Found {
    let bits = image.get("BitsPerComponent");
    let is_allowed = bits.is_null() || bits.integer().is_some_and(|bits| allowed.contains(&bits));
    (is_mask(image) == of_masks && !is_allowed).then(|| format!("Its BitsPerComponent is {bits}."))
}

fn inline_filter(_: &Context, image: &Node) -> Found {
    image
        .get("Filter")
        .each()
        .find(|filter| !filter.is_one_of(INLINE_FILTERS))
        .map(|filter| format!("It uses {filter}."))
}

fn channels(_: &Context, outline: &Outline) -> Found {
    (!matches!(outline.channels, 1 | 3 | 4)).then(|| format!("It has {}.", outline.channels))
}

fn bit_depth(_: &Context, outline: &Outline) -> Found {
    match outline.bits {
        Some(1..=38) => None,
        Some(bits) => Some(format!("They have {bits} bits.")),
        None => Some("They each state their own depth.".into()),
    }
}

/// The specification that a reader uses.
fn chosen(outline: &Outline) -> Option<&Colour> {
    outline
        .colours
        .iter()
        .find(|colour| colour.approximation == ACCURATE)
        .or(outline.colours.first())
}

fn best_colour(_: &Context, outline: &Outline) -> Found {
    let (count, accurate) = (
        outline.colours.len(),
        outline
            .colours
            .iter()
            .filter(|colour| colour.approximation == ACCURATE)
            .count(),
    );
    (count != 1 && accurate != 1)
        .then(|| format!("It has {count} specifications, of which {accurate} are so marked."))
}

fn colour_method(_: &Context, outline: &Outline) -> Found {
    chosen(outline)
        .filter(|colour| !matches!(colour.method, 1..=3))
        .map(|colour| format!("The method is {}.", colour.method))
}

fn cie_jab(_: &Context, outline: &Outline) -> Found {
    rules::when(
        chosen(outline)?.space == Some(CIE_JAB),
        "Its enumerated colour space is 19.",
    )
}
