//! The XMP properties and types that a file defines for itself.

use std::collections::HashMap;

/// What a packet's extension schemas define.
#[derive(Default)]
pub(super) struct Extensions {
    /// The type of each property, by namespace and name.
    pub properties: HashMap<String, HashMap<String, String>>,
    /// By their names, in lower case and without the words that make a choice.
    pub types: HashMap<String, Defined>,
}

pub(super) struct Defined {
    pub namespace: String,
    /// The type of each field.
    pub fields: HashMap<String, String>,
}
