//! What a value costs the validator beyond its bytes, by its type.

use xsd_schema::{SchemaSet, TypeKey};

/// The memory for one item of a list.
const BYTES_PER_ITEM: usize = 110;
/// A number is parsed in time that follows the square of its length.
const SQUARED_DIGITS_PER_STEP: u64 = 5000;
/// Derivations that are followed. No real schema has nearly so many.
const MOST_DERIVATIONS: usize = 100;

/// Follows one value of a type that is, or may hold, a number or a list.
#[derive(Default)]
pub(super) struct Meter {
    /// The length so far of the item in hand.
    item_len: u64,
}

impl Meter {
    /// `None` for a type whose values cost no more than their bytes.
    pub(super) fn for_type(set: &SchemaSet, mut kind: Option<TypeKey>) -> Option<Self> {
        for _ in 0..MOST_DERIVATIONS {
            kind = match kind? {
                TypeKey::Complex(key) => set.arenas.complex_types.get(key)?.resolved_base_type,
                TypeKey::Simple(key) => {
                    if let Some(code) = set.get_type_code(key) {
                        return (code.is_numeric() || code.is_list()).then(Self::default);
                    }
                    let simple = set.arenas.simple_types.get(key)?;
                    if simple.resolved_item_type.is_some()
                        || !simple.resolved_member_types.is_empty()
                    {
                        return Some(Self::default());
                    }
                    simple.resolved_base_type
                }
            };
        }
        None
    }

    /// The further memory, and the steps of work, for the next piece of the value.
    pub(super) fn take(&mut self, text: &str) -> (usize, u64) {
        let (mut items, mut squares) = (0, 0u64);
        for byte in text.bytes() {
            self.item_len = if byte.is_ascii_whitespace() {
                0
            } else {
                self.item_len + 1
            };
            items += usize::from(self.item_len == 1);
            squares = squares.saturating_add(self.item_len);
        }
        (items * BYTES_PER_ITEM, squares / SQUARED_DIGITS_PER_STEP)
    }
}
