//! Marked content: whether all that pages and their forms draw is tagged, or is an artifact.

use std::collections::HashSet;

use lopdf::Object;

use super::super::pdfa::{Node, Owner};
use super::audit::Audit;
use super::rules;
use super::structure::{Element, Tree};
use crate::parse::pdf::content::Operations;
use crate::parse::pdf::pages::Page;
use crate::source::Fault;

/// What the marked content round an operator makes of it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Marking {
    is_tagged: bool,
    is_artifact: bool,
    has_language: bool,
}

/// Where names are looked up.
#[derive(Clone, Copy)]
struct Resources<'n> {
    nearest: &'n Node<'n>,
    /// The object that has the entry for `nearest`.
    holder: u32,
    /// Readers also look here.
    of_page: &'n Node<'n>,
}

/// The content of one page or form, while it is read.
struct Content<'n> {
    owner: Owner,
    resources: Resources<'n>,
    /// The structure element for each number (MCID) of marked content.
    parents: Option<Node<'n>>,
    marking: Marking,
    outer_markings: Vec<Marking>,
    /// The first thing that is drawn unmarked. One report for each stream is enough.
    unmarked: Option<&'static str>,
    has_text_without_language: bool,
    draws_tagged_form: bool,
}

impl Content<'_> {
    fn paint(&mut self, what: &'static str, marking: Marking) {
        if !marking.is_tagged && !marking.is_artifact {
            self.unmarked.get_or_insert(what);
        }
    }
}

pub(super) struct Walker<'w, 'd, 'a, 'limits> {
    audit: &'w Audit<'d, 'a, 'limits>,
    tree: &'w Tree,
    /// Each form, with the marking and the holder of the resources that it has been read under.
    walked: HashSet<(u32, Marking, u32)>,
    /// Whether a form has used a resource of the page in hand, so that it may differ on the next.
    leans_on_page: bool,
    /// The forms that have been drawn and have tagged content, or draw a form that has.
    tagged_forms: HashSet<u32>,
    depth: usize,
    /// The decoded bytes of the streams that are being read.
    open_bytes: usize,
}

impl<'w, 'd, 'a, 'limits> Walker<'w, 'd, 'a, 'limits> {
    pub(super) fn new(audit: &'w Audit<'d, 'a, 'limits>, tree: &'w Tree) -> Self {
        Self {
            audit,
            tree,
            walked: HashSet::new(),
            leans_on_page: false,
            tagged_forms: HashSet::new(),
            depth: 0,
            open_bytes: 0,
        }
    }

    pub(super) fn page(&mut self, page: &Page, node: &Node) -> Result<(), Fault> {
        let audit = self.audit;
        if std::mem::take(&mut self.leans_on_page) {
            self.walked = HashSet::new();
        }
        let of_page = Node::new(
            audit.document,
            page.get(audit.document, "Resources"),
            node.owner,
        );
        let resources = Resources {
            nearest: &of_page,
            holder: page.holder("Resources").id.0,
            of_page: &of_page,
        };
        let marking = Marking {
            has_language: audit.has_language,
            ..Marking::default()
        };
        self.walk(&node.get("Contents"), node, resources, marking)?;
        Ok(())
    }

    /// Reads the streams of a page or a form, and returns whether they draw a tagged form.
    fn walk(
        &mut self,
        streams: &Node,
        holder: &Node,
        resources: Resources,
        marking: Marking,
    ) -> Result<bool, Fault> {
        let (audit, owner) = (self.audit, holder.owner);
        let Some(data) = audit.keep(audit.data(streams, self.open_bytes)) else {
            return Ok(false);
        };
        let mut content = Content {
            owner,
            resources,
            parents: self.tree.parents(audit, &holder.get("StructParents")),
            marking,
            outer_markings: Vec::new(),
            unmarked: None,
            has_text_without_language: false,
            draws_tagged_form: false,
        };
        let offset = streams.each().next().map_or(0, |first| first.offset_or(0));
        let mut operations = Operations::new(&data, offset);
        self.open_bytes += data.len();
        while let Some(Some(operator)) =
            audit.keep(audit.document.with_scan(|scan| operations.next(scan)))
        {
            self.operate(&mut content, operator, &operations.operands)?;
        }
        self.open_bytes -= data.len();
        if let Some(what) = content.unmarked {
            let detail = format!("{what} is neither tagged nor marked as an artifact.");
            audit.fail(&rules::CONTENT_TAGGED, owner, detail);
        }
        if content.has_text_without_language {
            audit.fail(
                &rules::TEXT_LANGUAGE,
                owner,
                "No language is stated for some text.",
            );
        }
        Ok(content.draws_tagged_form)
    }

    fn operate(
        &mut self,
        content: &mut Content,
        operator: &[u8],
        operands: &[Object],
    ) -> Result<(), Fault> {
        let marking = content.marking;
        match (operator, operands) {
            (b"Tj" | b"TJ" | b"'" | b"\"", _) => {
                content.paint("Some text", marking);
                content.has_text_without_language |= !marking.has_language;
            }
            (b"f" | b"F" | b"f*" | b"S" | b"s" | b"B" | b"B*" | b"b" | b"b*" | b"sh", _) => {
                content.paint("A drawing", marking);
            }
            (b"BI", _) => content.paint("An image", marking),
            (b"Do", [.., Object::Name(name)]) => {
                let objects = self.category(content.resources, "XObject", name)?;
                self.draw(content, &objects.get(name))?;
            }
            (b"BMC" | b"BDC", _) => {
                content.outer_markings.push(marking);
                let tag = operands.first().and_then(|tag| tag.as_name().ok());
                content.marking = self.with_properties(content, operands, |this, properties| {
                    this.mark(content, tag.unwrap_or_default(), properties)
                })?;
            }
            (b"DP", _) => {
                self.with_properties(content, operands, |this, properties| {
                    this.audit.check_language(properties)
                })?;
            }
            (b"EMC", _) => content.marking = content.outer_markings.pop().unwrap_or(marking),
            _ => {}
        }
        Ok(())
    }

    /// The dictionary of one kind of resource in which `name` is to be found.
    fn category<'n>(
        &mut self,
        resources: Resources<'n>,
        kind: &str,
        name: &[u8],
    ) -> Result<Node<'n>, Fault> {
        self.audit.document.work(1)?;
        let nearest = resources.nearest.get(kind);
        if nearest.has(name) {
            return Ok(nearest);
        }
        self.leans_on_page = true;
        Ok(resources.of_page.get(kind))
    }

    /// The properties of marked content follow its tag, or are a resource that is named there.
    fn with_properties<T>(
        &mut self,
        content: &Content,
        operands: &[Object],
        action: impl FnOnce(&Self, &Node) -> T,
    ) -> Result<T, Fault> {
        let operand = operands.get(1).unwrap_or(&Object::Null);
        if let Object::Name(name) = operand {
            let lists = self.category(content.resources, "Properties", name)?;
            return Ok(action(self, &lists.get(name)));
        }
        let document = self.audit.document;
        Ok(action(
            self,
            &Node::new(document, document.resolve(operand), content.owner),
        ))
    }

    /// The marking inside marked content that begins here.
    fn mark(&self, content: &Content, tag: &[u8], properties: &Node) -> Marking {
        let (audit, mut marking) = (self.audit, content.marking);
        let id = properties.get("MCID").count();
        let element = id
            .zip(content.parents.as_ref())
            .and_then(|(id, parents)| self.tree.element_at(parents, id));
        if let Some(element) = element {
            marking = self.enter(content, element);
        }
        marking.has_language |= audit.check_language(properties);
        if tag == b"Artifact" {
            marking.is_artifact = true;
            if marking.is_tagged {
                audit.fail(
                    &rules::ARTIFACT_IN_TAG,
                    content.owner,
                    "An artifact lies inside tagged content.",
                );
            }
        }
        if tag == b"Span" && !marking.has_language {
            audit.forbid_alternatives(&rules::SPAN_LANGUAGE, properties, "a span of content");
        }
        marking
    }

    /// The marking of content that belongs to a structure element.
    fn enter(&self, content: &Content, element: &Element) -> Marking {
        let outer = content.marking;
        if outer.is_artifact {
            let detail = format!("Content that belongs to {element} lies inside an artifact.");
            self.audit
                .fail(&rules::TAG_IN_ARTIFACT, content.owner, detail);
        }
        Marking {
            is_tagged: true,
            has_language: outer.has_language || element.has_language,
            ..outer
        }
    }

    fn draw(&mut self, content: &mut Content, object: &Node) -> Result<(), Fault> {
        let Some(number) = object.object_number() else {
            return Ok(());
        };
        // A whole XObject can belong to an element (ISO 32000-1, 14.7.4.3).
        let marking = match self.tree.element_of(self.audit, object) {
            Some(element) => self.enter(content, element),
            None => content.marking,
        };
        match object.get("Subtype").name() {
            Some(b"Image") => content.paint("An image", marking),
            Some(b"Form") => {
                self.form(object, number, content.resources, marking)?;
                content.draws_tagged_form |= self.tagged_forms.contains(&number);
            }
            _ => {}
        }
        Ok(())
    }

    fn form(
        &mut self,
        form: &Node,
        number: u32,
        outer: Resources,
        marking: Marking,
    ) -> Result<(), Fault> {
        if self.tagged_forms.contains(&number) {
            let detail = "A form XObject with tagged content is drawn more than once.";
            self.audit.fail(&rules::FORM_REUSED, form.owner, detail);
        }
        let stated = form.get("Resources");
        let resources = if stated.is_dictionary() {
            Resources {
                nearest: &stated,
                holder: number,
                of_page: outer.of_page,
            }
        } else {
            outer
        };
        if !self.walked.insert((number, marking, resources.holder)) {
            return Ok(());
        }
        self.audit.document.with_scan(|scan| {
            scan.check_entries(self.walked.len() as u64, form.offset_or(0))?;
            scan.check_depth(self.depth, form.offset_or(0))
        })?;
        if form.has("StructParents") {
            self.tagged_forms.insert(number);
        }
        self.depth += 1;
        if self.walk(form, form, resources, marking)? {
            self.tagged_forms.insert(number);
        }
        self.depth -= 1;
        Ok(())
    }
}
