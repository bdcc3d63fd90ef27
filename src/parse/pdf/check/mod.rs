//! The checks that make a PDF valid, beyond the damage that reading it reveals.

mod catalog;
mod content;
mod fax;
mod images;
mod jbig2;
mod jpeg;
mod navigation;
mod objects;
mod page;

use std::collections::HashSet;
use std::rc::Rc;

use super::Document;
use super::indirect::Indirect;
use super::pages::Page;
use super::resources::Resources;
use crate::source::Fault;
use content::PageStreams;
use navigation::Navigation;

pub(crate) use catalog::check_root;

/// Checks the document's structure. It is given the pages by a caller who walks them for other ends too.
pub(crate) struct Checker {
    navigation: Navigation,
    page_number: u64,
    page_streams: PageStreams,
    /// The numbers of the objects that were checked along with a page.
    done: HashSet<u32>,
}

impl Checker {
    pub(crate) fn new(document: &Document) -> Result<Self, Fault> {
        catalog::check_trailer(document);
        catalog::check_entries(document);
        Ok(Self {
            navigation: Navigation::check(document)?,
            page_number: 0,
            page_streams: PageStreams::default(),
            done: HashSet::new(),
        })
    }

    pub(crate) fn check_page(&mut self, document: &Document, page: &Page) -> Result<(), Fault> {
        self.page_number += 1;
        page::check(document, page, self)
    }

    /// Checks objects that are at hand, so that [`Self::finish`] need not read them again.
    pub(crate) fn check_early(
        &mut self,
        document: &Document,
        at_hand: &[Rc<Indirect>],
    ) -> Result<(), Fault> {
        for object in at_hand {
            if !self.done.contains(&object.id.0)
                && objects::check_early(document, object, &self.page_streams)?
            {
                self.done.insert(object.id.0);
            }
        }
        Ok(())
    }

    /// Checks every object and every stream that is left.
    pub(crate) fn finish(self, document: &Document, resources: &Resources) -> Result<(), Fault> {
        objects::check(document, resources, &self.page_streams, &self.done)
    }
}
