//! The standard security handler, opened with the empty password (ISO 32000-2, 7.6).

use lopdf::encryption::{PasswordAlgorithm, decrypt_object};
use lopdf::{Dictionary, EncryptionState, Object};

use super::codes;
use super::filters::Filter;
use super::indirect::Indirect;
use crate::source::{Fault, general};

/// How a document is encrypted.
pub(crate) struct Security {
    /// The name of the security handler.
    pub handler: Vec<u8>,
    /// The version of the algorithm, and the revision of the handler.
    pub version: (Option<i64>, Option<i64>),
    pub key_bits: i64,
    /// The permission flags, where the handler states them.
    pub permissions: Option<i64>,
    encrypts_metadata: bool,
    /// The crypt filter of attachments, where they have their own.
    attachment_filter: Option<Vec<u8>>,
    /// `None` when a password or a key is needed.
    state: Option<EncryptionState>,
}

impl Security {
    /// `dictionary` holds no references. The fault says why the content cannot be read.
    pub(super) fn open(
        mut dictionary: Dictionary,
        file_id: Object,
        offset: u64,
    ) -> (Self, Option<Fault>) {
        let handler = dictionary
            .get(b"Filter")
            .and_then(Object::as_name)
            .unwrap_or_default()
            .to_vec();
        settle_key_length(&mut dictionary);
        let number = |key: &[u8]| dictionary.get(key).and_then(Object::as_i64).ok();
        let (version, permissions) = ((number(b"V"), number(b"R")), number(b"P"));
        let key_bits = match version.0 {
            Some(4) => 128,
            Some(5..) => 256,
            _ => number(b"Length").unwrap_or(40),
        };
        let encrypts_metadata = dictionary
            .get(b"EncryptMetadata")
            .and_then(Object::as_bool)
            .unwrap_or(true);
        let attachment_filter = dictionary
            .get(b"EFF")
            .and_then(Object::as_name)
            .ok()
            .map(<[u8]>::to_vec);
        let unchecked = |why: String| general::ENCRYPTED.at(offset, format!("Not checked: {why}."));
        let state = match &handler[..] {
            b"" => Err(codes::BAD_ENCRYPTION.at(
                offset,
                "The encryption dictionary is missing or names no handler.",
            )),
            b"Standard" => empty_password(dictionary, file_id).map_err(unchecked),
            other => Err(unchecked(format!(
                "the file is encrypted by the handler {}",
                other.escape_ascii()
            ))),
        };
        let fault = state.as_ref().err().cloned();
        (
            Self {
                handler,
                version,
                key_bits,
                permissions,
                encrypts_metadata,
                attachment_filter,
                state: state.ok(),
            },
            fault,
        )
    }

    /// Whether strings and streams cannot be read.
    pub(crate) fn is_locked(&self) -> bool {
        self.state.is_none()
    }

    /// A string that cannot be decrypted stays as it is: some programs leave strings in the clear.
    pub(super) fn decrypt_strings(&self, indirect: &mut Indirect) {
        if let Some(state) = &self.state
            && !indirect.has_type(b"XRef")
        {
            decrypt_object(state, indirect.id, &mut indirect.object).ok();
        }
    }

    /// Whether the data of `stream` is stored in the clear.
    pub(super) fn spares(&self, stream: &Indirect, filters: &[Filter]) -> bool {
        stream.has_type(b"XRef")
            || (stream.has_type(b"Metadata") && !self.encrypts_metadata)
            || self.crypt_filter(stream, filters) == Some(b"Identity")
    }

    /// The crypt filter that a stream has in place of the document's.
    fn crypt_filter<'s>(&'s self, stream: &Indirect, filters: &'s [Filter]) -> Option<&'s [u8]> {
        match named_crypt_filter(filters) {
            None if stream.has_type(b"EmbeddedFile") => self.attachment_filter.as_deref(),
            named => named,
        }
    }

    pub(super) fn decrypt(
        &self,
        stream: &Indirect,
        filters: &[Filter],
        data: &[u8],
    ) -> Result<Vec<u8>, Fault> {
        let number = stream.id.0;
        let Some(state) = &self.state else {
            return Err(general::ENCRYPTED.at(0, "Not checked: the streams cannot be decrypted."));
        };
        let named = self
            .crypt_filter(stream, filters)
            .and_then(|name| state.crypt_filters().get(name).cloned());
        let cipher = named.unwrap_or_else(|| state.get_stream_filter());
        let plain = cipher
            .compute_key(state.file_encryption_key(), stream.id)
            .and_then(|key| cipher.decrypt(&key, data));
        plain.map_err(|error| {
            codes::BAD_STREAM_DATA.at(
                stream.offset,
                format!("Stream {number} cannot be decrypted: {error}."),
            )
        })
    }
}

fn named_crypt_filter(filters: &[Filter]) -> Option<&[u8]> {
    let crypt = filters.first().filter(|filter| filter.name == b"Crypt")?;
    let name = crypt
        .parameters
        .as_ref()
        .and_then(|parameters| parameters.get(b"Name").ok()?.as_name().ok());
    Some(name.unwrap_or(b"Identity"))
}

/// Only version 2 has a choice of key length, and some programs state it in bytes.
fn settle_key_length(dictionary: &mut Dictionary) {
    let number = |key: &[u8]| dictionary.get(key).and_then(Object::as_i64).ok();
    match (number(b"V"), number(b"Length")) {
        (Some(2), Some(bytes @ 5..=16)) => dictionary.set("Length", bytes * 8),
        (Some(2), _) => {}
        _ => drop(dictionary.remove(b"Length")),
    }
}

fn empty_password(dictionary: Dictionary, file_id: Object) -> Result<EncryptionState, String> {
    let mut shell = lopdf::Document::new();
    let id = shell.add_object(dictionary);
    shell.trailer.set("Encrypt", id);
    shell.trailer.set(
        "ID",
        if file_id.is_null() {
            vec![Object::string_literal("")].into()
        } else {
            file_id
        },
    );
    let unusable =
        |error| format!("the file is encrypted in a way that cannot be undone ({error})");
    let algorithm = PasswordAlgorithm::try_from(&shell).map_err(unusable)?;
    algorithm
        .authenticate_user_password(&shell, "")
        .map_err(|_| "a password is needed to open the file")?;
    EncryptionState::decode(&shell, "").map_err(unusable)
}
