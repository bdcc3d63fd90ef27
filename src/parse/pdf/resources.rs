//! The fonts and images that pages use, directly or through forms, patterns and Type 3 fonts (ISO 32000-1, 7.8.3).

use std::collections::{BTreeMap, HashMap, HashSet};

use lopdf::{Object, ObjectId};

use super::inventory::has_font_program;
use super::pages::Page;
use super::{Document, Value, codes};
use crate::source::Fault;

/// More than any document that people read has; it bounds the report.
const MAX_FONT_NAMES: usize = 10_000;
/// The longest name that ISO 32000-1 allows (annex C).
const MAX_NAME_LEN: usize = 127;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Resources,
    Font,
    XObject,
    Pattern,
}

/// Visits each resource once, however many pages share it, and reports those that are missing.
#[derive(Default)]
pub(crate) struct Resources {
    /// By its name without the tag of a subset, whether each font is embedded wherever it is used.
    pub fonts: BTreeMap<String, bool>,
    pub image_count: u64,
    /// By an image's object number, the first page that uses it.
    pub image_pages: HashMap<u32, u64>,
    /// Whether some resource refers to an object that is not in the file.
    pub has_null_references: bool,
    page_number: u64,
    seen: HashSet<(u32, Role)>,
    /// Objects whose own resources are still to be visited.
    waiting: Vec<ObjectId>,
}

impl Resources {
    pub(crate) fn add_page(
        &mut self,
        document: &Document,
        page: &Page,
        number: u64,
    ) -> Result<(), Fault> {
        self.page_number = number;
        let holder = page.holder("Resources");
        if holder.id == page.node.id || self.seen.insert((holder.id.0, Role::Resources)) {
            self.add_holder(document, &holder.object, holder.id.0, holder.offset)?;
        }
        while let Some(id) = self.waiting.pop() {
            if let Some(holder) = document.object(id) {
                self.add_holder(document, &holder.object, id.0, holder.offset)?;
            }
        }
        Ok(())
    }

    /// Whether `object` is direct, or is met for the first time in this role.
    fn is_new(&mut self, object: &Object, role: Role) -> bool {
        !matches!(object, Object::Reference((number, _)) if !self.seen.insert((*number, role)))
    }

    fn add_holder(
        &mut self,
        document: &Document,
        holder: &Object,
        number: u32,
        offset: u64,
    ) -> Result<(), Fault> {
        let complain = |what: &str| {
            document.complain(
                &codes::BAD_RESOURCE,
                offset,
                format!("In the resources of object {number}, {what}."),
            );
        };
        let Some(entry) =
            stated(holder, "Resources").filter(|entry| self.is_new(entry, Role::Resources))
        else {
            return Ok(());
        };
        let resources = document.resolve(entry);
        if resources.is_null() {
            self.note_null(document, number, offset);
        } else if !resources.is_dictionary() {
            complain("something else stands in place of their list");
        }
        for (key, role) in [
            ("Font", Role::Font),
            ("XObject", Role::XObject),
            ("Pattern", Role::Pattern),
        ] {
            let Some(entry) = stated(&resources, key).filter(|entry| self.is_new(entry, role))
            else {
                continue;
            };
            let category = document.resolve(entry);
            let Some(members) = category.dictionary() else {
                // Some programs write an empty array for an empty dictionary.
                let is_empty = category.as_array().is_ok_and(Vec::is_empty);
                if category.is_null() {
                    self.note_null(document, number, offset);
                } else if !is_empty {
                    complain(&format!("{key} is not a dictionary"));
                }
                continue;
            };
            document.work(members.len())?;
            for (name, member) in members {
                if member.is_null() || !self.is_new(member, role) {
                    continue;
                }
                let resource = document.resolve(member);
                if resource.is_null() {
                    self.note_null(document, number, offset);
                } else if !self.add(document, &resource, role) {
                    complain(&format!(
                        "the {key} named {} is something else",
                        name.escape_ascii()
                    ));
                }
            }
        }
        Ok(())
    }

    /// A reference to nothing is as good as no entry (7.3.10). It is damage only if content uses it.
    fn note_null(&mut self, document: &Document, number: u32, offset: u64) {
        self.has_null_references = true;
        let text = format!("Object {number} lists a resource that is not in the file.");
        document.complain(&codes::ODD_PAGE, offset, text);
    }

    /// Returns whether `resource` is of the kind that its role needs.
    fn add(&mut self, document: &Document, resource: &Value, role: Role) -> bool {
        if let Some(holder) = resource.indirect()
            && stated(resource, "Resources").is_some()
        {
            self.waiting.push(holder.id);
        }
        match role {
            Role::Font => {
                // A composite font's own name has that of its encoding appended (9.7.6.1).
                let descendants = document.get(resource, "DescendantFonts");
                let font = descendants
                    .items()
                    .first()
                    .map_or_else(|| resource.clone(), |font| document.resolve(font));
                if let Some(name) = document
                    .get(&font, "BaseFont")
                    .name()
                    .filter(|name| !name.is_empty())
                    && self.fonts.len() < MAX_FONT_NAMES
                {
                    // The glyphs of a Type 3 font are drawings in the document.
                    let is_embedded = document.get(&font, "Subtype").is_name("Type3")
                        || has_font_program(document, &document.get(&font, "FontDescriptor"));
                    let name = font_name(&name[..name.len().min(MAX_NAME_LEN)]);
                    *self.fonts.entry(name).or_insert(true) &= is_embedded;
                }
                resource.is_dictionary()
            }
            Role::XObject => {
                if document.get(resource, "Subtype").is_name("Image") {
                    self.image_count += 1;
                    self.image_pages.extend(
                        resource
                            .stream()
                            .map(|image| (image.id.0, self.page_number)),
                    );
                }
                resource.stream().is_some()
            }
            Role::Pattern | Role::Resources => resource.dictionary().is_some(),
        }
    }
}

/// Whether the way from `holder` to one of its resources has a reference to nothing.
pub(super) fn is_null_resource(
    document: &Document,
    holder: &Object,
    category: &str,
    name: &[u8],
) -> bool {
    let Some(resources) = stated(holder, "Resources").map(|entry| document.resolve(entry)) else {
        return false;
    };
    let Some(members) = stated(&resources, category).map(|entry| document.resolve(entry)) else {
        return resources.is_null();
    };
    match members
        .dictionary()
        .and_then(|members| members.get(name).ok())
    {
        Some(member) => !member.is_null() && document.resolve(member).is_null(),
        None => members.is_null(),
    }
}

/// An entry as it is written, so that a reference to nothing can be told from no entry.
pub(super) fn stated<'o>(holder: &'o Object, key: &str) -> Option<&'o Object> {
    holder
        .as_dict()
        .ok()?
        .as_hashmap()
        .get(key.as_bytes())
        .filter(|entry| !entry.is_null())
}

/// A subset's name begins with six capitals and a plus sign (9.6.4).
fn font_name(name: &[u8]) -> String {
    let name = match name.split_at_checked(6) {
        Some((tag, [b'+', rest @ ..]))
            if tag.iter().all(u8::is_ascii_uppercase) && !rest.is_empty() =>
        {
            rest
        }
        _ => name,
    };
    str::from_utf8(name).map_or_else(|_| super::text::decode(name), str::to_owned)
}
