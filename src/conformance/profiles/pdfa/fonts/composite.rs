//! Type 0 fonts, with their CMaps and CIDFonts.

use super::super::context::{Context, Role};
use super::super::node::Node;
use super::super::rules::{self, Found, allow, is_stream, require, tables};
use super::super::words::shown;
use super::glyphs::{Glyph, Presence};
use super::{Embedding, is_subset};
use crate::parse::font::cmap::{self, CMap, Code, Collection};
use crate::parse::font::program::Program;
use crate::parse::font::ranges::Ranges;
use crate::parse::font::sfnt::Sfnt;
use crate::source::{Fault, general};

const LARGEST_CID: u32 = 65_535;
const NO_CID_SET: &str = "The descriptor of a CIDFont subset does not list its characters";
const DEFAULT_WIDTH: f64 = 1000.0;
/// Embedded CMaps that build on each other. Part 1 alone allows any.
const LONGEST_CHAIN: usize = 8;

tables! {
    static TYPE_0: Subject = {
        "cid-collection" "6.3.3.1" "" "" => collection, "A CIDFont and its CMap name the same registry and ordering.";
        "cid-collection" "" "6.2.11.3.1" "6.2.10.3.1" => collection,
            "A CIDFont and its CMap name the same registry and ordering, and the font's supplement number is not higher than the CMap's.";
        "cid-to-gid-map" "" "6.2.11.3.2" "6.2.10.3.2" => embedded_glyph_map,
            "An embedded TrueType CIDFont has a CIDToGIDMap.";
        "cmap-embedded" "6.3.3.3" "" "" => cmap_embedded, "A CMap is embedded, unless it is Identity-H or Identity-V.";
        "cmap-embedded" "" "6.2.11.3.3" "6.2.10.3.3" => cmap_embedded, "A CMap is embedded, unless PDF predefines it.";
        "cid-set" "6.3.5" "" "" => has_cid_set, "A CIDFont subset has a CIDSet.";
        "cid-set" "" "6.2.11.4.2" "" => whole_cid_set,
            "The CIDSet of a subset CIDFont lists exactly the characters that are embedded.";
    }
    static CMAP_FILE: File = {
        "cid-range" "6.1.12" "6.1.13" "" => cid_range, "No character identifier (CID) is greater than 65,535.";
        "cmap-writing-mode" "6.3.3.3" "6.2.11.3.3" "6.2.10.3.3" => writing_mode,
            "An embedded CMap has the same WMode in its dictionary and in its data.";
        "cmap-reference" "" "6.2.11.3.3" "6.2.10.3.3" => reference,
            "If a CMap is based on another, that other is one that PDF predefines.";
    }
}

pub(super) struct Composite {
    pub cmap: CMap,
    collection: Collection,
    widths: Ranges<f64>,
    default_width: f64,
    /// Two bytes for each CID; `None` for the identity.
    glyph_map: Option<Vec<u8>>,
    /// The CIDSet of a subset: a bit for each CID.
    cid_set: Option<Vec<u8>>,
    /// Whether every table between a code and its glyph could be read.
    is_whole: bool,
}

struct Subject<'a> {
    encoding: &'a Node<'a>,
    descendant: &'a Node<'a>,
    font: &'a Composite,
    program: Option<&'a Program>,
    is_embedded: bool,
}

impl Subject<'_> {
    fn is_embedded_subset(&self) -> bool {
        self.is_embedded && is_subset(self.descendant)
    }
}

struct File<'a> {
    stream: &'a Node<'a>,
    cmap: &'a CMap,
}

/// A CMap by name or from a stream, with those that it builds on. The rules are about encodings, not ToUnicode.
pub(super) fn read_cmap(
    context: &Context,
    node: &Node,
    is_encoding: bool,
    depth: usize,
) -> Option<CMap> {
    if let Some(name) = node.name() {
        let cmap = CMap::named(name);
        return context
            .keep(context.document.work(cmap.weight() / 64))
            .map(|()| cmap);
    }
    let (data, offset) = (context.data(node)?, node.offset_or(0));
    let mut cmap = context.keep(context.document.with_scan(|scan| {
        if depth == LONGEST_CHAIN {
            return Err(general::LIMIT.at(
                offset,
                format!("More than {LONGEST_CHAIN} CMaps build on each other."),
            ));
        }
        scan.work(data.len() as u64 / 8, offset)?;
        CMap::parse(&data, offset, scan)
    }))?;
    if is_encoding && context.is_new(Role::CMap, node) {
        context.apply(
            CMAP_FILE,
            &File {
                stream: node,
                cmap: &cmap,
            },
            node.owner,
        );
    }
    if let Some(base) = read_cmap(context, &node.get("UseCMap"), is_encoding, depth + 1) {
        cmap.set_base(base);
    }
    Some(cmap)
}

impl Composite {
    pub(super) fn read(
        context: &Context,
        node: &Node,
        descendant: &Node,
        embedding: &Embedding,
        is_new: bool,
    ) -> Result<Self, Fault> {
        let (encoding, map) = (node.get("Encoding"), descendant.get("CIDToGIDMap"));
        let (cmap, glyph_map) = (read_cmap(context, &encoding, true, 0), context.data(&map));
        let font = Self {
            is_whole: cmap.as_ref().is_some_and(CMap::is_complete)
                && glyph_map.is_some() == map.stream().is_some(),
            cmap: cmap.unwrap_or_default(),
            collection: read_collection(descendant),
            widths: read_widths(context, &descendant.get("W"))?,
            default_width: descendant.get("DW").number().unwrap_or(DEFAULT_WIDTH),
            glyph_map,
            cid_set: is_subset(descendant)
                .then(|| context.data(&descendant.get("FontDescriptor").get("CIDSet")))
                .flatten(),
        };
        if is_new {
            let (program, is_embedded) =
                (embedding.program(), !matches!(embedding, Embedding::Absent));
            context.apply(
                TYPE_0,
                &Subject {
                    encoding: &encoding,
                    descendant,
                    font: &font,
                    program,
                    is_embedded,
                },
                node.owner,
            );
        }
        Ok(font)
    }

    /// About the memory that it takes.
    pub(super) fn weight(&self) -> usize {
        self.cmap.weight()
            + self.widths.weight()
            + self
                .glyph_map
                .iter()
                .chain(&self.cid_set)
                .map(Vec::len)
                .sum::<usize>()
    }

    fn glyph_of(&self, program: &Program, cid: u32) -> Option<u32> {
        let glyph = match (program.sfnt(), &self.glyph_map) {
            (None, _) => *program.cids.get(&cid)?,
            (Some(_), Some(map)) => {
                u16::from_be_bytes(*map.as_chunks().0.get(cid as usize)?).into()
            }
            (Some(_), None) => cid,
        };
        (glyph > 0 && program.sfnt().is_none_or(|sfnt| glyph < sfnt.glyph_count)).then_some(glyph)
    }

    fn is_unlisted(&self, cid: u32) -> bool {
        let lists = |set: &Vec<u8>| {
            set.get(cid as usize / 8)
                .is_some_and(|byte| byte & 0x80 >> (cid % 8) != 0)
        };
        self.cid_set.as_ref().is_some_and(|set| !lists(set))
    }

    /// `None` where a table that leads to the glyph could not be read.
    pub(super) fn glyph(&self, program: Option<&Program>, code: Code) -> Option<Glyph> {
        let cid = self.is_whole.then(|| self.cmap.cid(code).unwrap_or(0))?;
        let (presence, program_width) =
            match program.map(|program| (program, self.glyph_of(program, cid))) {
                // Whatever glyph it is mapped to, CID 0 is the missing character (ISO 32000-1, 9.7.6.3).
                Some((program, glyph)) if cid == 0 => {
                    (Presence::Notdef, program.width(glyph.unwrap_or(0)))
                }
                Some((program, Some(glyph))) => (Presence::Present, program.width(glyph)),
                Some(_) => (Presence::Missing, None),
                None => (Presence::Unknown, None),
            };
        Some(Glyph {
            presence,
            is_numbered: true,
            is_unlisted: self.is_unlisted(cid),
            stated_width: self
                .widths
                .get(cid.into())
                .map_or(self.default_width, |(width, _)| width),
            program_width,
            has_implied_text: self.collection.has_known_characters(),
            named: None,
        })
    }
}

fn read_collection(holder: &Node) -> Collection {
    let all = holder.get("CIDSystemInfo");
    // PDF 1.4 lets a CMap have an array of them.
    all.each()
        .next()
        .map_or_else(Collection::default, |info| Collection {
            registry: info.get("Registry").bytes().map(Vec::from),
            ordering: info.get("Ordering").bytes().map(Vec::from),
            supplement: info.get("Supplement").integer(),
        })
}

/// The W array holds `first [width ...]` and `first last width` (ISO 32000-1, 9.7.4.3).
fn read_widths(context: &Context, array: &Node) -> Result<Ranges<f64>, Fault> {
    let (mut widths, mut items) = (Ranges::default(), array.each());
    while let Some((first, second)) = items
        .next()
        .and_then(|first| first.count())
        .zip(items.next())
    {
        context.document.work(1 + second.items().len())?;
        if let Some(last) = second.count() {
            widths.insert(
                first,
                last,
                items.next().and_then(|width| width.number()).unwrap_or(0.0),
            );
            continue;
        }
        for (width, cid) in second.each().zip(first..=LARGEST_CID.into()) {
            widths.insert(cid, cid, width.number().unwrap_or(0.0));
        }
    }
    Ok(widths)
}

fn collection(context: &Context, subject: &Subject) -> Found {
    let Subject { encoding, font, .. } = subject;
    if encoding
        .name()
        .is_some_and(|name| cmap::is_identity(name) || !font.cmap.is_complete())
    {
        return None;
    }
    let stated = match encoding.name() {
        Some(name) if !context.is_part_4() => Some(font.cmap.collection.as_in_pdf_1(name)),
        _ => encoding
            .has("CIDSystemInfo")
            .then(|| read_collection(encoding)),
    };
    let (of_font, other) = (
        &font.collection,
        stated.as_ref().unwrap_or(&font.cmap.collection),
    );
    let is_same = of_font.registry.is_some()
        && of_font.ordering.is_some()
        && (&of_font.registry, &of_font.ordering) == (&other.registry, &other.ordering);
    let is_covered = context.is_part_1()
        || of_font
            .supplement
            .zip(other.supplement)
            .is_some_and(|(of_font, other)| of_font <= other);
    let describe = |collection: &Collection| {
        let [registry, ordering] = [&collection.registry, &collection.ordering]
            .map(|part| shown(part.as_deref().unwrap_or(b"?")));
        format!(
            "{registry}-{ordering}-{}",
            collection
                .supplement
                .map_or("?".into(), |number| number.to_string())
        )
    };
    (!is_same || !is_covered).then(|| {
        format!(
            "A font has the character collection {}, which does not suit its CMap's, {}.",
            describe(of_font),
            describe(other)
        )
    })
}

pub(super) fn glyph_map(descendant: &Node) -> Found {
    let map = descendant.get("CIDToGIDMap");
    let is_usable = map.is_name("Identity") || map.stream().is_some();
    (descendant.get("Subtype").is_name("CIDFontType2") && !is_usable).then(|| {
        format!(
            "A TrueType CIDFont does not map its characters to glyphs: its CIDToGIDMap is {map}."
        )
    })
}

fn embedded_glyph_map(_: &Context, font: &Subject) -> Found {
    if !font.is_embedded {
        return None;
    }
    glyph_map(font.descendant)
}

fn cmap_embedded(context: &Context, Subject { encoding, .. }: &Subject) -> Found {
    let is_exempt = if context.is_part_1() {
        cmap::is_identity
    } else {
        cmap::is_predefined
    };
    (encoding.stream().is_none() && !encoding.name().is_some_and(is_exempt))
        .then(|| format!("The CMap of a font is not embedded: its Encoding is {encoding}."))
}

fn has_cid_set(_: &Context, subject: &Subject) -> Found {
    if !subject.is_embedded_subset() {
        return None;
    }
    require(
        &subject.descendant.get("FontDescriptor"),
        "CIDSet",
        is_stream,
        NO_CID_SET,
    )
}

/// A TrueType subset keeps an empty place for each glyph that it drops, and such a CID may be listed or not.
fn whole_cid_set(context: &Context, subject: &Subject) -> Found {
    let Subject { font, program, .. } = subject;
    if subject.is_embedded_subset() && font.cid_set.is_none() {
        return allow(
            &subject.descendant.get("FontDescriptor"),
            "CIDSet",
            is_stream,
            NO_CID_SET,
        );
    }
    let (program, set) = program.zip(font.cid_set.as_ref())?;
    let mapped = |sfnt: &Sfnt| {
        font.glyph_map
            .as_ref()
            .map_or(sfnt.glyph_count as usize, |map| map.len() / 2)
    };
    let places = program.sfnt().map_or(
        program
            .cids
            .keys()
            .last()
            .map_or(0, |&cid| cid as usize + 1),
        mapped,
    );
    let count = places.max(8 * set.len()).min(LARGEST_CID as usize + 1);
    context.keep(context.document.work(count / 8))?;
    let outlines = program.sfnt().map(Sfnt::outlines);
    (1..count as u32).find_map(|cid| {
        let glyph = font.glyph_of(program, cid);
        let (is_drawn, has_place) = match &outlines {
            Some(outlines) => (
                glyph.is_some_and(|glyph| outlines.get(glyph as usize) == Some(&true)),
                (cid as usize) < places,
            ),
            None => (glyph.is_some(), glyph.is_some()),
        };
        if font.is_unlisted(cid) {
            is_drawn
                .then(|| format!("The CIDSet of a font leaves out the embedded character {cid}."))
        } else {
            (!has_place).then(|| {
                format!("The CIDSet of a font lists the character {cid}, which is not embedded.")
            })
        }
    })
}

fn cid_range(_: &Context, file: &File) -> Found {
    (file.cmap.largest_cid > LARGEST_CID.into()).then(|| {
        format!(
            "A CMap has the character identifier {}, which is more than {LARGEST_CID}.",
            file.cmap.largest_cid
        )
    })
}

fn writing_mode(_: &Context, file: &File) -> Found {
    let (stated, in_data) = (file.stream.get("WMode"), file.cmap.writing_mode);
    let is_same = stated.integer() == Some(in_data) || (stated.is_null() && in_data == 0);
    (!is_same).then(|| {
        format!("The WMode of a CMap is {stated} in its dictionary, but {in_data} in its data.")
    })
}

fn reference(_: &Context, file: &File) -> Found {
    let used = file.stream.get("UseCMap");
    let own_name = used.get("CMapName");
    let stated = (!used.is_null()).then(|| {
        used.name()
            .or(own_name.name())
            .unwrap_or(b"an unnamed CMap")
    });
    let other = stated
        .into_iter()
        .chain(file.cmap.used_name.as_deref())
        .find(|name| !cmap::is_predefined(name))?;
    Some(format!(
        "A CMap is based on {}, which PDF does not predefine.",
        shown(other)
    ))
}
