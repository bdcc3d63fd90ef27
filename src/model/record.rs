//! A table of fields, from which the struct, the merge, the XML and the JSON all come.

use serde_json::Value as Json;

use super::codec::Codec;
use super::serial::unreadable;
use super::{Element, Field, Reported, Status, ToolId};
use crate::Error;

/// A struct declared with [`record!`].
pub(crate) trait Record: Default + Sized + 'static {
    const COLUMNS: &'static [&'static dyn Column<Self>];

    /// Elements of a report that was read for which there is no field.
    fn other(&self) -> &[Element];

    fn other_mut(&mut self) -> &mut Vec<Element>;

    fn elements(&self) -> Vec<Element> {
        let mut elements = Vec::new();
        Self::COLUMNS
            .iter()
            .for_each(|column| column.write(self, &mut elements));
        elements.extend_from_slice(self.other());
        elements
    }

    /// Those of the elements that could be the sides of a conflict.
    fn doubtful_elements(&self) -> Vec<Element> {
        let mut elements = Vec::new();
        let doubtful = Self::COLUMNS
            .iter()
            .filter(|column| !column.is_undisputed(self));
        doubtful.for_each(|column| column.write(self, &mut elements));
        elements.extend_from_slice(self.other());
        elements
    }

    fn from_elements(elements: &[Element]) -> Self {
        let mut record = Self::default();
        for element in elements {
            match Self::COLUMNS
                .iter()
                .find(|column| column.name() == element.local_name())
            {
                Some(column) => column.read(&mut record, element),
                None => record.other_mut().push(element.clone()),
            }
        }
        record
    }

    /// Adds what `tool` said, after what is here.
    fn merge(&mut self, mut from: Self, tool: &ToolId) {
        Self::COLUMNS
            .iter()
            .for_each(|column| column.merge(self, &mut from, tool));
        self.other_mut()
            .extend(from.other_mut().drain(..).map(|element| tool.sign(element)));
    }

    fn keep_first(&mut self) {
        Self::COLUMNS
            .iter()
            .for_each(|column| column.keep_first(self));
    }

    /// An object of the values that take precedence.
    fn json(&self) -> Json {
        self.members().into_iter().collect()
    }

    /// The members of that object.
    fn members(&self) -> Vec<(&'static str, Json)> {
        Self::COLUMNS
            .iter()
            .filter_map(|column| Some((column.name(), column.json(self)?)))
            .collect()
    }

    /// The inverse of [`Self::json`]. Members that a later release has added are passed over.
    fn from_json(json: &Json) -> Result<Self, Error> {
        let members = json
            .as_object()
            .ok_or_else(|| Error::invalid("a record of metadata is not a JSON object"))?;
        let mut record = Self::default();
        for column in Self::COLUMNS {
            if let Some(member) = members.get(column.name()) {
                column
                    .read_json(&mut record, member)
                    .ok_or_else(|| unreadable(column.name()))?;
            }
        }
        Ok(record)
    }

    /// Puts back the sides of a conflict, which JSON lists apart. `false` where there is no such field.
    fn dispute(&mut self, name: &str, sides: &[Element]) -> bool {
        let column = Self::COLUMNS.iter().find(|column| column.name() == name);
        column.map(|column| column.dispute(self, sides)).is_some()
    }

    fn json_schema() -> Json {
        let properties: Json = Self::COLUMNS
            .iter()
            .map(|column| (column.name(), column.json_schema()))
            .collect();
        serde_json::json!({ "type": "object", "properties": properties })
    }
}

/// One row of the table.
pub(crate) trait Column<R> {
    /// The name of the element in FITS XML.
    fn name(&self) -> &'static str;
    fn write(&self, record: &R, into: &mut Vec<Element>);
    fn read(&self, record: &mut R, element: &Element);
    fn merge(&self, record: &mut R, from: &mut R, tool: &ToolId);
    fn keep_first(&self, record: &mut R);
    fn json(&self, record: &R) -> Option<Json>;
    fn read_json(&self, record: &mut R, json: &Json) -> Option<()>;
    fn dispute(&self, record: &mut R, sides: &[Element]);
    fn json_schema(&self) -> Json;

    /// Whether it is plain, without writing them, that none of its elements is in conflict.
    fn is_undisputed(&self, _: &R) -> bool {
        false
    }
}

pub(crate) struct Accessor<R, C: Codec> {
    pub name: &'static str,
    pub get: fn(&R) -> &Field<C::Value>,
    pub get_mut: fn(&mut R) -> &mut Field<C::Value>,
}

impl<R, C: Codec> Column<R> for Accessor<R, C> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn write(&self, record: &R, into: &mut Vec<Element>) {
        write::<C>((self.get)(record), self.name, into);
    }

    fn read(&self, record: &mut R, element: &Element) {
        read::<C>((self.get_mut)(record), self.name, element);
    }

    fn merge(&self, record: &mut R, from: &mut R, tool: &ToolId) {
        merge::<C>(
            (self.get_mut)(record),
            std::mem::take((self.get_mut)(from)),
            tool,
        );
    }

    fn is_undisputed(&self, record: &R) -> bool {
        let field = (self.get)(record);
        let is_plain = |report: &Reported<_>| {
            report.spelling.is_none() && field.status_of(report) != Status::Conflict
        };
        field.reports.iter().all(is_plain)
    }

    fn keep_first(&self, record: &mut R) {
        (self.get_mut)(record).keep_first();
    }

    fn json(&self, record: &R) -> Option<Json> {
        let field = (self.get)(record);
        let first = field.value()?;
        Some(if C::LIST {
            field.values().map(C::json).collect()
        } else {
            C::json(first)
        })
    }

    fn read_json(&self, record: &mut R, json: &Json) -> Option<()> {
        let values = if C::LIST {
            json.as_array()?.as_slice()
        } else {
            std::slice::from_ref(json)
        };
        for value in values {
            (self.get_mut)(record).push(C::from_json(value)?);
        }
        Some(())
    }

    fn dispute(&self, record: &mut R, sides: &[Element]) {
        dispute::<C>((self.get_mut)(record), self.name, sides);
    }

    fn json_schema(&self) -> Json {
        if C::LIST {
            serde_json::json!({ "type": "array", "items": C::json_schema() })
        } else {
            C::json_schema()
        }
    }
}

pub(crate) fn write<C: Codec>(
    field: &Field<C::Value>,
    name: &'static str,
    into: &mut Vec<Element>,
) {
    for report in &field.reports {
        let mut element = match (&report.spelling, &report.value) {
            (Some(spelling), _) => Element::clone(spelling),
            (None, Some(value)) => C::write(value, Element::new(name)),
            (None, None) => continue,
        };
        if let Some(tool) = report.tools.first() {
            element = tool.sign(element);
            if let Some(status) = field.status_of(report).attribute() {
                element.set("status", status);
            }
        }
        into.push(element);
    }
}

pub(crate) fn read<C: Codec>(field: &mut Field<C::Value>, name: &'static str, element: &Element) {
    let (tool, status) = (ToolId::read(element), Status::read(element));
    let mut bare = element.clone();
    if tool.is_some() {
        bare.attributes
            .retain(|(name, _)| !matches!(name.as_ref(), "toolname" | "toolversion" | "status"));
    }
    let value = C::read(&bare);
    let ours = value
        .as_ref()
        .is_some_and(|value| C::write(value, Element::new(name)) == bare);
    field.conflict |= status == Status::Conflict;
    let stated = tool.is_some().then_some(status);
    field.reports.push(Reported {
        value,
        spelling: (!ours).then(|| Box::new(bare)),
        tools: Vec::from_iter(tool),
        stated,
    });
}

/// Replaces the one value of a field with all the sides of its conflict.
pub(crate) fn dispute<C: Codec>(
    field: &mut Field<C::Value>,
    name: &'static str,
    sides: &[Element],
) {
    let exact = std::mem::take(field)
        .reports
        .pop()
        .and_then(|report| report.value);
    sides.iter().for_each(|side| read::<C>(field, name, side));
    // The sides are text, which may be rounded. The one that takes precedence keeps its exact value.
    let first = field
        .reports
        .iter()
        .position(|report| report.value.is_some());
    if let Some(report) = field.reports.get_mut(first.unwrap_or(0))
        && exact.is_some()
    {
        report.value = exact;
    }
}

pub(crate) fn merge<C: Codec>(field: &mut Field<C::Value>, from: Field<C::Value>, tool: &ToolId) {
    // A tool's own list is not searched for repeats, so that a long one costs no more than its length.
    let earlier = if C::LIST {
        field.reports.len()
    } else {
        usize::MAX
    };
    for report in from.reports {
        let same = |other: &&mut Reported<C::Value>| match (&other.value, &report.value) {
            (Some(a), Some(b)) => C::same(a, b),
            _ => other.spelling == report.spelling,
        };
        match field.reports.iter_mut().take(earlier).find(same) {
            Some(other) if other.tools.contains(tool) => {}
            Some(other) => other.tools.push(tool.clone()),
            None => field.reports.push(Reported {
                tools: vec![tool.clone()],
                stated: None,
                ..report
            }),
        }
    }
    field.conflict = !C::LIST && field.reports.len() > 1;
}

/// Declares a record. Each row is `field: Type as Codec = "elementName",`.
///
/// `with` adds a [`Column`] that has no field of its own.
macro_rules! record {
    ($(#[$doc:meta])* $record:ident { $($(#[$note:meta])* $field:ident: $type:ty as $codec:ty = $name:literal,)* } $(with $extra:expr)?) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct $record {
            $(#[doc = concat!("The `", $name, "` element.")] $(#[$note])* pub $field: $crate::model::Field<$type>,)*
            other: Vec<$crate::model::Element>,
        }

        $crate::model::serial::serde_as_json!($record, $crate::model::Record::json, $crate::model::Record::from_json);

        impl $crate::model::Record for $record {
            const COLUMNS: &'static [&'static dyn $crate::model::record::Column<Self>] = &[$(
                &$crate::model::record::Accessor::<Self, $codec> {
                    name: $name,
                    get: |record| &record.$field,
                    get_mut: |record| &mut record.$field,
                },
            )* $(&$extra)?];

            fn other(&self) -> &[$crate::model::Element] {
                &self.other
            }

            fn other_mut(&mut self) -> &mut Vec<$crate::model::Element> {
                &mut self.other
            }
        }
    };
}
pub(crate) use record;
