//! Which identity wins, and where each tool stands to it.

use super::Contribution;
use crate::formats::{self, FormatTree};
use crate::model::codec::Words;
use crate::model::{
    Basis, ExternalIdentifier, Identity, OCTET_STREAM, Status, UNKNOWN_BINARY, record,
};

/// How a tool's identity relates to the first identity of the report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    Winner,
    /// It named a more general format.
    Ancestor,
    /// It named none.
    Neutral,
    /// It named another format, or could not tell.
    Outside,
}

pub(super) struct Identification {
    pub identities: Vec<Identity>,
    /// One for each contribution.
    pub standings: Vec<Standing>,
}

/// An identity, and the index of the contribution that it is from.
type Claim<'a> = (usize, &'a Identity);

pub(super) fn identify(contributions: &[Contribution], tree: &FormatTree) -> Identification {
    let claims = credible(contributions, tree);
    let mut groups: Vec<Vec<Claim>> = Vec::new();
    for &claim in claims
        .iter()
        .filter(|(_, own)| !claims.iter().any(|(_, other)| is_general(own, other, tree)))
    {
        match groups
            .iter_mut()
            .find(|group| group.iter().all(|(_, other)| agree(claim.1, other)))
        {
            Some(group) => group.push(claim),
            None => groups.push(vec![claim]),
        }
    }
    let ancestors = |group: &[Claim]| -> Vec<Claim> {
        claims
            .iter()
            .copied()
            .filter(|(_, own)| group.iter().any(|(_, other)| is_general(own, other, tree)))
            .collect()
    };

    let unclaimed = |own: &Contribution| {
        if own.output.identity.is_none() {
            Standing::Neutral
        } else {
            Standing::Outside
        }
    };
    let mut standings: Vec<_> = contributions.iter().map(unclaimed).collect();
    let Some(winners) = groups.first() else {
        // One client records no format for an identity that names no tool.
        let unknown = Identity {
            tools: vec![super::summary_tool()],
            ..Identity::unknown()
        };
        return Identification {
            identities: vec![unknown],
            standings,
        };
    };
    winners
        .iter()
        .for_each(|(index, _)| standings[*index] = Standing::Winner);
    ancestors(winners)
        .iter()
        .for_each(|(index, _)| standings[*index] = Standing::Ancestor);

    let identities: Vec<_> = groups
        .iter()
        .map(|group| unite(group, &ancestors(group), contributions))
        .collect();
    Identification {
        identities,
        standings,
    }
}

pub(super) fn status(identities: &[Identity]) -> Status {
    match identities {
        [only] if only.format == UNKNOWN_BINARY => Status::Unknown,
        [only] if only.mime_type == OCTET_STREAM => Status::Partial,
        [only] if only.tools.len() == 1 => Status::SingleResult,
        [_] => Status::Agreed,
        _ => Status::Conflict,
    }
}

/// The claims that count. Magic bytes yield to better evidence, and the extension to any.
fn credible<'a>(contributions: &'a [Contribution], tree: &FormatTree) -> Vec<Claim<'a>> {
    let named = contributions
        .iter()
        .enumerate()
        .filter_map(|(index, own)| Some((index, own.output.identity.as_ref()?)));
    let mut claims: Vec<Claim> = named
        .filter(|(_, identity)| identity.format != UNKNOWN_BINARY)
        .collect();
    let weight = |identity: &Identity| match identity.basis {
        Some(Basis::Extension) => 0,
        Some(Basis::Magic) => 1,
        _ => 2,
    };
    let best = claims.iter().map(|(_, identity)| weight(identity)).max();
    let firm: Vec<_> = claims
        .iter()
        .map(|(_, identity)| *identity)
        .filter(|identity| Some(weight(identity)) == best)
        .collect();
    let only_text = firm
        .iter()
        .all(|identity| identity.format == formats::TEXT.name);
    claims.retain(|(_, own)| {
        let textual =
            own.mime_type.starts_with("text/") || tree.is_ancestor(formats::TEXT.name, &own.format);
        Some(weight(own)) == best
            || firm
                .iter()
                .any(|other| agree(own, other) || (weight(own) > 0 && is_general(own, other, tree)))
            || (only_text && textual && weight(own) == 0)
    });
    claims
}

fn agree(a: &Identity, b: &Identity) -> bool {
    let unsaid = a.mime_type == OCTET_STREAM || b.mime_type == OCTET_STREAM;
    a.format.eq_ignore_ascii_case(&b.format)
        && (unsaid || a.mime_type.eq_ignore_ascii_case(&b.mime_type))
}

/// Whether `general` is true of every file that `specific` is.
///
/// A registry names hundreds of formats built on TIFF, ZIP, XML and the like, and no tree lists them all.
/// So a registry's match that is not in the tree refines whatever known format was found in the same bytes.
fn is_general(general: &Identity, specific: &Identity, tree: &FormatTree) -> bool {
    let refines = match specific.basis {
        Some(Basis::Signature | Basis::Container) => true,
        Some(Basis::Extension) => general.format == formats::TEXT.name,
        _ => false,
    };
    tree.is_ancestor(&general.format, &specific.format)
        || (refines && tree.knows(&general.format) && !tree.knows(&specific.format))
}

fn unite(group: &[Claim], ancestors: &[Claim], contributions: &[Contribution]) -> Identity {
    // A registry has no MIME type for many formats that are built on XML, ZIP and the like.
    let parsed = ancestors
        .iter()
        .filter(|(_, own)| own.basis == Some(Basis::Structure));
    let from_registry = matches!(group[0].1.basis, Some(Basis::Signature | Basis::Container));
    let mut mime_types = group
        .iter()
        .chain(parsed.filter(|_| from_registry))
        .map(|(_, own)| &own.mime_type);
    let mime_type = mime_types.find(|mime_type| *mime_type != OCTET_STREAM);
    let mut united = Identity::new(
        group[0].1.format.clone(),
        mime_type.cloned().unwrap_or_default(),
    );
    united.tools = group
        .iter()
        .map(|(index, _)| contributions[*index].tool.clone())
        .collect();
    united.extensions = group
        .iter()
        .flat_map(|(_, own)| own.extensions.iter().cloned())
        .collect();

    // Content before the extension, and otherwise by precedence.
    let mut ranked = group.to_vec();
    ranked.sort_by_key(|(_, own)| !own.is_from_content());
    (united.basis, united.evidence) = (ranked[0].1.basis, ranked[0].1.evidence.clone());

    // A format known by its extension alone does not take the key of the plain text that it refines.
    let heirs = if united.is_from_content() {
        ancestors
    } else {
        &[]
    };
    for (index, own) in ranked.iter().chain(heirs) {
        let fresh = own
            .identifiers
            .iter()
            .filter(|id| united.identifiers.iter().all(|known| known.kind != id.kind));
        let tool = Some(contributions[*index].tool.clone());
        let signed: Vec<_> = fresh
            .map(|id| ExternalIdentifier {
                tool: tool.clone(),
                ..id.clone()
            })
            .collect();
        united.identifiers.extend(signed);
    }

    // A registry's label for a version is not a parser's spelling of it: the one that goes with the key stands.
    let keyed = |own: &Identity| {
        own.version.value().is_some() && own.puid().is_some() && own.puid() == united.puid()
    };
    let versions: Vec<_> = match group.iter().find(|(_, own)| keyed(own)) {
        Some(claim) => vec![claim],
        None => group
            .iter()
            .filter(|(_, own)| own.is_from_content() || !united.is_from_content())
            .collect(),
    };
    for (index, own) in versions {
        record::merge::<Words>(
            &mut united.version,
            own.version.clone(),
            &contributions[*index].tool,
        );
    }
    united
}
