//! The header metadata: sets of tagged properties that refer to each other (SMPTE ST 377-1, 9).

use std::collections::HashMap;

use super::klv::{Kind, Label, Packets, Partition};
use super::{BAD_SET, REFERENCE};
use crate::model::{DateTime, Rational};
use crate::parse::strings;
use crate::parse::video::rate_of;
use crate::source::{Bytes, Fault, Scan, Source};

const INSTANCE: u16 = 0x3c0a;
/// The second half of the label of FFV1's initialization metadata (SMPTE RDD 48, amendment 1).
const FFV1_RECORD: [u8; 8] = [4, 1, 6, 0x0c, 1, 0, 0, 0];
/// Several times what any class defines.
const MOST_PROPERTIES: usize = 512;
/// What a set costs in memory beside its bytes.
const SET_OVERHEAD: u64 = 256;

pub(super) struct Set {
    pub class: u8,
    pub offset: u64,
    data: Vec<u8>,
}

impl Set {
    fn properties(&self) -> impl Iterator<Item = Result<(u16, &[u8]), Fault>> {
        let mut data = Bytes::big(&self.data, self.offset);
        std::iter::from_fn(move || {
            (!data.is_empty()).then(|| {
                let (tag, len) = (data.u16()?, data.u16()?);
                Ok((tag, data.take(len.into())?))
            })
        })
    }

    pub(super) fn get(&self, tag: u16) -> Option<&[u8]> {
        self.properties()
            .map_while(Result::ok)
            .take(MOST_PROPERTIES)
            .find(|(found, _)| *found == tag)
            .map(|(_, value)| value)
    }

    /// An unsigned number. All ones in eight bytes is a length that is not known.
    pub(super) fn number(&self, tag: u16) -> Option<u64> {
        let value = self
            .get(tag)
            .filter(|value| (1..=8).contains(&value.len()))?;
        Bytes::big(value, 0)
            .uint(value.len())
            .ok()
            .filter(|number| *number != u64::MAX)
    }

    /// A number that is not zero, which writers put for one that they do not know.
    pub(super) fn measure(&self, tag: u16) -> Option<u32> {
        self.number(tag)?
            .try_into()
            .ok()
            .filter(|number| *number > 0)
    }

    pub(super) fn ratio(&self, tag: u16) -> Option<Rational> {
        self.number(tag)
            .and_then(|both| rate_of(both >> 32, both & 0xffff_ffff))
    }

    pub(super) fn label(&self, tag: u16) -> Option<Label> {
        self.get(tag)?
            .try_into()
            .ok()
            .filter(|label| *label != [0; 16])
    }

    pub(super) fn text(&self, tag: u16) -> Option<String> {
        Some(strings::terminated(self.get(tag)?, encoding_rs::UTF_16BE))
            .filter(|text| !text.is_empty())
    }

    pub(super) fn date(&self, tag: u16) -> Option<DateTime> {
        let [high, low, month, day, hour, minute, second, _] = *self.get(tag)? else {
            return None;
        };
        Some(
            DateTime::from_date(u16::from_be_bytes([high, low]), month, day)?
                .at(hour, minute, second)?
                .with_offset(0),
        )
    }
}

#[derive(Default)]
pub(super) struct Sets {
    sets: Vec<Set>,
    by_instance: HashMap<Label, usize>,
    /// The tag that the primer gives to the configuration record of FFV1.
    ffv1_record_tag: Option<u16>,
}

impl Sets {
    /// Reads the sets of a partition. Broken packets end them; the walk over the file reports those.
    pub(super) fn read(
        &mut self,
        file: Source,
        partition: &Partition,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let mut packets = Packets::new(file, partition.end)
            .map_while(Result::ok)
            .skip_while(|packet| packet.kind() == Kind::Fill)
            .peekable();
        let end = packets.peek().map_or(0, |primer| {
            primer.offset.saturating_add(partition.metadata_len)
        });
        let mut held = 0;
        for packet in packets.take_while(|packet| packet.offset < end) {
            let class = match packet.kind() {
                Kind::Set(class) => class,
                Kind::Primer => {
                    let primer = scan.read(packet.value, 0, packet.value.len())?;
                    self.ffv1_record_tag = tag_of(FFV1_RECORD, &primer);
                    continue;
                }
                // A private class can still be the target of a reference.
                Kind::Other if packet.key[4..6] == [2, 0x53] => 0,
                _ => continue,
            };
            held += packet.value.len() + SET_OVERHEAD;
            scan.check_block(held, packet.offset)?;
            let data = packet
                .value
                .bytes(0, packet.value.len() as usize)?
                .into_owned();
            self.add(
                Set {
                    class,
                    offset: packet.offset,
                    data,
                },
                scan,
            );
        }
        Ok(())
    }

    fn add(&mut self, set: Set, scan: &mut Scan) {
        if set.properties().any(|property| property.is_err()) {
            scan.report(BAD_SET.at(
                set.offset,
                "A property runs past the end of its metadata set.",
            ));
        }
        if let Some(instance) = set
            .get(INSTANCE)
            .and_then(|instance| instance.try_into().ok())
        {
            self.by_instance.insert(instance, self.sets.len());
        }
        self.sets.push(set);
    }

    /// The configuration record of FFV1, if the file has just one.
    pub(super) fn ffv1_record(&self) -> Option<&[u8]> {
        let tag = self.ffv1_record_tag?;
        let mut records = self.sets.iter().filter_map(|set| set.get(tag));
        let first = records.next()?;
        records.all(|other| other == first).then_some(first)
    }

    pub(super) fn of_class(&self, class: u8) -> impl Iterator<Item = &Set> {
        self.sets.iter().filter(move |set| set.class == class)
    }

    /// The sets that a property refers to, one or a batch. A reference to no set is reported.
    pub(super) fn targets(
        &self,
        from: &Set,
        tag: u16,
        scan: &mut Scan,
    ) -> Result<Vec<&Set>, Fault> {
        let value = from.get(tag).unwrap_or_default();
        // A batch starts with eight bytes of count and size.
        let references: &[Label] = value.as_rchunks().1;
        let mut found = Vec::new();
        for reference in references {
            let target = self
                .by_instance
                .get(reference)
                .map(|index| &self.sets[*index]);
            scan.work(1, from.offset)?;
            if target.is_none() {
                let text = format!(
                    "The header metadata refers to a description that is missing (property {tag:#06x})."
                );
                scan.report(REFERENCE.at(from.offset, text));
            }
            found.extend(target);
        }
        Ok(found)
    }
}

/// A primer is a batch of tags, each with its label (9.2).
fn tag_of(label_end: [u8; 8], primer: &[u8]) -> Option<u16> {
    let rows = primer.get(8..)?.as_chunks::<18>().0;
    let row = rows.iter().find(|row| row.ends_with(&label_end))?;
    Some(u16::from_be_bytes([row[0], row[1]]))
}
