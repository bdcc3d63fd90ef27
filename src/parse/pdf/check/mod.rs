//! The checks that make a PDF valid, beyond the damage that reading it reveals.

mod catalog;
mod content;
mod flate;
mod images;
mod navigation;
mod objects;
mod page;

use std::collections::HashSet;

use super::Document;
use super::pages::Page;
use crate::source::Fault;
use navigation::Navigation;

pub(crate) use catalog::check_root;
pub(crate) use objects::check_objects;

/// Checks the document's structure. It is given the pages by a caller who walks them for other ends too.
pub(crate) struct Checker {
    navigation: Navigation,
    page_number: u64,
    /// The content streams that have been read, since pages can share them.
    contents: HashSet<u32>,
}

impl Checker {
    pub(crate) fn new(document: &Document) -> Result<Self, Fault> {
        catalog::check_trailer(document);
        catalog::check_entries(document);
        Ok(Self {
            navigation: Navigation::check(document)?,
            page_number: 0,
            contents: HashSet::new(),
        })
    }

    pub(crate) fn check_page(&mut self, document: &Document, page: &Page) -> Result<(), Fault> {
        self.page_number += 1;
        page::check(document, page, self)
    }
}
