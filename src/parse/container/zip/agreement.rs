//! An entry is described in the directory, in its local header, and perhaps behind its data.
//! Programs differ in which they read, so all must agree.

use super::entry::Entry;
use super::{CENTRAL_SIGNATURE, DESCRIPTOR_SIGNATURE, LOCAL_SIGNATURE, LONGEST_DESCRIPTOR};
use crate::source::{Bytes, Fault, Source, codes};

codes! {
    HEADERS_DISAGREE: Invalid(Rule) "zip.headers-disagree" "The directory and the header before an entry's data describe the entry differently.";
    WRONG_DESCRIPTOR: Invalid(Rule) "zip.wrong-descriptor" "The size or checksum that follows an entry's data is not the one in the directory. Programs that read the archive from its start refuse it.";
    NO_DESCRIPTOR: Warning "zip.no-descriptor" "An entry's header promises a size and checksum after the data, but they are not there. The header itself has the right ones.";
}

/// The entry's data ends at `end`.
pub(super) fn check(source: Source, central: &Entry, local: &Entry, end: u64) -> Result<(), Fault> {
    let name = &central.name;
    let disagree = |field: &str| {
        let text = format!(
            "The directory and the local header disagree on the {field} of the entry '{name}'."
        );
        Err(HEADERS_DISAGREE.at(central.offset, text))
    };
    let stated = |entry: &Entry| (entry.crc, entry.packed_size, entry.size);
    let sizes_agree = stated(local) == stated(central);
    if !same_name(central, local) {
        return disagree("name");
    } else if central.method != local.method && central.size > 0 {
        return disagree("compression method");
    } else if central.is_encrypted() != local.is_encrypted() {
        return disagree("encryption");
    } else if !local.has_descriptor() {
        return if sizes_agree {
            Ok(())
        } else {
            disagree("size or CRC")
        };
    }
    let after = source.up_to(end, LONGEST_DESCRIPTOR)?;
    let signed = after.strip_prefix(DESCRIPTOR_SIGNATURE);
    if signed.is_some_and(|fields| describes(fields, central)) || describes(&after, central) {
        return Ok(());
    }
    // Programs that rewrite an archive may drop the descriptors, and leave the flag.
    if sizes_agree && (after.starts_with(LOCAL_SIGNATURE) || after.starts_with(CENTRAL_SIGNATURE)) {
        let text = format!("The size and CRC that should follow the entry '{name}' are missing.");
        return Err(NO_DESCRIPTOR.at(end, text));
    }
    let text =
        format!("The size or CRC that follows the entry '{name}' is not the one in the directory.");
    Err(WRONG_DESCRIPTOR.at(end, text))
}

/// Writers do not agree on when the sizes have 64 bits, and some cut large ones to 32 (4.3.9).
fn describes(descriptor: &[u8], entry: &Entry) -> bool {
    [(4, u64::from(u32::MAX)), (8, u64::MAX)]
        .into_iter()
        .any(|(width, mask)| {
            let mut fields = Bytes::little(descriptor, 0);
            fields.u32() == Ok(entry.crc)
                && fields.uint(width) == Ok(entry.packed_size & mask)
                && fields.uint(width) == Ok(entry.size & mask)
        })
}

fn same_name(central: &Entry, local: &Entry) -> bool {
    let [one, other] = [central, local].map(|entry| &entry.name);
    let ascii = |name| str::bytes(name).filter(u8::is_ascii);
    let may_differ_in_code_page =
        central.has_utf8_name() != local.has_utf8_name() || central.is_by_pkzip_for_windows();
    // Some writers use the separator of their system in one of the two places.
    one.split(['/', '\\']).eq(other.split(['/', '\\']))
        || (may_differ_in_code_page && ascii(one).eq(ascii(other)))
}
