//! MediaTrace's paths: the elements of Matroska, the boxes of QuickTime, and the header of DPX.
//!
//! A path that leads where we do not follow MediaInfo is unmeasured, never absent.

mod dpx;
mod layout;
mod matroska;
mod path;
mod quicktime;

use std::cell::OnceCell;

use path::Path;

use super::reading::Found;
use crate::formats::{self, Format};
use crate::parse::video::matroska::{Element, outline};
use crate::source::{Limits, Scan, Source};

pub(super) struct Trace<'a> {
    format: Option<&'static Format>,
    source: Source<'a>,
    limits: &'a Limits,
    /// One walk over a Matroska file serves all rules. `None` where it could not be finished.
    elements: OnceCell<Option<Vec<(usize, Element<'a>)>>>,
}

impl<'a> Trace<'a> {
    pub(super) fn new(
        format: Option<&'static Format>,
        source: Source<'a>,
        limits: &'a Limits,
    ) -> Self {
        Self {
            format,
            source,
            limits,
            elements: OnceCell::new(),
        }
    }

    pub(super) fn read(&self, path: &str) -> Found {
        self.find(&Path::new(path)).unwrap_or_else(Found::unknown)
    }

    fn find(&self, path: &Path) -> Option<Found> {
        let format = self.format?;
        let is_one_of =
            |family: &[&'static Format]| family.iter().any(|general| format.is_a(general));
        let mut scan = Scan::new(self.limits, false, self.source.len());
        let root = *path.blocks.first()?;
        // The root of a path tells whose it is; a file of another format has nothing there.
        if matroska::ROOTS.contains(&root) {
            if !is_one_of(&[&formats::MATROSKA, &formats::WEBM]) {
                return Some(Found::default());
            }
            let elements = self
                .elements
                .get_or_init(|| outline(self.source, &mut scan).ok());
            matroska::find(elements.as_ref()?, path)
        } else if root == dpx::ROOT {
            if !is_one_of(&[&formats::DPX]) {
                return Some(Found::default());
            }
            dpx::find(self.source, path)
        } else if is_one_of(&[
            &formats::MP4,
            &formats::M4A,
            &formats::MJ2,
            &formats::QUICKTIME,
        ]) {
            quicktime::find(self.source, path, &mut scan)
        } else {
            let may_have_boxes = is_one_of(&[&formats::JPEG_2000, &formats::HEIF, &formats::AVIF]);
            (quicktime::is_movie(root) && !may_have_boxes).then(Found::default)
        }
    }
}
