//! Outlook's messages ([MS-OXMSG]): properties and attachments in an OLE2 compound file.

use std::collections::HashMap;

use encoding_rs::{Encoding, UTF_16LE};

use super::{Attachments, BAD_CHECKSUM, MISSING_CONTENT, Summary};
use crate::formats;
use crate::parse::container::ole2::{CompoundFile, Entry};
use crate::parse::{strings, windows};
use crate::source::{Bytes, Fault, Scan, general};

const PROPERTIES: &str = "__properties_version1.0";
const NAMES: &str = "__nameid_version1.0";
const VALUE: &str = "__substg1.0_";
const ATTACHMENT: &str = "__attach_version1.0_";
const RECIPIENT: &str = "__recip_version1.0_";

/// The header of the property stream: of the file's message, of one inside it, of an attachment.
const TOP_HEADER_LEN: usize = 32;
const EMBEDDED_HEADER_LEN: usize = 24;
const ATTACHMENT_HEADER_LEN: usize = 8;
/// No more of a subject or a name than this is read.
const LONGEST_TEXT: u64 = 4 << 10;

/// Property identifiers, from [MS-OXPROPS].
mod id {
    pub const SUBJECT: u16 = 0x0037;
    pub const SUBMIT_TIME: u16 = 0x0039;
    pub const REPRESENTED_NAME: u16 = 0x0042;
    pub const SENDER_NAME: u16 = 0x0C1A;
    pub const SENDER_ADDRESS: u16 = 0x0C1F;
    pub const DELIVERY_TIME: u16 = 0x0E06;
    pub const BODY: u16 = 0x1000;
    pub const RTF_BODY: u16 = 0x1009;
    pub const HTML_BODY: u16 = 0x1013;
    pub const MESSAGE_ID: u16 = 0x1035;
    pub const DISPLAY_NAME: u16 = 0x3001;
    pub const CREATION_TIME: u16 = 0x3007;
    pub const ATTACHMENT_DATA: u16 = 0x3701;
    pub const SHORT_FILE_NAME: u16 = 0x3704;
    pub const FILE_NAME: u16 = 0x3707;
    pub const INTERNET_CODE_PAGE: u16 = 0x3FDE;
    pub const CODE_PAGE: u16 = 0x3FFD;
    pub const SENDER_SMTP_ADDRESS: u16 = 0x5D01;
}

/// Property types.
mod kind {
    pub const OBJECT: u16 = 0x000D;
    pub const BYTE_TEXT: u16 = 0x001E;
    pub const UNICODE_TEXT: u16 = 0x001F;
    pub const BINARY: u16 = 0x0102;
}

pub(crate) fn is_message(file: &CompoundFile) -> bool {
    let is_part = |entry: &Entry| {
        entry.parent == Some(0) && (entry.name == NAMES || entry.name.starts_with(VALUE))
    };
    file.find(PROPERTIES).is_some() && file.entries().iter().any(is_part)
}

pub(crate) fn read(
    file: &CompoundFile,
    summary: &mut Summary,
    attachments: &mut Attachments,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let mut tree = Tree {
        file,
        children: HashMap::new(),
    };
    for (index, entry) in file.entries().iter().enumerate() {
        if let Some(parent) = entry.parent {
            tree.children.entry(parent).or_default().push(index);
        }
    }
    let message = Storage::open(&tree, 0, TOP_HEADER_LEN, scan)?;
    *summary = message.summary(scan);
    message.check_message(attachments, scan)
}

struct Tree<'a> {
    file: &'a CompoundFile<'a>,
    /// By the index of the storage.
    children: HashMap<usize, Vec<usize>>,
}

struct Property {
    id: u16,
    kind: u16,
    /// A short value itself; of a long one, the size of its stream in the low half.
    value: u64,
}

/// A message or an attachment.
struct Storage<'a> {
    tree: &'a Tree<'a>,
    index: usize,
    header: Vec<u8>,
    properties: Vec<Property>,
}

impl<'a> Storage<'a> {
    fn open(
        tree: &'a Tree<'a>,
        index: usize,
        header_len: usize,
        scan: &mut Scan,
    ) -> Result<Self, Fault> {
        let mut storage = Self {
            tree,
            index,
            header: Vec::new(),
            properties: Vec::new(),
        };
        let entry = storage.child(PROPERTIES);
        let Some((_, entry)) = entry.filter(|(_, entry)| entry.size >= header_len as u64) else {
            storage.report_missing("a list of properties", scan);
            return Ok(storage);
        };
        let stream = tree.file.stream(entry, u64::MAX, scan);
        let bytes = scan.read(stream.source(), 0, stream.len())?;
        let (header, rows) = bytes.split_at(header_len.min(bytes.len()));
        storage.header = header.to_vec();
        for row in rows.as_chunks::<16>().0 {
            scan.work(1, entry.offset)?;
            let mut row = Bytes::little(row, entry.offset);
            let (kind, id, _flags, value) = (row.u16()?, row.u16()?, row.u32()?, row.u64()?);
            storage.properties.push(Property { id, kind, value });
        }
        Ok(storage)
    }

    fn children(&self) -> impl Iterator<Item = (usize, &'a Entry)> + use<'a> {
        let entries = self.tree.file.entries();
        let indexes = self.tree.children.get(&self.index).into_iter().flatten();
        indexes.map(move |&index| (index, &entries[index]))
    }

    fn child(&self, name: &str) -> Option<(usize, &'a Entry)> {
        self.children()
            .find(|(_, entry)| entry.name.eq_ignore_ascii_case(name))
    }

    fn storages(&self, prefix: &str) -> Vec<usize> {
        let mut found: Vec<_> = self
            .children()
            .filter(|(_, entry)| entry.name.starts_with(prefix))
            .collect();
        found.sort_by_key(|(_, entry)| &entry.name);
        found.into_iter().map(|(index, _)| index).collect()
    }

    /// The stream or storage that holds a long value.
    fn long_value(&self, id: u16, kind: u16) -> Option<(usize, &'a Entry)> {
        self.child(&format!("{VALUE}{id:04X}{kind:04X}"))
    }

    fn property(&self, id: u16) -> Option<&Property> {
        self.properties.iter().find(|property| property.id == id)
    }

    /// Of the texts that are not in Unicode.
    fn encoding(&self) -> &'static Encoding {
        const UTF_8: u16 = 65001;
        const ISO_2022_JP: std::ops::RangeInclusive<u16> = 50220..=50222;
        const SHIFT_JIS: u16 = 932;
        let code_page = |id| self.property(id).map(|property| property.value as u16);
        // The code page in which the message travelled only hints at the one that it is stored in.
        let hint = code_page(id::INTERNET_CODE_PAGE).and_then(|travelled| match travelled {
            UTF_8 => None,
            _ if ISO_2022_JP.contains(&travelled) => Some(SHIFT_JIS),
            _ => Some(travelled),
        });
        windows::encoding(
            code_page(id::CODE_PAGE)
                .or(hint)
                .unwrap_or(windows::WESTERN),
        )
    }

    /// The first of these properties that has a text.
    fn text(&self, ids: &[u16], encoding: &'static Encoding, scan: &mut Scan) -> Option<String> {
        let kinds = [(kind::UNICODE_TEXT, UTF_16LE), (kind::BYTE_TEXT, encoding)];
        let mut forms = ids.iter().flat_map(|id| kinds.map(|form| (*id, form)));
        forms.find_map(|(id, (kind, encoding))| {
            let (_, entry) = self.long_value(id, kind)?;
            let stream = self.tree.file.stream(entry, LONGEST_TEXT, scan);
            let bytes = stream.source().up_to(0, LONGEST_TEXT as usize).ok()?;
            Some(strings::terminated(&bytes, encoding)).filter(|text| !text.is_empty())
        })
    }

    fn summary(&self, scan: &mut Scan) -> Summary {
        let encoding = self.encoding();
        let mut text = |ids: &[u16]| self.text(ids, encoding, scan);
        let name = text(&[id::SENDER_NAME, id::REPRESENTED_NAME]);
        // Inside Exchange, the address is a path in its directory.
        let address = text(&[id::SENDER_SMTP_ADDRESS, id::SENDER_ADDRESS]);
        let sender = match (name, address.filter(|address| address.contains('@'))) {
            (Some(name), Some(address)) if name != address => Some(format!("{name} <{address}>")),
            (name, address) => name.or(address),
        };
        let times = [id::SUBMIT_TIME, id::DELIVERY_TIME, id::CREATION_TIME];
        Summary {
            subject: text(&[id::SUBJECT]),
            sender,
            date: times
                .into_iter()
                .find_map(|id| windows::file_time(self.property(id)?.value)),
            identifier: text(&[id::MESSAGE_ID]),
            program: None,
        }
    }

    fn check_message(&self, attachments: &mut Attachments, scan: &mut Scan) -> Result<(), Fault> {
        const RECIPIENT_COUNT_AT: usize = 16;
        const ATTACHMENT_COUNT_AT: usize = 20;
        for (prefix, at, what) in [
            (RECIPIENT, RECIPIENT_COUNT_AT, "some of its recipients"),
            (ATTACHMENT, ATTACHMENT_COUNT_AT, "some of its attachments"),
        ] {
            let stated = self.header.get(at..).and_then(<[u8]>::first_chunk);
            let stated = stated.map_or(0, |count| u32::from_le_bytes(*count));
            if stated as usize > self.storages(prefix).len() {
                self.report_missing(what, scan);
            }
        }
        for body in [id::BODY, id::RTF_BODY, id::HTML_BODY] {
            self.check_presence(body, "its text", scan);
        }
        if scan.validate {
            self.check_formatted_text(scan)?;
        }
        let encoding = self.encoding();
        for index in self.storages(ATTACHMENT) {
            Self::open(self.tree, index, ATTACHMENT_HEADER_LEN, scan)?.add_attachment(
                encoding,
                attachments,
                scan,
            )?;
        }
        Ok(())
    }

    fn add_attachment(
        &self,
        encoding: &'static Encoding,
        attachments: &mut Attachments,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        self.check_presence(id::ATTACHMENT_DATA, "the data of an attachment", scan);
        let names = [id::FILE_NAME, id::SHORT_FILE_NAME, id::DISPLAY_NAME];
        let name = attachments.next_name(self.text(&names, encoding, scan));
        let census = &mut attachments.census;
        if let Some((_, entry)) = self.long_value(id::ATTACHMENT_DATA, kind::BINARY) {
            let stream = self.tree.file.stream(entry, u64::MAX, scan);
            census.add(&name, entry.size, stream.source(), scan);
            return Ok(());
        }
        let Some((index, _)) = self.long_value(id::ATTACHMENT_DATA, kind::OBJECT) else {
            let text = "Not checked: the message holds only a link to the attachment.";
            census.add_unread(&name, 0, &general::UNSUPPORTED.at(0, text), scan);
            return Ok(());
        };
        let text = "Not checked apart from its message: Outlook has not stored it as a file.";
        scan.list_unread(&name, 0, &general::UNSUPPORTED.at(0, text));
        if !self.tree.has_properties(index) {
            census.count(formats::OLE2.identity(), 0);
            return Ok(());
        }
        census.count(formats::MSG.identity(), 0);
        // The directory has bounded how deep messages lie inside one another.
        Self::open(self.tree, index, EMBEDDED_HEADER_LEN, scan)?
            .check_message(&mut Attachments::default(), scan)
    }

    fn check_presence(&self, id: u16, what: &str, scan: &mut Scan) {
        /// The size of a text counts its terminator, and writers leave out the stream of an empty one.
        const TERMINATOR_LEN: u32 = 2;
        if let Some(property) = self.property(id)
            && [kind::BYTE_TEXT, kind::UNICODE_TEXT, kind::BINARY].contains(&property.kind)
            && property.value as u32 > TERMINATOR_LEN
            && self.long_value(id, property.kind).is_none()
        {
            self.report_missing(what, scan);
        }
    }

    /// Compressed RTF has a checksum ([MS-OXRTFCP] 2.1.3).
    fn check_formatted_text(&self, scan: &mut Scan) -> Result<(), Fault> {
        const HEADER_LEN: usize = 16;
        /// The stated size leaves out its own field.
        const SIZE_LEN: usize = 4;
        let Some((_, entry)) = self.long_value(id::RTF_BODY, kind::BINARY) else {
            return Ok(());
        };
        let stream = self.tree.file.stream(entry, u64::MAX, scan);
        let header = stream.source().up_to(0, HEADER_LEN)?;
        let &[size, _, [b'L', b'Z', b'F', b'u'], stated] = header.as_chunks::<4>().0 else {
            return Ok(());
        };
        let len =
            u64::from(u32::from_le_bytes(size)).saturating_sub((HEADER_LEN - SIZE_LEN) as u64);
        // It is CRC-32 without the inversions at the start and the end.
        let mut crc = crc32fast::Hasher::new_with_initial(!0);
        let data = stream.source().slice(HEADER_LEN as u64, len);
        data.for_each_block(|block| crc.update(block))?;
        if !crc.finalize() != u32::from_le_bytes(stated) {
            let text = "The formatted text of the message does not match its checksum.";
            scan.report(BAD_CHECKSUM.at(stream.file_offset(0), text));
        }
        Ok(())
    }

    fn report_missing(&self, what: &str, scan: &mut Scan) {
        let entry = self.tree.file.entries().get(self.index);
        let offset = entry.map_or(0, |entry| entry.offset);
        scan.report(MISSING_CONTENT.at(offset, format!("The message has lost {what}.")));
    }
}

impl Tree<'_> {
    /// Whether a storage is a message, and not an object of another program.
    fn has_properties(&self, storage: usize) -> bool {
        let mut children = self.children.get(&storage).into_iter().flatten();
        children.any(|&index| self.file.entries()[index].name == PROPERTIES)
    }
}
