//! A cache of bounded weight that keeps what was used lately.

use std::collections::HashMap;
use std::rc::Rc;

/// The weight at which the young generation becomes the old one, and the old one is dropped.
const GENERATION_BYTES: usize = 3 << 20;

pub(super) struct Cache<T> {
    young: HashMap<u32, (Rc<T>, usize)>,
    old: HashMap<u32, (Rc<T>, usize)>,
    young_weight: usize,
}

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self {
            young: HashMap::new(),
            old: HashMap::new(),
            young_weight: 0,
        }
    }
}

impl<T> Cache<T> {
    pub(super) fn get(&mut self, number: u32) -> Option<Rc<T>> {
        if let Some((value, _)) = self.young.get(&number) {
            return Some(Rc::clone(value));
        }
        let (value, weight) = self.old.remove(&number)?;
        self.insert(number, Rc::clone(&value), weight);
        Some(value)
    }

    pub(super) fn insert(&mut self, number: u32, value: Rc<T>, weight: usize) {
        if self.young_weight > GENERATION_BYTES {
            self.old = std::mem::take(&mut self.young);
            self.young_weight = 0;
        }
        self.young_weight += weight + size_of::<T>();
        self.young.insert(number, (value, weight));
    }
}
