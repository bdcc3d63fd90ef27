//! Images, inline and as XObjects, and their JPEG 2000 data.

use super::super::context::Context;
use super::super::node::Node;
use super::super::rules::{self, Found, allow, forbid, is_false, tables, when};
use super::colour::{Device, Space};
use super::intents::Profile;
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
        "image-alternates" "6.2.4" "6.2.8" "6.2.7.1" =>
            |_, image| forbid(image, "Alternates", "An image has alternative versions"),
            "An image has no alternative versions (Alternates).";
        "image-interpolation" "6.2.4" "6.2.8" "6.2.7.1" =>
            |_, image| allow(image, "Interpolate", is_false, "An image asks for smoothing, or is unclear about it"),
            "An image does not ask the viewer to smooth it (Interpolate).";
        "image-depth" "6.2.4" "" "" => |_, image| depth(image, &[1, 2, 4, 8]),
            "An image has 1, 2, 4 or 8 bits per colour component.";
        "image-depth" "" "6.2.8" "6.2.7.1" => |_, image| depth(image, &[1, 2, 4, 8, 16]),
            "An image has 1, 2, 4, 8 or 16 bits per colour component.";
    }
    static MASK: Node = {
        "mask-depth" "6.2.4" "6.2.8" "6.2.7.1" => mask_depth, "An image mask has 1 bit per sample.";
    }
    pub(super) static INLINE: Node = {
        "inline-filter" "6.1.10" "6.1.10" "6.1.9" => inline_filter, "An inline image uses a standard filter, not LZW or Crypt.";
    }
    static JPEG_2000: Outline = {
        "jpx-format" "" "6.2.8.3" "6.2.7.3" =>
            |_, outline| when(outline.is_bare, "JPEG 2000 data is a bare codestream, without the boxes of JPX."),
            "JPEG 2000 data is in the JPX file format, which includes JP2.";
        "jpx-channels" "" "6.2.8.3" "6.2.7.3" => channels, "JPEG 2000 data has 1, 3 or 4 colour channels.";
        "jpx-depth" "" "6.2.8.3" "6.2.7.3" => bit_depth,
            "All channels of JPEG 2000 data have the same bit depth, which is from 1 to 38.";
    }
    static JPEG_2000_COLOUR: Outline = {
        "jpx-best-colour" "" "6.2.8.3" "6.2.7.3" => best_colour,
            "If JPEG 2000 data has several colour specifications, exactly one is marked as accurate.";
        "jpx-colour-method" "" "6.2.8.3" "6.2.7.3" => colour_method, "JPEG 2000 colour is specified by method 1, 2 or 3.";
        "jpx-ciejab" "" "6.2.8.3" "6.2.7.3" => cie_jab, "JPEG 2000 data does not use the colour space CIEJab.";
    }
}

pub(super) fn is_mask(image: &Node) -> bool {
    image.get("ImageMask").as_bool().unwrap_or(false)
}

pub(super) fn has_soft_mask(image: &Node) -> bool {
    image.get("SMask").stream().is_some() || has_mask_in_data(image)
}

fn has_mask_in_data(image: &Node) -> bool {
    image
        .get("SMaskInData")
        .integer()
        .is_some_and(|kind| kind > 0)
}

pub(super) fn check_dictionary(context: &Context, image: &Node) {
    context.check(IMAGE, image);
    if is_mask(image) {
        context.check(MASK, image);
    }
    context.check(INTENT, &image.get("Intent"));
}

impl Graphics<'_, '_, '_> {
    /// Checks an image XObject with its masks, and returns its colour space.
    pub(super) fn image(&mut self, image: &Node, resources: &Resources) -> Result<Space, Fault> {
        self.image_and_masks(image, 0);
        if image
            .object_number()
            .is_some_and(|number| self.cmyk_images.contains(&number))
        {
            return self
                .colours
                .device(self.context, Device::Cmyk, resources, image.owner);
        }
        self.colour_space_of(image, resources)
    }

    fn image_and_masks(&mut self, image: &Node, depth: usize) {
        if image.stream().is_none() || depth > DEEPEST_IMAGE || !self.xobject(image) {
            return;
        }
        check_dictionary(self.context, image);
        self.jpeg_2000(image);
        let mask = image.get("Mask");
        if mask.stream().is_some() && !is_mask(&mask) {
            self.context.check(MASK, &mask);
        }
        self.image_and_masks(&mask, depth + 1);
        // The grey of a soft mask is opacity, not colour.
        self.image_and_masks(&image.get("SMask"), depth + 1);
    }

    fn jpeg_2000(&mut self, image: &Node) {
        let context = self.context;
        if !context.needs(JPEG_2000) {
            return;
        }
        let Some(Some(mut outline)) = context.keep(read_outline(context, image)) else {
            return;
        };
        // The second channel is then opacity.
        if outline.channels == 2 && has_mask_in_data(image) {
            outline.channels = 1;
        }
        context.apply(JPEG_2000, &outline, image.owner);
        // The dictionary's colour space overrides that of the data.
        if image.has("ColorSpace") {
            return;
        }
        context.apply(JPEG_2000_COLOUR, &outline, image.owner);
        let Some(colour) = chosen(&outline) else {
            return;
        };
        if colour.space == Some(CMYK) {
            self.cmyk_images.extend(image.object_number());
        }
        if let Some(header) = &colour.profile {
            Profile::check_embedded(context, header, image);
        }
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

fn depth(image: &Node, allowed: &[i64]) -> Found {
    let is_allowed =
        |bits: &Node| is_mask(image) || bits.integer().is_some_and(|bits| allowed.contains(&bits));
    allow(
        image,
        "BitsPerComponent",
        is_allowed,
        "An image has a bit depth that is not allowed",
    )
}

fn mask_depth(_: &Context, mask: &Node) -> Found {
    let wrong = "An image mask does not have 1 bit per sample";
    allow(
        mask,
        "BitsPerComponent",
        |bits| bits.integer() == Some(1),
        wrong,
    )
}

fn inline_filter(_: &Context, image: &Node) -> Found {
    image
        .get("Filter")
        .each()
        .find(|filter| !filter.is_one_of(INLINE_FILTERS))
        .map(|filter| format!("An inline image uses the filter {filter}, which is not allowed."))
}

fn channels(_: &Context, outline: &Outline) -> Found {
    (!matches!(outline.channels, 1 | 3 | 4))
        .then(|| format!("JPEG 2000 data has {} colour channels.", outline.channels))
}

fn bit_depth(_: &Context, outline: &Outline) -> Found {
    match outline.bits {
        Some(1..=38) => None,
        Some(bits) => Some(format!("JPEG 2000 data has {bits} bits in a channel.")),
        None => Some("The channels of JPEG 2000 data each state their own bit depth.".into()),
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
        .then(|| format!("JPEG 2000 data has {count} colour specifications, of which {accurate} are marked as accurate."))
}

fn colour_method(_: &Context, outline: &Outline) -> Found {
    chosen(outline)
        .filter(|colour| !matches!(colour.method, 1..=3))
        .map(|colour| {
            format!(
                "JPEG 2000 data specifies its colour by the method {}.",
                colour.method
            )
        })
}

fn cie_jab(_: &Context, outline: &Outline) -> Found {
    when(
        chosen(outline)?.space == Some(CIE_JAB),
        "JPEG 2000 data uses the colour space CIEJab.",
    )
}
