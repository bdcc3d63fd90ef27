//! The data of a stream: where it lies, piece by piece, or whole.

use std::borrow::Cow;
use std::io::Cursor;

use lopdf::Object;

use super::Document;
use super::filters::{self, Filter, Site, Wanted};
use super::indirect::{BYTES_PER_STEP, Indirect};
use crate::source::{Fault, Feed, FromReader, InPlace, Scan, Source, Spool, general};

impl Indirect {
    pub(super) fn site(&self) -> Site {
        Site::of_stream(
            self.id.0,
            self.stream.map_or(self.offset, |extent| extent.start),
        )
    }
}

impl<'a> Document<'a, '_> {
    /// The filters of a stream, in decoding order.
    pub(crate) fn filters(&self, stream: &Indirect) -> Vec<Filter> {
        self.filters_in(&stream.object)
    }

    pub(super) fn filters_in(&self, dictionary: &Object) -> Vec<Filter> {
        let direct = |object: &Object| self.inlined(object, 2);
        dictionary
            .as_dict()
            .map_or(Vec::new(), |dictionary| filters::chain(dictionary, direct))
    }

    /// The data of a stream where it lies in the file, unless it is encrypted.
    pub(crate) fn clear_data(&self, stream: &Indirect, filters: &[Filter]) -> Option<Source<'a>> {
        let extent = stream.stream?;
        let is_clear = self
            .security
            .as_ref()
            .is_none_or(|security| security.spares(stream, filters));
        is_clear.then(|| self.source.slice(extent.start, extent.len))
    }

    /// Whether the data of a stream needs a password or a key.
    pub(super) fn is_sealed(&self, stream: &Indirect, filters: &[Filter]) -> bool {
        self.is_locked() && self.clear_data(stream, filters).is_none()
    }

    /// The data of a stream, decrypted and with `filters` still on it.
    pub(crate) fn encoded_data(
        &self,
        stream: &Indirect,
        filters: &[Filter],
    ) -> Result<Cow<'a, [u8]>, Fault> {
        let extent = stream.stream.unwrap_or_default();
        self.work((extent.len / BYTES_PER_STEP) as usize)?;
        let raw = self.with_scan(|scan| scan.read(self.source, extent.start, extent.len))?;
        match self
            .security
            .as_ref()
            .filter(|security| !security.spares(stream, filters))
        {
            Some(security) => security.decrypt(stream, filters, &raw).map(Cow::Owned),
            None => Ok(raw),
        }
    }

    /// The decoded data of a stream, within `block_bytes`. Image filters are `UNSUPPORTED`.
    pub(crate) fn stream_data(&self, stream: &Indirect) -> Result<Vec<u8>, Fault> {
        let (filters, site) = (self.filters(stream), stream.site());
        let data = self.encoded_data(stream, &filters)?.into_owned();
        self.with_scan(|scan| filters::decode(data, &filters, site.number, site.offset, scan))
    }

    /// The data of a stream with `filters` undone. Only encrypted data is held in memory.
    pub(super) fn feed(
        &self,
        stream: &Indirect,
        filters: &[Filter],
        wanted: Wanted,
    ) -> Result<Box<dyn Feed + 'a>, Fault> {
        let stored: Box<dyn Feed + 'a> = match self.clear_data(stream, filters) {
            Some(data) => Box::new(InPlace(data)),
            None => Box::new(FromReader {
                reader: Cursor::new(self.encoded_data(stream, filters)?),
                offset: stream.site().offset,
                on_error: (&general::UNREADABLE, "Decrypted data could not be read"),
            }),
        };
        filters::unpack(stored, filters, stream.site(), wanted)
    }

    /// The data of a stream as the file that it is: a coding of images stays on it.
    pub(crate) fn unwrapped(
        &self,
        stream: &Indirect,
        filters: &[Filter],
    ) -> Result<Whole<'a>, Fault> {
        let feed = self.feed(stream, filters::split_coding(filters).0, Wanted::Bytes)?;
        self.with_scan(|scan| Whole::of(feed, scan))
    }
}

/// All of a feed, for a reader that seeks, in bounded memory.
pub(crate) struct Whole<'a> {
    feed: Box<dyn Feed + 'a>,
    /// Empty if the feed's bytes need no unpacking.
    spool: Spool,
}

impl<'a> Whole<'a> {
    pub(super) fn of(mut feed: Box<dyn Feed + 'a>, scan: &mut Scan) -> Result<Self, Fault> {
        let (spool, end) = match feed.in_place(u64::MAX).map(|data| data.len()) {
            // Streams can overlap, so that reading them all could cost far more than the file.
            Some(len) => (
                Spool::Memory(Vec::new()),
                scan.work(len / BYTES_PER_STEP, feed.offset()),
            ),
            None => Spool::read(&mut *feed, u64::MAX, scan),
        };
        end.map(|()| Self { feed, spool })
    }

    pub(crate) fn source(&self) -> Source<'_> {
        self.feed
            .in_place(u64::MAX)
            .unwrap_or_else(|| self.spool.source())
    }

    /// Whether offsets in [`Self::source`] are offsets in the file.
    pub(super) fn is_in_place(&self) -> bool {
        self.feed.in_place(0).is_some()
    }
}
