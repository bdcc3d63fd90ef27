//! Every object that the cross-reference lists, in an order that reads the file once.
//!
//! What a page leads to is checked as the pages' content comes past it. The rest follows at the end.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use super::streams::Streams;
use crate::model::Depth;
use crate::parse::pdf::indirect::Indirect;
use crate::parse::pdf::inventory::{Inventory, Role};
use crate::parse::pdf::resources::stated;
use crate::parse::pdf::xref::{Entry, Place};
use crate::parse::pdf::{Document, codes};
use crate::source::{Code, Fault, general};

#[derive(Default)]
pub(super) struct Objects {
    inventory: Inventory,
    done: HashSet<u32>,
    /// The streams among them that had waited, and as what each was checked.
    done_as: Vec<(Entry, Role)>,
    /// Streams that a page has led to, by their offset.
    waiting: BTreeMap<u64, Entry>,
    /// How far into the file the pages' content has come.
    passed: u64,
}

impl Objects {
    /// Checks what it can of the objects that one page has led to, and of those that were waiting.
    pub(super) fn check_early(
        &mut self,
        streams: &mut Streams,
        at_hand: &[Rc<Indirect>],
    ) -> Result<(), Fault> {
        let (document, mut content_offsets) = (streams.document, Vec::new());
        for object in at_hand {
            if self.done.contains(&object.id.0) {
                continue;
            }
            if object.stream.is_none() {
                self.check_off(document, object);
            } else if !streams.page_streams.contains(object.id.0) {
                self.keep_waiting(document, object);
            } else if stated(&object.object, "F").is_none() {
                self.check_off(document, object);
                let content = self.inventory.stream(document, Rc::clone(object));
                go_on(document, streams.check(&content))?;
                content_offsets.push(object.offset);
            }
        }
        // An update that stamps a page adds a stream to it at the end of the file.
        let reached = content_offsets.into_iter().min().unwrap_or(0);
        self.catch_up(streams, reached)
    }

    pub(super) fn finish(&mut self, streams: &mut Streams) -> Result<(), Fault> {
        let document = streams.document;
        self.inventory.complete(document, &self.done, |object| {
            check_syntax(document, object)
        })?;
        for (entry, role) in &self.done_as {
            self.inventory.add_if_used_otherwise(*entry, role);
        }
        self.inventory
            .for_each_stream(document, |stream| go_on(document, streams.check(stream)))
    }

    fn check_off(&mut self, document: &Document, object: &Indirect) {
        self.done.insert(object.id.0);
        check_syntax(document, object);
        if object.gives_role {
            self.inventory.note_roles(document, &object.object);
        }
    }

    fn keep_waiting(&mut self, document: &Document, stream: &Indirect) {
        let masks = ["SMask", "Mask"]
            .into_iter()
            .filter_map(|key| stated(&stream.object, key)?.as_reference().ok());
        for (number, _) in masks.chain([stream.id]) {
            if let Some(entry) = document.table.get(number)
                && let Place::At(offset) = entry.place
            {
                self.waiting.insert(offset, entry);
            }
        }
    }

    /// Checks the streams that lie between the content of the pages before and `reached`. It never
    /// goes back, so pages that are stored out of order leave theirs to the walk at the end.
    fn catch_up(&mut self, streams: &mut Streams, reached: u64) -> Result<(), Fault> {
        let document = streams.document;
        let between = self.passed..reached.max(self.passed);
        self.passed = between.end;
        while let Some((&offset, &entry)) = self.waiting.range(between.clone()).next() {
            self.waiting.remove(&offset);
            if !self.done.contains(&entry.number)
                && let Some(stream) = self.inventory.read_stream(document, entry)?
                && stream.role.is_for_drawing()
            {
                self.check_off(document, &stream.object);
                go_on(document, streams.check(&stream))?;
                self.done_as.push((entry, stream.role));
            }
        }
        Ok(())
    }
}

/// Only a failed read ends the walk.
fn go_on(document: &Document, checked: Result<(), Fault>) -> Result<(), Fault> {
    match checked {
        Err(fault) if fault.code != &general::UNREADABLE => {
            document.report(fault);
            Ok(())
        }
        checked => checked,
    }
}

fn check_syntax(document: &Document, object: &Indirect) {
    let report = |code: &'static Code, what: &str| {
        document.report(code.at(object.offset, format!("Object {} {what}.", object.id.0)));
    };
    if object.quirks.bad_hex {
        report(
            &codes::BAD_OBJECT,
            "has a hexadecimal string with other characters in it",
        );
    }
    if object.quirks.bad_number {
        report(
            &codes::ODD_SYNTAX,
            "has a number that is not written as PDF requires",
        );
    }
    if object.stream.is_some_and(|extent| !extent.strict_start) {
        report(
            &codes::ODD_SYNTAX,
            "has no line feed after the keyword stream",
        );
    }
    // The text of a note or a form field is content too, and no checksum covers a plain object.
    let has_text = |key| {
        let text = stated(&object.object, key).and_then(|value| value.as_str().ok());
        text.is_some_and(|text| !text.is_empty())
    };
    let place = document.table.get(object.id.0).map(|entry| entry.place);
    if matches!(place, Some(Place::At(_))) && (has_text("Contents") || has_text("V")) {
        document.with_scan(|scan| scan.reached(Depth::Structure));
    }
}
