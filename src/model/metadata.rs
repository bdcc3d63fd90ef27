//! The `metadata` section: exactly one genre.

use serde_json::Value as Json;

use super::{
    Audio, Container, Document, Element, FitsOutput, Image, Record, Text, ToolId, ToolOutput, Video,
};

macro_rules! genres {
    ($($genre:ident $name:ident,)*) => {
        /// The technical metadata of one genre.
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) enum Metadata {
            $($genre(Box<$genre>),)*
        }

        impl Metadata {
            pub(crate) fn name(&self) -> &'static str {
                match self { $(Self::$genre(_) => stringify!($name),)* }
            }

            /// The same genre with no values.
            pub(crate) fn emptied(&self) -> Self {
                match self { $(Self::$genre(_) => Self::$genre(Box::default()),)* }
            }

            pub(crate) fn element(&self) -> Element {
                Element::new(self.name()).with(match self { $(Self::$genre(record) => record.elements(),)* })
            }

            pub(crate) fn from_element(element: &Element) -> Option<Self> {
                match element.local_name() {
                    $(stringify!($name) => Some(Self::$genre(Box::new($genre::from_elements(&element.children)))),)*
                    _ => None,
                }
            }

            /// Adds what `tool` said, if it is of this genre.
            pub(crate) fn merge(&mut self, from: Self, tool: &ToolId) {
                match (self, from) {
                    $((Self::$genre(record), Self::$genre(from)) => record.merge(*from, tool),)*
                    _ => {}
                }
            }

            pub(crate) fn keep_first(&mut self) {
                match self { $(Self::$genre(record) => record.keep_first(),)* }
            }

            pub(crate) fn members(&self) -> Vec<(&'static str, Json)> {
                match self { $(Self::$genre(record) => record.members(),)* }
            }

            pub(crate) fn doubtful_elements(&self) -> Vec<Element> {
                match self { $(Self::$genre(record) => record.doubtful_elements(),)* }
            }

            /// `None` for a genre that a later release has added.
            pub(crate) fn from_json(name: &str, json: &Json) -> Result<Option<Self>, crate::Error> {
                Ok(match name {
                    $(stringify!($name) => Some(Self::$genre(Box::new($genre::from_json(json)?))),)*
                    _ => None,
                })
            }

            pub(crate) fn dispute(&mut self, name: &str, sides: &[Element]) -> bool {
                match self { $(Self::$genre(record) => record.dispute(name, sides),)* }
            }

            pub(crate) fn other_mut(&mut self) -> &mut Vec<Element> {
                match self { $(Self::$genre(record) => record.other_mut(),)* }
            }

            /// The JSON Schema of each genre, by its name.
            pub(crate) fn json_schemas() -> Json {
                Json::from_iter([$((stringify!($name), $genre::json_schema())),*])
            }
        }

        impl FitsOutput {$(
            #[doc = concat!("The technical metadata, where the genre is ", stringify!($name), ".")]
            pub fn $name(&self) -> Option<&$genre> {
                match &self.metadata {
                    Some(Metadata::$genre(record)) => Some(record),
                    _ => None,
                }
            }
        )*}

        impl ToolOutput {$(
            #[doc = concat!("Makes the genre ", stringify!($name), ", dropping any other, and gives its fields to fill.")]
            pub fn $name(&mut self) -> &mut $genre {
                if !matches!(self.metadata, Some(Metadata::$genre(_))) {
                    self.metadata = Some(Metadata::$genre(Box::default()));
                }
                match &mut self.metadata {
                    Some(Metadata::$genre(record)) => record,
                    _ => unreachable!("the genre was just set"),
                }
            }
        )*}
    };
}

genres! {
    Audio audio,
    Container container,
    Document document,
    Image image,
    Text text,
    Video video,
}
