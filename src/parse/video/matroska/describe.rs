//! From a document to the container-neutral description of a movie.

use std::time::Duration;

use super::track::{AUDIO, SUBTITLES, Totals, VFW, VIDEO};
use super::{Document, Track};
use crate::model::{Rational, TrackKind};
use crate::parse::audio::wave_format::WaveFormat;
use crate::parse::video::codec::{self, FRAME_HEAD, LONGEST_CONFIG};
use crate::parse::video::{
    Aspect, Codec, FieldOrder, Listing, Movie, ScanType, SideKind, SideTrack, Stream, Timecode,
    rate_of,
};
use crate::source::{Bytes, Endian, Fault};

const DEFAULT_TIMESTAMP_SCALE: u64 = 1_000_000;
const DEFAULT_SAMPLE_RATE: f64 = 8000.0;
const NANOSECONDS: u64 = 1_000_000_000;

const UNKNOWN_DISPLAY_UNIT: u64 = 4;

/// By the start of the codec's identifier; the first row that fits counts.
const CODECS: &[(&str, Codec)] = &[
    ("V_AV1", Codec::Av1),
    ("V_AVS2", Codec::lossy("AVS2")),
    ("V_AVS3", Codec::lossy("AVS3")),
    ("V_DIRAC", Codec::lossy("Dirac")),
    ("V_FFV1", Codec::Ffv1),
    ("V_JPEG2000", Codec::Jpeg2000),
    ("V_MJPEG", Codec::Jpeg),
    ("V_MPEG1", Codec::MpegVideo),
    ("V_MPEG2", Codec::MpegVideo),
    ("V_MPEG4/ISO/AVC", Codec::Avc),
    ("V_MPEG4/MS/", Codec::lossy("MPEG-4 Visual")),
    ("V_MPEG4/", Codec::Mpeg4Visual),
    ("V_MPEGH/ISO/HEVC", Codec::Hevc),
    ("V_MPEGI/ISO/VVC", Codec::lossy("VVC")),
    ("V_PRORES", Codec::ProRes),
    ("V_REAL/", Codec::lossy("RealVideo")),
    ("V_THEORA", Codec::Theora),
    ("V_VP8", Codec::Vp8),
    ("V_VP9", Codec::Vp9),
    ("A_AAC", Codec::Aac),
    ("A_AC3", Codec::Ac3),
    ("A_ALAC", Codec::Alac),
    ("A_DTS", Codec::DTS),
    ("A_EAC3", Codec::Eac3),
    ("A_FLAC", Codec::Flac),
    ("A_MLP", Codec::lossless("MLP")),
    ("A_MPEG/", Codec::MpegAudio),
    ("A_OPUS", Codec::Opus),
    ("A_PCM/", Codec::Pcm),
    ("A_REAL/", Codec::lossy("RealAudio")),
    ("A_TRUEHD", Codec::TRUE_HD),
    ("A_TTA1", Codec::lossless("TTA")),
    ("A_VORBIS", Codec::Vorbis),
    ("A_WAVPACK4", Codec::lossless("WavPack")),
];

pub(super) fn movie(document: &Document, movie: &mut Movie) -> Result<(), Fault> {
    let tick =
        document.timestamp_scale.unwrap_or(DEFAULT_TIMESTAMP_SCALE) as f64 / NANOSECONDS as f64;
    movie.duration = document.duration.and_then(|ticks| time(ticks * tick));
    movie.created = document.created;
    movie.title.clone_from(&document.title);
    movie.copyright.clone_from(&document.copyright);
    movie.application.clone_from(&document.writing_application);
    movie.timecode = document.timecode.as_deref().and_then(timecode);
    movie.protection = document
        .tracks
        .iter()
        .any(|track| track.encoding.encrypted)
        .then(|| "Content encryption".into());
    movie.packaging = document.inventory.packaging();
    movie.packaging.version = Some(document.header.matroska_version());
    for (order, track) in document.tracks.iter().enumerate() {
        let listing = listing(document, track, order);
        let Some(mut stream) = stream(track)? else {
            movie.packaging.side_tracks.push(side_track(track, listing));
            continue;
        };
        stream.listing = listing;
        stream.delay = track
            .totals
            .map(|totals| (totals.earliest as f64 * tick * 1000.0).round() as i64);
        stream.duration = track.tagged_duration.as_deref().and_then(clock_time);
        if document.counted
            && let Some(totals) = track.totals
        {
            apply_totals(track, &totals, tick, &mut stream);
        }
        movie.streams.push(stream);
    }
    Ok(())
}

fn listing(document: &Document, track: &Track, order: usize) -> Listing {
    Listing {
        order: Some(order),
        unique_id: track.uid,
        is_default: Some(track.is_default.unwrap_or(true)),
        is_forced: Some(track.is_forced),
        tags: match track.uid {
            Some(uid) => document.inventory.tags_of(Some(uid)),
            None => Vec::new(),
        },
        ..Listing::default()
    }
}

fn side_track(track: &Track, listing: Listing) -> SideTrack {
    SideTrack {
        kind: match track.kind {
            Some(SUBTITLES) => SideKind::Subtitles,
            _ => SideKind::Unknown,
        },
        id: track.number,
        codec_id: track.codec_id.clone(),
        listing,
    }
}

/// What a track's entry and its first frame say. `None` unless it is pictures or audio.
pub(super) fn stream(track: &Track) -> Result<Option<Stream>, Fault> {
    let mut stream = match track.kind {
        Some(VIDEO) => picture(track),
        Some(AUDIO) => audio(track),
        _ => return Ok(None),
    };
    read_codec(track, &mut stream)?;
    Ok(Some(stream))
}

/// What the container has taken from the start of each frame. `None` where frames are wrapped in
/// another way.
pub(super) fn frame_prefix(track: &Track) -> Result<Option<Vec<u8>>, Fault> {
    let stripped = match track.encoding.frame_prefix() {
        Some(stripped) if stripped.len() <= FRAME_HEAD as u64 => stripped.up_to(0, FRAME_HEAD)?,
        _ => return Ok(None),
    };
    // Matroska drops the size and the mark that start a ProRes frame, though some muxers keep them.
    let has_mark = track
        .totals
        .is_some_and(|totals| totals.first_frame.array(4) == Ok(*b"icpf"));
    let dropped: &[u8] = if track.codec_id == "V_PRORES" && !has_mark {
        b"\0\0\0\0icpf"
    } else {
        &[]
    };
    Ok(Some([dropped, &stripped].concat()))
}

fn narrow(value: Option<u64>) -> Option<u32> {
    value?.try_into().ok()
}

fn picture(track: &Track) -> Stream {
    let mut stream = Stream::new(TrackKind::Video, track.number);
    let picture = &mut stream.picture;
    let shown =
        |len: Option<u64>, crop| narrow(len.map(|len| len.checked_sub(crop).unwrap_or(len)));
    let (width, height) = (
        shown(track.width, track.crop.0),
        shown(track.height, track.crop.1),
    );
    picture.size = width.zip(height);
    if track.display_width.or(track.display_height).is_some()
        && track.display_unit != Some(UNKNOWN_DISPLAY_UNIT)
    {
        let display = narrow(track.display_width)
            .or(width)
            .zip(narrow(track.display_height).or(height));
        picture.aspect = display.and_then(|(width, height)| Aspect::display(width, height));
    }
    picture.scan = track
        .interlaced
        .filter(|flag| *flag != 0)
        .map(|flag| ScanType::from_interlaced(flag == 1));
    picture.field_order = track.field_order.and_then(FieldOrder::from_code);
    picture.colour = track.colour;
    picture.frame_rate = track.frame_duration.and_then(frame_rate);
    stream
}

/// The rate that was rounded to this many nanoseconds a frame.
fn frame_rate(period: u64) -> Option<Rational> {
    let exact = [1, 1001].into_iter().find_map(|divisor: u64| {
        let count = (NANOSECONDS * divisor + period / 2) / period;
        let usual = count > 0 && (divisor == 1 || count.is_multiple_of(1000));
        (usual && (NANOSECONDS * divisor / count).abs_diff(period) <= 1)
            .then(|| rate_of(count, divisor))?
    });
    exact.or_else(|| rate_of(NANOSECONDS, period))
}

fn audio(track: &Track) -> Stream {
    let mut stream = Stream::new(TrackKind::Audio, track.number);
    let rate = track
        .output_sample_rate
        .or(track.sample_rate)
        .unwrap_or(DEFAULT_SAMPLE_RATE);
    stream.audio.sample_rate = Some(rate.round() as u32).filter(|rate| *rate > 0);
    stream.audio.channels = narrow(track.channels.or(Some(1)));
    stream.bit_depth = narrow(track.bit_depth);
    stream
}

fn read_codec(track: &Track, stream: &mut Stream) -> Result<(), Fault> {
    let id = track.codec_id.as_str();
    let config = track
        .plain_private()
        .map(|private| private.up_to(0, LONGEST_CONFIG))
        .transpose()?
        .unwrap_or_default();
    stream.codec = CODECS
        .iter()
        .find(|(start, _)| id.starts_with(start))
        .map_or(Codec::Unknown, |(_, codec)| *codec);
    // A configuration that cannot be read only leaves the codec unnamed.
    match (id, config.first_chunk::<8>()) {
        (VFW, _) => drop(codec::read_bitmap_info(stream, Bytes::little(&config, 0))),
        ("A_MS/ACM", _) => drop(
            WaveFormat::read(Bytes::little(&config, 0))
                .map(|format| codec::apply_wave_format(stream, &format)),
        ),
        ("V_QUICKTIME", Some(&[.., a, b, c, d])) => codec::name_by_four_cc(stream, [a, b, c, d]),
        ("V_PRORES", _) => config
            .first_chunk()
            .into_iter()
            .for_each(|code| codec::name_by_four_cc(stream, *code)),
        ("V_UNCOMPRESSED", _) => {
            narrow(track.pixel_format)
                .into_iter()
                .for_each(|code| codec::name_by_four_cc(stream, code.to_be_bytes()));
        }
        ("A_PCM/INT/BIG", _) => stream.audio.byte_order = Some(Endian::Big),
        ("A_PCM/INT/LIT" | "A_PCM/FLOAT/IEEE", _) => stream.audio.byte_order = Some(Endian::Little),
        _ => codec::read_config(stream, &config),
    }
    // FFmpeg states the depth of its own buffers for these.
    if matches!(
        stream.codec,
        Codec::Aac | Codec::Ac3 | Codec::Eac3 | Codec::MpegAudio | Codec::Opus | Codec::Vorbis
    ) {
        stream.bit_depth = None;
    }
    stream.codec_id = Some(match &stream.codec_id {
        Some(inner) if id.contains("_MS/") => format!("{id} / {inner}"),
        _ => id.to_owned(),
    });
    if let Some((totals, mut frame)) = track.totals.zip(frame_prefix(track)?) {
        frame.extend_from_slice(&totals.first_frame.up_to(0, FRAME_HEAD)?);
        codec::read_frame(stream, &frame);
    }
    Ok(())
}

/// `tick` is in seconds.
fn apply_totals(track: &Track, totals: &Totals, tick: f64, stream: &mut Stream) {
    let stripped = track
        .encoding
        .frame_prefix()
        .map_or(0, |prefix| prefix.len());
    stream.size = Some(
        totals
            .bytes
            .saturating_add(stripped.saturating_mul(totals.frames)),
    );
    // From the first frame to the latest block, and the frames in that time.
    let (span, spanned) = (
        totals.latest.abs_diff(totals.earliest) as f64 * tick,
        (totals.frames - totals.latest_frames) as f64,
    );
    let stated = track
        .frame_duration
        .map(|period| period as f64 / NANOSECONDS as f64);
    let steady = stated.filter(|period| (span - spanned * period).abs() <= tick.max(period / 2.0));
    let period = steady.or((spanned > 0.0).then(|| span / spanned));
    let measured = period.and_then(|period| time(period * totals.frames as f64));
    if stream.kind == TrackKind::Video {
        stream.duration = measured.or(stream.duration);
        stream.picture.frame_count = Some(totals.frames);
        stream.picture.constant_frame_rate = stated.map(|_| steady.is_some());
        if steady.is_none() {
            stream.picture.frame_rate =
                period.and_then(|period| Rational::from_f64(period.recip()));
        }
    } else if let Some(block_align) = track.pcm_block_align() {
        (stream.audio.samples, stream.duration) =
            (stream.size.map(|size| size / block_align), None);
    } else {
        stream.duration = stream.duration.or(measured);
    }
}

fn time(seconds: f64) -> Option<Duration> {
    Duration::try_from_secs_f64(seconds)
        .ok()
        .filter(|time| !time.is_zero())
}

/// Reads `01:02:03.456`.
fn clock_time(text: &str) -> Option<Duration> {
    time(text.split(':').try_fold(0.0, |total, part| {
        Some(total * 60.0 + part.parse::<f64>().ok()?)
    })?)
}

/// Reads `01:02:03:04`, with a semicolon where frames are dropped.
fn timecode(text: &str) -> Option<Timecode> {
    let parts: Vec<u32> = text
        .split([':', ';'])
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    Timecode::new(parts.try_into().ok()?, text.contains(';'))
}
