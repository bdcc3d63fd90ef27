//! Protected documents.

use std::collections::BTreeMap;
use std::sync::Arc;

use fits::Verdict;
use lopdf::encryption::crypt_filters::{Aes128CryptFilter, Aes256CryptFilter, CryptFilter};
use lopdf::{Document, EncryptionState, EncryptionVersion, Permissions};

use super::description::title;
use crate::samples::pdf::Pdf;
use crate::support::{assert_finding, assert_sound, examine, examine_within};

const CIPHERS: [&str; 4] = [
    "Standard V1.2 (40-bit)",
    "Standard V2.3 (128-bit)",
    "Standard V4.4 (128-bit)",
    "Standard V5.6 (256-bit)",
];

/// A document that may not be printed, under `CIPHERS[cipher]`.
fn encrypted(cipher: usize, user_password: &str) -> Vec<u8> {
    let mut plain = Document::load_mem(&Pdf::one_page().with_table()).unwrap();
    let (document, owner_password, permissions) =
        (&plain, "owner", Permissions::all() - Permissions::PRINTABLE);
    let (stream_filter, string_filter) = (b"StdCF".to_vec(), b"StdCF".to_vec());
    let only = |filter: Arc<dyn CryptFilter>| BTreeMap::from([(b"StdCF".to_vec(), filter)]);
    let version = match cipher {
        0 => EncryptionVersion::V1 {
            document,
            owner_password,
            user_password,
            permissions,
        },
        1 => EncryptionVersion::V2 {
            document,
            owner_password,
            user_password,
            key_length: 128,
            permissions,
        },
        2 => EncryptionVersion::V4 {
            document,
            encrypt_metadata: true,
            crypt_filters: only(Arc::new(Aes128CryptFilter)),
            stream_filter,
            string_filter,
            owner_password,
            user_password,
            permissions,
        },
        _ => EncryptionVersion::V5 {
            encrypt_metadata: true,
            crypt_filters: only(Arc::new(Aes256CryptFilter)),
            file_encryption_key: &[7; 32],
            stream_filter,
            string_filter,
            owner_password,
            user_password,
            permissions,
        },
    };
    let state = EncryptionState::try_from(version).unwrap();
    plain.encrypt(&state).unwrap();
    let mut bytes = Vec::new();
    plain.save_to(&mut bytes).unwrap();
    bytes
}

#[test]
fn the_empty_password_opens_each_cipher() {
    for (cipher, name) in CIPHERS.into_iter().enumerate() {
        let report = examine("a.pdf", &encrypted(cipher, ""));
        assert_sound(&report);
        assert_eq!(title(&report), Some("Minutes"));
        assert_eq!(report.document().unwrap().is_protected.value(), Some(&true));
        assert_eq!(report.file_info().inhibitor_type.value().unwrap(), name);
        assert_eq!(
            report.file_info().inhibitor_target.value().unwrap(),
            "printing"
        );
    }
}

#[test]
fn a_locked_document_is_measured_but_not_called_sound() {
    let bytes = encrypted(2, "secret");
    let report = examine("a.pdf", &bytes);
    assert_finding(&report, Verdict::NotChecked, "file.encrypted");
    assert_eq!(
        (
            title(&report),
            report.document().unwrap().page_count.value()
        ),
        (None, Some(&1))
    );
    assert_eq!(
        report.file_info().inhibitor_target.value().unwrap(),
        "all content"
    );
    assert_eq!(
        examine("a.pdf", &bytes[..bytes.len() - 9]).verdict(),
        Verdict::Damaged
    );
}

#[test]
fn objects_that_cannot_be_decrypted_are_not_called_missing() {
    let pdf = Pdf::one_page()
        .change(4, "/Length", "/Length 7 0 R/Stated")
        .set(7, "0");
    let report = examine(
        "a.pdf",
        &pdf.trailer("/Root 1 0 R/Encrypt<</Filter/Vendor/V 4>>")
            .with_streams(),
    );
    assert_finding(&report, Verdict::NotChecked, "file.encrypted");
    assert_eq!(
        report.file_info().inhibitor_type.value().unwrap(),
        "Vendor V4 (128-bit)"
    );
    assert_eq!(report.document().unwrap().has_outline.value(), None);
}

#[test]
fn a_lost_encryption_dictionary_is_damage() {
    let report = examine(
        "a.pdf",
        &Pdf::one_page()
            .trailer("/Root 1 0 R/Encrypt 9 0 R")
            .with_table(),
    );
    assert_finding(&report, Verdict::Damaged, "pdf.bad-encryption");
}

#[test]
fn a_dictionary_that_a_limit_keeps_from_being_read_is_not_called_missing() {
    let report = examine_within(&[("depth", 2)], false, &encrypted(2, ""));
    assert_finding(&report, Verdict::NotChecked, "file.limit");
}
