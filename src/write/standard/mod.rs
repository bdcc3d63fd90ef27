//! A report's technical metadata in the standard schema of its genre.

mod aes57;
mod container_md;
mod document_md;
mod ebucore;
mod mix;
mod mix_camera;
mod text_md;

use super::{fits_xml, xml};
use crate::model::{Element, Field, FitsOutput, Metadata};

impl FitsOutput {
    /// The technical metadata as a document in the standard schema of its genre, if it has one.
    ///
    /// That is MIX for images, DocumentMD, TextMD, AES57 for audio, EBUCore for video, and ContainerMD.
    pub fn to_standard_xml(&self) -> Option<String> {
        standard(self).as_ref().map(xml::document)
    }

    /// FITS XML with the standard metadata inside the genre's element, as `fits -xc` writes it.
    pub fn to_combined_xml(&self) -> String {
        let mut root = fits_xml::report(self);
        let metadata = root
            .children
            .iter_mut()
            .find(|section| section.name() == "metadata");
        if let Some((genre, standard)) = metadata
            .and_then(|metadata| metadata.children.first_mut())
            .zip(standard(self))
        {
            genre
                .children
                .retain(|element| element.name() != "standard");
            genre
                .children
                .push(Element::new("standard").child(standard));
        }
        xml::document(&root)
    }
}

fn standard(report: &FitsOutput) -> Option<Element> {
    Some(match report.metadata.as_ref()? {
        Metadata::Audio(audio) => aes57::audio_object(report, audio),
        Metadata::Container(container) => container_md::container(container),
        Metadata::Document(document) => document_md::document(document),
        Metadata::Image(image) => mix::mix(report, image),
        Metadata::Text(text) => text_md::text(text),
        Metadata::Video(video) => ebucore::main(report, video),
    })
}

/// The value as one of a schema's enumeration, in that spelling. Any other value would make the document invalid.
fn one_of(field: &Field<String>, allowed: &[&'static str]) -> Option<&'static str> {
    allowed.iter().copied().find(|word| {
        field
            .value()
            .is_some_and(|value| value.eq_ignore_ascii_case(word))
    })
}

fn positive(field: &Field<u64>) -> Option<u64> {
    field.value().copied().filter(|value| *value > 0)
}
