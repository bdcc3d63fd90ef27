//! Reads DROID's signature files and container signature files.

use std::collections::{BTreeMap, HashMap};

use roxmltree::Node;

use super::compile::{self, ContainerKind, Format, Rule};
use super::installed::Kind;
use super::pattern::{self, Fragment, Gap, Part, Sequence, UNBOUNDED};
use super::plan::{Plan, Signature};
use super::tables::Block;
use crate::Error;
use crate::parse::xml_tree::{self, children, error_at};

const SIGNATURE_FILE: &str = "FFSignatureFile";
const CONTAINER_FILE: &str = "ContainerSignatureMapping";

/// The most XML that references may repeat. A signature is compiled once for each reference to it,
/// and DROID's files repeat a few megabytes.
const MOST_REPEATED: usize = 64 << 20;

/// Tells which of DROID's files `text` is, and compiles it.
pub(super) fn compile(text: &str, wanted: Option<Kind>) -> Result<(Kind, Block), Error> {
    let document = xml_tree::parse(text)?;
    let root = document.root_element();
    let cause = match (root.tag_name().name(), wanted) {
        (SIGNATURE_FILE, None | Some(Kind::Signatures)) => {
            return Ok((Kind::Signatures, registry(root)?));
        }
        (CONTAINER_FILE, None | Some(Kind::Containers)) => {
            return Ok((Kind::Containers, container_rules(root)?));
        }
        (SIGNATURE_FILE, _) => {
            "this is a DROID signature file, where a container signature file is wanted".into()
        }
        (CONTAINER_FILE, _) => {
            "this is a container signature file, where a DROID signature file is wanted".into()
        }
        (found, _) => format!(
            "this is not one of DROID's files: its root element is {found}, not {SIGNATURE_FILE} or {CONTAINER_FILE}"
        ),
    };
    Err(error_at(root, cause))
}

/// Adds the size of a signature that is referred to once more.
fn count_repeated(repeated: &mut usize, signature: Node) -> Result<(), Error> {
    *repeated += signature.range().len();
    if *repeated > MOST_REPEATED {
        return Err(error_at(
            signature,
            "too many formats refer to this signature",
        ));
    }
    Ok(())
}

fn registry(root: Node) -> Result<Block, Error> {
    let (mut signatures, mut repeated) = (HashMap::new(), 0);
    for node in listed(root, "InternalSignatureCollection", "InternalSignature") {
        if signatures
            .insert(required(node, "ID")?, (node, signature(node)?))
            .is_some()
        {
            return Err(error_at(
                node,
                "an earlier InternalSignature has the same ID",
            ));
        }
    }
    let nodes = || listed(root, "FileFormatCollection", "FileFormat");
    let puids = nodes().map(|node| Ok((required(node, "ID")?, required(node, "PUID")?)));
    let puids = puids.collect::<Result<HashMap<_, _>, Error>>()?;
    let formats = nodes()
        .map(|node| format(node, &signatures, &puids, &mut repeated))
        .collect::<Result<Vec<_>, _>>()?;
    if formats.is_empty() {
        return Err(error_at(root, "the file lists no FileFormat"));
    }
    Ok(compile::registry(
        &format!(
            "DROID signature file V{}",
            root.attribute("Version").unwrap_or("?")
        ),
        formats,
    ))
}

fn format(
    node: Node,
    signatures: &HashMap<&str, (Node, Signature)>,
    puids: &HashMap<&str, &str>,
    repeated: &mut usize,
) -> Result<Format, Error> {
    let signature = |id: Node| {
        let (source, signature) = signatures.get(content(id)).ok_or_else(|| {
            error_at(
                id,
                format!(
                    "there is no InternalSignature with the ID '{}'",
                    content(id)
                ),
            )
        })?;
        count_repeated(repeated, *source).map(|()| signature.clone())
    };
    // A file cut down to a few formats still names the others in its priorities.
    let outranked =
        children(node, "HasPriorityOverFileFormatID").filter_map(|id| puids.get(content(id)));
    Ok(Format {
        puid: required(node, "PUID")?.to_owned(),
        name: required(node, "Name")?.to_owned(),
        version: node.attribute("Version").unwrap_or_default().to_owned(),
        mime_types: node.attribute("MIMEType").unwrap_or_default().to_owned(),
        extensions: children(node, "Extension")
            .map(|extension| content(extension).to_owned())
            .collect(),
        signatures: children(node, "InternalSignatureID")
            .map(signature)
            .collect::<Result<_, _>>()?,
        outranks: outranked.map(|puid| (*puid).to_owned()).collect(),
    })
}

fn container_rules(root: Node) -> Result<Block, Error> {
    let mut signatures: HashMap<&str, Vec<Node>> = HashMap::new();
    for node in listed(root, "ContainerSignatures", "ContainerSignature") {
        signatures
            .entry(required(node, "Id")?)
            .or_default()
            .push(node);
    }
    let (mut rules, mut repeated) = (Vec::new(), 0);
    for mapping in listed(root, "FileFormatMappings", "FileFormatMapping") {
        let id = required(mapping, "signatureId")?;
        let missing = || {
            error_at(
                mapping,
                format!("there is no ContainerSignature with the Id '{id}'"),
            )
        };
        for node in signatures.get(id).ok_or_else(missing)? {
            count_repeated(&mut repeated, *node)?;
            rules.push(rule(*node, required(mapping, "Puid")?)?);
        }
    }
    if rules.is_empty() {
        return Err(error_at(root, "the file lists no FileFormatMapping"));
    }
    let version = root.attribute("signatureVersion").unwrap_or("?");
    Ok(compile::container_rules(
        &format!("DROID container signature file {version}"),
        &rules,
        false,
    ))
}

fn rule(node: Node, puid: &str) -> Result<Rule, Error> {
    let kind = match required(node, "ContainerType")?
        .to_ascii_uppercase()
        .as_str()
    {
        "ZIP" => ContainerKind::Zip,
        "OLE2" => ContainerKind::Ole2,
        other => {
            return Err(error_at(
                node,
                format!("the ContainerType is '{other}'; it must be ZIP or OLE2"),
            ));
        }
    };
    let member = |file: Node| {
        let path = children(file, "Path")
            .next()
            .ok_or_else(|| error_at(file, "the File has no Path"))?;
        let signatures = file
            .descendants()
            .filter(|inner| inner.tag_name().name() == "InternalSignature");
        Ok((
            content(path).to_owned(),
            signatures.map(signature).collect::<Result<_, _>>()?,
        ))
    };
    let members = listed(node, "Files", "File")
        .map(member)
        .collect::<Result<Vec<_>, Error>>()?;
    if members.is_empty() {
        return Err(error_at(node, "the ContainerSignature lists no File"));
    }
    Ok(Rule {
        puid: puid.to_owned(),
        kind,
        members,
    })
}

fn signature(node: Node) -> Result<Signature, Error> {
    let plan = |child: Node| Plan::new(sequence(child)?).map_err(|cause| error_at(child, cause));
    let plans = children(node, "ByteSequence")
        .map(plan)
        .collect::<Result<_, _>>()?;
    Signature::new(plans).map_err(|cause| error_at(node, cause))
}

fn sequence(node: Node) -> Result<Sequence, Error> {
    let (anchored, from_end) = match node
        .attribute("Reference")
        .unwrap_or_default()
        .to_ascii_lowercase()
        .trim()
    {
        "bofoffset" => (true, false),
        "eofoffset" => (true, true),
        "" | "variable" => (false, false),
        other => {
            return Err(error_at(
                node,
                format!("the Reference '{other}' is not BOFoffset, EOFoffset or Variable"),
            ));
        }
    };
    if let Some(whole) = node.attribute("Sequence") {
        return Ok(Sequence::new(
            from_end,
            if anchored { Gap::NONE } else { Gap::ANY },
            parse(node, whole)?,
        ));
    }
    let mut pieces = Vec::new();
    for (rank, piece) in by_position(node, "SubSequence")?
        .into_values()
        .flatten()
        .enumerate()
    {
        let (min, max) = (
            number(piece, "SubSeqMinOffset")?.unwrap_or(0),
            number(piece, "SubSeqMaxOffset")?,
        );
        let max = match rank {
            0 if anchored => max.unwrap_or(min),
            0 => UNBOUNDED,
            _ => max.unwrap_or(UNBOUNDED),
        };
        pieces.push(
            Sequence::new(
                from_end,
                Gap {
                    min,
                    max: max.max(min),
                },
                subsequence(piece)?,
            )
            .parts,
        );
    }
    // Positions count from the end of the file that the sequence is tied to.
    if from_end {
        pieces.reverse();
    }
    Ok(Sequence {
        from_end,
        parts: pieces.concat(),
    })
}

fn subsequence(node: Node) -> Result<Vec<Part>, Error> {
    let middle = children(node, "Sequence")
        .next()
        .ok_or_else(|| error_at(node, "the SubSequence has no Sequence"))?;
    let mut parts = Vec::new();
    for group in by_position(node, "LeftFragment")?.values().rev() {
        let (gap, fragments) = fragments(group)?;
        parts.extend(fragments.into_iter().chain([Part::Gap(gap)]));
    }
    parts.extend(parse(middle, content(middle))?);
    for group in by_position(node, "RightFragment")?.values() {
        let (gap, fragments) = fragments(group)?;
        parts.extend([Part::Gap(gap)].into_iter().chain(fragments));
    }
    Ok(parts)
}

/// The fragments at one position, which are alternatives, and the gap towards the middle.
fn fragments(group: &[Node]) -> Result<(Gap, Vec<Part>), Error> {
    let mut gap = Gap {
        min: UNBOUNDED,
        max: 0,
    };
    for node in group {
        let min = number(*node, "MinOffset")?.unwrap_or(0);
        gap = Gap {
            min: gap.min.min(min),
            max: gap
                .max
                .max(min)
                .max(number(*node, "MaxOffset")?.unwrap_or(0)),
        };
    }
    let parts = match group {
        [only] => parse(*only, content(*only))?,
        _ => vec![Part::OneOf(
            group
                .iter()
                .map(|node| alternative(*node))
                .collect::<Result<_, _>>()?,
        )],
    };
    Ok((gap, parts))
}

fn alternative(node: Node) -> Result<Fragment, Error> {
    let mut tests = Vec::new();
    for part in parse(node, content(node))? {
        match part {
            Part::OneOf(choices) if choices.len() == 1 => {
                tests.extend(choices.into_iter().flatten())
            }
            _ => {
                return Err(error_at(
                    node,
                    "one of several fragments at a position has a gap or alternatives",
                ));
            }
        }
    }
    if tests.is_empty() {
        Err(error_at(node, "the fragment is empty"))
    } else {
        Ok(tests)
    }
}

fn parse(node: Node, pattern: &str) -> Result<Vec<Part>, Error> {
    pattern::parse(pattern).map_err(|cause| error_at(node, cause))
}

fn by_position<'a, 'x>(
    node: Node<'a, 'x>,
    name: &'a str,
) -> Result<BTreeMap<u32, Vec<Node<'a, 'x>>>, Error> {
    let mut groups: BTreeMap<u32, Vec<Node>> = BTreeMap::new();
    for child in children(node, name) {
        groups
            .entry(number(child, "Position")?.unwrap_or(1))
            .or_default()
            .push(child);
    }
    Ok(groups)
}

fn listed<'a, 'x>(
    node: Node<'a, 'x>,
    list: &'a str,
    item: &'a str,
) -> impl Iterator<Item = Node<'a, 'x>> {
    children(node, list).flat_map(move |collection| children(collection, item))
}

fn content<'a>(node: Node<'a, '_>) -> &'a str {
    node.text().unwrap_or_default().trim()
}

fn required<'a>(node: Node<'a, '_>, name: &str) -> Result<&'a str, Error> {
    let value = node
        .attribute(name)
        .map(str::trim)
        .filter(|value| !value.is_empty());
    value.ok_or_else(|| {
        error_at(
            node,
            format!("the {} has no {name}", node.tag_name().name()),
        )
    })
}

fn number(node: Node, name: &str) -> Result<Option<u32>, Error> {
    let read = |text: &str| {
        text.parse().map_err(|_| {
            error_at(
                node,
                format!("{name} is '{text}'; it must be a whole number below 2^32"),
            )
        })
    };
    node.attribute(name)
        .map(str::trim)
        .filter(|text| !text.is_empty())
        .map(read)
        .transpose()
}
