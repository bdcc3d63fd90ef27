//! An object with its reference followed.

use std::ops::Deref;
use std::rc::Rc;

use lopdf::{Dictionary, Object};

use super::indirect::Indirect;

/// Never a reference, and null for anything absent. A stream derefs to its dictionary.
#[derive(Clone, Debug)]
pub(crate) enum Value<'a> {
    Direct(&'a Object),
    Indirect(Rc<Indirect>),
}

impl Deref for Value<'_> {
    type Target = Object;

    fn deref(&self) -> &Object {
        match self {
            Self::Direct(object) => object,
            Self::Indirect(indirect) => &indirect.object,
        }
    }
}

impl Value<'_> {
    pub(crate) const NULL: Value<'static> = Value::Direct(&Object::Null);

    pub(crate) fn indirect(&self) -> Option<&Rc<Indirect>> {
        match self {
            Self::Direct(_) => None,
            Self::Indirect(indirect) => Some(indirect),
        }
    }

    /// The object's number, for guarding against cycles.
    pub(crate) fn object_number(&self) -> Option<u32> {
        self.indirect().map(|indirect| indirect.id.0)
    }

    /// Where it lies in the file; for a direct object, `holder`.
    pub(crate) fn offset_or(&self, holder: u64) -> u64 {
        self.indirect().map_or(holder, |indirect| indirect.offset)
    }

    /// Whether it is a dictionary and not a stream.
    pub(crate) fn is_dictionary(&self) -> bool {
        self.dictionary().is_some() && self.stream().is_none()
    }

    /// A dictionary, or the dictionary of a stream.
    pub(crate) fn dictionary(&self) -> Option<&Dictionary> {
        self.as_dict().ok()
    }

    pub(crate) fn stream(&self) -> Option<&Indirect> {
        self.indirect()
            .map(Rc::as_ref)
            .filter(|indirect| indirect.stream.is_some())
    }

    /// The items of an array; none for anything else.
    pub(crate) fn items(&self) -> &[Object] {
        self.as_array().map_or(&[], Vec::as_slice)
    }

    pub(crate) fn name(&self) -> Option<&[u8]> {
        self.as_name().ok()
    }

    pub(crate) fn is_name(&self, name: &str) -> bool {
        self.name() == Some(name.as_bytes())
    }

    pub(crate) fn integer(&self) -> Option<i64> {
        self.as_i64().ok()
    }

    /// An integer that is not negative.
    pub(crate) fn count(&self) -> Option<u64> {
        self.integer()?.try_into().ok()
    }

    /// An integer or a real.
    pub(crate) fn number(&self) -> Option<f64> {
        self.as_float_f64().ok()
    }

    /// A text string.
    pub(crate) fn text(&self) -> Option<String> {
        self.as_str().ok().map(super::text::decode)
    }
}
