//! The markers of a codestream (T.800, table A.2), and their names in messages.

pub(super) const CAP: u16 = 0xff50;
pub(super) const SIZ: u16 = 0xff51;
pub(super) const COD: u16 = 0xff52;
pub(super) const COC: u16 = 0xff53;
pub(super) const TLM: u16 = 0xff55;
pub(super) const PLM: u16 = 0xff57;
pub(super) const PLT: u16 = 0xff58;
pub(super) const QCD: u16 = 0xff5c;
pub(super) const QCC: u16 = 0xff5d;
pub(super) const RGN: u16 = 0xff5e;
pub(super) const POC: u16 = 0xff5f;
pub(super) const PPM: u16 = 0xff60;
pub(super) const PPT: u16 = 0xff61;
pub(super) const CRG: u16 = 0xff63;
pub(super) const COM: u16 = 0xff64;
pub(super) const SOT: u16 = 0xff90;
pub(super) const SOP: u16 = 0xff91;
pub(super) const EPH: u16 = 0xff92;
pub(super) const SOD: u16 = 0xff93;
pub(super) const EOC: u16 = 0xffd9;

/// To stand before the word "segment".
pub(super) fn name(marker: u16) -> &'static str {
    match marker {
        CAP => "capabilities (CAP)",
        SIZ => "image size (SIZ)",
        COD => "coding style (COD)",
        COC => "component coding style (COC)",
        TLM => "tile lengths (TLM)",
        PLM => "packet lengths (PLM)",
        PLT => "packet lengths (PLT)",
        QCD => "quantization (QCD)",
        QCC => "component quantization (QCC)",
        RGN => "region of interest (RGN)",
        POC => "progression order (POC)",
        PPM => "packet headers (PPM)",
        PPT => "packet headers (PPT)",
        CRG => "component registration (CRG)",
        COM => "comment (COM)",
        _ => "unknown",
    }
}
