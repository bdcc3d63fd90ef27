//! Each page, with its content and its annotations.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::context::Context;
use super::graphics::{Graphics, OutputIntents, Resources};
use super::node::Node;
use super::rules::{self, Found, forbid, tables, when};
use super::structure::ActualTexts;
use super::{actions, annotations};
use crate::parse::pdf::Value;
use crate::parse::pdf::check::Checker;
use crate::parse::pdf::indirect::Indirect;
use crate::parse::pdf::pages::Page;
use crate::source::Fault;

const BOXES: [&str; 5] = ["MediaBox", "CropBox", "BleedBox", "TrimBox", "ArtBox"];
const BOX_SIDES: RangeInclusive<f64> = 3.0..=14_400.0;

tables! {
    static PAGE: Node = {
        "page-actions" "" "6.5.2" "" => |_, page| forbid(page, "AA", "The page has additional actions"),
            "A page has no additional actions.";
        "presentation-steps" "" "6.10" "6.11" => |_, page| forbid(page, "PresSteps", "The page is shown in steps"),
            "A page has no PresSteps.";
    }
    static BOUNDARIES: Page = {
        "page-size" "" "6.1.13" "" => page_size, "Each side of a page boundary measures 3 to 14,400 units.";
    }
    static TRANSPARENT_PAGE: Node = {
        "blending-space" "" "6.2.10" "6.2.9" => blending_space,
            "If no output intent holds for it, a page that uses transparency names the colour space in which colours are blended.";
    }
}

/// `look_at` is shown objects that a page has led to, while they are at hand.
pub(super) fn check(
    context: &Context,
    catalog: &Node,
    actual_texts: ActualTexts,
    soundness: &mut Checker,
    mut look_at: impl FnMut(Rc<Indirect>),
) -> Result<(), Fault> {
    let document = &context.document;
    let mut graphics = Graphics::new(context, actual_texts);
    let mut intents = OutputIntents::default();
    let of_document = intents.check(context, catalog);
    // Many pages can inherit one large dictionary.
    let mut identities = HashMap::new();
    for (page, number) in document.pages().zip(1..) {
        soundness.check_page(document, &page)?;
        context.page.set(Some(number));
        let node = context.node(Value::Indirect(Rc::clone(&page.node)));
        let of_page = if context.is_part_4() {
            intents.check(context, &node)
        } else {
            None
        };
        context.output.set(of_page.or(of_document));
        context.apply(BOUNDARIES, &page, node.owner);
        let resources = Node::new(document, page.get(document, "Resources"), node.owner);
        let identity = *identities
            .entry(page.holder("Resources").id)
            .or_insert_with(|| context.identity(&resources));
        let resources = Resources::of_page(resources, identity, !node.has("Resources"));
        let checked = check_page(&mut graphics, &node, resources);
        context.page.set(None);
        checked?;
        let at_hand = document.take_lately_read();
        soundness.check_early(document, &Default::default(), &at_hand)?;
        at_hand.into_iter().for_each(&mut look_at);
    }
    Ok(())
}

fn check_page(graphics: &mut Graphics, page: &Node, resources: Resources) -> Result<(), Fault> {
    let context = graphics.context;
    context.check(PAGE, page);
    actions::check_triggers(context, page)?;
    context.check(actions::TRIGGERS, page);
    let resources = &graphics.enter_group(page, resources)?;
    let mut is_transparent = graphics.page(page, resources)?;
    for annotation in page
        .get("Annots")
        .each()
        .filter(|annotation| annotation.is_dictionary())
    {
        context.document.work(1)?;
        is_transparent |= annotations::check(graphics, &annotation, resources)?;
    }
    if is_transparent {
        context.check(TRANSPARENT_PAGE, page);
    }
    Ok(())
}

fn page_size(context: &Context, page: &Page) -> Found {
    BOXES.iter().find_map(|key| {
        let [width, height] = context.node(page.get(&context.document, key)).size()?;
        let fits = BOX_SIDES.contains(&width) && BOX_SIDES.contains(&height);
        (!fits).then(|| {
            format!("The page's {key} measures {width} by {height} units, which is out of range.")
        })
    })
}

fn blending_space(context: &Context, page: &Node) -> Found {
    when(
        context.output.get().is_none() && !page.get("Group").has("CS"),
        "The page uses transparency, but has neither an output intent nor a colour space to blend in (a Group with a CS).",
    )
}

#[cfg(test)]
mod tests {
    use std::fmt::Write;
    use std::io;
    use std::sync::Mutex;

    use crate::conformance::Report;
    use crate::source::{Limits, ReadAt, Scan, Source};
    use crate::{Fits, Verdict};

    /// More than the caches hold.
    const PAGES: usize = 12_000;
    const IMAGE: &str =
        "<</Subtype/Image/Width 1/Height 1/ImageMask true/Length 1>>\nstream\nx\nendstream";

    struct Watched {
        bytes: Vec<u8>,
        /// Where each object begins.
        offsets: Vec<u64>,
        reads: Mutex<Vec<u64>>,
    }

    impl ReadAt for Watched {
        fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
            self.reads.lock().unwrap().push(offset);
            buffer.copy_from_slice(&self.bytes[offset as usize..][..buffer.len()]);
            Ok(())
        }
    }

    fn book() -> Watched {
        let numbers = (0..PAGES).map(|page| 3 + 3 * page);
        let kids: String = numbers.clone().map(|it| format!("{it} 0 R ")).collect();
        let mut objects = vec![
            "<</Type/Catalog/Pages 2 0 R>>".to_owned(),
            format!("<</Type/Pages/Count {PAGES}/MediaBox[0 0 9 9]/Kids[{kids}]>>"),
        ];
        for number in numbers {
            let (content, image) = (number + 1, number + 2);
            let resources = format!("/Resources<</XObject<</I {image} 0 R>>>>");
            objects.push(format!(
                "<</Type/Page/Parent 2 0 R/Contents {content} 0 R{resources}>>"
            ));
            objects.push("<</Length 5>>\nstream\n/I Do\nendstream".to_owned());
            objects.push(IMAGE.to_owned());
        }
        let (mut text, mut offsets) = ("%PDF-1.4\n".to_owned(), Vec::new());
        for (object, number) in objects.iter().zip(1..) {
            offsets.push(text.len() as u64);
            writeln!(text, "{number} 0 obj\n{object}\nendobj").unwrap();
        }
        let (table, size) = (text.len(), objects.len() + 1);
        writeln!(text, "xref\n0 {size}\n0000000000 65535 f ").unwrap();
        for offset in &offsets {
            writeln!(text, "{offset:010} 00000 n ").unwrap();
        }
        writeln!(
            text,
            "trailer\n<</Size {size}/Root 1 0 R>>\nstartxref\n{table}\n%%EOF"
        )
        .unwrap();
        Watched {
            bytes: text.into(),
            offsets,
            reads: Mutex::default(),
        }
    }

    #[test]
    fn a_page_is_parsed_once_and_its_image_is_not_gone_back_to() {
        let book = book();
        let source = Source::stored(&book, book.bytes.len() as u64);
        let reads_of_a_page = || {
            let reads = std::mem::take(&mut *book.reads.lock().unwrap());
            let [page, content, image] = [101, 102, 103].map(|index| book.offsets[index]);
            let last_read = |offset| reads.iter().rposition(|&at| at == offset).unwrap();
            assert!(last_read(image) < last_read(book.offsets[110]));
            [page, content].map(|offset| reads.iter().filter(|&&at| at == offset).count())
        };

        let fits = Fits::builder().checksums([]).build().unwrap();
        let report = fits.examine_source("book.pdf", source).unwrap();
        assert_eq!(report.verdict(), Verdict::Sound);
        assert_eq!(reads_of_a_page(), [1, 1]);

        let (limits, mut report) = (Limits::default(), Report::default());
        let mut scan = Scan::new(&limits, true, source.len());
        (super::super::PROFILES[3].check)(source, &mut scan, &mut report).unwrap();
        assert_eq!(reads_of_a_page(), [1, 1]);
    }
}
