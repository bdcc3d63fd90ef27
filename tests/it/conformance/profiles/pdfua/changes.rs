//! Ways to change the conforming sample.

use lopdf::{Document, EncryptionState, EncryptionVersion, Permissions};

use crate::samples::pdf::accessible::{XMP, accessible, metadata};
use crate::samples::pdf::archival::{COMPOSITE, EXTRA, METADATA};
use crate::samples::pdf::{CATALOG, PAGE, Pdf, stream};

pub enum Change {
    Tags(&'static str),
    /// More content. Its `MCID` 1 belongs to a paragraph that states no language.
    Draw(&'static str),
    /// The page's content, and the entries and the content of the form `X`.
    Form(&'static str, &'static str, &'static str),
    /// The tag that holds an annotation, and the annotation's entries.
    Annotation(&'static str, &'static str),
    /// Entries for an object.
    Add(u32, &'static str),
    Edit(u32, &'static str, &'static str),
    Xmp(&'static str, &'static str),
    /// The entries and more data for an embedded CMap.
    CMap(&'static str, &'static str),
    Xfa(&'static str),
    Objects(fn(Pdf) -> Pdf),
    Encrypted(Permissions),
}

impl Change {
    pub fn objects(&self) -> Pdf {
        let plain = accessible("", "");
        match *self {
            Self::Tags(tags) => accessible(tags, ""),
            Self::Draw(content) => accessible("P", content),
            Self::Form(content, entries, inside) => accessible("P", content)
                .change(PAGE, "/Resources<<", "/Resources<</XObject<</X 30 0 R>>")
                .set(
                    EXTRA,
                    stream(
                        &format!("/Subtype/Form/BBox[0 0 9 9]{entries}"),
                        inside.as_bytes(),
                    ),
                ),
            Self::Annotation(tag, entries) => accessible(tag, "")
                .add(PAGE, "/Annots[30 0 R]")
                .set(EXTRA, format!("<</Rect[0 0 9 9]/StructParent 1{entries}>>")),
            Self::Add(number, entries) => plain.add(number, entries),
            Self::Edit(number, old, new) => plain.change(number, old, new),
            Self::Xmp(old, new) => {
                assert!(XMP.contains(old), "{old}");
                plain.set(METADATA, metadata(&XMP.replace(old, new)))
            }
            Self::CMap(entries, more) => {
                let data = format!(
                    "/Registry(Adobe)def/Ordering(Identity)def/Supplement 0 def \
                     1 begincodespacerange <0000> <ffff> endcodespacerange \
                     1 begincidrange <0000> <00ff> 0 endcidrange {more}"
                );
                plain
                    .change(COMPOSITE, "/Identity-H", " 30 0 R")
                    .set(EXTRA, stream(entries, data.as_bytes()))
            }
            Self::Xfa(packet) => plain
                .add(
                    CATALOG,
                    "/AcroForm<</Fields[]/XFA[(preamble)30 0 R(config)31 0 R(postamble)32 0 R]>>",
                )
                .set(
                    EXTRA,
                    stream("", b"<xdp:xdp xmlns:xdp='http://ns.adobe.com/xdp/'>"),
                )
                .set(EXTRA + 1, stream("", packet.as_bytes()))
                .set(EXTRA + 2, stream("", b"</xdp:xdp>")),
            Self::Objects(change) => change(plain),
            Self::Encrypted(_) => plain,
        }
    }

    pub fn file(&self) -> Vec<u8> {
        let file = self.objects().with_table();
        match *self {
            Self::Encrypted(permissions) => encrypted(&file, permissions, ""),
            _ => file,
        }
    }

    /// With no language in the catalogue.
    pub fn file_without_language(&self) -> Vec<u8> {
        self.objects().change(CATALOG, "/Lang(en)", "").with_table()
    }
}

pub fn encrypted(file: &[u8], permissions: Permissions, user_password: &str) -> Vec<u8> {
    let mut document = Document::load_mem(file).unwrap();
    let version = EncryptionVersion::V2 {
        document: &document,
        owner_password: "owner",
        user_password,
        key_length: 128,
        permissions,
    };
    let state = EncryptionState::try_from(version).unwrap();
    document.encrypt(&state).unwrap();
    let mut bytes = Vec::new();
    document.save_to(&mut bytes).unwrap();
    bytes
}
