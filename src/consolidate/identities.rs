//! The identities of the report, from the evidence that stands, and where each tool stands to them.

use super::Contribution;
use crate::formats::FormatTree;
use crate::model::codec::Words;
use crate::model::{
    ExternalIdentifier, Identity, OCTET_STREAM, Status, ToolId, UNKNOWN_BINARY, record,
};
use crate::rank::{self, Evidence, Strength};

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

/// The format that one tool names.
#[derive(Clone, Copy)]
struct Claim<'a> {
    /// Of the contribution.
    index: usize,
    tool: &'a ToolId,
    identity: &'a Identity,
    evidence: Evidence<'a>,
}

pub(super) fn identify(contributions: &[Contribution], tree: &FormatTree) -> Identification {
    let claims = standing_claims(contributions, tree);
    let is_ancestor_of = |claim: &Claim, others: &[Claim]| {
        others
            .iter()
            .any(|other| claim.evidence.is_more_general(&other.evidence, tree))
    };
    let mut groups: Vec<Vec<Claim>> = Vec::new();
    for &claim in claims
        .iter()
        .filter(|claim| !is_ancestor_of(claim, &claims))
    {
        let agrees = |other: &Claim| claim.evidence.agrees_with(&other.evidence);
        match groups.iter_mut().find(|group| group.iter().all(agrees)) {
            Some(group) => group.push(claim),
            None => groups.push(vec![claim]),
        }
    }
    let ancestors = |group: &[Claim]| -> Vec<Claim> {
        claims
            .iter()
            .copied()
            .filter(|claim| is_ancestor_of(claim, group))
            .collect()
    };

    let mut standings: Vec<_> = contributions
        .iter()
        .map(|contribution| match contribution.output.identity {
            Some(_) => Standing::Outside,
            None => Standing::Neutral,
        })
        .collect();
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
    for claim in winners {
        standings[claim.index] = Standing::Winner;
    }
    for claim in ancestors(winners) {
        standings[claim.index] = Standing::Ancestor;
    }
    let identities = groups
        .iter()
        .map(|group| unite(group, &ancestors(group)))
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

/// In the tools' order of precedence.
fn standing_claims<'a>(contributions: &'a [Contribution], tree: &FormatTree) -> Vec<Claim<'a>> {
    let claim = |(index, contribution): (usize, &'a Contribution)| {
        let identity = contribution.output.identity.as_ref()?;
        let mut evidence = Evidence::of_identity(identity);
        if contribution.output.read_through {
            evidence.rules_out = contribution.formats;
        }
        (identity.format != UNKNOWN_BINARY).then_some(Claim {
            index,
            tool: &contribution.tool,
            identity,
            evidence,
        })
    };
    let claims: Vec<Claim> = contributions.iter().enumerate().filter_map(claim).collect();
    let evidence: Vec<_> = claims.iter().map(|claim| claim.evidence).collect();
    let mut standing = rank::rank(&evidence, tree);
    standing.sort_unstable();
    standing.into_iter().map(|index| claims[index]).collect()
}

/// One identity from the tools that agree on it, and those that named a more general format.
fn unite(group: &[Claim], ancestors: &[Claim]) -> Identity {
    let mut united = Identity::new(
        group[0].identity.format.clone(),
        mime_type(group, ancestors),
    );
    united.tools = group.iter().map(|claim| claim.tool.clone()).collect();
    united.extensions = group
        .iter()
        .flat_map(|claim| claim.identity.extensions.iter().cloned())
        .collect();

    // Content before the extension, and otherwise by precedence.
    let mut ranked = group.to_vec();
    ranked.sort_by_key(|claim| !claim.identity.is_from_content());
    united.basis = ranked[0].identity.basis;
    united.evidence = ranked[0].identity.evidence.clone();

    // A format known by its extension alone does not take the key of the plain text that it refines.
    let inherited = if united.is_from_content() {
        ancestors
    } else {
        &[]
    };
    for claim in ranked.iter().chain(inherited) {
        let is_new =
            |id: &&ExternalIdentifier| united.identifiers.iter().all(|known| known.kind != id.kind);
        let signed = |id: &ExternalIdentifier| ExternalIdentifier {
            tool: Some(claim.tool.clone()),
            ..id.clone()
        };
        let added: Vec<_> = claim
            .identity
            .identifiers
            .iter()
            .filter(is_new)
            .map(signed)
            .collect();
        united.identifiers.extend(added);
    }

    // A registry's label for a version is not a parser's spelling of it: the one that goes with the
    // PUID stands.
    let has_the_puid = |claim: &&Claim| {
        let identity = claim.identity;
        identity.version.value().is_some()
            && identity.puid().is_some()
            && identity.puid() == united.puid()
    };
    let counts = |claim: &&Claim| claim.identity.is_from_content() || !united.is_from_content();
    let versions: Vec<_> = match group.iter().find(has_the_puid) {
        Some(claim) => vec![claim],
        None => group.iter().filter(counts).collect(),
    };
    for claim in versions {
        record::merge::<Words>(
            &mut united.version,
            claim.identity.version.clone(),
            claim.tool,
        );
    }
    united
}

/// A registry has no MIME type for many formats that are built on XML, ZIP and the like. They take
/// that of the format that a parser found.
fn mime_type(group: &[Claim], ancestors: &[Claim]) -> std::borrow::Cow<'static, str> {
    let inherited = if group[0].evidence.is_from_registry() {
        ancestors
    } else {
        &[]
    };
    let parsed = inherited
        .iter()
        .filter(|claim| claim.evidence.strength == Strength::Parsed);
    let mut mime_types = group
        .iter()
        .chain(parsed)
        .map(|claim| &claim.identity.mime_type);
    mime_types
        .find(|mime_type| *mime_type != OCTET_STREAM)
        .cloned()
        .unwrap_or_default()
}
