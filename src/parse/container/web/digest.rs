//! The labelled digests of a WARC record (WARC 1.1, 5.8 and 5.9).

use data_encoding::{BASE32_NOPAD, BASE64_NOPAD, BASE64URL_NOPAD, HEXUPPER};
use sha2::digest::DynDigest;

/// A digest that a record states, and the hasher that is to bear it out.
pub(super) struct Digest {
    stated: Vec<u8>,
    hasher: Box<dyn DynDigest>,
}

pub(super) enum Unusable {
    UnknownAlgorithm,
    Malformed,
}

impl Digest {
    pub(super) fn parse(labelled: &str) -> Result<Self, Unusable> {
        let (label, value) = labelled.split_once(':').ok_or(Unusable::Malformed)?;
        let (label, value) = (label.trim().to_ascii_lowercase(), value.trim());
        if label.is_empty() || value.is_empty() {
            return Err(Unusable::Malformed);
        }
        let hasher: Box<dyn DynDigest> = match label.replace('-', "").as_str() {
            "md5" => Box::new(md5::Md5::default()),
            "sha1" => Box::new(sha1::Sha1::default()),
            "sha224" => Box::new(sha2::Sha224::default()),
            "sha256" => Box::new(sha2::Sha256::default()),
            "sha384" => Box::new(sha2::Sha384::default()),
            "sha512" => Box::new(sha2::Sha512::default()),
            _ => return Err(Unusable::UnknownAlgorithm),
        };
        // The standard names no encoding. The length of the digest tells them apart.
        let value = value.trim_end_matches('=');
        let capitals = value.to_ascii_uppercase();
        let encodings = [
            (BASE32_NOPAD, capitals.as_str()),
            (HEXUPPER, capitals.as_str()),
            (BASE64_NOPAD, value),
            (BASE64URL_NOPAD, value),
        ];
        let stated = encodings
            .iter()
            .filter_map(|(encoding, text)| encoding.decode(text.as_bytes()).ok())
            .find(|bytes| bytes.len() == hasher.output_size())
            .ok_or(Unusable::Malformed)?;
        Ok(Self { stated, hasher })
    }

    pub(super) fn update(&mut self, bytes: &[u8]) {
        self.hasher.update(bytes);
    }

    /// Whether it is the digest of the bytes so far.
    pub(super) fn matches(self) -> bool {
        *self.hasher.finalize() == *self.stated
    }
}
