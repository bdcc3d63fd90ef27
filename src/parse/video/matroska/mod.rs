//! Matroska (RFC 9559) and WebM, in EBML (RFC 8794). One streaming parser serves the tool and the checker.

mod attachments;
pub(crate) mod block;
mod content;
pub(crate) mod crc;
mod describe;
mod document;
mod element;
mod elements;
mod inventory;
mod outline;
pub(crate) mod parser;
mod schema;
pub(crate) mod track;
pub(crate) mod walk;

pub(crate) use attachments::attachments;
pub(crate) use block::Block;
pub(crate) use document::{Document, Header};
pub(crate) use element::{Element, Master};
pub(crate) use elements::ElementName;
pub(crate) use outline::outline;
pub(crate) use parser::Parser;
pub(crate) use schema::Kind;
pub(crate) use track::Track;
pub(crate) use walk::Event;

use content::Content;

use super::{Movie, ffv1};
use crate::source::{Fault, Scan, Source};

/// Without validation, tracks that have no frame among so many blocks are described without one.
const BLOCKS_SAMPLED: usize = 64;

/// The EBML header at the start of `source`, as far as it can be read.
pub(crate) fn header(source: Source, scan: &mut Scan) -> Option<Header> {
    source
        .array(0)
        .ok()
        .filter(|start| *start == ElementName::Ebml.spec().id.to_be_bytes())?;
    let mut parser = Parser::new(source, ffv1::Depth::Slices);
    scan.aside(|scan| {
        while parser.next(scan)?.is_some() && parser.path().next().is_some() {}
        Ok(())
    });
    Some(parser.document.header)
}

/// Why a file whose [`header`] is missing, or names another document type, is not Matroska.
pub(crate) fn refusal(source: Source, scan: &mut Scan) -> Fault {
    let text = match header(source, scan) {
        Some(header) => format!(
            "The EBML header names the document type '{}', not Matroska or WebM.",
            header.doc_type
        ),
        None => "The file does not start with the EBML header of Matroska.".into(),
    };
    parser::NO_HEADER.at(source.absolute(0), text)
}

/// Describes the first Segment, from as much as can be read. With validation, every element of the file is checked.
pub(crate) fn read(source: Source, scan: &mut Scan, movie: &mut Movie) -> Result<(), Fault> {
    let depth = if scan.validate {
        ffv1::Depth::wanted_by(scan)
    } else {
        ffv1::Depth::Slices
    };
    let mut parser = Parser::new(source, depth);
    let walked = follow(&mut parser, &mut Content::new(source), scan);
    describe::movie(&parser.into_first_document(), movie).and(walked)
}

fn follow(parser: &mut Parser, content: &mut Content, scan: &mut Scan) -> Result<(), Fault> {
    let mut blocks = 0;
    while let Some(event) = parser.next(scan)? {
        if scan.validate {
            content.follow(&event, parser, scan)?;
        } else if parser.block.is_some() {
            blocks += 1;
            if blocks == BLOCKS_SAMPLED
                || parser
                    .document
                    .tracks
                    .iter()
                    .all(|track| track.totals.is_some())
            {
                break;
            }
        }
    }
    Ok(())
}
