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

use super::Document;
use super::pages::Page;
use super::resources::Resources;
use crate::source::Fault;
use content::PageStreams;
use navigation::Navigation;

pub(crate) use catalog::check_root;

/// Checks every object and stream, for a caller who comes to the pages afterwards.
pub(crate) fn check_objects(document: &Document) -> Result<(), Fault> {
    objects::check(document, &Resources::default(), &PageStreams::default())
}

/// Checks the document's structure. It is given the pages by a caller who walks them for other ends too.
pub(crate) struct Checker {
    navigation: Navigation,
    page_number: u64,
    page_streams: PageStreams,
}

impl Checker {
    pub(crate) fn new(document: &Document) -> Result<Self, Fault> {
        catalog::check_trailer(document);
        catalog::check_entries(document);
        Ok(Self {
            navigation: Navigation::check(document)?,
            page_number: 0,
            page_streams: PageStreams::default(),
        })
    }

    pub(crate) fn check_page(&mut self, document: &Document, page: &Page) -> Result<(), Fault> {
        self.page_number += 1;
        page::check(document, page, self)
    }

    /// Checks every object, and every stream that the pages have not led to.
    pub(crate) fn finish(self, document: &Document, resources: &Resources) -> Result<(), Fault> {
        objects::check(document, resources, &self.page_streams)
    }
}
