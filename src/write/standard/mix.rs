//! MIX 2.0, the XML form of NISO Z39.87.

use super::{mix_camera, one_of, positive};
use crate::model::{ByteOrder, Element, Field, FitsOutput, Image, Rational};
use crate::write::xml::Vocabulary;

pub(super) const MIX: Vocabulary = Vocabulary {
    prefix: "mix",
    namespace: "http://www.loc.gov/mix/v20",
};

const CAPTURE_DEVICES: &[&str] = &[
    "transmission scanner",
    "reflection print scanner",
    "digital still camera",
    "still from video",
];
const ORIENTATIONS: &[&str] = &[
    "normal*",
    "normal, image flipped",
    "normal, rotated 180°",
    "normal, image flipped, rotated 180°",
    "normal, image flipped, rotated cw 90°",
    "normal, rotated ccw 90°",
    "normal, image flipped, rotated ccw 90°",
    "normal, rotated cw 90°",
    "unknown",
];
const SAMPLING_UNITS: &[&str] = &["no absolute unit of measurement", "in.", "cm"];
const EXTRA_SAMPLES: &[&str] = &[
    "unspecified data",
    "associated alpha data (with pre-multiplied color)",
    "unassociated alpha data",
    "range or depth data",
];
const GRAY_RESPONSE_UNITS: &[&str] = &[
    "Number represents tenths of a unit",
    "Number represents hundredths of a unit",
    "Number represents thousandths of a unit",
    "Number represents ten-thousandths of a unit",
    "Number represents hundred-thousandths of a unit",
];

pub(super) fn mix(report: &FitsOutput, image: &Image) -> Element {
    MIX.root(
        "mix",
        [
            object(report, image),
            basics(image),
            capture(report, image),
            assessment(image),
        ],
    )
}

pub(super) fn text(name: &str, field: &Field<String>) -> Option<Element> {
    MIX.value(name, field.value())
}

pub(super) fn fraction(name: &str, value: Option<&Rational>) -> Option<Element> {
    MIX.group(
        name,
        [
            MIX.value("numerator", Some(value?.numerator())),
            MIX.value("denominator", Some(value?.denominator())),
        ],
    )
}

fn object(report: &FitsOutput, image: &Image) -> Option<Element> {
    let identity = report.identity();
    let order = image.byte_order.value().map(|order| {
        if *order == ByteOrder::Big {
            "big endian"
        } else {
            "little endian"
        }
    });
    let facts = [
        MIX.value("fileSize", report.file_info.size.value()),
        MIX.group(
            "FormatDesignation",
            [
                MIX.value("formatName", Some(identity.mime_type())),
                text("formatVersion", identity.version()),
            ],
        ),
        MIX.group(
            "FormatRegistry",
            [
                MIX.value("formatRegistryName", identity.puid().and(Some("PRONOM"))),
                MIX.value("formatRegistryKey", identity.puid()),
            ],
        ),
        MIX.value("byteOrder", order),
        MIX.group(
            "Compression",
            [text("compressionScheme", &image.compression_scheme)],
        ),
    ];
    let fixities = report.checksums().map(|(algorithm, digest)| {
        MIX.group(
            "Fixity",
            [
                MIX.value("messageDigestAlgorithm", Some(algorithm.label())),
                MIX.value("messageDigest", Some(digest)),
            ],
        )
    });
    MIX.group(
        "BasicDigitalObjectInformation",
        facts.into_iter().chain(fixities),
    )
}

fn basics(image: &Image) -> Option<Element> {
    let profile = [
        text("iccProfileName", &image.icc_profile_name),
        text("iccProfileVersion", &image.icc_profile_version),
    ];
    let photometric = [
        text("colorSpace", &image.color_space),
        MIX.group("ColorProfile", [MIX.group("IccProfile", profile)]),
        ycbcr(image),
        reference_black_white(image),
    ];
    let characteristics = [
        MIX.value("imageWidth", positive(&image.image_width)),
        MIX.value("imageHeight", positive(&image.image_height)),
        MIX.group("PhotometricInterpretation", photometric),
    ];
    // MIX has tiles for JPEG 2000 alone, the only format with quality layers.
    let tiles = [
        MIX.value("tileWidth", positive(&image.tile_width)),
        MIX.value("tileHeight", positive(&image.tile_height)),
    ];
    let tiles = if image.quality_layers.value().is_some() {
        MIX.group("Tiles", tiles)
    } else {
        None
    };
    let encoding = [
        tiles,
        MIX.value("qualityLayers", positive(&image.quality_layers)),
        MIX.value("resolutionLevels", positive(&image.resolution_levels)),
    ];
    let special = MIX.group(
        "SpecialFormatCharacteristics",
        [MIX.group("JPEG2000", [MIX.group("EncodingOptions", encoding)])],
    );
    MIX.group(
        "BasicImageInformation",
        [
            MIX.group("BasicImageCharacteristics", characteristics),
            special,
        ],
    )
}

fn ycbcr(image: &Image) -> Option<Element> {
    let factor = |index: usize| {
        image
            .ycbcr_sub_sampling
            .value()?
            .get(index)
            .filter(|factor| matches!(factor, 1 | 2 | 4))
    };
    let coefficients = ["lumaRed", "lumaGreen", "lumaBlue"]
        .into_iter()
        .zip(image.ycbcr_coefficients.value().into_iter().flatten());
    MIX.group(
        "YCbCr",
        [
            MIX.group(
                "YCbCrSubSampling",
                [
                    MIX.value("yCbCrSubsampleHoriz", factor(0)),
                    MIX.value("yCbCrSubsampleVert", factor(1)),
                ],
            ),
            MIX.value(
                "yCbCrPositioning",
                image
                    .ycbcr_positioning
                    .value()
                    .filter(|position| matches!(position, 1 | 2)),
            ),
            MIX.group(
                "YCbCrCoefficients",
                coefficients.map(|(name, value)| fraction(name, Some(value))),
            ),
        ],
    )
}

fn reference_black_white(image: &Image) -> Option<Element> {
    let luma = image
        .color_space
        .value()
        .is_some_and(|space| space == "YCbCr");
    let pairs = image
        .reference_black_white
        .value()?
        .chunks_exact(2)
        .zip(if luma {
            ["Y", "Cb", "Cr"]
        } else {
            ["R", "G", "B"]
        });
    let component = |(pair, name): (&[Rational], &str)| {
        let name = MIX.value("componentPhotometricInterpretation", Some(name));
        MIX.group(
            "Component",
            [
                name,
                fraction("footroom", pair.first()),
                fraction("headroom", pair.last()),
            ],
        )
    };
    MIX.group("ReferenceBlackWhite", pairs.map(component))
}

fn capture(report: &FitsOutput, image: &Image) -> Option<Element> {
    let general = [
        MIX.value("dateTimeCreated", report.file_info.created.value()),
        text("imageProducer", &image.image_producer),
        MIX.value(
            "captureDevice",
            one_of(&image.capture_device, CAPTURE_DEVICES),
        ),
    ];
    let model = [
        text("scannerModelName", &image.scanner_model_name),
        text("scannerModelNumber", &image.scanner_model_number),
        text("scannerModelSerialNo", &image.scanner_model_serial_no),
    ];
    let software = [
        text("scanningSoftwareName", &image.scanning_software_name),
        text(
            "scanningSoftwareVersionNo",
            &image.scanning_software_version_no,
        ),
    ];
    let scanner = [
        text("scannerManufacturer", &image.scanner_manufacturer),
        MIX.group("ScannerModel", model),
        MIX.group("ScanningSystemSoftware", software),
    ];
    MIX.group(
        "ImageCaptureMetadata",
        [
            MIX.group("GeneralCaptureInformation", general),
            MIX.group("ScannerCapture", scanner),
            mix_camera::capture(image),
            MIX.value("orientation", one_of(&image.orientation, ORIENTATIONS)),
        ],
    )
}

fn assessment(image: &Image) -> Option<Element> {
    let spatial = [
        MIX.value(
            "samplingFrequencyUnit",
            one_of(&image.sampling_frequency_unit, SAMPLING_UNITS),
        ),
        fraction("xSamplingFrequency", image.x_sampling_frequency.value()),
        fraction("ySamplingFrequency", image.y_sampling_frequency.value()),
    ];
    let depths = image
        .bits_per_sample
        .value()
        .into_iter()
        .flatten()
        .filter(|bits| **bits > 0);
    // The report does not tell integers from floats, but no format has floats of under 16 bits.
    let unit = depths
        .clone()
        .max()
        .filter(|bits| **bits < 16)
        .map(|_| "integer");
    let bits = depths
        .map(|bits| MIX.value("bitsPerSampleValue", Some(bits)))
        .chain([MIX.value("bitsPerSampleUnit", unit)]);
    let white = [
        fraction("whitePointXValue", image.white_point_x.value()),
        fraction("whitePointYValue", image.white_point_y.value()),
    ];
    let primaries = [
        fraction(
            "primaryChromaticitiesRedX",
            image.primary_chromaticities_red_x.value(),
        ),
        fraction(
            "primaryChromaticitiesRedY",
            image.primary_chromaticities_red_y.value(),
        ),
        fraction(
            "primaryChromaticitiesGreenX",
            image.primary_chromaticities_green_x.value(),
        ),
        fraction(
            "primaryChromaticitiesGreenY",
            image.primary_chromaticities_green_y.value(),
        ),
        fraction(
            "primaryChromaticitiesBlueX",
            image.primary_chromaticities_blue_x.value(),
        ),
        fraction(
            "primaryChromaticitiesBlueY",
            image.primary_chromaticities_blue_y.value(),
        ),
    ];
    let encoding = [
        MIX.group("BitsPerSample", bits),
        MIX.value("samplesPerPixel", positive(&image.samples_per_pixel)),
        MIX.value("extraSamples", one_of(&image.extra_samples, EXTRA_SAMPLES)),
        MIX.group(
            "GrayResponse",
            [MIX.value(
                "grayResponseUnit",
                one_of(&image.gray_response_unit, GRAY_RESPONSE_UNITS),
            )],
        ),
        MIX.group("WhitePoint", white),
        MIX.group("PrimaryChromaticities", primaries),
    ];
    MIX.group(
        "ImageAssessmentMetadata",
        [
            MIX.group("SpatialMetrics", spatial),
            MIX.group("ImageColorEncoding", encoding),
        ],
    )
}
