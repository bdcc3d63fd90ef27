//! AAC (ISO/IEC 14496-3): its configuration, its raw frames, and the ADTS stream that wraps them.

pub(crate) mod adts;
mod block;
mod config;

pub(crate) use config::{Config, object_type};

use crate::source::{Scan, codes};

codes! {
    CONFIGURATION: Malformed(Lost) "aac.configuration" "The settings that an AAC decoder needs are cut short or impossible, so the audio cannot be played.";
    BLOCK: Malformed(Lost) "aac.frame-data" "The coded audio in an AAC frame breaks the rules of AAC.";
}

/// Reads an `AudioSpecificConfig`, and reports one that no decoder can use.
///
/// `None` also where `bytes` is empty: the container has then left it out.
pub(crate) fn check_config(bytes: &[u8], offset: u64, scan: &mut Scan) -> Option<Config> {
    if bytes.is_empty() {
        return None;
    }
    scan.keep(Config::parse(bytes).map_err(|why| {
        CONFIGURATION.at(
            offset,
            format!("The AAC configuration cannot be used: {why}."),
        )
    }))
}

/// Checks what can be told of a whole raw frame without decoding it: how it starts and ends.
pub(crate) fn check_frame(config: &Config, frame: &[u8], offset: u64, scan: &mut Scan) {
    if let Err(why) = block::outline(raw_frame(config, frame), config) {
        let text = format!("The AAC frame at byte {offset} is damaged: {why}.");
        scan.report(BLOCK.at(offset, text));
    }
}

/// The coded audio in one of a container's packets. Players let pass two mistakes of muxers: an
/// ADTS header left in place, and the configuration stored as if it were a frame.
pub(super) fn raw_frame<'a>(config: &Config, packet: &'a [u8]) -> &'a [u8] {
    /// With the extension that announces HE-AAC v2.
    const LONGEST_CONFIG: usize = 7;
    match adts::Header::parse(packet) {
        Some(header) if header.len == packet.len() => header.blocks_in(packet),
        _ if packet.len() <= LONGEST_CONFIG && Config::parse(packet) == Ok(*config) => &[],
        _ => packet,
    }
}

/// Whether the frame starts with the channel element that its mono or stereo configuration
/// implies, and no channel table comes first.
pub(super) fn is_as_configured(config: &Config, frame: &[u8]) -> bool {
    block::outline(frame, config).is_ok_and(|outline| {
        outline.listed_channels.is_none() && outline.first_channels == config.channels
    })
}
