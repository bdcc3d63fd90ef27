//! Video.

use super::*;

formats! {
    THEORA "Ogg Theora Video" "video/ogg" "ogv" in OGG;
    MP4 "MPEG-4" "video/mp4" "mp4 m4v mpeg4 ismv f4v 3gp 3g2";
    THREE_GPP "3GPP Audio/Video File" "video/3gpp" "3gp 3gpp" in MP4;
    THREE_GPP_AUDIO "3GPP Audio" "audio/3gpp" "3ga" in THREE_GPP;
    THREE_GPP2 "3GPP2 Audio/Video File" "video/3gpp2" "3g2 3gp2 3gpp2" in MP4;
    THREE_GPP2_AUDIO "3GPP2 Audio" "audio/3gpp2" "" in THREE_GPP2;
    MJ2 "Motion JPEG 2000" "video/mj2" "mj2 mjp2" in MP4;
    QUICKTIME "Quicktime" "video/quicktime" "mov qt";
    MATROSKA "Matroska" "video/x-matroska" "mkv mka mks mk3d";
    WEBM "WebM" "video/webm" "webm" in MATROSKA;
    AVI "Audio/Video Interleaved Format" "video/x-msvideo" "avi divx" in RIFF;
    MXF "Material Exchange Format (MXF)" "application/mxf" "mxf";
    MPEG_PS "MPEG-PS" "video/mpeg" "mpg mpeg vob m2p mod";
    MPEG_TS "MPEG-TS" "video/mp2t" "ts m2t m2ts mts mpg mpeg";
    MPEG_1_VIDEO "MPEG-1 Elementary Stream" "video/mpeg" "m1v mpv mpg mpeg";
    MPEG_2_VIDEO "MPEG-2 Elementary Stream" "video/mpeg" "m2v mpv mpg mpeg";
    MPEG_4_VIDEO "MPEG-4 Visual Elementary Stream" "video/MP4V-ES" "m4v cmp";
    AVC_VIDEO "H.264 Elementary Stream" "video/H264" "h264 264 avc";
    HEVC_VIDEO "HEVC Elementary Stream" "video/H265" "h265 265 hevc";
    FLV "Flash Video (FLV)" "video/x-flv" "flv";
    DV "Digital Video" "video/x-dv" "dv dif";
    ASF "Microsoft ASF" "video/x-ms-asf" "asf";
    WMV "Windows Media Video" "video/x-ms-wmv" "wmv" in ASF;
}

#[rustfmt::skip]
pub(super) static NAMES: &[Name] = &[
    ("MPEG-4 Media File", &MP4),
    ("Material Exchange Format", &MXF),
    ("MPEG-1 Program Stream", &MPEG_PS),
    ("MPEG-2 Program Stream", &MPEG_PS),
    ("MPEG-2 Transport Stream", &MPEG_TS),
    ("Macromedia FLV", &FLV),
    ("Advanced Systems Format", &ASF),
    ("Windows Media Video (*", &WMV),
];

#[rustfmt::skip]
pub(super) static PUIDS: &[Puids] = &[
    (&AVI, &[("", "fmt/5")]),
    (&MP4, &[("", "fmt/199")]),
    (&QUICKTIME, &[("", "x-fmt/384")]),
    // PRONOM's own row for Windows Media Video is for the WMV codecs; with another, the file is just ASF.
    (&WMV, &[("", "fmt/131")]),
    (&MPEG_1_VIDEO, &[("", "fmt/649")]),
    (&MPEG_2_VIDEO, &[("", "fmt/640")]),
    (&FLV, &[("", "x-fmt/382")]),
    (&DV, &[("", "x-fmt/152")]),
];
