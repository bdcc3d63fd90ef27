//! Illustrator artwork: since version 9, a PDF whose first page carries the program's own data.

use crate::parse::pdf::Document;
use crate::parse::pdf::lexer::is_eol;
use crate::parse::pdf::pages::Page;

pub(super) struct Artwork {
    /// The version of the file format, which is older than the program's when it was saved for an older one.
    pub version: Option<String>,
    /// The width and the height of the bounding box, in points.
    pub size: Option<(u64, u64)>,
}

impl Artwork {
    pub(super) fn read(document: &Document, page: &Page) -> Option<Self> {
        let pieces = page.get(document, "PieceInfo");
        let piece = document.get(&pieces, "Illustrator");
        let private = document.get(&piece, "Private");
        private.dictionary()?;
        let version = ["RoundtripVersion", "CreatorVersion"]
            .into_iter()
            .find_map(|key| document.get(&private, key).count());
        let comments = document
            .get(&private, "AIMetaData")
            .stream()
            .and_then(|stream| document.stream_data(stream).ok());
        Some(Self {
            version: version.map(|major| format!("{major}.0")),
            size: comments.and_then(|comments| bounding_box(&comments)),
        })
    }
}

fn bounding_box(comments: &[u8]) -> Option<(u64, u64)> {
    let line = comments
        .split(|&byte| is_eol(byte))
        .find_map(|line| line.strip_prefix(b"%%BoundingBox:"))?;
    let mut edges = str::from_utf8(line)
        .ok()?
        .split_whitespace()
        .map(|edge| edge.parse::<i64>().ok());
    let (left, bottom, right, top) = (
        edges.next()??,
        edges.next()??,
        edges.next()??,
        edges.next()??,
    );
    Some((right.abs_diff(left), top.abs_diff(bottom)))
        .filter(|&(width, height)| width > 0 && height > 0)
}
