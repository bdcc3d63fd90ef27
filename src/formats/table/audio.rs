//! Audio.

use super::*;

formats! {
    WAV "Waveform Audio" "audio/x-wave" "wav wave bwf" in RIFF;
    RF64 "WAVE RF64" "audio/x-wave" "rf64" in WAV;
    AIFF "Audio Interchange File Format" "audio/x-aiff" "aif aiff aifc" in IFF;
    FLAC "Free Lossless Audio Codec" "audio/x-flac" "flac";
    MP3 "MPEG 1/2 Audio Layer 3" "audio/mpeg" "mp3";
    MP2 "MPEG Audio Stream Layer II" "audio/mpeg" "mp2 mpa mpw";
    MP1 "MPEG 1/2 Audio Layer I" "audio/mpeg" "mp1";
    ADTS "Audio Data Transport Stream" "audio/aac" "aac adts";
    M4A "MPEG-4 Audio" "audio/mp4" "m4a m4b m4p m4r" in MP4;
    OGG "Ogg" "application/ogg" "ogg ogx";
    VORBIS "Ogg Vorbis" "audio/ogg" "oga" in OGG;
    OPUS "Ogg Opus" "audio/ogg" "opus oga" in OGG;
    OGG_FLAC "Ogg FLAC" "audio/ogg" "oga" in OGG;
    SPEEX "Ogg Speex Codec Multimedia File" "audio/ogg" "spx" in OGG;
    AU "NeXT/Sun sound" "audio/basic" "au snd";
    CAF "Apple Core Audio Format" "audio/x-caf" "caf";
    AMR "Adaptive Multi-Rate Audio" "audio/amr" "amr";
    AMR_WB "Adaptive Multi-Rate Wideband Audio" "audio/amr-wb" "awb amr";
    AC3 "Dolby Digital AC-3" "audio/ac3" "ac3";
    EAC3 "Dolby Digital Plus E-AC-3" "audio/eac3" "eac3 ec3 ac3";
    WAVPACK "WavPack" "audio/x-wavpack" "wv wvc";
    MONKEYS_AUDIO "Monkey's Audio File" "audio/x-ape" "ape";
    MUSEPACK "Musepack" "audio/x-musepack" "mpc mp+";
    TRUE_AUDIO "True Audio" "audio/tta" "tta";
    DSF "Direct Stream Digital Stream File" "audio/x-dsf" "dsf";
    DSDIFF "Direct Stream Digital Interchange File Format" "audio/x-dff" "dff";
    ID3 "ID3 Tag" "application/x-id3" "id3";
    WMA "Windows Media Audio" "audio/x-ms-wma" "wma" in ASF;
}

#[rustfmt::skip]
pub(super) static NAMES: &[Name] = &[
    ("Waveform Audio (*", &WAV),
    ("Broadcast WAVE", &WAV),
    ("Exchangeable Image File Format (Audio)", &WAV),
    ("RF64*", &RF64),
    ("Audio Interchange File Format (compressed)", &AIFF),
    ("FLAC (Free Lossless Audio Codec)", &FLAC),
    ("M4A Audio", &M4A),
    ("Apple Lossless Audio Codec", &M4A),
    ("Ogg Multimedia Container", &OGG),
    ("Ogg Vorbis*", &VORBIS),
    ("Ogg Opus*", &OPUS),
    ("Ogg FLAC*", &OGG_FLAC),
];

#[rustfmt::skip]
pub(super) static PUIDS: &[Puids] = &[
    (&WAV, &[("", "fmt/6")]),
    (&MP3, &[("", "fmt/134")]),
    (&ADTS, &[("", "fmt/1812")]),
    (&AU, &[("", "x-fmt/139")]),
    (&AC3, &[("", "fmt/735")]),
    (&MONKEYS_AUDIO, &[("", "fmt/1086")]),
];
