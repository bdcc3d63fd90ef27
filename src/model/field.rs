//! One value of the report, with the tools that gave it.

use std::borrow::Cow;

use super::Element;

/// The name and version of a tool.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct ToolId {
    pub(crate) name: Cow<'static, str>,
    pub(crate) version: Cow<'static, str>,
}

impl ToolId {
    pub(crate) fn new(
        name: impl Into<Cow<'static, str>>,
        version: impl Into<Cow<'static, str>>,
    ) -> Self {
        Self {
            name: name.into(),
            version: version.into(),
        }
    }

    /// The report's `toolname`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The report's `toolversion`.
    pub fn version(&self) -> &str {
        &self.version
    }

    pub(crate) fn read(element: &Element) -> Option<Self> {
        let version = element.get("toolversion").unwrap_or_default();
        Some(Self::new(
            element.get("toolname")?.to_owned(),
            version.to_owned(),
        ))
    }

    /// Credits an element to this tool. One client needs `toolname` before `toolversion`.
    pub(crate) fn sign(&self, mut element: Element) -> Element {
        element.set("toolname", self.name.clone());
        element.set("toolversion", self.version.clone());
        element
    }
}

/// How far the tools agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Several tools agree and none disagrees. FITS XML has no `status` attribute then.
    Agreed,
    /// One tool gave the value.
    SingleResult,
    /// Tools disagree.
    Conflict,
    /// The format has a name but no MIME type.
    Partial,
    /// No tool gave a value.
    Unknown,
}

super::named!(Status {
    Agreed = "AGREED",
    SingleResult = "SINGLE_RESULT",
    Conflict = "CONFLICT",
    Partial = "PARTIAL",
    Unknown = "UNKNOWN",
});

impl Status {
    pub(crate) fn attribute(self) -> Option<&'static str> {
        (self != Self::Agreed).then(|| self.name())
    }

    pub(crate) fn read(element: &Element) -> Self {
        let stated = element.get("status");
        Self::ALL
            .into_iter()
            .find(|status| status.attribute() == stated)
            .unwrap_or(Self::Agreed)
    }
}

/// One distinct value of a [`Field`].
#[derive(Clone, Debug, PartialEq)]
pub struct Reported<T> {
    pub(crate) value: Option<T>,
    /// The element as another program or a site's map spelled it, where that is not our spelling.
    pub(crate) spelling: Option<Box<Element>>,
    pub(crate) tools: Vec<ToolId>,
    /// FITS XML names only the first of the tools that agree, so a report read back keeps the status it had.
    pub(crate) stated: Option<Status>,
}

impl<T> Reported<T> {
    /// The value. `None` where a report that was read holds text that is not of this type.
    pub fn value(&self) -> Option<&T> {
        self.value.as_ref()
    }

    /// The tools that gave it, in order of precedence.
    pub fn tools(&self) -> &[ToolId] {
        &self.tools
    }
}

/// An element of the report: no value, one, or several.
///
/// Several values are a conflict, except in the fields that are lists: fonts and tracks.
#[derive(Clone, Debug, PartialEq)]
pub struct Field<T> {
    pub(crate) reports: Vec<Reported<T>>,
    pub(crate) conflict: bool,
}

impl<T> Default for Field<T> {
    fn default() -> Self {
        Self {
            reports: Vec::new(),
            conflict: false,
        }
    }
}

impl<T> Field<T> {
    /// The value that takes precedence.
    pub fn value(&self) -> Option<&T> {
        self.values().next()
    }

    /// Every value, in order of precedence.
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.reports.iter().filter_map(Reported::value)
    }

    /// Every value with the tools that gave it.
    pub fn reports(&self) -> &[Reported<T>] {
        &self.reports
    }

    /// How far the tools agree.
    pub fn status(&self) -> Status {
        self.reports
            .first()
            .map_or(Status::Unknown, |first| self.status_of(first))
    }

    pub(crate) fn status_of(&self, report: &Reported<T>) -> Status {
        match report.stated {
            Some(stated) => stated,
            None if self.conflict => Status::Conflict,
            None if report.tools.len() > 1 => Status::Agreed,
            None => Status::SingleResult,
        }
    }

    /// Replaces the value.
    pub fn set(&mut self, value: impl Into<T>) {
        *self = Self::default();
        self.push(value);
    }

    /// Adds a value to a field that is a list.
    pub fn push(&mut self, value: impl Into<T>) {
        self.reports.push(Reported {
            value: Some(value.into()),
            spelling: None,
            tools: Vec::new(),
            stated: None,
        });
    }

    /// Sets the value if there is one and the field has none: call it with the best source first.
    pub(crate) fn offer(&mut self, value: Option<impl Into<T>>) {
        if self.reports.is_empty()
            && let Some(value) = value
        {
            self.push(value);
        }
    }

    pub(crate) fn keep_first(&mut self) {
        if self.conflict {
            self.reports.truncate(1);
            self.conflict = false;
        }
    }
}

impl Field<String> {
    /// As [`Self::offer`], for text from a file: padding is trimmed, and blank text is no value.
    pub(crate) fn offer_text(&mut self, text: Option<impl AsRef<str>>) {
        let padding = |c: char| c.is_whitespace() || c == '\0' || c == '\u{feff}';
        self.offer(
            text.as_ref()
                .map(|text| text.as_ref().trim_matches(padding))
                .filter(|text| !text.is_empty()),
        );
    }
}
