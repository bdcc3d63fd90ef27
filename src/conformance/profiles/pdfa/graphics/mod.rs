//! What is drawn: pages, forms, patterns, Type 3 glyphs and appearances.
//!
//! A resource that no content uses is exempt, so everything here is reached through an operator.

mod colour;
mod content;
mod images;
mod intents;
mod separations;
mod state;

use std::collections::{HashMap, HashSet};

pub(super) use intents::OutputIntents;
pub(super) use state::{blend_mode, blends, is_translucent, opaque};

use super::context::{Context, Role};
use super::fonts::Fonts;

use super::node::Node;
use super::rules::{self, Found, forbid, tables, when};
use super::structure::ActualTexts;
use crate::source::Fault;
use colour::{Colours, Purpose, Space};
use content::Interpreter;
use state::State;

tables! {
    @with colour, content, images, intents, separations, state;
    static XOBJECT: Node = {
        "opi" "6.2.4" "6.2.8" "6.2.7.1" => |_, object| forbid(object, "OPI", "A picture stands in for one that is kept elsewhere"),
            "No image or form is a placeholder for a picture that is kept elsewhere (OPI).";
        "postscript-form" "6.2.5" "6.2.9" "" => postscript_form, "A form holds no PostScript.";
        "reference-xobject" "6.2.6" "6.2.9" "6.2.8.2" => reference, "No form refers to a page of another file.";
        "postscript-xobject" "6.2.7" "6.2.9" "" => postscript, "There is no PostScript XObject.";
        "xobject-soft-mask" "6.4" "" "" => |_, object| forbid(object, "SMask", "An image or a form has a soft mask"),
            "No XObject has a soft mask.";
    }
    static GROUP: Node = {
        "transparency-group" "6.4" "" "" => |_, holder| when(is_group(holder), "A page or a form is a transparency group."),
            "No page or form is a transparency group.";
    }
}

/// The resource dictionary in force, and the colour space that the content is blended in.
#[derive(Clone)]
pub(super) struct Resources<'a> {
    node: Node<'a>,
    identity: u64,
    /// Whether the content has no dictionary of its own.
    is_inherited: bool,
    /// The page's dictionary, where readers also look, and its identity.
    page: (Node<'a>, u64),
    /// Only part 4 gives it a bearing on other colours.
    blending: Space,
}

impl<'a> Resources<'a> {
    pub(super) fn of_page(node: Node<'a>, identity: u64, is_inherited: bool) -> Self {
        Self {
            page: (node.clone(), identity),
            node,
            identity,
            is_inherited,
            blending: Space::Other,
        }
    }

    /// The resources of a form, a pattern or a Type 3 font that is used where these are in force.
    fn within<'n>(&'n self, holder: &'n Node, context: &Context) -> Resources<'n> {
        let node = holder.get("Resources");
        if !node.is_dictionary() {
            return Resources {
                is_inherited: true,
                ..self.clone()
            };
        }
        let identity = holder
            .object_number()
            .map_or_else(|| context.identity(&node), |number| context.key(number));
        Resources {
            node,
            identity,
            is_inherited: false,
            page: self.page.clone(),
            blending: self.blending,
        }
    }

    /// Whether black needs no output intent here.
    fn calibrates_gray(&self) -> bool {
        let spaces = self.node.get("ColorSpace");
        spaces
            .get("DefaultGray")
            .at(0)
            .is_one_of("CalGray ICCBased")
    }
}

pub(super) struct Graphics<'c, 'a, 'limits> {
    pub context: &'c Context<'a, 'limits>,
    actual_texts: ActualTexts,
    colours: Colours,
    fonts: Fonts,
    /// The graphics state parameter dictionaries that have been checked.
    parameters: HashSet<u64>,
    /// The images that have no colour space but the CMYK of their JPEG 2000 data.
    cmyk_images: HashSet<u32>,
    /// For content under the resources and the state that it was walked with, whether it has transparency.
    walked: HashMap<u64, bool>,
    /// Whether the walk in hand has used a resource of the page that its own dictionary lacks.
    leans_on_page: bool,
    depth: usize,
    /// The decoded bytes of the streams that are being walked.
    open_bytes: u64,
}

impl<'c, 'a, 'limits> Graphics<'c, 'a, 'limits> {
    pub(super) fn new(context: &'c Context<'a, 'limits>, actual_texts: ActualTexts) -> Self {
        let (colours, fonts) = (Colours::default(), Fonts::default());
        Self {
            context,
            actual_texts,
            colours,
            fonts,
            parameters: HashSet::new(),
            cmyk_images: HashSet::new(),
            walked: HashMap::new(),
            leans_on_page: false,
            depth: 0,
            open_bytes: 0,
        }
    }

    /// This and the other walks return whether they met transparency.
    pub(super) fn page(&mut self, page: &Node, resources: &Resources) -> Result<bool, Fault> {
        self.content(
            &page.get("Contents"),
            page,
            resources,
            State::initial(resources),
        )
    }

    pub(super) fn appearance(&mut self, form: &Node, page: &Resources) -> Result<bool, Fault> {
        self.context.document.work(1)?;
        if form.stream().is_some() {
            self.form(form, page, State::initial(page))
        } else {
            Ok(false)
        }
    }

    /// Checks the group of a page or a form, and returns what is in force inside it.
    pub(super) fn enter_group<'r>(
        &mut self,
        holder: &Node,
        resources: Resources<'r>,
    ) -> Result<Resources<'r>, Fault> {
        self.context.check(GROUP, holder);
        let group = holder.get("Group");
        let space = self.colours.check(
            self.context,
            &group.get("CS"),
            Purpose::Blending,
            &resources,
        )?;
        // Inside a calibrated group, a device space of the same kind stands for that group's.
        let is_inherited = !group.has("CS")
            || matches!(space, Space::Device(device) if resources.blending.calibrates(device));
        if !self.context.is_part_4() || !is_group(holder) || is_inherited {
            return Ok(resources);
        }
        Ok(Resources {
            blending: space,
            ..resources
        })
    }

    /// Runs `walk` unless it has been run under `key`, or is being run.
    fn once(
        &mut self,
        key: u64,
        resources: &Resources,
        walk: impl FnOnce(&mut Self) -> Result<bool, Fault>,
    ) -> Result<bool, Fault> {
        let key = self
            .context
            .key((key, resources.blending, self.context.output.get()));
        let page_key = self.context.key((key, resources.page.1));
        self.leans_on_page |= self.walked.contains_key(&page_key);
        if let Some(&is_transparent) = self.walked.get(&key).or(self.walked.get(&page_key)) {
            return Ok(is_transparent);
        }
        self.walked.insert(key, false);
        self.context.document.with_scan(|scan| {
            scan.check_entries(self.walked.len() as u64, 0)?;
            scan.check_depth(self.depth, 0)
        })?;
        let outer_leans = std::mem::take(&mut self.leans_on_page);
        self.depth += 1;
        let is_transparent = walk(self)?;
        self.depth -= 1;
        self.walked.remove(&key);
        self.walked.insert(
            if self.leans_on_page { page_key } else { key },
            is_transparent,
        );
        self.leans_on_page |= outer_leans;
        Ok(is_transparent)
    }

    /// The checks that an XObject needs once, however it is used.
    fn xobject(&self, object: &Node) -> bool {
        let is_new = self.context.is_new(Role::XObject, object);
        if is_new {
            self.context.check(XOBJECT, object);
        }
        is_new
    }

    fn form(&mut self, form: &Node, outer: &Resources, state: State) -> Result<bool, Fault> {
        let resources = outer.within(form, self.context);
        self.once(
            self.context
                .key(("form", form.object_number(), resources.identity, &state)),
            outer,
            |graphics| {
                graphics.xobject(form);
                let resources = graphics.enter_group(form, resources)?;
                Ok(graphics.content(form, form, &resources, state)? || is_group(form))
            },
        )
    }

    fn pattern(&mut self, pattern: &Node, outer: &Resources) -> Result<bool, Fault> {
        const UNCOLOURED: i64 = 2;
        let mut state = State::initial(outer);
        if pattern.stream().is_none() {
            self.colour_space_of(&pattern.get("Shading"), outer)?;
            self.set_parameters(&pattern.get("ExtGState"), outer, &mut state)?;
            return Ok(state.fill.is_translucent
                || state.stroke.is_translucent
                || state.composites());
        }
        if pattern.get("PaintType").integer() == Some(UNCOLOURED) {
            state.fix_colour();
        }
        self.content(
            pattern,
            pattern,
            &outer.within(pattern, self.context),
            state,
        )
    }

    /// Checks the `ColorSpace` of an image, a shading or 3D artwork.
    pub(super) fn colour_space_of(
        &mut self,
        holder: &Node,
        resources: &Resources,
    ) -> Result<Space, Fault> {
        self.colours.check(
            self.context,
            &holder.get("ColorSpace"),
            Purpose::Samples,
            resources,
        )
    }

    /// Walks all the glyphs of a Type 3 font.
    fn glyphs(
        &mut self,
        font: &Node,
        identity: u64,
        outer: &Resources,
        state: State,
    ) -> Result<bool, Fault> {
        let has_own = font.get("Resources").is_dictionary();
        let key = self.context.key((
            "glyphs",
            identity,
            (!has_own).then_some(outer.identity),
            &state,
        ));
        self.once(key, outer, |graphics| {
            let (resources, mut is_transparent) = (outer.within(font, graphics.context), false);
            for (_, glyph) in font.get("CharProcs").entries() {
                is_transparent |= graphics.content(&glyph, &glyph, &resources, state.clone())?;
            }
            Ok(is_transparent)
        })
    }

    /// Walks a stream, or an array of them, that belongs to `holder`.
    fn content(
        &mut self,
        streams: &Node,
        holder: &Node,
        resources: &Resources,
        state: State,
    ) -> Result<bool, Fault> {
        let context = self.context;
        context.document.work(1)?;
        let tagged = holder
            .object_number()
            .filter(|number| self.actual_texts.contains_key(number));
        let key = context.key((
            context.identity(streams),
            tagged,
            resources.identity,
            resources.is_inherited,
            &state,
        ));
        self.once(key, resources, |graphics| {
            let Some(data) = graphics.joined(streams) else {
                return Ok(false);
            };
            let owner = streams
                .each()
                .next()
                .map_or(holder.owner, |first| first.owner);
            graphics.open_bytes += data.len() as u64;
            let walked = Interpreter::new(graphics, resources, state, owner, tagged).run(&data);
            graphics.open_bytes -= data.len() as u64;
            walked
        })
    }

    /// The streams of a page are one content, which may be divided between any two tokens.
    fn joined(&self, streams: &Node) -> Option<Vec<u8>> {
        const BYTES_PER_STEP: usize = 16;
        let (context, mut joined) = (self.context, Vec::new());
        for stream in streams.each().filter(|stream| stream.stream().is_some()) {
            let mut data = context.data(&stream)?;
            context.keep(context.document.with_scan(|scan| {
                let offset = stream.offset_or(0);
                scan.work((1 + data.len() / BYTES_PER_STEP) as u64, offset)?;
                scan.check_block(self.open_bytes + (joined.len() + data.len()) as u64, offset)
            }))?;
            if joined.is_empty() {
                joined = data;
            } else {
                joined.push(b'\n');
                joined.append(&mut data);
            }
        }
        Some(joined)
    }
}

fn is_group(holder: &Node) -> bool {
    holder.get("Group").get("S").is_name("Transparency")
}

fn postscript_form(_: &Context, object: &Node) -> Found {
    if object.get("Subtype").is_name("Image") {
        return None;
    }
    forbid(object, "PS", "A form holds PostScript").or(when(
        object.get("Subtype2").is_name("PS"),
        "A form holds PostScript (Subtype2).",
    ))
}

fn reference(_: &Context, object: &Node) -> Found {
    if object.get("Subtype").is_name("Image") {
        return None;
    }
    forbid(object, "Ref", "A form refers to a page of another file")
}

fn postscript(_: &Context, object: &Node) -> Found {
    when(
        object.get("Subtype").is_name("PS"),
        "The content uses a PostScript XObject.",
    )
}
