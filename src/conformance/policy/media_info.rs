//! MediaInfo's common field names, with its units and spellings, from our report.

use super::track::{AUDIO, GENERAL, IMAGE, Track, UNMEASURED, VIDEO, number, value};
use crate::conformance::render::leaf;
use crate::formats::{self, Format};
use crate::model::{Element, FitsOutput, TrackKind, Unreported};
use crate::parse::video::ffv1;
use crate::parse::video::matroska::{self, ElementName};
use crate::source::{Limits, Scan, Source};

type Convert = fn(&str) -> Option<String>;

const STREAMS: &[&str] = &[VIDEO, AUDIO];

/// A name, the track types that have it, the report's fields that can give it, and how their text is converted.
const RENAMED: &[(&str, &[&str], &[&str], Convert)] = &[
    ("FileSize", &[GENERAL], &["size"], same),
    ("FileExtension", &[GENERAL], &["filename"], |name| {
        Some(name.rsplit_once('.')?.1.to_owned())
    }),
    ("Format_Profile", &[GENERAL], &["formatProfile"], same),
    (
        "Encoded_Application",
        &[GENERAL],
        &["creatingApplicationName"],
        same,
    ),
    ("OverallBitRate", &[GENERAL], &["bitRate"], same),
    ("Duration", &[GENERAL, VIDEO, AUDIO], &["duration"], seconds),
    ("FrameRate", &[GENERAL, VIDEO], &["frameRate"], same),
    ("ID", STREAMS, &["id"], same),
    ("CodecID", STREAMS, &["codecId"], same),
    ("BitRate", STREAMS, &["bitRate"], same),
    ("BitRate_Mode", STREAMS, &["bitRateMode"], |mode| {
        Some(if mode == "Constant" { "CBR" } else { "VBR" }.into())
    }),
    (
        "BitDepth",
        &[VIDEO, AUDIO, IMAGE],
        &["bitDepth", "bitsPerSample"],
        first_word,
    ),
    ("StreamSize", STREAMS, &["trackSize"], same),
    ("Compression_Mode", STREAMS, &["compression"], |mode| {
        mode.starts_with("Loss").then(|| mode.into())
    }),
    (
        "Width",
        &[VIDEO, IMAGE],
        &["width", "imageWidth"],
        first_word,
    ),
    (
        "Height",
        &[VIDEO, IMAGE],
        &["height", "imageHeight"],
        first_word,
    ),
    ("Format", &[VIDEO], &["codecName"], same),
    ("Format_Profile", &[VIDEO], &["codecVersion"], |text| {
        Some(
            text.split('@')
                .next()
                .filter(|profile| number(profile).is_none())?
                .into(),
        )
    }),
    ("Format_Level", &[VIDEO], &["codecVersion"], level),
    ("FrameRate_Mode", &[VIDEO], &["frameRateMode"], |mode| {
        Some(if mode == "Constant" { "CFR" } else { "VFR" }.into())
    }),
    ("FrameCount", &[VIDEO], &["frameCount"], same),
    ("ScanType", &[VIDEO], &["scanningFormat"], same),
    ("ScanOrder", &[VIDEO], &["scanningOrder"], same),
    ("ChromaSubsampling", &[VIDEO], &["chromaSubsampling"], same),
    ("ColorSpace", &[VIDEO], &["colorspace"], same),
    ("Standard", &[VIDEO], &["broadcastStandard"], same),
    ("Format", &[AUDIO], &["audioDataEncoding"], sound_format),
    ("Channels", &[AUDIO], &["channels"], same),
    ("ChannelPositions", &[AUDIO], &["soundField"], same),
    (
        "SamplingRate",
        &[AUDIO],
        &["samplingRate", "sampleRate"],
        same,
    ),
    ("SamplingCount", &[AUDIO], &["numSamples"], same),
    (
        "Format_Settings_Endianness",
        &[AUDIO, IMAGE],
        &["byteOrder"],
        |order| {
            Some(
                if order.starts_with(['b', 'B']) {
                    "Big"
                } else {
                    "Little"
                }
                .into(),
            )
        },
    ),
];

/// Where the report lacks one of these, that says nothing of the file.
const NOT_ALWAYS_MEASURED: [&str; 10] = [
    "ID",
    "CodecID",
    "BitRate",
    "BitRate_Mode",
    "StreamSize",
    "Compression_Mode",
    "Format_Profile",
    "Format_Level",
    "FrameRate_Mode",
    "ChannelPositions",
];

/// The names that the functions below work out.
const DERIVED: [(&str, &[&str]); 4] = [
    (
        GENERAL,
        &[
            "Format",
            VERSION,
            "VideoCount",
            "AudioCount",
            "ImageCount",
            "UniqueID",
            ERROR_DETECTION,
        ],
    ),
    (
        VIDEO,
        &[
            VERSION,
            DISPLAY_ASPECT,
            PIXEL_ASPECT,
            GOP,
            ERROR_DETECTION,
            SLICES,
            MAXIMUM_RATE,
        ],
    ),
    (AUDIO, &[MAXIMUM_RATE]),
    (IMAGE, &["Format", "ColorSpace"]),
];
const ERROR_DETECTION: &str = "extra/ErrorDetectionType";
const SLICES: &str = "extra/MaxSlicesCount";
const VERSION: &str = "Format_Version";
const GOP: &str = "Format_Settings_GOP";
const DISPLAY_ASPECT: &str = "DisplayAspectRatio";
const PIXEL_ASPECT: &str = "PixelAspectRatio";
const MAXIMUM_RATE: &str = "BitRate_Maximum";

/// MediaInfo's name for each format, and for its cases, where that is not ours. The first that fits counts.
static FORMAT_NAMES: [(&Format, &str); 20] = [
    (&formats::TIFF, "TIFF"),
    (&formats::JPEG, "JPEG"),
    (&formats::JPEG_2000, "JPEG 2000"),
    (&formats::PNG, "PNG"),
    (&formats::GIF, "GIF"),
    (&formats::BMP, "Bitmap"),
    (&formats::DPX, "DPX"),
    (&formats::PSD, "PSD"),
    (&formats::PDF, "PDF"),
    (&formats::WAV, "Wave"),
    (&formats::AIFF, "AIFF"),
    (&formats::FLAC, "FLAC"),
    (&formats::MP3, "MPEG Audio"),
    (&formats::OGG, "Ogg"),
    (&formats::MP4, "MPEG-4"),
    (&formats::QUICKTIME, "MPEG-4"),
    (&formats::AVI, "AVI"),
    (&formats::MXF, "MXF"),
    (&formats::DV, "DV"),
    (&formats::ASF, "Windows Media"),
];

pub(super) fn names(track_type: &str) -> impl Iterator<Item = &'static str> {
    let renamed = RENAMED
        .iter()
        .filter(move |row| row.1.contains(&track_type))
        .map(|row| row.0);
    renamed.chain(
        DERIVED
            .iter()
            .filter(move |row| row.0 == track_type)
            .flat_map(|row| row.1.iter().copied()),
    )
}

fn same(text: &str) -> Option<String> {
    Some(text.to_owned())
}

fn first_word(text: &str) -> Option<String> {
    text.split(' ').next().map(str::to_owned)
}

/// The audio genre has seconds with their unit, and the others bare milliseconds.
fn seconds(text: &str) -> Option<String> {
    Some(format!(
        "{:.3}",
        number(text)? / if text.ends_with(" s") { 1.0 } else { 1000.0 }
    ))
}

/// `High@L4.1` is level 4.1, but `Main@Low` is level Low.
fn level(profile: &str) -> Option<String> {
    let level = profile.split('@').nth(1)?;
    same(
        level
            .strip_prefix('L')
            .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
            .unwrap_or(level),
    )
}

fn sound_format(encoding: &str) -> Option<String> {
    let families = [
        ("ADPCM", "ADPCM"),
        ("PCM", "PCM"),
        ("AAC", "AAC"),
        ("MPEG", "MPEG Audio"),
    ];
    Some(
        families
            .iter()
            .find(|(part, _)| encoding.contains(part))
            .map_or(encoding, |(_, name)| name)
            .to_owned(),
    )
}

pub(super) fn add_names(
    tracks: &mut [Track],
    output: &FitsOutput,
    source: Source,
    limits: &Limits,
) {
    tracks.iter_mut().for_each(rename);
    let format = Format::named(output.identity().format());
    let is_a = |general| format.is_some_and(|format| format.is_a(general));
    let name = FORMAT_NAMES
        .iter()
        .find(|(general, _)| is_a(general))
        .map_or(output.identity().format(), |row| row.1);
    // MediaInfo takes Blu-ray's transport stream for a format of its own.
    let name = if tracks
        .iter()
        .any(|track| track.first("formatProfile") == Some("BDAV"))
    {
        "BDAV"
    } else {
        name
    };
    let mut general = vec![leaf("Format", name)];
    for (field, kind) in [
        ("VideoCount", VIDEO),
        ("AudioCount", AUDIO),
        ("ImageCount", IMAGE),
    ] {
        // MediaInfo leaves out a count of none.
        let count = tracks.iter().filter(|track| track.kind == kind).count();
        general.extend((count > 0).then(|| leaf(field, count)));
    }
    if let Some(duration) = output.audio().and_then(|audio| audio.duration.value()) {
        let seconds = duration.as_secs_f64();
        general.push(leaf("Duration", format!("{seconds:.3}")));
        general.extend((seconds > 0.0).then(|| {
            leaf(
                "OverallBitRate",
                (source.len() as f64 * 8.0 / seconds).round(),
            )
        }));
    }
    general.extend(match output.identity().version().value() {
        _ if is_a(&formats::MATROSKA) => segment(source, limits),
        Some(version) if output.identity().format() == formats::PDF.name => {
            vec![leaf(VERSION, version)]
        }
        _ => unmeasured(&["UniqueID", VERSION]),
    });
    let mut pictures = output
        .video()
        .into_iter()
        .flat_map(|video| video.tracks.values())
        .filter(|stream| stream.kind == TrackKind::Video);
    for track in tracks {
        let derived = match track.kind {
            GENERAL => std::mem::take(&mut general),
            VIDEO => pictures
                .next()
                .map_or(Vec::new(), |stream| picture(track, &stream.unreported)),
            AUDIO => audio(track, name),
            IMAGE => image(track, name),
            _ => Vec::new(),
        };
        track
            .fields
            .retain(|old| derived.iter().all(|new| new.name() != old.name()));
        track.fields.extend(derived);
    }
}

fn rename(track: &mut Track) {
    for (name, _, sources, convert) in RENAMED.iter().filter(|row| row.1.contains(&track.kind)) {
        let renamed = |field: &Element| {
            Some(leaf(name, convert(value(field))?).optional("status", field.get("status")))
        };
        let found = Vec::from_iter(
            track
                .fields
                .iter()
                .filter(|field| sources.contains(&field.name()))
                .filter_map(renamed),
        );
        let is_lacking = found.is_empty() && NOT_ALWAYS_MEASURED.contains(name);
        track.fields.extend(if is_lacking {
            unmeasured(&[name])
        } else {
            found
        });
    }
}

fn unmeasured(names: &[&'static str]) -> Vec<Element> {
    names
        .iter()
        .map(|name| Element::new(*name).attribute(UNMEASURED, true))
        .collect()
}

fn picture(track: &Track, unreported: &Unreported) -> Vec<Element> {
    let mut fields = unmeasured(&[MAXIMUM_RATE]);
    let size = |name| number(track.first(name)?);
    if let (Some(display), Some(width), Some(height)) =
        (unreported.display_aspect, size("Width"), size("Height"))
    {
        fields.push(leaf(DISPLAY_ASPECT, format!("{display:.3}")));
        fields.push(leaf(
            PIXEL_ASPECT,
            format!("{:.3}", display * height / width),
        ));
    }
    match track.first("codecVersion") {
        Some(version) if track.first("Format") == Some("FFV1") => {
            fields.push(leaf(VERSION, version))
        }
        _ => fields.extend(unmeasured(&[VERSION])),
    }
    let parameters = ffv1::Parameters::from_record(&unreported.ffv1_record, 0).ok();
    let is_intra = parameters
        .as_ref()
        .is_some_and(|parameters| parameters.intra);
    fields.extend(if is_intra {
        vec![leaf(GOP, "N=1")]
    } else {
        unmeasured(&[GOP])
    });
    if let Some(parameters) = parameters {
        fields.push(leaf(
            SLICES,
            parameters.raster.0.saturating_mul(parameters.raster.1),
        ));
        fields.extend(
            parameters
                .slice_crcs
                .then(|| leaf(ERROR_DETECTION, "Per slice")),
        );
    }
    fields
}

fn audio(track: &Track, file_format: &str) -> Vec<Element> {
    let mut fields = track
        .first("maxBitRate")
        .map_or(unmeasured(&[MAXIMUM_RATE]), |rate| {
            vec![leaf(MAXIMUM_RATE, rate)]
        });
    fields.extend(
        ["FLAC", "MPEG Audio"]
            .contains(&file_format)
            .then(|| leaf("Format", file_format)),
    );
    fields
}

fn image(track: &Track, file_format: &str) -> Vec<Element> {
    // MediaInfo names a TIFF's picture after its compression.
    let format = match track.first("compressionScheme") {
        _ if file_format != "TIFF" => file_format,
        Some("Uncompressed") => "Raw",
        scheme => scheme.unwrap_or(file_format),
    };
    let space = match (track.first("colorSpace"), track.first("samplesPerPixel")) {
        (Some("RGB"), Some("3")) => Some("RGB"),
        (Some("RGB"), Some("4")) => Some("RGBA"),
        (Some("YCbCr"), _) => Some("YUV"),
        (Some("BlackIsZero" | "WhiteIsZero"), Some("1")) => Some("Y"),
        (Some("CMYK"), _) => Some("CMYK"),
        _ => None,
    };
    [
        vec![leaf("Format", format)],
        space.map_or(unmeasured(&["ColorSpace"]), |space| {
            vec![leaf("ColorSpace", space)]
        }),
    ]
    .concat()
}

/// What a Matroska file says of itself before its first block.
fn segment(source: Source, limits: &Limits) -> Vec<Element> {
    let (mut parser, mut scan) = (
        matroska::Parser::new(source, ffv1::Depth::Slices),
        Scan::new(limits, false, source.len()),
    );
    let (mut identifier, mut has_crc) = (None, false);
    while let Ok(Some(event)) = parser.next(&mut scan)
        && parser.block.is_none()
    {
        let element = event.element();
        if element.is(ElementName::SegmentUUID) {
            identifier = element.body.array(0).ok().map(u128::from_be_bytes);
        }
        has_crc |= element.is(ElementName::Crc32) && parser.path().count() == 2;
    }
    let version = leaf(VERSION, parser.document.header.matroska_version());
    let optional = [
        identifier.map(|identifier| leaf("UniqueID", identifier)),
        has_crc.then(|| leaf(ERROR_DETECTION, "Per level 1")),
    ];
    optional.into_iter().flatten().chain([version]).collect()
}
