//! Which formats are more specific cases of which.

use super::{DNG, EPS, Format, HTML, ILLUSTRATOR, OLE2, TIFF_EXIF, WMA, WMV, WORDPERFECT, XHTML};

/// Second parents, which the table has no column for: a file of the first format can rightly be
/// named the second.
static OVERLAPS: &[(&Format, &Format)] = &[
    (&XHTML, &HTML),
    (&ILLUSTRATOR, &EPS),
    (&DNG, &TIFF_EXIF),
    (&WORDPERFECT, &OLE2),
    (&WMV, &WMA),
];

/// `format`, its second parent, and the ancestors of both.
pub(super) fn kin(format: &'static Format) -> impl Iterator<Item = &'static Format> {
    let second = OVERLAPS
        .iter()
        .filter(move |(child, _)| *child == format)
        .flat_map(|(_, other)| other.lineage());
    format.lineage().chain(second)
}

/// The built-in tree, with a site's child branches laid over it.
#[derive(Clone, Debug, Default)]
pub(crate) struct FormatTree {
    /// Each format of the site with its parent.
    branches: Vec<(String, String)>,
}

impl FormatTree {
    /// Places `format`, wherever the built-in tree or an earlier call had it.
    pub(crate) fn place(&mut self, format: &str, parent: &str) {
        self.branches.retain(|(child, _)| child != format);
        self.branches.push((format.to_owned(), parent.to_owned()));
    }

    pub(crate) fn knows(&self, format: &str) -> bool {
        let listed = |(child, parent): &(String, String)| child == format || parent == format;
        Format::named(format).is_some() || self.branches.iter().any(listed)
    }

    fn parent(&self, format: &str) -> Option<&str> {
        match self.branches.iter().find(|(child, _)| child == format) {
            Some((_, parent)) => Some(parent),
            None => Some(Format::named(format)?.parent?.name),
        }
    }

    /// Formats that a site has placed in a circle are not ancestors of each other.
    pub(crate) fn is_ancestor(&self, general: &str, specific: &str) -> bool {
        let overlaps = |(child, other): &(&Format, &'static Format)| {
            child.name == specific && other.lineage().any(|format| format.name == general)
        };
        (self.leads_to(specific, general) || OVERLAPS.iter().any(overlaps))
            && !self.leads_to(general, specific)
    }

    fn leads_to(&self, from: &str, to: &str) -> bool {
        let longest = self.branches.len() + super::all().count();
        std::iter::successors(self.parent(from), |format| self.parent(format))
            .take(longest)
            .any(|format| format == to)
    }
}
