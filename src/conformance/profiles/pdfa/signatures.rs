//! Digital signatures and permissions. The digests and the certificates are not verified.

use super::context::{Context, Role};
use super::node::Node;
use super::rules::{self, Found, forbid, tables, when};
use super::words::{lists, shown};
use crate::parse::pdf::signed_data::SignedData;

tables! {
    static PERMISSIONS: Node = {
        "permissions" "" "6.1.12" => permission_keys, "The permissions dictionary holds only UR3 and DocMDP.";
    }
    static REFERENCE: Node = {
        "signature-reference" "" "6.1.12" => |_, reference| forbid(reference, "DigestLocation DigestMethod DigestValue"),
            "With DocMDP, a signature reference has no DigestLocation, DigestMethod or DigestValue.";
    }
    static SIGNATURE: Node = {
        "signature-range" "" "6.4.3" => byte_range,
            "A signature covers the whole file as it was when it was signed, except the signature itself.";
    }
    static CONTENTS: Option<SignedData> = {
        "signature-certificate" "" "6.4.3" => certificate, "A signature is PKCS#7 signed data with a certificate.";
        "signature-signer" "" "6.4.3" => single_signer, "A signature has one signer.";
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

fn permission_keys(_: &Context, permissions: &Node) -> Found {
    let (key, _) = permissions
        .entries()
        .find(|(key, _)| !lists("UR3 DocMDP", key))?;
    Some(format!("It has the entry {}.", shown(key)))
}

fn byte_range(context: &Context, signature: &Node) -> Found {
    let range: Option<Vec<_>> = signature
        .get("ByteRange")
        .each()
        .take(5)
        .map(|number| number.count())
        .collect();
    let Some(&[0, gap_start, gap_end, rest_len]) = range.as_deref() else {
        return Some("Its ByteRange is not two ranges that begin at byte 0.".into());
    };
    let (source, end) = (context.document.source, gap_end + rest_len);
    let before =
        |end: u64, len: u64| context.keep(source.up_to(end.saturating_sub(len), len as usize));
    let written_len = 2 * signature.get("Contents").bytes().map_or(0, <[u8]>::len) as u64 + 2;
    let is_contents = gap_end.checked_sub(gap_start) == Some(written_len)
        && *before(gap_start + 1, 1)? == *b"<"
        && *before(gap_end, 1)? == *b">";
    let ends_revision = end <= source.len()
        && before(end, b"%%EOF\r\n".len() as u64)?
            .trim_ascii_end()
            .ends_with(b"%%EOF");
    when(
        !is_contents,
        "What its ByteRange leaves out is not exactly its Contents.",
    )
    .or_else(|| {
        (!ends_revision)
            .then(|| format!("Its ByteRange ends at byte {end}, where no revision does."))
    })
}

fn certificate(_: &Context, contents: &Option<SignedData>) -> Found {
    match contents {
        Some(signed) => when(signed.certificates == 0, "It holds no certificate."),
        None => Some("Its Contents are not PKCS#7 signed data.".into()),
    }
}

fn single_signer(_: &Context, contents: &Option<SignedData>) -> Found {
    contents
        .as_ref()
        .filter(|signed| signed.signers != 1)
        .map(|signed| format!("It has {}.", signed.signers))
}
