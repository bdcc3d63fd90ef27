"""The typed results, made from the library's JSON."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any, Literal

Impact = Literal["content-lost", "rule-broken"]


@dataclass(frozen=True)
class Finding:
    code: str
    severity: Literal["info", "warning", "unchecked", "error"]
    text: str
    impact: Impact | None
    offset: int | None


@dataclass(frozen=True)
class Report:
    """What one file is, and whether it is sound. `json` is the whole report, and `xml` the same as FITS XML."""

    path: str
    size: int
    format: str
    version: str | None
    mime_type: str
    puid: str | None
    verdict: Literal["sound", "damaged", "not checked"]
    depth: Literal["structure", "checksums", "decoded"] | None
    impact: Impact | None
    checksums: dict[str, str]
    findings: tuple[Finding, ...]
    metadata: dict[str, dict[str, Any]]
    json: dict[str, Any] = field(repr=False)
    xml: str = field(repr=False)


@dataclass(frozen=True)
class Unreadable:
    """A file or a folder that a walk could not read."""

    path: str
    error: OSError | ValueError


@dataclass(frozen=True)
class FailedRule:
    id: str
    clause: str
    requirement: str
    breaches: tuple[str, ...]


@dataclass(frozen=True)
class Conformance:
    """The result of a check. With `structure_only`, no profile was applied: a pass is no PDF/A pass."""

    result: Literal["conforms", "fails", "undecided"]
    standard: str | None
    structure_only: bool
    failed: tuple[FailedRule, ...]
    json: dict[str, Any] = field(repr=False)


def read_report(json_text: str, xml: str) -> Report:
    record = json.loads(json_text)
    identity = record["identities"][0]
    findings = tuple(
        Finding(found["code"], found["severity"], found["text"], found.get("impact"), found.get("offset"))
        for found in record["findings"]
    )
    return Report(
        path=record.get("path", ""),
        size=record["fileInfo"]["size"],
        format=identity["format"],
        version=identity.get("version"),
        mime_type=identity["mimeType"],
        puid=identity.get("puid"),
        verdict=record["verdict"],
        depth=record.get("depth"),
        impact=record.get("impact"),
        checksums=record["checksums"],
        findings=findings,
        metadata=record["metadata"],
        json=record,
        xml=xml,
    )


def read_conformance(json_text: str) -> Conformance:
    record = json.loads(json_text)
    failed = tuple(
        FailedRule(**failure["rule"], breaches=tuple(breach["detail"] for breach in failure["breaches"]))
        for failure in record["failed"]
    )
    return Conformance(record["result"], record["standard"], record["structureOnly"], failed, record)
