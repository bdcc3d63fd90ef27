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
mod streams;

use std::rc::Rc;

use super::Document;
use super::indirect::Indirect;
use super::pages::Page;
use super::resources::Resources;
use crate::source::Fault;
use content::PageStreams;
use jbig2::SharedSegments;
use navigation::Navigation;
use objects::Objects;
use streams::Streams;

pub(crate) use catalog::check_root;

/// Checks the document's structure. It is given the pages by a caller who walks them for other ends too.
pub(crate) struct Checker {
    navigation: Navigation,
    page_number: u64,
    page_streams: PageStreams,
    objects: Objects,
    jbig2: SharedSegments,
}

impl Checker {
    pub(crate) fn new(document: &Document) -> Result<Self, Fault> {
        catalog::check_trailer(document);
        catalog::check_entries(document);
        Ok(Self {
            navigation: Navigation::check(document)?,
            page_number: 0,
            page_streams: PageStreams::default(),
            objects: Objects::default(),
            jbig2: SharedSegments::default(),
        })
    }

    pub(crate) fn check_page(&mut self, document: &Document, page: &Page) -> Result<(), Fault> {
        self.page_number += 1;
        page::check(document, page, self)
    }

    /// Checks what a page has led to while it is at hand, so that [`Self::finish`] need not read it again.
    pub(crate) fn check_early(
        &mut self,
        document: &Document,
        resources: &Resources,
        at_hand: &[Rc<Indirect>],
    ) -> Result<(), Fault> {
        let (objects, mut streams) = self.split(document, resources);
        objects.check_early(&mut streams, at_hand)
    }

    /// Checks every object and every stream that is left.
    pub(crate) fn finish(
        mut self,
        document: &Document,
        resources: &Resources,
    ) -> Result<(), Fault> {
        let (objects, mut streams) = self.split(document, resources);
        objects.finish(&mut streams)
    }

    fn split<'s, 'a, 'limits>(
        &'s mut self,
        document: &'s Document<'a, 'limits>,
        resources: &'s Resources,
    ) -> (&'s mut Objects, Streams<'s, 'a, 'limits>) {
        let streams = Streams {
            document,
            resources,
            page_streams: &self.page_streams,
            jbig2: &mut self.jbig2,
        };
        (&mut self.objects, streams)
    }
}
