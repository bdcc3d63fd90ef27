//! ContainerMD 1.2.

use crate::model::{Container, Element, Entries};
use crate::write::xml::Vocabulary;

const CONTAINER_MD: Vocabulary = Vocabulary {
    prefix: "containerMD",
    namespace: "http://bibnum.bnf.fr/ns/containerMD-v1",
};

pub(super) fn container(container: &Container) -> Element {
    let encoding = container.compression_method.value().map(|method| {
        let encoding = CONTAINER_MD
            .element("encoding")
            .attribute("type", "compression")
            .attribute("method", method);
        encoding.optional("originalSize", container.original_size.value())
    });
    CONTAINER_MD.root(
        "containerMD",
        [
            Some(CONTAINER_MD.element("container").with(encoding)),
            container.entries.value().map(entries),
        ],
    )
}

fn entries(entries: &Entries) -> Element {
    let format = |(name, number): &(String, u64)| {
        Some(
            CONTAINER_MD
                .element("format")
                .attribute("name", name)
                .attribute("number", number),
        )
    };
    let information = CONTAINER_MD
        .element("entriesInformation")
        .attribute("number", entries.total);
    CONTAINER_MD
        .element("entries")
        .child(information.with(CONTAINER_MD.group("formats", entries.formats.iter().map(format))))
}
