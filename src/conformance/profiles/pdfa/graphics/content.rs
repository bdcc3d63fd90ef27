//! The operators of one content stream.

use std::collections::HashMap;

use lopdf::Object;

use super::super::context::Context;
use super::super::embedded;
use super::super::fonts::Usage;
use super::super::node::{Node, Owner};
use super::super::objects::{Extremes, VALUES};
use super::super::rules::{self, Found, tables};
use super::super::structure::PROPERTIES;
use super::super::words::shown;
use super::colour::{Device, Purpose, Space};
use super::state::{INTENT, Ink, OVERPRINT, Selected, State};
use super::{Graphics, Resources, images};
use crate::parse::pdf::content::{Operations, is_operator};
use crate::parse::pdf::{Value, codes};
use crate::source::Fault;

const DEEPEST_SAVE: usize = 28;
/// States that are kept. A stream that saves more has already failed.
const MOST_SAVED: usize = 256;
const INVISIBLE: i64 = 3;

tables! {
    static OPERATOR: [u8] = {
        "operator" "6.2.10" "6.2.2" "6.2.2" => operator,
            "Page content uses only the operators that PDF defines, even inside a compatibility section (BX to EX).";
    }
    static NESTING: usize = {
        "save-depth" "6.1.12" "6.1.13" "" => save_depth,
            "Saved graphics states (the operators q and Q) are nested at most 28 deep.";
    }
    static INHERITED: [u8] = {
        "own-resources" "" "6.2.2" "6.2.2" => inherited,
            "Content that uses a font, an image or another resource lists it in its own resource dictionary, and does not inherit it.";
    }
    static UNDEFINED: str = {
        "resource-defined" "" "" "6.2.2" => |_, text| Some(text.into()),
            "Every font, image or other resource that content names is in a resource dictionary.";
    }
}

#[derive(Clone, Copy)]
enum Side {
    Fill,
    Stroke,
}

pub(super) struct Interpreter<'i, 'c, 'a, 'limits> {
    graphics: &'i mut Graphics<'c, 'a, 'limits>,
    context: &'c Context<'a, 'limits>,
    resources: &'i Resources<'i>,
    owner: Owner,
    /// The object whose marked content has an `ActualText` in the structure tree.
    tagged: Option<u32>,
    state: State,
    saved: Vec<State>,
    save_depth: usize,
    deepest_save: usize,
    marked_depth: usize,
    /// The depth of the outermost marked content that has an `ActualText`.
    actual_text_depth: Option<usize>,
    is_transparent: bool,
    /// The spaces and fonts that have been looked up.
    devices: [Option<Space>; 3],
    spaces: HashMap<Vec<u8>, Space>,
    fonts: HashMap<Vec<u8>, Option<Selected>>,
}

impl<'i, 'c, 'a, 'limits> Interpreter<'i, 'c, 'a, 'limits> {
    pub(super) fn new(
        graphics: &'i mut Graphics<'c, 'a, 'limits>,
        resources: &'i Resources<'i>,
        state: State,
        owner: Owner,
        tagged: Option<u32>,
    ) -> Self {
        Self {
            context: graphics.context,
            graphics,
            resources,
            owner,
            tagged,
            state,
            saved: Vec::new(),
            save_depth: 0,
            deepest_save: 0,
            marked_depth: 0,
            actual_text_depth: None,
            is_transparent: false,
            devices: [None; 3],
            spaces: HashMap::new(),
            fonts: HashMap::new(),
        }
    }

    /// Returns whether the content has transparency.
    pub(super) fn run(&mut self, data: &[u8]) -> Result<bool, Fault> {
        let context = self.context;
        let (mut operations, mut extremes) = (
            Operations::new(data, self.owner.offset.unwrap_or(0)),
            Extremes::default(),
        );
        while let Some(operator) = context
            .keep(context.document.with_scan(|scan| operations.next(scan)))
            .flatten()
        {
            operations
                .operands
                .iter()
                .for_each(|operand| extremes.note(operand));
            self.operate(operator, &operations.operands)?;
        }
        operations
            .operands
            .iter()
            .for_each(|operand| extremes.note(operand));
        extremes.quirks = operations.quirks();
        context.apply(VALUES, &extremes, self.owner);
        context.apply(NESTING, &self.deepest_save, self.owner);
        Ok(self.is_transparent)
    }

    fn operate(&mut self, operator: &[u8], operands: &[Object]) -> Result<(), Fault> {
        let last = operands.last().unwrap_or(&Object::Null);
        let side = if operator[0].is_ascii_uppercase() {
            Side::Stroke
        } else {
            Side::Fill
        };
        match operator {
            b"q" => self.save(),
            b"Q" => self.restore(),
            b"f" | b"F" | b"f*" => self.paint(Side::Fill)?,
            b"S" | b"s" => self.paint(Side::Stroke)?,
            b"B" | b"B*" | b"b" | b"b*" => self.paint(Side::Fill).and(self.paint(Side::Stroke))?,
            b"g" | b"G" | b"rg" | b"RG" | b"k" | b"K" | b"cs" | b"CS" | b"scn" | b"SCN" => {
                self.set_colour(operator, side, last)?;
            }
            b"Tj" | b"TJ" | b"'" | b"\"" => self.show(last)?,
            b"Tf" => self.select_font(operands.first().unwrap_or(last))?,
            b"Tr" => self.state.text_mode = last.as_i64().unwrap_or(0),
            b"d1" => self.state.fix_colour(),
            b"ri" => self.context.check(INTENT, &self.operand(last)),
            b"gs" => self.with_resource("ExtGState", last, |this, set| {
                this.graphics
                    .set_parameters(set, this.resources, &mut this.state)
            })?,
            b"sh" => self.with_resource("Shading", last, |this, shading| {
                this.graphics
                    .colour_space_of(shading, this.resources)
                    .map(|space| this.paint_in(space))
            })?,
            b"Do" => self.with_resource("XObject", last, Self::draw)?,
            b"BI" => self.inline_image(last)?,
            b"BMC" => self.marked_depth += 1,
            b"BDC" | b"DP" => self.mark(operands, operator == b"BDC")?,
            b"EMC" => self.end_mark(),
            _ if is_operator(operator) => {}
            _ => self.context.apply(OPERATOR, operator, self.owner),
        }
        Ok(())
    }

    fn operand<'n>(&self, object: &'n Object) -> Node<'n>
    where
        'c: 'n,
    {
        Node::new(&self.context.document, Value::Direct(object), self.owner)
    }

    /// Looks a name up in one category of the resources. One that is missing or unusable is damage.
    fn with_resource<T: Default>(
        &mut self,
        category: &str,
        name: &Object,
        action: impl FnOnce(&mut Self, &Node) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let (document, name) = (&self.context.document, name.as_name().unwrap_or_default());
        document.work(1)?;
        let (of_content, of_page) = (
            self.resources.node.get(category),
            self.resources.page.0.get(category),
        );
        let is_in_content = of_content.has(name);
        let resource = if is_in_content {
            of_content.get(name)
        } else {
            of_page.get(name)
        };
        self.graphics.leans_on_page |= !is_in_content;
        if !is_usable(category, &resource) {
            if !document.has_unread_objects() {
                let text = format!(
                    "Content uses the {category} '{}', which its resources lack.",
                    shown(name)
                );
                self.context.apply(UNDEFINED, text.as_str(), self.owner);
                document.report(codes::BAD_RESOURCE.at(self.owner.offset.unwrap_or(0), text));
            }
            return Ok(T::default());
        }
        if self.resources.is_inherited || !is_in_content {
            self.context.apply(INHERITED, name, self.owner);
        }
        action(self, &resource)
    }

    fn save(&mut self) {
        if self.save_depth < MOST_SAVED {
            self.saved.push(self.state.clone());
        }
        self.save_depth += 1;
        self.deepest_save = self.deepest_save.max(self.save_depth);
    }

    fn restore(&mut self) {
        self.save_depth = self.save_depth.saturating_sub(1);
        if self.save_depth < MOST_SAVED
            && let Some(state) = self.saved.pop()
        {
            self.state = state;
        }
    }

    fn ink(&mut self, side: Side) -> &mut Ink {
        match side {
            Side::Fill => &mut self.state.fill,
            Side::Stroke => &mut self.state.stroke,
        }
    }

    fn set_colour(&mut self, operator: &[u8], side: Side, operand: &Object) -> Result<(), Fault> {
        let space = match operator {
            _ if self.state.is_colour_fixed => return Ok(()),
            b"g" | b"G" => self.device(Device::Gray)?,
            b"rg" | b"RG" => self.device(Device::Rgb)?,
            b"k" | b"K" => self.device(Device::Cmyk)?,
            b"cs" | b"CS" => self.space(operand, "DeviceGray DeviceRGB DeviceCMYK Pattern")?,
            _ if operand.as_name().is_ok() => {
                let walk = |this: &mut Self, pattern: &Node| {
                    this.graphics.pattern(pattern, this.resources)
                };
                self.ink(side).has_transparent_pattern =
                    self.with_resource("Pattern", operand, walk)?;
                return Ok(());
            }
            _ => return Ok(()),
        };
        let ink = self.ink(side);
        ink.is_icc_cmyk = matches!(space, Space::IccCmyk(_));
        (ink.is_initial_gray, ink.has_transparent_pattern) = (false, false);
        Ok(())
    }

    fn device(&mut self, device: Device) -> Result<Space, Fault> {
        if let Some(space) = self.devices[device as usize] {
            return Ok(space);
        }
        let space =
            self.graphics
                .colours
                .device(self.context, device, self.resources, self.owner)?;
        Ok(*self.devices[device as usize].insert(space))
    }

    /// Any name but those of `families` is that of a resource.
    fn space(&mut self, operand: &Object, families: &str) -> Result<Space, Fault> {
        let check = |this: &mut Self, space: &Node| {
            this.graphics
                .colours
                .check(this.context, space, Purpose::Paint, this.resources)
        };
        let node = self.operand(operand);
        let Some(name) = node.name() else {
            return check(self, &node);
        };
        if let Some(&space) = self.spaces.get(name) {
            return Ok(space);
        }
        let space = if node.is_one_of(families) {
            check(self, &node)?
        } else {
            self.with_resource("ColorSpace", operand, check)?
        };
        self.spaces.insert(name.to_vec(), space);
        Ok(space)
    }

    fn paint(&mut self, side: Side) -> Result<(), Fault> {
        let ink = *self.ink(side);
        if ink.is_initial_gray {
            self.device(Device::Gray)?;
        }
        self.lay(ink);
        Ok(())
    }

    /// Paints something that has colours of its own.
    fn paint_in(&mut self, space: Space) {
        let mut ink = self.state.fill;
        ink.is_icc_cmyk = matches!(space, Space::IccCmyk(_));
        ink.has_transparent_pattern = false;
        self.lay(ink);
    }

    fn lay(&mut self, ink: Ink) {
        self.is_transparent |=
            ink.is_translucent || ink.has_transparent_pattern || self.state.composites();
        if ink.is_icc_cmyk {
            self.context.apply(OVERPRINT, &ink, self.owner);
        }
    }

    /// The state that a form or a glyph starts with.
    fn passed_on(&self) -> State {
        let mut state = self.state.clone();
        state.has_actual_text |= self.actual_text_depth.is_some();
        state
    }

    fn draw(&mut self, object: &Node) -> Result<(), Fault> {
        match object.get("Subtype").name() {
            Some(b"Form") => {
                self.is_transparent |=
                    self.graphics
                        .form(object, self.resources, self.passed_on())?
            }
            Some(b"Image") => {
                let space = self.graphics.image(object, self.resources)?;
                self.paint_image(object, space)?;
            }
            _ => drop(self.graphics.xobject(object)),
        }
        Ok(())
    }

    fn inline_image(&mut self, dictionary: &Object) -> Result<(), Fault> {
        let image = self.operand(dictionary);
        self.context.check(images::INLINE, &image);
        images::check_dictionary(self.context, &image);
        let (space, families) = (
            image.get("ColorSpace"),
            "DeviceGray DeviceRGB DeviceCMYK G RGB CMYK",
        );
        let base = space.at(1);
        let space = self.space(
            if space.at(0).is_one_of("I Indexed") {
                &base
            } else {
                &space
            },
            families,
        )?;
        self.paint_image(&image, space)
    }

    fn paint_image(&mut self, image: &Node, space: Space) -> Result<(), Fault> {
        self.is_transparent |= images::has_soft_mask(image);
        if images::is_mask(image) {
            return self.paint(Side::Fill);
        }
        self.paint_in(space);
        Ok(())
    }

    fn select_font(&mut self, operand: &Object) -> Result<(), Fault> {
        let name = operand.as_name().unwrap_or_default();
        if !self.fonts.contains_key(name) {
            let font = self.with_resource("Font", operand, |this, font| {
                Ok(Selected::new(this.context, font))
            })?;
            self.fonts.insert(name.to_vec(), font);
        }
        self.state.font = self.fonts[name].clone();
        Ok(())
    }

    fn show(&mut self, operand: &Object) -> Result<(), Fault> {
        let (context, mode) = (self.context, self.state.text_mode);
        // Modes 4 to 7 are 0 to 3 with clipping.
        if matches!(mode, 0 | 2 | 4 | 6) {
            self.paint(Side::Fill)?;
        }
        if matches!(mode, 1 | 2 | 5 | 6) {
            self.paint(Side::Stroke)?;
        }
        let parts = operand
            .as_array()
            .map_or(std::slice::from_ref(operand), Vec::as_slice);
        let mut texts = parts.iter().filter_map(|part| part.as_str().ok());
        let Some(Selected {
            font: held,
            identity,
        }) = &self.state.font
        else {
            if !context.document.has_unread_objects() && texts.any(|text| !text.is_empty()) {
                let text = "Content shows text without a font.";
                context
                    .document
                    .report(codes::BAD_CONTENTS.at(self.owner.offset.unwrap_or(0), text));
            }
            return Ok(());
        };
        let font = self.graphics.fonts.get(context, held, *identity)?;
        let has_actual_text = self.state.has_actual_text || self.actual_text_depth.is_some();
        let usage = Usage {
            is_rendered: mode != INVISIBLE,
            has_actual_text,
        };
        for text in texts {
            font.show(context, text, usage)?;
        }
        if font.is_type_3() {
            let mut state = self.passed_on();
            (
                state.font,
                state.fill.is_initial_gray,
                state.stroke.is_initial_gray,
            ) = (None, false, false);
            self.is_transparent |= self.graphics.glyphs(
                &held.node(&context.document),
                *identity,
                self.resources,
                state,
            )?;
        }
        Ok(())
    }

    fn mark(&mut self, operands: &[Object], opens: bool) -> Result<(), Fault> {
        let operand = operands.last().unwrap_or(&Object::Null);
        let lists_files = opens && matches!(operands, [Object::Name(tag), _] if tag == b"AF");
        let read = |this: &mut Self, properties: &Node| {
            if lists_files {
                // PDF 2.0 wraps the array in a dictionary.
                embedded::associate(this.context, &properties.get("MCAF"));
                embedded::associate(this.context, properties);
            }
            this.context.check(PROPERTIES, properties);
            let listed = this
                .tagged
                .and_then(|number| this.graphics.actual_texts.get(&number));
            let is_listed = listed.is_some_and(|ids| {
                properties
                    .get("MCID")
                    .integer()
                    .is_some_and(|id| ids.contains(&id))
            });
            Ok(is_listed || properties.get("ActualText").bytes().is_some())
        };
        let has_actual_text = match operand {
            Object::Name(_) => self.with_resource("Properties", operand, read)?,
            _ => read(self, &self.operand(operand))?,
        };
        self.marked_depth += usize::from(opens);
        if opens && has_actual_text {
            self.actual_text_depth.get_or_insert(self.marked_depth);
        }
        Ok(())
    }

    fn end_mark(&mut self) {
        self.actual_text_depth
            .take_if(|depth| *depth == self.marked_depth);
        self.marked_depth = self.marked_depth.saturating_sub(1);
    }
}

/// Colour spaces and property lists take several forms, and have rules of their own.
fn is_usable(category: &str, resource: &Node) -> bool {
    match category {
        "ColorSpace" | "Properties" => !resource.is_null(),
        "XObject" => resource.stream().is_some(),
        _ => resource.dictionary().is_some(),
    }
}

fn operator(_: &Context, word: &[u8]) -> Found {
    Some(format!(
        "Content uses the operator '{}', which PDF does not define.",
        shown(word)
    ))
}

fn inherited(_: &Context, name: &[u8]) -> Found {
    Some(format!(
        "Content uses the resource {}, which is not in its own resource dictionary.",
        shown(name)
    ))
}

fn save_depth(_: &Context, depth: &usize) -> Found {
    (*depth > DEEPEST_SAVE).then(|| {
        format!("Saved graphics states are nested {depth} deep, which is more than {DEEPEST_SAVE}.")
    })
}
