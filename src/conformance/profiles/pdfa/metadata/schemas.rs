//! The predefined schemas: those of XMP 2004 for part 1, and of XMP 2005 for parts 2 and 3.

use std::ops::RangeInclusive;

use super::super::words::lists;
use crate::parse::xmp::ns;

const PAGED_TEXT: &str = "http://ns.adobe.com/xap/1.0/t/pg/";
const PHOTOSHOP: &str = "http://ns.adobe.com/photoshop/1.0/";
const EXIF: &str = "http://ns.adobe.com/exif/1.0/";
const MEDIA: &str = "http://ns.adobe.com/xmp/1.0/DynamicMedia/";

/// Each type, with the names that have it.
type Names = &'static [(&'static str, &'static str)];

const ALL: RangeInclusive<u8> = 1..=3;
const XMP_2004: RangeInclusive<u8> = 1..=1;
const XMP_2005: RangeInclusive<u8> = 2..=3;

/// The parts of ISO 19005, a namespace, and properties that it has in those parts.
#[rustfmt::skip]
static SCHEMAS: &[(RangeInclusive<u8>, &str, Names)] = &[
    (ALL, ns::PDFA_ID, &[("Integer", "part"), ("Text", "amd conformance")]),
    (XMP_2005, ns::PDFA_ID, &[("Text", "corr")]),
    (ALL, ns::DC, &[
        ("Text", "coverage identifier source"), ("MIMEType", "format"), ("Lang Alt", "description rights title"),
        ("bag Text", "contributor language publisher relation subject type"), ("seq Text", "creator"),
        ("seq Date", "date"),
    ]),
    (ALL, ns::XMP, &[
        ("Text", "BaseURL CreatorTool Nickname"), ("Date", "CreateDate MetadataDate ModifyDate"),
        ("bag Text", "Advisory Identifier"), ("alt Thumbnail", "Thumbnails"),
    ]),
    (XMP_2005, ns::XMP, &[("Text", "Label"), ("Real", "Rating")]),
    (ALL, "http://ns.adobe.com/xap/1.0/rights/", &[
        ("URL", "Certificate WebStatement"), ("Boolean", "Marked"), ("bag Text", "Owner"), ("Lang Alt", "UsageTerms"),
    ]),
    (ALL, "http://ns.adobe.com/xap/1.0/mm/", &[
        ("Text", "Manager ManagerVariant RenditionClass RenditionParams VersionID"), ("Integer", "SaveID"),
        ("URI", "DocumentID InstanceID LastURL ManageTo ManageUI"),
        ("ResourceRef", "DerivedFrom ManagedFrom RenditionOf"),
        ("seq ResourceEvent", "History"), ("seq Version", "Versions"),
    ]),
    (ALL, "http://ns.adobe.com/xap/1.0/bj/", &[("bag Job", "JobRef")]),
    (ALL, PAGED_TEXT, &[("Dimensions", "MaxPageSize"), ("Integer", "NPages")]),
    (XMP_2005, PAGED_TEXT, &[("bag Font", "Fonts"), ("seq Colorant", "Colorants"), ("seq Text", "PlateNames")]),
    (ALL, ns::PDF, &[("Text", "Keywords PDFVersion Producer")]),
    (ALL, PHOTOSHOP, &[
        ("Text", "AuthorsPosition CaptionWriter Category City Country Credit Headline Instructions Source State \
                  TransmissionReference"),
        ("Date", "DateCreated"), ("Integer", "Urgency"),
    ]),
    (XMP_2004, PHOTOSHOP, &[("Text", "SupplementalCategories")]),
    (XMP_2005, PHOTOSHOP, &[("bag Text", "SupplementalCategories")]),
    (ALL, "http://ns.adobe.com/tiff/1.0/", &[
        ("Integer", "Compression ImageLength ImageWidth Orientation PhotometricInterpretation PlanarConfiguration \
                     ResolutionUnit SamplesPerPixel YCbCrPositioning"),
        ("Text", "Artist Make Model Software"), ("Rational", "XResolution YResolution"), ("Date", "DateTime"),
        ("Lang Alt", "Copyright ImageDescription"), ("seq Integer", "BitsPerSample TransferFunction YCbCrSubSampling"),
        ("seq Rational", "PrimaryChromaticities ReferenceBlackWhite WhitePoint YCbCrCoefficients"),
    ]),
    (ALL, EXIF, &[
        ("Text", "ExifVersion FlashpixVersion GPSAreaInformation GPSDestBearingRef GPSDestDistanceRef \
                  GPSImgDirectionRef GPSMapDatum GPSProcessingMethod GPSSatellites GPSSpeedRef GPSStatus GPSTrackRef \
                  GPSVersionID ImageUniqueID RelatedSoundFile SpectralSensitivity"),
        ("Integer", "ColorSpace Contrast CustomRendered ExposureMode ExposureProgram FileSource FocalLengthIn35mmFilm \
                     FocalPlaneResolutionUnit GainControl GPSAltitudeRef GPSDifferential GPSMeasureMode LightSource \
                     MeteringMode PixelXDimension PixelYDimension Saturation SceneCaptureType SceneType SensingMethod \
                     Sharpness SubjectDistanceRange WhiteBalance"),
        ("Rational", "ApertureValue BrightnessValue CompressedBitsPerPixel DigitalZoomRatio ExposureBiasValue \
                      ExposureIndex ExposureTime FlashEnergy FNumber FocalLength FocalPlaneXResolution \
                      FocalPlaneYResolution GPSAltitude GPSDestBearing GPSDestDistance GPSDOP GPSImgDirection GPSSpeed \
                      GPSTrack MaxApertureValue ShutterSpeedValue SubjectDistance"),
        ("Date", "DateTimeDigitized DateTimeOriginal GPSTimeStamp"), ("Lang Alt", "UserComment"),
        ("GPSCoordinate", "GPSDestLatitude GPSDestLongitude GPSLatitude GPSLongitude"),
        ("seq Integer", "ComponentsConfiguration ISOSpeedRatings SubjectArea SubjectLocation"),
        ("OECF/SFR", "OECF SpatialFrequencyResponse"), ("Flash", "Flash"), ("CFAPattern", "CFAPattern"),
        ("DeviceSettings", "DeviceSettingDescription"),
    ]),
    (XMP_2004, EXIF, &[("Text", "MakerNote")]),
    (XMP_2005, "http://ns.adobe.com/exif/1.0/aux/", &[("Text", "Lens SerialNumber")]),
    (XMP_2005, "http://ns.adobe.com/camera-raw-settings/1.0/", &[
        ("Boolean", "AutoBrightness AutoContrast AutoExposure AutoShadows HasCrop HasSettings"),
        ("Integer", "BlueHue BlueSaturation Brightness ChromaticAberrationB ChromaticAberrationR ColorNoiseReduction \
                     Contrast CropUnits GreenHue GreenSaturation LuminanceSmoothing RedHue RedSaturation Saturation \
                     Shadows ShadowTint Sharpness Temperature Tint VignetteAmount VignetteMidpoint"),
        ("Real", "CropAngle CropBottom CropHeight CropLeft CropRight CropTop CropWidth Exposure"),
        ("Text", "CameraProfile RawFileName ToneCurveName Version WhiteBalance"), ("seq Text", "ToneCurve"),
    ]),
    (XMP_2005, MEDIA, &[
        ("Text", "album altTapeName artist audioChannelType audioCompressor audioSampleType composer \
                  copyright engineer \
                  genre instrument key logComment pullDown scaleType scene shotLocation shotName speakerPlacement \
                  stretchMode tapeName timeSignature videoAlphaMode videoColorSpace videoCompressor videoFieldOrder \
                  videoFrameRate videoPixelDepth"),
        ("URI", "absPeakAudioFilePath relativePeakAudioFilePath"), ("Boolean", "loop videoAlphaUnityIsTransparent"),
        ("Integer", "audioSampleRate trackNumber"), ("Real", "numberOfBeats tempo"),
        ("Rational", "fileDataRate videoPixelAspectRatio"),
        ("Date", "audioModDate metadataModDate releaseDate shotDate videoModDate"),
        ("Time", "duration introTime outCue relativeTimestamp"), ("Timecode", "altTimecode startTimecode"),
        ("ProjectLink", "projectRef"), ("Dimensions", "videoFrameSize"), ("Colorant", "videoAlphaPremultipleColor"),
        ("seq Marker", "markers"), ("bag Media", "contributedMedia"), ("timeScaleStretch", "timeScaleParams"),
        ("resampleStretch", "resampleParams"), ("beatSpliceStretch", "beatSpliceParams"),
    ]),
];

pub(super) struct Structure {
    /// The first part of ISO 19005 that has it.
    pub since: u8,
    pub name: &'static str,
    pub namespace: &'static str,
    pub fields: Names,
}

const fn structure(
    since: u8,
    name: &'static str,
    namespace: &'static str,
    fields: Names,
) -> Structure {
    Structure {
        since,
        name,
        namespace,
        fields,
    }
}

#[rustfmt::skip]
pub(super) static STRUCTURES: &[Structure] = &[
    structure(1, "Dimensions", "http://ns.adobe.com/xap/1.0/sType/Dimensions#", &[("Real", "w h"), ("Text", "unit")]),
    structure(1, "Thumbnail", "http://ns.adobe.com/xap/1.0/g/img/", &[
        ("Integer", "height width"), ("Text", "format image"),
    ]),
    structure(1, "ResourceEvent", "http://ns.adobe.com/xap/1.0/sType/ResourceEvent#", &[
        ("Text", "action instanceID parameters softwareAgent"), ("Date", "when"),
    ]),
    structure(1, "ResourceRef", "http://ns.adobe.com/xap/1.0/sType/ResourceRef#", &[
        ("Text", "documentID instanceID manager managerVariant manageTo manageUI renditionClass \
                  renditionParams versionID"),
    ]),
    structure(1, "Version", "http://ns.adobe.com/xap/1.0/sType/Version#", &[
        ("Text", "comments modifier version"), ("ResourceEvent", "event"), ("Date", "modifyDate"),
    ]),
    structure(1, "Job", "http://ns.adobe.com/xap/1.0/sType/Job#", &[("Text", "id name url")]),
    structure(1, "Flash", EXIF, &[("Boolean", "Fired Function RedEyeMode"), ("Integer", "Mode Return")]),
    structure(1, "OECF/SFR", EXIF, &[("Integer", "Columns Rows"), ("seq Text", "Names"), ("seq Rational", "Values")]),
    structure(1, "CFAPattern", EXIF, &[("Integer", "Columns Rows"), ("seq Integer", "Values")]),
    structure(1, "DeviceSettings", EXIF, &[("Integer", "Columns Rows"), ("seq Text", "Settings")]),
    structure(2, "Colorant", "http://ns.adobe.com/xap/1.0/g/", &[
        ("Text", "mode swatchName type"), ("Real", "black cyan L magenta yellow"), ("Integer", "A B blue green red"),
    ]),
    structure(2, "Font", "http://ns.adobe.com/xap/1.0/sType/Font#", &[
        ("Text", "fontFace fontFamily fontFileName fontName fontType versionString"), ("Boolean", "composite"),
        ("seq Text", "childFontFiles"),
    ]),
    structure(2, "beatSpliceStretch", MEDIA, &[
        ("Boolean", "useFileBeatsMarker"), ("Real", "riseInDecibel"), ("Time", "riseInTimeDuration"),
    ]),
    // Editions of XMP disagree on whether a marker's times are structures or counts of frames.
    structure(2, "Marker", MEDIA, &[("Any", "duration startTime"), ("Text", "comment location name target type")]),
    structure(2, "Media", MEDIA, &[
        ("Text", "path track webStatement"), ("Time", "duration startTime"), ("Boolean", "managed"),
    ]),
    structure(2, "ProjectLink", MEDIA, &[("Text", "path type")]),
    structure(2, "resampleStretch", MEDIA, &[("Text", "quality")]),
    structure(2, "Time", MEDIA, &[("Integer", "value"), ("Rational", "scale")]),
    structure(2, "Timecode", MEDIA, &[("Text", "timeFormat timeValue")]),
    structure(2, "timeScaleStretch", MEDIA, &[("Text", "quality"), ("Real", "frameOverlappingPercentage frameSize")]),
];

pub(super) fn type_in(names: Names, name: &str) -> Option<&'static str> {
    names
        .iter()
        .find(|(_, names)| lists(names, name.as_bytes()))
        .map(|(kind, _)| *kind)
}

pub(super) fn property_type(part: u8, namespace: &str, name: &str) -> Option<&'static str> {
    let mut schemas = SCHEMAS
        .iter()
        .filter(|(parts, uri, _)| parts.contains(&part) && *uri == namespace);
    schemas.find_map(|(_, _, names)| type_in(names, name))
}
