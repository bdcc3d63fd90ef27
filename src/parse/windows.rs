//! The numbers by which Microsoft's formats name character sets, languages and times.

use encoding_rs::{self as rs, Encoding};

use crate::model::DateTime;

pub(crate) const MAC_ROMAN: u16 = 10000;
pub(crate) const WESTERN: u16 = 1252;

/// An unknown code page is read as Western, which keeps its ASCII.
pub(crate) fn encoding(code_page: u16) -> &'static Encoding {
    match code_page {
        866 => rs::IBM866,
        932 | 10001 => rs::SHIFT_JIS,
        936 | 10008 | 54936 => rs::GB18030,
        949 | 10003 => rs::EUC_KR,
        950 | 10002 => rs::BIG5,
        1200 => rs::UTF_16LE,
        MAC_ROMAN | 32768 => rs::MACINTOSH,
        10007 => rs::X_MAC_CYRILLIC,
        20866 => rs::KOI8_R,
        65001 => rs::UTF_8,
        28592..=28605 => labelled(format!("iso-8859-{}", code_page - 28590)),
        _ => labelled(format!("windows-{code_page}")),
    }
}

fn labelled(label: String) -> &'static Encoding {
    Encoding::for_label(label.as_bytes()).unwrap_or(rs::WINDOWS_1252)
}

/// The code page of a font's character set, where it has one of its own.
pub(crate) fn charset_code_page(charset: i32) -> Option<u16> {
    const CHARSETS: [(i32, u16); 14] = [
        (77, MAC_ROMAN),
        (78, 932),
        (128, 932),
        (129, 949),
        (134, 936),
        (136, 950),
        (161, 1253),
        (162, 1254),
        (163, 1258),
        (177, 1255),
        (178, 1256),
        (186, 1257),
        (204, 1251),
        (238, 1250),
    ];
    CHARSETS
        .iter()
        .find(|(listed, _)| *listed == charset)
        .map(|(_, code_page)| *code_page)
}

/// The BCP 47 tag of a language identifier ([MS-LCID]); without the region where that is not listed
/// here.
pub(crate) fn language(id: u16) -> Option<&'static str> {
    const PRIMARY_BITS: u16 = 0x3FF;
    /// By the primary identifier, from 1.
    const LANGUAGES: &str = "ar bg ca zh cs da de el en es fi fr he hu is it ja ko nl no pl pt rm ro ru hr sk sq sv th \
        tr ur id uk be sl et lv lt tg fa vi hy az eu hsb mk st ts tn ve xh zu af ka fo hi mt se ga yi ms kk ky sw tk uz \
        tt bn pa gu or ta te kn ml as mr sa mn bo cy km lo my gl";
    const REGIONAL: [(u16, &str); 30] = [
        (0x0404, "zh-TW"),
        (0x0407, "de-DE"),
        (0x0409, "en-US"),
        (0x040A, "es-ES"),
        (0x040C, "fr-FR"),
        (0x0410, "it-IT"),
        (0x0413, "nl-NL"),
        (0x0414, "nb-NO"),
        (0x0416, "pt-BR"),
        (0x0804, "zh-CN"),
        (0x0807, "de-CH"),
        (0x0809, "en-GB"),
        (0x080A, "es-MX"),
        (0x080C, "fr-BE"),
        (0x0813, "nl-BE"),
        (0x0814, "nn-NO"),
        (0x0816, "pt-PT"),
        (0x081A, "sr-Latn"),
        (0x0C07, "de-AT"),
        (0x0C09, "en-AU"),
        (0x0C0A, "es-ES"),
        (0x0C0C, "fr-CA"),
        (0x0C1A, "sr-Cyrl"),
        (0x1009, "en-CA"),
        (0x100C, "fr-CH"),
        (0x1409, "en-NZ"),
        (0x141A, "bs"),
        (0x1809, "en-IE"),
        (0x241A, "sr-Latn"),
        (0x281A, "sr-Cyrl"),
    ];
    let regional = REGIONAL
        .iter()
        .find(|(listed, _)| *listed == id)
        .map(|(_, tag)| *tag);
    regional.or_else(|| {
        LANGUAGES
            .split(' ')
            .nth(usize::from(id & PRIMARY_BITS).checked_sub(1)?)
    })
}

/// A FILETIME: tenths of microseconds since 1601, in UTC. Writers put zero or a duration where they
/// have no date.
pub(crate) fn file_time(ticks: u64) -> Option<DateTime> {
    const TICKS_PER_SECOND: u64 = 10_000_000;
    const SECONDS_BEFORE_1970: u64 = 11_644_473_600;
    let seconds = (ticks / TICKS_PER_SECOND)
        .checked_sub(SECONDS_BEFORE_1970)
        .filter(|seconds| *seconds > 0)?;
    DateTime::from_unix_seconds(seconds as i64)
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_languages() {
        let tags = [0x0809, 0x2009, 0x0419, 0x0439, 0x0452, 0x0456, 0x0400].map(super::language);
        assert_eq!(
            tags,
            [
                Some("en-GB"),
                Some("en"),
                Some("ru"),
                Some("hi"),
                Some("cy"),
                Some("gl"),
                None
            ]
        );
    }
}
