//! JSON to a report: the inverse of [`json`].

use serde_json::Value as Json;

use super::json;
use super::read_back::later_format;
use crate::Error;
use crate::model::codec::{Words, seconds};
use crate::model::serial::{serde_as_json, unreadable};
use crate::model::{
    Element, FileInfo, FileStatus, Finding, FitsOutput, Identity, Metadata, Outcome, Record,
    Statistics, Status, ToolId, Verdict, record,
};

impl FitsOutput {
    /// Reads what [`Self::to_json`] wrote, in this release or an earlier one, such as one line of a
    /// batch's JSON Lines. The record of a file that could not be read is an `Err` with its cause.
    ///
    /// JSON holds less than FITS XML. It names the tool behind a value only in a conflict, and
    /// leaves out the versions of tools and the tools that did not run.
    ///
    /// ```
    /// let report = fits::Fits::default().examine_bytes("a.txt", b"Hello\n")?;
    /// let stored = fits::FitsOutput::from_json(report.to_json())?;
    /// assert_eq!(stored.verdict(), fits::Verdict::Sound);
    /// assert_eq!(stored.to_json(), report.to_json());
    /// # Ok::<(), fits::Error>(())
    /// ```
    pub fn from_json(json: impl AsRef<[u8]>) -> Result<Self, Error> {
        let bytes = json.as_ref();
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let not_json = |error| Error::invalid(format!("not one JSON document: {error}"));
        report(&serde_json::from_slice(bytes).map_err(not_json)?)
    }
}

serde_as_json!(FitsOutput, json::report, report);
serde_as_json!(Identity, |it| json::identity(it).into_json(), identity);
serde_as_json!(Finding, |it| json::finding(it).into_json(), finding);
serde_as_json!(Element, |it| json::element(it).into_json(), element);

/// The member `name` of an object, or `None` where it is absent.
fn optional<'a, T>(
    object: &'a Json,
    name: &str,
    read: impl FnOnce(&'a Json) -> Option<T>,
) -> Result<Option<T>, Error> {
    match &object[name] {
        Json::Null => Ok(None),
        member => read(member).map(Some).ok_or_else(|| unreadable(name)),
    }
}

fn required<'a, T>(
    object: &'a Json,
    name: &str,
    read: impl FnOnce(&'a Json) -> Option<T>,
) -> Result<T, Error> {
    optional(object, name, read)?.ok_or_else(|| unreadable(name))
}

/// The items of the array `name`; none where it is absent.
fn list<T>(
    object: &Json,
    name: &str,
    read: impl Fn(&Json) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    optional(object, name, Json::as_array)?
        .into_iter()
        .flatten()
        .map(read)
        .collect()
}

/// The members of the object `name`; none where it is absent.
fn pairs<T>(
    object: &Json,
    name: &str,
    read: impl Fn(&Json) -> Option<T>,
) -> Result<Vec<(String, T)>, Error> {
    let members = optional(object, name, Json::as_object)?
        .into_iter()
        .flatten();
    members
        .map(|(key, value)| Ok((key.clone(), read(value).ok_or_else(|| unreadable(name))?)))
        .collect()
}

fn text(json: &Json) -> Option<String> {
    json.as_str().map(str::to_owned)
}

fn word<T: std::str::FromStr>(json: &Json) -> Option<T> {
    json.as_str()?.parse().ok()
}

fn tool(json: &Json) -> Option<ToolId> {
    Some(ToolId::new(text(json)?, ""))
}

fn tools(object: &Json, name: &str) -> Result<Vec<ToolId>, Error> {
    list(object, name, |item| {
        tool(item).ok_or_else(|| unreadable(name))
    })
}

fn report(json: &Json) -> Result<FitsOutput, Error> {
    match json["reportFormat"].as_u64() {
        Some(json::FORMAT) => {}
        Some(format) if format > json::FORMAT => return Err(later_format(format)),
        _ => {
            return Err(Error::invalid(
                "not a FITS report: it has no known 'reportFormat'",
            ));
        }
    }
    if let Some(cause) = optional(json, "error", text)? {
        let error = Error::invalid(format!(
            "there is no report, since the file was not read: {cause}"
        ));
        return Err(error.in_file(required(json, "path", text)?));
    }
    let mut file_status = FileStatus::default();
    file_status
        .well_formed
        .offer(optional(json, "wellFormed", Json::as_bool)?);
    file_status
        .valid
        .offer(optional(json, "valid", Json::as_bool)?);
    let genre = required(json, "metadata", Json::as_object)?.iter().next();
    let mut report = FitsOutput {
        version: required(json, "fitsVersion", text)?,
        timestamp: optional(json, "timestamp", text)?.unwrap_or_default(),
        status: optional(json, "identificationStatus", word)?.unwrap_or(Status::Unknown),
        identities: list(json, "identities", identity)?,
        file_info: FileInfo::from_json(required(json, "fileInfo", Some)?)?,
        file_status,
        depth: optional(json, "depth", word)?,
        findings: list(json, "findings", finding)?,
        metadata: match genre {
            Some((name, facts)) => Metadata::from_json(name, facts)?,
            None => None,
        },
        unreported: Default::default(),
        tool_output: list(json, "toolOutput", element)?,
        statistics: json.get("statistics").map(statistics).transpose()?,
    };
    if report.identities.is_empty() {
        return Err(unreadable("identities"));
    }
    restore_conflicts(&mut report, &list(json, "conflicts", side)?);
    if required(json, "verdict", word::<Verdict>)? != report.verdict() {
        return Err(Error::invalid(
            "the report's 'verdict' contradicts its 'wellFormed' and 'valid'",
        ));
    }
    Ok(report)
}

fn identity(json: &Json) -> Result<Identity, Error> {
    let mut identity = Identity::new(
        required(json, "format", text)?,
        required(json, "mimeType", text)?,
    );
    identity.version.offer(optional(json, "version", text)?);
    identity.basis = optional(json, "basis", word)?;
    identity.evidence = optional(json, "evidence", text)?;
    identity.tools = tools(json, "tools")?;
    // Of several PUIDs, `puid` is the first and `externalIdentifiers` holds the last.
    let mut identifiers = pairs(json, "externalIdentifiers", text)?;
    let first = optional(json, "puid", text)?.map(|puid| ("puid".to_owned(), puid));
    if let Some(first) = first
        && !identifiers.contains(&first)
    {
        identifiers.insert(0, first);
    }
    for (kind, value) in identifiers {
        identity = identity.with_identifier(kind, value);
    }
    Ok(identity)
}

fn finding(json: &Json) -> Result<Finding, Error> {
    let mut finding = Finding::new(
        required(json, "code", text)?,
        required(json, "severity", word)?,
        required(json, "text", text)?,
    );
    finding.offset = optional(json, "offset", Json::as_u64)?;
    finding.tool = optional(json, "tool", tool)?;
    Ok(optional(json, "impact", word)?
        .into_iter()
        .fold(finding, Finding::with_impact))
}

fn element(json: &Json) -> Result<Element, Error> {
    let mut node = Element::new(required(json, "name", text)?);
    let attributes = pairs(json, "attributes", text)?.into_iter();
    node.attributes = attributes
        .map(|(name, value)| (name.into(), value.into()))
        .collect();
    node.text = optional(json, "text", text)?.unwrap_or_default();
    Ok(node.with(list(json, "children", element)?))
}

fn statistics(json: &Json) -> Result<Statistics, Error> {
    let ran = pairs(json, "ran", seconds)?
        .into_iter()
        .map(|(name, time)| (ToolId::new(name, ""), Outcome::Ran(time)));
    let failed = tools(json, "failed")?
        .into_iter()
        .map(|tool| (tool, Outcome::Failed));
    Ok(Statistics {
        total: required(json, "seconds", seconds)?,
        tools: ran.chain(failed).collect(),
    })
}

/// One side of a conflict, as FITS XML has it.
fn side(json: &Json) -> Result<Element, Error> {
    let side = Element::new(required(json, "field", text)?).text(required(json, "value", text)?);
    Ok(required(json, "tool", tool)?
        .sign(side)
        .attribute("status", Status::Conflict))
}

fn restore_conflicts(report: &mut FitsOutput, sides: &[Element]) {
    for sides in sides.chunk_by(|one, next| one.name() == next.name()) {
        let name = sides[0].name();
        if name == "version" {
            record::dispute::<Words>(&mut report.identities[0].version, "version", sides);
            continue;
        }
        let is_restored = report.file_info.dispute(name, sides)
            || report.file_status.dispute(name, sides)
            || report
                .metadata
                .as_mut()
                .is_some_and(|genre| genre.dispute(name, sides));
        // A report that came from Harvard's FITS can dispute elements that have no field here.
        if !is_restored {
            match &mut report.metadata {
                Some(genre) => genre.other_mut().extend_from_slice(sides),
                None => report.file_info.other_mut().extend_from_slice(sides),
            }
        }
    }
}
