// Shows a report as tables. Text from a file or its name only ever becomes a text node.
"use strict";

const form = document.querySelector("form");
const result = document.getElementById("result");

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

// Controls, and marks that would reverse a name, are spelled out.
function visible(text) {
  return text.replace(/[\u0000-\u0009\u000b-\u001f\u202a-\u202e\u2066-\u2069]/g, (c) => `\\u{${c.charCodeAt(0).toString(16)}}`);
}

function table(title, rows) {
  const row = ([name, value]) => make("tr", "", make("td", "quiet", visible(name)), make("td", "", visible(value)));
  return rows.length ? [make("h2", "", visible(title)), make("table", "facts", ...rows.map(row))] : [];
}

function facts(section) {
  return [...(section?.children ?? [])].flatMap((fact) => {
    if (fact.localName === "entries") {
      const formats = [...fact.children].map((format) => [format.getAttribute("name"), format.getAttribute("number")]);
      return [["entries", fact.getAttribute("totalEntries")], ...formats];
    }
    const conflict = fact.getAttribute("status") === "CONFLICT" ? ` (conflict, from ${fact.getAttribute("toolname")})` : "";
    return fact.localName === "track" ? [] : [[fact.localName, fact.textContent.trim() + conflict]];
  });
}

function verdict(report) {
  const said = (name) => report.querySelector(`filestatus > ${name}`)?.textContent;
  if (said("well-formed") === "false" || said("valid") === "false") return ["Damaged", "bad"];
  if (said("valid") === "true") return ["Sound", "good"];
  return [said("well-formed") === "true" ? "Well-formed" : "Not checked", "odd"];
}

function show(report, xml) {
  const text = (selector) => report.querySelector(selector)?.textContent ?? "";
  const identity = report.querySelector("identity");
  const tile = (label, value, className) => make("div", className, label, make("b", "", visible(value)));
  const [word, colour] = verdict(report);
  const format = `${identity.getAttribute("format")} ${text("identity > version")}`;
  const depth = text('toolOutput > tool[name="FITS"] > depth');
  const genre = report.querySelector("metadata > *");
  const messages = [...report.querySelectorAll("filestatus > message")].map((message) => {
    const pattern = /^(.*?)(?: impact=([\w-]+))? severity=(\w+)(?: offset=(\d+))?(?: code=\S+)?$/s;
    const [, sentence, impact, severity, offset] = message.textContent.match(pattern) ?? [];
    const grade = impact ? `${severity} (${impact.replace("-", " ")})` : (severity ?? "note");
    return [offset ? `${grade} at byte ${offset}` : grade, sentence ?? message.textContent];
  });
  result.replaceChildren(
    make("h2", "", visible(text("filename"))),
    make("div", "tiles", tile("Verdict", word, colour), tile("Format", format),
      tile("MIME type", identity.getAttribute("mimetype")), tile("PUID", text("externalIdentifier") || "none")),
    ...table("Findings", messages),
    ...table("Validation", depth ? [["depth", depth]] : []),
    ...table("File", facts(report.querySelector("fileinfo"))),
    ...table(`Technical metadata: ${genre?.localName}`, facts(genre)),
    ...[...report.querySelectorAll("metadata track")].flatMap((track) => table(`Track: ${track.getAttribute("type")}`, facts(track))),
    make("details", "", make("summary", "", "FITS XML"), make("pre", "", xml)),
  );
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  result.replaceChildren(make("h2", "quiet", "Examining…"));
  try {
    const response = await fetch("examine?includeStandardOutput=false", { method: "POST", body: new FormData(form) });
    const xml = await response.text();
    const report = new DOMParser().parseFromString(xml, "text/xml");
    if (!response.ok) throw new Error(report.querySelector("message")?.textContent ?? response.statusText);
    show(report, xml);
  } catch (error) {
    result.replaceChildren(make("h2", "", make("b", "bad", "The file was not examined")), make("p", "", error.message));
  }
});
