//! A sample description: the codec of a track, and for pictures their shape (ISO/IEC 14496-12, 8.5.2 and 12.1.3).

use super::boxes::{Children, fields};
use super::track::Track;
use super::{DESCRIPTION, MISSING, audio_entry};
use crate::model::TrackKind;
use crate::parse::bmff::{Atom, FourCc, show};
use crate::parse::video::codec::{self, Codec};
use crate::parse::video::{Aspect, ColorSpace, FieldOrder, Picture, ScanType, Stream};
use crate::source::{Bytes, Fault, Scan, general};

const PICTURE_FIELDS_LEN: u64 = 78;
/// Boxes that hold a codec's configuration, with the bytes that come before it.
const CONFIGURATIONS: [(&FourCc, u64); 6] = [
    (b"avcC", 0),
    (b"hvcC", 0),
    (b"av1C", 0),
    (b"glbl", 0),
    (b"alac", 4),
    (b"dfLa", 4),
];

/// Codecs whose frames cannot be decoded without a configuration.
const CONFIGURED_CODES: [&FourCc; 7] = [
    b"avc1", b"avc3", b"hvc1", b"hev1", b"av01", b"alac", b"fLaC",
];

const STREAM_DESCRIPTOR: u8 = 3;
const DECODER_DESCRIPTOR: u8 = 4;
const SPECIFIC_DESCRIPTOR: u8 = 5;

/// Gives the track its stream. `table_version` is that of the `stsd` box.
pub(super) fn read(
    track: &mut Track,
    kind: TrackKind,
    entry: &Atom,
    table_version: u8,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let stream = track
        .stream
        .insert(Stream::new(kind, Some(track.id.into())));
    let audio = (kind == TrackKind::Audio)
        .then(|| audio_entry::Fields::read(entry, table_version))
        .transpose()?;
    let fields_len = audio.as_ref().map_or(PICTURE_FIELDS_LEN, |audio| audio.len);
    let parts = Children::leniently(entry.body.slice(fields_len, u64::MAX), entry);
    let mut code = entry.kind;
    if let Some(sinf) = parts.get(b"sinf") {
        let (original, scheme) = read_protection(&sinf)?;
        let text = format!(
            "Track {} is encrypted ({scheme}), so its samples could not be checked.",
            track.id
        );
        scan.report(general::ENCRYPTED.at(sinf.offset, text));
        (code, track.protection) = (original.unwrap_or(code), Some(scheme));
    }
    // QuickTime keeps the boxes of an audio codec one level down.
    let nested = parts
        .get(b"wave")
        .map(|wave| Children::leniently(wave.body, &wave));
    let codec_parts = nested.as_ref().unwrap_or(&parts);
    match audio {
        Some(audio) => track.packing = Some(audio.describe(stream, code, &parts, codec_parts)),
        None => read_picture(stream, code, entry, &parts)?,
    }
    if !read_configuration(stream, codec_parts, scan)? && CONFIGURED_CODES.contains(&&code) {
        let text = format!(
            "Track {} lacks the configuration that its '{}' frames need.",
            track.id,
            show(code)
        );
        return Err(MISSING.at(entry.offset, text));
    }
    check_plain_samples(stream, entry.offset)
}

/// Samples with no header of their own can be read only as the description says.
fn check_plain_samples(stream: &Stream, offset: u64) -> Result<(), Fault> {
    let lack = match stream.codec {
        Codec::Pcm if stream.audio.channels.is_none() => "number of channels",
        Codec::Pcm if stream.bit_depth.is_none() => "size of its samples",
        Codec::Rgb | Codec::Yuv | Codec::Ffv1
            if !matches!(stream.picture.size, Some((1.., 1..))) =>
        {
            "size of its pictures"
        }
        _ => return Ok(()),
    };
    let text = format!(
        "Track {} cannot be played: it gives zero as the {lack}.",
        stream.id.unwrap_or(0)
    );
    Err(DESCRIPTION.at(offset, text))
}

/// The code that the entry had before it was encrypted, and the name of the scheme.
fn read_protection(sinf: &Atom) -> Result<(Option<FourCc>, String), Fault> {
    let parts = Children::leniently(sinf.body, sinf);
    let original = parts
        .get(b"frma")
        .map(|frma| frma.body.array(0))
        .transpose()?;
    let scheme = match parts
        .get(b"schm")
        .map(|schm| schm.body.array::<4>(4))
        .transpose()?
    {
        Some(code @ [b'c', ..]) => format!("Common Encryption, {}", show(code)),
        Some([b'i', b't', b'u', b'n']) => "FairPlay".into(),
        Some(code) => show(code),
        None => "an unnamed scheme".into(),
    };
    Ok((original, scheme))
}

fn read_picture(
    stream: &mut Stream,
    code: FourCc,
    entry: &Atom,
    parts: &Children,
) -> Result<(), Fault> {
    codec::name_by_four_cc(stream, code);
    let number = |offset| entry.body.array(offset).map(u16::from_be_bytes);
    let size = (number(24)?.into(), number(26)?.into());
    stream.picture.size = Some(size).filter(|size| *size != (0, 0));
    codec::apply_pixel_depth(stream, number(74)?);
    let picture = &mut stream.picture;
    // A box that is too short leaves its facts unsaid.
    read_aspect(picture, parts).ok();
    for colr in parts.all(b"colr") {
        read_colour(picture, colr).ok();
    }
    if let Some([count, order]) = parts
        .get(b"fiel")
        .and_then(|fiel| fiel.body.array::<2>(0).ok())
    {
        picture.scan = Some(ScanType::from_interlaced(count == 2));
        picture.field_order = FieldOrder::from_code(order.into());
    }
    if let Some(jp2h) = parts.get(b"jp2h") {
        read_jpeg_2000_colour(picture, &jp2h);
    }
    Ok(())
}

/// The shape of a pixel, or that of the clean aperture where there is one: it is what a viewer sees.
fn read_aspect(picture: &mut Picture, parts: &Children) -> Result<(), Fault> {
    let Some(pasp) = parts.get(b"pasp") else {
        return Ok(());
    };
    picture.aspect = fields(pasp.body, |fields| {
        Ok(Aspect::pixel(fields.u32()?, fields.u32()?))
    })?;
    let Some(Aspect::Pixel(ratio)) = picture.aspect else {
        return Ok(());
    };
    picture.pixel_aspect = Some(ratio);
    let Some(clap) = parts.get(b"clap") else {
        return Ok(());
    };
    let fraction = |fields: &mut Bytes| Ok(f64::from(fields.u32()?) / f64::from(fields.u32()?));
    let clean = fields(clap.body, |fields| {
        Ok(ratio * fraction(fields)? / fraction(fields)?)
    })?;
    if clean.is_normal() {
        picture.aspect = Some(Aspect::Display(clean));
    }
    Ok(())
}

/// QuickTime's `nclc`, or ISO's `nclx`, which adds the range (ISO/IEC 14496-12, 12.1.5).
fn read_colour(picture: &mut Picture, colr: &Atom) -> Result<(), Fault> {
    fields(colr.body, |fields| {
        let kind: FourCc = fields.array()?;
        if let b"nclc" | b"nclx" = &kind {
            let codes = [fields.u16()?, fields.u16()?, fields.u16()?];
            picture.colour.describe(codes);
        }
        if &kind == b"nclx" {
            picture.colour.is_full_range = Some(fields.u8()? & 0x80 != 0);
        }
        Ok(())
    })
}

/// The enumerated colour space of ISO/IEC 15444-1, I.5.3.3.
fn read_jpeg_2000_colour(picture: &mut Picture, jp2h: &Atom) {
    picture.color_space = match Children::leniently(jp2h.body, jp2h)
        .get(b"colr")
        .map(|colr| colr.body.array(0))
    {
        Some(Ok([1, _, _, 0, 0, 0, 16])) => Some(ColorSpace::Rgb),
        Some(Ok([1, _, _, 0, 0, 0, 17])) => Some(ColorSpace::Grey),
        Some(Ok([1, _, _, 0, 0, 0, 18])) => Some(ColorSpace::Yuv),
        _ => None,
    };
}

/// Returns whether there was a configuration.
fn read_configuration(stream: &mut Stream, parts: &Children, scan: &Scan) -> Result<bool, Fault> {
    if let Some(esds) = parts.get(b"esds") {
        return Ok(read_descriptors(stream, &esds.read(scan)?).is_some());
    }
    let found = CONFIGURATIONS
        .iter()
        .find_map(|(kind, skipped)| Some(parts.get(kind)?.body.slice(*skipped, u64::MAX)));
    let Some(body) = found else { return Ok(false) };
    codec::read_config(stream, &scan.read(body, 0, body.len())?);
    Ok(true)
}

/// The body of the next descriptor, if it has this tag (ISO/IEC 14496-1, 8.3.3).
fn descriptor<'a>(data: &mut Bytes<'a>, tag: u8) -> Option<Bytes<'a>> {
    data.u8().ok().filter(|found| *found == tag)?;
    let mut len = 0;
    for _ in 0..4 {
        let byte = data.u8().ok()?;
        len = len << 7 | usize::from(byte & 0x7f);
        if byte & 0x80 == 0 {
            break;
        }
    }
    data.part(len.min(data.rest().len())).ok()
}

/// The elementary stream descriptor, which names the codec behind `mp4a` and `mp4v` (ISO/IEC 14496-1, 7.2.6.5).
fn read_descriptors(stream: &mut Stream, esds: &[u8]) -> Option<()> {
    let mut outer = descriptor(&mut Bytes::big(esds.get(4..)?, 0), STREAM_DESCRIPTOR)?;
    let [_, _, flags] = outer.array().ok()?;
    let [has_dependency, has_url, has_clock] = [7, 6, 5].map(|bit| usize::from(flags >> bit & 1));
    outer.skip(2 * has_dependency).ok()?;
    let url_len = outer.uint(has_url).ok()?;
    outer.skip(url_len as usize + 2 * has_clock).ok()?;

    let mut decoder = descriptor(&mut outer, DECODER_DESCRIPTOR)?;
    let [object_type, ..] = decoder.array::<13>().ok()?;
    let config =
        descriptor(&mut decoder, SPECIFIC_DESCRIPTOR).map_or(&[][..], |config| config.rest());
    stream.codec = codec_of(object_type);
    let suffix = match codec::aac_object_type(config) {
        Some(number) if stream.codec == Codec::Aac => format!("-{number}"),
        _ => String::new(),
    };
    stream.codec_id = stream
        .codec_id
        .take()
        .map(|code| format!("{code}-{object_type:02X}{suffix}"));
    codec::read_config(stream, config);
    Some(())
}

/// The object types of the MP4 registration authority.
fn codec_of(object_type: u8) -> Codec {
    match object_type {
        0x20 => Codec::Mpeg4Visual,
        0x21 => Codec::Avc,
        0x40 | 0x66..=0x68 => Codec::Aac,
        0x60..=0x65 | 0x6a => Codec::MpegVideo,
        0x69 | 0x6b => Codec::MpegAudio,
        0x6c => Codec::Jpeg,
        0x6d => Codec::Png,
        0x6e => Codec::Jpeg2000,
        0xa3 => Codec::VC1,
        0xa5 => Codec::Ac3,
        0xa6 => Codec::Eac3,
        0xa9 => Codec::DTS,
        0xdd => Codec::Vorbis,
        _ => Codec::Unknown,
    }
}
