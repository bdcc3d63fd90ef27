//! Digital signatures and permissions. The digests and the certificates are not verified.

use super::context::{Context, Role};
use super::node::Node;
use super::rules::{self, Found, forbid, tables, when};
use super::words::{lists, shown};
use crate::parse::pdf::lexer::decode_hex;
use crate::parse::pdf::signed_data::SignedData;
use crate::source::{Fault, Source};

tables! {
    static PERMISSIONS: Node = {
        "permissions" "" "6.1.12" "6.1.11" => permission_keys, "The permissions dictionary holds only UR3 and DocMDP.";
    }
    static REFERENCE: Node = {
        "signature-reference" "" "6.1.12" "" => reference_digest,
            "With DocMDP, a signature reference has no DigestLocation, DigestMethod or DigestValue.";
    }
    static SIGNATURE: Node = {
        "signature-range" "" "6.4.3" "" => byte_range,
            "A signature covers the whole file as it was when it was signed, except the signature itself.";
    }
    static CONTENTS: Option<SignedData> = {
        "signature-certificate" "" "6.4.3" "" => certificate, "A signature is PKCS#7 signed data with a certificate.";
        "signature-signer" "" "6.4.3" "" => single_signer, "A signature has one signer.";
    }
}

pub(super) fn check_permissions(context: &Context, permissions: &Node) {
    context.check(PERMISSIONS, permissions);
    check(context, &permissions.get("DocMDP"), permissions);
}

pub(super) fn check(context: &Context, signature: &Node, permissions: &Node) {
    if !signature.is_dictionary() || !context.is_new(Role::Signature, signature) {
        return;
    }
    context.check(SIGNATURE, signature);
    context.apply(
        CONTENTS,
        &signature
            .get("Contents")
            .bytes()
            .and_then(SignedData::parse),
        signature.owner,
    );
    if permissions.has("DocMDP") {
        signature
            .get("Reference")
            .each()
            .for_each(|reference| context.check(REFERENCE, &reference));
    }
}

fn reference_digest(_: &Context, reference: &Node) -> Found {
    let keys = "DigestLocation DigestMethod DigestValue";
    forbid(
        reference,
        keys,
        "A signature reference holds a digest of objects",
    )
}

fn permission_keys(_: &Context, permissions: &Node) -> Found {
    let (key, _) = permissions
        .entries()
        .find(|(key, _)| !lists("UR3 DocMDP", key))?;
    Some(format!(
        "The permissions dictionary has the entry {}, which is not allowed.",
        shown(key)
    ))
}

fn byte_range(context: &Context, signature: &Node) -> Found {
    let range: Option<Vec<_>> = signature
        .get("ByteRange")
        .each()
        .take(5)
        .map(|number| number.count())
        .collect();
    let Some(&[0, gap_start, gap_end, rest_len]) = range.as_deref() else {
        return Some("The ByteRange of a signature is not two ranges that begin at byte 0.".into());
    };
    let (source, end) = (context.document.source, gap_end + rest_len);
    let gap = source.slice(gap_start, gap_end.saturating_sub(gap_start));
    if !context.keep(spells(
        gap,
        signature.get("Contents").bytes().unwrap_or_default(),
    ))? {
        return Some(
            "What the ByteRange of a signature leaves out is not exactly its Contents.".into(),
        );
    }
    (!context.keep(ends_revision(source, end))?).then(|| {
        format!("The ByteRange of a signature ends at byte {end}, where no revision does.")
    })
}

/// Whether `gap` is `contents` as a hexadecimal string, and nothing else.
fn spells(gap: Source, contents: &[u8]) -> Result<bool, Fault> {
    // Two digits for each byte, and as much white space again.
    if gap.len() > 4 * contents.len() as u64 + 2 {
        return Ok(false);
    }
    Ok(match &*gap.bytes(0, gap.len() as usize)? {
        [b'<', digits @ .., b'>'] => !digits.contains(&b'>') && decode_hex(digits) == contents,
        _ => false,
    })
}

fn ends_revision(source: Source, end: u64) -> Result<bool, Fault> {
    const LAST_LINE: &[u8] = b"%%EOF\r\n";
    // The line break behind %%EOF may be the start of a later revision, but only if there is one.
    let has_room = source
        .len()
        .checked_sub(end)
        .is_some_and(|rest| rest == 0 || rest > LAST_LINE.len() as u64);
    let start = end.saturating_sub(LAST_LINE.len() as u64);
    Ok(has_room
        && source
            .up_to(start, (end - start) as usize)?
            .trim_ascii_end()
            .ends_with(b"%%EOF"))
}

fn certificate(_: &Context, contents: &Option<SignedData>) -> Found {
    match contents {
        Some(signed) => when(
            signed.certificates == 0,
            "A signature holds no certificate.",
        ),
        None => Some("The Contents of a signature are not PKCS#7 signed data.".into()),
    }
}

fn single_signer(_: &Context, contents: &Option<SignedData>) -> Found {
    contents
        .as_ref()
        .filter(|signed| signed.signers != 1)
        .map(|signed| format!("A signature has {} signers.", signed.signers))
}
