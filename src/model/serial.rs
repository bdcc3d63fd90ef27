//! The traits of `serde`, in the shapes that the JSON report has.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value as Json;

use crate::Error;

/// Stores a type as the text of its `Display` and `FromStr`.
macro_rules! serde_as_text {
    ($type:ty) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let text = <String as serde::Deserialize>::deserialize(deserializer)?;
                text.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}
pub(crate) use serde_as_text;

/// Stores a type as the JSON that `$write` gives and `$read` takes.
macro_rules! serde_as_json {
    ($type:ty, $write:expr, $read:expr) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $crate::model::serial::write(&$write(self), serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let json = $crate::model::serial::read(deserializer)?;
                $read(&json).map_err(serde::de::Error::custom)
            }
        }
    };
}
pub(crate) use serde_as_json;

/// A binary format may not record types, and could then not read a tree back. It gets the JSON's text.
pub(crate) fn write<S: Serializer>(json: &Json, serializer: S) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        json.serialize(serializer)
    } else {
        serializer.serialize_str(&json.to_string())
    }
}

pub(crate) fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Json, D::Error> {
    if deserializer.is_human_readable() {
        Json::deserialize(deserializer)
    } else {
        serde_json::from_str(&String::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

/// The error for a member of a JSON report that cannot be read.
pub(crate) fn unreadable(member: &str) -> Error {
    Error::invalid(format!(
        "'{member}' is missing, or is not as the JSON Schema of a report says"
    ))
}
