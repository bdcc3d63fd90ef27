//! Several digests from one pass over the bytes.

mod lanes;

use std::borrow::Cow;
use std::sync::{Arc, mpsc};
use std::thread;

pub(crate) use lanes::md5_of_each;
use sha2::digest::DynDigest;

use crate::model::Checksum;
use crate::source::{Fault, Source};

const CHUNK: usize = 1 << 20;
/// Below this, starting a thread costs more than it saves.
const THREADS_FROM: u64 = 16 << 20;
const CHUNKS_AHEAD: usize = 4;

type Hasher = Box<dyn DynDigest + Send>;

/// The digests in lower-case hexadecimal, in the order of `algorithms`. With none, nothing is read.
pub(crate) fn compute(source: Source, algorithms: &[Checksum]) -> Result<Vec<String>, Fault> {
    let mut hashers: Vec<Hasher> = algorithms
        .iter()
        .map(|algorithm| hasher(*algorithm))
        .collect();
    match hashers.as_mut_slice() {
        [] => {}
        hashers if source.len() >= THREADS_FROM => feed_on_threads(source, hashers)?,
        hashers => {
            for chunk in chunks(source) {
                let chunk = chunk?;
                hashers.iter_mut().for_each(|hasher| hasher.update(&chunk));
            }
        }
    }
    Ok(hashers
        .into_iter()
        .map(|hasher| hex(&hasher.finalize()))
        .collect())
}

fn hasher(algorithm: Checksum) -> Hasher {
    match algorithm {
        Checksum::Md5 => Box::new(md5::Md5::default()),
        Checksum::Sha1 => Box::new(sha1::Sha1::default()),
        Checksum::Sha256 => Box::new(sha2::Sha256::default()),
        Checksum::Sha512 => Box::new(sha2::Sha512::default()),
    }
}

fn chunks(source: Source<'_>) -> impl Iterator<Item = Result<Cow<'_, [u8]>, Fault>> {
    (0..source.len())
        .step_by(CHUNK)
        .map(move |offset| source.up_to(offset, CHUNK))
}

/// This thread reads while each digest has its own, so the slowest digest alone sets the time.
fn feed_on_threads(source: Source, hashers: &mut [Hasher]) -> Result<(), Fault> {
    thread::scope(|scope| {
        let start = |hasher| {
            let (sender, receiver) = mpsc::sync_channel::<Arc<Cow<[u8]>>>(CHUNKS_AHEAD);
            let hasher: &mut Hasher = hasher;
            scope.spawn(move || receiver.iter().for_each(|chunk| hasher.update(&chunk)));
            sender
        };
        let senders: Vec<_> = hashers.iter_mut().map(start).collect();
        for chunk in chunks(source) {
            let chunk = Arc::new(chunk?);
            // A send fails only if its thread panicked, and the scope passes that panic on.
            senders
                .iter()
                .for_each(|sender| drop(sender.send(Arc::clone(&chunk))));
        }
        Ok(())
    })
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    bytes
        .iter()
        .flat_map(|byte| [digit(byte >> 4), digit(byte & 15)])
        .collect()
}
