//! An open PDF: objects on demand, through bounded caches.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

use lopdf::{Dictionary, Object, ObjectId};

use super::cache::Cache;

use super::frame::{Header, MARKER_RANGE, Tail};
use super::indirect::Indirect;
use super::object_stream::ObjectStream;
use super::parser::Detail;
use super::recovery::Recovered;
use super::security::Security;
use super::xref::{Chain, Entry, Place, Sections, Table};
use super::{Value, codes};
use crate::source::{Code, Fault, Scan, Source};

/// Reading an object can need its length, which can need an object stream, which can need its own length.
const MAX_NESTED_READS: u8 = 5;
/// References to references that are followed.
const MAX_HOPS: usize = 16;
/// Bounds [`Document::lately_read`], which not every caller empties.
const MAX_LATELY_READ: usize = 4096;

/// Look-ups do not fail: damage and limits are reported to the [`Scan`], and the value is null.
pub(crate) struct Document<'a, 'limits> {
    pub source: Source<'a>,
    pub header: Option<Header>,
    pub tail: Tail,
    pub sections: Sections,
    pub table: Table,
    pub security: Option<Security>,
    /// Whether the cross-reference failed, so that the objects were found by scanning.
    pub is_recovered: bool,
    scan: RefCell<&'a mut Scan<'limits>>,
    recovered: OnceCell<Recovered>,
    /// `None` for what could not be read, so that it is tried once.
    objects: RefCell<Cache<Option<Rc<Indirect>>>>,
    object_streams: RefCell<Cache<Result<ObjectStream, Fault>>>,
    lately_read: RefCell<Vec<Weak<Indirect>>>,
    nested_reads: Cell<u8>,
    has_unread_objects: Cell<bool>,
}

impl<'a, 'limits> Document<'a, 'limits> {
    /// Reads the two ends and the cross-reference. `Err` means a limit or a failed read, never damage.
    pub(crate) fn open(source: Source<'a>, scan: &'a mut Scan<'limits>) -> Result<Self, Fault> {
        let header = Header::read(source, scan)?;
        let tail = Tail::read(source, scan)?;
        let mut chain = Chain::new(source);
        let header_offset = header.as_ref().map_or(0, |header| header.offset);
        let is_whole = match tail
            .startxref
            .map(|startxref| chain.follow(startxref, header_offset, scan))
        {
            Some(Err(fault)) if !fault.is_damage() => return Err(fault),
            Some(result) => scan.keep(result).is_some(),
            None => false,
        };
        let mut document = Self {
            source,
            header,
            tail,
            sections: chain.sections,
            table: Table::new(chain.entries),
            security: None,
            is_recovered: !is_whole,
            scan: RefCell::new(scan),
            recovered: OnceCell::new(),
            objects: RefCell::default(),
            object_streams: RefCell::default(),
            lately_read: RefCell::default(),
            nested_reads: Cell::new(0),
            has_unread_objects: Cell::new(false),
        };
        if is_whole {
            document.unlock();
        } else {
            document.rebuild();
        }
        Ok(document)
    }

    /// Lends the scan. `action` must not call this document.
    pub(crate) fn with_scan<T>(&self, action: impl FnOnce(&mut Scan<'limits>) -> T) -> T {
        action(&mut self.scan.borrow_mut())
    }

    pub(crate) fn report(&self, fault: Fault) {
        self.with_scan(|scan| scan.report(fault));
    }

    /// Reports that something is missing or wrong, unless it may lie in an object that could not be read.
    pub(super) fn complain(&self, code: &'static Code, offset: u64, text: impl Into<String>) {
        if !self.has_unread_objects.get() {
            self.report(code.at(offset, text));
        }
    }

    /// Charges steps to the work budget.
    pub(crate) fn work(&self, steps: usize) -> Result<(), Fault> {
        self.with_scan(|scan| scan.work(steps as u64, 0))
    }

    /// Whether a password or a key is needed to read strings and streams.
    pub(crate) fn is_locked(&self) -> bool {
        self.security.as_ref().is_some_and(Security::is_locked)
    }

    /// Whether a limit or encryption has kept an object from being read: a null is then no proof of damage.
    pub(crate) fn has_unread_objects(&self) -> bool {
        self.has_unread_objects.get()
    }

    /// An entry of the trailer in force.
    pub(crate) fn trailer(&self, key: &str) -> Value<'_> {
        self.entry(&self.sections.trailer, key)
    }

    pub(crate) fn catalog(&self) -> Value<'_> {
        self.trailer("Root")
    }

    /// The linearization dictionary, which an update leaves in place but out of date (F.3.3).
    pub(crate) fn linearization(&self) -> Option<Dictionary> {
        let start = self.header.as_ref()?.offset;
        let head = self.source.slice(0, start + MARKER_RANGE as u64);
        let (first, _) = self
            .with_scan(|scan| scan.aside(|scan| Indirect::read(head, start, Detail::Full, scan)));
        first??
            .object
            .as_dict()
            .ok()
            .filter(|dictionary| dictionary.has(b"Linearized"))
            .cloned()
    }

    /// The value of `key` in a dictionary or a stream; null for anything else.
    pub(crate) fn get<'o>(&self, holder: &'o Object, key: &str) -> Value<'o> {
        match holder {
            Object::Dictionary(dictionary) => self.entry(dictionary, key),
            _ => Value::NULL,
        }
    }

    pub(crate) fn entry<'o>(&self, dictionary: &'o Dictionary, key: &str) -> Value<'o> {
        dictionary
            .as_hashmap()
            .get(key.as_bytes())
            .map_or(Value::NULL, |object| self.resolve(object))
    }

    pub(crate) fn resolve<'o>(&self, object: &'o Object) -> Value<'o> {
        let &Object::Reference(mut id) = object else {
            return Value::Direct(object);
        };
        for _ in 0..MAX_HOPS {
            let Some(indirect) = self.object(id) else {
                return Value::NULL;
            };
            let Object::Reference(next) = indirect.object else {
                return Value::Indirect(indirect);
            };
            id = next;
        }
        let text = format!(
            "Object {} is a reference that never leads to a value.",
            id.0
        );
        self.report(
            codes::BAD_OBJECT.at(self.object(id).map_or(0, |indirect| indirect.offset), text),
        );
        Value::NULL
    }

    /// The object in use under `id`. Go through [`Table::in_use`] for all of them.
    pub(crate) fn object(&self, (number, generation): ObjectId) -> Option<Rc<Indirect>> {
        let entry = self
            .table
            .get(number)
            .filter(|entry| entry.generation == generation)?;
        if let Some(cached) = self.objects.borrow_mut().get(number) {
            return Option::clone(&cached);
        }
        let read = self.read(entry, Detail::Full);
        let indirect = self
            .with_scan(|scan| scan.keep(read))
            .flatten()
            .map(Rc::new);
        let weight =
            size_of::<Indirect>() + indirect.as_ref().map_or(0, |indirect| indirect.weight);
        self.objects
            .borrow_mut()
            .insert(number, Rc::new(indirect.clone()), weight);
        let mut lately_read = self.lately_read.borrow_mut();
        if lately_read.len() < MAX_LATELY_READ {
            lately_read.extend(indirect.as_ref().map(Rc::downgrade));
        }
        indirect
    }

    /// Objects that were read since the last call and are still at hand. A walk over all objects can
    /// deal with them now, and need not go back to the file for them.
    pub(crate) fn take_lately_read(&self) -> Vec<Rc<Indirect>> {
        let lately_read = self.lately_read.take();
        lately_read.iter().filter_map(Weak::upgrade).collect()
    }

    /// Reads an object past the cache.
    pub(super) fn read(&self, entry: Entry, detail: Detail) -> Result<Option<Indirect>, Fault> {
        let nested = self.nested_reads.get();
        if nested == MAX_NESTED_READS {
            return Ok(None);
        }
        self.nested_reads.set(nested + 1);
        let result = match entry.place {
            Place::Free => Ok(None),
            Place::At(offset) => self.read_at(entry, offset, detail),
            Place::Packed(..) if self.is_locked() => {
                self.has_unread_objects.set(true);
                Ok(None)
            }
            Place::Packed(stream, position) => match &*self.object_stream(stream) {
                Ok(stream) => self
                    .with_scan(|scan| stream.object(entry.number, position, detail, scan))
                    .map(Some),
                Err(fault) => Err(fault.clone()),
            },
        };
        self.nested_reads.set(nested);
        if result.as_ref().is_err_and(|fault| !fault.is_damage()) {
            self.has_unread_objects.set(true);
        }
        result
    }

    fn read_at(
        &self,
        entry: Entry,
        offset: u64,
        detail: Detail,
    ) -> Result<Option<Indirect>, Fault> {
        let Entry {
            number, generation, ..
        } = entry;
        let read =
            |offset| self.with_scan(|scan| Indirect::read(self.source, offset, detail, scan));
        let mut found = read(offset)?;
        if found
            .as_ref()
            .is_none_or(|found| found.id != (number, generation))
        {
            let there = found.map_or("no object".into(), |found| {
                format!("object {} {}", found.id.0, found.id.1)
            });
            let text = format!(
                "The cross-reference puts object {number} {generation} at byte {offset}, but {there} begins there."
            );
            self.report(codes::MISPLACED_OBJECT.at(offset.min(self.source.len()), text));
            let Some(Entry {
                place: Place::At(offset),
                ..
            }) = self.recovered().table.get(number)
            else {
                return Ok(None);
            };
            found = read(offset)?;
        }
        let Some(mut indirect) = found else {
            return Ok(None);
        };
        if indirect.stream.is_some() {
            let declared = self.get(&indirect.object, "Length").count();
            let mut find_end =
                |scan: &mut Scan| indirect.find_stream_end(self.source, declared, scan);
            if declared.is_none() && self.has_unread_objects() {
                self.with_scan(|scan| scan.aside(find_end));
            } else {
                self.with_scan(|scan| find_end(scan))?;
            }
        }
        if detail == Detail::Full
            && let Some(security) = &self.security
        {
            security.decrypt_strings(&mut indirect);
        }
        Ok(Some(indirect))
    }

    fn object_stream(&self, number: u32) -> Rc<Result<ObjectStream, Fault>> {
        if let Some(cached) = self.object_streams.borrow_mut().get(number) {
            return cached;
        }
        let stream = Rc::new(self.read_object_stream(number));
        let weight = stream.as_ref().as_ref().map_or(0, ObjectStream::weight);
        self.object_streams
            .borrow_mut()
            .insert(number, Rc::clone(&stream), weight);
        stream
    }

    fn read_object_stream(&self, number: u32) -> Result<ObjectStream, Fault> {
        let bad = |offset, what| {
            codes::BAD_OBJECT_STREAM.at(offset, format!("Object stream {number} {what}."))
        };
        let entry = self
            .table
            .get(number)
            .filter(|entry| matches!(entry.place, Place::At(_)));
        let found = entry
            .map(|entry| self.read(entry, Detail::Full))
            .transpose()?
            .flatten();
        let stream = found.filter(|found| found.stream.is_some());
        let stream = stream.ok_or_else(|| bad(self.sections.trailer_offset, "is missing"))?;
        let (count, first) = (
            self.get(&stream.object, "N").count(),
            self.get(&stream.object, "First").count(),
        );
        let (count, first) = count.zip(first).ok_or_else(|| {
            bad(
                stream.offset,
                "does not say how many objects it holds, or where they begin",
            )
        })?;
        let data = self.stream_data(&stream)?;
        self.with_scan(|scan| scan.check_entries(count.min(data.len() as u64), stream.offset))?;
        ObjectStream::new(data, count, first, stream.offset)
            .ok_or_else(|| bad(stream.offset, "does not hold the objects that it declares"))
    }

    fn unlock(&mut self) {
        if self
            .sections
            .trailer
            .get(b"Encrypt")
            .ok()
            .is_none_or(Object::is_null)
        {
            return;
        }
        let encrypt = self.trailer("Encrypt");
        let offset = encrypt
            .indirect()
            .map_or(self.sections.trailer_offset, |indirect| indirect.offset);
        // The deepest entries are those of a crypt filter, in CF.
        let dictionary = self
            .inlined(&encrypt, 3)
            .as_dict()
            .cloned()
            .unwrap_or_default();
        let (security, fault) =
            Security::open(dictionary, self.inlined(&self.trailer("ID"), 1), offset);
        // A dictionary that a limit has kept from being read is not missing.
        if let (Some(fault), false) = (fault, self.has_unread_objects()) {
            self.report(fault);
        }
        self.security = Some(security);
        self.forget();
    }

    /// A copy of a small object, with references replaced `levels` deep.
    pub(super) fn inlined(&self, object: &Object, levels: usize) -> Object {
        // More than any dictionary of a filter or a cipher has.
        const MAX_ENTRIES: usize = 24;
        let value = self.resolve(object);
        let inline = |object| self.inlined(object, levels - 1);
        match &*value {
            Object::Array(_) | Object::Dictionary(_) if levels == 0 => Object::Null,
            Object::String(bytes, _) if bytes.len() > MARKER_RANGE => Object::Null,
            // It stays a name that nobody knows: as a null, it would be no filter at all.
            Object::Name(bytes) if bytes.len() > MARKER_RANGE => {
                Object::Name(bytes[..MARKER_RANGE].to_vec())
            }
            Object::Array(items) => {
                Object::Array(items.iter().take(MAX_ENTRIES).map(inline).collect())
            }
            Object::Dictionary(entries) => {
                let entries = entries
                    .iter()
                    .take(MAX_ENTRIES)
                    .filter(|(key, _)| key.len() <= MARKER_RANGE);
                Object::Dictionary(
                    entries
                        .map(|(key, value)| (key.clone(), inline(value)))
                        .collect(),
                )
            }
            other => other.clone(),
        }
    }

    fn forget(&mut self) {
        self.objects.take();
        self.object_streams.take();
        self.lately_read.take();
    }

    fn recovered(&self) -> &Recovered {
        self.recovered
            .get_or_init(|| self.with_scan(|scan| Recovered::scan(self.source, scan)))
    }

    /// Replaces the cross-reference with what a scan finds.
    fn rebuild(&mut self) {
        let found = self.with_scan(|scan| Recovered::scan(self.source, scan));
        for (key, value) in found.trailer {
            if !self.sections.trailer.has(&key) {
                self.sections.trailer.set(key, value);
            }
        }
        self.table = found.table;
        self.unlock();

        let mut entries: Vec<_> = self.table.in_use().collect();
        let readable = if self.is_locked() {
            &[][..]
        } else {
            &found.object_streams
        };
        for &stream in readable {
            let Ok(packed) = &*self.object_stream(stream) else {
                continue;
            };
            if self
                .with_scan(|scan| {
                    scan.check_entries((entries.len() + packed.index.len()) as u64, 0)
                })
                .is_ok()
            {
                let entry = |(&(number, _), position)| Entry {
                    number,
                    generation: 0,
                    place: Place::Packed(stream, position),
                };
                entries.extend(packed.index.iter().zip(0..).map(entry));
            }
        }
        entries.sort_by_key(|entry| {
            std::cmp::Reverse(match entry.place {
                Place::Packed(stream, _) => self
                    .table
                    .get(stream)
                    .map_or(Place::Free, |holder| holder.place),
                place => place,
            })
        });
        self.table = Table::new(entries);
        self.forget();

        if self.catalog().dictionary().is_none()
            && let Some(catalog) = found.catalog.or_else(|| self.packed_catalog())
        {
            self.sections.trailer.set("Root", catalog);
        }
    }

    fn packed_catalog(&self) -> Option<ObjectId> {
        let packed = self
            .table
            .in_use()
            .filter(|entry| matches!(entry.place, Place::Packed(..)));
        let mut objects = packed.filter_map(|entry| self.read(entry, Detail::Outline).ok()?);
        objects
            .find(|object| object.has_type(b"Catalog"))
            .map(|catalog| catalog.id)
    }
}
