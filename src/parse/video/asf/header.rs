//! The objects of the header (the ASF specification, 3 and 4).

use std::time::Duration;

use super::{MISSING, guid, next_object};
use crate::model::TrackKind;
use crate::parse::audio::wave_format::WaveFormat;
use crate::parse::video::{Aspect, Movie, Stream, codec, rate_of};
use crate::parse::windows;
use crate::source::{Bytes, Fault, Scan, Source, general};

const FILE_PROPERTIES: u128 = 0x8cabdca1_a947_11cf_8ee4_00c00c205365;
const STREAM_PROPERTIES: u128 = 0xb7dc0791_a9b7_11cf_8ee6_00c00c205365;
const HEADER_EXTENSION: u128 = 0x5fbf03b5_a92e_11cf_8ee3_00c00c205365;
const CONTENT_DESCRIPTION: u128 = 0x75b22633_668e_11cf_a6d9_00aa0062ce6c;
const EXTENDED_DESCRIPTION: u128 = 0xd2d0a440_e307_11d2_97f0_00a0c95ea850;
const EXTENDED_STREAM_PROPERTIES: u128 = 0x14e6a5cb_c672_4332_8399_a96952065b5a;
const METADATA: u128 = 0xc5f8cbea_5baf_4877_8467_aa8c44fa4cca;
const CONTENT_ENCRYPTION: u128 = 0x2211b3fb_bd23_11d2_b4b7_00a0c955fc6e;
const EXTENDED_ENCRYPTION: u128 = 0x298ae614_2622_4c17_b935_dae07ee9289c;
const AUDIO_MEDIA: u128 = 0xf8699e40_5b4d_11cf_a8fd_00805f5c442b;
const VIDEO_MEDIA: u128 = 0xbc19efc0_5b4d_11cf_a8fd_00805f5c442b;

/// The bytes before the objects of the header, and of its extension.
const HEADER_FIELDS_LEN: u64 = 6;
const EXTENSION_FIELDS_LEN: u64 = 22;
const SHORTEST_PACKET: u32 = 16;
const BROADCAST: u32 = 1;
const IS_ENCRYPTED: u16 = 0x8000;
pub(super) const STREAM_NUMBERS: usize = 128;
const TICKS_A_SECOND: u64 = 10_000_000;

/// What the header says of a stream's number, in whatever order.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    pub is_declared: bool,
    frame_ticks: u64,
    pixel_aspect: (u32, u32),
}

pub(super) struct Header {
    /// Neither is known in a broadcast.
    pub file_len: Option<u64>,
    pub packets: Option<u64>,
    pub packet_len: u32,
    pub slots: [Slot; STREAM_NUMBERS],
}

impl Header {
    pub(super) fn read(body: Source, scan: &mut Scan, movie: &mut Movie) -> Result<Self, Fault> {
        let mut header = Self {
            file_len: None,
            packets: None,
            packet_len: 0,
            slots: [Slot::default(); STREAM_NUMBERS],
        };
        header.read_objects(body.slice(HEADER_FIELDS_LEN, u64::MAX), 0, scan, movie)?;
        if header.packet_len < SHORTEST_PACKET || !header.slots.iter().any(|slot| slot.is_declared)
        {
            return Err(MISSING.at(
                0,
                "The header lacks the properties of the file, or of any stream.",
            ));
        }
        for stream in movie
            .streams
            .iter_mut()
            .filter(|stream| stream.kind == TrackKind::Video)
        {
            let Slot {
                frame_ticks,
                pixel_aspect: (across, down),
                ..
            } = header.slots[number_of(stream)];
            stream.picture.frame_rate =
                rate_of(TICKS_A_SECOND, frame_ticks).or(stream.picture.frame_rate);
            stream.picture.aspect = Aspect::pixel(across, down).or(stream.picture.aspect);
        }
        if let Some(scheme) = &movie.protection {
            scan.report(general::ENCRYPTED.at(
                0,
                format!("The content is encrypted ({scheme}), so it could not be checked."),
            ));
        }
        Ok(header)
    }

    fn read_objects(
        &mut self,
        mut rest: Source,
        depth: usize,
        scan: &mut Scan,
        movie: &mut Movie,
    ) -> Result<(), Fault> {
        scan.check_depth(depth, rest.absolute(0))?;
        while !rest.is_empty() {
            let (kind, body) = next_object(&mut rest, false, scan)?;
            let nested = match kind {
                HEADER_EXTENSION => EXTENSION_FIELDS_LEN,
                _ => self.read_object(kind, body, scan, movie)?,
            };
            self.read_objects(body.slice(nested, u64::MAX), depth + 1, scan, movie)?;
        }
        Ok(())
    }

    /// Returns where further objects start in `body`: at its end, for most.
    fn read_object(
        &mut self,
        kind: u128,
        body: Source,
        scan: &Scan,
        movie: &mut Movie,
    ) -> Result<u64, Fault> {
        let data = scan.read(body, 0, body.len())?;
        let fields = &mut Bytes::little(&data, body.absolute(0));
        match kind {
            FILE_PROPERTIES => self.read_file_properties(fields, movie)?,
            STREAM_PROPERTIES => self.read_stream_properties(fields, movie)?,
            EXTENDED_STREAM_PROPERTIES => {
                self.read_extended_stream_properties(fields)?;
                return Ok(fields.offset() - body.absolute(0));
            }
            METADATA => self.read_metadata(fields)?,
            CONTENT_DESCRIPTION => read_description(fields, movie)?,
            EXTENDED_DESCRIPTION => read_extended_description(fields, movie)?,
            CONTENT_ENCRYPTION | EXTENDED_ENCRYPTION => {
                movie.protection = Some("Windows Media DRM".into())
            }
            _ => {}
        }
        Ok(body.len())
    }

    fn read_file_properties(&mut self, fields: &mut Bytes, movie: &mut Movie) -> Result<(), Fault> {
        fields.skip(16)?;
        let (file_len, created, packets, ticks) =
            (fields.u64()?, fields.u64()?, fields.u64()?, fields.u64()?);
        let (_sending, preroll, flags) = (fields.u64()?, fields.u64()?, fields.u32()?);
        self.packet_len = fields.u32()?;
        if flags & BROADCAST == 0 {
            (self.file_len, self.packets) = (Some(file_len), Some(packets));
            let played =
                Duration::from_micros(ticks / 10).checked_sub(Duration::from_millis(preroll));
            movie.duration = played.filter(|time| !time.is_zero());
            movie.created = windows::file_time(created);
        }
        Ok(())
    }

    fn read_stream_properties(
        &mut self,
        fields: &mut Bytes,
        movie: &mut Movie,
    ) -> Result<(), Fault> {
        let media = guid(fields)?;
        fields.skip(24)?; // Error correction and time offset
        let (format_len, _, flags, _) =
            (fields.u32()?, fields.u32()?, fields.u16()?, fields.u32()?);
        let (number, mut format) = (
            usize::from(flags) % STREAM_NUMBERS,
            fields.part(format_len as usize)?,
        );
        if flags & IS_ENCRYPTED != 0 {
            movie.protection = Some("Windows Media DRM".into());
        }
        if std::mem::replace(&mut self.slots[number].is_declared, true)
            || ![AUDIO_MEDIA, VIDEO_MEDIA].contains(&media)
        {
            return Ok(());
        }
        let kind = if media == VIDEO_MEDIA {
            TrackKind::Video
        } else {
            TrackKind::Audio
        };
        let mut stream = Stream::new(kind, Some(number as u64));
        if kind == TrackKind::Video {
            format.skip(11)?; // The size, which the bitmap's header repeats
            codec::read_bitmap_info(&mut stream, format)?;
        } else {
            codec::apply_wave_format(&mut stream, &WaveFormat::read(format)?);
        }
        movie.streams.push(stream);
        Ok(())
    }

    /// Leaves `fields` at the stream's plain properties, which can be kept inside these.
    fn read_extended_stream_properties(&mut self, fields: &mut Bytes) -> Result<(), Fault> {
        fields.skip(48)?;
        let (number, _language) = (fields.u16()?, fields.u16()?);
        self.slots[usize::from(number) % STREAM_NUMBERS].frame_ticks = fields.u64()?;
        let (names, extensions) = (fields.u16()?, fields.u16()?);
        for _ in 0..names {
            fields.skip(2)?;
            counted(fields)?;
        }
        for _ in 0..extensions {
            fields.skip(18)?;
            let len = fields.u32()?;
            fields.skip(len as usize)?;
        }
        Ok(())
    }

    fn read_metadata(&mut self, fields: &mut Bytes) -> Result<(), Fault> {
        for _ in 0..fields.u16()? {
            let (_, number, name_len, _, len) = (
                fields.u16()?,
                fields.u16()?,
                fields.u16()?,
                fields.u16()?,
                fields.u32()?,
            );
            let (name, mut value) = (
                text(fields.take(name_len.into())?),
                fields.part(len as usize)?,
            );
            let aspect = &mut self.slots[usize::from(number) % STREAM_NUMBERS].pixel_aspect;
            match name.as_str() {
                "AspectRatioX" => aspect.0 = value.u32().unwrap_or(0),
                "AspectRatioY" => aspect.1 = value.u32().unwrap_or(0),
                _ => {}
            }
        }
        Ok(())
    }
}

/// The number that a stream was declared with.
pub(super) fn number_of(stream: &Stream) -> usize {
    stream.id.unwrap_or(0) as usize
}

fn read_description(fields: &mut Bytes, movie: &mut Movie) -> Result<(), Fault> {
    let (title, author, copyright) = (fields.u16()?, fields.u16()?, fields.u16()?);
    fields.skip(4)?;
    movie.title = Some(text(fields.take(title.into())?));
    fields.skip(author.into())?;
    movie.copyright = Some(text(fields.take(copyright.into())?));
    Ok(())
}

fn read_extended_description(fields: &mut Bytes, movie: &mut Movie) -> Result<(), Fault> {
    for _ in 0..fields.u16()? {
        let (name, _type, value) = (text(counted(fields)?), fields.u16()?, counted(fields)?);
        match name.as_str() {
            "WM/ToolName" => movie.application = Some(text(value)),
            "WM/ToolVersion" => movie.application_version = Some(text(value)),
            "WM/EncodingSettings" if movie.application.is_none() => {
                movie.application = Some(text(value))
            }
            _ => {}
        }
    }
    Ok(())
}

fn counted<'a>(fields: &mut Bytes<'a>) -> Result<&'a [u8], Fault> {
    let len = fields.u16()?;
    fields.take(len.into())
}

fn text(bytes: &[u8]) -> String {
    encoding_rs::UTF_16LE
        .decode_without_bom_handling(bytes)
        .0
        .trim_end_matches('\0')
        .to_owned()
}
