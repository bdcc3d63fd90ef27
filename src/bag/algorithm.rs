//! The digests that manifests are named after.

use std::io::{self, Read, Write};

use sha2::digest::DynDigest;

use crate::tools::digest::hex;

const CHUNK: usize = 64 << 10;

#[derive(Clone, Copy)]
pub(super) struct Algorithm {
    /// As in the name of a manifest.
    pub name: &'static str,
    start: fn() -> Box<dyn DynDigest>,
}

const fn algorithm<D: DynDigest + Default + 'static>(name: &'static str) -> Algorithm {
    Algorithm {
        name,
        start: || Box::new(D::default()),
    }
}

pub(super) const SHA512: Algorithm = algorithm::<sha2::Sha512>("sha512");

const ALL: [Algorithm; 8] = [
    algorithm::<md5::Md5>("md5"),
    algorithm::<sha1::Sha1>("sha1"),
    algorithm::<sha2::Sha224>("sha224"),
    algorithm::<sha2::Sha256>("sha256"),
    algorithm::<sha2::Sha384>("sha384"),
    SHA512,
    algorithm::<sha2::Sha512_224>("sha512224"),
    algorithm::<sha2::Sha512_256>("sha512256"),
];

impl Algorithm {
    /// Names are compared in lower case and without punctuation (RFC 8493, 2.4).
    pub(super) fn named(name: &str) -> Option<Self> {
        let mut name = name.to_ascii_lowercase();
        name.retain(char::is_alphanumeric);
        ALL.into_iter().find(|algorithm| algorithm.name == name)
    }

    pub(super) fn hex_digits(self) -> usize {
        (self.start)().output_size() * 2
    }
}

/// Copies all of `input`, and gives its length and its digests in the order of `algorithms`.
pub(super) fn copy_and_digest(
    mut input: impl Read,
    mut output: impl Write,
    algorithms: &[Algorithm],
) -> io::Result<(u64, Vec<String>)> {
    let mut hashers: Vec<_> = algorithms.iter().map(|each| (each.start)()).collect();
    let mut buffer = vec![0; CHUNK];
    let mut length = 0;
    loop {
        let chunk = match input.read(&mut buffer) {
            Ok(0) => break,
            Ok(read) => &buffer[..read],
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(error),
        };
        hashers.iter_mut().for_each(|hasher| hasher.update(chunk));
        output.write_all(chunk)?;
        length += chunk.len() as u64;
    }
    let digests = hashers.into_iter().map(|hasher| hex(&hasher.finalize()));
    Ok((length, digests.collect()))
}
